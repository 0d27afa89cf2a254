"""The words of the outputs, one TOML file for each language."""

import tomllib
from importlib.resources import files

Words = dict[str, dict[str, str]]


def words(language: str) -> Words:
    return tomllib.loads((files(__name__) / f"{language}.toml").read_text(encoding="utf-8"))
