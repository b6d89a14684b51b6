"""Smooth stand-ins for min, max and powers, so that one set of equations covers every regime.

All take numbers, arrays or symbols. A `width` is in the unit of the arguments.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeAlias, TypeVar, cast

import casadi as ca

from thermoflow.arithmetic import new_symbol, quick

Expr: TypeAlias = Any
"""A number, or a CasADi expression (a scalar or a column)."""
Formula = TypeVar("Formula", bound=Callable[..., Expr])

# Multiplies every width when a model is assembled. The tests vary it to show that results do not depend on it.
_WIDTH_FACTOR = 1.0


def _traced(formula: Formula) -> Formula:
    """Scalar symbols go through the formula in one call of CasADi, which costs less than two of its operators."""

    @cache
    def function(count: int, width_factor: float) -> ca.Function:
        symbols = [new_symbol("x") for _ in range(count)]
        return ca.Function(formula.__name__, symbols, [formula(*symbols)])

    @wraps(formula)
    def call(*arguments: Expr, **named: Expr) -> Expr:
        symbols = [each for each in arguments if type(each) not in (float, int)]
        if named or not symbols or not all(isinstance(each, ca.SX) and each.is_scalar() for each in symbols):
            return formula(*arguments, **named)
        return quick(function(len(arguments), _WIDTH_FACTOR).call(list(arguments))[0])

    return cast(Formula, call)


@_traced
def absolute(x: Expr, width: Expr) -> Expr:
    """|x|, rounded to `width` at zero."""
    return (x * x + (_WIDTH_FACTOR * width) ** 2) ** 0.5


@_traced
def positive(x: Expr, width: Expr) -> Expr:
    """max(x, 0), always above zero: width/2 at zero, and width^2/(4|x|) too high far from it."""
    root = absolute(x, width)
    # The second form does not cancel to zero for large negative x.
    return 0.5 * where(x > 0, root + x, (_WIDTH_FACTOR * width) ** 2 / (root - ca.fmin(x, 0)))


@_traced
def maximum(a: Expr, b: Expr, width: Expr) -> Expr:
    """max(a, b), with the corner rounded."""
    return 0.5 * (a + b + absolute(a - b, width))


@_traced
def minimum(a: Expr, b: Expr, width: Expr) -> Expr:
    """min(a, b), with the corner rounded."""
    return 0.5 * (a + b - absolute(a - b, width))


@_traced
def clip(x: Expr, low: Expr, high: Expr, width: Expr) -> Expr:
    """x held strictly between `low` and `high`."""
    return 0.5 * (low + high + absolute(x - low, width) - absolute(x - high, width))


def step(x: Expr, width: Expr) -> Expr:
    """0 well below zero and 1 well above. The width is part of the physics here, so it is never rescaled."""
    return 0.5 + 0.5 * ca.tanh(x / width)


def signed_power(x: Expr, exponent: Expr, width: Expr) -> Expr:
    """sign(x) |x|^exponent, with a finite slope at zero."""
    return x * absolute(x, width) ** (exponent - 1)


@_traced
def log_mean(a: Expr, b: Expr) -> Expr:
    """(a - b)/ln(a/b) for positive a and b, also where they are equal."""
    return a / decay_ratio(ca.log(a / b))


@_traced
def decay_ratio(z: Expr) -> Expr:
    """z/(1 - exp(-z)): the start of an exponential decay over its mean. It is 1 at zero."""
    near = ca.fabs(z) < 1e-3
    far = where(near, 1.0, ca.fmax(z, -200.0))
    return where(near, 1 + z / 2 + z * z / 12, -far / ca.expm1(-far))


def where(condition: Expr, chosen: Expr, otherwise: Expr) -> Expr:
    """A plain switch, for two expressions that meet where the condition changes."""
    result = ca.if_else(condition, chosen, otherwise)
    return float(result) if isinstance(result, ca.DM) and result.is_scalar() else quick(result)
