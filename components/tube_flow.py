"""Refrigerant flowing in a tube: this hands properties to correlations, and averages them over quality."""

import copy
import inspect
import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from thermoflow.kit import (
    POSITIVE,
    Expr,
    Option,
    Phase,
    RefrigerantStream,
    Saturation,
    State,
    Variable,
    only_where,
    smooth,
    unknown_name,
)

from .correlations import convection, friction, void_fraction

Correlation = Callable[..., Expr]

ROUGHNESS = Variable("m", "absolute roughness of the inner wall", default=1.5e-6, low=0.0)
CHARGE = Variable("kg", "refrigerant held")
VOID_FRACTION = Option("premoli", "void-fraction model", choices=void_fraction.MODELS)
FRICTION = Option("souza-pimenta", "two-phase friction correlation", choices=friction.TWO_PHASE)
SINGLE_PHASE = Option("gnielinski", "single-phase heat transfer correlation", choices=convection.SINGLE_PHASE)

_EDGE = 1e-6


def dimension(meaning: str, default: float) -> Variable:
    """A length that must be above zero."""
    return Variable("m", meaning, default=default, low=POSITIVE)


def in_zone(share: Expr) -> AbstractContextManager[None]:
    """Correlations called inside warn only if their zone takes a noticeable share of the tube."""
    return only_where(share > 0.01)


def in_dome(state: State) -> AbstractContextManager[None]:
    """Correlations called inside warn only where the state has two phases."""
    return only_where(ca.fabs(state.x - 0.5) < 0.49)


def has_liquid(stream: RefrigerantStream) -> Expr:
    """Whether its pressure is one at which liquid and vapour differ."""
    return stream.p < stream.fluid.p_crit if stream.fluid.transcritical else 1.0


def only_vapour(inlet: RefrigerantStream, outlet: RefrigerantStream) -> Expr:
    """Whether an expansion device is starved. Above the critical pressure, dense gas feeds it well if it leaves wet."""
    return (inlet.x > 1) * ca.fmax(has_liquid(inlet), outlet.x > 1) if inlet.fluid.transcritical else inlet.x > 1


def wet_quality(x: Expr) -> Expr:
    """Quality held strictly inside the dome, where two-phase correlations are finite."""
    return _EDGE + (1 - 2 * _EDGE) * smooth.clip(x, 0.0, 1.0, 2e-4)


@dataclass
class QualityRange:
    """Gauss points between two qualities, crowded towards the lower one, where void fraction changes fastest."""

    low: Expr
    high: Expr
    points: int = 6

    def __post_init__(self) -> None:
        nodes, weights = np.polynomial.legendre.leggauss(self.points)
        u = (nodes + 1) / 2
        self.x = self.low + (self.high - self.low) * ca.DM(u * u)
        self._weights = ca.DM(weights * u)

    def mean(self, values: Expr) -> Expr:
        return ca.sum1(self._weights * values)

    def moved_to(self, x: Expr, areas: Expr) -> "QualityRange":
        """With its points at these qualities, and their weights in proportion to these areas too."""
        moved = copy.copy(self)
        moved.x, moved._weights = x, self._weights * areas / self.mean(areas)
        return moved


@dataclass
class TubeFlow:
    """A mass flow `m` in one tube of inner diameter `D`."""

    m: Expr
    D: Expr
    roughness: Expr = 0.0

    def __post_init__(self) -> None:
        self.area = math.pi / 4 * self.D**2
        self.G = self.m / self.area

    def reynolds(self, phase: Phase) -> Expr:
        return self.G * self.D / phase.mu

    def coefficient(self, correlation: Correlation, phase: Phase) -> Expr:
        """The single-phase heat transfer coefficient."""
        nusselt = apply(correlation, {"Re": lambda: self.reynolds(phase), "Pr": lambda: phase.Pr})
        return nusselt * phase.k / self.D

    def coefficients(self, correlation: Correlation, phases: Iterable[Phase], shares: Iterable[Expr]) -> list[Expr]:
        """Those of the single-phase zones that take these shares of the tube."""
        found = []
        for phase, share in zip(phases, shares, strict=True):
            with in_zone(share):
                found.append(self.coefficient(correlation, phase))
        return found

    def gradient(self, phase: Phase) -> Expr:
        """The single-phase friction gradient."""
        return friction.haaland(self.reynolds(phase), self.roughness / self.D) * self.G**2 / (2 * phase.rho * self.D)

    def bend_loss(self, phase: Phase, bend_diameter: Expr) -> Expr:
        """The single-phase loss in a return bend beyond that of a straight tube of its length."""
        whole = friction.ito_bend(self.reynolds(phase), self.D, bend_diameter) * self.G**2 / (2 * phase.rho)
        return whole * smooth.positive(1 - self.gradient(phase) * (math.pi / 2) * bend_diameter / whole, 0.01)

    def two_phase(self, correlation: Correlation, dome: Saturation | State, x: Expr, **more: Expr) -> Expr:
        """A two-phase correlation at qualities strictly inside the dome. Only the properties it names are fetched.

        One that is offered a heat flux `q` is of heat transfer. A blend's glide lowers it, and above the critical
        pressure it gives way to that of one phase.
        """
        saturation = dome.saturation if isinstance(dome, State) else dome
        given = {"x": x, "G": self.G, "D": self.D, "roughness": self.roughness} | more
        offered: dict[str, Callable[[], Expr]] = {
            "rho_l": lambda: dome.liquid.rho,
            "rho_g": lambda: dome.vapour.rho,
            "mu_l": lambda: dome.liquid.mu,
            "mu_g": lambda: dome.vapour.mu,
            "k_l": lambda: dome.liquid.k,
            "cp_l": lambda: dome.liquid.cp,
            "Pr_l": lambda: dome.liquid.Pr,
            "h_fg": lambda: saturation.latent_heat,
            "sigma": lambda: saturation.sigma,
            "p_reduced": lambda: saturation.p / saturation.fluid.p_crit,
            "molar_mass": lambda: saturation.fluid.molar_mass,
        }
        with only_where(saturation.supercritical < 0.5 if saturation.fluid.transcritical else 1.0):
            value = apply(correlation, offered | given)
        return self._beyond_pure_film(value, saturation, x) if "q" in more else value

    def _beyond_pure_film(self, h: Expr, dome: Saturation, x: Expr) -> Expr:
        with only_where(False):
            if dome.fluid.blend:
                alone = TubeFlow(self.m * x, self.D).coefficient(convection.dittus_boelter, dome.vapour)
                glide = smooth.positive(dome.vapour.T - dome.liquid.T, 1e-3)
                return convection.silver_bell_ghaly(h, alone, x, dome.vapour.cp, glide, dome.latent_heat)
            if dome.fluid.transcritical:
                low, high = (self.coefficient(convection.gnielinski, edge) for edge in (dome.liquid, dome.vapour))
                return h + dome.supercritical * (low + x * (high - low) - h)
        return h

    def averaged(
        self, correlation: Correlation, dome: Saturation, low: Expr, high: Expr, points: int, **more: Expr
    ) -> Expr:
        """The mean of a two-phase correlation between two qualities, or between two columns of them."""
        nodes, weights = np.polynomial.legendre.leggauss(points)
        # Three or more points are crowded towards the lower quality, as in QualityRange.
        u, crowded = (nodes + 1) / 2, points > 2
        return sum(
            float(weight) * self.two_phase(correlation, dome, low + (high - low) * float(share), **more)
            for share, weight in zip(u * u if crowded else u, weights * (u if crowded else 0.5), strict=True)
        )

    def held_density(self, void: Correlation, dome: Saturation | State, x: Expr) -> Expr:
        """Mass per volume of tube. Given a state, it also holds in liquid and in vapour."""
        return dome.liquid.rho + self.two_phase(void, dome, x) * (dome.vapour.rho - dome.liquid.rho)

    def gradient_in_any_phase(self, correlation: Correlation, state: State) -> Expr:
        """The friction gradient of a state."""
        with in_dome(state):
            return self.gradient_across_dome(correlation, state, wet_quality(state.x))

    def gradient_across_dome(self, correlation: Correlation, dome: Saturation | State, x: Expr) -> Expr:
        """The two-phase gradient, adjusted so that it meets the single-phase ones at both ends of the dome."""
        with only_where(False):
            ends = [self.two_phase(correlation, dome, end) for end in (_EDGE, 1 - _EDGE)]
        liquid, vapour = self.gradient(dome.liquid) / ends[0], self.gradient(dome.vapour) / ends[1]
        return self.two_phase(correlation, dome, x) * (liquid + x * (vapour - liquid))


def apply(correlation: Correlation, offered: dict[str, Any]) -> Expr:
    """Call a correlation with the arguments that it names. An offered function is called only if it is named."""
    arguments = {}
    for name, parameter in inspect.signature(correlation).parameters.items():
        if name in offered:
            value = offered[name]
            arguments[name] = value() if inspect.isfunction(value) else value
        elif parameter.default is parameter.empty:
            remedy = f"This kind of correlation may take: {', '.join(offered)}."
            raise unknown_name(f"argument of {getattr(correlation, '__name__', 'a correlation')}:", name, (), remedy)
    return correlation(**arguments)
