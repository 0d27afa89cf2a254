"""Reads one field of every feature: text, a word from a list, or a quantity in SI. A bad cell costs that cell only."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.errors import InputError, listing
from gisrisk.inputs import columns
from gisrisk.inputs.bare_numbers import likely_units, unit_advice, unit_column
from gisrisk.inputs.columns import Column
from gisrisk.inputs.fields import BURIED, CONSTRUCTION_FIELDS, DIAMETER, PRESSURE, Field
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.lists import several, widest_size
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.units import COUNT, Either, MissingUnitError, TwoReadingsError, dimension_of, is_by_wall, wall_ratio
from gisrisk.inputs.values import as_text, is_blank, parse_value

_MOST_MESSAGES = 10  # about one column
_DOT_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_RIVAL = 1.1  # an outside diameter beside a nominal one is within this
_Doubt = tuple[str, ...]  # the code of a warning about a cell, and the units that it names


@dataclass(frozen=True)
class _Reading:
    """A column, by its distinct cells."""

    codes: np.ndarray  # of each feature's cell; -1 for an empty one
    cells: list[Any]
    values: list[Any] = field(default_factory=list)
    faults: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # the codes of each problem
    doubts: dict[_Doubt, list[int]] = field(default_factory=lambda: defaultdict(list))  # and of each warning
    unsettled: list[int] = field(default_factory=list)  # the faults that other cells have a part in

    @property
    def by_feature(self) -> np.ndarray:
        return np.asarray(np.array([*self.values, None], dtype=object)[self.codes])

    @property
    def unread(self) -> list[int]:
        return [code for codes in self.faults.values() for code in codes]


@dataclass(frozen=True)
class FieldReader:
    """Reads the fields of one layer. Missing values come back as NaN or None."""

    raw: RawLayer
    ids: pd.Series
    spec: LayerSpec
    log: Log
    estimates: bool = False  # the layer has estimates for what is missing, so one unreadable cell need not stop a run

    def read(self, field: Field) -> tuple[pd.DataFrame, pd.Series]:
        """The field's columns, and which features state one, usable or not."""
        column = self.column(field)
        if column is None:
            values = pd.Series(np.nan if field.measure else None, self.ids.index, float if field.measure else object)
            return pd.DataFrame(dict.fromkeys(field.columns, values)), values.notna()
        if not (field.measure or field.words):
            text = as_text(self.raw.table[column.name])
            return text.to_frame(field.name), text.notna()
        reading = self._reading(field, column)
        values = pd.Series(reading.by_feature, index=self.ids.index, dtype=float if field.measure else object)
        stated = values.notna() | self._report(field, column, reading)
        if self.estimates and field.measure and field.name not in self.spec.columns:
            values = self._largest(field, column, values)
            stated |= values.notna()
        if field in CONSTRUCTION_FIELDS and field.name not in self.spec.columns:
            values = self._weakest(field, column, values)
            stated |= values.notna()
        if field is DIAMETER:
            by_wall = np.isin(reading.codes, [at for at, cell in enumerate(reading.cells) if is_by_wall(cell)])
            self.log.note(
                "bore_from_wall",
                "The diameter is given as outside diameter by wall; the bore was used.",
                self.ids[by_wall & values.notna()],
            )
        if field in (DIAMETER, PRESSURE) and field.name not in self.spec.columns and values.notna().any():
            self._flag_rivals(field, column, values)
        if isinstance(field.measure, Either):
            cells = [field.cells(value) for value in reading.by_feature]
            return pd.DataFrame(cells, self.ids.index, [*field.columns], float), stated
        return values.to_frame(field.name), stated

    def _report(self, field: Field, column: Column, reading: _Reading) -> np.ndarray:
        """Returns the features whose cell stops the run."""
        for doubt, codes in reading.doubts.items():
            self._flag_doubt(field, column.name, doubt, self.ids[np.isin(reading.codes, codes)])
        unread = np.isin(reading.codes, reading.unread)
        may_estimate = self.estimates and not reading.unsettled and any(each is not None for each in reading.values)
        if unread.any() and (column.loose or may_estimate):
            shown = listing((repr(str(reading.cells[code])[:30]) for code in reading.unread), most=3)
            self.log.warn(
                "unreadable_cell",
                "Its {field} cannot be read ({cells}), so the cell was taken as empty. {reason}",
                self.ids[unread],
                field=field.name,
                cells=shown,
                reason=next(iter(reading.faults)),
            )
            return np.zeros(len(unread), dtype=bool)
        for message, codes in list(reading.faults.items())[:_MOST_MESSAGES]:
            self.log.problem(message, self.ids[np.isin(reading.codes, codes)])
        return unread

    def _flag_doubt(self, field: Field, header: str, doubt: _Doubt, ids: pd.Series) -> None:
        match doubt:
            case ["two_units", beside, declared]:
                self.log.warn(
                    "two_units",
                    "The unit of its {field} is {beside!r} beside it, and {declared!r} by the study or the column's "
                    "name. The more cautious reading was used. Remove the one that is wrong.",
                    ids,
                    field=field.name,
                    beside=beside,
                    declared=declared,
                )
            case ["dot_in_count"]:
                self.log.warn(
                    "dot_in_count",
                    "Column {column!r} holds a count like 1.200, read as a fraction. Write thousands with no dot.",
                    ids,
                    column=header,
                )
            case _:
                self.log.warn(
                    "several_values",
                    "Column {column!r} holds several values for it. The most cautious one was used.",
                    ids,
                    column=header,
                )

    def _reading(self, field: Field, column: Column) -> _Reading:
        cells = self.raw.table[column.name]
        codes, found = pd.factorize(cells.map(_hashable) if cells.dtype == object else cells)
        distinct, units = found.tolist(), [None] * len(found)
        named = columns.find(field, [column.name], {field.name: column.name})
        has_unit = bool(named and named.unit)
        beside = unit_column(field, column.name, self.raw.table, only_its_own=has_unit) if field.measure else None
        if beside is not None:
            codes, pairs = pd.factorize(pd.Series(list(zip(codes.tolist(), beside, strict=True)), dtype=object))
            distinct, units = [[*distinct, None][code] for code, _ in pairs], [unit for _, unit in pairs]
        declared = column.unit if has_unit else self.spec.units.get(field.name)
        reading, bare = _Reading(codes, distinct), []
        for code, (cell, unit) in enumerate(zip(distinct, units, strict=True)):
            reading.values.append(None)
            try:
                if not is_blank(cell):
                    reading.values[code], doubt = self._value(field, column, cell, unit, declared)
                    if doubt:
                        reading.doubts[doubt].append(code)
            except MissingUnitError:
                bare.append(code)
            except InputError as error:
                reading.faults[f"Column {column.name!r}: {error}"].append(code)
                reading.unsettled.extend([code] * isinstance(error, TwoReadingsError))
        if bare:
            unit, others = unit_advice(field, (distinct[code] for code in bare))
            message = (
                f"Column {column.name!r} holds numbers with no unit. Give it in a study file, like "
                f'units = {{ {field.name} = "{unit}" }}, or in the name of the column.{others}'
            )
            reading.faults[message] = bare
        return reading

    def _value(
        self, field: Field, column: Column, cell: object, beside: str | None, declared: str | None
    ) -> tuple[Any, _Doubt]:
        """And the doubt about it, if any. ``beside`` is the unit in a neighbouring column."""
        if beside is None or declared is None:
            return self._cautious(field, column.name, cell, beside or column.unit)
        found = []
        for unit in (beside, declared):
            with suppress(InputError):
                found.append(self._cautious(field, column.name, cell, unit))
        value = _worst(field, [each for each, _ in found] or [parse_value(field, cell, beside, self.raw.decimal)])
        return found[0] if len(found) == 2 and found[0][0] == found[1][0] else (value, ("two_units", beside, declared))

    def _cautious(self, field: Field, header: str, cell: object, unit: str | None) -> tuple[Any, _Doubt]:
        decimal, found = self.raw.decimal, list[Any]()
        if (
            field.measure
            and field.cautious
            and not (self.spec.decimal == "," and re.fullmatch(r"\d+,\d+\D*", str(cell)))
        ):
            found = several(field.measure, cell, unit, decimal)
        elif field is BURIED and ";" in str(cell):
            found = [parse_value(field, part, None) for part in str(cell).split(";")]
        if not found:
            is_grouped = field.measure is COUNT and decimal is None and _DOT_GROUPED.fullmatch(str(cell))
            doubt = ("dot_in_count",) if is_grouped and isinstance(cell, str) else ()
            return parse_value(field, cell, unit, decimal), doubt
        return _worst(field, found), ("several_values",)

    def wall_ratios(self) -> pd.Series:
        """Each feature's wall over its bore, where its diameter or the default is written like 1020x12."""
        cells = pd.Series(None, index=self.ids.index, dtype=object)
        with suppress(InputError):  # reading the diameter has reported it
            if column := replace(self, log=Log()).column(DIAMETER):
                cells = self.raw.table[column.name].astype(object)
        default = wall_ratio(self.spec.defaults.get("diameter"))
        decimal = self.raw.decimal

        def ratio(cell: object) -> float:
            return wall_ratio(widest_size(cell, decimal) if is_by_wall(cell) else cell, decimal)

        return cells.map(lambda cell: default if is_blank(_hashable(cell)) else ratio(cell))

    def _namesakes(self, field: Field, used: Column, alike: Container[str] = ()) -> Iterator[tuple[str, np.ndarray]]:
        """The header and values of each other column that goes by the field's names, or is ``alike``."""
        headers = self.raw.table.columns
        for header in headers.drop(used.name):
            if header in alike or columns.is_named(field, header, {}):
                other = columns.find(field, headers, {field.name: header})
                assert other
                yield header, self._reading(field, other).by_feature.astype(float)

    def _largest(self, field: Field, used: Column, values: pd.Series) -> pd.Series:
        """Of all its namesakes, and the columns that a shapefile cut to the same name."""
        alike = columns.cut_alike(used.name, self.raw.table.columns) if self.raw.short_names else []
        for header, others in self._namesakes(field, used, alike):
            is_more = others > values.fillna(0)
            self.log.warn(
                "larger_namesake_read",
                "Its {field} was read from {column!r}, which has more than {other!r}.",
                self.ids[is_more],
                field=field.name,
                column=header,
                other=used.name,
            )
            values = values.mask(is_more, others)
        return values

    def _weakest(self, field: Field, used: Column, values: pd.Series) -> pd.Series:
        """The least of all its namesakes."""
        for header, others in self._namesakes(field, used):
            is_less = others < 0.999 * values.fillna(np.inf)
            self.log.warn(
                "lesser_namesake_read",
                "Its {field} was read from {column!r}, which has less than {other!r}.",
                self.ids[is_less],
                field=field.name,
                column=header,
                other=used.name,
            )
            values = values.mask(is_less, others)
        return values

    def _flag_rivals(self, field: Field, used: Column, values: pd.Series) -> None:
        """Warn where another column would give wider zones: a design pressure beside a working one, say."""
        table = self.raw.table
        for header in columns.resembling(field, table.columns.drop(used.name)):
            rival = columns.find(field, table.columns, {field.name: header})
            assert rival
            others = self._reading(field, rival).by_feature.astype(float)
            if count := int((others > _RIVAL * values.fillna(0)).sum()):
                self.log.warn(
                    "rival_column",
                    "The {field} was read from {column!r}, but for {count:,} features {other!r} has a larger one, or "
                    'the only one. Choose the column, like columns = {{ {field} = "{other}" }}.',
                    field=field.name,
                    column=used.name,
                    count=count,
                    other=header,
                )

    def column(self, field: Field) -> Column | None:
        headers, declared = self.raw.table.columns, self.spec.units.get(field.name)
        column = columns.find(field, headers, self.spec.columns)
        if not field.measure:
            return column
        cut = columns.cut_short(field, headers if column is None else [column.name]) if self.raw.short_names else None
        if cut and (column is not None or field.name not in self.spec.columns):
            return self._cut_column(field, *cut)
        if column is None:
            return None
        if declared and column.unit and field.measure.unit(declared) != field.measure.unit(column.unit):
            raise InputError(
                f"Column {column.name!r} names its unit, but units.{field.name} says {declared!r}. "
                "Remove the one that is wrong."
            )
        return column._replace(unit=declared or column.unit or self.raw.units.get(field.name))

    def _cut_column(self, field: Field, header: str, units: list[str]) -> Column:
        """A name that a shapefile cut short may have lost its unit, and a "min" or a "max"."""
        assert field.measure
        table = self.raw.table
        alike = [header, *columns.cut_alike(header, table.columns)]
        if len(alike) > 1 and field.cautious and field.name not in self.spec.columns:
            sums = table[alike].apply(pd.to_numeric, errors="coerce").sum()
            header = sums.idxmax() if field.cautious is max else sums.idxmin()
            self.log.warn(
                "names_cut_alike",
                "The names of the columns {columns} were cut alike. The {field} was read from the more cautious one. "
                'To choose, set columns = {{ {field} = "{column}" }} and its unit.',
                columns=listing(map(repr, alike)),
                field=field.name,
                column=header,
            )
        if declared := self.spec.units.get(field.name):
            return Column(header, declared)
        cells = table[header].drop_duplicates().tolist()
        if not units or len(fitting := likely_units(field.measure, cells, units)) != 1:
            return Column(header)
        usual = {unit.casefold(): unit for unit in likely_units(field.measure, cells)}
        read_in = usual.pop(fitting[0], fitting[0])
        if others := usual.values():
            self.log.warn(
                "cut_name_unit_unsure",
                "The name of column {column!r} may be cut short. It was read in {unit}. It could also be in {others}. "
                'Say which, like units = {{ {field} = "{advised}" }}.',
                column=header,
                unit=read_in,
                others=" or ".join(others),
                field=field.name,
                advised=unit_advice(field, cells)[0],
            )
        else:
            self.log.note(
                "cut_name_unit",
                "The name of column {column!r} may be cut short. It was read in {unit}.",
                column=header,
                unit=read_in,
            )
        return Column(header, fitting[0])

    def with_default(self, field: Field, values: pd.DataFrame, lacking: pd.Series) -> pd.DataFrame:
        """Fill in the study's default for the ``lacking`` features."""
        written = self.spec.defaults[field.name]
        default = field.cells(parse_value(field, written, self.spec.units.get(field.name)))
        if field.measure and (overruled := _count_differing(values.dropna(how="all"), [*default.values()])):
            tell = self.log.note if lacking.any() else self.log.warn
            tell(
                "default_overruled",
                "{count:,} features have a {field} of their own, which was used instead of {default}.",
                count=overruled,
                field=field.name,
                default=written,
            )
        if lacking.all():
            self.log.note(
                "default_for_all",
                "No feature has a {field}; the default, {default}, was used for all.",
                field=field.name,
                default=written,
            )
        else:
            self.log.note(
                "default_used",
                "No {field}; the default, {default}, was used.",
                self.ids[lacking],
                field=field.name,
                default=written,
            )
        return pd.DataFrame({column: values[column].mask(lacking, cell) for column, cell in default.items()})

    def flag_unused(self, field: Field, lacking: pd.Series, known: set[str]) -> None:
        """Warn of columns that look like a field which some features lack. ``known`` are other fields' columns."""
        if field.name in self.spec.columns or not lacking.any():
            return
        table = self.raw.table
        alike = columns.resembling(field, [header for header in table.columns if header not in known])
        if unused := [header for header in alike if not table[header][lacking].map(_hashable).map(is_blank).all()]:
            self.log.warn(
                "default_beside_column",
                "The default {field} was used, not the values in {columns}. If they hold it, name the column, like "
                'columns = {{ {field} = "{column}" }}.',
                field=field.name,
                columns=listing(map(repr, unused)),
                column=unused[0] if len(unused) == 1 else "...",
            )

    def flag_unlikely(self, field: Field, values: pd.DataFrame) -> None:
        for column, measure in field.columns.items():
            if measure:
                odd = (values[column] < measure.likely[0]) | (values[column] > measure.likely[1])
                for feature, value in zip(self.ids[odd], values[column][odd], strict=True):
                    measure.flag_unlikely(field.name, value, self.log, [feature])


def _count_differing(values: pd.DataFrame, cells: list[float]) -> int:
    """Zero is the same in any dimension."""
    return int((~np.isclose(values.fillna(0), np.nan_to_num(cells))).any(axis=1).sum())


def _worst(field: Field, values: list[Any]) -> Any:
    if len(set(map(dimension_of, values))) > 1:
        raise InputError(f"The {field.name} is given in units that cannot be compared. Keep one value and one unit.")
    return (field.cautious or max)(values)


def _hashable(cell: object) -> object:
    """JSON may hold a list where a number belongs, and True, which would pass for 1."""
    return str(cell) if isinstance(cell, list | dict | np.ndarray | bool) else cell
