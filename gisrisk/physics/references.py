"""The works that gisrisk cites, and the origin and the check of every model and constant.

The tables are ``references.toml`` and ``models.toml``. Docstrings, docs/references.md and the results all draw on them.
"""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.resources import files
from types import MappingProxyType
from typing import Any, NamedTuple

SEEN = MappingProxyType(
    {
        "opened": "the work itself was opened",
        "in_part": "a copy with gaps was opened",
        "second_hand": "not opened: it is known through another work",
        "memory": "not opened: it is cited from memory, so confirm it before you quote it",
        "no_work": "the origin is not a work",
    }
)
STATUSES = MappingProxyType(
    {
        "paper": "printed in one of the five papers that gisrisk implements",
        "checked": "compared with a regulation, an independent program or published figures, as its check says",
        "provisional": "not compared with its source. It is no standard's or law's value",
        "ours": "gisrisk's assumption or fit. It is no standard's or law's value",
    }
)


class Text(NamedTuple):
    en: str
    uk: str


@dataclass(frozen=True)
class Reference:
    citation: Text
    seen: str  # a key of SEEN
    through: str | None = None  # the reference in which one that is second hand was met


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where something comes from and how it was checked. Both lists hold keys of `REFERENCES`."""

    origins: tuple[str, ...]
    check: Text
    checked_against: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Model(Origin):
    name: Text
    status: str  # a key of STATUSES
    used_by: tuple[str, ...] = ()  # the choices, hazards and analyses that rest on it; empty for every study


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((files("gisrisk.physics") / name).read_text(encoding="utf-8"))


def _fields(row: dict[str, Any]) -> dict[str, Any]:
    fields = {key: tuple(value) if isinstance(value, list) else value for key, value in row.items()}
    for key in row.keys() & {"citation", "name", "check"}:
        fields[key] = Text(row[key], row[key]) if isinstance(row[key], str) else Text(**row[key])
    return fields


_TABLES = _read("models.toml")
REFERENCES = MappingProxyType({key: Reference(**_fields(row)) for key, row in _read("references.toml").items()})
MODELS = MappingProxyType({key: Model(**_fields(row)) for key, row in _TABLES["model"].items()})
# What a constant may name as its origin.
ORIGINS = MappingProxyType({**MODELS, **{key: Origin(**_fields(row)) for key, row in _TABLES["constant"].items()}})

_TEXTS = MappingProxyType(
    {
        text.en: text
        for text in (
            *(each.citation for each in REFERENCES.values()),
            *(each.name for each in MODELS.values()),
            *(each.check for each in ORIGINS.values()),
        )
    }
)


def models_in_use(names: set[str], named: Iterable[str] = ()) -> list[str]:
    """The keys of the models that ``names`` call for, and of those ``named`` by hazards.

    A model that only its own name calls for is one of several choices, so it counts only where it was chosen.
    """
    wanted = set(named)
    return [
        key
        for key, model in MODELS.items()
        if not model.used_by or names.intersection(model.used_by) or (key in wanted and model.used_by != (key,))
    ]


def references_of(keys: Iterable[str]) -> list[str]:
    """Those references and the ones through which they are known, once each and in the table's order."""
    wanted = {each for key in keys for each in (key, REFERENCES[key].through)}
    return [key for key in REFERENCES if key in wanted]


def translated(english: str, language: str) -> str:
    """A text of the tables. Any other, such as a hazard's own or another release's, stays as it is."""
    return str(getattr(_TEXTS.get(english), language, english))
