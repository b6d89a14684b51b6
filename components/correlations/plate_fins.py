"""The air side of staggered tubes through plate fins: Colburn's j and Fanning's f.

Re is on the collar's diameter D and the mass flux in the narrowest section. `across` and `along` are the tube pitches,
`Dh` the hydraulic diameter. All correlations are Wang's. Those for plain and wavy fins are as given in Shah and
Sekulic, Fundamentals of Heat Exchanger Design, 2003, section 7.5.4, and were checked against another implementation of
it, not against the book.
"""

import math

import casadi as ca

from thermoflow.kit import Expr, Range, only_where, smooth, valid

from .groups import reynolds_range

_MOST_ROWS = 6
_LEAST_ANGLE = math.radians(14.5)


@valid(
    "Wang's correlation for plain fins",
    Re=reynolds_range(300, 20000),
    D=Range(6.9, 13.6, "mm", name="the collar's diameter"),
    across=(20.4, 31.8, "mm"),
    along=(12.7, 32, "mm"),
    fin_pitch=(1, 8.7, "mm"),
    rows=(1, _MOST_ROWS),
)
def plain_fins(Re: Expr, rows: int, D: Expr, Dh: Expr, across: Expr, along: Expr, fin_pitch: Expr) -> tuple[Expr, Expr]:
    """j = 0.086 Re^a rows^b (pitch/D)^c (pitch/Dh)^d (pitch/across)^-0.93, with another form for one row."""
    rows, log_Re, dense, slim = min(rows, _MOST_ROWS), ca.log(Re), fin_pitch / D, fin_pitch / Dh
    if rows == 1:
        j = 0.108 * Re**-0.29 * (across / along) ** (1.9 - 0.23 * log_Re) * dense**-1.084 * slim**-0.786
        j *= (fin_pitch / across) ** (0.126 * log_Re - 0.236)
    else:
        j = 0.086 * Re ** (0.158 * ca.log(rows * dense**0.41) - 0.361 - 0.042 * rows / log_Re)
        j *= rows ** (-1.224 - 0.076 * (along / Dh) ** 1.42 / log_Re) * dense ** (0.058 * rows / log_Re - 0.083)
        j *= slim ** (1.21 * ca.log(Re / rows) - 5.735) * (fin_pitch / across) ** -0.93
    f = 0.0267 * Re ** (0.739 * across / along + 0.177 * dense - 0.00758 / rows - 0.764)
    return j, f * (across / along) ** (64.021 / log_Re - 15.689) * dense ** (1.696 - 15.695 / log_Re)


@valid(
    "Wang's correlation for wavy fins",
    Re=reynolds_range(300, 8000),
    D=Range(8.58, 10.38, "mm", name="the collar's diameter"),
    across=(25.4, 25.4, "mm"),
    along=(19.05, 25.04, "mm"),
    fin_pitch=(1.21, 3.66, "mm"),
    angle=(14.5, 18.5, "deg"),
    rows=(1, _MOST_ROWS),
)
def wavy_fins(
    Re: Expr, rows: int, D: Expr, Dh: Expr, across: Expr, along: Expr, fin_pitch: Expr, angle: Expr, area_ratio: Expr
) -> tuple[Expr, Expr]:
    """j = 0.324 Re^a (pitch/along)^b tan(angle)^c (along/across)^d rows^0.428, for herringbone fins.

    `area_ratio` is the whole area over the bare tubes'. The formulas run wild at small slopes, so below 14.5 degrees
    their gain over plain fins fades with the square of the slope. That is our estimate. f is never below that of plain
    fins, and nor is j on tubes for which their correlation holds.
    """
    with only_where(False):
        flat = plain_fins(Re, rows, D, Dh / ca.cos(angle), across, along, fin_pitch)
    tested = smooth.maximum(angle, _LEAST_ANGLE, 1e-3)
    stretch = ca.cos(angle) / ca.cos(tested)
    wavy = _herringbone(Re, rows, D, Dh / stretch, across, along, fin_pitch, tested, area_ratio * stretch)
    (plain_j, plain_f), (j, f), fading = flat, wavy, (angle / tested) ** 2
    j += smooth.step(D - 6.5e-3, 2e-4) * plain_j * smooth.positive(1 - j / plain_j, 1e-3)
    return plain_j + fading * (j - plain_j), plain_f * (1 + fading * smooth.positive(f / plain_f - 1, 1e-3))


def _herringbone(
    Re: Expr, rows: int, D: Expr, Dh: Expr, across: Expr, along: Expr, fin_pitch: Expr, angle: Expr, area_ratio: Expr
) -> tuple[Expr, Expr]:
    rows, log_Re, slope, finning = min(rows, _MOST_ROWS), ca.log(Re), ca.tan(angle), ca.log(area_ratio)
    close, deep = fin_pitch / along, along / across
    a = 0.115 * (fin_pitch / D) ** 0.6 * (along / Dh) ** 0.54 * rows**-0.284 * ca.log(slope / 2) - 0.229
    j = 0.324 * Re**a * close ** (0.232 * rows**1.37 / (log_Re - 2.303) - 0.251) * rows**0.428
    j *= slope ** (-0.439 * (fin_pitch / Dh) ** 0.09 * deep**-1.75 * rows**-0.93) * deep ** (0.502 * (log_Re - 2.54))
    f = 0.01915 * Re ** (0.4604 - 0.01336 * close**0.58 * finning * slope**-1.5) * close ** (-20.113 / log_Re)
    f *= slope ** (3.247 * (fin_pitch / across) ** 1.4 * finning) * finning**-5.35 * (Dh / D) ** 1.3796
    return j, f * rows**-0.0916


@valid(
    "Wang's correlation for louvred fins",
    Re=reynolds_range(300, 7000, judged=True),
    D=Range(6.9, 10.5, "mm", name="the collar's diameter", judged=True),
    across=Range(17.7, 25.4, "mm", judged=True),
    along=Range(12.7, 22, "mm", judged=True),
    fin_pitch=Range(1.2, 2.5, "mm", judged=True),
    louvre_slope=Range(0.2, 0.7, name="louvre height over pitch", judged=True),
    rows=(1, _MOST_ROWS),
)
def louvred_fins(
    Re: Expr,
    rows: int,
    D: Expr,
    Dh: Expr,
    across: Expr,
    along: Expr,
    fin_pitch: Expr,
    louvre_slope: Expr,
    area_ratio: Expr,
) -> tuple[Expr, Expr]:
    """j = 1.1373 Re^a (pitch/along)^b slope^c (along/across)^d rows^0.3545, with another form below Re = 1000.

    The jump between the two is blended here. Wang, Lee, Chang and Lin, Int. J. Heat and Mass Transfer 42:1945-1956,
    1999. The constants agree with a public program, EGSim; the article was not seen.
    """
    rows, log_Re, finning = min(rows, _MOST_ROWS), ca.log(Re), ca.log(area_ratio)
    close, deep, dense, tilt = fin_pitch / along, along / across, fin_pitch / D, ca.log(louvre_slope)
    slow = (
        14.3117 * Re ** (-0.991 - 0.1055 * deep**3.1 * tilt) * dense ** (2.1059 * rows**0.55 / (log_Re - 3.2) - 0.7344)
    )
    slow *= louvre_slope ** (0.08485 * deep**-4.4 * rows**-0.68) * close ** (-0.1741 * math.log(rows)) * deep**-1.724
    fast = 1.1373 * Re ** (0.02593 * (along / Dh) ** 0.52 * rows**-0.5 * tilt - 0.6027) * rows**0.3545
    fast *= close ** (0.40774 * rows**0.7 / (log_Re - 4.4) - 0.4776) * deep ** (0.0814 * (log_Re - 3))
    fast *= louvre_slope ** (-0.58655 * (fin_pitch / Dh) ** 2.3 * deep**-1.6 * rows**-0.65)
    if rows == 1:
        f = 0.00317 * Re ** (0.1691 + 4.4118 * close**-0.3 / louvre_slope**2 * ca.log(deep) * (fin_pitch / across) ** 3)
        f *= close ** (-2.6642 - 14.3809 / log_Re) * (Dh / D) ** (-0.6816 * ca.log(close)) * finning**-6.0483
        f *= louvre_slope ** (6.4668 * (fin_pitch / across) ** 1.7 * finning)
    else:
        f = 0.06393 * Re ** (0.1395 - 0.0101 * close**0.58 / louvre_slope**2 * finning * deep**1.9)
        f *= dense ** (-6.4367 / log_Re) * (Dh / D) ** (0.07191 * log_Re) * rows ** (0.1036 * ca.log(deep))
        f *= louvre_slope ** (-2.0585 * (fin_pitch / across) ** 1.67 * log_Re) * (log_Re - 4) ** -1.093
    return slow + smooth.step(ca.log(Re / 1000), 0.2) * (fast - slow), f


@valid(
    "Wang's correlation for wavy louvred fins",
    Re=reynolds_range(300, 8000, judged=True),
    D=Range(7, 11, "mm", name="the collar's diameter", judged=True),
    fin_pitch=Range(1.2, 2.6, "mm", judged=True),
    rows=Range(1, _MOST_ROWS, judged=True),
)
def wavy_louvred_fins(Re: Expr, rows: int, D: Expr, fin_pitch: Expr, area_ratio: Expr) -> tuple[Expr, Expr]:
    """j = 16.06 Re^(-1.02 pitch/D - 0.256) area_ratio^-0.601 rows^-0.069 (pitch/D)^0.84, for convex louvres.

    Wang, Tsai and Lu, J. Thermophysics and Heat Transfer 12, 1998. The constants are those of a public program, ACHP;
    the article was not seen. That program's f below Re = 1000 has a further factor Re^-0.637, which would make it jump
    80-fold there. Without it the two forms nearly meet, and they are blended here.
    """
    dense = fin_pitch / D
    j = 16.06 * Re ** (-1.02 * dense - 0.256) * area_ratio**-0.601 * min(rows, _MOST_ROWS) ** -0.069 * dense**0.84
    slow = 0.264 * (0.105 + 0.708 * ca.exp(-Re / 225)) * area_ratio**0.263 * dense**-0.317
    fast = 0.768 * (0.0494 + 0.142 * ca.exp(-Re / 1180)) * area_ratio**0.0195 * dense**-0.121
    return j, slow + smooth.step(ca.log(Re / 1000), 0.2) * (fast - slow)


FINS = {"plain": plain_fins, "wavy": wavy_fins, "louvred": louvred_fins, "wavy-louvred": wavy_louvred_fins}
