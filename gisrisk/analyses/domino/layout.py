"""Who can hit whom: the targets, and the places on the sources that have a target within reach."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.settings import Protection
from gisrisk.analyses.frequency import rates as frequency
from gisrisk.analyses.frequency.ignition import Delayed
from gisrisk.analyses.frequency.rates import RELEASES, Rates
from gisrisk.analyses.frequency.ruptures import place_ruptures
from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.layers import Layer
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import BUILDS, VECTORS, Attack
from gisrisk.spatial.frames import Geometries, Indices, grown_boxes, hectares, points_of

STEP = 10.0  # m between the places on a line, whatever the study's spacing
_MOST_PLACES = 100_000
_JOINT = 1e-5  # degrees: about a metre


@dataclass(frozen=True)
class Targets:
    """Pipelines and all equipment. Elsewhere a target is its position here."""

    table: pd.DataFrame  # id, build, volume, area; source and house, each -1 for none
    geometry: Geometries
    factors: FloatArray  # [target, vector]

    @classmethod
    def of(cls, layers: list[Layer], sources: Sources, protected: Mapping[str, Protection]) -> "Targets":
        values = pd.concat([layer.values for layer in layers], ignore_index=True)
        geometry, constants = np.concatenate([layer.geometry for layer in layers]), sources.method.constants
        source = pd.Index(sources.ids).get_indexer(pd.Index(values["id"]))
        build = values["kind"].map(BUILDS).mask(values["buried"] & (values["kind"] != "building"), "buried")
        ground, length = hectares(geometry) * 1e4, np.where(source >= 0, sources.lengths[source], 0)
        roomy = values["kind"].isin(["building", "tank"]) & (ground > 0)
        guess = pd.Series(np.where(roomy, ground * constants["item_height_m"], constants["item_volume_m3"]))
        # A piece hits what it lands on or within a metre of. Of a long pipe, only so much is in range.
        strip = np.minimum(length, constants["fragment_range_m"]) * (values["diameter"].fillna(0) + 2)
        table = pd.DataFrame(
            {
                "id": values["id"],
                "build": build,
                "volume": values.get("volume", guess).fillna(guess),
                "area": np.maximum((np.sqrt(ground) + 2) ** 2, strip),
                "source": source,
                "house": _houses(geometry, (values["kind"] == "building").to_numpy()),
            }
        )
        factors = [[getattr(protected.get(name, Protection()), vector) for vector in VECTORS] for name in table["id"]]
        return cls(table, geometry, np.array(factors))

    def __len__(self) -> int:
        return len(self.table)


@dataclass(frozen=True)
class DominoLayout:
    """The places that can start or pass on a chain, and their targets."""

    sources: Sources
    targets: Targets
    places: pd.DataFrame

    @cached_property
    def attack_of(self) -> Indices:
        """Each place's position in `attacks`."""
        pipe = self.sources.pipe[self.places["source"].to_numpy()]
        buried = np.array([each.pipe.buried for each in self.sources.footprints])[pipe]
        return np.asarray(2 * pipe + (buried & self.places["azimuth_deg"].notna().to_numpy()))

    @cached_property
    def attacks(self) -> dict[int, Attack]:
        return {
            key: Attack(self.sources.scenarios[key // 2], bool(key % 2)) for key in np.unique(self.attack_of).tolist()
        }

    @cached_property
    def target_of(self) -> Indices:
        """Each source's position among the targets."""
        return np.asarray(pd.Index(self.targets.table["id"]).get_indexer(pd.Index(self.sources.ids)))


def _houses(geometry: Geometries, is_building: np.ndarray) -> Indices:
    """The building around each item's middle, for an area or a point, or around all of a line."""
    house = np.full(len(geometry), -1)
    halls = np.flatnonzero(is_building & (shapely.get_dimensions(geometry) == 2))
    probes = np.where(shapely.get_dimensions(geometry) == 1, geometry, shapely.point_on_surface(geometry))
    item, hall = shapely.STRtree(geometry[halls]).query(probes, predicate="covered_by")
    house[item[~is_building[item]]] = halls[hall[~is_building[item]]]
    return house


def neighbours(sources: Sources, targets: Targets, boxes: Geometries, source: Indices) -> tuple[Indices, Indices]:
    """The pairs of a box on a source and a target that may be within its reach."""
    craters = np.array([Attack(each, aimed=True).crater[0] * each.footprints.pipe.buried for each in sources.scenarios])
    buried = (targets.table["build"] == "buried").to_numpy()
    far = np.maximum(sources.harm_reach, sources.method.constants["fragment_range_m"])
    found = []
    for among, reach in ((buried, craters[sources.pipe]), (~buried, far)):
        chosen = np.flatnonzero(among)
        box, target = shapely.STRtree(targets.geometry[chosen]).query(
            grown_boxes(boxes, reach[source]), predicate="intersects"
        )
        found.append(np.array([box, chosen[target]])[:, reach[source[box]] > 0])
    box, target = np.concatenate(found, axis=1)
    pairs, which = np.unique(np.column_stack([source[box], target]), axis=0, return_inverse=True)
    own = targets.table["source"].to_numpy()[pairs[:, 1]] == pairs[:, 0]
    # A buried line that ends on this one is the same pipe going on, not a neighbour.
    joined = buried[pairs[:, 1]].copy()
    one, other = sources.geometry[pairs[joined, 0]], targets.geometry[pairs[joined, 1]]
    joined[joined] = _ends_on(one, other) | _ends_on(other, one)
    keep = ~(own | joined)[which.ravel()]
    return box[keep], target[keep]


def _ends_on(lines: Geometries, others: Geometries) -> np.ndarray:
    is_line = shapely.get_dimensions(lines) == 1
    touching = np.zeros(len(lines), dtype=bool)
    ends, part = shapely.get_parts(shapely.boundary(lines[is_line]), return_index=True)
    rows = np.flatnonzero(is_line)[part]
    touching[rows[shapely.dwithin(ends, others[rows], _JOINT)]] = True
    return touching


def places_of(sources: Sources, rates: Rates, targets: Targets, delayed: Delayed | None) -> tuple[pd.DataFrame, float]:
    """Rupture points near a target, and the step between them. The releases are shares of their source's."""
    counts = [len(track.start) for track in sources.tracks]
    segments = np.concatenate([track.segments for track in sources.tracks])
    owner = np.repeat(np.arange(len(sources)), counts)
    near = np.unique(neighbours(sources, targets, segments, owner)[0])
    chosen = np.union1d(owner[near], np.flatnonzero((sources.lengths == 0) | ~sources.is_piping)).astype(np.intp)
    if not len(chosen):
        return pd.DataFrame(), STEP
    step = max(STEP, np.concatenate([np.diff(track.edges) for track in sources.tracks])[near].sum() / _MOST_PLACES)
    first_segment = np.cumsum([0, *counts])
    places = place_ruptures(sources, chosen, step)
    found, is_near = (
        frequency.of_ruptures(sources, rates, places)[RELEASES].to_numpy(copy=True),
        np.isnan(places["azimuth_deg"].to_numpy()),
    )
    source, chainage = places["source"].to_numpy(), places["chainage_m"].to_numpy()
    by_length = (places["length_m"] + places["share"]).to_numpy()  # one that never fails can still be asked "what if"
    for at, rows in zip(chosen, np.split(np.arange(len(source)), np.flatnonzero(np.diff(source)) + 1), strict=True):
        for release in found.T:
            weights = release[rows] if release[rows].any() else by_length[rows]
            release[rows] = (weights / weights.sum()).astype(np.float32)  # rounded, to be the same at any total rate
        is_near[rows] |= np.isin(first_segment[at] + sources.tracks[at].segment_at(chainage[rows]), near)
    places = places.assign(**dict(zip(RELEASES, found.T, strict=True)))[is_near].reset_index(drop=True)
    places["p_delayed"] = delayed(places["source"].to_numpy(), points_of(places)) if delayed else 0.0
    return places, float(step)
