"""Tables and geometry in the compact form that ``shapes.js`` unpacks."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.outputs.webmap.thinning import simplified

SCALE = 2_000_000  # steps to a degree: 6 cm at most
_LONGEST_TEXT = 200


class Packed(NamedTuple):
    shapes: list[list[Any]]
    moved: float  # by simplifying, at the most [m]


def pack_shapes(geometries: Any, *, simplify: bool = False) -> Packed:
    """For each geometry its parts, each ``[dimension, ring, ...]``. A ring is x, y, then the steps to the next."""
    packed: list[list[Any]] = [[] for _ in geometries]
    parts, owner = np.asarray(geometries, dtype=object), np.arange(len(geometries))
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, within = shapely.get_parts(parts, return_index=True)
        owner = owner[within]
    dimensions = shapely.get_dimensions(parts)
    rings, ring_part = shapely.get_rings(parts, return_index=True)
    paths = np.concatenate([rings, parts[dimensions < 2]])
    path_part = np.concatenate([ring_part, np.flatnonzero(dimensions < 2)])

    paths, moved = simplified(paths) if simplify else (paths, 0.0)
    points = np.rint(shapely.get_coordinates(paths) * SCALE).astype(np.int64)
    ends = np.cumsum(shapely.get_num_coordinates(paths))
    starts = ends - shapely.get_num_coordinates(paths)
    steps = np.diff(points, axis=0, prepend=0)
    steps[starts] = points[starts]
    flat = steps.ravel().tolist()
    entries = [[dimension] for dimension in dimensions.tolist()]
    for part, start, end in zip(path_part.tolist(), starts.tolist(), ends.tolist(), strict=True):
        entries[part].append(flat[2 * start : 2 * end])
    for geometry, entry in zip(owner.tolist(), entries, strict=True):
        packed[geometry].append(entry)
    return Packed(packed, moved)


def pack_table(table: pd.DataFrame, columns: Iterable[str], shapes: Any) -> dict[str, Any]:
    """Those of ``columns`` that the table has and that hold anything, with its packed shapes."""
    kept = [name for name in dict.fromkeys(columns) if name in table and table[name].notna().any()]
    return {
        "columns": kept,
        "values": [_coded(_cells(table[name])) for name in kept],
        "shapes": shapes,
    }


def _cells(column: pd.Series) -> list[object]:
    return [None if missing else _cell(value) for value, missing in zip(column.tolist(), column.isna(), strict=True)]


def _coded(cells: list[object]) -> object:
    """A column with few distinct values lists each once."""
    codes: dict[object, int] = {}
    rows = [codes.setdefault(cell, len(codes)) for cell in cells]
    is_text = all(cell is None or isinstance(cell, str) for cell in codes)
    return {"distinct": list(codes), "rows": rows} if is_text and 4 * len(codes) < len(cells) else cells


def _cell(value: object) -> object:
    if isinstance(value, float) and math.isfinite(value):
        return round(value, 2) if abs(value) >= 10 else float(f"{value:.4g}")
    if isinstance(value, int) and abs(value) < 2**53:
        return value
    text = str(value)
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"
