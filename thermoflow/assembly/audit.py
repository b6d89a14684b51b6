"""The laws that no component may break, as warnings on every solution. They see a component only from outside.

The same arithmetic runs on symbols, which gives each check's condition, and on a solution's numbers, for its message.
"""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial
from math import prod

import casadi as ca
import numpy as np

from thermoflow.arithmetic import largest, quick
from thermoflow.assembly.envelope import Envelope, Stream, Way, envelopes
from thermoflow.assembly.equations import Assembly, Check
from thermoflow.fluids import air
from thermoflow.smooth import Expr
from thermoflow.units import show

# What a sound component may miss by: a share of all that it exchanges, and the noise of a simulation's integrator.
_SHARE = 1e-3
_FLOW_NOISE, _HUMIDITY_NOISE = 1e-4, 1e-6
_ENTHALPY_NOISE = {"refrigerant": 20.0, "air": 2.0, "liquid": 0.5}
_NO_FLOW, _NO_POWER = 1e-9, 1e-3
_FOG, _OVERSHOOT = 1.02, 0.2
# No kilogram of water or ice brings more enthalpy, and none of steam more entropy.
_WATER_ENTHALPY, _WATER_ENTROPY = 5e5, 1e4
_CP_WATER = 4186.0
_ROOM = 300.0


@dataclass
class Breach(Check):
    """A check whose message is worked out only for a solution that meets it."""

    _: KW_ONLY
    words: Callable[[np.ndarray], str]


@dataclass
class _Finding:
    """`broken` is made of comparisons, so it is 0 or 1 even where a value is not a number."""

    broken: Expr
    words: Callable[[], str]


def audit_checks(assembly: Assembly) -> Iterator[Check]:
    of_air = _air_as_symbols(assembly)

    def value(name: str) -> Expr:
        return quick(of_air[name] if name in of_air else assembly.slots[assembly.names[name]].symbol)

    for envelope in envelopes(assembly):
        for number, finding in enumerate(_Accounts(envelope, value).findings()):
            words = partial(_words, assembly.names, envelope, number)
            yield Breach(finding.broken, "it breaks a law of physics", False, envelope.name, words=words)


_OF_AIR = {"s": air.entropy, "relative_humidity": air.relative_humidity}


def _air_as_symbols(assembly: Assembly) -> dict[str, Expr]:
    """What the ports of air lack, for all of them at once."""
    streams = {link.ends[0]: stream for link, stream in assembly.streams.items() if link.medium == "air"}
    if not streams:
        return {}
    state = [ca.vertcat(*(getattr(stream, key) for stream in streams.values())) for key in ("p", "T", "w")]
    return {
        f"{link}:{key}": symbol
        for key, function in _OF_AIR.items()
        for link, symbol in zip(streams, ca.vertsplit(function(*state)), strict=True)
    }


def _words(names: dict[str, int], envelope: Envelope, number: int, outputs: np.ndarray) -> str:
    def value(name: str) -> float:
        link, _, key = name.rpartition(":")
        return _OF_AIR[key](*(value(f"{link}.{part}") for part in ("p", "T", "w"))) if link else outputs[names[name]]

    with np.errstate(all="ignore"):
        return [*_Accounts(envelope, value).findings()][number].words()


class _Accounts:
    def __init__(self, envelope: Envelope, value: Callable[[str], Expr]) -> None:
        self.envelope, self.value = envelope, value
        self.moist = [way for way in envelope.ways if way[0].medium == "air"]
        self.inlets = [stream for way in envelope.ways for stream in way if stream.enters]
        self.outlets = [stream for way in envelope.ways for stream in way if not stream.enters]
        self.water, self.drained = (sum(map(value, names)) for names in (envelope.waters, envelope.drains))

    def findings(self) -> Iterator[_Finding]:
        envelope = self.envelope
        yield from (self._fog(stream, way) for way in self.moist for stream in way if not stream.enters)
        if envelope.open or not (envelope.ways or envelope.contacts):
            return
        # While it stores heat or mass, its ports need not balance.
        steady = prod(abs(self.value(rate)) <= 0 for rate in envelope.rates)
        if self.moist:
            water = self._water()
            yield _Finding(steady * water.broken, water.words)
        laws = [*map(self._mass, envelope.ways), self._energy(), self._entropy()]
        # Each means nothing unless those before it hold.
        for law in laws + ([self._overshoot()] if envelope.passive and envelope.ways else []):
            broken = steady * law.broken
            yield _Finding(broken, law.words)
            steady = steady - broken

    def _of(self, stream: Stream, key: str) -> Expr:
        return self.value(f"{stream.link}{':' if stream.medium == 'air' and key in _OF_AIR else '.'}{key}")

    def _inflow(self, stream: Stream) -> Expr:
        return self._of(stream, "m") if stream.enters else -self._of(stream, "m")

    def _brought(self, key: str, ways: list[Way]) -> list[Expr]:
        """What the streams bring in, each counted from the first of its way, so that no datum matters."""
        return [
            self._inflow(stream) * (self._of(stream, key) - self._of(first, key))
            for first, *others in ways
            for stream in others
        ]

    def _remedy(self, own: str) -> str:
        return "Its model does not hold for these values, so do not trust the result" if self.envelope.bundled else own

    def _open(self, balance: str, kept: Expr, unit: str, noise: Expr, remedy: str) -> _Finding:
        return _Finding(
            abs(kept) > noise,
            lambda: (
                f"its {balance} balance is open: {show(abs(kept), unit)} "
                f"{'vanishes in it' if kept > 0 else 'comes from nowhere'}. {self._remedy(remedy)}"
            ),
        )

    def _fog(self, outlet: Stream, way: Way) -> _Finding:
        """Only a component that makes it worse is named."""
        humidity = self._of(outlet, "relative_humidity")
        inlets = [stream for stream in way if stream.enters and way in self.envelope.passages]
        limit = largest([_FOG, *(self._of(stream, "relative_humidity") + 1e-3 for stream in inlets)])
        return _Finding(
            (humidity > limit) * (self._of(outlet, "m") > _NO_FLOW),
            lambda: (
                f"the air at its {outlet.port} is supersaturated, at {100 * humidity:.0f} % relative humidity. "
                "The excess would fall out as water or frost, and its heat is not counted. "
                "Lower the humidity of that air, or let a wet coil take the water out"
            ),
        )

    def _mass(self, way: Way) -> _Finding:
        remedy = "Join its inlets and outlets by a Passage, or give its class `boundary = True`"
        noise = _NO_FLOW + _FLOW_NOISE * sum(self._of(stream, "m") for stream in way)
        return self._open("mass", sum(map(self._inflow, way)), "kg/s", noise, remedy)

    @cached_property
    def _water_terms(self) -> list[Expr]:
        return [*self._brought("w", self.moist), -self.water]

    @cached_property
    def _stray_water(self) -> Expr:
        """It has its own warning, so the other laws allow for what it may carry."""
        return abs(sum(self._water_terms)) if self.moist else 0.0

    def _water(self) -> _Finding:
        remedy = (
            "If it takes up or gives off water, declare that flow as a Variable in kg/s with role='water', and the "
            "water's enthalpy in W with role='drain'. Both are positive for a drain and negative for a supply"
        )
        noise = _NO_FLOW + _HUMIDITY_NOISE * sum(self._of(way[0], "m") for way in self.moist)
        terms = self._water_terms
        return self._open("water", sum(terms), "kg/s", noise + _SHARE * sum(map(abs, terms)), remedy)

    @cached_property
    def _energy_terms(self) -> list[Expr]:
        names = [*(f"{contact.end}.Q" for contact in self.envelope.contacts), *self.envelope.powers]
        return [*self._brought("h", self.envelope.ways), *map(self.value, names), -self.drained]

    @cached_property
    def _energy_noise(self) -> Expr:
        noise = _NO_POWER + sum(_ENTHALPY_NOISE[stream.medium] * self._of(stream, "m") for stream in self.inlets)
        return noise + _SHARE * sum(map(abs, self._energy_terms))

    def _energy(self) -> _Finding:
        remedy = (
            "Pass heat through a heat port, declare electricity with role='power' and the enthalpy of water with "
            "role='drain', or give its class `boundary = True` if the energy crosses the edge of the model"
        )
        noise = self._energy_noise + _WATER_ENTHALPY * self._stray_water
        return self._open("energy", sum(self._energy_terms), "W", noise, remedy)

    def _entropy(self) -> _Finding:
        lost = sum(self._brought("s", self.envelope.ways)) - self._drained_entropy()
        for contact in self.envelope.contacts:
            T = sum(map(self.value, contact.temperatures)) / len(contact.temperatures)
            lost += self.value(f"{contact.end}.Q") / T
        noise = self._energy_noise / _ROOM + _WATER_ENTROPY * self._stray_water
        noise += sum(stream.entropy_noise * self._of(stream, "m") for stream in self.inlets if stream.entropy_noise)
        return _Finding(
            lost > noise,
            lambda: (
                f"it breaks the second law: {lost:.3g} W/K of entropy vanishes in it, which is worth "
                f"{show(lost * _ROOM, 'W')} of work. Look for an efficiency above 1, heat that flows from cold to "
                "warm, or a pressure that rises without work"
            ),
        )

    def _drained_entropy(self) -> Expr:
        """From liquid at 0 degC. It is exact for a supply of liquid, and otherwise errs in the component's favour."""
        at_freezing = self.drained / air.FREEZING
        if not (self.envelope.waters and self.envelope.drains):
            return at_freezing
        supply = _CP_WATER * largest([-self.water, 1e-30])
        warmth = largest([-at_freezing, 0.0]) * (self.water < 0)
        return at_freezing + warmth - supply * ca.log(1 + warmth / supply)

    def _overshoot(self) -> _Finding:
        """Entropy may rise overall though a stream passes the temperature of its source, as where it boils first."""
        margin = _OVERSHOOT
        for first, *others in self.envelope.ways:
            for stream in others:
                # A change of pressure or of humidity moves the temperature too, but by no more than this.
                ratio = self._of(stream, "p") / self._of(first, "p")
                margin += (1 if stream.medium == "liquid" else 40) * abs(ratio - 1 / ratio)
                if stream.medium == "air":
                    margin += 3000 * abs(self._of(stream, "w") - self._of(first, "w"))
        sources = [self._of(stream, "T") for stream in self.inlets]
        sources += [self.value(f"{contact.end}.T") for contact in self.envelope.contacts]
        low, high = -largest(-T for T in sources), largest(sources)
        beyond = {
            stream: largest([self._of(stream, "T") - high, low - self._of(stream, "T")])
            * (self._of(stream, "m") > _NO_FLOW)
            for stream in self.outlets
        }

        def words() -> str:
            stream = max(beyond, key=beyond.__getitem__)
            side, limit = ("warmer", high) if (T := self._of(stream, "T")) > high else ("colder", low)
            return (
                f"it breaks the second law: its {stream.port} is at {show(T, 'K')}, though it draws no power and "
                f"nothing that it touches is {side} than {show(limit, 'K')}. "
                + self._remedy("Let the heat flow fall as the stream nears that temperature")
            )

        return _Finding(largest(beyond.values()) > margin, words)
