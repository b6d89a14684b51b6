"""The refusals that every model has: states outside a fluid's fit, and surroundings too warm to condense it."""

from collections.abc import Iterator
from functools import reduce
from itertools import product

import casadi as ca

from thermoflow.assembly.equations import Assembly, Check
from thermoflow.assembly.graph import Link, Network
from thermoflow.fluids import Refrigerant, air
from thermoflow.model.ports import LiquidStream, RefrigerantStream
from thermoflow.units import show


def range_checks(stream: RefrigerantStream, port: str) -> list[Check]:
    fluid = stream.fluid
    too_high = f"the pressure at {port} is {_beyond_critical(fluid)}"
    coldest, warmest = fluid.dew_range
    too_low = (
        f"the pressure at {port} is below the range in which {fluid.name} is fitted, which starts at "
        f"{show(fluid.p_min, 'Pa')} ({show(coldest, 'K')})"
    )
    limits = [
        # Whichever of the two is fixed can be refused before solving.
        (stream.p > fluid.p_max, too_high),
        (stream.T_sat > warmest, too_high),
        (stream.p < fluid.p_min, too_low),
        (stream.T_sat < coldest, too_low),
        (stream.h > fluid.h_max, f"the vapour at {port} is hotter than {fluid.name} is fitted for"),
        (stream.h < fluid.h_min, f"the liquid at {port} is colder than {fluid.name} is fitted for"),
    ]
    return [Check(condition, message, fatal=True) for condition, message in limits]


def liquid_checks(stream: LiquidStream, port: str) -> list[Check]:
    liquid = stream.liquid
    subject, lowest = f"the {liquid.name} at {port}", show(liquid.T_min, "K")
    too_cold = f"{subject} is colder than its data, which start at {lowest}. Choose another liquid"
    if liquid.freezes:
        too_cold = (
            f"{subject} would freeze, as it does below {lowest}. Raise its temperature or its flow, "
            "or choose a liquid with more antifreeze, such as 'MPG-40%'"
        )
    limits = [
        (liquid.T_min > stream.T, too_cold),
        (liquid.T_max < stream.T, f"{subject} is hotter than its data, which end at {show(liquid.T_max, 'K')}"),
        # As pure water would. What is dissolved in it moves that by a few kelvins.
        (
            stream.p < air.saturation_pressure(stream.T),
            f"{subject} would boil, since its pressure is too low. Raise that, or reduce the flow and with it the drop",
        ),
    ]
    return [Check(condition, message, fatal=True) for condition, message in limits]


def condensing_checks(assembly: Assembly) -> Iterator[Check]:
    """The surroundings are usually fixed, so these refuse a hopeless case before it is solved."""
    for circuit in assembly.network.circuits:
        for route in circuit.routes:
            if route.passage.role == "condense" and (sinks := _heat_sinks(assembly.network, route.component)):
                fluid = assembly.streams[route.inlets[0]].fluid
                if fluid.transcritical:
                    continue
                coldest = reduce(ca.fmin, (assembly.streams[link].T for link in sinks))
                message = f"{route.component} would have to condense {_beyond_critical(fluid)}"
                remedy = "Lower the temperature of its surroundings, or choose another refrigerant"
                yield Check(coldest > fluid.dew_range[1], f"{message}. {remedy}", fatal=True)


def stopped_fan_checks(assembly: Assembly) -> Iterator[Check]:
    """In an unbranched stream, a stopped fan or pump leaves a working coil with nothing to exchange heat with."""
    circuits = assembly.network.circuits
    coils = {r.component for each in circuits for r in each.routes if r.passage.role in ("condense", "evaporate")}
    for circuit in circuits:
        if all(len(route.inlets + route.outlets) == 2 for route in circuit.routes):
            for fan, coil in product(circuit.routes, circuit.routes):
                if fan.passage.driven_by and coil.component in coils:
                    stopped = assembly.symbol(f"{fan.component}.{fan.passage.driven_by}") <= 0
                    message = f"it is stopped while refrigerant flows in {coil.component}. Run it, or shut that branch"
                    yield Check(stopped, message, True, fan.component)


def _heat_sinks(network: Network, condenser: str) -> list[Link]:
    """Its heat connections and the sources of its air; none where an evaporator may cool that air on the way."""
    routes = [route for circuit in network.circuits for route in circuit.routes]
    evaporators = {route.component for route in routes if route.passage.role == "evaporate"}
    sinks = [
        link
        for link in network.links
        if link.medium == "heat" and len(link.ends) == 2 and condenser in map(network.owners.get, link.ends)
    ]
    for circuit in network.circuits:
        members = {route.component for route in circuit.routes}
        if circuit.medium != "refrigerant" and condenser in members:
            if members & evaporators:
                return []
            fed = {link for route in circuit.routes for link in route.outlets}
            sinks += [link for link in circuit.links if link not in fed]
    return sinks


def _beyond_critical(fluid: Refrigerant) -> str:
    if fluid.transcritical:
        return f"above the range in which {fluid.name} is fitted, which ends at {show(fluid.p_max, 'Pa')}"
    point = f"the critical point of {fluid.name} ({show(fluid.T_crit, 'K')}, {show(fluid.p_crit, 'Pa')})"
    beyond = (
        "A blend must stay below it"
        if fluid.blend
        else "To go beyond it, a pure fluid's name must end in ' transcritical'"
    )
    return f"too near or above {point}. {beyond}"
