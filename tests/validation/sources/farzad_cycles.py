"""The simulated test D of the split air conditioners against Table 5.1 of Farzad, 1990."""

from functools import cache

import thermoflow as tf
from tests.validation.comparison import Figure, Section

TITLE = "Cycling of air conditioners: Farzad, 1990, Table 5.1"

# The degradation coefficient, the minutes to 95 % of capacity, and the EER of test D.
MEASURED = {"capillary": (0.235, 4.8, 7.84), "orifice": (0.130, 3.2, 8.40), "txv": (0.186, 3.2, 8.46)}
QUICK = (
    "Our units with a fixed restriction recover too quickly. About 3 kg of refrigerant lies in the low side at rest, "
    "and the compressor returns it within about a minute, since the models' accumulator keeps no pool. A real one "
    "gives that liquid back over minutes, while the evaporator starves. This is the likely cause, and not a proven "
    "one. The models' compressor also has no oil and does not cool at rest. The capillary unit only touches 95 % at "
    "the time shown, falls back to 93 %, and stays above from 2.6 min."
)
MISSES = {("capillary", "degradation"): QUICK, ("capillary", "time"): QUICK, ("orifice", "time"): QUICK}


def figures(device):
    rating, (degradation, minutes, EER) = (
        tf.rate(tf.load(f"split-ac-{device}"), degradation="simulate"),
        MEASURED[device],
    )
    missed = {key: MISSES.get((device, key), "") for key in ("degradation", "time")}
    rise = rating["D.rise_time"] / 60
    return [
        Figure(
            f"{device}: degradation", "", degradation, rating["degradation"], 0.07, True, miss=missed["degradation"]
        ),
        Figure(f"{device}: time to 95 % of capacity", "min", minutes, rise, 0.333, miss=missed["time"]),
        Figure(f"{device}: EER in test D", "", EER, rating["D.EER"]),
    ]


@cache
def sections():
    method = (
        '`rate(system, degradation="simulate")` for the three bundled units, as they are. Nothing was fitted to these '
        "figures, though the steady EER of test C was. The procedure is that of chapter IV: 6 min on and 24 off, with "
        "the indoor air flowing and counted for 8 min."
    )
    remarks = (
        "The table's own EERs do not all give its coefficients. With a load factor near 0.18, they give 0.24 and 0.13 "
        "for the capillary and the orifice, but 0.13 for the valve, which is near the 0.12 that chapter VI has for it "
        "at other charges. Our valve hunts a little, so its steady state is a mean over 10 min."
    )
    return [Section("Test D", "measured", method, [f for device in MEASURED for f in figures(device)], remarks)]
