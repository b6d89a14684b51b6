"""Ranked bars: charge and exergy by component, cycling losses, and sensitivities."""

from collections.abc import Mapping

from matplotlib.axes import Axes

from thermoflow.plot.arguments import chosen, simulated, solved, wrong_kind
from thermoflow.plot.style import BLUE, GREY, INK, ORANGE, RED, Figure, Scale, new_figure, plain, styled
from thermoflow.results.circuits import charge_in
from thermoflow.results.result import Result
from thermoflow.studies import exergy_balance
from thermoflow.studies.cycling.dynamic.losses import Losses
from thermoflow.studies.cycling.history import Simulation
from thermoflow.studies.reading.arguments import whole_number
from thermoflow.studies.sensitivities import Sensitivity


def holdings(result: Result) -> dict[str, float]:
    """The refrigerant in each component that holds any."""
    held = {name: charge_in(result, name) for name in result._layout.plain_components}
    return {name: mass for name, mass in held.items() if mass > 1e-12}


@styled
def charge(result: Result, *, units: str = "si") -> Figure:
    """Where the refrigerant is."""
    held, scale = holdings(solved(result)), Scale("kg", units)
    chosen(None, held, "component that holds refrigerant")
    figure, axes, names = _shares(held, scale, "Refrigerant held", "Charge")
    oil = [result.get(f"{name}.oil_charge", 0.0) for name in names]
    if any(oil):
        axes.barh(range(len(names)), scale(oil), 0.65, color=ORANGE, label="dissolved in the oil")
        axes.legend(loc="lower right")
    return figure


@styled
def exergy(result: Result | exergy_balance.Exergy, *, units: str = "si") -> Figure:
    """Where exergy is destroyed, from a result or from its `exergy`."""
    study = result if isinstance(result, exergy_balance.Exergy) else exergy_balance.exergy(solved(result))
    parts = {name: watts for name, watts in study.destruction.items() if abs(watts) > 5e-4 * abs(study["destroyed"])}
    chosen(None, parts, "component that destroys exergy")
    return _shares(parts, Scale("W", units), "Exergy destroyed", "Exergy destroyed")[0]


@styled
def losses(run: Simulation | Losses) -> Figure:
    """What cycling costs a dynamic run, by cause, in watts of electricity. A negative cause is a saving."""
    found = run if isinstance(run, Losses) else simulated(run).losses
    causes = sorted((name for name in found if name not in ("total", "share") and found[name]), key=lambda n: -found[n])
    names = [*causes, "total"]
    watts = [found[name] for name in names]
    colours = [*(RED if found[name] > 0 else BLUE for name in causes), INK]
    figure, (axes,) = new_figure(size=(6.4, 1.1 + 0.27 * max(len(names), 3)))
    _bars(axes, names, watts, [f"{each:+.2f} W".replace("-", "\N{MINUS SIGN}") for each in watts], colours)
    axes.axvline(0, color=GREY, linewidth=0.8)
    axes.use_sticky_edges = min(watts) >= 0
    axes.set(xlabel="Mean electric power [W]", title=f"Cycling loss: {100 * found['share']:.1f} % of the electricity")
    return figure


@styled
def sensitivity(study: Sensitivity, output: str | None = None, *, top: int = 12, units: str = "si") -> Figure:
    """The inputs that move an output most, for 1 % more of each or 1 K more of a temperature."""
    if not isinstance(study, Sensitivity):
        raise wrong_kind(study, "what `sensitivity` returns")
    output = chosen(output, study.outputs, "output")[0]
    effects = list(study.ranked(output).items())[: whole_number(top, "top", 1, 200)]
    value, unit = study.outputs[output], study.units[output]
    relative = bool(value) and unit not in ("K", "delta K")
    scale = Scale("delta K" if unit == "K" else unit, units, name=output)
    lengths = [100 * effect / abs(value) if relative else float(scale(effect)) for _, effect in effects]
    names = [f"{name} + 1 {'K' if study.units[name] in ('K', 'delta K') else '%'}" for name, _ in effects]
    figure, (axes,) = new_figure(size=(6.4, 1.1 + 0.27 * max(len(names), 3)))
    _bars(axes, names, lengths, [f"{length:+.2g}" for length in lengths], [BLUE if n > 0 else RED for n in lengths])
    axes.use_sticky_edges = False
    axes.set(xlabel="Change [%]" if relative else scale.label("Change"), title=f"What moves {plain(output, 40)}")
    return figure


def _shares(parts: Mapping[str, float], scale: Scale, quantity: str, title: str) -> tuple[Figure, Axes, list[str]]:
    names, total = sorted(parts, key=parts.__getitem__, reverse=True), sum(parts.values())
    figure, (axes,) = new_figure(size=(6.4, 1.1 + 0.27 * max(len(names), 3)))
    labels = [f"{scale.text(parts[name])}  ({100 * parts[name] / total:.1f} %)" for name in names]
    _bars(axes, names, scale([parts[name] for name in names]), labels, [BLUE])
    axes.set(xlabel=scale.label(quantity), title=f"{title}: {scale.text(total)}")
    return figure, axes, names


def _bars(axes: Axes, names: list[str], lengths: list[float], labels: list[str], colours: list[str]) -> None:
    bars = axes.barh(range(len(names)), lengths, 0.65, color=colours)
    axes.bar_label(bars, labels, padding=4, fontsize=8)
    axes.set_yticks(range(len(names)), [plain(name, 45) for name in names])
    axes.set(ylim=(len(names) - 0.4, -0.6), xmargin=0.25)
    axes.grid(False, axis="y")
    axes.tick_params(axis="y", length=0)
