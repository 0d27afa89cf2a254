"""What fault trees and event trees are made of, and the checks that the parts fit together."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from gisrisk.errors import listing, suggest

GateKind = Literal["and", "or", "xor", "not", "at_least"]
Houses = tuple[tuple[str, bool], ...]


@dataclass(frozen=True)
class Event:
    """A leaf of a fault tree, independent of all others.

    It has a ``probability``, or a constant ``rate`` per year, or is a ``house`` event that is simply true or false.
    The probability of a ``given`` event comes from the caller; its own, if any, is an example.
    """

    probability: float | None = None
    rate: float | None = None
    house: bool | None = None
    given: bool = False
    label: str = ""


@dataclass(frozen=True)
class Gate:
    """A function of events and other gates. ``xor`` is true when an odd number of its inputs are."""

    kind: GateKind
    inputs: tuple[str, ...]
    at_least: int = 0
    label: str = ""


class Condition(NamedTuple):
    """That an event or gate occurs, or does not, with some house events set otherwise than in the model."""

    name: str
    occurs: bool = True
    houses: Houses = ()


@dataclass(frozen=True)
class Branch:
    """One step of a path through an event tree.

    With an ``answer`` of true or false, ``question`` is the event or gate that occurs or does not. Open-PSA names
    its answers freely and says what each means in ``conditions``, or as a number in ``factor``.
    """

    question: str
    answer: bool | str
    conditions: tuple[Condition, ...] = ()
    factor: float | None = None
    label: str = ""

    def requires(self) -> tuple[Condition, ...]:
        if isinstance(self.answer, bool):
            return Condition(self.question, self.answer), *self.conditions
        return self.conditions


TreePath = tuple[Branch, ...]


@dataclass(frozen=True)
class EventSequence:
    """An outcome of an event tree and the paths that end in it."""

    paths: tuple[TreePath, ...]
    effects: tuple[str, ...] = ()
    label: str = ""


class CycleError(ValueError):
    """Its arguments are the gates around the loop."""


def inputs_first(gates: Mapping[str, Gate], starts: Iterable[str]) -> list[str]:
    """The events and gates under ``starts``, each after its inputs. No recursion: trees can be thousands deep."""
    done: dict[str, None] = {}
    trail: dict[str, None] = {}
    stack = [iter(starts)]
    while stack:
        name = next(stack[-1], None)
        if name is None:
            stack.pop()
            if trail:
                done[trail.popitem()[0]] = None
        elif name in trail:
            raise CycleError(*list(trail)[list(trail).index(name) :], name)
        elif name not in done:
            trail[name] = None
            stack.append(iter(gates[name].inputs if name in gates else ()))
    return list(done)


def event_problems(event: Event) -> Iterator[str]:
    stated = sum(value is not None for value in (event.probability, event.rate, event.house))
    if stated == 0 and not event.given:
        yield "It has no probability. Give it a probability or a rate."
    if stated > 1:
        yield "It has more than one of a probability, a rate and a true or false state. Keep one."
    if event.given and event.house is not None:
        yield "A house event cannot be given. Write a probability of 0 or 1 in place of its state."
    if event.probability is not None and not 0 <= event.probability <= 1:
        yield f"{event.probability!r} is not a probability. It must be from 0 to 1."
    if event.rate is not None and not 0 <= event.rate < math.inf:
        yield f"{event.rate!r} is not a rate. It must be 0 or more."


def gate_problems(gate: Gate, known: set[str]) -> Iterator[str]:
    count = len(gate.inputs)
    if gate.kind not in get_args(GateKind):
        yield f"{gate.kind!r} is not a kind of gate. {suggest(gate.kind, get_args(GateKind))}"
    if count == 0:
        yield "It has no inputs. Name at least one event or gate."
    if gate.kind == "not" and count > 1:
        yield f"'not' takes one input, and it has {count}. Join them in another gate first."
    if gate.kind == "at_least" and not 1 <= gate.at_least <= count:
        yield f"It asks for at least {gate.at_least} of {count} inputs. Ask for 1 to {count}."
    if gate.kind in ("at_least", "xor") and len(set(gate.inputs)) < count:
        yield "It names an input twice, which would count twice. Name each once."
    yield from name_problems(gate.inputs, known)


def name_problems(names: Iterable[str], known: set[str]) -> Iterator[str]:
    for name in dict.fromkeys(names):
        if name not in known:
            yield f"{name!r} is neither an event with a probability nor a gate. Define it. {suggest(name, known)}"


def branching_problems(sequences: Mapping[str, EventSequence]) -> Iterator[tuple[str, str]]:
    """Where paths of true and false answers fail to form one complete binary tree: a sequence, and what is wrong."""
    paths = [(name, path) for name, sequence in sequences.items() for path in sequence.paths]
    if not all(isinstance(branch.answer, bool) for _, path in paths for branch in path):
        return
    stack = [(0, paths)] if paths else []
    while stack:
        depth, group = stack.pop()
        name, first = min(group, key=lambda member: len(member[1]))
        shared = first[:depth]
        if len(first) == depth:
            if len(group) > 1:
                others = listing(repr(other) for other, _ in group)
                yield name, f"The branch {_written(shared)} is doubled: {others} all take it. Remove or extend one."
            continue
        questions = list(dict.fromkeys(path[depth].question for _, path in group))
        if len(questions) > 1:
            place = f"After {_written(shared)}" if shared else "At the start"
            yield name, f"{place} the paths ask different things: {listing(questions)}. Ask them in one order."
            continue
        for answer in (False, True):
            if members := [(other, path) for other, path in group if path[depth].answer is answer]:
                stack.append((depth + 1, members))
            else:
                missing = _written((*shared, Branch(questions[0], answer)))
                yield name, f"The branch beside it is missing. Add a sequence with path = {missing}."


def _written(path: TreePath) -> str:
    return "{ " + ", ".join(f"{branch.question} = {str(branch.answer).lower()}" for branch in path) + " }"
