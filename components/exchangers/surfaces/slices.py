"""Air that passes a coil's wall in time: slice by slice along the air, in lanes or mixed between the slices."""

from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca
import numpy as np

from thermoflow.kit import AirStream, Expr, air, smooth

from ...correlations.frost import ICE_CP
from ..coil import Flow
from .frost import Frost

Stretch = tuple[float, float]
"""A part of the tube, from the refrigerant's inlet at 0 to its outlet at 1."""


@dataclass
class Slices:
    """Columns with a row for each slice, from the air's inlet. `hA` is to the surface itself.

    `stretches` are the parts of the tube that lie in each. `air_shares` of the stream pass through them.
    Air that keeps to `lanes` meets each slice's stretches side by side, in their order and direction across the face.
    """

    hA: Expr
    efficiency: Expr
    stretches: Sequence[Sequence[Stretch]]
    air_shares: Expr = 1.0
    lanes: bool = False

    def weights(self, edges: np.ndarray) -> np.ndarray:
        """For each slice, the share of it that each cell between these edges takes."""
        overlaps = np.array(
            [sum(np.diff(np.clip(edges, min(part), max(part))) for part in parts) for parts in self.stretches]
        )
        overlaps[overlaps < 1e-9] = 0.0
        return overlaps / overlaps.sum(axis=1, keepdims=True)

    def origins(self, edges: np.ndarray, row: int) -> np.ndarray:
        """For each cell, the shares of its air in this slice that have passed each cell in the slice before."""
        (before, cuts_before), (own, cuts) = (_across(self.stretches[at], edges) for at in (row - 1, row))
        corners = np.union1d(cuts, cuts_before)
        middles, shared = (corners[:-1] + corners[1:]) / 2, np.zeros((len(edges) - 1,) * 2)
        pairs = own[np.searchsorted(cuts, middles) - 1], before[np.searchsorted(cuts_before, middles) - 1]
        np.add.at(shared, pairs, np.diff(corners))
        return shared / np.maximum(shared.sum(axis=1, keepdims=True), 1e-12)


def _across(parts: Sequence[Stretch], edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cells that lie side by side in a slice, and their borders on its face, from 0 to 1."""
    cells, widths = [], []
    for start, end in parts:
        overlaps = np.diff(np.clip(edges, min(start, end), max(start, end)))
        inside = np.flatnonzero(overlaps > 1e-9)[:: 1 if end > start else -1]
        cells += list(inside)
        widths += list(overlaps[inside])
    return np.array(cells), np.r_[0, np.cumsum(widths) / sum(widths)].round(9)


def stretches_of(arrangement: Sequence[Flow], count: int) -> list[list[Stretch]]:
    """The tube in `count` equal slices, where the refrigerant passes the arrangement's sections in turn."""
    ends = {
        "crossflow": lambda at: (0, count),
        "parallel": lambda at: (at, at + 1),
        "counterflow": lambda at: (count - at - 1, count - at),
    }
    steps = count * len(arrangement)
    return [
        [
            ((n * count + ends[flow](at)[0]) / steps, (n * count + ends[flow](at)[1]) / steps)
            for n, flow in enumerate(arrangement)
        ]
        for at in range(count)
    ]


@dataclass
class Passed:
    """`heat` reaches each cell's wall from the air. The frost takes `melting` of it, and adds `heat_capacity`."""

    heat: Expr
    conductance: Expr
    """About that from the air to each cell's wall."""
    water: Expr = 0.0
    water_enthalpy: Expr = 0.0
    wet_fraction: Expr = 0.0
    melting: Expr = 0.0
    heat_capacity: Expr = 0.0
    latent: Expr = 0.0
    """The part of `heat` that water brings."""


def pass_air(inlet: AirStream, slices: Slices, edges: np.ndarray, wall_T: Expr, frost: Frost | None) -> Passed:
    """Only an evaporator, which has `frost`, takes water from the air."""
    count, cells = (weights := slices.weights(edges)).shape
    hA, efficiency, shares = (ca.SX.ones(count) * each for each in (slices.hA, slices.efficiency, slices.air_shares))
    below = (1 / efficiency - 1) / hA + (frost.resistance if frost else 0.0)
    cp, heat = air.specific_heat(inlet.w), ca.SX.zeros(cells)
    conductance = ca.DM(weights).T @ (hA * efficiency)
    # What the whole stream would have lost, if all of it had come the way of a lane.
    cooled = dried = ca.SX.zeros(cells if slices.lanes else 1)
    wet_fraction, brought_by_water = 0.0, ca.SX.zeros(cells)
    waters, surfaces, dew_points = [], [], []
    for row in range(count):
        m, inside = inlet.m * shares[row], np.flatnonzero(weights[row]).tolist()
        if slices.lanes:
            before = np.flatnonzero(weights[row - 1]) if row else np.arange(cells)
            origins = slices.origins(edges, row) if row else np.eye(cells)
            cooled, dried = (ca.sparsify(ca.DM(origins[inside][:, before])) @ each for each in (cooled, dried))
        T, w, weight = inlet.T - cooled / (m * cp), inlet.w - dried / m, ca.DM(weights[row, inside])
        contact = hA[row] / smooth.decay_ratio(hA[row] / (m * cp))
        # Of the way from the air to the wall, this share lies below the surface.
        inner = contact * below[row] / (1 + contact * below[row])
        surface = wall_T[inside] + inner * (T - wall_T[inside])
        water = 0 * surface
        if frost:
            latent = (air.enthalpy(surface, 1.0) - air.enthalpy(surface) - air.condensate_enthalpy(wall_T[inside])) / cp
            saturated = air.humidity_ratio(inlet.p, ca.fmin(surface, 340))
            spread = saturated * 5400 / surface**2 * (smooth.absolute(surface - wall_T[inside], 0.1))
            wet = ca.fmin(ca.fmax((w - saturated + spread) / (2 * spread), 0), 1)
            # The latent heat warms the surface, which then takes less water.
            excess = (wet * wet * spread + ca.fmax(w - saturated - spread, 0)) * ca.tanh(w / saturated * 3)
            excess /= 1 + wet * inner * latent * saturated * 5400 / surface**2
            surface, water = surface + inner * latent * excess, contact / cp * excess
            waters.append(ca.dot(weight, water))
            surfaces.append(ca.dot(weight, surface))
            dew_points.append(_dew_point(inlet.p, ca.dot(weight, w) if slices.lanes else w))
            wet_fraction += ca.dot(weight, wet) / count
            dried = dried + (water if slices.lanes else waters[-1])
            water = water * (air.enthalpy(surface, 1.0) - air.enthalpy(surface))
        sensible = weight * contact * (T - surface)
        heat[inside] += sensible + weight * water
        brought_by_water[inside] += weight * water
        cooled = cooled + (contact * (T - surface) if slices.lanes else ca.sum1(sensible))
    if not frost:
        return Passed(heat, conductance)
    spread_out = ca.sparsify(ca.DM(weights))
    brought, melting = frost.grow(
        ca.vertcat(*waters), spread_out @ wall_T, ca.vertcat(*surfaces), ca.vertcat(*dew_points)
    )
    heat -= spread_out.T @ brought
    capacity = ICE_CP * spread_out.T @ frost.mass
    melting = spread_out.T @ melting
    return Passed(heat, conductance, sum(waters), ca.sum1(brought), wet_fraction, melting, capacity, brought_by_water)


def _dew_point(p: Expr, w: Expr) -> Expr:
    """By the Magnus formula over water, within 0.4 K above -40 C."""
    log_ratio = ca.log(air.vapour_pressure(p, ca.fmax(w, 1e-6)) / 611.2)
    return air.FREEZING + 243.12 * log_ratio / (17.62 - log_ratio)
