import re

import pytest

from tests.sharing import slow
from tests.validation.page import PAGE, SOURCES, chapter, source

CAMPAIGNS = ("tr99_studies", "cr38", "farzad", "farzad_cycles", "larder")
NUMBER = re.compile(r"[-+]?\d+\.?\d*(?:e[-+]\d+)?")


@pytest.mark.parametrize("name", [slow(name) if name in CAMPAIGNS else name for name in SOURCES])
def test_each_figure_meets_its_aim_or_is_a_reported_miss_and_the_page_says_so(name):
    figures = [(section.title, figure) for section in source(name).sections() for figure in section.figures]
    assert figures
    assert [(title, f.label, f.error) for title, f in figures if f.met == bool(f.miss)] == []

    fresh = chapter(name)
    stored = "## " + next(
        text for text in PAGE.read_text(encoding="utf-8").split("\n## ") if text.startswith(source(name).TITLE)
    )
    assert NUMBER.sub("#", stored).strip() == NUMBER.sub("#", fresh), "Run: python -m tests.validation.page"
    # Another machine may round the last printed digit the other way.
    for old, new in zip(NUMBER.findall(stored), NUMBER.findall(fresh), strict=True):
        assert float(old) == pytest.approx(float(new), abs=1.5 * 10 ** -len(new.partition(".")[2]), rel=1e-3)
