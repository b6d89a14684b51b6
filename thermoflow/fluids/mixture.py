"""A blend of fixed composition, with the part of CoolProp's interface that the fit uses.

The equation of state is CoolProp's. Its own flashes fail at odd points, so the equilibrium is followed here from one
state to the next. Its transport properties of mixtures are unreliable, so they come from `mixing_rules`.
"""

import math
from contextlib import suppress
from functools import cached_property
from typing import Any

import CoolProp.CoolProp as coolprop
import numpy as np

from thermoflow.errors import InputError
from thermoflow.fluids.library import open_state
from thermoflow.fluids.mixing_rules import CorrespondingStates

_HALVINGS = 8


class Mixture:
    def __init__(self, name: str, mass_fractions: dict[str, float]) -> None:
        self._name, self._parts = name, mass_fractions
        self._whole, self._liquid, self._vapour = (open_state(list(mass_fractions)) for _ in range(3))
        self._whole.set_mass_fractions(list(mass_fractions.values()))
        self._z = np.array(self._whole.get_mole_fractions())
        self._liquid.specify_phase(coolprop.iphase_liquid)
        self._vapour.specify_phase(coolprop.iphase_gas)
        self._T_crit, self._p_crit = self._critical_point()
        # By ln p and the vapour's share of the moles: ln T, ln of both densities, and ln(y/x) of each part.
        self._solved: dict[tuple[float, float], np.ndarray] = {}
        self._start()
        self._rules = CorrespondingStates(mass_fractions, self._p_crit)
        self._side, self._p, self._T_sat, self._phases = 0.0, math.nan, math.nan, [(1.0, self._whole)]

    def fluid_names(self) -> list[str]:
        """One name for one composition, however it was spelt."""
        return [", ".join(f"{fluid}: {share:.4f}" for fluid, share in sorted(self._parts.items()))]

    def T_critical(self) -> float:
        return self._T_crit

    def p_critical(self) -> float:
        return self._p_crit

    def __getattr__(self, name: str) -> Any:
        """What does not depend on the phases, and what is asked of one phase only."""
        return getattr(self._whole if name in ("Tmin", "molar_mass", "gas_constant") else self._phases[0][1], name)

    def specify_phase(self, phase: int) -> None:
        self._side = float(phase == coolprop.iphase_gas)

    def update(self, inputs: int, first: float, second: float) -> None:
        vars(self).pop("_transport", None)
        if inputs == coolprop.QT_INPUTS:
            self._saturate(self._pressure_at(first, second), first)
        elif inputs == coolprop.PQ_INPUTS:
            self._saturate(first, second)
        else:
            self._leave_the_dome(first, second)

    def p(self) -> float:
        return self._p

    def hmass(self) -> float:
        return self._per_mass(lambda phase: phase.hmolar())

    def smass(self) -> float:
        return self._per_mass(lambda phase: phase.smolar())

    def rhomass(self) -> float:
        return 1 / self._per_mass(lambda phase: 1 / phase.rhomolar())

    def viscosity(self) -> float:
        return self._transport[0]

    def conductivity(self) -> float:
        return self._transport[1]

    def surface_tension(self) -> float:
        return self._rules.surface_tension(self._p)

    @cached_property
    def _transport(self) -> tuple[float, float]:
        phase = self._phases[0][1]
        return self._rules.transport(self._p, phase.T() / self._T_sat, phase is self._vapour, phase.rhomolar())

    def _per_mass(self, molar: Any) -> float:
        return float(sum(share * molar(phase) for share, phase in self._phases) / self.molar_mass())

    def _critical_point(self) -> tuple[float, float]:
        with suppress(ValueError, RuntimeError):
            points = [point for point in self._whole.all_critical_points() if point.stable and 0 < point.p < 3e7]
            if points:
                return max((point.T, point.p) for point in points)
        with suppress(ValueError, RuntimeError):
            # The top of the envelope lies within a fraction of a per cent of it.
            self._whole.build_phase_envelope("")
            envelope = self._whole.get_phase_envelope_data()
            p, T = max(zip(envelope.p, envelope.T, strict=True))
            return T, p
        raise InputError(f"CoolProp finds no critical point of the blend {self._name!r}. Choose another blend.")

    def _start(self) -> None:
        """From one of CoolProp's own flashes."""
        state = self._whole
        for reduced in (0.1, 0.2, 0.05, 0.3, 0.02):
            with suppress(ValueError):
                state.update(coolprop.PQ_INPUTS, reduced * self._p_crit, 0.5)
                outputs = state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output
                ratios = np.divide(state.mole_fractions_vapor(), state.mole_fractions_liquid())
                guess = np.log([state.T(), *(output(coolprop.iDmolar) for output in outputs), *ratios])
                self._solve((math.log(reduced * self._p_crit), 0.5), guess)
                return
        raise InputError(f"CoolProp finds no boiling point of the blend {self._name!r}. Choose another blend.")

    def _imbalance(self, unknowns: np.ndarray, log_p: float, quality: float) -> np.ndarray:
        T, *densities = np.exp(unknowns[:3])
        ratios = np.exp(unknowns[3:])
        liquid = self._z / (1 + quality * (ratios - 1))
        fugacities, pressures = [], []
        for phase, moles, density in zip(
            (self._liquid, self._vapour), (liquid, liquid * ratios), densities, strict=True
        ):
            phase.set_mole_fractions(moles / moles.sum())
            phase.update(coolprop.DmolarT_INPUTS, density, T)
            fugacities.append([phase.fugacity(part) for part in range(len(moles))])
            pressures.append((phase.p() - math.exp(log_p)) / (8.314 * density * T))
        return np.r_[np.log(np.divide(fugacities[0], fugacities[1])), pressures, liquid @ (ratios - 1)]

    def _solve(self, at: tuple[float, float], guess: np.ndarray) -> None:
        """Broyden's method."""
        with np.errstate(all="ignore"):
            unknowns, miss = guess, self._imbalance(guess, *at)
            nudged = [self._imbalance(guess + nudge, *at) for nudge in 1e-6 * np.eye(len(guess))]
            slopes = (nudged - miss).T / 1e-6
            for _ in range(40):
                # Two equal phases satisfy the equations too.
                if np.abs(miss).max() < 1e-9 and unknowns[1] - unknowns[2] > 0.6 * (guess[1] - guess[2]):
                    self._solved[at] = unknowns
                    return
                step = -np.linalg.solve(slopes, miss)
                step *= min(1.0, 0.3 / np.abs(step).max())
                unknowns, before = unknowns + step, miss
                miss = self._imbalance(unknowns, *at)
                slopes += np.outer(miss - before - slopes @ step, step) / (step @ step)
        raise ValueError("no equilibrium")

    def _equilibrium(self, at: tuple[float, float], halvings: int = _HALVINGS) -> np.ndarray:
        if at not in self._solved:
            near = min(self._solved, key=lambda other: abs(other[0] - at[0]) + 0.3 * abs(other[1] - at[1]))
            guess, rise = self._solved[near].copy(), at[0] - near[0]
            guess[:3] += rise * np.array([math.exp(guess[0]) / (7 * self._T_crit), -0.1, 1.0])
            # A long step can land on a false solution.
            with suppress(ValueError):
                if abs(rise) < 0.5 and abs(at[1] - near[1]) < 0.2:
                    self._solve(at, guess)
            if at not in self._solved:
                if not halvings:
                    raise ValueError("no equilibrium")
                self._equilibrium(((at[0] + near[0]) / 2, (at[1] + near[1]) / 2), halvings - 1)
                return self._equilibrium(at, halvings - 1)
        return self._solved[at]

    def _saturate(self, p: float, quality: float) -> None:
        at = math.log(p), float(quality)
        self._imbalance(self._equilibrium(at), *at)
        self._p, self._T_sat = p, self._liquid.T()
        self._phases = [
            (share, phase) for share, phase in ((1 - quality, self._liquid), (quality, self._vapour)) if share
        ]

    def _pressure_at(self, quality: float, T: float) -> float:
        log_p = math.log(0.1 * self._p_crit)
        for _ in range(20):
            miss = math.exp(-self._equilibrium((log_p, float(quality)))[0]) - 1 / T
            if abs(miss) < 1e-8:
                break
            log_p += max(7 * self._T_crit * miss, -1.0)
        return math.exp(log_p)

    def _swell(self, T: float) -> float:
        """More than a liquid's density rises as it cools from its bubble point to `T`."""
        rise = [
            2.0 * (1 - min(each / self._T_crit, 1.0)) ** (1 / 3) - 0.9 * each / self._T_crit
            for each in (T, self._T_sat)
        ]
        return float(self._whole.rhomolar_reducing() * (rise[0] - rise[1]))

    def _leave_the_dome(self, p: float, T: float) -> None:
        """Newton's method on the density, from the saturated phase's, which keeps it on that phase's branch."""
        log_T, liquid, vapour = self._equilibrium((math.log(p), self._side))[:3]
        phase = self._vapour if self._side else self._liquid
        self._p, self._T_sat, self._phases = p, math.exp(log_T), [(1.0, phase)]
        phase.set_mole_fractions(self._z)
        # The liquid starts too dense: on its other side, the equation of state has loops.
        density = math.exp(vapour) * self._T_sat / T if self._side else math.exp(liquid) + self._swell(T)
        for _ in range(60):
            phase.update(coolprop.DmolarT_INPUTS, density, T)
            slope = phase.first_partial_deriv(coolprop.iP, coolprop.iDmolar, coolprop.iT)
            step = (p - phase.p()) / (slope * density) if slope > 0 else 0.1 - 0.2 * self._side
            if abs(step) < 1e-10:
                return
            density *= 1 + min(max(step, -0.3), 0.1)
        raise ValueError("no density")
