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

_MORE = re.compile(r" and ([\d,]+) more$")  # the end of an `errors.listing`
_QUANTITY = re.compile(r"(-?[\d.]+(?:e[-+]\d+)?)? ?(.*)", re.DOTALL)


@cache
def templates(language: str) -> Mapping[str, str]:
    return _read(f"notices_{language}.toml")


@cache
def terms(language: str) -> Mapping[str, str]:
    """The English words and units that arguments hold."""
    return _read(f"notices_terms_{language}.toml")


def _read(name: str) -> dict[str, str]:
    file = files(__package__) / name
    return tomllib.loads(file.read_text("utf-8")) if file.is_file() else {}


@dataclass(frozen=True)
class Translator(Formatter):
    """Besides a format or plural forms, a template's field may say how its English text is put into words.

    ``{role:@role}`` looks it up in that table of words, and ``{uses:@term}`` among the `terms`; both take a list too.
    ``{speed:@quantity}`` is for a number with its unit, or a unit alone.
    """

    language: str
    words: Mapping[str, Mapping[str, str]]

    def message(self, code: str, arguments: str, english: str) -> str:
        """One that was stored with no code, or with other arguments than it has now, stays English."""
        try:
            return self.format(templates(self.language)[code], **json.loads(arguments))
        except (KeyError, TypeError, ValueError):
            return english

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        return f"«{value}»" if conversion else value

    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            written = self.format_field(value, ",.0f" if value == round(value) else ",g")
            return counted(written, format_spec, self.language)
        if not isinstance(value, str):
            return self._marked(format(value, format_spec))
        if more := _MORE.search(value):
            names, count = self.format_field(value[: more.start()], format_spec), int(more[1].replace(",", ""))
            return self.format(self.words["terminal"]["and_more"], names=names, count=count)
        return self._in_words(value, format_spec.removeprefix("@")) if format_spec else value

    def _in_words(self, english: str, table: str) -> str:
        if table == "quantity" and (parts := _QUANTITY.fullmatch(english)):
            number, unit = parts.groups("")
            return "\u00a0".join(filter(None, (self._marked(number), terms(self.language).get(unit, unit))))
        known = terms(self.language) if table == "term" else self.words[table]
        return ", ".join(known.get(each, each) for each in english.split(", "))

    def _marked(self, written: str) -> str:
        return with_marks(written, self.language).replace("-", "−")
