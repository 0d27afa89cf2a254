"""The layers of ruptures, scenarios, defects and ignition, and the record of the trees."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency import ignition, rates, stages
from gisrisk.analyses.frequency.figures import fault_tree_figures, record_figures
from gisrisk.analyses.frequency.measure_checks import check_factors, check_measure, check_overrides
from gisrisk.analyses.frequency.rates import FAILURES, RELEASES
from gisrisk.analyses.frequency.ruptures import MOST_RUPTURES, UNPUBLISHED, rupture_count
from gisrisk.analyses.frequency.settings import FrequencySettings
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.settings import SourceSettings
from gisrisk.analyses.sources.sources import Sources
from gisrisk.analyses.sources.stages import IN_USE, SOURCE_COLUMNS, sources
from gisrisk.engine.analysis import Analysis, Input, Result
from gisrisk.engine.stages import Context, Stage
from gisrisk.inputs.longitudes import turned
from gisrisk.inputs.read_back import flag_lost_rates
from gisrisk.reliability.trees import TreeModel
from gisrisk.results.spool import Spool, in_parts, spooled
from gisrisk.results.summary import TreeRecord, adapter, records
from gisrisk.spatial.frames import WGS84, points_of

_MOST_TREE_PARTS = 60


def _inputs(context: Context) -> list[Input]:
    return [*(kind.data for kind in stages.ignition_kinds(context)), stages.defect_table(context)]


def _check(context: Context) -> None:
    found, spacing = sources(context), context.settings(FrequencySettings).spacing
    if (count := rupture_count(found, spacing)) > MOST_RUPTURES:
        length = found.lengths.sum()
        context.log.problem(
            f"A spacing of {spacing:g} m on {length / 1e3:,.0f} km gives {count:,} rupture points; the limit "
            f'is {MOST_RUPTURES:,}. Set spacing = "{np.ceil(length / MOST_RUPTURES):g} m" or more. '
            "Zones and exposed buildings do not depend on it."
        )
    stages.defects(context)
    if (measures := inputs.measures(context)) and not context.log.problems:
        pressures = inputs.pressures_without_measures(context)
        log = context.log.about("measures", context.log.file or "The study")
        log.warn(
            "measure_in_force",
            "It is taken as made, so the results hold only once it is.",
            [each.id for each in measures],
        )
        for measure in measures:
            check_measure(measure, stages.failure_rates(context), pressures, log)
        check_factors(measures, log)
        check_overrides(measures, context.settings(SourceSettings).overrides, log)


def _prepare(context: Context) -> None:
    found, rated = sources(context), stages.failure_rates(context)
    for source, defect in rates.dominant_defects(found, rated).drop_duplicates("source")[["source", "id"]].to_numpy():
        context.log.about(found.table["layer"][source], "").warn(
            "defects_dominate",
            "Corrosion defects, above all {defect!r}, give it more ruptures or leaks than all its other causes "
            "together. Its risk rests on that defect's figures: check them.",
            [found.ids[source]],
            defect=defect,
        )
    for layer in inputs.source_layers(context).present:
        flag_lost_rates(context.logged(layer), rates.totals(found, rated)[RELEASES].set_axis(found.ids))


def _unused(found: Sources) -> list[str]:
    return [] if found.inventory.any() else ["burst_per_year"]


def _source_columns(context: Context) -> pd.DataFrame:
    found, totals = sources(context), stages.rupture_points(context).groupby("source")[FAILURES].sum()
    totals = totals.drop(columns=_unused(found))
    rated = stages.failure_rates(context)
    stress = rated.stated[["stress"]].dropna(axis=1, how="all").rename(columns={"stress": "hoop_stress_share"})
    return totals.join(rates.rate_origins(found, rated)).join(stress).set_axis(found.ids)


def _result(context: Context) -> Result:
    found, points = sources(context), stages.ranked_ruptures(context)
    published = (
        gpd.GeoDataFrame(part.drop(columns=UNPUBLISHED + _unused(found)), geometry=points_of(part), crs=WGS84)
        for part in in_parts(points)
    )
    layers: dict[str, pd.DataFrame | Spool] = {"ruptures": spooled(published)}
    layers["scenarios"] = rates.scenario_table(found, points)
    if len(causes := rates.cause_table(found, stages.failure_rates(context))):
        layers["causes"] = causes
    if len(defects := stages.defects(context)):
        places = [
            found.tracks[at].point_at(np.array([chainage]))[0]
            for at, chainage in defects[["source", "chainage"]].itertuples(index=False)
        ]
        table = defects.assign(source=found.ids[defects["source"]])
        table = table.rename(columns={"source": "source_id", "chainage": "chainage_m"})
        layers["defects"] = gpd.GeoDataFrame(table, geometry=shapely.points(places), crs=WGS84)
    if stages.ignition_kinds(context):
        layers["ignition_grid"] = _ignition_grid(context)
        context.log.about("ignition", "").warn(
            "ignition_data_ends",
            "Clouds from this source reach outside the ignition data. That part is not taken as safe: "
            "p_delayed_ignition counts only the known sources, and p_delayed_cautious fills the gap.",
            points["source_id"][points["ignition_coverage"] < 1].unique(),
        )
    worst = points[points["hot_spot"].notna()].sort_values("hot_spot")
    worst = worst[[*worst.columns.drop(UNPUBLISHED + _unused(found)), "lon", "lat"]].assign(lon=turned(worst["lon"]))
    told = (
        (fault_tree_figures(context), record_figures(context)) if context.settings(FrequencySettings).has_report else ()
    )
    figures = {each.KEY: each for each in told if each}
    return Result(layers, {"trees": _trees(context), "worst_ruptures": records(worst)} | figures)


@Stage
def _ignition_grid(context: Context) -> gpd.GeoDataFrame:
    return ignition.ignition_grid(sources(context), stages.ignition_kinds(context))


def _trees(context: Context) -> list[TreeRecord]:
    """An event tree has the probabilities of the widest source that uses it. For a report, small trees go whole."""
    found, points = sources(context), stages.rupture_points(context)
    trees = [(tree, TreeRecord("fault", tree.name, tree.top_probability())) for tree in inputs.fault_trees(context)]
    widest = {
        each.tree.name: (pipe, each)
        for pipe in sorted(found.widest_first(), key=lambda pipe: found.footprints[pipe].inventory > 0)[::-1]
        for each in filter(None, (found.scenarios[pipe].connection, found.scenarios[pipe]))
    }
    for name, (pipe, scenarios) in widest.items():
        source = found.first_with(pipe)
        of_place = {"rupture": 1.0} if scenarios.connection else _branches_of(points[points["source_id"] == source])
        given = scenarios.branches | of_place
        trees.append((scenarios.tree, TreeRecord("event", name, source_id=source, given=given)))
    is_drawn = context.settings(FrequencySettings).has_report
    return [replace(record, model=_as_json(tree) if is_drawn else None) for tree, record in trees]


def _as_json(tree: TreeModel) -> str | None:
    if len(tree.events) + len(tree.gates) + sum(len(each.paths) for each in tree.sequences.values()) > _MOST_TREE_PARTS:
        return None
    return adapter(TreeModel).dump_json(tree, exclude_defaults=True, exclude={"files"}).decode()


def _branches_of(ruptures: pd.DataFrame) -> dict[str, float]:
    """The probabilities that depend on the place, over one source. One that never fails has none."""
    rate, leaks = ruptures["rupture_per_year"].to_numpy(), ruptures["leak_per_year"].sum()
    if not rate.sum() + leaks:
        return {}
    delayed = np.average(ruptures["p_delayed"], weights=rate if rate.any() else None)
    return {"rupture": float(rate.sum() / (rate.sum() + leaks)), "delayed_ignition": min(float(delayed), 1.0)}


def _in_use(context: Context) -> list[str]:
    rated = stages.failure_rates(context)
    is_changed = bool(rated.measures) or (rated.stated["cover"] != rated.stated["rated_cover"]).any()
    return ["hoop_stress"] * bool(rated.stated["stress"].notna().any()) + ["measures"] * bool(is_changed)


ANALYSIS = Analysis(
    _result,
    position=10,
    settings=FrequencySettings,
    always=True,
    inputs=_inputs,
    check=_check,
    prepare=_prepare,
    offers=(
        SOURCE_COLUMNS.offer(_source_columns),
        IN_USE.offer(_in_use),
        IN_USE.offer(lambda context: ["ignition"] if stages.ignition_kinds(context) else None),
        IN_USE.offer(lambda context: ["defects"] if context.settings(FrequencySettings).defects else None),
    ),
)
