"""A measured refrigerator's second cycle, by a model that was calibrated on its first."""

from functools import cache
from pathlib import Path

import numpy as np

import thermoflow as tf
from tests.validation.comparison import Figure, Section

TITLE = "A cycling refrigerator: Fakhroleslam and others"
MODEL = Path(__file__).parents[1] / "data" / "larder.toml"

# Read from the log of M. Fakhroleslam and others, github.com/Fakhroleslam/HCRefrigeratorModel. Times are the log's.
THERMOSTAT = {"cut_in": "9.1 degC", "cut_out": "3.7 degC"}  # the air at the first cycle's start and stop
FIRST_STOP, STOP, START, NEXT_STOP, WATT_HOURS = 341.5, 5174.5, 8648.0, 10014.5, 19.22
AIR_TIMES = np.arange(5200, 10001, 200)
AIR = (3.6, 3.7, 4.2, 4.7, 5.1, 5.5, 5.9, 6.3, 6.6, 6.9, 7.2, 7.5, 7.8, 8.0, 8.3, 8.5, 8.8, 9.0, 8.9, 7.9, 6.9, 6.0)
AIR += (5.1, 4.4, 3.7)
SPIKE, JUMP, DIP, LEVEL, CLIMB = 42.2, 37.4, 31.7, 46.0, 264.0

MISSES = {
    "energy": "The cycle is short, while its mean power is near. The measured air warms and cools fast at first and "
    "then slowly, as air does beside a liner and shelves. The model's cabinet has one temperature, so its best fit "
    "runs straighter, and reaches both of the thermostat's levels early.",
    "highest reading in the first 100 s": "It is a spike of a few seconds, a minute after the start. That looks like "
    "a step in the drive's start-up programme, which the model does not have.",
    "fall from jump to dip": "The jump is low. The measured power rises in a straight line for some 35 s, while the "
    "model's speed follows a first-order lag. The drive's real speed was not logged.",
    "climb to 95 % of that": "The machine itself took 372 s in the first cycle, to which the model was adjusted. The "
    "log does not show why its two starts differ, and the model's are alike.",
}


def after_a_start(traces, start):
    """The highest reading in 100 s; then, of means over 11 s, the jump, the dip, the level and the climb."""
    power = np.interp(start + np.arange(1200), traces["time"], traces["power"])
    mean = np.convolve(power, np.ones(11) / 11, "same")
    jump = mean[:55].argmax()
    dip, level = jump + mean[jump:200].argmin(), power[600:].mean()
    return power[:100].max(), mean[jump], mean[dip], level, dip + np.argmax(mean[dip:] >= 0.95 * level)


@cache
def simulated():
    return tf.simulate(tf.load(MODEL), circuit="dynamic", cells=5, duration=10500, step=5, thermostat=THERMOSTAT)


@cache
def sections():
    run = simulated()
    traces, times = run.traces, {kind: [t for t, each in run.events if each == kind] for kind in ("start", "stop")}
    stop, next_stop = [time for time in times["stop"] if time > 60][:2]
    start = next(time for time in times["start"] if time > stop)
    energy = np.diff(np.interp([stop, next_stop], traces["time"], traces["energy"]))[0] / 3600
    mean_power = 3600 * energy / (next_stop - stop)
    air = np.interp(AIR_TIMES - FIRST_STOP, traces["time"], traces["cabinet.fresh_food.T"]) - 273.15
    spike, jump, dip, level, climb = after_a_start(traces, start)

    def figure(label, unit, measured, ours, limit=None, **more):
        return Figure(label, unit, measured, ours, limit, role="calibrated", miss=MISSES.get(label, ""), **more)

    figures = [
        figure("period", "s", NEXT_STOP - STOP, round(next_stop - stop), 0.05),
        figure("running time", "s", NEXT_STOP - START, round(next_stop - start)),
        figure("energy", "Wh", WATT_HOURS, round(energy, 1), 0.05),
        figure("mean power", "W", round(3600 * WATT_HOURS / (NEXT_STOP - STOP), 1), round(mean_power, 1)),
        figure("cabinet air, RMS error", "K", None, round(np.sqrt(np.mean((air - AIR) ** 2)), 2), at_most=0.7),
        figure("highest reading in the first 100 s", "W", SPIKE, round(spike, 1), 0.1),
        figure("jump", "W", JUMP, round(jump, 1), 0.1),
        figure("dip", "W", DIP, round(dip, 1), 0.1),
        figure("fall from jump to dip", "W", round(JUMP - DIP, 1), round(jump - dip, 1), 0.33),
        figure("level from 10 to 20 min", "W", LEVEL, round(level, 1), 0.05),
        figure("climb to 95 % of that", "s", CLIMB, climb, 0.33),
    ]
    method = (
        "Three hours of an R600a refrigerator, from github.com/Fakhroleslam/HCRefrigeratorModel. **This is a "
        "calibration.** No geometry is known. In `tests/validation/data/larder.toml`, the charge, displacement and "
        "speed are those of the authors' own model. The coils, the capillary, the oil and the speed's ramp are "
        "illustrative, and were adjusted by trial until the first cycle's start looked right. `fit` then set three "
        "values from that cycle's power and air, with its start and stop replayed: the cabinet's `UA` and "
        "`heat_capacity`, and the compressor's `isentropic_efficiency`. It left 1.4 W and 0.49 K RMS.\n\n"
        "The table is of the second cycle, from stop to stop. The dynamic circuit has five cells in a coil. It runs "
        "freely through both cycles, under a thermostat at the first one's 9.1 and 3.7 C. The air is compared every "
        "200 s on the log's clock, so a slip in time counts. Jump, dip and climb are of means over 11 s."
    )
    remarks = (
        "The two measured cycles are nearly alike, with periods of 4833 and 4840 s. So this shows that the model can "
        "take a real cycle's shape and keep it, and not that it predicts another room or another machine. "
        "Held at constant conditions, this model's circuit oscillates, and the run warns of that."
    )
    return [Section("The second cycle", "measured", method, figures, remarks)]
