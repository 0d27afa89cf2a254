"""The supply analysis from a model to its layers."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.supply.availability import Supply
from gisrisk.analyses.supply.graph import build_graph
from gisrisk.analyses.supply.repair_plan import RepairStudy
from gisrisk.engine.model import Model
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.site import Site
from gisrisk.results.summary import plain, records
from gisrisk.spatial.frames import WGS84

_RANKED = 5


def run_supply(site: Site, model: Model, ruptures: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """The layers, and the figures under the keys ``supply`` and ``repair``."""
    layers: dict[str, pd.DataFrame] = {}
    figures: dict[str, Any] = {}
    supply, settings = None, site.settings
    if site.supply is not None and settings.supply is not None:
        graph = build_graph(model.sources, site.supply.geometry, settings.supply.tolerance)
        supply = Supply(model.sources, model.rates, graph, site.supply.values)
        layers, figures["supply"] = _network(site.supply, supply, settings.supply.tolerance)
    if site.repairs is not None and settings.repairs is not None:
        study = RepairStudy(model.sources, supply, ruptures, site.repairs, settings.repairs)
        useless = site.repairs.ids[~study.effects["helps"].astype(bool)]
        site.repairs.log.warn(
            "todo", "Its rate is no lower than the element's present one, so it was not considered.", useless
        )
        plan = None if settings.repairs.budget is None else plain(study.plan(settings.repairs.budget))
        chosen = site.repairs.ids.isin(plan["repairs"] if plan else [])
        places = dict(zip(model.sources.ids, model.sources.geometry, strict=True))
        places |= dict(zip(site.supply.ids, site.supply.geometry, strict=True)) if site.supply else {}
        table = site.repairs.values[["id", "name", "element", "cost"]].assign(chosen=chosen)
        layers["repairs"] = gpd.GeoDataFrame(table, geometry=[places[name] for name in table["element"]], crs=WGS84)
        layers["repair_curve"], figures["repair"] = study.curve(), plan
        for row in plan["unmet"] if plan else []:
            site.repairs.log.warn(
                "todo",
                "No plan was found within the budget that gives it its required availability.",
                [row["consumer"]],
            )
    return layers, figures


def _network(features: Layer, supply: Supply, tolerance: float) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    graph, log = supply.graph, features.log
    consumers, elements = supply.consumer_table(), supply.element_table()
    log.warn(
        "todo",
        f"It is over {tolerance:g} m from every pipeline, so it is not in the network.",
        features.ids[graph.feature_nodes < 0],
    )
    log.warn(
        "todo",
        "No supply reaches it, even when nothing has failed.",
        consumers["id"][supply.network.unavailability(0 * supply.down, lower_bound=True) > 0],
    )
    for source, chainage in graph.loose_ends.itertuples(index=False):
        log.note(
            "todo",
            f"Its end at {chainage:,.0f} m is loose: nothing is within {tolerance:g} m of it.",
            [supply.sources.ids[source]],
        )
    lines, values = supply.sources.table.iloc[graph.stretches["source"]], features.values
    if lines["repair_time"].isna().any() or values["repair_time"][values["failure_rate"] > 0].isna().any():
        hours = supply.sources.method.constants["repair_time_s"] / 3600
        log.note("todo", f"What states no repair_time was taken to need {hours:g} h.")
    through = graph.through_stretches["source"]
    branched = through[through.duplicated()].unique()
    log.warn(
        "todo",
        "Other things join this standby line. Its switch guards only its first stretch: split it if that is wrong.",
        supply.sources.ids[branched][supply.sources.table["switch_failure"].to_numpy(float)[branched] > 0],
    )
    if not supply.network.exact:
        log.warn("todo", "The network is too meshed to solve exactly. Unavailabilities are upper bounds.")
    shapes = np.concatenate([graph.geometry, shapely.point_on_surface(features.geometry)])
    listed = (elements["kind"] != "consumer") | (elements["unavailability"] > 0)
    layers = {
        "network": gpd.GeoDataFrame(elements, geometry=shapes, crs=WGS84)[listed].reset_index(drop=True),
        "consumers": gpd.GeoDataFrame(
            consumers.reset_index(drop=True), geometry=shapes[len(graph.geometry) + consumers.index], crs=WGS84
        ),
    }
    by_element = elements.groupby("id", as_index=False)["supply_risk"].sum()
    return layers, {
        "exact": supply.network.exact,
        "supply_risk": float(consumers["supply_risk"].sum()),
        "total_risk": float(elements["unserved_per_year"].sum()),
        "consumers": len(consumers),
        "below_requirement": list(consumers["id"][~consumers["meets_requirement"]]),
        "loose_ends": len(graph.loose_ends),
        "worst_consumers": records(
            consumers.nlargest(_RANKED, "supply_risk")[["id", "availability", "hours_off_per_year"]]
        ),
        "worst_elements": records(by_element.nlargest(_RANKED, "supply_risk")),
    }
