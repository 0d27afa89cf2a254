"""Chooses what of the results goes on the map."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.notices import Notice, grouped
from gisrisk.outputs.heat_notes import heat_notes
from gisrisk.outputs.supply_sentences import summary_sentences
from gisrisk.outputs.text import Words
from gisrisk.outputs.theme import CLASS_COLOURS, COLOURS, RAMPS, SHOWN_AT_FIRST, VERDICT_COLOURS, ZONE_OPACITY
from gisrisk.outputs.webmap.packing import SCALE, pack_shapes, pack_table
from gisrisk.outputs.webmap.thinning import NEVER_SIMPLIFIED, drawn
from gisrisk.outputs.webmap.zone_shapes import ZoneShapes
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome
from gisrisk.results.spool import around
from gisrisk.spatial.shapes import outline

_MOST_NOTICES, _MOST_IDS, _MOST_USER_COLUMNS = 30, 5, 10
_UNUSED_WORDS = {"report", "heading", "table", "constant", "tree", "plot", "section"}


def payload(outcome: Outcome) -> dict[str, Any]:
    summary, zones = outcome.record, ZoneShapes(outcome)
    wording = Wording(summary["settings"]["language"])
    text = wording.text
    hazards = list(dict.fromkeys(level["hazard"] for level in summary["levels"]))
    shown_hazards = [hazard for hazard in hazards if hazard in SHOWN_AT_FIRST] or hazards
    protection = zones.table[zones.table["hazard"] == "protection"]
    tables, thinned, moved = {}, [], {}
    for name in text["layer"]:
        if not (total := outcome.layers.count(name)):
            continue
        shown = around(drawn(outcome.layers, name, hazards), outcome.middle)
        thinned += [[name, len(shown), total]] * (len(shown) < total and name != "domino_links")
        if len(shown := _as_shown(name, shown)):
            shapes, moved[name] = pack_shapes(shown["geometry"].to_numpy(), simplify=name not in NEVER_SIMPLIFIED)
            tables[name] = pack_table(shown, _columns(name, shown, hazards, text), shapes)
    groups = grouped(Notice(**row) for row in summary["notices"])
    return {
        **{key: summary[key] for key in ("name", "description", "gisrisk", "counts", "models")},
        **{key: summary.get(key) for key in ("risk", "domino", "landuse", "supply")},
        "supply_sentences": summary_sentences(summary, wording),
        "language": summary["settings"]["language"],
        "words": {name: table for name, table in text.items() if name not in _UNUSED_WORDS},
        "colours": COLOURS | {"verdict": VERDICT_COLOURS, "class": CLASS_COLOURS},
        "ramps": {name: ramp._asdict() for name, ramp in RAMPS.items()},
        "opacity": ZONE_OPACITY,
        "scale": SCALE,
        "middle": outcome.middle,
        "bounds": zones.bounds(shown_hazards),
        "shown": shown_hazards,
        "heat_notes": heat_notes(summary, wording),
        "levels": [zones.level(level) for level in summary["levels"]],
        "protection": [
            zones.level({"hazard": "protection", "level": level, "radii_m": [min(radii), max(radii)]})
            for level, radii in protection.groupby("level")["radius_m"]
        ],
        "strokes": zones.strokes.shapes if zones.as_strokes else None,
        "stroke_margin": zones.strokes.moved if zones.as_strokes else None,
        "pipes": zones.pipes(),
        "outlines": {
            f"{sector:g}": [ring.round(3).tolist() for ring in outline(1000, np.radians(sector) or None)]
            for sector in [0, *zones.table["sector_deg"].dropna().unique()]
        },
        "tables": tables,
        "thinned": thinned,
        "simplified": [[name, metres] for name, metres in moved.items() if metres],
        "notices": [
            asdict(group) | {"feature_ids": group.feature_ids[:_MOST_IDS], "count": len(group.feature_ids)}
            for group in groups[:_MOST_NOTICES]
        ],
        "notices_left_out": max(0, len(groups) - _MOST_NOTICES),
    }


def _as_shown(name: str, layer: pd.DataFrame) -> pd.DataFrame:
    if name == "equipment":  # a hall is an outline, so that what stands in it and under it can be clicked
        halls = (layer["kind"] == "building") & (shapely.get_dimensions(layer["geometry"].to_numpy()) == 2)
        return layer.assign(geometry=layer["geometry"].mask(halls, layer["geometry"].boundary))
    return layer[layer["chosen"]] if name == "repairs" else layer


def _columns(name: str, layer: pd.DataFrame, hazards: list[str], text: Words) -> list[str]:
    """Ours, which are those with a label, then the first of the user's own."""
    if name in ("buildings_nearby", "context"):
        return ["id", "name", "kind"]
    if name == "consumers":  # an availability would round to 1
        return [column for column in layer.columns if column in text["column"] and "_availability" not in f"_{column}"]
    if name == "planning":
        return ["rules", *text["use"]]
    if name.startswith("domino"):
        return ["source_id", "target_id", "probability", "chain"]
    ours = [column for column in layer.columns if column in text["column"] or column in hazards]
    if name == "ruptures":  # one rank is enough
        ours = [
            column for column in ours if column != "rank" or "deaths_rank" not in ours or layer["deaths_rank"].hasnans
        ]
        return ["rupture_id", "azimuth_deg", "hot_spot", *ours]
    hidden = {"geometry", *ours, *(f"{hazard}_source_id" for hazard in hazards)}
    theirs = [column for column in layer.columns if column not in hidden and layer[column].notna().any()]
    return [column for column in ours if not column.startswith("computed_")] + theirs[:_MOST_USER_COLUMNS]
