"""The words of the outputs: a folder of TOML files for each language, and one more file beside each view."""

import tomllib
from collections.abc import Iterable
from importlib.resources import files

from gisrisk.hazards import registry

Words = dict[str, dict[str, str]]


def words(language: str, views: Iterable[str] = ()) -> Words:
    """The hazards' own words, and the tables of all those files. A view that lacks the language speaks English."""
    found = sorted((files(__name__) / language).iterdir(), key=lambda file: file.name)
    for view in views:
        found += [file for name in (language, "en") if (file := files(view) / f"{name}.toml").is_file()][:1]
    merged = registry.words(language)
    for file in found:
        for table, entries in tomllib.loads(file.read_text(encoding="utf-8")).items():
            merged.setdefault(table, {}).update(entries)
    return merged
