"""A solved system."""

import os
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

import numpy as np

from thermoflow.errors import InputError, unknown_name
from thermoflow.results.layout import Layout
from thermoflow.results.modes import layout_of_mode
from thermoflow.results.shown import display
from thermoflow.units import convert

_Rest = Callable[[], tuple[np.ndarray, list[str]]]


class UnknownVariableError(InputError, KeyError):
    """A misspelt name in a result. It is also a KeyError, as a mapping's must be."""

    __str__ = InputError.__str__


class Result(Mapping[str, float]):
    """Every variable by name, in SI. A result exists only for a converged, physical solution."""

    def __init__(
        self, layout: Layout, numbers: np.ndarray, fixed: Collection[int], warnings: list[str] | _Rest, method: str
    ) -> None:
        """`numbers` may lack the profiles, if `warnings` is a function that gives all numbers and the warnings."""
        self._layout, self._numbers, self._fixed, self._warnings = layout, numbers, fixed, warnings
        self.method = method
        """The rung of the solver ladder that found the solution."""

    @property
    def warnings(self) -> list[str]:
        return self._completed()[1]

    @warnings.setter
    def warnings(self, texts: list[str]) -> None:
        self._numbers, self._warnings = self._completed()[0], texts

    def _completed(self) -> tuple[np.ndarray, list[str]]:
        if callable(warnings := self._warnings):
            self._numbers, warnings = warnings()
            self._warnings = warnings
        return self._numbers, warnings

    def __getstate__(self) -> dict[str, Any]:
        self._completed()
        return vars(self)

    def __getitem__(self, name: str) -> float:
        return float(self._numbers[self._index(name)])

    def __contains__(self, name: object) -> bool:
        return name in self._layout.names

    def get(self, name: str, default: Any = None) -> Any:
        # The inherited method would search for similar names on every miss.
        return self[name] if name in self._layout.names else default

    def __iter__(self) -> Iterator[str]:
        return iter(self._layout.names)

    def __len__(self) -> int:
        return len(self._layout.names)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return display().result_html(self)

    def unit(self, name: str) -> str:
        """The SI unit of a variable; 'delta K' and 'delta Pa' mark differences."""
        return self._layout.units[self._index(name)]

    def to(self, name: str, unit: str) -> float:
        """A variable in another unit: `result.to("evaporator.Q", "Btu/h")`."""
        return convert(self[name], self.unit(name), unit)

    @property
    def inputs(self) -> dict[str, float]:
        """The variables that were fixed."""
        return {name: self[name] for name, index in self._layout.names.items() if index in self._fixed}

    @property
    def profiles(self) -> dict[str, dict[str, np.ndarray]]:
        """Tables along the flow, by component and column, in SI."""
        numbers = self._completed()[0]
        return {
            component: {name: numbers[start:end].copy() for name, (_, start, end) in columns.items()}
            for component, columns in self._layout.profiles.items()
        }

    @property
    def modes(self) -> dict[str, "Result"]:
        """For a machine that works in turns, each mode as a result of its own."""
        return {
            mode: Result(
                layout_of_mode(self._layout, mode, self._completed()[0], self._fixed),
                self._numbers,
                self._fixed,
                [text.removeprefix(f"{mode}.") for text in self.warnings if text.startswith(f"{mode}.")],
                self.method,
            )
            for mode in self._layout.modes
        }

    def energy_imbalance(self) -> float:
        """The largest energy flow that any component loses or gains, over the largest duty or power in the system."""
        layout = self._layout
        if layout.modes:
            return max(mode.energy_imbalance() for mode in self.modes.values())
        net = {
            name: self._power(name) - self._drained(name) for name in layout.components if name not in layout.boundaries
        }
        gains = [(end, self[f"{end}.Q"]) for ends in layout.contacts for end in ends]
        for circuit in layout.circuits:
            for upstream, downstream in circuit.connections:
                carried = self[f"{upstream}.m"] * self[f"{upstream}.h"]
                gains += [(upstream, -carried), (downstream, carried)]
        for port, gain in gains:
            if layout.owners[port] in net:
                net[layout.owners[port]] += gain
        duties = [abs(duty) for name in layout.components for duty in (self.get(f"{name}.Q", 0.0), self._power(name))]
        return max(map(abs, net.values()), default=0.0) / max(1.0, *duties)

    def summary(self, units: str = "si") -> str:
        """State points, duties and charge as text, in 'si' or 'ip' units."""
        return display().result_text(self, units)

    def save(self, path: str | os.PathLike[str], units: str = "si") -> None:
        """Write .json, which `load_result` reads back, or a table as .csv or .xlsx, with a column in `units`."""
        display().save(self, path, units)

    def report(self, path: str | os.PathLike[str], units: str = "si") -> None:
        """Write one self-contained HTML page with the inputs, diagrams, tables and warnings."""
        display().report(self, path, units)

    def _power(self, component: str) -> float:
        # Roles go by plain names, and a mode's copy of a component has the mode in front.
        mode = component.partition(".")[0]
        prefix = f"{mode}." if mode in self._layout.modes else ""
        names = self._layout.roles.powers.get(component.removeprefix(prefix), ())
        return sum((self[prefix + name] for name in names), 0.0)

    def _drained(self, component: str) -> float:
        return sum(map(self.__getitem__, self._layout.roles.drains.get(component, ())), 0.0)

    def _index(self, name: str) -> int:
        try:
            return self._layout.names[name]
        except KeyError:
            raise UnknownVariableError(str(unknown_name("variable", name, self._layout.names))) from None
