"""Everything a study names, read and checked against each other."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.planning.rules import BUILT_IN, RuleFile, read_rules
from gisrisk.analyses.supply.inputs import read_repairs, read_supply
from gisrisk.errors import listing
from gisrisk.inputs import fields, files, sources
from gisrisk.inputs.defects import read_defects
from gisrisk.inputs.fitted_rates import fitted_rates
from gisrisk.inputs.ignition_sources import IgnitionKind, read_ignition
from gisrisk.inputs.kinds import context_kind, station_kind
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.longitudes import middle_of
from gisrisk.inputs.occupants import notice_estimates
from gisrisk.inputs.overlap import check_overlap
from gisrisk.inputs.packed import bounds_of
from gisrisk.inputs.placing import centred
from gisrisk.inputs.population import Population, read_population
from gisrisk.inputs.rasters import Raster
from gisrisk.inputs.rates import with_rates
from gisrisk.inputs.read_back import without_stale_release
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.settings import Settings
from gisrisk.inputs.study import Study
from gisrisk.inputs.swapped_degrees import check_swapped_degrees
from gisrisk.inputs.trees_of_study import TreeFiles
from gisrisk.inputs.ukraine import is_in_ukraine
from gisrisk.inputs.uses import use_class
from gisrisk.physics.mixtures import natural_gas
from gisrisk.reliability.trees import TreeModel
from gisrisk.scenarios.event_trees import event_trees


@dataclass(frozen=True)
class Site:
    settings: Settings
    pipelines: Layer | None
    equipment: Layer | None
    buildings: Layer | None
    stations: Layer | None
    context: list[Layer]
    ignition: list[IgnitionKind]
    population: Population | None
    defects: Layer | None
    parcels: Layer | None
    rules: RuleFile | None  # if the study wants planning
    supply: Layer | None
    repairs: Layer | None
    event_trees: dict[bool, TreeModel]  # by whether a source is buried
    fault_trees: list[TreeModel]
    origins: list[dict[str, Any]]  # the record of each input
    middle: float  # the longitude within 180° of which all layers lie
    paths: list[Path]  # of every file read, which results must never replace
    log: Log


def read_site(study: Study) -> Site:
    """Read all inputs. Problems are in the site's log; a site with any must not be computed."""
    settings, folder, constants = study._settings, study._folder, study._settings.all_constants
    log = Log(file=str(study._file or ""), notices=list(study._notices))

    trees = TreeFiles(folder, log)
    records = fitted_rates(settings.failure_records, folder, log) if settings.failure_records else None
    gas = natural_gas(settings.gas.composition, temperature=settings.gas.temperature)
    middle, drawn = _read_sources(settings, folder, log)

    def read(role: fields.Role, spec: LayerSpec | None) -> Layer | None:
        return None if spec is None else _around(read_layer(role, spec, folder, log), middle)

    pipelines, equipment = (
        None if layer is None else with_rates(without_stale_release(layer, gas), records, trees, constants)
        for layer in sources.completed(*drawn)
    )
    if (
        equipment is not None
        and settings.pipelines is None
        and not (log.problems or sources.is_source(equipment).any())
    ):
        equipment.log.problem("Nothing here can rupture. Give a diameter and a pressure to what holds gas.")
    fault_trees = list(trees.models.values())
    chosen_trees = event_trees(settings.event_trees, trees)
    buildings, stations = read(fields.BUILDINGS, settings.buildings), read(fields.STATIONS, settings.stations)
    context = [layer for spec in settings.context if (layer := read(fields.CONTEXT, spec)) is not None]
    ignition = [kind for spec in settings.ignition if (kind := read_ignition(spec, folder, constants, middle, log))]
    population = read_population(settings.population, folder, log) if settings.population else None
    defects = read_defects(settings.defects, folder, log) if settings.defects else None
    parcels, rules = read(fields.PARCELS, settings.parcels), _rules(settings, [pipelines, equipment], folder, log)
    supply = _around(read_supply(settings.supply, folder, log), middle) if settings.supply else None
    repairs = read_repairs(settings.repairs, folder, log) if settings.repairs else None

    if buildings is not None and buildings.is_placed:
        _notice_buildings(buildings)
        if population is not None:
            population.raster.log.warn(
                "todo",
                "The people of homes in [buildings] were taken from the raster's cells, so that none count twice. If a "
                "home is newer than the raster, that leaves too few around it: judge it with gisrisk site instead.",
            )
    if stations is not None:
        unknown = stations.ids[station_kind(stations.values["kind"]).isna()]
        stations.log.note(
            "todo", "Its kind is not 'compressor' or 'distribution'; it was taken as 'compressor'.", unknown
        )
    for layer in context:
        if count := context_kind(layer.values["kind"]).isna().sum():
            layer.log.note(
                "todo", f"{count:,} lines are not of kind 'road', 'rail' or 'water', and were taken as roads."
            )
    data = [pipelines, equipment, buildings, stations, *context, *(kind.data for kind in ignition), defects, parcels]
    data += [supply, repairs]
    layers = [each for each in data if isinstance(each, Layer)]
    rasters = [each for each in (*data, population and population.raster) if isinstance(each, Raster)]
    for layer in layers[1:]:
        check_overlap(layer, layers[0])
    check_swapped_degrees(layers, rasters, settings)

    origins = [*(layer.origin for layer in layers), *(raster.origin for raster in rasters), *trees.origins]
    paths = [part for layer in layers if layer.path for part in files.parts_of(layer.path)]
    paths += [*(raster.path for raster in rasters), *trees.paths]
    if records is not None:
        origins, paths = origins + records.origins, paths + records.paths
    if rules is not None and rules.origin is not None:
        origins, paths = [*origins, rules.origin], [*paths, rules.path]
    if study._file is not None:
        origins.insert(0, {"role": "study", "path": study._file.name, "sha256": files.fingerprint(study._file)})
        paths.append(study._file)
    inputs = pipelines, equipment, buildings, stations, context, ignition, population, defects, parcels, rules
    return Site(settings, *inputs, supply, repairs, chosen_trees, fault_trees, origins, middle, paths, log)


def _read_sources(settings: Settings, folder: Path, log: Log) -> tuple[float, list[Layer | None]]:
    """The longitude of their middle, and the pipelines and the equipment around it."""
    specs = (fields.PIPELINES, settings.pipelines), (fields.EQUIPMENT, settings.equipment)
    layers = [None if spec is None else read_layer(role, spec, folder, log) for role, spec in specs]
    shapes = [shape for layer in layers if layer is not None for shape in layer.geometry]
    middle = middle_of(np.array(shapes, dtype=object))
    return middle, [_around(layer, middle) for layer in layers]


def _around(layer: Layer | None, middle: float) -> Layer | None:
    return None if layer is None else centred(layer, middle)


def _rules(settings: Settings, layers: list[Layer | None], folder: Path, log: Log) -> RuleFile | None:
    if settings.wants("landuse"):
        placed = [layer.geometry for layer in layers if layer is not None and layer.is_placed]
        if "rules" not in settings.landuse.model_fields_set and not all(map(is_in_ukraine, placed)):
            log.about("landuse", "").warn(
                "todo",
                "The study names no planning rules, so it was judged by those of Ukraine, though it seems to lie "
                f'outside it. Choose from {listing(BUILT_IN)} or a file, with --rules or rules = "..." under [landuse].',
            )
        return read_rules(settings.landuse.rules, folder, log)
    if settings.parcels is not None:
        log.warn("todo", 'The parcels were not assessed. Add "landuse" to analyses.')
    return None


def _notice_buildings(layer: Layer) -> None:
    values, log = layer.values, layer.log
    repeated = pd.DataFrame(bounds_of(layer.shapes)).duplicated()
    log.note("todo", "It lies exactly on another building. Both were counted.", layer.ids[repeated])
    notice_estimates(values, log)
    if (unknown := use_class(values["use"]).isna()).any():
        words = listing(values["use"][unknown].fillna("(empty)").value_counts().index, most=5)
        log.note("todo", f"{unknown.sum():,} buildings have no use that is known ({words}), and were taken as housing.")
