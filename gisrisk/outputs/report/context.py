"""What a section is given, and what it hands back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import pandas as pd

from gisrisk.outputs.citations import work_marks
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.blocks import Block, Cell, Listing, Text
from gisrisk.outputs.report.site_map import Ground
from gisrisk.outputs.tables import MOST_SHEET_ROWS, Table, Tables
from gisrisk.results.outcome import Outcome
from gisrisk.results.summary import Row

MOST_ROWS = 15
_CODE = ("key", "path", "crs", "sha256")

Question = Literal["acceptable", "exposed", "drivers", "actions", "firmness"]


class Verdict(NamedTuple):
    level: Literal["allowed", "conditional", "refused", "none"]
    text: str


@dataclass(frozen=True)
class Section:
    blocks: Sequence[Block | None]
    answers: Mapping[Question, str] | None = None  # for the first page, which has room for a few lines of each
    verdict: Verdict | None = None
    doubt: str = ""  # what could make the verdict worse, to stand beside it


def joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))


def note(*sentences: str | None) -> Text | None:
    return Text(text, "note") if (text := joined(*sentences)) else None


class Report(Display):
    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.say, self.tables = self.wording.say, Tables(self)
        self._headcounts = {column for view in self.views for column in view.headcounts}

    @cached_property
    def ground(self) -> Ground:
        return Ground(self)

    def cited(self, model: str) -> str:
        """The numbers of the works that a model comes from."""
        marks = work_marks(self.summary)
        origins = {key for each in self.summary.citations if each.key == model for key in each.origins}
        return ", ".join(mark for key, mark in marks.items() if key in origins)

    def place(self, rupture: Row) -> str:
        """A source, with the chainage if it is a line."""
        source, chainage = rupture["source_id"], rupture["chainage_m"]
        return self.say("place_on_line" if chainage else "place_of_item", source=source, chainage=chainage)

    def listing(self, table: Table, *helps: str | None, called: str = "") -> Listing | None:
        """An empty table is left out, with its help. One that was cut says so. ``called`` renames part of a layer."""
        if not table.total:
            return None
        rows = self.cells(table)
        cut = self.cut_note(len(rows), table.total, table.name)
        title = self.wording.title(called) if called else table.title
        return Listing(called or table.name, title, table.headings, rows, joined(cut, *helps))

    def cells(self, table: Table) -> list[list[Cell]]:
        rows = table.rows.astype(object)
        declared = [self.schema.column(table.name, column) for column in rows.columns]
        shares = [bool(each and each.percent) for each in declared]
        return [list(map(self._cell, rows.columns, shares, row)) for row in rows.itertuples(index=False)]

    def cut_note(self, shown: int, total: int, layer: str = "") -> str:
        """Empty if nothing was cut. The workbook has them all only if it has all of the ``layer`` they are from."""
        if shown >= total:
            return ""
        fits = max(total, self.outcome.layers.count(layer)) <= MOST_SHEET_ROWS
        elsewhere = self.tables.pointer(in_workbook=fits)
        return f"{self.say('cut', shown=shown, total=total)} {elsewhere}"

    def percent(self, share: float) -> str:
        """Neither 0 nor 100 unless it is just that."""
        if 0 < share < 0.001 or 0.995 <= share < 1 - 1e-9:
            return f"<{self.wording.number(0.1)}\u00a0%" if share < 0.5 else ">99\u00a0%"
        return f"{self.wording.number(float(f'{100 * share:.2g}'))}\u00a0%"

    def _cell(self, column: str, is_share: bool, value: Any) -> Cell:
        if pd.isna(value):
            return Cell("")
        if isinstance(value, bool):
            return Cell(self.wording.word("map", "yes" if value else "no"))
        if not isinstance(value, int | float):
            return Cell(str(value), "code" if column in _CODE else "text")
        return Cell(self.percent(value) if is_share or column == "share" else self._number(column, value), "number")

    def _number(self, column: str, value: float) -> str:
        if column in self._headcounts:
            return self.wording.people(value)
        if column.endswith("_per_year"):
            return self.wording.rate(value)
        if column in ("lon", "lat"):
            return self.wording.fixed(value, 5)
        if column.endswith("_m") and abs(value) < 1:  # millimetres between things that touch mean nothing
            value = round(value, 1)
        return self.wording.number(value, 10 if column == "value" or column.endswith("_availability") else 3)
