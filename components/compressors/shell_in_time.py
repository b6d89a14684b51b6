"""A compressor in time: a shell that warms, the gas in it, and oil that takes refrigerant up and gives it off."""

from typing import Any

import casadi as ca

from thermoflow.kit import Equations, Expr, air, smooth, stream_at

from ..correlations.oil import grebner_crawford_dissolved

_METAL_PER_VOLUME = 2.2e6
"""J/K for each m^3 of free volume: 7 kg of steel and copper around 1.5 litres."""
_METAL_PER_FLOW = 1e5
"""J/K for each kg/s, at the least."""
_OIL_CP = 1900.0
_GAS_CONTACT = 1e4
"""W/K from the shell to its gas for each kg/s: enough to bring the gas within a tenth of the shell's temperature."""
_LEAST_RATIO, _LEAST_SUPERHEAT, _HOTTEST = 1.02, 2.0, 470.0


class ShellInTime:
    """The steady laws give the flow and the power at every moment, from the gas that the suction line offers.

    The gas leaves at the temperature that goes with the shell's in the steady state. What is left of the power warms
    the shell. A compressor at rest holds its two sides apart.
    """

    def __init__(self, compressor: Any) -> None:
        self._own, self._time = compressor, compressor.in_time
        self._low_side = compressor.sump == "inlet"

    def equations(self) -> Equations:
        own, time = self._own, self._time
        inlet, outlet, T = own.inlet, own.outlet, own.shell_T
        running = time.running(own.ramp_time)
        shell = time.fill("shell", own[own.sump], own.volume)
        suction, discharge = (shell.p, outlet.p) if self._low_side else (inlet.p, shell.p)
        flow, power, gas_T, h, ideal = self._cylinder(suction, discharge)
        m = running * flow
        added, brought = own.injected(m)
        yield "power", own.power, running * power
        yield "overall efficiency", own.overall_efficiency, flow * ideal / power

        sump_T = T if self._low_side else T + running * (gas_T - T)
        warmed = _GAS_CONTACT * inlet.usual_flow * (sump_T - shell.T)
        absorbed = self._oil(shell.p, shell.dome.vapour.T, sump_T, running)
        taken_in = shell.drawn_at(1.0)
        if self._low_side:
            yield "pressure", inlet.p, shell.p
            yield "backflow", inlet.backward, taken_in
            yield "flow", outlet.m, m + added
            yield "discharge", outlet.forward, h
            # It draws vapour, unless liquid all but fills the shell.
            drawn = shell.drawn_at(1 - (1 - shell.x) * shell.level**20)
            work, carried = outlet.m * outlet.h - m * drawn, inlet.m * inlet.h - m * drawn
        else:
            yield "flow", inlet.m, m
            yield "backflow", inlet.backward, inlet.forward
            yield "outflow", outlet.m, time.seat_flow(outlet, shell.p - outlet.p)
            yield "discharge", outlet.forward, shell.drawn_at(1 - (1 - shell.x) * shell.level**20)
            work, carried = (m + added) * h - inlet.m * inlet.h, (m + added) * h - outlet.m * outlet.h
        time.gain(shell, inlet.m + added - outlet.m - absorbed, carried + warmed - absorbed * taken_in)
        yield "charge", own.charge, shell.mass + own.oil_charge

        # Dissolved refrigerant has the enthalpy of its liquid, taken as straight in the temperature.
        fluid = inlet.fluid
        liquid = fluid.saturation(0.15 * fluid.p_crit).liquid
        dissolved_h = liquid.h + liquid.cp * (T - liquid.T)
        estimate = ca.fmax(_METAL_PER_VOLUME * own.volume, _METAL_PER_FLOW * inlet.usual_flow)
        capacity = smooth.where(own.heat_capacity > 0, own.heat_capacity, estimate) + _OIL_CP * own.oil_mass
        gained = own.power + brought - work - own.Q - warmed + absorbed * (taken_in - dissolved_h)
        time.keep("shell_T", shell.T)
        time.evolve(T, gained / (capacity + liquid.cp * own.oil_charge))
        time.stored_energy += capacity * (T - air.FREEZING) + own.oil_charge * dissolved_h

    def _cylinder(self, suction: Expr, discharge: Expr) -> tuple[Expr, Expr, Expr, Expr, Expr]:
        """At full speed: flow, power, the discharge's temperature and enthalpy, and the isentropic work."""
        own = self._own
        inlet, outlet, usual = own.inlet, own.outlet, own.inlet.usual_flow
        lifted = smooth.maximum(discharge, _LEAST_RATIO * suction, 0.01 * suction)
        sucked = stream_at(inlet.fluid, usual, suction, inlet.forward)
        blown = stream_at(inlet.fluid, usual, lifted, inlet.forward)
        blown.T = own.shell_T
        vars(own).update(outlet=blown)
        own._take_in(sucked)
        flow, power = own._with_liquid()
        flow, power = smooth.positive(own.flow_scale * flow, 0.01 * usual), own.power_scale * power
        sucked.m = flow
        followed = air.FREEZING + (own.shell_T - own.shell_intercept) / ca.fmax(own.shell_slope, 0.1)
        gas_T = followed * own.shell_T / own.gas_at_shell()
        ideal = own.ideal_work()
        vars(own).update(outlet=outlet)
        own._take_in(inlet)
        dome = blown.saturation
        lead, gas_T = gas_T - dome.vapour.T, smooth.clip(gas_T, dome.vapour.T + _LEAST_SUPERHEAT, _HOTTEST, 1.0)
        # A shell that liquid has cooled to the dew point of its discharge can boil no more off, and sends it on wet.
        balanced = ca.fmax(sucked.h + (power - own.Q) / flow, dome.liquid.h)
        wet = balanced + dome.latent_heat * (0.005 * lead + 0.1 * smooth.positive(lead, 0.2))
        h = smooth.minimum(dome.vapour_enthalpy(gas_T), wet, 2e-3 * dome.latent_heat)
        return flow, smooth.positive(power, 100 * usual), gas_T, h, ideal

    def _oil(self, p: Expr, T_sat: Expr, T: Expr, running: Expr) -> Expr:
        """The flow into the oil."""
        own, time = self._own, self._time
        superheat = smooth.maximum(T - T_sat, _LEAST_SUPERHEAT, 1.0)
        if (dissolved := own.oil_holds(T_sat, superheat, T)) is None:
            dissolved = grebner_crawford_dissolved(superheat / T_sat, p)
        wanted = own.oil_mass * dissolved
        absorbed = (wanted - own.oil_charge) * (running / own.oil_time + (1 - running) / own.still_oil_time)
        time.keep("oil_charge", wanted, 0.1 * own.oil_mass + 1e-4)
        time.evolve(own.oil_charge, absorbed)
        return absorbed
