"""What can be hit. An item is a piece of equipment or a whole pipe, however that was cut into features."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.settings import Protection
from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.geometry import simple_parts
from gisrisk.inputs.layers import Layer
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import BUILDS, VECTORS
from gisrisk.spatial.frames import Geometries, Indices, hectares
from gisrisk.spatial.network import Network
from gisrisk.spatial.strokes import Stroke, pipes_of

TOUCH = 1e-5  # degrees: about a metre
_STRAIGHT, _LONGEST = 3e-7, 4e-3  # degrees: a few centimetres, and a few hundred metres
_ROOMY = ["building", "tank"]
_STATION_GAP = 1.0  # m, that is closed in a station's piping


@dataclass(frozen=True)
class Targets:
    """The items, then the roof over each item that stands in a building. Elsewhere a target is its position here.

    The table has `feature`, `build`, `volume`, `area`, `height`, `bore` and the `VECTORS`, as what protection leaves
    of each. `pipe` is the same for the unlike parts of one pipe. A roof has the `item` under it and its `hall`.
    These three are -1 for none.
    """

    ids: Geometries  # of the features
    source: Indices  # each feature's position in the sources, or -1
    features: Geometries
    table: pd.DataFrame
    geometry: Geometries
    strokes: list[list[Stroke]]  # of each item; none unless it is piping

    @classmethod
    def of(cls, layers: list[Layer], sources: Sources, protected: Mapping[str, Protection]) -> "Targets":
        values = pd.concat([layer.values for layer in layers], ignore_index=True)
        shapes, ids = np.concatenate([layer.geometry for layer in layers]), values["id"].to_numpy(object)
        source = pd.Index(sources.ids).get_indexer(pd.Index(ids))
        described, feature_of = _described(values, shapes, sources, protected), np.flatnonzero(source >= 0)
        kind = described.iloc[feature_of].assign(pipe=sources.pipe).drop(columns=["feature", "area"])
        piping = list(_piping(sources, np.asarray(kind.groupby(list(kind)).ngroup())))
        alone = np.setdiff1d(np.arange(len(ids)), feature_of[sources.is_piping])
        pipes = described.iloc[[feature_of[own[0].line[0]] for _, own in piping]].assign(pipe=[at for at, _ in piping])
        # A piece hits what it lands on or within a metre of. Of a long pipe, only so much is in range.
        lengths = np.array([sum(each.length for each in own) for _, own in piping])
        pipes["area"] = np.minimum(lengths, sources.method.constants["fragment_range_m"]).clip(2) * (pipes["bore"] + 2)
        table = pd.concat([described.iloc[alone].assign(pipe=-1), pipes]).astype({"pipe": int})
        strokes: list[list[Stroke]] = [*([] for _ in alone), *(own for _, own in piping)]
        geometry = np.concatenate([shapes[alone], np.array([_line(own) for _, own in piping], dtype=object)])
        # From west to east, so that the order of the features changes no draw.
        order = np.lexsort(shapely.bounds(geometry).round(6).T[::-1])
        table, geometry = table.iloc[order].assign(item=-1, hall=-1).reset_index(drop=True), geometry[order]
        roofs, under = _roofs(table, geometry)
        every = pd.concat([table, roofs], ignore_index=True), np.concatenate([geometry, under])
        return cls(ids, source, shapes, *every, [strokes[at] for at in order])

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def factors(self) -> FloatArray:
        """[target, vector]."""
        return self.table[list(VECTORS)].to_numpy(float)

    @cached_property
    def item(self) -> Indices:
        """Each target's item: itself, or that under a roof."""
        return np.where(self.table["item"] >= 0, self.table["item"], np.arange(len(self)))

    @cached_property
    def segments(self) -> tuple[Indices, FloatArray]:
        """The target of each straight piece of an outline, and [piece, start and end, lon and lat]. A point is one."""
        found = [(at, part) for at, shape in enumerate(self.geometry) for part in simple_parts(shape)]
        owner, parts = np.array([at for at, _ in found]), np.array([part for _, part in found], dtype=object)
        outlines = np.where(shapely.get_dimensions(parts) == 2, shapely.boundary(parts), parts)
        lines, part = shapely.get_parts(
            shapely.segmentize(shapely.simplify(outlines, _STRAIGHT), _LONGEST), return_index=True
        )
        points, line = shapely.get_coordinates(lines, return_index=True)
        follows = np.append(line[1:] == line[:-1], False)
        start = np.flatnonzero(follows | (np.bincount(line)[line] == 1))
        return owner[part[line[start]]], np.stack([points[start], points[start + follows[start]]], axis=1)

    @cached_property
    def joints(self) -> pd.DataFrame:
        """Where one ``pipe`` ends on an ``other``, or that on it: ``lon`` and ``lat``. Pipes that cross have none."""
        pipe = self.table["pipe"].to_numpy()
        tips = [
            (pipe[item], *tip[:2])
            for item, own in enumerate(self.strokes)
            for stroke in own
            for tip in stroke.points(np.array([0, stroke.length]))
        ]
        table, piping = pd.DataFrame(tips, columns=["pipe", "lon", "lat"]), np.flatnonzero(pipe >= 0)
        points = shapely.points(table[["lon", "lat"]].to_numpy(float))
        tip, item = shapely.STRtree(self.geometry[piping]).query(points, "dwithin", distance=TOUCH)
        found: pd.DataFrame = (
            table.iloc[tip].assign(other=pipe[piping[item]]).astype({"pipe": int}).query("pipe != other")
        )
        return pd.concat([found, found.assign(pipe=found["other"], other=found["pipe"])])


def heights_of(values: pd.DataFrame, shapes: Geometries, constants: Mapping[str, float]) -> pd.Series:
    """Of equipment: as stated, or else from a building's or a tank's volume, or else assumed."""
    ground, is_roomy = hectares(shapes) * 1e4, values["kind"].isin(_ROOMY)
    by_volume = (values["volume"] / ground.clip(1e-9)).where(is_roomy & (ground > 0))
    usual = is_roomy.map({True: constants["item_height_m"], False: constants["low_item_height_m"]})
    height = values["height"].where(values["height"] > 0, by_volume).astype(float).fillna(usual)
    return height.mask(values["kind"] == "building", height.clip(lower=constants["least_height_m"]))


def _described(
    values: pd.DataFrame, shapes: Geometries, sources: Sources, protected: Mapping[str, Protection]
) -> pd.DataFrame:
    constants, ground = sources.method.constants, hectares(shapes) * 1e4
    values = values.reindex(columns=values.columns.union(["volume", "height"]))
    height, roomy = heights_of(values, shapes, constants), values["kind"].isin(_ROOMY) & (ground > 0)
    factors = [[getattr(protected.get(name, Protection()), vector) for vector in VECTORS] for name in values["id"]]
    return pd.DataFrame(factors, columns=list(VECTORS)).assign(
        feature=np.arange(len(values)),
        build=values["kind"].map(BUILDS).mask(values["buried"] & (values["kind"] != "building"), "buried"),
        volume=values["volume"].astype(float).fillna((ground * height).where(roomy, constants["item_volume_m3"])),
        area=(np.sqrt(ground) + 2) ** 2 + np.minimum(_lengths(values, sources), constants["fragment_range_m"]) * 2,
        height=height,
        bore=values["diameter"].fillna(0),
    )


def _lengths(values: pd.DataFrame, sources: Sources) -> FloatArray:
    return np.asarray(pd.Series(sources.lengths, sources.ids).reindex(values["id"], fill_value=0), dtype=float)


def _piping(sources: Sources, kind: Indices) -> Iterator[tuple[int, list[Stroke]]]:
    """Each pipe's number with the strokes of one of its parts. The sources of a part are of one ``kind``."""
    in_station = np.flatnonzero(sources.is_piping & (sources.table["layer"] == "equipment")).tolist()
    networks = sources.network, Network.of({line: sources.tracks[line] for line in in_station}, _STATION_GAP)
    for number, strokes in enumerate(pipe for network in networks for pipe in pipes_of(network)):
        parts: dict[int, list[Stroke]] = {}
        for stroke in strokes:
            changes = [0, *np.flatnonzero(np.diff(kind[stroke.line])) + 1, len(stroke.line)]
            for first, beyond in pairwise(changes):
                part = Stroke(stroke.tracks, stroke.line[first:beyond], stroke.chainage[first:beyond])
                parts.setdefault(kind[stroke.line[first]], []).append(part)
        yield from ((number, own) for own in parts.values())


def _line(strokes: list[Stroke]) -> shapely.Geometry:
    return shapely.MultiLineString([each.points(each.vertices())[:, :2] for each in strokes])


def _roofs(table: pd.DataFrame, geometry: Geometries) -> tuple[pd.DataFrame, Geometries]:
    """Each is built and protected as its hall, and has the shape of what it covers."""
    is_building = (table["build"] == "building").to_numpy()
    halls = np.flatnonzero(is_building & (shapely.get_dimensions(geometry) == 2))
    probes = np.where(shapely.get_dimensions(geometry) == 1, geometry, shapely.point_on_surface(geometry))
    item, hall = shapely.STRtree(geometry[halls]).query(probes, predicate="intersects")
    under = shapely.intersection(geometry[item], geometry[hall := halls[hall]])
    is_inside = (shapely.get_dimensions(geometry[item]) != 1) | (shapely.length(under) > TOUCH / 10)
    kept = np.flatnonzero(is_inside & ~is_building[item] & (table["build"].to_numpy()[item] != "buried"))
    return table.iloc[hall[kept]].assign(item=item[kept], hall=hall[kept]), under[kept]
