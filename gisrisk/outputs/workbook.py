"""``tables.xlsx``: a sheet for each table, behind one that says what is there and what was cut."""

import io
import math
import re
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from gisrisk.outputs.citations import citation_tables
from gisrisk.outputs.credits import credit_line
from gisrisk.outputs.display import Display
from gisrisk.outputs.tables import MOST_SHEET_ROWS, Table, Tables
from gisrisk.outputs.view import LAST
from gisrisk.results.outcome import Outcome

_MOST_LETTERS, _MOST_NAME_LETTERS = 32_767, 31  # Excel's limits for a cell and for the name of a sheet
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#e8eef4", "bottom": 1},
    "quoted": {"quote_prefix": True},  # stays text even when somebody edits the cell
    "small": {"num_format": "0.00E+00"},
    "fraction": {"num_format": "0.0##"},
    "large": {"num_format": "#,##0.0"},
}


def write_workbook(outcome: Outcome, path: Path) -> None:
    content = io.BytesIO()
    with TemporaryDirectory(dir=path.parent) as scratch:
        try:
            with xlsxwriter.Workbook(content, {"constant_memory": True, "tmpdir": scratch}) as book:
                _Writer(book, Tables(Display(outcome))).write()
        except FileCreateError as error:
            raise OSError(str(error)) from error
    path.write_bytes(content.getvalue())


def _sheets(tables: Tables) -> Iterator[Table]:
    placed = [entry for view in tables.display.views for entry in view.sheets.items()]
    for package in tables.display.packages:
        named = [*package.view.without_sheet, *(sheet for sheets in package.view.sheets.values() for sheet in sheets)]
        placed.append((LAST, [layer.name for layer in package.own_layers if layer.name not in named]))
    for _, sheets in sorted(placed, key=lambda entry: entry[0]):
        yield from (tables.layer(each, MOST_SHEET_ROWS) if isinstance(each, str) else each(tables) for each in sheets)
    yield from (tables.inputs(), tables.models(), tables.settings(), tables.constants())
    yield from citation_tables(tables)
    yield tables.layer("notices", MOST_SHEET_ROWS)


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook, tables: Tables) -> None:
        self.book, self.tables, self.wording = book, tables, tables.wording
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}

    def write(self) -> None:
        outcome, wording = self.tables.display.outcome, self.wording
        first, listed = self._new_sheet(wording.word("table", "contents")), []
        elsewhere = self.tables.pointer(in_workbook=False)
        for table in _sheets(self.tables):
            if table.total:
                cut = wording.say("cut", shown=len(table.rows), total=table.total) + f" {elsewhere}"
                note = cut if len(table.rows) < table.total else None
                self._table_sheet(table, note)
                listed.append((table.title, table.name, len(table.rows), table.total, note))
        written = {name for _, name, *_ in listed}
        for name in outcome.layers:
            if name not in written:
                total = outcome.layers.count(name)
                listed.append((wording.title(name), name, 0, total, elsewhere if total else None))
        self._first_sheet(
            first, [(title, name if name in outcome.layers else None, *rest) for title, name, *rest in listed]
        )

    def _new_sheet(self, title: str) -> Any:
        sheet = self.book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", title)[:_MOST_NAME_LETTERS])
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        return sheet

    def _first_sheet(self, sheet: Any, listed: list[tuple[Any, ...]]) -> None:
        display, summary, wording, counts = self.tables.display, self.tables.summary, self.wording, self.tables.counts()
        sheet.set_column(0, 0, 44)
        sheet.set_column(1, 3, 22)
        self._text(sheet, 0, 0, summary.name, self.styles["title"])
        lines: list[str | None] = [
            summary.description,
            wording.say("made_by", version=summary.gisrisk),
            wording.say("limits"),
        ]
        lines += [*(view.caveat(display) for view in display.views), credit_line(summary.credits, wording)]
        figures = [figure for view in display.views for figure in display.listed_figures(view)]
        rows: list[Any] = [*([line] for line in lines if line), [], *counts.rows.itertuples(index=False), *figures, []]
        for row, values in enumerate(rows, 1):
            self._row(sheet, row, values)
        for column, key in enumerate(("table", "gpkg_layer", "rows_here", "rows_in_all")):
            self._text(sheet, len(rows) + 1, column, wording.heading(key), self.styles["heading"])
        for row, values in enumerate(listed, len(rows) + 2):
            self._row(sheet, row, values)

    def _table_sheet(self, table: Table, note: str | None) -> None:
        sheet, rows, top = self._new_sheet(table.title), table.rows, int(note is not None)
        cells = rows.astype(object).where(rows.notna(), None).to_numpy().tolist()
        self._row(sheet, 0, [note])
        sheet.set_row(top, 62)
        for column, heading in enumerate(table.headings):
            longest = max((len(row[column]) for row in cells[:200] if isinstance(row[column], str)), default=0)
            sheet.set_column(column, column, min(max(longest + 2, len(heading) / 3 + 4, 15), 70))
            self._text(sheet, top, column, heading, self.styles["heading"])
        for row, values in enumerate(cells, top + 1):
            self._row(sheet, row, values)
        sheet.freeze_panes(top + 1, 1)
        sheet.autofilter(top, 0, top + len(rows), len(table.headings) - 1)
        sheet.repeat_rows(top)

    def _row(self, sheet: Any, row: int, values: Any) -> None:
        for column, value in enumerate(values):
            if value is None or (isinstance(value, str) and not value):
                continue
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif isinstance(value, float) and math.isfinite(value):
                size = abs(value)
                style = "small" if size < 0.01 else "fraction" if size < 100 else "large"
                sheet.write_number(row, column, value, None if value.is_integer() else self.styles[style])
            elif isinstance(value, int) and abs(value) < 10**15:  # Excel would round a longer one
                sheet.write_number(row, column, value)
            else:
                self._text(sheet, row, column, str(value))

    def _text(self, sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
        """Never a formula, a number or a link, whatever it looks like."""
        if len(text) > _MOST_LETTERS:
            ending = self.wording.say("text_cut")
            text = text[: _MOST_LETTERS - len(ending)] + ending
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
            sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            sheet.write_string(row, column, text, style or (self.styles["quoted"] if text[:1] in "=+-@" else None))
