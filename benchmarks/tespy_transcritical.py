"""`basic-cycle` with CO2 in TESPy. It prints the figures of tests/validation/sources/tespy_cycle.py."""

from tespy.components import (
    Compressor,
    CycleCloser,
    HeatExchanger,
    MovingBoundaryHeatExchanger,
    SectionedHeatExchanger,
    Sink,
    Source,
    Valve,
)
from tespy.connections import Connection
from tespy.networks import Network


def answer(high_pressure: float) -> dict[str, float]:
    network, compressor = Network(iterinfo=False), Compressor("compressor", eta_s=0.65)
    cooler = SectionedHeatExchanger("gas cooler", pr1=1, pr2=1, num_sections=100)
    evaporator = MovingBoundaryHeatExchanger("evaporator", pr1=1, pr2=1)
    exchanger, closer, valve = HeatExchanger("exchanger", pr1=1, pr2=1), CycleCloser("closer"), Valve("valve")
    suction = Connection(closer, "out1", compressor, "in1", fluid={"CO2": 1}, m=0.012)
    cooled = Connection(cooler, "out1", exchanger, "in1", T=309)
    vapour = Connection(evaporator, "out2", exchanger, "in2", td_dew=3, p=28e5)
    warmed = Connection(exchanger, "out2", closer, "in1", T=295)
    network.add_conns(
        suction,
        Connection(compressor, "out1", cooler, "in1", p=high_pressure),
        cooled,
        Connection(exchanger, "out1", valve, "in1"),
        Connection(valve, "out1", evaporator, "in2"),
        vapour,
        warmed,
        Connection(Source("ambient"), "out1", cooler, "in2", fluid={"air": 1}, p=101325, T=305.15, m=0.3),
        Connection(cooler, "out2", Sink("warm exhaust"), "in1"),
        Connection(Source("cold air"), "out1", evaporator, "in1", fluid={"air": 1}, p=101325, T=278.15, m=0.3),
        Connection(evaporator, "out1", Sink("cold exhaust"), "in1"),
    )
    # A first solve with guessed states supplies the start.
    network.solve("design")
    suction.set_attr(m=None, v=2.2e-4)
    cooled.set_attr(T=None)
    vapour.set_attr(p=None)
    warmed.set_attr(T=None)
    cooler.set_attr(UA=250)
    evaporator.set_attr(UA=200)
    exchanger.set_attr(eff_cold=0.75)
    network.solve("design")
    network.assert_convergence()
    return {
        "compressor.inlet.m": suction.m.val_SI,
        "compressor.inlet.p": suction.p.val_SI,
        "condenser.outlet.T": cooled.T.val_SI,
        "compressor.power": compressor.P.val_SI,
        "evaporator.Q": -evaporator.Q.val_SI,
    }


if __name__ == "__main__":
    for pressure in (8e6, 10e6):
        print(pressure, answer(pressure))
