"""The mass flux through a sharp-edged short tube, in kg/(m^2 s)."""

import casadi as ca

from thermoflow.kit import Expr, Range, smooth, valid

# From the tests' coldest condenser with R134a. Below these, the flux would fall with subcooling, and the
# two-phase factor has a pole.
_LEAST_PRESSURE, _LEAST_DENSITY = 0.22, 0.037
_WETTEST = 0.1
_DISCHARGE = 0.75
"""Of a tube in which nothing flashes."""


@valid(
    "Mei's correlation",
    fluids=["R22"],
    subcooling=(None, 22.2, "K"),
    x=Range(None, 0.01, name="the quality at the inlet", judged=True),
    dp=Range(None, 1800, "kPa", name="the pressure drop", judged=True),
    bores=Range(7.5, 12, name="length over diameter"),
)
def mei(rho: Expr, dp: Expr, subcooling: Expr, x: Expr, bores: Expr) -> Expr:
    """G = C sqrt(2 rho dp), with C = 0.4 + 0.0108 subcooling - 0.007364 (sqrt(dp) - sqrt(1034.2)) in K and kPa.

    Above 1870 kPa the flux would fall as the pressure rises. Two phases enter as one fluid of their mean density.
    `x` and `bores` serve the range alone. Mei, ASHRAE Trans. 88(2):157-168, 1982; unverified against that article.
    """
    kilopascals = smooth.clip(dp, 1e3, 3e6, 1e3) / 1000
    coefficient = 0.4 + 0.0108 * smooth.clip(subcooling, 0.0, 22.2, 0.3) - 0.007364 * (kilopascals**0.5 - 1034.2**0.5)
    return coefficient * bernoulli(rho, dp)


@valid(
    "Payne and O'Neal's correlation",
    fluids=["R12", "R22", "R134a", "R407C", "R410A", "R502"],
    D=Range(1.09, 1.94, "mm", judged=True),
    L=Range(9.5, 25.4, "mm", judged=True),
    subcooling=Range(None, 14, "K", judged=True),
    x=Range(None, _WETTEST, name="the quality at the inlet", judged=True),
    p=Range(0.2, 0.8, of=lambda p, p_crit: p / p_crit, name="the inlet's pressure over the critical", judged=True),
    dp=Range(None, 1, of=lambda p, dp, p_sat: (p - dp) / p_sat, name="outlet over flash pressure", judged=True),
)
def payne_oneal(
    *,
    p: Expr,
    dp: Expr,
    p_sat: Expr,
    subcooling: Expr,
    x: Expr,
    rho_l: Expr,
    rho_g: Expr,
    p_crit: float,
    T_crit: float,
    D: Expr,
    L: Expr,
) -> Expr:
    """Choked flow of liquid or of two phases. The densities are saturated at `p`, and `p_sat` is at the inlet's T.

    G/sqrt(rho_l p_crit) = (0.38811 + 11.427 P - 14.194 T + 1.0703 rho_g/rho_l - 0.091928 ln(L/D))
    / (1 + 21.425 P - 581.95 T^2), with P = (p - p_sat)/p_crit and T = subcooling/T_crit.
    Payne and O'Neal, HVAC&R Research 10(1):73-87, 2004. The constants agree with two public programs, HPSim and ACHP;
    the article was not seen.

    Three bounds are ours, and act outside its tests. The flux is at least that of an orifice which discharges at
    `p_sat`, and at most that of a tube in which nothing flashes. Below 0.22 `p_crit`, it scales as the root of `p`.
    """
    scale = p / smooth.maximum(p / p_crit, _LEAST_PRESSURE, 1e-3)
    r = smooth.maximum(rho_g / rho_l, _LEAST_DENSITY, 2e-4)
    P, T = (p - p_sat) / scale, smooth.positive(subcooling, 0.02) / T_crit
    above = 0.38811 + 11.427 * P - 14.194 * T + 1.0703 * r - 0.091928 * ca.log(L / D)
    choked = above / smooth.maximum(1 + 21.425 * P - 581.95 * T * T, 0.5, 0.01)
    choked = smooth.maximum(choked, 0.6 * (2 * smooth.positive(P, 1e-4) + 1e-3) ** 0.5, 1e-3) * (rho_l * scale) ** 0.5
    free = _DISCHARGE * bernoulli(rho_l, dp)
    return free / (1 + (free / choked) ** 20) ** 0.05 * _two_phase_factor(x, r, ca.fmin(p / scale, 0.99), L / D)


def _two_phase_factor(x: Expr, r: Expr, reduced: Expr, bores: Expr) -> Expr:
    """Payne and O'Neal's factor, over its value for saturated liquid: as published it does not start from 1.

    Beyond a quality of 0.1, the flux follows the root of the mean density.
    """
    rest = (9.8401 - 14.639) * ca.log(1 - reduced) ** 2 - 0.019798 * ca.log(bores) ** 2

    def density(quality: Expr) -> Expr:
        return 1 / (1 - quality + quality / r)

    def published(quality: Expr) -> Expr:
        m, Y = density(quality), quality / (1 - quality) / r**0.5
        above = 1.1831 * m - 1.468 * m * m - 0.15285 * ca.log(m) ** 2 + rest
        return above / (1 - 1.5348 * m - 2.0533 * Y - 17.195 * reduced**3)

    wet = smooth.positive(x, 2e-4)
    tested = smooth.minimum(wet, _WETTEST, 1e-3)
    return published(tested) / published(0.0) * (density(wet) / density(tested)) ** 0.5


def discharge(bores: Expr) -> Expr:
    """C = (1.5 + 0.015 L/D)^-0.5: the jet's velocity head, half of one for a sharp entrance, and smooth friction.

    It is 0.75 at 18 bores and 0.80 at 4. Supercritical CO2 gave 0.81 to 0.87 at 3.2 and 5 bores (J. Supercritical
    Fluids 88:17-25, 2014; only the abstract was seen).
    """
    return (1.5 + 0.015 * bores) ** -0.5


def bernoulli(rho: Expr, dp: Expr) -> Expr:
    """G = sqrt(2 rho dp), with the sign of dp."""
    return (2 * rho) ** 0.5 * smooth.signed_power(dp, 0.5, 100.0)
