"""A walk through the workbench in headless Chromium."""

import json
import re
import time
from pathlib import Path

import psutil
import pytest

import thermoflow as tf
from tests.app.browsing import LAPTOP

DATASHEET = Path(__file__).parents[2] / "thermoflow" / "studies" / "compressor_files" / "3_scroll.csv"
COOLER = """\
format = 1
description = "<img src=x onerror=window.ran=1> {{ window.ran=1 }}"
refrigerant = "R134a"
connections = [
    "compressor -> condenser -> valve -> evaporator -> compressor",
    "cabinet.box -> evaporator.air -> fan -> cabinet.box",
    "ambient.heat -> cabinet.walls",
]
variables.lift = { unit = "delta K", meaning = '"><img src=x onerror=window.ran=1>' }
equations.lift = "lift = condenser.T_sat - evaporator.T_sat"

[components]
compressor = { type = "Compressor", displacement = "4 cm^3", description = "<img src=x onerror=window.ran=1>" }
condenser = { type = "IdealCondenser", T_sat = "40 degC", subcooling = "2 K" }
valve.type = "Throttle"
evaporator = { type = "SimpleEvaporator", UA = "20 W/K", superheat = "3 K" }
fan = { type = "Fan", rated_flow = "20 L/s" }
ambient = { type = "Ambient", T = "25 degC" }
cabinet = { type = "Cabinet", compartments = ["box"], box.T = "4 degC", box.UA = "4 W/K" }
"""
_DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.querySelector(".side").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def expect(locator):
    from playwright.sync_api import expect

    return expect(locator)


class User:
    def __init__(self, context, address):
        self.page, self.faults = context.new_page(), []
        self.page.on("pageerror", self.faults.append)
        self.page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        self.page.on("request", lambda asked: asked.url.startswith((address, "blob:")) or self.faults.append(asked.url))
        self.page.goto(address)
        self.sees(".header .state", "Solved")

    def at(self, selector):
        return self.page.locator(selector).filter(visible=True)

    def sees(self, selector, words):
        self.at(selector).filter(has_text=words).first.wait_for()

    def sees_figure(self, name, value):
        self.sees(f'.tile[data-variable="{name}"] b', re.compile(rf"^{value:.4g}$"))

    def presses(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()

    def types(self, label, value):
        field = self.page.get_by_label(label, exact=True).filter(visible=True).last
        field.fill(value)
        field.press("Enter")

    def chooses(self, label, value):
        menu = self.at(".q-select").filter(has=self.page.get_by_text(label, exact=True)).last
        menu.click()
        if menu.locator("input:not([readonly])").count():
            menu.locator("input").fill(value)
        self.page.get_by_role("option", name=re.compile(rf"^{re.escape(value)}(:|$)")).click()

    def opens(self, name):
        self.presses("Open")
        self.at(".systems").get_by_text(name).click()
        self.sees(".header .model", name)
        self.sees(".header .state", "Solved")

    def drops(self, name, text):
        self.page.evaluate(_DROP, [name, text])

    def downloads(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_text(name, exact=True).click()
        return Path(download.value.path())

    def grabs(self, name):
        thumb = self.at(f'[data-name="{name}"] .q-slider__thumb').bounding_box()
        self.page.mouse.move(x := thumb["x"] + 7, y := thumb["y"] + 7)
        self.page.mouse.down()
        return x, y


@pytest.fixture(scope="module")
def context(browser):
    made = browser.new_context(viewport=LAPTOP, permissions=["clipboard-read", "clipboard-write"])
    made.set_default_timeout(60_000)
    return made


@pytest.fixture(scope="module")
def _idle_users():
    return []


@pytest.fixture
def user(context, server, _idle_users):
    """Loading a page takes seconds, so it is handed on. It must raise no error, and ask nothing of another server."""
    made = _idle_users.pop() if _idle_users else User(context, server.address)
    yield made
    assert made.faults == []
    if not made.page.is_closed():
        _idle_users.append(made)


def test_sliders_pinning_units_failure_and_undo(user, basic_cycle):
    page, start = user.page, basic_cycle.solve()
    user.opens("basic-cycle")
    user.sees_figure("COP", start["COP"])
    user.presses("Pin")
    user.sees(".cycle svg text", "pinned")
    before = {name: user.at(name).inner_html() for name in (".sheet", ".shares", ".cycle", ".profiles")}
    x, y = user.grabs("ambient.T")
    for reach in (-90, 300):
        page.mouse.move(x + reach, y, steps=15)
    page.mouse.up()
    user.sees(".changes", "ambient.T = 47 °C")
    hot = basic_cycle.solve({"ambient.T": "47 degC"})
    user.sees_figure("COP", hot["COP"])
    user.sees(".tile .change", f"{100 * (hot['COP'] / start['COP'] - 1):+.1f} %")
    assert [name for name, html in before.items() if user.at(name).inner_html() == html] == []

    user.presses("IP")
    user.sees_figure("evaporator.Q", hot.to("evaporator.Q", "Btu/h"))
    user.sees(".sheet", f"{hot.to('compressor.outlet.T', 'degF'):.1f} °F")
    user.types("ambient.T", "3 kg")
    user.sees(".complaint", "wrong kind of unit")
    user.types("ambient.T", "205")
    user.sees(".problem", re.compile("No solution.*Out of date", re.DOTALL))
    user.sees_figure("COP", hot["COP"])
    user.presses("Undo")
    user.sees(".header .state", "Solved")
    user.presses("Undo")  # the whole drag
    user.sees_figure("COP", start["COP"])
    user.presses("Tables", "tab")
    user.sees(".tables", re.compile("Against the pinned case.*R134a state points"))
    user.presses("Unpin")
    user.presses("SI")


def test_a_component_is_edited_and_the_work_is_taken_away(user, basic_cycle):
    user.opens("basic-cycle")
    user.at('.part[data-part="compressor"]').click()
    user.sees('[data-name="compressor.isentropic_efficiency"]', "at most 1")
    user.types("compressor.isentropic_efficiency", "0.7")
    user.sees_figure("COP", basic_cycle.solve({"compressor.isentropic_efficiency": 0.7})["COP"])
    user.presses("Fix compressor.power")
    user.chooses("Free instead", "compressor.speed")
    user.types("Value", "100")
    values, free = {"compressor.isentropic_efficiency": 0.7, "compressor.power": 100}, ["compressor.speed"]
    user.sees_figure("compressor.speed", basic_cycle.solve(values, free).to("compressor.speed", "rpm"))
    user.presses("Inputs", "tab")
    user.chooses("Refrigerant", "R290")
    expected = basic_cycle.solve(values | {"refrigerant": "R290"}, free)["COP"]
    user.sees_figure("COP", expected)

    user.presses("Code")
    user.sees(".listing.command", '--set "compressor.power=100 W"')
    user.presses("Copy the Python")
    user.sees(".q-notification", "Copied")
    exec(user.page.evaluate("navigator.clipboard.readText()"), names := {})
    assert names["result"]["COP"] == pytest.approx(expected)
    user.presses("Close")
    files = {}
    for item in ("Model, with the changes (.toml)", "Results (.json)", "Report (.html)"):
        user.presses("Download")
        files[item.split()[0]] = user.downloads(item)
        expect(user.at(".q-menu")).to_have_count(0)
    assert tf.load(files["Model,"]).solve()["COP"] == pytest.approx(expected)
    assert json.loads(files["Results"].read_text())["values"]["COP"] == pytest.approx(expected)
    assert f"{expected:.4g}" in files["Report"].read_text()


def test_studies_of_an_uploaded_model_whose_text_stays_text(user):
    user.drops("cooler.toml", COOLER)
    user.sees(".header .about", "<img src=x onerror=window.ran=1> {{ window.ran=1 }}")
    user.types("cabinet.box.UA", "40")
    user.sees('.warning[data-part="cabinet"]', "cannot hold")
    expect(user.at('.part[data-part="cabinet"] .badge')).to_have_count(1)
    user.presses("Reset all")
    user.at('.part[data-part="compressor"]').click()
    user.sees(".inspector .about", "<img")

    user.presses("Sweep", "tab")
    user.presses("Run the sweep")
    user.sees(".findings svg text", "ambient.T [°C]")
    assert len(user.downloads("Table, in SI").read_text().splitlines()) == 22
    user.presses("Simulate", "tab")
    user.presses("Simulate")
    user.sees(".findings svg text", "cabinet.box.T")
    user.sees(".findings .tables", "run_fraction")
    user.presses("Optimise", "tab")
    user.chooses("Vary", "condenser.T_sat")
    user.presses("Optimise")
    user.sees(".findings svg text", "optimum")
    user.presses("Use this design")
    user.presses("Inputs", "tab")
    user.sees(".changes", "condenser.T_sat = 25 °C")
    user.presses("Tables", "tab")
    user.sees(".tables", "<img")
    assert user.page.evaluate("[window.ran, document.images.length]") == [None, 0]


def test_a_bundled_system_a_new_text_and_a_datasheet(user, tmp_path):
    user.opens("capillary-rig")
    user.sees(".tile", "capillary.inlet.m")
    user.presses("Open")
    user.presses("New model")
    user.sees(".cm-content", "A new machine")
    (outside := tmp_path / "outside.toml").write_text('format = 1\ntype = "Line"')
    user.at(".cm-content").click()
    user.page.keyboard.press("Control+End")
    user.page.keyboard.insert_text('pipe.type = "Line"')
    user.sees(".verdict.bad", re.compile("Line 13.*Not connected"))
    user.sees(".part", "pipe")
    user.page.keyboard.insert_text(f'\nother.part = "{outside}"')
    user.sees(".verdict.bad", "outside what you opened")
    user.presses("Undo")
    user.sees(".verdict", "has a solution")
    expect(user.at(".cm-content")).not_to_contain_text("pipe")

    user.page.evaluate(f"({_DROP})(['big.csv', 'x'.repeat(5000001)])")
    user.sees(".q-notification", "at most 5 MB")
    user.drops("scroll.csv", DATASHEET.read_text())
    user.sees(".failure", "scroll.csv")
    form = user.at(".form")
    for label, value in (("Displacement", "100 cm^3"), ("Speed", "2900 rpm"), ("Superheat", "10 K")):
        form.get_by_label(label, exact=True).fill(value)
    user.presses("Fit")
    user.sees(".findings svg text", re.compile(r"power: [\d.]+ % RMS"))
    user.presses("Use the part")
    user.sees(".inspector .about", "Fitted to 15 tests in scroll.csv")
    user.sees(".header .state", "Solved")
    user.at('.part[data-part="compressor"]').click()
    user.chooses("Part or type", "ZK180")
    user.presses("Inputs", "tab")
    user.sees(".changes", "compressor = ZK180")


def test_a_long_study_disturbs_nobody_can_be_cancelled_and_dies_with_the_server(user, context, server, basic_cycle):
    def start_a_long_sweep():
        user.presses("Run the sweep")
        user.sees(".status", re.compile(r"Sweeping: \d+ %"))

    other = User(context, server.address)
    other.types("ambient.T", "20")
    other.sees_figure("COP", cool := basic_cycle.solve({"ambient.T": "20 degC"})["COP"])
    user.page.bring_to_front()
    user.opens("basic-cycle")
    user.presses("Sweep", "tab")
    user.types("Points", "7000")
    user.chooses("A curve for each", "condenser.UA")
    expect(user.page.get_by_label("Of these values")).not_to_be_empty()
    user.types("Of these values", ", ".join(map(str, range(10, 24))))
    start_a_long_sweep()
    user.types("ambient.T", "40")
    user.sees_figure("COP", basic_cycle.solve({"ambient.T": "40 degC"})["COP"])
    user.presses("Cancel")
    user.sees(".status", "Cancelled")
    other.page.reload()
    other.sees_figure("COP", cool)
    other.page.close()

    start_a_long_sweep()
    user.page.close()  # the server would wait a while for it to come back
    children = psutil.Process(server.process.pid).children(recursive=True)
    assert len(children) >= 3
    server.process.kill()
    server.process.wait()
    deadline = time.monotonic() + 20
    while (alive := [child for child in children if _runs(child)]) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert alive == []


def _runs(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
