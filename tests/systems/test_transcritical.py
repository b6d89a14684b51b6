import numpy as np
import pytest

import thermoflow as tf
from tests.validation.sources.tespy_cycle import TRANSCRITICAL


@pytest.fixture(scope="module")
def cooler():
    return tf.load("co2-cooler")


def test_the_cooler_solves_cold_and_without_a_jump_from_a_cool_room_to_a_hot_one(cooler):
    results = [cooler.solve({"ambient.T": f"{T} degC"}, warm=False) for T in range(10, 44)]
    p, COP = (np.array([result[name] for result in results]) for name in ("compressor.outlet.p", "COP"))
    assert p[0] < 7e6
    assert p[-1] > 10e6
    for steps in (np.diff(p), -np.diff(COP)):
        assert steps.min() > 0
        assert np.abs(np.diff(np.log(steps))).max() < 0.5


def test_reports_and_diagrams_know_a_supercritical_state(cooler):
    result = cooler.solve()
    text = result.summary()
    assert text.count("supercritical") == 2
    assert "gas_cooler.outlet.T" in text
    assert "subcooling" not in text
    for diagram, top in ((tf.plot.ph, "compressor.outlet.p"), (tf.plot.ts, "compressor.outlet.T")):
        assert diagram(result).axes[0].get_ylim()[1] > result.to(top, "kPa" if top.endswith("p") else "degC")


def test_a_pressure_beyond_the_fit_is_refused(basic_cycle):
    with pytest.raises(tf.InputError, match="above the range in which R744 is fitted"):
        basic_cycle.solve(TRANSCRITICAL | {"compressor.outlet.p": "20 MPa"}, free=["condenser.subcooling"])


def test_optimize_finds_the_high_side_pressure_that_a_grid_finds(basic_cycle):
    name, free = "compressor.outlet.p", ["condenser.subcooling"]
    best = tf.optimize(basic_cycle, maximize="COP", vary={name: (7.5e6, 13e6)}, values=TRANSCRITICAL, free=free).result
    grid = np.linspace(7.5e6, 13e6, 56)
    COPs = [basic_cycle.solve(TRANSCRITICAL | {name: p}, free=free)["COP"] for p in grid]
    assert 0 < np.argmax(COPs) < 55
    assert best[name] == pytest.approx(grid[np.argmax(COPs)], abs=1e5)
    assert max(COPs) <= best["COP"] < max(COPs) * 1.001


@pytest.mark.slow
def test_the_dynamic_circuit_starts_and_stops_through_the_critical_pressure(cooler):
    run = tf.simulate(cooler, duration="8 h", circuit="dynamic", record=["compressor.outlet.p"])
    p = run.traces["compressor.outlet.p"]
    assert p.min() < 5e6 < 9e6 < p.max()
    assert run["charge_drift"] < 1e-9
    assert 1 < run["annual_energy"] / cooler.solve()["annual_energy"] < 1.15
