"""The buildings and people of a study, and the one pass over its pieces."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import shapely
from pydantic import model_validator

from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.analyses.exposure.neighbourhood import Part, PieceWork, Whole, work_on
from gisrisk.analyses.exposure.pieces import Pieces, Scope
from gisrisk.analyses.exposure.work import BuildingExposure, BuildingLayers
from gisrisk.analyses.frequency.stages import emitters, harm_fields, listed_reach, risk_reach, rupture_points
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.analysis import Hook
from gisrisk.engine.settings import Settings
from gisrisk.engine.stages import Context, Stage
from gisrisk.errors import listing
from gisrisk.inputs import fields
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.occupants import flag_guesses, notice_estimates
from gisrisk.inputs.packed import bounds_of
from gisrisk.inputs.population import Population, PopulationSpec, read_population
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.uses import use_class
from gisrisk.results.spool import Spool

PIECE_WORK = Hook[PieceWork[Any, Any]]()


class ExposureSettings(Settings):
    buildings: LayerSpec | None = None
    population: PopulationSpec | None = None

    @model_validator(mode="after")
    def _has_somebody_to_expose(self) -> Self:
        if self.names("exposure") and not self.has_people():
            raise ValueError(
                "The exposure analysis needs [buildings] or [population]. Add one, or take it out of analyses."
            )
        return self

    def has_people(self) -> bool:
        return self.buildings is not None or self.population is not None


def has_people(context: Context) -> bool:
    return context.settings(ExposureSettings).has_people()


@Stage
def building_layer(context: Context) -> Layer | None:
    layer = inputs.read(context, fields.BUILDINGS, context.settings(ExposureSettings).buildings)
    if layer is not None and layer.is_placed:
        repeated, uses = pd.DataFrame(bounds_of(layer.shapes)).duplicated(), layer.values["use"]
        layer.log.note("building_twice", "It lies exactly on another building. Both were counted.", layer.ids[repeated])
        notice_estimates(layer.values, layer.log)
        if (unknown := use_class(uses).isna()).any():
            layer.log.note(
                "uses_unknown",
                "{count:,} buildings have no use that is known ({uses}), and were taken as housing.",
                count=unknown.sum(),
                uses=listing(uses[unknown].fillna("(empty)").value_counts().index, most=5),
            )
    return layer


@Stage
def population(context: Context) -> Population | None:
    spec = context.settings(ExposureSettings).population
    found = None if spec is None else read_population(spec, context.folder(spec.path), context.log)
    if found and (layer := building_layer(context)) is not None and layer.is_placed:
        found.raster.log.warn(
            "homes_taken_from_raster",
            "The people of homes in [buildings] were taken from the raster's cells, so that none count twice. If a "
            "home is newer than the raster, that leaves too few around it: judge it with gisrisk site instead.",
        )
    return found


@Stage
def buildings(context: Context) -> Buildings | None:
    if (layer := building_layer(context)) is None:
        return None
    found = Buildings.of(layer, dict(inputs.method(context).constants))
    flag_guesses(layer.values, found.table, context.logged(layer).log)
    return found


def pass_over(
    context: Context,
    works: Sequence[PieceWork[Any, Any]],
    ruptures: pd.DataFrame | None = None,
    within: shapely.Geometry | None = None,
) -> Iterator[list[Any]]:
    """For each piece, the part of each work: by default for all the ``ruptures``, and not only ``within`` a box."""
    found, with_emitters = sources(context), any(work.needs_emitters for work in works)
    far = risk_reach(context) if with_emitters else found.harm_reach
    reach = np.maximum(found.full_reach, far) if with_emitters else found.reach
    for farther in (found.jet_reach, *(work.reach() for work in works)):
        reach = np.maximum(reach, farther)
    scope = Scope(
        found, harm_fields(context), population(context), reach, listed_reach(context), far, context.is_on("risk")
    )
    ruptures = rupture_points(context) if ruptures is None else ruptures
    pieces = Pieces(scope, ruptures, emitters(context) if with_emitters else None, buildings(context), within)
    return context.map("Buildings and people", work_on, (scope, tuple(works)), pieces)


def found_alone(
    context: Context,
    work: PieceWork[Part, Whole],
    ruptures: pd.DataFrame | None = None,
    within: shapely.Geometry | None = None,
) -> Whole:
    """By one work, in a `pass_over` of its own."""
    return work.joined([part for (part,) in pass_over(context, [work], ruptures, within)])


class Surveyed(NamedTuple):
    wholes: dict[type, Any]  # by the class of their work
    layers: dict[str, pd.DataFrame | Spool]


@Stage
def surveyed(context: Context) -> Surveyed:
    works = context.gather(PIECE_WORK) if has_people(context) else []
    if not works:
        return Surveyed({}, {})
    layer, every, done = building_layer(context), buildings(context), []
    layers = BuildingLayers(context.logged(layer), every) if layer is not None and every else None
    for parts in pass_over(context, works):
        done.append(parts)
        if layers and isinstance(works[0], BuildingExposure):
            layers.take(parts[0])
    wholes = {type(work): work.joined(list(parts)) for work, parts in zip(works, zip(*done, strict=True), strict=True)}
    return Surveyed(wholes, layers.closed() if layers else {})


def found_by(context: Context, work: type[PieceWork[Part, Whole]]) -> Whole | None:
    """None if it was not offered, or the study has neither buildings nor people."""
    return surveyed(context).wholes.get(work)
