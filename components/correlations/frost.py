"""Frost on the fins of an evaporator."""

import casadi as ca

from thermoflow.kit import Expr, air, smooth

ICE_CP = 2100.0
_MELTING = 333.4e3


def silva_density(surface_T: Expr, dew_point: Expr) -> Expr:
    """rho = 494 exp(0.11 T_surface - 0.06 T_dew) in degC, held between 50 and 600 kg/m^3.

    From fan-supplied tube-fin evaporators at -10 to -3 C, so it is extrapolated in a freezer. Da Silva, Hermes and
    Melo, Applied Thermal Engineering 31:2616-2621, 2011. The constants agree with a public program; the article was
    not seen.
    """
    exponent = 0.11 * (surface_T - air.FREEZING) - 0.06 * (dew_point - air.FREEZING)
    return smooth.clip(494 * ca.exp(ca.fmin(exponent, 2)), 50.0, 600.0, 5.0)


def lee_conductivity(density: Expr) -> Expr:
    """k = 0.132 + 3.13e-4 rho + 1.6e-7 rho^2, for 50 to 400 kg/m^3.

    Lee, Lee and Kim, Int. J. Air-Conditioning and Refrigeration, 1994. The constants agree with three public programs;
    the article was not seen.
    """
    return 0.132 + density * (3.13e-4 + 1.6e-7 * density)


def ice_enthalpy(T: Expr) -> Expr:
    """Zero for liquid water at 0 C."""
    return ICE_CP * (T - air.FREEZING) - _MELTING
