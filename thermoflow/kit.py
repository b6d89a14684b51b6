"""All that is needed to write a component. The bundled ones import nothing else of thermoflow."""

from thermoflow import smooth
from thermoflow.errors import InputError, abridged, listed, unknown_name
from thermoflow.fluids import Liquid, Phase, Refrigerant, Saturation, State, air, liquid, refrigerant
from thermoflow.model.blueprint import check_name
from thermoflow.model.cells import Cells, TurningStream, stream_at
from thermoflow.model.component import Component, Equations
from thermoflow.model.in_time import METAL, InTime
from thermoflow.model.ports import AirStream, HeatContact, LiquidStream, Passage, Port, RefrigerantStream, Reverser
from thermoflow.model.ranges import Range, only_where, valid
from thermoflow.model.repeats import Repeat
from thermoflow.model.roles import Space
from thermoflow.model.variables import POSITIVE, Declaration, Option, Variable
from thermoflow.smooth import Expr
from thermoflow.units import convert

__all__ = [
    "METAL",
    "POSITIVE",
    "AirStream",
    "Cells",
    "Component",
    "Declaration",
    "Equations",
    "Expr",
    "HeatContact",
    "InTime",
    "InputError",
    "Liquid",
    "LiquidStream",
    "Option",
    "Passage",
    "Phase",
    "Port",
    "Range",
    "Refrigerant",
    "RefrigerantStream",
    "Repeat",
    "Reverser",
    "Saturation",
    "Space",
    "State",
    "TurningStream",
    "Variable",
    "abridged",
    "air",
    "check_name",
    "convert",
    "liquid",
    "listed",
    "only_where",
    "refrigerant",
    "smooth",
    "stream_at",
    "unknown_name",
    "valid",
]
