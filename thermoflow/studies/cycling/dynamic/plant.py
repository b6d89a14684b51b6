"""The plant with a dynamic circuit: its equations, built once for each model, and the values that it holds."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import casadi as ca
import numpy as np

from thermoflow.assembly.hardware import held_in_time
from thermoflow.assembly.problem import Problem
from thermoflow.assembly.transient import Transient, assemble_in_time
from thermoflow.errors import InputError, listed, located
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.ports import Reverser
from thermoflow.model.variables import Option
from thermoflow.smooth import Expr
from thermoflow.solver.kernel import Kernel
from thermoflow.solver.session import Session
from thermoflow.solver.verdict import Judge
from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.baseline import Baseline
from thermoflow.studies.cycling.dae import YEAR, Dae, Parts
from thermoflow.studies.cycling.plant import Plant, Setting, rates_of

DEFAULT_CELLS = 8
_SAMPLES = 32


@dataclass
class Built:
    """All that depends on the model's shape alone."""

    transient: Transient
    problem: Problem
    daes: dict[object, Dae] = field(default_factory=dict)
    functions: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.problem)

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.problem.assembly)


_built: WeakKeyDictionary[Session, dict[object, Built]] = WeakKeyDictionary()


class DynamicPlant(Plant):
    dynamic = True

    def __init__(
        self, baseline: Baseline, cells: int, driven: Collection[str], turned: Mapping[str, str] | None = None
    ) -> None:
        """`driven` are the inputs that controllers move, which are held even if an equation gives them.

        With four-way valves `turned` to other positions, it still has the hardware of the same `baseline`.
        """
        self.baseline, self.cells, self._driven, self._turned = baseline, cells, driven, dict(turned or {})
        self._others: dict[str, DynamicPlant] = {}
        steady = baseline.assembly
        given = frozenset(name for name, slot in steady.names.items() if slot in baseline.fixed)
        known, key = _built.setdefault(baseline.session, {}), (cells, given, tuple(driven), *self._turned.items())
        if key not in known:
            blueprint = baseline.blueprint.copy()
            blueprint.reshape(self._turned)
            known[key] = _build(blueprint if turned else baseline.blueprint, cells, given, driven)
        self.built = built = known[key]
        self.transient, self.problem, self.assembly = built.transient, built.problem, built.problem.assembly
        assembly, self.kernel = self.assembly, built.kernel
        self.rates = rates_of(assembly)
        self.switch = next((assembly.index(name) for name in assembly.roles.switches), None)
        self.drives = [name for name in assembly.parts if f"{name}.on" in assembly.names]
        self._mode = "".join(f"{mode}." for mode in steady.modes[:1])
        self.p, self.held = self._values()

    @property
    def all_states(self) -> list[int]:
        return list(self.transient.states)

    @cached_property
    def positions(self) -> dict[str, str]:
        """Of its four-way valves."""
        return {
            f"{name}.position": part._given.get("position", part._declarations(Option)["position"].default)
            for name, part in self.assembly.parts.items()
            if part._declarations(Reverser) and "position" in part._declarations(Option)
        }

    def positioned(self, positions: Mapping[str, str]) -> "DynamicPlant":
        turned = {name: positions[name] for name, own in self.positions.items() if positions.get(name, own) != own}
        if turned and (key := repr(turned)) not in self._others:
            with located(f"With {listed(f'{name} = {value!r}' for name, value in turned.items())}"):
                self._others[key] = DynamicPlant(self.baseline, self.cells, self._driven, turned)
        return self._others[key] if turned else self

    def is_input(self, slot: int) -> bool:
        own = self.assembly.slots[slot]
        kept = slot in self.transient.states or slot in self.transient.meaningless or own.private
        return super().is_input(slot) and not kept and own.name not in self.assembly.roles.switches

    def sensor(self, name: object) -> int:
        if (slot := super().sensor(name)) in self.transient.meaningless:
            raise InputError(
                f"{name} belongs to the steady model, and has no value in a dynamic circuit. Choose another."
            )
        return slot

    def setting(self, values: Mapping[str, Any]) -> Setting:
        setting = super().setting(values)
        turning = {name: setting.options.pop(name) for name in self.positions if name in setting.options}
        for name, value in setting.options.items():
            owner, _, key = name.rpartition(".")
            if (choices := getattr(self.transient.forms.get(owner), "positions", {}).get(key)) is None:
                raise InputError(f"{name} shapes the equations, so it cannot change in a run. Only a valve's can.")
            parse = self.assembly.parts[owner]._declarations(Option)[key].parse
            with located(name):
                setting.numbers[self.place(self.assembly.index(name))] = [*map(parse, choices)].index(parse(value))
        return Setting(setting.numbers, turning)

    def roughly(self, name: str, mode: str | None = None) -> float | None:
        """What a variable is in the steady state, by default in its first mode, or is guessed to be there."""
        names = self.baseline.assembly.names
        slot = names.get(f"{mode}.{name}" if mode else self._mode + name, names.get(name))
        return None if slot is None else float(self.baseline.rough[slot])

    def places_of(self, unknowns: Expr) -> list[int]:
        """Where in `x` a column of private unknowns is."""
        return [self.problem.place(self.assembly.slot_of(symbol)) or 0 for symbol in ca.vertsplit(unknowns)]

    def dae(self, attachments: Attachments) -> Dae:
        if attachments.key not in self.built.daes:
            problem = self.problem
            sensors = [self.assembly.symbol(loop.sensor) for loop in attachments.loops]
            flows, states = self._flows(), self.transient.states
            rates = ca.vertcat(*(state.rate for state in states.values()))
            stacked = problem.opened(ca.vertcat(rates, *flows.values(), *sensors))
            rates, powers, sensed = ca.vertsplit(stacked, [0, len(states), len(states) + len(flows), stacked.numel()])
            everything, named = list(range(len(problem.unknown))), dict(zip(flows, ca.vertsplit(powers), strict=True))
            parts = Parts(self.all_states, everything, problem.open_residuals, rates, named, sensed)
            self.built.daes[attachments.key] = Dae(self, parts, attachments, _SAMPLES)
        return self.built.daes[attachments.key]

    def _values(self) -> tuple[np.ndarray, dict[str, float]]:
        transient, baseline, slots = self.transient, self.baseline, self.assembly.slots
        known = dict.fromkeys(transient.meaningless, np.nan) | dict.fromkeys(transient.states, 0.0)
        known |= {self.assembly.index(name): 1.0 for name in self.assembly.roles.switches}
        known |= {slot: self.roughly(name) or 0.0 for slot, name in transient.from_steady.items()}
        known |= {slot: float(baseline.stated(name) is not None) for slot, name in transient.whether_given.items()}
        known |= {slot: self._usual_flow(circuit.links) for slot, circuit in transient.usual_flows.items()}
        wanted = {
            slot: self._spelling(slots[slot].name)
            for slot in [*map(int, self.problem.fixed), *self.rates]
            if slot not in known or slot in self.rates
        }
        known |= {slot: self.assembly.fixed[slot] for slot, name in wanted.items() if name is None}
        wanted = {slot: name for slot, name in wanted.items() if name}
        if baseline.failure:
            # A compartment that floats may start anywhere.
            loose = [slot for slot in self.rates if baseline.stated(str(wanted[slot])) is None]
            known |= {slot: self.roughly(str(wanted.pop(slot))) or 0.0 for slot in loose}
        values = baseline.values([str(name) for name in wanted.values()])
        known |= {slot: values[str(name)] for slot, name in wanted.items()}
        freed = [slot for slot, name in wanted.items() if baseline.stated(str(name)) is None and slot not in self.rates]
        return np.array([known[int(slot)] for slot in self.problem.fixed]), {slots[at].name: known[at] for at in freed}

    def _spelling(self, name: str) -> str | None:
        """The steady model's name for an input. None for one that exists only in time."""
        assembly = self.baseline.assembly
        slot = assembly.names.get(self._mode + name)
        if self._mode and slot is not None and not assembly.slots[slot].shared:
            return self._mode + name
        return name if name in assembly.names else None

    def _usual_flow(self, links: Iterable[Any]) -> float:
        modes = self.baseline.assembly.modes or [""]
        return max(1e-7, *(self.roughly(f"{link.ends[0]}.m", mode) or 0.0 for link in links for mode in modes))

    def _flows(self) -> dict[str, Expr]:
        assembly, roles = self.assembly, self.assembly.roles

        def total(names: Iterable[str | None]) -> Expr:
            return sum((assembly.symbol(name) for name in names if name), ca.SX(0.0))

        powers = {name: total(names) for name, names in roles.powers.items()}
        power = sum(powers.values()) + total(roles.continuous_powers())
        if self.switch is not None and "annual_energy" in assembly.names.keys() - assembly.supplied:
            power = assembly.symbol("annual_energy") / YEAR
        for name in set(self.drives) - self.transient.forms.keys():
            power -= (1 - assembly.symbol(f"{name}.on")) * powers[name]
        spaces = self.balanced_spaces()
        delivered = [space.cooling or space.heating for space in spaces]
        heaters = total(name for owner in self.transient.forms for name in roles.continuous.get(owner, ()))
        return {
            "energy": power,
            "heat_gained": total(space.load for space in spaces),
            "heat_removed": total(delivered) + self._delivered_elsewhere(),
            "circuit_gain": self.transient.gain,
            "migration": self._refrigerant_duty("condense" if self.supplies_heat else "evaporate"),
            "heaters": heaters,
            "standing": total(roles.continuous_powers()) - heaters,
        }

    def _delivered_elsewhere(self) -> Expr:
        """By a machine without a space. Turned, its useful coils undo what they did."""
        if not self._turned or self.balanced_spaces():
            return self.assembly.symbol(self.capacity) if self.capacity else 0.0
        coils = self.routes("condense" if self.supplies_heat else "evaporate")
        return -sum(self.assembly.symbol(f"{route.component}.Q") for route in coils)

    def _refrigerant_duty(self, role: str) -> Expr:
        """The heat that the refrigerant takes from the useful coils, where saturated liquid counts as bringing none."""
        duty, other = (
            ca.SX(0.0),
            {route.component for route in self.routes({"condense": "evaporate"}.get(role, "condense"))},
        )
        for route in self.routes(role):
            if route.component not in other:
                inlet, outlet = (self.assembly.streams[links[0]] for links in (route.inlets, route.outlets))
                liquid = inlet.saturation.liquid.h
                duty += outlet.m * (outlet.h - liquid) - inlet.m * (inlet.h - liquid)
        return duty if role == "evaporate" else -duty


def _build(blueprint: Blueprint, cells: int, given: Collection[str], driven: Collection[str]) -> Built:
    transient = assemble_in_time(blueprint, cells)
    assembly = transient.assembly
    if not transient.circuits:
        raise InputError("The model has no refrigerant circuit that could be dynamic. Leave `circuit` out.")
    stated = {assembly.names[name] for name in given if name in assembly.names}
    fixed, dropped = held_in_time(transient, stated, [assembly.index(name) for name in driven])
    rows = [row for number, row in enumerate(assembly.rows) if number not in dropped]
    transient.assembly = assembly = replace(assembly, rows=rows)
    try:
        return Built(transient, Problem(assembly, fixed, {}))
    except InputError as error:
        forms = listed(name for name, form in transient.forms.items() if "thermoflow" not in form.module)
        raise InputError(f"The dynamic circuit is ill-posed{forms and f'; check {forms}'}. {error}") from None
