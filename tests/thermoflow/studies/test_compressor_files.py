"""What makers' files state is used, what they do not is asked for, and the advice works when followed."""

import json
import re
import shlex
from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import thermoflow as tf
from tests.thermoflow.studies.test_fit_compressor import invented
from tests.validation.sources.cr38 import compressor_rig

FILES = Path(__file__).parent / "compressor_files"
*_, HEADER, CAPACITY, POWER, FLOW, _ = (FILES / "1_superheat_in_title.csv").read_text().splitlines()
SETS = [HEADER, CAPACITY, POWER, FLOW]
FLOWS, POWERS = (np.array(line.split(";")[1:], dtype=float) for line in (FLOW, POWER))
AHRI = (305.83, 3730.4)


def point(fit):
    return pytest.approx((3600 * fit.rating_point["mass_flow"], fit.rating_point["power"]), rel=1e-3)


def row(label, numbers):
    return ";".join([label, *map(str, numbers)])


@pytest.fixture
def file(tmp_path):
    def write(*lines, name="data.csv"):
        (tmp_path / name).write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def follow(cli):
    """Runs the command, and adds the options that each refusal advises until it fits."""

    def run(path, *options):
        for refusals in range(6):
            if (done := cli("fit-compressor", path, *options, "--json")).returncode == 0:
                assert refusals
                return json.loads(done.stdout)
            advice = re.sub(r" \(?or (--[\w-]+ )?'[^']*'\)?| or --rating \S+", "", " ".join(done.stderr.split()))
            found = re.findall(r"--[\w-]+ (?:'[^']*'|[\w-]+)", advice)
            assert found, advice
            options += tuple(shlex.split(" ".join(found)))
        pytest.fail(done.stderr)

    return run


def test_stated_conditions_beat_a_standards_name():
    fit = tf.fit_compressor(FILES / "1_superheat_in_title.csv")
    result = tf.load(FILES / "cycle.toml").solve({"compressor": fit.part})
    assert (result.to("compressor.inlet.m", "kg/h"), result["compressor.power"]) == pytest.approx(
        (103.2, 1880), rel=5e-4
    )
    assert (fit.parameters["lowest_evaporating_T"], result.warnings) == (pytest.approx(248.15), [])
    named = tf.fit_compressor(FILES / "1_superheat_in_title.csv", rating="en12900")
    assert (named.parameters["rated_superheat"], "overrules" in named.warnings[0]) == (10, True)
    told = tf.fit_compressor(FILES / "1_superheat_in_title.csv", superheat="7 K")
    assert (told.parameters["rated_superheat"], "line 3 is overruled" in told.summary()) == (7, True)


def test_the_mass_flows_own_set_is_used_and_a_capacity_at_odds_with_it_is_named():
    for rating in (None, "en12900"):
        fit = tf.fit_compressor(FILES / "2_suction_mass_flow_R410A.csv", rating=rating)
        assert 3600 * fit.rating_point["mass_flow"] == pytest.approx(284.3, abs=0.05)
        assert "disagree" in fit.warnings[0]


def test_power_may_be_called_p_and_any_set_may_be_named_by_its_number():
    for columns in (None, {"2": "power [W]"}, {"P [W]": "power"}):
        assert point(tf.fit_compressor(FILES / "4_power_called_P.csv", columns=columns)) == AHRI
    with pytest.raises(tf.InputError, match="Unknown set '7'"):
        tf.fit_compressor(FILES / "4_power_called_P.csv", columns={"7": "power"})


def test_a_scroll_is_fitted_with_its_built_in_volume_ratio(file):
    fit = tf.fit_compressor(FILES / "3_scroll.csv", superheat="10 K")
    assert (max(fit.rms.values()) < 0.002, fit.warnings) == (True, [])
    fit.save(path := file(name="scroll.toml"))
    ends = {"source.T_sat": "-18 degC", "source.T": "-8 degC", "sink.T_sat": "54 degC"}
    assert compressor_rig(str(path)).solve(ends)["compressor.power"] == pytest.approx(3660, rel=0.003)
    untitled = file(*(FILES / "3_scroll.csv").read_text().splitlines()[1:])
    found = tf.fit_compressor(untitled, "R134a", "17.4 m^3/h", "2900 rpm", superheat="10 K")
    assert (found.parameters["displacement"], found.rms["power"] < 0.002) == (pytest.approx(1e-4), True)


def test_a_poor_fit_says_so_and_blames_no_data():
    (warning,) = tf.fit_compressor(FILES / "3_scroll.csv", superheat="10 K", mechanism="reciprocating").warnings
    assert re.search("power is poor.*model's form", warning)


def test_a_set_for_each_speed(file):
    fit = tf.fit_compressor(FILES / "5_two_speeds.csv", "R290")
    fit.save(path := file(name="part.toml"))
    rig = compressor_rig(str(path))
    ends = {"refrigerant": "R290", "source.T_sat": "45 degF", "source.T": "20 degC", "sink.T_sat": "130 degF"}
    for speed in (80, 40, 55, 100):
        result = rig.solve(ends | {"compressor.speed": speed})
        found = result.to("source.m", "kg/h"), result["compressor.power"]
        assert found == pytest.approx((42.86 * speed / 80, 1006 * speed / 80), rel=3e-4)
        assert len(result.warnings) == (speed > 80)


def by_speed(form):
    sets = [
        (name, hertz, hertz / 60 * each)
        for hertz in (90, 30, 60)
        for name, each in (("P [W]", POWERS), ("m [kg/h]", FLOWS))
    ]
    return [line for name, hertz, each in sets for line in row(form.format(name, hertz, 60 * hertz), each).split("\n")]


@pytest.mark.parametrize(
    "lines",
    [
        ["Speed [rpm]" + ";" + HEADER, *by_speed("{2};{0}")],
        by_speed("{0};{1} Hz"),
        by_speed("{0} at {2} rpm"),
        [line for at, line in enumerate(by_speed("Speed {1} Hz\n{0}")) if at % 4 != 2],
    ],
)
def test_speeds_are_found_wherever_they_stand(file, lines):
    fit = tf.fit_compressor(file(*lines), "R134a", speed="45 Hz")
    assert point(fit) == tuple(0.75 * np.array(AHRI))
    assert (fit.parameters["lowest_speed"], fit.parameters["highest_speed"]) == pytest.approx((30, 90))


def terms(count, S, D, N):
    if count == 20:
        second = [S * D, S * N, D * N, S**2, D**2, N**2]
        third = [S * D * N, S**2 * D, S**2 * N, S**3, S * D**2, D**2 * N, D**3, S * N**2, D * N**2, N**3]
        return np.array([S**0, S, D, N, *second, *third]).T
    plain, mixed = [S**0, S, D, S**2, D**2, S**3, D**3], [S * D, S**2 * D, S * D**2]
    mixed = [term * N**power for power in (2, 1, 0) for term in mixed]
    return np.array([*plain[:5], *mixed, *plain[5:], *(term * N**power for power in (1, 2) for term in plain)]).T


@pytest.mark.parametrize(("count", "per_hertz"), [(20, 60), (30, 1), (20, 1)])
def test_twenty_and_thirty_terms(file, count, per_hertz):
    S, D, N = np.array(list(product((-12, -4, 4, 13), (27, 38, 49, 60), (30, 50, 75, 100))), dtype=float).T
    tests = [invented("R134a", s, d, s + 10, d, 5e-5 * (n - 3), 4 * n) for s, d, n in zip(S, D, N, strict=True)]
    matrix = terms(count, S, D, N * per_hertz)
    sizes = np.abs(matrix).max(axis=0)
    flow, power, capacity = np.linalg.lstsq(matrix / sizes, np.array(tests), rcond=None)[0].T / sizes
    expected = invented("R134a", 2, 45, 12, 45, 5e-5 * 67, 280)[:2]
    ends = {"source.T_sat": "2 degC", "source.T": "12 degC", "sink.T_sat": "45 degC", "compressor.speed": "4200 rpm"}
    last = row("Flow [kg/s]", flow) if count == 20 else row("Q [W]", capacity)
    fit = tf.fit_compressor(file("R134a, 10 K superheat, no subcooling", row("Power [W]", power), last))
    result = compressor_rig(fit.part).solve(ends)
    assert (result["source.m"], result["compressor.power"]) == pytest.approx(expected, rel=0.005)
    assert fit.warnings == []


def test_thirty_random_terms_are_a_map_that_cannot_be_true():
    fit = tf.fit_compressor(FILES / "5b_thirty_terms.csv", "R410A")
    assert (len(fit.part.flow_coefficients), "implausible" in fit.warnings[-1]) == (30, True)


def test_a_stated_order_of_terms_is_kept(file):
    order = [0, 2, 1, 5, 4, 3, 9, 8, 7, 6]
    sets = [row("P [W]", POWERS[order]), row("m [kg/h]", FLOWS[order])]
    names = ["1", "tc", "to", "tc^2", "to*tc", "to^2", "tc^3", "to*tc^2", "tc*to^2", "to^3"]
    formula = "y = c1 + " + " + ".join(f"c{number}*{name}" for number, name in enumerate(names[1:], start=2))
    for title in (formula, row("", names)):
        assert point(tf.fit_compressor(file(title, *sets), "R134a")) == AHRI
    with pytest.raises(tf.InputError, match="formula on line 1"):
        tf.fit_compressor(file(formula.replace("to", "q"), *sets), "R134a")


@pytest.mark.parametrize("by_column", [False, True])
def test_numbered_coefficients_may_stand_in_any_order(file, by_column):
    order = sorted(range(10), key=lambda at: str(at + 1))
    cells = [["", *(f"C{at + 1}" for at in order)], ["P [W]", *POWERS[order]], ["m [kg/h]", *FLOWS[order]]]
    lines = [row(str(first), rest) for first, *rest in (zip(*cells, strict=True) if by_column else cells)]
    assert point(tf.fit_compressor(file(*lines), "R134a")) == AHRI


def test_titles_above_two_bare_columns_are_no_headings(file):
    lines = [f"{flow},{power}" for flow, power in zip(FLOWS, POWERS, strict=True)]
    columns = {"1": "mass_flow [kg/h]", "2": "power [W]"}
    fit = tf.fit_compressor(file("Superheat,7 K", "Refrigerant,R134a", *lines), columns=columns)
    assert (point(fit), fit.parameters["rated_superheat"]) == (AHRI, 7)


def test_conditions_that_are_not_stated_follow_from_capacity_and_flow(file):
    assert tf.fit_compressor(file(*SETS), "R134a").parameters["rated_superheat"] == 10


def test_nothing_is_dropped_without_a_note(file):
    lines = ["Series 7", *SETS, row("I [A]", POWERS / 300), "Subject to change"]
    notes = " ".join(tf.fit_compressor(file(*lines), "R134a", "9 cm^3", "50 Hz").notes)
    assert all(text in notes for text in ("4 (I [A])", "lines 1 and 7", "--displacement and --speed", "capacity"))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([HEADER, POWER, FLOW.replace("9.08482", "")], "Coefficient 2 of the set m"),
        ([POWER, FLOW, CAPACITY.rpartition(";")[0]], "Line 3 has numbers"),
        (["R407C", "Reference temperature: mid-point", *SETS], "dew points"),
        (["R402A", *SETS], "cannot mix"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused(file, lines, message):
    with pytest.raises(tf.InputError, match=message):
        tf.fit_compressor(file(*lines))


@pytest.mark.parametrize(
    "lines",
    [
        ["Tulistus;10 K", *SETS],
        ["Superheat 10 K", "Return gas 20 °C", *SETS],
        [HEADER, CAPACITY, POWER.replace("Power", "Teho"), FLOW.replace("m [", "Virta [")],
        [row("W_dot", POWERS / 1000), row("m_dot", FLOWS)],
        [*SETS, row("Power [W]", 2 * POWERS)],
        [f"A 1;{POWER}", f"A 1;{FLOW}", row("A 12;P [W]", 2 * POWERS), row("A 12;m [kg/h]", 2 * FLOWS)],
        ["Model A", POWER, FLOW, "Model B", row("P [W]", 2 * POWERS), row("m [kg/h]", 2 * FLOWS)],
        ["Alijäähtyminen 0 K", CAPACITY, POWER],
    ],
)
def test_advice_on_coefficients_works(file, follow, lines):
    found = follow(file(*lines))["rating_point"]
    assert (3600 * found["mass_flow"], found["power"]) == pytest.approx(AHRI, rel=3e-3)


def test_advice_to_narrow_a_range_works(file, cli):
    path = file("R134a, evaporating -60 to 15 °C", *SETS)
    advice = tf.fit_compressor(path).warnings[-1].partition("as in ")[2]
    assert json.loads(cli("fit-compressor", path, *shlex.split(advice), "--json").stdout)["warnings"] == []


def test_sheets_of_coefficients(tmp_path, follow):
    book = openpyxl.Workbook()
    for line in ("R134a", *SETS):
        book.active.append(line.split(";"))
    book.copy_worksheet(book.active)
    book.save(tmp_path / "book.xlsx")
    assert follow(tmp_path / "book.xlsx")["rating_point"]["power"] == pytest.approx(AHRI[1], rel=1e-4)
    book["Sheet Copy"].delete_rows(2, 4)
    book.save(tmp_path / "book.xlsx")
    assert "Sheets not read: 'Sheet Copy'." in tf.fit_compressor(tmp_path / "book.xlsx").notes


def sheet(gas, liquid, header="T_evap [C];T_cond [C];Power [W];Capacity [W]", evaporating=(-25, -15, -5, 5)):
    """A datasheet, and its flows."""
    points = list(product(evaporating, (40, 50, 60)))
    tests = [invented("R134a", Te, Tc, gas(Te, Tc), liquid(Tc), 5e-4, 30) for Te, Tc in points]
    lines = [row(str(Te), [Tc, power, capacity]) for (Te, Tc), (_, power, capacity) in zip(points, tests, strict=True)]
    return ["R134a, 10 cm3, 3000 rpm", header, *lines], pytest.approx([test[0] for test in tests], rel=1e-3)


@pytest.mark.parametrize(
    ("title", "gas", "liquid"),
    [
        ("HBP ASHRAE", lambda Te, Tc: 35, lambda Tc: Tc - 8.33),
        ("ASHRAE MBP", lambda Te, Tc: 35, lambda Tc: Tc - 8.33),
        ("ASHRAE (H.B.P.)", lambda Te, Tc: 35, lambda Tc: Tc - 8.33),
        ("EN 12900 Household", lambda Te, Tc: 32, lambda Tc: Tc),
        ("ASHRAE LBP", lambda Te, Tc: 32.2, lambda Tc: 32.2),
        ("EN 12900, but 10 K superheat", lambda Te, Tc: Te + 10, lambda Tc: Tc),
        ("Superheat [K];Subcooling [K]\n10;5", lambda Te, Tc: Te + 10, lambda Tc: Tc - 5),
        (
            "Zero subcooling\n20 °C suction gas except for Tcond = 50 °C and Tevap <= -15 °C where 10 K superheat",
            lambda Te, Tc: Te + 10 if Tc == 50 and Te <= -15 else 20,
            lambda Tc: Tc,
        ),
    ],
)
def test_a_datasheets_titles_give_its_flows(file, title, gas, liquid):
    lines, flows = sheet(gas, liquid)
    assert tf.fit_compressor(file(title, *lines)).agreements["mass_flow"].measured.tolist() == flows


def test_a_footnote_counts_and_capacity_may_count_only_the_useful_superheat(file):
    lines, flows = sheet(lambda Te, Tc: Te + 5, lambda Tc: Tc)
    fit = tf.fit_compressor(file("Return gas 20 °C", *lines, "Useful superheat;5 K", "# No subcooling"))
    assert fit.agreements["mass_flow"].measured.tolist() == flows


@pytest.mark.parametrize(
    ("title", "header"),
    [
        ("ASHRAE", "T_evap [C];T_cond [C];Power [W];Capacity [W]"),
        ("ASHRAE HBP", "Te;Tc;Power;Capacity"),
        ("ASHRAE HBP", "Höyrystys [C];Lauhtuminen [C];Power [W];Kylmäteho [W]"),
        ("Return gas 35 °C, liquid 51.7 °C", "Verdampfungstemperatur [°C];Verflüssigungstemperatur [°C];Pe [W];Qo [W]"),
    ],
)
def test_advice_on_tables_works(file, follow, title, header):
    lines, _ = sheet(lambda Te, Tc: 35, lambda Tc: Tc - 8.33, header, (-15, -5, 5, 10))
    found = follow(file(title, *lines[1:]), "--displacement", "10 cm^3", "--speed", "50 Hz")
    assert max(found["rms"].values()) < 0.01
    assert found["parameters"]["volumetric_efficiency"] == pytest.approx(0.85, rel=0.03)


@pytest.mark.parametrize("layout", ["blocks", "turned", "rows"])
def test_a_datasheet_may_have_one_dew_point_across(file, layout):
    (title, _, *lines), flows = sheet(lambda Te, Tc: Te + 10, lambda Tc: Tc)
    table = pd.DataFrame([line.split(";") for line in lines], columns=["Te", "Tc", "Power [W]", "Capacity [W]"])
    down, across = ("Te", "Tc") if layout == "turned" else ("Tc", "Te")
    blocks = {name: table.set_index([down, across])[name].unstack(sort=False) for name in table.columns[2:]}
    if layout == "rows":
        lines = [";;Evaporating temperature [°C]", row("Tc [°C];", blocks["Power [W]"].columns)]
        for Tc in table["Tc"].unique():
            lines += [row(f"{lead};{name}", blocks[name].loc[Tc]) for lead, name in zip((Tc, ""), blocks, strict=True)]
            lines.append(row(";Current [A]", [1.1, 1.2, 1.3, 1.4]))
    else:
        lines = []
        for name, block in blocks.items():
            lines += [name, row(f"{down} / {across} [C]", block.columns), *(row(*each) for each in block.iterrows())]
    fit = tf.fit_compressor(file(title, *lines, "Superheat 10 K, no subcooling"))
    assert sorted(fit.agreements["mass_flow"].measured) == pytest.approx(sorted(flows.expected), rel=1e-3)
    assert ("Columns not used: 'Current [A]'." in fit.notes, max(fit.rms.values()) < 0.01) == (layout == "rows", True)


def test_samples_that_agree_are_fitted_together_and_others_are_not(file):
    (title, header, *lines), flows = sheet(lambda Te, Tc: 20, lambda Tc: Tc)
    named = [title, "EN 12900", f"Compressor;{header}", *(f"No. {at % 2};{line}" for at, line in enumerate(lines))]
    fit = tf.fit_compressor(file(*named))
    assert (fit.agreements["mass_flow"].measured.tolist(), "fitted as one" in fit.warnings[0]) == (flows, True)
    larger = [row(f"Large;{Te};{Tc}", 1.1 * np.array(rest, float)) for Te, Tc, *rest in (x.split(";") for x in lines)]
    with pytest.raises(tf.InputError, match="Choose one, as in --model"):
        tf.fit_compressor(file(*named, *larger))


def test_conditions_in_headings_and_gauge_pressures_count(file):
    lines, flows = sheet(lambda Te, Tc: Te + 10, lambda Tc: Tc, "Te [C];Tc [C];P [W];Q at 10 K superheat [W]")
    fit = tf.fit_compressor(file("EN 12900", *lines), columns={"4": "capacity"})
    assert fit.agreements["mass_flow"].measured.tolist() == flows
    gauged = [lines[0], "EN 12900", "All pressures are gauge", "p_suc [bar];p_dis [bar];P [W];Q [W];Tulistus [K]"]
    for *dew_points, power, capacity in (line.split(";") for line in lines[2:]):
        bars = [PropsSI("P", "T", float(T) + 273.15, "Q", 1, "R134a") / 1e5 - 1.01325 for T in dew_points]
        gauged.append(row(str(bars[0]), [bars[1], power, capacity, 10]))
    assert "--column 'Tulistus [K]=superheat'" in tf.fit_compressor(file(*gauged)).warnings[0]
    fit = tf.fit_compressor(file(*gauged), columns={"Tulistus [K]": "superheat"})
    assert (fit.agreements["mass_flow"].measured.tolist(), fit.warnings) == (flows, [])


def test_a_map_in_pounds_may_be_in_celsius(file):
    sets = POWER, row("m [lb/h]", FLOWS / 0.45359237)
    fit = tf.fit_compressor(file("R134a, evaporating -25 to 15 °C", "AHRI 540", *sets))
    assert (point(fit), fit.parameters["rated_superheat"]) == (AHRI, pytest.approx(100 / 9))
    assert "--temperature-unit degC" in tf.fit_compressor(file(*sets), "R134a").warnings[0]


def test_a_long_log_with_rests_and_one_stray_row():
    random, count = np.random.default_rng(1), 2000
    Te, Tc, rpm = random.uniform((-30, 30, 1500), (-5, 55, 4000), (count, 3)).T
    low, high = (PropsSI("P", "T", T + 273.15, "Q", 1, "R134a") for T in (Te, Tc))
    rho, h, s = PropsSI(["D", "H", "S"], "P", low, "T", Te + 288.15, "R134a").T
    flow = 0.85 * 1e-5 * rpm / 60 * rho * (1 - 0.02 * ((high / low) ** (1 / 1.1) - 1))
    power = rpm / 100 + flow * (PropsSI("H", "P", high, "S", s, "R134a") - h) / 0.78
    noisy = {"m [kg/s]": flow, "P [W]": power}
    log = {name: values * random.normal(1, 0.01, count) for name, values in noisy.items()}
    log["P [W]"][:3], log["P [W]"][10] = 0, 1.5 * power[10]
    fit = tf.fit_compressor(log | {"p_suc [Pa]": low, "p_dis [Pa]": high, "rpm": rpm, "SH [K]": 15}, "R134a", "10 cm^3")
    assert fit.agreements["mass_flow"].predicted == pytest.approx(flow[3:], rel=0.005)
    assert fit.agreements["power"].predicted == pytest.approx(power[3:], rel=0.01)
    assert re.search("left out: 2, 3 and 4.*power misses by .* on line 12,", " ".join(fit.warnings))


def test_headings_with_spaces_are_not_split_at_them(cli, tmp_path):
    command = "sweep", "basic-cycle", "--cases", FILES / "6_index_column.csv", "--out", tmp_path / "cases.csv"
    assert re.search(r"--column 'n in rpm \(how.*=NAME'.* 3 columns", " ".join(cli(*command).stderr.split()))
    named = "--column", "n in rpm (how fast the shaft turns)=compressor.speed", "--column", "3=ambient.T"
    assert cli(*command, *named).returncode == 0
    assert pd.read_csv(tmp_path / "cases.csv")["compressor.speed"].tolist() == pytest.approx([2900 / 60, 3500 / 60])
