"""Fault trees and event trees, solved exactly however often an event repeats."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from gisrisk.errors import InputError, listing, suggest
from gisrisk.physics.constants import YEAR
from gisrisk.reliability import absorption, diagrams, node_tables, tree_parts
from gisrisk.reliability.circuits import Circuit, Formula
from gisrisk.reliability.node_tables import NodeTable
from gisrisk.reliability.tree_parts import Condition, Event, EventSequence, Gate, TreePath


class CutSet(NamedTuple):
    events: tuple[str, ...]
    probability: float


class Importance(NamedTuple):
    """Birnbaum: ``P(top | event) - P(top | no event)``. Fussell-Vesely: ``1 - P(top | no event) / P(top)``."""

    birnbaum: float
    fussell_vesely: float


@dataclass(frozen=True)
class TreeModel:
    """Events, the gates over them, and the sequences of an event tree. It is checked when it is made.

    Diagrams are built on first use and kept, so asking again with other ``given`` probabilities is cheap.

    >>> events = {"pump": Event(0.1), "spare": Event(0.2), "power": Event(0.01)}
    >>> gates = {
    ...     "main": Gate("or", ("pump", "power")),
    ...     "backup": Gate("or", ("spare", "power")),
    ...     "dry": Gate("and", ("main", "backup")),
    ... }
    >>> round(TreeModel(events, gates).top_probability(), 6)
    0.0298
    """

    events: Mapping[str, Event]
    gates: Mapping[str, Gate] = field(default_factory=dict)
    sequences: Mapping[str, EventSequence] = field(default_factory=dict)
    top: str | None = None  # needed only when several gates are inputs of no other
    name: str = ""
    description: str = ""
    mission_time: float = YEAR  # s
    memory: float = 2e9  # bytes that one diagram may take
    most_steps: int = 1_000_000  # in the search for cut sets under not and xor gates
    files: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)  # of items, for messages

    def __post_init__(self) -> None:
        if problems := [self._about(kind, name, problem) for kind, name, problem in self._problems()]:
            raise InputError(*problems)

    @property
    def given(self) -> set[str]:
        """The events whose probability the caller supplies."""
        return {name for name, event in self.events.items() if event.given}

    @cached_property
    def tops(self) -> list[str]:
        """``top`` if it is set; otherwise the gates that are inputs of no other."""
        inputs = {name for gate in self.gates.values() for name in gate.inputs}
        return [self.top] if self.top else [name for name in self.gates if name not in inputs]

    def label(self, name: str) -> str:
        """What to call an event or gate in front of people."""
        item = self.gates.get(name) or self.events.get(name)
        return item.label if item and item.label else name

    def with_given(self, given: Mapping[str, float]) -> "TreeModel":
        """The model with these probabilities as the examples of its given events."""
        for name in given.keys() - self.given:
            hint = suggest(name, sorted(self.given)) if self.given else "Mark it with given = true."
            raise InputError(f"{name!r} is not a given event. {hint}")
        changed = {name: replace(self.events[name], probability=value, rate=None) for name, value in given.items()}
        return replace(self, events={**self.events, **changed})

    def event_probabilities(self, given: Mapping[str, float] = {}) -> dict[str, float]:
        """The probability of each event that has one, within the mission time."""
        chances = dict(self._own_probabilities)
        for name, value in given.items():
            if name in self.events and self.events[name].given:
                if not 0 <= value <= 1:
                    raise InputError(self._about("event", name, f"It was given {value}, which is not from 0 to 1."))
                chances[name] = float(value)
        return chances

    def top_probability(self, given: Mapping[str, float] = {}) -> float:
        return node_tables.probabilities(self._top_diagram, self._chances(self._top_diagram, given))[0]

    def sequence_probabilities(self, given: Mapping[str, float] = {}) -> dict[str, float]:
        """The probability of each sequence, given the initiating event. Keys that name no given event are ignored."""
        diagram, shares = self._sequence_diagram
        totals = dict.fromkeys(self.sequences, 0.0)
        found = node_tables.probabilities(diagram, self._chances(diagram, given))
        for (name, factor), probability in zip(shares, found, strict=True):
            totals[name] += factor * probability
        return totals

    def path_probabilities(self, paths: Sequence[TreePath], given: Mapping[str, float] = {}) -> list[float | None]:
        """The probability of each path or start of a path; None where it waits for a given event."""
        diagram = self._diagram([[_conditions(path)] for path in paths])
        chances = dict.fromkeys(diagram.events, math.nan) | self.event_probabilities(given)
        found = zip(paths, node_tables.probabilities(diagram, chances), strict=True)
        return [None if math.isnan(probability) else _factor(path) * probability for path, probability in found]

    def cut_set_count(self) -> int:
        """How many minimal cut sets the top has. Under not and xor gates, a set lists only the events that occur."""
        return node_tables.count_sets(self._cut_sets)

    def likeliest_cut_sets(self, most: int = 10, given: Mapping[str, float] = {}) -> list[CutSet]:
        chances = self._chances(self._top_diagram, given)
        found = islice(node_tables.likeliest_sets(self._cut_sets, chances), most)
        return [CutSet(names, math.prod((chances[name] for name in names), start=1.0)) for names in found]

    def importance(self, given: Mapping[str, float] = {}) -> dict[str, Importance]:
        """Of each event under the top. If the top cannot occur, no event has a share in it."""
        chances, top = self._chances(self._top_diagram, given), self.top_probability(given)
        slopes = node_tables.birnbaum(self._top_diagram, chances)
        return {name: Importance(slope, slope * chances[name] / top if top else 0.0) for name, slope in slopes.items()}

    @cached_property
    def _own_probabilities(self) -> dict[str, float]:
        chances = {}
        for name, event in self.events.items():
            if event.rate is not None:
                chances[name] = -math.expm1(-event.rate * self.mission_time / YEAR)
            elif (value := event.probability if event.house is None else event.house) is not None:
                chances[name] = float(value)
        return chances

    @cached_property
    def _top_diagram(self) -> NodeTable:
        if not self.tops:
            raise InputError("There is no fault tree. Add a gate, or name an event as the top.")
        if len(self.tops) > 1:
            cure = f'Choose one with top = "{self.tops[0]}" in a TOML file, or with --top.'
            raise InputError(self._about("gate", self.tops[0], f"The top could be any of {listing(self.tops)}. {cure}"))
        return self._diagram([[[Condition(self.tops[0])]]])

    @cached_property
    def _cut_sets(self) -> NodeTable:
        gates = [self.gates[name] for name in tree_parts.inputs_first(self.gates, self.tops) if name in self.gates]
        if any(gate.kind in ("not", "xor") for gate in gates):
            return absorption.minimal_sets(self._top_diagram, self.memory, self.most_steps)
        return diagrams.minimal_sets(self._top_diagram, self.memory)

    @cached_property
    def _sequence_diagram(self) -> tuple[NodeTable, list[tuple[str, float]]]:
        """Paths that hold only conditions are joined by "or". A path with a number is an alternative, and adds."""
        terms: list[tuple[str, float, Formula]] = []
        for name, sequence in self.sequences.items():
            logical = []
            for path in sequence.paths:
                if all(branch.factor is None for branch in path):
                    logical.append(_conditions(path))
                else:
                    terms.append((name, _factor(path), [_conditions(path)]))
            terms.append((name, 1.0, logical))
        return self._diagram([formula for _, _, formula in terms]), [(name, factor) for name, factor, _ in terms]

    def _diagram(self, formulas: Sequence[Formula]) -> NodeTable:
        return diagrams.decision_diagram(Circuit(self.events, self.gates, formulas), self.memory)

    def _chances(self, diagram: NodeTable, given: Mapping[str, float]) -> dict[str, float]:
        chances = self.event_probabilities(given)
        if missing := [name for name in diagram.events if name not in chances]:
            cure = "No probability was given for it. Give one (--set {}=0.5), or add an example probability."
            raise InputError(*(self._about("event", name, cure.format(name)) for name in missing))
        return chances

    def _about(self, kind: str, name: str, message: str) -> str:
        file = self.files.get(name)
        return f"{f'{file}: ' if file else ''}{kind} {name!r}: {message}"

    def _problems(self) -> Iterator[tuple[str, str, str]]:
        known = {*self.events, *self.gates}
        if not 0 <= self.mission_time < math.inf:
            yield "model", self.name, f"A mission time of {self.mission_time} s is impossible. It must be 0 or more."
        for name, event in self.events.items():
            yield from (("event", name, problem) for problem in tree_parts.event_problems(event))
        for name, gate in self.gates.items():
            if name in self.events:
                yield "gate", name, "An event has the same name. Rename one."
            yield from (("gate", name, problem) for problem in tree_parts.gate_problems(gate, known))
        if self.top is not None:
            yield from (("top", self.top, problem) for problem in tree_parts.name_problems([self.top], known))
        for name, sequence in self.sequences.items():
            yield from (("sequence", name, problem) for problem in self._sequence_problems(sequence, known))
        yield from (("sequence", *problem) for problem in tree_parts.branching_problems(self.sequences))
        try:
            tree_parts.inputs_first(self.gates, self.gates)
        except tree_parts.CycleError as error:
            yield "gate", error.args[0], f"It is an input of itself: {' -> '.join(error.args)}. Remove one link."

    def _sequence_problems(self, sequence: EventSequence, known: set[str]) -> Iterator[str]:
        conditions = [condition for path in sequence.paths for condition in _conditions(path)]
        yield from tree_parts.name_problems((condition.name for condition in conditions), known)
        for name in dict.fromkeys(name for condition in conditions for name, _ in condition.houses):
            if name not in self.events or self.events[name].house is None:
                yield f"It sets {name!r}, which is not a house event. Define it as one."
        for branch in dict.fromkeys(branch for path in sequence.paths for branch in path):
            if branch.factor is not None and not 0 <= branch.factor <= 1:
                yield f"The branch {branch.question!r} has probability {branch.factor:g}. It must be from 0 to 1."


def _conditions(path: TreePath) -> list[Condition]:
    return [condition for branch in path for condition in branch.requires()]


def _factor(path: TreePath) -> float:
    return math.prod(branch.factor for branch in path if branch.factor is not None)
