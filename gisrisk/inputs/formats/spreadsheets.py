"""CSV and XLSX files as grids of cells."""

import csv
import io
import re
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.fields import ANY_SHAPE
from gisrisk.inputs.formats import archives, grid
from gisrisk.inputs.formats.raw import RawLayer, Request, choose_layers, joined
from gisrisk.inputs.text import decode

_DELIMITERS = ";\t,|"
_LONGEST_CELL = 2**31 - 1  # the WKT of a long route is far over the csv module's default
_MOST_CELLS = 200_000_000  # in one sheet


def read_csv(request: Request) -> RawLayer:
    text = decode(files.read_bytes(request.path), request.spec.encoding, request.log)
    text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    delimiters = _DELIMITERS
    if hint := re.match(r'"?sep=(.)"?[;,\t]*\n', text):  # Excel's own
        delimiters, text = hint[1], "\n" + text[hint.end() :]
    before = csv.field_size_limit(_LONGEST_CELL)
    try:
        head = "\n".join(text.split("\n", grid.HEADER_WITHIN)[: grid.HEADER_WITHIN])
        delimiter = max(delimiters, key=lambda each: grid.find_header(_rows(head, each), request)[0])
        rows = _rows(text, delimiter)
        if any("\n" in cell and cell.count(delimiter) > 1 for row in rows for cell in row):
            _rows(text, delimiter, strict=True)  # a quote left open would swallow the rows after it
        return grid.to_layer(rows, request)
    except csv.Error as error:
        raise InputError(f"This is not valid CSV: {error}. Look for a quote that is not closed.") from error
    finally:
        csv.field_size_limit(before)


def _rows(text: str, delimiter: str, *, strict: bool = False) -> list[list[Any]]:
    return list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict))


def read_xlsx(request: Request) -> RawLayer:
    sheets = _sheets(request.path)
    tables = {name: ANY_SHAPE for name, rows in sheets.items() if grid.find_header(rows, request)[0][0]}
    if request.spec.layer or not tables:
        names = choose_layers(dict.fromkeys(sheets if request.spec.layer else list(sheets)[:1], ANY_SHAPE), request)
    else:
        names = choose_layers(tables, request)
        if len(sheets) > 1:
            request.log.note(
                "sheet_chosen",
                "Sheet {sheet!r} was read: no other has the columns for {role}.",
                sheet=names[0],
                role=request.role.name,
            )
    return joined([grid.to_layer(sheets[name], request) for name in names])


def _sheets(path: Path) -> dict[str, list[list[Any]]]:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter here
            values, formulas = (openpyxl.load_workbook(path, data_only=computed) for computed in (True, False))
    except (*archives.DAMAGE, LookupError, SyntaxError, TypeError) as error:
        raise InputError(f"The workbook cannot be read: {error}. Open it in Excel and save it again.") from error
    with closing(values), closing(formulas):
        return {sheet.title: _cells(sheet, formulas[sheet.title]) for sheet in values.worksheets}


def _filled(sheet: Any) -> dict[tuple[int, int], Any]:
    """The cells that hold something, by row and column. `iter_rows` would make every blank up to the last format."""
    return {place: cell for place, cell in sheet._cells.items() if cell.value is not None}


def _cells(sheet: Any, formulas: Any) -> list[list[Any]]:
    values = {place: cell.value for place, cell in _filled(sheet).items()}
    for place, cell in _filled(formulas).items():
        # A formula that was never calculated is not an empty cell: it stays as text, and fails as a number.
        if cell.data_type == "f" and sheet.cell(*place).data_type == "n":
            values.setdefault(place, str(cell.value))
    used = {row for row, _ in values}
    height, width = max(used, default=0), max((column for _, column in values), default=0)
    if len(used) * width > _MOST_CELLS:
        raise InputError(
            f"Sheet {sheet.title!r} has {len(used):,} rows and a value as far right as column {width:,}. "
            "Delete what is not part of the table."
        )
    rows: list[list[Any]] = [[None] * width if row in used else [] for row in range(1, height + 1)]
    for (row, column), value in values.items():
        rows[row - 1][column - 1] = value
    for merged in sheet.merged_cells.ranges:  # a value merged down its column holds for every row
        if (value := values.get((merged.min_row, merged.min_col))) is not None:
            for cells in filter(None, rows[merged.min_row : merged.max_row]):
                cells[merged.min_col - 1] = value
    return rows
