"""IDAS, whose functions change to machine code once that pays."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from thermoflow.native.evaluator import Evaluator


class Equations(NamedTuple):
    """`jacobians` are those of `ode` and `alg` by the states, and then the same by the algebraic variables."""

    ode: Any
    alg: Any
    quad: Any
    jacobians: Sequence[Any]


class Integrator:
    """One system, for any options. `function` makes a function of the time, the states, the algebraic variables, the
    parameters and an empty input, from its name and its outputs."""

    def __init__(
        self, function: Callable[[str, Sequence[Any]], ca.Function], system: Equations, grid: np.ndarray
    ) -> None:
        # IDAS looks for these names before it would derive such functions itself.
        outputs = {"daeF": [system.ode, system.alg], "jacF": system.jacobians, "quadF": [system.quad]}
        self._evaluators = {name: Evaluator(function(name, each)) for name, each in outputs.items()}
        equations, _, quadratures = (evaluator.function for evaluator in self._evaluators.values())
        given = equations.sx_in()
        self._system = dict(zip("txzp", given, strict=False))
        self._system |= dict(zip(("ode", "alg", "quad"), [*equations(*given), quadratures(*given)], strict=True))
        self._grid = grid
        self._relays: dict[str, _Relay] = {}
        self._integrators: dict[str, ca.Function] = {}

    def with_options(self, options: Mapping[str, Any]) -> ca.Function:
        for name, evaluator in self._evaluators.items():
            evaluator.hasten()
            if evaluator.is_native and name not in self._relays:
                self._relays[name], self._integrators = _Relay(evaluator), {}
        if (key := repr(options)) not in self._integrators:
            known = {name: evaluator.function for name, evaluator in self._evaluators.items()} | self._relays
            self._integrators[key] = ca.integrator(
                "plant", "idas", self._system, 0.0, self._grid, {**options, "cache": known}
            )
        return self._integrators[key]

    def note(self, stats: Mapping[str, Any]) -> int:
        """Count the work of a call, and give its number of steps."""
        for name, evaluator in self._evaluators.items():
            evaluator.calls += stats.get(f"n_call_{name}", 0)
        return stats["nsteps"]


class _Relay(ca.Callback):
    """An evaluator as a CasADi function. That is the only way into its integrators for code that no linker has seen."""

    def __init__(self, evaluator: Evaluator) -> None:
        ca.Callback.__init__(self)
        self._function, self._evaluator = evaluator.function, evaluator
        self._given, self._found = (
            [array.view(np.uint8).data for array in arrays] for arrays in (evaluator.inputs, evaluator.outputs)
        )
        self.construct(self._function.name(), {})

    def get_n_in(self) -> int:
        return self._function.n_in()

    def get_n_out(self) -> int:
        return self._function.n_out()

    def get_name_in(self, at: int) -> str:
        return self._function.name_in(at)

    def get_name_out(self, at: int) -> str:
        return self._function.name_out(at)

    def get_sparsity_in(self, at: int) -> ca.Sparsity:
        return self._function.sparsity_in(at)

    def get_sparsity_out(self, at: int) -> ca.Sparsity:
        return self._function.sparsity_out(at)

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Sequence[memoryview | None], results: Sequence[memoryview | None]) -> int:
        for own, argument in zip(self._given, arguments, strict=True):
            own[:] = argument or bytes(len(own))
        self._evaluator.run()
        for own, result in zip(self._found, results, strict=True):
            if result:
                result[:] = own
        return 0
