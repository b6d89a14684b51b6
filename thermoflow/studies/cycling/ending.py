"""The end of a run, from which another may start, and its file."""

import json
import os
from dataclasses import asdict, dataclass, field
from numbers import Real
from typing import Any

from thermoflow.errors import InputError, located
from thermoflow.ground.atomic import write_text
from thermoflow.ground.text import as_path, decode, read_bytes
from thermoflow.studies.cycling.operation import Operation

FORMAT = 1
_KIND = "end of a simulation"
_NEVER = 1e200
_LARGEST_FILE = 5 * 10**6


@dataclass
class End:
    """`cells` is 0 for a quasi-steady circuit. `controls` has what each remembers."""

    cells: int
    states: dict[str, float]
    unknowns: dict[str, float]
    on: list[str]
    controls: dict[str, dict[str, Any]]
    positions: dict[str, str] = field(default_factory=dict)
    """Of the four-way valves in a dynamic circuit."""

    def hand_controls_to(self, operation: Operation) -> None:
        """Warm loads do not carry over: a run's own `loads` say what is inside."""
        for name, control in operation.controls.acting.items():
            kept = self.controls.get(name, {})
            if not control.times or kept.get("mark") == operation.controls.marks.get(name):
                vars(control).update({key: value for key, value in kept.items() if key in control.remembers})
        attachments = operation.controls.attachments
        for at, name in enumerate(attachments.names, start=-len(attachments.names)):
            if name in self.states and not name.startswith("load "):
                operation.stepper.y[at] = self.states[name]

    def save(self, path: str | os.PathLike[str]) -> None:
        if not os.fspath(path).lower().endswith(".json"):
            raise InputError(
                f"The end of a run is written as JSON. Give a name that ends in .json, not {os.fspath(path)!r}."
            )
        # JSON has no infinity, which is the moment of what never comes.
        controls = {
            name: {key: min(max(v, -_NEVER), _NEVER) if isinstance(v, float) else v for key, v in kept.items()}
            for name, kept in self.controls.items()
        }
        document = {"format": FORMAT, "kind": _KIND, **asdict(self), "controls": controls}
        if not self.positions:
            del document["positions"]
        write_text(path, json.dumps(document, indent=1) + "\n")


def end_of(operation: Operation) -> End:
    stepper, plant = operation.stepper, operation.stepper.plant
    names = [*map(plant.name, plant.all_states), *operation.controls.attachments.names]
    unknowns = zip(map(plant.name, plant.problem.unknown), stepper.x.tolist(), strict=True) if plant.dynamic else ()
    return End(
        plant.cells,
        dict(zip(names, stepper.y.tolist(), strict=True)),
        dict(unknowns),
        sorted(operation.order.on if operation.order else ()),
        {
            name: control.memory(stepper.time) | {"mark": operation.controls.marks.get(name)}
            for name, control in operation.controls.acting.items()
        },
        getattr(plant, "positions", {}),
    )


def read_end(path: str | os.PathLike[str]) -> End:
    remedy = "Write one with `save_end`, or with `simulate --end FILE.json`."
    with located(file := as_path(path)):
        try:
            document = json.loads(decode(read_bytes(file, _LARGEST_FILE)))
        except (ValueError, RecursionError) as error:
            raise error if isinstance(error, InputError) else InputError(f"This is not valid JSON. {remedy}") from None
        if not isinstance(document, dict) or document.pop("kind", None) != _KIND:
            raise InputError(f"This is not the {_KIND}. {remedy}")
        if type(version := document.pop("format", None)) is int and version > FORMAT:
            raise InputError(
                f"The file has format {version}, and this thermoflow reads up to {FORMAT}. Upgrade thermoflow."
            )
        if version != FORMAT or not _is_whole(document):
            raise InputError(f"The file is damaged. {remedy}")
        return End(**document)


def _is_whole(document: dict[str, Any]) -> bool:
    kinds = {"cells": int, "states": dict, "unknowns": dict, "on": list, "controls": dict}
    kinds |= {"positions": dict} if "positions" in document else {}
    if document.keys() != kinds.keys() or not all(isinstance(document[key], kind) for key, kind in kinds.items()):
        return False
    numbers = [*document["states"].values(), *document["unknowns"].values()]
    kept = document["controls"].values()
    return (
        all(isinstance(number, Real) and abs(float(number)) < 1e300 for number in numbers)
        and all(isinstance(name, str) for name in [*document["on"], *document.get("positions", {}).values()])
        and all(
            isinstance(each, dict)
            and all((k == "mode" and isinstance(v, str)) or isinstance(v, Real | None) for k, v in each.items())
            for each in kept
        )
    )
