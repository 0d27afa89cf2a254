"""Where lines meet: where they touch or cross, and where one stops just short of another."""

from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices, grown_boxes, metres_per_degree

SAME_PLACE = 0.5  # m along a line
_TOUCH = 2e-6  # degrees: about 0.2 m
_LEAST_ANGLE = 0.1  # its sine. Lines that meet at less run side by side.
_APPROACH = 20.0  # m back from a free end, over which its line must have come nearer to what it is to join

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
    lines, (start, end) = shapely.linestrings(segments.ends), segments.ends.swapaxes(0, 1)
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


def gaps_at(segments: Segments, free: list[tuple[int, bool]], widest: float) -> list[Gap]:
    """For each free end, given as the way that leaves it, the gap to the nearest edge that it heads for.

    A line that ends beside another, as twin lines do, heads for none.
    """
    tree, gaps = shapely.STRtree(shapely.linestrings(segments.ends)), []
    for edge, forward in free:
        own = segments.of_edge(edge)
        at, far = (own[0], 0) if forward else (own[-1], 1)
        tip = segments.ends[at, far]
        near = np.sort(tree.query(grown_boxes(np.array([shapely.Point(tip)]), widest + _APPROACH)[0]))
        behind = np.abs(segments.position[near] - segments.position[at, far])
        is_own = segments.edge[near] == edge
        if is_own.all() and behind.min(axis=1).max() < _APPROACH:
            continue
        ends = (segments.ends[near] - tip) * metres_per_degree(tip[1])
        run = min(_APPROACH, behind[is_own].max())
        order = np.argsort(behind[is_own].ravel())
        back = [np.interp(run, behind[is_own].ravel()[order], axis.ravel()[order]) for axis in ends[is_own].T.mT]
        (share, width), (_, before) = _nearest(ends), _nearest(ends - back)
        # Its own edge counts only where that has come back, as a ring does.
        open_to = ~is_own | (behind.min(axis=1) > 3 * np.maximum(width, _APPROACH))
        heading = []
        for other in np.unique(segments.edge[near][open_to]):
            rows = np.flatnonzero(open_to & (segments.edge[near] == other))
            if before[rows].min() > width[rows].min() + _LEAST_ANGLE * run:
                heading.append(rows[width[rows].argmin()])
        if heading and width[best := min(heading, key=lambda row: width[row])] <= widest:
            one, two = segments.places(np.array([at, near[best]]), np.array([far, share[best]]))
            gaps.append(Gap(int(segments.line[at]), float(width[best]), (one, two)))
    return gaps


def _cross(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])


def _nearest(ends: FloatArray) -> tuple[FloatArray, FloatArray]:
    """How far along each segment its point nearest to the origin lies, as a share, and that point's distance."""
    start, along = ends[:, 0], ends[:, 1] - ends[:, 0]
    share = np.clip(-(start * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-300), 0, 1)
    return share, np.hypot(*(start + share[:, None] * along).T)
