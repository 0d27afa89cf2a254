"""Whole pipes: the edges of a network, followed on through its junctions by the straightest way."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.spatial.chainage import Track
from gisrisk.spatial.frames import GEOD, Indices, metres_per_degree
from gisrisk.spatial.network import Network, Way

_STRAIGHT_ON = np.radians(60)  # the most that a pipe turns at a junction
LEAD = 50.0  # m: the longest branch or cross-connection that is part of a longer pipe
_BESIDE = 50.0  # m between two legs of a pipe that has come back on itself
_FAR_ON, _FAR_ROUND = 1000.0, 200.0  # m along a pipe, and along a ring, from which those are two pipes
_SIGHT = 25.0  # m between the places that are compared


@dataclass(frozen=True)
class Stroke:
    """Stretches of lines, end to end. A position on it is measured from its start [m]."""

    tracks: Mapping[int, Track]
    line: Indices
    chainage: FloatArray  # [leg, start and end]

    @cached_property
    def offsets(self) -> FloatArray:
        return np.append(0, np.cumsum(np.abs(np.diff(self.chainage))))

    @property
    def length(self) -> float:
        return float(self.offsets[-1])

    def locate(self, position: FloatArray) -> tuple[Indices, FloatArray]:
        """The line at each position, and the chainage on that."""
        leg = np.searchsorted(self.offsets[1:-1], position)
        start, end = self.chainage[leg].T
        # A hair inside the leg, since a line's chainage runs on across the gaps between its parts.
        gone = np.clip(position - self.offsets[leg], 1e-6, np.abs(end - start) - 1e-6)
        return self.line[leg], start + np.sign(end - start) * gone

    def points(self, position: FloatArray) -> FloatArray:
        """[position; longitude, latitude, and the azimuth of its line]."""
        (line, chainage), found = self.locate(position), np.zeros((len(position), 3))
        for at, rows in positions_by(line).items():
            track = self.tracks[at]
            found[rows, :2], found[rows, 2] = (
                track.point_at(chainage[rows]),
                track.azimuth[track.segment_at(chainage[rows])],
            )
        return found

    def vertices(self) -> FloatArray:
        """Their positions. Both ends of each leg count, since legs may be joined across a gap."""
        found = [self.offsets, self.offsets[1:-1] + 1e-4]
        for line, (start, end), offset in zip(self.line, self.chainage, self.offsets, strict=False):
            edges = self.tracks[line].edges
            found.append(offset + np.abs(edges[(edges > min(start, end)) & (edges < max(start, end))] - start))
        return np.sort(np.concatenate(found))

    def between(self, start: float, end: float) -> "Stroke":
        inside = np.clip([[start], [end]], self.offsets[:-1], self.offsets[1:]) - self.offsets[:-1]
        kept, ahead = inside[1] > inside[0] + 1e-6, np.sign(np.diff(self.chainage))
        return Stroke(self.tracks, self.line[kept], (self.chainage[:, :1] + ahead * inside.T)[kept])

    def then(self, other: "Stroke") -> "Stroke":
        return Stroke(self.tracks, np.append(self.line, other.line), np.vstack([self.chainage, other.chainage]))

    def from_the_west(self) -> "Stroke":
        """So that nothing depends on which way it was drawn."""
        first, last = self.points(np.array([0, self.length]))[:, :2].round(6).tolist()
        return self if first <= last else Stroke(self.tracks, self.line[::-1], self.chainage[::-1, ::-1])


def pipes_of(network: Network) -> list[list[Stroke]]:
    """Each pipe's strokes: its main one, and its short branches. A loop that is tied into it is another pipe."""
    chains = list(_chains(network))
    strokes = [_stroke(network, chain) for chain in chains]
    size = [(round(each.length, 1), *each.points(np.array([each.length / 2]))[0, :2].round(6)) for each in strokes]
    passing: dict[int, set[int]] = {}
    for at, chain in enumerate(chains):
        for node in (node for edge, _ in chain for node in network.nodes[edge]):
            passing.setdefault(node, set()).add(at)
    pipe, found = dict[int, int](), dict[int, list[Stroke]]()
    apart: list[list[Stroke]] = []
    for at in sorted(range(len(strokes)), key=size.__getitem__, reverse=True):
        (first, forward), (last, onward) = chains[at][0], chains[at][-1]
        tips = network.nodes[first][not forward], network.nodes[last][onward]
        longer = [other for node in tips for other in passing[node] if other in pipe]
        is_part = longer and strokes[at].length <= LEAD
        pipe[at] = pipe[max(longer, key=size.__getitem__)] if is_part else at
        own, *others = _unfolded(strokes[at], is_ring=tips[0] == tips[1])
        found.setdefault(pipe[at], []).append(own)
        apart += [[each] for each in others]
    return [[stroke.from_the_west() for stroke in each] for each in (*found.values(), *apart)]


def _stroke(network: Network, chain: list[Way]) -> Stroke:
    legs = [
        (leg.line, *(leg[2:] if forward else leg[:1:-1]))
        for edge, forward in chain
        for leg in network.edges[edge][:: 1 if forward else -1]
    ]
    table = np.array(legs)
    return Stroke(network.tracks, table[:, 0].astype(np.intp), table[:, 1:])


def _chains(network: Network) -> Iterator[list[Way]]:
    partner = {way: other for ways in network.leaving.values() for way, other in _pairs(network, ways)}
    ways, done = [(edge, forward) for edge in range(len(network.edges)) for forward in (True, False)], set[int]()
    for start in sorted(ways, key=partner.__contains__):  # what is left at last are rings
        chain: list[Way] = []
        way: Way | None = start
        while way is not None and way[0] not in done:
            done.add(way[0])
            chain.append(way)
            way = partner.get((way[0], not way[1]))
        if chain:
            yield chain


def _pairs(network: Network, ways: list[Way]) -> Iterator[tuple[Way, Way]]:
    """The ways out of one node that continue one another, each pair in both orders."""
    if len(ways) < 2:
        return
    heading = {}
    for edge, forward in ways:
        start, end = network.segments.ends[network.segments.of_edge(edge)[forward - 1]][:: 1 if forward else -1]
        heading[edge, forward] = np.radians(GEOD.inv(*start, *end)[0])
    turns = [
        (round(float(np.cos(heading[one] - heading[other])), 5), heading[one] + heading[other], one, other)
        for one, other in combinations(ways, 2)
    ]
    left = set(ways)
    for cosine, _, one, other in sorted(turns):
        if {one, other} <= left and -cosine >= np.cos(_STRAIGHT_ON):
            left -= {one, other}
            yield from ((one, other), (other, one))


def _unfolded(stroke: Stroke, *, is_ring: bool = False) -> list[Stroke]:
    """Cut at the turn, where it comes back beside itself from far away. Twin lines that share an end do that."""
    from scipy.spatial import cKDTree

    length, least = stroke.length, _FAR_ROUND if is_ring else _FAR_ON
    if length <= least:
        return [stroke]
    position = np.union1d(np.linspace(0, length, int(length / _SIGHT) + 2), stroke.vertices())
    lon, lat, _ = stroke.points(position).T
    ground = np.column_stack([lon - lon.min(), lat - lat.min()]) * np.column_stack(metres_per_degree(lat))
    one, other = cKDTree(ground).query_pairs(_BESIDE, output_type="ndarray").T
    along = position[other] - position[one]
    along = np.minimum(along, length - along) if is_ring else along
    if not len(along) or along.max() <= least:
        return [stroke]

    def farthest(place: FloatArray, first: int = 0, beyond: int | None = None) -> int:
        return first + int(np.hypot(*(ground[first:beyond] - place).T).argmax())

    if is_ring:
        tip = farthest(ground[np.lexsort(ground.round(1).T[::-1])[0]])
        low, high = np.sort(position[[tip, farthest(ground[tip])]])
        parts = [stroke.between(low, high), stroke.between(high, length).then(stroke.between(0, low))]
    else:
        first, last = one[along.argmax()], other[along.argmax()]
        turn = position[farthest(ground[[first, last]].mean(axis=0), first + 1, last)]
        parts = [stroke.between(*span) for span in pairwise([0, turn, length])]
    return [each for part in parts for each in _unfolded(part)]
