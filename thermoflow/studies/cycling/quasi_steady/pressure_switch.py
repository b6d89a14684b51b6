"""A high-pressure switch, which holds the low stage of a cascade back until the high stage can take its heat."""

from dataclasses import dataclass
from typing import Any

from thermoflow.assembly.equations import Assembly
from thermoflow.assembly.graph import Route
from thermoflow.errors import InputError, listed, unknown_name
from thermoflow.model.component import by_name
from thermoflow.studies.reading.arguments import Table, completed, quantity
from thermoflow.system import System, Values, variants_of
from thermoflow.units import show

SHARE = "switch_share"
_SCALES = ("flow_scale", "power_scale")


@dataclass
class PressureSwitch:
    """It trips far faster than a cabinet cools, so it counts by its mean: a share of the compressor's flow and power.

    That share is 1 up to about 80 % of `cut_out`, and a tenth at `cut_out`.
    """

    compressor: str
    port: str
    cut_out: float

    def __str__(self) -> str:
        return f"a pressure switch holds {self.compressor} back from {show(self.cut_out, 'Pa')}"

    def fitted_to(self, system: System, values: Values | None) -> tuple[System, dict[str, Any]]:
        """A copy of the system with the switch, and the values that are left to give."""
        variants = variants_of(system)
        assembly, (shape, numbers) = variants.assembly(values), variants.sort(by_name(values))
        known = assembly.fixed | assembly.read(numbers)
        scales = [f"{self.compressor}.{key}" for key in _SCALES]
        if any(assembly.names.get(name) not in known for name in scales):
            raise InputError(f"It acts on {listed(scales)}, so these must be fixed variables of the model.")
        switched = system.copy().set(shape, scales)
        switched.variable(SHARE, "", f"share of the time for which the pressure switch lets {self.compressor} run")
        switched.equation(f"{SHARE} = 1 / (1 + 9 * ({self.port}.p / {self.cut_out!r})^30)")
        for name in scales:
            switched.equation(f"{name} = {known[assembly.names[name]]!r} * {SHARE}")
        return switched, {name: value for name, value in numbers.items() if name not in scales}


def read_switch(assembly: Assembly, table: Table) -> PressureSwitch:
    """By default it guards the low stage, at half of its fluid's critical pressure."""
    given = completed(table, {"compressor": None, "cut_out": None})
    routes = [route for circuit in assembly.network.circuits for route in circuit.routes]
    compressors = {route.component: route for route in routes if route.passage.role == "compress"}
    if given["compressor"] is None:
        if len(usual := low_stages(assembly) or list(compressors.values())) != 1:
            raise InputError(f"Name the `compressor` that it guards. The model has {listed(compressors) or 'none'}.")
        route = usual[0]
    elif (found := compressors.get(str(given["compressor"]))) is None:
        raise unknown_name("compressor", given["compressor"], compressors)
    else:
        route = found
    fluid = assembly.streams[route.outlets[0]].fluid
    cut_out = fluid.p_crit / 2 if given["cut_out"] is None else quantity("cut_out", given["cut_out"], "Pa", fluid.p_min)
    return PressureSwitch(route.component, route.outlets[0].ends[0], float(cut_out))


def low_stages(assembly: Assembly) -> list[Route]:
    """The compressors of the circuits that condense against another's evaporator."""
    circuits = assembly.network.circuits
    evaporators = {route.component for c in circuits for route in c.routes if route.passage.role == "evaporate"}
    return [
        route
        for circuit in circuits
        if any(route.passage.role == "condense" and route.component in evaporators for route in circuit.routes)
        for route in circuit.routes
        if route.passage.role == "compress"
    ]
