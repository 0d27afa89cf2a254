"""Reads the sources and what stands around them, and checks every layer against them."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from gisrisk.analyses.sources.measures import Measure, Placing, with_distinct_ids
from gisrisk.analyses.sources.settings import SourceSettings
from gisrisk.analyses.sources.sources import source_values
from gisrisk.engine import run
from gisrisk.engine.analysis import Input, OtherFiles
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.hazards.base.method import Method
from gisrisk.inputs import fields
from gisrisk.inputs.construction import with_cover, with_stress
from gisrisk.inputs.fitted_rates import FittedRates, fitted_rates
from gisrisk.inputs.kinds import context_kind, station_kind
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.longitudes import middle_of
from gisrisk.inputs.measures import MEASURES, Wanted
from gisrisk.inputs.overlap import check_overlap
from gisrisk.inputs.overrides import Override, overridden, with_change
from gisrisk.inputs.placing import centred
from gisrisk.inputs.rasters import Raster
from gisrisk.inputs.rates import with_rates
from gisrisk.inputs.read_back import flag_lost_hydrogen, without_stale_release
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.sources import completed, is_source
from gisrisk.inputs.swapped_degrees import check_swapped_degrees
from gisrisk.inputs.trees_of_study import TreeFiles
from gisrisk.inputs.weather import ReadWeather, read_weather
from gisrisk.physics.weather import STILL_AIR
from gisrisk.reliability.trees import TreeModel
from gisrisk.scenarios.event_trees import event_trees


class SourceLayers(NamedTuple):
    pipelines: Layer | None
    equipment: Layer | None

    @property
    def present(self) -> list[Layer]:
        return [layer for layer in self if layer is not None]


@Stage
def weather(context: Context) -> ReadWeather | None:
    spec = context.settings(SourceSettings).weather
    return None if spec is None else read_weather(spec, context.folder(spec.path), context.log)


@ValueStage
def method(context: Context) -> Method:
    read = weather(context)
    return Method.of(context.settings(SourceSettings), read.weather if read else STILL_AIR)


def read(context: Context, role: fields.Role, spec: LayerSpec | None) -> Layer | None:
    """Any layer, with its longitudes around those of the sources."""
    return None if spec is None else placed(context, read_layer(role, spec, context.folder(spec.path), context.log))


def placed(context: Context, layer: Layer | None) -> Layer | None:
    return None if layer is None else centred(layer, middle(context))


@Stage
def _as_drawn(context: Context, name: str) -> Layer | None:
    spec: LayerSpec | None = context.setting(name)
    return None if spec is None else read_layer(fields.ROLES[name], spec, context.folder(spec.path), context.log)


@ValueStage
def middle(context: Context) -> float:
    """The longitude within 180° of which all layers lie."""
    drawn = SourceLayers(*(_as_drawn(context, name) for name in SourceLayers._fields))
    return middle_of(np.array([shape for layer in drawn.present for shape in layer.geometry], dtype=object))


@Stage
def _completed(context: Context) -> SourceLayers:
    drawn, gas = (_as_drawn(context, name) for name in SourceLayers._fields), method(context).gas
    layers = completed(*(None if layer is None else placed(context, context.logged(layer)) for layer in drawn))
    for layer in layers:
        if layer is not None:
            flag_lost_hydrogen(layer, gas)
    return SourceLayers(*(None if layer is None else without_stale_release(layer, gas) for layer in layers))


@Stage
def _records(context: Context) -> FittedRates | None:
    spec = context.settings(SourceSettings).failure_records
    return None if spec is None else fitted_rates(spec, context.folder(*spec.paths), context.log)


@Stage
def without_measures(context: Context) -> SourceLayers:
    changes = context.settings(SourceSettings).overrides
    return SourceLayers(*overridden(*_completed(context), changes, method(context).gas, context.log))


def pressures_without_measures(context: Context) -> pd.Series:
    """By the id of each source."""
    return source_values(without_measures(context).present).set_index("id")["pressure"]


@Stage
def _measure_layers(context: Context) -> list[Layer | None]:
    specs = context.settings(SourceSettings).measures
    return [read(context, MEASURES, spec.as_layer()) if spec.is_drawn else None for spec in specs]


@ValueStage
def measures(context: Context) -> list[Measure]:
    specs, found = context.settings(SourceSettings).measures, []
    if not (specs and (layers := _completed(context).present) and all(each.is_placed for each in layers)):
        return []
    placing = Placing(layers, context.log)
    for number, (spec, layer) in enumerate(zip(specs, _measure_layers(context), strict=True), 1):
        if not spec.is_drawn:
            found.append(placing.placed(Wanted.written(spec, number), context.log.file))
        elif layer is not None and layer.is_placed:
            found += [placing.placed(each, layer.log.file) for each in Wanted.drawn(context.logged(layer))]
    return with_distinct_ids([each for each in found if each], context.log.about("measures", ""))


@ValueStage
def _lower_pressures(context: Context) -> list[Override]:
    """Of two for one source the lower counts."""
    lowering = sorted((each for each in measures(context) if each.kind == "pressure"), key=lambda each: each.value or 0)
    lowest = {span.source_id: each.value for each in reversed(lowering) for span in each.spans}
    return [
        Override(sources=tuple(name for name in lowest if lowest[name] == value), values={"pressure": f"{value} Pa"})
        for value in dict.fromkeys(lowest.values())
    ]


@Stage
def _rated(context: Context) -> tuple[SourceLayers, TreeFiles]:
    records, layers = _records(context), without_measures(context)
    for change in _lower_pressures(context):
        layers = SourceLayers(*with_change(layers, change, method(context).gas, context.log))
    names = {name for layer in layers.present for name in layer.values["fault_tree"].dropna()}
    trees, constants = TreeFiles(context.folder(*map(Path, sorted(names))), context.log), method(context).constants
    model = method(context).models.rupture_share
    pipelines, equipment = (
        None
        if layer is None
        else with_cover(with_stress(with_rates(context.logged(layer), records, trees, constants), model), constants)
        for layer in layers
    )
    is_alone = context.settings(SourceSettings).pipelines is None and not context.log.problems
    if equipment is not None and is_alone and not is_source(equipment).any():
        equipment.log.problem("Nothing here can rupture. Give a diameter and a pressure to what holds gas.")
    return SourceLayers(pipelines, equipment), trees


def source_layers(context: Context) -> SourceLayers:
    return _rated(context)[0]


def fault_trees(context: Context) -> list[TreeModel]:
    return list(_rated(context)[1].models.values())


@Stage
def chosen_trees(context: Context) -> tuple[dict[str, TreeModel], TreeFiles]:
    """The event trees, and their files."""
    chosen = context.settings(SourceSettings).event_trees
    files = TreeFiles(context.folder(chosen.buried, chosen.above_ground, chosen.vessel), context.log)
    return event_trees(chosen, files), files


@Stage
def stations(context: Context) -> Layer | None:
    if (layer := read(context, fields.STATIONS, context.settings(SourceSettings).stations)) is not None:
        layer.log.note(
            "station_kind_unknown",
            "Its kind is not 'compressor' or 'distribution'; it was taken as 'compressor'.",
            layer.ids[station_kind(layer.values["kind"]).isna()],
        )
    return layer


@Stage
def context_lines(context: Context) -> list[Layer]:
    """Roads, railways and water, each with its ``kind`` as one of those."""
    found = []
    for spec in context.settings(SourceSettings).context:
        if (layer := read(context, fields.CONTEXT, spec)) is not None:
            if count := (kind := context_kind(layer.values["kind"])).isna().sum():
                layer.log.note(
                    "context_kind_unknown",
                    "{count:,} lines are not of kind 'road', 'rail' or 'water', and were taken as roads.",
                    count=count,
                )
            found.append(replace(layer, values=layer.values.assign(kind=kind.fillna("road"))))
    return found


def inputs(context: Context) -> list[Input]:
    (layers, fault), (_, event), records = _rated(context), chosen_trees(context), _records(context)
    others = [OtherFiles(each.origins, each.paths) for each in (fault, event, records, weather(context)) if each]
    return [*layers, stations(context), *context_lines(context), *_measure_layers(context), *others]


@Stage
def check_overlaps(context: Context) -> None:
    layers = [context.logged(each) for each in run.inputs(context) if isinstance(each, Layer)]
    for layer in layers[1:]:
        check_overlap(layer, layers[0])


@Stage
def check_axes(context: Context) -> None:
    every, landuse = run.inputs(context), context.setting("landuse")
    check_swapped_degrees(
        [context.logged(each) for each in every if isinstance(each, Layer)],
        [each for each in every if isinstance(each, Raster)],
        [(point.lon, point.lat) for point in context.setting("risk_points")],
        rules=str(landuse.rules).strip().casefold() if "rules" in landuse.model_fields_set else None,
        name=context.settings(SourceSettings).name,
        language=context.settings(SourceSettings).language,
    )
