import gc
import os
import subprocess
import sys

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("THERMOFLOW_NATIVE", "off")  # compilers in the background would take the tests' cores
os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# At the usual threshold, collecting garbage is a twentieth of the run.
gc.set_threshold(100_000)


@pytest.fixture(scope="session")
def top_mount():
    """Shared, so never change it: take a copy."""
    from tests.sharing import bundled

    return bundled("top-mount")


@pytest.fixture(scope="session")
def basic_cycle():
    """Shared, so never change it: take a copy."""
    from tests.sharing import bundled

    return bundled("basic-cycle")


@pytest.fixture(scope="session")
def without_physics():
    """A system to hang bare equations on. Shared, so take a copy."""
    import thermoflow as tf

    return tf.System().add("room", "Ambient")


@pytest.fixture
def cli(monkeypatch, capfd):
    """Runs the command line in this process, and gives its returncode, stdout and stderr."""
    from thermoflow.cli import main

    def run(*arguments):
        monkeypatch.setenv("THERMOFLOW_DEBUG", "1")
        monkeypatch.setattr(sys, "argv", ["thermoflow", *map(str, arguments)])
        capfd.readouterr()
        with pytest.raises(SystemExit) as stop:
            main()
        return subprocess.CompletedProcess(arguments, stop.value.code or 0, *capfd.readouterr())

    return run
