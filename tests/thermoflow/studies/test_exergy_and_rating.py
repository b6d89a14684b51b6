import json

import pytest
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI

import thermoflow as tf
from tests.sharing import bundled


@pytest.mark.parametrize(
    "name", ["basic-cycle", "top-mount", "no-frost", "dual-evaporator", "static-fridge", "condensing-unit"]
)
def test_what_is_destroyed_and_delivered_adds_up_to_the_power(name):
    study = tf.exergy(bundled(name).solve())
    assert sum(study.destruction.values()) + study["delivered"] == pytest.approx(study["power"], rel=1e-6)
    assert min(study.destruction.values()) > -2e-3 * study["power"]
    assert 0.1 < study["efficiency"] < 0.6


def test_a_valve_destroys_what_gouy_and_stodola_say(basic_cycle):
    result = basic_cycle.solve()
    s = [
        PropsSI("S", "P", result[f"valve.{end}.p"], "H", result[f"valve.{end}.h"], "R134a")
        for end in ("inlet", "outlet")
    ]
    expected = 300 * result["valve.inlet.m"] * (s[1] - s[0])
    assert tf.exergy(result, "300 K").destruction["valve"] == pytest.approx(expected, rel=0.005)


def test_a_refrigerator_is_rated_at_the_standards_temperatures(cli, top_mount):
    rating = tf.rate(top_mount)
    cold = {"cabinet.freezer.T": "-18 degC", "cabinet.fresh_food.T": "4 degC"}
    energies = [top_mount.solve(cold | {"ambient.T": f"{T} degC"})["annual_energy"] for T in (16, 32)]
    assert rating["IEC.annual_energy"] == pytest.approx(sum(energies) / 2)
    assert rating.results["DOE"].to("ambient.T", "degF") == pytest.approx(90, abs=0.01)
    assert "not a certification" in cli("rate", "top-mount").stdout
    assert json.loads(cli("rate", "top-mount", "--json").stdout)["values"] == pytest.approx(dict(rating))
    assert cli("rate", "capillary-rig").returncode == 2


def test_no_compartment_is_rated_above_its_target():
    fridge = bundled("dual-evaporator")
    rating = tf.rate(fridge)
    assert rating.to("IEC.annual_energy", "kWh") == pytest.approx(221, rel=0.01)
    for test in ("IEC_16", "IEC_32"):
        excess = [
            rating.to(f"{test}.cabinet.{name}.T", "degC") - T for name, T in (("fresh_food", 4), ("freezer", -18))
        ]
        assert max(excess) == pytest.approx(0, abs=1e-6)
    uncontrolled = tf.rate(fridge, {"cabinet.run_time": 0.4}, ["cabinet.freezer.T"])
    assert any("IEC_32" in text and "fails the test" in text for text in uncontrolled.warnings)


def test_a_given_temperature_says_what_a_compartment_is_but_not_how_it_is_tested(top_mount):
    rating = tf.rate(top_mount, {"cabinet.freezer.T": "-15 degC", "cabinet.fresh_food.T": "11 degC"})
    assert rating.to("IEC_32.cabinet.freezer.T", "degC") == pytest.approx(-18)
    assert rating.to("IEC_32.cabinet.fresh_food.T", "degC") == pytest.approx(12)
    assert "in place of what you gave" in rating.warnings[0] and "rated as a cellar" in rating.warnings[1]
    with pytest.raises(tf.InputError, match="The tests set ambient"):
        tf.rate(top_mount, free=["ambient.T"])


def test_a_cabinet_is_rated_in_a_steady_state_and_by_what_it_is_for():
    larder, name = bundled("static-fridge"), "cabinet.fresh_food"
    cold = tf.rate(larder, {f"{name}.T": "1 degC", f"{name}.warming": 1e-4})
    assert cold["DOE.annual_energy"] == pytest.approx(tf.rate(larder)["DOE.annual_energy"])
    wine = tf.rate(larder, {f"{name}.T": "12 degC", f"{name}.heater": "2 W"})
    assert wine["DOE.cooler.annual_energy"] == pytest.approx(0.55 * wine["DOE.annual_energy"])
    assert "no electricity" in wine.warnings[2]


@pytest.mark.parametrize("humidity", [{"humidity": "wet-bulb", "wet_bulb": "60 degF"}, {"relative_humidity": 0.2}])
def test_an_air_conditioner_is_tested_at_the_standards_wet_bulb(humidity):
    parts = tf.components
    unit = tf.System("R290").add("compressor", parts.Compressor(displacement="30 cm^3")).add("valve", "Throttle")
    unit.add("condenser", parts.IdealCondenser(T_sat="45 degC", subcooling="2 K")).add("ambient", "Ambient")
    unit.add("evaporator", parts.FinTubeEvaporator(superheat="4 K")).add(
        "fan", parts.Fan(rated_flow=0.3, rated_power=0)
    )
    unit.add("indoor", parts.Ambient(**humidity)).connect("indoor -> evaporator.air -> fan -> indoor")
    unit.connect("compressor -> condenser -> valve -> evaporator -> compressor")
    name, value = list(humidity.items())[-1]
    rating = tf.rate(unit, {f"indoor.{name}": value, "indoor.p": "80 kPa"})
    w = HAPropsSI("W", "P", 101325, "T", 299.817, "B", 292.594)
    assert rating.results["A"]["indoor.w"] == pytest.approx(w, rel=3e-3)
    assert f"indoor.{name}" in rating.warnings[0] and "no indoor fan" in rating.warnings[1]
    assert (rating["SEER"], rating["SEER2"]) == pytest.approx((0.875 * rating["B.EER"], 0.9 * rating["B.EER"]))
    assert "210/240-2008" in rating.summary() and "210/240-2023" in rating.summary()
    assert tf.rate(unit, degradation=0.1)["SEER2"] == pytest.approx(0.95 * rating["B.EER"])
