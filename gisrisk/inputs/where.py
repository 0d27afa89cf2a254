"""The ``where`` key: one SQL condition, with the same meaning for every file format."""

import re
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing

import pandas as pd
import shapely

from gisrisk.errors import InputError, listing
from gisrisk.inputs.fields import ANY_SHAPE
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.log import Log
from gisrisk.inputs.numbers import NUMBER


def select(raw: RawLayer, condition: str, log: Log) -> RawLayer:
    """The features that meet a condition. ``shape`` is 'point', 'line' or 'area' unless a column has the name."""
    named = {}
    if raw.geometry is not None:
        named["shape"] = [(*ANY_SHAPE, None)[dimension] for dimension in shapely.get_dimensions(raw.geometry)]
    # SQL ignores letter case, so of two columns that differ only in it, the one written wins.
    for name in sorted(raw.table.columns, key=lambda name: name in condition):
        if match := re.search(re.escape(name), condition, re.IGNORECASE):
            named = {key: cells for key, cells in named.items() if key.casefold() != name.casefold()}
            named[match[0]] = _cells(raw.table[name])
    for name, cells in named.items():
        _require_numbers(name, cells, condition)
    # NUMERIC makes a number that a CSV holds as text compare as a number: 1000 > 500, though "1000" < "500".
    declared = "".join(', "{}" NUMERIC'.format(name.replace('"', '""')) for name in named)
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.execute(f"CREATE TABLE features (_row INTEGER{declared})")
            rows = zip(raw.table.index.tolist(), *named.values(), strict=True)
            database.executemany(f"INSERT INTO features VALUES (?{', ?' * len(named)})", rows)
            verdicts = database.execute(f"SELECT _row, NOT ({condition}\n) FROM features").fetchall()
    except (sqlite3.Error, ValueError) as error:
        raise InputError(
            f"where = {condition!r} cannot be applied: {error}. Text goes in single quotes, and a column name "
            f"with spaces in double quotes. The columns are: {listing(raw.table.columns, most=30)}."
        ) from error
    kept = [row for row, fails in verdicts if fails == 0]
    if not kept:
        raise InputError(f"where = {condition!r} matches none of the {len(raw.table):,} features. Check it.")
    log.note(
        "where_kept",
        "where = {condition!r} kept {kept:,} of {count:,} features.",
        condition=condition,
        kept=len(kept),
        count=len(raw.table),
    )
    if (undecided := sum(fails is None for _, fails in verdicts)) and re.search(r"(?i)[<>]|!=|\bnot\b", condition):
        log.warn(
            "where_left_out_empty",
            "where = {condition!r} also left out {count:,} features whose cell is empty. To keep them, add OR and the "
            "column's name with IS NULL.",
            condition=condition,
            count=undecided,
        )
    return raw.rows(raw.table.index.isin(kept))


def without(cells: Mapping[str, Iterable[str]]) -> str:
    """The condition that leaves out the features with some cells in some columns, and keeps those with none.

    >>> print(without({"substance": ["water", "farmers' milk"]}))
    coalesce("substance", '') NOT IN ('water', 'farmers'' milk')
    """

    def quoted(text: str, mark: str) -> str:
        return mark + text.replace(mark, 2 * mark) + mark

    return " AND ".join(
        "coalesce({}, '') NOT IN ({})".format(quoted(column, '"'), ", ".join(quoted(each, "'") for each in texts))
        for column, texts in cells.items()
    )


def _require_numbers(name: str, cells: list[object], condition: str) -> None:
    """SQL ranks any text above any number, so 'DN500' > 700 would hold."""
    if re.search(rf'(?i)(?<!\w){re.escape(name)}"?\s*([<>]=?|between)\s*-?\d', condition):
        for cell in cells:
            if isinstance(cell, str) and cell and not re.fullmatch(NUMBER, cell.lower()):
                raise InputError(
                    f"where = {condition!r} compares {name!r} with a number, but it holds text such as {cell!r}. "
                    f"""List the values to keep, like "{name}" IN ('{cell}')."""
                )


def _cells(column: pd.Series) -> list[object]:
    def cell(value: object) -> object:
        if isinstance(value, float) or (isinstance(value, int) and abs(value) < 2**63):
            return value
        text = str(value).strip()
        return re.sub(r"\s", "", text).replace(",", ".") if re.fullmatch(r"-?\d[\d\s]*(,\d+)?", text) else text

    return [None if missing else cell(value) for value, missing in zip(column.tolist(), column.isna(), strict=True)]
