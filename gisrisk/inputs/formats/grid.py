"""Finds the table in a grid of cells that may have a title above it and empty rows within."""

import re
from itertools import zip_longest
from typing import Any

import pandas as pd

from gisrisk.errors import InputError, listing
from gisrisk.inputs import columns
from gisrisk.inputs.fields import GEOMETRY_FIELDS
from gisrisk.inputs.formats.raw import MOST_FEATURES, RawLayer, Request, distinct_names
from gisrisk.inputs.formats.table_geometry import BARE_AXES, is_wkt
from gisrisk.inputs.formats.totals import totals_among
from gisrisk.inputs.numbers import NUMBER, decimal_mark, tidy
from gisrisk.inputs.units import unit_key

HEADER_WITHIN = 60  # rows from the top

Rows = list[list[Any]]


def find_header(rows: Rows, request: Request) -> tuple[tuple[bool, int, int], int]:
    """How well the likeliest header fits, and its position.

    The fit is whether the row heads a usable table, how many of its names are known, and how many it has.
    """
    filled = [(at, cells) for at, row in enumerate(rows[:HEADER_WITHIN]) if any(cells := list(map(_clean, row)))]
    best = (False, 0, 0), 0
    for (position, cells), (_, below) in zip(filled, [*filled[1:], (0, [])], strict=False):
        names = [cell for cell in cells if isinstance(cell, str) and len(cell) < 100]
        if any(map(is_wkt, cells)):
            break
        known = {
            field.name
            for field in (*request.role.fields, *GEOMETRY_FIELDS)
            if any(columns.is_named(field, name, request.spec.columns) for name in names)
        }
        known |= {axis for name in names if (axis := BARE_AXES.get(columns.plain_name(name)))}
        placed = any(map(is_wkt, below)) or "wkt" in known or known >= {"easting", "northing"} or known >= {"x", "y"}
        fit = (placed if request.role.shapes else bool(known), len(known), len(names))
        if fit > best[0]:
            best = fit, position
    return best


def to_layer(rows: Rows, request: Request) -> RawLayer:
    if len(rows) > MOST_FEATURES:
        raise InputError(f"It has {len(rows):,} rows; the limit is {MOST_FEATURES:,}. Clip it to the study area.")
    start = find_header(rows, request)[1]
    numbered = [(number, list(map(_clean, row))) for number, row in enumerate(rows, 1) if number > start]
    numbered = [(number, row) for number, row in numbered if any(cell is not None for cell in row)]
    if not numbered:
        raise InputError("It has no rows. Check that this is the right file.")
    header = numbered.pop(0)[1]
    numbered = [(number, row) for number, row in numbered if row != header]  # repeated on each printed page
    upper = list(map(_clean, rows[start - 1])) if start else []
    if sum(cell is not None for cell in upper) > 1 and (None in header or len(header) < len(upper)):
        # A header in two rows: the lower one is empty under the names that span both.
        header = [over if name is None else name for name, over in zip_longest(header, upper)]
        start -= 1
    if above := [text for row in rows[:start] if (text := " ".join(str(cell) for cell in row if _clean(cell)))]:
        request.log.note(
            "rows_above_table",
            "The table starts in row {row}. What is above it was not read: {above!r}.",
            row=start + 1,
            above=above[0][:80],
        )
    if request.role.shapes and (counting := {number for number, row in numbered if _numbers_the_columns(row)}):
        request.log.note(
            "numbering_row_unread",
            "Row {rows} only numbers the columns and was not read.",
            rows=listing(sorted(counting)),
        )
        numbered = [(number, row) for number, row in numbered if number not in counting]
    if totals := totals_among(numbered, header, request):
        request.log.note("totals_row_unread", "Row {rows} holds totals and was not read.", rows=listing(sorted(totals)))
    if numbered and numbered[0][0] not in totals and _is_unit_row(numbered[0][1], header, request):
        header = list(map(_with_unit, header, numbered.pop(0)[1]))

    body = _rectangle(numbered, len(header))
    table = pd.DataFrame(body, columns=distinct_names(header), index=pd.RangeIndex(1, len(body) + 1), dtype=object)
    table = table.loc[[number not in totals for number, _ in numbered]]
    table = table.loc[:, [name is not None or table.iloc[:, at].notna().any() for at, name in enumerate(header)]]
    decimal, doubt = decimal_mark([cell for row in body[:5000] for cell in row])
    if doubt and not request.spec.decimal:
        cell, evidence = doubt
        if decimal == ",":
            request.log.warn(
                "comma_read_as_decimal",
                "{cell!r} was read as a fraction, on the sole evidence of the cell {evidence!r}. To settle it, set "
                'decimal = "," or decimal = ".".',
                cell=cell,
                evidence=evidence,
            )
        else:
            request.log.warn(
                "comma_read_as_thousands",
                "{cell!r} was read as thousands, on the sole evidence of the cell {evidence!r}. To settle it, set "
                'decimal = "," or decimal = ".".',
                cell=cell,
                evidence=evidence,
            )
    return RawLayer(table, decimal=decimal, untyped=True)


def _rectangle(numbered: list[tuple[int, list[Any]]], width: int) -> Rows:
    if long := [number for number, row in numbered if any(cell is not None for cell in row[width:])]:
        raise InputError(
            f"Row {listing(long, most=5)} has more cells than the header. A decimal comma or a text with commas "
            "needs quotes around it, or semicolons between the cells."
        )
    return [row[:width] + [None] * (width - len(row)) for _, row in numbered]


def _numbers_the_columns(row: list[Any]) -> bool:
    cells = [cell for cell in row if cell is not None]
    return len(cells) > 2 and all(cell in (number, str(number)) for number, cell in enumerate(cells, 1))


def _clean(cell: Any) -> Any:
    if not isinstance(cell, str):
        return cell
    text = cell.strip().strip("\u200b\ufeff")
    if text.startswith('="') and text.endswith('"'):  # how exports make Excel keep leading zeros
        text = text[2:-1]
    return text or None


def _with_unit(name: Any, unit: str | None) -> Any:
    key = unit_key((unit or "").strip("[]"))
    return f"{name}, {unit}" if key and not unit_key(str(name).strip("[]")).endswith(key) else name


def _is_unit_row(row: list[Any], header: list[Any], request: Request) -> bool:
    units = {unit for field in request.role.fields if field.measure for unit in field.measure.units} - {""}
    cells = [cell for cell, name in zip(row, header, strict=False) if cell is not None and cell != name]
    is_text = all(isinstance(cell, str) and not re.fullmatch(NUMBER, tidy(cell)) and not is_wkt(cell) for cell in cells)
    if not is_text or len(row) != len(header):
        return False
    texts = [field for field in request.role.fields if not field.measure]  # an id may well be "m"
    return any(
        unit_key(cell.strip("[]")) in units
        for cell, name in zip(row, header, strict=True)
        if cell in cells and not any(columns.is_named(field, str(name), request.spec.columns) for field in texts)
    )
