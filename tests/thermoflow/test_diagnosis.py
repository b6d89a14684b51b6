"""What a failed solve says, checked by doing what it advises."""

import json
import re

import pytest

import thermoflow as tf
from thermoflow import components as parts


def message(system, values, free=()):
    with pytest.raises(tf.ThermoflowError) as failure:
        system.solve(values, free, warm=False)
    return str(failure.value)


def test_a_solution_beyond_a_peak_is_found(top_mount):
    # Subcooling peaks below 2 K near the nominal charge, and rises again once the evaporator floods.
    assert max(top_mount.solve({"charge": grams / 1000})["condenser.subcooling"] for grams in range(230, 330, 10)) < 2
    charge = top_mount.solve({"condenser.subcooling": 3}, ["charge"], warm=False)["charge"]
    assert top_mount.solve({"charge": charge})["condenser.subcooling"] == pytest.approx(3, abs=1e-6)


def test_an_output_out_of_reach_gets_its_range(top_mount):
    text = message(top_mount, {"COP": 3}, ["charge"])
    best = float(re.search(r"As charge goes from .* COP stays within about \S+ to ([\d.]+)\.\n", text)[1])
    assert best == pytest.approx(
        max(top_mount.solve({"charge": g / 1000})["COP"] for g in range(200, 300, 5)), rel=0.01
    )


def test_the_stated_end_of_the_solutions_is_true(top_mount):
    end = float(re.search(r"Solutions end near charge = ([\d.]+) kg", message(top_mount, {"charge": "2 kg"}))[1])
    assert top_mount.solve({"charge": 0.98 * end})["COP"] > 0
    assert "too large" in message(top_mount, {"charge": 1.02 * end})


class Hill(tf.Component):
    x = tf.Variable("", "position", guess=0.5)
    height = tf.Variable("", "wanted", default=0.5)
    peak = tf.Variable("", "the most there is", default=1.0)
    colour = tf.Variable("", "of no consequence", default=1.0)

    def equations(self):
        yield "shape", self.peak - self.x**2, self.height


def test_a_fold_names_the_input_that_moves_it():
    text = message(tf.System().add("hill", Hill()), {"hill.height": 2})
    assert re.search(r"Solutions end near hill.height = (1|0.99\d*)\.", text)
    assert "what moves it most: hill.peak." in text


@pytest.mark.parametrize("values", [{"ambient.T": "130 degC"}, {"refrigerant": "R744 subcritical"}])
def test_a_room_above_the_critical_point_is_refused_before_solving(top_mount, values):
    with pytest.raises(tf.InputError, match="condenser would have to condense too near or above the critical point"):
        top_mount.check(values)


def test_check_gives_the_diagnosis_of_a_model_that_is_well_posed_but_has_no_solution(cli):
    done = cli("check", "basic-cycle", "--set", "ambient.T=95 degC", "--json")
    assert (done.returncode, json.loads(done.stdout)["well_posed"]) == (1, True)
    assert "critical point" in done.stderr
    assert done.stderr == cli("solve", "basic-cycle", "--set", "ambient.T=95 degC").stderr


def standing_alone(system, values, tmp_path):
    """With no model behind it that is known to solve."""
    system.copy().set(values).save(tmp_path / "alone.toml")
    return tf.load(tmp_path / "alone.toml")


@pytest.mark.slow
def test_a_new_file_is_told_the_most_charge_that_it_can_take(tmp_path):
    fridge = standing_alone(tf.load("static-fridge"), {"charge": "300 g"}, tmp_path)
    text = message(fridge, {})
    assert text.startswith("No solution with charge = 300 g.") and "Reduce the charge" in text
    most = float(re.search(r"Solutions end near charge = ([\d.]+) g", text)[1])
    assert fridge.solve({"charge": f"{0.98 * most} g"})["COP"] > 0


@pytest.mark.parametrize("tube", [parts.Line(diameter="1.5 mm", length=10), parts.Capillary()])
def test_a_tube_that_cannot_pass_its_flow_says_what_it_can(tube):
    rig = tf.System("R134a").add("source", parts.Source(p="8 bar", T="20 degC", m="200 kg/h")).add("tube", tube)
    text = message(rig.add("sink", parts.Sink()).connect("source -> tube -> sink"), {})
    assert "tube cannot pass more" in text and "No solution found" not in text
    most = float(re.search(r"Solutions end near source.m = ([\d.]+) kg/h", text)[1])
    assert rig.solve({"source.m": f"{0.9 * most} kg/h"})["sink.p"] > 0


def test_a_search_that_finds_nothing_claims_no_cause(without_physics):
    class Touchy(tf.Component):
        x = tf.Variable("", "the unknown", guess=1.0)

        def equations(self):
            yield "rule", self.x**2 + 1, 0.0
            self.refuse_if(self.x < 5, "it is starved")

    text = message(without_physics.copy().add("part", Touchy()), {})
    assert text.startswith("No solution found.") and "not exhaustive" in text and "starved" not in text


class NoPassage(tf.Component):
    inlet, outlet = tf.Port("refrigerant", "in"), tf.Port("refrigerant", "out")

    def equations(self):
        for name in "mph":
            yield name, getattr(self.outlet, name), getattr(self.inlet, name)


@pytest.mark.parametrize(
    ("added", "chains", "words"),
    [
        ({"a": parts.Source(), "b": parts.Sink()}, ["drier -> b", "a -> capillary"], "enters at a and leaves at b"),
        ({"a": parts.Splitter(), "b": parts.Sink()}, ["drier -> a -> capillary", "a -> b"], "leaves it at b, and none"),
        ({"a": NoPassage()}, ["drier -> a -> capillary"], "open at a, where no Passage"),
    ],
)
def test_a_circuit_opened_by_mistake_is_named(added, chains, words):
    fridge = tf.load("static-fridge").disconnect("drier -> capillary")
    for name, part in added.items():
        fridge.add(name, part)
    for chain in chains:
        fridge.connect(chain)
    assert words in message(fridge, {})


@pytest.mark.parametrize("free", [(), ["compressor.displacement"]])
def test_a_value_that_an_ideal_component_fixes_is_named(basic_cycle, free):
    assert "SimpleCondenser always makes it 0 Pa" in message(basic_cycle, {"condenser.dp": "10 kPa"}, free)


def test_a_compressor_that_is_far_too_large_is_named(basic_cycle):
    text = message(basic_cycle, {"refrigerant": "R744"})
    end = float(re.search(r"Solutions end near compressor.displacement = ([\d.]+) cm\^3", text)[1])
    assert basic_cycle.solve({"refrigerant": "R744", "compressor.displacement": f"{0.95 * end} cm^3"})["COP"] > 0


def test_a_pump_in_an_open_stream_asks_for_the_pressure_at_its_end():
    system = tf.System().add("well", parts.LiquidSource(T="10 degC")).add("pump", parts.Pump(rated_flow="1 m^3/h"))
    system.add("drain", parts.LiquidSink()).connect("well -> pump -> drain")
    assert "Give drain.p" in message(system, {})
    assert system.solve({"drain.p": "4 bar"})["pump.pressure_rise"] > 0
