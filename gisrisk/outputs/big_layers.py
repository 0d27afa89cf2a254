"""The one way in which the report and the workbook read result layers, which may have millions of rows."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gisrisk.engine.run import Outcome

Order = Callable[[pd.DataFrame], Sequence[ArrayLike]]  # sort keys, the main one first; low values come first
Filter = Callable[[pd.DataFrame], ArrayLike]


class Selection(NamedTuple):
    rows: pd.DataFrame
    total: int  # how many there were to choose from


def chunks(outcome: Outcome, name: str) -> Iterator[pd.DataFrame]:
    """A layer in one part or more, which may be empty. Callers keep only what they need of each."""
    yield outcome.layers[name]


def row_count(outcome: Outcome, name: str) -> int:
    return sum(map(len, chunks(outcome, name))) if name in outcome.layers else 0


def select(
    outcome: Outcome, name: str, most: int | None = None, *, where: Filter | None = None, order: Order | None = None
) -> Selection:
    """The first ``most`` rows by ``order`` of those that pass ``where``. Ties keep the layer's order."""
    kept, total = pd.DataFrame(), 0
    for chunk in chunks(outcome, name) if name in outcome.layers else ():
        rows = chunk if where is None or chunk.empty else chunk[np.asarray(where(chunk))]
        total += len(rows)
        rows = pd.concat([kept, rows]) if len(kept) else rows
        first = (
            np.lexsort([np.asarray(key) for key in order(rows)][::-1]) if order and len(rows) else np.arange(len(rows))
        )
        kept = rows.iloc[first[:most]]
    return Selection(kept.reset_index(drop=True), total)
