"""Walks through a network, such that every continuous stretch of some length lies on one of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gisrisk.spatial.network import Network, Way

_MOST_STEPS = 400  # of the search from one edge, past which the ways are too many to try


class Section(NamedTuple):
    """The part of an edge that a walk follows."""

    edge: int
    low: float
    high: float
    origin: float  # a place on the edge is `origin + sign * place` along the walk
    sign: int


@dataclass(frozen=True)
class Walk:
    sections: tuple[Section, ...]
    length: float
    dead_ends: tuple[bool, bool]  # whether it can go no farther, at its start and at its end


def walks(network: Network, window: float) -> tuple[list[Walk], list[int]]:
    """None passes a place twice within ``window`` metres, and one is shorter than that only between dead ends.

    With them come the edges from which the network is so meshed that not every turn was tried.
    """
    found: dict[object, Walk] = {}
    meshed = []
    for edge, length in enumerate(network.lengths):
        if length >= window:
            free = [len(network.leaving[node]) == 1 for node in network.nodes[edge]]
            found[edge] = Walk((Section(edge, 0, length, 0, 1),), length, (free[0], free[1]))
        for first in ((edge, True), (edge, False)):
            trails = list(_trails(network, first, window, every_turn=True))
            if not trails:
                meshed.append(edge)
            for trail, beyond in trails or _trails(network, first, window, every_turn=False):
                walk = _walk(network, trail, beyond, window)
                is_new = len(trail) > 1 or length < window
                if is_new and (walk.length >= window or all(walk.dead_ends) or not trails):
                    key = [(each.edge, round(each.low, 3), round(each.high, 3), each.sign) for each in walk.sections]
                    back = [(edge, low, high, -sign) for edge, low, high, sign in key[::-1]]
                    found.setdefault(tuple(min(key, back)), walk)
    return list(found.values()), meshed


def _trails(network: Network, first: Way, window: float, *, every_turn: bool) -> Iterator[tuple[list[Way], float]]:
    """Each with how far it goes beyond its first edge; none if they are too many.

    Without ``every_turn`` they turn at the first junction only, and then go straight on.
    """
    waiting, done, steps = [([first], 0.0)], [], 0
    while waiting:
        if every_turn and (steps := steps + 1) > _MOST_STEPS:
            return
        trail, beyond = waiting.pop()
        used, laps = {edge for edge, _ in trail}, network.lengths[first[0]] + beyond >= window
        onward = [way for way in network.onward(*trail[-1]) if way[0] not in used or (way == first and laps)]
        if beyond >= window or not onward:
            done.append((trail, beyond))
            continue
        if not every_turn and len(trail) > 1:
            back = _heading(network, trail[-1][0], not trail[-1][1])
            onward = [min(onward, key=lambda way: np.cos(_heading(network, *way) - back))]
        waiting += [([*trail, way], beyond + network.lengths[way[0]]) for way in onward]
    yield from done


def _heading(network: Network, edge: int, forward: bool) -> float:
    """In which a way leaves its node [radians]."""
    line, _, start, end = network.edges[edge][0 if forward else -1]
    start, end = (start, end) if forward else (end, start)
    track = network.tracks[line]
    azimuth = track.azimuth[track.segment_at(np.array([start + np.sign(end - start) * 1e-3]))[0]]
    return float(np.radians(azimuth) + np.pi * (end < start))


def _walk(network: Network, trail: list[Way], beyond: float, window: float) -> Walk:
    """The trail from one window before the end of its first edge to one window after."""
    (first, forward), sections = trail[0], []
    before = min(network.lengths[first], window)
    at, total = before - network.lengths[first], before + min(beyond, window)
    for edge, ahead in trail:
        length = network.lengths[edge]
        start, end = max(-at, 0), min(total - at, length)
        sections.append(
            Section(edge, start, end, at, 1) if ahead else Section(edge, length - end, length - start, at + length, -1)
        )
        at += length
    used = {edge for edge, _ in trail}
    is_start = before < window and all(edge in used for edge, _ in network.onward(first, not forward))
    return Walk(tuple(sections), total, (is_start, beyond < window))
