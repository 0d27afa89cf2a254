"""Chooses what of the results goes on the map."""

from collections import Counter
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.outputs.display import Display
from gisrisk.outputs.theme import COLOURS, ZONE_OPACITY
from gisrisk.outputs.view import MapLayer
from gisrisk.outputs.webmap.background import background_data
from gisrisk.outputs.webmap.packing import SCALE, pack_shapes, pack_table
from gisrisk.outputs.webmap.thinning import drawn
from gisrisk.results.spool import around

_MOST_NOTICES, _MOST_IDS, _MOST_USER_COLUMNS = 30, 5, 10
_UNUSED_WORDS = {"report", "heading", "table", "constant", "tree", "plot", "section"}
_PLAIN = MapLayer(most=10_000)


def payload(display: Display) -> dict[str, Any]:
    outcome, wording = display.outcome, display.wording
    scripted = {name: layer for view in display.views for name, layer in view.map_layers.items()}
    tables, thinned, simplified = {}, [], []
    for name in display.filled(layer for layer in display.schema.layers.values() if layer.geometry):
        if (layer := scripted.get(name, _PLAIN)) is None:
            continue
        shown, total = around(drawn(display, name, layer), outcome.middle), outcome.layers.count(name)
        named = {"layer": name, "title": wording.text["layer"].get(name) or wording.title(name)}
        thinned += [named | {"shown": len(shown), "total": total}] * (len(shown) < total and layer.says_if_thinned)
        if len(shown := layer.prepare(shown, display)):
            shapes, moved = pack_shapes(shown["geometry"].to_numpy(), simplify=layer.simplified)
            simplified += [named | {"moved": moved}] * bool(moved)
            shown = shown if layer.columns else _worded(display, name, shown)
            table = tables[name] = pack_table(shown, layer.columns or _columns(display, name, shown), shapes)
            table["looks"] = [_look(display, name, column) for column in table["columns"]]
    views = [view.map_data(display) for view in display.views]
    groups = display.wording.notices(display.summary.notices)
    return {
        **{key: outcome.record[key] for key in ("name", "description", "gisrisk", "counts")},
        "language": wording.language,
        "words": {name: table for name, table in wording.text.items() if name not in _UNUSED_WORDS},
        "colours": COLOURS,
        "opacity": ZONE_OPACITY,
        "scale": SCALE,
        "middle": outcome.middle,
        "bounds": next((data["bounds"] for data in views if "bounds" in data), None) or _bounds(display),
        "background": background_data(display),
        "views": views,
        "tables": tables,
        "plain_layers": [[name, wording.title(name)] for name in tables if name not in scripted],
        "plain_figures": [
            [wording.word("section", package.name), figures]
            for package in display.packages
            if not package.view.scripts and (figures := display.listed_figures(package.view))
        ],
        "thinned": thinned,
        "simplified": simplified,
        "notices": [
            asdict(group)
            | {"layer": wording.word("role", group.layer)}
            | {"feature_ids": group.feature_ids[:_MOST_IDS], "count": len(group.feature_ids)}
            for group in groups[:_MOST_NOTICES]
        ],
        "notices_left_out": Counter(group.severity for group in groups[_MOST_NOTICES:]),
    }


def _bounds(display: Display) -> list[list[float]]:
    layers = [around(display.outcome.layers[name], display.outcome.middle) for name in ("pipelines", "equipment")]
    west, south, east, north = shapely.total_bounds(np.concatenate([layer["geometry"].to_numpy() for layer in layers]))
    return [[south, west], [north, east]]


def _worded(display: Display, name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """With words in the columns that the page cannot look up: lists of codes, and what is made from other columns."""
    wording, texts = display.wording, {column: text for view in display.views for column, text in view.texts.items()}
    worded: dict[str, Any] = {}
    for column in rows.columns:
        if (declared := display.schema.column(name, column)) and column in texts:
            worded[column] = texts[column](rows, wording)
        elif declared and declared.listed:
            codes = rows[column].dropna().unique()
            worded[column] = rows[column].map({code: wording.value(declared, code) for code in codes if code})
    return rows.assign(**worded)


def _columns(display: Display, name: str, rows: pd.DataFrame) -> list[str]:
    """Ours, then the first of the user's own."""
    declared = display.schema.columns[name]
    ours = [column for column in rows.columns if column in declared and declared[column].shown == "everywhere"]
    theirs = [column for column in rows.columns if column not in (*declared, "geometry") and rows[column].notna().any()]
    return ours + theirs[:_MOST_USER_COLUMNS]


def _look(display: Display, name: str, column: str) -> dict[str, Any] | None:
    """How the panel shows one of our columns. A user's is shown as it is."""
    if (declared := display.schema.column(name, column)) is None:
        return None
    label = display.wording.text["column"].get(column) or display.wording.heading(column)
    return {"label": label, "words": "" if declared.listed else declared.words, "percent": declared.percent}
