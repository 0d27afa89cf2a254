"""The linear core of a repair plan, as a mixed-integer program."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gisrisk.physics.arrays import FloatArray

_INFEASIBLE = 2
_SCALE = 1e4  # of each row, so that the solver's absolute tolerances do not matter


def best_choice(
    gains: FloatArray,
    costs: FloatArray,
    groups: NDArray[np.intp],
    budget: float,
    needs: tuple[FloatArray, FloatArray],
    tried: Sequence[NDArray[np.bool_]],
) -> tuple[NDArray[np.bool_] | None, float]:
    """The choice with the most gain, and a bound on the gain of any; None and minus infinity if there is none.

    It takes at most one of each group, has ``needs[0] @ choice >= needs[1]``, and is none of those ``tried``.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    helps, least = needs
    cost_scale, gain_scale = (_SCALE / max(np.abs(values).max(), 1e-300) for values in (costs, gains))
    constraints = [
        LinearConstraint(costs * cost_scale, ub=budget * cost_scale),
        LinearConstraint(np.unique(groups)[:, None] == groups, ub=1),
        *(
            LinearConstraint(np.minimum(row / need, 1) * _SCALE, lb=_SCALE)
            for row, need in zip(helps, least, strict=True)
        ),
        *(LinearConstraint(np.where(choice, 1, -1), ub=choice.sum() - 1) for choice in tried),
    ]
    # A limit on nodes, unlike one on time, gives the same answer on every machine.
    found = milp(
        -gains * gain_scale,
        integrality=np.ones(len(gains), int),
        bounds=Bounds(0, 1),
        constraints=constraints,
        options={"node_limit": 300, "mip_rel_gap": 1e-6},
    )
    if found.status == _INFEASIBLE:
        return None, -np.inf
    if found.x is None:
        return None, float(gains.clip(0).sum())
    return found.x > 0.5, float(-found.mip_dual_bound / gain_scale)
