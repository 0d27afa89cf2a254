"""How wide the columns of a table are in the Word file. LibreOffice does not fit them to their text."""

import re

import numpy as np

from gisrisk.outputs.report.blocks import Listing
from gisrisk.outputs.report.word_styles import WIDTH_MM

_LETTER_MM, _MARGINS_MM = 1.55, 2.2
_LONGEST_WORD, _LONGEST_LINE = 33, 70  # letters; longer ones are broken


def column_widths(listing: Listing) -> list[float]:
    """In mm. Each has room for its longest word, and the rest goes to those whose lines would wrap."""
    least, most = [], []
    for heading, cells in zip(listing.headings, zip(*listing.rows, strict=True), strict=True):
        words = [word for cell in cells for word in re.split("[ \n]", cell.text)] + heading.split()
        least.append(min(max(map(len, words)), _LONGEST_WORD))
        most.append(min(max(least[-1], len(heading) // 2, *(len(cell.text) for cell in cells)), _LONGEST_LINE))
    narrow, wide = (np.array(letters) * _LETTER_MM + _MARGINS_MM for letters in (least, most))
    share = np.clip((WIDTH_MM - narrow.sum()) / max((wide - narrow).sum(), 1), 0, 1)
    widths = narrow + share * (wide - narrow)
    return [float(each) for each in widths * WIDTH_MM / widths.sum()]
