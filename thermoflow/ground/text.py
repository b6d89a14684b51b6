"""Users' paths and text: read however it was saved, and written so that it stays text."""

import codecs
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from thermoflow.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_inspector: ContextVar[Callable[[Path], None]] = ContextVar("inspector", default=lambda path: None)


@contextmanager
def inspected_by(inspector: Callable[[Path], None]) -> Iterator[None]:
    """Each user's file that is to be read within the block is first shown to `inspector`, which may refuse it."""
    token = _inspector.set(inspector)
    try:
        yield
    finally:
        _inspector.reset(token)


def read_bytes(path: Path, largest: int) -> bytes:
    _inspector.get()(path)
    if not os.path.isfile(path):
        problem = "This is not a plain file" if os.path.exists(path) else "There is no such file"
        raise InputError(f"{problem}. Check the path.")
    try:
        with path.open("rb") as file:
            raw = file.read(largest + 1)
    except OSError as error:
        raise InputError(f"Cannot read the file: {error.strerror}. Check its permissions.") from None
    if len(raw) > largest:
        raise InputError(f"The file is larger than the limit of {largest // 10**6} MB. Check that it is the right one.")
    return raw


def decode(raw: bytes) -> str:
    """Text with plain line ends. What is not Unicode is taken for the Western Windows code page.

    Numbers and names are ASCII in every code page, so a wrong one can only garble a description or spoil a unit,
    which is then refused.
    """
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None and raw[:200].count(0) > len(raw[:200]) // 4:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[0:200:2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else raw.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("This is not a text file. Save it as plain text in UTF-8.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"Give the file's path as text or as a Path, not {path!r:.80}.")
    return Path(os.path.expanduser(path))


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def inert(text: str) -> str:
    """A spreadsheet takes a cell for a formula by its first character, unless an apostrophe stands before it."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
