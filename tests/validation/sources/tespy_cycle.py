"""`basic-cycle` against the same cycle in TESPy."""

from functools import cache

import thermoflow as tf
from tests.validation.comparison import Figure, Section

TITLE = "Textbook cycle: TESPy 0.11"

TRANSCRITICAL = {
    "refrigerant": "R744",
    "condenser.UA": "250 W/K",
    "evaporator.UA": "200 W/K",
    "ambient.m": "0.3 kg/s",
    "cold_air.m": "0.3 kg/s",
    "cold_air.T": "5 degC",
}
# At 8 and at 10 MPa, as benchmarks/tespy_transcritical.py prints them.
_WITH_CO2 = [
    ("mass flow", "compressor.inlet.m", "g/s", (13.9175, 11.9699)),
    ("evaporating pressure", "compressor.inlet.p", "kPa", (2964.89, 2586.21)),
    ("power", "compressor.power", "W", (1109.93, 1373.70)),
    ("cooling", "evaporator.Q", "W", (1599.57, 2312.55)),
]


def transcritical(cycle):
    figures = []
    for at, p in enumerate(("8 MPa", "10 MPa")):
        result = cycle.solve(TRANSCRITICAL | {"compressor.outlet.p": p}, free=["condenser.subcooling"])
        for label, name, unit, published in _WITH_CO2:
            figures.append(Figure(f"{label} at {p}", unit, published[at], result.to(name, unit), 0.005))
    method = "`basic-cycle` with CO2, larger coils and a given discharge pressure. TESPy's gas cooler has 100 sections."
    return Section("Transcritical cycle", "modelled", method, figures)


@cache
def sections():
    cycle = tf.load("basic-cycle")
    result = cycle.solve()
    rows = [
        ("mass flow", "compressor.inlet.m", "g/s", 0.86108),
        ("evaporating pressure", "compressor.inlet.p", "kPa", 93.689),
        ("condensing pressure", "compressor.outlet.p", "kPa", 1136.90),
        ("power", "compressor.power", "W", 86.92),
        ("cooling", "evaporator.Q", "W", 142.88),
    ]
    figures = [Figure(label, unit, published, result.to(name, unit), 0.003) for label, name, unit, published in rows]
    method = "TESPy with its moving-boundary exchangers and CoolProp."
    return [Section("basic-cycle", "modelled", method, figures), transcritical(cycle)]
