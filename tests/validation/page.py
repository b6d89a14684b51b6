"""Writes docs/validation.md. Run it from the repository's root: python -m tests.validation.page"""

from importlib import import_module
from pathlib import Path

SOURCES = [
    "tespy_cycle",
    "tr99",
    "tr99_studies",
    "cr38",
    "tr63",
    "melo",
    "farzad",
    "farzad_cycles",
    "oils",
    "mixing_rules",
    "gas_cooler",
    "larder",
    "packaged_ac",
]
PAGE = Path(__file__).parents[2] / "docs" / "validation.md"

INTRODUCTION = """# Validation

`python -m tests.validation.page` writes this page, and the tests check every aim on it.

A published figure is **measured** on hardware, or **modelled**: the output of another program. Ours is **predicted**,
or **calibrated** where a named parameter was set from that figure. A calibrated match is no evidence for the model.
"""


def source(name):
    return import_module(f"tests.validation.sources.{name}")


def number(value):
    return "" if value is None else f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"


def row(figure, origin, notes):
    if figure.absolute:
        error, aim = f"{round(figure.error, 2) + 0.0:+.2f}", figure.limit and f"{figure.limit:g}"
    else:
        error, aim = f"{round(100 * figure.error, 1) + 0.0:+.1f} %", figure.limit and f"{100 * figure.limit:g} %"
    if figure.at_most is not None or figure.published is None:
        error, aim = "", figure.at_most and f"at most {figure.at_most:g}"
    if figure.miss:
        aim = f"{aim}, **missed** ({notes.index(figure.miss) + 1})"
    label = f"{figure.label} [{figure.unit}]" if figure.unit else figure.label
    cells = [label, number(figure.published), number(figure.ours), error, aim or "", f"{origin}, {figure.role}"]
    return f"| {' | '.join(cells)} |"


def render(section):
    notes = list(dict.fromkeys(figure.miss for figure in section.figures if figure.miss))
    table = ["| figure | published | ours | error | aim | kind |", "|---|--:|--:|--:|--:|---|"]
    table += [row(figure, section.origin, notes) for figure in section.figures]
    blocks = [f"### {section.title}", section.method, "\n".join(table) if section.figures else ""]
    blocks += ["\n".join(f"{count}. {note}" for count, note in enumerate(notes, start=1)), section.remarks]
    return "\n\n".join(filter(None, blocks))


def chapter(name):
    return "\n\n".join([f"## {source(name).TITLE}", *map(render, source(name).sections())])


def page():
    return INTRODUCTION + "\n" + "\n\n".join(map(chapter, SOURCES)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
