import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import thermoflow as tf

TRUE = {"condenser.UA": 19.0, "evaporator.UA": 11.0, "compressor.isentropic_efficiency": 0.58}
MEASURED = ["compressor.power", "evaporator.Q", "compressor.outlet.p"]


@pytest.fixture(scope="module")
def exact(basic_cycle):
    rooms = {"ambient.T": (290, 315, 4), "cold_air.T": (250, 270, 3)}
    return tf.sweep(basic_cycle, rooms, values=TRUE, outputs=MEASURED)[[*rooms, *MEASURED]]


def noisy(exact, seed):
    table = exact.copy()
    table[MEASURED] *= 1 + 0.01 * np.random.default_rng(seed).standard_normal((len(table), 3))
    return table


@pytest.mark.slow
def test_the_intervals_hold_the_truth_about_as_often_as_they_claim(basic_cycle, exact):
    assert tf.fit(basic_cycle, exact, TRUE).estimates == pytest.approx(TRUE, rel=1e-5)
    fits = [tf.fit(basic_cycle, noisy(exact, seed), TRUE) for seed in range(20)]
    inside = [fit.intervals[name][0] < value < fit.intervals[name][1] for fit in fits for name, value in TRUE.items()]
    assert np.mean(inside) >= 0.88
    for name in TRUE:
        claimed = np.mean([np.ptp(fit.intervals[name]) for fit in fits]) / 4
        assert claimed == pytest.approx(np.std([fit[name] for fit in fits], ddof=1), rel=0.5)


def test_a_straight_line_has_the_textbook_intervals_and_a_weight_of_zero_drops_a_row(without_physics):
    line = without_physics.copy().variable("a").variable("b").variable("x").variable("y").equation("y = a + b * x")
    x, y = [0, 1, 2, 3, 4, 5], [1.1, 2.9, 5.2, 6.8, 9.1, 50]
    table = pd.DataFrame({"x": x, "y": y, "weight": [1] * 5 + [0]})
    fit = tf.fit(line.set({"a": 1, "b": 1, "x": 0}), table, ["a", "b"], sigma={"y": 1})
    known = stats.linregress(x[:5], y[:5])
    assert fit.intervals["b"] == pytest.approx(stats.t.interval(0.95, 3, known.slope, known.stderr))


def test_twins_and_idlers_draw_a_warning(basic_cycle, exact):
    twins = tf.fit(basic_cycle, noisy(exact, 0), ["compressor.displacement", "compressor.speed", "condenser.UA"])
    assert "cannot tell compressor.displacement and compressor.speed apart" in twins.warnings[0]
    assert "say nothing" in tf.fit(basic_cycle, exact, ["condenser.UA", "compressor.volume"]).warnings[0]


def test_the_command_writes_the_calibrated_model(cli, exact, tmp_path):
    exact.to_excel(tmp_path / "tests.xlsx", index=False)
    estimates = [word for name in TRUE for word in ("--estimate", name)]
    files = ["--out", tmp_path / "fitted.toml", "--plot", tmp_path / "parity.png"]
    run = cli("fit", "basic-cycle", tmp_path / "tests.xlsx", *estimates, *files, "--json")
    assert json.loads(run.stdout)["estimates"] == pytest.approx(TRUE, rel=1e-5)
    assert tf.load(tmp_path / "fitted.toml").solve()["condenser.UA"] == pytest.approx(19, rel=1e-5)
    assert (tmp_path / "parity.png").read_bytes().startswith(b"\x89PNG")

    kept = (tmp_path / "fitted.toml").read_bytes()
    exact[:1].to_csv(tmp_path / "one.csv", index=False)
    run = cli("fit", "basic-cycle", tmp_path / "one.csv", *estimates, *files)
    assert run.returncode == 2 and "Too few rows" in run.stderr
    assert (tmp_path / "fitted.toml").read_bytes() == kept


def test_a_condition_in_a_title_is_not_dropped_unsaid(basic_cycle, tmp_path):
    (tmp_path / "tests.csv").write_text("Superheat 7 K\nAmbient [C],Power [W]\n25,80\n32,84\n")
    assert (
        "line 1, 'Superheat 7 K', is not used"
        in tf.fit(basic_cycle, tmp_path / "tests.csv", "condenser.UA").warnings[0]
    )
