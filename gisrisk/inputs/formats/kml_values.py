"""The values of a KML placemark, in the many ways that programs and people write them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser
from typing import Any

from gisrisk.errors import InputError
from gisrisk.inputs import columns
from gisrisk.inputs.fields import DIAMETER, PRESSURE, Field
from gisrisk.inputs.formats.raw import Request
from gisrisk.inputs.lists import several
from gisrisk.inputs.values import parse_value

Values = dict[str, Any]
Pair = tuple[str, Any]

_NUMBERS = {"int": int, "uint": int, "short": int, "ushort": int, "float": float, "double": float}
_LINE = re.compile(r"([^\W\d][^:=]{0,59}?)(?:\s*[:=]| [-–—] )\s*(?!//)(.+)")
_NEXT_PAIR = re.compile(r"(?:;|, )\s*(?=[^\W\d][^:=;]{0,59}[:=])")
_BREAKS = {"br", "p", "div", "li", "dt", "tr", "table", "hr", "h1", "h2", "h3", "h4"}
_EMPTY = ("", "<Null>")


def _tag(node: Any) -> str:
    return str(node.nodeName).rpartition(":")[2]


def children(node: Any, *tags: str) -> list[Any]:
    return [child for child in node.childNodes if _tag(child) in tags]


def descendants(node: Any, tag: str) -> list[Any]:
    return [each for each in node.getElementsByTagName("*") if _tag(each) == tag]


def text_of(node: Any) -> str:
    """What an element holds, with any markup in it."""
    return "".join(
        child.data if _tag(child) in ("#text", "#cdata-section") else child.toxml() for child in node.childNodes
    ).strip()


def numeric_fields(tree: Any) -> dict[str, type]:
    """The fields that a schema declares to be numbers."""
    kinds = {field.getAttribute("name"): field.getAttribute("type") for field in descendants(tree, "SimpleField")}
    return {name: _NUMBERS[kind] for name, kind in kinds.items() if kind in _NUMBERS}


def values_of(mark: Any, numeric: dict[str, type], request: Request) -> Values:
    """Its name, description and extended data, and what its description adds to those."""
    name, description = ("".join(map(text_of, children(mark, tag)[:1])) for tag in ("name", "description"))
    own: Values = {"id": mark.getAttribute("id") or None, "Name": name or None, "description": description or None}
    spelling = {key.casefold(): key for key in own}
    data = [pair for block in children(mark, "ExtendedData", "Metadata") for pair in _data(block, numeric)]
    values = own | {spelling.get(key.casefold(), key): cell for key, cell in _distinct(data).items()}
    balloon = _Balloon(description)
    values |= {key: cell for key, cell in _distinct(balloon.table_pairs()).items() if values.get(key) is None}
    unread: set[str] = set()
    if prose := _distinct(balloon.line_pairs()):
        given = {_meaning(key, request) for key, cell in values.items() if cell is not None}
        added = {key: cell for key, cell in prose.items() if _meaning(key, request) not in given}
        unread = {key for key, cell in added.items() if not _is_readable(key, cell, request)}
        added = {key: cell for key, cell in added.items() if key not in unread}
        if {_meaning(key, request) for key in added} & {field.name for field in request.role.fields}:
            request.log.note(
                "values_from_descriptions", "Values were taken from lines like 'name: value' in the descriptions."
            )
        values |= added
    read = {_meaning(key, request) for key, cell in values.items() if cell is not None}
    mentioned = {
        field.name for field in (DIAMETER, PRESSURE) if field in request.role.fields and _mentions(balloon, field)
    }
    for missed in sorted((mentioned | {_meaning(key, request) for key in unread}) - read):
        request.log.warn(
            "description_unreadable",
            "The description of {name!r} speaks of its {field} in a way that could not be read.",
            name=name,
            field=missed,
        )
    return values


def _is_readable(key: str, cell: str, request: Request) -> bool:
    """A line of prose need not be a value at all."""
    for field in request.role.fields:
        if column := columns.find(field, [key], {}):
            unit = column.unit or request.spec.units.get(field.name)
            try:
                if not (field.measure and several(field.measure, cell, unit, None)):
                    parse_value(field, cell, unit)
            except InputError:
                return False
    return True


def _mentions(balloon: "_Balloon", field: Field) -> bool:
    text = " ".join([*balloon.text, *(cell for table in balloon.tables for row in table for cell in row)]).casefold()
    return bool(re.search(r"\d", text)) and not {field.name, *field.aliases}.isdisjoint(re.findall(r"[^\W\d]+", text))


def _meaning(key: str, request: Request) -> str:
    return next((field.name for field in request.role.fields if columns.is_named(field, key, {})), key.casefold())


def _distinct(pairs: list[Pair]) -> Values:
    """A name that comes again with another value gets a trailing space, as a repeated column does."""
    values: Values = {}
    for key, cell in pairs:
        if (name := " ".join(key.split())) and cell not in _EMPTY:
            while values.setdefault(name, cell) != cell:
                name += " "
    return values


def _data(node: Any, numeric: dict[str, type]) -> Iterator[Pair]:
    for child in (child for child in node.childNodes if child.nodeType == child.ELEMENT_NODE):
        name = child.getAttribute("name")
        if _tag(child) == "Data":
            title = "".join(map(text_of, children(child, "displayName")))
            cells = children(child, "value") or ([] if title else [child])
            yield from ((name or title, text_of(cell)) for cell in cells)
        elif _tag(child) == "SimpleData":
            yield name, _typed(text_of(child), numeric.get(name))
        elif _tag(child) == "SchemaData" or child.getElementsByTagName("*"):
            yield from _data(child, numeric)
        else:  # an element of the author's own namespace
            yield name or _tag(child), text_of(child)


def _typed(text: str, kind: type | None) -> Any:
    if kind and re.fullmatch(r"[-+.\deE]+", text):
        with suppress(ValueError):
            return kind(text)
    return text


class _Balloon(HTMLParser):
    """A description as its tables and its lines of text."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self.text: list[str] = []
        self._open: list[list[list[str]]] = []
        with suppress(AssertionError):  # how the parser refuses a broken declaration; the text stays in its column
            self.feed(html)
            self.close()

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "table" or (tag == "tr" and not self._open):
            self._open.append([])
            self.tables.append(self._open[-1])
        if self._open and (tag == "tr" or (tag in ("td", "th") and not self._open[-1])):
            self._open[-1].append([])
        if self._open and tag in ("td", "th"):
            self._open[-1][-1].append("")
        elif tag in _BREAKS:
            self.handle_data("\n")
        elif tag == "dd":
            self.text[:] = ["".join(self.text).rstrip().rstrip(":"), ": "]

    def handle_endtag(self, tag: str) -> None:
        if tag == "table" and self._open:
            self._open.pop()
        if tag in _BREAKS - {"dt"}:
            self.handle_data("\n")

    def handle_data(self, data: str) -> None:
        if self._open and self._open[-1] and self._open[-1][-1]:
            self._open[-1][-1][-1] += data
        elif self.lasttag not in ("script", "style"):
            self.text.append(data)

    def table_pairs(self) -> list[Pair]:
        """A name and its value in each row, perhaps with a unit after it; or a row of names over a row of values."""
        pairs: list[Pair] = []
        for table in self.tables:
            rows = [[" ".join(cell.split()) for cell in row] for row in table if len(row) > 1]
            if len(rows) == 2 and len(rows[0]) == len(rows[1]) and _is_header(*rows):
                pairs += zip(*rows, strict=True)
            else:
                rows = [_without_filler(row) for row in rows]
                pairs += [(row[0], " ".join(sorted(row[1:], key=_is_word)).strip()) for row in rows if 1 < len(row) < 4]
                pairs += [pair for row in rows if len(row) > 3 for pair in zip(row[::2], row[1::2], strict=False)]
        return [(name.rstrip(":= "), cell) for name, cell in pairs]

    def line_pairs(self) -> list[Pair]:
        """Lines like ``Diameter: 1400 mm``."""
        lone_cells = [row[0] for table in self.tables for row in table if len(row) == 1]
        lines = _NEXT_PAIR.sub("\n", "\n".join(["".join(self.text), *lone_cells])).splitlines()
        return [(found[1], found[2]) for line in lines if (found := _LINE.fullmatch(line.strip()))]


def _without_filler(row: list[str]) -> list[str]:
    """Less a row's number, and a colon in a cell of its own."""
    cells = [cell for cell in row if cell not in (":", "=")]
    return cells[1:] if len(cells) > 2 and cells[0].rstrip(".").isdecimal() else cells


def _is_word(cell: str) -> bool:
    return not cell[:1].isdigit()


def _is_header(upper: list[str], lower: list[str]) -> bool:
    """Whether two rows are names over values: no name starts with a digit."""
    return not any(cell[:1].isdigit() for cell in upper) and (
        lower[0][:1].isdigit() or (len(upper) > 2 and any(cell[:1].isdigit() for cell in lower))
    )
