"""A plant and its attachments as a differential-algebraic system in IDAS."""

import io
from collections.abc import Mapping, Sequence
from contextlib import redirect_stderr
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from thermoflow.ground.interrupts import heeding_interrupts
from thermoflow.native.evaluator import Evaluator
from thermoflow.native.integrator import Equations, Integrator
from thermoflow.smooth import Expr
from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.plant import Plant

YEAR = 365 * 86400.0
_QUIET = {"linear_solver": "qr", "disable_internal_warnings": True, "show_eval_warnings": False}
_WATTS = 100.0


@dataclass
class Parts:
    """Expressions in the `x` and `p` of a plant's problem, and in the results of its repeats.

    `unknowns` are the places in `x` that `residuals` decide.
    """

    states: Sequence[int]
    unknowns: list[int]
    residuals: Expr
    rates: Expr
    flows: Mapping[str, Expr]
    """Powers to integrate. The first is the electricity."""
    sensed: Expr
    """What each of the attachments' loops reads."""


@dataclass
class Frame:
    """IDAS sees each variable's distance from its `origin`, over its `scale`. States that are not `moving` stay."""

    origin: np.ndarray
    scale: np.ndarray
    moving: np.ndarray


class Dae:
    """A row has the plant's states and the attachments', which together are `y`, then `x`, then the energies."""

    def __init__(self, plant: Plant, parts: Parts, attachments: Attachments, samples: int) -> None:
        problem = plant.problem
        self.unknowns, self.samples, self.energies = parts.unknowns, samples, list(parts.flows)
        own, flows = len(parts.states), ca.vertcat(*parts.flows.values())
        self._count = own + len(attachments.names)
        y, base = ca.SX.sym("y", self._count), ca.SX.sym("p", len(problem.fixed))
        k, time = ca.SX.sym("k", len(attachments.parameters(0.0, True))), ca.SX.sym("time")
        p = ca.SX(base)
        p[[plant.place(slot) for slot in parts.states]] = y[:own]
        p = attachments.inputs(plant, p, y[own:, 0], k, time)
        stacked = [parts.residuals, parts.rates, flows, parts.sensed]
        residuals, rates, flows, sensed = ca.substitute([ca.SX(each) for each in stacked], [problem.p], [p])
        rates = ca.vertcat(rates, attachments.rates(plant, p, y[own:, 0], k, sensed))
        given = [y, problem.x, base, k, time]
        self._given, self._equations = given, [ca.densify(each) for each in (residuals, rates, flows)]
        self._sharing = problem.sharing.rewritten(problem.p, p)
        self._inputs = Evaluator(ca.Function("inputs", given, [ca.densify(p)]))
        self._flows = Evaluator(self._sharing.function("flows", given, self._equations[2:]), self._inputs.given)
        self.steps = 0
        """How many IDAS took in its last call."""

    def at(self, y: np.ndarray, x: np.ndarray, base: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The problem's `p`, and the powers."""
        for array, value in zip(self._inputs.inputs[1:], (x, base, k), strict=False):
            array[:] = value
        return self._inputs(y), self._flows(y)

    def rates(self, y: np.ndarray, x: np.ndarray, base: np.ndarray, k: np.ndarray) -> np.ndarray:
        return self._rates(y, x, base, k, 0.0).full().ravel()

    @cached_property
    def _rates(self) -> ca.Function:
        return self._sharing.function("rates", self._given, self._equations[1:2])

    def advance(
        self, row: np.ndarray, frame: Frame, base: np.ndarray, k: np.ndarray, span: float, options: Mapping[str, Any]
    ) -> np.ndarray | None:
        """That row with its energies at zero, and one for each of the equally spaced samples. None if IDAS fails."""
        self._flows.hasten()
        integrator = self._integrator.with_options(_QUIET | dict(options))
        count, energies = self._count, len(self.energies)
        used = np.r_[np.arange(count), count + np.array(self.unknowns, dtype=int)]
        origin, scale = frame.origin[used], frame.scale[used]
        start = (row[used] - origin) / scale
        try:
            # IDAS prints its complaints, but the caller may yet recover.
            with heeding_interrupts(), redirect_stderr(io.StringIO()):
                given = np.r_[base, k, origin, scale, frame.moving, span]
                found = integrator(x0=start[:count] if count else 0.0, z0=start[count:], p=given)
        except RuntimeError:
            return None
        self.steps = self._integrator.note(integrator.stats())
        rows = np.tile(np.r_[row[:-energies], np.zeros(energies)], (self.samples + 1, 1))
        rows[1:, used] = origin + scale * np.vstack([found["xf"].full()[:count], found["zf"].full()]).T
        rows[1:, -energies:] = found["qf"].full().T * (span * _WATTS)
        return rows if np.isfinite(rows).all() else None

    @cached_property
    def _integrator(self) -> Integrator:
        """Time runs from 0 to 1."""
        count, (_, own_x, base, k, _) = self._count, self._given
        # IDAS needs a state.
        u, v = ca.SX.sym("y", max(count, 1)), ca.SX.sym("z", len(self.unknowns))
        origin, scale = (ca.SX.sym(name, count + len(self.unknowns)) for name in ("origin", "scale"))
        moving, span, way = ca.SX.sym("moving", count), ca.SX.sym("span"), ca.SX.sym("way")
        both, x = origin + scale * ca.vertcat(u[:count, 0], v), ca.SX.zeros(own_x.numel(), 1)
        if self.unknowns:
            x[self.unknowns] = both[count:]
        change = ca.vertcat(*self._given), ca.vertcat(both[:count, 0], x, base, k, span * way)
        residuals, rates, flows = ca.cse(ca.substitute(self._equations, *([each] for each in change)))
        ode = ca.densify(rates * (span * moving / scale[:count])) if count else ca.SX(0.0)
        sharing, fixed = self._sharing.rewritten(*change), ca.vertcat(base, k, origin, scale, moving, span)
        whole = sharing.jacobian(ca.vertcat(ode, residuals), ca.vertcat(u, v), [""] * (u.numel() + v.numel()))
        by_u, by_v = (
            ca.vertsplit(part, [0, u.numel(), whole.size1()])
            for part in ca.horzsplit(whole, [0, u.numel(), whole.size2()])
        )
        inputs, grid = [way, u, v, fixed, ca.SX(0, 1)], np.arange(1, self.samples + 1) / self.samples
        system = Equations(ode, residuals, flows / _WATTS, [*by_u, *by_v])
        return Integrator(lambda name, outputs: sharing.function(name, inputs, outputs), system, grid)
