"""The direct links: for each load case at each place, the chance that it makes each target fail."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.layout import DominoLayout, neighbours
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.reuse import kept
from gisrisk.scenarios.attack import HEAT, LOAD_CASES, OVERPRESSURE, VECTORS, Attack, Chances, Exposed
from gisrisk.spatial.frames import Frame, Geometries, Indices, points_of, tile_of

if TYPE_CHECKING:
    from scipy.sparse import csr_array

NEGLIGIBLE = 1e-6
LOG_CERTAIN_FAILURE = -30.0  # the logarithm of the chance of survival, for what is certain to fail
_SPOTS = np.array([0, -1, 1, -2, 2, -3, 3]) / 6  # around a target's outline from its nearest point
_PAIRS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Links:
    log_survival: "csr_array[np.float32, tuple[int, int]]"  # [place * LOAD_CASES + load case, target]
    table: pd.DataFrame  # one row for each source, target and vector


@dataclass(frozen=True)
class Hits:
    """What one attack does to a batch of pairs of a place and a target."""

    log_survival: dict[int, tuple[Indices, Floats]]  # by load case: the pairs that it may fail, and for each its value
    given_case: dict[int, FloatArray]  # by vector, [case, pair]: the chance of escalation
    loads: dict[int, FloatArray]  # by vector, [without and with delayed ignition, pair]: kPa or kW/m²


@kept
def direct_hits(attack: Attack, exposed: Exposed, factors: FloatArray) -> Hits:
    """``factors`` are [pair, vector]: what the target's protection leaves of each chance."""
    chances = {key: chance * factors[:, key[1]] for key, chance in attack.chances(exposed).items()}
    sums: dict[int, FloatArray] = {}
    for (load_case, _), chance in chances.items():
        with np.errstate(divide="ignore"):
            sums[load_case] = sums.get(load_case, 0) + np.log1p(-chance)
    survival = {}
    for load_case, logs in sums.items():
        hit = np.flatnonzero(logs < -NEGLIGIBLE)
        survival[load_case] = hit, np.maximum(logs[hit], LOG_CERTAIN_FAILURE).astype(np.float32)
    by_vector, loads = _given_case(attack, chances, range(len(VECTORS))), {}
    if OVERPRESSURE in by_vector:
        loads[OVERPRESSURE] = attack.overpressure(exposed) / 1e3
    if HEAT in by_vector:
        loads[HEAT] = np.array([attack.heat(exposed) / 1e3] * 2)
    return Hits(survival, by_vector, loads)


def find_links(layout: DominoLayout) -> Links:
    from scipy import sparse

    entries = []
    rows: list[dict[str, np.ndarray]] = []
    for attack, place, target, exposed in _pairs(layout):
        hits = direct_hits(attack, exposed, layout.targets.factors[target])
        for load_case, (hit, logs) in hits.log_survival.items():
            entries.append((logs, (place[hit] * LOAD_CASES + load_case).astype(np.int32), target[hit].astype(np.int32)))
        rows.extend(_link_rows(layout, place, target, exposed.distance, hits))
    shape = len(layout.places) * LOAD_CASES, len(layout.targets)
    if not rows:  # the stubs take an array made from a shape to have one dimension
        return Links(sparse.csr_array(shape, dtype=np.float32), pd.DataFrame())  # type: ignore[arg-type]
    logs, row, column = map(np.concatenate, zip(*entries, strict=True))
    sums = {
        "probability": "sum",
        "probability_of_leak": "sum",
        "distance_m": "min",
        "load": "max",
        "p_delayed": "max",
        "attack": "first",
    }
    table = pd.DataFrame({name: np.concatenate([each[name] for each in rows]) for name in rows[0]})
    table = table.groupby(["source", "target", "vector"], as_index=False).agg(sums)
    return Links(sparse.csr_array((logs, (row, column)), shape=shape), table)


def _given_case(attack: Attack, chances: Chances, vectors: Iterable[int]) -> dict[int, FloatArray]:
    """[case, pair]: the chance of escalation over all scenarios, for each of the vectors that some scenario has."""
    found = {}
    for vector in vectors:
        own = {load_case: chance for (load_case, way), chance in chances.items() if way == vector}
        weights: dict[tuple[int, ...], FloatArray] = {}
        for load_cases, weight in zip(attack.states.load_cases.tolist(), attack.states.chances.T, strict=True):
            if key := tuple(each for each in load_cases if each in own):
                weights[key] = weights.get(key, 0) + weight
        if weights:
            hit = np.array([1 - np.prod([1 - own[each] for each in key], axis=0) for key in weights])
            found[vector] = np.array(list(weights.values())).T @ hit
    return found


def _link_rows(
    layout: DominoLayout, place: Indices, target: Indices, distance: FloatArray, hits: Hits
) -> Iterator[dict[str, np.ndarray]]:
    places = layout.places.iloc[place]
    delayed = places["p_delayed"].to_numpy()
    common = {"source": places["source"].to_numpy(), "target": target, "distance_m": distance, "p_delayed": delayed}
    for vector, (unlit, lit_later, leak, _) in hits.given_case.items():
        loads = hits.loads.get(vector)
        load = np.full(len(place), np.nan) if loads is None else np.where(delayed > 0, loads[1], loads[0])
        found = {
            "probability": places["rupture_per_year"].to_numpy() * (unlit + delayed * (lit_later - unlit)),
            "probability_of_leak": places["leak_per_year"].to_numpy() * leak,
        }
        columns = (
            common | found | {"vector": np.full(len(place), vector), "load": load, "attack": layout.attack_of[place]}
        )
        matters = np.maximum(*found.values()) > NEGLIGIBLE**2
        yield {name: column[matters] for name, column in columns.items()}


def _pairs(layout: DominoLayout) -> Iterator[tuple[Attack, Indices, Indices, Exposed]]:
    """Batches of places and targets that share an attack and a build."""
    places, targets = layout.places, layout.targets
    lonlat, source = places[["lon", "lat"]].to_numpy(), places["source"].to_numpy()
    place, target = neighbours(layout.sources, targets, points_of(places), source)
    tile, builds = tile_of(lonlat[:, 0], lonlat[:, 1]), targets.table["build"].to_numpy()
    house = targets.table["house"].to_numpy()[layout.target_of[source]]
    for group in pd.Series(place).groupby([tile[place], layout.attack_of[place], builds[target]]).indices.values():
        for rows in np.array_split(group, -(-len(group) // _PAIRS_AT_ONCE)):
            at, hit = place[rows], target[rows]
            attack, build = layout.attacks[layout.attack_of[at[0]]], builds[hit[0]]
            azimuth = np.nan_to_num(places["azimuth_deg"].to_numpy()[at]) * attack.aimed
            used, which = np.unique(hit, return_inverse=True)
            seen = int(tile[at[0]]), lonlat[at], azimuth, targets.geometry[used], which
            along, across = np.concatenate([target_spots(*seen, span) for span in attack.spans(build)], axis=2)
            volume, area = targets.table[["volume", "area"]].to_numpy()[hit].T
            yield attack, at, hit, Exposed(build, along, across, volume, area, (house[at] == hit).astype(float))


@kept
def target_spots(
    tile: int, lonlat: FloatArray, azimuth: FloatArray, shapes: Geometries, which: Indices, span: float
) -> tuple[Floats, Floats]:
    """[pair, spot], along and across each pair's azimuth [m]: from its place to `_spots` on ``shapes[which]``."""
    frame = Frame.of_tile(tile)
    east, north = _spots(frame.to_metres(np.asarray(shapely.points(lonlat))), frame.to_metres(shapes)[which], span)
    turn = np.radians(azimuth - frame.convergence(*lonlat.T))[:, None]
    along, across = east * np.sin(turn) + north * np.cos(turn), east * np.cos(turn) - north * np.sin(turn)
    return along.astype(np.float32), across.astype(np.float32)


def _spots(points: Geometries, shapes: Geometries, span: float) -> FloatArray:
    """[x and y, pair, spot] from each point: its target's nearest part, then others up to ``span`` around that."""
    nearest = shapely.get_coordinates(shapely.shortest_line(shapes, points))[::2]
    spots = np.repeat(nearest[:, None], len(_SPOTS), axis=1)
    dimension, kind = shapely.get_dimensions(shapes), shapely.get_type_id(shapes)
    wide = np.flatnonzero((dimension > 0) & (kind != shapely.GeometryType.GEOMETRYCOLLECTION))
    outline = np.where(dimension[wide] == 2, shapely.boundary(shapes[wide]), shapes[wide])
    length = shapely.length(outline)[:, None]
    at = shapely.line_locate_point(outline, points[wide])[:, None] + _SPOTS[1:] * np.minimum(
        length * (3 - dimension[wide, None]), span
    )
    at = np.where(dimension[wide, None] == 2, at % length, at.clip(0, length))
    spots[wide, 1:] = shapely.get_coordinates(shapely.line_interpolate_point(outline[:, None], at)).reshape(
        -1, len(_SPOTS) - 1, 2
    )
    return np.asarray(np.moveaxis(spots - shapely.get_coordinates(points)[:, None], -1, 0))


@kept
def separation_curves(
    attack: Attack, build: str, volume: float, area: float, vectors: tuple[int, ...]
) -> tuple[Floats, dict[int, FloatArray]]:
    """Distances, and by vector, [case, distance]: the chance of escalation to a small target there."""
    distance = np.geomspace(0.5, 2 * max(*attack.scenarios.reaches.values(), 150), 300, dtype=np.float32)[:, None]
    ones = np.ones(len(distance))
    chances = attack.chances(Exposed(build, distance, 0 * distance, volume * ones, area * ones, 0 * ones))
    return distance[:, 0], _given_case(attack, chances, vectors)


def separations(layout: DominoLayout, table: pd.DataFrame, threshold: float) -> FloatArray:
    """For each link, the distance beyond which no place on the source gives a small target as much as ``threshold``."""
    found, targets = np.full(len(table), np.nan), layout.targets
    about = targets.table.iloc[table["target"]]
    factor = targets.factors[table["target"], table["vector"]]
    # Rounded up, so that few distinct cases are left.
    area, delayed = 2 ** np.ceil(np.log2(about["area"].to_numpy())), np.ceil(table["p_delayed"].to_numpy() * 10) / 10
    key, vectors = table["attack"].to_numpy(), table["vector"].to_numpy()
    build, volume = about["build"].to_numpy(), about["volume"].to_numpy()
    for group in table.groupby([key, build, volume, area]).indices.values():
        rows = np.asarray(group)
        first, wanted = rows[0], tuple(np.unique(vectors[rows]).tolist())
        attack = layout.attacks[key[first]]
        distance, curves = separation_curves(attack, build[first], float(volume[first]), float(area[first]), wanted)
        for vector, cases in curves.items():
            some = rows[vectors[rows] == vector]
            if cases.any():
                pairs, which = np.unique(np.column_stack([factor[some], delayed[some]]), axis=0, return_inverse=True)
                above = pairs[:, :1] * (cases[0] + pairs[:, 1:] * (cases[1] - cases[0])) >= threshold
                beyond = np.minimum(len(distance) - above[:, ::-1].argmax(axis=1), len(distance) - 1)
                found[some] = (distance[beyond] * above.any(axis=1))[which.ravel()]
    return found
