"""How the outputs choose rows from result layers, which may have millions."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from gisrisk.results.outcome import Outcome
from gisrisk.results.spool import unpacked

Order = Callable[[pd.DataFrame], Sequence[ArrayLike]]  # sort keys, the main one first; low values come first
Filter = Callable[[pd.DataFrame], ArrayLike]


class Selection(NamedTuple):
    rows: pd.DataFrame
    total: int  # how many there were to choose from


def select(
    outcome: Outcome,
    name: str,
    most: int | None = None,
    *,
    where: Filter | None = None,
    order: Order | None = None,
    within: shapely.Geometry | None = None,
) -> Selection:
    """The first ``most`` rows by ``order`` of those that pass ``where``. Ties keep the layer's order.

    Those two may look at geometry only if ``within`` gives an area outside which no row passes.
    """
    kept, total = pd.DataFrame(), 0
    for part in outcome.layers.parts(name, within):
        rows = part if within is None else unpacked(part)
        rows = rows if where is None or rows.empty else rows[np.asarray(where(rows))]
        total += len(rows)
        rows = pd.concat([kept, rows]) if len(kept) else rows
        first = (
            np.lexsort([np.asarray(key) for key in order(rows)][::-1]) if order and len(rows) else np.arange(len(rows))
        )
        kept = rows.iloc[first[:most]]
    return Selection(unpacked(kept.reset_index(drop=True)), total)
