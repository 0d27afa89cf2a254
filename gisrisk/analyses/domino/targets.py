"""What can be hit. An item is a piece of equipment or a whole pipe, however that was cut into features."""

from collections.abc import Mapping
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

WIDER = 1.5  # times the bore: a pipe so much wider than the one that failed is never the same pipe
TOUCH = 5e-6  # degrees: about half a metre
_STRAIGHT, _LONGEST = 3e-7, 4e-3  # degrees: a few centimetres, and a few hundred metres
_ROOMY = ["building", "tank"]
_STATION_GAP = 0.5  # m, that is closed in a station's piping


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
    joints: pd.DataFrame  # `lon` and `lat` where one `pipe` ends on an `other`, or that on it. A crossing is none.

    @classmethod
    def of(cls, layers: list[Layer], sources: Sources, protected: Mapping[str, Protection]) -> "Targets":
        values = pd.concat([layer.values for layer in layers], ignore_index=True)
        shapes, ids = np.concatenate([layer.geometry for layer in layers]), values["id"].to_numpy(object)
        source = pd.Index(sources.ids).get_indexer(pd.Index(ids))
        described, feature_of = _described(values, shapes, sources, protected), np.flatnonzero(source >= 0)
        kind, bore = described.iloc[feature_of].groupby(["build", *VECTORS]).ngroup(), described["bore"].to_numpy()
        whole, alone = _pipes(sources), np.setdiff1d(np.arange(len(ids)), feature_of[sources.is_piping])
        piping = [
            (at, own) for at, each in enumerate(whole) for own in _parts(each, np.asarray(kind), bore[feature_of])
        ]
        members = [np.unique(np.concatenate([each.line for each in own])) for _, own in piping]
        pipes = described.iloc[[feature_of[own[sources.harm_reach[own].argmax()]] for own in members]]
        pipes = pipes.assign(pipe=[at for at, _ in piping])
        for name, worst in (("volume", np.min), ("height", np.max), ("bore", np.max)):
            values_of = described[name].to_numpy()[feature_of]
            pipes[name] = np.array([worst(values_of[own]) for own in members], dtype=float)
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
        return cls(ids, source, shapes, *every, [strokes[at] for at in order], _joints(whole))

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
    # Something drawn as a point covers at least the ground that a sphere of its volume would.
    shadow = np.where(ground > 0, ground, np.pi * (0.75 / np.pi * values["volume"].astype(float).fillna(0)) ** (2 / 3))
    factors = [[getattr(protected.get(name, Protection()), vector) for vector in VECTORS] for name in values["id"]]
    return pd.DataFrame(factors, columns=list(VECTORS)).assign(
        feature=np.arange(len(values)),
        build=values["kind"].map(BUILDS).mask(values["buried"] & (values["kind"] != "building"), "buried"),
        volume=values["volume"].astype(float).fillna((ground * height).where(roomy, constants["item_volume_m3"])),
        area=(np.sqrt(shadow) + 2) ** 2 + np.minimum(_lengths(values, sources), constants["fragment_range_m"]) * 2,
        height=height,
        bore=values["diameter"].fillna(0),
    )


def _lengths(values: pd.DataFrame, sources: Sources) -> FloatArray:
    return np.asarray(pd.Series(sources.lengths, sources.ids).reindex(values["id"], fill_value=0), dtype=float)


def _pipes(sources: Sources) -> list[list[Stroke]]:
    in_station = np.flatnonzero(sources.is_piping & (sources.table["layer"] == "equipment")).tolist()
    networks = sources.network, Network.of({line: sources.tracks[line] for line in in_station}, _STATION_GAP)
    return [pipe for network in networks for pipe in pipes_of(network)]


def _parts(pipe: list[Stroke], kind: Indices, bore: FloatArray) -> list[list[Stroke]]:
    """The strokes of each item of a pipe: of the sources that are of one ``kind``, and of much the same bore."""
    widest, parts = dict[float, float](), dict[tuple[int, float], list[Stroke]]()
    for size in sorted({bore[line] for stroke in pipe for line in stroke.line}, reverse=True):
        widest[size] = next((each for each in widest.values() if each <= WIDER * size), size)
    for stroke in pipe:
        keys = [(kind[line], widest[bore[line]]) for line in stroke.line]
        changes = [at for at in range(len(keys)) if not at or keys[at] != keys[at - 1]]
        for first, beyond in pairwise([*changes, len(keys)]):
            part = Stroke(stroke.tracks, stroke.line[first:beyond], stroke.chainage[first:beyond])
            parts.setdefault(keys[first], []).append(part)
    return list(parts.values())


def _joints(pipes: list[list[Stroke]]) -> pd.DataFrame:
    """Those of the main strokes. A cross-connection does not make one of two lines that each have their own gas."""
    mains = [each[0] for each in pipes]
    tips = np.reshape([each.points(np.array([0, each.length]))[:, :2] for each in mains], (-1, 2))
    tree = shapely.STRtree([_line([each]) for each in mains])
    tip, other = tree.query(np.asarray(shapely.points(tips)), "dwithin", distance=TOUCH)
    found: pd.DataFrame = pd.DataFrame({"pipe": tip // 2, "other": other, "lon": tips[tip, 0], "lat": tips[tip, 1]})[
        tip // 2 != other
    ]
    return pd.concat([found, found.assign(pipe=found["other"], other=found["pipe"])])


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
