"""A machine on the test bench, where the standard's conditions hold whatever else is given."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from thermoflow.errors import InputError, NoSolutionError, listed
from thermoflow.fluids import air
from thermoflow.model.component import by_name
from thermoflow.results.figures import Figure, Figures
from thermoflow.results.result import Result
from thermoflow.results.shown import Table
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.cycling.running import Plant
from thermoflow.system import Names, System, Values, variants_of
from thermoflow.system.variants import as_names

SIMULATE = "simulate"
Controls = dict[str, dict[str, Any]]


class Case(NamedTuple):
    """The arguments of `solve` for one test."""

    values: dict[str, Any]
    free: list[str]


class Rating(Figures):
    """Figures by name, in SI but for EER and SEER, which are in Btu/(W h).

    `results` has each test's steady solution, and `runs` each simulation that was made.
    """

    def __init__(
        self,
        figures: dict[str, Figure],
        results: dict[str, Result],
        runs: dict[str, Simulation],
        notes: list[str],
        warnings: list[str],
    ) -> None:
        self.results, self.runs = results, runs
        in_tests = [f"in test {test}, {text}" for test, result in results.items() for text in result.warnings]
        # A test decides for itself how long to run, and what to do without cycles.
        remarks = [(test, text) for test, run in runs.items() for text in run.warnings if "the duration" not in text]
        in_tests += [f"in the simulation of test {test}, {text}" for test, text in remarks]
        source = "a simulation with a dynamic circuit" if runs else "a steady-state model"
        super().__init__(
            figures, [f"This is an estimate from {source}, not a certification.", *notes], warnings + in_tests
        )

    def _tables(self, units: str) -> list[Table]:
        return [self._list("Estimated rating", list(self), units)]


class Bench:
    def __init__(self, system: System, values: Values | None, free: Names) -> None:
        self._system, self._given, self.free = system, by_name(values), as_names(free)
        variants = variants_of(system)
        self.assembly = variants.assembly(self._given)
        self.roles = self.assembly.roles
        self._numbers = self.assembly.read(variants.sort(self._given)[1])
        self._replaced: dict[str, None] = {}
        if (room := self.roles.surroundings) in (*self._given, *self.free):
            raise InputError(f"The tests set {room} themselves. Leave it out, or use `solve` for your own conditions.")
        rates = [name for name, slot in self.assembly.names.items() if slot in self.assembly.rates.values()]
        self._steady = {name: 0.0 for name in rates if self.is_fixed(name) and self.stated(name)}

    def is_fixed(self, name: str) -> bool:
        slot = self.assembly.names[name]
        return slot in self._numbers or (slot in self.assembly.fixed and name not in self.free)

    def stated(self, name: str) -> float | None:
        """The value that a variable is given or starts from, outside the tests."""
        return (self.assembly.typical | self.assembly.fixed | self._numbers).get(self.assembly.names[name])

    def modelled(self, name: str) -> float | None:
        """The same, without the values given in the call."""
        return (self.assembly.typical | self.assembly.fixed).get(self.assembly.names[name])

    def moist_air(self, room: str, T: float, wet_bulb: float) -> dict[str, float]:
        """The conditions that give a room this air, however it states its humidity."""
        if f"{room}.wet_bulb" in self.assembly.names:
            return {f"{room}.T": T, f"{room}.wet_bulb": wet_bulb}
        p = air.ATMOSPHERE
        humidity = air.relative_humidity(p, T, air.humidity_ratio_from_wet_bulb(p, T, wet_bulb))
        return {f"{room}.T": T, f"{room}.relative_humidity": float(humidity)}

    def controls(self) -> Controls:
        """The model's own, as they are written."""
        variants = variants_of(self._system)
        return {name: dict(table) for name, table in variants.reshaped(variants.sort(self._given)[0]).controls.items()}

    def case(self, conditions: Mapping[str, float], released: Collection[str] = ()) -> Case:
        """The machine at `conditions`, with the variables `released` free."""
        conditions = self._steady | dict(conditions)
        self._replaced |= dict.fromkeys(name for name in self._given if name in conditions or name in released)
        values = {name: value for name, value in self._given.items() if name not in released} | dict(conditions)
        return Case(values, [name for name in dict.fromkeys([*self.free, *released]) if name not in conditions])

    def solve(self, test: str, conditions: Mapping[str, float], released: Collection[str] = ()) -> Result:
        with in_test(test):
            return self._system.solve(*self.case(conditions, released))

    def plant(self, case: Case, controls: Controls, **settings: Any) -> Plant:
        """The machine with a dynamic circuit, under these controls in place of the model's."""
        silenced = {name: {"type": "none"} for name in self.controls()}
        return Plant(self._system, *case, circuit="dynamic", controls=silenced | controls, **settings)

    def rating(
        self,
        figures: dict[str, Figure],
        results: dict[str, Result],
        notes: list[str],
        warnings: list[str],
        runs: dict[str, Simulation] | None = None,
    ) -> Rating:
        if self._replaced:
            replaced = f"the tests set {listed(self._replaced)} themselves, in place of what you gave"
            warnings = [f"{replaced}. Use `solve` for your own conditions", *warnings]
        return Rating(figures, results, runs or {}, notes, warnings)


@contextmanager
def in_test(test: str) -> Iterator[None]:
    """Names the test in a failure, which keeps the traces of its run."""
    try:
        yield
    except NoSolutionError as error:
        error.args = (f"Test {test}: {error}",)
        raise


def left_out(own: Controls, kept: Collection[str]) -> list[str]:
    """A note on the model's controls that have no part in a test, if there are any."""
    unused = [name for name, table in own.items() if name not in kept and table.get("type") != "none"]
    return [f"The tests leave out these controls of the model: {listed(unused)}."] if unused else []
