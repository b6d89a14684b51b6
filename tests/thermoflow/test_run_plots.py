"""The plots and the report of a run in time."""

import base64
import re

import numpy as np
import pytest

import thermoflow as tf
from tests.sharing import bundled

HOSTILE = "<script>alert('$x$')</script>"
DEFROST = {"at": "20 min", "power": "200 W", "duration": "2 min"}
TIMER = {"type": "timer", "duration": "4 min", "every": "8 min"}


def panels(figure):
    return {axes.get_title("left"): axes for axes in figure.axes}


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.fixture(scope="module")
def run():
    humid = {"cabinet.freezer.relative_humidity": 0.7, "cabinet.fresh_food.relative_humidity": 0.4}
    settings = {"circuit": "dynamic", "cells": 3, "duration": "25 min", "thermostat": False, "defrost": DEFROST}
    return tf.simulate(bundled("no-frost"), humid, controls={"timer": TIMER}, **settings)


def test_the_layers_of_charge_add_up_with_the_oil_apart(run):
    axes = panels(tf.plot.cycling(run))["Where the charge lies"]
    oil, *_, top = (layer.get_paths()[0].vertices[:, 1] for layer in axes.collections)
    assert top.max() == pytest.approx(1000 * run.traces["charge"][0], rel=1e-5)
    assert oil.max() == pytest.approx(1000 * run.traces["compressor.oil_charge"].max())
    assert {"in the oil", "evaporator", "condenser"} <= set(legend(axes))


def test_pressures_frost_and_the_defrost_are_shown(run):
    shown = panels(tf.plot.cycling(run, units="ip"))
    assert legend(shown["Pressures"]) == ["compressor.inlet.p", "compressor.outlet.p"]
    assert shown["Pressures"].lines[1].get_ydata() == pytest.approx(run.traces["compressor.outlet.p"] / 6894.757)
    (band,) = shown["Frost"].patches
    assert (band.get_x(), band.get_width()) == pytest.approx((20, 2))


def test_a_window_holds_only_its_own_rows(run):
    (axes,) = tf.plot.cycling(run, "power", since="7 min", until="10 min").axes
    time = axes.lines[0].get_xdata()
    assert axes.get_xlim() == (7, 10)
    assert time[0] <= 7 < time[1]
    assert time[-2] < 10 <= time[-1]
    assert not axes.patches


@pytest.mark.parametrize("window", [{"since": "1 h"}, {"since": 60, "until": 60}, {"until": "3 kg"}, {"since": -1}])
def test_a_window_that_is_none_is_refused(run, window):
    with pytest.raises(tf.InputError, match=r"since|until"):
        tf.plot.cycling(run, **window)


def test_the_bars_of_the_losses_add_up_to_their_total(run):
    *causes, total = (bar.get_width() for bar in tf.plot.losses(run).axes[0].patches)
    assert min(causes) < 0 < max(causes)
    assert sum(causes) == pytest.approx(total) == run.losses["total"]


def test_the_report_needs_no_other_file_and_escapes_text(run, tmp_path, monkeypatch):
    monkeypatch.setattr(run, "_description", HOSTILE)
    monkeypatch.setattr(run, "warnings", [HOSTILE])
    run.report(tmp_path / "run.html")
    page = (tmp_path / "run.html").read_text(encoding="utf-8")
    assert page.count("&lt;script&gt;") == 3
    assert "<script" not in page
    assert re.findall("<h2>(.*?)</h2>", page) == ["Summary", "Losses", "Traces", "Start", "Cycles"]
    sources = re.findall('src="(.*?)"', page)
    assert [b"<svg" in base64.b64decode(each.removeprefix("data:image/svg+xml;base64,")) for each in sources] == [
        True
    ] * 3


@pytest.mark.parametrize(("name", "units"), [("run.pdf", "si"), ("run.html", "cgs")])
def test_a_refused_report_leaves_no_file(run, tmp_path, name, units):
    with pytest.raises(tf.InputError):
        run.report(tmp_path / name, units)
    assert not list(tmp_path.iterdir())


def test_a_quasi_steady_run_shows_every_thermostat_and_has_no_losses(top_mount, tmp_path):
    alarm = {
        "type": "thermostat",
        "sensor": "cabinet.fresh_food.T",
        "cut_in": "7 degC",
        "cut_out": "1 degC",
        "runs": [],
    }
    run = tf.simulate(top_mount, duration="1 h", thermostat={"band": "2 K"}, controls={"alarm": alarm})
    shown = panels(tf.plot.cycling(run))
    assert list(shown) == [*run.states, "power"]
    assert [line.get_ydata()[0] for line in shown["cabinet.fresh_food.T"].lines[1:]] == pytest.approx([7, 1])
    assert np.ptp([line.get_ydata()[0] for line in shown["cabinet.freezer.T"].lines[1:]]) == pytest.approx(2)
    with pytest.raises(tf.InputError, match="dynamic"):
        tf.plot.losses(run)


@pytest.mark.slow
def test_the_command_reports_an_air_conditioner_with_no_spaces(cli, tmp_path):
    page = tmp_path / "run.html"
    done = cli("simulate", "split-ac-capillary", "--circuit=dynamic", "--cells=4", "--duration=2 min", "--report", page)
    assert done.returncode == 0, done.stderr
    assert "The cycling loss is not known" in page.read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_failed_run_is_drawn_and_reported(tmp_path):
    furnace = {"at": "1 min", "values": {"ambient.T": "220 degC"}}
    with pytest.raises(tf.NoSolutionError) as failure:
        tf.simulate(bundled("static-fridge"), circuit="dynamic", cells=3, duration="1 h", changes=furnace)
    run = failure.value.run
    assert tf.plot.cycling(run).axes[0].get_xlim()[1] == pytest.approx(run["duration"] / 60)
    run.report(tmp_path / "run.html")
    assert "it is incomplete" in (tmp_path / "run.html").read_text(encoding="utf-8")
