import math
from types import SimpleNamespace

import casadi as ca
import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from fluids import two_phase_voidage as voidage
from hypothesis import given
from hypothesis import strategies as st
from thermoflow.components.correlations import plate_fins, void_fraction
from thermoflow.components.exchangers.refrigerant_side import circuitry
from thermoflow.components.exchangers.surfaces.fin_conduction import conducted
from thermoflow.components.tube_flow import apply

import thermoflow as tf
from thermoflow import components as parts

FEED = {"source.T_sat": "7 degC", "source.x": 0.2, "source.m": 0.02, "air.T": "27 degC", "air.volume_flow": 0.12}
R22 = {"rho_l": 1250.0, "rho_g": 28.0, "mu_l": 2e-4, "mu_g": 1.2e-5, "sigma": 0.01, "G": 200.0, "D": 0.008}


def rig(coil):
    system = tf.System("R22").add("source", "Source").add("coil", coil).add("sink", "Sink")
    system.add("air", "AirSource").add("exhaust", "AirSink")
    return system.connect("source -> coil -> sink").connect("air -> coil.air -> exhaust").set(FEED)


@pytest.fixture(scope="module")
def small():
    return rig(parts.TubeByTubeEvaporator(rows=2, tubes_per_row=6))


def test_a_dry_flooded_coil_has_the_closed_form_duty(small):
    result = small.solve({"coil.inner_enhancement": 1e4, "coil.conductivity": 1e8, "coil.inner_diameter": 0.0094})
    rate, boiling = result["air.m"] * 1006, (result["source.T"] + result["sink.T"]) / 2
    effectiveness = 1 - math.exp(-result["coil.air_h"] * result["coil.area"] / rate)
    assert result["coil.Q"] == pytest.approx(effectiveness * rate * (300.15 - boiling), rel=0.002)
    assert (result["coil.condensate"], result["coil.wet_fraction"]) == pytest.approx((0, 0), abs=1e-12)


def test_a_wet_ideal_coil_takes_the_air_straight_towards_saturation_at_its_surface():
    ideal = {"coil.inner_enhancement": 1e4, "coil.conductivity": 1e8, "air.relative_humidity": 0.6, "source.m": 0.05}
    result = rig(parts.TubeByTubeEvaporator(rows=2, tubes_per_row=6, circuits=12)).solve(ideal)
    surface = (result["source.T"] + result["sink.T"]) / 2
    dried = (result["air.w"] - result["coil.air_outlet.w"]) / (
        result["air.w"] - HAPropsSI("W", "T", surface, "P", 101325, "R", 1)
    )
    assert dried == pytest.approx((300.15 - result["coil.air_outlet.T"]) / (300.15 - surface), rel=0.01)
    assert result["coil.wet_fraction"] == pytest.approx(1, abs=1e-3)


def test_the_coil_turns_wet_gradually_and_its_balances_close(small):
    results = [small.solve({"air.relative_humidity": share}) for share in np.linspace(0.25, 0.7, 46)]
    wet, duty = (np.array([result[f"coil.{name}"] for result in results]) for name in ("wet_fraction", "Q"))
    assert (wet[0], wet[-1]) == pytest.approx((0, 1), abs=1e-3)
    assert ((wet > 0.05) & (wet < 0.95)).sum() > 8
    assert (np.diff(duty) > -0.05).all()
    assert np.abs(np.diff(duty, 2)).max() < np.diff(duty).max() / 4  # a sudden onset would make these equal
    last, tubes = results[-1], results[-1].profiles["coil"]
    assert last["coil.condensate"] == pytest.approx(last["air.m"] * (last["air.w"] - tubes["air_w"][6:].mean()))
    assert last["coil.air_outlet.T"] == pytest.approx(tubes["air_T"][6:].mean(), abs=0.01)
    assert tubes["Q"].sum() == pytest.approx(last["coil.Q"])
    assert last.energy_imbalance() < 1e-9
    assert 0.4 < last["coil.sensible_heat_ratio"] < 0.7


def test_branches_share_the_flow_by_equal_pressure_drop(small):
    result = small.solve({"coil.circuitry": "7 8 a; a 9 10 b; a 11 12 6 5 4 3 b; b 2 1", "coil.air_profile": [1, 2]})
    tubes = result.profiles["coil"]
    m, p = tubes["m"], tubes["p"]
    assert m[8] + m[10] == pytest.approx(m[6]) == 0.02
    assert p[9] == p[2] > p[0] == result["sink.p"]
    assert 3 ** (1 / 1.75) < m[8] / m[10] < 3  # the other branch is three times as long, and drier
    assert tubes["Q"][5] > 1.2 * tubes["Q"][0]


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("Evaporator", {"air.relative_humidity": 0.5, "source.m": 0.008}),
        ("Condenser", {"source.T_sat": "45 degC", "source.x": 1.2, "source.m": 0.005}),
    ],
)
def test_the_zoned_coil_stands_in_for_the_tubes(kind, values):
    system = rig(getattr(parts, f"TubeByTube{kind}")(rows=2, tubes_per_row=6, fin_pitch=1.8e-3)).set(values)
    tubes, zones = system.solve(), system.solve({"coil": f"FinTube{kind}"})
    assert abs(tubes["sink.x"] - 0.5) > 0.5
    for name, tolerance in (("area", 1e-9), ("air_dp", 1e-6), ("Q", 0.02), ("charge", 0.25), ("dp", 0.25)):
        assert zones[f"coil.{name}"] == pytest.approx(tubes[f"coil.{name}"], rel=tolerance)


@pytest.mark.parametrize(
    ("branches", "message"),
    [
        ([[1, 2], [4]], "skips tube 3"),
        ([[1, 2, 3], [3, 4]], "uses tube 3 twice"),
        ([[1, 2, 1, 3, 4]], "uses tube 1 twice"),
        ([[1, 2, 3, 4, 9]], "no tube 9"),
        ([[1, "a"], ["a", 2, "b"], ["b", 3, "a"], ["b", 4]], "loops back to tube [23]"),
        ([[1, 2], ["a", 3, 4]], "Nothing feeds tube 3"),
        ([[1, 2], [3, 4, "a"]], "Tube 4 leads nowhere"),
        ([[1, "a", 2], [3, 4]], "Cannot read the branch"),
        (7, "list of tubes"),
    ],
)
def test_bad_circuitry_is_refused_with_the_tube(branches, message):
    with pytest.raises(tf.InputError, match=message):
        parts.TubeByTubeCondenser(rows=2, tubes_per_row=2, circuitry=branches)


def test_too_many_tubes_are_refused():
    with pytest.raises(tf.InputError, match="at most 2000 tubes"):
        parts.TubeByTubeCondenser(rows=50, tubes_per_row=500)


@given(st.integers(1, 6), st.integers(1, 20), st.integers(1, 12), st.booleans())
def test_generated_circuits_are_whole_and_even(rows, per_row, circuits, counterflow):
    branches = circuitry.generated(rows, per_row, min(circuits, rows * per_row), counterflow)
    assert sorted(tube for branch in branches for tube in branch.tubes) == list(range(1, rows * per_row + 1))
    assert np.ptp([len(branch.tubes) for branch in branches]) <= 1


@pytest.mark.parametrize("rows", [1, 2, 4])
def test_plate_fins_are_near_other_correlations(rows):
    D, Dh, across, along, pitch = 0.01, 0.0025, 0.0254, 0.022, 0.002
    for Re in (1000, 4000):
        # Gray and Webb, 1986, for four rows, and their factor for fewer.
        j = 0.14 * Re**-0.328 * (across / along) ** -0.502 * (pitch / D) ** 0.0312
        j *= 0.991 * (2.24 * Re**-0.092 * (rows / 4) ** -0.031) ** (0.607 * (4 - rows))
        plain, wavy = (
            apply(
                fins,
                {
                    "Re": Re,
                    "rows": rows,
                    "D": D,
                    "Dh": Dh,
                    "across": across,
                    "along": along,
                    "fin_pitch": pitch,
                    "angle": 0.28,
                    "area_ratio": 16,
                },
            )
            for fins in (plate_fins.plain_fins, plate_fins.wavy_fins)
        )
        assert plain[0] == pytest.approx(j, rel=0.3)
        # Kim, Yun and Webb, 1997, for three rows of waves 1.58 mm deep.
        j = 0.394 * Re**-0.357 * (across / along) ** -0.272 * (pitch / D) ** -0.205 * math.tan(0.28) ** 0.558
        assert wavy[0] == pytest.approx(j * (1.58e-3 / pitch) ** -0.133, rel=0.3)
        assert wavy[1] / plain[1] > wavy[0] / plain[0] > 1


@pytest.mark.parametrize("x", [0.05, 0.3, 0.7, 0.95])
def test_void_fractions_against_fluids(x):
    properties = (x, 1250.0, 28.0, 2e-4, 1.2e-5)
    oracles = {
        "homogeneous": voidage.homogeneous(*properties[:3]),
        "zivi": voidage.Zivi(*properties[:3]),
        "lockhart-martinelli": voidage.Domanski_Didion(*properties),
        "thom": voidage.Thom(*properties),
        "baroczy": voidage.Baroczy(*properties),
        "tandon": voidage.Tandon_Varma_Gupta(*properties, 200 * math.pi / 4 * 0.008**2, 0.008),
    }
    for name, expected in oracles.items():
        assert apply(void_fraction.MODELS[name], R22 | {"x": x}) == pytest.approx(expected, rel=1e-4), name
    void, beta = apply(void_fraction.hughmark, R22 | {"x": x}), oracles["homogeneous"]
    Z = (1.6 / (2e-4 + void * (1.2e-5 - 2e-4))) ** (1 / 6) * (
        (200 * x / (28 * beta * (1 - beta))) ** 2 / (9.81 * 0.008)
    ) ** (1 / 8)
    table = np.interp(np.log(Z), np.log(void_fraction.HUGHMARK_Z), void_fraction.HUGHMARK_K)
    assert void / beta == pytest.approx(table, abs=0.015)


@pytest.mark.parametrize("name", void_fraction.MODELS)
def test_void_rises_from_nothing_to_all(name):
    voids = [
        float(apply(void_fraction.MODELS[name], R22 | {"x": x})) for x in 1 / (1 + np.exp(-np.linspace(-13, 13, 200)))
    ]
    assert (voids[0], voids[-1]) == pytest.approx((0, 1), abs=0.01)
    assert np.diff(voids).min() > -2e-3


def test_the_valve_passes_its_rating_and_saturates():
    system = tf.System("R22").add("valve", parts.ThermostaticValve(bleed=0.1))
    for name, kind in {"liquid": "Source", "gas": "Source", "end": "Sink", "gas_end": "Sink"}.items():
        system.add(name, kind)
    system.connect("liquid -> valve -> end").connect("gas -> valve.bulb -> gas_end")
    p = PropsSI("P", "T", 310.93, "Q", 0, "R22")
    system.set({"liquid.p": p, "end.p": p - 6.895e5, "gas.p": 6e5, "gas.m": 0.05})
    rated = 10550 / (PropsSI("H", "T", 277.59, "Q", 1, "R22") - PropsSI("H", "T", 310.93, "Q", 0, "R22"))
    flows = [system.solve({"liquid.x": 0, "gas.superheat": K})["liquid.m"] / rated for K in (-5, 6.1, 20, 40)]
    assert flows == pytest.approx([0.1, 1.1, 0.1 + 6.7 / 2.8, 0.1 + 6.7 / 2.8], rel=0.003)
    wet = system.solve({"liquid.x": 0.2, "gas.superheat": 6.1})["liquid.m"] / rated
    assert wet == pytest.approx(
        1.1 * (PropsSI("D", "P", p, "Q", 0.2, "R22") / PropsSI("D", "P", p, "Q", 0, "R22")) ** 0.5, rel=0.003
    )


def test_the_orifice_and_parallel_capillaries():
    system = tf.load("capillary-rig").set(
        {"refrigerant": "R22", "source.p": 1.7e6, "sink.p": 1.7e6 - 1.0342e6, "source.T": 307}
    )
    result = system.solve({"capillary": parts.ShortTubeOrifice()})
    coefficient = 0.4 + 0.0108 * (PropsSI("T", "P", 1.7e6, "Q", 0, "R22") - 307)
    flux = (2 * PropsSI("D", "P", 1.7e6, "T", 307, "R22") * 1.0342e6) ** 0.5
    assert result["source.m"] == pytest.approx(coefficient * math.pi / 4 * 1.8e-3**2 * flux, rel=0.002)
    assert system.solve({"capillary.tubes": 3})["source.m"] == pytest.approx(3 * system.solve()["source.m"])


def test_louvres_pass_more_heat_for_more_drag_and_neither_jumps():
    Re = np.geomspace(400, 6000, 60)
    coil = {"rows": 2, "D": 9.8e-3, "Dh": 2e-3, "across": 0.0254, "along": 0.019, "fin_pitch": 1.6e-3}
    coil |= {"area_ratio": 17.0, "louvre_slope": 0.45}
    plain, *louvred = (
        np.array([[float(value) for value in apply(plate_fins.FINS[name], coil | {"Re": each})] for each in Re])
        for name in ("plain", "louvred", "wavy-louvred")
    )
    for factors in louvred:
        assert ((factors > 1.1 * plain) & (factors < 2.5 * plain)).all()
        assert np.abs(np.diff(np.log(factors), axis=0)).max() < 0.06


def test_fins_conduct_between_rows_as_a_plate_does():
    block = SimpleNamespace(rows=3, tubes_per_row=40, count=120, tube_pitch=0.025, row_pitch=0.02, width=0.5)
    vars(block).update(conductivity=200.0, fin_thickness=1e-4, fin_pitch=2e-3, tube_diameter=0.01)
    gained = conducted(block, ca.DM(np.repeat([300.0, 301.0, 302.0], 40)), slit=False).full().reshape(3, 40)
    through_the_plate = 200.0 * 1e-4 * 250 * 40 * 0.025 / 0.02
    assert gained.sum(axis=1) == pytest.approx([through_the_plate, 0, -through_the_plate], rel=0.02, abs=1e-9)
