"""The microchannel condenser against `fluids`, its correlations written out plainly, and a fine march on CoolProp."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PQ_INPUTS, AbstractState, HmassP_INPUTS, PropsSI
from fluids import Kim_Mudawar, Zivi, friction_factor
from ht import turbulent_Gnielinski
from thermoflow.components.correlations import microchannels

import thermoflow as tf
from thermoflow import components as parts

R134A = {"rho_l": 1147.0, "rho_g": 50.1, "mu_l": 1.61e-4, "mu_g": 1.24e-5, "sigma": 6.1e-3}
# Each pair of laminar and turbulent phases, away from the blended jumps.
REGIMES = [(20, 0.3, 1e-3), (150, 0.6, 1e-3), (900, 0.01, 1e-3), (900, 0.4, 1e-3), (1200, 0.2, 6e-3)]


def gradient(G, x, D, rho_l, rho_g, mu_l, mu_g, sigma):
    return Kim_Mudawar(G * math.pi / 4 * D * D, x, rho_l, rho_g, mu_l, mu_g, sigma, D)


def film(G, x, D, k_l, Pr_l, rho_l, rho_g, mu_l, mu_g, sigma):
    """With its jumps, and the vapour's multiplier from `fluids`."""
    Re_l, Re_g, Su = G * (1 - x) * D / mu_l, G * x * D / mu_g, rho_g * sigma * D / mu_g**2
    f = 16 / Re_g if Re_g < 2000 else 0.079 * Re_g**-0.25 if Re_g < 2e4 else 0.046 * Re_g**-0.2
    phi = math.sqrt(gradient(G, x, D, rho_l, rho_g, mu_l, mu_g, sigma) / (2 * f * (G * x) ** 2 / (rho_g * D)))
    X = (mu_l / mu_g) ** 0.1 * (1 / x - 1) ** 0.9 * (rho_g / rho_l) ** 0.5
    We = 0.85 * Re_g**0.79 * X**0.157 * (mu_g**2 / mu_l**2 * rho_l / rho_g) ** 0.084
    We = (We if Re_l > 1250 else 2.45 * Re_g**0.64) / Su**0.3 / (1 + 1.09 * X**0.039) ** 0.4
    slugs = 0 if We > 7 * X**0.2 else 3.2e-7 * Re_l**-0.38 * Su**1.39
    return math.hypot(0.048 * Re_l**0.69 * Pr_l**0.34 * phi / X, slugs) * k_l / D


@pytest.mark.parametrize(("G", "x", "D"), REGIMES)
def test_the_correlations_in_the_ports(G, x, D):
    ours = microchannels.kim_mudawar_friction(x, G, D, **R134A)
    assert ours == pytest.approx(gradient(G, x, D, **R134A), rel=0.005)
    ours = microchannels.kim_mudawar_condensation(x, G, D, k_l=0.075, Pr_l=3.2, p_reduced=0.25, **R134A)
    assert ours == pytest.approx(film(G, x, D, 0.075, 3.2, **R134A), rel=0.005)


@pytest.mark.parametrize("Re", [200, 400, 900])
def test_the_fins_agree_with_another_correlation_in_its_range(Re):
    """Kim and Bullard, Int. J. Refrigeration 25:390-400, 2002, fitted j to other coils."""
    Lp, Fp, H, Ll, t, Tp, Td = 1.7e-3, 1.4e-3, 8.15e-3, 6.4e-3, 1e-4, 10.15e-3, 0.02
    other = Re**-0.487 * (25 / 90) ** 0.257 * (Fp / Lp) ** -0.13 * (H / Lp) ** -0.29 * (Td / Lp) ** -0.235
    other *= (Ll / Lp) ** 0.68 * (Tp / Lp) ** -0.279 * (t / Lp) ** -0.05
    j, f = microchannels.folded_louvred_fins(Re, 2.24e-3, Lp, Ll, math.radians(25), Fp, H, t, Tp, Td)
    assert j == pytest.approx(other, rel=0.04)
    assert 3 < f / j < 8


def rig(**settings):
    system = tf.System("R134a").add("coil", parts.MicrochannelCondenser(**settings))
    system.add("source", parts.Source(T_sat="48 degC", T="70 degC", m=0.04)).add("sink", "Sink")
    system.add("air", parts.AirSource(T="35 degC", relative_humidity=0.0, m=0.6)).add("exhaust", "AirSink")
    return system.connect("source -> coil -> sink").connect("air -> coil.air -> exhaust")


@pytest.fixture(scope="module")
def two_banks():
    return rig(banks=2, passes=[20, 10], void_fraction="zivi", header_loss=0.0)


def marched(result, steps=60):
    """The default tubes in two banks of 20 and 10, given the outer conductance. Gives duty, friction and charge."""
    fluid, m, sides = AbstractState("HEOS", "R134a"), result["source.m"], (1.47e-3, 1.2e-3)
    section, perimeter = 10 * math.prod(sides), 20 * sum(sides)
    D, rate, outer = 4 * section / perimeter, result["air.m"] * 1006 / 30, result["coil.outer_conductance"] / 60
    warmed = np.zeros(30)
    for _ in range(5):
        h, p, charge = result["source.h"], result["source.p"], 0.0
        for front, lanes in ((0, np.r_[0:20]), (0, np.r_[20:30]), (1, np.r_[10:30]), (1, np.r_[0:10])):
            G, T_air, h_in = m / len(lanes) / section, result["air.T"] + (0 if front else warmed[lanes].mean()), h
            for _ in range(steps):
                inner, slope, rho, T = local(fluid, p, h, G, D)
                UA = 1 / (1 / outer + 1 / (inner * perimeter * 0.5))
                h -= len(lanes) * rate * -math.expm1(-UA / rate) * (T - T_air) / steps / m
                p, charge = p - slope * 0.5 / steps, charge + rho * len(lanes) * section * 0.5 / steps
            if front:
                warmed[lanes] = m * (h_in - h) / (len(lanes) * rate)
    return m * (result["source.h"] - h), result["source.p"] - p, charge


def local(fluid, p, h, G, D):
    fluid.update(HmassP_INPUTS, h, p)
    T, x = fluid.T(), fluid.Q()
    if not 0 < x < 1:
        Re, rho = G * D / fluid.viscosity(), fluid.rhomass()
        Nu = max(turbulent_Gnielinski(Re, fluid.Prandtl(), (0.79 * math.log(Re) - 1.64) ** -2), 3.66)
        return Nu * fluid.conductivity() / D, friction_factor(Re, 1.5e-6 / D) * G * G / (2 * rho * D), rho, T
    fluid.update(PQ_INPUTS, p, 1)
    both = {"rho_g": fluid.rhomass(), "mu_g": fluid.viscosity()}
    fluid.update(PQ_INPUTS, p, 0)
    both |= {"rho_l": fluid.rhomass(), "mu_l": fluid.viscosity(), "sigma": fluid.surface_tension()}
    held = both["rho_l"] + Zivi(x, both["rho_l"], both["rho_g"]) * (both["rho_g"] - both["rho_l"])
    return film(G, x, D, fluid.conductivity(), fluid.Prandtl(), **both), gradient(G, x, D, **both), held, T


@pytest.mark.parametrize("m", [0.034, 0.05], ids=["subcooled", "two-phase"])
def test_the_coil_agrees_with_a_fine_march(two_banks, m):
    result = two_banks.solve({"source.m": m})
    duty, friction, charge = marched(result)
    assert (result["coil.subcooling"] > 0) == (m < 0.04)
    assert result["coil.Q"] == pytest.approx(duty, rel=0.01)
    # The march leaves out what the flow regains as it slows down.
    assert result["coil.dp"] == pytest.approx(friction, rel=0.08)
    assert result["coil.charge"] - result["coil.header_charge"] == pytest.approx(charge, rel=0.06)


def test_the_geometry_by_hand(two_banks):
    result = two_banks.solve({"source.T": "36 degC"})
    headers = 4 * 30 * 9.8e-3 * math.pi / 4 * 0.02**2
    assert result["coil.volume"] == pytest.approx(60 * 0.5 * 10 * 1.47e-3 * 1.2e-3 + headers)
    assert result["coil.area"] == pytest.approx(60 * 0.5 * (2 * 8e-3 * 0.018 / 1.4e-3 + 2 * 0.0185), rel=1e-3)
    liquid = PropsSI("D", "T", 308.5, "P", result["source.p"], "R134a")
    assert result["coil.header_charge"] == pytest.approx(headers * liquid, rel=0.01)


@pytest.mark.parametrize("passes", [[20, 20], 0, 2.5, "many", [], [15, 15, 0], 13])
def test_passes_that_do_not_fit_are_refused(passes):
    with pytest.raises(tf.InputError, match="passes"):
        parts.MicrochannelCondenser(passes=passes)


def test_walls_that_leave_no_port_are_refused(two_banks):
    with pytest.raises(tf.ThermoflowError, match="Reduce wall_thickness"):
        two_banks.solve({"coil.wall_thickness": "1 mm", "source.m": 1e-4})
