"""The layers and headline figures of planning."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.stages import PIECE_WORK, building_layer, found_by
from gisrisk.analyses.frequency.stages import rupture_points
from gisrisk.analyses.planning import areas, stages
from gisrisk.analyses.planning.class_locations import classified
from gisrisk.analyses.planning.figures import Chainage, FnCriterion, ParcelTotals, PlanningFigures
from gisrisk.analyses.planning.group_risk import highest_product
from gisrisk.analyses.planning.stages import PlanningSettings, plan
from gisrisk.analyses.planning.work import BuildingCheck, Checked
from gisrisk.analyses.risk import kilometres
from gisrisk.analyses.risk.stages import CONTOUR_LEVELS, NEEDS_RISK, cell_size, individual_risk, mapped
from gisrisk.analyses.risk.work import Accidents, AddedAccidents
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.stages import IN_USE, WINDOWS, sources
from gisrisk.analyses.zones.analysis import MORE_ZONES
from gisrisk.engine.analysis import Analysis, Input, OtherFiles, Result
from gisrisk.engine.stages import Context, Stage
from gisrisk.inputs import fields
from gisrisk.inputs.layers import Layer
from gisrisk.results.user_columns import labels, with_user_columns
from gisrisk.spatial.frames import WGS84

_LEVELS = {"pipeline_zone": "pipeline", "station_zone": "station"}
_CELLS_IN_REACH = 25
_NO_BREACHES = pd.DataFrame(
    dict.fromkeys(["id", "name", "use_class", "verdict", "rule", "source_id"], np.array([], dtype=object))
    | dict.fromkeys(["distance_m", "risk_per_year"], np.zeros(0)),
    index=np.zeros(0, dtype=int),
)


@Stage
def _parcels(context: Context) -> Layer | None:
    return inputs.read(context, fields.PARCELS, context.settings(PlanningSettings).parcels)


def _inputs(context: Context) -> list[Input]:
    stages.flag_unchosen_rules(context)
    parcels, file = _parcels(context), stages.rule_file(context)
    return [parcels, OtherFiles([file.origin], [file.path]) if file and file.origin else None]


def _needs_risk(context: Context) -> bool:
    """Risk asks only if the study leaves it out."""
    if (file := stages.rule_file(context)) is None or not file.content.needs_risk:
        return False
    context.log.note(
        "risk_for_rules", "Risk was computed too, because the planning rules ({rules}) rest on it.", rules=file.name
    )
    return True


def _windows(context: Context) -> list[float]:
    rules = plan(context).rules
    miles = [rules.class_locations.window] if rules.class_locations and building_layer(context) else []
    return [kilometres.WINDOW] * bool(rules.fn_rule) + miles


def _building_work(context: Context) -> BuildingCheck:
    return BuildingCheck(plan(context), individual_risk(context) if context.is_on("risk") else None)


@Stage
def _setbacks(context: Context) -> gpd.GeoDataFrame:
    return plan(context).setbacks.drawn()


def _protection_zones(context: Context) -> pd.DataFrame:
    setbacks = _setbacks(context)
    own = setbacks[setbacks["area"].isin(list(_LEVELS))].drop_duplicates(["area", "source_id"])
    rows = own[["source_id", "geometry"]].assign(
        hazard="protection", level=own["area"].map(_LEVELS), radius_m=own["radius"], model=plan(context).name
    )
    return rows.assign(threshold=0.0, unit="", sector_deg=np.nan, half_width_m=np.nan)


@Stage
def _areas(context: Context) -> dict[str, pd.DataFrame]:
    """The planning layer, and the parcels under it."""
    found, rules, setbacks = sources(context), plan(context).rules, _setbacks(context)
    drawn = {str(key): shapely.union_all(np.asarray(own)) for key, own in setbacks.geometry.groupby(setbacks["rule"])}
    if rules.risk_levels:
        bands, cell = mapped(context, rules.harm).contours, cell_size(context)
        contours = dict(zip(bands["level_per_year"], bands.geometry, strict=True))
        drawn |= {key: contours[rule.risk_above] for key, rule in rules.rules.items() if rule.risk_above in contours}
        context.log.about("landuse", "").warn(
            "cells_coarse",
            "Cells of {size:g} m are coarse for its fires, so its risk bands in the planning layer and in parcels may "
            "be too small. Set a finer cell_size. Verdicts on buildings and proposals do not depend on it.",
            found.ids[found.harm_reach < _CELLS_IN_REACH * cell],
            size=cell,
        )
    planning = areas.planning_layer(plan(context), drawn)
    if (parcels := _parcels(context)) is None:
        return {"planning": planning}
    shares = areas.parcel_areas(parcels.geometry, planning, context.settings(PlanningSettings).landuse.parcel_use)
    return {"planning": planning, "parcels": with_user_columns(context.logged(parcels), labels(parcels).join(shares))}


@Stage
def _of_buildings(context: Context) -> dict[str, pd.DataFrame]:
    checked, layers = found_by(context, BuildingCheck) or Checked(), dict[str, pd.DataFrame]()
    if (buildings := building_layer(context)) is not None:
        found = _NO_BREACHES if checked.breaches is None or checked.breaches.empty else checked.breaches
        geometry = gpd.GeoSeries(buildings.shapes[found.index.to_numpy()], crs=WGS84)
        layers["planning_breaches"] = gpd.GeoDataFrame(found.reset_index(drop=True), geometry=geometry)
        context.logged(buildings).log.note(
            "building_fenced",
            "It is inside a station's fence, so it is the station's own and breaks no planning rule.",
            () if checked.fenced is None else checked.fenced["id"],
        )
        stages.flag_unknown_uses(context, checked)
    if (rules := plan(context).rules.class_locations) and stages.can_classify(context):
        layers |= classified(sources(context), checked.neighbours, rules)
    return layers


@Stage
def _fn_criterion(context: Context) -> FnCriterion | None:
    if (rule := plan(context).rules.fn_rule) is None:
        return None
    routes, line, events = stages.fn_routes(context), rule[1], found_by(context, Accidents)
    if events is None or not routes:
        context.log.about("landuse", "").warn(
            "fn_not_tested", "The F-N criterion was not tested: it needs pipelines and people."
        )
        return None
    if individual_risk(context).added:
        events = pd.concat([events, found_by(context, AddedAccidents)])
    peak = highest_product(routes, events, sources(context).method.constants["day_share"], line)
    middle = None if peak.rupture is None else rupture_points(context).iloc[peak.rupture]
    around = None if middle is None else Chainage(middle["source_id"], float(middle["chainage_m"]))
    return FnCriterion(
        **line.model_dump(), highest=peak.value, met=peak.value <= line.constant, n=peak.n, around=around
    )


def _result(context: Context) -> Result:
    with context.task("Planning"):
        layers, criterion, totals = _areas(context) | _of_buildings(context), _fn_criterion(context), None
    if _parcels(context) is not None:
        sums = layers["parcels"][["area_m2", "restricted_m2", "free_m2"]].items()
        use = context.settings(PlanningSettings).landuse.parcel_use
        totals = ParcelTotals(len(layers["parcels"]), use, *(float(column.sum()) for _, column in sums))
    verdicts = layers.get("planning_breaches", _NO_BREACHES)["verdict"]
    by_class, high_consequence = stages.class_lengths(layers) if stages.can_classify(context) else (None, None)
    figures = PlanningFigures(
        **stages.rule_record(context),
        breaches={verdict: int((verdicts == verdict).sum()) for verdict in ("refused", "conditional")},
        buildings_assessed=building_layer(context) is not None,
        fn_criterion=criterion,
        parcels=totals,
        class_lengths_m=by_class,
        high_consequence_m=high_consequence,
    )
    return Result(layers, {figures.KEY: figures})


ANALYSIS = Analysis(
    _result,
    "landuse",
    60,
    PlanningSettings,
    inputs=_inputs,
    prepare=lambda context: context.is_on("landuse") and plan(context),
    offers=(
        NEEDS_RISK.offer(_needs_risk),
        WINDOWS.offer(_windows),
        MORE_ZONES.offer(_protection_zones),
        PIECE_WORK.offer(_building_work),
        CONTOUR_LEVELS.offer(lambda context: {plan(context).rules.harm: plan(context).rules.risk_levels}),
        IN_USE.offer(lambda context: ["uk"] if plan(context).rules.harm == "dose" else None),
    ),
)
