"""The ejector and the injected compressor, against the same models worked out on CoolProp's own isentropes."""

import math
from functools import cache

import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq, minimize_scalar

import thermoflow as tf


@cache
def rig(fluid, kind, side):
    system = tf.System(fluid).add("part", kind).add("first", "Source").add("second", "Source").add("sink", "Sink")
    return system.connect("first -> part -> sink").connect(f"second -> part.{side}")


def inlets(first, second):
    return dict(zip(("first.p", "first.T", "second.p", "second.T"), (*first, *second), strict=True))


def nozzle(fluid, p0, T0, p, efficiency=0.85):
    """The velocity and the mass flux at `p`, and the enthalpy at rest."""
    h0, s0 = (PropsSI(key, "P", p0, "T", T0, fluid) for key in "HS")
    kinetic = efficiency * (h0 - PropsSI("H", "P", p, "S", s0, fluid))
    return math.sqrt(2 * kinetic), math.sqrt(2 * kinetic) * PropsSI("D", "P", p, "H", h0 - kinetic, fluid), h0


def ejector(fluid, motive, suction, drop, mixing_diameter):
    """The two flows and the outlet's pressure."""
    p = suction[0] - drop
    best = minimize_scalar(lambda p: -nozzle(fluid, *motive, p)[1], bounds=(p, 0.999 * motive[0]), method="bounded")
    (u1, G1, h1), (u2, G2, h2) = nozzle(fluid, *motive, p), nozzle(fluid, *suction, p)
    m1 = -best.fun * math.pi / 4 * 1e-3**2
    m2 = G2 * (math.pi / 4 * mixing_diameter**2 - m1 / G1)
    kinetic = ((m1 * u1 + m2 * u2) / (m1 + m2)) ** 2 / 2
    h = (m1 * h1 + m2 * h2) / (m1 + m2) - kinetic
    return m1, m2, PropsSI("P", "H", h + 0.7 * kinetic, "S", PropsSI("S", "P", p, "H", h, fluid), fluid)


EJECTORS = {
    "dense CO2": ("R744", (9.5e6, 308.0), (3.2e6, 275.0), 8e4, 3.2e-3),
    "hot CO2": ("R744", (9e6, 323.0), (3.5e6, 280.0), 8e4, 3e-3),
    "liquid CO2": ("R744", (6.5e6, 293.0), (3e6, 272.0), 4e4, 3e-3),
    "subcooled": ("R134a", (1.2e6, 313.0), (3e5, 280.0), 1e4, 6e-3),
    "vapour": ("R134a", (2.4e6, 365.0), (3.5e5, 285.0), 5e4, 2.6e-3),
}


@pytest.mark.parametrize(("fluid", "motive", "suction", "drop", "diameter"), EJECTORS.values(), ids=EJECTORS)
def test_an_ejector_agrees_with_coolprop(fluid, motive, suction, drop, diameter):
    m1, m2, p = ejector(fluid, motive, suction, drop, diameter)
    values = inlets(motive, suction) | {"part.mixing_diameter": diameter, "part.suction_dp": drop}
    result = rig(fluid, "Ejector", "suction").solve(values, warm=False)
    assert result["first.m"] == pytest.approx(m1, rel=0.01)
    assert result["second.m"] == pytest.approx(m2, rel=0.01)
    assert result["part.lift"] == pytest.approx(p - suction[0], rel=0.02)


def test_a_choked_throat_ignores_the_back_pressure_and_more_lift_draws_less():
    system, values = rig("R134a", "Ejector", "suction"), inlets(*EJECTORS["subcooled"][1:3])
    low, high = (system.solve(values | {"part.mixing_diameter": 6e-3, "sink.p": p}, warm=False) for p in (3.2e5, 3.6e5))
    assert low["first.m"] == pytest.approx(high["first.m"], rel=1e-9)
    assert low["second.m"] > 1.2 * high["second.m"]
    with pytest.raises(tf.NoSolutionError, match="fills the mixing section"):
        system.solve(values | {"part.mixing_diameter": 1.5e-3, "part.suction_dp": 1e4})


def injected(fluid, suction, port, p_out):
    """The injected flow and the work, for a kilogram of suction flow."""
    h0, s0, rho0 = (PropsSI(key, "P", suction[0], "T", suction[1], fluid) for key in "HSD")
    h_port = PropsSI("H", "P", port[0], "T", port[1], fluid)
    p1, u1 = (PropsSI(key, "D", 1.2 * rho0, "S", s0, fluid) for key in "PU")

    def filled(key, y):
        return PropsSI(key, "D", 1.2 * rho0 * (1 + y), "U", (u1 + y * h_port) / (1 + y), fluid)

    y = brentq(lambda y: filled("P", y) - p1 - 0.7 * (port[0] - p1), 0, 3)
    return y, (1 + y) * PropsSI("H", "P", p_out, "S", filled("S", y), fluid) - h0 - y * h_port


@pytest.mark.parametrize(
    ("fluid", "suction", "port", "p_out"),
    [("R134a", (1.3e5, 262.0), (3.5e5, 283.0), 1.3e6), ("R290", (3e5, 268.0), (5.5e5, 282.0), 1.9e6)],
)
def test_an_injected_compressor_agrees_with_coolprop(fluid, suction, port, p_out):
    y, work = injected(fluid, suction, port, p_out)
    result = rig(fluid, "InjectedCompressor", "injection").solve(inlets(suction, port) | {"sink.p": p_out})
    m = 6e-6 * 50 * PropsSI("D", "P", suction[0], "T", suction[1], fluid)
    assert result["second.m"] == pytest.approx(y * m, rel=0.005)
    assert result["sink.m"] == pytest.approx((1 + y) * m, rel=0.002)
    assert result["part.power"] == pytest.approx(m * work / 0.65, rel=0.003)
    assert 0.55 < result["part.overall_efficiency"] < 0.65


def test_below_the_pockets_pressure_the_port_shuts_and_it_is_a_plain_compressor():
    values = inlets((2e5, 270.0), (2.05e5, 275.0)) | {"sink.p": 1e6}
    result = rig("R134a", "InjectedCompressor", "injection").solve(values)
    assert result["part.injection_ratio"] < 1e-4
    assert result["part.overall_efficiency"] == pytest.approx(0.65, rel=1e-3)
    assert any("port is shut" in text for text in result.warnings)
