import pickle
import re

import casadi as ca
import CoolProp.CoolProp as coolprop
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import thermoflow as tf
from thermoflow.fluids.fit import fit
from thermoflow.fluids.library import open_fluid
from thermoflow.ground.cache import remembered

FLUIDS = ["R12", "R22", "R32", "R134a", "R290", "R600a", "R1234yf", "R404A", "R407C", "R410A", "R717"]
GETTERS = {
    "T": "T",
    "h": "hmass",
    "s": "smass",
    "rho": "rhomass",
    "mu": "viscosity",
    "k": "conductivity",
    "cp": "cpmass",
}


def read(state):
    def value(getter):
        try:
            return getattr(state, getter)()
        except ValueError:  # one of CoolProp's holes
            return np.nan

    return {"p": state.p()} | {name: value(getter) for name, getter in GETTERS.items()}


def columns(rows):
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def reference(name):
    """CoolProp's state, the coldest temperature of the range, and seeded pressures across it."""
    state, random = coolprop.AbstractState("HEOS", name), np.random.default_rng(1)
    coldest = max(213.15, state.Tmin())
    state.update(coolprop.QT_INPUTS, 1, coldest)
    low, high = state.p(), 0.95 * state.p_critical()
    spread = np.exp(random.uniform(np.log(low), np.log(high), 150))
    return state, coldest, np.r_[low, high, 0.85 * state.p_critical(), spread, random.uniform(0.5 * high, high, 100)]


def assert_close(ours, expected, p_crit, names=("mu", "k", "cp")):
    near_critical = expected["p"] > 0.85 * p_crit
    assert (np.abs(ours.T - expected["T"]) <= np.where(near_critical, 0.1, 0.02)).all()
    assert (np.abs(ours.rho / expected["rho"] - 1) <= np.where(near_critical, 0.005, 0.001)).all()
    for name in names:
        assert np.nanmax(np.abs(getattr(ours, name) / expected[name] - 1)) <= 0.01, name


@pytest.mark.parametrize("name", FLUIDS)
def test_saturation_matches_coolprop(name):
    state, _, pressures = reference(name)
    fluid = tf.refrigerant(name)
    dome = fluid.saturation(pressures)
    for quality, phase, inverse in ((0, dome.liquid, fluid.bubble_pressure), (1, dome.vapour, fluid.dew_pressure)):
        expected = columns([state.update(coolprop.PQ_INPUTS, p, quality) or read(state) for p in pressures])
        assert_close(phase, expected, fluid.p_crit)
        assert inverse(expected["T"]) == pytest.approx(pressures, rel=3e-4)
    tension = [state.update(coolprop.PQ_INPUTS, p, 0) or state.surface_tension() for p in pressures]
    assert dome.sigma == pytest.approx(tension, rel=0.01)


@pytest.mark.parametrize("side", ["liquid", "vapour"])
@pytest.mark.parametrize("name", FLUIDS)
def test_single_phase_matches_coolprop(name, side):
    state, coldest, pressures = reference(name)
    fluid, random, rows = tf.refrigerant(name), np.random.default_rng(2), []
    for p in pressures:
        state.unspecify_phase()
        state.update(coolprop.PQ_INPUTS, p, side == "vapour")
        T_sat, T_far = state.T(), fluid.T_crit + 120 if side == "vapour" else min(coldest, state.T())
        state.specify_phase(coolprop.iphase_gas if side == "vapour" else coolprop.iphase_liquid)
        state.update(coolprop.PT_INPUTS, p, T_sat + random.uniform() ** 2 * (T_far - T_sat))
        rows.append(read(state) | {"p": p})
    expected = columns(rows)
    ours = fluid.state(expected["p"], expected["h"])
    assert_close(getattr(ours, side), expected, fluid.p_crit)
    assert np.abs((ours.s - expected["s"]) * expected["T"] / expected["cp"]).max() < 0.05
    assert np.abs(ours.T - getattr(ours, side).T).max() < 0.02


@pytest.mark.parametrize("name", FLUIDS)
def test_two_phases_match_coolprop(name):
    state, _, pressures = reference(name)
    qualities = np.random.default_rng(3).uniform(0.02, 0.98, len(pressures))
    rows = [state.update(coolprop.PQ_INPUTS, p, x) or read(state) for p, x in zip(pressures, qualities, strict=True)]
    expected, fluid = columns(rows), tf.refrigerant(name)
    assert_close(fluid.state(expected["p"], expected["h"]), expected, fluid.p_crit, names=())


def test_a_blend_glides():
    dome = tf.refrigerant("R407C").saturation(101325.0)
    assert pytest.approx(7.0, abs=0.1) == dome.vapour.T - dome.liquid.T


@pytest.mark.parametrize("name", ["R134a", "R600a", "R717"])
@pytest.mark.parametrize("superheat", [1.0, 50.0])
def test_isentropic_work_matches_coolprop_also_when_it_ends_wet(name, superheat):
    low, high = (coolprop.PropsSI("P", "T", T, "Q", 1, name) for T in (248.15, 318.15))
    h, s = coolprop.PropsSI(["H", "S"], "P", low, "T", 248.15 + superheat, name)
    fluid = tf.refrigerant(name)
    work = fluid.saturation(high).isentropic_enthalpy(fluid.state(low, h).s) - h
    assert work == pytest.approx(coolprop.PropsSI("H", "P", high, "S", s, name) - h, rel=5e-4)


pressures = st.floats(2e4, 3.5e6)


@given(pressures, st.floats(0.0, 120.0))
def test_enthalpy_from_temperature_is_the_inverse(p, superheat):
    dome = tf.refrigerant("R134a").saturation(p)
    assert dome.state(dome.vapour_enthalpy(dome.vapour.T + superheat)).superheat == pytest.approx(superheat, abs=1e-3)


@given(pressures)
def test_superheat_and_subcooling_are_signed_and_strictly_monotonic(p):
    dome = tf.refrigerant("R134a").saturation(p)
    state = dome.state(dome.liquid.h + np.linspace(-0.1, 1.2, 131) * dome.latent_heat)
    assert (np.diff(state.superheat) > 0).all()
    assert (np.diff(state.subcooling) < 0).all()
    assert dome.state(dome.vapour.h).superheat == 0 == dome.state(dome.liquid.h).subcooling


@given(st.floats(50.0, 1.5e7), st.floats(-1e5, 2e6))
def test_far_outside_the_fit_values_and_slopes_stay_finite(p, h):
    point = ca.SX.sym("point", 2)
    state = tf.refrigerant("R134a").state(point[0], point[1])
    outputs = ca.vertcat(state.T, state.rho, state.s, state.liquid.mu, state.vapour.k)
    values, slopes = ca.Function("f", [point], [outputs, ca.jacobian(outputs, point)])([p, h])
    assert np.isfinite(np.c_[values.full(), slopes.full()]).all()
    assert (values.full()[[0, 1, 3, 4]] > 0).all()


@pytest.mark.parametrize("name", ["R744", "Water", "R1233zd(E)", "R23", "Methanol"])
def test_other_fluids_are_fitted_too(name):
    fluid = tf.refrigerant(name)
    p = 0.3 * fluid.p_crit if name == "R744" else 2e5
    assert pytest.approx(coolprop.PropsSI("T", "P", p, "Q", 1, name), abs=0.02) == fluid.saturation(p).vapour.T


def test_names_are_forgiving_and_fluids_pickle():
    fluid = tf.refrigerant("r-134A")
    assert fluid.canonical_name == "R134a"
    assert pickle.loads(pickle.dumps(fluid)) is fluid


@pytest.mark.parametrize(
    ("name", "message"),
    [("R134x", "Did you mean 'R134a'"), ("R32&R125", "mixture"), ("REFPROP::R134a", "Unknown"), (134, "named as")],
)
def test_a_bad_fluid_is_refused(name, message):
    with pytest.raises(tf.InputError, match=message):
        tf.refrigerant(name)


@pytest.mark.parametrize("name", ["R400", "r-499a", "R 498F", "R599", "R134", "R152", "R31", "R12B1", "R1216"])
def test_no_other_fluid_is_suggested_for_a_valid_number(name):
    with pytest.raises(tf.InputError, match=r"blend|no properties") as refusal:
        tf.refrigerant(name)
    assert not re.search(r"R\d|mean", str(refusal.value).replace(name, ""))


@pytest.mark.parametrize(("name", "fluid"), [("HFC-134a", "R134a"), ("R 404 A", "R404A"), ("R507", "R507A")])
def test_a_number_is_known_by_its_usual_spellings(name, fluid):
    assert open_fluid(name).fluid_names() == [fluid]


def test_a_reference_state_set_in_coolprop_is_neither_used_nor_lost():
    def enthalpy():
        return coolprop.PropsSI("H", "T", 273.15, "Q", 0, "R134a")

    coolprop.set_reference_state("R134a", "ASHRAE")
    try:
        theirs = enthalpy()
        fluid = tf.kit.Refrigerant(fit("R134a"))
        assert enthalpy() == pytest.approx(theirs, abs=1e-5) == pytest.approx(51856, abs=1)
    finally:
        coolprop.set_reference_state("R134a", "DEF")
    liquid = fluid.saturation(fluid.bubble_pressure(273.15)).liquid
    assert (liquid.h, liquid.s) == pytest.approx((200e3, 1e3), rel=1e-4)


def test_fits_that_were_cached_with_any_reference_state_are_not_read(tmp_path, monkeypatch):
    monkeypatch.setenv("THERMOFLOW_CACHE", str(tmp_path))
    remembered("CoolProp", "HFC134a fit 1", lambda: tf.refrigerant("R134a")._data | {"h_limit": "shifted"})
    assert tf.refrigerant("HFC134a").h_min == tf.refrigerant("R134a").h_min
