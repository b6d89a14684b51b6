import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from thermoflow.components.correlations import ducted_coils, fins

import thermoflow as tf
from tests.sharing import bundled, slow

# Table 1.1 of ACRC CR-38: outer area and tube length. The parts' unprinted dimensions are calibrated to them.
COILS = {
    "counterflow1": (0.562, 19.47),
    "counterflow2": (0.533, 18.49),
    "counterflow3": (0.631, 18.49),
    "spiral1": (1.037, 5.47),
    "spiral2": (0.898, 4.73),
    "spiral3": (0.735, 3.88),
    "sawtooth1": (0.384, 11.93),
    "sawtooth2": (0.470, 11.93),
}


@pytest.fixture(scope="module")
def tunnel():
    return bundled("wind-tunnel")


@pytest.mark.parametrize("coil", COILS)
def test_a_coil_has_its_published_size_and_never_passes_more_than_the_stream_has(tunnel, coil):
    results = [tunnel.solve({"condenser": coil, "air.volume_flow": flow / 60}) for flow in (0.3, 0.67, 1.43, 1.9, 12)]
    assert (results[0]["condenser.area"], results[0]["condenser.tube_length"]) == pytest.approx(COILS[coil], rel=0.01)
    hot, cold = (PropsSI("H", "P", 1.03e6, "T", T, "R134a") for T in (338.15, 303.15))
    duties = [result["condenser.Q"] for result in results]
    assert duties == sorted(duties)
    assert 0.99 < duties[-1] / ((hot - cold) / 1200) < 1.001
    assert duties[-1] <= 170.5 + 0.05
    assert results[-1]["condenser.outlet.T"] > 303.15 - 1e-3
    assert max(result.energy_imbalance() for result in results) < 1e-8
    assert "outside the range" in " ".join(results[-1].warnings)


@pytest.mark.parametrize("coil", [slow("counterflow3"), slow("spiral2"), "sawtooth2"])
def test_each_kind_serves_in_the_refrigerator(top_mount, coil):
    result = top_mount.solve({"condenser": coil})
    assert result["COP"] == pytest.approx(top_mount.solve()["COP"], rel=0.07)
    assert result.energy_imbalance() < 1e-8


@pytest.mark.parametrize("coil", ["counterflow1", "sawtooth1"])
@pytest.mark.slow
def test_more_elements_change_little(tunnel, coil):
    coarse, fine = (tunnel.solve({"condenser": coil, "condenser.elements": count}) for count in (6, 14))
    for name, tolerance in (("Q", 0.005), ("charge", 0.03), ("dp", 0.02), ("air_dp", 0.01)):
        assert coarse[f"condenser.{name}"] == pytest.approx(fine[f"condenser.{name}"], rel=tolerance)


def test_air_through_the_floor_costs_capacity_and_a_grille_costs_pressure(tunnel):
    base, front = (tunnel.solve({"condenser.floor_fraction": share}) for share in (0.7, 0))
    assert front["condenser.Q"] > base["condenser.Q"]
    fitted = tunnel.solve({"condenser.exit_opening": 0.25, "condenser.grille_opening": 0.3})
    # Table 1.11, which is for denser air than the tunnel's.
    density = PropsSI("D", "T", fitted["condenser.air_inlet.T"], "P", 101325, "Air")
    assert fitted.to("condenser.exit_air_dp", "mmH2O") * 1.2 / density == pytest.approx(0.26, rel=0.05)
    assert fitted["condenser.air_dp"] > 1.01 * (base["condenser.air_dp"] + fitted["condenser.exit_air_dp"])


def test_every_derivative_exists(tunnel):
    for coil in ("counterflow1", "spiral1", "sawtooth1"):
        study = tf.sensitivity(tunnel, "condenser.Q", values={"condenser": coil})
        assert np.isfinite(list(study.derivatives["condenser.Q"].values())).all()


def test_a_fan_finds_the_flow_at_which_its_curve_meets_the_path():
    unit = bundled("condensing-unit")
    result = unit.solve({"fan.efficiency": 0.12}, ["fan.rated_power"])
    flow, drop = result["fan.volume_flow"], result["condenser.air_dp"]
    assert 24.8 - 24400 * flow**2 == pytest.approx(drop, rel=1e-6)
    assert result["fan.power"] == pytest.approx(drop * flow / 0.12, rel=1e-6)
    assert unit.solve({"condenser.wire_pitch": "4 mm"})["fan.volume_flow"] < flow


def test_an_option_of_the_model_outlasts_a_swap_and_a_save(tmp_path):
    tf.load("condensing-unit").save(tmp_path / "unit.toml")
    unit = tf.load(tmp_path / "unit.toml")
    assert (
        unit.solve({"condenser": "sawtooth1"})["COP"]
        < unit.solve()["COP"]
        < unit.solve({"condenser.air_side": "lum-clausing"})["COP"]
    )
    assert unit.solve({"condenser": "spiral1"})["COP"] > 1


def test_impossible_geometry_is_named(tunnel):
    with pytest.raises(tf.InputError, match=r"wire_diameter \(1.6 mm\) must be less than wire_pitch"):
        tunnel.solve({"condenser.wire_pitch": "1 mm"})


@pytest.mark.parametrize("h", [10, 60, 200])
def test_fin_efficiencies_against_the_bessel_solution(h):
    exact = ht.fin_efficiency_Kern_Kraus(0.00476, 0.02076 + 0.00035, 0.00035, 60.5, h)
    assert fins.annular_fin_efficiency(h, 0.00476, 0.008, 0.00035, 60.5) == pytest.approx(exact, rel=0.005)
    exact = ht.fin_efficiency_Kern_Kraus(0.01, 0.025, 0.00012, 217, h)
    assert fins.plate_fin_efficiency(h, 0.01, np.pi / 4 * 0.025**2, 0.00012, 217) == pytest.approx(exact, rel=0.02)


def test_a_layer_of_wires_is_like_a_lone_cylinder():
    for Re in (100, 400):
        lone = ht.Nu_cylinder_Churchill_Bernstein(Re, 0.71)
        assert 0.6 * lone < ducted_coils.lum_clausing_nusselt(Re, np.pi / 2) < lone
