import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import slow
from tests.thermoflow.test_fluids import FLUIDS

DESIGN = {"condenser.subcooling": 2, "evaporator.superheat": 3}
SIZED = ["charge", "capillary.inlet_length"]


def test_one_equation_set_passes_through_every_exit_state_without_a_jump(top_mount):
    def largest_steps(points):
        results = [top_mount.solve({"charge": charge}) for charge in np.linspace(0.21, 0.28, points)]
        assert max(result.energy_imbalance() for result in results) < 1e-6
        table = np.array([[result[name] for name in names] for result in results])
        assert table[0, 0] < 0 < table[-1, 0]
        assert table[0, 1] > 0 > table[-1, 1]
        return np.abs(np.diff(table, axis=0)).max(axis=0)

    names = ["condenser.subcooling", "evaporator.superheat", "COP", "compressor.inlet.m", "evaporator.charge"]
    # A jump would not shrink with the step.
    assert (largest_steps(801) < 0.35 * largest_steps(201)).all()


@pytest.mark.parametrize("margin", [0.0, 1e-6, -5.0])
def test_saturated_and_wet_exits_can_be_specified(top_mount, margin):
    design = top_mount.solve(dict.fromkeys(DESIGN, margin), SIZED, warm=False)
    replay = top_mount.solve({name: design[name] for name in SIZED}, warm=False)
    assert [replay[name] for name in DESIGN] == pytest.approx([margin, margin], abs=1e-5)


def test_energy_and_charge_close(top_mount):
    result = top_mount.solve()
    electric = sum(result[f"{name}.power"] for name in ("compressor", "condenser_fan", "evaporator_fan"))
    exhaust = result["ambient.inlet.m"] * (result["ambient.inlet.h"] - result["ambient.outlet.h"])
    assert exhaust == pytest.approx(electric + result["cabinet.cooling"], rel=1e-6)
    assert sum(result.get(f"{name}.charge", 0) for name in top_mount.graph()) == pytest.approx(
        result["charge"], rel=1e-8
    )
    assert result["annual_energy"] == pytest.approx(electric * result["cabinet.run_time"] * 365 * 86400)


@pytest.mark.parametrize("fluid", ["R134a", "R600a", slow("R290"), slow("R1234yf")])
def test_it_is_redesigned_for_another_refrigerant_from_cold(top_mount, fluid):
    result = top_mount.solve(DESIGN | {"refrigerant": fluid}, SIZED)
    assert result.energy_imbalance() < 1e-6
    # Hydrocarbon liquids are less than half as dense as the others.
    assert result["charge"] == pytest.approx(0.1 if fluid in ("R600a", "R290") else 0.22, rel=0.2)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_the_basic_cycle_solves_cold_with_each_refrigerant(basic_cycle, fluid):
    result = basic_cycle.solve({"refrigerant": fluid}, warm=False)
    carnot = result["evaporator.T_sat"] / (result["condenser.T_sat"] - result["evaporator.T_sat"])
    assert 0.35 * carnot < result["COP"] < 0.65 * carnot
    assert result.energy_imbalance() < 1e-6


@pytest.mark.parametrize("arrangement", ["counterflow", "parallel"])
def test_the_evaporators_arrangement_matters_only_with_superheat(top_mount, arrangement):
    def duty(superheat, arrangement):
        values = DESIGN | {"evaporator.superheat": superheat, "evaporator.arrangement": arrangement}
        return top_mount.solve(values, SIZED)["evaporator.Q"]

    assert duty(0, arrangement) == pytest.approx(duty(0, "half-and-half"), rel=1e-3)
    assert (duty(10, arrangement) > 1.01 * duty(10, "half-and-half")) == (arrangement == "counterflow")


def test_the_effectiveness_model_reproduces_the_full_capillary(top_mount):
    full = top_mount.solve()
    simple = {"capillary": "SimpleCapillary", "capillary.effectiveness": full["capillary.effectiveness"]}
    result = top_mount.solve(simple | {"evaporator.superheat": full["evaporator.superheat"]})
    assert result["COP"] == pytest.approx(full["COP"], rel=0.01)


def test_a_failed_solve_leaves_the_model_usable(top_mount):
    before = top_mount.solve()["COP"]
    for charge in ("1 g", "2 kg"):
        with pytest.raises(tf.NoSolutionError, match="charge"):
            top_mount.solve({"charge": charge})
    assert top_mount.solve()["COP"] == pytest.approx(before, rel=1e-8)


def test_a_blocked_capillary_is_told_from_the_condenser(top_mount):
    warnings = top_mount.solve({"capillary.diameter": "0.45 mm", "charge": 0.33}).warnings
    assert any("the charge overfills the condenser" in warning for warning in warnings)
