import inspect
import json
import subprocess
import sys

import pytest

from tests.sharing import slow
from tests.thermoflow.test_system import Nozzle
from thermoflow.cli import _COMMANDS, _plain_solve


def test_the_installed_command_solves_the_refrigerator():
    run = subprocess.run([sys.executable, "-m", "thermoflow", "solve", "top-mount"], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert all(word in run.stdout for word in ("COP", "kWh", "R12 state points", "charge [g]"))


def test_json_is_one_object_in_si(cli, basic_cycle):
    run = cli(
        "solve", "basic-cycle", "--set", "ambient.T=100 degF", "--set", "COP=1.5", "--free", "condenser.UA", "--json"
    )
    document = json.loads(run.stdout)
    expected = basic_cycle.solve({"ambient.T": 310.92778, "COP": 1.5}, free=["condenser.UA"])
    assert (document["converged"], document["warnings"]) == (True, [])
    assert document["values"]["condenser.UA"] == pytest.approx(expected["condenser.UA"], rel=1e-5)


def test_inch_pound_units(cli):
    text = cli("solve", "basic-cycle", "--units", "ip").stdout
    assert all(word in text for word in ("psia", "lbm/h", "Btu/h", "164.9"))


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["top-mont"], 2, "Did you mean 'top-mount'"),
        (["top-mount", "--set", "capilary.diameter=1 mm"], 2, "Did you mean 'capillary.diameter'"),
        (["top-mount", "--set", "capillary.diameter=1 kg"], 2, "wrong kind of unit"),
        (["capillary-rig", "--set", "capillary.length=-1 m"], 2, "must be above zero"),
        (["basic-cycle", "--set", "refrigerant=R999"], 2, "Unknown refrigerant"),
        (["basic-cycle", "--set", "ambient.T"], 2, "NAME=VALUE"),
        (["basic-cycle", "--set", "COP=2", "--free", "COP"], 2, "both given a value and freed"),
        (["basic-cycle", "--plugin", "missing.py"], 2, "no plugin file"),
        (["top-mount", "--set", "charge=1 g"], 1, "Add charge"),
        slow(["top-mount", "--set", "charge=2 kg"], 1, "charge is too large"),
        (["basic-cycle", "--set", "ambient.T=105 degC"], 2, "critical point of R134a"),
        (["capillary-rig", "--set", "sink.p=20 bar"], 1, "reverse flow"),
    ],
)
def test_a_failure_is_a_short_message_and_a_status(cli, arguments, status, message):
    run = cli("solve", *arguments)
    assert (run.returncode, run.stdout) == (status, "")
    assert message in run.stderr
    assert len(run.stderr.splitlines()) <= 5


def test_no_solution_as_json_holds_no_numbers(cli):
    run = cli("solve", "basic-cycle", "--set", "ambient.T=95 degC", "--json")
    assert run.returncode == 1
    assert (json.loads(run.stdout)["converged"], json.loads(run.stdout)["values"]) == (False, {})


def test_check_gives_the_diagnosis_that_solve_does(cli):
    assert "well posed" in cli("check", "basic-cycle").stdout
    checked, solved = (cli(command, "basic-cycle", "--set", "COP=2") for command in ("check", "solve"))
    assert (checked.returncode, checked.stderr) == (2, solved.stderr)
    assert "COP" in checked.stderr


def test_list_names_systems_and_types(cli):
    assert all(name in cli("list").stdout for name in ("top-mount", "capillary-rig", "CapillaryExchanger"))


@pytest.mark.parametrize("command", _COMMANDS)
def test_every_command_has_help(cli, command):
    run = cli(command, "--help")
    assert run.returncode == 0
    assert command in run.stdout


def test_a_users_file_is_loaded_only_when_asked_for(cli, tmp_path):
    plugin, model = tmp_path / "mine.py", tmp_path / "model.toml"
    plugin.write_text("import thermoflow as tf\n" + inspect.getsource(Nozzle).replace("Nozzle", "PluginNozzle"))
    model.write_text('format = 1\nbase = "capillary-rig"\ncomponents.capillary.type = "PluginNozzle"')
    refused = cli("solve", model)
    assert refused.returncode == 2
    assert "--plugin" in refused.stderr
    assert json.loads(cli("solve", model, "--plugin", plugin, "--json").stdout)["values"]["capillary.area"] == 1e-7


@pytest.mark.parametrize(
    "flags", [[], ["--json"], ["--set", "ambient.T=300", "--set", "COP=1.9", "--free", "condenser.UA"], ["--set", "x"]]
)
def test_the_short_cut_past_typer_changes_nothing(cli, flags):
    assert _plain_solve(["solve", "basic-cycle", *flags]) is not None
    assert _plain_solve(["solve", "basic-cycle", *flags, "--units", "si"]) is None
    short, long = (cli("solve", "basic-cycle", *flags, *more) for more in ([], ["--units", "si"]))
    assert (short.returncode, short.stdout, short.stderr) == (long.returncode, long.stdout, long.stderr)
