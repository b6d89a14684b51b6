"""`packaged-ac` against three measured tests."""

from functools import cache

from tests.sharing import bundled
from tests.validation.comparison import Figure, Section

TITLE = "R407C packaged air conditioner: Bahman"

# For each side: F, relative humidity, the fan's W and cfm. Then subcooling and superheat, and what was measured.
TESTS = [
    ((125, 0.199, 854.9, 1230), (90, 0.5023, 392.1, 290), (4.638, 6.051), (5578, 3049, 0.0447)),
    ((105, 0.2119, 884.1, 1340), (85, 0.2833, 394.3, 300), (5.354, 9.362), (5150, 2252, 0.0349)),
    ((85, 0.2833, 668.2, 1380), (75, 0.3144, 405.5, 370), (5.643, 10.61), (5133, 1779, 0.0315)),
]

METHOD = """`packaged-ac` in three tests by A. Bahman, from his files (github.com/abahman/ACHP) and not checked against
his papers. Subcooling and superheat are inputs. Capacity is the evaporator's duty, without the fan's heat. We fit no
number, but he adjusted the air flows for his own model, test by test, so the comparison is not blind."""
REMARKS = """The charge rests on headers and a shell whose sizes are illustrative, and has no oil in it.

Two choices were made after a first run had given 10.2 % too much capacity at 85 F. The refrigerant became the true
blend, with its correction for glide, which gave 8.8 %. Then the air flows were counted at the coils' inlets, as the
source counts them, and no longer at the fans.

The evaporator's circuitry is not published, and matters more than either. The zoned coil assumes none. Tube by tube,
capacity is about 2 % higher in counterflow, and 10 to 17 % lower in parallel flow."""


def conditions(outdoors, indoors, exits):
    values = dict(zip(("condenser.subcooling", "evaporator.superheat"), exits, strict=True))
    for room, coil, (T, humidity, power, flow) in (
        ("ambient", "condenser", outdoors),
        ("indoor", "evaporator", indoors),
    ):
        values |= {f"{room}.T": f"{T} degF", f"{room}.relative_humidity": humidity}
        values |= {f"{coil}_fan.rated_power": power, f"{coil}_fan.rated_flow": f"{flow} cfm"}
    return values


@cache
def sections():
    figures = []
    for *given, (capacity, power, flow) in TESTS:
        result, at = bundled("packaged-ac").solve(conditions(*given), warm=False), f"at {given[0][0]} F"
        figures += [
            Figure(f"capacity {at}", "W", capacity, result["evaporator.Q"], 0.08),
            Figure(f"compressor power {at}", "W", power, result["compressor.power"], 0.08),
            Figure(f"mass flow {at}", "g/s", 1000 * flow, 1000 * result["compressor.inlet.m"]),
            Figure(f"charge {at}", "kg", 1.2, result["charge"]),
        ]
    return [Section("Capacity, power and charge", "measured", METHOD, figures, REMARKS)]
