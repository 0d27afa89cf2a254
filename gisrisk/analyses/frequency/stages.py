"""From the sources to their rates, their rupture points and their emitters."""

from typing import get_args

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency import ignition, rates, ruptures
from gisrisk.analyses.frequency.emitters import emitters_of
from gisrisk.analyses.frequency.harm_field import HarmField
from gisrisk.analyses.frequency.ignition import Delayed
from gisrisk.analyses.frequency.marks import find_marks
from gisrisk.analyses.frequency.rates import RELEASES, Rates
from gisrisk.analyses.frequency.settings import FrequencySettings
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.sources import Sources, source_values
from gisrisk.analyses.sources.stages import on_line, sources
from gisrisk.engine.analysis import Hook
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.inputs.defects import assess_defects, read_defects
from gisrisk.inputs.ignition_sources import IgnitionKind, read_ignition
from gisrisk.inputs.kinds import station_kind
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.rates import RATE_COLUMNS
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Indices, points_of

RUPTURE_COLUMNS = Hook[pd.DataFrame]()  # with the index of `rupture_points`. A later column replaces an earlier one.
FARTHER_REACH = Hook[FloatArray]()  # for each source, where more than its own failure can kill [m]


@Stage
def ignition_kinds(context: Context) -> list[IgnitionKind]:
    specs, constants = context.settings(FrequencySettings).ignition, inputs.method(context).constants
    read = (
        read_ignition(spec, context.folder(spec.path), constants, inputs.middle(context), context.log) for spec in specs
    )
    return [kind for kind in read if kind]


@Stage
def defect_table(context: Context) -> Layer | None:
    spec = context.settings(FrequencySettings).defects
    return None if spec is None else read_defects(spec, context.folder(spec.path), context.log)


@Stage
def defects(context: Context) -> pd.DataFrame:
    layer, spec = defect_table(context), context.settings(FrequencySettings).defects
    if layer is not None and spec is not None:
        found, names, chainage = sources(context), layer.values["source"], layer.values["chainage"].to_numpy(float)
        if (found.table["layer"] == "pipelines").sum() == 1:
            names = names.fillna(found.ids[0])
        source = on_line(found, names, chainage, context.log.about("defects", context.log.file))
        if not context.log.problems:
            diameter, pressure = found.table[["diameter", "pressure"]].to_numpy(float)[source].T
            assessed = assess_defects(context.logged(layer), spec, diameter, pressure)
            places = {"id": layer.ids, "source": source, "chainage": np.minimum(chainage, found.lengths[source])}
            return pd.concat([pd.DataFrame(places), assessed.reset_index(drop=True)], axis=1)
    return pd.DataFrame(columns=["id", "source", "chainage", *RELEASES])


@ValueStage
def _compressor_stations(context: Context) -> np.ndarray:
    """Their fences, or where the study has none, the compressors themselves."""
    if (stations := inputs.stations(context)) is not None:
        return np.asarray(stations.geometry[station_kind(stations.values["kind"]) != "distribution"])
    if (equipment := inputs.source_layers(context).equipment) is not None:
        return np.asarray(equipment.geometry[equipment.values["kind"] == "compressor"])
    return np.array([], dtype=object)


@Stage
def _marks(context: Context) -> dict[int, pd.DataFrame]:
    lines = inputs.context_lines(context)
    crossed = {
        kind: np.concatenate([layer.geometry[layer.values["kind"] == kind] for layer in lines])
        for kind in (("road", "rail", "water") if lines else ())
    }
    return find_marks(sources(context), _compressor_stations(context), crossed)


@ValueStage
def failure_rates(context: Context) -> Rates:
    stated = source_values(inputs.source_layers(context).present)[list(RATE_COLUMNS)]
    settings = context.settings(FrequencySettings)
    local = _marks(context), settings.factors.model_dump(), defects(context)
    return Rates.of(sources(context), stated, *local, settings.causes.shares(), inputs.measures(context))


def delayed_ignition(context: Context) -> Delayed | None:
    return Delayed(sources(context), kinds) if (kinds := ignition_kinds(context)) else None


@Stage
def placed_ruptures(context: Context) -> pd.DataFrame:
    """With their chance of delayed ignition, and no rates."""
    found, delayed = sources(context), delayed_ignition(context)
    shared = found, context.settings(FrequencySettings).spacing, delayed
    points = pd.concat(context.map("Rupture points", _place, shared, found.batches()), ignore_index=True)
    points.insert(0, "rupture_id", np.arange(1, len(points) + 1))
    if delayed is None:
        context.log.note("no_ignition", "No ignition sources were given, so the scenarios have no delayed ignition.")
    return points


def _place(shared: tuple[Sources, float, Delayed | None], chosen: Indices) -> pd.DataFrame:
    found, spacing, delayed = shared
    points = ruptures.place_ruptures(found, chosen, spacing)
    if delayed is None:
        return points.assign(p_delayed_ignition=np.nan, p_delayed=0.0)
    points = points.join(ignition.delayed(found, points["source"].to_numpy(), points_of(points), delayed.kinds))
    return points.assign(p_delayed=delayed.over_stretches(points))


@Stage
def rupture_points(context: Context) -> pd.DataFrame:
    """With their failures a year and their chance of delayed ignition."""
    points = placed_ruptures(context)
    rated, at = rates.of_ruptures(sources(context), failure_rates(context), points), list(points).index("share")
    return pd.concat([points.iloc[:, :at], rated, points.iloc[:, at + 1 :]], axis=1)


@Stage
def listed_reach(context: Context) -> FloatArray:
    """How far from each source a building is in the results [m]. Risk does not stop at the zones that are drawn."""
    return sources(context).full_reach if context.is_on("risk") else sources(context).reach


@ValueStage
def risk_reach(context: Context) -> FloatArray:
    """How far from each source its failure, or a chain that it joins, can kill [m]."""
    return np.asarray(np.max([sources(context).harm_reach, *context.gather(FARTHER_REACH)], axis=0))


@Stage
def ranked_ruptures(context: Context) -> pd.DataFrame:
    """With all that the analyses found about them."""
    columns = {str(name): each for table in context.gather(RUPTURE_COLUMNS) for name, each in table.items()}
    return ruptures.ranked(sources(context), listed_reach(context), rupture_points(context).assign(**columns))


@Stage
def emitters(context: Context) -> pd.DataFrame:
    shared = sources(context), failure_rates(context), delayed_ignition(context)
    return pd.concat(context.map("Failure rates", _emitters, shared, shared[0].batches()), ignore_index=True)


def _emitters(shared: tuple[Sources, Rates, Delayed | None], chosen: Indices) -> pd.DataFrame:
    return emitters_of(shared[0], shared[1], chosen, shared[2])


@Stage
def harm_fields(context: Context) -> dict[Harm, HarmField]:
    """All analyses share these, and so their kernels."""
    found = sources(context)
    return {harm: HarmField(found.scenarios, found.pipe, harm) for harm in get_args(Harm)}
