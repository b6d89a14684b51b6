"""What a blend is made of, from its number or from the mass fractions in its name."""

import math
import re
from contextlib import suppress
from itertools import combinations

import CoolProp.CoolProp as coolprop

from thermoflow.errors import InputError, abridged
from thermoflow.fluids.library import as_number, coolprop_name

_FORM = "Give a blend by its number, or by mass as in 'R32/R1234yf (21.5/78.5)' or 'R32: 0.215, R1234yf: 0.785'."
_SLASHED = re.compile(r"(.+/.+?)\s*\(([^()]*)\)")
_PAIR = re.compile(r"\s*([^:]+?)\s*:\s*([^:,]*)(?:,|$)")


def composition(name: str) -> dict[str, float] | None:
    """Mass fractions by CoolProp's names. None for a name that is no blend's, or a pseudo-pure blend's."""
    if "&" in name or "[" in name:
        raise InputError(f"The mixture {abridged(name)!r} is in CoolProp's notation, which counts moles. {_FORM}")
    if "/" in name or re.search("(?<!:):(?!:)", name):
        return _by_fractions(name)
    with suppress(InputError):
        coolprop_name(name)
        return None
    known = {each.lower(): each for each in coolprop.get_global_param_string("predefined_mixtures").split(",")}
    number = as_number(name).removesuffix(".mix")
    if not (listed_as := known.get(f"{number}.mix")) or not number.startswith("r"):
        return None
    try:
        state = coolprop.AbstractState("HEOS", listed_as)
    except ValueError as error:
        pair = [coolprop.get_fluid_param_string(each, "name") for each in re.findall(r"\d+-\d\d-\d", str(error))]
        raise _unmixable(name, *pair if len(pair) == 2 else ("one of its parts", "another")) from None
    return dict(zip(state.fluid_names(), state.get_mass_fractions(), strict=True))


def _by_fractions(name: str) -> dict[str, float]:
    if slashed := _SLASHED.fullmatch(name):
        parts, texts = slashed[1].split("/"), slashed[2].split("/")
    else:
        pairs = [] if _PAIR.sub("", name) else _PAIR.findall(name)
        parts, texts = [part for part, _ in pairs], [text for _, text in pairs]
    try:
        shares = [float(text.strip().removesuffix("%")) for text in texts]
    except ValueError:
        shares = []
    if len(parts) < 2 or len(shares) != len(parts) or not all(0 < share < math.inf for share in shares):
        raise InputError(f"The blend {name!r} needs two or more fluids, each with a fraction above zero. {_FORM}")
    total = sum(shares)
    if min(abs(total - 1), abs(total / 100 - 1)) > 2e-4:
        raise InputError(f"The mass fractions of {name!r} add up to {total:g}. Make them add up to 1, or to 100.")
    fluids = {_pure(part.strip(), name): part.strip() for part in parts}
    if len(fluids) < len(parts):
        raise InputError(f"The blend {name!r} names one fluid twice. Add its fractions up.")
    for first, second in combinations(fluids, 2):
        try:
            coolprop.AbstractState("HEOS", f"{first}&{second}")
        except ValueError:
            raise _unmixable(name, fluids[first], fluids[second]) from None
    return {fluid: share / total for fluid, share in zip(fluids, shares, strict=True)}


def _pure(part: str, blend: str) -> str:
    if composition(part) or coolprop.get_fluid_param_string(coolprop_name(part), "pure") != "true":
        raise InputError(f"{part}, in {blend!r}, is itself a blend. Name the pure fluids that it is made of.")
    return coolprop_name(part)


def _unmixable(blend: str, first: str, second: str) -> InputError:
    return InputError(
        f"CoolProp cannot mix {first} with {second}, so the blend {blend!r} has no properties. Choose another blend."
    )
