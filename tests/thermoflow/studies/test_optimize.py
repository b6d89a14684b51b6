import json
from itertools import product

import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import bundled, slow
from tests.validation.sources.cr38 import OPTIMA, design_problem

PLANE = {"x": (-3, 3), "y": (-3, 3)}
HARDWARE = {"charge": ("200 g", "290 g"), "capillary.inlet_length": ("0.5 m", "6 m")}


@pytest.fixture(scope="module")
def bowl(without_physics):
    system = without_physics.copy().variable("x").variable("y").variable("centre").variable("cost")
    return system.equation("cost = (x - centre)^2 + (y - 2)^2").set({"x": 0, "y": 0, "centre": 1})


def test_a_constraint_and_a_bound_are_reported_with_their_exact_price(bowl):
    best = tf.optimize(bowl, minimize="cost", vary=PLANE, subject_to="x + y <= 1")
    assert (best["x"], best["y"], best.objective) == pytest.approx((0, 1, 2), abs=1e-5)
    assert [(limit.kind, limit.slope) for limit in best.active] == [("constraint", pytest.approx(-2, rel=1e-4))]
    best = tf.optimize(bowl, minimize="cost", vary=PLANE | {"y": (-3, 0.5)})
    assert [(limit.name, limit.slope) for limit in best.active] == [("y", pytest.approx(-3, rel=1e-4))]
    assert bowl.solve()["y"] == 0


def test_operating_points_share_one_design_by_their_weights(bowl):
    best = tf.optimize(bowl, minimize="cost", vary=PLANE, points=[{"centre": 0}, {"centre": 2}], weights=[3, 1])
    assert best["x"] == pytest.approx(0.5, abs=1e-5)


def test_more_starts_find_the_deeper_well(bowl):
    problem = {"minimize": "(x^2 - 1)^2 + 0.3 * x", "vary": {"x": (-2, 2)}, "values": {"x": 1}}
    assert tf.optimize(bowl, **problem)["x"] > 0
    best = tf.optimize(bowl, starts=6, **problem)
    assert best["x"] == pytest.approx(np.roots([4, 0, -4, 0.3]).min(), abs=1e-5)
    assert "local optimum" in best.warnings[0]


def test_the_front_between_two_bowls_is_the_line_between_them(bowl):
    front = tf.pareto(bowl, minimize=["cost", "x^2 + y^2"], vary=PLANE, count=5).to_frame()
    assert len(front) == 5
    assert front["y"].tolist() == pytest.approx((2 * front["x"]).tolist(), abs=1e-3)
    assert (np.sqrt(front["cost"]) + np.sqrt(front["x^2 + y^2"])).tolist() == pytest.approx([5**0.5] * 5, abs=1e-3)


@pytest.mark.parametrize("case", [*(slow(case[:3]) for case in OPTIMA[:-1]), OPTIMA[-1][:3]])
def test_no_point_of_a_grid_beats_the_best_condenser(case):
    unit, problem = bundled("condensing-unit"), design_problem(*case)
    best, constrained = tf.optimize(unit, maximize="COP", **problem), problem.pop("subject_to")
    grid = tf.sweep(unit, {name: (*ends, 5) for name, ends in problem.pop("vary").items()}, workers=1, **problem)
    if constrained:
        grid = grid[grid["condenser.tube_pitch"] >= 4 * grid["condenser.tube_diameter"]]
    assert grid["converged"].mean() > 0.9
    assert 0.99 * best["COP"] < grid["COP"].max() <= best["COP"] * (1 + 1e-7)


def test_charge_and_capillary_for_two_rooms(top_mount):
    rooms = [{"ambient.T": "16 degC"}, {"ambient.T": "32 degC"}]
    best = tf.optimize(top_mount, minimize="annual_energy", vary=HARDWARE, points=rooms)

    def energy(charge, length):
        design = {"charge": charge, "capillary.inlet_length": length}
        return np.mean([top_mount.solve(room | design)["annual_energy"] for room in rooms])

    assert energy(*best.design.values()) == pytest.approx(best.objective)
    grid = [energy(*point) for point in product(np.linspace(0.21, 0.28, 8), np.linspace(0.6, 5.5, 8))]
    assert best.objective <= min(grid)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["--vary", "condenser.UA=10:30", "--subject-to", "COP >= 9"], 1, "infeasible"),
        (["--vary", "condenser.UA=30:10"], 2, "reversed"),
        (["--vary", "condenser.UA=10"], 2, "LOW:HIGH"),
        (["--vary", "condenser.UAA=10:30"], 2, "condenser.UA"),
        (["--vary", "condenser.UA=10:30", "--subject-to", "COP"], 2, "Write it like"),
    ],
)
def test_a_bad_problem_is_named(cli, arguments, status, message):
    run = cli("optimize", "basic-cycle", "--maximize", "COP", *arguments)
    assert (run.returncode, run.stdout) == (status, "")
    assert message in run.stderr


def test_the_command_prints_one_object_and_nothing_of_ipopt(cli):
    run = cli("optimize", "basic-cycle", "--maximize", "COP", "--vary", "condenser.UA=10:30", "--json")
    assert (run.returncode, run.stderr) == (0, "")
    assert json.loads(run.stdout)["values"]["condenser.UA"] == pytest.approx(30)
