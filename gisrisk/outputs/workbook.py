"""``tables.xlsx``: a sheet for each table, behind one that says what is there and what was cut."""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from gisrisk.outputs.tables import MOST_SHEET_ROWS, Table, Tables, pointer
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome

# Those with a sheet. The rest are shapes, or too fine-grained to read, and the first sheet points to them.
LAYERS = [
    *("pipelines", "equipment", "zones", "buildings", "ruptures", "scenarios", "defects"),
    *("risk_hot_spots", "risk_shares", "transects", "fn_curve", "fn_curve_worst_km", "fn_curve_domino"),
    *("domino_links", "domino_chains", "domino_buildings"),
    *("planning_breaches", "parcels", "class_locations", "high_consequence_areas"),
    *("consumers", "network", "repairs", "repair_curve"),
]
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
    wording, content = Wording(outcome.record["settings"]["language"]), io.BytesIO()
    with TemporaryDirectory(dir=path.parent) as scratch:
        try:
            with xlsxwriter.Workbook(content, {"constant_memory": True, "tmpdir": scratch}) as book:
                _Writer(book, Tables(outcome, wording)).write()
        except FileCreateError as error:
            raise OSError(str(error)) from error
    path.write_bytes(content.getvalue())


def _sheets(tables: Tables) -> Iterator[Table]:
    pipes = [{"source_id": name} | pipe for pipe in tables.outcome.record["pipes"] for name in pipe["sources"]]
    yield replace(tables.factors(pipes[:MOST_SHEET_ROWS]), total=len(pipes))
    yield from (tables.levels(), tables.risk_levels())
    yield from (tables.layer(name, MOST_SHEET_ROWS) for name in LAYERS)
    yield from (tables.rules(), tables.verdicts(), tables.trees())
    yield from (tables.inputs(), tables.models(), tables.settings(), tables.constants())
    yield tables.layer("notices", MOST_SHEET_ROWS)


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook, tables: Tables) -> None:
        self.book, self.tables, self.wording = book, tables, tables.wording
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}

    def write(self) -> None:
        outcome, wording = self.tables.outcome, self.wording
        first, listed = self._new_sheet(wording.word("table", "contents")), []
        elsewhere = pointer(outcome, wording, in_workbook=False)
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
                title = wording.text["table"].get(name) or wording.word("layer", name)
                listed.append((title, name, 0, total, elsewhere if total else None))
        self._first_sheet(
            first, [(title, name if name in outcome.layers else None, *rest) for title, name, *rest in listed]
        )

    def _new_sheet(self, title: str) -> Any:
        sheet = self.book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", title)[:_MOST_NAME_LETTERS])
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        return sheet

    def _first_sheet(self, sheet: Any, listed: list[tuple[Any, ...]]) -> None:
        summary, wording, counts = self.tables.outcome.record, self.wording, self.tables.counts()
        sheet.set_column(0, 0, 44)
        sheet.set_column(1, 3, 22)
        self._text(sheet, 0, 0, summary["name"], self.styles["title"])
        lines = [summary["description"], wording.say("made_by", version=summary["gisrisk"]), wording.say("limits")]
        lines += [(summary.get("landuse") or {}).get("disclaimer"), wording.say("notices_language")]
        rows: list[Any] = [*([line] for line in lines if line), [], *counts.rows.itertuples(index=False), []]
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
