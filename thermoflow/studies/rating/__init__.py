"""`rate`: estimates of what the standard tests would find for a refrigerator, an air conditioner or a heat pump."""

from collections.abc import Mapping
from typing import Any

from thermoflow.errors import InputError, abridged, listed
from thermoflow.studies.rating import air_conditioners, heat_pumps, refrigerators
from thermoflow.studies.rating.bench import SIMULATE, Bench, Rating
from thermoflow.studies.rating.heat_pump_sides import is_heat_pump
from thermoflow.system import Names, System, Values

__all__ = ["Rating", "rate"]


def rate(
    system: System,
    values: Values | None = None,
    free: Names = (),
    *,
    degradation: Any = None,
    cyclic: Mapping[str, Any] | None = None,
) -> Rating:
    """A refrigerator's annual energy, an air conditioner's EER, SEER and SEER2, or a heat pump's COP and SCOP.

    The tests' conditions replace those of the model and of `values`. For SEER, give the `degradation` coefficient or
    a `cyclic` test's `cooling`, `electricity` and `period`. Those are compared with test C, or with a measured
    `steady_capacity` and `steady_power`.

    `degradation="simulate"` predicts the losses with a dynamic circuit: an air conditioner's test D, or a
    refrigerator's cycles and defrosts. The rating's `runs` then has the simulations.
    """
    if isinstance(degradation, str) and degradation.strip().isalpha() and degradation != SIMULATE:
        raise InputError(f"The degradation is a number or {SIMULATE!r}, not {abridged(repr(degradation))}.")
    bench = Bench(system, values, free)
    roles = bench.roles
    if heated := [name for name, space in roles.spaces.items() if space.heating]:
        raise InputError(
            f"No standard that `rate` knows applies to a machine that heats {listed(heated)}. "
            "Use `solve` or `simulate` for its COP and annual energy at your own conditions."
        )
    if is_heat_pump(bench):
        return heat_pumps.rate(bench, degradation, cyclic)
    if indoors := air_conditioners.cooled_room(bench):
        return air_conditioners.rate(bench, indoors, degradation, cyclic)
    if not roles.surroundings or "annual_energy" not in bench.assembly.names:
        raise InputError(
            "No standard applies to this model. To be rated, a refrigerator needs an Ambient and a Cabinet, an air "
            "conditioner an Ambient for each coil, and a heat pump a liquid to heat, or a FourWayValve set to heating."
        )
    if degradation not in (None, SIMULATE) or cyclic is not None:
        raise InputError(
            f"A degradation coefficient is for air conditioners. For a refrigerator's cycling, give it as {SIMULATE!r}."
        )
    return refrigerators.rate(bench, degradation == SIMULATE)
