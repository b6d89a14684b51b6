"""Machine code: its numbers, when it is made, and its cache."""

import os
import sys

import casadi as ca
import numpy as np
import pytest

import thermoflow as tf
from thermoflow.native import orders, store, translation
from thermoflow.native.evaluator import Evaluator
from thermoflow.native.integrator import Equations, Integrator
from thermoflow.native.loops import loop_over
from thermoflow.system import variants_of

pytest.importorskip("llvmlite")

AWKWARD = [0.0, -0.0, 1.0, -1.0, 0.3, -2.5, 7.0, 1e-300, 1e300, np.inf, -np.inf, np.nan]
GRID = {"ambient.T": (290, 310, 12), "condenser.UA": (12, 25, 20)}


@pytest.fixture
def native(monkeypatch):
    def choose(setting):
        monkeypatch.setenv("THERMOFLOW_NATIVE", setting)

    choose("always")
    return choose


@pytest.fixture
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("THERMOFLOW_CACHE", str(tmp_path))
    return tmp_path / "native"


@pytest.fixture
def eager(native, monkeypatch):
    """Compiles in the background, after a few calls."""
    native("auto")
    for name in ("_CALLS_TO_REPAY", "_INSTRUCTIONS_TO_REPAY", "_FEWEST_CALLS"):
        monkeypatch.setattr(orders, name, 5)


def compiled(function):
    evaluator = Evaluator(function)
    evaluator.hasten()
    return evaluator


def scaled(factor):
    x = ca.SX.sym("x")
    return ca.Function("f", [x], [factor * ca.sin(x)])


def agrees(function, rows):
    evaluator = compiled(function)
    return evaluator.is_native and np.array_equal(evaluator.for_each(rows), Evaluator(function).for_each(rows), True)


def test_every_operation_gives_the_interpreters_number_even_at_awkward_values(native):
    x, results = ca.SX.sym("x", 2), []
    for operation, form in translation._FORMS.items():
        results.append(ca.SX.binary(operation, x[0], x[1]) if "{1}" in form else ca.SX.unary(operation, x[0]))
    assert agrees(ca.Function("f", [x], [ca.vertcat(*results)]), np.array([(a, b) for a in AWKWARD for b in AWKWARD]))


@pytest.mark.parametrize("seed", range(3))
def test_long_random_functions_with_loops_give_the_interpreters_numbers(native, monkeypatch, seed):
    monkeypatch.setattr(translation, "_PIECE", 37)
    monkeypatch.setattr("thermoflow.native.compiler.stored", lambda _, make: make())
    rng = np.random.default_rng(seed)

    def grown(values, count):
        for first, second, kind in rng.random((count, 3)):
            a, b = (values[int(share * len(values))] for share in (first, second))
            values.append([a + b, a * b, ca.tanh(a) - 0.3, ca.fmax(a, b), ca.if_else(a < b, a, 2.0)][int(5 * kind)])
        return values

    own, common, x, p = (ca.SX.sym("s", count) for count in (2, 3, 4, 2))
    element = ca.Function(
        "element", [own, common], [ca.vertcat(*grown(ca.vertsplit(ca.vertcat(own, common)), 90)[-3:])]
    )
    values = grown(ca.vertsplit(ca.vertcat(x, p)), 200)
    looped = loop_over(element, 5)(ca.reshape(ca.vertcat(*values[-10:]), 2, 5), ca.vertcat(*values[20:23]))
    values = grown(values + ca.vertsplit(ca.vec(looped))[::2], 200)
    function = ca.Function("f", [x, p], [ca.vertcat(*values[::7]), ca.diag(ca.vertcat(*values[-3:]))])
    assert agrees(function, rng.normal(size=(20, 6)))


def test_what_cannot_be_compiled_is_left_to_the_interpreter(native):
    x = ca.SX.sym("x")
    evaluator = compiled(ca.Function("f", [x], [ca.erfinv(x)]))
    assert not evaluator.is_native
    assert evaluator(np.array([0.5]))[0] == pytest.approx(0.4769362762)


def test_a_sweep_agrees_both_ways(native):
    found = []
    for setting in ("off", "always"):
        native(setting)
        system = tf.load("basic-cycle")
        found.append(tf.sweep(system, GRID, outputs="all", workers=1))
        assert variants_of(system).prepare(dict.fromkeys(GRID, 300)).case.ladder.kernel.outputs.is_native == (
            setting != "off"
        )
    # The clock cuts a sweep into blocks, which changes the starts.
    plain, fast = (table.select_dtypes("number").to_numpy() for table in found)
    assert fast == pytest.approx(plain, rel=1e-7, abs=1e-7)


def test_the_integrator_gives_the_same_numbers_with_machine_code(native):
    found = []
    for setting in ("off", "always"):
        native(setting)
        _, x, z, p, _ = given = [ca.SX.sym(name, int(name != "u")) for name in "txzpu"]
        system = Equations(-z, z - p * x**2, z, [ca.SX(1, 1), -2 * p * x, ca.SX(-1), ca.SX(1)])
        integrator = Integrator(lambda name, outputs, given=given: ca.Function(name, given, outputs), system, [1.0])
        found.append(integrator.with_options({"reltol": 1e-9})(x0=1, z0=2, p=2))
    plain, compiled_ = found
    assert len(integrator._relays) == 3
    assert all(float(plain[key]) == float(compiled_[key]) for key in ("xf", "zf", "qf"))
    assert float(plain["xf"]) == pytest.approx(1 / 3, rel=1e-6)


def test_a_single_solve_and_a_short_sweep_start_no_compiler(native, monkeypatch):
    native("auto")
    started = []
    monkeypatch.setattr(orders, "_Job", started.append)
    system = tf.load("basic-cycle")
    system.solve()
    tf.sweep(system, GRID, workers=1)
    assert not started
    variants_of(system).prepare({}).case.ladder.kernel.hasten(ahead=1000)
    assert started


def test_another_process_compiles_while_the_interpreter_goes_on(eager, own_cache):
    evaluator = Evaluator(scaled(3.0))
    evaluator.hasten(ahead=10)
    assert not evaluator.is_native
    before = evaluator(np.array([1.0]))
    evaluator.await_code()
    assert evaluator.is_native
    assert evaluator(np.array([1.0])) == before
    assert len(list(own_cache.iterdir())) == 1


@pytest.mark.parametrize("python", ["/no/such/python", "false"])
def test_a_compiler_that_fails_costs_nothing_but_speed(eager, monkeypatch, python):
    monkeypatch.setattr(sys, "executable", python)
    evaluator = Evaluator(scaled(3.0))
    evaluator.hasten(ahead=10)
    evaluator.await_code()
    assert not evaluator.is_native
    assert evaluator(np.array([1.0]))[0] == 3 * np.sin(1.0)


def test_the_cache_is_keyed_by_the_equations_and_the_processor(native, own_cache, monkeypatch):
    for factor in (2.0, 3.0, 2.0):
        assert compiled(scaled(factor))(np.array([1.0]))[0] == factor * np.sin(1.0)
    assert len(list(own_cache.iterdir())) == 2
    monkeypatch.setattr("thermoflow.native.compiler.processor", lambda: "another")
    compiled(scaled(2.0))
    assert len(list(own_cache.iterdir())) == 3


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:200] + data[:199:-1]])
def test_damaged_code_is_made_again(native, own_cache, damage):
    compiled(scaled(2.0))
    (file,) = own_cache.iterdir()
    sound = file.read_bytes()
    file.write_bytes(damage(sound))
    assert agrees(scaled(2.0), np.ones((1, 1)))
    assert file.read_bytes() == sound


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
def test_code_that_others_could_have_written_is_not_read(own_cache):
    assert store.stored(b"key", lambda: b"first") == store.stored(b"key", lambda: b"second") == b"first"
    (file,) = own_cache.iterdir()
    assert (own_cache.stat().st_mode & 0o777, file.stat().st_mode & 0o777) == (0o700, 0o600)
    file.chmod(0o666)
    assert store.stored(b"key", lambda: b"third") == b"third"
    own_cache.chmod(0o777)
    assert store.stored(b"key", lambda: b"fourth") == b"fourth"
    assert file.read_bytes().endswith(b"third")


def test_the_cache_forgets_what_was_used_longest_ago(own_cache, monkeypatch):
    monkeypatch.setattr(store, "_MOST_BYTES", 300)
    for age, key in enumerate([b"a", b"b", b"c"]):
        store.stored(key, lambda key=key: key * 100)
        for file in own_cache.iterdir():
            os.utime(file, (0, file.stat().st_mtime - 10 * age - 10))
    assert sorted(file.read_bytes()[-1:] for file in own_cache.iterdir()) == [b"b", b"c"]


def test_a_wrong_setting_is_named(native):
    native("yes")
    with pytest.raises(tf.InputError, match=r"THERMOFLOW_NATIVE is 'yes'.*auto"):
        Evaluator(scaled(1.0))


def test_merging_shortens_a_function_once_that_pays_and_keeps_its_numbers():
    x = ca.SX.sym("x")
    evaluator = Evaluator(ca.Function("f", [x], [ca.exp(ca.sin(x)) + 2 * ca.exp(ca.sin(x))]))
    length, before = evaluator.function.n_instructions(), evaluator(np.array([0.3]))
    evaluator.merge(ahead=10)
    assert evaluator.function.n_instructions() == length
    evaluator.merge(ahead=1e6)
    assert evaluator.function.n_instructions() < length
    assert evaluator(np.array([0.3])) == before
