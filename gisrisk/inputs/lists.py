"""Cells that hold several values: a list like ``36, 42`` or ``2;3``, or a range like ``5.5-7.5 MPa``."""

import re

from gisrisk.errors import InputError
from gisrisk.inputs import units
from gisrisk.inputs.numbers import NUMBER, DecimalMark, tidy

_BETWEEN = re.compile(
    r"\s*(?:[;|&]|, |\.\.+|…|(?<![\d.]e)-(?=.*\d)|—|/(?=\s*(?:\d|dn|ду))| (?:to|and|or|та|або|і) )\s*"
)
_WITH_UNIT = re.compile(rf"{NUMBER}\s*([^\dx×х*].*)")
_MORE_WALLS = re.compile(r"(\d+\s*[xх×*]\s*)([\d.,]+)\s*[-/]\s*(\d{1,2}(?:[.,]\d+)?)(\s*\D*)")  # 1020x14-12
_COMMAS = re.compile(r"(\d+(?:,\d+)+)\s*(\D*)")
# A decimal comma between two of these is no fraction.
_PIPE_SIZES = {
    0.0254: {2, 3, *range(4, 66, 2)},
    0.001: {*range(100, 1650, 50), 108, 159, 219, 273, 325, 377, 426, 530, 630, 720, 820, 1020, 1220, 1420},
}


def several(measure: units.Measure, cell: object, unit: str | None, decimal: DecimalMark | None) -> list[float]:
    """The values in SI; none unless there are two or more and all of them read. The last one's unit serves all.

    >>> several(units.PRESSURE, "55-75 bar", None, None), several(units.DIAMETER, "500,700", "mm", None)
    ([5500000.0, 7500000.0], [0.5, 0.7000000000000001])
    """
    if not isinstance(cell, str) or units.MIXED_INCHES.fullmatch(tidy(cell)):
        return []
    text = tidy(cell)
    try:
        parts = _sizes(measure, text, unit) or _parts(text)
        if len(parts) < 2 or (text.count("-") > 1 and len(parts) > 2):  # the last is a date
            return []
        last = _WITH_UNIT.fullmatch(parts[-1])
        return [measure.parse(part, last[1] if last else unit, decimal) for part in parts]
    except InputError:
        return []


def widest_size(cell: object, decimal: DecimalMark | None) -> object:
    """Of a cell that lists diameters, the one that counts. Any other cell stays as it is."""
    bores, parts = several(units.DIAMETER, cell, "mm", decimal), _parts(tidy(str(cell)))
    return parts[bores.index(max(bores))] if len(bores) == len(parts) else cell


def _parts(text: str) -> list[str]:
    if match := _MORE_WALLS.fullmatch(text):
        return [match[1] + wall + match[4] for wall in (match[2], match[3])]
    return _BETWEEN.split(text)


def _sizes(measure: units.Measure, text: str, unit: str | None) -> list[str]:
    """Pipe sizes with only commas between them."""
    if measure is not units.DIAMETER or not (match := _COMMAS.fullmatch(text)) or not (unit := match[2] or unit):
        return []
    sizes, usual = match[1].split(","), _PIPE_SIZES.get(measure.unit(unit).scale, set())
    return [f"{size} {unit}" for size in sizes] if set(sizes) <= set(map(str, usual)) else []
