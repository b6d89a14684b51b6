"""Heat that the fins carry from one tube to the next. It matters where neighbours differ much, as in a gas cooler."""

import casadi as ca
import numpy as np

from thermoflow.kit import Expr

from .plate_fins import FinnedBlock


def conducted(block: FinnedBlock, wall_T: Expr, slit: bool, spread: np.ndarray | None = None) -> Expr:
    """What each tube gains from its neighbours through the fins, given a column of their temperatures.

    Two tubes are joined by k t (shared edge of their cells)/(their distance) for each fin. That is exact for a plate
    whose temperature has one slope throughout. Where louvres `slit` the fins between the tubes of a row, heat passes
    from row to row only over the width of the tubes. That is our estimate.

    With the `spread` of cells over the tubes, temperatures and gains are those of the cells.
    """
    across, along = block.tube_pitch, block.row_pitch
    plates = block.conductivity * block.fin_thickness * block.width / block.fin_pitch
    tubes = np.arange(block.count).reshape(block.rows, block.tubes_per_row)
    beside = [(tubes[:, :-1], tubes[:, 1:])]
    # Every second row is shifted by half a pitch.
    behind = [(tubes[:-1], tubes[1:]), (tubes[:-1:2, 1:], tubes[1::2, :-1]), (tubes[1:-1:2, :-1], tubes[2::2, 1:])]
    in_a_row = ca.fmax(along / across - across / (4 * along), 0)
    between_rows = ca.fmin(across / (2 * along), 2 * along / across) * (block.tube_diameter / across if slit else 1.0)
    leads = [_exchange(pairs, block.count, wall_T, spread) for pairs in (beside, behind)]
    return plates * (in_a_row * leads[0] + between_rows * leads[1])


def _exchange(pairs: list[tuple[np.ndarray, np.ndarray]], tubes: int, T: Expr, spread: np.ndarray | None) -> Expr:
    """For each tube, the sum of its neighbours' leads in temperature."""
    first, second = (np.concatenate([pair[end].ravel() for pair in pairs]).tolist() for end in (0, 1))
    count, links = len(first), list(range(len(first)))
    steps = ca.DM.triplet(links * 2, first + second, ca.DM([1.0] * count + [-1.0] * count), count, tubes)
    if spread is not None:
        steps = steps @ ca.sparsify(ca.DM(spread))
        return -(steps.T @ steps) @ T
    return -ca.mtimes(steps.T, ca.mtimes(steps, T))
