"""From a serialised function to its code. As a program, it reads the one and writes the other."""

import os
import sys
import threading
import time
from pathlib import Path

from thermoflow.native.loading import object_code, processor
from thermoflow.native.store import stored


def compiled(serialised: bytes) -> bytes:
    """The size of its work array in 8 bytes, and then its object code. Empty if it cannot be compiled."""

    def make() -> bytes:
        import casadi as ca

        from thermoflow.native.translation import Translation, UnsupportedError

        try:
            translation = Translation(ca.Function.deserialize(serialised.decode()))
        except UnsupportedError:
            return b""
        return translation.work.to_bytes(8, "little") + object_code(translation.text)

    recipe = b"".join(Path(__file__).with_name(name).read_bytes() for name in ("translation.py", "loading.py"))
    return stored(processor().encode() + recipe + serialised, make)


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)


if __name__ == "__main__":
    if os.name == "posix":
        threading.Thread(target=_leave_with, args=[int(sys.argv[1])], daemon=True).start()
    sys.stdout.buffer.write(compiled(sys.stdin.buffer.read()))
