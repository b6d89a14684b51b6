"""Channels between chevron plates. `angle` is that of the corrugations to the flow, and `D` the hydraulic diameter.

Coefficients are on the developed area, which is `enlargement` times the projected one. None was checked against the
article itself; the tests compare Martin's and Amalfi's heat transfer with the libraries `ht` and `fluids`.
"""

import math

import casadi as ca

from thermoflow.kit import Expr, Range, smooth, valid

from .groups import GRAVITY, reynolds_range

_STEEPEST = math.radians(70)
_STILL_NUSSELT = 2.0
_AMALFI = valid(
    "Amalfi, Vakili-Farahani and Thome's correlations",
    angle=Range(27, 70, "deg", name="the chevron angle", judged=True),
    D=Range(1.7, 8, "mm", name="the hydraulic diameter", judged=True),
    G=Range(3, 600, "kg/(m^2 s)", name="the mass flux", judged=True),
)


def enlargement_factor(depth: Expr, pitch: Expr) -> Expr:
    """Developed over projected area of sine waves, by Simpson's rule, as in Martin, 1996."""
    slope = math.pi * depth / pitch
    return (1 + (1 + slope**2) ** 0.5 + 4 * (1 + slope**2 / 2) ** 0.5) / 6


def martin_friction(Re: Expr, angle: Expr) -> Expr:
    """Darcy's factor: 1/sqrt(f) = cos a/sqrt(0.18 tan a + 0.36 sin a + f0/cos a) + (1 - cos a)/sqrt(3.8 f1).

    Below Re = 2000, f0 = 64/Re and f1 = 596/Re + 3.85. Above, f0 = (0.78 ln Re - 1.5)^-2 and f1 = 39/Re^0.289. The jump
    is blended here. Martin, Chemical Engineering and Processing 35:301-310, 1996, with his constants of 1999.
    """
    turbulent, high = smooth.step(ca.log(Re / 2000), 0.15), ca.fmax(Re, 100.0)
    straight = (1 - turbulent) * 64 / Re + turbulent * (0.78 * ca.log(high) - 1.5) ** -2
    wavy = (1 - turbulent) * (596 / Re + 3.85) + turbulent * 39 * high**-0.289
    cos = ca.cos(angle)
    along = cos / (0.18 * ca.tan(angle) + 0.36 * ca.sin(angle) + straight / cos) ** 0.5
    return (along + (1 - cos) / (3.8 * wavy) ** 0.5) ** -2


@valid(
    "Martin's correlation",
    Re=reynolds_range(20, 1e5, judged=True),
    angle=Range(10, 80, "deg", name="the chevron angle", judged=True),
)
def martin(Re: Expr, Pr: Expr, angle: Expr) -> Expr:
    """Nu = 0.122 Pr^(1/3) (f Re^2 sin 2a)^0.374, without the correction for the viscosity at the wall, and at least 2.

    Its data are quoted as Re = 200 to 10000. It follows from Leveque's theory, so we allow more.
    Martin, Chemical Engineering and Processing 35:301-310, 1996.
    """
    flowing = 0.122 * Pr ** (1 / 3) * (martin_friction(Re, angle) * Re * Re * ca.sin(2 * angle)) ** 0.374
    return smooth.maximum(flowing, _STILL_NUSSELT, 0.05)


@valid(
    "Longo, Righetti and Zilio's correlation",
    angle=Range(45, 70, "deg", name="the chevron angle", judged=True),
    G=Range(2, 150, "kg/(m^2 s)", name="the mass flux", judged=True),
)
def longo(
    x: Expr,
    G: Expr,
    D: Expr,
    q: Expr,
    angle: Expr,
    enlargement: Expr,
    length: Expr,
    rho_l: Expr,
    rho_g: Expr,
    mu_l: Expr,
    k_l: Expr,
    Pr_l: Expr,
    h_fg: Expr,
) -> Expr:
    """Condensation: Nusselt's falling film, or Nu = 1.875 Re_eq^0.445 Pr^(1/3) on twice the depth of the channel.

    Re_eq has the mass flux G (1 - x + x sqrt(rho_l/rho_g)). The source changes over at Re_eq = 1600; this takes the
    larger, which has no jump. Longo, Righetti and Zilio, Int. J. Heat and Mass Transfer 82:530-536, 2015.
    """
    film = (0.943**4 * k_l**3 * rho_l**2 * GRAVITY * h_fg / (mu_l * q * length)) ** (1 / 3)
    gap = D * enlargement
    forced = 1.875 * k_l / gap * (G * (1 - x + x * (rho_l / rho_g) ** 0.5) * gap / mu_l) ** 0.445 * Pr_l ** (1 / 3)
    return smooth.maximum(film, forced, 50.0)


@_AMALFI
def amalfi(
    x: Expr,
    G: Expr,
    D: Expr,
    q: Expr,
    angle: Expr,
    rho_l: Expr,
    rho_g: Expr,
    mu_l: Expr,
    mu_g: Expr,
    k_l: Expr,
    h_fg: Expr,
    sigma: Expr,
) -> Expr:
    """Boiling. With a* the angle over 70 degrees, r = rho_l/rho_g and Bo = q/(G h_fg):

    Nu = 982 a*^1.101 We^0.315 Bo^0.32 r^-0.224 below a Bond number of 4, and above it
    Nu = 18.495 a*^0.248 Re_g^0.135 Re_lo^0.351 Bd^0.235 Bo^0.198 r^-0.223. The jump is blended here.
    Amalfi, Vakili-Farahani and Thome, Int. J. Refrigeration 61:185-203, 2016.
    """
    steepness, ratio, boiling = angle / _STEEPEST, rho_l / rho_g, q / (G * h_fg)
    bond, weber = (rho_l - rho_g) * GRAVITY * D * D / sigma, G * G * D * _volume(x, rho_l, rho_g) / sigma
    narrow = 982 * steepness**1.101 * weber**0.315 * boiling**0.32 * ratio**-0.224
    wide = 18.495 * steepness**0.248 * (G * x * D / mu_g) ** 0.135 * (G * D / mu_l) ** 0.351
    wide *= bond**0.235 * boiling**0.198 * ratio**-0.223
    return (narrow + smooth.step(ca.log(bond / 4), 0.15) * (wide - narrow)) * k_l / D


@_AMALFI
def amalfi_gradient(x: Expr, G: Expr, D: Expr, angle: Expr, rho_l: Expr, rho_g: Expr, sigma: Expr) -> Expr:
    """2 f G^2 v/D with f = 15.698 (2.125 a*^9.993 + 0.955) We^-0.475 Bd^0.255 r^-0.571, from the same article."""
    volume, bond = _volume(x, rho_l, rho_g), (rho_l - rho_g) * GRAVITY * D * D / sigma
    f = 15.698 * (2.125 * (angle / _STEEPEST) ** 9.993 + 0.955) * (G * G * D * volume / sigma) ** -0.475
    return 2 * f * bond**0.255 * (rho_l / rho_g) ** -0.571 * G * G * volume / D


def martin_gradient(x: Expr, G: Expr, D: Expr, angle: Expr, rho_l: Expr, rho_g: Expr, mu_l: Expr, mu_g: Expr) -> Expr:
    """Martin's friction for both phases as one fluid, with McAdams's mean viscosity."""
    return martin_friction(G * D * (x / mu_g + (1 - x) / mu_l), angle) * G * G * _volume(x, rho_l, rho_g) / (2 * D)


def _volume(x: Expr, rho_l: Expr, rho_g: Expr) -> Expr:
    return x / rho_g + (1 - x) / rho_l


SINGLE_PHASE = {"martin": martin}
CONDENSATION = {"longo": longo}
EVAPORATION = {"amalfi": amalfi}
FRICTION = {"amalfi": amalfi_gradient, "homogeneous": martin_gradient}
