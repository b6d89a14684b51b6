"""Each rung of the ladder, and the exactness of its derivatives."""

import casadi as ca
import numpy as np
import pytest

import thermoflow as tf
from thermoflow.solver.continuation import follow
from thermoflow.solver.first_try import by_differences
from thermoflow.solver.ipopt import feasible_point
from thermoflow.solver.newton import newton
from thermoflow.system import variants_of


def solved_kernel(system, values=None):
    prepared = variants_of(system).prepare(values, ())
    result, kernel = prepared.solve(prepared.p), prepared.case.ladder.kernel
    return kernel, result._numbers[kernel.problem.unknown]


@pytest.mark.parametrize("values", [{}, {"ambient.T": 315}, {"charge": 0.29}, {"charge": 0.2}])
def test_the_jacobian_agrees_with_finite_differences(top_mount, values):
    kernel, x = solved_kernel(top_mount, values)
    scale, weight, entries = kernel.scaled_jacobian(x)
    exact = np.zeros((len(x), len(x)))
    exact[kernel.entries] = entries
    steps = np.diag(1e-7 * scale)
    differences = np.array([(kernel.residuals(x + h) - kernel.residuals(x - h)) / 2e-7 for h in steps]).T
    assert np.abs(differences * weight[:, None] - exact).max() < 1e-5


def test_homotopy_and_ipopt_reach_the_same_solution(top_mount, capfd):
    kernel, x = solved_kernel(top_mount)
    with np.errstate(all="ignore"):
        guess = kernel.guess(1.5)
        start = kernel.residuals(guess)
        trail = follow(kernel, guess, lambda t: (1 - t) * start)
        by_ipopt = feasible_point(kernel, guess)
    assert trail.t == 1
    assert np.abs((trail.reached.x - x) / kernel.scale(x)).max() < 1e-7
    assert np.abs((by_ipopt - x) / kernel.scale(x)).max() < 1e-3
    assert capfd.readouterr() == ("", "")


def test_an_unfinished_iteration_is_not_called_converged(top_mount):
    kernel, _ = solved_kernel(top_mount)
    with np.errstate(all="ignore"):
        assert not newton(kernel, kernel.guess(2.0), jacobians=1).converged


class Chain(tf.Component):
    """u'' = u with u(0) = 0 and u(1) = 1, and the integral of u: large, sparse, and with one dense row."""

    integral = tf.Variable("", "of u", guess=0.0)

    def equations(self):
        u = ca.vertcat(0, self.unknown("u", "", ca.DM.zeros(399)), 1)
        yield "curvature", ca.diff(u, 2) * 400**2, u[1:-1]
        yield "integral", self.integral, (ca.sum1(u) - 0.5) / 400


def test_a_large_sparse_model_solves():
    assert tf.System().add("rod", Chain()).solve()["rod.integral"] == pytest.approx(np.tanh(0.5), rel=1e-5)


class Scalar(tf.Component):
    x = tf.Variable("", "the unknown", guess=1.0, low=0.0)


def scalar(equation):
    return tf.System().add("a", Scalar()).equation(equation, name="rule")


@pytest.mark.parametrize(
    ("equation", "message"),
    [
        ("exp(a.x) + a.x^2 = -1", "'equation rule'"),
        ("sqrt(-1 - a.x^2) = 1", "not a number: 'equation rule'"),
        ("2 * a.x + 6 = 0", "a.x would be -3, but it must be at least 0"),
    ],
)
def test_an_equation_with_no_solution_is_named(equation, message, capfd):
    with pytest.raises(tf.ThermoflowError, match=message):
        scalar(equation).solve()
    assert capfd.readouterr() == ("", "")


def test_a_solution_on_its_bound_is_accepted():
    assert scalar("exp(a.x) = 1").solve()["a.x"] == pytest.approx(0, abs=1e-8)


def test_definitions_that_refer_to_each_other_solve():
    system = scalar("a.x = 1").variable("u").variable("v").equation("u = 1 + v / 2").equation("v = a.x + u / 2")
    assert system.solve()["u"] == pytest.approx(2)


def test_a_first_solve_on_differences_is_the_one_on_exact_derivatives(basic_cycle):
    system = tf.load("basic-cycle")
    prepared = variants_of(system).prepare({})
    prepared.session.single_use = True
    first = system.solve()
    assert "jacobian_function" not in vars(prepared.case.problem)
    assert dict(first) == pytest.approx(dict(basic_cycle.solve()), rel=1e-7, abs=1e-7)


def test_differences_do_not_hide_that_equations_say_the_same(without_physics):
    system = without_physics.copy().variable("a", guess=1.0).variable("b", guess=2.0)
    system.equation("exp(a + b) = exp(3)", "one").equation("(a + b)^2 = 9", "two")
    with np.errstate(all="ignore"):
        assert by_differences(variants_of(system).prepare({}).case.ladder.kernel) is None
