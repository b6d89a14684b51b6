"""The state from which a dynamic circuit starts: near its steady state, or soaked at one temperature."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import casadi as ca
import numpy as np

from thermoflow.assembly.graph import Circuit
from thermoflow.errors import InputError
from thermoflow.fluids import Refrigerant, State
from thermoflow.native.evaluator import Evaluator
from thermoflow.studies.cycling.dynamic.plant import DynamicPlant
from thermoflow.units import show

_SWEEPS = 25
_Steady = tuple[float, float, tuple[float, ...] | None]


@dataclass
class _Group:
    """Cells that start alike: their places in `x`, and what the steady state says of them."""

    owner: str
    p: list[int]
    h: list[int]
    port: str
    holds: str | None


class Start:
    """`x` and `p` of the plant's problem, as they are built up. The inputs are those in `p`."""

    def __init__(self, plant: DynamicPlant, p: np.ndarray, mode: str | None) -> None:
        self._plant, self.p, self._roughly = plant, p.copy(), partial(plant.roughly, mode=mode)
        problem, slots = plant.problem, plant.assembly.slots
        rough = [None if slots[slot].private else self._roughly(slots[slot].name) for slot in problem.unknown]
        self.x = np.array(
            [start if value is None else value for start, value in zip(problem.start, rough, strict=True)]
        )
        self._states = [plant.place(slot) for slot in plant.all_states]
        if "starts" not in plant.built.functions:
            plant.built.functions["starts"] = _starts(plant)
        self._starts = Evaluator(plant.built.functions["starts"], np.r_[self.x, self.p])
        self.p = self._starts.inputs[1]
        self._stores = [state.relative for state in plant.transient.states.values()]

    def near_steady(self) -> None:
        """Each component holds its steady charge, evenly spread. Running for a while does the rest."""
        plant = self._plant
        declared = {slot: self._roughly(plant.name(slot)) for slot in plant.all_states if slot not in plant.rates}
        kept = {
            slot: value
            for slot, value in declared.items()
            if value is not None and not plant.assembly.slots[slot].private
        }
        self.p[[plant.place(slot) for slot in kept]] = list(kept.values())
        for circuit in plant.transient.circuits:
            fluid, groups = self._fluid(circuit), self._groups(circuit)
            states = [self._steady_state(fluid, group) for group in groups]

            self._charge(circuit, partial(self._shift, groups, states), (-10.0, 8.0), set(kept), 1)
        self._fill(set(kept), _SWEEPS)

    def soaked(self, T: float) -> None:
        """At one temperature and one pressure. Any liquid that the oil leaves fills a like share of every volume."""
        plant = self._plant
        warm = {slot for slot in plant.all_states if plant.unit(slot) == "K" and slot not in plant.rates}
        self.p[[plant.place(slot) for slot in warm]] = T
        for circuit in plant.transient.circuits:
            fluid, groups = self._fluid(circuit), self._groups(circuit)
            dew = min(fluid.dew_pressure(T), fluid.p_max)
            places = [plant.problem.place(plant.assembly.index(f"{link.ends[0]}.p")) for link in circuit.links]
            pressures = [at for at in places if at is not None] + [at for group in groups for at in group.p]
            enthalpies = [at for group in groups for at in group.h]

            self._charge(circuit, partial(self._soak, fluid, T, dew, pressures, enthalpies), (-8.0, 0.95), warm, 2)
        self._fill(warm, _SWEEPS)

    def _shift(self, groups: list[_Group], states: list[_Steady], shift: float) -> None:
        """Above zero, cells with two phases are wetter than in the steady state. Far below, the gas thins too."""
        for group, (p, h, dome) in zip(groups, states, strict=True):
            self.x[group.p], self.x[group.h] = p * np.exp(min(shift + 3, 0)), h
            if dome:
                self.x[group.h] = dome[1] + dome[2] / (1 + (1 / dome[0] - 1) * np.exp(shift))

    def _soak(self, fluid: Refrigerant, T: float, dew: float, p_at: list[int], h_at: list[int], level: float) -> None:
        """Below zero, `level` is the logarithm of the pressure over `dew`. Above, liquid fills that share."""
        if level > 0:
            self.x[p_at], self.x[h_at] = _wet_at(fluid, T, dew, level)
        else:
            self.x[p_at] = p = dew * np.exp(level)
            self.x[h_at] = fluid.saturation(p).vapour_enthalpy(T)

    def _fluid(self, circuit: Circuit) -> Refrigerant:
        return self._plant.assembly.streams[circuit.links[0]].fluid

    def _groups(self, circuit: Circuit) -> list[_Group]:
        plant, groups = self._plant, []
        ports = {id(plant.assembly.streams[link]): link.ends[0] for link in circuit.links}
        for owner, form in plant.transient.forms.items():
            for filling in (each for each in form.fillings if id(each.port) in ports):
                p, h = plant.places_of(filling.cells.p), plant.places_of(filling.cells.h)
                groups.append(_Group(owner, p, h, ports[id(filling.port)], filling.holds))
        return groups

    def _steady_state(self, fluid: Refrigerant, group: _Group) -> _Steady:
        """Pressure and enthalpy; with two phases also the quality, the liquid's enthalpy and the latent heat."""
        p, h = (self._roughly(f"{group.port}.{key}") or 0.0 for key in ("p", "h"))
        dome = fluid.saturation(p)
        quality = (h - dome.liquid.h) / dome.latent_heat
        if group.holds is None:
            return p, max(h, dome.vapour.h + 0.02 * dome.latent_heat), None
        stem = f"{group.owner}.{group.holds}"
        volumes = [self._roughly(stem.replace("charge", word)) for word in ("volume", "line_volume")]
        volume, mass = next(filter(None, volumes), 0.0), self._roughly(stem) or 0.0
        if volume and 1.2 * dome.vapour.rho < mass / volume < 0.97 * dome.liquid.rho:
            quality = (volume / mass - 1 / dome.liquid.rho) / (1 / dome.vapour.rho - 1 / dome.liquid.rho)
        return p, h, (quality, dome.liquid.h, dome.latent_heat) if 0 < quality < 1 else None

    def _charge(
        self, circuit: Circuit, spread: Callable[[float], None], ends: tuple[float, float], kept: set[int], sweeps: int
    ) -> None:
        """Find the argument with which `spread` gives the circuit its charge. Anything that is open has none."""
        from scipy.optimize import brentq

        plant = self._plant
        if not circuit.charge:
            return spread(0.0)
        slot, wanted = plant.assembly.index(circuit.charge), plant.baseline.values([circuit.charge])[circuit.charge]

        def excess(argument: float) -> float:
            spread(argument)
            self._fill(kept, sweeps)
            plant.kernel.p[:] = self.p
            return float(plant.kernel.outputs(self.x)[slot]) / wanted - 1

        for other in plant.transient.circuits:
            if other is not circuit and not self.x[self._groups(other)[0].p[0]] > 10:
                self._anywhere(other)
        if not wanted > 0 or (least := excess(ends[0])) > 0 or not excess(ends[1]) > 0:
            cause = "too little to fill it with gas" if not wanted > 0 or least > 0 else "more than it can hold"
            raise InputError(
                f"The {circuit.charge} of {show(wanted, 'kg')} is {cause}. Check the charge and the volumes."
            )
        excess(brentq(excess, *ends, xtol=1e-14, rtol=1e-14))

    def _anywhere(self, circuit: Circuit) -> None:
        """Some sound state for a circuit whose turn has not come."""
        fluid = self._fluid(circuit)
        for group in self._groups(circuit):
            self.x[group.p], self.x[group.h] = 0.1 * fluid.p_crit, fluid.saturation(0.1 * fluid.p_crit).vapour.h

    def _fill(self, kept: set[int], sweeps: int) -> None:
        """Give the other states their starts. Those that depend on themselves are approached in half steps."""
        moved = np.array([slot not in kept for slot in self._plant.all_states])
        share = 1.0 if sweeps < _SWEEPS else np.where(self._stores, 1.0, 0.5)
        for _ in range(sweeps):
            old, new = self.p[self._states], self._starts(self.x)
            self.p[self._states] = np.where(moved & np.isfinite(new), old + share * (new - old), old)


def _wet_at(fluid: Refrigerant, T: float, dew: float, level: float) -> tuple[float, float]:
    """Pressure and enthalpy. Along a glide, or above the critical point, liquid raises the pressure beyond `dew`."""
    from scipy.optimize import brentq

    def state(p: float) -> State:
        dome = fluid.saturation(p)
        gas = (1 - level) * dome.vapour.rho
        return dome.state(dome.liquid.h + dome.latent_heat * gas / (gas + level * dome.liquid.rho))

    if state(dew).T > T - 1e-3:
        return dew, state(dew).h
    p = fluid.p_max if state(fluid.p_max).T < T else brentq(lambda p: state(p).T - T, dew, fluid.p_max, rtol=1e-14)
    return p, state(p).h


def _starts(plant: DynamicPlant) -> ca.Function:
    starts = {slot: state.start for slot, state in plant.transient.states.items()}
    for filling in (each for form in plant.transient.forms.values() for each in form.fillings):
        stored = ca.vertsplit(ca.vertcat(filling.cells.mass, filling.cells.energy))
        starts |= zip(map(plant.assembly.slot_of, stored), ca.vertsplit(filling.cells.contents()), strict=True)  # type: ignore[arg-type]
    return plant.problem.function_of("starts", ca.vertcat(*starts.values()))
