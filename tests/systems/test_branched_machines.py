"""Stand-alone machines whose solutions lie beyond folds, or in a closed loop of air."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import slow
from thermoflow import components as parts

MACHINES = Path(__file__).parent / "machines"


def held(result):
    return sum(result[name] for name in result if name.count(".") == 1 and name.endswith(".charge"))


# The COPs are those in the files, from a separate search that left out the shade of the wires, which costs 1.3 %.
# It let the second machine take wet suction gas at no cost, and found another of the sixth one's states.
@pytest.mark.parametrize(
    ("number", "COP"), [(1, 1.439), slow(2, None), slow(3, 1.784), slow(4, 1.234), slow(5, 1.041), (6, None)]
)
def test_parallel_branches_solve_cold(number, COP):
    result = tf.load(MACHINES / f"branches-{number}.toml").solve()
    assert result.energy_imbalance() < 1e-8
    assert held(result) == pytest.approx(result["charge"])
    assert not any("unstable" in text for text in result.warnings)
    assert COP is None or result["COP"] == pytest.approx(0.987 * COP, rel=0.006)


@pytest.mark.slow
def test_one_file_has_one_answer(cli):
    path = MACHINES / "parallel.toml"
    system, COP = tf.load(path), json.loads(cli("solve", path, "--json").stdout)["values"]["COP"]
    assert pytest.approx(0.987 * 1.438, rel=0.006) == COP
    assert tf.sweep(system, {"charge": ["45 g", "60 g"]})["COP"][1] == COP
    assert system.solve()["COP"] == COP
    assert tf.sensitivity(system, "COP", "charge").outputs["COP"] == pytest.approx(COP, rel=1e-8)


@pytest.mark.slow
def test_a_sized_machine_takes_its_sized_state_and_lists_the_others():
    system = tf.load(MACHINES / "parallel-sized.toml")
    states = tf.steady_states(system)
    sized, by_flow = states[0], np.argsort([state["cap_f.inlet.m"] for state in states])
    assert [sized[name] for name in ("condenser.subcooling", "evap_f.superheat", "evap_r.superheat")] == pytest.approx(
        [2, 2, 2], abs=0.8
    )
    # Two stable states have an unstable one between them.
    assert [states.stable[at] for at in by_flow] == [True, False, True]
    assert "unstable" in states[by_flow[1]].warnings[0]
    assert "3 steady states" in states.summary()

    # A wider tube floods its branch, and the way back meets that state beside the sized one.
    system.solve({"cap_r.diameter": "0.57 mm"})
    again = system.solve({"cap_r.diameter": "0.55211 mm"})
    assert again["COP"] == pytest.approx(sized["COP"], rel=1e-3)
    assert "several steady states" in again.warnings[0]


def test_a_machine_with_one_path_has_one_stable_state(basic_cycle):
    states = tf.steady_states(basic_cycle)
    assert list(states.stable) == [True]
    assert states[0]["COP"] == pytest.approx(basic_cycle.solve()["COP"], rel=1e-8)


@pytest.mark.slow
def test_a_starved_freezer_is_named():
    with pytest.raises(
        tf.NoSolutionError, match=r"(?s)No solution found in which .* cabinet.freezer.T.*evap_f: .* dry"
    ):
        tf.load(MACHINES / "parallel.toml").solve({"cap_f.diameter": "0.25 mm", "charge": "35 g"})


def test_a_users_drum_closes_a_loop_of_air():
    runpy.run_path(str(MACHINES / "drum.py"))
    result = tf.load(MACHINES / "dryer.toml").solve()
    assert result["drum.T"] == pytest.approx(307.9, abs=0.2)
    assert result["SMER"] == pytest.approx(3.09, rel=0.01)


class Wall(tf.Component):
    outer, inner = tf.Port("heat"), tf.Port("heat")

    def equations(self):
        yield "conduction", self.outer.Q, 3 * (self.outer.T - self.inner.T)
        yield "energy", self.inner.Q, -self.outer.Q


def test_a_loop_that_nothing_wets_is_dry():
    box = tf.System("R134a").add("compressor", parts.Compressor()).add("valve", parts.Throttle())
    box.add("hot", parts.IdealCondenser(T_sat=313, subcooling=2)).add("coil", parts.SimpleEvaporator(superheat=3))
    box.add("fan", parts.Fan()).add("inside", parts.AirPass()).add("room", parts.Ambient()).add("wall", Wall())
    box.connect("compressor -> hot -> valve -> coil -> compressor").connect("coil.air -> fan -> inside -> coil.air")
    result = box.connect("room.heat -> wall.outer").connect("wall.inner -> inside.heat").solve()
    assert result["fan.inlet.w"] == pytest.approx(0, abs=1e-9)
    assert result["coil.Q"] == pytest.approx(3 * (result["room.T"] - result["inside.inlet.T"]) + result["fan.power"])


@pytest.mark.slow
def test_the_capillarys_flow_is_smooth_in_the_suction_quality():
    rig, qualities = tf.load(MACHINES / "capillary-exchanger-rig.toml"), {"vapour.x": (1.0, 0.4, 121)}
    usual, fine = (tf.sweep(rig, qualities, values={"capillary.nodes": n}, outputs="liquid.m") for n in (10, 40))
    assert np.abs(np.diff(np.log(usual["liquid.m"]))).max() < 0.008
    assert usual["liquid.m"].to_numpy() == pytest.approx(fine["liquid.m"].to_numpy(), rel=0.012)


def test_a_check_valve_opens_in_winter_and_shuts_in_summer():
    plant = tf.load(MACHINES / "head-pressure.toml")
    winter, summer = (plant.solve({"out.T": T}, warm=False) for T in ("0 degC", "30 degC"))
    assert winter["ori.inlet.p"] == pytest.approx(13e5, rel=1e-3)
    assert winter["ord.dp"] > 140e3 > summer["ord.dp"]
    assert winter["ord.inlet.m"] > 0.05 * winter["comp.inlet.m"] and summer["ord.inlet.m"] < 1e-8
