"""The files that a tab was given, and the only ones that its models may name."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from thermoflow.app.state.case import Source, statements
from thermoflow.errors import InputError, abridged, listed, located
from thermoflow.files import catalogue
from thermoflow.ground.text import decode

LARGEST_UPLOAD = 5 * 10**6
LARGEST_TEXT = 500_000
MOST_FILES = 100
TABLES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")
SUFFIXES = (".toml", *TABLES)


@dataclass(frozen=True)
class Arrival:
    """What some uploaded files turn out to be."""

    model: Source | None
    datasheet: str | None
    others: list[str]


@dataclass(frozen=True)
class Files:
    """`folder` is the tab's own. `opened` are the real paths of what the command line led to."""

    folder: Path
    opened: frozenset[str] = frozenset()

    def names(self) -> list[str]:
        return sorted(path.name for path in self.folder.iterdir())

    def stamps(self, *suffixes: str) -> dict[str, int]:
        """When each file of these kinds was last written."""
        names = [name for name in self.names() if name.lower().endswith(suffixes)]
        return {name: (self.folder / name).stat().st_mtime_ns for name in names}

    def keep(self, name: str, content: bytes) -> str:
        """Returns the name under which it is kept, which is one that any system takes."""
        name = re.sub(r"[^\w .,()+-]", "_", re.split(r"[/\\]", name)[-1]).lstrip(". -")[-60:]
        if Path(name).suffix.lower() not in SUFFIXES:
            raise InputError(f"{abridged(name)!r} is no model, part or table. Give a {listed(SUFFIXES, 'or')} file.")
        if len(content) > LARGEST_UPLOAD:
            raise InputError(f"{name} is larger than the limit of {LARGEST_UPLOAD // 10**6} MB.")
        if len(self.names()) >= MOST_FILES and name not in self.names():
            raise InputError(f"A tab holds at most {MOST_FILES} files. Open a new tab.")
        (self.folder / name).write_bytes(content)
        return name

    def receive(self, uploads: list[tuple[str, bytes]], present: Source) -> Arrival:
        """What another file names is only kept. Of the rest, a model is to be opened and a table to be fitted."""
        kept = {self.keep(name, content): content for name, content in uploads}
        texts = {name: _text(name, content) for name, content in kept.items() if name.lower().endswith(".toml")}
        mentions = [str(statements(text)) for text in (*texts.values(), present.text)]
        loose = [name for name in kept if not any(repr(name) in text for text in mentions)]
        model = next((name for name in loose if name in texts and "type" not in (statements(texts[name]) or ())), None)
        sheet = None if model else next((name for name in loose if name not in texts), None)
        others = [name for name in kept if name not in (model, sheet)]
        return Arrival(Source.uploaded(model, texts[model]) if model else None, sheet, others)

    def admit(self, source: Source, path: Path) -> None:
        """Refuse a file that lies outside what the user opened, wherever a link or '..' leads."""
        real = Path(os.path.realpath(path)) if "\0" not in str(path) else Path()
        folders = [self.folder, *([source.folder] if source.folder else [])]
        if real.suffix.lower() in SUFFIXES and any(real.is_relative_to(folder.resolve()) for folder in folders):
            if not source.folder and not real.exists():
                raise InputError("This file has not been opened. Drop it on the page, and name it without a folder.")
            return
        bundled = (*catalogue.systems().values(), *catalogue.parts().values())
        if str(real) not in self.opened and real not in map(Path.resolve, bundled):
            raise InputError(
                "This file is outside what you opened, so it is not read. "
                "Drop it on the page, and name it without a folder."
            )


def _text(name: str, content: bytes) -> str:
    with located(name):
        if len(content) > LARGEST_TEXT:
            raise InputError(f"It is larger than the limit of {LARGEST_TEXT // 1000} kB for a model. Split it.")
        return decode(content)
