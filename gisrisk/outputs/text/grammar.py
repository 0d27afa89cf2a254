"""A language's number marks and plural forms, from Babel's locale data."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel import Locale

_CATEGORIES = ("zero", "one", "two", "few", "many", "other")


@cache
def _locale(language: str) -> "Locale":
    from babel import Locale  # late, since reading its data would slow the commands that word nothing

    return Locale(language)


@cache
def _marks(language: str) -> dict[int, str]:
    symbols = _locale(language).number_symbols["latn"]
    return str.maketrans({",": symbols["group"], ".": symbols["decimal"]})


def with_marks(written: str, language: str) -> str:
    """A number as Python writes it, with the language's decimal and group marks.

    >>> with_marks("2.5e-06", "uk")
    '2,5e-06'
    """
    marked = written.translate(_marks(language))
    return marked if language == "en" else marked.replace("%", "\u00a0%")


def plural_form(written: str, forms: Sequence[str], language: str) -> str:
    """The form that goes with a number as the language has written it, so 1 and 1.0 may differ.

    English has two forms: one and other. Ukrainian has one, few and many, and a fourth for fractions, which is by
    default the second.

    >>> [plural_form(written, ["рік", "роки", "років", "року"], "uk") for written in ("21", "3", "11", "1,5")]
    ['рік', 'роки', 'років', 'року']
    """
    rule, marks = _locale(language).plural_form, _marks(language)
    digits = written.replace(marks[ord(",")], "").replace(marks[ord(".")], ".")
    if ordinary := re.fullmatch(r"[<>≤≥≈−-]?\s?(\d+(\.\d+)?)", digits):
        category = rule(Decimal(ordinary[1]))
    else:  # a power of ten is a fraction; infinity and a missing value take the form of zero
        category = rule(Decimal("0.5" if re.search(r"\d", digits) else "0"))
    position = [each for each in _CATEGORIES if each in {*rule.tags, "other"}].index(category)
    return forms[position if position < len(forms) else 1]


def counted(written: str, spec: str, language: str) -> str:
    r"""What a template's field with plural forms stands for. A tilde leaves the number out.

    >>> counted("2", "building|buildings", "en"), counted("1", "~is|are", "en")
    ('2\xa0buildings', 'is')
    """
    form = plural_form(written, spec.removeprefix("~").split("|"), language)
    return form if spec.startswith("~") else f"{written}\u00a0{form}"
