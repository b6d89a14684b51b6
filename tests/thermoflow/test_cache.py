import json
import os
import subprocess
import sys

import pytest

import thermoflow as tf
from thermoflow.ground.atomic import replacing, write_text
from thermoflow.ground.cache import remembered


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("THERMOFLOW_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_value_is_computed_once(folder):
    assert remembered("pint", "key", lambda: [1.5]) == [1.5]
    assert remembered("pint", "key", lambda: [9.9]) == [1.5]
    assert remembered("pint", "other", lambda: [2.5]) == [2.5]


@pytest.mark.parametrize(
    "damage",
    [lambda raw: b"", lambda raw: raw[:-2], lambda raw: b"\xff\xfe" + raw, lambda raw: raw.replace(b"1.5", b"1.6")],
)
def test_a_damaged_entry_is_computed_again_and_mended(folder, damage):
    remembered("pint", "key", lambda: [1.5])
    (path,) = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert remembered("pint", "key", lambda: [2.5]) == [2.5]
    assert remembered("pint", "key", lambda: [9.9]) == [2.5]


def test_a_cache_that_cannot_be_written_does_no_harm(folder, monkeypatch):
    folder.write_text("a file where the folder should be")
    assert remembered("pint", "key", lambda: [1.5]) == [1.5]
    folder.unlink()

    def read_only(*arguments):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "replace", read_only)
    assert remembered("pint", "key", lambda: [1.5]) == [1.5]
    assert not list(folder.iterdir())


def test_with_a_cache_no_slow_library_is_imported(folder):
    script = (
        "import sys, json, thermoflow as tf; COP = tf.load('basic-cycle').solve()['COP'];"
        "print(json.dumps([COP, sorted({*sys.argv[1:]} & set(sys.modules))]))"
    )
    slow = ["CoolProp", "pint", "pandas", "scipy", "matplotlib", "networkx", "llvmlite"]
    first, second = (json.loads(subprocess.check_output([sys.executable, "-c", script, *slow])) for _ in range(2))
    assert "CoolProp" in first[1]
    assert second == [first[0], []]


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "model.toml"
    write_text(path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("model.toml", "old")]


def test_an_impossible_place_is_named(tmp_path):
    with pytest.raises(tf.InputError, match="folder does not exist"):
        write_text(tmp_path / "missing" / "model.toml", "")
    with pytest.raises(tf.InputError, match="not a plain file"):
        write_text(tmp_path, "")


@pytest.mark.parametrize("terminal", [True, False])
def test_a_first_fit_is_announced_on_a_terminal_and_leaves_no_trace(folder, capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    meanwhile = remembered("pytest", "key", lambda: capsys.readouterr().err, "R999")
    assert ("Fitting the properties of R999" in meanwhile) == terminal
    assert capsys.readouterr().err == (" " * (len(meanwhile) - 1) + "\r") * terminal
    remembered("pytest", "key", lambda: 0, "R999")
    assert capsys.readouterr().err == ""
