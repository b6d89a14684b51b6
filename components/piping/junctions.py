"""Where refrigerant divides and joins."""

from thermoflow.kit import Component, Equations, Passage, Port


class Splitter(Component):
    """Feeds any number of branches with one state. The branches decide their flows."""

    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out", many=True)
    junction = Passage()

    def equations(self) -> Equations:
        for number, stream in enumerate(self.outlet, start=1):
            yield f"pressure of outlet {number}", stream.p, self.inlet.p
            yield f"enthalpy of outlet {number}", stream.h, self.inlet.h

    def dynamics(self) -> Equations:
        self.in_time.junction([self.inlet], self.outlet)
        yield from ()

    def reversible(self, turned: bool) -> Component:
        return Merger(refrigerant=self._refrigerant) if turned else self


class Merger(Component):
    """Joins any number of branches at one pressure."""

    inlet = Port("refrigerant", "in", many=True)
    outlet = Port("refrigerant", "out")
    junction = Passage()

    def equations(self) -> Equations:
        carried = sum(stream.m * stream.h for stream in self.inlet)
        yield "energy", self.outlet.h, carried / sum(stream.m for stream in self.inlet)
        for number, stream in enumerate(self.inlet, start=1):
            yield f"pressure of inlet {number}", stream.p, self.outlet.p

    def dynamics(self) -> Equations:
        self.in_time.junction(self.inlet, [self.outlet])
        yield from ()

    def reversible(self, turned: bool) -> Component:
        return Splitter(refrigerant=self._refrigerant) if turned else self
