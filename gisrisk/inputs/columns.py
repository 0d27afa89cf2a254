"""Finds the column that holds a field, and the unit that its name carries."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from gisrisk.errors import InputError, listing, suggest
from gisrisk.inputs.fields import HYDROGEN, Field
from gisrisk.inputs.numbers import tidy
from gisrisk.inputs.units import unit_key

_NOMINAL_NAMES = {"dn": "mm", "ду": "mm", "dy": "mm", "nps": "in"}  # a nominal size has its unit by definition
_LATIN_I = re.compile(r"(?<=[а-яїєґ])i|i(?=[а-яїєґ])")  # typed for "і" on a Russian keyboard
_DEGREES = {"", "m", "м", "ft", "deg", "degrees", "°", "град", "dd", "wgs84", "wgs 84", "n", "e", "пн.ш.", "сх.д."}


class Column(NamedTuple):
    name: str
    unit: str | None = None
    loose: bool = False


@lru_cache(maxsize=4096, typed=True)
def plain_name(header: object) -> str:
    """A column name as lower-case words.

    >>> plain_name("Діаметр, мм"), plain_name("Pressure_MPa")
    ('діаметр мм', 'pressure mpa')
    """
    return " ".join(re.sub(r"[_,;:()\[\]-]", " ", _LATIN_I.sub("і", tidy(str(header)))).split())


def exact(name: str, headers: Iterable[str], what: str) -> str:
    """The header that a user named, in any letter case."""
    choices = list(headers)
    if name in choices:
        return name
    alike = [header for header in choices if plain_name(header) == plain_name(name)]
    if len(alike) != 1:
        raise InputError(f"There is no {what} {name!r}. {suggest(name, choices)}")
    return alike[0]


def find(field: Field, headers: Iterable[str], mapped: Mapping[str, str]) -> Column | None:
    """The column for a field: the one mapped to it, or else the one whose name says so."""
    if field.name in mapped:
        if not mapped[field.name]:
            return None
        header = exact(mapped[field.name], headers, f"column (for {field.name})")
        known = _named(field, header, (field.name, *field.aliases, *field.loose))
        return Column(header, (known.unit if known else None) or _trailing_unit(field, header))
    choices = list(headers)
    # Text fields take the first name that fits. For the others a wrong pick changes results, so ties are errors.
    strict = field.measure is not None or bool(field.words)
    ranks = [(field.name,), field.aliases] if strict else [(name,) for name in (field.name, *field.aliases)]
    ranks = [names for names in ranks if not set(names) & set(field.loose)]
    for rank, names in enumerate([*ranks, *((name,) for name in field.loose)]):
        found = [column for header in choices if (column := _named(field, header, names))]
        if strict and len(found) > 1 and (rank < len(ranks) or field.name not in field.loose):
            raise InputError(
                f"Several columns could be the {field.name}: {listing(repr(c.name) for c in found)}. "
                f'Choose one with columns = {{ {field.name} = "..." }}.'
            )
        if found:
            return min(found, key=lambda column: column.name != field.name)._replace(loose=rank >= len(ranks))
    return None


def is_named(field: Field, header: str, mapped: Mapping[str, str]) -> bool:
    if field.name in mapped:
        return plain_name(header) == plain_name(mapped[field.name])
    return _named(field, header, (field.name, *field.aliases, *field.loose)) is not None


def cut_short(field: Field, headers: Iterable[str]) -> tuple[str, list[str]] | None:
    """A column that a shapefile cut to ten characters, with the units that its full name could have had."""
    units = field.measure.units if field.measure else {}
    for header in headers:
        if len(header.encode()) not in (9, 10) and len(header) != 10:
            continue
        stub = unit_key(header)
        for name in map(unit_key, (field.name, *field.aliases)):
            if name.startswith(stub) and name != stub and len(header) == 10:
                return header, []
            fitting = [unit for unit in units if stub != name and (name + unit).startswith(stub)]
            if fitting and stub.startswith(name):
                return header, fitting
    return None


def cut_alike(header: str, headers: Iterable[str]) -> list[str]:
    """The columns that a shapefile numbered, because they were cut to the same ten characters as ``header``."""
    numbered = re.compile(rf"{re.escape(header[:8])}_\d")
    return [name for name in headers if name != header and numbered.fullmatch(name)]


def resembling(field: Field, headers: Iterable[str]) -> list[str]:
    """Columns that mention the field without being recognised as it."""
    stems = [plain_name(name)[:5] for name in (field.name, *field.aliases) if len(name) > 3 and " " not in name]
    if not field.measure or "" in field.measure.units or field is HYDROGEN:
        stems = []  # a count's other names are common words, and so is "hydro"
    return [
        header
        for header in headers
        if any(stem in plain_name(header) for stem in stems)
        or (field.measure and _named(field, header, (*field.aliases, *field.loose)))
        or (field.hints and re.search(field.hints, plain_name(header)))
    ]


def _named(field: Field, header: str, names: Iterable[str]) -> Column | None:
    words = plain_name(header)
    for name in map(plain_name, names):
        if not words.startswith(name):
            continue
        rest = words[len(name) :]
        if not rest or (field.name in ("easting", "northing") and rest[0] == " " and rest[1:] in _DEGREES):
            return Column(header, _NOMINAL_NAMES.get(name))
        if field.measure and unit_key(rest) in field.measure.units and (rest[0] == " " or len(name) > 3):
            return Column(header, rest.strip())
    return None


def _trailing_unit(field: Field, header: str) -> str | None:
    words = plain_name(header).split()
    if field.measure:
        for start in range(1, len(words)):
            if unit_key(unit := " ".join(words[start:])) in field.measure.units:
                return unit
    return next(filter(None, map(_NOMINAL_NAMES.get, words)), None) if field.name == "diameter" else None
