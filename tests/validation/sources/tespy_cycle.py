"""`basic-cycle` against the same cycle in TESPy."""

from functools import cache

import thermoflow as tf
from tests.validation.comparison import Figure, Section
from thermoflow import components as c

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


# With water at 10 and 30 C, and with brine at 0 and water at 47 C, as benchmarks/tespy_heat_pump.py prints them.
_HEAT_PUMP = [
    ("mass flow", "compressor.inlet.m", "g/s", (19.9645, 15.8650)),
    ("evaporating pressure", "compressor.inlet.p", "kPa", (520.867, 410.130)),
    ("condensing pressure", "compressor.outlet.p", "kPa", (1288.97, 1801.89)),
    ("heating", "capacity", "W", (7108.70, 5444.65)),
    ("COP", "COP", "", (5.75718, 3.38554)),
]


def heat_pump():
    system = tf.System("R290").add("valve", "Throttle").add("supply", "LiquidSink").add("drain", "LiquidSink")
    system.add("compressor", c.Compressor(displacement="36 cm^3", speed=50, isentropic_efficiency=0.7))
    system.add("condenser", c.SimpleLiquidCondenser(UA=1400, liquid_dp=15e3, subcooling=3))
    system.add("evaporator", c.SimpleLiquidEvaporator(UA=1100, liquid_dp=20e3, superheat=4))
    system.add("water", c.LiquidSource(m=0.35)).add("well", c.LiquidSource(m=0.5))
    system.connect("compressor -> condenser -> valve -> evaporator -> compressor")
    system.connect("water -> condenser.liquid -> supply").connect("well -> evaporator.liquid -> drain")
    figures = []
    for at, (source, liquid, cold, warm) in enumerate((("water", "water", 10, 30), ("brine", "MPG-30%", 0, 47))):
        result = system.solve({"well.liquid": liquid, "well.T": f"{cold} degC", "water.T": f"{warm} degC"})
        for label, name, unit, published in _HEAT_PUMP:
            figures.append(Figure(f"{label}, from {source}", unit, published[at], result.to(name, unit), 0.005))
    method = (
        "R290 with given conductances, superheat and subcooling: from water at 10 C to water at 30 C, and from 30 % "
        "propylene glycol at 0 C to water at 47 C. It checks the liquids and the zones, and no correlation for plates."
    )
    return Section("Water-to-water heat pump", "modelled", method, figures)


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
    return [Section("basic-cycle", "modelled", method, figures), transcritical(cycle), heat_pump()]
