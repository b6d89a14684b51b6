import pickle
from contextlib import suppress

import CoolProp.CoolProp as coolprop
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import thermoflow as tf

CURRENT = ["R448A", "R449A", "R452A", "R454B", "R513A"]
BLENDS = ["R454C", "R455A", *(pytest.param(name, marks=pytest.mark.slow) for name in CURRENT)]


@pytest.mark.parametrize("name", BLENDS)
def test_a_blend_matches_coolprop_in_and_beside_its_dome(name):
    fluid, state, random, rows = (
        tf.refrigerant(name),
        coolprop.AbstractState("HEOS", f"{name}.mix"),
        np.random.default_rng(1),
        [],
    )
    for p, way in zip(np.geomspace(5e4, fluid.p_max, 150), random.uniform(-1, 2, 150), strict=True):
        with suppress(ValueError):  # CoolProp's flash fails at odd points
            state.unspecify_phase()
            state.update(coolprop.PQ_INPUTS, p, np.clip(way, 0, 1))
            if not 0 <= way <= 1:
                T = state.T() + (15 * way if way < 0 else 100 * (way - 1) ** 2)
                state.specify_phase(coolprop.iphase_liquid if way < 0 else coolprop.iphase_gas)
                state.update(coolprop.PT_INPUTS, p, T)
            rows.append((p, state.hmass(), state.T(), state.rhomass(), state.smass()))
    p, h, T, rho, s = np.array(rows).T
    ours = fluid.state(p, h)
    assert len(rows) > 130
    assert pytest.approx(T, abs=0.05) == ours.T
    assert ours.rho == pytest.approx(rho, rel=2e-3)
    assert ours.s == pytest.approx(s, abs=0.2)


@pytest.mark.parametrize("name", BLENDS)
def test_an_ideal_cycle_has_coolprops_cop(name):
    def theirs(*arguments):
        return PropsSI(*arguments, f"{name}.mix")

    low, high = theirs("P", "T", 263.15, "Q", 1), theirs("P", "T", 318.15, "Q", 1)
    suction, s = theirs(["H", "S"], "P|gas", low, "T", 273.15)
    T = np.linspace(320, 370, 51)
    discharge = np.interp(s, *theirs(["S", "H"], "P|gas", high, "T", T).T)
    expected = (suction - theirs("H", "P", high, "Q", 0)) / (discharge - suction)
    cycle = (
        tf.System(name).add("compressor", tf.components.Compressor(isentropic_efficiency=1.0)).add("valve", "Throttle")
    )
    cycle.add("condenser", tf.components.IdealCondenser(T_sat=318.15, subcooling=0.0))
    cycle.add("evaporator", tf.components.IdealEvaporator(T_sat=263.15, superheat=10.0))
    result = cycle.connect("compressor -> condenser -> valve -> evaporator -> compressor").solve()
    assert result["COP"] == pytest.approx(expected, rel=3e-3)


@pytest.mark.slow
def test_a_fitted_blend_has_the_transport_properties_of_its_pseudo_pure_twin():
    p = np.geomspace(2e5, 2e6, 10)
    for side, h in (("liquid", 1.4e5), ("vapour", 4.6e5)):
        mixed, pure = (getattr(tf.refrigerant(name).state(p, h), side) for name in ("R407C.mix", "R407C"))
        assert np.r_[mixed.mu, mixed.k] == pytest.approx(np.r_[pure.mu, pure.k], rel=0.1)


def test_a_blend_s_transport_properties_stay_sound_where_coolprop_has_holes():
    fluid = tf.refrigerant("R455A")
    dome = fluid.saturation(np.geomspace(fluid.p_min, fluid.p_max, 60))
    for rising in (dome.vapour.mu, dome.vapour.k, -dome.liquid.mu, -dome.sigma):
        assert (np.diff(rising) > 0).all()


@pytest.mark.parametrize(
    "name", ["R32/R1234yf (21.5/78.5)", pytest.param("r1234yf: 0.785, R-32: 0.215", marks=pytest.mark.slow)]
)
def test_mass_fractions_give_the_blend_of_that_number(name):
    fluid, numbered = tf.refrigerant(name), tf.refrigerant("R454C")
    assert fluid.canonical_name == numbered.canonical_name
    assert pytest.approx(numbered.state(5e5, 3e5).T, abs=0.01) == fluid.state(5e5, 3e5).T
    assert pickle.loads(pickle.dumps(fluid)) is fluid


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("R32: 0.3, R125: 0.6", "add up to 0.9"),
        ("R32/R125 (50/60)", "add up to 110"),
        ("R32/R125 (50)", "each with a fraction"),
        ("R32: nan, R125: 0.5", "each with a fraction"),
        ("R32: -0.5, R125: 1.5", "above zero"),
        ("R32/R125", "two or more fluids"),
        ("R32: 0.5, HFC-32: 0.5", "twice"),
        ("R410A: 0.5, R134a: 0.5", "itself a blend"),
        ("R32: 0.5, R134x: 0.5", "Did you mean 'R134a'"),
        ("R22: 0.5, R125: 0.5", "cannot mix R22 with R125"),
        ("R402A", "cannot mix R125 with R22"),
        ("R32[0.5]&R125[0.5]", "counts moles"),
        ("R454C transcritical", "only pure fluids"),
        ("R410A transcritical", "only pure fluids"),
    ],
)
def test_a_bad_blend_is_refused(name, message):
    with pytest.raises(tf.InputError, match=message):
        tf.refrigerant(name)


@pytest.mark.parametrize(
    ("name", "in_density"), [("R744", 5e-3), pytest.param("R1234ze(E) transcritical", 1e-2, marks=pytest.mark.slow)]
)
def test_states_match_coolprop_through_the_critical_point(name, in_density):
    fluid, random = tf.refrigerant(name), np.random.default_rng(4)
    pure, middle = fluid.canonical_name, fluid.saturation(fluid.p_crit).liquid.h
    p = fluid.p_crit * np.r_[random.uniform(0.135, 2.2, 600), random.uniform(0.95, 1.05, 600)]
    h = middle + np.r_[random.uniform(-1.8e5, 2.2e5, 600), random.uniform(-4e4, 1e5, 600)]
    T, rho, s = PropsSI(["T", "D", "S"], "P", p, "H", h, pure).T
    ours = fluid.state(p, h)
    assert pytest.approx(T, abs=0.1) == ours.T
    assert ours.rho == pytest.approx(rho, rel=in_density)
    assert ours.s == pytest.approx(s, abs=0.1)
    for phase, beside in ((ours.liquid, ours.x < 0), (ours.vapour, ours.x > 1)):
        expected = PropsSI(["V", "L", "C"], "P", p[beside], "H", h[beside], pure)
        assert np.c_[phase.mu, phase.k, phase.cp][beside] == pytest.approx(expected, rel=0.02)


def test_density_rises_with_pressure_and_falls_with_enthalpy():
    fluid = tf.refrigerant("R744")
    pressures = np.r_[np.linspace(1e6, 6.9e6, 15), np.linspace(7e6, 8e6, 40), np.linspace(8.1e6, fluid.p_max, 25)]
    p, h = np.meshgrid(pressures, np.linspace(1e5, 5.5e5, 150), indexing="ij")
    rho = fluid.state(p.ravel(), h.ravel()).rho.reshape(p.shape)
    assert (np.diff(rho, axis=0) > 0).all()
    assert (np.diff(rho, axis=1) < 0).all()


def test_the_band_goes_on_from_the_dome_without_a_corner():
    fluid = tf.refrigerant("R744")
    dome = fluid.saturation(fluid.p_dome + np.array([-10.0, 0.0, 10.0]))
    for line in (dome.liquid.h, dome.vapour.h, dome.liquid.T, dome.vapour.rho):
        assert line[2] - line[1] == pytest.approx(line[1] - line[0], rel=0.03)
    p = np.linspace(7e6, fluid.p_max, 200)
    band = fluid.saturation(p)
    assert (band.latent_heat > 2.5e4).all()
    assert (band.sigma > 0).all()
    assert fluid.dew_pressure(band.vapour.T) == pytest.approx(p, rel=1e-4)
    assert fluid.bubble_pressure(band.liquid.T) == pytest.approx(p, rel=1e-4)
    assert band.state(band.vapour_enthalpy(band.vapour.T + 0.5)).superheat == pytest.approx(0.5, abs=1e-3)
