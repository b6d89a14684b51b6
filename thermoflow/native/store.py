"""Compiled code in the user's cache. What is damaged, or could have been written by another user, is never run."""

import hashlib
import os
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from thermoflow.errors import InputError
from thermoflow.ground import cache
from thermoflow.ground.atomic import replacing

_MOST_BYTES = 300 * 2**20


def stored(key: bytes, make: Callable[[], bytes]) -> bytes:
    """What `make` gave for this key."""
    digest = hashlib.sha256(key).digest()
    path = cache.folder() / "native" / f"{digest.hex()[:32]}.code"
    with suppress(OSError), path.open("rb") as file:
        checksum, code = file.read(32), file.read()
        if _is_private(path.parent.lstat()) and _is_private(os.fstat(file.fileno())) and checksum == _sum(digest, code):
            with suppress(OSError):
                os.utime(path)
            return code
    code = make()
    with suppress(OSError, InputError):
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        if _is_private(path.parent.lstat()):
            path.unlink(missing_ok=True)
            with replacing(path) as scratch:
                scratch.touch(0o600)
                scratch.write_bytes(_sum(digest, code) + code)
            _prune(path.parent)
    return code


def _sum(digest: bytes, code: bytes) -> bytes:
    return hashlib.sha256(digest + code).digest()


def _is_private(status: os.stat_result) -> bool:
    """Windows has no such bits, and keeps a user's cache private by itself."""
    return os.name == "nt" or (status.st_uid == os.getuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH))


def _prune(folder: Path) -> None:
    """What was used longest ago goes first."""
    total = 0
    for status, path in sorted(((path.stat(), path) for path in folder.iterdir()), key=lambda pair: -pair[0].st_mtime):
        if (total := total + status.st_size) > _MOST_BYTES:
            path.unlink()
