"""The command line. Each module holds one command, or a few that belong together."""

import gc
import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from thermoflow.errors import NoSolutionError, ThermoflowError
from thermoflow.ground.interrupts import heeding_interrupts

if TYPE_CHECKING:
    import typer

# Command -> the function that runs it, as module:name.
_COMMANDS = {
    "list": "listing:list_all",
    "solve": "solving:solve",
    "check": "solving:check",
    "states": "solving:states",
    "describe": "describing:describe",
    "sweep": "sweeping:sweep",
    "optimize": "optimizing:optimize",
    "fit": "fitting:fit",
    "fit-compressor": "fitting:fit_compressor",
    "sensitivity": "derivatives:sensitivity",
    "uncertainty": "derivatives:uncertainty",
    "exergy": "rating:exergy",
    "simulate": "simulating:simulate",
    "rate": "rating:rate",
    "app": "serving:app",
}


def start() -> None:
    """The entry point. These settings, with garbage collection on the way and at the exit, are a tenth of a solve."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # typer would search every installed package for them
    gc.set_threshold(1_000_000)
    try:
        main()
    finally:
        gc.freeze()


def main() -> None:
    """Exit status: 0 done, 1 no solution, 2 bad input, 130 interrupted."""
    try:
        with heeding_interrupts():
            if (plain := _plain_solve(sys.argv[1:])) is not None:
                import_module(f"{__name__}.solution").show_solution(**plain)
                sys.stdout.flush()
                sys.exit(0)
            _application(sys.argv[1:2])(prog_name="thermoflow")
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the exit would complain of it again
        sys.exit(1)
    except ThermoflowError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, NoSolutionError) else 2)
    except Exception as error:
        if os.environ.get("THERMOFLOW_DEBUG"):
            raise
        print(f"Unexpected {type(error).__name__}: {error}\nSet THERMOFLOW_DEBUG=1 to see where.", file=sys.stderr)
        sys.exit(1)


def _plain_solve(words: list[str]) -> dict[str, Any] | None:
    """The arguments of `solve`, if they are the usual ones. Setting typer up for them is a sixth of that command."""
    if len(words) < 2 or words[0] != "solve" or words[1].startswith("-") or os.name == "nt":
        return None
    given: dict[str, list[str]] = {"--set": [], "--free": []}
    rest, as_json = iter(words[2:]), False
    for flag in rest:
        if flag == "--json":
            as_json = True
        elif flag in given and not (value := next(rest, "-")).startswith("-"):
            given[flag].append(value)
        else:
            return None
    return {"model": words[1], "settings": given["--set"], "free": given["--free"], "as_json": as_json}


def _application(first: list[str]) -> "typer.Typer":
    """Only the command that is asked for is imported."""
    import typer

    application = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    application.callback(help="Solve refrigerators and other vapour-compression machines.")(lambda: None)
    for command in [name for name in first if name in _COMMANDS] or _COMMANDS:
        module, _, function = _COMMANDS[command].partition(":")
        application.command(command)(getattr(import_module(f"{__name__}.{module}"), function))
    return application
