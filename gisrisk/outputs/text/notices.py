"""Notices in another language than English, from their codes and arguments."""

import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any

from gisrisk.outputs.text.grammar import counted, with_marks

_MORE = re.compile(r" and (\d+) more$")  # the end of an `errors.listing`


@cache
def templates(language: str) -> Mapping[str, str]:
    file = files(__package__) / f"notices_{language}.toml"
    return tomllib.loads(file.read_text("utf-8")) if file.is_file() else {}


@dataclass(frozen=True)
class Translator(Formatter):
    language: str
    words: Mapping[str, Mapping[str, str]]

    def message(self, code: str, arguments: str, english: str) -> str:
        """One that was stored with no code, or with other arguments than it has now, stays English."""
        try:
            template, given = templates(self.language)[code], json.loads(arguments)
            if "role" in given:
                given["role"] = self.words["role"].get(given["role"], given["role"])
            return self.format(template, **given)
        except (KeyError, TypeError, ValueError):
            return english

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        return f"«{value}»" if conversion else value

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            return counted(
                self.format_field(value, ",.0f" if value == round(value) else ",g"), format_spec, self.language
            )
        if not isinstance(value, str):
            return with_marks(format(value, format_spec), self.language).replace("-", "−")
        more = _MORE.search(value)
        if not more:
            return value
        return self.format(self.words["report"]["and_more"], names=value[: more.start()], count=int(more[1]))
