import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import thermoflow as tf
from thermoflow import smooth

numbers, widths = st.floats(-1e6, 1e6), st.floats(1e-4, 1.0)


@given(numbers, numbers, widths)
def test_corners_are_rounded_by_at_most_half_the_width(a, b, width):
    slack = 1e-9
    assert -slack <= smooth.maximum(a, b, width) - max(a, b) <= width / 2 + slack
    assert -slack <= min(a, b) - smooth.minimum(a, b, width) <= width / 2 + slack
    assert 0 < smooth.positive(a, width) <= max(a, 0) + width / 2 + slack
    assert -slack <= smooth.clip(a, 0.0, 1.0, width) <= 1 + slack


@given(st.floats(1e-3, 1e3), st.floats(1e-7, 100.0))
def test_log_mean_matches_its_definition(a, excess):
    assert smooth.log_mean(a * (1 + excess), a) == pytest.approx(a * excess / math.log1p(excess), rel=1e-10)
    assert smooth.log_mean(a, a) == a


@pytest.mark.parametrize("factor", [0.1, 3.0])
def test_results_do_not_depend_on_the_widths(top_mount, monkeypatch, factor):
    rooms = {ambient: top_mount.solve({"ambient.T": ambient}) for ambient in (288.0, 305.0, 316.0)}
    monkeypatch.setattr(smooth, "_WIDTH_FACTOR", factor)
    rebuilt = tf.load("top-mount")
    for ambient, usual in rooms.items():
        other = rebuilt.solve({"ambient.T": ambient}, warm=False)
        assert other["COP"] != usual["COP"]
        for name in ("COP", "compressor.inlet.m", "evaporator.Q"):
            assert other[name] == pytest.approx(usual[name], rel=1e-3)
