"""A maker's coefficients as a part: their order, units, conditions and range."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from thermoflow.errors import InputError, listed, located
from thermoflow.studies.fitting.compressor import degrees
from thermoflow.studies.fitting.compressor.conditions import Context
from thermoflow.studies.fitting.compressor.likely_units import likely_units
from thermoflow.studies.fitting.compressor.plausibility import Map, doubts
from thermoflow.studies.fitting.compressor.polynomials import Envelope, Polynomial, known_orders
from thermoflow.studies.fitting.compressor.ratings import domes
from thermoflow.studies.fitting.compressor.sets import Set, Sets
from thermoflow.studies.reading.arguments import read_ends
from thermoflow.tables import headers, terms
from thermoflow.tables.terms import Term
from thermoflow.units import convert, show

_USUAL_RANGES = {"evaporating": ("10 degF", "55 degF"), "condensing": ("80 degF", "140 degF")}
_USUAL_SPEEDS = (30.0, 100.0)
_USUAL_EFFICIENCY = 0.65


def read_map(sets: Sets, context: Context) -> tuple[Map, dict[str, Any]]:
    """The map, and the settings of its part."""
    order = _stated_order(context)
    fluid = context.fluid()
    mapped = "mass_flow" if "mass_flow" in sets else "capacity"
    stated = degrees.stated(context)
    degree = stated or degrees.usual(sets[mapped][0].unit)
    polynomials = {name: _polynomial(own, order, degree) for name, own in sets.items()}
    speed_unit, speeds = _speeds(sets["power"], polynomials[mapped], context)
    polynomials = {name: replace(each, speed_unit=speed_unit, speeds=speeds) for name, each in polynomials.items()}
    evaporating, condensing = (_range(side, fluid.subcritical.dew_range, fluid.name, context) for side in _USUAL_RANGES)
    envelope = Envelope(evaporating, condensing, *_speed_range(polynomials["power"], context))
    if not stated:
        degree = degrees.by_flow(polynomials[mapped], fluid, envelope, context)
        polynomials = {name: replace(each, degree=degree) for name, each in polynomials.items()}
    usual = "ahri" if degree == "degF" else "en12900"

    S, D, N = envelope.middle()
    suction, discharge = domes(fluid, S, D)
    gas = suction.state(suction.vapour_enthalpy(S + 10))
    work = float(discharge.isentropic_enthalpy(gas.s) - gas.h) / _USUAL_EFFICIENCY
    polynomials = _with_units(polynomials, sets, (S, D, N), work, context)

    rating = context.rating(mapped == "capacity", (envelope.evaporating[0], envelope.condensing[0]))
    if any(each.name in ("suction_T", "superheat") for each in rating.exceptions):
        raise InputError(
            "Its return gas changes within the map, and a map takes one. Give it, as in --superheat '10 K'."
        )
    points = None
    if polynomials.keys() >= {"mass_flow", "capacity"}:
        context.notes.append("The set for the capacity serves only as a check, because the mass flow has its own.")
        grid = envelope.inner().grid()
        with np.errstate(all="ignore"):
            effects = polynomials["capacity"].in_si(*grid) / polynomials["mass_flow"].in_si(*grid)
        points = (grid[0], grid[1], effects) if len(effects) > 1 and np.isfinite(effects).all() else None
    rating = context.completed(rating, usual, fluid, points)
    flow = polynomials[mapped]
    if mapped == "capacity":
        context.notes.append("The mass flow is fitted to the capacity over the rating's refrigerating effect.")
        flow = flow.divided(lambda S, D: rating.effect(fluid, S, D), envelope)
    found = Map(fluid, flow, polynomials["power"], rating, envelope)
    context.warnings += doubts(found)
    context.note_unused(
        ["displacement", "mechanism", *(["speed", "speed_unit", "speeds"] if envelope.speed is None else [])],
        "it is a map" + " of one speed" * (envelope.speed is None),
    )
    return found, _settings(found)


def _settings(found: Map) -> dict[str, Any]:
    settings: dict[str, Any] = {"temperature_unit": found.flow.degree}
    for name, each in (("flow", found.flow), ("power", found.power)):
        sets = each.sets.tolist()
        settings |= {f"{name}_unit": each.unit, f"{name}_coefficients": sets if each.speeds else sets[0]}
    if found.rating.suction_T is None:
        settings["rated_superheat"] = found.rating.superheat
    else:
        settings |= {"rating": "suction-T", "rated_suction_T": found.rating.suction_T}
    for side in _USUAL_RANGES:
        settings |= dict(zip((f"lowest_{side}_T", f"highest_{side}_T"), getattr(found.envelope, side), strict=True))
    if found.envelope.speeds:
        settings |= {"speed_unit": found.flow.speed_unit} | ({"speeds": found.flow.speeds} if found.flow.speeds else {})
        settings |= dict(zip(("lowest_speed", "highest_speed"), found.envelope.speeds, strict=True))
        settings["speed"] = found.envelope.speed
    return settings


def _stated_order(context: Context) -> list[Term] | None:
    orders: list[list[Term]] = []
    for title in (title for title in context.titles if terms.is_formula(title.text)):
        if not (order := terms.read_formula(title.text)) or any(order != other for other in orders):
            raise InputError(
                f"The formula on line {title.line} is not understood. Write it on one line, with S, D and N for the "
                "dew points and the speed: y = c1 + c2*S + c3*D + c4*S^2 + ... If the order is the usual one, "
                "delete it."
            )
        orders.append(order)
        context.used.add(title)
    return orders[0] if orders else None


def _polynomial(sets: list[Set], order: list[Term] | None, degree: str) -> Polynomial:
    """In one of the orders that the part knows, and in the unit of the first set."""
    count, first = len(sets[0].series.coefficients), sets[0]
    order = first.series.terms or order or known_orders()[count]
    if any(len(each.series.coefficients) != len(order) for each in sets):
        raise InputError(
            f"Each set for {first.quantity} needs {len(order)} coefficients, as its formula or first set has."
        )
    known = next((known for known in known_orders().values() if set(order) <= set(known)), None)
    if known is None:
        raise InputError("Its formula has terms that no map takes. Tabulate it, and fit that table.")
    rows = np.zeros((len(sets), len(known)))
    for row, each in zip(rows, sets, strict=True):
        factor = convert(1.0, each.unit, first.unit) if each.unit and first.unit else 1.0
        row[[known.index(term) for term in order]] = factor * np.array(each.series.coefficients)
    return Polynomial(rows, first.unit, degree)


def _speeds(sets: list[Set], flow: Polynomial, context: Context) -> tuple[str, list[float]]:
    """The unit of the speed, and the speed of each set if there are several."""
    if len(sets) == 1 and not flow.has_speed:
        stated = f"{sets[0].speed:g} {sets[0].speed_unit}".strip() if sets[0].speed else ""
        if stated := stated or ((speed := context.said("speed")) and f"{speed:.4g} Hz") or "":
            context.notes.append(f"The map holds at {stated}, and at no other speed.")
        return "Hz", []
    if unit := headers.usual_unit(context.given["speed_unit"] or "") or (sets[0].speed_unit if len(sets) > 1 else ""):
        with located("speed_unit"):
            convert(1.0, unit, "1/s")
    elif len(sets) > 1:
        unit = "rpm" if sets[-1].speed > 400 else "Hz"
        context.notes.append(f"Assumed: speeds in {unit}, by their size. Otherwise give --speed-unit.")
    else:
        unit = _unit_by_flow(flow, context)
    if len(sets) == 1:
        return unit, []
    speeds = [
        each.speed if context.given["speed_unit"] else convert(each.speed, each.speed_unit or unit, unit)
        for each in sets
    ]
    if sorted(set(speeds)) != speeds or convert(speeds[-1], unit, "1/s") > 500:
        raise InputError(f"Its speeds, {listed(f'{speed:g}' for speed in speeds)} {unit}, cannot be. Check their unit.")
    return unit, speeds


def _unit_by_flow(flow: Polynomial, context: Context) -> str:
    """In the right unit, twice the speed gives about twice the flow."""
    ratios = {}
    for unit in ("Hz", "rpm"):
        slow, fast = (replace(flow, speed_unit=unit).at(273.15, 313.15, speed) for speed in (40.0, 80.0))
        ratios[unit] = fast / slow if slow > 0 else 0.0
    fitting = [unit for unit, ratio in ratios.items() if 1.6 < ratio < 2.6]
    # Leakage that shows between 40 and 80 would swamp the flow if those were rpm.
    if len(fitting) == 2 and abs(ratios["Hz"] - 2) > 0.005:
        del fitting[1]
    if len(fitting) == 1:
        context.notes.append(f"Assumed: speeds in {fitting[0]}, which the flow follows. Otherwise give --speed-unit.")
        return fitting[0]
    text = " ".join(title.text for title in context.titles).lower()
    named = [unit for unit, pattern in (("rpm", r"rpm|/min"), ("Hz", r"rps|hz")) if re.search(pattern, text)]
    unit = named[0] if named else "rpm" if flow.sets.shape[1] == 20 else "Hz"
    context.warnings.append(
        f"its numbers do not show the unit of its speed, which is taken as {unit}. Give --speed-unit"
    )
    return unit


def _with_units(
    polynomials: dict[str, Polynomial], sets: Sets, point: tuple[float, float, float], work: float, context: Context
) -> dict[str, Polynomial]:
    known = {name: each.unit for name, each in polynomials.items() if each.unit}
    units = likely_units({name: float(each.at(*point)) for name, each in polynomials.items()}, known, work)
    bare = [name for name in polynomials if name not in known]
    if "capacity" in bare and "mass_flow" in known:
        context.notes.append("The set for the capacity has no unit, and is not used.")
        bare.remove("capacity")
        del polynomials["capacity"]
    if bare == ["power"] and (units["power"] == "W" or "mass_flow" not in known):
        context.notes.append("The set for the power has no unit, and is taken to be in W.")
        return polynomials | {"power": replace(polynomials["power"], unit="W")}
    if bare:
        options = [f"--column '{each.number}=[{units[name]}]'" for name in bare for each in sets[name]]
        raise InputError(
            f"No unit is given for the sets {listed(str(each) for name in bare for each in sets[name])}. "
            f"These suit the size of the numbers, but check each against the file's source: {' '.join(options)}"
        )
    return polynomials


def _ends(name: str, unit: str, example: str, context: Context) -> tuple[float, float] | None:
    if not (ends := context.given[name]):
        return None
    with located(name):
        if not isinstance(ends, tuple | list) or len(ends) != 2 or not (read := read_ends(unit, *ends))[0] < read[1]:
            raise InputError(f"Give a rising range, as in --{name} '{example}'.")
    return read


def _range(side: str, limits: tuple[float, float], fluid: str, context: Context) -> tuple[float, float]:
    span = " to ".join(show(T, "K") for T in limits)
    if given := _ends(side, "K", "-35 degC:-10 degC", context):
        if not limits[0] <= given[0] < given[1] <= limits[1]:
            raise InputError(f"Give a range with --{side} that lies within that of {fluid}: {span}.")
        return given
    stated = [context.said(f"{end}_{side}") for end in ("lowest", "highest")]
    usual = read_ends("K", *_USUAL_RANGES[side])
    low, high = max(stated[0] or usual[0], limits[0]), min(stated[1] or usual[1], limits[1])
    if (high - low < 5 and not all(stated)) or not low < high:
        drops = (60, 35) if side == "evaporating" else (25, 1)
        example = ":".join(f"{limits[1] - 273.15 - drop:.0f} degC" for drop in drops)
        raise InputError(f"Give its range, as in --{side} '{example}'. That of {fluid} is {span}.")
    told = f"{side} from {show(low, 'K')} to {show(high, 'K')}"
    if all(stated):
        cut = "" if [low, high] == stated else f", as far as the properties of {fluid} reach"
        context.notes.append(f"As the file says: {told}{cut}.")
    else:
        context.notes.append(f"Assumed: {told}. Otherwise give --{side}.")
    return low, high


def _speed_range(polynomial: Polynomial, context: Context) -> tuple[tuple[float, float] | None, float | None]:
    """The range, and the speed at which the part runs."""
    if not polynomial.has_speed:
        return None, None
    ends = _ends("speeds", "1/s", "30 Hz:90 Hz", context)
    if not ends and polynomial.speeds:
        low, *_, high = (convert(speed, polynomial.speed_unit, "1/s") for speed in polynomial.speeds)
        ends = low, high
    if not ends:
        stated = context.said("lowest_speed"), context.said("highest_speed")
        ends = stated[0] or _USUAL_SPEEDS[0], stated[1] or _USUAL_SPEEDS[1]
        told = f"speeds from {show(ends[0], '1/s')} to {show(ends[1], '1/s')}"
        context.notes.append(
            f"As the file says: {told}." if all(stated) else f"Assumed: {told}. Otherwise give --speeds."
        )
    if (speed := context.option("speed", "1/s")) is None:
        speed = min(max(60.0, ends[0]), ends[1])
        context.notes.append(f"The part runs at {show(speed, '1/s')}, until its speed is set or --speed gives another.")
    if not 0 < min(speed, ends[0]) <= max(speed, ends[1]) <= 500:
        raise InputError("Give speeds above zero and with their unit, as in --speed '3600 rpm'.")
    return ends, speed
