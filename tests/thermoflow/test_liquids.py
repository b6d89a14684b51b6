"""Water and brine: their properties against CoolProp, their circuits, and what is refused."""

import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import friction_factor

import thermoflow as tf
from thermoflow import components as c
from thermoflow.kit import liquid

IN_COOLPROP = {
    "water": "Water",
    "MEG-30%": "INCOMP::MEG-30%",
    "propylene glycol 45 %": "INCOMP::MPG-45%",
    "INCOMP::MCA[0.25]": "INCOMP::MCA-25%",
    "AEG-40%": "INCOMP::AEG-40%",
}


def line(*parts, **source):
    system = tf.System().add("source", c.LiquidSource(**source)).add("sink", "LiquidSink")
    for number, part in enumerate(parts):
        system.add(f"part{number}", part)
    return system.connect(" -> ".join(["source", *(f"part{number}" for number in range(len(parts))), "sink"]))


@pytest.mark.parametrize("name", IN_COOLPROP)
def test_properties_are_coolprops(name):
    ours, p = liquid(name), 3e5
    temperatures = np.random.default_rng(1).uniform(ours.T_min + 0.1, ours.T_max, 12)
    theirs = {key: PropsSI(key, "T", temperatures, "P", p, IN_COOLPROP[name]) for key in "DCVLHS"}
    for key, method in zip("DCVL", (ours.density, ours.specific_heat, ours.viscosity, ours.conductivity), strict=True):
        assert [method(T) for T in temperatures] == pytest.approx(theirs[key], rel=3e-3)
    for key, method in (("H", ours.enthalpy), ("S", ours.entropy)):
        assert np.diff([method(T, p) for T in temperatures]) == pytest.approx(np.diff(theirs[key]), rel=1e-3)
    assert [ours.temperature(ours.enthalpy(T, p), p) for T in temperatures] == pytest.approx(temperatures, abs=1e-7)


def test_a_warm_start_does_without_coolprop():
    liquid("MEG-30%")
    code = "import sys; from thermoflow.kit import liquid; liquid('MEG-30%'); sys.exit('CoolProp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("MEG", "needs a share from 0 to 60 %"),
        ("MEG-80%", "needs a share from 0 to 60 %"),
        ("MEG-1.2.3%", "needs a share"),
        ("R290", "Unknown liquid"),
        ("glycol 30%", "could be one of several"),
        ("water 30%", "Unknown liquid"),
        (30, "has a name such as"),
    ],
)
def test_a_bad_name_is_refused(name, words):
    with pytest.raises(tf.InputError, match=words):
        c.LiquidSource(liquid=name)


def test_freezing_and_boiling_are_refused_by_name():
    freezing = PropsSI("T_freeze", "T", 300, "P", 2e5, "INCOMP::MEG-30%")
    brine = line(c.Pipe(), liquid="MEG-30%", m=0.3)
    assert brine.solve({"source.T": freezing + 0.1})["sink.T"] > freezing
    with pytest.raises(tf.ThermoflowError, match=r"MEG-30% at source\.outlet would freeze"):
        brine.solve({"source.T": freezing - 0.1})
    with pytest.raises(tf.ThermoflowError, match=r"water at part0\.outlet would boil"):
        line(c.Pipe(diameter="6 mm"), m=0.3).solve()


def test_wrong_circuits_get_a_clear_message():
    mixed = tf.System("R290").add("water", "LiquidSource").add("sink", "Sink").connect("water -> sink")
    with pytest.raises(tf.InputError, match=r"carries liquid but sink\.inlet carries refrigerant.*BrazedPlate"):
        mixed.solve()
    with pytest.raises(tf.InputError, match="different liquids: MEG-30% at source and water at part0"):
        line(c.Pump(liquid="water"), liquid="MEG-30%").solve()


def test_a_pump_meets_the_friction_of_its_pipe():
    result = line(c.CurvePump(), c.Pipe(length=40, diameter=0.02, loss_coefficient=5)).solve({"sink.p": 2e5})
    flow, (rho, mu) = result["sink.volume_flow"], (PropsSI(key, "T", 293.15, "P", 2e5, "Water") for key in "DV")
    velocity = flow / (np.pi / 4 * 0.02**2)
    drop = (friction_factor(rho * velocity * 0.02 / mu, 1.5e-6 / 0.02) * 40 / 0.02 + 5) * rho * velocity**2 / 2
    assert 6e4 * (1 - (flow * 1200) ** 2) == pytest.approx(drop, rel=0.015)
    assert result["sink.T"] - 293.15 == pytest.approx(drop / 0.35 / rho / 4184, rel=0.02)
    assert "charge" not in result and not result.warnings


def test_branches_of_a_closed_loop_share_the_flow_and_carry_heat():
    system = tf.System().add("pump", c.Pump(fill_pressure="3 bar")).add("tee", "LiquidSplitter")
    system.add("join", "LiquidMixer").add("warm", c.Ambient(T=330)).add("cold", c.Ambient(T=290))
    system.add("short", c.Pipe(length=10, UA=100)).add("long", c.Pipe(length=40)).add("back", c.Pipe(UA=100))
    system.connect("pump -> tee -> short -> join -> back -> pump").connect("tee -> long -> join")
    result = system.connect("warm.heat -> short.heat").connect("cold.heat -> back.heat").solve()
    assert result["pump.inlet.p"] == pytest.approx(3e5)
    assert result["short.inlet.m"] / result["long.inlet.m"] == pytest.approx(4 ** (1 / 1.75), rel=0.03)
    assert result["short.Q"] == pytest.approx(40 * 50, rel=0.03)
    assert result["short.Q"] + result["back.Q"] + result["pump.power"] == pytest.approx(0, abs=1e-4)


def test_a_tank_is_flushed_exponentially():
    system = line(c.LiquidTank(volume="60 L"), volume_flow="6 L/min", T=300)
    run = tf.simulate(system, duration="10 min", initial={"part0.T": 310})
    assert run.traces["part0.T"].iloc[-1] - 300 == pytest.approx(10 / np.e, rel=5e-3)
