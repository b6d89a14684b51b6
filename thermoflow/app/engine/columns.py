"""Numbers on their way into a chart."""

import math

import numpy as np
from numpy.typing import ArrayLike

from thermoflow.app.scene import Column


def column(*pieces: ArrayLike) -> Column:
    """With a gap between the pieces and for whatever is no number. Seven figures keep the message short."""
    numbers = [number for piece in pieces for number in (*np.ravel(np.asarray(piece, float)).tolist(), math.nan)]
    return [float(f"{number:.7g}") if math.isfinite(number) else None for number in numbers[:-1]]
