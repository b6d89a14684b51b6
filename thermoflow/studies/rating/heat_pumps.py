"""A heat pump's rating points by EN 14511, and its seasonal COP by EN 14825. Temperatures of tests are in C."""

from typing import Any, NamedTuple

from thermoflow.errors import InputError, NoSolutionError, located
from thermoflow.fluids import air
from thermoflow.results.figures import Figure
from thermoflow.results.result import Result
from thermoflow.studies.rating import seasons
from thermoflow.studies.rating.bench import SIMULATE, Bench, Rating
from thermoflow.studies.rating.heat_pump_sides import Side, side
from thermoflow.studies.rating.seasons import BIVALENT, DESIGN, Point, share_of_load
from thermoflow.studies.reading.arguments import quantity

_ZERO = air.FREEZING


class Application(NamedTuple):
    """What leaves and what returns at the standard point, and what leaves at each outdoor temperature of the season."""

    supply: int
    returning: int
    curve: dict[int, int]


_WATER = [
    Application(35, 30, {-7: 34, -10: 35, 2: 30, 7: 27, 12: 24}),
    Application(55, 47, {-7: 52, -10: 55, 2: 42, 7: 36, 12: 30}),
]
_ROOM = Application(20, 20, dict.fromkeys(_WATER[0].curve, 20))
_ROOM_WET_BULB = 15
_SOURCES = {"A": 7, "B": 0, "W": 10}
_SOURCE_DROP = 3
_COLDER_POINTS = (2, -7)
_DEGRADATION_WATER, _DEGRADATION_AIR = 0.9, 0.25
_NOTES = [
    "The points are those of EN 14511. SCOP is that of EN 14825 for the active mode in the average climate, with a "
    "bivalent point of -7 C and an electric back-up heater. The standards' own texts were not seen.",
    "It leaves out standby and crankcase heating, and the allowance for pumps and ducts that the model lacks.",
]
_OWN_FLOW = "The flow from {} is the model's own. The standard would set it by its change in temperature."
_FROST = "It leaves out frost and defrosting, so the figures at 2 C and below, and SCOP, are too high."


def rate(bench: Bench, degradation: Any, cyclic: Any) -> Rating:
    if cyclic is not None or degradation == SIMULATE:
        raise InputError("A heat pump's cycling is not simulated in a rating. Give its degradation as a number.")
    sink, source = side(bench, "condense"), side(bench, "evaporate")
    if sink.origin == source.origin:
        raise InputError(f"Both coils take their air from {sink.origin}. Add a second Ambient for the room.")
    loss = _DEGRADATION_AIR if sink.letter == "A" else _DEGRADATION_WATER
    origin = "the standard's value for an untested unit"
    if degradation is not None:
        loss, origin = quantity("degradation", degradation, "", 0.0, 1.0), "as given"
    figures: dict[str, Figure] = {}
    results: dict[str, Result] = {}
    warnings, failures = [], []
    for application in [_ROOM] if sink.letter == "A" else _WATER:
        tests = _Tests(bench, sink, source, application)
        try:
            tests.rating_points()
            tests.season(loss)
        except (InputError, NoSolutionError) as error:
            failures.append(error)
            reason = " ".join(str(error).split()).removeprefix(f"Test {tests.last}: ").rstrip(".")
            warnings.append(f"it has no SCOP for {tests.name}, since test {tests.last} fails. {reason}")
        figures, results = figures | tests.figures, results | tests.results
    if not results:
        raise failures[0]
    meaning = f"{origin}; {'0' if sink.letter == 'A' else '1'} would be no loss by cycling"
    figures["degradation"] = Figure(loss, "", meaning)
    if speed := _speed_range(bench):
        running = f"In the season, {speed[0]} follows the load within the range of its PI control, and cycles below it."
    else:
        running = "It runs on and off at one speed. For a range of speeds, give the model a `pi` control of the speed."
    notes = [*_NOTES, running, *[_FROST] * (source.letter == "A")]
    notes += [_OWN_FLOW.format(each.origin) for each in (sink, source) if each.letter != "A" and not each.flow]
    return bench.rating(figures, results, notes, warnings)


def _speed_range(bench: Bench) -> tuple[str, float, float] | None:
    circuits = bench.assembly.network.circuits
    speeds = [f"{r.component}.speed" for each in circuits for r in each.routes if r.passage.role == "compress"]
    for name, table in bench.controls().items():
        if table.get("type") == "pi" and (speed := table.get("input")) in speeds:
            with located(f"controls.{name}"):
                if table.get("low") is None or table.get("high") is None:
                    raise InputError(f"Give `low` and `high`, between which it may move {speed}.")
                unit = bench.assembly.slots[bench.assembly.index(speed)].variable.unit
                low, high = (quantity(key, table[key], unit) for key in ("low", "high"))
                if low >= high:
                    raise InputError("`low` must be less than `high`.")
            return speed, low, high
    return None


class _Tests:
    """Those of one application. The flows of its standard point hold in all the others."""

    def __init__(self, bench: Bench, sink: Side, source: Side, application: Application) -> None:
        self._bench, self._sink, self._source, self._application = bench, sink, source, application
        self.name, self.last = f"{'A' if sink.letter == 'A' else 'W'}{application.supply}", ""
        self.figures: dict[str, Figure] = {}
        self.results: dict[str, Result] = {}
        self._flows: dict[str, float] = {}
        self._speed = _speed_range(bench)

    def rating_points(self) -> None:
        sink, source, application = self._sink, self._source, self._application
        entering = _SOURCES[source.letter]
        conditions, released = self._conditions(entering, application.supply)
        if sink.letter != "A" and sink.flow:
            conditions, released = conditions | {f"{sink.origin}.T": _ZERO + application.returning}, [sink.flow]
        if source.letter != "A" and source.flow:
            conditions[source.leaving] = _ZERO + entering - _SOURCE_DROP
            released.append(source.flow)
        self._standard = self._point(entering, conditions, released)
        self._flows = {each.flow: self._standard[each.flow] for each in (sink, source) if each.flow}
        for outdoors in _COLDER_POINTS if source.letter == "A" else ():
            self._point(outdoors, *self._conditions(outdoors, application.supply))

    def season(self, degradation: float) -> None:
        fastest = {self._speed[0]: self._speed[2]} if self._speed else {}
        points, design_load = {}, 0.0
        for outdoors, supply in self._application.curve.items():
            test = f"{self.name}.at_{outdoors}"
            if outdoors <= BIVALENT:
                conditions, released = self._conditions(outdoors, supply)
                result = self._solve(test, conditions | fastest, released)
                design_load = design_load or self._capacity(result) / share_of_load(BIVALENT)
            else:
                result = self._at_part_load(test, outdoors, supply, design_load * share_of_load(outdoors))
            capacity = self._capacity(result)
            running = design_load * share_of_load(outdoors) / capacity
            factor = seasons.cycling_factor(running, degradation, self._sink.letter != "A")
            points[outdoors] = Point(capacity, factor * capacity / result["total_power"])
        SCOP, backup = seasons.season(points, design_load)
        self.figures[f"{self.name}.design_load"] = Figure(design_load, "W", f"of the house, at {DESIGN} C")
        for outdoors, point in sorted(points.items()):
            running = min(design_load * share_of_load(outdoors) / point.capacity, 1.0)
            meaning = f"in the season at {outdoors} C, running {100 * running:.0f} % of the time"
            self.figures[f"{self.name}.at_{outdoors}.COP"] = Figure(point.COP, "", meaning)
        self.figures[f"{self.name}.backup_share"] = Figure(backup, "", "of the season's heat")
        self.figures[f"{self.name}.SCOP"] = Figure(SCOP, "", "the season's heat over its electricity")

    def _at_part_load(self, test: str, outdoors: int, supply: int, load: float) -> Result:
        conditions, released = self._conditions(outdoors, supply)
        if self._sink.letter != "A":
            # The curve holds for the mean over running and rest, so the water returns as the load has cooled it.
            inlet, standard = f"{self._sink.origin}.T", self._standard
            drop = (standard[self._sink.leaving] - standard[inlet]) * load / self._capacity(standard)
            conditions[inlet], released = conditions.pop(self._sink.leaving) - drop, []
        if not self._speed:
            return self._solve(test, conditions, released)
        speed, low, high = self._speed
        result = self._solve(test, conditions | {speed: low}, released)
        if (lacking := load - self._capacity(result)) > 0:
            result = self._solve(test, conditions | {"capacity": result["capacity"] + lacking}, [*released, speed])
        return self._solve(test, conditions | {speed: high}, released) if result[speed] > high else result

    def _conditions(self, outdoors: int, supply: int) -> tuple[dict[str, float], list[str]]:
        """What is fixed and what is released. A liquid source is as warm all through the season."""
        bench, sink, source = self._bench, self._sink, self._source
        if source.letter == "A":
            conditions = self._flows | bench.moist_air(source.origin, _ZERO + outdoors, _ZERO + outdoors - 1)
        else:
            conditions = self._flows | {f"{source.origin}.T": _ZERO + _SOURCES[source.letter]}
        if sink.letter == "A":
            return conditions | bench.moist_air(sink.origin, _ZERO + supply, _ZERO + _ROOM_WET_BULB), []
        return conditions | {sink.leaving: _ZERO + supply}, [f"{sink.origin}.T"]

    def _point(self, entering: int, conditions: dict[str, float], released: list[str]) -> Result:
        result = self._solve(test := f"{self._source.letter}{entering}/{self.name}", conditions, released)
        capacity, power = self._capacity(result), result["total_power"]
        self.figures[f"{test}.capacity"] = Figure(capacity, "W", "heat delivered")
        self.figures[f"{test}.total_power"] = Figure(power, "W", "")
        self.figures[f"{test}.COP"] = Figure(capacity / power, "", "")
        return result

    def _solve(self, test: str, conditions: dict[str, float], released: list[str]) -> Result:
        self.last = test
        self.results[test] = self._bench.solve(test, conditions, released)
        return self.results[test]

    def _capacity(self, result: Result) -> float:
        """An indoor fan warms the room too."""
        powers = self._bench.roles.powers
        return result["capacity"] + sum(result[name] for fan in self._sink.fans for name in powers[fan])
