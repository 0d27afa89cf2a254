"""What a report is made of. The page and the Word file both show these, and nothing else."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SCRIPT = re.compile(r"([_^])\[([^]]*)]")
_SHORT_ROWS = 8


@dataclass(frozen=True)
class Heading:
    """Within a section."""

    text: str


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["plain", "note", "callout"] = "plain"
    lead: str = ""  # in bold, before it


@dataclass(frozen=True)
class Formula:
    """``_[...]`` is lowered and ``^[...]`` raised, so its lines must hold no text of the user's."""

    name: str
    lines: Sequence[str]
    number: int = 0

    def runs(self) -> list[list[tuple[str, str]]]:
        """For each line, its pieces of text with their places: "sub", "sup" or "".

        >>> Formula("mass", ["m_[r]^[0.33]/r"]).runs()
        [[('m', ''), ('r', 'sub'), ('0.33', 'sup'), ('/r', '')]]
        """
        found = []
        for line in self.lines:
            pieces = ["", *_SCRIPT.split(line)]
            places = [place for mark in pieces[2::3] for place in ({"_": "sub", "^": "sup"}[mark], "")]
            texts = [piece for at, piece in enumerate(pieces) if at % 3 != 2][1:]
            found.append([run for run in zip(texts, ["", *places], strict=True) if run[0]])
        return found


class Cell(NamedTuple):
    text: str
    kind: Literal["text", "number", "code"] = "text"  # code is typed as it stands, in any language
    see: Sequence[str] = ()  # the names of sections, whose numbers follow it


@dataclass(frozen=True)
class Listing:
    """A table as it is printed."""

    name: str
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    number: int = 0

    @property
    def is_short(self) -> bool:
        """It stays on one page. A longer one may break, so that no page is left half empty."""
        return len(self.rows) <= _SHORT_ROWS and sum(len(cell.text) for row in self.rows for cell in row) < 800

    @property
    def numeric(self) -> list[bool]:
        return [any(cell.kind == "number" for cell in column) for column in zip(*self.rows, strict=True)]


class Key(NamedTuple):
    """An entry of a legend; with no colours, a heading."""

    label: str
    fill: str = "none"
    line: str = "none"
    dash: str = ""
    shape: str = "area"  # or "line" or "spot"

    @property
    def is_heading(self) -> bool:
        return self.fill == self.line == "none"


@dataclass(frozen=True)
class Picture:
    """A chart or a map."""

    name: str
    drawing: Figure
    caption: str
    note: str = ""
    legend: Sequence[Key] = ()
    number: int = 0

    @property
    def legend_lines(self) -> list[list[Key]]:
        """Each heading starts one."""
        lines: list[list[Key]] = []
        for key in self.legend:
            lines += [[]] * (key.is_heading or not lines)
            lines[-1].append(key)
        return lines


Block = Heading | Text | Formula | Listing | Picture
