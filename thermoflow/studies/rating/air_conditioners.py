"""The cooling tests of a single-speed air conditioner, by AHRI 210/240."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from thermoflow.assembly.surroundings import air_from
from thermoflow.errors import InputError, located
from thermoflow.fluids import air
from thermoflow.results.figures import Figure
from thermoflow.results.result import Result
from thermoflow.studies.rating import cyclic_test
from thermoflow.studies.rating.bench import SIMULATE, Bench, Rating
from thermoflow.studies.reading.arguments import completed, quantity
from thermoflow.units import convert, to_si

_BTU_PER_WATT_HOUR = convert(1.0, "W", "Btu/h")
# Outdoors and the indoor wet bulb, in F. The indoor dry bulb is 80 F.
_TESTS = {"A": (95, 67), "B": (82, 67), "C": (82, 57)}
# Outdoor temperature in F -> share of the cooling season's hours. Both editions have the same.
_BINS = {67: 0.214, 72: 0.231, 77: 0.216, 82: 0.161, 87: 0.104, 92: 0.052, 97: 0.018, 102: 0.004}
_DEGRADATION_2008, _DEGRADATION_2023 = 0.25, 0.20
_LARGEST_CAPACITY = 65_000 / _BTU_PER_WATT_HOUR
_MOST_LOAD = 0.8
_NOTES = [
    "SEER is by AHRI 210/240-2008, and SEER2 by AHRI 210/240-2023, both for a compressor of one speed.",
    "Both use the model's indoor fan. The test of 2023 loads that fan with more duct pressure, so a unit's certified "
    "SEER2 is usually below its SEER. For SEER2, give the fan the flow and power that it has in that test.",
]


def cooled_room(bench: Bench) -> str | None:
    """The component that stands for indoors, if the model is an air conditioner."""
    names = bench.assembly.names
    indoors = "indoor" if "indoor.wet_bulb" in names else bench.roles.indoors
    humid = any(f"{indoors}.{key}" in names for key in ("wet_bulb", "relative_humidity"))
    cools = names.keys() >= {"net_capacity", "total_power", f"{indoors}.T"}
    return indoors if bench.roles.surroundings and humid and cools else None


def rate(bench: Bench, indoors: str, degradation: Any, cyclic: Any) -> Rating:
    if degradation is not None and cyclic is not None:
        raise InputError("Give the degradation coefficient or a cyclic test, not both.")
    figures, results, settings, runs, notes, warnings = {}, {}, {}, {}, list(_NOTES), []
    pressures = [f"{room}.p" for room in (str(bench.roles.surroundings).removesuffix(".T"), indoors)]
    sea_level = {name: air.ATMOSPHERE for name in pressures if name in bench.assembly.names and bench.is_fixed(name)}
    for test, (outdoors, wet_bulb) in _TESTS.items():
        room = bench.moist_air(indoors, _kelvin(80), _kelvin(wet_bulb))
        settings[test] = {str(bench.roles.surroundings): _kelvin(outdoors)} | room | sea_level
        results[test] = result = bench.solve(test, settings[test])
        capacity, power = result["net_capacity"], result["total_power"]
        figures[f"{test}.net_capacity"] = Figure(
            capacity, "W", f"{outdoors} F outdoors; 80 F, {wet_bulb} F wet bulb indoors"
        )
        figures[f"{test}.total_power"] = Figure(power, "W", "")
        figures[f"{test}.EER"] = Figure(_BTU_PER_WATT_HOUR * capacity / power, "", "Btu/(W h)")
    if cyclic is not None:
        with located("cyclic"):
            loss, origin = _from_cyclic_test(cyclic, results["C"]), "from the cyclic test"
    elif degradation == SIMULATE:
        cycled = cyclic_test.simulated(bench, settings["C"], _indoor_fans(bench, indoors))
        figures |= _of_test_d(cycled)
        runs, notes, warnings = cycled.runs, notes + cycled.notes, cycled.warnings
        loss, origin = _predicted(cycled), "from the simulated tests C and D"
        if loss < 0:
            warnings.append(f"test D is more efficient than test C. Its coefficient of {loss:.3f} counts as zero")
            loss = 0.0
    elif degradation is not None:
        loss, origin = quantity("degradation", degradation, "", 0.0, 0.99), "as given"
    else:
        loss, origin = _DEGRADATION_2008, "the value of 2008 for an untested unit"
    figures["degradation"] = Figure(loss, "", origin)
    figures["SEER"] = Figure(figures["B.EER"].value * (1 - loss / 2), "", "Btu/(W h), by the short formula")
    figures["SEER_bins"] = Figure(_seasonal(results["A"], results["B"], loss), "", "Btu/(W h), by temperature bins")
    if loss > _DEGRADATION_2023:
        loss, origin = _DEGRADATION_2023, "the value of 2023 for an untested unit, and the most that it counts"
    figures["degradation2"] = Figure(loss, "", origin)
    figures["SEER2"] = Figure(figures["B.EER"].value * (1 - loss / 2), "", "Btu/(W h), with the model's indoor fan")
    return bench.rating(figures, results, notes, _out_of_scope(bench, indoors, results["A"]) + warnings, runs)


def _kelvin(fahrenheit: float) -> float:
    return to_si(f"{fahrenheit} degF", "K")


def _indoor_fans(bench: Bench, indoors: str) -> list[str]:
    passed = [route.component for circuit in air_from(bench.assembly.network, indoors) for route in circuit.routes]
    return [part for part in dict.fromkeys(passed) if part in bench.roles.powers]


def _out_of_scope(bench: Bench, indoors: str, full_load: Result) -> list[str]:
    warnings = []
    if full_load["net_capacity"] >= _LARGEST_CAPACITY:
        warnings.append("SEER and SEER2 do not apply to it: they are for units below 65,000 Btu/h (19 kW)")
    if not any(full_load[name] for fan in _indoor_fans(bench, indoors) for name in bench.roles.powers[fan]):
        warnings.append(
            "it has no indoor fan that draws power, so these figures are too high. Add a Fan with the standard's "
            "365 W for each 1000 cfm, or 441 W for SEER2"
        )
    return warnings


def _of_test_d(test: cyclic_test.CyclicTest) -> dict[str, Figure]:
    steady = _BTU_PER_WATT_HOUR * test.steady_capacity / test.steady_power
    figures = {
        "C.dynamic_net_capacity": Figure(test.steady_capacity, "W", "the dynamic circuit, once it is steady"),
        "C.dynamic_EER": Figure(steady, "", "Btu/(W h); test D is compared with these two"),
        "D.cooling": Figure(test.cooling, "J", "in a cycle of 6 min on and 24 min off, in the air of test C"),
        "D.electricity": Figure(test.electricity, "J", ""),
        "D.EER": Figure(_BTU_PER_WATT_HOUR * test.cooling / test.electricity, "", "Btu/(W h)"),
    }
    if test.rise_time is not None:
        figures["D.rise_time"] = Figure(test.rise_time, "s", "from a start to 95 % of the steady capacity")
    return figures


def _predicted(test: cyclic_test.CyclicTest) -> float:
    if test.cooling <= 0 or test.steady_capacity <= 0:
        raise InputError("It gives no cooling in the 6 min of test D. Check the model's delays and its charge.")
    load = test.cooling / (test.steady_capacity * cyclic_test.PERIOD)
    if load > _MOST_LOAD:
        raise InputError("It hardly rests in test D, so that shows no loss. Shorten the model's `delay` controls.")
    return (1 - test.cooling / test.electricity * test.steady_power / test.steady_capacity) / (1 - load)


def _from_cyclic_test(table: Mapping[str, Any], steady: Result) -> float:
    """Equations 4.6 and 4.7 of Farzad, 1990."""
    defaults = {"steady_capacity": steady["net_capacity"], "steady_power": steady["total_power"], "period": 1800.0}
    given = completed(table, {"cooling": ..., "electricity": ..., **defaults})
    units = {"cooling": "J", "electricity": "J", "period": "s"}
    test = {key: quantity(key, value, units.get(key, "W")) for key, value in given.items()}
    load = test["cooling"] / (test["steady_capacity"] * test["period"])
    kept = test["cooling"] / test["electricity"] * test["steady_power"] / test["steady_capacity"]
    if load >= 1 or not 0 <= (loss := (1 - kept) / (1 - load)) < 1:
        raise InputError(
            f"It has {load:.2g} times the steady cooling at {kept:.2g} times the steady efficiency, which cycling "
            "cannot give. Check the units, or give the measured steady_capacity and steady_power."
        )
    return loss


def _seasonal(hot: Result, mild: Result, loss: float) -> float:
    """Equations 4.8 to 4.10 of Farzad, 1990, with capacity and power straight through tests A and B."""
    outdoors, hours = np.array(list(_BINS.items())).T
    capacity, power = (
        mild[key] + (hot[key] - mild[key]) * (outdoors - 82) / 13 for key in ("net_capacity", "total_power")
    )
    running = np.minimum(1.0, (outdoors - 65) / 30 * hot["net_capacity"] / 1.1 / capacity)
    return float(
        _BTU_PER_WATT_HOUR * (hours @ (running * capacity)) / (hours @ (running * power / (1 - loss * (1 - running))))
    )
