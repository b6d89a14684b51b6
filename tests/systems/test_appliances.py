import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import bundled, slow

MACHINES = ("top-mount", slow("no-frost"), "dual-evaporator", slow("static-fridge"))


def random_points(nominal, count):
    random = np.random.default_rng(1996)
    lengths = [f"capillary.{section}_length" for section in ("inlet", "exchanger", "outlet")]
    speeds = ["compressor.speed", *(name for name in nominal if name.endswith("fan.speed_ratio"))]
    points = []
    for _ in range(count):
        stretch = random.uniform(0.5, 2.0)
        point = {"ambient.T": random.uniform(283.15, 316.15), "charge": nominal["charge"] * random.uniform(0.7, 1.25)}
        point |= {name: nominal[name] * stretch for name in lengths}
        points.append(point | {name: nominal[name] * random.uniform(0.7, 1.3) for name in speeds})
    return points


def charge_imbalance(result):
    held = sum(result[name] for name in result if name.count(".") == 1 and name.endswith(".charge"))
    return abs(held / result["charge"] - 1)


@pytest.mark.parametrize("name", MACHINES)
def test_cold_and_warm_starts_agree_and_close_at_random_points(name):
    system = bundled(name)
    points = random_points(system.solve(), 15)
    warm = [system.solve(point)["COP"] for point in points]
    for point, COP in zip(points, warm, strict=True):
        result = system.solve(point, warm=False)
        assert max(result.energy_imbalance(), charge_imbalance(result)) < 1e-7
        assert pytest.approx(result["COP"], rel=1e-6) == COP


@pytest.mark.parametrize(
    ("name", "kilowatt_hours", "grams"),
    [
        ("static-fridge", (70, 140), (15, 45)),
        ("dual-evaporator", (150, 300), (40, 90)),
        ("sequential-dual", (150, 300), (40, 90)),
        ("no-frost", (170, 350), (40, 90)),
    ],
)
def test_energy_and_charge_are_those_usual_for_its_size(name, kilowatt_hours, grams):
    rating = tf.rate(bundled(name))
    assert kilowatt_hours[0] < rating.to("IEC.annual_energy", "kWh") < kilowatt_hours[1]
    assert rating.warnings == []
    result = rating.results["IEC_32"]
    assert grams[0] < result.to("charge", "g") < grams[1]
    assert 0.3 < result["cabinet.run_time"] < 0.7
    assert 273.15 < result["cabinet.fresh_food.T"] < 281.15


def test_a_variable_speed_can_hold_the_cabinet_without_stopping():
    fridge, hot = bundled("no-frost"), {"ambient.T": "38 degC"}
    steady = fridge.solve(hot | {"cabinet.run_time": 0.8}, ["compressor.speed"])
    assert steady["compressor.speed"] < fridge.solve(hot)["compressor.speed"]
    assert steady["compressor.overall_efficiency"] > 0.4
