"""The errors that thermoflow raises."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any


class ThermoflowError(Exception):
    """The base of every error. Its text names the cause and the remedy."""


class InputError(ThermoflowError):
    """A name, value, file or model that cannot be used as given."""


class NoSolutionError(ThermoflowError):
    """A well-posed model for which no physical solution was found."""

    run: Any = None
    """Where a simulation failed on its way: the run up to there."""


def unknown_name(kind: str, name: object, known: Iterable[str], remedy: str = "") -> InputError:
    """The error for a misspelt name, with the nearest known ones."""
    names = {candidate.lower(): candidate for candidate in sorted(known)}
    text = abridged(str(name))
    close = [names[match] for match in get_close_matches(text.lower(), names, n=3, cutoff=0.7)]
    close = close or [full for lower, full in names.items() if lower.endswith("." + text.lower())][:3]
    if close:
        remedy = f"Did you mean {listed([repr(match) for match in close], 'or')}?"
    elif 0 < len(names) <= 12:
        remedy = f"Choose from: {', '.join(names.values())}."
    return InputError(f"Unknown {kind} {text!r}. {remedy}".strip())


def listed(items: Iterable[str], conjunction: str = "and", most: int = 8) -> str:
    """Items as prose: 'a, b and c'."""
    words = list(items)
    if len(words) > most:
        return f"{', '.join(words[:most])} {conjunction} {len(words) - most} more"
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)


def abridged(text: str, most: int = 80) -> str:
    """A user's text, short enough to quote in a message."""
    return text if len(text) <= most else text[: most - 3] + "..."


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the file, key or component in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
