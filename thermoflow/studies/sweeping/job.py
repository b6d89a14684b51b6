"""Solving some of a sweep's cases. A job can be sent to another process."""

import hashlib
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import casadi as ca
import numpy as np

from thermoflow.errors import ThermoflowError
from thermoflow.results.layout import option_text
from thermoflow.solver.derivatives import Call
from thermoflow.solver.session import LOCK
from thermoflow.studies.reading.outputs import read_term
from thermoflow.studies.sweeping.plan import Plan
from thermoflow.system import Prepared, System, variants_of
from thermoflow.system.series import Series

_USUAL = ("Q", "power", "T_sat", "subcooling", "superheat")
_AT_COMPRESSORS = ("inlet.m", "inlet.p", "inlet.T", "outlet.p", "outlet.T")


class Block(NamedTuple):
    """`outputs` has a row for each of the `cases`, which is NaN where `reasons` has a text."""

    cases: Plan
    outputs: np.ndarray
    reasons: list[str]
    warnings: list[str]


class _Variant:
    def __init__(self, prepared: Prepared, names: list[str], outputs: list[str]) -> None:
        self.series, assembly = Series(prepared, names), prepared.assembly
        self.slots = np.array([assembly.names.get(text, 0) for text in outputs], dtype=int)
        self.formulas = None
        if not assembly.names.keys() >= set(outputs):
            # Another part may lack a variable that the first one has.
            known = (text in assembly.names or not text.replace(".", "_").isidentifier() for text in outputs)
            symbols = [
                read_term(text, assembly).symbol if has else np.nan for text, has in zip(outputs, known, strict=True)
            ]
            self.formulas = Call([assembly.symbols()], ca.densify(ca.SX(ca.vertcat(*symbols))))
        self.count = len(assembly.slots)

    def read(self, points: np.ndarray) -> np.ndarray:
        if self.formulas is None:
            return points[:, self.slots]
        return np.array([self.formulas(point[: self.count])[:, 0] for point in points])


@dataclass
class Job:
    system: System
    values: dict[str, Any]
    free: list[str]
    names: list[str]
    """The numbers that change from case to case."""
    outputs: list[str] = field(default_factory=list)
    ahead: int = 0
    """How many cases are still to be solved."""
    _variants: dict[str, _Variant | str] = field(default_factory=dict)
    slow: ClassVar[bool] = False
    """Whether a case takes so long that each is handed out and stored by itself."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_variants": {}}

    def prepared(self, choices: dict[str, Any]) -> Prepared:
        return variants_of(self.system).prepare_varied(self.values | choices, self.names, self.free)

    def solve(self, cases: Plan) -> Block:
        count = len(cases)
        block = Block(cases, np.full((count, len(self.outputs)), np.nan), [""] * count, [""] * count)
        numbers = np.array(list(cases.numbers.values())).reshape(len(self.names), count).T
        groups: dict[str, list[int]] = {} if cases.choices else {"": list(range(count))}
        for at, choices in enumerate(zip(*cases.choices.values(), strict=True)):
            groups.setdefault(repr(choices), []).append(at)
        with LOCK, np.errstate(all="ignore"):
            for key, rows in sorted(groups.items()):
                variant = self._variant(key, {name: column[rows[0]] for name, column in cases.choices.items()})
                if isinstance(variant, str):
                    reasons = dict.fromkeys(range(len(rows)), variant)
                else:
                    points, reasons, warnings = variant.series.solve(numbers[rows], self.ahead * len(rows) / count)
                    block.outputs[rows] = variant.read(points)
                    for at, texts in warnings.items():
                        block.warnings[rows[at]] = "; ".join(texts)
                for at, reason in reasons.items():
                    block.outputs[rows[at]], block.reasons[rows[at]] = np.nan, reason
        return block

    def await_code(self) -> None:
        """So that forked workers inherit the machine code that has been ordered."""
        with LOCK:
            for variant in self._variants.values():
                if isinstance(variant, _Variant):
                    variant.series.prepared.case.ladder.kernel.await_code()

    def _variant(self, key: str, choices: dict[str, Any]) -> _Variant | str:
        if key not in self._variants:
            if len(self._variants) > 32:
                self._variants.clear()
            try:
                blank = [name for name, value in choices.items() if isinstance(value, str) and not value]
                self._variants[key] = (
                    f"{blank[0]} has no value." if blank else _Variant(self.prepared(choices), self.names, self.outputs)
                )
            except ThermoflowError as error:
                self._variants[key] = " ".join(str(error).split())
        return self._variants[key]

    def fingerprint(self, prepared: Prepared, plan: Plan) -> str:
        """It changes with the equations, the values, the cases or the outputs."""
        texts = {name: list(map(option_text, column)) for name, column in (plan.labels | plan.choices).items()}
        digest = hashlib.sha256(repr((self.names, self.outputs, self.free, texts, plan.is_grid)).encode())
        digest.update(prepared.case.problem.residual_function.serialize().encode())
        digest.update(repr(variants_of(self.system).blueprint.equations).encode())
        for numbers in (prepared.p, *plan.numbers.values()):
            digest.update(numbers.tobytes())
        return digest.hexdigest()[:10]


def usual_outputs(prepared: Prepared, everything: bool) -> list[str]:
    """What the system is judged by, its freed inputs, its duties and the compressors' states; or all that is solved."""
    layout, fixed = prepared.layout, prepared.case.problem.position
    ways = [way for circuit in layout.plain_circuits if circuit.fluid != "air" for way in circuit.passages]
    compressors = [way.component for way in ways if way.role == "compress"]
    names = [*layout.headline, *(name for name, index in layout.names.items() if index in layout.model_values)]
    names += prepared.case.named.values()
    names += [f"{name}.{key}" for name in layout.plain_components for key in _USUAL]
    names += [f"{mode}.{key}" for mode in layout.modes for key in ("share", "COP")]
    names += [*layout.roles.switches, *(name for powers in layout.roles.powers.values() for name in powers)]
    names += [f"{name}.{key}" for name in compressors for key in _AT_COMPRESSORS]
    names += [f"{way.inlets[0]}.m" for way in ways[:1]]
    chosen = dict.fromkeys([*names, *(layout.names if everything else ())])
    return [name for name in chosen if name in layout.names and layout.names[name] not in fixed]
