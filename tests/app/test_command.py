"""What `thermoflow app` says before it serves."""

import socket

import pytest

from thermoflow.app import server
from thermoflow.cli import serving


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setattr(serving, "find_spec", lambda name: None)
    run = cli("app", "basic-cycle")
    assert run.returncode == 2
    assert 'pip install ".[app]"' in run.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["capillary-rig"], "is in use. Choose another with --port"),
        (["capilary-rig"], "Did you mean 'capillary-rig'"),
        (["capillary-rig", "--set", "source.TT=1"], "Unknown variable"),
    ],
)
def test_a_busy_port_and_bad_input_are_refused(cli, monkeypatch, arguments, words):
    monkeypatch.setattr(serving, "find_spec", lambda name: True)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("app", *arguments, "--port", taken.getsockname()[1], "--no-browser")
    assert run.returncode == 2
    assert words in run.stderr


def test_it_listens_on_loopback_and_moves_from_its_usual_port_if_that_is_busy(monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        monkeypatch.setattr(server, "USUAL_PORT", taken.getsockname()[1])
        with server.listen(None) as listener:
            assert listener.getsockname()[0] == "127.0.0.1"
    assert "takes another" in capsys.readouterr().out
