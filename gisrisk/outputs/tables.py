"""The tables that the report and the workbook share: words translated, numbers still numbers."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from gisrisk.outputs.big_layers import Filter, select
from gisrisk.outputs.display import Display
from gisrisk.results.schema import text
from gisrisk.results.summary import plain

MOST_SHEET_ROWS = 20_000
# Of the tables that are no layers.
_CODED = {name: text(name, words=name) for name in ("role", "status", "model", "hazard", "level", "unit")}


@dataclass(frozen=True)
class Table:
    name: str  # its key in the [table] words; for a layer, the layer's name
    title: str
    headings: list[str]
    rows: pd.DataFrame
    total: int  # of rows before any were cut


class Tables:
    def __init__(self, display: Display) -> None:
        self.display, self.summary, self.wording = display, display.summary, display.wording

    def of(self, name: str, records: Any, columns: Sequence[str] | None = None, total: int | None = None) -> Table:
        """From a frame or records. Of ``columns``, those that are absent or empty are left out."""
        wording, schema = self.wording, self.display.schema
        rows: pd.DataFrame = pd.DataFrame(records).drop(columns="geometry", errors="ignore")
        for column, worded in (entry for view in self.display.views for entry in view.texts.items()):
            if column in rows and not schema.is_users(name, column):
                rows[column] = worded(rows, wording)
        rows = self.with_worded_notices(rows) if name == "notices" else rows
        if columns is not None:
            rows = rows[[column for column in columns if column in rows and rows[column].notna().any()]]
        for column in [column for column in rows.columns if not schema.is_users(name, column)]:
            declared = schema.column(name, column) or _CODED.get(column)
            if declared and declared.shown == "nowhere":
                rows = rows.drop(columns=column)
            elif declared and declared.words and pd.api.types.infer_dtype(rows[column]) == "string":
                codes = rows[column].dropna().unique()
                rows[column] = rows[column].map({code: wording.value(declared, code) for code in codes})
        headings = [column if schema.is_users(name, column) else wording.heading(column) for column in rows.columns]
        return Table(name, wording.title(name), headings, rows, len(rows) if total is None else total)

    def with_worded_notices(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Those of 0.1.0 have no arguments, and stay English."""
        if not (self.wording.translates_notices and "arguments" in rows):
            return rows
        return rows.assign(
            message=list(map(cache(self.wording.notice), rows["code"], rows["arguments"], rows["message"]))
        )

    def layer(self, name: str, most: int, columns: Sequence[str] | None = None, where: Filter | None = None) -> Table:
        """The worst rows of a layer. A layer that was not computed gives an empty table."""
        rows, total = select(self.display.outcome, name, most, where=where, order=self.display.order(name))
        return self.of(name, rows, columns, total)

    def counts(self) -> Table:
        counts = plain(self.summary.counts)
        rows = [(self.wording.word("count", key), value) for key, value in counts.items() if value is not None]
        return self.of("counts", pd.DataFrame(rows, columns=["quantity", "value"]))

    def inputs(self) -> Table:
        return self.of("inputs", self.summary.inputs, ["role", "path", "features", "crs", "sha256"])

    def models(self) -> Table:
        wording, models = self.wording, self.summary.models
        rows = [(wording.word("hazard", wording.word("purpose", key)), model) for key, model in models.items()]
        return self.of("models", pd.DataFrame(rows, columns=["purpose", "model"]))

    def settings(self) -> Table:
        """As they are written in a study file, in any language."""
        rows = [
            (key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
            for key, value in self.summary.changed_settings.items()
        ]
        return self.of("settings", pd.DataFrame(rows, columns=["key", "value"]))

    def constants(self, statuses: Sequence[str] | None = None) -> Table:
        meanings = self.wording.text.get("constant", {})
        rows = [
            {"key": key, **plain(constant), "meaning": meanings.get(key, constant.meaning)}
            for key, constant in self.summary.constants.items()
            if statuses is None or constant.status in statuses
        ]
        return self.of("constants", rows, ["key", "meaning", "value", "status"])

    def pointer(self, *, in_workbook: bool) -> str:
        """Where the rows that were cut can be found, among the files that this study writes."""
        outputs, say = self.summary.settings["outputs"], self.wording.say
        if in_workbook and "workbook" in outputs:
            return say("all_in", file="tables.xlsx")
        return say("all_in", file="results.gpkg") if "geopackage" in outputs else say("all_nowhere")
