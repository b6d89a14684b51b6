"""Flat multiport tubes: condensation and friction in their ports, and the folded louvred fins between them.

`D` is a port's hydraulic diameter. None of the articles was seen. The constants agree with public programs: `fluids`
for the friction in the ports, and ACHP for all but one exponent, where two other programs have -1.435 for its -1.453.
Wherever a correlation jumps from one form to another, the two are blended.
"""

import casadi as ca

from thermoflow.kit import Expr, Range, smooth, valid

from .groups import martinelli, mass_flux_range, reynolds_range


def _beyond(value: Expr, threshold: Expr) -> Expr:
    return smooth.step(ca.log(value / threshold), 0.15)


def _alone(G: Expr, D: Expr, rho: Expr, mu: Expr) -> tuple[Expr, Expr]:
    """The gradient of one phase with this mass flux, and how far it is turbulent."""
    Re = G * D / mu
    turbulent, rough = _beyond(Re, 2000), 0.079 * Re**-0.25
    rough += _beyond(Re, 2e4) * (0.046 * Re**-0.2 - rough)
    return 2 * ((1 - turbulent) * 16 / Re + turbulent * rough) * G * G / (rho * D), turbulent


def _gradients(
    x: Expr, G: Expr, D: Expr, rho_l: Expr, rho_g: Expr, mu_l: Expr, mu_g: Expr, sigma: Expr
) -> tuple[Expr, Expr]:
    """That of both phases, and that of the vapour alone."""
    (liquid, a), (vapour, b) = _alone(G * (1 - x), D, rho_l, mu_l), _alone(G * x, D, rho_g, mu_g)
    Re, Su, ratio = G * D / mu_l, rho_g * sigma * D / mu_g**2, rho_l / rho_g
    C = a * b * (0.39 * Re**0.03 * Su**0.1 * ratio**0.35)
    C += a * (1 - b) * (8.7e-4 * Re**0.17 * Su**0.5 * ratio**0.14)
    C += (1 - a) * b * (1.5e-3 * Re**0.59 * Su**0.19 * ratio**0.36)
    C += (1 - a) * (1 - b) * (3.5e-5 * Re**0.44 * Su**0.5 * ratio**0.48)
    return liquid + C * (liquid * vapour) ** 0.5 + vapour, vapour


@valid("Kim and Mudawar's friction", D=Range(0.07, 6.22, "mm", judged=True), G=mass_flux_range(4, 8500))
def kim_mudawar_friction(
    x: Expr, G: Expr, D: Expr, rho_l: Expr, rho_g: Expr, mu_l: Expr, mu_g: Expr, sigma: Expr
) -> Expr:
    """Two-phase gradient: that of the liquid alone, times 1 + C/X + 1/X^2, with X^2 the liquid's over the vapour's.

    C is a product of powers of Re_lo, the Suratman number Su = rho_g sigma D/mu_g^2 and rho_l/rho_g, for each pair of
    laminar and turbulent phases. Kim and Mudawar, Int. J. Heat and Mass Transfer 55:3246-3261, 2012.
    """
    return _gradients(x, G, D, rho_l, rho_g, mu_l, mu_g, sigma)[0]


@valid(
    "Kim and Mudawar's condensation",
    D=Range(0.42, 6.22, "mm", judged=True),
    G=mass_flux_range(50, 1400),
    p_reduced=Range(0.04, 0.91, name="the reduced pressure", judged=True),
)
def kim_mudawar_condensation(
    x: Expr,
    G: Expr,
    D: Expr,
    rho_l: Expr,
    rho_g: Expr,
    mu_l: Expr,
    mu_g: Expr,
    k_l: Expr,
    Pr_l: Expr,
    sigma: Expr,
    p_reduced: Expr,
) -> Expr:
    """Annular: Nu = 0.048 Re_l^0.69 Pr^0.34 phi_g/Xtt, with the vapour's multiplier phi_g from their friction.

    In slugs and bubbles, where Soliman's Weber number is below 7 Xtt^0.2, 3.2e-7 Re_l^-0.38 Su^1.39 adds to it in
    quadrature. Kim and Mudawar, Int. J. Heat and Mass Transfer 56:238-250, 2013.
    """
    both, vapour = _gradients(x, G, D, rho_l, rho_g, mu_l, mu_g, sigma)
    Xtt, Su = martinelli(x, rho_l, rho_g, mu_l, mu_g), rho_g * sigma * D / mu_g**2
    Re_l, Re_g = (1 - x) * (G * D / mu_l), x * (G * D / mu_g)
    annular = 0.048 * Re_l**0.69 * Pr_l**0.34 * (both / vapour) ** 0.5 / Xtt
    slow, fast = 2.45 * Re_g**0.64, 0.85 * Re_g**0.79 * Xtt**0.157 * ((mu_g / mu_l) ** 2 * rho_l / rho_g) ** 0.084
    weber = (slow + _beyond(Re_l, 1250) * (fast - slow)) / (Su**0.3 * (1 + 1.09 * Xtt**0.039) ** 0.4)
    slugs = (annular**2 + (3.2e-7 * Re_l**-0.38 * Su**1.39) ** 2) ** 0.5
    return (slugs + _beyond(weber, 7 * Xtt**0.2) * (annular - slugs)) * (k_l / D)


@valid(
    "Chang and Wang's correlation for folded louvred fins",
    Re=reynolds_range(100, 3000, judged=True),
    louvre_pitch=Range(0.5, 3, "mm", judged=True),
    angle=Range(8, 35, "deg", name="louvre_angle", judged=True),
    fin_pitch=Range(0.5, 3.3, "mm", judged=True),
    fin_height=Range(6, 20, "mm", name="the fins' height", judged=True),
    tube_depth=Range(15, 50, "mm", judged=True),
)
def folded_louvred_fins(
    Re: Expr,
    Dh: Expr,
    louvre_pitch: Expr,
    louvre_length: Expr,
    angle: Expr,
    fin_pitch: Expr,
    fin_height: Expr,
    fin_thickness: Expr,
    tube_pitch: Expr,
    tube_depth: Expr,
) -> tuple[Expr, Expr]:
    """Colburn's j and Fanning's f. Re is on the louvres' pitch and the mass flux in the narrowest section.

    j = Re^-0.49 (angle/90 deg)^0.27 times powers of six lengths over the louvres' pitch: Chang and Wang, Int. J. Heat
    and Mass Transfer 40:533-544, 1997. f has one form on each side of Re = 150: Chang, Hsu, Lin and Wang, the same
    journal, 43:2237-2243, 2000. Below Re = 50 it is continued here as 1/Re.
    """
    degrees, dense, flat = angle * (180 / ca.pi), fin_pitch / louvre_pitch, tube_pitch / (tube_pitch - fin_height)
    j = Re**-0.49 * (degrees / 90) ** 0.27 * dense**-0.14
    powers = (
        (fin_height, -0.29),
        (tube_depth, -0.23),
        (louvre_length, 0.68),
        (tube_pitch, -0.28),
        (fin_thickness, -0.05),
    )
    for length, power in powers:
        j *= (length / louvre_pitch) ** power
    # Both forms have poles, at a very low Re and for very thin fins.
    tested, solid = smooth.maximum(Re, 50.0, 2.0), ca.fmax(fin_thickness / fin_pitch, 0.015)
    slow = 14.39 * tested ** (-0.805 * fin_pitch / fin_height) * ca.log(1 + dense) ** 3.04 * degrees**0.35
    slow *= ca.log(solid**0.48 + 0.9) ** -1.435 * (Dh / louvre_pitch * ca.log(0.5 * tested)) ** -3.01
    slow *= (fin_pitch * tube_depth / louvre_length**2) ** -0.308 * ca.exp(-0.1167 * flat)
    fast = 4.97 * tested ** (0.6049 - 1.064 / degrees**0.2) * ca.log(solid**0.5 + 0.9) ** -0.527 * degrees**-0.477
    fast *= (Dh / louvre_pitch * ca.log(0.3 * tested)) ** -2.966 * flat**-0.0446
    fast *= (fin_pitch / louvre_length) ** (-0.7931 * tube_pitch / fin_height) * ca.log(1.2 + dense**-1.4) ** -3.553
    return j, (slow + smooth.step(ca.log(Re / 150), 0.4) * (fast - slow)) * tested / Re
