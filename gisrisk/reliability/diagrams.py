"""Builds decision diagrams. This is the only module that knows oxidd; plain tables come out of it."""

import operator
from array import array
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import TypeVar

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from gisrisk.reliability.circuits import Circuit, Operation
from gisrisk.reliability.node_tables import NodeTable, TooBigError

Function = TypeVar("Function", BDDFunction, ZBDDFunction)

_BYTES_A_NODE = 112  # measured in oxidd, with its share of the unique table and the cache
_BYTES_A_ROW = 200  # while a finished diagram is read into a table, or its cut sets are found
_MOST_EVENTS = 10_000  # oxidd recurses once for each event, and running out of stack would kill the process
_FIRST_CAPACITY, _GROWTH = 1 << 14, 6
_BINARY = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}


def decision_diagram(circuit: Circuit, memory: float) -> NodeTable:
    """The diagram of a circuit's roots. Each order of events gets a little room at first, so a bad one fails fast."""
    orders = list(dict.fromkeys(map(tuple, circuit.orders())))
    if (count := len(orders[0])) > _MOST_EVENTS:
        raise TooBigError(f"The tree has {count:,} events; the limit is {_MOST_EVENTS:,}. Split it into smaller trees.")
    for capacity in _capacities(memory, count):
        for order in orders:
            manager = _bdd_manager(capacity, len(order))
            try:
                roots = _build(manager, circuit, order)
            except DDMemoryError:
                continue
            manager.gc()
            if manager.num_inner_nodes() * _BYTES_A_ROW <= memory:
                return _table(list(order), roots, manager.false(), manager.true())
    raise TooBigError.beyond(memory)


def minimal_sets(diagram: NodeTable, memory: float) -> NodeTable:
    """The minimal cut sets of the first root, zero-suppressed. It must be monotone: free of not and xor gates.

    A minimal set with a node's event is then a minimal set of its high child that is not one of its low child.
    """
    try:
        return _minimal_sets(diagram, memory)
    except DDMemoryError:
        raise TooBigError.beyond(memory) from None


def _capacities(memory: float, events: int) -> Iterator[int]:
    capacity, most = _FIRST_CAPACITY + 4 * events, _most_nodes(memory)
    while capacity * 2 < most:
        yield capacity
        capacity *= _GROWTH
    yield most


def _most_nodes(memory: float) -> int:
    return min(int(memory / _BYTES_A_NODE), 1 << 31)


def _cache_size(nodes: int) -> int:
    return min(max(nodes, 1024), 1 << 23)


def _bdd_manager(capacity: int, events: int) -> BDDManager:
    manager = BDDManager(capacity, _cache_size(capacity), 1)
    manager.add_vars(events)
    return manager


def _build(manager: BDDManager, circuit: Circuit, order: Sequence[str]) -> list[BDDFunction]:
    levels = {name: level for level, name in enumerate(order)}
    built: dict[int, BDDFunction] = {}
    uses = circuit.uses.copy()
    for place, operation in enumerate(circuit.operations):
        if operation.kind == "event":
            built[place] = manager.var(levels[operation.event])
        else:
            built[place] = _apply(manager, operation, [built[child] for child in operation.inputs])
        for child in operation.inputs:
            uses[child] -= 1
            if not uses[child]:
                del built[child]  # lets oxidd reuse its nodes
    return [built[root] for root in circuit.roots]


def _apply(manager: BDDManager, operation: Operation, inputs: list[BDDFunction]) -> BDDFunction:
    if operation.kind == "not":
        return ~inputs[0]
    # Lowest first: each further input then goes on top of the result and need not be threaded through it.
    inputs.sort(key=lambda function: -(function.node_level() or 0))
    if operation.kind == "at_least":
        reached = [manager.true()] + [manager.false()] * operation.at_least
        for function in inputs:
            reached[1:] = map(function.ite, reached[:-1], reached[1:])
        return reached[-1]
    start = manager.true() if operation.kind == "and" else manager.false()
    return reduce(_BINARY[operation.kind], inputs, start)


def _minimal_sets(diagram: NodeTable, memory: float) -> NodeTable:
    manager = ZBDDManager(_most_nodes(memory / 2), _cache_size(4 * len(diagram.level)), 1)
    singletons = [manager.singleton(number) for number in manager.add_vars(len(diagram.events))]
    sets = [manager.empty(), manager.base()]
    for level, high, low in diagram:
        sets.append(singletons[level].make_node(sets[high] - sets[low], sets[low]))
    root = sets[diagram.roots[0]]
    sets.clear()
    if root.node_count() * _BYTES_A_ROW > memory:
        raise TooBigError.beyond(memory)
    return _table(diagram.events, [root], manager.empty(), manager.base())


def _table(events: list[str], roots: list[Function], zero: Function, one: Function) -> NodeTable:
    table = NodeTable(events, array("i"), array("i"), array("i"), [])
    rows = {zero: 0, one: 1}
    for root in roots:
        stack = [] if root in rows else [root]
        while stack:
            node = stack[-1]
            children = node.cofactors()
            assert children is not None
            if (high := rows.get(children[0])) is None:
                stack.append(children[0])
            elif (low := rows.get(children[1])) is None:
                stack.append(children[1])
            else:
                rows[stack.pop()] = len(rows)
                table.level.append(node.node_level() or 0)
                table.high.append(high)
                table.low.append(low)
        table.roots.append(rows[root])
    return table
