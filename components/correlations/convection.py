"""Heat transfer inside tubes. Single-phase correlations give Nusselt numbers, two-phase ones W/(m^2 K)."""

import math

import casadi as ca

from thermoflow.kit import Expr, Range, smooth, valid

from .groups import GRAVITY, liquid_froude, martinelli, mass_flux_range, reynolds_range
from .void_fraction import zivi

_LAMINAR_NUSSELT = 3.66


@valid("Gnielinski's correlation", Re=reynolds_range(None, 5e6), Pr=(0.5, 2000))
def gnielinski(Re: Expr, Pr: Expr) -> Expr:
    """Nu = (f/8) (Re - 1000) Pr/(1 + 12.7 sqrt(f/8) (Pr^(2/3) - 1)) with f = (0.79 ln Re - 1.64)^-2.

    For 2300 < Re < 5e6 and 0.5 < Pr < 2000. Below, it is followed down to the laminar 3.66.
    Gnielinski, Int. Chemical Engineering 16:359-368, 1976.
    """
    Re = smooth.maximum(Re, 1000.0, 20.0)
    eighth = (0.79 * ca.log(Re) - 1.64) ** -2 / 8
    turbulent = eighth * (Re - 1000) * Pr / (1 + 12.7 * eighth**0.5 * (Pr ** (2 / 3) - 1))
    return smooth.maximum(turbulent, _LAMINAR_NUSSELT, 0.2)


@valid("Dittus and Boelter's correlation", Re=reynolds_range(1e4, None), Pr=(0.6, 160))
def dittus_boelter(Re: Expr, Pr: Expr) -> Expr:
    """Nu = 0.023 Re^0.8 Pr^0.4, for Re > 1e4, and never below the laminar 3.66.

    Dittus and Boelter, University of California Publications on Engineering 2:443, 1930.
    """
    return smooth.maximum(0.023 * Re**0.8 * Pr**0.4, _LAMINAR_NUSSELT, 0.2)


@valid(
    "Dobson and Chato's correlation",
    D=Range(3, 9, "mm", judged=True),
    G=mass_flux_range(15, 800),
    h_fg=Range(None, 500, "kJ/kg", name="the fluid's latent heat", judged=True),
    densities=Range(4, None, of=lambda rho_l, rho_g: rho_l / rho_g, name="liquid over vapour density", judged=True),
)
def dobson_chato(
    x: Expr,
    G: Expr,
    D: Expr,
    dT_wall: Expr,
    rho_l: Expr,
    rho_g: Expr,
    mu_l: Expr,
    mu_g: Expr,
    k_l: Expr,
    cp_l: Expr,
    h_fg: Expr,
) -> Expr:
    """Condensation in smooth horizontal tubes.

    Its tests are quoted as halocarbons in 3.14 to 7.04 mm at 25 to 800 kg/(m^2 s). We allow hydrocarbons, the usual
    3/8 in tube, and slower flow, where the mass flux hardly matters. Ammonia and water are outside.

    Annular: Nu = 0.023 Re_l^0.8 Pr^0.4 (1 + 2.22/Xtt^0.89).
    Wavy: Nu = 0.23 Re_go^0.12/(1 + 1.11 Xtt^0.58) (Ga Pr/Ja)^0.25 + arccos(2 alpha - 1)/pi Nu_forced.
    The flow is wavy where G < 500 kg/(m^2 s) and Soliman's Froude number is below 20; the jump between the two is
    blended here. Dobson and Chato, J. Heat Transfer 120:193-213, 1998.
    """
    Xtt, Pr = martinelli(x, rho_l, rho_g, mu_l, mu_g), cp_l * mu_l / k_l
    Re_l = (1 - x) * (G * D / mu_l)
    forced = Re_l**0.8 * Pr**0.4
    annular = 0.023 * forced * (1 + 2.22 * Xtt**-0.89)

    galileo = GRAVITY * rho_l * (rho_l - rho_g) * D**3 / mu_l**2
    film = 0.23 * (G * D / mu_g) ** 0.12 * (galileo * Pr * h_fg / (cp_l * dT_wall)) ** 0.25 / (1 + 1.11 * Xtt**0.58)
    froude = smooth.minimum(liquid_froude(G, D, rho_l), 0.7, 0.01)
    multiplier = (1.376 + (4.172 + 5.48 * froude - 1.564 * froude**2) * Xtt ** (0.169 * froude - 1.773)) ** 0.5
    wavy = film + ca.acos(2 * zivi(x, rho_l, rho_g) - 1) / math.pi * 0.0195 * forced * multiplier

    # Soliman's two branches cross at Re_l = 1250.
    log_Re = ca.log(Re_l)
    inertia = smooth.minimum(math.log(0.025) + 1.59 * log_Re, math.log(1.26) + 1.04 * log_Re, 0.02)
    log_soliman = inertia + 1.5 * ca.log((1 + 1.09 * Xtt**0.039) / Xtt) - 0.5 * ca.log(galileo)
    wavy_share = smooth.step(math.log(20) - log_soliman, 0.25) * smooth.step(500 - G, 50.0)
    return (annular + wavy_share * (wavy - annular)) * (k_l / D)


@valid(
    "Wattelet and Chato's correlation",
    D=Range(3, 16, "mm", judged=True),
    G=mass_flux_range(5, 1000),
    p_reduced=Range(0.001, 0.5, name="the reduced pressure", judged=True),
    molar_mass=Range(28, 200, "g/mol", name="the fluid's molar mass", judged=True),
)
def wattelet_chato(
    x: Expr,
    G: Expr,
    D: Expr,
    q: Expr,
    rho_l: Expr,
    rho_g: Expr,
    mu_l: Expr,
    mu_g: Expr,
    k_l: Expr,
    Pr_l: Expr,
    p_reduced: Expr,
    molar_mass: Expr,
) -> Expr:
    """Evaporation in horizontal tubes at low mass flux: h = (h_nb^2.5 + (F R h_l)^2.5)^0.4.

    h_nb is Cooper's pool boiling and h_l is Dittus and Boelter's for the liquid alone. F = 1 + 1.925 Xtt^-0.83, and
    R = 1.32 Fr^0.2 below Fr = 0.25, else 1. Wattelet, Chato, Souza and Christoffersen, ASHRAE Trans. 100(1):603-615,
    1994. Unverified against that article: the use of Xtt, of the liquid alone, and of q on the inner area.

    It is from R12, R134a and a blend. The ranges are our estimate, and reach down to the 10 to 20 kg/(m^2 s) of
    household evaporators, where it is probably extrapolated but holds little of the resistance.
    """
    p_reduced = ca.fmin(p_reduced, 0.99)
    nucleate = 55 * q**0.67 * (1000 * molar_mass) ** -0.5 * p_reduced**0.12 * (-ca.log10(p_reduced)) ** -0.55
    liquid = 0.023 * ((1 - x) * (G * D / mu_l)) ** 0.8 * (Pr_l**0.4 * k_l / D)
    wetting = smooth.minimum(1.32 * liquid_froude(G, D, rho_l) ** 0.2, 1.0, 0.002)
    convective = (1 + 1.925 * martinelli(x, rho_l, rho_g, mu_l, mu_g) ** -0.83) * wetting * liquid
    return (nucleate**2.5 + ca.fabs(convective) ** 2.5) ** 0.4


def silver_bell_ghaly(h_film: Expr, h_vapour: Expr, x: Expr, cp_g: Expr, glide: Expr, h_fg: Expr) -> Expr:
    """A blend's coefficient: 1/h = 1/h_film + x cp_g (glide/h_fg)/h_vapour, in condensation and in evaporation.

    The vapour has to follow the glide, and its sensible heat passes through its own film. `h_vapour` is that of the
    vapour flowing alone. The further loss in nucleate boiling is left out. Silver, Trans. IChemE 25:30-42, 1947; Bell
    and Ghaly, AIChE Symposium Series 69(131):72-79, 1973; unverified against those articles.
    """
    return 1 / (1 / h_film + x * cp_g * glide / (h_fg * h_vapour))


SINGLE_PHASE = {"gnielinski": gnielinski, "dittus-boelter": dittus_boelter}
CONDENSATION = {"dobson-chato": dobson_chato}
EVAPORATION = {"wattelet-chato": wattelet_chato}
