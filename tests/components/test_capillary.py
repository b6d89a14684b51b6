import math
from itertools import groupby

import fluids
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from thermoflow.components import CapillaryExchanger, Sink, Source

import thermoflow as tf

RIG = tf.load("capillary-rig")
D, LENGTH, ROUGHNESS = 8e-4, 3.0, 7.5e-7


def integrated_length(m, p_in, h, p_out, diameter=D):
    """The same physics in 300 steps on CoolProp itself, stopped where the length peaks: that is the choke."""
    G = m / (math.pi / 4 * diameter**2)
    pressures = np.geomspace(p_in - 0.75 * G * G / PropsSI("D", "P", p_in, "H", h, "R134a"), p_out, 300)
    enthalpy = np.full(300, h)
    for _ in range(12):
        v = 1 / PropsSI("D", "P", pressures, "H", enthalpy, "R134a")
        enthalpy += 0.7 * (h - (G * v) ** 2 / 2 - enthalpy)
    x = PropsSI("Q", "P", pressures, "H", enthalpy, "R134a").clip(0, 1)
    void = x / PropsSI("D", "P", pressures, "Q", 1, "R134a") / v
    T = PropsSI("T", "P", pressures, "H", enthalpy, "R134a")
    mu = void * PropsSI("V", "P", pressures, "Q", 1, "R134a") + (1 - void) * PropsSI("V", "T", T, "Q", 0, "R134a")
    f = np.array([fluids.friction.Swamee_Jain_1976(Re, ROUGHNESS / diameter) for Re in G * diameter / mu])
    steps = -np.diff(pressures) * (1 / v[1:] + 1 / v[:-1]) / 2 / G**2 - np.diff(np.log(v))
    z = np.cumsum(4 * diameter / (f[1:] + f[:-1]) * steps)
    return z.max(), pressures[z.argmax() + 1]


@pytest.mark.parametrize(
    ("inlet", "p_out", "choked"),
    [({"source.subcooling": 8}, 1e5, True), ({"source.x": 0.1}, 1e5, True), ({"source.subcooling": 3}, 6e5, False)],
)
def test_the_adiabatic_tube_matches_a_fine_integration(inlet, p_out, choked):
    result = RIG.solve(inlet | {"sink.p": p_out}, free=["source.T"], warm=False)
    length, exit_pressure = integrated_length(result["source.m"], 1.2e6, result["source.h"], p_out)
    assert length == pytest.approx(LENGTH, rel=5e-3)
    assert result["capillary.exit_pressure"] == pytest.approx(exit_pressure, rel=0.02)
    assert (result["capillary.exit_mach"] > 0.999) == choked


def test_liquid_throughout_follows_darcy():
    result = RIG.solve({"source.T": 280, "sink.p": 8e5})
    rho, mu = PropsSI(["D", "V"], "P", 1e6, "T", 280, "R134a")

    def drop(G):
        return (1.5 + fluids.friction.Swamee_Jain_1976(G * D / mu, ROUGHNESS / D) * LENGTH / D) * G * G / (2 * rho)

    assert result["source.m"] == pytest.approx(brentq(lambda G: drop(G) - 4e5, 500, 2e4) * math.pi / 4 * D**2, rel=5e-3)
    assert result["capillary.exit_mach"] < 0.01


def test_the_flow_is_near_the_correlation_of_wolf_bittle_and_pate():
    """ASHRAE RP-762, 1995, which is a fit to measurements."""
    result = RIG.solve()
    v_l, v_g = (1 / PropsSI("D", "T", 313.15, "Q", x, "R134a") for x in (0, 1))
    mu_l, mu_g = (PropsSI("V", "T", 313.15, "Q", x, "R134a") for x in (0, 1))
    scale = D**2 / (v_l * mu_l) ** 2
    groups = [
        LENGTH / D,
        scale * 163020,
        scale * v_l * 1.2e6,
        scale * 1498 * result["source.subcooling"],
        v_g / v_l,
        mu_l / mu_g - 1,
    ]
    expected = 1.8925 * D * mu_l * np.prod(np.power(groups, [-0.484, -0.824, 1.369, 0.0187, 0.773, 0.265]))
    assert result["source.m"] == pytest.approx(expected, rel=0.12)


def test_below_the_choke_the_outlet_pressure_does_not_matter():
    flows = [RIG.solve({"sink.p": p})["source.m"] for p in (3e4, 1e5, 5e5, 8e5)]
    assert flows[0] == pytest.approx(flows[1], rel=1e-6)
    assert flows[1] > flows[2] > flows[3]


def test_a_short_tube_chokes_where_it_flashes():
    result = RIG.solve({"capillary.length": 0.05, "source.T": 285}, warm=False)
    assert result["capillary.exit_pressure"] == pytest.approx(PropsSI("P", "T", 285, "Q", 0, "R134a"), rel=0.02)


@given(st.floats(5e-4, 2e-3), st.floats(0.3, 8.0), st.floats(-0.25, 0.4), st.floats(7e5, 2.5e6), st.floats(0.05, 0.9))
def test_any_rig_solves_cold_and_a_longer_tube_passes_less(diameter, length, x, p, ratio):
    values = {"capillary.diameter": diameter, "source.x": x, "source.p": p, "sink.p": ratio * p}
    short, long = (RIG.solve(values | {"capillary.length": k * length}, ["source.T"], warm=False) for k in (1, 1.2))
    assert long["source.m"] < short["source.m"]
    profile = short.profiles["capillary"]
    assert profile["z"][-1] == pytest.approx(length)
    assert (np.diff(profile["p"]) < 1e-3 * p).all()


@pytest.mark.slow
def test_doubling_the_nodes_hardly_moves_the_flow(top_mount):
    for system in (RIG, top_mount):
        assert system.solve({"capillary.nodes": 20})["capillary.inlet.m"] == pytest.approx(
            system.solve()["capillary.inlet.m"], rel=1e-3
        )


EXCHANGER = tf.System("R134a").add("liquid", Source(p=1.1e6, x=0.0)).add("gas", Source(p=1e5, x=1.02))
EXCHANGER.add("tube", CapillaryExchanger()).add("evaporator", Sink(p=1e5)).add("compressor", Sink())
EXCHANGER.connect("liquid -> tube -> evaporator").connect("gas -> tube.suction -> compressor")
EXCHANGER.equation("gas.m = liquid.m")


@pytest.mark.parametrize(
    ("values", "at_start", "in_exchanger"),
    [
        ({"liquid.x": 0.15}, "wet", ["wet"]),
        ({"liquid.x": 0.03, "tube.outlet_length": 1.5}, "wet", ["wet", "liquid"]),
        ({"liquid.x": -0.15, "tube.inlet_length": 0.2, "tube.outlet_length": 1.5}, "liquid", ["liquid"]),
        ({"liquid.x": -0.06, "tube.inlet_length": 0.1, "gas.x": 1.12}, "liquid", ["liquid", "wet"]),
        ({"liquid.x": -0.02, "tube.inlet_length": 0.1, "gas.x": 1.0}, "liquid", ["liquid", "wet", "liquid"]),
        ({"liquid.x": 0.1, "gas.x": 0.85}, "wet", ["wet"]),
    ],
)
def test_every_way_of_flashing_and_recondensing(values, at_start, in_exchanger):
    result = EXCHANGER.solve(values, warm=False)
    profile = result.profiles["tube"]
    beside = np.isfinite(profile["suction_T"])
    phases = np.where(profile["x"] > 1e-4, "wet", "liquid")
    assert [phase for phase, _ in groupby(phases[beside])] == in_exchanger
    assert (phases[-1], profile["x"][0] > 1e-4) == ("wet", at_start == "wet")
    assert (profile["T"][beside] > profile["suction_T"][beside]).all()
    assert result.energy_imbalance() < 1e-8
    fine = EXCHANGER.solve(values | {"tube.nodes": 20}, warm=False)
    assert fine["liquid.m"] == pytest.approx(result["liquid.m"], rel=5e-3)


def test_a_vanishing_exchanger_is_an_adiabatic_tube():
    lengths = {"tube.inlet_length": 2.0, "tube.exchanger_length": 1e-4, "tube.outlet_length": 1.0}
    result = EXCHANGER.solve(lengths | {"tube.diameter": D, "tube.roughness": ROUGHNESS}, warm=False)
    expected = RIG.solve({"source.p": 1.1e6, "source.x": 0}, free=["source.T"])
    assert result["liquid.m"] == pytest.approx(expected["source.m"], rel=2e-3)
