"""Integrating a plant whose circuit is quasi-steady."""

import re

import numpy as np

from thermoflow.errors import ThermoflowError
from thermoflow.solver.newton import newton
from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.dae import Frame
from thermoflow.studies.cycling.plant import Order
from thermoflow.studies.cycling.quasi_steady.equations import equations_of
from thermoflow.studies.cycling.quasi_steady.plant import QuasiSteadyPlant
from thermoflow.studies.cycling.stepping import Sample, Stepper

_OPTIONS = {
    "abstol": 1e-7,
    "reltol": 1e-7,
    "quad_err_con": True,
    "step0": 1e-2,
    "max_num_steps": 2000,
    "linear_solver": "csparse",
}
_SLACK = 30.0
"""Errors in the algebraic variables do not add up over time, so their tolerance is wider by this factor."""
_MOST_JUMPS = 200


class QuasiSteadyStepper(Stepper):
    """Each position of the valves has its own plant, built when it first runs. Samples are in `plant`'s slots."""

    switching_error, shortest_span, interpolates = 0.01, 0.5, True
    plant: QuasiSteadyPlant

    def __init__(self, plant: QuasiSteadyPlant, y: np.ndarray, attachments: Attachments, step: float) -> None:
        super().__init__(plant, y, attachments, step)
        self._now, self._plants = plant, {"{}": plant}
        self._solutions: dict[tuple[int, bool], np.ndarray] = {}
        self._slots: dict[int, np.ndarray] = {}
        self._warned: set[tuple[int, int]] = set()
        self._jumps = 0
        temperature = [plant.unit(slot) == "K" for slot in plant.states]
        self._y_floor = np.r_[np.where(temperature, 20.0, np.where(y == 0, 1.0, np.abs(y))), attachments.scale]
        self._y_share = np.r_[np.where(temperature, 0.0, 1.0), 0 * attachments.scale]

    def settle(self, order: Order) -> Sample:
        plant, running = self.plant, self.plant.runs(order)
        if hasattr(self, "dae"):
            self._solutions[id(self._now), self.running] = self.x
        if (key := repr(order.options if running else {})) not in self._plants:
            self._plants[key] = plant.positioned(order.options)
        self._now, self.running = self._plants[key], running
        # A fan's own delays do not reach the steady circuit, so it rests only with a compressor.
        stopped = frozenset(plant.machine - order.on if running and set(plant.compressors) - order.on else ())
        equations = equations_of(self._now, running, stopped, self.attachments)
        self.dae, self._live, self._kernel = equations.dae, equations.live, self._now.case.ladder.kernel
        self._p = self._inputs(order)
        known = self._solutions.get((id(self._now), running))
        self.x = self._now.problem.start if known is None else known
        if running:
            self.x = self._solve(known is not None)
        elif self.dae.unknowns:
            if (rows := self._integrate(self._row(), self.time, 1e-6)) is None:
                raise self._failure("the equations of the resting machine have no solution.")
            self.x = self._parts(rows[1])[1]
        return self._sample(self.time, self._row())

    def _inputs(self, order: Order) -> np.ndarray:
        plant, now = self.plant, self._now
        p = order.p.copy()
        if now is not plant:
            places = [
                plant.problem.position.get(plant.assembly.names.get(now.name(at), -1)) for at in now.problem.fixed
            ]
            p = np.array([own if at is None else order.p[at] for own, at in zip(now.p, places, strict=True)])
        if now.switch is not None:
            p[now.place(now.switch)] = float(self.running)
        return p

    def _fixed_values(self, time: float, y: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self.dae.at(y, x, self._p, self.attachments.parameters(time, self.running))

    def _rescue(self, start: np.ndarray, span: float) -> np.ndarray:
        """Where IDAS cannot go on, the circuit may have to leap to another solution. Cross with one explicit step."""
        if not self.running:
            raise self._failure("the equations of the resting machine cannot be integrated further.")
        energies = span * self._fixed_values(self.time, self.y, self.x)[1]
        self.y = self.y + span * self.dae.rates(self.y, self.x, self._p, self.attachments.parameters(self.time, True))
        self._jumps += 1
        if self._jumps > _MOST_JUMPS:
            raise self._failure("the integrator keeps failing. Look for an equation with a jump or an infinite slope.")
        return np.array([start, np.r_[self.y, self._solve(True), energies]])

    def _solve(self, warm: bool) -> np.ndarray:
        plant, kernel, p = self._now, self._kernel, self._fixed_values(self.time, self.y, self.x)[0]
        if warm:
            kernel.p[:] = p
            attempt = newton(kernel, self.x, jacobians=12)
            if attempt.converged and not self._objections(kernel.outputs(attempt.x)):
                return attempt.x
        # A load that is colder than its compartment makes `heater` negative, which the ladder would refuse.
        allowed = np.maximum(p, [plant.assembly.slots[slot].variable.low for slot in kernel.problem.fixed])
        try:
            x = plant.session.solve(plant.case, allowed)[0][kernel.problem.unknown]
        except ThermoflowError as error:
            raise self._failure(str(error)) from None
        kernel.p[:] = p
        if not (attempt := newton(kernel, x)).converged:
            raise self._failure("no solution was found with the loads in the compartments.")
        return attempt.x

    def _integrate(self, row: np.ndarray, time: float, span: float) -> np.ndarray | None:
        (y, x), now = self._parts(row), self._now
        self._kernel.hasten()
        y_scale, x_scale = np.maximum(self._y_floor, self._y_share * np.abs(y)), self._kernel.scale(x)
        for state, rate in enumerate(now.rates.values()):
            if (at := now.problem.place(rate)) is not None:
                x_scale[at] = max(x_scale[at], y_scale[state] / 3600)
        frame = Frame(np.r_[y, x], np.r_[y_scale, _SLACK * x_scale], np.ones(len(y)))
        return self.dae.advance(row, frame, self._p, self.attachments.parameters(time, self.running), span, _OPTIONS)

    def _outputs(self, time: float, row: np.ndarray) -> tuple[np.ndarray, float]:
        y, x = self._parts(row)
        self._kernel.p[:], flows = self._fixed_values(time, y, x)
        return np.where(self._live, self._kernel.outputs(x), np.nan), float(flows[0])

    def _translated(self, point: np.ndarray) -> np.ndarray:
        if self._now is self.plant:
            return point
        if id(self._now) not in self._slots:
            names = self._now.assembly.names
            self._slots[id(self._now)] = np.array([names.get(slot.name, -1) for slot in self.plant.assembly.slots])
        return np.r_[point, np.nan][self._slots[id(self._now)]]

    def _point(self, time: float, row: np.ndarray) -> np.ndarray:
        return self._translated(self._outputs(time, row)[0])

    def _sample(self, time: float, row: np.ndarray) -> Sample:
        (point, power), now, warnings = self._outputs(time, row), self._now, {}
        if reasons := self._objections(point):
            raise self._failure(f"{reasons[0]}.", time)
        slots, checks = len(now.assembly.slots), now.assembly.checks
        for check in map(int, np.flatnonzero(point[slots : slots + len(checks)] > 0)):
            if (id(now), check) not in self._warned:
                self._warned.add((id(now), check))
                text = now.session.judge.warning(point, check)
                # Each position of the valves may meet the same, with other numbers.
                warnings[re.sub(r"[-\d.]+ ", "", text)] = text
        return Sample(time, self._translated(point), power, row[-len(self.dae.energies) :], warnings)

    def _objections(self, point: np.ndarray) -> list[str]:
        judged = self._live.copy()
        judged[[self._now.slot_in(load.compartment, "heater") for load in self.attachments.loads]] = False
        return self._now.session.judge.objections(point, judged)
