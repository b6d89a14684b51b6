"""The figures by which a machine is judged, written from its roles for a model that does not write them itself."""

import re
from dataclasses import replace

from thermoflow.assembly.graph import Network, Route
from thermoflow.assembly.surroundings import air_from, room_around
from thermoflow.model.blueprint import Blueprint
from thermoflow.model.expressions import names_in, split_equation
from thermoflow.model.ports import Reverser
from thermoflow.model.roles import CONTINUOUS_PARTS, Roles
from thermoflow.model.variables import Variable

_VARIABLES = {
    "net_capacity": Variable("W", "cooling less the indoor fan's heat"),
    "capacity": Variable("W", "heating or cooling delivered"),
    "total_power": Variable("W", "all electric power"),
    "COP": Variable("", "net cooling over all electric power"),
    "heating_COP": Variable("", "heating over all electric power"),
    "annual_energy": Variable("J", "electricity in a year, without cycling losses"),
}
_UNCOUNTED = Variable("J", "heaters, lights and electronics in a year, which annual_energy leaves out")


def with_performance(
    scope: Blueprint, prefix: str, network: Network, roles: Roles, in_a_mode: bool = False, in_time: bool = False
) -> Blueprint:
    """A system or a subsystem, with the variables and equations that it lacks.

    A figure is the model's own if an equation gives it from other variables, or if the model declares and uses it.
    """
    sides = [split_equation(text) for text in scope.equations.values()]
    used = {name for pair in sides for side in pair for name in names_in(side)} | scope.values.keys()
    given = {left for left, right in sides if names_in(right)}
    variables, equations = {}, {}
    formulas = _formulas(prefix, network, roles, list(scope.modes), in_time)
    if in_a_mode:
        formulas.pop("annual_energy", None)
    heats_only = "heating_COP" in formulas and formulas["COP"] == formulas["heating_COP"]
    for name, formula in formulas.items():
        if name == "heating_COP" and heats_only:
            continue
        if name in scope.parts or (name in scope.variables and name in used):
            continue
        variables[name] = _VARIABLES["heating_COP" if name == "COP" and heats_only else name]
        if name not in given:
            equations[f"{name} from the roles"] = f"{name} = {_inside(prefix, formula)}"
    variables |= scope.variables
    if "annual_energy from the roles" not in equations and "annual_energy" in variables:
        own, missing = _left_out(scope, prefix, roles)
        if missing and variables["annual_energy"].unit == "J":
            equations[own] = _adding(missing, scope.equations[own])
        elif missing and "uncounted_energy" not in variables:
            variables["uncounted_energy"] = _UNCOUNTED
            equations["uncounted_energy from the roles"] = f"uncounted_energy = {missing}"
    return replace(scope, variables=variables, equations=scope.equations | equations)


def _inside(prefix: str, formula: str) -> str:
    return re.sub(rf"(?<![\w.]){re.escape(prefix)}", "", formula)


def _left_out(scope: Blueprint, prefix: str, roles: Roles) -> tuple[str, str]:
    """The name of the model's own equation for its annual energy, and the continuous electricity that it lacks."""
    sides = {name: split_equation(text) for name, text in scope.equations.items()}
    uses = {name: {*names_in(left), *names_in(right)} for name, (left, right) in sides.items()}
    candidates = [name for name in sides if "annual_energy" in uses[name] and len(uses[name]) > 1]
    if not candidates:
        return "", ""
    own = min(candidates, key=lambda name: ("annual_energy" not in sides[name], "power" not in uses[name]))
    counted = set(uses[own])
    for _ in sides:
        counted.update(*(uses[name] for name, (left, _) in sides.items() if left in counted))
    missing = [
        term
        for power in roles.continuous_powers(prefix)
        if (term := _uncounted(power.removeprefix(prefix), counted)) is not None
    ]
    return own, f"{_sum(missing)} * '365 day'" if missing else ""


def _adding(energy: str, equation: str) -> str:
    left, right = split_equation(equation)
    if left == "annual_energy":
        return f"{left} = {right} + {energy}"
    return re.sub(r"(?<![\w.])annual_energy\b", f"(annual_energy - {energy})", equation)


def _uncounted(power: str, counted: set[str]) -> str | None:
    """What is left of a continuous power once the named variables, totals and subsystems' energies are counted."""
    owner, _, key = power.rpartition(".")
    subsystems = tuple(name.removesuffix("annual_energy") for name in counted if name.endswith(".annual_energy"))
    if power in counted or key in counted or power.startswith(subsystems):
        return None
    parts = [name for name in counted if name.startswith(f"{owner}.") and name.rpartition(".")[2] in CONTINUOUS_PARTS]
    return " - ".join([power, *sorted(parts)])


def room_humidities(network: Network, roles: Roles) -> dict[str, str | None]:
    """A heat port carries no humidity, so each space that asks for its room's is paired with that here."""
    asking = dict.fromkeys(space.room_w for space in roles.spaces.values() if space.room_w)
    return {name: next(iter(_named(network, room_around(network, roles, name) or "", "w")), None) for name in asking}


def _sum(terms: list[str]) -> str:
    text = " + ".join(terms)
    return f"({text})" if " " in text else text


def _formulas(prefix: str, network: Network, roles: Roles, modes: list[str], in_time: bool) -> dict[str, str]:
    routes = [route for circuit in network.circuits for route in circuit.routes if route.component.startswith(prefix)]
    compressors = {route.component for route in routes if route.passage.role == "compress"} | {f"{prefix}compressor"}
    if not compressors & roles.powers.keys():
        return {}
    formulas = {}
    held = [space.cooling for space in roles.spaces.values() if space.cooling and space.cooling.startswith(prefix)]
    held = held or _named(network, f"{prefix}cabinet", "cooling")
    heated = [space.heating for space in roles.spaces.values() if space.heating and space.heating.startswith(prefix)]
    # A component that also condenses passes its heat on inside the machine.
    condensers = {route.component for route in routes if route.passage.role == "condense"}
    cooling = [r for r in routes if r.passage.role == "evaporate" and r.component not in condensers]
    # In time, what the refrigerant takes differs from what the outside gives by what the coil stores.
    duties = [next(iter(_named(network, r.component, "Q") * in_time), None) or _duty(r, modes) for r in cooling]
    effect = " + ".join(held or heated or duties or _named(network, f"{prefix}evaporator", "Q"))
    if effect and not held and roles.indoors and roles.indoors.startswith(prefix):
        passed = dict.fromkeys(r.component for circuit in air_from(network, roles.indoors) for r in circuit.routes)
        fans = [name for owner in passed if owner.startswith(prefix) for name in roles.powers.get(owner, ())]
        effect = " - ".join([effect, *fans])
        if roles.indoors in (network.owners[link.ends[-1]] for link in network.links):  # a room, not just a source
            formulas = {"net_capacity": effect, "total_power": "total(power)", "COP": "net_capacity / total_power"}
    if not (held or heated) and (served := _served(prefix, network, roles, routes)):
        effect = " + ".join(f"{name}.Q" for name in served)
        formulas = {"capacity": effect, "total_power": "total(power)", "COP": "capacity / total_power"}
        if served.keys() <= condensers:
            formulas["heating_COP"] = formulas["COP"]
    if effect:
        formulas.setdefault("COP", f"{_sum([effect])} / total(power)")
    if heated:
        formulas["heating_COP"] = f"{_sum(heated)} / total(power)"
    if len(switches := [name for name in roles.switches if name.startswith(prefix)]) == 1:
        running, always = f"{switches[0]} * total(power)", roles.continuous_powers(prefix)
        formulas["annual_energy"] = f"{_sum([running, *always]) if always else running} * '365 day'"
    return formulas


def _served(prefix: str, network: Network, roles: Roles, routes: list[Route]) -> dict[str, Route]:
    """The exchangers whose heat is the product, unless that is the cooling of air. A four-way valve says which."""
    hot, cold = (
        {r.component: r for r in routes if r.passage.role == role and _named(network, r.component, "Q")}
        for role in ("condense", "evaporate")
    )
    hot, cold = ({name: r for name, r in one.items() if name not in other} for one, other in ((hot, cold), (cold, hot)))
    parts = [part for name, part in network.components.items() if name.startswith(prefix)]
    positions = {valve.heating for part in parts for valve in part._declarations(Reverser).values()}
    if positions == {True}:
        return hot
    if not positions and not roles.indoors and (warming := {name: r for name, r in hot.items() if r.passage.heats}):
        return warming
    wetted = {route.component for circuit in network.circuits if circuit.liquid for route in circuit.routes}
    return cold if cold.keys() <= wetted else {}


def _named(network: Network, component: str, key: str) -> list[str]:
    """A part that takes a bundled one's place need not declare its role."""
    part = network.components.get(component)
    return [f"{component}.{key}"] if part and key in part._declarations(Variable) else []


def _duty(route: Route, modes: list[str]) -> str:
    def within(mode: str) -> str:
        leaving = " + ".join(f"{mode}{link.ends[0]}.m * {mode}{link.ends[0]}.h" for link in route.outlets)
        return " - ".join([leaving, *(f"{mode}{link.ends[1]}.m * {mode}{link.ends[1]}.h" for link in route.inlets)])

    return " + ".join(f"{mode}.share * ({within(f'{mode}.')})" for mode in modes) or within("")
