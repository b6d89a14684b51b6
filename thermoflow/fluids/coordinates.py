"""The coordinates in which properties are fitted, shared by the fit and its evaluation.

Pressure maps to u in [-1, 1] through sqrt(ln(p_crit/p)), in which the saturation lines are smooth up to the critical
point. Enthalpy beyond a saturation line maps to v in [0, 1], stretched near the line where properties change fastest.
Above the dome, a second series in t adds to the first one's last value.
"""

import math
from collections.abc import Callable
from typing import Any

FIT_VERSION = 3
"""Part of the cache key: raise it whenever the fit or its coordinates change."""

STRETCH = {"liquid": 0.5, "vapour": 0.15}
"""v is proportional to ln(1 + dh/(STRETCH * latent heat))."""

DIRECTION = {"liquid": -1.0, "vapour": 1.0}
"""The sign of the enthalpy change on leaving the dome."""

LOGARITHMIC = frozenset({"rho", "cp", "mu", "k", "sigma"})
"""Properties whose logarithm is fitted."""

_NEAR_CRITICAL = 0.06


def height(p: Any, p_dome: float, p_max: float, log1p: Callable[[Any], Any]) -> Any:
    """t, from 0 where the true dome is left to 1 at the highest pressure. It is stretched about the critical one."""
    scale = _NEAR_CRITICAL * p_dome
    return log1p((p - p_dome) / scale) / math.log1p((p_max - p_dome) / scale)
