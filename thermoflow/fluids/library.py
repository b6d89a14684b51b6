"""Finding a fluid in CoolProp by a user's name for it, whatever the user has set there."""

import re
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cache
from typing import Any

import CoolProp.CoolProp as coolprop

from thermoflow.errors import InputError, abridged, listed, unknown_name

# The forms of ASHRAE 34: zeotropes, azeotropes, and compounds with the letters of their isomers.
_BLEND_NUMBER = re.compile(r"r(400|4\d\d[a-z]|5\d\d[a-z]?)")
_COMPOUND_NUMBER = re.compile(
    r"r[ce]?(\d\d|[167]\d\d[a-c]?|[23]\d\d([a-f][a-f]|[a-z]{3})?|11\d\da?|1[23]\d\d[a-z]{2,3}|1216)([bi]\d)?(\([ez]\))?"
)
_USUAL_NAMES = {
    "r507": "r507a",
    "r1233zd": "r1233zd(e)",
    "r764": "sulfurdioxide",
    "r744a": "nitrousoxide",
    "rc270": "cyclopropane",
}


def open_fluid(name: str) -> Any:
    """A CoolProp state with the fluid's default reference state. Any other that the user has set stays set."""
    return open_state([coolprop_name(name)])


def open_state(fluids: Sequence[str]) -> Any:
    """Likewise, for one or more fluids by CoolProp's own names."""
    with ExitStack() as afterwards:
        for fluid in fluids:
            _use_default_reference(fluid, afterwards)
        # A state keeps the reference with which it was made.
        return coolprop.AbstractState("HEOS", "&".join(fluids))


def _use_default_reference(fluid: str, afterwards: ExitStack) -> None:
    as_set = coolprop.AbstractState("HEOS", fluid)
    T, density = 1.1 * as_set.T_critical(), 0.1 * as_set.rhomolar_critical()
    as_set.update(coolprop.DmolarT_INPUTS, density, T)
    datum = as_set.hmolar(), as_set.smolar()
    coolprop.set_reference_state(fluid, "DEF")
    state = coolprop.AbstractState("HEOS", fluid)
    state.update(coolprop.DmolarT_INPUTS, density, T)
    if (state.hmolar(), state.smolar()) != datum:
        afterwards.callback(coolprop.set_reference_state, fluid, T, density, *datum)


@cache
def _aliases() -> dict[str, str]:
    return {
        alias.lower(): fluid
        for fluid in coolprop.get_global_param_string("FluidsList").split(",")
        for alias in [fluid, *coolprop.get_fluid_param_string(fluid, "aliases").split(",")]
        if alias
    }


def as_number(name: str) -> str:
    """'HFC-134a' as 'r134a'."""
    return re.sub(r"^(?:r|h?c?f[co]|hcfo|hc)?[-_ \u2010-\u2013]?(?=[ce]?\d\d)", "r", name.lower()).replace(" ", "")


def coolprop_name(name: str) -> str:
    number = as_number(name)
    for spelling in (name.lower(), name.lower().replace("-", "", 1), _USUAL_NAMES.get(number, number)):
        if spelling in _aliases():
            return _aliases()[spelling]
    raise _unknown(name, number)


def _unknown(name: str, number: str) -> InputError:
    """Numbers that are spelt alike are unlike fluids: R452A does not burn, and R152a does."""
    if _BLEND_NUMBER.fullmatch(number):
        return InputError(
            f"CoolProp does not know the blend {name}. Check its number, or give its parts and their shares by mass, "
            "as in 'first/second (40/60)'."
        )
    if _COMPOUND_NUMBER.fullmatch(number):
        return InputError(f"CoolProp has no properties of the refrigerant {name}. Check its number and its letters.")
    numbered = re.compile(r"(?i)r-?[ce]?\d+")
    if not (digits := numbered.match(number)):
        words = [alias if alias != fluid.lower() else fluid for alias, fluid in _aliases().items()]
        known = [word for word in words if not numbered.match(word)]
        return unknown_name("refrigerant", name, known, "Use a CoolProp name such as R134a or R600a.")
    same = {fluid for alias, fluid in _aliases().items() if re.match(rf"{digits[0]}(?!\d)", alias)}
    remedy = f"Did you mean {listed(map(repr, sorted(same)), 'or')}?" if same else "Check its number."
    return InputError(f"Unknown refrigerant {abridged(name)!r}. {remedy}")
