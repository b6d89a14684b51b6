import json
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import solve_ivp
from thermoflow.components import Capillary

import thermoflow as tf
from tests.sharing import bundled

COOLER = Path(__file__).parent / "machines" / "cooler.toml"
TIMER = {"timer": {"type": "timer", "duration": "3 min", "every": "30 min"}}
LOW, HIGH = "compressor.inlet.p", "compressor.outlet.p"


@pytest.fixture(scope="module")
def cooler():
    return tf.load(COOLER)


@pytest.fixture(scope="module")
def run(cooler):
    return partial(tf.simulate, cooler, circuit="dynamic", cells=5)


@pytest.fixture(scope="module")
def cycling(run):
    return run(duration="95 min", thermostat={"band": "3 K"})


@pytest.fixture(scope="module")
def stopped(run):
    return run(duration="25 min", controls=TIMER)


def test_it_starts_near_the_steady_state_and_keeps_its_charge_and_energy(cooler, cycling):
    steady, first = cooler.solve(), cycling.traces.iloc[0]
    assert first["compressor.power"] == pytest.approx(steady["compressor.power"], rel=0.03)
    assert first["box.cooling"] == pytest.approx(steady["box.cooling"], rel=0.03)
    held = cycling.traces[["condenser.charge", "tube.charge", "coil.charge", "compressor.charge"]].sum(axis=1)
    assert held.tolist() == pytest.approx([0.075] * len(held), rel=1e-6)
    assert cycling["energy_imbalance"] < 1e-3
    ends = cycling.traces.iloc[[0, -1]].diff().iloc[-1]
    assert ends["heat_gained"] - ends["heat_removed"] == pytest.approx(
        8e3 * ends["box.freezer.T"], abs=1e-3 * ends["heat_gained"]
    )


@pytest.mark.parametrize("charge", [0.06, 0.095])
def test_starved_or_flooded_it_settles_near_its_steady_state(cooler, charge):
    plant, steady = tf.Plant(cooler, {"charge": charge}, circuit="dynamic", cells=5), cooler.solve({"charge": charge})
    for name in ("compressor.power", "box.cooling"):
        assert plant[name] == pytest.approx(steady[name], rel=0.03)


def test_it_has_all_that_a_quasi_steady_run_has_and_a_loss_that_adds_up(cooler, cycling):
    plain = tf.simulate(cooler, duration="95 min", thermostat={"band": "3 K"})
    assert set(plain) <= set(cycling)
    assert set(plain.traces) <= set(cycling.traces) and list(plain.cycles) == list(cycling.cycles)
    assert np.isfinite(cycling.traces).all(axis=None)
    # The yardstick is the steady machine, here from `solve`, which differs from the cells by 3 % at most.
    losses, steady = cycling.losses, cooler.solve({"box.freezer.T": cycling._mean("box.freezer.T")})
    needed = cycling["mean_cooling"] / steady["COP"]
    assert losses["total"] == pytest.approx(cycling["mean_power"] - needed, abs=0.03 * needed)
    assert losses["migration"] > 0 and losses["defrost"] == 0


def test_at_rest_the_pressures_equalise_and_the_condenser_empties_unless_a_valve_shuts(run, stopped):
    first, last = stopped.traces.iloc[0], stopped.traces.iloc[-1]
    assert last[HIGH] == pytest.approx(last[LOW], rel=0.01)
    assert last["condenser.charge"] < 0.1 * first["condenser.charge"]
    shut = run(duration="25 min", controls=TIMER | {"valve": {"type": "shut-off"}}).traces.iloc[-1]
    assert shut[HIGH] == pytest.approx(PropsSI("P", "T", 298.15, "Q", 1, "R134a"), rel=0.01)
    assert shut["condenser.charge"] > 0.95 * first["condenser.charge"]


def test_a_pump_down_ends_at_its_pressure_and_a_fan_runs_on(run):
    controls = {
        "valve": {"type": "shut-off", "pump_down_to": "0.6 bar"},
        "fan": {"type": "delay", "of": "fan", "stop": 90},
    }
    found = run(duration="12 min", controls=TIMER | controls, record=["fan.power"])
    times, traces = {kind: time for time, kind in found.events}, found.traces
    assert times["pump-down"] == 180 < times["stop"]
    assert np.interp(times["stop"], traces["time"], traces[LOW]) == pytest.approx(6e4, rel=0.01)
    assert np.interp(times["stop"] + np.array([80, 100]), traces["time"], traces["fan.power"]) == pytest.approx(
        [2, 0], abs=0.01
    )


def test_a_soak_is_at_rest_with_its_oil_in_equilibrium(cooler):
    plant = tf.Plant(cooler, circuit="dynamic", cells=5, start="soak", thermostat=False).set({"running": False})
    before = plant[LOW], plant["compressor.oil_charge"]
    plant.step("2 h")
    assert (plant[HIGH], plant["compressor.oil_charge"]) == pytest.approx(before, rel=2e-3)
    assert plant["charge"] == pytest.approx(0.075, rel=1e-9)
    moles = plant["compressor.oil_charge"] / 0.10203
    assert moles / (moles + 0.15 / 0.35) == pytest.approx(
        plant[LOW] / PropsSI("P", "T", 298.15, "Q", 1, "R134a"), rel=0.01
    )
    assert plant.set({"running": True}).step(30)["power"] > 40


def test_a_run_goes_on_from_the_end_of_another_or_from_its_file(run, stopped, tmp_path):
    whole = run(duration="35 min", controls=TIMER).traces.iloc[-1]
    stopped.save_end(file := tmp_path / "end.json")
    for start in (stopped, file):
        rest = run(duration="10 min", controls=TIMER, start=start)
        assert [kind for _, kind in rest.events] == ["start", "stop"] and rest.events[0][0] == 300
        for name in (HIGH, "coil.charge", "box.freezer.T"):
            assert rest.traces.iloc[-1][name] == pytest.approx(whole[name], rel=3e-3)
    with pytest.raises(tf.InputError, match="earlier run holds 75 g"):
        run({"charge": "70 g"}, duration=60, start=stopped)
    for change, message in (
        ({"format": 2}, "Upgrade"),
        ({"states": {"a": "b"}}, "damaged"),
        ({"kind": 1}, "not the end"),
    ):
        (bad := tmp_path / "bad.json").write_text(json.dumps(json.loads(file.read_text()) | change))
        with pytest.raises(tf.InputError, match=message):
            run(duration=60, start=bad)


def test_frost_is_the_water_that_the_air_loses_and_chokes_the_fan_until_it_is_melted(run):
    humid = {"box.freezer.relative_humidity": 0.75, "box.freezer.heat_capacity": 1e9}
    defrost = {"at": "8 h", "power": "200 W", "duration": "1 h", "until": "8 degC", "drip": "2 min"}
    record = ["fan.volume_flow", "box.freezer.drying", "coil.coldest_T", "coil.frost_row1", "coil.frost_row2"]
    found = run(humid, duration="8.7 h", thermostat=False, defrost=defrost, record=record)
    traces, times = found.traces, {kind: time for time, kind in found.events}
    before = traces[traces["time"] < 8 * 3600]
    clean, frosted = before.iloc[0], before.iloc[-1]
    assert frosted["coil.frost"] == pytest.approx(np.trapezoid(before["box.freezer.drying"], before["time"]), rel=0.01)
    assert frosted["coil.frost_row1"] != pytest.approx(frosted["coil.frost_row2"], rel=0.05)
    assert frosted["fan.volume_flow"] < 0.9 * clean["fan.volume_flow"] and frosted["coil.Q"] < 0.97 * clean["coil.Q"]
    ended = traces[traces["time"] <= times["defrost ends"]].iloc[-1]
    assert ended["coil.coldest_T"] == pytest.approx(281.15, abs=0.1) and ended["coil.frost"] < 1e-4
    assert 200 * (times["defrost ends"] - 8 * 3600) > 333e3 * frosted["coil.frost"]
    assert times["start"] == pytest.approx(times["defrost ends"] + 120)
    assert found["energy_imbalance"] < 1e-3


def test_a_run_that_fails_keeps_its_traces_and_names_the_time_and_the_component(run):
    with pytest.raises(tf.NoSolutionError, match=r"stops after 1\d\.\d min: the pressure in condenser") as failure:
        run(duration="1 h", thermostat=False, changes={"at": "10 min", "values": {"room.T": "140 degC"}})
    kept = failure.value.run
    assert kept.traces["time"].iloc[-1] > 600 and "incomplete" in kept.warnings[0]


def test_a_blow_down_agrees_with_coolprop():
    """Gas leaves a vessel through a valve. What stays behind expands isentropically."""
    parts = tf.components
    system = tf.System("R134a").add("room", "Ambient").add("compressor", parts.Compressor(volume=0.02))
    system.add("bottle", parts.Accumulator(volume=2e-3, heat_capacity=1e-3)).add(
        "valve", parts.ElectronicValve(Kv=1e-6)
    )
    system.connect("compressor -> bottle -> valve -> compressor").connect("room.heat -> compressor.heat")
    timer = {"timer": {"type": "timer", "duration": 25}}
    record = ["bottle.outlet.T", "bottle.charge", "valve.outlet.p"]
    found = tf.simulate(
        system, {"charge": 0.1}, circuit="dynamic", start="soak", duration=900, step=5, controls=timer, record=record
    )
    traces = found.traces[found.traces["time"] >= 30]
    t, low, first = traces["time"].to_numpy(), traces["valve.outlet.p"].to_numpy(), traces.iloc[0]
    entropy = PropsSI("S", "P", first[HIGH], "T", first["bottle.outlet.T"], "R134a")

    def pressure(mass):
        return PropsSI("P", "D", mass / 2e-3, "S", entropy, "R134a")

    def leaving(time, mass):
        p = pressure(mass[0])
        x = np.clip(1 - np.interp(time, t, low) / p, 0, 0.6)
        return [-0.5e-6 * (1 - x / 1.8) * np.sqrt(mass[0] / 2e-3 * 999.1 * x * p / 1e5)]

    start = 2e-3 * PropsSI("D", "P", first[HIGH], "S", entropy, "R134a")
    mass = solve_ivp(leaving, t[[0, -1]], [start], t_eval=t, rtol=1e-7, atol=1e-10).y[0]
    assert first[HIGH] > 2.5 * low[0] and traces[HIGH].iloc[-1] < 1.1 * low[-1]
    assert traces["bottle.charge"].tolist() == pytest.approx(mass, rel=0.005)
    assert traces[HIGH].tolist() == pytest.approx([pressure(each) for each in mass], rel=0.005)


def test_the_capillary_agrees_with_the_steady_tube():
    system = tf.System("R134a").add("source", "Source").add("tube", "Capillary").add("sink", "Sink")
    system.connect("source -> tube -> sink")
    dome = tf.refrigerant("R134a").saturation(1e6)
    for x, outlet in ((-0.12, 1e5), (-0.02, 1e5), (0.1, 1e5), (0.6, 2e5), (-0.05, 8e5), (-0.2, 9.5e5)):
        values = {"source.p": 1e6, "source.h": dome.liquid.h + x * dome.latent_heat, "sink.p": outlet}
        plant = tf.Plant(system, values, circuit="dynamic")
        assert plant["tube.inlet.m"] == pytest.approx(system.solve(values)["tube.inlet.m"], rel=0.02), x


class Strainer(tf.Component):
    inlet, outlet = tf.Port("refrigerant", "in"), tf.Port("refrigerant", "out")
    way = tf.Passage(role="expand")
    area = tf.Variable("m^2", "of its holes", default=1e-7)

    def equations(self):
        yield "flow", self.inlet.m, self.area * (2 * self.inlet.state.rho * (self.inlet.p - self.outlet.p)) ** 0.5
        yield "energy", self.outlet.h, self.inlet.h


class DynamicStrainer(Strainer):
    def dynamics(self):
        self.in_time.restriction(lambda state, dp: self.area * (2 * state.rho * dp) ** 0.5)


class Kinked(Capillary):
    def equations(self):
        yield from super().equations()


def test_a_component_of_ones_own_needs_a_dynamic_form_of_a_few_lines():
    values = {"source.p": 1e6, "source.subcooling": 5, "sink.p": 2e5}

    def rig(part):
        return (
            tf.System("R134a")
            .add("source", "Source")
            .add("it", part)
            .add("sink", "Sink")
            .connect("source -> it -> sink")
        )

    flow = tf.Plant(rig(DynamicStrainer()), values, circuit="dynamic")["it.inlet.m"]
    assert flow == pytest.approx(rig(Strainer()).solve(values)["it.inlet.m"], rel=1e-3)
    fed = tf.Plant(rig(DynamicStrainer()), {"source.m": flow, "source.subcooling": 5, "sink.p": 2e5}, circuit="dynamic")
    assert fed["it.inlet.p"] == pytest.approx(1e6, rel=1e-3)
    with pytest.raises(tf.InputError, match=r"no dynamic form of it \(Strainer\)"):
        tf.Plant(rig(Strainer()), values, circuit="dynamic")
    with pytest.raises(tf.InputError, match="Kinked has equations of its own"):
        tf.Plant(rig(Kinked()), values, circuit="dynamic")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"circuit": "transient"}, "'quasi-steady' or 'dynamic'"),
        ({"cells": 1}, "from 2 to 100"),
        ({"circuit": "quasi-steady"}, "Only a dynamic circuit has cells"),
        ({"start": "cold"}, "`start` is"),
        ({"cycle_loss": {"electricity": 100}}, "would count twice"),
        ({"record": ["tube.exit_mach"]}, "no value in a dynamic circuit"),
        ({"changes": {"at": 0, "values": {"charge": 0.1}}}, "follows from the simulation"),
        ({"changes": {"at": 0, "values": {"coil.air_side": "tr-63"}}}, "cannot change in a run"),
        ({"values": {"charge": "5 kg"}, "start": "soak"}, "more than it can hold"),
    ],
)
def test_bad_settings_are_refused(run, settings, message):
    with pytest.raises(tf.InputError, match=message):
        run(duration=10, **settings)


def test_a_model_without_geometry_is_refused_by_name(basic_cycle):
    with pytest.raises(tf.InputError, match=r"condenser \(SimpleCondenser\), valve \(Throttle\) and evaporator"):
        tf.simulate(basic_cycle, circuit="dynamic")


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "top-mount",
        "no-frost",
        "static-fridge",
        "dual-evaporator",
        "sequential-dual",
        "split-ac-capillary",
        "split-ac-txv",
    ],
)
def test_every_bundled_machine_settles_near_its_steady_state(name):
    steady = bundled(name).solve()
    duty = "net_capacity" if "net_capacity" in steady else "cabinet.cooling"
    for mode in steady.modes or [""]:
        controls = {"turn": {"type": "timer", "duration": "1 h", "mode": mode}} if mode else None
        plant = tf.Plant(bundled(name), circuit="dynamic", thermostat=False, controls=controls)
        for key in ("compressor.power", duty):
            assert plant[key] == pytest.approx(steady[f"{mode}.{key}".lstrip(".")], rel=0.03)


@pytest.mark.slow
def test_ctrl_c_stops_a_long_run_within_the_call_of_the_integrator():
    script = (
        # A job that a shell has put in the background would ignore the signal.
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"import thermoflow as tf; plant = tf.Plant(tf.load({str(COOLER)!r}), circuit='dynamic'); "
        "print(flush=True); plant.step('300 day')"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        try:
            assert process.communicate(timeout=60)[1].rstrip().endswith(b"KeyboardInterrupt")
        finally:
            process.kill()
