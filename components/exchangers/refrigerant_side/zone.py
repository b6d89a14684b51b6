"""One zone of a coil, along which the refrigerant's temperature is straight in its enthalpy, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass

import casadi as ca

from thermoflow.kit import Expr, Saturation, State, smooth

from ..coil import Flow

_STIFFNESS = 1e4
_FAR_TOO_MUCH = 1e4
"""A share of the area. Beside a much larger one, the area that is left would be lost in rounding."""


@dataclass
class Stretch:
    """The refrigerant in a coil. `sign` is 1 where it condenses and -1 where it evaporates.

    The first zone is at the inlet's pressure, the two-phase zone at the mean, and the last zone at the outlet's.
    Above the critical pressure it is cut into `sections` instead. Twenty give as many points to draw as three zones.
    """

    sign: int
    m: Expr
    inlet: Saturation
    middle: Saturation
    outlet: Saturation
    sections: int = 20
    sag: Expr = None
    """The kelvins by which the pressure drop lowers the saturation temperature along the two-phase zone."""
    conductance: Callable[[State], Expr] | None = None
    """What a section in this state would have with all the area. Without it, sections take that of their zone."""


@dataclass
class Outside:
    """The other medium as it arrives. `warming` is its rise in temperature per watt: zero for a wall or a room.

    `wetting` is an evaporator's total over its sensible heat in the two-phase zone, where the air cools so much less.
    """

    T: Expr
    warming: Expr
    flow: Flow = "crossflow"
    wetting: Expr = 1.0


@dataclass
class Zones:
    """One value for each zone: superheated vapour in a condenser, two-phase, and the single phase that leaves."""

    first: Expr
    two_phase: Expr
    last: Expr
    density: Expr = None
    """With the shares of a gas cooler: the mean density in its sections."""
    conductance: Expr = None
    """And their overall conductance, if they have their own."""


def prewarming(outside: Outside, upstream: Expr, downstream: Expr) -> Expr:
    """How much the zones before and after this one, with these sensible duties, have warmed its air."""
    return outside.warming * {"counterflow": downstream, "parallel": upstream, "crossflow": 0.0}[outside.flow]


class Zone:
    """Effectiveness-NTU relations, written as for a condenser and without any minimum of capacity rates."""

    def __init__(self, UA: Expr, cooling: Expr, outside: Outside, wetting: Expr = 1.0) -> None:
        self.UA, self.cooling, self.warming, self.flow = UA, cooling, outside.warming / wetting, outside.flow
        if self.flow == "crossflow":
            # Every piece of tube meets fresh air, whose warming only lowers the conductance.
            self.UA, self.warming = UA / smooth.decay_ratio(UA * self.warming), 0.0

    def share_needed(self, duty: Expr, margin: Expr, ahead: Expr) -> Expr:
        """`margin` is the refrigerant's end temperature less the arriving air's. `ahead` is 0 for a zone passed."""
        start, rise = margin + duty * self.cooling, duty * self.warming
        ends = (start - rise, margin) if self.flow == "counterflow" else (start, margin - rise)
        # A logarithmic mean falls too slowly to stop a large coil at its pinch, so any cross counts against it.
        cross = ahead * ca.fmin(ca.fmin(*ends), 0)
        mean = smooth.log_mean(*(smooth.maximum(ca.fmax(end, -100.0), 0.0, 1e-3) for end in ends))
        return ca.fmin(duty * (1 + _STIFFNESS * cross * cross) / (self.UA * mean), _FAR_TOO_MUCH)

    def share_back(self, distance: Expr, against: Expr) -> Expr:
        """To get back over `distance` kelvins to the saturation line, which the outside lies `against` kelvins past."""
        return ca.log1p(distance / against) / (self.UA * self.cooling)

    def duty(self, share: Expr, difference: Expr) -> Expr:
        """`difference` is between the two arriving temperatures."""
        UA = share * self.UA
        inside, outside = UA * self.cooling, UA * self.warming
        if self.flow == "counterflow":
            return UA * difference / (smooth.decay_ratio(inside - outside) + outside)
        return UA * difference / smooth.decay_ratio(inside + outside)

    def curve(self, share: Expr, difference: Expr) -> tuple[Expr, Expr, Expr]:
        """At some points along the zone: their position, the refrigerant's fall in temperature, and its lead."""
        along, duty, counter = ca.DM(list(range(7))) / 6, self.duty(share, difference), self.flow == "counterflow"
        decay = share * self.UA * (self.cooling + (-self.warming if counter else self.warming))
        passed = duty * along * smooth.decay_ratio(decay) / smooth.decay_ratio(decay * along)
        fall = passed * self.cooling
        return share * along, fall, difference - fall - self.warming * (duty - passed if counter else passed)
