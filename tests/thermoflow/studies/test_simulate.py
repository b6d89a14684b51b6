import json
import math

import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import slow


class Lump(tf.Component):
    T = tf.Variable("K", "temperature", default=350.0)
    rate = tf.Variable("K/s", "its rate of change", default=0.0, rate_of="T")
    heater = tf.Variable("W", "heat released", default=0.0)
    heat = tf.Port("heat")

    def equations(self):
        yield "loss", self.heat.Q, 2 * (self.heat.T - self.T)
        yield "storage", 1000 * self.rate, self.heater + self.heat.Q


def test_a_component_of_ones_own_decays_as_it_should():
    system = tf.System().add("lump", Lump(free=["T"])).add("room", "Ambient").connect("room.heat -> lump.heat")
    traces = tf.simulate(system, {"room.T": 300}, duration="30 min", initial={"lump.T": 350}).traces
    assert traces["lump.T"].tolist() == pytest.approx((300 + 50 * np.exp(-traces["time"] / 500)).tolist(), abs=1e-3)


@pytest.fixture(scope="module")
def day(top_mount):
    return tf.simulate(top_mount)


def test_switches_are_located_and_whole_cycles_agree_with_the_steady_state(top_mount, day):
    steady, levels = top_mount.solve(), day.thermostat
    sensed = np.interp([time for time, _ in day.events[1:]], day.traces["time"], day.traces[levels["sensor"]])
    assert sensed == pytest.approx(
        [levels["cut_in" if kind == "start" else "cut_out"] for _, kind in day.events[1:]], abs=1e-4
    )
    narrow = tf.simulate(top_mount, duration="2 h", thermostat={"band": "0.4 K"})
    assert narrow["run_fraction"] == pytest.approx(steady["cabinet.run_time"], rel=0.005)
    assert narrow["annual_energy"] == pytest.approx(steady["annual_energy"], rel=0.005)
    assert day["mean_cooling"] == pytest.approx(day["mean_load"], rel=0.002)
    # Equation 3.2 of ACRC TR-99: the band's heat is lost at the load's rate, and won back at the surplus's.
    stored, load, cooling = (
        4 * steady["cabinet.freezer.heat_capacity"],
        steady["cabinet.freezer.load"],
        steady["cabinet.freezer.cooling"],
    )
    assert 10 * narrow["cycle_length"] == pytest.approx(stored / load + stored / (cooling - load), rel=0.005)


def test_heat_is_conserved_and_the_rest_is_exponential(top_mount, day):
    first, last = day.traces.iloc[0], day.traces.iloc[-1]
    stored = 16.8e3 * sum(last[name] - first[name] for name in day.states)
    assert last["heat_gained"] - last["heat_removed"] == pytest.approx(stored, abs=1e-5 * last["heat_gained"])
    steady = top_mount.solve()
    gaps = [steady["ambient.T"] - day.thermostat[level] for level in ("cut_out", "cut_in")]
    assert day["off_time"] == pytest.approx(
        16.8e3 / steady["cabinet.freezer.UA"] * math.log(gaps[0] / gaps[1]), rel=1e-4
    )


def test_a_loss_is_paid_at_each_start(top_mount, day):
    lossy = tf.simulate(top_mount, duration="8 h", cycle_loss={"electricity": "3 Wh"})
    assert lossy.cycles["energy"][2] - day.cycles["energy"][2] == pytest.approx(3 * 3600, rel=0.01)


@pytest.mark.parametrize(
    ("event", "heat"),
    [
        ({"doors": {"at": "10 min", "duration": "20 s", "conductance": 40}}, 20 * 40 * 27.8),
        ({"defrost": {"at": "10 min", "duration": "1 min", "power": 300, "share": 0.5}}, 9000),
        ({"loads": {"at": "10 min", "heat_capacity": 500, "T": "50 degC", "time_constant": "1 min"}}, 500 * 45.6),
    ],
)
def test_disturbances_bring_their_heat(top_mount, event, heat):
    quiet, disturbed = (tf.simulate(top_mount, duration="20 min", **more).traces for more in ({}, event))
    assert disturbed["heat_gained"].iloc[-1] - quiet["heat_gained"].iloc[-1] == pytest.approx(heat, rel=0.1)


def test_two_speeds_pull_down_sooner_and_then_return_to_the_low_one(top_mount):
    high = {"compressor.flow_scale": 1, "compressor.power_scale": 1}
    slow, fast = (
        tf.simulate(top_mount, duration="12 h", pull_down=True, two_speed=speeds)
        for speeds in (None, {"high": high, "within": "60 min"})
    )
    assert slow.traces["cabinet.freezer.T"][0] == slow.traces["ambient.T"][0]
    assert fast["pull_down_time"] < slow["pull_down_time"]
    speeds = [(time, kind) for time, kind in fast.events if "speed" in kind]
    assert speeds[0] == (pytest.approx(3600), "high speed") and speeds[1][1] == "low speed"


@pytest.mark.parametrize("name", [slow("no-frost"), slow("dual-evaporator"), "static-fridge"])
def test_every_refrigerator_cycles(cli, name, tmp_path):
    run = cli(
        "simulate", name, "--duration", "12 h", "--json", "--out", tmp_path / "t.csv", "--plot", tmp_path / "t.png"
    )
    steady = tf.load(name).solve()
    assert json.loads(run.stdout)["values"]["run_fraction"] == pytest.approx(steady["cabinet.run_time"], rel=0.05)
    assert (tmp_path / "t.csv").read_text().startswith("time [s],running")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["basic-cycle"], "time derivative"),
        (["top-mount", "--duration", "-1 h"], "duration"),
        (["top-mount", "--door", "evry=1 h"], "every"),
        (["top-mount", "--thermostat", "cut_in=-15 degC"], "cut_out"),
    ],
)
def test_bad_settings_are_named(cli, arguments, message):
    run = cli("simulate", *arguments)
    assert run.returncode == 2 and message in run.stderr
