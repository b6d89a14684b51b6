"""What all hermetic compressors share: the energy balance, the shell, and the refrigerant in the shell and its oil."""

from functools import cached_property

import casadi as ca

from thermoflow.kit import (
    POSITIVE,
    Component,
    Equations,
    Expr,
    Option,
    Passage,
    Port,
    RefrigerantStream,
    State,
    Variable,
    air,
    only_where,
    smooth,
)

from ..air.moisture import CONDENSATE, CONDENSATE_ENTHALPY, warmed_or_cooled
from ..correlations import oil
from ..tube_cells import HEAT_CAPACITY
from ..tube_flow import CHARGE
from .shell_in_time import ShellInTime

_USUAL_OIL = 0.35
# The refrigerant that each was measured with, its explicit model, and the oil's molar mass.
_OILS = {
    "grebner-crawford": ("R12", None, None),
    "alkylbenzene-iso5": ("R600a", oil.r600a_in_alkylbenzene, oil.ALKYLBENZENE_MOLAR_MASS),
    "polyolester-iso7": ("R600a", oil.r600a_in_polyolester, oil.POLYOLESTER_MOLAR_MASS),
}
_CANONICAL = {"R12": "R12", "R600a": "IsoButane"}


class CompressorShell(Component):
    """A subclass supplies `flow_and_power`. The shell loses heat to its heat port or to air that passes it.

    With neither connected, the compressor is adiabatic.
    """

    inlet = Port("refrigerant", "in")
    outlet = Port("refrigerant", "out")
    heat = Port("heat")
    air_inlet = Port("air", "in", optional=True)
    air_outlet = Port("air", "out", optional=True)
    cylinder = Passage(role="compress", holds="charge")
    air_path = Passage("air_inlet", "air_outlet")
    flow_scale = Variable("", "factor on the mass flow", default=1.0, low=POSITIVE)
    power_scale = Variable("", "factor on the power, which flow_scale does not change", default=1.0, low=POSITIVE)
    shell_UA = Variable("W/K", "conductance from the shell to the heat port", default=3.0, low=POSITIVE)
    shell_intercept = Variable("K", "shell temperature for a discharge at 0 degC", default=air.FREEZING)
    shell_slope = Variable("", "rise of the shell's temperature over that of the discharge", default=1.0, low=0.0)
    # The defaults are those of Cavallaro and Bullard, ACRC TR-63, 1994, Table F.1, for a shell behind a 6-inch fan.
    shell_area = Variable("m^2", "area that the air stream cools", default=0.11, low=POSITIVE)
    face_area = Variable("m^2", "section of that air stream", default=0.01824, low=POSITIVE)
    rated_air_h = Variable("W/(m^2 K)", "its coefficient at the rated velocity", default=11.25, low=POSITIVE)
    rated_velocity = Variable("m/s", "velocity at which rated_air_h holds", default=0.3048, low=POSITIVE)
    air_exponent = Variable("", "exponent of the velocity", default=0.518, low=0.0, high=1.5)
    volume = Variable("m^3", "free volume in the shell", default=0.0, low=0.0)
    oil_mass = Variable("kg", "oil in the sump", default=0.0, low=0.0)
    oil_molar_mass = Variable(
        "kg/mol", "of an oil that is not named, for Raoult's law", default=_USUAL_OIL, low=POSITIVE
    )
    heat_capacity = HEAT_CAPACITY
    ramp_time = Variable("s", "in which it reaches 63 % of its speed, in time", default=0.4, low=POSITIVE)
    oil_time = Variable("s", "in which stirred oil makes 63 % of a change in what it holds", default=60.0, low=POSITIVE)
    still_oil_time = Variable("s", "the same for oil at rest", default=1800.0, low=POSITIVE)
    power = Variable("W", "electric power", role="power")
    Q = Variable("W", "heat lost from the shell")
    shell_T = Variable("K", "shell temperature")
    pressure_ratio = Variable("", "discharge over suction pressure")
    overall_efficiency = Variable("", "isentropic work from the suction line, over the power")
    charge = CHARGE
    oil_charge = Variable("kg", "refrigerant dissolved in the oil")
    condensate = CONDENSATE
    condensate_enthalpy_flow = CONDENSATE_ENTHALPY
    sump = Option("low-side", "which pressure fills the shell", choices={"low-side": "inlet", "high-side": "outlet"})
    solubility = Option(
        "raoult",
        "the oil, or the model of the refrigerant in it. The named oils are for R600a, and grebner-crawford is for R12 "
        "in naphthenic oil; with another refrigerant they give way to Raoult's law",
        choices={name: name for name in ("raoult", *_OILS)},
    )

    def flow_and_power(self) -> tuple[Expr, Expr]:
        """The mass flow and the electric power, before the scale factors."""
        raise NotImplementedError

    @cached_property
    def isentropic_h(self) -> Expr:
        """The discharge enthalpy of an ideal compression from the suction line."""
        return self.outlet.saturation.isentropic_enthalpy(self.inlet.state.s)

    @cached_property
    def isentropic_state(self) -> State:
        return self.outlet.saturation.state(self.isentropic_h)

    def gas_at_shell(self) -> Expr:
        """The temperature that the shell's follows."""
        return self.outlet.T

    def injected(self, flow: Expr) -> tuple[Expr, Expr]:
        """The mass that joins a suction `flow` during its compression, and the enthalpy that this brings."""
        return 0.0, 0.0

    def ideal_work(self) -> Expr:
        """That of isentropic compression, for each kilogram of suction flow."""
        return self.isentropic_h - self.inlet.h

    def dynamics(self) -> Equations:
        yield from self.equations()

    def equations(self) -> Equations:
        if self.in_time:
            yield from ShellInTime(self).equations()
            yield from self._outside()
            return
        inlet, outlet = self.inlet, self.outlet
        flow, power = self._with_liquid()
        yield "mass flow", inlet.m, self.flow_scale * flow
        yield "power", self.power, self.power_scale * power
        added, brought = self.injected(inlet.m)
        yield "energy", outlet.h, inlet.h + (self.power - self.Q + (brought - added * inlet.h)) / (inlet.m + added)
        celsius = self.gas_at_shell() - air.FREEZING
        yield "shell temperature", self.shell_T, self.shell_intercept + self.shell_slope * celsius
        yield from self._outside()
        yield "overall efficiency", self.overall_efficiency, inlet.m * self.ideal_work() / self.power
        yield from self._charge()
        self.refuse_if(
            outlet.p <= inlet.p,
            "its discharge pressure is not above its suction pressure. Condense warmer than you evaporate",
        )
        too_much = "so the charge is too large for the machine. Reduce the charge"
        # A low-side shell boils liquid off for as long as the discharge stays dry. With CO2, whose work is large
        # beside its latent heat, that is far longer than with most fluids.
        flooded = (inlet.x < 0.7) * (outlet.x < 1) if self.sump == "inlet" else inlet.x < 0.8
        self.refuse_if(flooded, f"liquid floods it, {too_much}")
        self.refuse_if(self.oil_charge > 5 * self.oil_mass, f"refrigerant condenses in its sump, {too_much}")
        self.warn_if(inlet.x < 0.999, "liquid enters it (quality {inlet.x}). Reduce the charge or raise the superheat")

    def _with_liquid(self) -> tuple[Expr, Expr]:
        """The flow and the power, which `flow_and_power` gives for vapour alone.

        In a low-side shell, liquid falls on the motor and the oil and boils off. Its vapour takes its turn in the
        cylinder, having cooled nothing. A high-side shell leads it straight through the cylinder, too fast for it to
        cool the gas (compare Wang, Gu and Dickson, Int. J. Energy Research, 2005). Neither has a constant to fit.
        """
        inlet = self.inlet
        state = inlet.saturation.state(ca.fmax(inlet.h, inlet.saturation.vapour.h))
        wet = inlet.x < 1
        vapour = {"m": inlet.m, "p": inlet.p, "h": state.h, "T_sat": inlet.T_sat, "x": ca.fmax(inlet.x, 1)}
        vapour |= {"T": smooth.where(wet, inlet.T_sat, inlet.T), "s": state.vapour.s}
        dry = RefrigerantStream(inlet.fluid, vapour)
        vars(dry).update(saturation=inlet.saturation, state=state)
        self._take_in(dry)
        flow, power = self.flow_and_power()
        self._take_in(inlet)
        if self.sump == "inlet":
            return flow, power
        liquid = flow * (1 / ca.fmin(ca.fmax(inlet.x, 0.5), 1) - 1)
        return flow + liquid, power + liquid * (self.outlet.p - inlet.p) / inlet.saturation.liquid.rho

    def _take_in(self, stream: RefrigerantStream) -> None:
        vars(self).update(inlet=stream)
        for follows_from_it in ("isentropic_h", "isentropic_state"):
            vars(self).pop(follows_from_it, None)

    def _outside(self) -> Equations:
        yield from self._shell_loss()
        yield "shell conductance", self.heat.Q, self.shell_UA * (self.heat.T - self.shell_T)
        self.start(self.heat.Q, 0.0)
        yield "pressure ratio", self.pressure_ratio, self.outlet.p / self.inlet.p

    def _shell_loss(self) -> Equations:
        to_air = 0.0
        if stream := self.air_inlet:
            velocity = stream.volume_flow / self.face_area
            UA = self.shell_area * self.rated_air_h * (velocity / self.rated_velocity) ** self.air_exponent
            to_air = self.unknown("heat_to_air", "W", 0.0)
            lead = (self.shell_T - stream.T) / smooth.decay_ratio(UA / stream.capacity_rate)
            yield "shell in the air stream", to_air, UA * lead
            yield from warmed_or_cooled(self, stream, self.air_outlet, to_air)
            yield "air pressure", self.air_outlet.p, stream.p
        else:
            yield "condensate", self.condensate, 0.0
            yield "enthalpy of the condensate", self.condensate_enthalpy_flow, 0.0
        yield "shell loss", self.Q, to_air - self.heat.Q

    def _charge(self) -> Equations:
        """A high-side shell holds discharge gas. A low-side one holds suction gas at the shell's temperature."""
        gas = self[self.sump]
        T = gas.T if self.sump == "outlet" else self.shell_T
        # As the superheat vanishes, oil takes up refrigerant without limit.
        superheat = smooth.positive(T - gas.T_sat, 0.5)
        if (dissolved := self.oil_holds(gas.T_sat, superheat, T)) is None:
            dilution = self.unknown("oil_per_refrigerant", "", 0.5 + superheat / 12, low=POSITIVE)
            yield "solubility", oil.grebner_crawford(1 / (1 + dilution), gas.p), superheat / gas.T_sat
            dissolved = 1 / dilution
        h = gas.h if self.sump == "outlet" else gas.saturation.vapour_enthalpy(T)
        yield "refrigerant in the oil", self.oil_charge, self.oil_mass * dissolved
        yield "charge", self.charge, self.oil_charge + self.volume * gas.saturation.state(h).vapour.rho

    def oil_holds(self, T_sat: Expr, superheat: Expr, T: Expr) -> Expr:
        """Kilograms of refrigerant in a kilogram of oil at `T`. None for Grebner and Crawford's, which is implicit."""
        fluid = self.inlet.fluid.subcritical
        measured, model, molar_mass = _OILS.get(self.solubility, ("", None, None))
        suits = bool(measured) and fluid.canonical_name == _CANONICAL[measured]
        if suits and not model:
            return None
        ratio = fluid.dew_pressure(T_sat) / fluid.dew_pressure(T_sat + superheat) * (1 - 1e-6)
        if suits and model:
            with only_where(self.oil_mass > 0):
                return model(ratio, T)
        dissolved = oil.raoult(ratio, fluid.molar_mass, molar_mass or self.oil_molar_mass)
        self._doubt_raoult(measured, ratio, T, dissolved)
        return dissolved

    def _doubt_raoult(self, measured: str, saturation_ratio: Expr, T: Expr, dissolved: Expr) -> None:
        fluid = self.inlet.fluid
        if measured:
            self.warn_if(
                self.oil_mass > 0,
                f"solubility '{self.solubility}' holds for {measured} only, so Raoult's law gives the {{oil_charge}} "
                f"of {fluid.name} in its oil. Set solubility to 'raoult' to accept that",
            )
        elif fluid.canonical_name == _CANONICAL["R600a"]:
            with only_where(0.0):
                gap = oil.r600a_in_alkylbenzene(saturation_ratio, T) - dissolved
            self.warn_if(
                (self.oil_molar_mass == _USUAL_OIL) * (gap > 0.25 * dissolved) * (self.oil_mass * gap > 3e-3),
                "Raoult's law puts {oil_charge} of R600a in its oil, but alkylbenzene was measured to hold over a "
                "quarter more at such a temperature. Set solubility to 'alkylbenzene-iso5' or 'polyolester-iso7'",
            )
