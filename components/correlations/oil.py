"""Refrigerant dissolved in compressor oil."""

import casadi as ca

from thermoflow.kit import Expr, Range, valid

_PSI = 6894.757
_R12_NAPHTHENIC = (-5.9927652e-3, 4.166151e-2, 2.0046597e-3, -3.2682848e-3, 1.7368443e-3, -2.855223e-4, 1.60929e-5)


def grebner_crawford(fraction: Expr, p: Expr) -> Expr:
    """(T - T_sat)/T_sat at which oil holds this mass fraction of R12 at pressure p.

    It is (1 - w)(A + B p), with A and B polynomials in 1/sqrt(w) and p in psia. Grebner and Crawford, 1992, with the
    constants in Woodall and Bullard, ACRC TR-99, 1996, Table G.2.
    """
    k, y = _R12_NAPHTHENIC, fraction**-0.5
    return (1 - fraction) * (k[0] + k[1] * y + (k[2] + y * (k[3] + y * (k[4] + y * (k[5] + y * k[6])))) * (p / _PSI))


def grebner_crawford_dissolved(reduced_superheat: Expr, p: Expr) -> Expr:
    """Its inverse, as kilograms of R12 in a kilogram of oil, by five steps of Newton's method."""
    log_dilution, wanted, pressure = (ca.SX.sym(name) for name in ("log_dilution", "wanted", "p"))
    miss = ca.log(grebner_crawford(1 / (1 + ca.exp(log_dilution)), pressure) / wanted)
    step = log_dilution - miss / ca.jacobian(miss, log_dilution)
    improve = ca.Function("improve", [log_dilution, wanted, pressure], [step])
    found = ca.log(25 * reduced_superheat)
    for _ in range(5):
        found = improve(found, reduced_superheat, p)
    return ca.exp(-found)


def raoult(saturation_ratio: Expr, molar_mass: Expr, oil_molar_mass: Expr) -> Expr:
    """Kilograms of refrigerant per kilogram of oil in an ideal solution, whose mole fraction is p/p_sat(T) < 1."""
    return saturation_ratio / (1 - saturation_ratio) * molar_mass / oil_molar_mass


ALKYLBENZENE_MOLAR_MASS, POLYOLESTER_MOLAR_MASS = 0.24, 0.356
_ISOBUTANE = 0.058122
_SATURATION = Range(None, 0.86, name="the pressure in the sump over that of saturation")


@valid("the tests of R600a in alkylbenzene", T=Range(23, 80, "degC", name="the sump"), saturation_ratio=_SATURATION)
def r600a_in_alkylbenzene(saturation_ratio: Expr, T: Expr) -> Expr:
    """Kilograms per kilogram of an ISO 5 oil: Raoult's law times 0.90 exp(1340 K (1/313.15 K - 1/T)).

    Both constants are calibrated to the bubble pressures of Marcelino Neto and Barbosa, Int. J. Refrigeration
    36:972-979, 2013, at mass fractions up to 0.5, as read from a figure by C. Ximenes.
    """
    return 0.90 * ca.exp(1340 * (1 / 313.15 - 1 / T)) * raoult(saturation_ratio, _ISOBUTANE, ALKYLBENZENE_MOLAR_MASS)


@valid("the tests of R600a in polyolester", T=Range(10, 60, "degC", name="the sump"), saturation_ratio=_SATURATION)
def r600a_in_polyolester(saturation_ratio: Expr, T: Expr) -> Expr:
    """Kilograms per kilogram of an ISO 7 oil: Raoult's law with the oil's molar mass. `T` serves the range alone.

    Nothing is fitted. It is checked against the bubble pressures in Marcelino Neto's dissertation, 2006.
    """
    return raoult(saturation_ratio, _ISOBUTANE, POLYOLESTER_MOLAR_MASS)
