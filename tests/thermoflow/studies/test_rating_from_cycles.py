import json

import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import bundled
from thermoflow.studies.rating import own_controls
from thermoflow.studies.rating.bench import Bench
from thermoflow.studies.rating.cycles import CycledTests
from thermoflow.studies.rating.targets import at_targets

FOOD = "cabinet.fresh_food.T"


def one_test(system, values=None, target=277.15, room=305.15):
    """The figures of a single test, which take a third of a rating's time."""
    bench = Bench(system, values, ())
    setting, tests = at_targets(bench, "T", {"ambient.T": room}, {FOOD: target}), CycledTests(bench)
    steady = {name: tf.rate(system, values)._figures[f"IEC_32.{name}"] for name in ("annual_energy", FOOD)}
    return {name: figure.value for name, figure in tests.figures(setting, steady).items()}, tests


def test_a_pantry_that_needs_no_cooling_floats(top_mount):
    rating = tf.rate(top_mount, {FOOD: "17 degC"})
    assert rating.to(f"IEC_16.{FOOD}", "degC") == pytest.approx(16, abs=0.01)
    assert rating.to(f"IEC_32.{FOOD}", "degC") == pytest.approx(17)
    cool = rating.results["IEC_16"]
    assert cool["cabinet.load"] == pytest.approx(34 * cool["cabinet.freezer.UA"], rel=1e-3)
    alone = tf.rate(bundled("static-fridge"), {FOOD: "17 degC", "cabinet.electronics": "1 W"})
    assert alone.to("IEC_16.annual_energy", "kWh") == pytest.approx(8.76, rel=1e-3)


def test_the_models_own_controls_are_centred_on_the_test_and_its_use_is_left_out(top_mount):
    fridge = top_mount.copy().control("stat", "thermostat", sensor="freezer", cut_in="-9 degC", cut_out="-12 degC")
    fridge.control("boost", "two-speed", high={"compressor.flow_scale": 1}, reach="-11 degC")
    fridge.control("cook", "door", every="1 h").control("once", "defrost", at="1 h", power=100, duration=60)
    bench = Bench(fridge, None, ())
    setting = at_targets(bench, "T", {"ambient.T": 300.0}, {"cabinet.freezer.T": 255.0, FOOD: 277.0})
    controls = own_controls.centred(bench, own_controls.acting(bench.controls()), setting)
    assert list(controls) == ["stat", "boost"]
    levels = controls["stat"]["cut_in"], controls["stat"]["cut_out"], controls["boost"]["reach"]
    assert levels == pytest.approx((256.5, 253.5, 254.5))


def test_a_compartment_that_is_colder_in_cycles_hands_the_setting_to_the_other():
    bench, freezer = Bench(bundled("dual-evaporator"), None, ()), "cabinet.freezer.T"
    setting = at_targets(bench, "T", {"ambient.T": 305.15}, {FOOD: 277.15, freezer: 255.15})
    assert setting.held == [FOOD]
    means = {FOOD: 272.15, freezer: setting.result[freezer]}
    ratio, corrected = CycledTests(bench)._correction(setting, means, dict.fromkeys(means, 0.0))
    assert corrected[freezer] == pytest.approx(255.15) and 272.15 < corrected[FOOD] < 277.15
    warmer = bundled("dual-evaporator").solve({"ambient.T": 305.15})
    assert ratio == pytest.approx(warmer["annual_energy"] / setting.result["annual_energy"])


def test_what_is_no_degradation_is_refused(cli, top_mount):
    assert "'simulate'" in cli("rate", "top-mount", "--degradation", "simulated").stderr
    assert cli("rate", "top-mount", "--degradation", "0.1").returncode == 2
    with pytest.raises(tf.InputError, match="not both"):
        tf.rate(bundled("split-ac-capillary"), degradation="simulate", cyclic={"cooling": 1, "electricity": 1})


@pytest.mark.slow
def test_a_machine_that_never_stops_is_rated_near_its_steady_state_with_a_warning():
    figures, tests = one_test(bundled("static-fridge"), {"cabinet.fresh_food.heater": "70 W"})
    assert figures["cycling_run_time"] == 1 and "cycle_length" not in figures
    assert figures["annual_energy"] == pytest.approx(figures["steady_annual_energy"], rel=0.04)
    assert "extrapolated" in tests.warnings[0]


@pytest.mark.slow
def test_the_correction_undoes_a_thermostat_that_is_off_centre_and_a_defrost_costs_its_heat_twice():
    larder = bundled("static-fridge")
    usual, tests = one_test(larder)
    counted = tests.runs["T"].cycles.query("start >= 7200")
    assert usual["cycling_power"] == pytest.approx(counted["energy"].sum() / counted["length"].sum())
    # No test moves a thermostat that senses the load. This one cycles between 4 and 0 C.
    load = tf.rate(larder).results["IEC_32"]["cabinet.load"]
    colder = larder.copy().control("stat", "thermostat", sensor="cabinet.load", cut_in=load, cut_out=load * 32 / 28)
    colder.control("thaw", "defrost", power="60 W", duration="10 min", every="12 h")
    figures, tests = one_test(colder)
    assert figures[f"{FOOD}_mean"] < usual[f"{FOOD}_mean"] - 1.5
    assert figures["cycling_power"] > 1.07 * usual["cycling_power"]
    assert figures["corrected_power"] == pytest.approx(usual["corrected_power"], rel=0.03)
    heat, COP = 60 * 600, tf.rate(larder).results["IEC_32"]["COP"]
    assert heat < figures["thaw.energy"] < heat * (1 + 1.3 / COP)
    daily = 86400 * figures["corrected_power"] + 2 * figures["thaw.energy"]
    assert figures["annual_energy"] == pytest.approx(365 * daily)
    assert list(tests.runs) == ["T", "T.thaw"]


@pytest.mark.slow
def test_a_refrigerators_label_follows_from_its_cycles(cli):
    found = json.loads(cli("rate", "static-fridge", "--degradation", "simulate", "--json").stdout)
    values, steady = found["values"], tf.rate(bundled("static-fridge"))
    assert values["IEC.annual_energy"] == pytest.approx(sum(values[f"IEC_{T}.annual_energy"] for T in (16, 32)) / 2)
    for test in ("DOE", "IEC_16", "IEC_32"):
        assert values[f"{test}.steady_annual_energy"] == pytest.approx(steady[f"{test}.annual_energy"])
        assert values[f"{test}.{FOOD}_mean"] == pytest.approx(steady[f"{test}.{FOOD}"], abs=1.0)
    assert any("no `defrost` control" in note for note in found["notes"])


@pytest.mark.slow
def test_test_d_counts_what_the_traces_show_and_honours_the_models_fan():
    unit = bundled("split-ac-orifice").copy().control("overrun", "delay", of="indoor_fan", stop="45 s")
    rating = tf.rate(unit.control("stat", "timer", duration="1 min", every="2 min"), degradation="simulate")
    traces = rating.runs["D"].traces
    last = traces[traces["time"] >= traces["time"].iloc[-1] - 1800]
    time = last["time"].to_numpy()
    assert np.trapezoid(last["running"], time) == pytest.approx(360)
    assert np.trapezoid(last["indoor_fan.on"], time) == pytest.approx(405)
    cooling, electricity = (np.trapezoid(last[name], time) for name in ("net_capacity", "power"))
    assert (rating["D.cooling"], rating["D.electricity"]) == pytest.approx((cooling, electricity), rel=0.01)
    steady = {"steady_capacity": rating["C.dynamic_net_capacity"]}
    steady["steady_power"] = 3.41214 * steady["steady_capacity"] / rating["C.dynamic_EER"]
    measured = tf.rate(unit, cyclic={"cooling": rating["D.cooling"], "electricity": rating["D.electricity"], **steady})
    assert (rating["degradation"], rating["SEER"]) == pytest.approx((measured["degradation"], measured["SEER"]), 1e-4)
    assert rating["C.dynamic_EER"] == pytest.approx(rating["C.EER"], rel=0.03)
    assert any("leave out" in note and "stat" in note for note in rating.notes)
