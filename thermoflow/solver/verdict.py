"""Judging a converged point: its bounds, and the conditions that components warn of or refuse."""

import re

import numpy as np

from thermoflow.assembly.audit import Breach
from thermoflow.assembly.equations import Assembly, Check
from thermoflow.model.excursions import Excursion, told
from thermoflow.units import show

_ON_THE_BOUND = 1e-8


class Judge:
    """Reads a problem's outputs, which start with every slot and every check."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        low = np.array([slot.variable.low for slot in assembly.slots])
        high = np.array([slot.variable.high for slot in assembly.slots])
        fatal = np.array([check.fatal for check in assembly.checks], dtype=bool)
        self._count = len(low)
        self._low = np.r_[np.maximum(np.where(low > 0, low, low - _ON_THE_BOUND), -1e300), np.zeros(len(fatal))]
        self._high = np.r_[np.minimum(high + _ON_THE_BOUND, 1e300), np.where(fatal, 0.0, 1.0)]
        deciding = np.r_[np.ones(len(low), dtype=bool), fatal]
        self._verdict = self._low[deciding], self._high[deciding]

    def passes(self, verdict: np.ndarray) -> bool:
        """`accepts`, for the first output of a problem's `verdict_function`."""
        return np.count_nonzero((verdict >= self._verdict[0]) & (verdict <= self._verdict[1])) == len(verdict)

    def accepted(self, points: np.ndarray) -> np.ndarray:
        """`accepts` for each row."""
        judged = points[:, : len(self._low)]
        return ((judged >= self._low) & (judged <= self._high)).all(axis=1)

    def warned(self, points: np.ndarray) -> np.ndarray:
        """Which rows have warnings."""
        return np.count_nonzero(points[:, self._count : len(self._low)], axis=1) > 0

    def accepts(self, outputs: np.ndarray) -> bool:
        judged = outputs[: len(self._low)]
        return bool(((judged >= self._low) & (judged <= self._high)).all())

    def warnings(self, outputs: np.ndarray) -> list[str]:
        """Those of ranges come last, one for each component and correlation."""
        texts, outside = [], dict[tuple[str, str], list[tuple[Excursion, float]]]()
        for at in outputs[self._count : len(self._low)].nonzero()[0]:
            check = self._assembly.checks[at]
            if isinstance(message := check.message, Excursion):
                outside.setdefault((check.component, message.source), []).append((message, outputs[self._count + at]))
            elif not check.fatal:
                texts.append(self._text(check, outputs))
        return texts + [f"{component}: {told(met)}" for (component, _), met in outside.items()]

    def warning(self, outputs: np.ndarray, check: int) -> str:
        """The text of one check that is met."""
        alone = np.r_[outputs[: self._count], np.zeros(len(outputs) - self._count)]
        alone[self._count + check] = outputs[self._count + check]
        return self.warnings(alone)[0]

    def objections(self, outputs: np.ndarray, among: np.ndarray | None = None) -> list[str]:
        """Why the point is no answer; empty if it is one. `among` marks the only outputs to judge."""
        judged = outputs[: len(self._low)]
        wrong = ~((judged >= self._low) & (judged <= self._high))
        if among is not None:
            wrong &= among[: len(wrong)]
        reasons = [self._text(self._assembly.checks[at], outputs) for at in np.flatnonzero(wrong[self._count :])]
        outside = np.flatnonzero(wrong[: self._count])
        for index in sorted(outside, key=lambda index: self._assembly.slots[index].link is not None):
            slot, value = self._assembly.slots[index], outputs[index]
            if not np.isfinite(value):
                reasons.append(f"{slot.name} is not a number here. Check for a division by zero")
            elif slot.link and slot.variable.unit in ("kg/s", "m^3/s"):
                reasons.append(f"the flow at {slot.link.ends[0]} would run backwards, which cannot be modelled")
            else:
                shown = show(value, slot.variable.unit)
                reasons.append(f"{slot.name} would be {shown}, but it must be {slot.variable.allowed()}")
        return list(dict.fromkeys(reasons))

    def _text(self, check: Check, outputs: np.ndarray) -> str:
        def value(match: re.Match[str]) -> str:
            index = self._assembly.names.get(f"{check.component}.{match[1]}")
            if index is None:
                return match[0]
            unit = self._assembly.slots[index].variable.unit
            percent = 100 * outputs[index]
            return f"{percent:.{int(round(percent) == 100)}f} %" if match[2] else show(outputs[index], unit)

        message = check.words(outputs) if isinstance(check, Breach) else check.message
        text = re.sub(r"\{([\w.]+)(:%)?\}", value, message)
        return f"{check.component}: {text}" if check.component else text
