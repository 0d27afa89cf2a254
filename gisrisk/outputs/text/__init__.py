"""The words of the outputs: a folder for each language, with a TOML file for each topic."""

import tomllib
from importlib.resources import files

Words = dict[str, dict[str, str]]


def words(language: str) -> Words:
    """The tables of all the language's files together."""
    merged: Words = {}
    for file in sorted((files(__name__) / language).iterdir(), key=lambda file: file.name):
        for table, entries in tomllib.loads(file.read_text(encoding="utf-8")).items():
            merged.setdefault(table, {}).update(entries)
    return merged
