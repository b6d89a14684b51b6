"""Chebyshev series on numbers, arrays and symbols alike."""

from functools import cache

import casadi as ca

from thermoflow.arithmetic import new_symbol, quick
from thermoflow.smooth import Expr


def column(value: Expr) -> Expr:
    return value if isinstance(value, ca.SX) else ca.DM(value)


def plain(value: Expr) -> Expr:
    if isinstance(value, ca.DM):
        return float(value) if value.is_scalar() else value.full().ravel()
    return quick(value)


def clip(value: Expr, low: float, high: float) -> Expr:
    return quick(ca.fmin(ca.fmax(value, low), high))


def stretched(reach: Expr) -> Expr:
    beyond = quick(ca.if_else(reach > 0, reach, 0))
    return ca.log1p(beyond) + (reach - beyond)


def chebyshev(u: Expr, terms: int) -> Expr:
    """One row of polynomial values for each entry of u."""
    return rowwise(_polynomials(terms), u)


def sum_series(series: Expr, v: Expr) -> Expr:
    return rowwise(_summer(series.size2()), series, v)


def rowwise(function: ca.Function, *arguments: Expr) -> Expr:
    """Apply a function to each row of its arguments; a single row serves all."""
    if all(argument.size1() == 1 for argument in arguments) and function.size1_out(0) == 1:
        return quick(function.call(list(arguments))[0])
    return quick(function(*(argument.T for argument in arguments)).T)


@cache
def _polynomials(terms: int) -> ca.Function:
    u = new_symbol("u")
    twice, values = 2 * u, [ca.SX(1), u]
    while len(values) < terms:
        values.append(twice * values[-1] - values[-2])
    return ca.Function("chebyshev", [u], [ca.vertcat(*values[:terms])])


@cache
def _summer(terms: int) -> ca.Function:
    series, v = new_symbol("series", terms), new_symbol("v")
    return ca.Function("series", [series, v], [ca.dot(series, _polynomials(terms)(2 * clip(v, 0, 1) - 1))])


@cache
def inverter(terms: int, steps: int) -> ca.Function:
    """dh/unit at which a series reaches `excess`. Temperature and entropy are nearly straight in it."""
    series, excess, span, reach = (
        new_symbol("series", terms),
        new_symbol("excess"),
        new_symbol("span"),
        new_symbol("reach"),
    )
    v = stretched(reach) / span
    miss = v * _summer(terms)(series, v) - excess
    improve = ca.Function("improve", [series, excess, span, reach], [reach - miss / ca.jacobian(miss, reach)])
    found = ca.fmin(excess * span / _summer(terms)(series, 0), 0.9 * ca.expm1(span))
    for _ in range(steps):
        found = improve(series, excess, span, found)
    return ca.Function("invert", [series, excess, span], [found])
