"""Refrigerant that nears one outside temperature along a tube, through any changes of phase, in either direction.

In each phase the temperature is straight in enthalpy, so the approach is exponential and never overshoots. The
temperature has no jump between phases, which keeps the heat and its slope continuous where a phase appears.
"""

from dataclasses import dataclass

import casadi as ca

from thermoflow.kit import Expr, Phase, Saturation, smooth

_NEAR = 10.0
"""J/kg. Over less than this, a chord gives way to the specific heat."""


@dataclass
class Reach:
    """The part of the tube that one phase takes: its share of the length, and the enthalpy at its ends and mean."""

    share: Expr
    first: Expr
    last: Expr
    mean: Expr


def approach(dome: Saturation, h_in: Expr, h_out: Expr, T: Expr, reach: Expr) -> tuple[Expr, list[Reach]]:
    """The rise in enthalpy, and the reaches of liquid, two phases and vapour. `reach` is UA over the mass flow.

    `h_out` serves only for the mean specific heats.
    """
    inlet, outlet = dome.state(h_in), dome.state(h_out)
    liquid, vapour = _slope(inlet.liquid, outlet.liquid, dome.liquid), _slope(inlet.vapour, outlet.vapour, dome.vapour)
    heating = inlet.T <= T
    sign = 2 * heating - 1

    def ordered(if_heating: Expr, if_cooling: Expr) -> Expr:
        return smooth.where(heating, if_heating, if_cooling)

    glide = (dome.vapour.T - dome.liquid.T) / dome.latent_heat
    if dome.fluid.blend:
        first, last = (0.999 * ca.fmin(ca.fmax(state.x, 0), 1) for state in (inlet, outlet))
        low, high = ca.fmin(first, last), ca.fmax(first, last) + 0.001
        glide += (dome.bend("T", high) - dome.bend("T", low)) / ((high - low) * dome.latent_heat)
    slopes = ordered(liquid, vapour), glide, ordered(vapour, liquid)
    ends = ordered(dome.liquid.h, dome.vapour.h), ordered(dome.vapour.h, dome.liquid.h), None
    gained, gap, left, passed = 0.0, sign * (T - inlet.T), 1.0, []
    for slope, end in zip(slopes, ends, strict=True):
        share, gain = left, left * reach * gap / smooth.decay_ratio(left * reach * slope)
        if end is not None:
            wanted = ca.fmax(sign * (end - h_in) - gained, 0)
            needed = wanted / (reach * smooth.log_mean(gap, ca.fmax(gap - slope * wanted, 1e-200)))
            share = smooth.where(wanted > 0, smooth.where(gain > wanted, ca.fmin(needed, left), left), 0.0)
            gain = smooth.where(wanted > 0, ca.fmin(gain, wanted), 0.0)
        ntu, first = share * reach * slope, h_in + sign * gained
        # How far an exponential approach has come, on average over its length; within 1 %.
        way = (6 + ntu * (3 + ntu)) / (12 + ntu * (4 + ntu))
        passed.append((share, first, first + sign * gain, first + sign * gain * way))
        gained, gap, left = gained + gain, gap - slope * gain, left - share
    return sign * gained, [Reach(*map(ordered, one, other)) for one, other in zip(passed, passed[::-1], strict=True)]


def _slope(first: Phase, last: Phase, saturated: Phase) -> Expr:
    """The mean rise in temperature per enthalpy between two states of one phase."""
    rise = last.h - first.h
    return ((last.T - first.T) * rise + _NEAR**2 / saturated.cp) / (rise * rise + _NEAR**2)
