"""What the page is given, against the public API."""

import json
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import thermoflow as tf
from thermoflow.app.engine import studies
from thermoflow.app.state.case import Case, Request, Source, Study
from thermoflow.app.state.recipes import recipe
from thermoflow.app.state.session import Session
from thermoflow.app.tab import Launch

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
PART = 'format = 1\ntype = "Compressor"\ndisplacement = "5 cm^3"\n'
NEW = Case(Source.new())


def edited(old, new, source=NEW.source):
    assert old in source.text
    return Case(replace(source, text=source.text.replace(old, new)))


def looked(engine, session):
    session.receive(request := session.request(), engine.look(request))
    return session.scene


def test_the_picture_is_the_result_in_the_chosen_units_beside_the_pinned_one(engine):
    hot = NEW.giving({"condenser.T_sat": "50 degC"})
    picture = engine.look(Request(hot, pinned=NEW, units="ip")).picture
    before, now = engine.solve(NEW), engine.solve(hot)
    figures = {figure.name: figure for figure in picture.figures}
    assert figures["evaporator.Q"].text == f"{now['evaporator.Q'] * 3.412142:.0f} Btu/h"
    assert figures["COP"].change == f"{100 * (now['COP'] / before['COP'] - 1):+.1f} %"
    tops = {series.name: max(filter(None, series.y)) for series in picture.cycles[0].series}
    # Propane saturates at 1713 kPa at 50 C, and at 1369 kPa at 40 C.
    assert (tops["now"], tops["pinned"]) == pytest.approx((248.5, 198.6), rel=1e-3)


def test_a_failure_keeps_the_last_good_picture_and_an_exchange_can_be_reversed(engine):
    session = Session(NEW)
    good = looked(engine, session).picture.numbers
    session.give({"evaporator.Q": "500 W"})
    scene = looked(engine, session)
    assert (scene.fault, scene.picture.numbers) == ("input", good)
    assert "Over-specified" in scene.problem
    assert session.is_fixed("evaporator.Q")
    session.give({}, free="compressor.speed")
    looked(engine, session)
    assert session.value("compressor.speed") == pytest.approx(50 * 500 / good["evaporator.Q"])
    session.give({"compressor.speed": "3000 rpm"}, free="evaporator.Q")
    assert session.case.changed == ["compressor.speed"]


def test_a_cascade_is_compared_with_another_machine_and_a_swapped_part_keeps_its_refrigerant(engine):
    session = Session(Case(Source.named(str(EXAMPLES / "cascade.toml"))))
    session.pinned, session.wants_tables = NEW, True
    picture = looked(engine, session).picture
    assert [chart.title for chart in picture.cycles] == ["R290", "R744"]
    assert ["evaporator.T_sat", "-10.00 degC", "-45.00 degC", "-35 K"] in picture.tables[0].rows
    session.swap("low", engine.files.keep("low.toml", PART.encode()))
    assert not looked(engine, session).problem
    assert session.outline.refrigerants == {"high.refrigerant": "R290", "low.refrigerant": "R744"}
    offered = engine.replacements(session.case, "low")
    assert {"low.toml", "SemiEmpiricalCompressor"} <= offered.keys()
    assert "Throttle" not in offered


def test_a_model_that_is_half_connected_is_drawn_as_it_is_written(engine):
    scene = engine.look(Request(edited("[components]", '[components]\npipe.type = "Line"'), good=NEW))
    assert scene.fault == "text"
    assert 'data-part="pipe"' in scene.diagram


@pytest.fixture
def opened(tmp_path):
    """A model in a folder, with a part beside it, one outside, and a link to that."""
    (folder := tmp_path / "models").mkdir()
    for path in (folder / "near.toml", tmp_path / "far.toml"):
        path.write_text(PART)
    (folder / "link.toml").symlink_to(tmp_path / "far.toml")
    (folder / "mine.toml").write_text(NEW.source.text)
    return Source.named(str(folder / "mine.toml"))


@pytest.mark.parametrize("name", ["../far.toml", "{outside}/far.toml", "link.toml", "../missing.toml", "~/far.toml"])
@pytest.mark.parametrize(
    "line",
    [
        'components.extra.part = "{}"',
        'components.extra.model = "{}"',
        'base = "{}"',
        'values.compressor = "{}"',
        'controls.day = {{ type = "table", file = "{}" }}',
    ],
)
def test_a_model_cannot_name_a_file_outside_what_was_opened(engine, opened, tmp_path, monkeypatch, line, name):
    monkeypatch.setenv("HOME", str(tmp_path))
    if "~" in name and "controls" in line:
        name = "../far.csv"  # a table's path is never taken from the home folder
    line = line.format(name.format(outside=tmp_path))
    text = f"format = 1\n{line}\n" + ("" if "components" in line else 'components.compressor.type = "Compressor"')
    assert "outside what you opened" in engine.look(Request(Case(replace(opened, text=text)))).problem


def test_only_a_model_from_the_command_line_reaches_its_folder(engine, opened):
    near = opened.folder / "near.toml"
    assert not engine.look(Request(edited('type = "Compressor"', 'part = "near.toml"', opened))).problem
    for case in (edited('type = "Compressor"', f'part = "{near}"'), NEW.giving({"compressor": str(near)})):
        assert "outside what you opened" in engine.look(Request(case)).problem
    (opened.folder / "mine.toml").write_text(opened.text.replace('type = "Compressor"', 'part = "../far.toml"'))
    assert str(opened.folder.parent.resolve() / "far.toml") in Launch.of(opened.spelled, {}, []).opened


def test_a_model_runs_no_code(engine, tmp_path):
    code = f"COP = __import__('os').mkdir('{tmp_path / 'ran'}')"
    case = edited("[components]", f'equations.COP = "{code}"\n[components]')
    assert "may hold only numbers" in engine.look(Request(case)).problem
    assert not (tmp_path / "ran").exists()


SIZED = Case(NEW.source, {"evaporator.Q": "500 W", "refrigerant": "R134a"}, ("compressor.speed",))
STUDIES = [
    Study("sweep", NEW, {"vary": {"condenser.T_sat": ("30 degC", "50 degC", 3)}, "outputs": ["COP"]}),
    Study("optimize", NEW, {"maximize": "COP", "vary": {"condenser.T_sat": ("30 degC", "50 degC")}}),
]


@pytest.mark.parametrize("subject", [SIZED, *STUDIES], ids=["solve", "sweep", "optimize"])
def test_the_python_and_the_command_reproduce_the_screen(engine, cli, tmp_path, monkeypatch, subject):
    monkeypatch.chdir(tmp_path)
    made, names = recipe(subject, "ip"), {}
    (needed,) = made.needs
    Path(needed).write_text(NEW.source.text)
    exec(made.python, names)
    run = cli(*shlex.split(made.command)[1:], "--json")
    assert (run.returncode, run.stderr) == (0, "")
    if subject is SIZED:
        found = names["result"]["compressor.speed"], json.loads(run.stdout)["values"]["compressor.speed"]
        assert found == pytest.approx([engine.solve(SIZED)["compressor.speed"]] * 2)
        return
    drawn = studies.run(engine, subject).findings["si"].charts[0].series
    if subject.kind == "sweep":
        written = [float(line.split(",")[1]) for line in Path("sweep.csv").read_text().splitlines()[1:]]
        assert drawn[0].y == pytest.approx(list(names["result"]["COP"])) == written
    else:
        assert drawn[1].y * 2 == pytest.approx([names["result"].objective, json.loads(run.stdout)["objective"]])


def test_the_downloaded_model_holds_the_changes(engine, tmp_path):
    (path := tmp_path / "saved.toml").write_text(engine.model_text(SIZED))
    assert tf.load(path).solve()["compressor.speed"] == pytest.approx(engine.solve(SIZED)["compressor.speed"])
