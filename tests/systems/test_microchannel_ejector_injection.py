"""`packaged-ac`, and the example machines with an ejector and with vapour injection."""

from pathlib import Path

import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import bundled

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
EJECTOR, INJECTED = EXAMPLES / "ejector-cold-room.toml", EXAMPLES / "injected-freezer.toml"
CONDITIONS = {
    "ambient.T": (288, 327),
    "ambient.relative_humidity": (0.05, 0.9),
    "indoor.T": (291, 308),
    "indoor.relative_humidity": (0.1, 0.8),
    "condenser_fan.rated_flow": (0.45, 0.9),
    "evaporator_fan.rated_flow": (0.1, 0.3),
    "condenser.subcooling": (0.5, 12),
    "evaporator.superheat": (0.5, 18),
}


def test_the_packaged_unit_solves_cold_in_any_conditions():
    random = np.random.default_rng(407)
    for _ in range(60):
        values = {name: random.uniform(*span) for name, span in CONDITIONS.items()}
        result = bundled("packaged-ac").solve(values, warm=False)
        assert result.energy_imbalance() < 1e-6, values
        assert result["evaporator.air_inlet.volume_flow"] == pytest.approx(values["evaporator_fan.rated_flow"])
        assert 2000 < result["evaporator.Q"] < 12000, values


@pytest.mark.slow
def test_the_ejector_lifts_more_in_a_hotter_room_and_its_machine_solves_cold_in_each():
    results = [bundled(EJECTOR).solve({"ambient.T": f"{T} degC"}, warm=False) for T in range(15, 44, 4)]
    assert np.diff([result["ejector.lift"] for result in results]).min() > 0
    assert results[0]["compressor.outlet.p"] < 7.38e6 < results[-1]["compressor.outlet.p"]
    for result in results:
        # The separator sends as much vapour on as drives the ejector.
        assert result["ejector.outlet.x"] == pytest.approx(1 / (1 + result["ejector.entrainment_ratio"]))


def test_an_ejector_cycle_solves_cold_and_beats_a_throttle():
    plain, lifted = (tf.System("R134a").add("compressor", "Compressor").add("valve", "Throttle") for _ in range(2))
    for system in (plain, lifted):
        system.add("condenser", "IdealCondenser").add("evaporator", "IdealEvaporator")
        system.set(
            {"condenser.T_sat": 318, "condenser.subcooling": 2, "evaporator.T_sat": 268, "evaporator.superheat": 1}
        )
    plain.connect("compressor -> condenser -> valve -> evaporator -> compressor")
    lifted.add("ejector", "Ejector").add("tank", "PhaseSeparator").connect("tank.vapour -> compressor")
    lifted.connect("compressor -> condenser -> ejector -> tank -> valve -> evaporator -> ejector.suction")
    sized = lifted.solve({"ejector.suction_dp": "10 kPa"}, ["ejector.throat_diameter", "ejector.mixing_diameter"])
    assert 1.05 < sized["COP"] / plain.solve()["COP"] < 1.25


def test_injection_cools_more_for_each_kilogram_and_watt():
    plain, injected = (bundled(path).solve() for path in (EXAMPLES / "walk-in-freezer.toml", INJECTED))
    assert injected["COP"] > 1.05 * plain["COP"]
    assert injected["evaporator.inlet.x"] < plain["evaporator.inlet.x"] - 0.2
    assert injected.energy_imbalance() < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("packaged-ac", {}),
        (EJECTOR, {"cabinet.room.heat_capacity": 1e12}),
        (INJECTED, {"cabinet.freezer.heat_capacity": 1e12}),
    ],
    ids=["microchannel", "ejector", "injection"],
)
def test_in_time_it_stops_and_starts_and_settles_near_its_steady_state(model, values):
    names = ["compressor.power", "evaporator.Q", "compressor.inlet.m", "compressor.inlet.p", "compressor.outlet.p"]
    rest = {"type": "table", "time": [0, 60, 660], "values": {"running": [1, 0, 1]}}
    system = bundled(model)
    run = tf.simulate(
        system, values, circuit="dynamic", duration="50 min", thermostat=False, controls={"rest": rest}, record=names
    )
    steady, traces = system.solve(), run.traces
    assert np.interp(600, traces["time"], traces["compressor.power"]) == pytest.approx(0, abs=1e-3)
    assert np.interp(600, traces["time"], traces["compressor.outlet.p"]) < 0.9 * steady["compressor.outlet.p"]
    assert traces[names].iloc[-1].to_dict() == pytest.approx({name: steady[name] for name in names}, rel=0.03)
    assert run["charge_drift"] < 1e-8
