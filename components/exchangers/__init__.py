"""Heat exchangers: coils, which are a surface times a model of the refrigerant side, and two-stream exchangers."""

from .coils import (
    AntiSweatLoop,
    Condenser,
    CounterflowSawtoothCondenser,
    Evaporator,
    FinTubeCondenser,
    FinTubeEvaporator,
    HotWallCondenser,
    IdealCondenser,
    IdealEvaporator,
    MicrochannelCondenser,
    NaturalDraftCondenser,
    NoFrostEvaporator,
    PlateEvaporator,
    SawtoothCondenser,
    SimpleCondenser,
    SimpleEvaporator,
    SpiralFinCondenser,
    TubeByTubeCondenser,
    TubeByTubeEvaporator,
    VerticalWireCondenser,
    WireCondenser,
    WrappedTubeCondenser,
    WrappedTubeEvaporator,
)
from .economiser import PlateEconomiser
from .liquid_coils import (
    BrazedPlateCondenser,
    BrazedPlateEvaporator,
    SimpleLiquidCondenser,
    SimpleLiquidEvaporator,
    TubeInTubeCondenser,
    TubeInTubeEvaporator,
)
from .reversible import pair
from .two_streams import CascadeExchanger, HeatExchanger

__all__ = [
    "AntiSweatLoop",
    "BrazedPlateCondenser",
    "BrazedPlateEvaporator",
    "CascadeExchanger",
    "Condenser",
    "CounterflowSawtoothCondenser",
    "Evaporator",
    "FinTubeCondenser",
    "FinTubeEvaporator",
    "HeatExchanger",
    "HotWallCondenser",
    "IdealCondenser",
    "IdealEvaporator",
    "MicrochannelCondenser",
    "NaturalDraftCondenser",
    "NoFrostEvaporator",
    "PlateEconomiser",
    "PlateEvaporator",
    "SawtoothCondenser",
    "SimpleCondenser",
    "SimpleEvaporator",
    "SimpleLiquidCondenser",
    "SimpleLiquidEvaporator",
    "SpiralFinCondenser",
    "TubeByTubeCondenser",
    "TubeByTubeEvaporator",
    "TubeInTubeCondenser",
    "TubeInTubeEvaporator",
    "VerticalWireCondenser",
    "WireCondenser",
    "WrappedTubeCondenser",
    "WrappedTubeEvaporator",
]

pair(FinTubeCondenser, FinTubeEvaporator)
pair(SimpleLiquidCondenser, SimpleLiquidEvaporator)
pair(BrazedPlateCondenser, BrazedPlateEvaporator)
pair(TubeInTubeCondenser, TubeInTubeEvaporator)
