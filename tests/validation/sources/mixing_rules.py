"""The mixing rules against the three blends that CoolProp also has as pseudo-pure fluids."""

from functools import cache

import numpy as np
from CoolProp.CoolProp import PropsSI

from tests.validation.comparison import Figure, Section
from thermoflow.fluids.blends import composition
from thermoflow.fluids.mixing_rules import CorrespondingStates

TITLE = "Transport properties of blends: CoolProp"

METHOD = """The rules that give a blend its transport properties, applied to the parts of three blends for which
CoolProp has correlations of their own. Each row is the saturated state with the largest error from -30 to 40 C. Weights
by mass were preferred to weights by moles on these same figures, and so was Stiel and Thodos's rule for the
conductivity of a dense vapour. Like these three fluids, that rule has no peak near the critical point. Applied to pure
R32 or R125, which have one, it is about 6 % low at 40 C and 13 % low at 50 C."""
PROPERTIES = [
    ("liquid viscosity", "uPa s", 1e6, "V", 0, 0),
    ("liquid conductivity", "mW/(m K)", 1e3, "L", 0, 1),
    ("vapour viscosity", "uPa s", 1e6, "V", 1, 0),
    ("vapour conductivity", "mW/(m K)", 1e3, "L", 1, 1),
    ("surface tension", "mN/m", 1e3, "I", 0, 2),
]


def figures_of(blend):
    rules = CorrespondingStates(composition(f"{blend}.mix"), PropsSI("pcrit", blend))
    for label, unit, scale, key, quality, place in PROPERTIES:
        p, density, theirs = PropsSI(["P", "Dmolar", key], "T", np.linspace(243.15, 313.15, 8), "Q", quality, blend).T
        states = zip(p, density, strict=True)
        ours = np.array(
            [(*rules.transport(p, 1.0, quality, rho), rules.surface_tension(p))[place] for p, rho in states]
        )
        worst = np.abs(ours / theirs - 1).argmax()
        yield Figure(f"{blend}, {label}", unit, scale * theirs[worst], scale * ours[worst], 0.1)


@cache
def sections():
    figures = [figure for blend in ("R404A", "R407C", "R410A") for figure in figures_of(blend)]
    return [Section("Mixing rules", "modelled", METHOD, figures)]
