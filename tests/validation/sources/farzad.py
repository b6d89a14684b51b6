"""The split air conditioners against every figure in the text of chapters V and VI of Farzad, 1990, and Table 3.2."""

from functools import cache

import numpy as np
from thermoflow.components.correlations.void_fraction import MODELS

import thermoflow as tf
from tests.validation.comparison import Figure, Section

TITLE = "Air conditioners: Farzad, PhD dissertation, Texas A&M, 1990"

ZONED = {"condenser": "FinTubeCondenser", "evaporator": "FinTubeEvaporator"}
# Quantity -> its variable, its unit, and the unit as printed.
QUANTITIES = {
    "capacity": ("net_capacity", "kBtu/h", "kBtu/h"),
    "EER": ("EER", "", ""),
    "power": ("outdoor_power", "W", "W"),
    "flow": ("compressor.inlet.m", "lbm/h", "lbm/h"),
    "subcooling": ("condenser.subcooling", "degF", "F"),
    "superheat": ("evaporator.superheat", "degF", "F"),
    "SHR": ("evaporator.sensible_heat_ratio", "", ""),
    "coil capacity": ("evaporator.Q", "kBtu/h", "kBtu/h"),
    "evaporator exit temperature": ("evaporator.outlet.T", "degF", "F"),
    "evaporator exit pressure": ("evaporator.outlet.p", "psia", "psia"),
    "pressure before the orifice": ("expansion.inlet.p", "psia", "psia"),
}
# The measured degradation coefficient against charge, in %. It is an input to SEER, not a prediction.
DEGRADATION = {
    "capillary": {-20: 0.21, -5: 0.25, 0: 0.235, 20: 0.15},
    "txv": {-20: 0.123, 20: 0.115},
    "orifice": {-20: 0.125, 0: 0.125, 20: 0.115},
}

ORIFICE = (
    "The real orifice unit kept its capacity and efficiency when undercharged, and ours loses them as the capillary "
    "unit does. Its measured subcooling moved much less with charge than ours, which suggests that the rig held "
    "refrigerant somewhere that the dissertation does not describe."
)
LEVEL = (
    "Ours is low on both sides of full charge, where no wet-coil capacity of this unit is printed to calibrate to. "
    "The dissertation notes that this unit's capacities scatter more than the others'."
)
POWER = (
    "The real unit's evaporator was still just dry here, so this is no cost of wet suction. It drew 8 % more power "
    "than ours. At every charge it had 6 to 10 F more subcooling, which is not printed for full charge and so could "
    "not be calibrated."
)
PEAK = (
    "The measured capacity peaks at -5 % charge when it is 100 F outdoors, and is then as high as at full charge and "
    "95 F. Ours peaks where the superheat vanishes, which the calibration puts near full charge."
)

# Each row: quantity, outdoor F or 'C' for the dry test, charge in %, the measured value, and a remark.
# A pair of temperatures or of charges stands for the change from the first to the second, in %.
CALIBRATED = "calibrated"
ROWS = {
    "capillary": [
        ("superheat", 95, 0, 7.4, CALIBRATED),
        ("capacity", "C", 0, 32.4, CALIBRATED),
        ("EER", "C", 0, 9.75, CALIBRATED),
        ("capacity", 82, 10, 34.2),
        ("coil capacity", 82, 10, 35.8),
        ("EER", 82, 10, 9.77),
        ("flow", 82, 10, 498),
        ("superheat", 82, 10, 2.0),
        ("evaporator exit temperature", 82, 10, 48.0),
        ("evaporator exit pressure", 82, 10, 92.1),
        *(("capacity", 95, charge, value) for charge, value in ((10, 31), (20, 29.8))),
        *(("capacity", 100, charge, value) for charge, value in ((-20, 26.3), (-5, 34.0), (20, 28.9))),
        *(("capacity", "C", charge, value) for charge, value in ((-20, 25), (20, 32))),
        *(("EER", 82, charge, value) for charge, value in ((-20, 8.3), (20, 9.23))),
        *(("EER", "C", charge, value) for charge, value in ((-20, 8.5), (20, 9.2))),
        *(("SEER", 82, charge, value) for charge, value in ((-20, 7.5), (0, 9.44), (20, 8.47))),
        *(("SEER", 82, (0, charge), value) for charge, value in ((-10, -11.5), (-5, -6.1), (5, -4.7))),
        *(("capacity", 82, (0, charge), value) for charge, value in ((-10, -13.6), (10, -3.3), (20, -6.7))),
        ("capacity", 95, (0, 20), -12.3),
        *(("capacity", (82, 100), charge, value) for charge, value in ((-20, 5.7), (0, -10))),
        *(("EER", T, (-5, 0), value) for T, value in ((95, -1.4), (100, -6.4))),
        *(("flow", (82, 100), charge, value) for charge, value in ((-20, 13.5), (10, 3.7), (20, 2.6))),
        *(("power", (82, 100), charge, value) for charge, value in ((-20, 19.6), (0, 12), (20, 8.5))),
        *(("subcooling", T, charge, value) for charge, value in ((-20, 10), (-10, 14.5)) for T in (82, 100)),
        *(("subcooling", T, 20, value) for T, value in ((82, 26.5), (100, 19.6))),
        *(("superheat", 95, charge, 0) for charge in (10, 15, 20)),
        *(("SHR", 82, charge, value) for charge, value in ((-20, 0.727), (0, 0.745), (20, 0.774))),
        ("SHR", 100, 20, 0.82),
        *(("SHR", (82, 100), charge, value) for charge, value in ((-20, 2.5), (20, 6))),
    ],
    "txv": [
        ("subcooling", 95, 0, 13.5, CALIBRATED),
        ("capacity", "C", 0, 29.5, CALIBRATED),
        ("EER", "C", 0, 9.46, CALIBRATED),
        *(("capacity", 95, charge, value) for charge, value in ((-40, 24), (-30, 27.9), (-20, 29.1))),
        *(("capacity", "C", charge, value) for charge, value in ((-20, 27.5), (-5, 29.5), (10, 29.5), (20, 29.5))),
        *(("EER", 95, charge, value) for charge, value in ((-15, 9.26), (5, 9.11))),
        *(("EER", "C", charge, value) for charge, value in ((-20, 9.3), (-10, 9.5), (20, 8.9))),
        *(
            ("SEER", 82, c, value)
            for c, value in ((-20, 9.4), (-15, 9.86), (-10, 9.86), (-5, 9.86), (0, 9.7), (20, 8.9))
        ),
        *(("capacity", (82, 100), charge, -10) for charge in (-15, 0, 5)),
        ("EER", (82, 100), 0, -22),
        *(("power", (82, 100), charge, value) for charge, value in ((-20, 12.5), (0, 12), (20, 12.5))),
        ("power", 82, (-20, 20), 5),
        *(("flow", T, 0, value) for T, value in ((82, 462), (100, 450))),
        ("flow", 95, (-20, -10), 7),
        *(("subcooling", 95, charge, 0) for charge in (-40, -30, -20, -15)),
        *(("superheat", T, 0, value) for T, value in ((82, 17.5), (100, 16))),
        *(("SHR", T, -20, value) for T, value in ((82, 0.79), (100, 0.85))),
        ("SHR", 95, (-20, 0), -5),
        ("SHR", (82, 100), 20, 2),
    ],
    "orifice": [
        ("superheat", 95, 0, 8.5, CALIBRATED),
        ("capacity", "C", 0, 29.0, CALIBRATED),
        ("EER", "C", 0, 9.38, CALIBRATED),
        ("EER", 82, 0, 10.2, CALIBRATED),
        ("EER", 100, 0, 8.6, CALIBRATED),
        *(
            ("capacity", T, c, value)
            for T, c, value in ((82, -10, 32.7), (100, -10, 30.5), (82, 10, 34.7), (100, 10, 31))
        ),
        *(("capacity", "C", charge, 29.0) for charge in (-20, -10, 10, 20)),
        *(("EER", 95, charge, value) for charge, value in ((-20, 9.1), (20, 8.6))),
        *(("EER", "C", charge, value) for charge, value in ((-20, 9.3), (-10, 9.5), (20, 8.9))),
        *(("SEER", 82, charge, value) for charge, value in ((-20, 9.3), (-5, 9.9), (0, 9.61), (20, 9.3))),
        ("capacity", (82, 100), 0, -6),
        ("power", (82, 100), 0, 12),
        *(("subcooling", 95, charge, value) for charge, value in ((-20, 1), (20, 12.5))),
        *(("pressure before the orifice", 95, charge, value) for charge, value in ((-20, 228), (20, 245))),
        *(("superheat", 95, charge, value) for charge, value in ((-5, 19), (10, 3), (20, 3))),
        *(("SHR", T, charge, value) for T, charge, value in ((82, -5, 0.728), (90, -10, 0.785))),
    ],
}
MISSES = {
    ("capillary", "EER", 82, 10): POWER,
    ("capillary", "capacity", 100, -5): PEAK,
    **{("orifice", "capacity", *point): LEVEL for point in ((82, -10), (100, -10), (100, 10))},
    ("orifice", "capacity", "C", -20): ORIFICE,
    **{("orifice", "EER", *point): ORIFICE for point in ((95, -20), ("C", -20), ("C", -10))},
}
# The charge in % at which the measured capacity peaks.
PEAKS = {
    ("capillary", 82): "0",
    ("capillary", 100): "-5",
    ("orifice", 82): "+10 to +20",
    ("orifice", 95): "+5 to +10",
    ("orifice", 100): "+5",
}


@cache
def machine(device):
    system = tf.load(f"split-ac-{device}").variable("outdoor_power", "W")
    system.equation("outdoor_power = total_power - indoor_fan.power")
    return system, system.solve()["charge"]


@cache
def solved(device, T, percent):
    system, full = machine(device)
    outdoors, wet_bulb = (82, 57) if T == "C" else (T, 67)
    weather = {"ambient.T": f"{outdoors} degF", "indoor.wet_bulb": f"{wet_bulb} degF"}
    return system.solve(weather | {"charge": full * (1 + percent / 100)})


def ours(device, quantity, T, percent):
    if quantity == "SEER":
        return ours(device, "EER", T, percent) * (
            1 - np.interp(percent, *zip(*DEGRADATION[device].items(), strict=True)) / 2
        )
    name, unit, _ = QUANTITIES[quantity]
    value = solved(device, T, percent).to(name, unit.replace("kBtu", "Btu")) / (1000 if "kBtu" in unit else 1)
    # A thermometer reads zero where two phases leave.
    return max(value, 0.0) if quantity in ("subcooling", "superheat") else value


def figure(device, quantity, T, percent, published, role="predicted"):
    temperatures, charges = (value if isinstance(value, tuple) else (value,) for value in (T, percent))
    weather = "test C" if T == "C" else f"{' to '.join(map(str, temperatures))} F"
    place = f"{'' if quantity == 'SEER' else f'{weather}, '}{' to '.join(f'{charge:+d}' for charge in charges)} %"
    first, last = (ours(device, quantity, temperatures[at], charges[at]) for at in (0, -1))
    if len(temperatures + charges) > 2:
        return Figure(f"change in {quantity}, {place}", "%", published, 100 * (last / first - 1), absolute=True)
    unit = QUANTITIES.get(quantity, ("", "", ""))[2]
    aim = (0.05 if abs(percent) <= 10 else 0.1) if quantity in ("capacity", "EER") and abs(percent) <= 20 else None
    miss = MISSES.get((device, quantity, T, percent), "")
    return Figure(f"{quantity}, {place}", unit, published, last, aim, unit == "F", role, miss)


@cache
def sections():
    methods = {
        "capillary": (
            "Every figure in the text of chapters V and VI, and Table 3.2 (82 F, +10 %), with tube-by-tube coils. "
            "Percentages in the labels are of the full charge. The aim is the dissertation's own, for capacity and "
            "EER; it puts the uncertainty of a measured capacity at up to 10 %. Power is the outdoor unit's.\n\n"
            "In this chapter the measured degradation coefficients are inputs to SEER, interpolated in "
            "charge: capillary 0.21, 0.25, 0.235 and 0.15 at -20, -5, 0 and +20 %; valve 0.123 to 0.115 (Table 5.1 has "
            "0.186); orifice 0.125 up to full charge (Table 5.1 has 0.130) and 0.115 at +20 %. The next chapter "
            "predicts them at full charge. Where the chapter's summary repeats a SEER with "
            "another value, the first is taken."
        ),
        "txv": "The valve has its published settings. The real one held nearly twice the superheat that they give.",
        "orifice": "Its superheat was measured near the compressor, where the line's pressure drop adds about 3 F.",
    }
    titles = {"capillary": "Capillary tube", "txv": "Thermostatic valve", "orifice": "Short-tube orifice"}
    tables = [
        Section(titles[device], "measured", methods[device], [figure(device, *row) for row in rows])
        for device, rows in ROWS.items()
    ]
    aimed = [f for table in tables for f in table.figures if f.limit and f.role == "predicted"]
    count = (
        f"Of the {len(aimed)} predicted capacities and EERs within 20 % of full charge, {sum(f.met for f in aimed)} "
        f"meet the aim, and their RMS error is {100 * np.sqrt(np.mean([f.error**2 for f in aimed])):.1f} %."
    )
    count += " They are not blind: see the [calibrated choices of form](air-conditioners.md#what-is-calibrated)."
    return [Section("In sum", "measured", count, remarks=f"{undercharge()}\n\n{peaks()}"), *tables, void_fractions()]


def undercharge():
    table = ["| our change in capacity at -20 % charge | 82 F | 95 F | 100 F |", "|---|--:|--:|--:|"]
    for device in ROWS:
        changes = [ours(device, "capacity", T, -20) / ours(device, "capacity", T, 0) - 1 for T in (82, 95, 100)]
        table.append(f"| {' | '.join([device, *(f'{100 * change:.1f} %' for change in changes)])} |")
    return "\n".join(table) + (
        "\n\nThe dissertation found that the capillary unit loses most when undercharged. Ours does at 82 F. In warmer "
        "weather our orifice unit loses a little more, which is the miss described under its own heading."
    )


def peaks():
    table = ["| charge of the highest capacity, in steps of 5 % | measured | ours |", "|---|--:|--:|"]
    for (device, T), measured in PEAKS.items():
        best = max(range(-10, 25, 5), key=lambda percent: ours(device, "capacity", T, percent))
        table.append(f"| {device}, {T} F | {measured} | {f'{best:+d}' if best else 0} |")
    return "\n".join(table)


def void_fractions():
    system, full = machine("capillary")
    table = [
        "| model | charge for 7.4 F of superheat [oz] | capacity at -20 % | at full charge | at +20 % |",
        "|---|--:|--:|--:|--:|",
    ]
    for model in MODELS:
        case = ZONED | {
            f"{name}.void_fraction": model for name in ("condenser", "evaporator", "liquid_line", "suction_line")
        }
        needed = system.solve(case | {"evaporator.superheat": "7.4 degF"}, ["charge"]).to("charge", "oz")
        rows = tf.sweep(system, {"charge": [0.8 * full, full, 1.2 * full]}, values=case, outputs="net_capacity")
        assert all("floods" in reason for reason in rows["reason"] if reason)
        cells = ["floods" if np.isnan(watts) else f"{watts / 293.071:.1f}" for watts in rows["net_capacity"]]
        table.append(f"| {' | '.join([model, f'{needed:.0f}', *cells])} |")
    method = (
        "The capillary system at 95 F with zoned coils; capacities in kBtu/h. The real charge was 140 oz. The liquid "
        "line was calibrated with Hughmark's model, so the table ranks the models and does not show which is right."
    )
    return Section("The eight void-fraction models", "modelled", method, remarks="\n".join(table))
