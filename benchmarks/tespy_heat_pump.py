"""A water-to-water heat pump in TESPy. It prints the figures of tests/validation/sources/tespy_cycle.py."""

from tespy.components import Compressor, CycleCloser, MovingBoundaryHeatExchanger, Sink, Source, Valve
from tespy.connections import Connection
from tespy.networks import Network


def answer(cold_liquid: str, cold_T: float, warm_T: float) -> dict[str, float]:
    network, compressor = Network(iterinfo=False), Compressor("compressor", eta_s=0.7)
    condenser = MovingBoundaryHeatExchanger("condenser", pr1=1, dp2=15e3)
    evaporator = MovingBoundaryHeatExchanger("evaporator", dp1=20e3, pr2=1)
    closer, valve = CycleCloser("closer"), Valve("valve")
    suction = Connection(closer, "out1", compressor, "in1", fluid={"R290": 1}, v=1.8e-3)
    discharge = Connection(compressor, "out1", condenser, "in1")
    liquid = Connection(condenser, "out1", valve, "in1", td_bubble=3, T=warm_T + 5)
    vapour = Connection(evaporator, "out2", closer, "in1", td_dew=4, T=cold_T - 3)
    supply = Connection(condenser, "out2", Sink("supply"), "in1")
    network.add_conns(
        suction,
        discharge,
        liquid,
        Connection(valve, "out1", evaporator, "in2"),
        vapour,
        Connection(Source("water"), "out1", condenser, "in2", fluid={"water": 1}, p=2e5, T=warm_T, m=0.35),
        supply,
        Connection(Source("well"), "out1", evaporator, "in1", fluid={cold_liquid: 1}, p=2e5, T=cold_T, m=0.5),
        Connection(evaporator, "out1", Sink("drain"), "in1"),
    )
    # A first solve with guessed saturation temperatures supplies the start.
    network.solve("design")
    liquid.set_attr(T=None)
    vapour.set_attr(T=None)
    condenser.set_attr(UA=1400)
    evaporator.set_attr(UA=1100)
    network.solve("design")
    network.assert_convergence()
    heating, power = -condenser.Q.val_SI, compressor.P.val_SI
    return {
        "compressor.inlet.m": suction.m.val_SI,
        "compressor.inlet.p": suction.p.val_SI,
        "compressor.outlet.p": discharge.p.val_SI,
        "capacity": heating,
        "COP": heating / power,
        "rise": supply.T.val_SI - warm_T,
    }


if __name__ == "__main__":
    for case in (("water", 283.15, 303.15), ("INCOMP::MPG[0.3]|mass", 273.15, 320.15)):
        print(case, answer(*case))
