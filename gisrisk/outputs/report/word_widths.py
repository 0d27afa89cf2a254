"""How wide text is in the Word file, in mm. LibreOffice does not fit a table's columns to their text."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib import get_data_path
from PIL import ImageFont

from gisrisk.outputs.report.blocks import Cell, Listing
from gisrisk.outputs.report.word_styles import WIDTH_MM

_MM_A_PIXEL = 0.92 * 7.5 * 25.4 / 72 / 100  # Arial at 7.5 points, measured with the wider DejaVu at 100 pixels
_CODE_LETTER, _MARGINS = 1.6, 2.2
_LONGEST_WORD = 52.0  # a longer one is broken


@cache
def _font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(
        Path(get_data_path()) / "fonts/ttf/DejaVuSans.ttf", 100, layout_engine=ImageFont.Layout.BASIC
    )


def text_width(text: str) -> float:
    return _MM_A_PIXEL * _font().getlength(text[:200])


def column_widths(listing: Listing) -> list[float]:
    """Each has room for its longest word, and the rest goes to those whose lines would wrap."""
    columns = zip(listing.headings, zip(*listing.rows, strict=True), strict=True)
    narrow, usual, wide = np.array([_needs(heading, cells) for heading, cells in columns]).T + _MARGINS
    widths = narrow
    for wanted in (usual, wide):
        widths = widths + (wanted - widths) * np.clip((WIDTH_MM - widths.sum()) / max((wanted - widths).sum(), 1), 0, 1)
    return [float(each) for each in widths * WIDTH_MM / widths.sum()]


def _needs(heading: str, cells: Sequence[Cell]) -> list[float]:
    """The least width, that of its mean cell, and that at which no cell wraps."""
    is_code = any(cell.kind == "code" for cell in cells)

    def width(text: str) -> float:
        return _CODE_LETTER * len(text) if is_code else text_width(text)

    words = {word for cell in cells for word in re.split("[ \n]", cell.text)}
    least = min(max(*map(width, words), *map(text_width, ["", *heading.split()])), _LONGEST_WORD)
    lines = [width(cell.text) for cell in cells]
    return [max(least, each) for each in (0, np.mean(lines).item(), max(text_width(heading) / 2, *lines))]
