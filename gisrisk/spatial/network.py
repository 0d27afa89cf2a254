"""Lines as the network that they form on the ground, however they were cut into features and parts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.chainage import Track
from gisrisk.spatial.frames import Indices
from gisrisk.spatial.joints import SAME_PLACE, Gap, Joint, Segments, contacts, gaps_in

Way = tuple[int, bool]  # an edge, and whether it is followed forward


class Leg(NamedTuple):
    """A stretch of one line. It runs against the line's chainage where ``end`` is below ``start``."""

    line: int
    part: int  # of the unbroken ones of all lines
    start: float
    end: float


@dataclass(frozen=True)
class Network:
    """An edge runs from one junction or free end to the next. A place on it is measured from its start [m].

    Lines join where they touch or cross. A gap that is closed has no length.
    """

    tracks: Mapping[int, Track]  # by line
    edges: list[list[Leg]]
    nodes: list[tuple[int, int]]  # at the start and the end of each edge
    closed_gaps: tuple[Gap, ...] = ()
    open_gaps: tuple[Gap, ...] = ()  # those that are too wide, but not by much

    @classmethod
    def of(cls, tracks: Mapping[int, Track], widest_gap: float) -> "Network":
        parts = [
            (line, *track.edges[[first, last]].tolist())
            for line, track in tracks.items()
            for first, last in pairwise([0, *track.gaps.tolist(), len(track.start)])
        ]
        legs = [Leg(line, part, start, end) for part, (line, start, end) in enumerate(parts)]
        if not legs:
            return cls(tracks, [], [])
        joints = contacts(cls(tracks, [[leg] for leg in legs], []).segments)
        touching = cls(tracks, *_chained(legs, joints))
        gaps = gaps_in(touching.segments, list(touching.leaving.values()), widest_gap)
        closed = tuple(gap for gap in gaps if gap.width <= widest_gap)
        edges, nodes = _chained(legs, [*joints, *(gap.joint for gap in closed)])
        return cls(tracks, edges, nodes, closed, tuple(gap for gap in gaps if gap.width > widest_gap))

    @cached_property
    def offsets(self) -> list[FloatArray]:
        """Where each leg of an edge starts on it, and where the last ends."""
        return [np.cumsum([0, *(abs(leg.end - leg.start) for leg in legs)]) for legs in self.edges]

    @cached_property
    def lengths(self) -> list[float]:
        return [float(offsets[-1]) for offsets in self.offsets]

    @cached_property
    def leaving(self) -> dict[int, list[Way]]:
        """The ways out of each node."""
        found: dict[int, list[Way]] = {}
        for edge, (start, end) in enumerate(self.nodes):
            found.setdefault(start, []).append((edge, True))
            found.setdefault(end, []).append((edge, False))
        return found

    def onward(self, edge: int, forward: bool) -> list[Way]:
        """The ways out of the node at which a way arrives, the way back included."""
        return self.leaving[self.nodes[edge][forward]]

    @cached_property
    def segments(self) -> Segments:
        rows = [np.zeros((0, 11))]
        for edge, (legs, offsets) in enumerate(zip(self.edges, self.offsets, strict=True)):
            for (line, part, start, end), offset in zip(legs, offsets, strict=False):
                track = self.tracks[line]
                inner = track.edges[(track.edges > min(start, end) + 1e-6) & (track.edges < max(start, end) - 1e-6)]
                chainage = np.concatenate([[start], inner if start < end else inner[::-1], [end]])
                pairs = np.column_stack([chainage[:-1], chainage[1:]])
                ends = [track.point_at(at, track.segment_at(pairs.mean(axis=1))) for at in pairs.T]
                labels = np.broadcast_to([edge, line, part], (len(pairs), 3))
                rows.append(np.column_stack([labels, pairs, offset + np.abs(pairs - start), *ends]))
        table = np.concatenate(rows)
        edge_of, line_of, part_of = table[:, :3].T.astype(np.intp)
        return Segments(edge_of, line_of, part_of, table[:, 3:5], table[:, 5:7], table[:, 7:].reshape(-1, 2, 2))

    def on_lines(self, edge: int, start: FloatArray, end: FloatArray) -> Iterator[tuple[int, Indices, FloatArray]]:
        """Spans of an edge, leg by leg: its line, which of the spans meet it, and their chainages, the lower first."""
        offsets, legs = self.offsets[edge], self.edges[edge]
        first, beyond = np.searchsorted(offsets, [start.min(), end.max()]) if len(start) else (0, 0)
        for at in range(max(first - 1, 0), min(beyond, len(legs))):
            leg, inside = legs[at], np.clip([start, end], offsets[at], offsets[at + 1]) - offsets[at]
            if len(which := np.flatnonzero(inside[1] > inside[0] + 1e-6)):
                chainage = leg.start + inside[:, which] if leg.start < leg.end else leg.start - inside[::-1, which]
                yield leg.line, which, chainage

    def on_edges(self, line: int, start: float, end: float) -> Iterator[tuple[int, float, float]]:
        """The edges that a span of a line meets, and where."""
        for edge, at in self._legs_of.get(line, ()):
            leg = self.edges[edge][at]
            low, high = max(start, min(leg.start, leg.end)), min(end, max(leg.start, leg.end))
            if low <= high:
                first, last = sorted(self.offsets[edge][at] + abs(each - leg.start) for each in (low, high))
                yield edge, first, last

    def spread(self, edge: int, start: float, end: float) -> list[tuple[int, float, float]]:
        """A span as lines and chainages. What sticks out past either end of its edge goes on along every way."""
        spans, reached = [(edge, start, end)], dict[int, float]()
        waiting = list(zip(self.nodes[edge], (-start, end - self.lengths[edge]), strict=True))
        while waiting:
            node, left = waiting.pop()
            if left > reached.get(node, 0):
                reached[node] = left
                waiting += [(self.nodes[at][forward], left - self.lengths[at]) for at, forward in self.leaving[node]]
        for node, left in reached.items():
            for at, forward in self.leaving[node]:
                spans.append((at, 0, left) if forward else (at, self.lengths[at] - left, self.lengths[at]))
        return [
            (line, float(chainage[0, 0]), float(chainage[1, 0]))
            for at, low, high in spans
            for line, _, chainage in self.on_lines(at, np.array([low]), np.array([high]))
        ]

    @cached_property
    def _legs_of(self) -> dict[int, list[tuple[int, int]]]:
        found: dict[int, list[tuple[int, int]]] = {}
        for edge, legs in enumerate(self.edges):
            for at, leg in enumerate(legs):
                found.setdefault(leg.line, []).append((edge, at))
        return found


def _chained(parts: list[Leg], joints: list[Joint]) -> tuple[list[list[Leg]], list[tuple[int, int]]]:
    """Cuts the parts at their joints, then joins the legs wherever only two meet."""
    legs, ends = _cut(parts, joints)
    at_node = pd.Series(ends).groupby(ends).indices
    # Ends are numbered 2 * leg, and 2 * leg + 1 for the far one.
    joined = {one: other for pair in at_node.values() if len(pair) == 2 for one, other in (pair, pair[::-1])}
    edges, nodes, done = [], [], set()
    for first in sorted(range(len(ends)), key=lambda end: (end in joined, end % 2)):  # what is left at last are rings
        chain, at, last = [], first, first
        while at >= 0 and at // 2 not in done:
            done.add(at // 2)
            leg = legs[at // 2]
            chain.append(leg._replace(start=leg.end, end=leg.start) if at % 2 else leg)
            last, at = at ^ 1, joined.get(at ^ 1, -1)
        if chain:
            edges.append(chain)
            nodes.append((int(ends[first]), int(ends[last])))
    return edges, nodes


def _cut(parts: list[Leg], joints: list[Joint]) -> tuple[list[Leg], Indices]:
    """The legs, and the node at each of their ends."""
    tips = [(leg.part, chainage) for leg in parts for chainage in (leg.start, leg.end)]
    part, chainage = np.array([*tips, *(place for joint in joints for place in joint)]).T
    order = np.lexsort([chainage, part])
    same = np.minimum(SAME_PLACE, [(leg.end - leg.start) / 4 for leg in parts])[part.astype(np.intp)]
    cut = np.empty(len(order), dtype=np.intp)
    cut[order] = np.cumsum(np.append(0, (np.diff(part[order]) != 0) | (np.diff(chainage[order]) > same[order][1:])))
    node = list(range(cut.max() + 1))

    def root(at: int) -> int:
        while node[at] != at:
            node[at] = node[node[at]]
            at = node[at]
        return at

    for one, other in cut[len(tips) :].reshape(-1, 2).tolist():
        node[root(one)] = root(other)
    first = np.unique(cut, return_index=True)[1]  # a tip, if it is among them
    owner, place = part[first].astype(np.intp), chainage[first].tolist()
    starts = np.flatnonzero(owner[1:] == owner[:-1]).tolist()
    legs = [parts[owner[at]]._replace(start=place[at], end=place[at + 1]) for at in starts]
    return legs, np.array([root(at + far) for at in starts for far in (0, 1)], dtype=np.intp)
