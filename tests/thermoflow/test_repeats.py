"""Elements that share one function are the same as elements that are written out."""

import casadi as ca
import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import bundled
from thermoflow import kit
from thermoflow.system import variants_of


@kit.valid("the bead's law", T=(None, 380, "K"))
def bead_loss(T, scale):
    return scale * 1e-12 * (T**4 - 293.15**4)


class Beads(kit.Component):
    """The second half of its formulas needs a sum over the first."""

    shared = kit.Option(True, "whether it uses repeats", choices={"yes": True, "no": False})
    base_T = kit.Variable("K", "at one end", default=400.0)
    scale = kit.Variable("", "of the loss", default=30.0)
    mean_loss = kit.Variable("", "over the beads")
    tip_T = kit.Variable("K", "at the other end")
    boundary = True

    def elements(self, formula, *columns):
        if not self.shared:
            return formula(*columns)
        each = self.repeated(columns[0].numel())
        return each.every(formula(*map(each.one, columns)))

    def equations(self):
        T, sizes = self.unknown("T", "K", self.base_T * ca.DM.ones(40)), ca.DM(np.linspace(1, 2, 40))
        loss = self.elements(lambda T, size: size * bead_loss(T, self.scale), T, sizes)
        regained = self.elements(lambda T, loss: 0.1 * self.mean_loss * ca.exp(-T / self.tip_T) + 0.01 * loss, T, loss)
        yield "mean", self.mean_loss, ca.sum1(loss) / 40
        yield "balance", ca.diff(ca.diff(ca.vertcat(self.base_T, T, T[-1]))), loss - regained
        yield "tip", self.tip_T, T[-1]
        self.profile(loss=("", loss))


@pytest.fixture(scope="module")
def beads():
    return [tf.System().add("beads", Beads(shared=choice)) for choice in ("yes", "no")]


def test_a_repeat_gives_the_values_profiles_and_warnings_of_its_written_out_form(beads):
    shared, plain = (system.solve() for system in beads)
    assert dict(shared) == pytest.approx(dict(plain), rel=1e-8)
    assert shared.profiles["beads"]["loss"] == pytest.approx(plain.profiles["beads"]["loss"], rel=1e-7)
    assert shared.warnings == plain.warnings
    assert "the bead's law" in shared.warnings[0]


def test_studies_differentiate_through_a_repeat(beads):
    shared, plain = (tf.sensitivity(system, "beads.tip_T", "beads.scale") for system in beads)
    assert shared["beads.tip_T", "beads.scale"] == pytest.approx(plain["beads.tip_T", "beads.scale"], rel=1e-7)


def test_an_ill_posed_model_is_diagnosed_through_a_repeat(beads):
    with pytest.raises(tf.InputError, match=r"beads\.mean_loss.*beads\.(scale|base_T)"):
        beads[0].solve({"beads.mean_loss": 0.1})


@pytest.mark.parametrize("name", ["beads", "split-ac-capillary"])
def test_the_chain_rule_gives_the_jacobian_of_the_written_out_residuals(beads, name):
    prepared = variants_of(beads[0] if name == "beads" else bundled(name)).prepare({})
    problem, kernel = prepared.case.problem, prepared.case.ladder.kernel
    x = prepared.solve(prepared.p)._numbers[problem.unknown]
    direction = np.random.default_rng(0).normal(size=len(x)) * kernel.scale(x)
    along = ca.Function("along", [problem.x, problem.p], [ca.jtimes(problem.residuals, problem.x, ca.DM(direction))])
    chained = problem.jacobian_function(x, prepared.p) @ direction
    assert chained.full() == pytest.approx(along(x, prepared.p).full(), rel=1e-7, abs=1e-9)


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda each, T: each.one(T), "Pass it through `every`"),
        (lambda each, T: each.every(each.one(T[:2])), "a column of 3 rows"),
        (lambda each, T: each.every(T), "the formula of one element"),
        (lambda each, T: each.every(each.one(each.every(each.one(T)))), "Put an unknown in between"),
    ],
)
def test_a_slip_with_a_repeat_is_named(write, words):
    class SlippedBeads(kit.Component):
        def equations(self):
            T = self.unknown("T", "K", ca.DM([1, 2, 3]))
            yield "slip", 2 * T, write(self.repeated(3), T)

    with pytest.raises(tf.InputError, match=words):
        tf.System().add("beads", SlippedBeads()).solve()
