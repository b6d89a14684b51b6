"""A test rig for any component, made from its ports and passages, and random values over its range."""

import math
import zlib

import numpy as np
from thermoflow.components import LiquidSource

import thermoflow as tf
from thermoflow import kit

FLUIDS = ("R134a", "R600a", "R410A")
# Saturation temperatures in K, and qualities.
HIGH, LOW, ANY = (298.0, 328.0), (240.0, 283.0), (243.0, 323.0)
STATES = {
    "condense": (HIGH, (-0.05, 1.3)),
    "evaporate": (LOW, (0.0, 1.05)),
    "compress": (LOW, (0.85, 1.25)),
    "expand": (HIGH, (-0.15, 0.1)),
    "suction": (LOW, (0.8, 1.15)),
    None: (ANY, (-0.1, 1.3)),
}
FLOWS = {"refrigerant": (2e-4, 2.5e-3), "air": (3e-3, 0.1), "liquid": (0.01, 0.3)}
SINKS = {"refrigerant": "Sink", "air": "AirSink", "liquid": "LiquidSink"}
# The factors by which a variable leaves its default, where they are not 0.3 to 3.5. Dimensions must fit one another.
SPREAD = {"W/K": (0.03, 30), "m": (0.6, 1.8)}
# What a variable that is zero by default may be, by its unit.
FROM_ZERO = {"W/K": (0.05, 50.0), "m^3": (1e-5, 1e-3), "delta Pa": (1.0, 100.0), "W": (1.0, 30.0), "m": (0.1, 1.0)}
# With these a user can state any efficiency, or any charge.
LEFT_ALONE = ("flow_scale", "power_scale", "charge_offset", "charge_slope")


class RigWall(kit.Component):
    room, contact = kit.Port("heat"), kit.Port("heat")

    def equations(self):
        yield "conduction", self.room.Q, 0.5 * (self.room.T - self.contact.T)
        yield "energy", self.contact.Q, -self.room.Q


class Rig:
    """`part` between a source, a sink or a room at each port. `ranges` are the rig's inputs, from low to high.

    `more` adds inputs, and `fewer` leaves some to the part. `walls` is for a part that sets its contacts' temperatures.
    """

    def __init__(self, part, more=(), fewer=(), walls=False, seed=0):
        self.random = np.random.default_rng([zlib.crc32(type(part).__name__.encode()), seed])
        self.system = tf.System(str(self.random.choice(FLUIDS))).add("part", part)
        self.part, self.ranges, self.free = part, {}, [name for name in fewer if name.startswith("part.")]
        self.walls = walls
        passages = part._declarations(kit.Passage).values()
        self.roles = {port: passage.role for passage in passages for port in passage.ports}
        for name, port in part._declarations(kit.Port).items():
            for number in range(1 + port.many):
                self._attach(name, port, name.replace(".", "_") + "_2" * number)
        self.free += [name for name in fewer if name.endswith(".p")]
        self.ranges = {name: span for name, span in self.ranges.items() if name not in fewer} | dict(more)

    def _attach(self, name, port, end):
        role, system = self.roles.get(name), self.system
        if port.medium == "heat":
            system.add(end, "Ambient")
            if self.walls and port.many:
                system.add(f"{end}_wall", RigWall()).connect(f"{end}_wall.contact -> part.{name}")
                system.connect(f"{end}.heat -> {end}_wall.room")
            else:
                system.connect(f"{end}.heat -> part.{name}")
            self.ranges[f"{end}.T"] = self._surroundings()
        elif port.direction == "out":
            system.add(end, SINKS[port.medium]).connect(f"part.{name} -> {end}")
            if role in ("compress", "expand"):
                self.ranges[f"{end}.T_sat"] = HIGH if role == "compress" else LOW
        elif port.medium == "air":
            system.add(end, "AirSource").connect(f"{end} -> part.{name}")
            self.ranges |= {f"{end}.T": self._surroundings(), f"{end}.relative_humidity": (0.0, 1.0)}
            self.ranges[f"{end}.m"] = FLOWS["air"]
        elif port.medium == "liquid":
            system.add(end, LiquidSource(liquid="MEG-55%")).connect(f"{end} -> part.{name}")
            self.ranges |= {f"{end}.T": self._surroundings(), f"{end}.m": FLOWS["liquid"]}
        else:
            system.add(end, "Source").connect(f"{end} -> part.{name}")
            T_sat, x = STATES["suction" if name.startswith(("suction", "bulb")) else role]
            self.ranges |= {f"{end}.T_sat": T_sat, f"{end}.x": x}
            if role not in ("compress", "expand"):
                self.ranges[f"{end}.m"] = FLOWS["refrigerant"]

    def _surroundings(self):
        """Now and then on the wrong side of the refrigerant."""
        roles = self.roles.values()
        return (263.0, 310.0) if "condense" in roles else (258.0, 310.0) if "evaporate" in roles else (248.0, 325.0)

    def draw(self):
        """The rig's inputs, and the part's fixed variables, of which three or so leave their defaults."""
        values = {name: self._between(*span) for name, span in self.ranges.items()}
        variables = self.part._declarations(kit.Variable)
        own = {name: value for name, value in self.part._fixed.items() if name not in LEFT_ALONE}
        for name, usual in own.items():
            if f"part.{name}" not in [*values, *self.free] and not variables[name].rate_of:
                moved = self.random.random() < max(3 / len(own), 0.2)
                values[f"part.{name}"] = self._away_from(usual, variables[name]) if moved else usual
        return values

    def _away_from(self, usual, variable):
        if variable.unit == "K":
            value = usual + self.random.uniform(-15, 15)
        elif not variable.unit and variable.low >= 0 and variable.high <= 1 and usual:
            value = self.random.uniform(max(variable.low, usual / 4), variable.high)
        elif usual:
            value = usual * self._between(*SPREAD.get(variable.unit, (0.3, 3.5)))
        elif variable.unit in FROM_ZERO:
            value = self._between(*FROM_ZERO[variable.unit])
        else:
            value = self.random.uniform(0, min(variable.high, 0.3) / 2) if variable.low == 0 else usual
        return float(np.clip(value, variable.low, variable.high))

    def _between(self, low, high):
        if low > 0 and high > 2 * low:
            return math.exp(self.random.uniform(math.log(low), math.log(high)))
        return self.random.uniform(low, high)
