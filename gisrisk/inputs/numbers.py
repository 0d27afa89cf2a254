"""Numbers as people write them: decimal commas, grouped thousands, typographic signs."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from gisrisk.errors import InputError

DecimalMark = Literal[".", ","]

NUMBER = r"[-+]?(?:\d{1,3}(?:[ ']\d{3})+(?!\d)[.,]?\d*|[.,]?\d[\d.,]*)(?:e[-+]?\d+)?"
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,020 is 1020 or 1.02
_FRACTION = re.compile(r"[-+]?\d[\d ]*([.,])\d+")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "″": '"', "”": '"'})


def tidy(text: str) -> str:
    """Lower case, with plain signs and single spaces."""
    plain = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    visible = "".join(letter for letter in plain if unicodedata.category(letter) != "Cf")
    return " ".join(visible.casefold().split())


def readings(text: str, decimal: DecimalMark | None = None) -> list[float]:
    """What a tidy number can mean. Where there are two readings, the decimal fraction comes first.

    >>> readings("5,5"), readings("1 020,5"), readings("1,020"), readings("1,020", ",")
    ([5.5], [1020.5], [1.02, 1020.0], [1.02])
    """
    if not re.fullmatch(NUMBER, text):
        raise InputError(f"{text!r} is not a number.")
    if _EITHER.fullmatch(text):
        fraction = float(text.replace(",", "."))
        return [fraction] if (decimal or ".") in text else [fraction, float(re.sub("[.,]", "", text))]
    digits = re.sub("[ ']", "", text)
    for group, mark in (",.", ".,"):
        if re.fullmatch(rf"[-+]?\d{{1,3}}(\{group}\d{{3}})+(\{group}\d{{3}}|\{mark}\d*)", digits):
            digits = digits.replace(group, "")
    if not _PLAIN.fullmatch(digits := digits.replace(",", ".")):
        raise InputError(f"{text!r} is not a number.")
    return [float(digits)]


def decimal_mark(cells: Iterable[object]) -> tuple[DecimalMark | None, tuple[str, str] | None]:
    """The decimal mark of a table, if its numbers show one and only one.

    Where a single cell decides, also a cell that it decides, and that one.
    """
    fractions = [match for cell in cells if isinstance(cell, str) and (match := _FRACTION.fullmatch(cell))]
    telling = [match for match in fractions if not _EITHER.fullmatch(match[0])]
    marks = {match[1] for match in telling}
    mark: DecimalMark | None = "," if marks == {","} else "." if marks == {"."} else None
    if len(telling) == 1 and (either := [match[0] for match in fractions if match[1] == "," and match not in telling]):
        return mark, (either[0], telling[0][0])
    return mark, None
