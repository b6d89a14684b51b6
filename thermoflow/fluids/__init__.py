"""Properties of refrigerants and of moist air, as expressions with exact derivatives."""

from thermoflow.fluids import air
from thermoflow.fluids.refrigerant import Refrigerant, refrigerant
from thermoflow.fluids.states import Phase, Saturation, State

__all__ = ["Phase", "Refrigerant", "Saturation", "State", "air", "refrigerant"]
