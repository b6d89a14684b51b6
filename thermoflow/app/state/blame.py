"""Finding the line of a model file that an error is about."""

import re


def line_of(problem: str, text: str) -> int | None:
    """Counted from 1. It is a guess from the names in the message, unless that gives the line."""
    lines = [line.partition("#")[0] for line in text.split("\n")]
    if stated := re.search(r"\(at (?:line (\d+)|end of document)", problem):
        return min(int(stated[1] or len(lines)), len(lines))

    def first(pattern: str, start: int = 0) -> int | None:
        return next((at for at, line in enumerate(lines[start:], start) if re.search(pattern, line)), None)

    def key(name: str) -> str:
        return rf"(?<![\w\"'])(?<!-> ){re.escape(name)}\s*[.=\]]"

    if link := re.search(r"The connection (\S+) -> (\S+):", problem):
        found = first(rf"{re.escape(link[1])}\s*->\s*{re.escape(link[2])}\b")
        return None if found is None else found + 1
    # Each place in front of the message narrows it down: 'components.condenser: UA: It must be ...'.
    found = None
    places = re.match(r"(?:[\w.]+: )*", problem)
    for name in re.findall(r"\w+", places[0] if places else ""):
        if (inner := first(key(name), found or 0)) is not None:
            found = inner
    if word := re.search(r"Unknown [\w ]+ '([^']+)'", problem):
        last = re.escape(word[1].rpartition(".")[2])
        if (inner := first(rf"(?<!\w){last}(?!\w)", found or 0)) is not None:
            found = inner
    elif found is None and (port := re.search(r"\b([A-Za-z]\w*)\.\w+", problem)):
        found = first(key(port[1]))
    return None if found is None else found + 1
