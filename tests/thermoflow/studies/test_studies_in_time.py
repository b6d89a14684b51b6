"""Fits to logs and sweeps over simulations, on a cooled box whose history is known in closed form."""

import json
import math

import numpy as np
import pandas as pd
import pytest

import thermoflow as tf
from thermoflow.studies.fitting import replay
from thermoflow.studies.fitting.signals import Signal
from thermoflow.studies.sweeping import simulations

UA, CAPACITY, COOLING, COP, ROOM = 2.0, 4000.0, 100.0, 2.5, 300.0
TRUE = {"box.UA": UA, "box.capacity": CAPACITY, "box.COP": COP}
WRONG = {"box.UA": 2.3, "box.capacity": 3600.0, "box.COP": 2.0}


class CooledBox(tf.Component):
    T = tf.Variable("K", "temperature", default=278.0)
    rate = tf.Variable("K/s", "its rate of change", default=0.0, rate_of="T")
    UA = tf.Variable("W/K", "conductance to the room", default=UA, low=tf.POSITIVE)
    capacity = tf.Variable("J/K", "heat capacity", default=CAPACITY, low=tf.POSITIVE)
    COP = tf.Variable("", "of its cooler", default=COP, low=tf.POSITIVE)
    room = tf.Variable("K", "temperature around it", default=ROOM)
    run_time = tf.Variable("", "share of the time that it is cooled", guess=0.5)
    power = tf.Variable("W", "of its cooler", guess=40.0)

    def equations(self):
        yield "power", self.power, self.run_time * COOLING / self.COP
        yield "storage", self.capacity * self.rate, self.UA * (self.room - self.T) - COOLING * self.run_time


@pytest.fixture(scope="module")
def box():
    return tf.System().add("box", CooledBox())


def times_on_and_off(band=4.0, conductance=UA):
    lag, coldest, warm, cold = CAPACITY / conductance, ROOM - COOLING / conductance, 278 + band / 2, 278 - band / 2
    return lag * math.log((warm - coldest) / (cold - coldest)), lag * math.log((ROOM - cold) / (ROOM - warm))


def cycling(end=2000.0, step=5.0):
    """From the cut-in."""
    (on, off), time = times_on_and_off(), np.arange(0, end + 1, step)
    phase, lag, coldest = time % (on + off), CAPACITY / UA, ROOM - COOLING / UA
    falling = coldest + (280 - coldest) * np.exp(-phase / lag)
    T = np.where(phase < on, falling, ROOM + (276 - ROOM) * np.exp((on - phase) / lag))
    return pd.DataFrame({"time [s]": time, "box.T": T, "power": (phase < on) * COOLING / COP})


def pull_down(noise=0.0):
    time = np.linspace(0, 3000, 301)
    return pd.DataFrame({"time [s]": time, "box.T": ROOM + COOLING / UA * np.expm1(-time * UA / CAPACITY) + noise})


def test_two_logs_at_their_own_rates_give_back_the_values(box, tmp_path):
    logs = [cycling(step=20.0).drop(columns="power"), cycling(step=2.0).drop(columns="box.T")[30:]]
    found = tf.fit(box, logs, list(TRUE), simulate={"step": 60}, values=WRONG, until="25 min")
    assert found.estimates == pytest.approx(TRUE, rel=0.005)
    assert found.run["duration"] == pytest.approx(1500) and found.run.traces["box.T"][0] == pytest.approx(280)
    on, off = times_on_and_off()
    later = tf.fit(found.system, logs, [], simulate={"step": 60}, warm_up=2 * (on + off))
    assert later.rms["box.T"] < 0.05 and later.agreements["box.T"].times[0] >= 2 * (on + off)
    (temperature, _) = tf.plot.replay(later).axes
    assert temperature.lines[0].get_ydata() == pytest.approx(later.agreements["box.T"].measured - 273.15)


def test_intervals_allow_for_errors_that_persist(box):
    from scipy.signal import lfilter

    white, widths = np.random.default_rng(1).normal(0, 0.1, 301), []
    for memory in (0.0, 0.9):
        noise = lfilter([math.sqrt(1 - memory**2)], [1, -memory], white)
        settings = {"thermostat": False, "initial": {"box.T": ROOM}, "step": 100}
        found = tf.fit(box, pull_down(noise), "box.UA", simulate=settings, values={"box.UA": 3})
        low, high = found.intervals["box.UA"]
        widths.append((high - low) / 2)
    exact = [ROOM + COOLING / k * np.expm1(-pull_down()["time [s]"] * k / CAPACITY) for k in (UA, UA + 1e-6)]
    assert widths[0] == pytest.approx(1.97 * 0.1 / np.linalg.norm((exact[1] - exact[0]) / 1e-6), rel=0.25)
    assert widths[1] / widths[0] == pytest.approx(math.sqrt(1.9 / 0.1), rel=0.5)


def test_a_refrigerator_starts_from_its_logged_temperature(top_mount):
    log = {"time [min]": [0, 1, 2], "cabinet.freezer.T [degC]": [-10, -10.1, -10.2], "Ambient [C]": [20] * 3}
    traces = tf.fit(top_mount, log, [], simulate={"step": "1 min"}).run.traces
    assert traces[["cabinet.freezer.T", "ambient.T"]].iloc[0].tolist() == pytest.approx([263.15, 293.15])


def test_failed_runs_are_stepped_around_and_runs_are_capped(box, monkeypatch):
    def fragile(system, values, free, **keywords):
        if float(values["box.UA"].split()[0]) > 3.001:
            raise tf.NoSolutionError("It broke.")
        return tf.simulate(system, values, free, **keywords)

    monkeypatch.setattr(replay, "simulate", fragile)
    given = {"simulate": {"thermostat": False, "step": 100}, "values": {"box.UA": 3}}
    found = tf.fit(box, pull_down(), "box.UA", **given)
    assert found["box.UA"] == pytest.approx(UA, rel=0.002) and "It broke" in found.warnings[0]
    with pytest.raises(tf.NoSolutionError, match=r"did not settle in 4 runs.*box\.UA=[12]"):
        tf.fit(box, pull_down(), "box.UA", runs=4, **given)


def test_replayed_starts_and_stops_need_no_thermostat(box):
    # The model's own thermostat would switch at other temperatures.
    values = WRONG | {"box.T": 270}
    found = tf.fit(box, cycling(step=1.0), list(TRUE), simulate={"step": 60}, values=values, running_above="10 W")
    assert found.estimates == pytest.approx(TRUE, rel=0.005)


def test_an_input_follows_its_column(box):
    time, slope, lag = np.linspace(600, 3600, 31), 0.004, CAPACITY / UA
    T = ROOM + slope * (time - 600) + (COOLING / UA + slope * lag) * np.expm1((600 - time) / lag)
    log = pd.DataFrame({"t_s": time, "box.room": ROOM + slope * (time - 600), "box.T": T})
    found = tf.fit(
        box, log, ["box.UA", "box.capacity"], simulate={"thermostat": False, "step": 100}, values=WRONG, since="20 min"
    )
    assert found.estimates == pytest.approx({"box.UA": UA, "box.capacity": CAPACITY}, rel=0.005)


def test_a_jump_is_shared_between_the_rows_beside_it():
    rows = Signal(np.arange(0.0, 50, 10), np.array([1.0, 1, 0, 0, 1]), "W")
    assert rows.sampled(np.array([0, 17, 17, 40.0]), np.array([5, 5, 0, 0.0])) == pytest.approx([5, 5, 1, 0, 0])
    assert [each.tolist() for each in rows.switches(12, 40)] == [[12, 15, 35], [1, 0, 1]]


def test_noise_about_the_threshold_is_no_start_or_stop():
    power = np.r_[[2.0] * 20, 12, [2] * 20, 11, 9, 9, 11, 9, [40] * 30, [2] * 20]
    times, states = Signal(np.arange(len(power), dtype=float), power, "W").above(10).switches(0, 99)
    assert times.tolist() == [0, 40.5, 75.5] and states.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("estimate", "given", "message"),
    [
        ("box.UA", {"simulate": {"duration": "1 h"}}, "log sets the duration"),
        ("box.UA", {"simulate": {"thermostt": False}}, "Did you mean 'thermostat'"),
        ("box.UA", {"simulate": True, "since": "2 h"}, "leave nothing of the log"),
        ("box.UA", {"simulate": True, "running_above": "1 kW"}, "at most 40 W"),
        ("box.UA", {"until": "1 h"}, "Give `simulate` too"),
        ("box.power", {"simulate": True}, "cannot be estimated"),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(box, estimate, given, message):
    with pytest.raises(tf.InputError, match=message):
        tf.fit(box, cycling(step=100.0), estimate, **given)


def test_a_sweep_varies_the_model_and_the_run(box):
    vary = {"box.UA": [9.0, -1.0, UA], "simulate.thermostat.band": ["2 degC", "7.2 degF"]}
    table = tf.sweep(box, vary, simulate={"duration": "45 min", "step": "2 min"}, workers=2)
    never_stops, refused, cycles = table[:2], table[2:4], table[4:]
    assert cycles["cycle_length"].tolist() == pytest.approx([sum(times_on_and_off(band)) for band in (2, 4)], rel=1e-3)
    assert never_stops["run_fraction"].isna().all() and never_stops["warnings"].str.contains("never stops").all()
    assert never_stops["energy"].tolist() == pytest.approx([2700 * COOLING / COP] * 2, rel=1e-6)
    assert not refused["converged"].any() and refused["reason"].str.contains("box.UA").all()
    assert tf.plot.sweep(table, "cycle_length", "simulate.thermostat.band").axes[0].get_xlabel().endswith("[K]")
    for given, message in [({"outputs": "COP", "simulate": {"duration": 9}}, "Unknown figure"), ({}, "`simulate` too")]:
        with pytest.raises(tf.InputError, match=message):
            tf.sweep(box, vary, **given)


def test_an_interrupted_sweep_of_runs_resumes(box, tmp_path, monkeypatch):
    durations = []

    def counted(*arguments, **keywords):
        durations.append(keywords["duration"])
        if len(durations) == 3:
            raise KeyboardInterrupt
        return tf.simulate(*arguments, **keywords)

    monkeypatch.setattr(simulations, "simulate", counted)
    given = {"simulate": {"thermostat": False, "step": 100}, "out": tmp_path / "runs.csv", "workers": 1}
    with pytest.raises(KeyboardInterrupt):
        tf.sweep(box, {"simulate.duration": (100, 400, 4)}, **given)
    written = tf.sweep(box, {"simulate.duration": (100, 400, 4)}, **given)
    assert written.resumed == 2 and durations.count(200) == 1
    assert pd.read_csv(written.path)["energy"].tolist() == pytest.approx([4000, 8000, 12000, 16000], rel=1e-6)


def test_the_commands(cli, tmp_path):
    model, log, cases, out = (tmp_path / name for name in ("box.toml", "log.csv", "cases.csv", "out.csv"))
    tf.System().add("box", CooledBox()).save(model)
    pull_down().to_csv(log, index=False)
    fitting = ["--estimate", "box.UA", "--set", "box.UA=3", "--plot", tmp_path / "fit.png", "--json"]
    run = cli("fit", model, log, "--simulate", "thermostat=none,step=100 s", *fitting)
    assert json.loads(run.stdout)["estimates"]["box.UA"] == pytest.approx(UA, rel=0.002)
    cases.write_text("case,box.COP,simulate.duration [min]\nold,2,1\nnew,4,1.5\nblank,-,1\n")
    cli("sweep", model, "--cases", cases, "--out", out, "--simulate", "step=30,initial.box.T=20 degC")
    assert pd.read_csv(out)["energy"].tolist() == pytest.approx([3000, 2250, np.nan], rel=1e-6, nan_ok=True)


@pytest.mark.slow
def test_a_dynamic_circuit_gives_back_the_values_that_made_its_log():
    fridge, settings = tf.load("static-fridge"), {"circuit": "dynamic", "cells": 3}
    settings["start"] = tf.simulate(fridge, duration=1, **settings)
    true = {"cabinet.fresh_food.heat_capacity": 9000.0, "compressor.constant_loss": 17.0}
    timer = {"timer": {"type": "timer", "at": "2 min", "duration": "6 min"}}
    traces = tf.simulate(fridge, true, duration="10 min", step=2, thermostat=False, controls=timer, **settings).traces
    times = np.arange(0.5, 600)
    log = {name: np.interp(times, traces["time"], traces[name]) for name in ("power", "cabinet.fresh_food.T")}
    log = pd.DataFrame(
        {"time [s]": times, "power [W]": log["power"], "cabinet.fresh_food.T": log["cabinet.fresh_food.T"]}
    )
    fit = tf.fit(fridge, log, list(true), simulate=settings, running_above="10 W")
    assert fit.estimates == pytest.approx(true, rel=0.02)
