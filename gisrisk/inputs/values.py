"""Reads one field of every feature: text, a word from a list, or a quantity in SI."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.errors import InputError, listing, suggest
from gisrisk.inputs import columns
from gisrisk.inputs.columns import Column
from gisrisk.inputs.fields import DIAMETER, PRESSURE, Field
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.log import Log
from gisrisk.inputs.numbers import DecimalMark, readings, tidy
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.units import Measure, MissingUnitError, is_by_wall, wall_ratio

_BLANKS = {"", "-", "—", "n/a", "na", "null", "none", "н/д", "немає"}
_MOST_MESSAGES = 10  # about one column
_RIVAL = 1.1  # an outside diameter beside a nominal one is within this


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


@dataclass(frozen=True)
class FieldReader:
    """Reads the fields of one layer. Missing values come back as NaN or None."""

    raw: RawLayer
    ids: pd.Series
    spec: LayerSpec
    log: Log

    def read(self, field: Field) -> tuple[pd.Series, pd.Series]:
        """The field's values, and which features state one, usable or not."""
        column = self.column(field)
        cells = self.raw.table[column.name] if column else pd.Series(None, index=self.ids.index, dtype=object)
        if column and not (field.measure or field.words):
            text = as_text(cells)
            return text, text.notna()
        codes, distinct = pd.factorize(cells.map(_hashable) if column and cells.dtype == object else cells)
        parsed, faults = self._parse_distinct(field, column, distinct.tolist())
        if column and column.loose and faults:
            codes, parsed, faults = np.full(len(codes), -1), [], {}
        for message, positions in list(faults.items())[:_MOST_MESSAGES]:
            self.log.problem(message, self.ids[np.isin(codes, positions)])
        values = pd.Series(np.array([*parsed, None], dtype=object)[codes], index=self.ids.index)
        stated = values.notna() | np.isin(codes, [at for positions in faults.values() for at in positions])
        if field is DIAMETER and values.notna().any():
            by_wall = np.isin(codes, [at for at, cell in enumerate(distinct) if is_by_wall(cell)])
            self.log.note("The diameter is given as outside diameter by wall; the bore was used.", self.ids[by_wall])
        if column and field in (DIAMETER, PRESSURE) and field.name not in self.spec.columns and values.notna().any():
            self._flag_rivals(field, column, values.astype(float))
        return (values.astype(float) if field.measure else values), stated

    def wall_ratios(self) -> pd.Series:
        """Each feature's wall over its bore, where its diameter or the default is written like 1020x12."""
        cells = pd.Series(None, index=self.ids.index, dtype=object)
        with suppress(InputError):  # reading the diameter has reported it
            cells = self.raw.table[column.name].astype(object) if (column := self.column(DIAMETER)) else cells
        default = wall_ratio(self.spec.defaults.get("diameter"))
        return cells.map(lambda cell: default if is_blank(_hashable(cell)) else wall_ratio(cell, self.raw.decimal))

    def _flag_rivals(self, field: Field, used: Column, values: pd.Series) -> None:
        """Warn where another column would give wider zones: a design pressure beside a working one, say."""
        table = self.raw.table
        for header in columns.resembling(field, table.columns.drop(used.name)):
            codes, distinct = pd.factorize(table[header].astype(object).map(_hashable))
            rival = columns.find(field, table.columns, {field.name: header})
            parsed, _ = self._parse_distinct(field, rival, distinct.tolist())
            others = np.array([*parsed, None], dtype=float)[codes]
            if count := int((others > _RIVAL * values.fillna(0)).sum()):
                self.log.warn(
                    f"The {field.name} was read from {used.name!r}, but for {count:,} features {header!r} has a larger "
                    f'one, or the only one. Choose the column, like columns = {{ {field.name} = "{header}" }}.'
                )

    def _parse_distinct(
        self, field: Field, column: Column | None, cells: list[object]
    ) -> tuple[list[Any], dict[str, list[int]]]:
        parsed: list[Any] = [None] * len(cells)
        faults: dict[str, list[int]] = defaultdict(list)
        if column is None:
            return parsed, faults
        for position, cell in enumerate(cells):
            try:
                if not is_blank(cell):
                    parsed[position] = parse_value(field, cell, column.unit, self.raw.decimal)
            except MissingUnitError:
                assert field.measure
                unit = field.measure.example.partition(" ")[2]
                message = (
                    f"Column {column.name!r} holds numbers with no unit. Give it in a study file, like "
                    f'units = {{ {field.name} = "{unit}" }}, or in the name of the column.'
                )
                faults[message].append(position)
            except InputError as error:
                faults[f"Column {column.name!r}: {error}"].append(position)
        return parsed, faults

    def column(self, field: Field) -> Column | None:
        headers, declared = self.raw.table.columns, self.spec.units.get(field.name)
        column = columns.find(field, headers, self.spec.columns)
        if not field.measure:
            return column
        cut = columns.cut_short(field, headers if column is None else [column.name]) if self.raw.short_names else None
        if cut and (column is not None or field.name not in self.spec.columns):
            return Column(cut[0], declared or self._cut_unit(field.measure, *cut))
        if column is None:
            return None
        if declared and column.unit and field.measure.unit(declared) != field.measure.unit(column.unit):
            raise InputError(
                f"Column {column.name!r} names its unit, but units.{field.name} says {declared!r}. "
                "Remove the one that is wrong."
            )
        return column._replace(unit=declared or column.unit or self.raw.units.get(field.name))

    def _cut_unit(self, measure: Measure, header: str, units: list[str]) -> str | None:
        """The unit that a shapefile cut off a column name, if the values leave only one."""
        cells = [cell for cell in self.raw.table[header].drop_duplicates().tolist() if not is_blank(cell)]
        by_size = {measure.unit(unit): unit for unit in reversed(units) if not measure.unit(unit).offset}
        fitting = [unit for unit in by_size.values() if all(map(partial(_is_likely, measure, unit), cells))]
        if len(fitting) != 1:
            return None
        self.log.note(f"The name of column {header!r} may be cut short. Its values were read in {fitting[0]}.")
        return fitting[0]

    def with_default(self, field: Field, values: pd.Series, lacking: pd.Series) -> pd.Series:
        """Fill in the study's default for the ``lacking`` features, if it has one."""
        if field.name not in self.spec.defaults:
            return values
        written = self.spec.defaults[field.name]
        default = parse_value(field, written, self.spec.units.get(field.name))
        if field.measure and (overruled := int((values.notna() & ~np.isclose(values, default)).sum())):
            tell = self.log.note if lacking.any() else self.log.warn
            tell(f"{overruled:,} features have a {field.name} of their own, which was used instead of {written}.")
        if lacking.all():
            if field.measure and (unused := self._unused(field)):
                self.log.warn(
                    f"The default {field.name} was used, not the values in {listing(map(repr, unused))}. "
                    f'To use them, set columns = {{ {field.name} = "{unused[0]}" }}.'
                )
            self.log.note(f"No feature has a {field.name}; the default, {written}, was used for all.")
        else:
            self.log.note(f"No {field.name}; the default, {written}, was used.", self.ids[lacking])
        return values.mask(lacking, default)

    def _unused(self, field: Field) -> list[str]:
        if field.name in self.spec.columns:
            return []
        table = self.raw.table
        return [header for header in columns.resembling(field, table.columns) if table[header].notna().any()]

    def flag_unlikely(self, field: Field, values: pd.Series) -> None:
        if field.measure:
            low, high = field.measure.likely
            odd = (values < low) | (values > high)
            for feature, value in zip(self.ids[odd], values[odd], strict=True):
                self.log.warn(f"The {field.name} {field.measure.doubt(value)}", [feature])


def _hashable(cell: object) -> object:
    """JSON may hold a list where a number belongs, and True, which would pass for 1."""
    return str(cell) if isinstance(cell, list | dict | np.ndarray | bool) else cell


def _is_likely(measure: Measure, unit: str, cell: object) -> bool:
    try:
        return measure.doubt(measure.parse(cell, unit)) is None
    except InputError:
        return False
