"""Properties of refrigerants, liquids and moist air, as expressions with exact derivatives."""

from thermoflow.fluids import air
from thermoflow.fluids.liquids import Liquid, liquid
from thermoflow.fluids.refrigerant import Refrigerant, refrigerant
from thermoflow.fluids.states import Phase, Saturation, State

__all__ = ["Liquid", "Phase", "Refrigerant", "Saturation", "State", "air", "liquid", "refrigerant"]
