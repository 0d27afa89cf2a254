"""The domino analysis from a model to its layers."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino import layout, links
from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.layout import DominoLayout
from gisrisk.analyses.domino.study import LEAST_CHANCE, follow_chains
from gisrisk.analyses.frequency import ignition
from gisrisk.analyses.frequency.rates import RELEASES
from gisrisk.analyses.risk import fn_curves
from gisrisk.engine.model import Model
from gisrisk.inputs.site import Site
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.summary import records
from gisrisk.scenarios.attack import VECTORS
from gisrisk.spatial.frames import WGS84, Indices, points_of

_RANKED = 5
_LINK_COLUMNS = ["source_id", "target_id", "vector", "probability"]


@dataclass(frozen=True)
class DominoResult:
    layers: dict[str, pd.DataFrame]
    items: pd.DataFrame  # columns for pipelines and equipment, indexed by id
    figures: dict[str, Any]
    escalations: Escalations | None


def run_domino(site: Site, model: Model, ruptures: pd.DataFrame) -> DominoResult:
    sources, settings, log = model.sources, model.settings.domino, site.log.about("domino", "")
    inputs = [layer for layer in (site.pipelines, site.equipment) if layer is not None]
    targets = layout.Targets.of(inputs, sources, settings.protected)
    delayed = ignition.Delayed(sources, model.ignition) if model.ignition else None
    places, step = layout.places_of(sources, model.rates, targets, delayed)
    if step > layout.STEP:
        log.warn(
            "todo",
            f"So much pipe lies near other pipe that it was judged every {step:.0f} m. Short links may be missed.",
        )
    if site.equipment is not None:
        unsized = site.equipment.values["volume"].isna() & (site.equipment.values["kind"] != "pipe")
        log.note("todo", "It states no volume, so one was assumed.", site.equipment.ids[unsized])

    totals = ruptures.groupby("source")[RELEASES].sum().to_numpy()
    own = np.where(targets.table["source"] >= 0, totals[targets.table["source"], 0], 0)
    board = DominoLayout(sources, targets, places)
    found = links.find_links(board) if len(places) else None
    items = pd.DataFrame(
        {"items_lost": np.where(targets.table["source"] >= 0, 0, np.nan), "items_lost_error": np.nan},
        index=targets.table["id"],
    )
    figures: dict[str, Any] = {"runs": None, "threshold": settings.threshold, "in_risk": settings.in_risk, "chains": []}
    layers = {
        "domino_links": gpd.GeoDataFrame(
            pd.DataFrame(columns=_LINK_COLUMNS, dtype=object).astype({"probability": float}), geometry=[], crs=WGS84
        )
    }
    added, escalations = np.zeros(len(targets)), None
    if found is not None and not found.table.empty:
        findings = follow_chains(board, found, totals, settings, lambda done, total: None)
        items.update(findings.sources.set_axis(sources.ids[findings.sources.index.to_numpy(int)]))
        added, escalations, figures["runs"] = findings.frequency, findings.escalations, findings.fewest_runs
        layers["domino_links"] = _link_layer(board, found.table, settings.threshold)
        log.note("todo", f"Links and chains with a chance below {LEAST_CHANCE:g} are counted, but not listed.")
        if len(findings.chains):
            layers["domino_chains"] = chains = _chain_layer(board, findings.chains)
            longer = chains[chains["chain"].notna() & (chains["via"] != chains["source_id"])]
            likeliest = pd.concat(
                [each.nlargest(_RANKED, "chain_probability") for each in (longer, chains[chains["chain"].notna()])]
            )
            figures["chains"] = records(
                likeliest.drop_duplicates("chain")[["source_id", "chain", "chain_steps", "chain_probability"]].head(
                    _RANKED
                )
            )
    items = items.assign(domino_per_year=added, with_domino_per_year=own + added)
    for name, column in (("spread", "items_lost"), ("exposure", "domino_per_year")):
        items[f"{name}_rank"] = (
            items[column].where(items[column] > 0).rank(method="first", ascending=False).astype("Int64")
        )
        figures[f"by_{name}"] = records(
            items.nsmallest(_RANKED, f"{name}_rank").dropna(subset=f"{name}_rank").reset_index()
        )
    return DominoResult(layers, items, figures, escalations)


def _link_layer(board: DominoLayout, table: pd.DataFrame, threshold: float) -> gpd.GeoDataFrame:
    targets = board.targets
    table = table[table[["probability", "probability_of_leak"]].max(axis=1) >= LEAST_CHANCE]
    vector, source = np.array(VECTORS, dtype=object)[table["vector"]], board.target_of[table["source"].to_numpy()]
    minutes = table["attack"].map({key: attack.duration / 60 for key, attack in board.attacks.items()})
    direct = pd.DataFrame(
        {
            "source": source,
            "target": table["target"],
            "vector": vector,
            "probability": table["probability"].clip(upper=1),
            "probability_of_leak": table["probability_of_leak"],
            "distance_m": table["distance_m"],
            "overpressure_kpa": table["load"].where(vector == "overpressure"),
            "heat_flux_kw_m2": table["load"].where(vector == "heat"),
            "fire_minutes": minutes.where(vector == "heat"),
            "separation_m": links.separations(board, table, threshold),
        }
    )
    inside = np.flatnonzero(targets.table["house"] >= 0)
    falls = pd.DataFrame(
        {
            "source": targets.table["house"].to_numpy()[inside],
            "target": inside,
            "vector": "collapse",
            "probability": 1.0,
        }
    )
    every = pd.concat([direct, falls] if len(falls) else [direct], ignore_index=True)
    ends = [every.pop(name).to_numpy() for name in ("source", "target")]
    for position, name in enumerate(("source_id", "target_id")):
        every.insert(position, name, targets.table["id"].to_numpy()[ends[position]])
    return gpd.GeoDataFrame(every, geometry=_arrows(board, *ends), crs=WGS84)


def _chain_layer(board: DominoLayout, chains: pd.DataFrame) -> gpd.GeoDataFrame:
    """Each row's line is the last link of its likeliest chain."""
    ids = board.targets.table["id"].to_numpy()
    table = chains.assign(source=ids[chains["source"]], target=ids[chains["target"]], via=ids[chains["via"]])
    anchors = np.concatenate([points_of(board.places), shapely.point_on_surface(board.targets.geometry)])
    ends = [
        np.where(chains[place] >= 0, chains[place], len(board.places) + chains[item])
        for place, item in (("from_place", "via"), ("to_place", "target"))
    ]
    table = table.drop(columns=["from_place", "to_place"]).rename(
        columns={"source": "source_id", "target": "target_id"}
    )
    return gpd.GeoDataFrame(table, geometry=_lines(*(shapely.get_coordinates(anchors)[end] for end in ends)), crs=WGS84)


def _arrows(board: DominoLayout, source: Indices, target: Indices) -> np.ndarray:
    """From middle to middle; for a line, from or to its point nearest the other."""
    pairs, which = np.unique(np.column_stack([source, target]), axis=0, return_inverse=True)
    geometry = board.targets.geometry
    anchor = np.where(shapely.get_dimensions(geometry) == 1, geometry, shapely.point_on_surface(geometry))
    ends = shapely.get_coordinates(shapely.shortest_line(anchor[pairs[:, 0]], anchor[pairs[:, 1]]))
    return np.asarray(_lines(ends[::2], ends[1::2])[which.ravel()])


def _lines(start: FloatArray, end: FloatArray) -> np.ndarray:
    """A line needs two distinct points to be valid, so one between things that touch is a centimetre long."""
    return np.asarray(shapely.linestrings(np.stack([start, end + 1e-7 * (start == end).all(axis=1)[:, None]], axis=1)))


def escalated_deaths(
    escalations: Escalations, tolls: FloatArray, direct: FloatArray, day_share: float
) -> tuple[pd.DataFrame, float]:
    """The F-N curve with escalation, and the deaths a year that it adds.

    ``tolls`` are [first failure and whole chain, day and night, chain], and ``direct`` is the histogram without it.
    """
    frequency = np.outer([day_share, 1 - day_share], escalations.chains["frequency"]).ravel()
    before, after = (fn_curves.histogram(toll.ravel(), frequency) for toll in tolls)
    return fn_curves.curve_with(direct, before, after), float(after[1].sum() - before[1].sum())
