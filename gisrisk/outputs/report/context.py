"""What a section is given, and what it hands back."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from gisrisk.outputs.display import Display
from gisrisk.outputs.report.site_map import Ground
from gisrisk.outputs.tables import MOST_SHEET_ROWS, Table, Tables
from gisrisk.results.outcome import Outcome

MOST_ROWS = 15


@dataclass(frozen=True)
class Section:
    content: dict[str, Any]  # for its template
    findings: list[str] = field(default_factory=list)  # sentences for the first page


class Cell(NamedTuple):
    text: str
    is_number: bool = False


class Report(Display):
    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.say, self.tables = self.wording.say, Tables(self)

    @cached_property
    def ground(self) -> Ground:
        return Ground(self)

    def cells(self, table: Table) -> list[list[Cell]]:
        rows = table.rows.astype(object)
        return [list(map(self._cell, rows.columns, row)) for row in rows.itertuples(index=False)]

    def cut_note(self, shown: int, total: int, layer: str = "") -> str:
        """Empty if nothing was cut. The workbook has them all only if it has all of the ``layer`` they are from."""
        if shown >= total:
            return ""
        fits = max(total, self.outcome.layers.count(layer)) <= MOST_SHEET_ROWS
        elsewhere = self.tables.pointer(in_workbook=fits)
        return f"{self.say('cut', shown=shown, total=total)} {elsewhere}"

    def _cell(self, column: str, value: Any) -> Cell:
        if pd.isna(value):
            return Cell("")
        if isinstance(value, bool):
            return Cell(self.wording.word("map", "yes" if value else "no"))
        if not isinstance(value, int | float):
            return Cell(str(value))
        if column.endswith("_per_year"):
            return Cell(self.wording.rate(value), True)
        if column.endswith("_m") and abs(value) < 1:  # millimetres between things that touch mean nothing
            value = round(value, 1)
        return Cell(self.wording.number(value, 10 if column == "value" else 3), True)
