"""The summary of a run. These classes are its keys in ``summary.json``; each analysis adds `Figures` of its own.

A field that a released format lacks needs a default, so that stored results still open.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, ClassVar, TypeVar, cast

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from gisrisk.notices import Notice
from gisrisk.reliability.trees import TreeModel

FORMAT = 1  # of study files and results

Row = dict[str, Any]  # of a layer, whose schema says what it holds
Kind = TypeVar("Kind")


def optional() -> Any:
    """A field that is not stored while it is None."""
    return field(default=None, metadata={"optional": True})


class Figures:
    """The headline figures of an analysis: a dataclass, stored under its ``KEY``."""

    KEY: ClassVar[str]


@dataclass(frozen=True)
class Counts:
    sources: int
    length_m: float
    ruptures: int
    buildings_read: int | None  # both None where buildings were not assessed
    buildings: int | None


@dataclass(frozen=True)
class LevelFigures:
    """One level of one hazard: the buildings for which it is the worst of that hazard, and the people in its zone."""

    hazard: str
    level: str
    threshold: float
    unit: str
    least_radius_m: float
    most_radius_m: float
    buildings: int | None
    people_day: float | None
    people_night: float | None


@dataclass(frozen=True)
class TreeRecord:
    kind: str  # "fault" or "event"
    name: str
    probability: float | None = optional()  # of a fault tree's top event
    source_id: str | None = optional()  # whose probabilities an event tree is ``given``
    given: dict[str, float] | None = optional()
    model: str | None = optional()  # as JSON, if it is small enough to draw

    def tree(self) -> TreeModel | None:
        return None if self.model is None else adapter(TreeModel).validate_json(self.model)


@dataclass(frozen=True)
class PipeCurves:
    source_id: str
    panels: dict[str, dict[str, list[float]]]


@dataclass(frozen=True)
class ConstantRecord:
    value: float
    status: str
    meaning: str
    origins: list[str] = field(default_factory=list)  # this and the next are keys of the summary's `references`
    checked_against: list[str] = field(default_factory=list)
    check: str = ""


@dataclass(frozen=True)
class Citation:
    """A model that the results rest on. What a hazard cites in its own words has only a name."""

    name: str
    key: str | None = None
    status: str | None = None
    origins: list[str] = field(default_factory=list)  # this and the next are keys of the summary's `references`
    checked_against: list[str] = field(default_factory=list)
    check: str = ""


@dataclass(frozen=True)
class ReferenceRecord:
    citation: str
    seen: str
    through: str | None = optional()  # the key of the work in which it was met


@dataclass(frozen=True)
class Summary:
    format: int
    gisrisk: str
    name: str
    description: str
    analyses: list[str]
    layers: list[str]
    counts: Counts
    levels: list[LevelFigures]
    trees: list[TreeRecord]
    pipes: list[Row]  # each distinct pipe as in the pipelines layer, with its `sources` and the `radii_m` of `levels`
    curves: list[PipeCurves]
    worst_ruptures: list[Row]
    inputs: list[Row]
    settings: dict[str, Any]  # as in a study file
    changed_settings: dict[str, Any]
    models: dict[str, str]
    gas: dict[str, Any]
    constants: dict[str, ConstantRecord]
    notices: list[Notice]
    citations: list[Citation] = field(default_factory=list)
    references: dict[str, ReferenceRecord] = field(default_factory=dict)
    credits: list[str] = field(default_factory=list)  # of the inputs, to be shown with every map


adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def typed(kind: type[Kind], stored: Mapping[str, Any]) -> Kind:
    return cast(Kind, adapter(kind).validate_python(stored))


def plain(value: Any) -> Any:
    """As JSON holds it, sharing nothing with the value."""
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"a summary cannot hold {value}")
    if value is None or type(value) in (str, int, float, bool):
        return value
    if is_dataclass(value):
        held = ((each, getattr(value, each.name)) for each in fields(value))
        return {each.name: plain(inner) for each, inner in held if inner is not None or not each.metadata}
    if isinstance(value, Mapping):
        return {str(key): plain(inner) for key, inner in value.items()}
    return value.item() if isinstance(value, np.generic) else [plain(inner) for inner in value]


def records(table: pd.DataFrame) -> list[Row]:
    """Rows as plain Python values, with None for what is missing."""
    return cast(list[Row], table.astype(object).where(table.notna(), None).to_dict("records"))
