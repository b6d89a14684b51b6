"""A disk cache of plain data, so that slow libraries are imported only once. Losing it only costs time."""

import hashlib
import json
import os
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from thermoflow.errors import InputError
from thermoflow.ground.atomic import write_text
from thermoflow.ground.progress import notice


def folder() -> Path:
    if chosen := os.environ.get("THERMOFLOW_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("thermoflow", appauthor=False)


def remembered(library: str, key: str, compute: Callable[[], Any], fluid: str = "") -> Any:
    """What `compute` gave for this key with the installed version of `library`. The fit of a `fluid` is announced."""
    identity = f"{library} {_version(library)} {key}"
    path = folder() / f"{library}-{_digest(identity)[:24]}.json"
    with suppress(OSError, ValueError):
        checksum, _, payload = path.read_text(encoding="utf-8").partition("\n")
        if checksum == _digest(identity + payload):
            return json.loads(payload)
    with notice(f"Fitting the properties of {fluid}. This takes some seconds, once.") if fluid else nullcontext():
        payload = json.dumps(compute())
    with suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, f"{_digest(identity + payload)}\n{payload}")
    return json.loads(payload)


@cache
def _version(library: str) -> str:
    return version(library)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
