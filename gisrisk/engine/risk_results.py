"""Joins the pieces of the risk analysis into its layers and headline figures."""

from typing import Any

import pandas as pd
import shapely

from gisrisk.analyses.frequency.ruptures import worst_first
from gisrisk.analyses.risk import fn_curves, kilometres, probes, societal
from gisrisk.analyses.risk.contours import LEVELS
from gisrisk.analyses.risk.hot_spots import risk_hot_spots
from gisrisk.engine.model import Model
from gisrisk.inputs.log import Log
from gisrisk.inputs.longitudes import turned
from gisrisk.results.summary import records

_PEAKS = 3  # that are searched for the highest risk


def with_deaths(model: Model, ruptures: pd.DataFrame, events: pd.DataFrame, *, has_value: bool) -> pd.DataFrame:
    totals = societal.by_rupture(events, model.sources.method.constants["day_share"])
    totals = totals.reindex(ruptures["rupture_id"], fill_value=0.0).set_axis(ruptures.index)
    return ruptures.assign(**totals.drop(columns=[] if has_value else "loss_per_year"))


def societal_risk(
    model: Model, ruptures: pd.DataFrame, events: pd.DataFrame, log: Log
) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Adds ``km_deaths_per_year`` to ``ruptures``, which are as `with_deaths` gives them."""
    sources, day, has_value = model.sources, model.sources.method.constants["day_share"], "loss_per_year" in ruptures
    deaths, routes = ruptures["deaths_per_year"].to_numpy(), kilometres.routes_of(sources, ruptures)
    ruptures["km_deaths_per_year"] = kilometres.profile(routes, deaths)
    layers = {
        "rupture_scenarios": events.drop(columns=["given_rupture", *["loss"] * (not has_value)]),
        "fn_curve": fn_curves.curve(fn_curves.histogram(*fn_curves.day_and_night(events, day))),
        "risk_hot_spots": risk_hot_spots(ruptures),
    }
    figures: dict[str, Any] = {
        "deaths_per_year": float(deaths.sum()),
        "loss_per_year": float(ruptures["loss_per_year"].sum()) if has_value else None,
        "hot_spots": records(layers["risk_hot_spots"].drop(columns="geometry")),
        "worst_km": None,
    }
    if routes and (worst := kilometres.worst_window(routes, deaths))[2] > 0:
        route, start, total = worst
        share = (events["rupture_id"] - 1).map(route.shares(start))
        within = events.assign(frequency_per_year=events["frequency_per_year"] * share)[share.notna()]
        layers["fn_curve_worst_km"] = fn_curves.curve(fn_curves.histogram(*fn_curves.day_and_night(within, day)))
        stretches = [
            {"source_id": sources.ids[source], "from_m": round(first, 1), "to_m": round(last, 1)}
            for source, first, last in route.stretches(sources.network, start)
        ]
        figures["worst_km"] = {"deaths_per_year": total, "stretches": stretches}
    if (coarse := sources.is_coarse(model.settings.spacing)).any():
        log.warn(
            "todo",
            f"Rupture points {model.settings.spacing:g} m apart are coarse for the fires of {coarse.sum():,} sources, "
            "so deaths and the F-N curve are rough. Individual risk does not depend on the spacing.",
        )
    return layers, figures


def probe_layers(
    model: Model, emitters: pd.DataFrame, ruptures: pd.DataFrame, most_at_risk: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    """The study's transects and points; by default, across the worst line and where a building is most at risk."""
    sources, settings = model.sources, model.settings
    cuts = [(transect.source, transect.chainage) for transect in settings.transects]
    lines = ruptures[ruptures["length_m"] > 0]
    if not cuts and len(lines):
        worst = lines.iloc[worst_first(lines).argmin()]
        if not lines[["buildings", "fatalities"]].fillna(0).any(axis=None):  # all rank alike, so take the middle
            lines = lines[lines["source"] == worst["source"]]
            worst = lines.iloc[len(lines) // 2]
        cuts = [(worst["source_id"], worst["chainage_m"])]
    places = [(point.name or f"{point.lon:g}, {point.lat:g}", point.lon, point.lat) for point in settings.risk_points]
    if not places and most_at_risk is not None and most_at_risk["risk"].any():
        building = most_at_risk.loc[most_at_risk["risk"].idxmax()]
        places = [(building["id"] if pd.isna(building["name"]) else building["name"], building["lon"], building["lat"])]
    layers = {}
    if cuts:
        position = pd.Index(sources.ids)
        tables = [probes.transect(sources, model.risk_at, emitters, position.get_loc(name), at) for name, at in cuts]
        layers["transects"] = pd.concat(tables, ignore_index=True)
    if places:
        chains = model.mapped_escalations if settings.domino.in_risk else None
        middle = shapely.total_bounds(sources.geometry)[::2].mean()
        tables = [
            probes.shares(sources, emitters, chains, name, turned(lon, middle), lat).assign(lon=turned(lon))
            for name, lon, lat in places
        ]
        layers["risk_shares"] = pd.concat(tables, ignore_index=True)
    return layers


def highest_risk(
    model: Model, emitters: pd.DataFrame, found: list[tuple[float, float, float]], most_at_risk: pd.DataFrame | None
) -> float:
    """From the highest of each block of the grid, with its place. It does not depend on the size of the cells."""
    peaks = [probes.peak(model.sources, model.risk_at, emitters, *place) for _, *place in sorted(found)[-_PEAKS:]]
    return float(
        max([0, *(risk for risk, _, _ in found), *peaks, *(() if most_at_risk is None else most_at_risk["risk"])])
    )


def buildings_by_level(buildings: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {"level_per_year": level, "buildings": int((buildings["risk_per_year"] >= level).sum())} for level in LEVELS
    ]
