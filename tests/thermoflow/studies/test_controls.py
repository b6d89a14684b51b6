import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import thermoflow as tf
from tests.sharing import bundled


class Coolbox(tf.Component):
    """It warms by 1 K in 100 s at rest, and cools by as much while it runs at its full `duty`."""

    T = tf.Variable("K", "temperature", default=280.0)
    rate = tf.Variable("K/s", "its rate of change", default=0.0, rate_of="T")
    leak = tf.Variable("W", "heat gained", default=10.0)
    duty = tf.Variable("W", "cooling while it runs", default=20.0, low=0.0)
    run_time = tf.Variable("", "share of the time that it runs", guess=0.5)

    def equations(self):
        yield "balance", 1000 * self.rate, self.leak - self.run_time * self.duty


BOX = tf.System().add("box", Coolbox())


def switches(run):
    return [time for time, kind in run.events if kind in ("start", "stop")]


@settings(max_examples=12)
@given(*[st.floats(0, 900)] * 4)
def test_delays_and_least_times_shift_the_switches_as_arithmetic_says(start, stop, rest, least_run):
    delay = {"type": "delay", "start": start, "stop": stop, "minimum_rest": rest, "minimum_run": least_run}
    found = switches(tf.simulate(BOX, duration="3 h", initial={"box.T": 281}, controls={"delay": delay}))
    time, T, expected = start, 281 + start / 100, [start]
    # The first run is under way already unless it is delayed.
    least = least_run if start > 0 else 0.0
    for _ in range(2):
        running = max(100 * (T - 278) + stop, least)
        resting = max(100 * (282 - (T - running / 100)) + start, rest)
        expected += [time + running, time := time + running + resting]
        T, least = T + (resting - running) / 100, least_run
    count = min(len(found), len(expected))
    assert count >= 3 and found[:count] == pytest.approx(expected[:count], abs=0.1)


def test_pi_control_follows_its_closed_form_and_does_not_wind_up():
    pi = {
        "type": "pi",
        "input": "box.duty",
        "sensor": "box.T",
        "band": "10 K",
        "integral_time": 400,
        "low": 0,
        "high": 100,
    }
    run = tf.simulate(BOX, duration=3000, thermostat=False, controls={"pi": pi | {"lag": 1e-3}})
    # A gain of 10 W/K and this integral time damp it critically.
    t = run.traces["time"].to_numpy()
    assert run.traces["box.T"].tolist() == pytest.approx(280 - 0.01 * t * np.exp(-t / 200), abs=2e-3)
    overload = {"at": 0, "duration": 3000, "values": {"box.leak": 102}}
    traces = tf.simulate(BOX, duration=9000, thermostat=False, controls={"pi": pi}, changes=overload).traces
    assert traces["box.duty"].max() <= 100 and traces["box.T"].iloc[-1] == pytest.approx(280, abs=0.01)
    assert np.interp(3400, traces["time"], traces["box.duty"]) < 50


def test_an_input_follows_a_table_a_file_and_a_repeat(tmp_path):
    (tmp_path / "leak.csv").write_text("time [min],box.leak [W]\n0,20\n10,30\n20,20\n")
    (model := tmp_path / "box.toml").write_text(
        'format = 1\n[components.box]\ntype = "Coolbox"\n[controls.leak]\ntype = "table"\n'
        'file = "leak.csv"\nevery = "20 min"\n'
    )
    run = tf.simulate(tf.load(model), duration="1 h", thermostat=False)
    assert run.traces["box.T"].iloc[-1] == pytest.approx(280 + 5 * 3.6, abs=1e-3)
    table = {"type": "table", "time": [0, "10 min", 900], "values": {"box.leak": [20, 30, 25]}, "between": "hold"}
    run = tf.simulate(BOX, duration=1000, thermostat=False, controls={"leak": table})
    assert run.traces["box.T"].iloc[-1] == pytest.approx(280 + 3 + 0.5, abs=1e-4)
    spike = {"type": "table", "time": [0, 2000, 2001, 2002], "values": {"box.leak": [20, 20, 1020, 20]}}
    run = tf.simulate(BOX, duration=9000, thermostat=False, controls={"leak": spike})
    assert run.traces["box.T"].iloc[-1] == pytest.approx(281, abs=1e-3)


def test_controls_are_stored_amended_and_removed(tmp_path):
    system = BOX.copy().control("stat", "thermostat", band="2 K", on={"box.duty": "30 W"})
    system.save(file := tmp_path / "box.toml")
    stored = tf.load(file)
    assert tf.simulate(stored, duration=2000)["on_time"] == pytest.approx(100, abs=0.1)
    assert tf.simulate(stored, duration=2000, controls={"stat": {"band": 1}})["on_time"] == pytest.approx(50, abs=0.1)
    (other := tmp_path / "other.toml").write_text('format = 1\nbase = "box.toml"\ncontrols.stat.type = "none"\n')
    assert tf.simulate(tf.load(other), duration=4000)["on_time"] == pytest.approx(400, abs=0.1)


def test_a_program_steps_the_plant_and_another_run_goes_on_from_it():
    plant = tf.Plant(BOX, thermostat=False)
    for _ in range(40):
        plant.set({"running": plant["box.T"] > 279.05, "box.duty": 30}).step(10)
        assert 278.8 < plant["box.T"] < 280
    assert plant.time == 400 and plant.result()["starts"] > 5
    later = tf.simulate(BOX, duration=100, start=plant.result(), thermostat=False)
    assert later.traces["box.T"].iloc[-1] == pytest.approx(plant["box.T"] - 1, abs=1e-4)
    with pytest.raises(tf.InputError, match="follows from the simulation"):
        plant.set({"box.T": 270})


def test_a_damper_and_a_fan_have_controls_of_their_own():
    damper = {"type": "thermostat", "sensor": "fresh_food", "band": "1 K", "runs": []}
    controls = {"damper": damper | {"on": {"damper.opening": 0.6}, "off": {"damper.opening": 0.02}}}
    controls["fan"] = {"type": "delay", "of": "evaporator_fan", "stop": "5 min"}
    run = tf.simulate(bundled("no-frost"), duration="2 h", controls=controls, record=["damper.opening"])
    traces, stop = run.traces, switches(run)[1]
    assert set(traces["damper.opening"]) == {0.6, 0.02}
    assert traces["cabinet.fresh_food.T"].min() == pytest.approx(276.65, abs=1e-3)
    assert np.interp([stop + 290, stop + 310], traces["time"], traces["power"]) == pytest.approx([2.5, 0])


@pytest.mark.slow
@pytest.mark.parametrize("circuit", ["quasi-steady", "dynamic"])
def test_two_thermostats_share_a_three_way_valve(circuit):
    controls = {name: {"type": "thermostat", "sensor": name, "mode": name} for name in ("fresh_food", "freezer")}
    run = tf.simulate(bundled("sequential-dual"), duration="90 min", circuit=circuit, controls=controls)
    assert [kind for _, kind in run.events if kind.startswith("mode")][:3] == [
        "mode fresh_food",
        "mode freezer",
        "mode fresh_food",
    ]
    fresh, frozen = (run.traces[f"cabinet.{name}.T"] - 273.15 for name in controls)
    assert [fresh.min(), fresh.max(), frozen.min()] == pytest.approx([2, 6, -20], abs=0.15)


@pytest.mark.slow
def test_two_circuits_stop_one_by_one():
    pairs = {"freezer": "compressor2", "fresh_food": "compressor"}
    controls = {name: {"type": "thermostat", "sensor": name, "runs": [own]} for name, own in pairs.items()}
    run = tf.simulate(tf.load("docs/examples/two-circuits.toml"), duration="3 h", controls=controls)
    traces = run.traces
    for each in run.thermostats:
        assert traces[each["sensor"]].agg(["min", "max"]).tolist() == pytest.approx(
            [each["cut_out"], each["cut_in"]], abs=1e-3
        )
    assert traces["power"].tolist() == pytest.approx(
        (traces["compressor.power"] + traces["compressor2.power"]).tolist()
    )


@pytest.mark.parametrize(
    ("control", "message"),
    [
        ({"type": "thermostt"}, "Did you mean 'thermostat'"),
        ({"band": 2}, "needs a `type`"),
        ({"type": "thermostat", "runs": ["pump"]}, "Unknown compressor or fan"),
        ({"type": "thermostat", "mode": "night"}, "Unknown mode"),
        ({"type": "timer", "duration": 60, "every": 30}, "never end"),
        ({"type": "delay", "start": -1}, "at least"),
        ({"type": "shut-off"}, "The model has none"),
        (
            {"type": "pi", "input": "box.duty", "sensor": "box.T", "band": 1, "integral_time": 9},
            "Give `low` and `high`",
        ),
        ({"type": "table", "time": [0, 0], "values": {"box.leak": [1, 2]}}, "times must rise"),
        ({"type": "table", "time": [0, 1], "values": {"box.leak": [1]}}, "of one length"),
        ({"type": "table", "time": [0], "values": {"box.leak": [math.nan]}}, "no value"),
        ("thermostat", "Give a table"),
    ],
)
def test_a_bad_control_is_named(control, message):
    with pytest.raises(tf.InputError, match=rf"controls\.mine: .*{message}"):
        tf.simulate(BOX, duration=10, controls={"mine": control})


@pytest.mark.slow
def test_the_command_takes_controls_and_keeps_an_end(cli, tmp_path):
    end, timer = tmp_path / "end.json", "type=timer,duration=5 min,on.compressor.speed=2000 rpm"
    first = cli("simulate", "static-fridge", "--duration", "10 min", "--control", timer, "--end", end)
    assert first.returncode == 0 and "running_time" in first.stdout
    assert cli("simulate", "static-fridge", "--duration", "1 min", "--start", end).returncode == 0


def test_a_later_run_keeps_a_clock_only_for_the_same_control():
    timer = {"type": "timer", "at": 10, "duration": 20}
    earlier = tf.simulate(BOX, duration=20, controls={"timer": timer})
    assert switches(tf.simulate(BOX, duration=60, controls={"timer": timer}, start=earlier)) == [0, 10]
    assert switches(tf.simulate(BOX, duration=60, controls={"timer": timer | {"at": 30}}, start=earlier)) == [30, 50]
