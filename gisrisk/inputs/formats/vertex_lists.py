"""A route typed as one row for each vertex."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import InputError, listing
from gisrisk.inputs import columns
from gisrisk.inputs.fields import ID, LINE, NAME, ORDER, Role
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.log import Log
from gisrisk.inputs.numbers import tidy
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.units import plain
from gisrisk.inputs.values import as_text

_ORDINAL = plain("1", -1e12, 1e12)


class UndeclaredLinesError(InputError):
    pass


def as_lines(raw: RawLayer, role: Role, spec: LayerSpec, log: Log) -> RawLayer:
    """Join the rows of each line in their order. A line's values may stand in any of its rows, but must agree."""
    table, points = raw.table, raw.geometry
    assert points is not None
    if points.isna().any():
        raise InputError(
            f"Data row {listing(table.index[points.isna()])} has no coordinates. Fill them in, or delete it."
        )
    key = _line_column(table, spec)
    lines = as_text(table[key]).ffill() if key else pd.Series("1", index=table.index)
    if lines.isna().any():
        raise InputError(f"The first row has no {key!r}, which says what line a vertex belongs to. Fill it in.")
    order = _order(raw, spec, key, log)
    held = [
        c.name for f in role.fields if (f.measure or f.words) and (c := columns.find(f, table.columns, spec.columns))
    ]

    rows, shapes = [], []
    for name, group in table.groupby(lines, sort=False):
        _check_line(str(name), group[held], order[group.index])
        rows.append({column: cells.dropna().iloc[0] for column, cells in group.items() if len(_distinct(cells)) == 1})
        shapes.append(shapely.LineString(points[order[group.index].sort_values().index].tolist()))
    if key:
        _check_gaps(shapes, lines, table[key], spec, log)
    merged = pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1), dtype=object)
    merged = merged.reindex(columns=[name for name in table.columns if name in merged or name in spec.columns.values()])
    if key and columns.find(ID, merged.dropna(axis=1).columns, spec.columns) is None:
        merged["id"] = lines.unique()
    if varying := [name for name in table.columns if name not in merged and table[name].notna().any()]:
        log.note(
            "varying_columns_dropped",
            "Columns that change from vertex to vertex are not in the results: {columns}.",
            columns=listing(varying),
        )
    if not key:
        log.note("vertices_of_line", "{rows:,} rows were read as the vertices of 1 line.", rows=len(table))
    elif len(rows) == 1:
        log.note(
            "vertices_of_line_by_column",
            "{rows:,} rows were read as the vertices of 1 line by {column!r}.",
            rows=len(table),
            column=key,
        )
    else:
        log.note(
            "vertices_of_lines",
            "{rows:,} rows were read as the vertices of {lines:,} lines by {column!r}.",
            rows=len(table),
            lines=len(rows),
            column=key,
        )
    geometry = pd.Series(np.array(shapes, dtype=object), index=merged.index)
    return replace(raw, table=merged, geometry=geometry, vertices=False)


def _line_column(table: pd.DataFrame, spec: LayerSpec) -> str | None:
    """The column that says which line a row belongs to. One with a new value in every row names vertices instead."""
    for field in (LINE,) if "line" in spec.columns else (LINE, ID, NAME):
        column = columns.find(field, table.columns, spec.columns)
        if column and (field.name == "line" or 0 < as_text(table[column.name]).nunique() < len(table)):
            return column.name
    return None


def _check_gaps(
    shapes: list[shapely.LineString], lines: pd.Series, cells: pd.Series, spec: LayerSpec, log: Log
) -> None:
    """One route that a column cuts into lines loses the stretch from each line to the next."""
    key = str(cells.name)
    starts = shapely.get_point(shapes[1:], 0)
    start, line = shapely.STRtree(shapes).query(starts, predicate="intersects")
    joined = start[line != start + 1]
    meets_next = shapely.intersects(shapes[:-1], shapes[1:])
    apart = [name for at, name in enumerate(lines.unique()[1:]) if at not in joined and not meets_next[at]]
    if not apart or "line" in spec.columns:
        return
    names = listing(map(repr, apart))
    # A name may as well label a valve or a bend on one route.
    if columns.is_named(NAME, key, spec.columns):
        raise UndeclaredLinesError(
            f"Column {key!r} cuts the rows into lines, and nothing joins {names} to the line before. If they are "
            f'separate lines, set columns = {{ line = "{key}" }}. If they are one route, repeat the vertex where two '
            'meet, or set columns = { line = "" }.'
        )
    log.warn(
        "gap_between_lines",
        "Column {column!r} cuts the rows into lines, and nothing joins {lines} to the line before, so the gap has no "
        'zones. If they are separate lines, set columns = {{ line = "{column}" }}. If they are one route, repeat the '
        'vertex where two meet, or set columns = {{ line = "" }}.',
        column=key,
        lines=names,
    )


def _order(raw: RawLayer, spec: LayerSpec, key: str | None, log: Log) -> Any:
    column = columns.find(ORDER, [name for name in raw.table.columns if name != key], spec.columns)
    by_row = raw.table.index.to_series()
    if column is None:
        return by_row
    order, faults = pd.Series(np.nan, raw.table.index), []
    for row, cell in zip(raw.table.index, raw.table[column.name], strict=True):
        try:
            order[row] = _ORDINAL.parse(cell, None, raw.decimal)
        except InputError as error:
            faults.append(f"data row {row}: {error}")
    # A column of labels leaves the order to the rows. One of numbers with a slip in it must not.
    if faults and ("order" in spec.columns or not _rises(order, raw.table, key)):
        raise InputError(f"Column {column.name!r} cannot order the vertices: {faults[0]}")
    if faults:
        log.note(
            "vertices_in_row_order",
            "Column {column!r} does not number every vertex, so they were taken in the order of the rows.",
            column=column.name,
        )
    return by_row if faults else order


def _rises(order: pd.Series, table: pd.DataFrame, key: str | None) -> bool:
    """Whether the numbers that there are agree with the order of the rows, within each line."""
    lines = as_text(table[key]).ffill() if key else pd.Series("1", index=table.index)
    return all(own.dropna().is_monotonic_increasing for _, own in order.groupby(lines))


def _check_line(name: str, values: pd.DataFrame, order: pd.Series) -> None:
    cure = 'Name the column that tells the lines apart, like columns = { line = "route" }.'
    if len(values) < 2:
        raise InputError(f"Line {name!r} has only one vertex (data row {values.index[0]}). Add its others. {cure}")
    if order.duplicated().any():
        raise InputError(f"Line {name!r} has two vertices numbered {order[order.duplicated()].iloc[0]:g}. {cure}")
    for column, cells in values.items():
        if len(found := _distinct(cells)) > 1:
            raise InputError(
                f"{column!r} changes along line {name!r}: {listing(found)}. Give each stretch its own id, "
                "and repeat the vertex where two meet."
            )


def _distinct(cells: pd.Series) -> list[str]:
    return list(dict.fromkeys(tidy(text) for text in as_text(cells).dropna()))
