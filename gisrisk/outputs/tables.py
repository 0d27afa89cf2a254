"""The tables that the report and the workbook share: words translated, numbers still numbers."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.ruptures import worst_first
from gisrisk.outputs.big_layers import Filter, Order, select
from gisrisk.outputs.theme import LEVELS
from gisrisk.outputs.wording import USES, Wording
from gisrisk.results.outcome import Outcome

MOST_SHEET_ROWS = 20_000
_WITH_USER_COLUMNS = {"pipelines", "equipment", "stations", "buildings", "parcels"}


@dataclass(frozen=True)
class Table:
    name: str  # its key in the [table] words; for a layer, the layer's name
    title: str
    headings: list[str]
    rows: pd.DataFrame
    total: int  # of rows before any were cut


def _highest(column: str) -> Order:
    return lambda rows: [-rows[column].to_numpy(float, na_value=np.nan)]


def worst_level(buildings: pd.DataFrame, hazards: Sequence[str]) -> np.ndarray:
    """Each building's worst level of these hazards, as a position in `LEVELS`; past the end if it has none."""
    worst = np.full(len(buildings), len(LEVELS))
    for position, (hazard, level) in reversed(list(enumerate(LEVELS))):
        if hazard in hazards and hazard in buildings:
            worst[(buildings[hazard] == level).to_numpy(bool, na_value=False)] = position
    return worst


def most_harmed_first(buildings: pd.DataFrame, hazards: Sequence[str]) -> list[np.ndarray]:
    """Sort keys, the main one first. Stored results may have no lethality."""
    lethality = [-buildings["lethality"].to_numpy(float).round(3)] if "lethality" in buildings else []
    return [*lethality, worst_level(buildings, hazards), buildings["distance_m"].to_numpy(float)]


# What comes first, and so what is kept when a table is cut. Other layers keep their own order.
_WORST_FIRST: dict[str, Order] = {
    "ruptures": lambda rows: [worst_first(rows)],
    "zones": _highest("radius_m"),
    "scenarios": _highest("frequency_per_year"),
    "defects": _highest("rupture_per_year"),
    "risk_shares": _highest("share"),
    "domino_links": _highest("probability"),
    "domino_chains": _highest("probability"),
    "domino_buildings": _highest("p_added"),
    "planning_breaches": lambda rows: [(rows["verdict"] != "refused").to_numpy(), rows["distance_m"].to_numpy(float)],
    "parcels": _highest("restricted_m2"),
    "consumers": _highest("supply_risk"),
    "network": _highest("supply_risk"),
    "repairs": lambda rows: [~rows["chosen"].to_numpy(bool)],
    "notices": lambda rows: [(rows["severity"] != "warning").to_numpy()],
}


@dataclass(frozen=True)
class Tables:
    outcome: Outcome
    wording: Wording

    def of(self, name: str, rows: Any, columns: Sequence[str] | None = None, total: int | None = None) -> Table:
        """From a frame or records. Of ``columns``, those that are absent or empty are left out."""
        wording, rows = self.wording, pd.DataFrame(rows).drop(columns="geometry", errors="ignore")
        if columns is not None:
            rows = rows[[column for column in columns if column in rows and rows[column].notna().any()]]
        headings = []
        for column in rows.columns:
            ours = name not in _WITH_USER_COLUMNS or wording.is_ours(column)
            headings.append(wording.heading(column) if ours else column)
            if ours and rows[column].dtype.kind == "O" and pd.api.types.infer_dtype(rows[column]) == "string":
                rows[column] = rows[column].map(
                    {code: wording.value(column, code) for code in rows[column].dropna().unique()}
                )
        return Table(name, wording.word("table", name), headings, rows, len(rows) if total is None else total)

    def layer(self, name: str, most: int, columns: Sequence[str] | None = None, where: Filter | None = None) -> Table:
        """The worst rows of a layer. A layer that was not computed gives an empty table."""
        hazards = self.outcome.record["settings"]["hazards"]
        orders = _WORST_FIRST | {"buildings": lambda rows: most_harmed_first(rows, hazards)}
        rows, total = select(self.outcome, name, most, where=where, order=orders.get(name))
        return self.of(name, rows, columns, total)

    def counts(self) -> Table:
        counts = self.outcome.record["counts"]
        rows = [(self.wording.word("count", key), value) for key, value in counts.items() if value is not None]
        return self.of("counts", pd.DataFrame(rows, columns=["quantity", "value"]))

    def levels(self) -> Table:
        renamed = {"buildings": "buildings_at_level", "people_day": "inside_day", "people_night": "inside_night"}
        rows = pd.DataFrame(self.outcome.record["levels"]).rename(columns=renamed)
        rows["threshold"] = rows["threshold"].where(rows["threshold"] > 0)
        return self.of("levels", rows, rows.columns)

    def factors(self, pipes: list[dict[str, Any]]) -> Table:
        """A row for each of the summary's ``pipes``: what it holds, and then how far each level reaches."""
        wording, levels = self.wording, self.outcome.record["levels"]
        table = self.of("factors", pd.DataFrame(pipes).drop(columns=["radii_m", "sources"]))
        radii = pd.DataFrame([pipe["radii_m"] for pipe in pipes]).add_prefix("radius_")
        headings = [
            wording.say("radius_of", hazard=wording.word("hazard", level["hazard"]), level=wording.level(level))
            for level in levels
        ]
        return Table(table.name, table.title, table.headings + headings, table.rows.join(radii), table.total)

    def risk_levels(self) -> Table:
        rows = pd.DataFrame((self.outcome.record.get("risk") or {}).get("levels", []))
        return self.of("risk_levels", rows.rename(columns={"buildings": "buildings_at_risk"}))

    def trees(self) -> Table:
        rows = [tree | {"name": self.wording.word("tree", tree["name"])} for tree in self.outcome.record["trees"]]
        return self.of("trees", rows, ["kind", "name", "probability", "source_id"])

    def rules(self) -> Table:
        """Each planning rule with what it says and how sure we are of it."""
        texts = (self.outcome.record.get("landuse") or {}).get("rule_texts", {})
        rows = [{"rule": key, "rule_text": rule["text"], "status": rule["status"]} for key, rule in texts.items()]
        return self.of("rules", rows)

    def verdicts(self) -> Table:
        """The distinct rows of the planning layer."""
        rows = select(self.outcome, "planning").rows
        return self.of("verdicts", rows[["rule", *USES]].drop_duplicates() if len(rows) else [])

    def inputs(self) -> Table:
        return self.of("inputs", self.outcome.record["inputs"], ["role", "path", "features", "crs", "sha256"])

    def models(self) -> Table:
        wording, models = self.wording, self.outcome.record["models"]
        rows = [(wording.word("hazard", wording.word("purpose", key)), model) for key, model in models.items()]
        return self.of("models", pd.DataFrame(rows, columns=["purpose", "model"]))

    def settings(self) -> Table:
        """As they are written in a study file, in any language."""
        rows = [
            (key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
            for key, value in self.outcome.record["changed_settings"].items()
        ]
        return self.of("settings", pd.DataFrame(rows, columns=["key", "value"]))

    def constants(self, statuses: Sequence[str] | None = None) -> Table:
        meanings = self.wording.text.get("constant", {})
        rows = [
            {"key": key, **constant, "meaning": meanings.get(key, constant["meaning"])}
            for key, constant in self.outcome.record["constants"].items()
            if statuses is None or constant["status"] in statuses
        ]
        return self.of("constants", rows, ["key", "meaning", "value", "status"])


def pointer(outcome: Outcome, wording: Wording, *, in_workbook: bool) -> str:
    """Where the rows that were cut can be found, among the files that this study writes."""
    outputs = outcome.record["settings"]["outputs"]
    if in_workbook and "workbook" in outputs:
        return wording.say("all_in", file="tables.xlsx")
    return wording.say("all_in", file="results.gpkg") if "geopackage" in outputs else wording.say("all_nowhere")
