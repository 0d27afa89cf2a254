"""The layers and headline figures of supply and repairs."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.stages import has_people
from gisrisk.analyses.frequency.stages import failure_rates, ranked_ruptures
from gisrisk.analyses.measures.appraisal import Appraisal, with_measures
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.inputs import placed
from gisrisk.analyses.sources.measures import Measure
from gisrisk.analyses.sources.stages import sources
from gisrisk.analyses.supply.availability import Supply
from gisrisk.analyses.supply.figures import RepairFigures, SupplyFigures
from gisrisk.analyses.supply.graph import Graph, build_graph
from gisrisk.analyses.supply.inputs import read_repairs, read_supply
from gisrisk.analyses.supply.repair_plan import RepairStudy
from gisrisk.analyses.supply.settings import SupplySettings
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.stages import Context, Stage
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.results.summary import records
from gisrisk.spatial.frames import WGS84

_RANKED = 5


@Stage
def _features(context: Context) -> Layer | None:
    spec = context.settings(SupplySettings).supply
    return None if spec is None else placed(context, read_supply(spec, context.folder(spec.path), context.log))


@Stage
def _candidates(context: Context) -> Layer | None:
    spec = context.settings(SupplySettings).repairs
    return read_repairs(spec, context.folder(spec.path), context.log) if spec and spec.has_candidates else None


def _is_on(context: Context) -> bool:
    settings = context.settings(SupplySettings)
    return settings.wants("supply") and (settings.supply is not None or settings.repairs is not None)


def _check(context: Context) -> None:
    found, settings, ids = sources(context), context.settings(SupplySettings), pd.Series([], dtype=object)
    if (features := _features(context)) is not None:
        ids = features.ids
        context.logged(features).log.problem(
            "A pipeline or an item has this id too. Change one.", ids[ids.isin(found.ids)]
        )
    if settings.repairs is None:
        return
    log, measures = context.log.about("repairs", context.log.file), [each.id for each in _measures(context)]
    if (repairs := _candidates(context)) is not None:
        element, log = repairs.values["element"], context.logged(repairs).log
        unknown = element.notna() & ~element.isin([*found.ids, *ids])
        log.problem(
            "Its element is not the id of a source or of a feature of [supply]. Correct it.", repairs.ids[unknown]
        )
        per_length = (repairs.values["rate_per_m"] > 0) & ~element.isin(found.ids[found.lengths > 0]) & ~unknown
        log.problem("Its element has no length. Give a rate per year, like 0.01 /yr.", repairs.ids[per_length])
        log.problem("A measure has this id too. Change one.", repairs.ids[repairs.ids.isin(measures)])
    elif not (measures or settings.repairs.has_candidates or log.problems):
        log.problem("There is nothing to choose from. Give the measures a cost, or [repairs] the path of candidates.")
    supply_weight, deaths_weight = settings.repairs.weights(has_supply=features is not None)
    if not (supply_weight or deaths_weight):
        log.problem("Both weights are 0, so there is nothing to minimise. Raise one.")
    if supply_weight and settings.supply is None:
        log.problem("Supply risk needs [supply]. Add that table, or minimise deaths.")
    if deaths_weight and context.is_on("supply") and not (context.is_on("risk") and has_people(context)):
        log.problem("Expected deaths need the risk analysis, and [buildings] or [population]. Add them.")


@Stage
def _graph(context: Context) -> Graph | None:
    features, spec = _features(context), context.settings(SupplySettings).supply
    if features is None or spec is None:
        return None
    graph, log = build_graph(sources(context), features.geometry, spec.tolerance), context.logged(features).log
    log.warn(
        "off_network",
        "It is over {tolerance:g} m from every pipeline, so it is not in the network.",
        features.ids[graph.feature_nodes < 0],
        tolerance=spec.tolerance,
    )
    for source, chainage in graph.loose_ends.itertuples(index=False):
        log.note(
            "loose_end",
            "Its end at {chainage:,.0f} m is loose: nothing is within {tolerance:g} m of it.",
            [sources(context).ids[source]],
            chainage=chainage,
            tolerance=spec.tolerance,
        )
    return graph


@Stage
def _supply(context: Context) -> Supply | None:
    graph, features = _graph(context), _features(context)
    if graph is None or features is None:
        return None
    return Supply(sources(context), failure_rates(context), graph, features.values)


@Stage
def network(context: Context) -> Result:
    supply, features = _supply(context), _features(context)
    if supply is None or features is None:
        return Result()
    graph, consumers, elements = supply.graph, supply.consumer_table(), supply.element_table()
    _notice(supply, consumers["id"], context.logged(features).log)
    shapes = np.concatenate([graph.geometry, shapely.point_on_surface(features.geometry)])
    listed = (elements["kind"] != "consumer") | (elements["unavailability"] > 0)
    places = shapes[len(graph.geometry) + consumers.index]
    layers = {
        "network": gpd.GeoDataFrame(elements, geometry=shapes, crs=WGS84)[listed].reset_index(drop=True),
        "consumers": gpd.GeoDataFrame(consumers.reset_index(drop=True), geometry=places, crs=WGS84),
    }
    worst, by_element = consumers.nlargest(_RANKED, "supply_risk"), elements.groupby("id")[["supply_risk"]].sum()
    figures = SupplyFigures(
        exact=supply.network.exact,
        supply_risk=float(consumers["supply_risk"].sum()),
        total_risk=float(elements["unserved_per_year"].sum()),
        consumers=len(consumers),
        below_requirement=list(consumers["id"][~consumers["meets_requirement"]]),
        loose_ends=len(graph.loose_ends),
        worst_consumers=records(worst[["id", "availability", "hours_off_per_year"]]),
        worst_elements=records(by_element.reset_index().nlargest(_RANKED, "supply_risk")),
    )
    return Result(layers, {figures.KEY: figures})


def _notice(supply: Supply, consumers: pd.Series, log: Log) -> None:
    found, values = supply.sources, supply.features
    cut_off = supply.network.unavailability(0 * supply.down, lower_bound=True) > 0
    log.warn("never_supplied", "No supply reaches it, even when nothing has failed.", consumers[cut_off])
    lines = found.table.iloc[supply.graph.stretches["source"]]
    if lines["repair_time"].isna().any() or values["repair_time"][values["failure_rate"] > 0].isna().any():
        hours = found.method.constants["repair_time_s"] / 3600
        log.note("repair_time_assumed", "What states no repair_time was taken to need {hours:g} h.", hours=hours)
    through = supply.graph.through_stretches["source"]
    branched = through[through.duplicated()].unique()
    log.warn(
        "standby_branched",
        "Other things join this standby line. Its switch guards only its first stretch: split it if that is wrong.",
        found.ids[branched][found.table["switch_failure"].to_numpy(float)[branched] > 0],
    )
    if not supply.network.exact:
        log.warn("supply_bounded", "The network is too meshed to solve exactly. Unavailabilities are upper bounds.")


@Stage
def _measures(context: Context) -> list[Measure]:
    """Those that a plan chooses among. One with no cost is taken as made."""
    return [each for each in inputs.measures(context) if each.cost is not None]


def _repair_study(context: Context) -> RepairStudy:
    layer, spec, measures = _candidates(context), context.settings(SupplySettings).repairs, _measures(context)
    assert spec is not None
    context.log.about("repairs", "").warn(
        "measure_without_cost",
        "It has no cost, so the plan takes it as already made. Give it a cost to make it a candidate.",
        [each.id for each in inputs.measures(context) if each.cost is None],
    )
    if measures:
        context.log.about("repairs", "").note(
            "plan_without_measures",
            "The plan starts from the study without the measures that have a cost, and chooses among them too.",
        )
        context = with_measures(context, [each for each in inputs.measures(context) if each.cost is None])
    columns = ["id", "name", "element", "cost", "rate_per_m", "rate_per_item"]
    candidates = pd.DataFrame(columns=columns) if layer is None else layer.values[columns]
    rates, ruptures = failure_rates(context).stated, ranked_ruptures(context)
    return RepairStudy(rates, _supply(context), ruptures, candidates, measures, Appraisal(context), spec)


@Stage
def repairs(context: Context) -> tuple[dict[str, pd.DataFrame], RepairFigures | None]:
    """The layers, and the plan if there is a budget."""
    found, study, log = sources(context), _repair_study(context), context.log.about("repairs", "")
    log.warn(
        "repair_useless",
        "Its rate is no lower than the element's present one, so it was not considered.",
        study.candidates["id"][~study.effects["helps"].astype(bool)],
    )
    log.warn(
        "measures_thinned",
        "It bears on so many other candidates that not every combination was tried, so a better plan may exist.",
        study.thinned,
    )
    plan = None if study.spec.budget is None else study.plan(study.spec.budget)
    log.warn(
        "requirement_unmet",
        "No plan was found within the budget that gives it its required availability.",
        [each.consumer for each in plan.unmet] if plan else [],
    )
    places = dict(zip(found.ids, found.geometry, strict=True))
    if (features := _features(context)) is not None:
        places |= dict(zip(features.ids, features.geometry, strict=True))
    rows = [(*row, places[row[2]]) for row in study.candidates[["id", "name", "element", "cost"]].to_numpy()]
    rows += [(m.id, m.name, m.spans[0].source_id, m.cost, found.shape_of(m.spans)) for m in study.measures]
    table = pd.DataFrame(rows, columns=["id", "name", "element", "cost", "geometry"]).astype({"cost": float})
    table.insert(4, "chosen", table["id"].isin(plan.repairs if plan else []))
    return {"repairs": gpd.GeoDataFrame(table, geometry="geometry", crs=WGS84), "repair_curve": study.curve()}, plan


def _result(context: Context) -> Result:
    with context.task("Supply"):
        found = network(context)
        if context.settings(SupplySettings).repairs is None:
            return found
        layers, plan = repairs(context)
    return Result({**found.layers, **layers}, {**found.figures, RepairFigures.KEY: plan})


ANALYSIS = Analysis(
    _result,
    "supply",
    70,
    SupplySettings,
    is_on=_is_on,
    inputs=lambda context: [_features(context), _candidates(context)],
    check=_check,
)
