import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import thermoflow as tf
from thermoflow.system import variants_of
from thermoflow.tables.logs import read_log, read_logs
from thermoflow.tables.table import Hints


@pytest.fixture(scope="module")
def room(without_physics):
    return variants_of(without_physics).assembly({})


@pytest.fixture
def written(tmp_path):
    def write(heading, times, name="log.csv"):
        rows = [f"{heading};power_W", *(f"{time};{at}" for at, time in enumerate(times.split("|")))]
        (tmp_path / name).write_text("\n".join(rows))
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("t_s", "120|210|300"),
        ("time [min]", "0|1,5|3"),
        ("Elapsed (h)", "1|1.025|1.05"),
        ("Minutes", "0|1.5|3"),
        ("Time", "0:00:00|0:01:30|0:03:00"),
        ("Time", "47:59:00|48:00:30|48:02:00"),
        ("Time [mm:ss]", "00:00|01:30|03:00"),
        ("Time", "23:59:00|00:00:30|00:02:00"),
        ("Time", "11:59:00 PM|12:00:30 AM|12:02:00 am"),
        ("Time", "11:59:00 AM|12:00:30 PM|12:02:00 p.m."),
        ("Timestamp", "2024-02-29T23:59:00|2024-03-01T00:00:30|2024-03-01T00:02:00.000"),
        ("Timestamp", "2024-10-27 02:59:00+02:00|2024-10-27 02:00:30+01:00|2024-10-27T01:02:00Z"),
        ("Date", "01/02/2024 23:59|02/02/2024 00:00:30|02/02/2024 00:02"),
        ("Date", "01/02/2024 23:59|01/03/2024 00:00:30|01/03/2024 00:02"),
        ("Date", "Dec 31, 2024 23:58:30|Jan 1, 2025|1-Jan-25 00:01:30"),
        ("Datum;Uhrzeit", "31.12.24;23:59:00|01.01.25;00:00:30|01.01.25;00:02:00"),
        ("Date;Time", "45000;0.999305555556|45001;0.000347222222|45001;0.001388888889"),
        ("Date;Time [s]", "2024-03-01;0|2024-03-01;90|2024-03-01;180"),
        ("Time", "45000.5|45000.501041667|45000.502083333"),
        ("Time", "1700000000|1700000090|1700000180"),
        ("Time", "1700000000000|1700000090000|1700000180000"),
    ],
)
def test_every_form_of_time_gives_the_same_seconds(room, written, heading, times):
    log = read_log(written(heading, times), room, Hints())
    assert log.times == pytest.approx([0, 90, 180], abs=1e-3)
    assert log.columns["power"].tolist() == [0, 1, 2] and log.lines == [2, 3, 4]


@given(
    st.datetimes(datetime.datetime(2001, 1, 1), datetime.datetime(2060, 1, 1)),
    st.lists(st.integers(1, 40_000), min_size=1, max_size=6),
    st.sampled_from(
        ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d %b %Y %H:%M:%S", "%H:%M:%S"]
    ),
)
def test_clock_times_come_back_as_they_were_written(room, start, steps, form):
    seconds = np.cumsum([0, *steps]).tolist()
    times = [(start + datetime.timedelta(seconds=each)).strftime(form) for each in seconds]
    assert read_log({"time": times, "power": seconds}, room, Hints()).times.tolist() == seconds


@pytest.mark.parametrize(
    ("heading", "times", "message"),
    [
        ("t_s", "0|20|10", "goes back from 20 to 10 on line 4"),
        ("t_s", "0|10|10", "Lines 3 and 4 have the same time"),
        ("t_s", "0|-|10", "Line 3 has nothing"),
        ("Time", "2024-10-27 02:59:00|2024-10-27 02:00:00", "clocks went back"),
        ("Time", "12:30|12:31", "hours and minutes, or minutes and seconds"),
        ("Time", "0:00:10|soon", "'soon' on line 3 is no time"),
        ("Date", "01/02/2024 10:00|02/04/2024 10:00", "day first or the month"),
        ("Date", "13/02/2024 10:00|02/14/2024 10:00", "on line 3 has no date"),
        ("T [degC]", "1|2", "no column of times"),
        ("t_s;running", "0;1|10;2", "must be 0 or 1"),
        ("t_s;room.T", "0;21|10;22", "Add the unit"),
    ],
)
def test_doubtful_logs_are_refused(room, written, heading, times, message):
    with pytest.raises(tf.InputError, match=message):
        read_log(written(heading, times), room, Hints())


def test_a_hint_settles_the_order_of_a_date(room, written):
    path = written("Date", "01/02/2024 10:00|02/04/2024 10:00")
    days = [read_log(path, room, Hints({"Date": f"time [{form}]"})).times[1] / 86400 for form in ("dd/mm/yy", "m/d/y")]
    assert days == [61, 33]


def test_columns_are_named_converted_or_listed(room, written):
    path = written("t_s;T2_C;State;frost [g];voltage_V", "0;4;on;1;230|10;-;OFF;2;231")
    log = read_log(path, room, Hints({"T2_C": "room.T", "State": "running"}), {"frost": "kg"})
    assert log.columns["room.T"] == pytest.approx([277.15, np.nan], nan_ok=True)
    assert log.columns["running"].tolist() == [1, 0] and log.columns["frost"] == pytest.approx([0.001, 0.002])
    assert len(log.warnings) == 1 and "not used: 'voltage_V'" in log.warnings[0]


def test_pandas_indices_and_workbooks(room, tmp_path):
    clock = pd.date_range("2024-03-01 23:59", periods=3, freq="60s")
    book = openpyxl.Workbook()
    book.active.append(["Date", "Time", "Power [kW]"])
    for moment in clock:
        book.active.append([moment.date(), moment.time(), 1])
    book.save(tmp_path / "log.xlsx")
    indices = [clock, clock.tz_localize("Europe/Rome"), clock - clock[0], pd.Index([0, 1, 2], name="time [min]")]
    for data in [tmp_path / "log.xlsx", *(pd.DataFrame({"power": 1000}, index) for index in indices)]:
        log = read_log(data, room, Hints())
        assert log.times.tolist() == [0, 60, 120] and log.columns["power"].tolist() == [1000] * 3


@pytest.mark.parametrize(
    ("heading", "first", "second", "origins"),
    [
        ("t_s", "130|131", "10|20", [130, 10]),
        ("Time", "00:01:00|00:02:00", "23:59:00|23:59:30", [120, 0]),
        ("Date", "01/03/2024 00:01|01/03/2024 00:02", "01/02/2024 23:59|01/02/2024 23:59:30", [120, 0]),
    ],
)
def test_logs_share_a_clock(room, written, heading, first, second, origins):
    paths = [written(heading, first, "a.csv"), written(heading, second, "b.csv")]
    assert [log.origin for log in read_logs(paths, room, Hints())] == origins
    with pytest.raises(tf.InputError, match="not on one clock"):
        read_logs([paths[0], written("Time", "1700000000|1700000090")], room, Hints())
