"""Heat exchange zone by zone, with no switch between sets of equations.

In the order of flow, each zone takes the area that it needs to reach its saturation line, or else all that is left.
A zone that the refrigerant never reaches, or has already passed, takes none.

Where the outside lies beyond the saturation temperature, the zones run backwards: the last takes what it needs to get
back to its line, the two-phase zone takes the rest, and what that would carry through the dome nears the outside's
temperature as a single phase. The heat is continuous where the direction turns.

As a condenser's pressure passes the critical one, its zones fade into the sections of a gas cooler.
"""

from dataclasses import replace

import casadi as ca

from thermoflow.kit import Expr, Saturation, smooth

from .sections import in_sections
from .zone import Outside, Stretch, Zone, Zones, prewarming

__all__ = ["Outside", "Stretch", "Zones", "march"]


def march(
    stretch: Stretch, h_in: Expr, h_out: Expr, UA: Zones, outside: Outside, curves: list[Expr] | None = None
) -> tuple[Zones, Expr]:
    """Each zone's share of the area, and by how many kelvins `h_out` overshoots what those zones deliver.

    `UA` is what each zone would have with all the area. Its `first` is None for an evaporator, which has two zones.
    `curves` receives a matrix for each zone, with columns of position, temperature and outside temperature.
    """
    sign, m, dome = stretch.sign, stretch.m, stretch.middle
    width = 1e-4 * dome.latent_heat
    # From here on, conductances and duties are per unit of the refrigerant's flow.
    air = replace(outside, warming=outside.warming * m)
    last, far = _Side(stretch.outlet, sign), _Side(stretch.inlet if sign > 0 else stretch.outlet, -sign)
    far_slope, h, left, first_share = far.slope(h_out), h_in, 1.0, 0.0

    def passed(zone: Zone, share: Expr, T_start: Expr, difference: Expr) -> Expr:
        if curves is not None:
            position, fall, gap = zone.curve(share, difference)
            T = T_start - sign * fall
            curves.append(ca.horzcat(1 - left + position, T, T - sign * gap))
        return zone.duty(share, difference)

    def bounded(zone: Zone, h_end: Expr, lead: Expr) -> tuple[Expr, Expr, Expr]:
        """The share that a zone needs, the fall in temperature to its end, and its lead over its air there."""
        ahead = sign * (h - h_end)
        # This falls off so fast that a zone already passed needs no area, even if heat flows the wrong way there.
        size = smooth.absolute(ahead, width)
        wanted = (ahead + size) ** 2 / size / 4
        downstream = smooth.maximum(sign * (h - h_out) - wanted, 0.0, width)
        margin = lead - prewarming(air, sign * (h_in - h), downstream)
        return zone.share_needed(wanted, margin, ahead > 0), wanted * zone.cooling, margin

    if UA.first is not None:
        slope, lead = far.slope(h_in), far.line.T - outside.T
        # Above the dew point, the vapour heads for the enthalpy that the outlet's slope gives to the outside.
        lead += ca.fmin(lead, 0) * (slope / far_slope - 1)
        zone = Zone(UA.first / m, slope, air)
        needed, fall, margin = bounded(zone, far.line.h, lead)
        first_share = smooth.minimum(needed, left, 2e-4)
        h = h - passed(zone, first_share, far.line.T + fall, margin + fall)
        left = left - first_share

    entering, slope = last.chord(h_in, h_out)
    leaving = Zone(UA.last / m, slope, air)
    T_end, glide, bulge = _glide(dome, sign, h_in, h_out, air)
    if stretch.sag is not None:
        T_end, glide = _sagging(stretch, h_in, h_out, T_end, glide)
    zone, h_start = Zone(bulge * UA.two_phase / m, glide, air, air.wetting), h
    lead = sign * (T_end - outside.T)
    needed, fall, margin = bounded(zone, last.line.h, lead)
    backwards, against = lead < 0, ca.fmax(-lead, 1e-30)
    needed = smooth.where(backwards, ca.fmax(left - leaving.share_back(entering, against), 0), needed)
    share = smooth.minimum(needed, left, 2e-4)
    latent = passed(zone, share, T_end + sign * fall, margin + fall)
    h, left = h - sign * latent, left - share

    upstream = sign * (h_in - h) / air.wetting
    margin = sign * (last.line.T - outside.T) - entering - prewarming(air, upstream, ca.fmin(upstream, 0))
    h = h - sign * passed(leaving, left, last.line.T - sign * entering, margin)

    begun = ca.fmax(far.depth(h_start), 0)
    through = backwards * ca.fmax(far.depth(h) - begun, 0)
    room = ca.fmax(sign * (outside.T - far.line.T), 1e-6) / far_slope
    # An evaporator has no conductance for its liquid, so the vapour's stands in.
    ntu = through / room * ((UA.last if UA.first is None else UA.first) / UA.two_phase)
    h = h - sign * (through + ca.fmax(room - begun, 0) * ca.expm1(-ntu))
    if UA.first is not None:
        dried = share * through / ca.fmax(-latent, width)
        first_share, share = first_share + dried, share - dried
    shares = Zones(first_share, share, left)
    if sign > 0 and dome.fluid.transcritical:
        drawn: list[Expr] | None = None if curves is None else []
        cooler, delivered = in_sections(stretch, h_in, h_out, UA, air, drawn)

        def faded(zoned: Expr, sectioned: Expr) -> Expr:
            return zoned + dome.supercritical * (sectioned - zoned)

        h = faded(h, delivered)
        shares = Zones(*map(faded, (first_share, share, left), (cooler.first, cooler.two_phase, cooler.last)))
        shares.density, shares.conductance = cooler.density, cooler.conductance
        if curves and drawn:
            curves[:] = [faded(ca.vertcat(*curves), ca.vertcat(*drawn))]
    return shares, sign * (h - h_out) * slope


def _glide(dome: Saturation, sign: int, h_in: Expr, h_out: Expr, air: Outside) -> tuple[Expr, Expr, Expr]:
    """The straight line that the two-phase zone follows: its temperature on leaving the dome, and its slope.

    For a blend it is the chord of the part of the glide that is passed. The third result is a factor on the
    conductance, for the mean distance of the curve from that chord.
    """
    if not dome.fluid.blend:
        return (dome.liquid if sign > 0 else dome.vapour).T, (dome.vapour.T - dome.liquid.T) / dome.latent_heat, 1.0
    ends = [0.999 * ca.fmin(ca.fmax((h - dome.liquid.h) / dome.latent_heat, 0), 1) for h in (h_in, h_out)]
    low, high = ca.fmin(*ends), ca.fmax(*ends) + 0.001
    cold, middle, warm = (dome.temperature_at(x) for x in (low, (low + high) / 2, high))
    rise = (warm - cold) / (high - low)
    lead = (cold + warm) / 2 - air.T
    if air.flow != "crossflow":
        lead -= sign * air.warming / air.wetting * dome.latent_heat * (high - low) / 2
    bulge = ca.exp(2 / 3 * (middle - (cold + warm) / 2) * lead / (lead * lead + 0.5))
    return cold - rise * low if sign > 0 else warm + rise * (1 - high), rise / dome.latent_heat, bulge


def _sagging(stretch: Stretch, h_in: Expr, h_out: Expr, T_end: Expr, glide: Expr) -> tuple[Expr, Expr]:
    """That line, tilted about the middle of what is passed, since the pressure falls along it."""
    dome, sign = stretch.middle, stretch.sign
    first, last = (smooth.clip((h - dome.liquid.h) / dome.latent_heat, 0.0, 1.0, 0.01) for h in (h_in, h_out))
    fall = stretch.sag / smooth.absolute(last - first, 0.1)
    ahead = (first + last) / 2 if sign > 0 else 1 - (first + last) / 2
    return T_end - fall * ahead, glide + sign * fall / dome.latent_heat


class _Side:
    """The liquid below a dome if `sign` is 1, and else the vapour above it."""

    def __init__(self, dome: Saturation, sign: int) -> None:
        self.dome, self.sign, self.line = dome, sign, dome.liquid if sign > 0 else dome.vapour

    def depth(self, h: Expr) -> Expr:
        return self.line.h - h if self.sign > 0 else h - self.line.h

    def slope(self, h: Expr) -> Expr:
        """1 over the mean specific heat between the line and `h`; at the line itself if `h` is inside the dome."""
        depth = ca.fmax(self.depth(h), 1.0)
        state = self.dome.state(self.line.h - depth if self.sign > 0 else self.line.h + depth)
        return (state.subcooling if self.sign > 0 else state.superheat) / depth

    def chord(self, h_in: Expr, h_out: Expr) -> tuple[Expr, Expr]:
        """The kelvins by which `h_in` is beyond the line, and the slope from there to `h_out`."""
        start, near, far = ca.fmax(self.depth(h_in), 0), self.slope(h_in), self.slope(h_out)
        span = ca.fmax(self.depth(h_out), 0) - start
        return start * near, far + (far - near) * start * span / (span * span + 100.0)
