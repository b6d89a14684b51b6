"""Components above the critical pressure and with a blend's glide, against fine integrations on CoolProp."""

import math

import fluids
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq
from thermoflow.components.correlations.convection import silver_bell_ghaly
from thermoflow.components.tube_flow import TubeFlow

import thermoflow as tf

AIR_T, AIR_RATE, FLOW = 303.15, 1006.5 * 0.05, 0.004


def rig(fluid, kind, air=True, **settings):
    system = (
        tf.System(fluid)
        .add("source", "Source")
        .add("part", getattr(tf.components, kind)(**settings))
        .add("sink", "Sink")
    )
    system.connect("source -> part -> sink")
    if air:
        system.add("air", tf.components.AirSource(T=AIR_T, m=0.05)).add("exhaust", "AirSink").connect(
            "air -> part.air -> exhaust"
        )
    return system


def counterflow_conductance(h, T, outside_T):
    """The UA that takes the flow through these states."""
    lead = T - outside_T
    return FLOW * np.sum(np.abs(np.diff(h)) * 2 / np.abs(lead[1:] + lead[:-1]))


def duty_in_counterflow(h, T, UA, air_T):
    """Against the air, from the first of these states towards the last."""

    def excess(Q):
        passed = np.linspace(0, Q, 2000)
        inside = np.interp(passed, FLOW * np.abs(h - h[0]), T)
        outside = air_T + np.sign(T[0] - air_T) * (Q - passed) / AIR_RATE
        crosses = ((inside - outside) * (T[0] - air_T)).min() <= 0
        return 1e6 if crosses else counterflow_conductance(passed / FLOW, inside, outside) - UA

    return brentq(excess, 1.0, FLOW * abs(h[-1] - h[0]))


@pytest.fixture(scope="module")
def simple_cooler():
    return rig("R744", "SimpleCondenser")


@pytest.mark.parametrize("p", [7.7e6, 9e6, 12e6])
@pytest.mark.parametrize("UA", [10.0, 60.0, 400.0])
def test_a_simple_gas_cooler_matches_a_fine_integration(simple_cooler, p, UA):
    result = simple_cooler.solve({"source.m": FLOW, "source.p": p, "source.T": 380, "part.UA": UA}, warm=False)
    h = np.linspace(result["source.h"], 2.2e5, 200)
    expected = duty_in_counterflow(h, PropsSI("T", "P", p, "H", h, "CO2"), UA, AIR_T)
    assert result["part.Q"] == pytest.approx(expected, rel=5e-3)


def test_a_gas_cooler_warms_a_stream_that_is_colder_than_its_air(simple_cooler):
    result = simple_cooler.solve({"source.m": FLOW, "source.p": 9e6, "source.T": 280, "part.UA": 15}, warm=False)
    h = np.linspace(result["source.h"], 3.2e5, 100)
    expected = duty_in_counterflow(h, PropsSI("T", "P", 9e6, "H", h, "CO2"), 15, AIR_T)
    assert result["part.Q"] == pytest.approx(-expected, rel=5e-3)


def test_below_the_band_the_zones_are_those_of_the_subcritical_fluid(simple_cooler):
    values = {"source.m": FLOW, "source.p": 7e6, "source.T": 360, "air.T": 293.0, "part.UA": 40}
    plain = simple_cooler.solve(values | {"refrigerant": "R744 subcritical"})
    assert simple_cooler.solve(values)["part.Q"] == pytest.approx(plain["part.Q"], rel=1e-9)


@pytest.mark.parametrize(("kind", "air_T", "x"), [("SimpleEvaporator", 268.0, 0.2), ("SimpleCondenser", 245.0, 1.0)])
def test_zones_follow_the_curve_of_a_glide(kind, air_T, x):
    values = {"source.m": FLOW, "source.p": 3e5, "source.x": x, "air.T": air_T, "part.UA": 40}
    result = rig("R455A", kind).solve(values)
    T, h = PropsSI(["T", "H"], "P", 3e5, "Q", np.linspace(0, 1, 60), "R455A.mix").T
    way = np.linspace(result["source.h"], h[-1 if x < 1 else 0], 200)
    assert result["part.Q"] == pytest.approx(duty_in_counterflow(way, np.interp(way, h, T), 40, air_T), rel=0.01)


def test_two_streams_pinch_inside_a_gas_cooler():
    system = tf.System("R744").add("part", tf.components.HeatExchanger(UA=150)).add("sink", "Sink").add("drain", "Sink")
    system.add("source", tf.components.Source(m=FLOW, p=8.5e6, T=380)).add(
        "water", tf.components.Source(m=0.005, p=3e5, T=288, refrigerant="Water")
    )
    result = system.connect("source -> part.hot -> sink").connect("water -> part.cold -> drain").solve()
    h = np.linspace(result["source.h"], result["sink.h"], 400)
    water = PropsSI("T", "P", 3e5, "H", result["water.h"] + (h - h[-1]) * FLOW / 0.005, "Water")
    T = PropsSI("T", "P", 8.5e6, "H", h, "CO2")
    assert 0 < (T - water).argmin() < 399
    assert counterflow_conductance(h, T, water) == pytest.approx(150, rel=0.02)


@pytest.mark.parametrize("kind", ["FinTubeCondenser", "TubeByTubeCondenser"])
def test_one_row_of_tubes_passes_the_heat_and_holds_the_charge_of_a_fine_march(kind):
    system = rig("R744", kind, rows=1, tubes_per_row=8, circuits=1, inner_enhancement=1e3, fins="plain")
    result = system.solve({"source.m": FLOW, "source.p": 9e6, "source.T": 380, "air.m": 0.3})
    rate, fins = 1006.5 * 0.3, 1 - 8 * math.pi * 9.76e-3 * 0.5 * 0.94 / result["part.area"]
    UA = result["part.air_h"] * result["part.area"] * (1 - fins * (1 - result["part.fin_efficiency"]))
    h = np.linspace(result["source.h"], result["sink.h"], 400)
    T, rho = PropsSI(["T", "D"], "P", 9e6, "H", h, "CO2").T
    assert counterflow_conductance(h, T, AIR_T) == pytest.approx(rate * -math.expm1(-UA / rate), rel=0.02)
    assert result["part.charge"] == pytest.approx(
        result["part.volume"] * np.average(rho, weights=1 / (T - AIR_T)), rel=0.02
    )
    if kind == "TubeByTubeCondenser":
        coldest, _ = tf.plot.circuitry(result).axes[-1].get_ylim()
        assert coldest == pytest.approx(result.to("sink.T", "degC"), abs=0.1)


@pytest.mark.slow
def test_a_ducted_gas_cooler_needs_few_elements():
    values = {"refrigerant": "R744", "source.p": 9e6, "source.T": 370, "source.m": 1.2e-3}
    few, many = (tf.load("wind-tunnel").solve(values | {"condenser.elements": count}) for count in (3, 20))
    assert few["condenser.Q"] == pytest.approx(many["condenser.Q"], rel=0.015)
    assert few["air.T"] < few["sink.T"] < 320


@pytest.fixture(scope="module")
def tube():
    return rig("R744", "Capillary", air=False, diameter=8e-4, length=2.0, roughness=1e-6)


@pytest.mark.parametrize(("p", "T"), [(10e6, 300.0), (9e6, 313.0), (9e6, 320.0)])
def test_a_capillary_with_a_supercritical_inlet_matches_a_fine_integration(tube, p, T):
    result = tube.solve({"source.p": p, "source.T": T, "sink.p": 1.2e6}, warm=False)
    G, h = result["source.m"] / (math.pi / 4 * 8e-4**2), result["source.h"]
    pressures, static = (
        np.geomspace(p - 0.75 * G * G / PropsSI("D", "P", p, "T", T, "CO2"), 1.5e6, 120),
        np.full(120, h),
    )
    for _ in range(6):
        v, x = PropsSI(["D", "Q"], "P", pressures, "H", static, "CO2").T ** np.array([[-1], [1]])
        static += 0.9 * (h - (G * v) ** 2 / 2 - static)
    wet, mu = (x > 0) & (x < 1), np.empty(120)
    mu[~wet] = PropsSI("V", "P", pressures[~wet], "H", static[~wet], "CO2")
    (rho_g, mu_g), (_, mu_l) = (PropsSI(["D", "V"], "P", pressures[wet], "Q", q, "CO2").T for q in (1, 0))
    mu[wet] = mu_l + x[wet] / rho_g / v[wet] * (mu_g - mu_l)
    f = np.array([fluids.friction.Swamee_Jain_1976(Re, 1e-6 / 8e-4) for Re in G * 8e-4 / mu])
    steps = -np.diff(pressures) * (1 / v[1:] + 1 / v[:-1]) / 2 / G**2 - np.diff(np.log(v))
    assert np.cumsum(4 * 8e-4 / (f[1:] + f[:-1]) * steps).max() == pytest.approx(2.0, rel=0.01)


def test_a_valve_passes_dense_gas_and_refuses_thin_gas():
    valve = rig("R744", "ElectronicValve", air=False, Kv="0.05 m^3/h", opening=1.0)
    result = valve.solve({"source.p": 10e6, "source.T": 308.0, "sink.p": 4e6})
    water_like = 0.05 / 3600 * (PropsSI("D", "P", 10e6, "T", 308.0, "CO2") * 999.1 * 60) ** 0.5
    assert result["source.m"] == pytest.approx(water_like, rel=2e-3)
    assert 0 < valve.solve({"source.p": 9e6, "source.T": 320.0, "sink.p": 4e6})["sink.x"] < 1
    with pytest.raises(tf.NoSolutionError, match="only vapour"):
        valve.solve({"source.p": 9e6, "source.T": 370.0, "sink.p": 4e6})


def test_a_short_tube_above_the_critical_pressure_chokes_as_an_isentropic_flow_does():
    orifice = rig("R744", "ShortTubeOrifice", air=False, diameter=1e-3)
    for p, h in ((8e6, 2.5e5), (10e6, 3.1e5), (12e6, 3.6e5)):
        throats = np.linspace(3.5e6, 0.99 * p, 200)
        static, rho = PropsSI(["H", "D"], "P", throats, "S", PropsSI("S", "P", p, "H", h, "CO2"), "CO2").T
        most = (rho * np.sqrt(2 * (h - static))).max() * math.pi / 4 * 1e-6
        result = orifice.solve({"source.p": p, "source.h": h, "sink.p": 3.5e6})
        assert result["source.m"] == pytest.approx(0.75 * most, rel=0.02)
        assert not result.warnings
    for h in (2.3e5, 2.9e5, 3.2e5):
        inlets = ({"source.p": p, "source.h": h, "sink.p": 3e6} for p in np.linspace(4.2e6, 8.2e6, 41))
        steps = np.diff(np.log([orifice.solve(inlet)["source.m"] for inlet in inlets]))
        assert steps.min() > 0
        assert np.abs(np.diff(steps[-15:])).max() < 0.005


@pytest.mark.parametrize("T", [300.0, 312.5, 330.0])
def test_a_receiver_above_the_critical_pressure_holds_what_flows_through_it(T):
    result = rig("R744", "Receiver", air=False).solve({"source.m": FLOW, "source.p": 9e6, "source.T": T})
    assert result["part.charge"] == pytest.approx(1e-3 * PropsSI("D", "P", 9e6, "T", T, "CO2"), rel=0.015)
    assert not result.warnings


def test_only_a_true_blend_has_its_coefficient_lowered_by_its_glide():
    def coefficient(fluid):
        return TubeFlow(0.01, 8e-3).two_phase(lambda: 3000.0, tf.refrigerant(fluid).saturation(1.5e6), 0.5, q=1e4)

    assert coefficient("R407C") == 3000.0
    assert 1800 < coefficient("R455A") < coefficient("R454C") < 2800
    # By hand: 1/(1/3000 + 0.5 * 1200 * 8/(160e3 * 300)).
    assert silver_bell_ghaly(3000.0, 300.0, 0.5, 1200.0, 8.0, 160e3) == pytest.approx(2307.7, abs=0.1)
