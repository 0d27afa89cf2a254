"""Everything a study names, read and checked against each other."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import shapely

from gisrisk.inputs import fields, files, sources
from gisrisk.inputs.ignition_sources import IgnitionKind, read_ignition
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.overlap import check_overlap
from gisrisk.inputs.rasters import Raster
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.settings import Settings
from gisrisk.inputs.study import Study


@dataclass(frozen=True)
class Site:
    settings: Settings
    pipelines: Layer | None
    equipment: Layer | None
    buildings: Layer | None
    stations: Layer | None
    context: list[Layer]
    ignition: list[IgnitionKind]
    origins: list[dict[str, Any]]  # the record of each input
    paths: list[Path]  # of every file read, which results must never replace
    log: Log


def read_site(study: Study) -> Site:
    """Read all inputs. Problems are in the site's log; a site with any must not be computed."""
    settings = study._settings
    log = Log(file=str(study._file or ""), notices=list(study._notices))
    layers: list[Layer] = []

    def read(role: fields.Role, spec: LayerSpec | None) -> Layer | None:
        layer = None if spec is None else read_layer(role, spec, study._folder, log)
        if layer is not None:
            layers.append(layer)
        return layer

    pipelines = read(fields.PIPELINES, settings.pipelines)
    equipment = read(fields.EQUIPMENT, settings.equipment)
    buildings = read(fields.BUILDINGS, settings.buildings)
    stations = read(fields.STATIONS, settings.stations)
    context = [layer for spec in settings.context if (layer := read(fields.CONTEXT, spec)) is not None]
    constants = settings.all_constants
    ignition = [kind for spec in settings.ignition if (kind := read_ignition(spec, study._folder, constants, log))]
    layers += [kind.data for kind in ignition if isinstance(kind.data, Layer)]
    rasters = [kind.data for kind in ignition if isinstance(kind.data, Raster)]

    if pipelines is not None:
        pipelines = sources.complete_pipelines(pipelines)
    if equipment is not None:
        equipment = sources.complete_equipment(equipment, pipelines)
        if settings.pipelines is None and not log.problems and not sources.is_source(equipment).any():
            equipment.log.problem("Nothing here can rupture. Give a diameter and a pressure to what holds gas.")
    if buildings is not None and buildings.is_placed:
        repeated = pd.DataFrame(shapely.bounds(buildings.geometry)).duplicated()
        buildings.log.note("It lies exactly on another building. Both were counted.", buildings.ids[repeated])
    for layer in layers[1:]:
        check_overlap(layer, layers[0])

    origins = [layer.origin for layer in layers] + [raster.origin for raster in rasters]
    paths = [part for layer in layers if layer.path for part in files.parts_of(layer.path)]
    paths += [raster.path for raster in rasters]
    if study._file is not None:
        origins.insert(0, {"role": "study", "path": study._file.name, "sha256": files.fingerprint(study._file)})
        paths.append(study._file)
    return Site(settings, pipelines, equipment, buildings, stations, context, ignition, origins, paths, log)
