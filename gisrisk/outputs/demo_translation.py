"""Puts the demo's files into another language. Only words change; every other byte stays."""

import json
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

_PROPERTY = re.compile(r'("(?:id|name|use)": )"([^"]*)"')
_COLUMN = re.compile(r'"(\w+)"(?=: )')
_CELL = re.compile(r"[^,\r\n]+")
_STRING_OR_COMMENT = re.compile(r'"(?P<string>(?:[^"\\\n]|\\.)*)"|# ?(?P<comment>[^\r\n]*)')
_FORMAT_LINE = re.compile(r"^format\s*=.*\n", re.MULTILINE)


@dataclass(frozen=True)
class Translation:
    language: str
    prefixes: Mapping[str, str]
    cells: Mapping[str, str]
    strings: Mapping[str, str]
    comments: Mapping[str, str]
    columns: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def from_file(cls, file: Path) -> Self:
        """The file is named after its language."""
        return cls(file.stem, **tomllib.loads(file.read_text("utf-8")))

    def applied(self, name: str, content: bytes) -> bytes:
        """The content of the file of this name, translated."""
        match Path(name).suffix:
            case ".geojson":
                text = _PROPERTY.sub(lambda found: found[1] + _quoted(self._cell(found[2])), content.decode())
                text = _COLUMN.sub(lambda found: _quoted(self.columns.get(found[1], found[1])), text)
            case ".csv":
                header, newline, rows = content.decode().partition("\n")
                text = header + newline + _CELL.sub(lambda found: self._cell(found[0]), rows)
            case ".toml":
                text = _STRING_OR_COMMENT.sub(self._string_or_comment, content.decode())
            case _:
                return content
        if name == "study.toml":
            text = _FORMAT_LINE.sub(rf'\g<0>language = "{self.language}"\n', text, count=1)
        return text.encode()

    def _cell(self, english: str) -> str:
        prefix = english.rstrip("0123456789")
        if prefix in self.prefixes:
            return self.prefixes[prefix] + english.removeprefix(prefix)
        return self.cells.get(english, english)

    def _string_or_comment(self, found: re.Match[str]) -> str:
        if found["string"] in self.strings:
            return _quoted(self.strings[found["string"]])
        return f"# {self.comments[found['comment']]}" if found["comment"] in self.comments else found[0]


def _quoted(text: str) -> str:
    """For JSON and TOML alike."""
    return json.dumps(text, ensure_ascii=False)
