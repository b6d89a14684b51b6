"""Symbols whose operators go straight to CasADi's operations.

`a * b` on plain symbols tries each of CasADi's matrix types in turn, and takes five times as long.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import casadi as ca

_constant = lru_cache(4096)(ca.SX)


def _operator(name: str, operation: int, reflected: bool = False) -> Callable[[Any, Any], Any]:
    binary, usual = ca.SX.binary, getattr(ca.SX, name)

    def apply(own: Any, other: Any) -> Any:
        if type(other) is float or type(other) is int:
            other = _constant(float(other))
        elif not isinstance(other, ca.SX):
            return quick(usual(own, other))
        result = binary(operation, other, own) if reflected else binary(operation, own, other)
        result.__class__ = Quick
        return result

    return apply


class Quick(ca.SX):
    """An SX in every respect. What is computed from one is one too."""

    __add__, __radd__ = _operator("__add__", ca.OP_ADD), _operator("__radd__", ca.OP_ADD, True)
    __sub__, __rsub__ = _operator("__sub__", ca.OP_SUB), _operator("__rsub__", ca.OP_SUB, True)
    __mul__, __rmul__ = _operator("__mul__", ca.OP_MUL), _operator("__rmul__", ca.OP_MUL, True)
    __truediv__, __rtruediv__ = _operator("__truediv__", ca.OP_DIV), _operator("__rtruediv__", ca.OP_DIV, True)
    __pow__, __rpow__ = _operator("__pow__", ca.OP_POW), _operator("__rpow__", ca.OP_POW, True)
    __lt__, __gt__ = _operator("__lt__", ca.OP_LT), _operator("__gt__", ca.OP_LT, True)
    __le__, __ge__ = _operator("__le__", ca.OP_LE), _operator("__ge__", ca.OP_LE, True)
    __hash__ = ca.SX.__hash__

    def __neg__(self) -> Any:
        return quick(ca.SX.unary(ca.OP_NEG, self))

    def __abs__(self) -> Any:
        return quick(ca.SX.unary(ca.OP_FABS, self))


def quick(value: Any) -> Any:
    """A symbolic value is changed in place; any other is passed on."""
    if type(value) is ca.SX:
        value.__class__ = Quick
    return value


def new_symbol(name: str, rows: int = 1) -> Any:
    return quick(ca.SX.sym(name, rows))


def largest(values: Iterable[Any]) -> Any:
    """Of scalar symbols or of numbers."""
    first, *others = values
    for other in others:
        if isinstance(first, ca.SX) or isinstance(other, ca.SX):
            first = quick(ca.SX.binary(ca.OP_FMAX, first, other))
        else:
            first = max(first, other)
    return first
