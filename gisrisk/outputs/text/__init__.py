"""The words of the outputs: a folder of TOML files for each language, and one more file beside each view."""

import tomllib
from collections.abc import Iterable
from importlib.resources import files

Words = dict[str, dict[str, str]]


def words(language: str, views: Iterable[str] = ()) -> Words:
    """The tables of all those files together. A view that lacks the language speaks English."""
    found = sorted((files(__name__) / language).iterdir(), key=lambda file: file.name)
    for view in views:
        found += [file for name in (language, "en") if (file := files(view) / f"{name}.toml").is_file()][:1]
    merged: Words = {}
    for file in found:
        for table, entries in tomllib.loads(file.read_text(encoding="utf-8")).items():
            merged.setdefault(table, {}).update(entries)
    return merged
