"""`heat-pump` in both positions of its four-way valve, and a ground-source machine with closed loops."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import thermoflow as tf
from thermoflow import components as c
from thermoflow import plot

COOLING = {"reversing_valve.position": "cooling", "ambient.T": 308.15, "ambient.relative_humidity": 0.4}
COOLING |= {"water.T": 288.15}
GROUND_SOURCE = Path(__file__).parents[2] / "docs" / "examples" / "ground-source.toml"


@pytest.fixture(scope="module")
def pump():
    return tf.load("heat-pump")


def test_it_heats_cold_over_its_whole_range(pump):
    for outdoors, water in itertools.product((258.15, 275.15, 293.15), (303.15, 318.15, 328.15)):
        result = pump.solve({"ambient.T": outdoors, "supply.T": water}, free=["water.T"], warm=False)
        gained = 0.38 * 4180 * (water - result["water.T"])
        assert result["COP"] == pytest.approx(gained / (result["compressor.power"] + 110), rel=3e-3)
        assert 1.5 < result["COP"] < 0.6 * water / (water - outdoors)
        assert not result.warnings and result.energy_imbalance() < 1e-8
        holders = ("compressor", "plate", "receiver", "outdoor_coil")
        assert sum(result[f"{name}.charge"] for name in holders) == pytest.approx(0.8)


def test_it_cools_under_the_same_names(pump):
    heating, cooling = pump.solve(), pump.solve(COOLING, warm=False)
    assert set(heating) == set(cooling) and not cooling.warnings
    assert cooling["capacity"] == pytest.approx(0.38 * 4192 * (288.15 - cooling["supply.T"]), rel=3e-3)
    assert cooling["outdoor_coil.air_outlet.T"] > 308.15 and cooling["outdoor_coil.subcooling"] > 0


def air_to_air(reversible, position="heating"):
    """With branches and a line to turn round. Without the valve it is connected by hand, for cooling."""
    system = tf.System("R410A").add("compressor", c.Compressor(displacement="10 cm^3")).add("line", "Line")
    system.add("ambient", c.AirSource(T=293, m=0.6)).add("room", c.AirSource(T=298, m=0.3)).add("away", "AirSink")
    system.add("one", c.Capillary(diameter="1.2 mm", length=1)).add("two", c.Capillary(diameter="1.2 mm", length=2))
    kinds = (
        ("Condenser", "Evaporator", "Splitter", "Merger")
        if reversible
        else ("Evaporator", "Condenser", "Merger", "Splitter")
    )
    system.add("indoor", f"FinTube{kinds[0]}").add("outdoor", f"FinTube{kinds[1]}").add("a", kinds[2]).add(
        "b", kinds[3]
    )
    system.connect("ambient -> outdoor.air -> away").connect("room -> indoor.air -> away")
    if not reversible:
        return system.connect("compressor -> outdoor -> b -> one -> a -> line -> indoor -> compressor").connect(
            "b -> two -> a"
        )
    system.add("valve", c.FourWayValve(position=position, Kv=1.0)).connect("a -> two -> b")
    return system.connect(
        "compressor -> valve.discharge -> indoor -> line -> a -> one -> b -> outdoor -> valve.suction -> compressor"
    )


@pytest.mark.slow
def test_a_turned_valve_gives_the_machine_that_is_connected_the_other_way():
    turned, by_hand = (air_to_air(valve, "cooling").solve({"charge": 0.7}) for valve in (True, False))
    for name in ("indoor.Q", "outdoor.Q", "one.inlet.m", "two.inlet.m", "line.dp", "indoor.superheat", "COP"):
        assert turned[name] == pytest.approx(by_hand[name], rel=1e-5), name


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"receiver": c.CheckValve()}, "backwards through receiver"),
        ({"outdoor_coil": c.NoFrostEvaporator()}, "NoFrostEvaporator works in one direction only"),
    ],
)
def test_what_cannot_run_backwards_is_named(pump, changes, words):
    with pytest.raises(tf.InputError, match=words):
        pump.solve(COOLING | changes)


def test_a_result_with_liquid_is_saved_shown_and_balanced(pump, tmp_path):
    result = pump.solve()
    for suffix in ("json", "xlsx"):
        result.save(tmp_path / f"result.{suffix}")
    again = tf.load_result(tmp_path / "result.json")
    assert again.summary() == result.summary() and "Liquid: water" in again.summary()
    assert "liquid" in [text.get_text() for text in plot.graph(again).legends[0].get_texts()]
    exergy, mean_T = tf.exergy(again), (result["water.T"] + result["supply.T"]) / 2
    assert min(exergy.destruction.values()) > -1e-3
    assert exergy["delivered"] == pytest.approx(result["capacity"] * (1 - 280.15 / mean_T), rel=0.02)


def test_closed_loops_carry_the_heat_from_the_ground_to_the_house():
    system = tf.load(GROUND_SOURCE)
    result = system.solve()
    assert -result["floor.Q"] - result["buffer.Q"] == pytest.approx(result["borehole.Q"] + result["total_power"])
    assert result["capacity"] == result["condenser.Q"] and not result.warnings
    chiller = system.solve({"condenser.useful": False})
    assert chiller["COP"] == pytest.approx(result["evaporator.Q"] / result["total_power"])


@pytest.mark.slow
@pytest.mark.parametrize("values", [{}, COOLING], ids=["heating", "cooling"])
def test_in_time_it_settles_from_a_soak_near_its_steady_state(pump, values):
    names = ["capacity", "COP", "compressor.inlet.p", "compressor.outlet.p"]
    run = tf.simulate(pump, values, circuit="dynamic", start="soak", duration="20 min", record=names)
    steady = pump.solve(values)
    assert run.traces[names].iloc[-1].tolist() == pytest.approx([steady[name] for name in names], rel=0.03)
    assert run["energy_imbalance"] < 1e-4 and run["charge_drift"] < 1e-9


@pytest.mark.slow
def test_in_time_it_gathers_frost_and_melts_it_by_reversing(pump, tmp_path):
    names = ["outdoor_coil.frost", "outdoor_coil.condensate", "outdoor_coil.melt_water"]
    settings = {"circuit": "dynamic", "record": names}
    reverse = {"at": "20 min", "values": {"reversing_valve.position": "cooling"}}
    run = tf.simulate(pump, {"ambient.T": 275.15}, duration="22 min", changes=reverse, **settings)
    traces = run.traces
    frosted, melting = traces[traces["time"] <= 1200].iloc[-2], traces[traces["time"] >= 1200]
    assert 0.3 < frosted[names[0]] == pytest.approx(1200 * frosted[names[1]], rel=0.05)
    assert np.trapezoid(melting[names[2]], melting["time"]) == pytest.approx(frosted[names[0]], rel=0.05)
    assert traces["heat_supplied"].iloc[-1] < frosted["heat_supplied"] - 333e3 * frosted[names[0]]
    assert run["energy_imbalance"] < 1e-4 and run["charge_drift"] < 1e-9
    assert (1200, "reversal") in run.events

    # It goes on from the turned valve, which the model as it stands turns back.
    run.save_end(tmp_path / "end.json")
    later = tf.simulate(pump, duration="15 min", start=tmp_path / "end.json", **settings)
    assert (0, "reversal") in later.events
    assert later.traces["capacity"].iloc[-1] == pytest.approx(pump.solve()["capacity"], rel=0.03)


def test_quasi_steady_it_follows_a_timer_though_nothing_in_it_stores_heat(pump):
    timer = {"timer": {"type": "timer", "duration": "10 min", "every": "30 min"}}
    run, steady = tf.simulate(pump, duration="95 min", controls=timer), pump.solve()
    assert run["mean_power"] == pytest.approx(steady["total_power"] / 3, rel=1e-5)
    assert run["mean_heating"] == pytest.approx(steady["capacity"] / 3, rel=1e-5)


@pytest.mark.slow
def test_in_time_the_pumps_stop_and_start_with_the_compressor():
    timer = {"timer": {"type": "timer", "duration": "10 min", "every": "20 min"}}
    name = "charging_pump.volume_flow"
    run = tf.simulate(tf.load(GROUND_SOURCE), circuit="dynamic", duration="25 min", controls=timer, record=[name])
    flows = run.traces.set_index("time")[name] * 3600
    assert flows.loc[700:1150].max() < 2e-3 and flows.iloc[-1] == pytest.approx(1.0, rel=1e-4)
    assert run["energy_imbalance"] < 1e-4


def test_a_stream_that_only_passes_through_is_not_drawn_as_charge():
    parts = tf.components
    system = tf.System("R290").add("compressor", "Compressor").add("valve", "Throttle").add("drain", "Sink")
    system.add("plate", parts.HeatExchanger(UA=100, hot_volume=1e-4, cold_volume=1e-4))
    system.add("evaporator", parts.SimpleLiquidEvaporator(UA=100, superheat=4)).add("outflow", "LiquidSink")
    system.add("well", parts.LiquidSource(m=0.1)).add("coolant", parts.Source(p=2e6, T=300, m=0.05))
    system.connect("compressor -> plate.hot -> valve -> evaporator -> compressor")
    system.connect("coolant -> plate.cold -> drain").connect("well -> evaporator.liquid -> outflow")
    result = system.solve({"compressor.outlet.T_sat": "42 degC"})
    assert result["plate.charge"] > 1.5 * result["charge"]
    (bar,) = tf.plot.charge(result).axes[0].patches
    assert bar.get_width() == pytest.approx(result.to("charge", "g"))
