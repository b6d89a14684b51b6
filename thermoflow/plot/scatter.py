"""Pareto fronts, and fits against their data."""

import numpy as np

from thermoflow.errors import InputError
from thermoflow.plot.arguments import wrong_kind
from thermoflow.plot.style import BLUE, FAINT, GREY, Figure, Scale, new_figure, plain, styled
from thermoflow.studies.design.pareto_front import Front
from thermoflow.studies.fitting.compressor import CompressorFit
from thermoflow.studies.fitting.estimates import Fit


@styled
def pareto(front: Front, *, units: str = "si") -> Figure:
    """The two objectives against each other, and how each design variable moves along the front."""
    if not isinstance(front, Front):
        raise wrong_kind(front, "what `pareto` returns")
    first, second = front.objectives
    scales = {name: Scale(front.units[name], units, column, name) for name, column in front.columns.items()}
    names = [first, *(name for name in front.columns if name not in front.objectives)]
    figure, panels = new_figure(len(names), 3 if len(names) > 4 else 2, (3.4, 2.8))
    for axes, name in zip(panels, names, strict=True):
        x, y = (scales[key](front.columns[key]) for key in (second, name))
        axes.plot(x, y.round(8), "o-", color=BLUE if name == first else GREY, markersize=3.5)
        axes.set(xlabel=scales[second].label(second), ylabel=scales[name].label(name))
    panels[0].set_title("Pareto front")
    return figure


@styled
def parity(fit: Fit | CompressorFit, *, units: str = "si") -> Figure:
    """Each fitted quantity against its measurements, with a band of 5 % or 3 K."""
    if not isinstance(fit, Fit | CompressorFit):
        raise wrong_kind(fit, "what `fit` or `fit_compressor` returns")
    if not fit.agreements:
        raise InputError("Coefficients come with no measurements, so there is no parity plot. Leave it out.")
    figure, panels = new_figure(len(fit.agreements), size=(3.9, 3.6))
    for axes, (name, each) in zip(panels, fit.agreements.items(), strict=True):
        scale, both = Scale(each.unit, units, each.measured, name), np.r_[each.measured, each.predicted]
        ends = np.array([np.nanmin(both), np.nanmax(both)])
        if each.relative or each.unit.endswith("K"):
            margin, label = (0.05 * ends, "±5 %") if each.relative else (3.0, "±3 K")
            axes.fill_between(
                scale(ends), scale(ends - margin), scale(ends + margin), color=FAINT, alpha=0.4, label=label
            )
            axes.legend(loc="lower right")
        axes.plot(scale(ends), scale(ends), color=GREY, linewidth=0.8)
        axes.plot(scale(each.measured), scale(each.predicted), "o", color=BLUE, markersize=3.5)
        axes.set(xlabel=scale.label("Measured"), ylabel=scale.label("Model"))
        axes.set_title(f"{plain(name, 28)}: {each.shown(each.rms, units)} RMS")
    return figure
