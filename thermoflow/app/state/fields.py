"""Between a variable's SI value and what a user sees and types: its unit, its bounds, and its slider."""

import math
import re
import tomllib
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from thermoflow.errors import InputError
from thermoflow.model.variables import POSITIVE, Variable
from thermoflow.units import convert, parse_quantity, to_si
from thermoflow.units.amounts import unit_for
from thermoflow.units.display import shown_number

_STEPS = 100
# How far a slider reaches to each side, as a share of the value. A machine answers strongly to these.
_REACH = {"charge": 0.3, "circuit_charge": 0.3, "diameter": 0.3, "p": 0.3}
# What a variable that is zero might rise to, in SI.
_FROM_ZERO = {"W": 50.0, "W/K": 5.0, "kg": 0.1, "m": 0.01, "delta Pa": 2e4, "m^3": 1e-4, "kg/s": 1e-3, "J/K": 1e4}


class Span(NamedTuple):
    """A slider, in the unit that is shown."""

    low: float
    high: float
    step: float


@dataclass(frozen=True)
class Field:
    name: str
    variable: Variable
    unit: str
    """The one that is shown."""

    @classmethod
    def of(cls, name: str, variable: Variable, units: str, size: float | None) -> Self:
        return cls(name, variable, unit_for(name, variable.unit, units, size or 0.0).removeprefix("delta "))

    def shown(self, value: float) -> float:
        return convert(value, self.variable.unit, self.unit)

    def number(self, value: float | None, exact: bool = False) -> str:
        """An input is shown `exact`, and a result to four figures."""
        if value is None or not math.isfinite(value):
            return ""
        if exact:
            shown = round(self.shown(value), 12) + 0.0
            # What is no round number in this unit was given in another, or found by a search.
            is_round = math.isclose(float(f"{shown:.7g}"), shown, rel_tol=1e-10)
            return f"{float(f'{shown:.{7 if is_round else 4}g}'):.7g}"
        return shown_number(value, self.variable.unit, self.unit)

    def setting(self, number: float) -> str:
        """A number in the shown unit, as `solve` takes it."""
        return f"{round(number, 12) + 0.0:.8g} {self.unit}".strip()

    def read(self, typed: str, bounded: bool = True) -> str:
        """What a user typed, as `solve` takes it. A bare number is in the unit that stands beside it."""
        typed = typed.strip()
        setting = typed if parse_quantity(typed)[1] else f"{typed} {self.unit}".strip()
        value = to_si(setting, self.variable.unit)
        if bounded and not self.variable.low <= value <= self.variable.high:
            raise InputError(f"It must be {self.bounds()}.")
        return setting

    def bounds(self) -> str:
        low, high = self.variable.low, self.variable.high
        words = [f"at least {self._amount(low)}"] if low > -math.inf else []
        words = [f"above {self._amount(0.0)}"] if low == POSITIVE else words
        return " and ".join(words + ([f"at most {self._amount(high)}"] if high < math.inf else []))

    def span(self, value: float) -> Span:
        """A useful range about an SI value, in round steps and within the bounds."""
        variable = self.variable
        if variable.unit == "K":
            reach = 15.0
        elif variable.unit == "delta K":
            reach = max(abs(value), 8.0)
        elif value == 0:
            reach = variable.high if variable.high < math.inf else _FROM_ZERO.get(variable.unit, 1.0)
        else:
            reach = abs(value) * _REACH.get(self.name.rpartition(".")[2], 0.5)
        low, high = value - reach, value + reach
        if value >= 0 and variable.unit != "K":
            low = max(low, 0.0)
        if variable.low >= 0 and variable.high == 1 and value > 0.1:
            low, high = min(low, 0.1), 1.0
        low, high = (self.shown(end) for end in (max(low, variable.low), min(high, variable.high)))
        step = _round_below(max(high - low, 1e-12) / _STEPS)
        if not variable.unit and value >= 10 and value == round(value):  # a count
            step = max(step, 1.0)
        # The ends are rounder still, but never beyond a bound.
        first, last = 5 * math.floor(low / step / 5 + 1e-9), 5 * math.ceil(high / step / 5 - 1e-9)
        if variable.low > -math.inf:
            first = max(first, math.ceil(self.shown(variable.low) / step - 1e-9))
        if variable.high < math.inf:
            last = min(last, math.floor(self.shown(variable.high) / step + 1e-9))
        first += convert(first * step, self.unit, variable.unit) < variable.low
        last -= convert(last * step, self.unit, variable.unit) > variable.high
        return Span(*(float(f"{number:.12g}") for number in (first * step, last * step, step)))

    def _amount(self, value: float) -> str:
        return f"{self.number(value, exact=True)} {typeset(self.unit)}".strip()


def _round_below(size: float) -> float:
    power = 10.0 ** math.floor(math.log10(size) + 1e-9)
    return power * max(digit for digit in (1, 2, 5) if digit * power <= size * (1 + 1e-6))


def typeset(text: str) -> str:
    """Units as they are printed."""
    return re.sub(r"\bdeg(?=[CF]\b)", "°", text).replace("^2", "²").replace("^3", "³")


def option_value(typed: str) -> Any:
    """A list is written as in a model file. The option itself reads anything else."""
    if not (typed := typed.strip()).startswith("["):
        return typed
    try:
        return tomllib.loads(f"value = {typed}")["value"]
    except (ValueError, RecursionError):
        raise InputError('Write a list as in a model file, such as [3, 2] or ["freezer", "fresh_food"].') from None
