"""Joins what planning found into its layers and headline figures."""

from collections.abc import Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning import areas, class_locations
from gisrisk.analyses.planning.group_risk import highest_product
from gisrisk.analyses.planning.rules import Text
from gisrisk.analyses.planning.verdicts import Plan
from gisrisk.analyses.risk import kilometres
from gisrisk.engine import tables
from gisrisk.engine.exposure_results import MOST_NAMED, joined
from gisrisk.engine.model import Model
from gisrisk.engine.piece_work import PieceResult
from gisrisk.errors import listing
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.site import Site
from gisrisk.inputs.uses import USE_CLASSES
from gisrisk.spatial.frames import WGS84

DISCLAIMER = Text(
    en="This is an engineering screen, not a legal ruling.",
    uk="Це попередня інженерна оцінка, а не юридичний висновок.",
)
_LEVELS = {"pipeline_zone": "pipeline", "station_zone": "station"}
_CELLS_IN_REACH = 25
_NO_BREACHES = pd.DataFrame(
    dict.fromkeys(["id", "name", "use_class", "verdict", "rule", "source_id"], np.array([], dtype=object))
    | dict.fromkeys(["distance_m", "risk_per_year"], np.zeros(0)),
    index=np.zeros(0, dtype=int),
)


def protection_zones(plan: Plan, setbacks: gpd.GeoDataFrame) -> pd.DataFrame:
    """Rows for the ``zones`` layer."""
    own = setbacks[setbacks["area"].isin(_LEVELS)].drop_duplicates(["area", "source_id"])
    rows = own[["source_id", "geometry"]].assign(
        hazard="protection", level=own["area"].map(_LEVELS), radius_m=own["radius"], model=plan.name
    )
    return rows.assign(threshold=0.0, unit="", sector_deg=np.nan)


def planning_layers(
    site: Site, model: Model, setbacks: gpd.GeoDataFrame, bands: gpd.GeoDataFrame | None, done: list[PieceResult]
) -> dict[str, pd.DataFrame]:
    """``bands`` are the contours of the rule set's harm."""
    plan, log = model.plan, site.log.about("landuse", "")
    assert plan is not None
    drawn = {key: shapely.union_all(own.to_numpy()) for key, own in setbacks.geometry.groupby(setbacks["rule"])}
    contours = {} if bands is None else dict(zip(bands["level_per_year"], bands.geometry, strict=True))
    drawn |= {key: contours[rule.risk_above] for key, rule in plan.rules.rules.items() if rule.risk_above in contours}
    layers = {"planning": areas.planning_layer(plan, drawn)}
    if site.buildings is not None:
        found = joined(done, "planning_breaches")
        found = _NO_BREACHES if found is None or found.empty else found
        geometry = gpd.GeoSeries(site.buildings.shapes[found.index.to_numpy()], crs=WGS84)
        layers["planning_breaches"] = gpd.GeoDataFrame(found.reset_index(drop=True), geometry=geometry)
        if (fenced := joined(done, "fenced")) is not None:
            message = "It is inside a station's fence, so it is the station's own and breaks no planning rule."
            site.buildings.log.note("todo", message, fenced["id"])
        notice_uses(site.buildings, done)
    if site.parcels is not None:
        shares = areas.parcel_areas(site.parcels.geometry, layers["planning"], model.settings.landuse.parcel_use)
        layers["parcels"] = tables.with_user_columns(site.parcels, tables.labels(site.parcels).join(shares))
    if (rules := plan.rules.class_locations) and can_classify(site, log):
        layers |= class_locations.classified(model.sources, joined(done, "neighbours"), rules)
    return layers


def notice_cells(model: Model, cell: float, log: Log) -> None:
    if model.plan is not None and model.plan.rules.risk_levels:
        log.about("landuse", "").warn(
            "todo",
            f"Cells of {cell:g} m are coarse for its fires, so its risk bands in the planning layer and in parcels may "
            "be too small. Set a finer cell_size. Verdicts on buildings and proposals do not depend on it.",
            model.sources.ids[model.sources.harm_reach < _CELLS_IN_REACH * cell],
        )


def can_classify(site: Site, log: Log) -> bool:
    if site.buildings is None or site.pipelines is None:
        log.warn(
            "todo", "Class locations and high-consequence areas need [pipelines] and [buildings], and were not found."
        )
        return False
    log.note(
        "todo",
        "Class locations and high-consequence areas count only the buildings layer. Add playgrounds and other "
        "outdoor places to it. Where a building states no dwellings, they were estimated from its people.",
    )
    return True


def notice_uses(buildings: Layer, done: list[PieceResult]) -> None:
    if (unknown := joined(done, "unknown_uses")) is None:
        return
    written = listing(buildings.values["use"][unknown.index].fillna("(empty)").value_counts().index, most=5)
    message = (
        f"Its use is not known ({written}), so it was judged as housing, and here the rules turn on the use. "
        f"Write one of {listing(USE_CLASSES)}."
    )
    if len(unknown) > MOST_NAMED:
        message += f" That holds for {len(unknown):,} buildings, of which these are the first."
    buildings.log.warn("todo", message, unknown["id"].head(MOST_NAMED))


def fn_routes(site: Site, model: Model, ruptures: pd.DataFrame) -> list[kilometres.Route]:
    """The routes to try the F-N criterion on, with a warning for what it leaves out."""
    log, routes = site.log.about("landuse", ""), kilometres.routes_of(model.sources, ruptures)
    if (model.sources.table["layer"] == "equipment").any():
        log.warn(
            "todo", "The F-N criterion is for a kilometre of pipeline. Failures of equipment are not tested against it."
        )
    if site.buildings is None and site.population is None:
        log.warn(
            "todo",
            "There are no [buildings] and no [population], so the F-N criterion leaves out all who are there now.",
        )
    return routes


def rule_record(plan: Plan, language: str) -> dict[str, Any]:
    rules = plan.rules
    return {
        "rules": plan.name,
        "title": rules.title.said_in(language),
        "source": rules.source,
        "rule_texts": {
            key: {"text": rule.text.said_in(language), "status": rule.status} for key, rule in rules.rules.items()
        },
        "harm": rules.harm,
        "risk_criteria": list(rules.risk_levels),
        "disclaimer": DISCLAIMER.said_in(language),
    }


def figures(site: Site, model: Model, layers: Mapping[str, pd.DataFrame], ruptures: pd.DataFrame) -> dict[str, Any]:
    assert model.plan is not None
    verdicts = layers.get("planning_breaches", _NO_BREACHES)["verdict"]
    found = rule_record(model.plan, model.settings.language) | {
        "breaches": {verdict: int((verdicts == verdict).sum()) for verdict in ("refused", "conditional")},
        "buildings_assessed": "planning_breaches" in layers,
        "fn_criterion": _fn_criterion(site, model, layers.get("rupture_scenarios"), ruptures),
    }
    if (parcels := layers.get("parcels")) is not None:
        totals = {name: float(parcels[name].sum()) for name in ("area_m2", "restricted_m2", "free_m2")}
        found["parcels"] = {"count": len(parcels), "use": model.settings.landuse.parcel_use, **totals}
    if "class_locations" in layers:
        found |= class_lengths(layers)
    return found


def class_lengths(layers: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    by_class = layers["class_locations"].groupby("class_location")
    return {
        "class_lengths_m": {str(grade): _covered_length(rows) for grade, rows in by_class},
        "high_consequence_m": _covered_length(layers["high_consequence_areas"]),
    }


def _covered_length(spans: pd.DataFrame) -> float:
    """Of rows with ``source_id``, ``from_m`` and ``to_m``, counting an overlap once."""
    spans = spans.sort_values("from_m")
    before = spans.groupby("source_id")["to_m"].cummax().groupby(spans["source_id"]).shift().fillna(0)
    return round(float((spans["to_m"] - np.maximum(spans["from_m"], before)).clip(lower=0).sum()), 1)


def _fn_criterion(site: Site, model: Model, events: pd.DataFrame | None, points: pd.DataFrame) -> dict[str, Any] | None:
    if model.plan is None or (rule := model.plan.rules.fn_rule) is None:
        return None
    routes, line = fn_routes(site, model, points), rule[1]
    if events is None or not routes:
        site.log.about("landuse", "").warn("todo", "The F-N criterion was not tested: it needs pipelines and people.")
        return None
    peak = highest_product(routes, events, model.sources.method.constants["day_share"], line)
    found = {**line.model_dump(), "highest": peak.value, "met": peak.value <= line.constant, "n": peak.n}
    middle = None if peak.rupture is None else points.iloc[peak.rupture]
    place = None if middle is None else {"source_id": middle["source_id"], "chainage_m": float(middle["chainage_m"])}
    return found | {"around": place}
