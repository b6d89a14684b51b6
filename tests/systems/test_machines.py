"""The machines of docs/machines.md, each solved cold."""

import math
from functools import cache
from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI

import thermoflow as tf


@cache
def machine(name):
    return tf.load(Path(__file__).parents[2] / "docs" / "examples" / f"{name}.toml")


def solved(name):
    result = machine(name).solve()
    assert result.energy_imbalance() < 1e-8
    # Their fins and tubes are those of such machines, and finer or coarser than any that Wang tested.
    assert [text for text in result.warnings if "outside the range of Wang's" not in text] == []
    return result


def test_a_chest_freezer_takes_out_what_comes_in():
    result = solved("chest-freezer")
    net = result["liner.Q"] - result["condenser.inward_Q"]
    frost = result["cabinet.freezer.ingress"] * 2.84e6
    air = result["cabinet.freezer.infiltration"] * 1020 * 43
    assert result["cabinet.run_time"] * net == pytest.approx(43 * result["cabinet.freezer.UA"] + air + frost, rel=1e-4)


def test_a_freezers_labels_have_their_factors():
    rating = tf.rate(machine("chest-freezer"), {"cabinet.freezer.door_openings": "5 1/day"})
    mean = (rating["IEC_16.annual_energy"] + rating["IEC_32.annual_energy"]) / 2
    assert rating["IEC.annual_energy"] == pytest.approx(mean / 0.9)
    assert rating["DOE.chest.annual_energy"] == pytest.approx(0.7 * rating["DOE.annual_energy"])
    assert rating["DOE.upright.annual_energy"] == pytest.approx(0.85 * rating["DOE.annual_energy"])
    assert rating.results["DOE"]["cabinet.freezer.door_openings"] == 0
    assert "door_openings" in rating.warnings[0]


def test_a_walk_in_freezers_receiver_takes_up_the_spare_charge():
    result, more = solved("walk-in-freezer"), machine("walk-in-freezer").solve({"charge": "6 kg"})
    assert result["COP"] == pytest.approx(1.11, abs=0.005)
    assert more["COP"] == pytest.approx(result["COP"], rel=1e-4)
    liquid, vapour = (PropsSI("D", "P", result["receiver.inlet.p"], "Q", x, "R404A") for x in (0, 1))
    assert more["receiver.level"] - result["receiver.level"] == pytest.approx(1 / 6e-3 / (liquid - vapour), rel=2e-3)
    assert "beyond a household" in tf.rate(machine("walk-in-freezer")).warnings[0]


def test_a_walk_in_freezer_cycles_with_its_humidity():
    steady, run = solved("walk-in-freezer"), tf.simulate(machine("walk-in-freezer"), duration="4 h")
    assert run["annual_energy"] == pytest.approx(steady["annual_energy"], rel=0.02)
    resting = run.traces[run.traces["running"] == 0]["cabinet.freezer.wetness"]
    assert resting.iloc[5] > resting.iloc[0]


def test_a_dryer_drains_what_its_laundry_gives_off_and_sheds_its_power_as_heat():
    result = solved("heat-pump-dryer")
    assert result["evaporator.condensate"] == pytest.approx(result["drum.evaporation"])
    shed = result["drum.Q"] + result["compressor.Q"]
    assert shed == pytest.approx(result["compressor.power"] + result["fan.power"], rel=0.1)
    assert (result["drum.T"], result["SMER"]) == pytest.approx((307.9, 3.09), abs=0.1)


def test_a_water_heater_gets_its_figures_and_its_exergy():
    result = solved("water-heater")
    power, load = result["compressor.power"] + result["fan.power"], 1.6 * 35 + 0.15 / 86400 * 4.18e6 * 40
    assert result["COP"] == pytest.approx(result["condenser.Q"] / power)
    assert result["annual_energy"] == pytest.approx((load / result["COP"] + 2) * 365 * 86400)
    study = tf.exergy(result)
    assert sum(study.destruction.values()) + study["delivered"] == pytest.approx(power)
    assert min(study.destruction.values()) >= 0
    drying = result["evaporator.condensate"] * 461.5 * 288.15 * -math.log(0.7)
    assert study["delivered"] == pytest.approx(result["condenser.Q"] * 35 / 323.15 + drying, rel=2e-3)
    with pytest.raises(tf.InputError, match="No standard"):
        tf.rate(machine("water-heater"))


def test_a_water_heaters_thermostat_heats():
    heater = machine("water-heater")
    run = tf.simulate(heater, duration="20 h", pull_down=True, cycle_loss={"cooling": "5 Wh"})
    assert (run.thermostat["cut_in"], run.thermostat["cut_out"]) == pytest.approx((321.15, 325.15))
    assert 3 * 3600 < run["pull_down_time"] < 7 * 3600
    # At rest it decays towards the mix of the room and the supply.
    drawn = 0.15 / 86400 * 4.18e6
    final = (1.6 * 288.15 + drawn * 283.15) / (1.6 + drawn)
    assert run["off_time"] == pytest.approx(837e3 / (1.6 + drawn) * math.log((325.15 - final) / (321.15 - final)), 1e-4)
    end = run.traces.iloc[-1]
    assert end["heat_supplied"] - end["heat_lost"] == pytest.approx(837e3 * (end["tank.T"] - 288.15), rel=1e-4)
    assert run["mean_load"] > heater.solve()["tank.load"] + 0.5 * 5 * 3600 / run["cycle_length"]
    with pytest.raises(tf.InputError, match="must lie below"):
        tf.simulate(heater, thermostat={"cut_in": "52 degC", "cut_out": "48 degC"})


def test_a_cascade_passes_its_heat_up_and_has_no_standard():
    result = solved("cascade-freezer")
    passed = result["liner.Q"] + result["low.power"] - result["low.Q"]
    assert result["cascade.Q"] == pytest.approx(passed)
    assert result["liner.T_sat"] < 193.15 and result["high.inlet.T_sat"] < result["low.outlet.T_sat"]
    with pytest.raises(tf.InputError, match="No standard applies"):
        tf.rate(machine("cascade-freezer"))


@pytest.mark.slow
def test_a_cascade_pulls_down_under_a_pressure_switch():
    run = tf.simulate(machine("cascade-freezer"), duration="6.2 h", pull_down=True, record="low.outlet.p", step=900)
    assert "pressure switch" in run.warnings[0]
    assert run.traces["low.outlet.p"].max() < PropsSI("Pcrit", "R170") / 2
    assert run.traces["switch_share"].iloc[0] < 0.2 and run.traces["switch_share"].max() > 0.999
    assert run["pull_down_time"] > 60e3 * 104 / run.traces["cabinet.cooling"].max()
    with pytest.raises(tf.InputError, match="high, low"):
        tf.simulate(machine("cascade-freezer"), pressure_switch={"compressor": "lwo"})
