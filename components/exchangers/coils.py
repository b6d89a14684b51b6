"""The coils on offer. Each is a surface, a model of the refrigerant side, and what the refrigerant does."""

from thermoflow.kit import Option

from .coil import CONDENSATION, EVAPORATION, Condensing, Evaporating, arrangement_option
from .refrigerant_side.elements import Elements
from .refrigerant_side.ideal import Ideal
from .refrigerant_side.passes import Passes
from .refrigerant_side.tube_by_tube import TubeByTube
from .refrigerant_side.wet_zones import WetUniformZones, WetZones
from .refrigerant_side.zoned import UniformZones, ZonedTube
from .refrigerant_side.zoned_block import WetZonedBlock, ZonedBlock
from .surfaces.air_stream import InAirStream
from .surfaces.ducted_spiral import SpiralFin
from .surfaces.ducted_wires import SawtoothAcross, SawtoothAlong, UprightSlabs
from .surfaces.in_walls import DoorFrame, HotWall
from .surfaces.no_frost import StaggeredFins
from .surfaces.power_law import PowerLaw
from .surfaces.still_air import Plate, WiresInStillAir
from .surfaces.wire_panel import WiresInStream
from .surfaces.wrapped import WrappedLiner, WrappedTank


class IdealCondenser(Ideal, Condensing):
    """A condenser with no air side, for cycle calculations: fix `T_sat` and `subcooling`."""


class IdealEvaporator(Ideal, Evaporating):
    """An evaporator with no air side, for cycle calculations: fix `T_sat` and `superheat`."""


class SimpleCondenser(InAirStream, UniformZones, Condensing):
    """A three-zone condenser with one overall conductance, no pressure drop and no volume."""


class SimpleEvaporator(WetUniformZones, Evaporating):
    """A dry or wet two-zone evaporator with one overall conductance, no pressure drop and no volume."""


class Condenser(PowerLaw, ZonedTube, Condensing):
    """A three-zone condenser from its tube and a measured air-side coefficient (Woodall and Bullard, 1996)."""

    two_phase = CONDENSATION


class Evaporator(PowerLaw, WetZones, ZonedTube, Evaporating):
    """A dry or wet two-zone evaporator from its tube and a measured air side (Woodall and Bullard, 1996)."""

    two_phase = EVAPORATION
    arrangement = arrangement_option("counterflow")


class WireCondenser(WiresInStream, ZonedTube, Condensing):
    """A flat wire-on-tube condenser whose legs lie along a fan's stream (ACRC TR-63, equations 2.19 to 2.21)."""

    two_phase = CONDENSATION


class NoFrostEvaporator(StaggeredFins, WetZones, ZonedTube, Evaporating):
    """A dry or frosting fin-tube evaporator that is deep along the air, with its own fins and fin pitch in each row.

    In the standard circuit the refrigerant runs against the air through half of the tubes, and back with it through
    the rest. The pressure drop of the air is always that of Melo, Piucco and Duarte, 2006.
    """

    two_phase = EVAPORATION


class NaturalDraftCondenser(WiresInStillAir, ZonedTube, Condensing):
    """An upright wire-on-tube condenser in still air, with radiation. Connect its heat port to the room."""

    two_phase = CONDENSATION


class PlateEvaporator(Plate, ZonedTube, Evaporating):
    """An upright roll-bond plate in still air, with radiation. Connect its heat port to a compartment's."""

    two_phase = EVAPORATION


class HotWallCondenser(HotWall, ZonedTube, Condensing):
    """A tube taped behind the outer shell. Connect `heat` to the room and `inside` to the compartments behind it."""

    two_phase = CONDENSATION


class AntiSweatLoop(DoorFrame, ZonedTube, Condensing):
    """A tube behind the door frames. Connect `heat` to the room and `inside` to the compartments that it rings."""

    two_phase = CONDENSATION


class WrappedTubeEvaporator(WrappedLiner, ZonedTube, Evaporating):
    """A tube wound round the liner of a chest freezer, in the foam. Connect its heat port to a compartment's."""

    two_phase = EVAPORATION


class WrappedTubeCondenser(WrappedTank, ZonedTube, Condensing):
    """A tube wound round an upright tank of still, well-mixed water. Connect its heat port to the tank's."""

    two_phase = CONDENSATION


class SpiralFinCondenser(SpiralFin, Elements):
    """A tube with a spiral fin along all its length, one leg high in a duct, in cross-counterflow."""


class VerticalWireCondenser(UprightSlabs, Elements):
    """Upright wire-on-tube slabs, one behind the other in a duct, in cross-counterflow, element by element."""


class SawtoothCondenser(SawtoothAlong, Elements):
    """A wire-on-tube sawtooth in a duct, with its legs along the air (cross-parallel flow), element by element."""


class CounterflowSawtoothCondenser(SawtoothAcross, Elements):
    """A wire-on-tube sawtooth in a duct, with its legs across the air (cross-counterflow), element by element."""


class MicrochannelCondenser(Passes):
    """Flat multiport tubes between headers, with folded louvred fins, pass by pass. Its banks are in counterflow."""


class FinTubeCondenser(ZonedBlock, Condensing):
    """A plate-fin condenser in three zones: the fast stand-in for TubeByTubeCondenser."""

    two_phase = CONDENSATION


class FinTubeEvaporator(WetZonedBlock, Evaporating):
    """A dry or wet plate-fin evaporator in two zones: the fast stand-in for TubeByTubeEvaporator."""

    two_phase = EVAPORATION


class TubeByTubeCondenser(TubeByTube, Condensing):
    """A plate-fin condenser of any circuitry, tube by tube. Its branches share the flow by equal pressure drop."""

    two_phase = CONDENSATION
    fin_conduction = Option(
        "none",
        "from tube to tube: through unbroken fins, or through fins slit by louvres",
        choices={name: name for name in ("none", "unbroken", "slit")},
    )


class TubeByTubeEvaporator(TubeByTube, Evaporating):
    """A dry or wet plate-fin evaporator of any circuitry, tube by tube. Its branches share the flow likewise."""

    two_phase = EVAPORATION
