"""The decision diagram of "the start does not reach the end", for a network of any shape.

Links are decided one at a time. All that matters of those already decided is who reaches whom among the nodes that
still have undecided links, the frontier, so cases that agree on that share a node of the diagram.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gisrisk.reliability.programs import DOWN, UNKNOWN, UP, Indices
from gisrisk.reliability.reductions import Edge

States = NDArray[np.uint64]  # [state, slot]: the slots that this one reaches, as bits
_START, _END = 0, 1  # slots
_SLOTS = 64
_TYPICAL = 0.01  # the unavailability by which cases are ranked when some must be dropped


class Decision(NamedTuple):
    down: int
    arcs: tuple[tuple[int, int], ...]


class Diagram(NamedTuple):
    layers: list[tuple[int, Indices, Indices]]
    exact: bool


def diagram(edges: Sequence[Edge], start: int, end: int, nodes: Mapping[int, int], most_states: int) -> Diagram:
    """Past ``most_states`` in a layer, the least likely cases lead to `UNKNOWN`, so the result is two bounds."""
    decisions, slots = _decisions(edges, start, end, nodes), {start: _START, end: _END}
    left = Counter(node for decision in decisions for node in {node for arc in decision.arcs for node in arc})
    states, weight = np.zeros((1, 2), dtype=np.uint64), np.ones(1)
    layers, exact, failure = [], True, DOWN
    for down, arcs in decisions:
        ends = list(dict.fromkeys(node for arc in arcs for node in arc))
        for node in ends:
            if node not in slots and len(slots) < _SLOTS:
                slots[node] = min(set(range(_SLOTS)) - set(slots.values()))
        if any(node not in slots for node in ends):  # no room: the link is left out, so failure is no longer certain
            arcs, exact, failure = (), False, UNKNOWN
        states = np.pad(states, ((0, 0), (0, max(0, max(slots.values()) + 1 - states.shape[1]))))
        working = states.copy()
        for tail, head in arcs:
            _add_arc(working, slots[tail], slots[head])
        both = np.concatenate([states, working])
        arrived = _bit(both[:, _START], _END)
        left.subtract(ends)
        for node in ends:
            if not left[node] and slots.get(node, _START) > _END:
                both &= ~np.uint64(1 << slots[node])
                both[:, slots.pop(node)] = 0
        _forget_the_irrelevant(both)
        stuck = ~arrived & (
            ((both[:, _START] == 0) & (not left[start])) | (~_bit(both, _END).any(axis=1) & (not left[end]))
        )
        child = np.where(arrived, ~UP, ~failure)
        live = np.flatnonzero(~arrived & ~stuck)
        packed = np.ascontiguousarray(both[live].astype(np.min_scalar_type((1 << both.shape[1]) - 1)))
        _, first, which = np.unique(
            packed.view(f"V{packed.shape[1] * packed.itemsize}").ravel(), return_index=True, return_inverse=True
        )
        chance = 0.0 if down == UP else _TYPICAL
        weight = np.asarray(
            np.bincount(which, np.concatenate([weight * chance, weight * (1 - chance)])[live], len(first)), dtype=float
        )
        kept = np.argsort(-weight, kind="stable")[:most_states]
        position = np.full(len(first), ~UNKNOWN)
        position[kept] = np.arange(len(kept))
        child[live], exact = position[which], exact and len(kept) == len(first)
        layers.append((down, child[: len(states)], child[len(states) :]))
        states, weight = both[live[first[kept]]], weight[kept]
        if not len(states):
            break
    return Diagram(layers, exact)


def _bit(values: States, slot: int) -> NDArray[np.bool_]:
    return np.asarray(values & np.uint64(1 << slot) != 0)


def _add_arc(states: States, tail: int, head: int) -> None:
    reaching = _bit(states, tail)
    reaching[:, tail] = True
    reaching[:, _START] |= tail == _START
    states |= np.where(reaching, (states[:, head] | np.uint64(1 << head))[:, None], np.uint64(0))


def _forget_the_irrelevant(states: States) -> None:
    """Where a node goes does not matter once the start reaches it, or once it reaches the end."""
    slot_bits = np.uint64(1) << np.arange(states.shape[1], dtype=np.uint64)
    fed = states[:, _START] & ~slot_bits[_START]
    states &= ~(fed[:, None] | slot_bits[_START] | slot_bits)
    states[fed[:, None] & slot_bits != 0] = 0
    states[_bit(states, _END)] = slot_bits[_END]
    states[:, _START], states[:, _END] = fed, 0


def _decisions(edges: Sequence[Edge], start: int, end: int, nodes: Mapping[int, int]) -> list[Decision]:
    """The links in an order that keeps the frontier small. A node that can fail is a link from itself to its double."""

    def leaving(node: int) -> int:
        return ~node if nodes.get(node, UP) != UP and node not in (start, end) else node

    rank = {node: position for position, node in enumerate(_node_order(edges, start))}
    decisions = [((rank[node], -1), Decision(nodes[node], ((node, ~node),))) for node in rank if leaving(node) != node]
    for edge in edges:
        arcs = ((leaving(edge.start), edge.end), (leaving(edge.end), edge.start))[: 2 - edge.one_way]
        earlier, later = sorted((rank[edge.start], rank[edge.end]))
        decisions.append(((later, earlier), Decision(edge.down, arcs)))
    return [decision for _, decision in sorted(decisions)]


def _node_order(edges: Sequence[Edge], start: int) -> list[int]:
    """Next comes the node that adds least to the frontier, and of those the one that has waited longest."""
    waiting_on: dict[int, set[int]] = defaultdict(set)
    for edge in edges:
        waiting_on[edge.start].add(edge.end)
        waiting_on[edge.end].add(edge.start)
    neighbours = {node: sorted(others) for node, others in waiting_on.items()}
    order: dict[int, None] = {}
    candidates = {start: None}

    def growth(node: int) -> int:
        return bool(waiting_on[node]) - sum(
            other in order and len(waiting_on[other]) == 1 for other in neighbours[node]
        )

    while candidates:
        node = min(candidates, key=growth)
        order[node] = candidates.pop(node)
        for other in neighbours[node]:
            waiting_on[other].discard(node)
            if other not in order:
                candidates.setdefault(other)
    return list(order)
