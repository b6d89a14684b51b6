"""The command `app`."""

from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import Annotated

import typer

from thermoflow.cli import common
from thermoflow.cli.options import Freed, Plugins, Settings, Units, UnitSystem
from thermoflow.errors import InputError


def app(
    model: Annotated[
        str | None, typer.Argument(metavar="[MODEL]", help="A bundled system's name, or a model file.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="The port on this machine; 0 for any free one.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
    settings: Settings = None,
    free: Freed = None,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Open a workbench in the browser, with the machine's diagram, sliders and studies."""
    if find_spec("nicegui") is None:
        raise InputError('The workbench needs the extra `app`. In the clone, run: pip install ".[app]"')
    from thermoflow.app import server
    from thermoflow.app.tab import Launch

    common.run_plugins(plugins)
    launch = Launch.of(model, common.assignments(settings), free or [], units.value)
    if plugins:
        launch = replace(launch, plugins=tuple(map(str, plugins)), setup=partial(common.run_plugins, plugins))
    with server.listen(port) as listener:
        server.serve(launch, listener, browse=not no_browser)
