"""What cycling costs, by cause. The yardstick is the same circuit running steadily at the cycles' mean temperatures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from thermoflow.errors import InputError
from thermoflow.results.figures import Figure, Figures
from thermoflow.results.shown import Table
from thermoflow.solver.session import LOCK
from thermoflow.studies.cycling.attachments import Attachments
from thermoflow.studies.cycling.dynamic.plant import DynamicPlant
from thermoflow.studies.cycling.dynamic.stepper import DynamicStepper
from thermoflow.studies.cycling.plant import Order

MOST_ORDERS = 6
_CAUSES = {
    "migration": "heat that the refrigerant moves while the machine rests",
    "capacity": "less cooling or heating while it runs, as the charge and the metal recover, and under any frost",
    "power": "more power while it runs; negative if less",
    "rest": "fans and other drives, while the compressor rests",
    "defrost": "heaters, and the removal of the heat that they leave",
}


class Losses(Figures):
    """Mean electric power that is lost to each cause, and their `total`. The `share` is of all the machine's."""

    def _tables(self, units: str) -> list[Table]:
        return [self._list("Cycling loss", list(self), "si")]


@dataclass
class Period:
    """Whole cycles. `steps` has each trace's change from row to row, `rows` its values at the start of each step."""

    rows: Mapping[str, np.ndarray]
    steps: Mapping[str, np.ndarray]
    means: Mapping[str, float]


def cycling_losses(plant: DynamicPlant, orders: list[Order], period: Period) -> Losses:
    steps, running, numbers = period.steps, period.rows["running"] > 0, period.rows["order"].astype(int)
    used = [number for number in np.unique(numbers) if (running & (numbers == number)).any()]
    if len(used) > MOST_ORDERS:
        raise InputError(
            f"The machine ran in more than {MOST_ORDERS} settings, so no steady state is a yardstick for it."
        )
    losses, defrosting = dict.fromkeys(_CAUSES, 0.0), steps["heaters"] > 1e-3 * steps["time"]
    electricity = steps["energy"] - steps["standing"] - steps["heaters"]
    for number in used:
        duty, power = steady_performance(plant, orders[number], period.means)
        own = (numbers == number) | (~np.isin(numbers, used) & (number == used[0]))
        on, off = own & running, own & ~running
        seconds, heat = steps["time"][on].sum(), steps["heaters"][own].sum()
        migration = -steps["migration"][off & ~defrosting].sum()
        losses["migration"] += migration * power / duty
        losses["power"] += electricity[on].sum() - power * seconds
        losses["rest"] += electricity[off].sum()
        losses["defrost"] += heat * (1 + power / duty)
        losses["capacity"] += (duty * seconds - steps["heat_removed"][own].sum() - migration - heat) * power / duty
    seconds, total = steps["time"].sum(), sum(losses.values())
    figures = {name: Figure(loss / seconds, "W", _CAUSES[name]) for name, loss in losses.items()}
    figures["total"] = Figure(total / seconds, "W", "over what steady running would need for the same heat")
    figures["share"] = Figure(total / (steps["energy"] - steps["standing"]).sum(), "", "of the machine's electricity")
    return Losses(figures, [], [])


def steady_performance(plant: DynamicPlant, order: Order, means: Mapping[str, float]) -> tuple[float, float]:
    """The duty and the power of the circuit, with the spaces and the moving inputs held at these values."""
    p, names = order.p.copy(), plant.assembly.names
    for name, value in means.items():
        p[plant.place(names[name])] = value
    with LOCK, np.errstate(all="ignore"):
        stepper = DynamicStepper(plant, Attachments(), 60.0)
        stepper.y[: len(plant.states)] = p[[plant.place(slot) for slot in plant.states]]
        stepper.begin(held := Order(p, order.on, mode=order.mode), None)
        stepper.run_steady(held)
    if stepper.hunts:
        raise InputError("The circuit oscillates under constant conditions, so no steady state is a yardstick for it.")
    return stepper.powers["heat_removed"], stepper.powers["energy"] - stepper.powers["standing"]
