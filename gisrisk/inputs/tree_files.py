"""Reads fault trees and event trees from TOML and Open-PSA XML files into one model."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, StrictBool, StrictInt, create_model

from gisrisk.errors import InputError, listing
from gisrisk.inputs import open_psa, units
from gisrisk.inputs.files import read_bytes
from gisrisk.inputs.log import Log
from gisrisk.inputs.open_psa_sequences import read_sequences
from gisrisk.inputs.open_psa_values import label
from gisrisk.inputs.schema import Many, Table, quantity
from gisrisk.inputs.toml_file import read_toml, validated
from gisrisk.physics.constants import YEAR
from gisrisk.reliability.tree_parts import Branch, Event, EventSequence, Gate, GateKind, inputs_first
from gisrisk.reliability.trees import TreeModel

_MISSION_TIME = replace(units.DURATION, example="8760 h")
_Inputs = Annotated[tuple[str, ...] | None, Many]
_LAYER = "trees"


class _Event(Table):
    probability: Annotated[float, *quantity(units.SHARE)] | None = None
    rate: Annotated[float, *quantity(units.RATE)] | None = None
    house: StrictBool | None = None
    given: StrictBool = False
    label: str = ""


# Made by a call, because the keys "and", "or" and "not" cannot be the names of attributes.
_KINDS: dict[str, Any] = dict.fromkeys(["and", "or", "xor", "not", "of"], (_Inputs, None))
_Gate = create_model("_Gate", __base__=Table, at_least=(StrictInt | None, None), label=(str, ""), **_KINDS)


class _Sequence(Table):
    name: str
    label: str = ""
    path: dict[str, StrictBool]
    effects: Annotated[tuple[str, ...], Many] = ()


class _File(Table):
    format: Literal[1]
    name: str = ""
    description: str = ""
    top: str | None = None
    mission_time: Annotated[float, *quantity(_MISSION_TIME)] | None = None
    events: dict[str, Any] = Field(default_factory=dict)
    gates: dict[str, Any] = Field(default_factory=dict)
    sequences: Annotated[tuple[Any, ...], Many] = ()


def read_trees(paths: Sequence[Path], log: Log) -> TreeModel:
    """One model from all the files. Each may use the events and gates of the others."""
    if not paths:
        raise InputError("Name at least one tree file.")
    parts = _Parts(Log(_LAYER, notices=log.notices))
    for path in paths:
        file_log = parts.log.about(_LAYER, str(path))
        with file_log.catching():
            parts.read(path, file_log)
    parts.log.raise_problems()
    parts.translate_xml()
    parts.log.raise_problems()
    model = TreeModel(
        parts.events,
        parts.gates,
        parts.sequences,
        name=" + ".join(dict.fromkeys(parts.names)) or paths[0].stem,
        description="\n".join(parts.descriptions),
        files={name: f"{file} [{_LAYER}]" for name, file in parts.files.items()},
        **parts.settings,
    )
    _note_unused(model, parts.log)
    return model


class _Parts:
    def __init__(self, log: Log) -> None:
        self.log = log
        self.events: dict[str, Event] = {}
        self.gates: dict[str, Gate] = {}
        self.sequences: dict[str, EventSequence] = {}
        self.files: dict[str, str] = {}
        self.names: list[str] = []
        self.descriptions: list[str] = []
        self.settings: dict[str, Any] = {}
        self._xml: list[tuple[Any, Log]] = []

    def read(self, path: Path, log: Log) -> None:
        if path.suffix.lower() == ".toml":
            self._read_toml(validated(_File, read_toml(path, log)), log)
        elif path.suffix.lower() in (".xml", ".opsa"):
            root = open_psa.parse(read_bytes(path))
            self._xml.append((root, log))
            self._describe(root.get("name", ""), label(root))
        else:
            raise InputError("A tree is read from a .toml file or an Open-PSA .xml file. Check the name.")

    def translate_xml(self) -> None:
        """Last, because a TOML file may set the mission time."""
        xml = open_psa.OpenPsa(self.settings.get("mission_time", YEAR) / 3600)
        for root, log in self._xml:
            xml.add(root, log)
        xml.translate()
        sequences, files = read_sequences(xml)
        if sequences and self.sequences:
            first, second = next(iter(files.values())), self.files[next(iter(self.sequences))]
            self.log.problem(f"{first} and {second} each hold an event tree. Read them one at a time.")
        for name in sorted({*xml.events, *xml.gates} & {*self.events, *self.gates}):
            self.log.problem(f"{name!r} is defined in {self.files[name]} and in {xml.files[name]}. Rename one.")
        self.events |= xml.events
        self.gates |= xml.gates
        self.sequences |= sequences
        self.files |= files | xml.files

    def _describe(self, name: str, description: str) -> None:
        self.names += filter(None, [name])
        self.descriptions += filter(None, [description])

    def _read_toml(self, file: _File, log: Log) -> None:
        self._describe(file.name, file.description)
        for key, value in (("top", file.top), ("mission_time", file.mission_time)):
            if value is not None and self.settings.setdefault(key, value) != value:
                log.problem(f"{key} differs from that of an earlier file. Set it in one file only.")
        if file.top:
            self.files.setdefault(file.top, log.file)
        for name, value in file.events.items():
            with _item(f"event {name!r}", log):
                self._claim(name, log)
                self.events[name] = Event(**dict(validated(_Event, _spelled_out(value))))
        for name, value in file.gates.items():
            with _item(f"gate {name!r}", log):
                self._claim(name, log)
                self.gates[name] = _gate(value)
        for number, value in enumerate(file.sequences, 1):
            with _item(f"sequence {number}", log):
                self._add_path(validated(_Sequence, _table(value, "[[sequences]] with a name and a path")), log)

    def _claim(self, name: str, log: Log) -> None:
        if name in self.events or name in self.gates:
            raise InputError(f"The name is already defined in {self.files[name]}. Rename or remove one.")
        self.files[name] = log.file

    def _add_path(self, entry: _Sequence, log: Log) -> None:
        earlier = self.sequences.get(entry.name, EventSequence((), entry.effects))
        if set(earlier.effects) != set(entry.effects):
            raise InputError(
                f"{entry.name!r} has the effects {listing(entry.effects)} here and {listing(earlier.effects)} "
                "earlier. Give both the same effects, or different names."
            )
        if entry.label and earlier.label and entry.label != earlier.label:
            raise InputError(f"{entry.name!r} was labelled {earlier.label!r} earlier. Keep one label.")
        path = tuple(Branch(question, answer) for question, answer in entry.path.items())
        self.sequences[entry.name] = EventSequence(
            (*earlier.paths, path), earlier.effects, earlier.label or entry.label
        )
        self.files.setdefault(entry.name, log.file)


@contextmanager
def _item(item: str, log: Log) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        for message in error.problems:
            log.problem(f"{item}: {message}")


def _spelled_out(event: object) -> Mapping[str, Any]:
    if isinstance(event, Mapping):
        return event
    if isinstance(event, str) and ("/" in event or "per" in event):
        return {"rate": event}
    return {"house" if isinstance(event, bool) else "probability": event}


def _gate(value: object) -> Gate:
    entry = validated(_Gate, _table(value, '{ or = ["a", "b"] }')).model_dump(exclude_none=True)
    if ("at_least" in entry) != ("of" in entry):
        raise InputError('at_least and of go together, like { at_least = 2, of = ["a", "b", "c"] }.')
    kinds = [kind for kind in get_args(GateKind) if kind in entry]
    if len(kinds) != 1:
        raise InputError(f'It needs exactly one of {listing(get_args(GateKind))}, like {{ or = ["a", "b"] }}.')
    return Gate(kinds[0], entry.get("of", entry[kinds[0]]), entry.get("at_least", 0), entry["label"])


def _table(value: object, example: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{value!r} is not a table. Write it like {example}.")
    return value


def _note_unused(model: TreeModel, log: Log) -> None:
    branches = [branch for sequence in model.sequences.values() for path in sequence.paths for branch in path]
    asked = [condition.name for branch in branches for condition in branch.requires()]
    used = set(inputs_first(model.gates, [*model.tops, *asked]))
    unused = [name for name in (*model.events, *model.gates) if name not in used]
    log.warn("unused_tree_part", "It is under no top gate and on no path, so it has no effect.", unused)
