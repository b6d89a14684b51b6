"""The energy tests of household refrigerators and freezers: the DOE's, and the IEC's for the European label."""

from typing import NamedTuple

from thermoflow.errors import InputError, listed
from thermoflow.results.figures import Figure
from thermoflow.results.result import Result
from thermoflow.studies.rating.bench import Bench, Rating
from thermoflow.studies.rating.cycles import CycledTests
from thermoflow.studies.rating.targets import SLACK, at_targets
from thermoflow.units import show

_ZERO = 273.15
_ROOMS = {"DOE": 305.372, "IEC_16": 289.15, "IEC_32": 305.15}
_EDITIONS = (
    "DOE is 10 CFR 430, subpart B, appendices A and B of 2021, with AHAM HRF-1-2019. IEC is IEC 62552-3:2015, as "
    "Regulation (EU) 2019/2016 applies it. Both are for household appliances only, with their doors shut."
)
_STEADY = "It leaves out defrosting and cycling losses. To count them, give the degradation as 'simulate'."
# Regulation (EU) 2019/2016, annex IV: the load factor of an appliance whose compartments are all frozen ones.
_FROZEN_LOAD_FACTOR = 0.9
# The DOE's factors for the use of a freezer or a cooler. Like its targets below, they are unverified against HRF-1.
_DOE_USAGE = {"chest": 0.7, "upright": 0.85}
_DOE_COOLER_USAGE = 0.55
_COLDEST_HOUSEHOLD = _ZERO - 35
_LARGEST_HOUSEHOLD_LOAD = 400.0


class Kind(NamedTuple):
    """A kind of compartment: the warmest that one is kept at in a model, and its targets, in K."""

    name: str
    up_to: float
    iec: float
    doe: float | None


_FREEZER = Kind("a freezer", _ZERO - 12.5, _ZERO - 18, 255.372)
_FRESH_FOOD = Kind("fresh food", _ZERO + 8, _ZERO + 4, 277.039)
_CHILLER = Kind("a chiller", _ZERO + 1.99, _ZERO + 2, None)
_CELLAR = Kind("a cellar", _ZERO + 14, _ZERO + 12, 285.928)
_KINDS = [
    _FREEZER,
    Kind("two-star", _ZERO - 9, _ZERO - 12, 263.706),
    Kind("one-star", _ZERO - 3.5, _ZERO - 6, 263.706),
    _CHILLER,
    _FRESH_FOOD,
    _CELLAR,
    Kind("a pantry", _ZERO + 20, _ZERO + 17, None),
]


def rate(bench: Bench, simulated: bool) -> Rating:
    if (unit := bench.assembly.slots[bench.assembly.names["annual_energy"]].variable.unit) != "J":
        raise InputError(
            f"The model's annual_energy has the unit {unit!r}, and a rating needs it in J. "
            "Remove that variable and its equation: the model then gets the usual one."
        )
    kinds, spaces = _kinds(bench), bench.roles.spaces.values()
    doors = [name for space in spaces for name in (space.door, space.openings) if name and bench.is_fixed(name)]
    shut = {name: 0.0 for name in doors if bench.stated(name)}
    figures, results, warnings = {}, {}, _doubts(bench, kinds)
    cycled = CycledTests(bench) if simulated else None
    # The DOE knows no chiller: where there is no other place for fresh food, that is it.
    american = {name: _FRESH_FOOD for name, kind in kinds.items() if kind is _CHILLER}
    american = kinds if _FRESH_FOOD in kinds.values() else kinds | american
    for test, room in _ROOMS.items():
        own = american if test == "DOE" else kinds
        levels = {name: kind.doe if test == "DOE" else kind.iec for name, kind in own.items()}
        targets = {name: T for name, T in levels.items() if T is not None}
        setting = at_targets(bench, test, {str(bench.roles.surroundings): room} | shut, targets)
        results[test] = result = setting.result
        warnings += [f"in test {test}, {fault}" for fault in _faults(result, targets, own)]
        figures[f"{test}.annual_energy"] = Figure(result["annual_energy"], "J", f"in a room at {room - _ZERO:.1f} degC")
        figures |= {f"{test}.run_time": Figure(result[name], "", "") for name in bench.roles.switches}
        for name in (space.T for space in spaces):
            target = f"as {own[name].name}, at most {show(targets[name], 'K')}" if name in targets else "as modelled"
            figures[f"{test}.{name}"] = Figure(result[name], "K", target)
            if name in setting.idle:
                figures[f"{test}.{name}"] = Figure(result[name], "K", f"{target}; it needs no cooling")
        if cycled:
            steady = {name: figures.pop(f"{test}.{name}") for name in ("annual_energy", *(s.T for s in spaces))}
            figures |= {f"{test}.{name}": figure for name, figure in cycled.figures(setting, steady).items()}
    figures |= _labels({test: figures[f"{test}.annual_energy"].value for test in _ROOMS}, list(kinds.values()))

    notes = [_EDITIONS, *(cycled.notes() if cycled else [_STEADY])]
    if not any(results["DOE"][name] for name in bench.roles.continuous_powers()):
        notes.append("The model has no electric heaters, lights or electronics.")
    if others := [space.T for space in spaces if space.T not in kinds]:
        notes.append(f"Not set to a standard temperature: {listed(others)}.")
    if (load := sum(results["IEC_32"][space.load] for space in spaces if space.load)) > _LARGEST_HOUSEHOLD_LOAD:
        warnings.append(
            f"its load of {show(load, 'W')} is beyond a household appliance's. These standards do not apply to "
            "commercial cabinets and cold rooms"
        )
    if cycled:
        return bench.rating(figures, results, notes, warnings + cycled.warnings, cycled.runs)
    return bench.rating(figures, results, notes, warnings)


def _kinds(bench: Bench) -> dict[str, Kind]:
    """What each compartment is, by the temperature that it is meant for, or else by that at which it settles."""
    stated = {space.T: bench.stated(space.T) for space in bench.roles.spaces.values()}
    kept = {name: bench.solve("of the model", {})[name] if T is None else T for name, T in stated.items()}
    kinds = {name: kind for name, T in kept.items() if (kind := _kind(T))}
    if outside := [name for name, T in kept.items() if T < _COLDEST_HOUSEHOLD or not kinds]:
        raise InputError(
            f"No standard applies: {outside[0]} is {show(kept[outside[0]], 'K')}, and the household tests are for "
            "compartments between -18 and 17 degC. Use `solve` or `sweep` for annual_energy at your own conditions."
        )
    return kinds


def _kind(T: float) -> Kind | None:
    return next((kind for kind in _KINDS if _COLDEST_HOUSEHOLD <= T <= kind.up_to + SLACK), None)


def _doubts(bench: Bench, kinds: dict[str, Kind]) -> list[str]:
    doubts = []
    for name, kind in kinds.items():
        if (before := _kind(bench.modelled(name) or 0.0)) and before is not kind:
            doubts.append(
                f"the value given for {name} has it rated as {kind.name}, at another target. "
                f"Leave it out to rate it as {before.name}"
            )
    heaters = [space.heater for space in bench.roles.spaces.values() if space.heater and bench.is_fixed(space.heater)]
    if heated := [name for name in heaters if (bench.stated(name) or 0.0) > 0]:
        doubts.append(
            f"the heat of {listed(heated)} counts, but no electricity for it, and a test has no warm food. "
            "If it is electric, give it as the Cabinet's electric_heater or lights instead"
        )
    return doubts


def _faults(result: Result, targets: dict[str, float], kinds: dict[str, Kind]) -> list[str]:
    faults = [
        f"{name} stays at {show(result[name], 'K')}, above its target of {show(target, 'K')}, and no setting was "
        "found that mends it. The machine fails the test, so this energy is too low and no figure for a label"
        for name, target in targets.items()
        if result[name] > target + SLACK
    ]
    frozen = [name for name, kind in kinds.items() if kind is _FRESH_FOOD and result[name] < _ZERO]
    return faults + [f"{name} falls to {show(result[name], 'K')}, at which fresh food freezes" for name in frozen]


def _labels(energies: dict[str, float], kinds: list[Kind]) -> dict[str, Figure]:
    mean = (energies["IEC_16"] + energies["IEC_32"]) / 2
    figures = {"IEC.annual_energy": Figure(mean, "J", "the mean of the two, as for the European label")}
    if kinds and all(kind.iec <= _ZERO for kind in kinds):
        meaning = f"the mean of the two over {_FROZEN_LOAD_FACTOR}, as for a freezer's European label"
        figures["IEC.annual_energy"] = Figure(mean / _FROZEN_LOAD_FACTOR, "J", meaning)
    if kinds and all(kind is _FREEZER for kind in kinds):
        for shape, factor in _DOE_USAGE.items():
            meaning = f"{factor} times the DOE test's, as for the US label if the freezer is of this shape"
            figures[f"DOE.{shape}.annual_energy"] = Figure(factor * energies["DOE"], "J", meaning)
    if kinds and all(kind is _CELLAR for kind in kinds):
        meaning = f"{_DOE_COOLER_USAGE} times the DOE test's, as for a wine cooler's US label"
        figures["DOE.cooler.annual_energy"] = Figure(_DOE_COOLER_USAGE * energies["DOE"], "J", meaning)
    return figures
