"""The refrigerant side of a condenser with headers, pass by pass.

The tubes of a pass share its flow evenly, and share their area between desuperheating, condensing and subcooling. The
refrigerant enters the bank that the air meets last, and each further bank where it left the one before. Transport
properties are those at the mean pressure. Columns have a row for each pass, in the order of the refrigerant.
"""

import math
from functools import cached_property

import casadi as ca
import numpy as np

from thermoflow.kit import Equations, Expr, Option, Variable, smooth

from ...correlations import convection, friction, microchannels
from ...tube_flow import TubeFlow, in_dome, wet_quality
from ..coil import correction
from ..surfaces.flat_tubes import FlatTubes
from .cells import in_cells
from .pieces import InPieces
from .zones import Outside, Stretch, Zones, march


class Passes(FlatTubes, InPieces):
    header_loss = Variable("", "velocity heads lost into and out of the ports of a pass", default=1.5, low=0.0)
    header_charge = Variable("kg", "the part of the charge that is in the headers")
    two_phase = Option(
        "kim-mudawar",
        "two-phase heat transfer correlation",
        choices={"kim-mudawar": microchannels.kim_mudawar_condensation, **convection.CONDENSATION},
    )
    friction = Option(
        "kim-mudawar",
        "two-phase friction correlation",
        choices={"kim-mudawar": microchannels.kim_mudawar_friction, **friction.TWO_PHASE},
    )

    def equations(self) -> Equations:
        yield from super().equations()
        if self.in_time:
            yield from in_cells(self, self._channels_in, 0.0, self.header_diameter, headers=self._headers_in)
            return
        inlet, count, areas = self.inlet, len(self._tubes), ca.DM(np.diff(self._edges))
        h, p = self._nodes("h", "J/kg", count), self._nodes("p", "Pa", count)
        domes = [inlet.fluid.saturation(level) for level in (p[:-1], (p[:-1] + p[1:]) / 2, p[1:])]
        nodes = inlet.fluid.state(p, h)
        x, (vapour, liquid) = wet_quality(nodes.x), self._phases(h)
        rates = self.air_inlet.capacity_rate * self.banks * areas
        outside = Outside(self._arriving_T(inlet.m * -ca.diff(h) / rates), 1 / rates)
        outer, inner_area = self.outer_conductance * areas, math.pi * self.inner_diameter * self.tube_length * areas
        bare = outer / smooth.decay_ratio(outer / rates)
        two_phase_h = yield from self._film(x, smooth.absolute(domes[1].liquid.T - outside.T, 0.1), bare, inner_area)

        single = self.superheated_fraction, self.subcooled_fraction
        first_h, last_h = self._flow.coefficients(self.single_phase, (vapour, liquid), single)
        UA = Zones(*(1 / (1 / outer + 1 / (each * inner_area)) for each in (first_h, two_phase_h, last_h)))
        stretch = Stretch(1, inlet.m, domes[0], domes[1], domes[2], max(2, 20 // count))
        shares, overshoot = march(stretch, h[:-1], h[1:], UA, outside)
        yield "heat transfer", overshoot, 0.0
        yield "superheated area", self.superheated_fraction, ca.dot(areas, shares.first)
        yield "two-phase area", self.two_phase_fraction, ca.dot(areas, shares.two_phase)
        yield "subcooled area", self.subcooled_fraction, ca.dot(areas, shares.last)

        def weighted(first: Expr, two_phase: Expr, last: Expr) -> Expr:
            return shares.first * first + shares.two_phase * two_phase + shares.last * last

        yield "overall conductance", self.UA, ca.sum1(weighted(UA.first, UA.two_phase, UA.last))
        flow, dome, v = self._flow, self._dome, 1 / nodes.rho
        gradient = weighted(flow.gradient(vapour), self._averaged(self.friction, x), flow.gradient(liquid))
        heads = self.header_loss * (v[:-1] + v[1:]) / 4 + ca.diff(v)
        yield "friction", p[1:], p[:-1] - gradient * self.width - flow.G**2 * heads
        yield "pressure drop", self.dp, inlet.p - self.outlet.p

        wet = dome.liquid.rho + self._averaged(self.void_fraction, x) * (dome.vapour.rho - dome.liquid.rho)
        held = weighted(vapour.rho, wet, liquid.rho)
        if shares.density is not None:
            held += dome.supercritical * (shares.density - held)
        # A header has the void fraction of the tubes that it feeds, and the last has that of those it drains.
        beside = TubeFlow(ca.vertcat(flow.m, flow.m[-1]), flow.D, flow.roughness)
        with in_dome(nodes):
            in_headers = beside.held_density(self.void_fraction, nodes, x)
        yield "headers", self.header_charge, ca.dot(self._headers, in_headers)
        ports = flow.area * self.tube_length
        yield "volume", self.volume, ports + ca.sum1(self._headers)
        yield "charge", self.charge, ports * ca.dot(areas, held) + self.header_charge + correction(self)
        self._trace(h, p, shares, outside.T)
        self.warn_of_charge(self.subcooled_fraction)

    @cached_property
    def _tubes(self) -> np.ndarray:
        return np.tile(self.pass_tubes, self.banks)

    @cached_property
    def _edges(self) -> np.ndarray:
        """Where the passes begin and end, as shares of the whole area."""
        return np.append(0, np.cumsum(self._tubes)) / self._tubes.sum()

    @cached_property
    def _flow(self) -> TubeFlow:
        return TubeFlow(self.inlet.m / (self.channels * ca.DM(self._tubes)), self.inner_diameter, self.roughness)

    @cached_property
    def _headers(self) -> Expr:
        """The volume before the first pass, between the passes and behind the last."""
        joined = np.append(self._tubes, 0) + np.append(0, self._tubes)
        return math.pi / 4 * self.header_diameter**2 * self.tube_pitch * ca.DM(joined)

    def _arriving_T(self, rises: Expr) -> Expr:
        """The air before each pass, given how much each warms its own. It does not mix across the face."""
        count = len(self.pass_tubes)
        bank = np.arange(len(self._tubes)) // count
        down = self._edges[: count + 1] * self.banks
        ways = [(down[:-1], down[1:]), (1 - down[1:], 1 - down[:-1])]
        top, bottom = np.hstack([ways[at % 2] for at in range(self.banks)])
        overlap = np.maximum(np.minimum.outer(bottom, bottom) - np.maximum.outer(top, top), 0).round(12)
        weights = overlap / (bottom - top)[:, None] * np.less.outer(bank, bank)
        return self.air_inlet.T + ca.sparsify(ca.DM(weights)) @ rises

    def _trace(self, h: Expr, p: Expr, shares: Zones, air_T: Expr) -> None:
        """Four points for each pass: its ends, and those of its two-phase zone."""
        ways = [0 * shares.first, shares.first, shares.first + shares.two_phase, 1 + 0 * shares.first]
        pressures = [p[:-1] + way * ca.diff(p) for way in ways]
        domes = [self.inlet.fluid.saturation(each) for each in pressures]
        lines = [ca.fmin(ca.fmax(line.h, h[1:]), h[:-1]) for line in (domes[1].vapour, domes[2].liquid)]
        states = [dome.state(each) for dome, each in zip(domes, [h[:-1], *lines, h[1:]], strict=True)]
        columns = {
            "position": ("", [ca.DM(self._edges[:-1]) + way * ca.DM(np.diff(self._edges)) for way in ways]),
            "T": ("K", [state.T for state in states]),
            "outside_T": ("K", [air_T] * 4),
            "p": ("Pa", pressures),
            "x": ("", [state.x for state in states]),
        }
        self.profile(**{name: (unit, ca.vec(ca.horzcat(*four).T)) for name, (unit, four) in columns.items()})

    def _channels_in(self, edges: np.ndarray) -> Expr:
        """The channels side by side in each cell: as many as keep the length of the refrigerant's way."""
        passed = np.interp(edges, self._edges, np.arange(len(self._edges)))
        return self.channels * ca.DM(self._tubes.sum() * np.diff(edges) / np.diff(passed))

    def _headers_in(self, edges: np.ndarray) -> Expr:
        """Each header's volume goes to the two cells whose middles lie on either side of it."""
        middles = (edges[:-1] + edges[1:]) / 2
        return ca.DM(np.array([np.interp(self._edges, middles, one) for one in np.eye(len(middles))])) @ self._headers
