"""A gas cooler: sections of enthalpy in place of zones, each so short that temperature is straight along it."""

import functools

import casadi as ca
import numpy as np

from thermoflow.kit import Expr, Saturation, State, smooth

from .zone import Outside, Stretch, Zone, Zones, prewarming

_LEAST_SPAN = 10.0
"""J/kg. Over less than this, a chord would be noise."""
_TOUCHING = 1e-3
"""Kelvins between the streams, below which their difference is rounded off."""


def in_sections(
    stretch: Stretch, h_in: Expr, h_out: Expr, UA: Zones, air: Outside, curves: list[Expr] | None
) -> tuple[Zones, Expr]:
    """The shares of the area above, in and below the band, and the enthalpy delivered. Heat may flow either way.

    `air.warming` is per unit of the refrigerant's flow. Matrices here have a column for each section or node.
    """
    count, rows = stretch.sections, h_in.numel()
    sign = 2 * (State(stretch.inlet, h_in).T >= air.T) - 1
    span = ca.fmax(sign * (h_in - h_out), _LEAST_SPAN)
    # Finest at the exit, where the temperatures are closest.
    passed = ca.mtimes(span, ca.DM(1 - np.linspace(1, 0, count + 1) ** 1.3).T)
    at_inlet = _properties(stretch.inlet, h_in - sign * passed)
    at_outlet = at_inlet if stretch.inlet is stretch.outlet else _properties(stretch.outlet, h_in - sign * passed)
    # Each section has one pressure. That falls with the area passed, which lags behind the enthalpy.
    fallen = ca.DM(np.tile(np.linspace(0, 1, count + 1)[1:] ** 2, (rows, 1)))
    T, x, rho = (
        [first[:, end] + fallen * (last[:, end] - first[:, end]) for end in (slice(0, count), slice(1, None))]
        for first, last in zip(at_inlet, at_outlet, strict=True)
    )

    above, below = _share_above_zero(x[0] - 1, x[1] - 1), _share_above_zero(-x[0], -x[1])
    resistance = above / UA.first + below / UA.last + (1 - above - below) / UA.two_phase
    if stretch.conductance:
        middles = h_in - sign * (passed[:, :-1] + passed[:, 1:]) / 2
        resistance = 1 / stretch.conductance(State(stretch.middle, middles.T)).T
    wanted, fall = ca.diff(passed, 1, 1), sign * (T[0] - T[1])
    zones = Zone(1 / (resistance * stretch.m), fall / wanted, air)
    margin = sign * (T[1] - air.T) - prewarming(air, passed[:, :-1], span - passed[:, 1:])
    if air.flow == "counterflow":
        shares, duty = _all_at_once(zones, wanted, margin)
    else:
        shares = _in_turn(zones.share_needed(wanted, margin, 1.0))
        duty = ca.sum2(zones.duty(shares, margin + fall))
    if curves is not None:
        position = ca.horzcat(0, ca.cumsum(shares, 1))
        outside_T = air.T + sign * prewarming(air, passed, span - passed) * ca.DM.ones(1, count + 1)
        curves.append(ca.vertcat(position, ca.horzcat(at_inlet[0][0], T[1]), outside_T).T)
    vapour, liquid, density = (ca.sum2(shares * each) for each in (above, below, sum(rho) / 2))
    overall = ca.sum2(shares / resistance) if stretch.conductance else None
    return Zones(vapour, 1 - vapour - liquid, liquid, density, overall), h_in - sign * duty


def _in_turn(needs: Expr) -> Expr:
    """As with zones, each section takes the area that it needs or else all that is left. The last takes the rest."""
    left = [ca.SX.ones(needs.size1())]
    for needed in ca.horzsplit(needs)[:-1]:
        left.append(left[-1] - smooth.minimum(needed, left[-1], 2e-4))
    return -ca.diff(ca.horzcat(*left, ca.SX.zeros(needs.size1())), 1, 1)


def _all_at_once(zones: Zone, wanted: Expr, margin: Expr) -> tuple[Expr, Expr]:
    """The shares in counterflow, and a duty that equals the wanted one where they fill the area or the streams touch.

    Taken in turn, the sections would give no sign of a pinch ahead until they met it.
    """
    ends = margin + wanted * (zones.cooling - zones.warming), margin
    leads = [smooth.positive(end, _TOUCHING) for end in ends]
    needs, span = wanted / (zones.UA * smooth.log_mean(*leads)), ca.sum2(wanted)
    needed, pinch = ca.sum2(needs), functools.reduce(ca.fmin, ca.horzsplit(ca.horzcat(*ends)))
    UA, closing = span / ca.sum2(wanted / zones.UA), ca.sum2(wanted * zones.cooling) / span + zones.warming
    # Both are about the heat that could still pass, so either leads Newton's method to the same place.
    by_area = (span / needed - span + 2 * UA * ca.fmin(pinch, 0)) / (1 + UA * closing / 2)
    more = ca.fmin(by_area, 2 * pinch / closing)
    # Area to spare lies idle at the pinch.
    idle = (leads[0] * leads[1]) ** -2
    shares = needs + idle * (ca.fmax(1 - needed, 0) / ca.sum2(idle))
    return shares / ca.fmax(needed, 1), span + more


def _properties(dome: Saturation, h: Expr) -> list[Expr]:
    """Temperature, quality and density, each in the shape of `h`."""
    states = [State(dome, column) for column in ([h.T] if h.size1() == 1 else ca.horzsplit(h))]
    columns = ([getattr(state, name) for state in states] for name in ("T", "x", "rho"))
    return [ca.reshape(ca.horzcat(*each), h.shape) for each in columns]


def _share_above_zero(first: Expr, last: Expr) -> Expr:
    return 0.5 + 0.5 * (first + last) / (smooth.absolute(first, 0.02) + smooth.absolute(last, 0.02))
