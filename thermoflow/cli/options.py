"""The options that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class UnitSystem(StrEnum):
    si = "si"
    ip = "ip"


Model = Annotated[str, typer.Argument(metavar="MODEL", help="A bundled system's name, or a model file.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Fix a variable, or choose a part, an option or the refrigerant."),
]
Freed = Annotated[list[str] | None, typer.Option("--free", metavar="NAME", help="Solve for a variable that is fixed.")]
Plugins = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE.py", help="Run a Python file with your own components.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI.")]
Units = Annotated[UnitSystem, typer.Option(help="SI or inch-pound units.", case_sensitive=False)]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="HEADING=NAME", help="Say what a column is: 'name [unit]', '[unit]' or 'ignore'."),
]
Decimal = Annotated[str | None, typer.Option(metavar="point|comma", help="The table's decimal mark, if in doubt.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook, if in doubt.")]
Simulated = Annotated[
    str | None,
    typer.Option(
        metavar="KEY=VALUE,...", help="Run in time, as in 'circuit=dynamic,thermostat.band=2 K'; or 'defaults'."
    ),
]
