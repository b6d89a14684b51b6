"""Dates and times of day as people and loggers write them."""

import datetime
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

DAY = 86400.0
ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(?P<date>.*?)(?:^|[ T_,]+)(?P<first>\d{1,5}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d|60))?(?P<part>[.,]\d+)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?)?(?: ?(?P<zone>(?:Z|UTC|GMT)?(?:[-+]\d\d?(?::?\d\d)?)?))",
    re.IGNORECASE,
)
_DAYS = re.compile(r"(\d{1,5}) ?(?:days?|d)")


class Stamp(NamedTuple):
    """`seconds` are from midnight, in UTC if it is `zoned`. It is `doubtful` if it may be h:mm or mm:ss."""

    date: str
    seconds: float
    zoned: bool = False
    doubtful: bool = False


def stamp_in(text: str, minutes_first: bool = False) -> Stamp | None:
    """A time with any date before it, which is not yet read."""
    if len(text) > 60 or not (match := _CLOCK.fullmatch(text)):
        return None
    date, first, second = match["date"], int(match["first"]), int(match["second"])
    part, half = float((match["part"] or "0").replace(",", ".")), (match["half"] or "").lower()
    short = not (match["third"] or date or half or match["zone"])
    if short and (part or minutes_first):
        return Stamp("", 60 * first + second + part)
    if (half and not 1 <= first <= 12) or (date and first > 24):
        return None
    hours = first % 12 + 12 * (half == "p") if half else first
    seconds = 3600 * hours + 60 * second + int(match["third"] or 0) + part
    if days := _DAYS.fullmatch(date):
        return Stamp("", seconds + DAY * int(days[1]))
    if offset := re.search(r"([-+])(\d\d?):?(\d\d)?$", match["zone"]):
        seconds -= int(f"{offset[1]}1") * (3600 * int(offset[2]) + 60 * int(offset[3] or 0))
    return Stamp(date, seconds, bool(match["zone"]), short)


@lru_cache(maxsize=4096)
def midnight(date: str, order: str) -> float | None:
    """The start of a date in seconds since 1970. `order` is one of `ORDERS`, and yields to what the date shows."""
    words = re.findall(r"[^\W\d]+|\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", date.lower()))
    digits = [word for word in words if word.isdecimal()]
    if months := [_MONTHS.index(word[:3]) + 1 for word in words if word[:3] in _MONTHS]:
        digits, order = [*digits[:1], str(months[0]), *digits[1:]], "dmy"
    if len(digits) != 3 or any(len(word) not in (1, 2, 4) for word in digits):
        return None
    order = "ymd" if len(digits[0]) == 4 else order
    year, month, day = (int(digits[order.index(letter)]) for letter in "ymd")
    with suppress(ValueError):
        found = datetime.date(year + 2000 * (year < 100), month, day)
        return DAY * (found - datetime.date(1970, 1, 1)).days
    return None
