"""The direct links: for each blow at each place, the chance that it brings down each target."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.layout import Targets, neighbours
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import BLOWS, OVERPRESSURE, VECTORS, Attack, Exposed
from gisrisk.spatial.frames import Frame, Geometries, Indices, points_of, tile_of

NEGLIGIBLE = 1e-6
SURE = -30.0  # the logarithm of the chance of being spared, for what is certain to fail
_SPOTS = np.array([0, -1, 1, -2, 2, -3, 3]) / 6  # around a target's outline from its nearest point
_PAIRS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Board:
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
        return np.asarray(pd.Index(self.targets.table["id"]).get_indexer(self.sources.ids))


@dataclass(frozen=True)
class Links:
    spared: Any  # sparse, [place * BLOWS + blow, target]: the logarithm of the chance of being spared
    table: pd.DataFrame  # one row for each source, target and vector


def find_links(board: Board) -> Links:
    from scipy import sparse

    entries, rows = [], []
    for attack, place, target, exposed in _pairs(board):
        chances = {
            key: chance * board.targets.factors[target, key[1]] for key, chance in attack.chances(exposed).items()
        }
        by_blow: dict[int, FloatArray] = {}
        for (blow, _), chance in chances.items():
            with np.errstate(divide="ignore"):
                by_blow[blow] = by_blow.get(blow, 0) + np.log1p(-chance)
        for blow, logs in by_blow.items():
            hit = logs < -NEGLIGIBLE
            entries.append(
                (
                    np.maximum(logs[hit], SURE).astype(np.float32),
                    (place[hit] * BLOWS + blow).astype(np.int32),
                    target[hit].astype(np.int32),
                )
            )
        rows.append(_link_rows(board, attack, place, target, exposed, chances))
    shape = len(board.places) * BLOWS, len(board.targets)
    if not entries:
        return Links(sparse.csr_array(shape, dtype=np.float32), pd.DataFrame())
    logs, row, column = map(np.concatenate, zip(*entries, strict=True))
    sums = {
        "probability": "sum",
        "probability_of_leak": "sum",
        "distance_m": "min",
        "load": "max",
        "p_delayed": "max",
        "attack": "first",
    }
    table = pd.concat(rows).groupby(["source", "target", "vector"], as_index=False).agg(sums)
    return Links(sparse.csr_array((logs, (row, column)), shape=shape), table)


def given_case(attack: Attack, chances: dict[tuple[int, int], FloatArray], vector: int) -> FloatArray | None:
    """[case, pair]: the chance of escalation by one vector, over all scenarios. None if no blow has that vector."""
    own = {blow: chance for (blow, way), chance in chances.items() if way == vector}
    if not own:
        return None
    weights: dict[tuple[int, ...], FloatArray] = {}
    for blows, weight in zip(attack.states.blows.tolist(), attack.states.chances.T, strict=True):
        if key := tuple(blow for blow in blows if blow in own):
            weights[key] = weights.get(key, 0) + weight
    if not weights:
        return None
    hit = np.array([1 - np.prod([1 - own[blow] for blow in key], axis=0) for key in weights])
    return np.asarray(np.array(list(weights.values())).T @ hit)


def _link_rows(
    board: Board,
    attack: Attack,
    place: Indices,
    target: Indices,
    exposed: Exposed,
    chances: dict[tuple[int, int], FloatArray],
) -> pd.DataFrame:
    places, footprints = board.places.iloc[place], attack.scenarios.footprints
    delayed, distance = (
        places["p_delayed"].to_numpy(),
        np.hypot(exposed.along[:, 0], exposed.across[:, 0]).astype(float),
    )
    common = {"source": places["source"].to_numpy(), "target": target, "distance_m": distance, "p_delayed": delayed}
    tables = []
    for vector, name in enumerate(VECTORS):
        if (cases := given_case(attack, chances, vector)) is None:
            continue
        load = np.full(len(place), np.nan)
        if vector == OVERPRESSURE:
            load = (
                np.maximum(
                    footprints.burst_overpressure(distance, 0), footprints.overpressure(distance, 0) * (delayed > 0)
                )
                / 1e3
            )
        elif name == "heat":
            first_rush = exposed.build == "building"
            load = (
                footprints.fire.worst.at(distance) if first_rush else attack.heat(exposed.along, exposed.across)
            ) / 1e3
        unlit, lit_later, leak, _ = cases
        found = {
            "probability": places["rupture_per_year"].to_numpy() * (unlit + delayed * (lit_later - unlit)),
            "probability_of_leak": places["leak_per_year"].to_numpy() * leak,
        }
        table = pd.DataFrame(common | found | {"vector": vector, "load": load, "attack": board.attack_of[place]})
        tables.append(table[np.maximum(*found.values()) > NEGLIGIBLE**2])
    return pd.concat(tables) if tables else pd.DataFrame()


def _pairs(board: Board) -> Iterator[tuple[Attack, Indices, Indices, Exposed]]:
    """Batches of places and targets that share an attack and a build."""
    places, targets = board.places, board.targets
    points, source = points_of(places), places["source"].to_numpy()
    place, target = neighbours(board.sources, targets, points, source)
    tile = tile_of(places["lon"].to_numpy(), places["lat"].to_numpy())
    keys = [tile[place], board.attack_of[place], targets.table["build"].to_numpy()[target]]
    house = targets.table["house"].to_numpy()[board.target_of[source]]
    for (in_tile, key, build), rows in pd.Series(place).groupby(keys).indices.items():
        frame, attack = Frame.of_tile(int(in_tile)), board.attacks[key]
        used, which = np.unique(target[rows], return_inverse=True)
        shapes = frame.to_metres(targets.geometry[used])
        for batch in np.array_split(np.arange(len(rows)), -(-len(rows) // _PAIRS_AT_ONCE)):
            at, hit = place[rows[batch]], target[rows[batch]]
            span = 2 * (attack.crater[0] if build == "buried" else attack.scenarios.footprints.jet_length)
            east, north = _spots(frame.to_metres(points[at]), shapes[which[batch]], span)
            turn = np.radians(
                np.nan_to_num(places["azimuth_deg"].to_numpy()[at]) * attack.aimed
                - frame.convergence(*places[["lon", "lat"]].to_numpy()[at].T)
            )[:, None]
            along, across = east * np.sin(turn) + north * np.cos(turn), east * np.cos(turn) - north * np.sin(turn)
            sizes = targets.table[["volume", "area"]].to_numpy()[hit].T
            yield (
                attack,
                at,
                hit,
                Exposed(
                    build,
                    along.astype(np.float32),
                    across.astype(np.float32),
                    sizes[0],
                    sizes[1],
                    (house[at] == hit).astype(float),
                ),
            )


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


def separations(board: Board, table: pd.DataFrame, threshold: float) -> FloatArray:
    """For each link, the distance beyond which no place on the source gives a small target as much as ``threshold``."""
    found, targets = np.full(len(table), np.nan), board.targets
    about = targets.table.iloc[table["target"]]
    factor = targets.factors[table["target"], table["vector"]]
    # Rounded up, so that few distinct cases are left.
    area, delayed = 2 ** np.ceil(np.log2(about["area"].to_numpy())), np.ceil(table["p_delayed"].to_numpy() * 10) / 10
    keys = [table["attack"].to_numpy(), about["build"].to_numpy(), about["volume"].to_numpy(), area]
    for (key, build, volume, size), rows in table.groupby(keys).indices.items():
        attack = board.attacks[key]
        distance = np.geomspace(0.5, 2 * max(*attack.scenarios.reaches.values(), 150), 300, dtype=np.float32)[:, None]
        ones = np.ones(len(distance))
        chances = attack.chances(Exposed(build, distance, 0 * distance, volume * ones, size * ones, 0 * ones))
        for vector in np.unique(table["vector"].to_numpy()[rows]):
            some = rows[table["vector"].to_numpy()[rows] == vector]
            if (cases := given_case(attack, chances, vector)) is not None and cases.any():
                pairs, which = np.unique(np.column_stack([factor[some], delayed[some]]), axis=0, return_inverse=True)
                above = pairs[:, :1] * (cases[0] + pairs[:, 1:] * (cases[1] - cases[0])) >= threshold
                beyond = np.minimum(len(distance) - above[:, ::-1].argmax(axis=1), len(distance) - 1)
                found[some] = (distance[beyond, 0] * above.any(axis=1))[which.ravel()]
    return found
