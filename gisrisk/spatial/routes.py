"""Chains lines that meet end to end into routes, since a sliding window must not stop where a feature does."""

from collections import defaultdict

import numpy as np
import shapely

from gisrisk.spatial.frames import Geometries

_SAME_PLACE = 1e-5  # degrees: about a metre


def chain(lines: Geometries, *, through_junctions: bool = False) -> list[list[tuple[int, bool]]]:
    """Each route as its lines in order, with whether each runs forward.

    A route ends at a junction, or with ``through_junctions`` takes the straightest way on.
    """
    ends = np.array([shapely.get_coordinates(line)[[0, -1]] for line in lines]).reshape(-1, 2)
    points = shapely.points(ends)
    meeting: dict[int, list[int]] = defaultdict(list)
    for one, other in shapely.STRtree(points).query(points, "dwithin", distance=_SAME_PLACE).T.tolist():
        if one != other:
            meeting[one].append(other)
    joined = {end: others[0] for end, others in meeting.items() if len(others) == 1 and len(meeting[others[0]]) == 1}
    if through_junctions:
        joined |= _straightest(lines, {end: others for end, others in meeting.items() if end not in joined})

    routes, done = [], set()
    # Ends are numbered 2 * line, and 2 * line + 1 for the last vertex. Free ends first; what is left are rings.
    for end in sorted(range(len(ends)), key=lambda end: (end in joined, end % 2)):
        route = []
        at: int | None = end
        while at is not None and at // 2 not in done:
            done.add(at // 2)
            route.append((at // 2, at % 2 == 0))
            at = joined.get(at ^ 1)
        routes += [route] * bool(route)
    return routes


def branches(lines: Geometries) -> list[int]:
    """The lines with which a route ends on another, though it takes the straightest way through junctions."""
    tree, found = shapely.STRtree(lines), []
    for route in chain(lines, through_junctions=True):
        for (line, forward), is_last in ((route[0], False), (route[-1], True)):
            end = shapely.points(shapely.get_coordinates(lines[line])[-1 if forward == is_last else 0])
            found += [line] * bool((tree.query(end, "dwithin", distance=_SAME_PLACE) != line).any())
    return sorted(set(found))


def _straightest(lines: Geometries, meeting: dict[int, list[int]]) -> dict[int, int]:
    """Pairs up the ends that meet, from the least bend."""
    heading = {}
    for end in meeting:
        points = shapely.get_coordinates(lines[end // 2])[:: -1 if end % 2 else 1]
        east, north = points[(points != points[0]).any(axis=1).argmax()] - points[0]
        heading[end] = np.arctan2(north, east * np.cos(np.radians(points[0, 1])))
    pairs = [(one, other) for one, others in meeting.items() for other in others if one < other and other in meeting]
    joined: dict[int, int] = {}
    for one, other in sorted(pairs, key=lambda pair: np.cos(heading[pair[0]] - heading[pair[1]])):
        if one not in joined and other not in joined:
            joined[one], joined[other] = other, one
    return joined
