import numpy as np
import pytest
from thermoflow.components import ThermostaticValve

import thermoflow as tf
from tests.sharing import bundled, slow
from tests.validation.sources.farzad import ZONED


@pytest.fixture(scope="module")
def units():
    return {device: bundled(f"split-ac-{device}") for device in ("capillary", "txv", "orifice")}


@pytest.mark.parametrize("device", ["capillary", slow("txv"), slow("orifice")])
def test_each_solves_cold_at_the_corners_and_closes_its_balances(units, device):
    full = units[device].solve()["charge"]
    for share in (0.6 if device == "txv" else 0.8, 1.2):
        for outdoors, wet_bulb in ((82, 57), (82, 67), (100, 57), (100, 67)):
            weather = {"ambient.T": f"{outdoors} degF", "indoor.wet_bulb": f"{wet_bulb} degF"}
            result = units[device].solve(weather | {"charge": share * full}, warm=False)
            assert result.energy_imbalance() < 1e-8
            tubes = result.profiles["evaporator"]
            dried = result["indoor.w"] - tubes["air_w"][tubes["row"] == tubes["row"].max()].mean()
            assert result["evaporator.condensate"] == pytest.approx(result["indoor_fan.inlet.m"] * dried, abs=1e-10)
            assert wet_bulb == 57 or result["evaporator.condensate"] > 1e-4


def test_the_trends_with_charge(units):
    shares, found = np.array([0.6, 0.7, 0.8, 0.85, 0.9, 1, 1.05, 1.1, 1.2]), {}
    for device, system in units.items():
        charges = (136 if device == "orifice" else 140) * 0.0283495 * shares[0 if device == "txv" else 2 :]
        found[device] = rows = tf.sweep(system, {"charge": charges}, values=ZONED | {"ambient.T": "82 degF"})
        assert (rows["condenser.subcooling"].diff()[1:] > 0).all()
        assert (rows["evaporator.superheat"].diff()[1:] < 0).all()
    kept = {device: rows["net_capacity"].to_numpy() / rows["net_capacity"].iloc[-4] for device, rows in found.items()}
    assert kept["capillary"][0] < kept["orifice"][0] < 0.9 < kept["txv"][2]
    assert np.ptp(kept["txv"][3:7]) < 0.05
    assert kept["txv"][0] < 0.88 < kept["txv"][1] < 0.94


def test_a_wet_bulb_above_the_dry_bulb_is_refused(units):
    with pytest.raises(tf.InputError, match="is above the dry bulb"):
        units["capillary"].solve(ZONED | {"indoor.wet_bulb": "85 degF"})


def test_a_charge_correction_recovers_a_known_one(units):
    model = units["txv"].copy().set(ZONED)
    truth = {"condenser.charge_offset": 0.2, "condenser.charge_slope": 0.9}
    points = [
        {"charge": kg, "condenser.subcooling": model.solve(truth | {"charge": kg})["condenser.subcooling"]}
        for kg in (4.1, 4.8)
    ]
    both = tf.correct_charge(model, *points).solve()
    assert {name: both[name] for name in truth} == pytest.approx(truth, rel=1e-5)
    one = tf.correct_charge(model, points[0]).solve({"charge": 4.1})
    assert one["condenser.subcooling"] == pytest.approx(points[0]["condenser.subcooling"])


def test_seer_by_both_methods(units):
    system = units["capillary"].copy().set(ZONED)
    rating = tf.rate(system, degradation=0.2)
    mild = system.solve({"ambient.T": "82 degF"})
    assert rating["SEER"] == pytest.approx(0.9 * mild["EER"])
    assert rating["SEER_bins"] == pytest.approx(rating["SEER"], rel=0.02)
    assert rating["A.EER"] < rating["C.EER"] < rating["B.EER"]
    # Table 5.1 of Farzad: EER 9.75 steady and 7.84 cycling. A load factor of 1/6 gives its coefficient of 0.235.
    test = {"cooling": "2700 Btu", "electricity": "344.4 W h", "steady_capacity": "32400 Btu/h", "steady_power": 3323}
    assert tf.rate(system, cyclic=test)["degradation"] == pytest.approx(0.235, abs=0.001)
    with pytest.raises(tf.InputError, match="cycling cannot give"):
        tf.rate(system, cyclic=test | {"cooling": "27000 Btu"})


@pytest.mark.slow
def test_its_coils_and_its_valve_serve_in_a_refrigerator(top_mount):
    fridge = top_mount.copy().set({"condenser": "TubeByTubeCondenser", "evaporator": "TubeByTubeEvaporator"})
    fridge.remove("capillary").add("valve", ThermostaticValve(rated_capacity="150 W", static_superheat="2 K"))
    fridge.connect("drier -> valve -> evaporator -> valve.bulb -> suction_line")
    result = fridge.solve({"condenser.subcooling": 2}, ["charge"])
    assert 2 < result["evaporator.superheat"] < 8
    assert result["evaporator.T_sat"] > top_mount.solve()["evaporator.T_sat"]  # these coils are much larger
    assert result.energy_imbalance() < 1e-8
