"""The report of a steady result."""

from collections.abc import Callable
from typing import Any

import thermoflow.plot as plot
from thermoflow.display import result_tables as tables
from thermoflow.display.html import table_html, warning_html
from thermoflow.display.page import captioned, page
from thermoflow.plot import bars, profiles, schematic
from thermoflow.results.result import Result
from thermoflow.results.shown import Table
from thermoflow.studies.exergy_balance import surroundings


def as_page(result: Result, units: str) -> bytes:
    layout = result._layout
    fluids = dict.fromkeys(circuit.fluid for circuit in layout.refrigerant_circuits)
    facts = [*fluids, f"{len(layout.components)} components", "steady state"]
    imbalance = max(result.energy_imbalance(), 1e-15)
    footer = f"No component's energy balance is out by more than {imbalance:.1g} of the largest duty."
    return page(layout.description or "thermoflow result", facts, units, _sections(result, units), footer)


def _sections(result: Result, units: str) -> dict[str, list[str]]:
    layout = result._layout

    def figure(draw: Callable[..., Any], caption: str, wanted: object) -> str:
        return captioned(draw(result, units=units), caption) if wanted else ""

    def shown(*chosen: Table) -> str:
        return "".join(table_html(table) for table in chosen if table.rows)

    circuits, drawable = layout.refrigerant_circuits, len(layout.components) <= schematic.MOST_COMPONENTS
    return {
        "Summary": [
            *map(warning_html, result.warnings),
            shown(tables.headline(result, units), _changes(result, units)),
            "" if result.warnings else '<p class="note">The solution draws no warnings.</p>',
        ],
        "System": [
            figure(plot.graph, "The components, with the temperature in each connection.", drawable),
            f'<div class="beside">{shown(tables.duties(result, units), tables.air_states(result, units))}</div>',
        ],
        "Cycle": [
            figure(plot.ph, "Pressure against enthalpy, with isotherms and lines of constant quality.", circuits),
            figure(plot.ts, "Temperature against entropy, with the highest and the lowest isobar.", circuits),
            shown(*(tables.states(result, circuit, units) for circuit in circuits)),
        ],
        "Components": [
            figure(plot.coils, "Temperatures along the refrigerant's way.", profiles.coil_profiles(result)),
            figure(
                plot.circuitry, "The tubes from their ends, and how they are joined.", profiles.tube_profiles(result)
            ),
            figure(plot.capillary, "The state along the capillary.", profiles.capillary_profiles(result)),
            figure(plot.charge, "Where the refrigerant is while the compressor runs.", bars.holdings(result)),
            figure(plot.exergy, "Where exergy is destroyed.", surroundings(result) and any(c.closed for c in circuits)),
        ],
        "Inputs": [
            '<p class="note">Every value and option that the solution rests on. '
            "A default is one that the model does not state.</p>",
            shown(Table("The system's own equations", (), [[text] for text in layout.equations], "l")),
            f'<div class="listing">{shown(*_listings(result, units, fixed=True))}</div>',
        ],
        "Outputs": [
            "<details><summary>Every solved variable</summary>"
            f'<div class="listing">{shown(*_listings(result, units, fixed=False))}</div></details>'
        ],
    }


def _changes(result: Result, units: str) -> Table:
    layout, rows = result._layout, []
    for name in _distinct(result):
        if (status := tables.status(result, name)) in ("set", "freed"):
            own = layout.model_values.get(layout.names[name])
            before = "solved for" if own is None else tables.shown(result, name, units, own)
            rows.append([name, status, tables.shown(result, name, units), before])
    return Table("Changed for this case", ["variable", "", "here", "in the model"], rows, "llrr")


def _distinct(result: Result) -> list[str]:
    """The variables, less the second names that a connection gives to its state."""
    repeated = {port for circuit in result._layout.circuits for _, port in circuit.connections}
    return [name for name in result if name.rpartition(".")[0] not in repeated]


def _listings(result: Result, units: str, fixed: bool) -> list[Table]:
    """A table for the system's own variables and one for each component's: the fixed or the solved ones."""
    layout = result._layout
    rows: dict[str, list[list[str]]] = {name: [] for name in ("", *layout.components)}
    for name in _distinct(result):
        if (layout.names[name] in result._fixed) == fixed:
            owner, status = name, tables.status(result, name)
            while owner not in rows:
                owner = owner.rpartition(".")[0]
            number, _, unit = tables.shown(result, name, units).partition(" ")
            note = "" if status in ("model", "solved") else status
            rows[owner].append(
                [name.removeprefix(f"{owner}."), number, unit, note, layout.meanings[layout.names[name]]]
            )
    listings = [Table("System", (), rows[""], "lrlll")]
    for name, kind in layout.components.items():
        for option, text in layout.options[name].items() if fixed else ():
            rows[name].append([option, "", "", "option", text] if len(text) > 16 else [option, text, "", "option", ""])
        described = f": {layout.parts[name]}" if name in layout.parts else ""
        listings.append(Table(f"{name} ({kind}){described}", (), rows[name], "lrlll"))
    return listings
