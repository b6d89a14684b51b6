"""The command `describe`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from thermoflow.assembly.assemble import assemble
from thermoflow.assembly.network import build_network
from thermoflow.cli import common, declarations
from thermoflow.cli.declarations import Sheet
from thermoflow.cli.options import AsJson, Freed, Plugins, Settings, Units, UnitSystem
from thermoflow.display.text import table_text
from thermoflow.errors import InputError, abridged, unknown_name
from thermoflow.files import catalogue
from thermoflow.files.model_reader import read_replacement
from thermoflow.model.component import Component
from thermoflow.model.ports import STREAM_VARIABLES, HeatContact
from thermoflow.model.variables import Option
from thermoflow.results.layout import option_text
from thermoflow.results.shown import Table
from thermoflow.system import System, load, system_of, variants_of

PORT_VARIABLES = STREAM_VARIABLES | {"heat": HeatContact.solved}


def describe(
    name: Annotated[str, typer.Argument(metavar="TYPE|PART|MODEL", help="A name from `thermoflow list`, or a file.")],
    component: Annotated[str | None, typer.Argument(metavar="[COMPONENT]", help="One component of the model.")] = None,
    settings: Settings = None,
    free: Freed = None,
    as_json: AsJson = False,
    units: Units = UnitSystem.si,
    plugins: Plugins = None,
) -> None:
    """Show ports, options and variables, with their units, values, bounds and meanings."""
    common.run_plugins(plugins)
    found, values = _find(name), common.assignments(settings)
    if isinstance(found, System):
        sheet = _model_sheet(found.set(values, free or ()))
        if component is not None:
            if component not in sheet["components"]:
                raise unknown_name("component", component, sheet["components"])
            sheet = sheet["components"][component]
    elif component is not None:
        raise InputError(f"{name} is one component and no model, so it has no {component!r}. Leave that out.")
    elif isinstance(found, Component):
        sheet = declarations.component_sheet(found._changed(values, free or ()))
    else:
        sheet = _type_sheet(found, values, free or [])
    if as_json:
        common.print_json(sheet)
    else:
        blocks = _model_text(sheet, units) if "components" in sheet else _text(sheet, sheet["type"], units)
        common.print_text("\n\n".join(filter(None, [*blocks, _port_variables(sheet)])))


def _find(name: str) -> type[Component] | Component | System:
    types = catalogue.component_types()
    if name in catalogue.systems():
        return load(name)
    if name in types:
        return types[name]
    if name not in catalogue.parts() and not (os.path.exists(name) or Path(name).suffix or os.sep in name):
        known = [*(key for key in types if "." not in key), *catalogue.parts(), *catalogue.systems()]
        remedy = "`thermoflow list` shows them all. Give a file of your own types with --plugin."
        raise unknown_name("type, part or model", name, known, remedy)
    part = read_replacement(name, None)
    if isinstance(part, Component):
        return part
    return system_of(part)


def _type_sheet(kind: type[Component], values: dict[str, str], free: list[str]) -> Sheet:
    if not values and not free:
        return declarations.type_sheet(kind)
    for name, text in values.items():
        if isinstance(option := getattr(kind, name, None), Option) and isinstance(option.default, list | tuple):
            raise InputError(f"--set cannot give {name} a list such as {abridged(text)!r}. Write a part file with it.")
    return declarations.component_sheet(kind(free=free, refrigerant=None, **values))


def _model_sheet(system: System) -> Sheet:
    blueprint = variants_of(system).blueprint
    components = blueprint.components()
    scopes = list(blueprint.scopes())
    variables = {prefix + name: item for prefix, scope in scopes for name, item in scope.variables.items()}
    equations = {prefix + name: text for prefix, scope in scopes for name, text in scope.equations.items()}
    try:
        build_network(blueprint)
    except InputError as error:  # a subsystem, or a model that is still being written
        fixed, incomplete = None, str(error)
    else:
        assembly, incomplete = assemble(blueprint), ""
        fixed = {name: assembly.fixed[index] for name, index in assembly.names.items() if index in assembly.fixed}
        declared = {f"{name}.{key}" for name, part in components.items() for key in part._declared}
        stated = [name for name in assembly.stated.values() if name in fixed and name not in declared]
        equations |= assembly.equations
        for name in [
            *sorted(assembly.supplied),
            *(name for name in assembly.names if name == "charge" or name.endswith(".circuit_charge")),
            *stated,
        ]:
            variables[name] = assembly.slots[assembly.names[name]].variable

    def inside(name: str) -> dict[str, float] | None:
        return (
            None
            if fixed is None
            else {key.removeprefix(f"{name}."): fixed[key] for key in fixed if key.startswith(f"{name}.")}
        )

    return {
        "description": blueprint.description,
        "refrigerant": blueprint.refrigerant,
        "incomplete": incomplete,
        "connections": [
            " -> ".join(prefix + end for end in chain) for prefix, scope in scopes for chain in scope.chains
        ],
        "equations": equations,
        "modes": {
            name: [f"{key} = {option_text(value)}" for key, value in mode.values.items()]
            + [f"{key} is free" for key in mode.free]
            for name, mode in blueprint.modes.items()
        },
        "variables": {
            name: declarations.variable_entry(item) | {"value": (fixed or {}).get(name)}
            for name, item in variables.items()
        },
        "components": {name: declarations.component_sheet(part, inside(name)) for name, part in components.items()},
    }


def _model_text(sheet: Sheet, units: str) -> list[str]:
    tables = [
        Table("Connections", (), [[chain] for chain in sheet["connections"]], "l"),
        Table("Equations", (), [[text] for text in sheet["equations"].values()], "l"),
        Table("Modes", (), [[name, ", ".join(settings)] for name, settings in sheet["modes"].items()], "ll"),
        *_variable_tables(sheet, units),
    ]
    head = [sheet["description"], sheet["refrigerant"] and f"Refrigerant: {sheet['refrigerant']}"]
    if sheet["incomplete"]:
        head.append(f"It does not stand alone, so only the components' own values are shown. {sheet['incomplete']}")
    blocks = ["\n".join(filter(None, head)), *(table_text(table) for table in tables if table.rows)]
    for name, inner in sheet["components"].items():
        brief = inner | {"description": inner["description"].partition("\n\n")[0]}
        blocks += _text(brief, f"{name}: {inner['type']}", units)
    return blocks


def _text(sheet: Sheet, title: str, units: str) -> list[str]:
    options = [declarations.option_row(*item) for item in sheet["options"].items()]
    tables = [
        Table("Ports", (), [declarations.port_row(*item) for item in sheet["ports"].items()], "ll"),
        Table("Options", (), [[name, abridged(value, 40), meaning] for name, value, meaning in options], "lll"),
        *_variable_tables(sheet, units),
    ]
    head = f"{title}\n{'=' * len(title)}\n{sheet['description']}".strip()
    return [head, *(table_text(table) for table in tables if table.rows)]


def _variable_tables(sheet: Sheet, units: str) -> list[Table]:
    rows = [declarations.variable_row(name, entry, units) for name, entry in sheet["variables"].items()]
    return [
        Table("Fixed, unless freed", (), [row for row in rows if row[1]], "lrlll"),
        Table("Solved for, unless given", (), [[row[0], *row[2:]] for row in rows if not row[1]], "llll"),
    ]


def _port_variables(sheet: Sheet) -> str:
    sheets = sheet["components"].values() if "components" in sheet else [sheet]
    media = {port["medium"] for inner in sheets for port in inner["ports"].values()}
    rows = [[medium, ", ".join(variables)] for medium, variables in PORT_VARIABLES.items() if medium in media]
    return table_text(Table("Variables of each port, as in inlet.T", (), rows, "ll")) if rows else ""
