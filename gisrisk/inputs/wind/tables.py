"""Finds the table of winds in a file or a frame, below whatever is written above it."""

import csv
import io
import re
import warnings
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from gisrisk.errors import InputError, listing
from gisrisk.inputs import columns, files
from gisrisk.inputs.formats import archives
from gisrisk.inputs.formats.raw import distinct_names
from gisrisk.inputs.log import Log
from gisrisk.inputs.text import decode
from gisrisk.inputs.units import WIND_SPEED, unit_key
from gisrisk.inputs.values import as_text
from gisrisk.inputs.weather_spec import WeatherSpec
from gisrisk.inputs.wind import compass, speeds
from gisrisk.inputs.wind.headers import DIRECTION, names_wind

_HEADER_WITHIN = 120  # rows from the top; KNMI lists its stations and its columns first
_INSTEAD = {".zip": "Unpack it and name the table.", ".xls": "Save it as .xlsx."}

Rows = list[list[str]]


class WindTable(NamedTuple):
    cells: pd.DataFrame  # text, indexed by place, like "row 12". A wide rose has its directions in the first column
    is_wide: bool  # its columns are classes of speed
    title: str  # what is written above it


class _Header(NamedTuple):
    row: int
    layout: str  # "long"; or a rose with its directions "across" or "down"


def from_frame(frame: pd.DataFrame, spec: WeatherSpec) -> WindTable:
    labelled = frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index)
    if labelled and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    return _table([[str(name) for name in frame.columns], *_as_rows(frame)], spec, first=0)


def from_file(path: Path, spec: WeatherSpec, log: Log) -> WindTable:
    suffix = path.suffix.lower()
    if suffix == ".gz":
        with archives.gunzipped(path) as plain:
            return from_file(plain, spec, log)
    if suffix in (".xlsx", ".xlsm"):
        return _table(_sheet(path, spec), spec)
    if suffix not in (".csv", ".tsv", ".txt"):
        cure = _INSTEAD.get(suffix, "Save it as .csv or .xlsx.")
        raise InputError(f"The weather is not read from files ending in {suffix!r}. {cure}")
    return _table(_lines(decode(files.read_bytes(path), spec.encoding, log), spec), spec)


def _as_rows(frame: pd.DataFrame) -> Rows:
    texts = [[cell or "" for cell in as_text(column)] for _, column in frame.items()]
    return [list(row) for row in zip(*texts, strict=True)]


def _lines(text: str, spec: WeatherSpec) -> Rows:
    def split(part: str, delimiter: str) -> Rows:
        rows = csv.reader(io.StringIO(part), delimiter=delimiter, skipinitialspace=True)
        return [[cell.strip() for cell in row] for row in rows]

    text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    head = "\n".join(text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN])
    try:
        by_width = sorted(";\t,|", key=head.count, reverse=True)
        delimiter = next((each for each in ";\t,|" if _header(split(head, each), spec)), by_width[0])
        rows = split(text, delimiter)
    except csv.Error as error:
        raise InputError(f"This is not valid CSV: {error}. Look for a quote that is not closed.") from error
    for number, row in enumerate(rows, 1):
        if any("\n" in cell and delimiter in cell.partition("\n")[2] for cell in row):
            raise InputError(f"A quote in row {number} is not closed, and swallows the rows after it. Close it.")
    return rows


def _sheet(path: Path, spec: WeatherSpec) -> Rows:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = pd.read_excel(path, None, header=None, dtype=object, keep_default_na=False, engine="openpyxl")
    except (*archives.DAMAGE, LookupError, SyntaxError, TypeError) as error:
        raise InputError(f"The workbook cannot be read: {error}. Open it in Excel and save it again.") from error
    sheets = {str(name): _as_rows(frame) for name, frame in book.items()}
    if spec.sheet:
        return sheets[columns.exact(spec.sheet, sheets, "sheet")]
    names = [name for name, rows in sheets.items() if _header(rows, spec)] or list(sheets)[:1]
    if len(names) > 1:
        raise InputError(f'Several sheets hold winds: {listing(names)}. Choose one, like sheet = "{names[0]}".')
    return sheets[names[0]]


def _header(rows: Rows, spec: WeatherSpec) -> _Header | None:
    head = rows[:_HEADER_WITHIN]
    for at, row in enumerate(head):
        if rose := _rose_header(head, at):
            return rose
        if names_wind(row, spec):  # unless it only spans the classes or the points in the next row
            return _rose_header(head, at + 1) or _Header(at, "long")
    return None


def _rose_header(rows: Rows, at: int) -> _Header | None:
    if at >= len(rows) or not any(row := rows[at]):
        return None
    if _go_round([cell for cell in row if cell]):
        return _Header(at, "across")
    below = [cells for cells in rows[at + 1 : at + 6] if sum(map(bool, cells)) > 1]
    first = min((next(place for place, cell in enumerate(cells) if cell) for cells in below), default=len(row))
    if first >= len(row) or compass.is_point(row[first]) or speeds.written(row[first]):
        return None
    classes = [found for cell in row[first + 1 :] if (found := speeds.written(cell))]
    is_plain = sum(bool(found.unit) or found.low != found.high for found in classes) > 1
    if is_plain or (classes and columns.is_named(DIRECTION, row[first], {})):
        labels, _ = compass.directions(pd.Series([cells[first] for cells in below], dtype=object))
        return _Header(at, "down") if labels.nunique() > 1 else None
    return None


def _go_round(cells: list[str]) -> bool:
    """Whether cells are mostly compass points, or degrees in even steps round the circle."""
    least = max(4, len(cells) - 4)
    if len({cell for cell in cells if compass.is_point(cell)}) >= least:
        return True
    if len(cells) < least:
        return False
    values, _ = compass.directions(pd.Series(cells, dtype=object))
    degrees = np.sort(values[values >= 0].to_numpy() % 360)
    return len(degrees) >= least and bool(np.allclose(np.diff(degrees), 360 / len(degrees), atol=1))


def _table(rows: Rows, spec: WeatherSpec, first: int = 1) -> WindTable:
    """``first`` is the number by which the user knows the first row."""
    if (header := _header(rows, spec)) is None:
        raise no_winds(max(rows[:_HEADER_WITHIN], key=len, default=[]))
    grid, above = _grid(rows, header, first), [cell for row in rows[: header.row] for cell in row]
    if header.layout == "across":
        above.append(str(grid.iloc[0, 0]))
        grid = grid.T.rename(index=lambda place: f"column {place + 1}")
        grid.iloc[0, 0] = spec.columns.get("direction", "direction")
    names, cells = list(grid.iloc[0]), grid.iloc[1:]
    is_wide = header.layout == "down" or (header.layout == "across" and any(map(speeds.written, names)))
    if header.layout == "long" and any(map(_is_unit, under := list(cells.iloc[0]))):
        names = [f"{name} {unit}" if _is_unit(unit) else name for name, unit in zip(names, under, strict=True)]
        cells = cells.iloc[1:]
    return WindTable(cells.set_axis(distinct_names(names), axis=1), is_wide, " ; ".join(above))


def _grid(rows: Rows, header: _Header, first: int) -> pd.DataFrame:
    """The header and the rows below it, without comments, repeats of the header, and what is empty."""
    names = rows[header.row]
    if header.layout != "long" and header.row and sum(map(bool, upper := rows[header.row - 1])) > 1:
        names = [name or spanning for name, spanning in zip_longest(names, upper, fillvalue="")]
    below = enumerate(rows[header.row + 1 :], header.row + first + 1)
    body = {f"row {at}": row for at, row in below if any(row) and row != names and not row[0].startswith("#")}
    if not body:
        raise InputError("It has no rows below its header. Check that this is the right file.")
    if long := [place for place, row in body.items() if any(row[len(names) :])]:
        raise InputError(
            f"There are more cells than the header has in {listing(long, most=3)}. A decimal comma needs quotes "
            "around it, or semicolons between the cells."
        )
    filled = [(row + [""] * len(names))[: len(names)] for row in (names, *body.values())]
    grid = pd.DataFrame(filled, index=["the header", *body], dtype=object)
    return grid.loc[:, grid.ne("").any()]


def no_winds(headers: list[str]) -> InputError:
    return InputError(
        f"No direction and speed of the wind were found among: {listing(filter(None, headers), most=15)}. Name their "
        'columns, like columns = { direction = "DD", speed = "FF" }. A rose needs its speeds too: classes of them, '
        "or a mean for each direction."
    )


def _is_unit(cell: str) -> bool:
    return unit_key(cell.strip("[]")) in WIND_SPEED.units
