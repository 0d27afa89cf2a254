"""One piece in metres, and the work that an analysis does on it. All analyses share one pass over the pieces."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.pieces import Piece, Scope
from gisrisk.analyses.exposure.residents import Residents
from gisrisk.analyses.exposure.vicinity import Samples, Vicinity, standoffs
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.spool import stacked
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame, Geometries, Indices, grown_boxes, tile_boxes
from gisrisk.spatial.subdivision import subdivided

Part = TypeVar("Part")
Whole = TypeVar("Whole")

_HOMES_ACROSS_A_CELL = 4


class PieceWork(ABC, Generic[Part, Whole]):
    """It is sent to the workers, so it holds only what they need."""

    needs_emitters: ClassVar[bool] = True

    def reach(self) -> FloatArray | float:
        """How far from each source it looks, if that is beyond the zones and the harm [m]."""
        return 0.0

    @abstractmethod
    def on_piece(self, place: "Neighbourhood") -> Part: ...

    @abstractmethod
    def joined(self, parts: list[Part]) -> Whole: ...

    def also_listed(self, place: "Neighbourhood") -> Indices:
        """Buildings that belong in the results, though they may lie in no zone."""
        return np.zeros(0, dtype=np.intp)

    def columns(self, place: "Neighbourhood") -> dict[str, FloatArray]:
        """For the buildings layer, with a value for each of the ``listed``."""
        return {}


@dataclass(frozen=True)
class Neighbourhood:
    """Each thing is computed once, for whichever analysis asks first."""

    scope: Scope
    piece: Piece
    works: tuple[PieceWork[Any, Any], ...]
    _found: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, compute: Callable[[], Part]) -> Part:
        if key not in self._found:
            self._found[key] = compute()
        value: Part = self._found[key]
        return value

    @cached_property
    def frame(self) -> Frame:
        return Frame.of_tile(self.piece.tile)

    @cached_property
    def vicinity(self) -> Vicinity:
        piece, frame = self.piece, self.frame
        return Vicinity(
            self.scope.sources,
            frame,
            piece.source,
            frame.to_metres(piece.stretches),
            piece.emitters,
            self.scope.risk_reach,
        )

    @cached_property
    def every_outline(self) -> Geometries:
        """Of the buildings that the piece sees, its own or not."""
        buildings = self.piece.buildings
        return np.zeros(0, dtype=object) if buildings is None else np.asarray(self.frame.to_metres(buildings.geometry))

    @cached_property
    def own(self) -> np.ndarray:
        buildings = self.piece.buildings
        return np.zeros(0, dtype=bool) if buildings is None else buildings.table["tile"].to_numpy() == self.piece.tile

    @cached_property
    def table(self) -> pd.DataFrame:
        """The buildings that it owns. What follows is about these."""
        assert self.piece.buildings is not None
        return self.piece.buildings.table[self.own]

    @cached_property
    def outlines(self) -> Geometries:
        return np.asarray(self.every_outline[self.own])

    @cached_property
    def pairs(self) -> pd.DataFrame:
        pairs = self.vicinity.near(self.outlines, self.scope.margin)
        shape, stretch, distance = (pairs[name].to_numpy() for name in ("shape", "stretch", "distance"))
        height = self.table["height"].to_numpy()[shape]
        return pairs.assign(
            standoff=standoffs(self.vicinity.stretches[stretch], self.outlines[shape], distance, height)
        )

    @cached_property
    def in_zones(self) -> Indices:
        pairs = self.pairs
        return np.unique(pairs["shape"][(pairs["distance"] <= self.scope.listed[pairs["source"]]) | pairs["in_jet"]])

    @cached_property
    def listed(self) -> Indices:
        return np.unique(np.concatenate([self.in_zones, *(work.also_listed(self) for work in self.works)]))

    @cached_property
    def samples(self) -> Samples:
        """Without risk, only the buildings in the zones need any."""
        pairs = self.pairs if self.scope.with_risk else self.pairs[self.pairs["shape"].isin(self.in_zones)]
        return self.vicinity.samples(self.outlines, pairs)

    def direct(self, harm: Harm) -> FloatArray:
        """The yearly chance of a harm at the samples, from the sources' own failures."""
        emitters = self.piece.emitters
        assert emitters is not None
        return self.once(harm, lambda: self.scope.fields[harm].at(emitters, self.samples.points, self.frame))

    @cached_property
    def residents(self) -> Residents | None:
        population, buildings = self.scope.population, self.piece.buildings
        if population is None:
            return None
        reach = self.scope.reach[self.piece.source]
        tile = grown_boxes(tile_boxes(np.array([self.piece.tile])), reach.max())[0]
        area = shapely.box(*shapely.total_bounds(grown_boxes(self.piece.stretches, reach))).intersection(tile)
        housed = np.zeros(0)
        if buildings is not None:  # those at work by night live somewhere else
            housed = buildings.table["people_night"].where(buildings.table["use_class"] == "housing", 0).to_numpy()
        homes = subdivided(self.every_outline, population.raster.cell_size() / _HOMES_ACROSS_A_CELL)
        places = np.column_stack(self.frame.lonlat(homes.centres))
        return Residents.under(population, area, places, housed[homes.owner] * homes.share)


def work_on(shared: tuple[Scope, tuple[PieceWork[Any, Any], ...]], piece: Piece) -> list[Any]:
    place = Neighbourhood(shared[0], piece, shared[1])
    return [work.on_piece(place) for work in place.works]


def in_order(tables: list[pd.DataFrame | None]) -> pd.DataFrame | None:
    """The tables of the pieces as one, by its index; None if no piece gave any."""
    found = [table for table in tables if table is not None]
    return stacked(found).sort_index(kind="stable") if found else None
