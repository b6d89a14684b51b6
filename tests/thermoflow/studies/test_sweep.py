import os
import signal
from pathlib import Path

import pandas as pd
import pytest

import thermoflow as tf
from thermoflow.studies.sweeping.store import Store

GRID = {"ambient.T": ("10 degC", "43 degC", 20), "condenser.UA": (10, 30, 15)}


@pytest.fixture(scope="module")
def whole(basic_cycle):
    return tf.sweep(basic_cycle, GRID, workers=1)


def test_each_row_is_what_solve_gives(basic_cycle, whole):
    assert len(whole) == 300 and whole["converged"].all()
    for _, row in whole[::37].iterrows():
        assert row["COP"] == pytest.approx(basic_cycle.solve(dict(row[list(GRID)]), warm=False)["COP"], rel=1e-7)


def test_a_failed_point_is_a_row_with_its_reason(top_mount):
    rows = tf.sweep(top_mount, {"charge": ["245 g", "2 kg", "-1 g", "245 g"]})
    assert rows["converged"].tolist() == [True, False, False, True]
    assert rows["COP"].isna().tolist() == [False, True, True, False]
    assert "charge" in rows["reason"][1] and "charge" in rows["reason"][2]
    assert rows["COP"][3] == pytest.approx(rows["COP"][0], rel=1e-7)


def test_cases_may_swap_the_fluid_and_keep_their_labels_as_text(cli, basic_cycle, tmp_path):
    (tmp_path / "cases.csv").write_text("case;refrigerant;T_amb (°F)\n=1+1;R290;90,5\nb;R0;80\nc;R134a;-\n", "utf-16")
    assert cli("sweep", "basic-cycle", "--cases", tmp_path / "cases.csv", "--out", tmp_path / "out.csv").returncode == 0
    rows = pd.read_csv(tmp_path / "out.csv")
    assert rows["converged"].tolist() == [True, False, False]
    assert rows["COP"][0] == pytest.approx(basic_cycle.solve({"refrigerant": "R290", "ambient.T": "90.5 degF"})["COP"])
    assert rows["case"][0] == "'=1+1" and "R0" in rows["reason"][1]


def test_an_interrupted_sweep_keeps_the_old_file_and_resumes(basic_cycle, whole, tmp_path, monkeypatch):
    (out := tmp_path / "out.csv").write_text("old")
    append = Store.append

    def interrupted(store, block):
        if store.done > 10:
            store._file.write(b"283.15,1")
            raise KeyboardInterrupt
        append(store, block)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Store, "append", interrupted)
        tf.sweep(basic_cycle, GRID, out=out, workers=1)
    assert out.read_text() == "old"
    assert tf.sweep(basic_cycle, GRID, out=out, values={"evaporator.UA": 9}).resumed == 0
    assert tf.sweep(basic_cycle, GRID, out=out).resumed > 10
    assert pd.read_csv(out)["COP"].tolist() == pytest.approx(whole["COP"].tolist(), rel=1e-7)
    assert list(tmp_path.iterdir()) == [out]


def test_local_workers_give_the_same_rows(basic_cycle, whole):
    assert tf.sweep(basic_cycle, GRID, workers=2)["COP"].tolist() == pytest.approx(whole["COP"].tolist(), rel=1e-7)


@pytest.mark.slow
def test_a_cluster_outlives_a_worker(basic_cycle, whole, tmp_path):
    import distributed

    class Mishap(distributed.WorkerPlugin):
        """Kills the first worker that starts its third task."""

        started = 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 3 and not Path(tmp_path, "lost").exists():
                Path(tmp_path, "lost").touch()
                os.kill(os.getpid(), signal.SIGTERM)

    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        with distributed.Client(cluster) as client:
            client.register_plugin(Mishap())
        rows = tf.sweep(basic_cycle, GRID, cluster=cluster.scheduler_address)
    assert (tmp_path / "lost").exists()
    assert rows["COP"].tolist() == pytest.approx(whole["COP"].tolist(), rel=1e-7)


def test_too_large_a_sweep_is_refused_with_the_limit(cli, tmp_path):
    axes = ["--vary", "ambient.T=290:300:1000000", "--vary", "condenser.UA=10:20:1000000"]
    run = cli("sweep", "basic-cycle", *axes, "--out", tmp_path / "out.csv")
    assert run.returncode == 2 and "10,000,000" in run.stderr
    assert not list(tmp_path.iterdir())
