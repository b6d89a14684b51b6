"""Deep coils, gas coolers and blends, held in time against their steady models, which share no cell with them."""

import pytest

import thermoflow as tf
from thermoflow import components as c

BLOCK = {"rows": 4, "tubes_per_row": 10, "circuits": 1, "width": 0.3, "tube_diameter": 7e-3, "inner_diameter": 6.4e-3}
BLOCK |= {"tube_pitch": 0.021, "row_pitch": 0.018, "fin_pitch": 3.2e-3, "fins": "plain"}
GAS = {"source.m": 0.006, "source.p": 9e6, "source.T": 370, "air.T": 305, "air.volume_flow": 0.06}
BOILING = {"source.m": 0.008, "source.T_sat": 278, "source.x": 0.25, "air.T": 285, "air.volume_flow": 0.1}
HUMID = {"source.m": 0.02, "source.T_sat": 292, "source.x": 0.25, "air.T": 308, "air.volume_flow": 0.06}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("coil", "fluid", "values"),
    [
        (c.FinTubeCondenser(**BLOCK), "R744", GAS),
        (c.TubeByTubeCondenser(**BLOCK, fin_conduction="unbroken"), "R744", GAS),
        (c.FinTubeEvaporator(**BLOCK), "R454C", BOILING),
        (c.FinTubeEvaporator(**BLOCK | {"circuits": 2}), "R290", HUMID | {"air.relative_humidity": 0.8}),
    ],
    ids=["lanes of air", "fin conduction", "glide", "wet rows"],
)
def test_it_settles_on_its_steady_duty_and_charge(coil, fluid, values):
    system = tf.System(fluid).add("coil", coil).add("source", "Source").add("sink", "Sink")
    system.add("air", "AirSource").add("exhaust", "AirSink")
    system.connect("source -> coil -> sink").connect("air -> coil.air -> exhaust")
    steady, plant = system.solve(values), tf.Plant(system, values, circuit="dynamic")
    assert plant["coil.Q"] == pytest.approx(steady["coil.Q"], rel=0.03)
    assert plant["coil.charge"] == pytest.approx(steady["coil.charge"], rel=0.06)
