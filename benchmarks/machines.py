"""Random machines of many layouts, as model files that stand alone. All values are illustrative."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

# The swept volume of a household compressor for each fluid, in m^3.
SWEPT = {"R600a": 9e-6, "R134a": 5.2e-6, "R290": 3.5e-6, "R454C": 3.8e-6, "R455A": 3.5e-6, "R513A": 5e-6}
SPACES = {"freezer": (253, 258, 0.55), "fresh_food": (276, 280, 1.2), "chiller": (271, 275, 0.6)}


@dataclass
class Machine:
    """To size it, fix `aims` and free `charges` and `bores`. Only `types` and `chains` shape its equations."""

    random: np.random.Generator
    refrigerant: str
    types: dict[str, dict[str, Any]] = field(default_factory=dict)
    chains: list[str] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)
    free: list[str] = field(default_factory=list)
    aims: dict[str, float] = field(default_factory=dict)
    charges: list[str] = field(default_factory=lambda: ["charge"])
    bores: list[str] = field(default_factory=list)

    def document(self, values: dict[str, float], free: list[str]) -> dict[str, Any]:
        head = {"format": 1, "refrigerant": self.refrigerant, "connections": self.chains, "free": self.free + free}
        return head | {"components": self.types, "values": self.values | values}

    def add(self, name: str, kind: str, options: dict[str, Any] | None = None, **numbers: Any) -> None:
        """A pair of numbers is a range to draw from."""
        self.types[name] = {"type": kind, **(options or {})}
        for key, number in numbers.items():
            self.values[f"{name}.{key}"] = self.random.uniform(*number) if isinstance(number, tuple) else number

    def room(self, *spaces: str) -> None:
        self.add("room", "Ambient", T=(289, 308))
        if spaces:
            # The first has the thermostat. The others follow, and their values are only where the search starts.
            numbers = {f"{name}.T": SPACES[name][:2] if name == spaces[0] else SPACES[name][0] for name in spaces}
            numbers |= {f"{name}.UA": (0.8 * SPACES[name][2], 1.2 * SPACES[name][2]) for name in spaces}
            self.add("cabinet", "Cabinet", {"compartments": list(spaces)}, **numbers)
            self.chains.append("room.heat -> cabinet.walls")
            self.free += [f"cabinet.{name}.T" for name in spaces[1:]]

    def compressor(self, name: str, swept: float, **options: Any) -> None:
        losses = {"clearance": 0.02, "volumetric_efficiency": 0.85, "isentropic_efficiency": 0.72, "constant_loss": 12}
        shell = {"shell_UA": (2, 3), "volume": 1.4e-3, "oil_mass": 0.16}
        self.add(
            name, "Compressor", options, displacement=(0.85 * swept, 1.2 * swept), speed=(35, 50), **losses | shell
        )
        self.chains.append(f"room.heat -> {name}.heat")

    def high_side(self, mark: str = "", size: float = 1.0) -> None:
        self.compressor(f"compressor{mark}", size * SWEPT[self.refrigerant])
        self.add(f"condenser{mark}", "NaturalDraftCondenser", legs=(18, 26), leg_length=0.52, inner_diameter=3.4e-3)
        self.add(f"drier{mark}", "FilterDrier", volume=7e-6)
        self.chains += [f"compressor{mark} -> condenser{mark} -> drier{mark}", f"room.heat -> condenser{mark}.heat"]
        self.aims[f"condenser{mark}.subcooling"] = 2.0

    def capillary(self, name: str, exchanger: bool = True) -> None:
        if exchanger:
            lengths = {"inlet_length": (0.5, 1.0), "exchanger_length": (1.0, 1.8), "outlet_length": 0.3}
            self.add(name, "CapillaryExchanger", diameter=6e-4, **lengths)
        else:
            self.add(name, "Capillary", diameter=6e-4, length=(2.0, 4.0))
        self.bores.append(f"{name}.diameter")

    def evaporator(self, name: str, space: str, fan: bool, last: bool = True) -> None:
        if fan:
            self.add(name, "NoFrostEvaporator", {"rows": [2, 1, 1, 1]}, width=(0.3, 0.45))
            self.add(f"{name}_fan", "Fan", rated_flow=(0.009, 0.015), rated_power=2.0)
            self.chains.append(f"cabinet.{space} -> {name}.air -> {name}_fan -> cabinet.{space}")
        else:
            self.add(
                name, "PlateEvaporator", height=(0.4, 0.7), width=(0.6, 0.9) if space == "freezer" else (0.3, 0.45)
            )
            self.chains.append(f"cabinet.{space}.heat -> {name}.heat")
        if last:
            self.aims[f"{name}.superheat"] = 2.0

    def fin_coil(self, name: str, kind: str, rows: int, tubes: int, circuits: int, **numbers: Any) -> None:
        self.add(name, f"FinTube{kind}", {"rows": rows, "tubes_per_row": tubes, "circuits": circuits}, **numbers)


def single(machine: Machine) -> None:
    machine.room("freezer")
    machine.high_side()
    machine.capillary("tube")
    machine.evaporator("coil", "freezer", fan=True)
    machine.chains.append("drier -> tube -> coil -> tube.suction -> compressor")


def series(machine: Machine, bypass: bool = False) -> None:
    machine.room("freezer", "fresh_food")
    machine.high_side()
    machine.capillary("tube")
    machine.evaporator("plate", "fresh_food", fan=False, last=False)
    machine.evaporator("coil", "freezer", fan=True)
    machine.add("trap", "LiquidAccumulator")
    machine.chains.append("coil -> trap -> tube.suction -> compressor")
    if not bypass:
        machine.chains.append("drier -> tube -> plate -> coil")
        return
    machine.capillary("bypass", exchanger=False)
    machine.types |= {"tee": {"type": "Splitter"}, "join": {"type": "Merger"}}
    machine.chains += ["drier -> tee -> tube -> plate -> join -> coil", "tee -> bypass -> join"]
    machine.aims["plate.outlet.x"] = machine.random.uniform(0.7, 0.95)


def branches(fans: list[bool], own_exchangers: bool) -> Callable[[Machine], None]:
    def layout(machine: Machine) -> None:
        spaces = list(SPACES)[: len(fans)]
        machine.room(*spaces)
        machine.high_side(size=len(fans) / 2)
        machine.types |= {"tee": {"type": "Splitter"}, "join": {"type": "Merger"}}
        machine.chains += [
            "drier -> tee",
            "join -> compressor" if own_exchangers else "join -> a_tube.suction -> compressor",
        ]
        for name, space, fan in zip("abc", spaces, fans, strict=False):
            machine.capillary(f"{name}_tube", own_exchangers or name == "a")
            machine.evaporator(name, space, fan)
            machine.chains.append(f"tee -> {name}_tube -> {name} -> {f'{name}_tube.suction -> ' * own_exchangers}join")

    return layout


def two_circuits(machine: Machine) -> None:
    machine.room("freezer", "fresh_food")
    for mark, space, size in (("1", "freezer", 0.9), ("2", "fresh_food", 0.45)):
        machine.high_side(mark, size)
        machine.capillary(f"tube{mark}")
        machine.evaporator(f"coil{mark}", space, fan=mark == "1")
        machine.chains.append(f"drier{mark} -> tube{mark} -> coil{mark} -> tube{mark}.suction -> compressor{mark}")
    machine.charges = ["compressor1.circuit_charge", "compressor2.circuit_charge"]


def receiver(machine: Machine) -> None:
    """A cold room with a thermostatic valve, whose size is drawn since it has no bore."""
    machine.room("freezer")
    machine.compressor("compressor", 12 * SWEPT[machine.refrigerant])
    machine.fin_coil("condenser", "Condenser", 3, 20, 2, width=(0.5, 0.8))
    machine.fin_coil("coil", "Evaporator", 5, 12, 5, width=(0.7, 1.1), fin_pitch=6e-3)
    machine.add("receiver", "Receiver", volume=(4e-4, 2e-3))
    machine.add("valve", "ThermostaticValve", rated_capacity=(900, 2000), rated_evaporating_T=246.0)
    machine.add("outer_fan", "Fan", rated_flow=(0.4, 0.7), rated_power=100.0)
    machine.add("inner_fan", "Fan", rated_flow=(0.4, 0.7), rated_power=80.0)
    machine.values |= {"cabinet.freezer.UA": 10.0, "compressor.shell_UA": 8.0}
    machine.chains += [
        "compressor -> condenser -> receiver -> valve -> coil -> valve.bulb -> compressor",
        "room -> condenser.air -> outer_fan -> room",
        "cabinet.freezer -> coil.air -> inner_fan -> cabinet.freezer",
    ]
    machine.aims["receiver.level"] = machine.random.uniform(0.1, 0.9)


def air_loop(machine: Machine) -> None:
    """A dryer: nothing fixes the temperature or the humidity of its air."""
    machine.room()
    machine.compressor("compressor", 2.1 * SWEPT[machine.refrigerant], sump="high-side")
    tubes = {"tube_diameter": 7e-3, "inner_diameter": 6.4e-3, "tube_pitch": 0.021, "row_pitch": 0.018}
    machine.fin_coil("condenser", "Condenser", 6, 7, 1, width=(0.22, 0.3), **tubes)
    machine.fin_coil("coil", "Evaporator", 4, 6, 1, width=(0.22, 0.3), **tubes)
    machine.add("tube", "Capillary", diameter=1.2e-3, length=(0.7, 1.2))
    machine.add("fan", "Fan", rated_flow=(0.05, 0.07), rated_power=(60, 90))
    machine.add("drum", "Drum", UA=(18, 28))
    machine.values |= {
        "compressor.volume": 4e-4,
        "compressor.shell_UA": 2.0,
        "room.T": machine.random.uniform(288, 298),
    }
    machine.chains += ["compressor -> condenser -> tube -> coil -> compressor", "room.heat -> drum.heat"]
    machine.chains.append("drum -> coil.air -> condenser.air -> fan -> drum")
    machine.bores.append("tube.diameter")
    machine.aims |= {"condenser.subcooling": 5.0, "coil.superheat": 5.0}


def cascade(machine: Machine) -> None:
    machine.room("freezer")
    machine.compressor("high", 5 * SWEPT[machine.refrigerant])
    machine.compressor("low", 1.2e-5, refrigerant="R170")
    machine.fin_coil("condenser", "Condenser", 3, 12, 1, width=(0.3, 0.4), tube_diameter=7e-3, inner_diameter=6.2e-3)
    machine.add("fan", "Fan", rated_flow=(0.12, 0.18), rated_power=20.0)
    machine.add("middle", "CascadeExchanger", UA=(50, 90), hot_volume=1e-4, cold_volume=1.5e-4)
    machine.add(
        "liner", "PlateEvaporator", height=1.3, width=(2.2, 2.8), tube_pitch=0.11, inner_diameter=7.9e-3, faces=1
    )
    machine.capillary("upper", exchanger=False)
    machine.capillary("lower")
    machine.values |= {"cabinet.freezer.T": machine.random.uniform(193, 203), "high.shell_UA": 6.0, "low.shell_UA": 6.0}
    machine.chains += [
        "high -> condenser -> upper -> middle.cold -> high",
        "low -> middle.hot -> lower -> liner -> lower.suction -> low",
        "room -> condenser.air -> fan -> room",
        "cabinet.freezer.heat -> liner.heat",
    ]
    machine.aims |= dict.fromkeys(
        ("condenser.subcooling", "middle.subcooling", "middle.superheat", "liner.superheat"), 2.0
    )
    machine.charges = ["high.circuit_charge", "low.circuit_charge"]


def transcritical(machine: Machine) -> None:
    """A bottle cooler, sized for a pressure above the critical one."""
    machine.room("fresh_food")
    machine.compressor("compressor", 1.75e-6)
    tubes = {"tube_diameter": 7e-3, "inner_diameter": 5e-3}
    machine.fin_coil("cooler", "Condenser", 4, 10, 1, width=(0.2, 0.4), **tubes)
    machine.fin_coil("coil", "Evaporator", 4, 6, 1, width=(0.3, 0.5), **tubes)
    machine.add("fan", "Fan", rated_flow=(0.07, 0.13), rated_power=12.0)
    machine.add("coil_fan", "Fan", rated_flow=(0.04, 0.08), rated_power=8.0)
    machine.capillary("tube")
    machine.chains += [
        "compressor -> cooler -> tube -> coil -> tube.suction -> compressor",
        "room -> cooler.air -> fan -> room",
        "cabinet.fresh_food -> coil.air -> coil_fan -> cabinet.fresh_food",
    ]
    machine.aims |= {"compressor.outlet.p": machine.random.uniform(8.5e6, 10.5e6), "coil.superheat": 2.0}


def microchannel(machine: Machine) -> None:
    """A cold room with a capillary, behind a condenser of two banks."""
    machine.room("fresh_food")
    machine.compressor("compressor", 6 * SWEPT[machine.refrigerant])
    geometry = {"width": (0.25, 0.5), "fin_pitch": (1.2e-3, 2e-3), "header_diameter": (0.012, 0.022)}
    machine.add("condenser", "MicrochannelCondenser", {"banks": 2, "tubes": 20, "passes": [10, 6, 4]}, **geometry)
    machine.fin_coil("coil", "Evaporator", 4, 10, 3, width=(0.5, 0.9), fin_pitch=3.5e-3)
    machine.add("tube", "Capillary", diameter=1.5e-3, length=(1.0, 2.0))
    _cold_room_air(machine, "condenser", (0.15, 0.35))
    machine.chains.append("compressor -> condenser -> tube -> coil -> compressor")
    machine.bores.append("tube.diameter")
    machine.aims |= {"condenser.subcooling": 4.0, "coil.superheat": 4.0}


def _cold_room_air(machine: Machine, condenser: str, flow: tuple[float, float]) -> None:
    machine.add("outer_fan", "Fan", rated_flow=flow, rated_power=60.0)
    machine.add("inner_fan", "Fan", rated_flow=flow, rated_power=40.0)
    machine.values |= {"cabinet.fresh_food.UA": 15.0, "compressor.shell_UA": 6.0}
    machine.chains += [
        f"room -> {condenser}.air -> outer_fan -> room",
        "cabinet.fresh_food -> coil.air -> inner_fan -> cabinet.fresh_food",
    ]


def injected(machine: Machine) -> None:
    """The cold room with a receiver, and an economiser that feeds the compressor's port."""
    receiver(machine)
    machine.types["compressor"]["type"] = "InjectedCompressor"
    del machine.values["compressor.clearance"]
    machine.values["compressor.port_volume_ratio"] = machine.random.uniform(1.1, 1.5)
    machine.add("economiser", "HeatExchanger", UA=(15, 50), hot_volume=5e-5, cold_volume=5e-5)
    machine.add("side_valve", "ThermostaticValve", rated_capacity=(250, 600), rated_evaporating_T=265.0)
    machine.add("tee", "Splitter")
    machine.chains = [chain.replace("receiver ->", "receiver -> tee -> economiser.hot ->") for chain in machine.chains]
    machine.chains.append("tee -> side_valve -> economiser.cold -> side_valve.bulb -> compressor.injection")


def ejector(machine: Machine) -> None:
    """A CO2 cold room, whose separator holds the spare charge."""
    machine.room("fresh_food")
    machine.compressor("compressor", 9e-6)
    tubes = {"fins": "plain", "tube_diameter": 8e-3, "inner_diameter": 6e-3}
    machine.add("cooler", "FinTubeCondenser", {"rows": 4, "tubes_per_row": 24, "circuits": 4} | tubes, width=(0.6, 1.0))
    machine.fin_coil("coil", "Evaporator", 4, 18, 3, width=(0.8, 1.2), fin_pitch=3.5e-3)
    machine.add("ejector", "Ejector", throat_diameter=9e-4, mixing_diameter=(2.6e-3, 3.6e-3))
    machine.add("separator", "PhaseSeparator", volume=(5e-3, 9e-3), level=0.4)
    machine.add("valve", "ElectronicValve", Kv=0.3 / 3600, opening=0.2)
    _cold_room_air(machine, "cooler", (0.8, 1.4))
    machine.chains += [
        "compressor -> cooler -> ejector -> separator -> valve -> coil -> ejector.suction",
        "separator.vapour -> compressor",
    ]
    machine.charges, machine.bores = [], ["ejector.throat_diameter", "valve.opening"]
    machine.aims |= {"compressor.outlet.p": machine.random.uniform(8.5e6, 10.5e6), "coil.superheat": 3.0}


def heat_pump(position: str) -> Callable[[Machine], None]:
    """From air to water, and reversed. It is sized by the level in its receiver, or by its subcooling."""

    def layout(machine: Machine) -> None:
        heats = position == "heating"
        machine.add("room", "Ambient", T=(258, 293) if heats else (293, 316), relative_humidity=(0.2, 0.9))
        machine.compressor("compressor", 12 * SWEPT[machine.refrigerant])
        machine.add("slide", "FourWayValve", {"position": position}, UA=(0.0, 1.0))
        machine.add("plate", "BrazedPlateCondenser", plates=(14, 50), length=(0.25, 0.5), chevron_angle=(0.8, 1.15))
        machine.add("receiver", "Receiver", volume=(4e-4, 2e-3))
        machine.add("valve", "ThermostaticValve", rated_capacity=(4000, 9000))
        tubes = {"tube_diameter": 7e-3, "inner_diameter": 6.4e-3, "tube_pitch": 0.021, "row_pitch": 0.018}
        machine.fin_coil("coil", "Evaporator", 2, 48, 8, width=(0.6, 1.2), **tubes)
        machine.add("fan", "Fan", rated_flow=(0.8, 1.4), rated_power=100.0)
        machine.add("water", "LiquidSource", {"liquid": "MPG-25%"}, T=(298, 328) if heats else (280, 296), m=(0.2, 0.5))
        machine.add("supply", "LiquidSink")
        machine.chains += [
            "compressor -> slide.discharge -> plate -> receiver -> valve -> coil -> slide.suction",
            "slide.suction -> valve.bulb -> compressor",
            "water -> plate.liquid -> supply",
            "room -> coil.air -> fan -> room",
        ]
        aim = machine.random.uniform(0.1, 0.9)
        machine.aims |= {"receiver.level": aim} if heats else {"coil.subcooling": 10 * aim}

    return layout


LAYOUTS: dict[str, Callable[[Machine], None]] = {
    "single": single,
    "series": series,
    "bypass": lambda machine: series(machine, bypass=True),
    "two-fans": branches([True, True], own_exchangers=True),
    "two-plates": branches([False, False], own_exchangers=True),
    "two-one-exchanger": branches([True, False], own_exchangers=False),
    "three": branches([True, True, False], own_exchangers=True),
    "three-one-exchanger": branches([True, True, True], own_exchangers=False),
    "two-circuits": two_circuits,
    "receiver": receiver,
    "air-loop": air_loop,
    "cascade": cascade,
    "blends": single,
    "transcritical": transcritical,
    "microchannel": microchannel,
    "injected": injected,
    "ejector": ejector,
    "heat-pump": heat_pump("heating"),
    "heat-pump-reversed": heat_pump("cooling"),
}
FLUIDS = {"blends": ("R454C", "R455A", "R513A"), "transcritical": ("R744",), "ejector": ("R744",)}


def fluids_of(layout: str) -> tuple[str, ...]:
    return FLUIDS.get(layout, ("R600a", "R134a", "R290"))


def draw(layout: str, refrigerant: str, seed: int) -> Machine:
    machine = Machine(np.random.default_rng([seed, list(LAYOUTS).index(layout)]), refrigerant)
    LAYOUTS[layout](machine)
    return machine
