"""What the engine hands to the page. All of it is plain data."""

from dataclasses import dataclass, field
from typing import Literal

from thermoflow.model.variables import Variable
from thermoflow.results.shown import Table

Column = list[float | None]
"""None leaves a gap."""


@dataclass(frozen=True)
class Quantity:
    """A variable of the model. Several names may share a `slot`."""

    slot: int
    variable: Variable
    owner: str
    """Its component, with any mode in front; empty for the system's own."""
    model_value: float | None
    """What the model fixes by itself, in SI."""
    stated: bool = False
    port: str = ""
    shared: bool = False
    """Whether it is a mode's copy of an input, which can be given with nothing freed in exchange."""


@dataclass(frozen=True)
class Choice:
    """An option of a component. Without `choices` it is typed."""

    value: str
    meaning: str
    choices: list[str]


@dataclass(frozen=True)
class Part:
    kind: str
    description: str
    role: str
    options: dict[str, Choice]
    refrigerant: str | None


@dataclass(frozen=True)
class Outline:
    """What stays while numbers change: the components and the variables of one variant of a model."""

    key: str
    description: str
    refrigerants: dict[str, str]
    """By the name that sets each."""
    parts: dict[str, Part]
    quantities: dict[str, Quantity]
    main: list[str]
    """The inputs that get sliders."""
    modes: list[str]


@dataclass(frozen=True)
class Series:
    name: str
    x: Column
    y: Column
    colour: str
    look: Literal["line", "marked", "thin", "dashed", "guide", "dome", "points", "star", "words"] = "line"
    notes: list[str] = field(default_factory=list)
    """A text for each point: shown on hovering or, for 'words', in its place."""
    listed: bool = True


@dataclass(frozen=True)
class Axis:
    label: str
    ends: tuple[float, float] | None = None
    log_ticks: list[float] | None = None


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]


@dataclass(frozen=True)
class KeyFigure:
    name: str
    text: str
    meaning: str
    change: str = ""
    """Against the pinned case."""


@dataclass(frozen=True)
class Bar:
    """`length` and `pinned` are shares of the longest."""

    name: str
    text: str
    length: float
    pinned: float | None = None


@dataclass(frozen=True)
class Picture:
    """One result, as it is shown."""

    numbers: dict[str, float] = field(default_factory=dict)
    figures: list[KeyFigure] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    """Each with its component, which is empty for the system's own."""
    cycles: list[Chart] = field(default_factory=list)
    profiles: list[Chart] = field(default_factory=list)
    bars_title: str = ""
    bars: list[Bar] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


@dataclass
class Scene:
    """With a `problem`, the picture is that of the last good case, or empty."""

    outline: Outline | None = None
    """Left out where the page has it already, or where the model cannot be assembled."""
    fixed: dict[int, float] | None = None
    """The inputs by slot, in SI."""
    problem: str = ""
    fault: Literal["", "text", "input", "solution", "stopped"] = ""
    picture: Picture = field(default_factory=Picture)
    diagram: str = ""
    """SVG, in which all text is escaped."""
    mode: str = ""


@dataclass(frozen=True)
class Findings:
    """What a study shows, in one system of units."""

    charts: list[Chart]
    tables: list[Table]
    warnings: list[str]
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Outcome:
    findings: dict[str, Findings]
    """For 'si' and 'ip'."""
    files: dict[str, bytes] = field(default_factory=dict)
    """To download, by the ends of their names."""
    design: dict[str, float] = field(default_factory=dict)
    run: bytes = b""
    """A pickled simulation, from which its report is made on demand."""
    problem: str = ""
