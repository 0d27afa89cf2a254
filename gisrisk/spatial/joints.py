"""Where lines meet: where they touch or cross, and where one stops just short of another."""

from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices, grown_boxes, metres_per_degree

SAME_PLACE = 0.5  # m along a line
_TOUCH = 2e-6  # degrees: about 0.2 m
_LEAST_ANGLE = 0.1  # its sine. Lines that meet at less run side by side.
_APPROACH, _FAR_APPROACH = 20.0, 100.0  # m over which a line must have come nearer to what it is to join
_CORNER = np.radians(15)  # a bend that can stop short of another line, as an end does
_NO_ROOM = 1.2  # m between two axes: too little for twin lines
_DOUBTED = 5  # times the widest gap that is closed: so far, a free end is reported

Place = tuple[int, float]  # an unbroken part of a line, and a chainage
Joint = tuple[Place, Place]


class Segments(NamedTuple):
    """The straight pieces of a network, edge by edge and in order."""

    edge: Indices
    line: Indices
    part: Indices
    chainage: FloatArray  # [segment, start and end], on its line
    position: FloatArray  # the same, on its edge
    ends: FloatArray  # [segment, start and end, lon and lat]

    def places(self, segment: Indices, share: FloatArray) -> list[Place]:
        start, end = self.chainage[segment].T
        return list(zip(self.part[segment].tolist(), (start + share * (end - start)).tolist(), strict=True))

    def of_edge(self, edge: int) -> range:
        return range(*np.searchsorted(self.edge, [edge, edge + 1]))


class Gap(NamedTuple):
    line: int  # that ends there
    width: float  # m
    joint: Joint


def contacts(segments: Segments) -> list[Joint]:
    """Each edge of ``segments`` is one unbroken part. A crossing counts, since cutting both there would make it one."""
    lines, (start, end) = np.asarray(shapely.linestrings(segments.ends)), segments.ends.swapaxes(0, 1)
    tree, along = shapely.STRtree(lines), end - start
    first = np.flatnonzero(np.diff(segments.edge, prepend=-1))
    tips = np.concatenate([first, np.append(first[1:], len(lines)) - 1])
    far = np.repeat([0, 1], len(first))
    tip, touched = tree.query(shapely.points(segments.ends[tips, far]), "dwithin", distance=_TOUCH)
    share = _nearest(segments.ends[touched] - segments.ends[tips, far][tip, None])[0]
    found = list(zip(segments.places(tips[tip], far[tip]), segments.places(touched, share), strict=True))

    one, other = tree.query(lines)
    pairs = (one < other) & ((other > one + 1) | (segments.edge[one] != segments.edge[other]))
    one, other = one[pairs], other[pairs]
    sine = _cross(along[one], along[other])
    steep = np.abs(sine) > _LEAST_ANGLE * np.hypot(*along[one].T) * np.hypot(*along[other].T)
    one, other, apart = one[steep], other[steep], (start[other] - start[one])[steep]
    shares = np.array([_cross(apart, along[other]), _cross(apart, along[one])]) / sine[steep]
    met = (np.abs(shares - 0.5) <= 0.5 + 1e-9).all(axis=0)
    return found + list(
        zip(segments.places(one[met], shares[0, met]), segments.places(other[met], shares[1, met]), strict=True)
    )


def gaps_in(segments: Segments, nodes: list[list[tuple[int, bool]]], widest: float) -> list[Gap]:
    """Where an end, a junction or a corner stops short of an edge that it heads for. A node is its ways out.

    A line that ends beside another, as twin lines do, heads for none. Free ends are tried over a longer way too.
    """
    tree, along = shapely.STRtree(np.asarray(shapely.linestrings(segments.ends))), np.diff(segments.ends, axis=1)[:, 0]
    turn = np.diff(np.arctan2(along[:, 1], along[:, 0] * np.cos(np.radians(segments.ends[:, 0, 1]))))
    corners = np.flatnonzero((np.diff(segments.edge) == 0) & (np.cos(turn) < np.cos(_CORNER))).tolist()
    spots = [[(segments.of_edge(edge)[forward - 1], 1 - forward) for edge, forward in ways] for ways in nodes]
    spots += [[(at, 1), (at + 1, 0)] for at in corners]
    tips = np.array([segments.ends[spot[0]] for spot in spots])
    reach = np.array([widest * _DOUBTED if len(spot) == 1 else widest for spot in spots])
    spot_of, near = tree.query(grown_boxes(np.asarray(shapely.points(tips)), reach))
    own = np.array([spot[0] for spot in spots])[spot_of]
    behind = np.abs(segments.position[near] - segments.position[own[:, 0], own[:, 1], None]).min(axis=1)
    apart = (segments.edge[near] != segments.edge[own[:, 0]]) | (behind > 3 * _APPROACH)
    return [
        gap for at in np.unique(spot_of[apart]) for gap in _gaps_from(segments, tree, spots[at], tips[at], reach[at])
    ]


def _gaps_from(
    segments: Segments, tree: shapely.STRtree, spot: list[tuple[int, int]], tip: FloatArray, widest: float
) -> list[Gap]:
    """``spot`` has the segments that meet at ``tip``, each with which of its ends lies there."""
    near = np.sort(tree.query(grown_boxes(np.array([shapely.Point(tip)]), widest + 2 * _FAR_APPROACH)[0]))
    scale = np.array(metres_per_degree(tip[1]))
    ends = (segments.ends[near] - tip) * scale
    share, width = _nearest(ends)
    others = np.ones(len(near), dtype=bool)
    for at, far in spot:  # its own edge counts only where that has come back, as a ring does
        behind = np.abs(segments.position[near] - segments.position[at, far]).min(axis=1)
        others &= (segments.edge[near] != segments.edge[at]) | (behind > 3 * np.maximum(width, _APPROACH))
    targets = [
        np.flatnonzero(others & (segments.edge[near] == edge)) for edge in np.unique(segments.edge[near][others])
    ]
    targets = sorted((rows for rows in targets if width[rows].min() <= widest), key=lambda rows: width[rows].min())

    def heads_for(rows: Indices, run: float) -> bool:
        backs = (_back_from(segments, at, far, run) for at, far in spot)
        return all(
            _nearest(ends[rows] - (back - tip) * scale)[1].min()
            > width[rows].min() + _LEAST_ANGLE * min(gone, _APPROACH)
            for back, gone in backs
        )

    chosen = [rows for rows in targets if heads_for(rows, _APPROACH)]
    if not chosen and len(spot) == 1:  # a long overlap, or a tie-in at a shallow angle
        chosen = [rows for rows in targets if width[rows].min() < _NO_ROOM or heads_for(rows, _FAR_APPROACH)][:1]
    gaps, headings = list[Gap](), np.zeros((0, 2))
    for best in (rows[width[rows].argmin()] for rows in chosen):
        heading = (along := np.diff(ends[best], axis=0)) / np.hypot(*along.T)
        is_twin = (np.abs(_cross(headings, heading)) < _LEAST_ANGLE).any()  # of one that is nearer
        if not is_twin and (not gaps or width[best] * _DOUBTED <= widest or len(spot) > 1):
            one, two = segments.places(np.array([spot[0][0], near[best]]), np.array([spot[0][1], share[best]]))
            gaps.append(Gap(int(segments.line[spot[0][0]]), float(width[best]), (one, two)))
            headings = np.vstack([headings, heading])
    return gaps


def _back_from(segments: Segments, at: int, far: int, run: float) -> tuple[FloatArray, float]:
    """The place up to ``run`` metres from one end of a segment, through it and on along its edge; and how far."""
    own = segments.of_edge(segments.edge[at])
    start = segments.position[at, far]
    position = float(np.clip(start + (-run if far else run), 0, segments.position[own[-1], 1]))
    there = min(own.start + int(np.searchsorted(segments.position[own.start : own.stop, 1], position)), own[-1])
    place = [np.interp(position, segments.position[there], axis) for axis in segments.ends[there].T]
    return np.array(place), abs(position - start)


def _cross(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])


def _nearest(ends: FloatArray) -> tuple[FloatArray, FloatArray]:
    """How far along each segment its point nearest to the origin lies, as a share, and that point's distance."""
    start, along = ends[:, 0], ends[:, 1] - ends[:, 0]
    share = np.clip(-(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300), 0, 1)
    return share, np.hypot(*(start + share[:, None] * along).T)
