"""Integrating a dynamic circuit."""

from typing import Any

import casadi as ca
import numpy as np

from thermoflow.errors import NoSolutionError
from thermoflow.native.evaluator import Evaluator
from thermoflow.solver.kernel import Kernel
from thermoflow.solver.newton import Attempt, newton
from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.dae import Frame
from thermoflow.studies.cycling.dynamic.plant import DynamicPlant
from thermoflow.studies.cycling.dynamic.scrutiny import Scrutiny
from thermoflow.studies.cycling.dynamic.starts import Start
from thermoflow.studies.cycling.plant import Order
from thermoflow.studies.cycling.stepping import Sample, Stepper

_OPTIONS: dict[str, Any] = {
    "abstol": 1e-4,
    "reltol": 1e-4,
    "step0": 1e-7,
    "calc_ic": False,
    "max_order": 3,
    "max_num_steps": 600,
    "suppress_algebraic": True,
}
_CAREFUL, _CAREFUL_CALLS = {"nonlin_conv_coeff": 0.003, "linear_solver": "lapacklu"}, 3
"""IDAS may accept a step that leaves a cell full of liquid at a wrong pressure, and then find no next one. And the
sparse QR, which is the faster, breaks down where a column's entries are so small that their squares underflow."""
_RESCUES = ({"max_order": 1, "calc_ic": True}, {"abstol": 1e-6, "reltol": 1e-6, "max_order": 2, "max_num_steps": 5000})
_MOST_RESCUES = 200
_SPACINGS = ((64.0, 2.0), (384.0, 10.0))
"""Until so many seconds after a switch, the traces have a row every so many."""
_SETTLED = 240.0
"""Seconds after a switch from which correlations and components are held to their ranges."""
_SETTLING_SPANS = (20.0, 200.0, 600.0, 2e3, 2e4)
_RESTLESS, _HUNTING = 900, 0.02
"""A circuit that takes more steps for one of the longer spans ripples for good. It hunts if its duty swings so much."""
_SLACK = 10.0
"""Errors in the algebraic variables do not add up over time, so their tolerance is wider by this factor."""
_TIGHTER = 0.05
"""The spaces' temperatures decide when a thermostat switches, so their tolerance is narrower by this factor."""


class DynamicStepper(Stepper):
    switching_error, shortest_span, interpolates = 0.2, 0.05, False
    plant: DynamicPlant

    def __init__(self, plant: DynamicPlant, attachments: Attachments, step: float) -> None:
        super().__init__(plant, plant.p[[plant.place(slot) for slot in plant.all_states]], attachments, step)
        self._switched, self._rescues, self._frozen = 0.0, 0, False
        self._failures = self._careful = 0
        self.hunts = False
        """Whether it went on oscillating when it should have come to its steady state."""
        self.powers: dict[str, float] = {}
        """The means of those that are integrated, in that steady state."""
        self._adopt(plant)

    def _adopt(self, plant: DynamicPlant) -> None:
        self.plant, self.dae, self._p = plant, plant.dae(self.attachments), plant.p
        self._on: set[str] | None = None
        states, extra = plant.transient.states, len(self.attachments.names)
        self._relative = np.r_[[state.relative for state in states.values()], np.zeros(extra)].astype(bool)
        self._lasting = np.r_[[slot in plant.rates or state.gathers for slot, state in states.items()], np.ones(extra)]
        self._scrutiny = Scrutiny(plant)

    def begin(self, order: Order, soak_T: float | None) -> Sample:
        """From a soak at this temperature, or else from near the steady state. The spaces are as in `y`."""
        plant = self.plant
        self._take(order)
        start = Start(plant, self.dae.at(self.y, self.x, self._p, self._parameters(0.0))[0], order.mode)
        start.near_steady() if soak_T is None else start.soaked(soak_T)
        self.y[: len(plant.all_states)] = start.p[[plant.place(slot) for slot in plant.all_states]]
        self.x = start.x
        return self.settle(order)

    def run_steady(self, order: Order) -> Sample:
        """Let the circuit come to its steady state, while time, the spaces and any frost stand still."""
        time, self._frozen = self.time, True
        try:
            self.settle(order)
            for span in _SETTLING_SPANS:
                if self._pass(span) > _RESTLESS and span > 500:
                    break
        except NoSolutionError as error:
            reason = str(error).partition(" min: ")[2]
            raise NoSolutionError(f"The circuit does not come to a steady state: {reason}") from None
        finally:
            self.time, self._frozen = time, False
        self._switched = -np.inf
        return self._sample(time, self._row())

    def settle(self, order: Order) -> Sample:
        self._take(order)
        kernel = self.plant.kernel
        kernel.p[:] = self.dae.at(self.y, self.x, self._p, self._parameters(self.time))[0]
        if not (attempt := _consistent(kernel, self.x)).converged:
            worst = np.nan_to_num(np.abs(kernel.residuals(attempt.x)), nan=np.inf).argmax()
            row = self.plant.assembly.rows[self.plant.problem.rows[worst]]
            raise self._failure(f"no state meets the new inputs. The equation that is farthest off is {row.name!r}.")
        self.x = attempt.x
        return self._sample(self.time, self._row())

    def _take(self, order: Order) -> None:
        plant, self._p, self.running = self.plant, order.p.copy(), self.plant.runs(order)
        for name in plant.drives:
            self._p[plant.place(plant.assembly.index(f"{name}.on"))] = name in order.on
        if order.on != self._on:
            self._on, self._switched = set(order.on), self.time

    def _pass(self, seconds: float) -> int:
        """Gives the number of steps, and notes the powers towards the end."""
        until, span, steps = self.time + seconds, seconds, 0
        while self.time < until - 1e-9:
            span = min(span, until - self.time)
            if (rows := self._integrate(self._row(), self.time, span)) is None and span > self.shortest_span:
                span /= 4
                continue
            rows = self._rescue(self._row(), span) if rows is None else rows
            self.time, span = self.time + span, 4 * span
            self.y, self.x = (part.copy() for part in self._parts(rows[-1]))
            self._sample(self.time, rows[-1])
            steps, late = steps + self.dae.steps, rows[len(rows) // 2 :]
        powers = np.array([self.dae.at(*self._parts(row), self._p, self._parameters(0.0))[1] for row in late])
        self.powers = dict(zip(self.dae.energies, powers.mean(axis=0).tolist(), strict=True))
        duties = powers[:, [self.dae.energies.index(name) for name in ("energy", "heat_removed")]]
        self.hunts = bool((np.ptp(duties, axis=0) > _HUNTING * np.abs(duties.mean(axis=0))).any())
        return steps

    def _spacing(self) -> float:
        since = self.time - self._switched
        return min([self.step, *(spacing for until, spacing in _SPACINGS if since < until - 1e-6)])

    def _longest_span(self) -> float:
        if self._spacing() < self.step:
            return self.dae.samples * self._spacing()
        return super()._longest_span()

    def _parameters(self, time: float) -> np.ndarray:
        return self.attachments.parameters(0.0 if self._frozen else time, self.running, not self._frozen)

    def _integrate(self, row: np.ndarray, time: float, span: float, **options: Any) -> np.ndarray | None:
        """After two failures in a row it goes on with more care, until it has succeeded a few times."""
        plant, (y, x), k = self.plant, self._parts(row), self._parameters(time)
        plant.kernel.hasten()
        if self._failures:
            # A row that was read off between two steps may be too far from the algebraic equations to start from.
            plant.kernel.p[:] = self.dae.at(y, x, self._p, k)[0]
            if (attempt := _consistent(plant.kernel, x)).converged:
                row = np.r_[y, attempt.x, row[len(y) + len(x) :]]
        self._careful = _CAREFUL_CALLS if self._failures > 1 else max(self._careful - 1, 0)
        slack, options = (1.0, _CAREFUL | options) if self._careful else (_SLACK, options)
        scale = np.r_[self._scales(y, x), self.attachments.scale, slack * plant.kernel.scale(x)]
        frame = Frame(np.r_[np.where(self._relative, 0.0, y), x], scale, 1.0 - self._frozen * self._lasting)
        rows = self.dae.advance(row, frame, self._p, k, span, _OPTIONS | options)
        self._failures = self._failures + 1 if rows is None else 0
        return rows

    def _scales(self, y: np.ndarray, x: np.ndarray) -> np.ndarray:
        plant, problem = self.plant, self.plant.problem
        if "scales" not in plant.built.functions:
            scales = [
                _TIGHTER * (20.0 if plant.unit(slot) == "K" else ca.fabs(state.start) + 0.1)
                if slot in plant.rates
                else state.scale
                for slot, state in plant.transient.states.items()
            ]
            plant.built.functions["scales"] = Evaluator(problem.function_of("scales", ca.vertcat(*scales)))
        evaluator = plant.built.functions["scales"]
        evaluator.inputs[1][:] = self.dae.at(y, x, self._p, self._parameters(self.time))[0]
        return evaluator(x)

    def _rescue(self, start: np.ndarray, span: float) -> np.ndarray:
        """Try other settings. Where those fail too, name what is running away."""
        k = self._parameters(self.time)
        self._rescues += 1
        for options in _RESCUES if self._rescues <= _MOST_RESCUES else ():
            if (rows := self._integrate(self._row(), self.time, span, **options)) is not None:
                return rows
        scales = np.r_[self._scales(self.y, self.x), self.attachments.scale] + self._relative * np.abs(self.y)
        speeds = np.nan_to_num(np.abs(self.dae.rates(self.y, self.x, self._p, k)) / scales, nan=np.inf)
        name = [*map(self.plant.name, self.plant.all_states), *self.attachments.names][int(speeds.argmax())]
        raise self._failure(
            f"the integrator cannot go on. What changes fastest is {name.rpartition('.')[0] or name} ({name}). "
            "Check its volume and the charge, or try another number of `cells`."
        )

    def _point(self, time: float, row: np.ndarray) -> np.ndarray:
        return self._outputs(time, row)[0]

    def _outputs(self, time: float, row: np.ndarray) -> tuple[np.ndarray, float]:
        (y, x), kernel = self._parts(row), self.plant.kernel
        kernel.p[:], flows = self.dae.at(y, x, self._p, self._parameters(time))
        return kernel.outputs(x), float(flows[0])

    def _sample(self, time: float, row: np.ndarray) -> Sample:
        point, power = self._outputs(time, row)
        x = self._parts(row)[1]
        if reason := self._scrutiny.objection(x):
            raise self._failure(reason, time)
        warnings = {} if self._frozen else self._scrutiny.extrapolations(x)
        # A start passes through any state.
        if self.running and not self._frozen and time - self._switched >= _SETTLED:
            warnings |= self._scrutiny.warnings(point, self.plant.machine - (self._on or set()))
        return Sample(time, point, power, row[-len(self.dae.energies) :], warnings)


def _consistent(kernel: Kernel, x: np.ndarray) -> Attempt:
    """Solve the algebraic equations. Where Newton fails, their residuals are taken away little by little."""
    if (attempt := newton(kernel, x, tolerance=1e-7)).converged:
        return attempt
    residuals, left, stride = kernel.residuals(x), 1.0, 0.25
    for _ in range(60):
        share = max(left - stride, 0.0)
        trial = newton(kernel, x, jacobians=10, offset=share * residuals, tolerance=1e-4 if share else 1e-7)
        if trial.converged and not share:
            return trial
        x, left, stride = (trial.x, share, 2 * stride) if trial.converged else (x, left, min(stride, left) / 4)
    return attempt
