"""A CasADi SX function as LLVM's intermediate code.

Nothing is reordered or fused, and the C library computes what it does for the interpreter. So the numbers are the same.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import casadi as ca

from thermoflow.native.loading import C_FUNCTIONS, ENTRY
from thermoflow.native.loops import element_of

_PIECE = 2000
"""Instructions in one LLVM function. That bounds its stack, and keeps the time to compile linear."""


class UnsupportedError(Exception):
    """The function holds something that only the interpreter can do, such as a table of the user's."""


def _truth(test: str) -> str:
    return f"{{v}}t = fcmp {test}\n{{v}} = select i1 {{v}}t, double 1.0, double 0.0"


def _logic(word: str) -> str:
    tests = "{v}a = fcmp une double {0}, 0.0\n{v}b = fcmp une double {1}, 0.0\n"
    return tests + f"{{v}}t = {word} i1 {{v}}a, {{v}}b\n{{v}} = select i1 {{v}}t, double 1.0, double 0.0"


def _extreme(test: str) -> str:
    """As in C, a side that is not a number loses."""
    return (
        f"{{v}}t = fcmp {test} double {{0}}, {{1}}\n{{v}}a = select i1 {{v}}t, double {{0}}, double {{1}}\n"
        "{v}n = fcmp uno double {1}, 0.0\n{v} = select i1 {v}n, double {0}, double {v}a"
    )


def _called(name: str, count: int) -> str:
    return f"{{v}} = call double @{name}({', '.join(f'double {{{at}}}' for at in range(count))}) nobuiltin"


_FORMS = {
    ca.OP_ADD: "{v} = fadd double {0}, {1}",
    ca.OP_SUB: "{v} = fsub double {0}, {1}",
    ca.OP_MUL: "{v} = fmul double {0}, {1}",
    ca.OP_DIV: "{v} = fdiv double {0}, {1}",
    ca.OP_NEG: "{v} = fneg double {0}",
    ca.OP_SQ: "{v} = fmul double {0}, {0}",
    ca.OP_TWICE: "{v} = fadd double {0}, {0}",
    ca.OP_INV: "{v} = fdiv double 1.0, {0}",
    ca.OP_SQRT: "{v} = call double @llvm.sqrt.f64(double {0})",
    ca.OP_FABS: "{v} = call double @llvm.fabs.f64(double {0})",
    ca.OP_LT: _truth("olt double {0}, {1}"),
    ca.OP_LE: _truth("ole double {0}, {1}"),
    ca.OP_EQ: _truth("oeq double {0}, {1}"),
    ca.OP_NE: _truth("une double {0}, {1}"),
    ca.OP_NOT: _truth("oeq double {0}, 0.0"),
    ca.OP_AND: _logic("and"),
    ca.OP_OR: _logic("or"),
    ca.OP_FMIN: _extreme("olt"),
    ca.OP_FMAX: _extreme("ogt"),
    ca.OP_IF_ELSE_ZERO: "{v}t = fcmp une double {0}, 0.0\n{v} = select i1 {v}t, double {1}, double 0.0",
    ca.OP_SIGN: "{v}p = fcmp ogt double {0}, 0.0\n{v}a = select i1 {v}p, double 1.0, double {0}\n"
    "{v}n = fcmp olt double {0}, 0.0\n{v} = select i1 {v}n, double -1.0, double {v}a",
    ca.OP_CONSTPOW: _called("pow", 2),
    **{getattr(ca, f"OP_{name.upper()}"): _called(name, count) for name, count in C_FUNCTIONS.items()},
}
_DECLARED = {"llvm.sqrt.f64": 1, "llvm.fabs.f64": 1, **C_FUNCTIONS}
_PARAMETERS = "(ptr noalias %in, ptr noalias %out, ptr noalias %work)"
_LOOP = """define void @{name}(ptr %in, ptr %out, ptr %work) nounwind {{
start:
  %from = getelementptr [{own} x double], ptr %in, i64 {count}
  %to = getelementptr double, ptr %work, i64 {own}
  %rest = getelementptr double, ptr %to, i64 {shared}
  %shared = mul i64 8, {shared}
  %own = mul i64 8, {own}
  call ptr @memcpy(ptr %to, ptr %from, i64 %shared)
  br label %each
each:
  %at = phi i64 [0, %start], [%next, %each]
  %column = getelementptr [{own} x double], ptr %in, i64 %at
  %results = getelementptr [{results} x double], ptr %out, i64 %at
  call ptr @memcpy(ptr %work, ptr %column, i64 %own)
  call void @{body}(ptr %work, ptr %results, ptr %rest)
  %next = add i64 %at, 1
  %more = icmp ult i64 %next, {count}
  br i1 %more, label %each, label %done
done:
  ret void
}}"""


class _Instruction(NamedTuple):
    operation: int
    reads: list[int]
    writes: list[int]


class Translation:
    """`text` defines ENTRY(in, out, work). The nonzeros of the inputs lie end to end, as do those of the outputs."""

    def __init__(self, function: ca.Function) -> None:
        self._parts = [f"declare double @{name}({', '.join(['double'] * n)})" for name, n in _DECLARED.items()]
        self._parts.append("declare ptr @memcpy(ptr, ptr, i64)")
        self._callees: dict[int, tuple[str, int]] = {}
        self.work = self._define(ENTRY, function)
        """How many numbers `work` must have room for."""
        self.text = "\n".join(self._parts)

    def _define(self, name: str, function: ca.Function) -> int:
        if (element := element_of(function)) is not None:
            return self._define_loop(name, element, function.size2_in(0))
        if not function.is_a("SXFunction"):
            raise UnsupportedError(function.name())
        tape = _Tape(function)
        callees = {at: self._callee(callee) for at, callee in tape.callees.items()}
        calls = []
        for number, lines in enumerate(tape.pieces({at: label for at, (label, _) in callees.items()})):
            self._parts += [f"define internal void @{name}.{number}{_PARAMETERS} nounwind {{", *lines, "ret void\n}"]
            calls.append(f"call void @{name}.{number}(ptr %in, ptr %out, ptr %work)")
        self._parts += [f"define void @{name}{_PARAMETERS} nounwind {{", *calls, "ret void\n}"]
        nested = (f.nnz_in() + f.nnz_out() + callees[at][1] for at, f in tape.callees.items())
        return tape.registers + max(nested, default=0)

    def _define_loop(self, name: str, body: ca.Function, count: int) -> int:
        own, shared, results = body.nnz_in(0), body.nnz_in(1), body.nnz_out()
        label, work = self._callee(body)
        self._parts.append(_LOOP.format(name=name, body=label, count=count, own=own, shared=shared, results=results))
        return own + shared + work

    def _callee(self, function: ca.Function) -> tuple[str, int]:
        if (key := hash(function)) not in self._callees:
            self._callees[key] = (name := f"shared{len(self._callees)}"), 0
            self._callees[key] = name, self._define(name, function)
        return self._callees[key]


class _Tape:
    """A function's instructions, which read and write numbered registers."""

    def __init__(self, function: ca.Function) -> None:
        self._function, self.registers = function, function.sz_w()
        self._instructions = [
            _Instruction(function.instruction_id(at), function.instruction_input(at), function.instruction_output(at))
            for at in range(function.n_instructions())
        ]
        calls = [at for at, each in enumerate(self._instructions) if each.operation == ca.OP_CALL]
        nodes = function.instructions_sx() if calls else None
        self.callees = {at: nodes[at].which_function() for at in calls}  # type: ignore[index]
        self._starts = [
            [sum(map(size, range(at))) for at in range(count)]
            for size, count in ((function.nnz_in, function.n_in()), (function.nnz_out, function.n_out()))
        ]

    def pieces(self, labels: dict[int, str]) -> Iterator[list[str]]:
        """Registers pass from piece to piece through `work`."""
        spans, start, length = [], 0, 0
        for at, (_, reads, writes) in enumerate(self._instructions, start=1):
            length += 1 if at - 1 not in labels else len(reads) + len(writes)
            if length >= _PIECE or at == len(self._instructions):
                spans.append(range(start, at))
                start, length = at, 0
        for span, wanted in zip(spans, self._wanted_after(spans), strict=True):
            yield self._piece(span, wanted, labels)

    def _wanted_after(self, spans: list[range]) -> list[set[int]]:
        found, live = [], set[int]()
        for span in reversed(spans):
            found.append(set(live))
            for at in reversed(span):
                operation, reads, writes = self._instructions[at]
                if operation != ca.OP_OUTPUT:
                    live.difference_update(writes)
                if operation not in (ca.OP_INPUT, ca.OP_CONST):
                    live.update(reads)
        return found[::-1]

    def _piece(self, span: range, wanted: set[int], labels: dict[int, str]) -> list[str]:
        lines: list[str] = []
        values: dict[int, str] = {}
        written = set[int]()

        def address(base: str, place: int) -> str:
            lines.append(f"%a{len(lines)} = getelementptr double, ptr %{base}, i64 {place}")
            return f"%a{len(lines) - 1}"

        def load(base: str, place: int) -> str:
            pointer = address(base, place)
            lines.append(f"{pointer}v = load double, ptr {pointer}")
            return f"{pointer}v"

        def store(value: str, base: str, place: int) -> None:
            pointer = address(base, place)
            lines.append(f"store double {value}, ptr {pointer}")

        def read(register: int) -> str:
            if register not in values:
                values[register] = load("work", register)
            return values[register]

        for at in span:
            operation, reads, writes = self._instructions[at]
            if operation == ca.OP_OUTPUT:
                store(read(reads[0]), "out", self._starts[1][writes[0]] + writes[1])
                continue
            if operation in _FORMS:
                form = _FORMS[operation].format(*map(read, reads), v=f"%v{at}")
                lines.append(form)
                values[writes[0]] = f"%v{at}"
            elif operation == ca.OP_CONST:
                values[writes[0]] = "0x" + struct.pack(">d", self._function.instruction_constant(at)).hex()
            elif operation == ca.OP_INPUT:
                values[writes[0]] = load("in", self._starts[0][reads[0]] + reads[1])
            elif operation == ca.OP_CALL:
                places = self.registers, self.registers + len(reads), self.registers + len(reads) + len(writes)
                for place, register in enumerate(reads, start=places[0]):
                    store(read(register), "work", place)
                pointers = ", ".join([f"ptr {address('work', place)}" for place in places])
                lines.append(f"call void @{labels[at]}({pointers})")
                values |= {to: load("work", place) for place, to in enumerate(writes, start=places[1]) if to >= 0}
            else:
                raise UnsupportedError(f"operation {operation}")
            written.update(writes)
        for register in sorted(written & wanted):
            store(values[register], "work", register)
        return lines
