"""Least-squares Chebyshev series with the fewest terms that meet a tolerance.

A `factor` multiplies the whole series, row by row, to make it vanish where that is zero.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

_WORST = 12
"""How many times its tolerance a series may miss by, where CoolProp itself is rough."""
_SURFACE_DEGREES = [(3, 2), (4, 3), (6, 4), (8, 5), (9, 7), (11, 8), (13, 10), (16, 12), (20, 15), (26, 18)]
_BEND_TOLERANCE = {"T": 0.01, "volume": 6e-4, "s": 0.02}


def fit_line(u: np.ndarray, values: np.ndarray, tolerance: np.ndarray, factor: Any = 1.0) -> list[float] | None:
    rows = np.reshape(factor, (-1, 1))
    series = _fewest_terms(lambda degree: rows * chebyshev.chebvander(u, degree), range(4, 33, 2), values, tolerance)
    return None if series is None else series[1].tolist()


def fit_surface(
    u: np.ndarray, v: np.ndarray, excess: np.ndarray, tolerance: np.ndarray, factor: Any = 1.0
) -> list[list[float]] | None:
    """Coefficients c of excess = v * sum(c[i][j] T_i(u) T_j(2v - 1)), on a triangle of degrees.

    `tolerance` and `factor` have a value for each row, in a column, or one for each sample.
    """
    u_all, v_all, scale = np.repeat(u, v.shape[1]), v.ravel(), (factor * v).ravel()

    def triangle(degrees: tuple[int, int]) -> np.ndarray:
        i, j = np.indices((degrees[0] + 1, degrees[1] + 1))
        return i / degrees[0] + j / degrees[1] <= 1.15

    def basis(degrees: tuple[int, int]) -> np.ndarray:
        return (scale[:, None] * chebyshev.chebvander2d(u_all, 2 * v_all - 1, degrees))[:, triangle(degrees).ravel()]

    values = np.where(np.isfinite(v_all), excess.ravel(), np.nan)
    # With nearly as many terms as samples, a series would swing between them.
    degrees = [pair for pair in _SURFACE_DEGREES if (np.array(pair) < 0.75 * np.array(v.shape)).all()]
    series = _fewest_terms(basis, degrees, values, np.broadcast_to(tolerance, v.shape).ravel())
    if series is None:
        return None
    coefficients = np.zeros(triangle(series[0]).shape)
    coefficients[triangle(series[0])] = series[1]
    return [row.tolist() for row in coefficients]


def fit_bends(u: np.ndarray, inside: dict[str, np.ndarray], slack: np.ndarray, factor: Any = 1.0) -> dict[str, Any]:
    """The series of `Saturation.bend`. Each row of the samples runs across the dome, from the liquid to the vapour."""
    inside = inside | {"volume": np.exp(-inside["rho"])}
    rise = {key: values[:, -1:] - values[:, :1] for key, values in inside.items()}
    x, bends = (inside["h"] - inside["h"][:, :1]) / rise["h"], {}
    for key, tolerance in _BEND_TOLERANCE.items():
        unit = 1.0 if key == "T" else rise[key]
        off = (inside[key] - inside[key][:, :1] - x * rise[key]) / unit
        allowed = tolerance * slack[:, None] * (inside[key] if key == "volume" else 1.0) / unit
        bends[key] = fit_surface(u, x, off, allowed, factor * (1 - x))
    return bends


def fit_inverse(argument: np.ndarray, values: np.ndarray, tolerance: float) -> dict[str, Any]:
    low, high = float(argument.min()), float(argument.max())
    series = fit_line(2 * (argument - low) / (high - low) - 1, values, np.full_like(values, tolerance))
    return {"low": low, "high": high, "series": series}


def _fewest_terms(
    basis: Callable[[Any], np.ndarray], degrees: Any, values: np.ndarray, tolerance: np.ndarray
) -> tuple[Any, np.ndarray] | None:
    """The first degree that meets the tolerance, else the closest; None where CoolProp's data cannot be followed."""
    known = np.isfinite(values / tolerance)
    if known.mean() < 0.6:
        return None
    target = (values / tolerance)[known]
    best: tuple[float, Any, np.ndarray] | None = None
    for degree in degrees:
        matrix = (basis(degree) / tolerance[:, None])[known]
        coefficients = np.linalg.lstsq(matrix, target, rcond=1e-9)[0]
        error = np.abs(matrix @ coefficients - target).max()
        # More terms must earn their place: where CoolProp itself has a kink, they only add ripples.
        if best is None or error < 0.8 * best[0] or error <= 1:
            best = error, degree, coefficients
        if error <= 1:
            break
    return None if best is None or best[0] > _WORST else best[1:]
