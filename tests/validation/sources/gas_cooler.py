"""`gas-cooler-rig` against measured outlet temperatures."""

from functools import cache

import numpy as np

import thermoflow as tf
from tests.validation.comparison import Figure, Section

TITLE = "CO2 gas cooler: Ge and Cropper, 2009"

FACE = 0.281
# The air in C and m/s, the CO2's inlet in C, MPa and kg/s, and its outlet in C.
TESTS = [
    (29.4, 1, 118.1, 9, 0.038, 40.4),
    (29.4, 3, 113.5, 9, 0.038, 31.3),
    (29.4, 2, 118, 10, 0.038, 32.3),
    (29.4, 1, 128.8, 11, 0.038, 40.4),
    (29.4, 3, 123.1, 11, 0.038, 30.9),
    (35, 2, 119.4, 9, 0.038, 39.8),
    (35, 1, 127.7, 10, 0.038, 45.5),
    (35, 3, 122.2, 10, 0.038, 37.2),
    (35, 2, 128.9, 11, 0.038, 38),
    (29.4, 1, 94.8, 9, 0.076, 41.1),
    (29.4, 3, 86.9, 9, 0.076, 37.2),
    (29.4, 2, 94.8, 10, 0.076, 39.1),
    (29.4, 1, 110.6, 11, 0.076, 49.3),
    (29.4, 3, 97.1, 11, 0.076, 33.9),
    (35, 2, 90, 9, 0.076, 40.2),
    (35, 1, 104.1, 10, 0.076, 48),
    (35, 3, 93.9, 10, 0.076, 41.1),
    (35, 2, 101.9, 11, 0.076, 43.6),
]

METHOD = """`gas-cooler-rig` in 18 of the article's 36 tests, as transcribed by A. Bahman (github.com/abahman/ACHP)
and not checked against the article. The figures are the CO2's outlet temperatures. No number is fitted."""
REMARKS = """On all 36 tests, Ge and Cropper's model is off by 2.0 K RMS and that of Bahman and others (2020) by 1.5 K.

The result rests on heat that the fins conduct from row to row, and the louvres that hinder it are not described. With
`fin_conduction` at `none` the error is 2.7 K RMS, all too cold. At `unbroken` it is 1.9 K, all too warm. The rule
for `slit` fins comes from the geometry alone, but it was written after those two were seen, so these tests are not
blind."""


def outlet(rig, air_T, speed, T, p, m):
    values = {"air.T": f"{air_T} degC", "air.volume_flow": FACE * speed, "source.T": f"{T} degC"}
    return rig.solve(values | {"source.p": f"{p} MPa", "source.m": m}).to("sink.T", "degC")


@cache
def sections():
    rig, figures = tf.load("gas-cooler-rig"), []
    for air_T, speed, T, p, m, measured in TESTS:
        label = f"{1000 * m:g} g/s at {p} MPa, air at {air_T} C and {speed} m/s"
        figures.append(Figure(label, "degC", measured, outlet(rig, air_T, speed, T, p, m), absolute=True))
    rms = float(np.sqrt(np.mean([figure.error**2 for figure in figures])))
    figures.append(Figure("RMS error", "K", None, rms, at_most=1.5))
    return [Section("Outlet temperature of the gas cooler", "measured", METHOD, figures, REMARKS)]
