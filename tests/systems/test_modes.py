"""Closed branches, and machines that work in turns."""

from pathlib import Path

import pytest
from CoolProp.CoolProp import PropsSI

import thermoflow as tf
from tests.sharing import bundled
from thermoflow import components as parts


@pytest.fixture(scope="module")
def dual():
    return bundled("sequential-dual")


def test_every_compartment_holds_its_own_temperature(dual):
    result = dual.solve()
    assert (result["cabinet.freezer.T"], result["cabinet.fresh_food.T"]) == pytest.approx((255.15, 277.15))
    assert result.warnings == []
    year = 0.0
    for name, load in {"freezer": 0.6 * 43 + 0.1 * 22, "fresh_food": 1.25 * 21 - 0.1 * 22}.items():
        mode = result.modes[name]
        net = mode[f"{name}_evaporator.Q"] - mode[f"{name}_fan.power"]
        assert mode["run_time"] * net == pytest.approx(load, rel=1e-6)
        assert sum(mode[key] for key in mode if key.count(".") == 1 and key.endswith(".charge")) == pytest.approx(0.042)
        year += mode["run_time"] * (mode["compressor.power"] + mode[f"{name}_fan.power"]) * 365 * 86400
    assert result["annual_energy"] == pytest.approx(year)
    assert result["fresh_food.COP"] > result["COP"] > result["freezer.COP"]
    assert result.energy_imbalance() < 1e-8


def test_a_closed_branch_holds_vapour_at_its_pressure_and_temperature(dual):
    freezing, chilling = dual.solve().modes.values()
    assert freezing["fresh_food_evaporator.inlet.m"] == freezing["fresh_food_evaporator.Q"] == 0
    density = PropsSI("D", "P", freezing["join.outlet.p"], "T", 277.15, "R600a")
    assert freezing["fresh_food_evaporator.charge"] == pytest.approx(
        density * freezing["fresh_food_evaporator.volume"], rel=2e-3
    )
    # Behind its check valve, the freezer's evaporator stays below the other's pressure.
    saturated = PropsSI("P", "T", 255.15, "Q", 1, "R600a")
    assert chilling["freezer_evaporator.outlet.p"] == pytest.approx(saturated, rel=2e-3)
    assert chilling["join.outlet.p"] > 1.05 * saturated


@pytest.mark.slow
def test_the_studies_work_on_it(dual, tmp_path):
    result = dual.solve()
    assert tf.rate(dual)["IEC_32.annual_energy"] == pytest.approx(dual.solve({"ambient.T": 305.15})["annual_energy"])
    best = tf.optimize(dual, minimize="annual_energy", vary={"freezer_capillary.diameter": ("0.5 mm", "0.8 mm")})
    assert best["annual_energy"] < result["annual_energy"]
    assert tf.simulate(dual, duration="6 h")["annual_energy"] == pytest.approx(result["annual_energy"], rel=0.02)
    assert tf.sweep(dual, {"ambient.T": (283, 316, 4)})["converged"].all()

    result.save(tmp_path / "result.json")
    balance = tf.exergy(tf.load_result(tmp_path / "result.json"))
    assert balance["power"] == pytest.approx(result["annual_energy"] / result["cabinet.run_time"] / 365 / 86400)
    assert balance["destroyed"] + balance["delivered"] == pytest.approx(balance["power"])
    assert "in the mode fresh_food" in result.summary()
    assert len(tf.plot.ph(result).axes) == 1
    boxes = [text.get_text() for text in tf.plot.graph(result).axes[0].texts]
    for mode in result.modes:
        assert boxes[boxes.index(f"{mode}.compressor") + 1] == f"power {result[f'{mode}.compressor.power']:.3g} W"


def test_a_mode_that_is_not_needed_is_named(dual):
    # The walls then bring in less than the mullion takes out: 1.25 (T - 4) = 0.1 * 22 at 5.76 degC.
    with pytest.raises(
        tf.NoSolutionError, match=r"end near ambient.T = 5.7\d degC.\n.* fresh_food .* would need heating"
    ):
        dual.solve({"ambient.T": "5 degC"})


def test_a_value_that_the_modes_overrule_is_refused(dual):
    with pytest.raises(tf.InputError, match=r"Every mode sets valve.position .* freezer.valve.position"):
        dual.solve({"valve.position": "both"})


def two_ways(cold_T="-20 degC"):
    """An ideal cycle with a line beside its evaporator, whose wall is at `cold_T`."""
    system = tf.System("R134a").add("compressor", parts.Compressor()).add("room", parts.Ambient(T="25 degC"))
    system.add("condenser", parts.IdealCondenser(T_sat="40 degC", subcooling=2)).add("throttle", parts.Throttle())
    system.add("coil", parts.IdealEvaporator(T_sat="-10 degC", superheat=3)).add("wall", parts.Ambient(T=cold_T))
    system.add("tee", parts.Splitter()).add("join", parts.Merger()).add("stub", parts.Line())
    system.add("valve", parts.ShutOffValve(open=False)).add("line", parts.Line(UA=1))
    system.connect("compressor -> condenser -> tee -> throttle -> coil -> join -> compressor")
    return system.connect("tee -> stub -> valve -> line -> join").connect("wall.heat -> line.heat")


@pytest.mark.parametrize("T", [253.15, 280.0])
def test_a_shut_valve_parts_liquid_from_what_the_suction_leaves(T):
    result = two_ways().set({"wall.T": T}).solve()
    for line, port, temperature in (("stub", "condenser.outlet", result["room.T"]), ("line", "coil.outlet", T)):
        density = PropsSI("D", "P", result[f"{port}.p"], "T", temperature, "R134a")
        assert result[f"{line}.charge"] == pytest.approx(density * result[f"{line}.volume"], rel=2e-3)
    assert result["charge"] == pytest.approx(result["stub.charge"] + result["line.charge"])
    assert result["coil.inlet.m"] == result["compressor.inlet.m"]


def test_shutting_the_only_way_is_refused():
    system = two_ways().add("main", parts.ShutOffValve(open=False)).disconnect("tee -> throttle")
    with pytest.raises(tf.InputError, match="With main and valve shut, no refrigerant can flow through compressor"):
        system.connect("tee -> main -> throttle").solve()


def test_modes_with_given_shares_are_means_and_survive_a_file(basic_cycle, tmp_path):
    slow, fast = (basic_cycle.solve({"compressor.speed": speed}) for speed in (30, 60))
    system = basic_cycle.copy().mode("slow", {"compressor.speed": 30, "share": 0.75}).mode("fast")
    system.set({"fast.compressor.speed": 60}).save(tmp_path / "turns.toml")
    result = tf.load(tmp_path / "turns.toml").solve()
    cooling, power = (0.75 * slow[name] + 0.25 * fast[name] for name in ("evaporator.Q", "compressor.power"))
    assert (result["evaporator.Q"], result["COP"]) == pytest.approx((cooling, cooling / power))
    with pytest.raises(tf.InputError, match="only the outermost system"):
        tf.System().add("unit", system).solve()
    with pytest.raises(tf.InputError, match=r"modes.slow: Unknown variable .* 'slow.compressor.speed'"):
        system.mode("slow", {"compressor.sped": 30}).solve()


def test_a_state_is_never_held_as_a_mean_alone(dual):
    with pytest.raises(tf.InputError, match=r"differs from mode to mode.* freezer.condenser.subcooling"):
        dual.solve({"condenser.subcooling": 2}, ["charge"])
    with pytest.raises(tf.InputError, match=r"All modes share compressor.speed"):
        dual.solve({"freezer.condenser.subcooling": 2}, ["freezer.compressor.speed"])


def test_a_fan_stopped_in_the_wrong_mode_is_named(dual):
    with pytest.raises(tf.InputError, match=r"freezer.freezer_fan: it is stopped while refrigerant flows"):
        dual.solve({"freezer_fan.speed_ratio": 0})


def test_each_mode_may_heat_its_own_tank():
    plant = tf.load(Path(__file__).parent / "machines" / "heating-in-turns.toml")
    result = plant.solve()
    tanks = [name.removesuffix(".heating") for name in result if name.count(".") == 1 and name.endswith(".heating")]
    assert len(tanks) == 2
    for tank in tanks:
        heat = sum(mode["run_time"] * mode[f"{tank}.heating"] for mode in result.modes.values())
        assert heat == pytest.approx(result[f"{tank}.load"])


@pytest.mark.slow
def test_modes_that_cannot_be_told_apart_say_what_each_does(dual):
    alike = {"valve.position": "outlet", "freezer_fan.speed_ratio": 1, "fresh_food_fan.speed_ratio": 0}
    with pytest.raises(tf.NoSolutionError, match=r"The mode fresh_food changes cabinet.fresh_food.T by \+"):
        dual.copy().mode("fresh_food", alike).solve()
