"""Brazed plates and tubes in tubes, against other libraries and against fine marches on CoolProp's properties."""

import math

import casadi as ca
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import PlateExchanger, friction_plate_Martin_1999
from ht import Nu_plate_Martin, effectiveness_from_NTU, h_boiling_Amalfi
from scipy.optimize import brentq
from thermoflow.components.correlations import chevron_plates as plates
from thermoflow.components.correlations.convection import wattelet_chato

import thermoflow as tf
from thermoflow import components as c

PACK = PlateExchanger(amplitude=1e-3, wavelength=7e-3, chevron_angles=(60, 60), width=0.11, length=0.47, plates=30)


def rig(part, fluid="R290", m=0.024):
    system = tf.System(fluid).add("part", part).add("source", c.Source(m=m)).add("sink", "Sink")
    system.add("water", "LiquidSource").add("drain", "LiquidSink")
    return system.connect("source -> part -> sink").connect("water -> part.liquid -> drain")


def film(fluid, G, **state):
    """Martin's coefficient, and his friction along a plate, by the other libraries."""
    (first, a), (second, b) = state.items()
    mu, k, Pr, rho = (PropsSI(key, first, a, second, b, fluid) for key in ("V", "L", "Prandtl", "D"))
    D, Re = PACK.D_hydraulic, G * PACK.D_hydraulic / mu
    return Nu_plate_Martin(Re, Pr, 60) * k / D, friction_plate_Martin_1999(Re, 60) * 0.47 / D * G * G / (2 * rho)


@pytest.mark.parametrize("Re", [100, 900, 5000, 3e4])
@pytest.mark.parametrize("degrees", [30, 65])
def test_martins_correlation(Re, degrees):
    angle = math.radians(degrees)
    assert plates.martin_friction(Re, angle) == pytest.approx(friction_plate_Martin_1999(Re, degrees), rel=1e-3)
    assert plates.martin(Re, 4.0, angle) == pytest.approx(Nu_plate_Martin(Re, 4.0, degrees), rel=1e-3)


@pytest.mark.parametrize(("D", "degrees"), [(1.5e-3, 50), (1.5e-3, 70), (5e-3, 70)])
def test_amalfis_correlation(D, degrees):
    """`ht` divides the angle by 45 degrees and not by 70, and has another power of it in wide channels."""
    theirs = h_boiling_Amalfi(20.0, 0.4, D, 520.0, 12.0, 1.2e-4, 7.6e-6, 0.1, 3.7e5, 0.01, 8e3, 1.0, degrees * 45 / 70)
    ours = plates.amalfi(0.4, 20.0, D, 8e3, math.radians(degrees), 520.0, 12.0, 1.2e-4, 7.6e-6, 0.1, 3.7e5, 0.01)
    assert ours == pytest.approx(theirs, rel=1e-3)


def test_a_plate_condenser_matches_a_fine_march():
    """The area that its duty needs, in 60 steps with a local heat flux, is the area that it has."""
    given = {"source.T": 330, "water.T": 303, "water.m": 0.38, "part.subcooling": 2.0}
    result = rig(c.BrazedPlateCondenser()).solve(given)
    p, Q, G = result["source.p"], result["part.Q"], 0.024 / (14 * 0.11 * 2e-3)
    water_h, water_dp = film("Water", 0.38 / (15 * 0.11 * 2e-3), T=(303 + result["drain.T"]) / 2, P=2e5)
    (rho_l, mu_l, k_l, Pr_l, h_l), (rho_g, h_g) = (
        [PropsSI(key, "P", p, "Q", x, "R290") for key in keys]
        for x, keys in enumerate((["D", "V", "L", "Prandtl", "H"], "DH"))
    )
    needed, outer = 0.0, 1 / water_h + 0.3e-3 / 15
    for share in (np.arange(60) + 0.5) / 60:
        h = result["source.h"] - share * Q / 0.024
        lead = PropsSI("T", "P", p, "H", h, "R290") - 303 - (1 - share) * Q / (0.38 * 4179)
        wet_lead, inner = lead - max(PropsSI("T", "P", p, "H", h, "R290") - result["source.T_sat"], 0), 2000.0
        for _ in range(8):
            wall = abs(wet_lead) / (1 + inner * outer)
            inner = 0.943 * (k_l**3 * rho_l**2 * 9.81 * (h_g - h_l) / (mu_l * wall * 0.47)) ** 0.25
        x = min(max((h - h_l) / (h_g - h_l), 0), 1)
        Re = G * (1 - x + x * (rho_l / rho_g) ** 0.5) * 4e-3 / mu_l
        inner = max(inner, 1.875 * k_l / 4e-3 * Re**0.445 * Pr_l ** (1 / 3))
        if h_l < h < h_g:
            flux = lead / (outer + 1 / inner)
        else:
            alone = film("R290", G, P=p, H=h)[0]
            # Superheated vapour condenses too, on a wall below its dew point.
            both = (alone * lead + inner * wet_lead) / (1 + (alone + inner) * outer)
            flux = max(lead / (outer + 1 / alone), both * (h > h_g))
        needed += Q / 60 / flux
    assert result["part.area"] == pytest.approx(PACK.A_heat_transfer, rel=2e-3)
    assert needed == pytest.approx(result["part.area"], rel=0.03)
    ports = 1.5 * (0.38 / (math.pi / 4 * 0.025**2)) ** 2 / (2 * 995)
    assert result["part.liquid_dp"] == pytest.approx(water_dp + ports, rel=0.01)
    assert result["part.volume"] == pytest.approx(14 * 0.11 * 2e-3 * 0.47)
    assert rho_g < result["part.charge"] / result["part.volume"] < rho_l


@pytest.mark.parametrize("part", [c.SimpleLiquidCondenser(), c.BrazedPlateCondenser()], ids=["simple", "plates"])
def test_a_gas_cooler_minds_the_pinch_inside_it(part):
    """Against 400 steps with their own films. The water's line comes closest to CO2's curve in the middle."""
    given = {"source.p": 8e6, "source.T": 363.15, "water.T": 288.15, "water.m": 0.025}
    result = rig(part, "R744", 0.02).solve(given)
    T, shares = np.linspace(288, 364, 300), (np.arange(400) + 0.5) / 400
    co2 = PropsSI("H", "T", T, "P", 8e6, "CO2")

    def leads(Q):
        return np.interp(result["source.h"] - shares * Q / 0.02, co2, T) - 288.15 - (1 - shares) * Q / (0.025 * 4181)

    resistances = np.full(300, 1 / result["part.UA"])
    if "part.area" in result:
        films = np.array([film("CO2", 0.02 / (14 * 0.11 * 2e-3), P=8e6, T=each)[0] for each in T])
        resistances = 1 / (films * result["part.area"]) + 1 / result["part.outer_conductance"]

    def area_needed(Q):
        local = np.interp(result["source.h"] - shares * Q / 0.02, co2, resistances)
        return np.mean(Q * local / np.maximum(leads(Q), 1e-9))

    Q = brentq(lambda Q: area_needed(Q) - 1, 1e3, 6e3)
    assert result["part.Q"] == pytest.approx(Q, rel=0.01)
    assert 50 < leads(Q).argmin() < 350


def test_an_oversized_or_starved_gas_cooler_stops_at_its_pinch():
    system, T = rig(c.SimpleLiquidCondenser(), "R744", 0.02), np.linspace(288.15, 363.15, 120)
    for p in (7.8e6, 12e6):
        co2, water = PropsSI("H", "T", T, "P", p, "CO2"), PropsSI("H", "T", T, "P", 2e5, "Water")
        for m in (0.002, 0.01, 0.02, 0.04, 0.3):
            given = {"source.p": p, "source.T": T[-1], "water.T": T[0], "water.m": m, "part.UA": min(2e6 * m, 3e4)}
            most = np.min(0.02 * (co2[-1] - co2) + m * (water - water[0]))
            assert system.solve(given, warm=False)["part.Q"] == pytest.approx(most, rel=0.01)


def test_a_condenser_that_only_desuperheats_is_a_counterflow_exchanger():
    """The water arrives above the dew point, so the first zone could never end."""
    system = rig(c.SimpleLiquidCondenser(UA=200))
    for m in np.geomspace(0.002, 0.02, 12):
        result = system.solve({"source.T_sat": 293, "source.T": 368, "water.T": 318, "water.m": m}, warm=False)
        least, most = sorted([4190 * m, result["part.Q"] / (368 - result["sink.T"])])
        effectiveness = effectiveness_from_NTU(200 / least, least / most)
        assert result["part.Q"] == pytest.approx(effectiveness * least * 50, rel=0.02)


@pytest.mark.slow
def test_a_free_flow_of_water_is_no_trickle():
    given = {"source.p": 1e7, "source.T": 373, "water.T": 283, "drain.T": 338}
    system = rig(c.BrazedPlateCondenser(plates=14), "R744", 0.02)
    assert system.solve(given)["water.m"] == pytest.approx(0.02 * 2.6e5 / (4183 * 55), rel=0.1)
    with pytest.raises(tf.ThermoflowError, match="next to no liquid"):
        rig(c.SimpleLiquidCondenser()).solve({"source.T_sat": 313, "source.x": 1.1, "water.m": 1e-5})


def test_an_evaporator_warns_of_ice_and_then_refuses():
    system = rig(c.TubeInTubeEvaporator())
    given = {"source.x": 0.2, "water.T": 281, "water.m": 0.3}
    assert not system.solve(given | {"source.T_sat": 274}).warnings
    assert "cold enough to freeze the water" in system.solve(given | {"source.T_sat": 262}).warnings[0]
    with pytest.raises(tf.ThermoflowError, match=r"water at part\.liquid_outlet would freeze"):
        system.solve(given | {"source.T_sat": 262, "water.m": 0.15, "water.T": 276})


@pytest.mark.parametrize("arrangement", ["counterflow", "parallel"])
def test_a_tube_in_tube_evaporator_matches_a_fine_march(arrangement):
    """The area that its duty needs in 40 steps, each with its own flux, and with a pressure that falls evenly."""
    given = {"source.x": 0.2, "source.T_sat": 277, "water.T": 285, "water.m": 0.3}
    result = rig(c.TubeInTubeEvaporator(arrangement=arrangement)).solve(given)
    shares, D, Q = (np.arange(40) + 0.5) / 40, 0.0139, result["part.Q"]
    p, area = (result["source.p"] + result["sink.p"]) / 2, math.pi * D * 12
    rho_l, mu_l, k_l, Pr_l = (PropsSI(key, "P", p, "Q", 0, "R290") for key in ("D", "V", "L", "Prandtl"))
    rho_g, mu_g = (PropsSI(key, "P", p, "Q", 1, "R290") for key in "DV")
    x, T = (result[f"source.{key}"] + shares * (result[f"sink.{key}"] - result[f"source.{key}"]) for key in "xT")
    lead = 285 - (1 - shares if arrangement == "counterflow" else shares) * Q / (0.3 * 4195) - T
    q = np.full(40, Q / area)
    for _ in range(12):
        G = 0.024 / (math.pi / 4 * D * D)
        h = wattelet_chato(ca.DM(x), G, D, ca.DM(q), rho_l, rho_g, mu_l, mu_g, k_l, Pr_l, p / 4.2512e6, 0.0441)
        q = lead / (1 / h.full().ravel() + area / result["part.outer_conductance"])
    assert np.mean(Q / q) == pytest.approx(area, rel=0.015)


def economiser():
    system = tf.System("R290").add("part", "PlateEconomiser").add("a", "Sink").add("b", "Sink")
    system.add("hot", c.Source(m=0.02, T_sat=323, subcooling=3)).add("cold", c.Source(m=0.004, T_sat=293, x=0.2))
    return system.connect("hot -> part.hot -> a").connect("cold -> part.cold -> b")


def test_an_economiser_between_liquids_is_a_counterflow_exchanger():
    system = economiser()
    values = {"part.plates": 30, "part.length": 0.47, "part.width": 0.11, "cold.m": 0.03, "cold.T_sat": 323}
    result = system.solve(values | {"cold.T": 300}, free=["cold.x"])
    (hot_h, dp), (cold_h, _) = (
        film("R290", m / (count * 0.11 * 2e-3), P=result["hot.p"], T=(result[f"{a}.T"] + result[f"{b}.T"]) / 2)
        for m, count, a, b in ((0.02, 15, "hot", "a"), (0.03, 14, "cold", "b"))
    )
    UA = PACK.A_heat_transfer / (1 / hot_h + 1 / cold_h + 0.3e-3 / 15)
    rates = [result["part.Q"] / abs(result[f"{a}.T"] - result[f"{b}.T"]) for a, b in (("hot", "a"), ("cold", "b"))]
    effectiveness = effectiveness_from_NTU(UA / rates[0], rates[0] / rates[1], "counterflow")
    assert result["part.UA"] == pytest.approx(UA, rel=0.01)
    assert result["part.Q"] == pytest.approx(effectiveness * rates[0] * (result["hot.T"] - 300), rel=0.01)
    assert result["part.hot_dp"] == pytest.approx(dp, rel=0.02)


@pytest.mark.slow
def test_they_settle_near_their_steady_states():
    boiling = {"source.x": 0.2, "source.T_sat": 277, "water.T": 285, "water.m": 0.3}
    gas = {"source.p": 8e6, "source.T": 363.15, "water.T": 288.15, "water.m": 0.025}
    rigs = (
        (economiser(), {}),
        (rig(c.TubeInTubeEvaporator()), boiling),
        (rig(c.BrazedPlateCondenser(), "R744", 0.02), gas),
    )
    for system, values in rigs:
        settled = tf.Plant(system, values, circuit="dynamic")["part.Q"]
        assert settled == pytest.approx(system.solve(values)["part.Q"], rel=0.03)
