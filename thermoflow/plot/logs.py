"""A simulation against the log that it was fitted to."""

import numpy as np

from thermoflow.errors import InputError
from thermoflow.plot.arguments import wrong_kind
from thermoflow.plot.style import BLUE, GREY, Figure, Scale, new_figure, plain, styled
from thermoflow.studies.fitting.estimates import Fit


@styled
def replay(fit: Fit, *, units: str = "si") -> Figure:
    """Each measured quantity and the best run's, against the log's time."""
    if not isinstance(fit, Fit):
        raise wrong_kind(fit, "what `fit` returns")
    if not (times := [each.times for each in fit.agreements.values() if each.times is not None]):
        raise InputError("This fit is to operating points, which have no times. Draw it with `parity`.")
    start, end = min(own[0] for own in times), max(own[-1] for own in times)
    size, unit = (3600, "h") if end - start > 10800 else (60, "min")
    figure, panels = new_figure(len(times), 1, (7.5, 2.2 if len(times) > 1 else 3.2), sharex=True)
    for axes, own, (name, each) in zip(panels, times, fit.agreements.items(), strict=True):
        scale = Scale(each.unit, units, np.r_[each.measured, each.predicted], name)
        axes.plot(own / size, scale(each.measured), ".", color=GREY, markersize=2.5, label="measured")
        axes.plot(own / size, scale(each.predicted), color=BLUE, linewidth=1.2, label="simulated")
        axes.set(title=f"{plain(name, 40)}: {each.shown(each.rms, units)} RMS", ylabel=scale.unit)
    panels[-1].set(xlabel=f"Time [{unit}]", xlim=(start / size, end / size))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2, markerscale=2.5)
    figure.align_ylabels()
    return figure
