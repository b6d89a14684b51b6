import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import thermoflow as tf
from tests.sharing import bundled
from thermoflow.studies.rating import seasons

OUTDOORS = (-10, -7, 2, 7, 12)


def circuit(condenser, evaporator):
    unit = tf.System("R290").add("compressor", tf.components.Compressor(displacement="40 cm^3"))
    return unit.add("condenser", condenser).add("valve", "Throttle").add("evaporator", evaporator)


def test_the_season_has_the_standards_hours_and_its_equivalent_of_full_load():
    assert seasons._HOURS.sum() == 4910
    assert seasons._HOURS @ seasons.share_of_load(np.arange(-10, 16)) == pytest.approx(2066, rel=1e-3)


@given(st.floats(1.0, 6.0), st.floats(0.0, 1.2))
def test_a_back_up_heater_dilutes_a_constant_cop(COP, size):
    seasonal, backup = seasons.season({T: seasons.Point(size, COP) for T in OUTDOORS}, 1.0)
    assert 1 / seasonal == pytest.approx(backup + (1 - backup) / COP)
    assert (backup == 0) == (size >= 1)


def test_an_air_to_water_unit_is_rated_at_the_standards_points():
    unit = bundled("heat-pump")
    rating = tf.rate(unit)
    standard, cold, mild = (rating.results[test] for test in ("A7/W35", "A-7/W35", "W35.at_7"))
    assert [standard.to(name, "degC") for name in ("ambient.T", "water.T", "supply.T")] == pytest.approx([7, 30, 35])
    assert standard["ambient.relative_humidity"] == pytest.approx(0.87, abs=0.01)
    assert (cold["water.m"], cold.to("supply.T", "degC")) == pytest.approx((standard["water.m"], 35))
    assert rating["A7/W55.capacity"] == pytest.approx(4181 * 8 * rating.results["A7/W55"]["water.m"], rel=3e-3)
    running = rating["W35.design_load"] * 9 / 26 / mild["capacity"]
    mean_supply = mild.to("water.T", "degC") + running * (mild["supply.T"] - mild["water.T"])
    assert mean_supply == pytest.approx(27, abs=0.02)
    # At rest, it is taken to draw a tenth of its running power.
    drawn = mild["total_power"] * (running + 0.1 * (1 - running))
    assert rating["W35.at_7.COP"] == pytest.approx(running * mild["capacity"] / drawn)
    assert rating["W55.SCOP"] < rating["W35.SCOP"] < tf.rate(unit, degradation=1)["W35.SCOP"]
    with pytest.raises(tf.InputError, match="as a number"):
        tf.rate(unit, degradation="simulate")
    with pytest.raises(tf.InputError, match="set to heating"):
        tf.rate(unit, {"reversing_valve.position": "cooling"})


def test_a_speed_follows_the_load_down_to_its_least():
    law = {"input": "compressor.speed", "sensor": "supply.T", "set_point": "35 degC", "band": 5, "integral_time": 60}
    rating = tf.rate(bundled("heat-pump").copy().control("inverter", "pi", low="1500 rpm", high="4000 rpm", **law))
    speeds = [rating.results[f"W35.at_{T}"].to("compressor.speed", "rpm") for T in OUTDOORS]
    assert speeds[:2] + speeds[-1:] == pytest.approx([4000, 4000, 1500]) and 1500 < speeds[2] < 4000
    assert rating.results["W35.at_2"]["capacity"] == pytest.approx(rating["W35.design_load"] * 14 / 26)


@pytest.mark.parametrize(("liquid", "point", "entering"), [("water", "W10/W35", 10), ("MEG-30%", "B0/W35", 0)])
def test_a_liquid_source_cools_by_three_kelvin(liquid, point, entering):
    parts = tf.components
    unit = circuit(parts.BrazedPlateCondenser(subcooling="3 K"), parts.BrazedPlateEvaporator(superheat="3 K"))
    unit.add("well", parts.LiquidSource(liquid=liquid, T="10 degC", m=0.6)).add("drain", "LiquidSink")
    unit.add("back", parts.LiquidSource(T="30 degC", m=0.4)).add("floor", "LiquidSink")
    unit.connect("compressor -> condenser -> valve -> evaporator -> compressor")
    rating = tf.rate(unit.connect("well -> evaporator.liquid -> drain").connect("back -> condenser.liquid -> floor"))
    temperatures = [rating.results[point].to(f"{name}.T", "degC") for name in ("well", "drain", "back", "floor")]
    assert temperatures == pytest.approx([entering, entering - 3, 30, 35], abs=1e-6)
    assert 2 < rating["W55.SCOP"] < rating["W35.SCOP"] < 308 / (35 - entering)
    standard = rating.results[point]
    study, carnot = tf.exergy(standard), 1 - standard["well.T"] / (273.15 + 32.5)
    assert study["delivered"] == pytest.approx(carnot * standard["capacity"], rel=0.1)
    assert min(study.destruction.values()) >= 0


def test_an_air_to_air_unit_counts_its_indoor_fans_heat():
    parts = tf.components
    unit = circuit(parts.FinTubeCondenser(subcooling="3 K"), parts.FinTubeEvaporator(superheat="3 K"))
    unit.add("four_way", parts.FourWayValve(position="heating")).add("ambient", "Ambient").add("room", "Ambient")
    unit.add("blower", parts.Fan(rated_flow=0.5, rated_power=80)).add("fan", parts.Fan(rated_flow=1, rated_power=90))
    unit.connect("compressor -> four_way.discharge -> condenser -> valve -> evaporator -> four_way.suction")
    unit.connect("four_way.suction -> compressor").connect("room -> condenser.air -> blower -> room")
    rating = tf.rate(unit.connect("ambient -> evaporator.air -> fan -> ambient"))
    standard, mild = rating.results["A7/A20"], rating.results["A20.at_7"]
    assert standard.to("room.T", "degC") == pytest.approx(20)
    assert rating["A7/A20.capacity"] == pytest.approx(standard["condenser.Q"] + 80)
    running = rating["A20.design_load"] * 9 / 26 / (mild["condenser.Q"] + 80)
    assert rating["A20.at_7.COP"] == pytest.approx(rating["A7/A20.COP"] * (0.75 + 0.25 * running))
