"""Typed ports, and the passages that join them inside a component."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import ClassVar, Literal

from thermoflow.fluids import Liquid, Refrigerant, Saturation, State, air
from thermoflow.model.variables import POSITIVE, Declaration, Variable
from thermoflow.smooth import Expr

Medium = Literal["refrigerant", "air", "liquid", "heat"]
Role = Literal["compress", "expand", "condense", "evaporate"]
_VERBS = {"compresses": "compress", "expands": "expand", "condenses": "condense", "evaporates": "evaporate"}


@dataclass(frozen=True)
class Port(Declaration):
    """A place to connect. `direction` is the nominal one of the flow; heat ports have none.

    A port with `many` takes any number of connections, and the component sees a list. They are named
    `inlet`, `inlet2`, ... in the order of connection. An `optional` port may be left open: the component then sees
    None, or an empty list. An open heat port passes no heat. A port of liquid may name the `liquid` of its circuit.
    """

    medium: Medium
    direction: Literal["in", "out"] | None = None
    _: KW_ONLY
    many: bool = False
    optional: bool = False
    liquid: str | None = None


@dataclass(frozen=True)
class Passage(Declaration):
    """A way through a component, from its `inlets` to its `outlets`. The assembler writes its mass balance.

    `role` says what it does to the refrigerant; the starting guess is built from the roles.
    `holds` names the variable with the mass of refrigerant inside.
    `anchors` names the variable that sets the pressure if the passage is part of a closed loop of air or liquid.
    `sized_by` names a length, such as a bore, with which it passes more. The solver adjusts that to find an easy
    start. A component with an equation that has its flow alone on the left needs none.
    `blocks` names the ports that a valve has shut. A `one_way` passage keeps pressure from running back through it.
    `driven_by` names the variable that is zero where a fan or a pump is stopped.
    `heats` says that the heat of a condensing passage is what the machine is for, unless that cools a space or a room.
    """

    inlets: str | Sequence[str] = "inlet"
    outlets: str | Sequence[str] = "outlet"
    _: KW_ONLY
    role: Role | None = None
    holds: str | None = None
    anchors: str | None = None
    sized_by: str | None = None
    blocks: Sequence[str] = ()
    one_way: bool = False
    driven_by: str | None = None
    heats: bool = False

    def __post_init__(self) -> None:
        if self.role in _VERBS:
            object.__setattr__(self, "role", _VERBS[self.role])

    @property
    def ports(self) -> list[str]:
        return [name for end in (self.inlets, self.outlets) for name in ([end] if isinstance(end, str) else end)]


@dataclass(frozen=True)
class Reverser(Declaration):
    """Where it is `turned`, all that lies between its ports `leaving` and `returning` is passed in the opposite order.

    `heating` says whether the machine then serves to heat or to cool.
    """

    leaving: str
    returning: str
    _: KW_ONLY
    turned: bool
    heating: bool


class RefrigerantStream:
    """What a component sees at a refrigerant port."""

    solved: ClassVar = {
        "m": Variable("kg/s", "mass flow", guess=1e-3, low=POSITIVE),
        "p": Variable("Pa", "pressure", guess=5e5, low=POSITIVE),
        "h": Variable("J/kg", "specific enthalpy", guess=3e5),
    }
    derived: ClassVar = {
        "T": Variable("K", "temperature", low=POSITIVE),
        "T_sat": Variable("K", "dew-point temperature at this pressure", low=POSITIVE),
        "x": Variable("", "quality; below 0 in liquid and above 1 in vapour"),
        "s": Variable("J/(kg K)", "specific entropy"),
    }

    def __init__(self, fluid: Refrigerant, symbols: dict[str, Expr]) -> None:
        self.fluid = fluid
        self.m, self.p, self.h = symbols["m"], symbols["p"], symbols["h"]
        self.T, self.T_sat, self.x, self.s = symbols["T"], symbols["T_sat"], symbols["x"], symbols["s"]

    @cached_property
    def saturation(self) -> Saturation:
        return self.fluid.saturation(self.p)

    @cached_property
    def state(self) -> State:
        return self.saturation.state(self.h)

    def definitions(self) -> dict[str, Expr]:
        return {"T": self.state.T, "T_sat": self.saturation.vapour.T, "x": self.state.x, "s": self.state.s}


class AirStream:
    """What a component sees at an air port."""

    solved: ClassVar = {
        "m": Variable("kg/s", "flow of dry air", guess=0.03, low=0.0),
        "p": Variable("Pa", "pressure", guess=air.ATMOSPHERE, low=POSITIVE),
        "T": Variable("K", "temperature", guess=293.15, low=150.0),
        "w": Variable("", "humidity ratio", guess=0.0, low=0.0),
    }
    derived: ClassVar = {
        "h": Variable("J/kg", "enthalpy per kg of dry air"),
        "volume_flow": Variable("m^3/s", "volume flow", low=0.0),
    }

    def __init__(self, symbols: dict[str, Expr]) -> None:
        self.m, self.p, self.T, self.w = symbols["m"], symbols["p"], symbols["T"], symbols["w"]
        self.h, self.volume_flow = symbols["h"], symbols["volume_flow"]

    @cached_property
    def capacity_rate(self) -> Expr:
        """W/K."""
        return self.m * air.specific_heat(self.w)

    @cached_property
    def specific_volume(self) -> Expr:
        """Per kg of dry air."""
        return air.specific_volume(self.p, self.T, self.w)

    def definitions(self) -> dict[str, Expr]:
        return {"h": air.enthalpy(self.T, self.w), "volume_flow": self.m * self.specific_volume}


class LiquidStream:
    """What a component sees at a port of liquid."""

    solved: ClassVar = {
        "m": Variable("kg/s", "mass flow", guess=0.2, low=POSITIVE),
        "p": Variable("Pa", "pressure", guess=2e5),
        "T": Variable("K", "temperature", guess=293.15, low=150.0),
    }
    derived: ClassVar = {
        "h": Variable("J/kg", "specific enthalpy"),
        "s": Variable("J/(kg K)", "specific entropy"),
        "volume_flow": Variable("m^3/s", "volume flow", low=0.0),
    }

    def __init__(self, liquid: Liquid, symbols: dict[str, Expr]) -> None:
        self.liquid = liquid
        self.m, self.p, self.T = symbols["m"], symbols["p"], symbols["T"]
        self.h, self.s, self.volume_flow = symbols["h"], symbols["s"], symbols["volume_flow"]

    @cached_property
    def specific_volume(self) -> Expr:
        return 1 / self.liquid.density(self.T)

    def definitions(self) -> dict[str, Expr]:
        h, s = self.liquid.enthalpy(self.T, self.p), self.liquid.entropy(self.T, self.p)
        return {"h": h, "s": s, "volume_flow": self.m * self.specific_volume}


class HeatContact:
    """What a component sees at a heat port."""

    solved: ClassVar = {
        "T": Variable("K", "temperature", guess=293.15, low=POSITIVE),
        "Q": Variable("W", "heat flow into the component", guess=0.0),
    }

    def __init__(self, T: Expr, Q: Expr) -> None:
        self.T, self.Q = T, Q


STREAM_VARIABLES = {
    "refrigerant": RefrigerantStream.solved | RefrigerantStream.derived,
    "air": AirStream.solved | AirStream.derived,
    "liquid": LiquidStream.solved | LiquidStream.derived,
}
