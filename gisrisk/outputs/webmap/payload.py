"""Chooses what of the results goes on the map."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.engine.run import Outcome
from gisrisk.notices import Notice, grouped
from gisrisk.outputs.supply_sentences import summary_sentences
from gisrisk.outputs.text import Words, words
from gisrisk.outputs.theme import CLASS_COLOURS, COLOURS, LEVELS, RAMPS, SHOWN_AT_FIRST, VERDICT_COLOURS, ZONE_OPACITY
from gisrisk.outputs.webmap.packing import SCALE, pack_shapes, pack_table
from gisrisk.outputs.wording import Wording
from gisrisk.spatial.shapes import outline

# Beyond these a browser gets slow. The map says what it leaves out.
_MOST = {
    "buildings": 20_000,
    "buildings_nearby": 15_000,
    "planning_breaches": 10_000,
    "parcels": 10_000,
    "ruptures": 20_000,
    "context": 10_000,
    "domino_links": 80,
    "domino_chains": 10_000,
}
_MOST_NOTICES, _MOST_IDS, _MOST_USER_COLUMNS = 30, 5, 10


def payload(outcome: Outcome) -> dict[str, Any]:
    summary, zones = outcome.summary, outcome.layers["zones"]
    protection, zones = zones[zones["hazard"] == "protection"], zones[zones["hazard"] != "protection"]
    text = words(summary["settings"]["language"])
    hazards = list(dict.fromkeys(level["hazard"] for level in summary["levels"]))
    shown_hazards = [hazard for hazard in hazards if hazard in SHOWN_AT_FIRST] or hazards
    west, south, east, north = zones[zones["hazard"].isin(shown_hazards)].total_bounds
    tables, thinned = {}, []
    for name in text["layer"]:
        layer = outcome.layers.get(name, pd.DataFrame())
        if len(layer := layer[layer["chosen"]] if name == "repairs" and len(layer) else layer):
            shown = _drawn(name, layer, hazards, list(outcome.layers.get("risk_hot_spots", {}).get("rupture_id", [])))
            tables[name] = pack_table(shown, _columns(name, shown, hazards, text))
            thinned += [[name, len(shown), len(layer)]] * (len(shown) < len(layer) and name != "domino_links")
    groups = grouped(Notice(**row) for row in summary["notices"])
    return {
        **{key: summary[key] for key in ("name", "description", "gisrisk", "counts", "models")},
        **{key: summary.get(key) for key in ("risk", "domino", "landuse", "supply")},
        "supply_sentences": summary_sentences(summary, Wording(summary["settings"]["language"])),
        "language": summary["settings"]["language"],
        "words": text,
        "colours": COLOURS | {"verdict": VERDICT_COLOURS, "class": CLASS_COLOURS},
        "ramps": {name: ramp._asdict() for name, ramp in RAMPS.items()},
        "opacity": ZONE_OPACITY,
        "scale": SCALE,
        "bounds": [[south, west], [north, east]],
        "shown": shown_hazards,
        "levels": [_level(level, zones) for level in summary["levels"]],
        "protection": [
            _level({"hazard": "protection", "level": level, "radii_m": [min(radii), max(radii)]}, protection)
            for level, radii in protection.groupby("level")["radius_m"]
        ],
        "pipes": _pipes(zones),
        "outlines": {
            f"{sector:g}": [ring.round(3).tolist() for ring in outline(1000, np.radians(sector) or None)]
            for sector in [0, *zones["sector_deg"].dropna().unique()]
        },
        "tables": tables,
        "thinned": thinned,
        "notices": [
            asdict(group) | {"feature_ids": group.feature_ids[:_MOST_IDS], "count": len(group.feature_ids)}
            for group in groups[:_MOST_NOTICES]
        ],
        "notices_left_out": max(0, len(groups) - _MOST_NOTICES),
    }


def _level(level: dict[str, Any], zones: pd.DataFrame) -> dict[str, Any]:
    key = level["hazard"], level["level"]
    areas = zones["geometry"][(zones["hazard"] == key[0]) & (zones["level"] == key[1])]
    shape = pack_shapes([shapely.union_all(areas.to_numpy())])[0]
    return level | LEVELS[key]._asdict() | {"severity": list(LEVELS).index(key), "shape": shape}


def _pipes(zones: pd.DataFrame) -> list[dict[str, Any]]:
    """The radius and sector of each level, once for all the sources that share them."""
    ids = zones["source_id"].unique()
    sizes = zones[["radius_m", "sector_deg"]].fillna(0).round(3).to_numpy().reshape(len(ids), -1, 2)
    distinct, which = np.unique(sizes, axis=0, return_inverse=True)
    return [{"zones": pipe.tolist(), "sources": list(ids[which.ravel() == at])} for at, pipe in enumerate(distinct)]


def _drawn(name: str, layer: pd.DataFrame, hazards: list[str], pinned: list[int]) -> pd.DataFrame:
    """The features to draw, in drawing order. ``pinned`` are ruptures that something on the map points to."""
    if name == "equipment":  # a hall is an outline, so that what stands in it and under it can be clicked
        halls = (layer["kind"] == "building") & (shapely.get_dimensions(layer["geometry"].to_numpy()) == 2)
        return layer.assign(geometry=layer["geometry"].mask(halls, layer["geometry"].boundary))
    most = _MOST.get(name, len(layer))
    if len(layer) <= most:
        return layer
    if name == "ruptures":  # the worst of each run of neighbours, and every hot spot
        worst = layer["rank"].groupby(np.arange(len(layer)) * most // len(layer)).transform("min")
        return layer[(layer["rank"] == worst) | layer["hot_spot"].notna() | layer["rupture_id"].isin(pinned)]
    if name.startswith("domino"):
        return layer.nlargest(most, "probability").sort_index()
    if name == "planning_breaches":
        return layer.iloc[np.lexsort([layer["distance_m"], layer["verdict"] != "refused"])[:most]]
    if name == "buildings":
        inside = np.array([layer[hazard] == level for hazard, level in LEVELS if hazard in hazards])
        return layer.iloc[np.lexsort([layer["distance_m"], inside.argmax(axis=0)])[:most]]
    return layer.iloc[np.arange(most) * len(layer) // most]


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
    if name == "ruptures":
        return ["rupture_id", "azimuth_deg", "hot_spot", *ours]
    hidden = {"geometry", *ours, *(f"{hazard}_source_id" for hazard in hazards)}
    theirs = [column for column in layer.columns if column not in hidden and layer[column].notna().any()]
    return ours + theirs[:_MOST_USER_COLUMNS]
