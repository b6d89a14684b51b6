"""A model's text and the changes made to it: all that decides a result."""

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from thermoflow.files import catalogue
from thermoflow.files.model_reader import LARGEST_FILE
from thermoflow.ground.text import decode, read_bytes
from thermoflow.model.component import flattened

_NEW_MODEL = """\
format = 1
description = "A new machine"
refrigerant = "R290"
connections = [
    "compressor -> condenser -> valve -> evaporator -> compressor",
]

[components]
compressor = { type = "Compressor", displacement = "9 cm^3", speed = "3000 rpm" }
condenser = { type = "IdealCondenser", T_sat = "40 degC", subcooling = "3 K" }
valve = { type = "Throttle" }
evaporator = { type = "IdealEvaporator", T_sat = "-10 degC", superheat = "5 K" }
"""


@dataclass(frozen=True)
class Source:
    """A model file's text. `spelled` is how a command finds it as it was `opened`, if one can."""

    stem: str
    text: str
    opened: str
    spelled: str = ""
    folder: Path | None = None
    """Where its paths start, if it lies on the user's disk. Otherwise they start among the tab's own files."""

    @classmethod
    def named(cls, model: str) -> Self:
        """A bundled system, or a file that the command line names."""
        path = catalogue.find_system(model)
        text = decode(read_bytes(path, LARGEST_FILE))
        return cls(path.stem, text, text, model, None if model in catalogue.systems() else path.absolute().parent)

    @classmethod
    def uploaded(cls, name: str, text: str) -> Self:
        return cls(Path(name).stem, text, text, name)

    @classmethod
    def new(cls) -> Self:
        return cls("new-machine", _NEW_MODEL, _NEW_MODEL)

    @property
    def edited(self) -> bool:
        return self.text != self.opened

    @property
    def file_name(self) -> str:
        """Under which the text is downloaded."""
        return f"{self.stem}{'-edited' * (self.edited and bool(self.spelled))}.toml"


@dataclass(frozen=True)
class Case:
    """`values` and `free` are those of `System.solve`."""

    source: Source
    values: dict[str, Any] = field(default_factory=dict)
    free: tuple[str, ...] = ()

    @property
    def changed(self) -> list[str]:
        return [*self.values, *self.free]

    def without(self, names: Iterable[str]) -> Self:
        gone = set(names)
        values = {name: value for name, value in self.values.items() if name not in gone}
        return replace(self, values=values, free=tuple(name for name in self.free if name not in gone))

    def giving(self, values: Mapping[str, Any]) -> Self:
        return replace(self, values=self.values | dict(values), free=self.without(values).free)

    def freeing(self, name: str) -> Self:
        rest = self.without([name])
        return replace(rest, free=(*rest.free, name))

    def inside(self, component: str) -> list[str]:
        """The changes to a component, in any mode."""
        return [name for name in self.changed if f".{name}.".find(f".{component}.") >= 0]


@dataclass(frozen=True)
class Request:
    """What the page wants to see."""

    case: Case
    good: Case | None = None
    pinned: Case | None = None
    units: str = "si"
    mode: str = ""
    outline_key: str = ""
    tables: bool = False


@dataclass(frozen=True)
class Study:
    """A call of the public function `kind`. A compressor's fit has a datasheet as its `data`, and ignores the case."""

    kind: str
    case: Case
    settings: dict[str, Any]


def statements(text: str) -> dict[str, Any] | None:
    """What a text states, under the names that a change would have. None if it is no TOML."""
    try:
        flat = flattened(tomllib.loads(text))
    except (ValueError, RecursionError):
        return None
    return {
        key.removeprefix("values.").removeprefix("components.").removesuffix(".type").removesuffix(".part"): value
        for key, value in flat.items()
    }
