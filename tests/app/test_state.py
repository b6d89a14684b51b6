"""A tab's state, with no browser and no solver."""

import asyncio
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermoflow import POSITIVE, InputError, Variable
from thermoflow.app import tab as tabs
from thermoflow.app.scene import Scene
from thermoflow.app.state.blame import line_of
from thermoflow.app.state.case import Case, Source
from thermoflow.app.state.fields import Field, option_value
from thermoflow.app.state.files import LARGEST_UPLOAD, Files
from thermoflow.app.state.session import Session
from thermoflow.app.tags import tag
from thermoflow.units import to_si


@pytest.fixture
def session():
    return Session(Case(Source.named("basic-cycle")))


def test_a_drag_is_undone_as_one_step_and_can_be_redone(session):
    for drag in (["33", "34", "35"], ["36", "37"]):
        for value in drag:
            session.give({"ambient.T": f"{value} degC"}, gesture="ambient.T")
        session.end_gesture()
    session.undo()
    assert session.case.values == {"ambient.T": "35 degC"}
    session.undo()
    session.undo()
    assert session.case.values == {}
    session.redo()
    assert session.case.values == {"ambient.T": "35 degC"}
    session.give({"refrigerant": "R290"})
    assert session.future == []


def test_the_last_good_case_outlasts_a_failure_but_not_another_model(session):
    first = session.case
    session.receive(session.request(), Scene())
    session.give({"ambient.T": "500 degC"})
    session.receive(late := session.request(), Scene(problem="No solution."))
    assert session.good == first
    session.open(Source.named("capillary-rig"))
    session.receive(late, Scene())
    assert session.good is None


def test_a_value_rewritten_in_the_text_wins_over_its_slider_even_by_way_of_a_broken_text(session):
    text = session.case.source.text
    session.give({"ambient.T": "40 degC", "condenser.UA": "20 W/K"})
    session.edit(text.replace('"32 degC"', '"2'))
    session.edit(text.replace("32 degC", "20 degC"))
    assert session.case.values == {"condenser.UA": "20 W/K"}
    session.undo()
    assert (session.case.source.text, len(session.case.values)) == (text, 2)


def test_a_swap_drops_the_changes_to_the_old_part_only(session):
    session.give({"condenser.UA": "20 W/K", "condenser_fan.speed_ratio": "1"}, free="condenser.subcooling")
    session.swap("condenser", "IdealCondenser")
    assert session.case.changed == ["condenser_fan.speed_ratio", "condenser"]


def test_changes_made_during_a_solve_are_solved_once_as_they_then_stand(session, tmp_path, monkeypatch):
    monkeypatch.setattr(tabs, "_PATIENCE", 0.01)
    asked = []

    class Stuck:
        """Its first solve ends only when it is given up."""

        nudged = False

        def nudge(self):
            self.nudged = True

        async def call(self, name, request):
            asked.append(request.case.values.get("charge"))
            while len(asked) == 1 and not self.nudged:
                await asyncio.sleep(0.001)
            return Scene() if len(asked) > 1 else None

    async def drag():
        tab = tabs.Tab(tabs.Launch(session.case), tmp_path)
        tab.solver = Stuck()
        tab.follow()
        await asyncio.sleep(0.002)
        for grams in range(100):
            tab.session.give({"charge": f"{grams} g"})
            task = tab.follow()
        await asyncio.wait_for(task, 20)
        return tab.session

    assert asyncio.run(drag()).good.values == {"charge": "99 g"}
    assert asked == [None, "99 g"]


@pytest.mark.parametrize(
    ("unit", "units", "typed", "si"),
    [
        ("K", "si", "40", 313.15),
        ("K", "ip", " 104 ", 313.15),
        ("K", "si", "104 degF", 313.15),
        ("delta K", "ip", "9", 5.0),
        ("m", "si", "0.7", 7e-4),
        ("1/s", "ip", "3000", 50.0),
    ],
)
def test_a_bare_number_is_in_the_unit_that_stands_beside_it(unit, units, typed, si):
    assert to_si(Field.of("x", Variable(unit, ""), units, si).read(typed), unit) == pytest.approx(si)


@pytest.mark.parametrize(
    ("typed", "words"), [("-1", "above 0 oz"), ("3 W", "wrong kind"), ("1,5", "point"), ("", "read")]
)
def test_a_bad_entry_is_explained(typed, words):
    with pytest.raises(InputError, match=words):
        Field.of("charge", Variable("kg", "", low=POSITIVE), "ip", 0.05).read(typed)


@given(
    st.sampled_from(["", "m", "kg", "W", "delta K", "delta Pa", "m^3/s", "1/s"]),
    st.sampled_from(["si", "ip"]),
    st.sampled_from([(POSITIVE, math.inf), (0.0, 1.0), (-math.inf, math.inf), (0.0, math.inf)]),
    st.floats(1e-6, 1) | st.just(0.0),
)
def test_a_slider_holds_its_value_and_stays_within_the_bounds(unit, units, bounds, value):
    variable = Variable(unit, "", low=bounds[0], high=bounds[1])
    field = Field.of("x", variable, units, value)
    low, high, step = field.span(value)
    assert low - step <= field.shown(value) <= high + step
    assert 20 <= (high - low) / step <= 300
    assert variable.parse(field.setting(low)) < variable.parse(field.setting(high))


def test_an_option_takes_a_list_as_a_model_file_does():
    assert [option_value(text) for text in (" [3, 2] ", "4")] == [[3, 2], "4"]
    with pytest.raises(InputError, match="list"):
        option_value("[freezer]")


def test_uploads_are_told_apart(session, tmp_path):
    files, present = Files(tmp_path), session.case.source
    model = b'format = 1\nbase = "base.toml"\ncontrols.day = { type = "table", file = "day.csv" }'
    uploads = [("base.toml", b"[components]"), ("day.csv", b"1"), ("part.toml", b'type = "Fan"'), ("mine.toml", model)]
    arrival = files.receive(uploads, present)
    assert (arrival.model.stem, arrival.datasheet, len(arrival.others)) == ("mine", None, 3)
    assert files.receive([("day.csv", b"2")], arrival.model).datasheet is None
    assert files.receive([("day.csv", b"2")], present).datasheet == "day.csv"
    assert files.receive([("wide.toml", "a = 1\r\n".encode("utf-16"))], present).model.text == "a = 1\n"


def test_an_upload_stays_in_its_folder_and_is_never_code(tmp_path):
    files = Files(tmp_path)
    assert [files.keep(name, b"") for name in ("../../a.csv", "C:\\x\\<b>.toml")] == files.names()[::-1]
    with pytest.raises(InputError, match="no model, part or table"):
        files.keep("plugin.py", b"")
    with pytest.raises(InputError, match="limit of 5 MB"):
        files.keep("big.csv", bytes(LARGEST_UPLOAD + 1))


@pytest.mark.parametrize(
    ("problem", "found"),
    [
        ("This is not valid TOML: Invalid value (at line 3, column 9).", "description"),
        ("components.evaporator: UA: It must be above zero.", 'UA = "14 W/K"'),
        ("components.valve: Unknown component type 'Throttle'.", 'type = "Throttle"'),
        ("The connection cold_air -> evaporator.air: Unknown port.", '    "cold_air'),
    ],
)
def test_an_error_is_traced_to_its_line(session, problem, found):
    text = session.case.source.text
    assert text.split("\n")[line_of(problem, text) - 1].startswith(found)


def test_a_tag_escapes_its_text_and_its_attributes():
    assert tag("p", "<b>", title='"><i>') == '<p title="&quot;&gt;&lt;i&gt;">&lt;b&gt;</p>'
