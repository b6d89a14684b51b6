"""Every example in the README and the manual runs, and every link leads somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from tests.sharing import slow
from thermoflow.cli import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LONG = ("README.md", "concepts.md", "studies.md", "dynamics.md", "controls.md", "data.md", "fluids.md")
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page",
    [slow(page) if page.name in LONG else page for page in PAGES if BLOCK.search(text_of(page))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for language, code in BLOCK.findall(text_of(page)):
        if file := re.match(r"# ([\w-]+\.\w+)", code):
            Path(file[1]).write_text(code, encoding="utf-8")
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        for arguments in re.findall(r"(?m)^thermoflow (.*)", code) if language == "sh" else ():
            run = cli(*shlex.split(arguments))
            assert (run.returncode, run.stderr) == (0, ""), arguments


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", BLOCK.sub("", text_of(page))):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text_of(target))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_component_reference_is_current():
    assert text_of(ROOT / "docs" / "components.md") == reference.page(), "Run the command at the top of that page."
