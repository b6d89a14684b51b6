"""Predicted starts and whole lines give the answers of cold solves, with less work."""

import copy
import pickle

import numpy as np
import pytest

import thermoflow as tf
from thermoflow.solver.kernel import factorised
from thermoflow.system import variants_of


def calls(system, names):
    kernel = variants_of(system).prepare(dict.fromkeys(names, 300.0)).case.ladder.kernel
    return sum(evaluator.calls for evaluator in kernel._evaluators)


def test_solves_along_a_line_take_few_calls_and_agree_with_cold_ones(top_mount):
    rooms = (305 + 3 * np.sin(0.4 * np.arange(40))).tolist()
    for T in rooms[:20]:
        top_mount.solve({"ambient.T": T})
    before = calls(top_mount, ["ambient.T"])
    results = [top_mount.solve({"ambient.T": T}) for T in rooms[20:]]
    assert calls(top_mount, ["ambient.T"]) - before < 2 * len(results)
    for result in results[::5]:
        cold = top_mount.solve({"ambient.T": result["ambient.T"]}, warm=False)
        assert dict(result) == pytest.approx(dict(cold), rel=1e-6, abs=1e-7)


def test_warnings_and_profiles_that_are_read_late_are_those_of_their_own_solve(top_mount):
    cold = top_mount.solve({"charge": 0.17}, warm=False)
    top_mount.solve({"charge": 0.171})
    late = [top_mount.solve({"charge": 0.17}) for _ in range(3)]
    top_mount.solve({"charge": 0.25})
    assert cold.warnings
    for result in (late[0], pickle.loads(pickle.dumps(late[1])), copy.deepcopy(late[2])):
        assert (result.method, result.warnings) == ("warm Newton", cold.warnings)
        assert result.profiles["capillary"]["p"] == pytest.approx(cold.profiles["capillary"]["p"], rel=1e-6)


def test_a_fine_grid_takes_few_calls_a_point():
    system, grid = tf.load("basic-cycle"), {"ambient.T": (295, 305, 40), "condenser.UA": (10, 30, 50)}
    assert tf.sweep(system, grid, workers=1)["converged"].all()
    assert calls(system, grid) < 2.5 * 2000


@pytest.mark.parametrize("seed", range(3))
def test_grids_across_kinks_and_refusals_agree_with_single_solves(top_mount, seed):
    rng = np.random.default_rng(seed)
    charges = (rng.uniform(0.16, 0.2), rng.uniform(0.27, 0.3), int(rng.integers(9, 30)))
    grid = {"ambient.T": (rng.uniform(290, 300), rng.uniform(301, 312), 6), "charge": charges}
    table = tf.sweep(top_mount, grid, outputs=["COP", "evaporator.superheat"], workers=1)
    for _, row in table.sample(8, random_state=seed).iterrows():
        alone = top_mount.solve({name: row[name] for name in grid}, warm=False)
        assert row[["COP", "evaporator.superheat"]].tolist() == pytest.approx(
            [alone["COP"], alone["evaporator.superheat"]], rel=1e-6, abs=1e-6
        )
        assert row["warnings"] == "; ".join(alone.warnings)


def test_a_line_that_runs_out_of_solutions_fails_just_where_there_are_none(without_physics):
    system = without_physics.copy().variable("a").variable("b").variable("y", guess=1.0).equation("y * y = a - b")
    table = tf.sweep(system.set({"a": 1, "b": 0}), {"b": (0, 0.05, 5), "a": (1.03, -0.17, 13)}, outputs="y", workers=1)
    possible = table["a"] > table["b"] + 1e-9
    assert not table["converged"][table["a"] < table["b"] - 1e-9].any()
    assert table["y"][possible].to_numpy() == pytest.approx(np.sqrt((table["a"] - table["b"])[possible]), rel=1e-7)


def test_sparse_factors_learn_as_a_dense_inverse_does():
    rng = np.random.default_rng(0)
    matrix = 4 * np.eye(200) + rng.normal(size=(200, 200)) * (rng.random((200, 200)) < 0.02)
    dense, sparse = (factorised(matrix.nonzero(), matrix[matrix != 0], np.ones(200), each) for each in (True, False))
    for taken, following in rng.normal(size=(3, 2, 200)):
        assert dense.learn(taken, following / 9) == pytest.approx(sparse.learn(taken, following / 9))
    right = rng.normal(size=(2, 200))
    assert sparse.copy().steps(right) == pytest.approx(dense.steps(right))
    assert sparse.step(right[0]) == pytest.approx(dense.step(right[0]))
