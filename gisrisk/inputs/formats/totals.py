"""Tells a table's rows of totals from features that lack their geometry."""

import math
import re
from contextlib import suppress
from itertools import accumulate
from typing import Any

from gisrisk.errors import InputError
from gisrisk.inputs import columns
from gisrisk.inputs.fields import DIAMETER, EASTING, NORTHING, PRESSURE, WKT
from gisrisk.inputs.formats.raw import Request
from gisrisk.inputs.formats.table_geometry import BARE_AXES, is_wkt
from gisrisk.inputs.numbers import NUMBER, readings, tidy

_NUMBER = re.compile(NUMBER)
_LABEL = re.compile(
    r"(?:(?:grand |sub ?)?totals?|sum|разом|[ув]сього|підсумок|сума|итого|всего)(?:[ :.]*|(?P<more>[ :,.].+))"
    r"|=(?:sum|subtotal)\(.*"
)


def totals_among(numbered: list[tuple[int, list[Any]]], header: list[Any], request: Request) -> set[int]:
    """The rows with no geometry, diameter or pressure that are labelled "Total".

    One with a longer label must also sum the rows above it, and so must a last row with none.
    """
    of_features = [
        at
        for at, name in enumerate(map(str, header))
        if columns.plain_name(name) in BARE_AXES
        or any(
            columns.is_named(each, name, request.spec.columns) for each in (WKT, EASTING, NORTHING, DIAMETER, PRESSURE)
        )
    ]
    found = set()
    for position, (number, row) in enumerate(numbered):
        texts = (cell for cell in row if isinstance(cell, str) and not _NUMBER.fullmatch(tidy(cell[:80])))
        text = next(texts, None)
        label = _LABEL.fullmatch(tidy(text[:80])) if text else None
        if not (label or (text is None and request.role.shapes and position == len(numbered) - 1)):
            continue
        if any(map(is_wkt, row)) or any(row[at] not in (None, text) for at in of_features if at < len(row)):
            continue
        if (label and not label["more"]) or _sums(row, [above for _, above in numbered[:position]]):
            found.add(number)
    return found


def _sums(row: list[Any], above: list[list[Any]]) -> bool:
    """Whether a cell is the sum of two or more of those just above it."""
    for at, cell in enumerate(row):
        with suppress(InputError):
            total = _number(cell)
            sums = accumulate(_number(each[at]) for each in above[::-1] if at < len(each) and each[at] is not None)
            if any(count and math.isclose(total, value, rel_tol=1e-3) for count, value in enumerate(sums)):
                return True
    return False


def _number(cell: object) -> float:
    return readings(tidy(str(cell)))[0]
