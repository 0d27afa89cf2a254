"""Reads a column of text, each distinct cell once. Its index names the places, like "row 12"."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from gisrisk.errors import InputError
from gisrisk.inputs.numbers import tidy
from gisrisk.inputs.units import MissingUnitError
from gisrisk.inputs.values import is_blank

_MISSING = re.compile(r"m|mm|nan|\*+|/+|-9+([.,][09]+)?|9{3,}([.,][09]+)?|99[.,]9+")
_TOTAL = re.compile(r"(totals?|sum|all|разом|[ув]сього|сума|итого|всего|сумма)\b.*")
_CALM = re.compile(r"(calms?|штил[ьіюя]\w*|штилей|безвітря|безветрие|затишшя)\b.*")
_MOST_PROBLEMS = 5


def is_missing(cell: str) -> bool:
    """Blank, or one of the codes that stations write for a gap."""
    return is_blank(cell) or _MISSING.fullmatch(tidy(cell)) is not None


def is_total(cell: str) -> bool:
    return _TOTAL.fullmatch(tidy(cell)) is not None


def is_calm(cell: str) -> bool:
    return _CALM.fullmatch(tidy(cell)) is not None


def parsed(cells: pd.Series, parse: Callable[[str], Any]) -> tuple[pd.Series, list[str]]:
    """The values, NaN where a cell cannot be read, and a problem for each such cell."""
    values, errors = {}, {}
    for cell in cells.unique():
        try:
            values[cell] = parse(cell)
        except MissingUnitError:
            raise
        except InputError as error:
            errors[cell] = str(error)
    bad = cells[cells.isin(list(errors))]
    return cells.map(values.get), [f"In {place}, {errors[cell]}" for place, cell in bad.items()]


def refuse(problems: list[str]) -> None:
    """Raise the first few, if there are any."""
    if problems := list(dict.fromkeys(problems)):
        more = len(problems) - _MOST_PROBLEMS
        raise InputError(*problems[:_MOST_PROBLEMS], *([f"{more:,} more cells cannot be read."] if more > 0 else []))
