"""A tree's logic as a flat list of operations, and orders of its events that keep decision diagrams small."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from gisrisk.reliability.tree_parts import Condition, Event, Gate, Houses, inputs_first

# True when all the conditions of any one term hold.
Formula = Sequence[Sequence[Condition]]


class Operation(NamedTuple):
    kind: str  # of a gate, or "event"; "and" of nothing is true and "or" of nothing is false
    inputs: tuple[int, ...] = ()  # places of earlier operations
    at_least: int = 0
    event: str = ""


class Circuit:
    """``roots`` holds the place in ``operations`` of each formula."""

    def __init__(self, events: Mapping[str, Event], gates: Mapping[str, Gate], formulas: Sequence[Formula]) -> None:
        self._events, self._gates = events, gates
        self._places: dict[Operation, int] = {}
        self._named: dict[tuple[str, Houses], int] = {}
        self.roots = [self._join("or", [self._term(term) for term in formula]) for formula in formulas]
        self.operations = list(self._places)
        self.uses = Counter([*self.roots, *(place for operation in self.operations for place in operation.inputs)])

    def orders(self) -> Iterator[list[str]]:
        """Depth-first orders of the events. Which is best differs from tree to tree, by factors of a thousand."""
        weights: list[int] = []
        for operation in self.operations:
            weights.append(sum(weights[place] for place in operation.inputs) or 1)
        yield self._depth_first(lambda place: (-self.uses[place], -weights[place]))
        yield self._depth_first(lambda place: (weights[place],))
        yield self._depth_first(lambda place: (-weights[place],))

    def _depth_first(self, priority: Callable[[int], tuple[int, ...]]) -> list[str]:
        seen: dict[int, Operation] = {}
        stack = self.roots[::-1]
        while stack:
            if (place := stack.pop()) not in seen:
                seen[place] = self.operations[place]
                stack += sorted(seen[place].inputs, key=priority)[::-1]
        return [operation.event for operation in seen.values() if operation.kind == "event"]

    def _add(self, operation: Operation) -> int:
        return self._places.setdefault(operation, len(self._places))

    def _join(self, kind: str, inputs: list[int], at_least: int = 0) -> int:
        if len(inputs) == 1 and kind != "not":
            return inputs[0]
        return self._add(Operation(kind, tuple(inputs), at_least))

    def _term(self, conditions: Sequence[Condition]) -> int:
        places = [(self._place(name, houses), occurs) for name, occurs, houses in conditions]
        return self._join("and", [place if occurs else self._join("not", [place]) for place, occurs in places])

    def _place(self, top: str, houses: Houses) -> int:
        for name in [] if (top, houses) in self._named else inputs_first(self._gates, [top]):
            if gate := self._gates.get(name):
                place = self._join(gate.kind, [self._named[child, houses] for child in gate.inputs], gate.at_least)
            elif (state := dict(houses).get(name, self._events[name].house)) is not None:
                place = self._join("and" if state else "or", [])
            else:
                place = self._add(Operation("event", event=name))
            self._named[name, houses] = place
        return self._named[top, houses]
