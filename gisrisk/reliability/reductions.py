"""Replaces dead ends, series and parallel links with single links, until none is left.

A bypass, and a standby behind a switch that can fail, are made of these two.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from gisrisk.reliability.programs import UP, Program


class Edge(NamedTuple):
    start: int
    end: int
    down: int  # the value in the program that is its unavailability
    one_way: bool = False

    def leads(self, origin: int) -> bool:
        return origin == self.start or not self.one_way

    def other(self, node: int) -> int:
        return self.start + self.end - node


def reduced(edges: Iterable[Edge], kept: Collection[int], nodes: Mapping[int, int], program: Program) -> list[Edge]:
    """``kept`` nodes stay. ``nodes`` gives the unavailability of those that can fail."""
    at: dict[int, dict[tuple[int, int, bool], Edge]] = defaultdict(dict)

    def add(edge: Edge) -> None:
        if edge.start == edge.end:
            return
        start, end = (edge.start, edge.end) if edge.one_way else sorted(edge[:2])
        if twin := at[start].get(key := (start, end, edge.one_way)):
            edge = edge._replace(down=program.parallel(twin.down, edge.down))
        at[start][key] = at[end][key] = edge

    for edge in edges:
        add(edge)
    # Scattered order, so that a long line folds into a shallow program and not a deep one.
    waiting = sorted(at, key=lambda node: node * 2654435761 % 2**32)
    for node in waiting:  # it grows on the way
        if node in kept or node not in at or len(at[node]) > 2:
            continue
        own = at.pop(node)
        for key, edge in own.items():
            del at[edge.other(node)][key]
            waiting.append(edge.other(node))
        if len(own) == 2:
            first, second = own.values()
            one, other = first.other(node), second.other(node)
            forward, backward = first.leads(one) and second.leads(node), second.leads(other) and first.leads(node)
            if (forward or backward) and one != other:
                down = program.series(program.series(first.down, second.down), nodes.get(node, UP))
                add(Edge(*((one, other) if forward else (other, one)), down, forward != backward))
    return list({key: edge for own in at.values() for key, edge in own.items()}.values())
