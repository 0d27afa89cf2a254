"""Joins the pieces of the risk analysis into its layers and headline figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses import fn_curves, probes, societal
from gisrisk.analyses.contours import LEVELS
from gisrisk.analyses.hot_spots import risk_hot_spots
from gisrisk.engine.model import Model
from gisrisk.engine.spool import unpacked
from gisrisk.engine.summary import records
from gisrisk.inputs.log import Log


def societal_risk(
    model: Model, ruptures: pd.DataFrame, events: pd.DataFrame, log: Log, *, has_value: bool
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Adds its columns to ``ruptures``."""
    sources = model.sources
    day = sources.method.constants["day_share"]
    totals = societal.by_rupture(events, day).reindex(ruptures["rupture_id"], fill_value=0.0).set_axis(ruptures.index)
    loss = totals.pop("loss_per_year")
    ruptures[totals.columns] = totals
    if has_value:
        ruptures["loss_per_year"] = loss
    deaths, routes = totals["deaths_per_year"].to_numpy(), fn_curves.routes_of(sources, ruptures)
    ruptures["km_deaths_per_year"] = fn_curves.profile(routes, deaths)
    layers = {
        "rupture_scenarios": events.drop(columns=["given_rupture", *["loss"] * (not has_value)]),
        "fn_curve": fn_curves.curve(fn_curves.histogram(*fn_curves.day_and_night(events, day))),
        "risk_hot_spots": risk_hot_spots(ruptures),
    }
    figures: dict[str, Any] = {
        "deaths_per_year": float(deaths.sum()),
        "loss_per_year": float(loss.sum()) if has_value else None,
        "hot_spots": records(layers["risk_hot_spots"].drop(columns="geometry")),
        "worst_km": None,
    }
    if routes and (worst := fn_curves.worst_window(routes, deaths))[2] > 0:
        route, start, total = worst
        inside = ruptures.iloc[route.rows].assign(share=route.shares(start)).query("share > 0")
        share = events["rupture_id"].map(inside.set_index("rupture_id")["share"])
        within = events.assign(frequency_per_year=events["frequency_per_year"] * share)[share.notna()]
        layers["fn_curve_worst_km"] = fn_curves.curve(fn_curves.histogram(*fn_curves.day_and_night(within, day)))
        figures["worst_km"] = {"deaths_per_year": total, "stretches": _stretches(inside)}
    if (coarse := (model.settings.spacing > sources.harm_reach / 4) & (sources.lengths > 0)).any():
        log.warn(
            f"Rupture points {model.settings.spacing:g} m apart are coarse for the fires of {coarse.sum():,} sources, "
            "so deaths and the F-N curve are rough. Individual risk does not depend on the spacing."
        )
    return layers, figures


def _stretches(inside: pd.DataFrame) -> list[dict[str, Any]]:
    """What a window covers of each source. A stretch at its end may be in it only by a share."""
    found = []
    for name, rows in inside.groupby("source_id", sort=False):
        first, last = (rows.loc[at] for at in (rows["chainage_m"].idxmin(), rows["chainage_m"].idxmax()))
        start = first["chainage_m"] + first["length_m"] * (0.5 - first["share"])
        end = last["chainage_m"] - last["length_m"] * (0.5 - last["share"])
        if len(rows) == 1:
            start, end = first["chainage_m"] + np.array([-0.5, 0.5]) * first["length_m"] * first["share"]
        found.append({"source_id": name, "from_m": round(float(start), 1), "to_m": round(float(end), 1)})
    return found


def probe_layers(
    model: Model, emitters: pd.DataFrame, ruptures: pd.DataFrame, buildings: Iterator[pd.DataFrame]
) -> dict[str, pd.DataFrame]:
    """The study's transects and points; by default, across the worst line and at the building most at risk."""
    sources, settings = model.sources, model.settings
    cuts = [(transect.source, transect.chainage) for transect in settings.transects]
    lines = ruptures[ruptures["length_m"] > 0]
    if not cuts and len(lines):
        worst = lines.loc[lines["rank"].idxmin()]
        if not lines["buildings"].fillna(0).any():  # all rank alike, so take the middle
            lines = lines[lines["source"] == worst["source"]]
            worst = lines.iloc[len(lines) // 2]
        cuts = [(worst["source_id"], worst["chainage_m"])]
    places = [(point.name or f"{point.lon:g}, {point.lat:g}", point.lon, point.lat) for point in settings.risk_points]
    highest = pd.concat(part.nlargest(1, "risk_per_year") for part in buildings).nlargest(1, "risk_per_year")
    if not places and highest["risk_per_year"].any():
        building = unpacked(highest).iloc[0]
        centre = building["geometry"].centroid
        places = [(building["name"] or building["id"], centre.x, centre.y)]
    layers = {}
    if cuts:
        position = pd.Index(sources.ids)
        tables = [probes.transect(model.risk_field(), emitters, position.get_loc(name), at) for name, at in cuts]
        layers["transects"] = pd.concat(tables, ignore_index=True)
    if places:
        layers["risk_shares"] = pd.concat(
            [probes.shares(sources, emitters, *place) for place in places], ignore_index=True
        )
    return layers


def buildings_by_level(buildings: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {"level_per_year": level, "buildings": int((buildings["risk_per_year"] >= level).sum())} for level in LEVELS
    ]
