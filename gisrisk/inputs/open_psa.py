"""Reads fault trees in the Open-PSA Model Exchange Format. The files of one model share their names."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, cast
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from gisrisk.errors import InputError, suggest
from gisrisk.inputs.log import Log
from gisrisk.inputs.open_psa_values import attribute, content, label, only_child, truth, unsupported, value
from gisrisk.reliability.tree_parts import Event, Gate, GateKind

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_KINDS = {  # by tag; names are unique within a kind
    "define-gate": "event",
    "define-basic-event": "event",
    "define-house-event": "event",
    "define-parameter": "parameter",
    "define-CCF-group": "common-cause group",
    "define-initiating-event": "initiating event",
    "define-event-tree": "event tree",
    "define-rule": "rule",
}
_REFERENCES = ("event", "gate", "basic-event", "house-event")
_CONNECTIVES = ("and", "or", "xor", "not", "atleast", "nand", "nor")


class Definition(NamedTuple):
    name: str  # a private one is prefixed with its containers
    element: Element
    scope: tuple[str, ...]
    log: Log

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Record what goes wrong in the block as a problem of this item."""
        item = f"{self.element.tag.removeprefix('define-').replace('-', ' ')} {self.name!r}"
        try:
            yield
        except InputError as error:
            for message in error.problems:
                self.log.problem(f"{item}: {message}")
        except RecursionError:
            self.log.problem(f"{item}: It is nested too deeply or refers to itself. Remove the loop, or split it.")


def parse(data: bytes) -> Element:
    try:
        root: Element = fromstring(data)
    except DefusedXmlException:
        raise InputError("The file declares XML entities, which are not read. Write their text in place.") from None
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(f"This is not valid XML: {error}. Mend it there.") from None
    if root.tag != "opsa-mef":
        raise InputError(f"The file starts with <{root.tag}>. An Open-PSA model starts with <opsa-mef>.")
    return root


class OpenPsa:
    """Gathers definitions from files with `add`, then turns them into `events` and `gates` with `translate`."""

    def __init__(self, mission_hours: float) -> None:
        self.mission_hours = mission_hours
        self.defined: dict[str, dict[str, Definition]] = defaultdict(dict)
        self.events: dict[str, Event] = {}
        self.gates: dict[str, Gate] = {}
        self.files: dict[str, str] = {}  # of each event and gate
        self._by_path: dict[tuple[str, str], str] = {}
        self._parameters: dict[str, float] = {}
        self._nested: dict[str, int] = defaultdict(int)

    def add(self, root: Element, log: Log) -> None:
        if any(element.tag.endswith("-deviate") for element in root.iter()):
            log.note("deviates_as_means", "Random deviates count as their means. Uncertainty is not propagated.")
        stack: list[tuple[Element, tuple[str, ...], str]] = [(child, (), "public") for child in content(root)[::-1]]
        while stack:
            element, scope, role = stack.pop()
            role = element.get("role", role)
            with log.catching():
                if element.tag in _CONTAINERS:
                    inner = scope if element.tag == "model-data" else (*scope, attribute(element, "name"))
                    stack += [(child, inner, role) for child in content(element)[::-1]]
                elif element.tag in _KINDS:
                    self._define(_KINDS[element.tag], element, scope, role, log)
                    for member in element.iterfind("members/*"):
                        self._define("event", member, scope, role, log)
                else:
                    raise unsupported(element, [*_CONTAINERS, *_KINDS])

    def translate(self) -> None:
        for item in self.defined["event"].values():
            self.files[item.name] = item.log.file
            element = item.element
            with item.reading():
                if element.tag == "define-gate":
                    self.gates[item.name] = self._gate(only_child(element, "formula"), item, label(element))
                elif element.tag == "define-house-event":
                    self.events[item.name] = Event(house=self._state(item), label=label(element))
                elif element.tag == "define-basic-event":
                    probability = self.number(only_child(element, "value"), item) if content(element) else None
                    self.events[item.name] = Event(probability, label=label(element))
        for item in self.defined["common-cause group"].values():
            with item.reading():
                self._common_cause(item)

    def resolve(self, kind: str, name: str, scope: tuple[str, ...]) -> str:
        """The full name of a reference, from the nearest container around it that defines the name.

        One that no XML file defines stays as it is: a TOML file may define it.
        """
        paths = (".".join((*scope[:depth], name)) for depth in range(len(scope), -1, -1))
        return next((self._by_path[kind, path] for path in paths if (kind, path) in self._by_path), name)

    def find(self, kind: str, name: str, scope: tuple[str, ...] = ()) -> Definition:
        if (item := self.defined[kind].get(self.resolve(kind, name, scope))) is None:
            raise InputError(f"There is no {kind} {name!r}. Define it. {suggest(name, self.defined[kind])}")
        return item

    def number(self, element: Element, owner: Definition) -> float:
        return value(element, partial(self._parameter, owner.scope), self.mission_hours)

    def formula(self, element: Element, owner: Definition) -> str:
        """The name of the event or gate that a formula stands for. A nested formula becomes a gate of its own."""
        if element.tag in _REFERENCES:
            return self.resolve("event", attribute(element, "name"), owner.scope)
        name = self._nested_name(owner)
        if element.tag == "constant":
            self.events[name] = Event(house=truth(element))
        else:
            self.gates[name] = self._gate(element, owner)
        return name

    def _define(self, kind: str, element: Element, scope: tuple[str, ...], role: str, log: Log) -> None:
        path = ".".join((*scope, attribute(element, "name")))
        name = path if role == "private" else attribute(element, "name")
        if earlier := self.defined[kind].get(name):
            raise InputError(f"{name!r} is already defined in {earlier.log.file}. Rename or remove one.")
        self.defined[kind][name] = Definition(name, element, scope, log)
        self._by_path[kind, path] = name

    def _state(self, house: Definition) -> bool:
        if content(house.element):
            return truth(only_child(house.element, "constant"))
        house.log.warn(
            "house_event_unset",
            "House event {event!r} has no value and was taken as false, the format's default.",
            event=house.name,
        )
        return False

    def _nested_name(self, owner: Definition) -> str:
        self._nested[owner.name] += 1
        name = f"{owner.name}/{self._nested[owner.name]}"
        self.files[name] = owner.log.file
        return name

    def _parameter(self, scope: tuple[str, ...], name: str) -> float:
        item = self.find("parameter", name, scope)
        if item.name not in self._parameters:
            self._parameters[item.name] = self.number(item.element, item)
        return self._parameters[item.name]

    def _gate(self, element: Element, owner: Definition, text: str = "") -> Gate:
        if element.tag in (*_REFERENCES, "constant"):
            return Gate("or", (self.formula(element, owner),), label=text)
        if element.tag not in _CONNECTIVES:
            raise unsupported(element, [*_CONNECTIVES, *_REFERENCES, "constant"])
        inputs = tuple(self.formula(child, owner) for child in element)
        if element.tag == "atleast":
            if not (least := attribute(element, "min")).isdecimal():
                raise InputError(f'min="{least}" is not a whole number. Write it like min="2".')
            return Gate("at_least", inputs, int(least), text)
        if element.tag in ("nand", "nor"):
            inner = self._nested_name(owner)
            self.gates[inner] = Gate(cast(GateKind, element.tag[1:]), inputs)
            return Gate("not", (inner,), label=text)
        return Gate(cast(GateKind, element.tag), inputs, label=text)

    def _common_cause(self, group: Definition) -> None:
        """Each member fails alone with probability (1 - beta) Q, or all fail together with beta Q."""
        if (model := attribute(group.element, "model")) != "beta-factor":
            raise InputError(f"The model {model!r} is not supported. Use beta-factor, or write the events out.")
        parts = group.element.findall("distribution"), group.element.findall(".//factor")
        if [len(found) for found in parts] != [1, 1]:
            raise InputError("It needs one <distribution> and one <factor>. Give it one of each.")
        total, beta = (self.number(only_child(found[0], "value"), group) for found in parts)
        if not (0 <= total <= 1 and 0 <= beta <= 1):
            raise InputError(f"Its probability is {total:g} and its factor {beta:g}. Both must be from 0 to 1.")
        common = f"[{group.name}]"
        self.events[common] = Event(beta * total, label=label(group.element))
        for member in group.element.iterfind("members/*"):
            name = self.resolve("event", attribute(member, "name"), group.scope)
            self.events[f"[{name}]"] = Event((1 - beta) * total)
            self.gates[name] = Gate("or", (f"[{name}]", common))
