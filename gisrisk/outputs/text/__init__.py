"""The words of the outputs: a folder of TOML files for each language, and more beside each view."""

import tomllib
from collections.abc import Iterable
from importlib.resources import files
from importlib.resources.abc import Traversable

from gisrisk.hazards import registry

Words = dict[str, dict[str, str]]


def words(language: str, views: Iterable[str] = ()) -> Words:
    """The hazards' own words, and the tables of all those files. A view that lacks the language speaks English."""
    found = sorted((files(__name__) / language).iterdir(), key=lambda file: file.name)
    for view in views:
        found += _beside(view, language) or _beside(view, "en")
    merged = registry.words(language)
    for file in found:
        for table, entries in tomllib.loads(file.read_text(encoding="utf-8")).items():
            merged.setdefault(table, {}).update(entries)
    return merged


def _beside(view: str, language: str) -> list[Traversable]:
    """``en.toml``, and those of one output, such as ``map.en.toml``."""
    own = [file for file in files(view).iterdir() if file.name.split(".")[-2:] == [language, "toml"]]
    return sorted(own, key=lambda file: file.name)
