"""Every bundled component, alone on a rig, over its whole range: a solution breaks no law of physics."""

import inspect

import pytest

import thermoflow as tf
from tests.components.rig import FLOWS, HIGH, LOW, Rig
from thermoflow import components

DRAWS, LEAST_SOLVED = 40, 20
THE_RIG_ITSELF = {"Source", "Sink", "AirSource", "AirSink", "Ambient", "LiquidSource", "LiquidSink"}
# It needs a circuit round it, and tests/systems/test_heat_pumps.py gives it one.
THE_RIG_ITSELF.add("FourWayValve")
TYPES = {
    name: kind
    for name, kind in vars(components).items()
    if inspect.isclass(kind) and issubclass(kind, tf.Component) and name not in THE_RIG_ITSELF
}

MAP = {
    "flow_coefficients": [12.0, 0.4, -0.05, 0.004, 0, 0, 0, 0, 0, 0],
    "power_coefficients": [230.0, 3.0, 4.0, 0, 0.05, 0, 0, 0, 0, 0],
    "temperature_unit": "degC",
    "flow_unit": "kg/h",
}
SMALL = {"rows": 2, "tubes_per_row": 2, "circuits": 2}
SETTINGS = {
    "MapCompressor": MAP,
    "ThreeWayValve": {"position": "both"},
    "Evaporator": {"inner_diameter": "8 mm"},
    "TubeByTubeCondenser": SMALL,
    "TubeByTubeEvaporator": SMALL,
    "Cabinet": {"compartments": ["box"]},
}
FLOW, AIR, LIQUID = FLOWS["refrigerant"], FLOWS["air"], FLOWS["liquid"]
LOSS = {"part.loss_coefficient": (0.1, 100.0)}
ONE_PRESSURE = {"fewer": ["inlet_2.T_sat"]}
# Where a source's state and flow, and the pressure behind a compressor or an expansion, do not make a rig well posed.
INPUTS = {
    "Throttle": {"more": {"inlet.m": FLOW}},
    "SimpleCapillary": {"more": {"inlet.m": FLOW}},
    "Ejector": {
        "more": {"suction_inlet.T_sat": LOW, "suction_inlet.x": (0.8, 1.15), "part.suction_dp": (1e3, 3e4)},
        "fewer": ["outlet.T_sat"],
    },
    "InjectedCompressor": {"more": {"inlet.T_sat": (240.0, 262.0), "injection_inlet.T_sat": (258.0, 295.0)}},
    "Merger": ONE_PRESSURE,
    "PhaseSeparator": ONE_PRESSURE | {"more": {"inlet.x": (-0.05, 0.8), "inlet_2.x": (0.1, 1.1)}},
    "Splitter": {"more": {"outlet.m": FLOW, "outlet_2.m": FLOW}, "fewer": ["inlet.m"]},
    "ShutOffValve": {"more": LOSS},
    "CheckValve": {"more": LOSS | {"part.cracking_dp": (100.0, 3e4)}},
    "ThreeWayValve": {"more": LOSS | {"outlet.m": FLOW, "branch.m": FLOW}, "fewer": ["inlet.m"]},
    "Plenum": {"more": {"part.outlet.m": AIR, "part.outlet2.m": AIR}, "fewer": ["inlet.m"]},
    "LiquidSplitter": {"more": {"outlet.m": LIQUID, "outlet_2.m": LIQUID}, "fewer": ["inlet.m"]},
    "LiquidMixer": {"fewer": ["inlet_2.p"]},
    "LiquidTank": {"more": {"outlet.m": (0.002, 0.01)}, "fewer": ["inlet_2.p"]},
    "Pump": {"more": {"outlet.p": (2e5, 4e5)}, "fewer": ["inlet.m"]},
    "CurvePump": {"more": {"outlet.p": (2e5, 2.3e5)}, "fewer": ["inlet.m"]},
    "AirMixer": {"fewer": ["inlet_2.p"]},
    "AirSplitter": {"more": {"part.branch_dp": (0.0, 50.0)}},
    "Fan": {"more": {"part.pressure_rise": (0.0, 3.0)}, "fewer": ["inlet.m"]},
    "CurveFan": {"more": {"part.pressure_rise": (0.0, 7.0)}, "fewer": ["inlet.m"]},
    "IdealCondenser": {"more": {"part.subcooling": (-5.0, 10.0)}},
    "IdealEvaporator": {"more": {"part.superheat": (-5.0, 10.0)}},
    "Drum": {"more": {"inlet.T": (310.0, 350.0), "inlet.relative_humidity": (0.0, 0.4), "inlet.m": (0.02, 0.1)}},
    "AirPass": {"walls": True},
    "Tank": {"more": {"inlet.T": (345.0, 360.0), "inlet.relative_humidity": (0, 0), "part.w": (0, 0)}, "walls": True},
    "Cabinet": {"more": {"walls.T": HIGH, "box_inlet.T": (240.0, 258.0)}, "walls": True},
}


def breaches(result):
    laws = ("balance is open", "second law", "supersaturated")
    return [text for text in result.warnings if any(words in text for words in laws)]


def outcomes(name, seed=0, draws=DRAWS, **options):
    """Each draw, with its result or with the error that refuses it."""
    rig = Rig(TYPES[name](**SETTINGS.get(name, {}) | options), **INPUTS.get(name, {}), seed=seed)
    for _ in range(draws):
        values = rig.draw()
        try:
            yield values, rig.system.solve(values, rig.free, warm=False)
        except tf.ThermoflowError as error:
            yield values, error


@pytest.mark.parametrize("name", TYPES)
def test_it_breaks_no_law(name):
    """A new type that fails here for want of a well-posed rig needs an entry in INPUTS."""
    refusals = []
    for values, result in outcomes(name):
        if isinstance(result, Exception):
            refusals.append(str(result))
            continue
        assert breaches(result) == [], values
        assert result.energy_imbalance() < 1e-5, values
        assert result.get("part.charge", 0.0) >= 0, values
    assert DRAWS - len(refusals) >= LEAST_SOLVED, refusals
