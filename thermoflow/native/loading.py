"""LLVM for this processor, and object code made ready to run. Only this module imports llvmlite."""

import ctypes
from functools import cache
from typing import Any

ENTRY = "evaluate"
C_FUNCTIONS = dict.fromkeys("exp log log1p expm1 erf floor ceil sin cos tan asin acos atan".split(), 1)  # noqa: SIM905
C_FUNCTIONS |= dict.fromkeys("sinh cosh tanh asinh acosh atanh".split(), 1)  # noqa: SIM905
C_FUNCTIONS |= dict.fromkeys(("pow", "atan2", "fmod", "remainder", "copysign", "hypot"), 2)
"""What the code may call in the C library, with the number of arguments."""

# The interpreter's lock is kept, as the buffers are not for two threads anyway.
_SIGNATURE = ctypes.PYFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)


@cache
def _llvm() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm


def processor() -> str:
    """All that decides what code LLVM makes here."""
    llvm = _llvm()
    features = llvm.get_host_cpu_features().flatten()
    return f"LLVM {llvm.llvm_version_info} {llvm.get_process_triple()} {llvm.get_host_cpu_name()} {features}"


def _machine() -> Any:
    """Optimising would take several times as long, and these long straight functions gain little by it."""
    llvm = _llvm()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten(), opt=0, jit=True
    )


def object_code(text: str) -> bytes:
    module = _llvm().parse_assembly(text)
    module.triple = _llvm().get_process_triple()
    return bytes(_machine().emit_object(module))


class Code:
    """`run(in, out, work)` takes three addresses. `work` is the count of numbers that the last needs."""

    def __init__(self, compiled: bytes) -> None:
        llvm = _llvm()
        self.work = int.from_bytes(compiled[:8], "little")
        llvm.check_jit_execution()
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
        # LLVM would end the process over a symbol that it cannot find.
        if missing := [name for name in (*C_FUNCTIONS, "memcpy") if not llvm.address_of_symbol(name)]:
            raise OSError(f"The C library lacks {missing[0]}.")
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(compiled[8:]))
        self._engine.finalize_object()
        self.run = _SIGNATURE(self._engine.get_function_address(ENTRY))
