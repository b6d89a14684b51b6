"""The frost on each row of an evaporator, in time."""

import casadi as ca

from thermoflow.kit import Expr, InTime, Variable, air, smooth

from ...correlations.frost import ice_enthalpy, lee_conductivity, silva_density

_MELTING_H = 200.0
"""W/(m^2 K) from a wall above 0 C to its frost."""
_LAST_PATCHES = 0.01
"""kg/m^2, below which frost no longer covers its row."""
_LEAST_OPENING = 0.05


class Frost:
    """Each layer keeps the density with which it was laid. Frost melts and drains, but does not sublime."""

    def __init__(self, time: InTime, areas: Expr) -> None:
        self._time, self._areas, count = time, areas, ca.SX(areas).numel()
        self.mass = time.state("frost_mass", "kg", scale=0.1 * areas, count=count, gathers=True)
        self._thickness = time.state("frost_layer", "m", scale=1e-3, count=count, gathers=True)
        self.thickness = ca.fmax(self._thickness, 0)
        density = (ca.fmax(self.mass, 0) / areas + 1e-4) / (self.thickness + 1e-6)
        self.resistance = self.thickness / (lee_conductivity(ca.fmin(density, 900)) * areas)

    def opening(self, gap: Expr, faces: float = 2.0) -> Expr:
        """The share of a gap in each row that the frost on its faces leaves open. It never quite closes."""
        shut = faces * self.thickness / (gap * (1 - _LEAST_OPENING))
        return 1 - (1 - _LEAST_OPENING) * shut / (1 + shut**6) ** (1 / 6)

    def grow(self, water: Expr, wall_T: Expr, surface_T: Expr, dew_point: Expr) -> tuple[Expr, Expr]:
        """Given the water that each row takes from the air: the enthalpy that this brings, and the heat of melting."""
        time, areas = self._time, self._areas
        frozen = smooth.step(air.FREEZING - wall_T, 0.05)
        above = ca.fmax(wall_T - air.FREEZING, 0)
        vanishing = _MELTING_H * areas * above * above / (above + 0.2) / -ice_enthalpy(ca.fmin(wall_T, 350))
        vanishing /= ca.fabs(self.mass) + _LAST_PATCHES * areas
        laid, melted = frozen * water, vanishing * self.mass
        time.evolve(self.mass, laid - melted)
        time.evolve(self._thickness, laid / (silva_density(surface_T, dew_point) * areas) - vanishing * self._thickness)
        time.stored_energy += ca.dot(self.mass, ice_enthalpy(wall_T))
        time.other_gains += ca.dot(laid, ice_enthalpy(wall_T))
        time.variable("frost", Variable("kg", "frost on it"), ca.sum1(self.mass))
        time.variable("frost_thickness", Variable("m", "of the frost, where it is thickest"), ca.mmax(self.thickness))
        time.variable("melt_water", Variable("kg/s", "frost that melts and drains"), ca.sum1(melted))
        for row in range(self.mass.numel()):
            time.variable(f"frost_row{row + 1}", Variable("kg", "frost on a row, from the air's inlet"), self.mass[row])
        return water * air.condensate_enthalpy(wall_T), melted * -ice_enthalpy(wall_T)
