"""One cell as a value: blank, text, a word from a list, or a quantity in SI."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.errors import InputError, suggest
from gisrisk.inputs import columns
from gisrisk.inputs.fields import Field
from gisrisk.inputs.numbers import DecimalMark, readings, tidy

_BLANKS = {"", "-", "--", "—", "n/a", "na", "null", "none", "unknown", "н/д", "немає", "невідомо"}


def is_blank(value: object) -> bool:
    return tidy(value) in _BLANKS if isinstance(value, str) else value is None or bool(pd.isna(value))


def as_text(values: pd.Series) -> pd.Series:
    """Values as trimmed text or None. A whole number is the same whether it was stored as 12 or 12.0."""

    present = zip(values.tolist(), values.notna(), strict=True)
    cells = [_text(value) or None if given else None for value, given in present]
    return pd.Series(cells, index=values.index, dtype=object)


def _text(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value).strip()


def typed(table: pd.DataFrame, decimal: DecimalMark | None) -> pd.DataFrame:
    """A spreadsheet's columns as numbers, where every cell is plainly one. Codes like 007 stay text."""

    def number(cell: object) -> float:
        text = tidy(str(cell))
        if re.match(r"0\d|\+|\d{16}|\d+e", text):
            raise ValueError("a code")
        (only,) = readings(text, decimal)
        return only

    table = table.copy()
    for name in table.columns:
        with suppress(ValueError):
            numbers = {cell: number(cell) for cell in table[name].dropna().unique()}
            if numbers:
                table[name] = table[name].map(numbers).astype(float).convert_dtypes()
    return table


def parse_value(field: Field, value: object, unit: str | None, decimal: DecimalMark | None = None) -> Any:
    """One value of a field, or an `InputError` that says what is wrong with it."""
    if field.measure:
        return field.measure.parse(float(value) if isinstance(value, Decimal | np.number) else value, unit, decimal)
    if not field.words:
        return str(value)
    word = columns.plain_name(_text(value))
    if word not in field.words:
        raise InputError(f"{value!r} is not understood. {suggest(word, field.words)}")
    return field.words[word]
