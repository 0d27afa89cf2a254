"""The chance that a rupture's cloud finds a source of ignition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.ignition_sources import IgnitionFeatures, IgnitionKind, IgnitionRaster
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.physics.ignition import delayed_ignition
from gisrisk.reuse import kept
from gisrisk.spatial import shapes
from gisrisk.spatial.frames import WGS84, Geometries, Indices, grown_boxes, hectares, metres_per_degree, tile_of

_AT_ONCE = 1000  # neighbouring areas, whose raster window is read as one
_MOST_CELLS, _SMALLEST_CELL = 8000, 20.0  # of the grid that is drawn; m
_GRID_REACH = 1.5  # LEL radii
WHOLE = 0.9999  # coverage that is complete but for rounding


@dataclass(frozen=True)
class Sum:
    """Effective sources of the densities under some areas, with a column for day and one for night."""

    scattered: FloatArray  # of densities, whose sources may or may not lie under an area
    assumed: FloatArray  # where some kind has no data
    coverage: FloatArray  # the share of each area that the patchiest kind covers
    has_data: FloatArray  # the same for the most complete kind


def effective_sources(areas: Geometries, kinds: Sequence[IgnitionKind], constants: Mapping[str, float]) -> Sum:
    """Where a kind has no data, it is taken to go on as under the rest of the area, and at least as industrial land."""
    size = hectares(areas)[:, None]
    floor = np.array([constants["industrial_ignition_day"], constants["industrial_ignition_night"]])
    known, assumed, coverage = np.zeros((len(areas), 2)), np.zeros((len(areas), 2)), []
    for kind in kinds:
        found, share = (
            _on_raster(areas, size, kind) if isinstance(kind, IgnitionRaster) else _on_features(areas, size, kind)
        )
        share = np.where(share >= WHOLE, 1.0, share)[:, None]
        density = found / (size * np.maximum(share, 1e-9))
        known += found
        assumed += np.maximum(density, floor) * size * (1 - share)
        coverage.append(share[:, 0])
    return Sum(known, assumed, np.min(coverage, axis=0), np.max(coverage, axis=0))


def _on_raster(areas: Geometries, size: FloatArray, kind: IgnitionRaster) -> tuple[FloatArray, FloatArray]:
    from gisrisk.spatial.zonal import covered_sums

    raster, sums = kind.data, np.zeros((3, len(areas)))
    west, south, _, _ = shapely.bounds(areas).T
    for near in pd.Series(west).groupby(tile_of(west, south)).indices.values():
        for batch in np.array_split(near, -(-len(near) // _AT_ONCE)):
            for turn in raster.turns(areas[batch]):
                values, corner = raster.window(side := raster.side(areas[batch], turn))
                outlines = raster.in_cells(side, corner)
                sums[:, batch] += [*covered_sums(values, outlines), shapely.area(outlines)]
    total, covered, cells = sums
    mean, share = (each / np.maximum(cells, 1e-300) for each in (total, covered))
    return np.repeat(kind.strength * mean[:, None] * size, 2, axis=1), share


def _on_features(areas: Geometries, size: FloatArray, kind: IgnitionFeatures) -> tuple[FloatArray, FloatArray]:
    found, share = np.zeros((len(areas), 2)), np.ones(len(areas))
    area, part = shapely.STRtree(kind.areas).query(areas, predicate="intersects")
    np.add.at(found, area, _shares(areas[area], kind.areas[part])[:, None] * size[area] * kind.density[part])
    if kind.background is not None:
        share = _shares(areas, np.full(len(areas), kind.extent))
        found += share[:, None] * size * kind.background
    return found, share


def _known(kinds: Sequence[IgnitionKind]) -> tuple[Geometries, FloatArray, FloatArray]:
    """The sources that are known to be there: their shapes, how many each is, and the strength of one."""
    own = [(kind.known, kind.count, kind.strength) for kind in kinds if isinstance(kind, IgnitionFeatures)]
    shapes, count, strength = map(np.concatenate, zip((np.zeros(0, dtype=object), [], []), *own, strict=True))
    return shapes, count, strength


def _shares(areas: Geometries, others: Geometries) -> FloatArray:
    """The share of each area that the other covers."""
    shapely.prepare(others)
    share = np.ones(len(areas))
    cut = ~shapely.contains_properly(others, areas)
    share[cut] = shapely.area(shapely.intersection(areas[cut], others[cut])) / shapely.area(areas[cut])
    return share


def delayed(sources: Sources, source: Indices, points: Geometries, kinds: Sequence[IgnitionKind]) -> pd.DataFrame:
    """For ruptures in degrees: the chance of delayed ignition from the known sources, and with the assumed ones."""
    found = np.zeros((len(source), 3))
    for footprints, rows in sources.by_pipe(source):
        found[rows] = _in_clouds(points[rows], footprints.lel_radius, kinds, sources.method.constants)
    return pd.DataFrame(found, columns=["p_delayed_ignition", "p_delayed_cautious", "ignition_coverage"])


@kept
def _in_clouds(
    points: Geometries, radius: float, kinds: Sequence[IgnitionKind], constants: Mapping[str, float]
) -> FloatArray:
    clouds, (places, count, strength) = shapes.discs(points, np.full(len(points), radius)), _known(kinds)
    total = effective_sources(clouds, kinds, constants)
    # The paper's sum is for a number of sources that is left to chance. One that is there has its whole strength.
    missed, (cloud, place) = np.ones((len(clouds), 1)), shapely.STRtree(places).query(clouds, predicate="intersects")
    np.multiply.at(missed[:, 0], cloud, ((1 - strength) ** count)[place])
    known, cautious = (
        (1 - missed * (1 - delayed_ignition(scattered))) @ (constants["day_share"], 1 - constants["day_share"])
        for scattered in (total.scattered, total.scattered + total.assumed)
    )
    return np.column_stack([np.where((total.has_data > 0) | (known > 0), known, np.nan), cautious, total.coverage])


def ignition_grid(sources: Sources, kinds: Sequence[IgnitionKind]) -> gpd.GeoDataFrame:
    """All kinds together on square cells around the sources, for drawing. Cells with no sources are left out."""
    reach = _GRID_REACH * np.array([footprints.lel_radius for footprints in sources.footprints])[sources.pipe]
    size = max(
        _SMALLEST_CELL,
        np.sqrt((2 * reach * (sources.lengths + 2 * reach)).sum() / _MOST_CELLS),
        sources.lengths.sum() / _MOST_CELLS,
    )
    step = np.ceil(size / 10) * 10 / np.array(metres_per_degree(shapely.total_bounds(sources.geometry)[1::2].mean()))
    found = []
    for geometry, distance in zip(sources.geometry, reach, strict=True):
        track = shapely.get_coordinates(shapely.segmentize(geometry, step.min() / 2))
        span = np.arange(-np.ceil(distance / size), np.ceil(distance / size) + 1)
        around = np.stack(np.meshgrid(span, span), axis=-1).reshape(-1, 2)
        around = around[np.hypot(*around.T) <= distance / size + 0.5]
        found.append((np.unique(track // step, axis=0)[:, None] + around).reshape(-1, 2))
    corners = np.unique(np.concatenate(found), axis=0)
    cells = shapely.box(*(corners * step).T, *((corners + 1) * step).T)
    day = sources.method.constants["day_share"]
    number = effective_sources(cells, kinds, sources.method.constants).scattered @ (day, 1 - day)
    places, count, strength = _known(kinds)
    place, cell = shapely.STRtree(cells).query(shapely.point_on_surface(places), predicate="intersects")
    density = (number + np.bincount(cell, (count * strength)[place], len(cells))) / hectares(cells)
    grid = gpd.GeoDataFrame({"sources_per_ha": density}, geometry=cells, crs=WGS84)
    return grid[density > 0].reset_index(drop=True)


@dataclass(frozen=True)
class Delayed:
    """The cautious chance of delayed ignition, at any place on the sources."""

    sources: Sources
    kinds: Sequence[IgnitionKind]

    def __call__(self, source: Indices, points: Geometries) -> FloatArray:
        return np.asarray(delayed(self.sources, source, points, self.kinds)["p_delayed_cautious"], dtype=float)

    def over_stretches(self, ruptures: pd.DataFrame) -> FloatArray:
        """The mean over the stretch that each rupture point stands for, so that no flame falls between two."""
        chance = ruptures["p_delayed_cautious"].to_numpy(float, copy=True)
        middle, length = ruptures["chainage_m"].to_numpy(), ruptures["length_m"].to_numpy()
        for source, rows in positions_by(ruptures["source"]).items() if len(self._tree) else ():
            rows = rows[length[rows] > 0]
            if not len(rows) or not len(jumps := self.jumps(source)):
                continue
            bounds = np.append(0, middle[rows] + length[rows] / 2)
            cuts = np.union1d(bounds, jumps.clip(0, bounds[-1]))
            owner = rows[np.searchsorted(bounds, cuts[:-1], side="right") - 1]
            split = np.bincount(owner)[owner] > 1
            places = self.sources.tracks[source].point_at(((cuts[:-1] + cuts[1:]) / 2)[split])
            chance[owner[split]] = 0
            parts = self(np.full(len(places), source), np.asarray(shapely.points(places))) if len(places) else 0
            np.add.at(chance, owner[split], parts * np.diff(cuts)[split] / length[owner[split]])
        return np.asarray(chance.clip(0, 1))

    def jumps(self, source: int) -> FloatArray:
        """The chainages at which the cloud begins or ceases to reach a known source."""
        radius = self.sources.footprints[self.sources.pipe[source]].lel_radius
        near = self._tree.query(grown_boxes(self.sources.tracks[source].segments, radius))[1]
        places = self._tree.geometries[np.unique(near)]
        corners, place = shapely.get_coordinates(places, return_index=True)
        discs = shapes.discs(np.asarray(shapely.points(corners)), np.full(len(corners), radius))
        reached = shapely.convex_hull(shapely.geometrycollections(discs, indices=place)) if len(place) else discs
        return np.concatenate(self.sources.tracks[source].spans_in(shapely.STRtree(np.asarray(reached)))[1:])

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(_known(self.kinds)[0])
