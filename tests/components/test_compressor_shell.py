"""Liquid at the suction, and refrigerant in the oil."""

import pytest
from CoolProp.CoolProp import PropsSI
from thermoflow.components import Compressor

import thermoflow as tf


def rig(fluid, **settings):
    system = tf.System(fluid).add("compressor", Compressor(**settings)).add("source", "Source").add("sink", "Sink")
    return system.connect("source -> compressor -> sink").set({"source.T_sat": "5 degC", "sink.T_sat": "45 degC"})


@pytest.mark.parametrize(("sump", "vapour_share"), [("low-side", 1.0), ("high-side", 0.9)])
def test_liquid_at_the_suction_saves_no_work(sump, vapour_share):
    system = rig("R22", sump=sump, clearance=0.04)
    dry, wet = (system.solve({"source.x": x}) for x in (1.0, 0.9))
    ideal = PropsSI("H", "P", dry["sink.p"], "S", PropsSI("S", "T", 278.15, "Q", 1, "R22"), "R22")
    work = (ideal - PropsSI("H", "T", 278.15, "Q", 1, "R22")) / 0.65
    assert dry["compressor.power"] == pytest.approx(dry["source.m"] * work, rel=1e-3)
    assert wet["source.m"] * vapour_share == pytest.approx(dry["source.m"])
    pumped = (wet["source.m"] - dry["source.m"]) * (wet["sink.p"] - wet["source.p"])
    pumped /= PropsSI("D", "T", 278.15, "Q", 0, "R22")
    assert wet["compressor.power"] == pytest.approx(dry["compressor.power"] + pumped, rel=1e-5)
    assert wet["compressor.overall_efficiency"] < dry["compressor.overall_efficiency"]
    (warning,) = wet.warnings
    assert "liquid enters it" in warning


def test_a_low_side_shell_floods_only_once_its_discharge_is_wet():
    system = rig("R22").set({"source.x": 0.65})
    with pytest.raises(tf.NoSolutionError, match="floods"):
        system.solve()
    hot = system.solve({"source.T_sat": "-30 degC", "compressor.isentropic_efficiency": 0.5})
    assert hot["sink.x"] > 1
    assert any("liquid enters it" in warning for warning in hot.warnings)


@pytest.fixture(scope="module")
def hot_sump():
    settings = {"oil_mass": "150 g", "shell_slope": 0, "shell_intercept": "70 degC"}
    return rig("R600a", **settings).set({"source.superheat": 10})


def test_the_default_oil_warns_where_alkylbenzene_is_known_to_hold_more_and_the_advice_works(hot_sump):
    usual = hot_sump.solve()
    (warning,) = usual.warnings
    assert "Set solubility to 'alkylbenzene-iso5' or 'polyolester-iso7'" in warning
    named = hot_sump.solve({"compressor.solubility": "alkylbenzene-iso5"})
    assert named.warnings == []
    assert named["compressor.oil_charge"] > 1.6 * usual["compressor.oil_charge"]
    assert hot_sump.solve({"compressor.oil_mass": 0}).warnings == []


def test_a_named_oil_warns_outside_its_tests(hot_sump):
    (warning,) = hot_sump.solve({"compressor.solubility": "polyolester-iso7"}).warnings
    assert "70 degC, outside the range of the tests of R600a in polyolester (10 to 60 degC)" in warning


@pytest.mark.parametrize(("model", "molar_mass"), [("grebner-crawford", 0.35), ("alkylbenzene-iso5", 0.24)])
def test_a_model_that_gives_way_to_raoults_law_says_so(hot_sump, model, molar_mass):
    chosen = hot_sump.solve({"refrigerant": "R290", "compressor.solubility": model})
    plain = hot_sump.solve({"refrigerant": "R290", "compressor.oil_molar_mass": molar_mass})
    assert chosen["compressor.oil_charge"] == pytest.approx(plain["compressor.oil_charge"])
    assert f"solubility '{model}' holds for" in chosen.warnings[0]
    assert plain.warnings == []
