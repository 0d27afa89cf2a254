"""Finds room for the labels of a printed map. Lengths are in points."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray

SIZE = 6.5
_LETTER, _GAP = 0.62 * SIZE, 1.5
_STEPS = (5.0, 12.0, 22.0, 34.0, 48.0, 64.0, 84.0)  # from the place to the near edge of its label
_TURNS = np.radians([0, 180, 90, 270, 45, 135, 315, 225, 22, 158, 338, 202, 68, 112, 292, 248])


class Label(NamedTuple):
    at: FloatArray
    text: str
    badge: str = ""  # the colour of a numbered disc, which stands on its place if it can


def placed(labels: Sequence[Label], page: FloatArray, avoid: Sequence[shapely.Geometry]) -> list[FloatArray | None]:
    """The middle of each, the first choosing first; None where there is no room. None covers another, or ``avoid``."""
    taken, leaders = list(avoid), list[shapely.Geometry]()
    places = np.asarray(shapely.points(np.reshape([each.at for each in labels], (-1, 2))))
    frame, middles = shapely.box(2, 2, *(page - 2)), list[FloatArray | None]()
    for number, label in enumerate(labels):
        half = np.array([5.5, 5.5] if label.badge else [_LETTER * len(label.text) / 2 + _GAP, SIZE / 2 + _GAP])
        options = np.array(list(_options(label, half)))
        boxes = shapely.box(*(options - half).T, *(options + half).T)
        lines = np.asarray(shapely.linestrings(np.stack([np.broadcast_to(label.at, options.shape), options], axis=1)))
        is_free = shapely.contains(frame, boxes) & ~_meets(boxes, [*taken, *leaders, *np.delete(places, number)])
        is_free[0] &= bool(label.badge)
        is_clean = is_free & ~_meets(lines, [*taken[len(avoid) :], *leaders])
        if not is_free.any():
            middles.append(None)
            continue
        best = int((is_clean if is_clean.any() else is_free).argmax())
        middles.append(options[best])
        taken.append(boxes[best])
        leaders.append(lines[best])
    return middles


def _options(label: Label, half: FloatArray) -> Iterator[FloatArray]:
    yield label.at
    for step in _STEPS:
        for way in np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]):
            yield label.at + way * step + half * np.clip(2 * way, -1, 1)


def _meets(shapes: np.ndarray, others: Sequence[shapely.Geometry]) -> np.ndarray:
    return np.isin(np.arange(len(shapes)), shapely.STRtree(others).query(shapes, "intersects")[0])
