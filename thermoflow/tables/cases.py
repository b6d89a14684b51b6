"""A table whose columns are a model's variables, for sweeps and fits."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np

from thermoflow.assembly.equations import Assembly
from thermoflow.errors import InputError, listed, located, unknown_name
from thermoflow.model.roles import Roles
from thermoflow.tables import headers, numbers
from thermoflow.tables.grid import Cell, Title, cell_text
from thermoflow.tables.table import Column, Hints, grids_of, likely_columns, read_table, source_name

_LABEL = re.compile(
    r"(case|test|run|point|row)?(id|no|nr|number|name|label)?|notes?|comments?|date|time|index|unnamed\d*"
)


@dataclass
class Cases:
    """`numbers` are in SI, with NaN for none. `choices` name parts, options or fluids; `labels` mean nothing."""

    lines: list[int]
    titles: list[Title] = field(default_factory=list)
    numbers: dict[str, np.ndarray] = field(default_factory=dict)
    choices: dict[str, list[str]] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)


def read_cases(source: Any, assembly: Assembly, hints: Hints, extra: tuple[str, ...] = (), prefix: str = "") -> Cases:
    """`extra` names plain numbers that the table may hold beside the model's. A name with the `prefix` is a choice."""
    choices = ["refrigerant", *assembly.parts, *assembly.option_names()]
    known = [*assembly.names, *choices, *extra]
    of_the_model = recogniser(known, choices, assembly.roles)

    def recognise(name: str) -> str | None:
        return name if prefix and re.fullmatch(rf"{re.escape(prefix)}[\w.]+", name) else of_the_model(name)

    with located(source_name(source)):
        readings = grids_of(source, hints)
        if (table := read_table(readings, recognise, hints)) is None:
            if columns := likely_columns(readings):
                raise _unknown([each for each in columns if not _is_labelled(each)] or columns, len(columns), known)
            raise InputError("It has no header. Name each column after a variable, as in 'ambient.T [degC]'.")
        require_single(table.columns)
        if unknown := [column for column in table.columns if not column.name and not _is_label(column, known)]:
            raise _unknown(unknown, len(table.columns), known)
        cases = Cases(table.lines, table.titles)
        for column in table.columns:
            if column.name in choices:
                cases.choices[column.name] = [
                    "" if numbers.is_missing(cell) else cell_text(cell) for cell in column.cells
                ]
            elif prefix and column.name.startswith(prefix):
                cases.choices[column.name] = [_with_unit(cell, column.unit, table.mark) for cell in column.cells]
            elif column.name:
                unit = "" if column.name in extra else assembly.slots[assembly.index(column.name)].variable.unit
                cases.numbers[column.name] = table.numbers(column, unit)
            else:
                cases.labels[column.heading or "label"] = list(map(cell_text, column.cells))
    return cases


def _with_unit(cell: Cell, unit: str, mark: str) -> str:
    if found := numbers.number_in(cell, mark):
        return f"{cell_text(found[0])} {found[1] or unit}".strip()
    return "" if numbers.is_missing(cell) else cell_text(cell)


def require_single(columns: list[Column]) -> None:
    if twice := [name for name, count in Counter(c.name for c in columns if c.name).items() if count > 1]:
        twins = [column for column in columns if column.name == twice[0]]
        raise InputError(
            f"The columns {listed(repr(column.heading) for column in twins)} both give {twice[0]}. "
            f"Drop one, as in --column '{twins[-1].number}=ignore'."
        )


def recogniser(known: list[str], choices: list[str], roles: Roles) -> Callable[[str], str | None]:
    exact, counts = set(known), Counter(map(headers.squeezed, known))
    loose = {headers.squeezed(name): name for name in known if counts[headers.squeezed(name)] == 1}

    def recognise(name: str) -> str | None:
        quantity = headers.common_quantity(name)
        common = headers.QUANTITIES[quantity].variable if quantity else None
        common = roles.surroundings if quantity == "ambient_T" else common
        found = name if name in exact else loose.get(headers.squeezed(name))
        # A heading such as 'ambient' means the quantity, though a component has that name too.
        return common if common in exact and (found is None or found in choices) else found

    return recognise


def _is_labelled(column: Column) -> bool:
    return bool(_LABEL.fullmatch(headers.squeezed(column.heading)))


def _is_label(column: Column, known: list[str]) -> bool:
    if _is_labelled(column):
        return True
    numeric = any(numbers.number_in(cell, mark) for cell in column.cells for mark in ".,")
    return not numeric and not get_close_matches(column.heading.lower(), known, cutoff=0.8)


def _unknown(columns: list[Column], count: int, known: list[str]) -> InputError:
    first, *others = columns
    error = unknown_name("variable in the header:", re.sub(r" ?[\[(].*", "", first.heading), known)
    more = f" Of its {count} columns, the same goes for {listed(repr(each.heading) for each in others)}." * bool(others)
    return InputError(f"{error} Rename it, or use {first.option('NAME')} or {first.option('ignore')}.{more}")
