"""Quantities with their units, in English, Ukrainian and Russian spellings, turned into SI."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import NamedTuple, Self

from gisrisk.errors import InputError
from gisrisk.inputs.log import Log
from gisrisk.inputs.numbers import NUMBER, DecimalMark, readings, tidy
from gisrisk.physics.constants import ATMOSPHERE, YEAR, ZERO_CELSIUS


class Unit(NamedTuple):
    scale: float
    offset: float = 0.0
    dimension: str = ""  # which of those of an `Either`


def unit_key(text: str) -> str:
    """A unit without its separators, so that ``kg/s`` and the ``kg_s`` of a column name are the same."""
    return re.sub(r"[\s/_.*·^()-]", "", tidy(text))


def _units(spellings: dict[str, float | tuple[float, float]]) -> dict[str, Unit]:
    return {
        unit_key(name): Unit(*size) if isinstance(size, tuple) else Unit(size)
        for names, size in spellings.items()
        for name in names.split()
    }


_PSI, _AT = 6894.757293168, 98_066.5
_LENGTHS = _units(
    {
        "mm мм millimetre millimetres millimeter millimeters": 1e-3,
        "cm см": 1e-2,
        "m м metre metres meter meters метр метри метрів": 1.0,
        "km км": 1e3,
        'in inch inches " дюйм дюйми дюймів': 0.0254,
        "ft foot feet": 0.3048,
        "yd yard yards": 0.9144,
        "mi mile miles": 1609.344,
    }
)
_PRESSURES = _units(
    {  # gauge, unless the unit says absolute
        "pa па": 1.0,
        "kpa kpag кпа": 1e3,
        "mpa mpag мпа mпа": 1e6,
        "bar barg bars бар": 1e5,
        "kgf/cm2 kg/cm2 at кгс/см2 кг/см2 ат ати": _AT,
        "atm атм": ATMOSPHERE,
        "psi psig": _PSI,
        "kpaa kpa_abs": (1e3, -ATMOSPHERE),
        "mpaa mpa_abs мпа_абс": (1e6, -ATMOSPHERE),
        "bara bar_abs бар_абс": (1e5, -ATMOSPHERE),
        "psia": (_PSI, -ATMOSPHERE),
        "ata ата": (_AT, -ATMOSPHERE),
    }
)

_WITH_UNIT = re.compile(rf"({NUMBER})\s*(.*)")
_NOMINAL = re.compile(r"(?:dn|ду|dy|дн|dу)[\s.=-]*(\d \d{3}|\d+)\s*(?:mm|мм)?")
_BY_WALL = re.compile(rf"({NUMBER})\s*[xх×*]\s*({NUMBER})\s*(.*)")
MIXED_INCHES = re.compile(r"(\d{1,2})[ -]([1357])[/⁄]([248])\s*(\D*)")  # 10-3/4"
_DIAMETER_SIGN = re.compile(r"^(ø|⌀|∅|ф|d\s*=?)\s*(?=\d)")


@dataclass(frozen=True)
class Measure:
    """What a value must be: its units, and the SI ranges that are possible and likely."""

    units: dict[str, Unit]
    example: str  # a value with the unit that messages use
    possible: tuple[float, float]
    likely: tuple[float, float] = (-math.inf, math.inf)
    usual: tuple[str, ...] = ()  # the units that bare numbers are mostly in, if there are several

    @property
    def example_unit(self) -> str:
        return self.example.partition(" ")[2]

    def unit(self, name: str) -> Unit:
        if (unit := self.units.get(unit_key(name))) is None:
            raise InputError(f'{name!r} is not a known unit for this value. Write it like "{self.example}".')
        return unit

    def show(self, value: float) -> str:
        scale, offset, _ = self.unit(self.example_unit)
        return f"{(value - offset) / scale:.7g} {self.example_unit}".strip()

    def parse(self, value: object, unit: str | None = None, decimal: DecimalMark | None = None) -> float:
        """The value in SI. ``unit`` is that of a bare number; one written with the value wins.

        >>> PRESSURE.parse("5,5 МПа"), DIAMETER.parse("DN1000"), DIAMETER.parse(500, "mm")
        (5500000.0, 1.0, 0.5)
        """
        numbers, own_unit = self._split(value, decimal)
        if not (own_unit or unit or "" in self.units):
            raise MissingUnitError(f'{value!r} has no unit. Write it like "{self.example}".')
        scale, offset, _ = self.unit(own_unit or unit or "")
        options = [number * scale + offset for number in numbers]
        low, high = self.possible
        possible = [option for option in options if low <= option <= high]
        if not possible:
            written = value if own_unit or not unit else f"{value} {unit}"
            raise InputError(
                f"{written!r} is impossible: it must be from {self.show(low)} to {self.show(high)}. "
                "Check the number and its unit."
            )
        if len(possible) > 1 and not (decimal == "." and "," in str(value)):
            raise TwoReadingsError(
                f"{value!r} can mean {self.show(possible[0])} or {self.show(possible[1])}. "
                "Write it without a thousands separator."
            )
        return possible[-1]

    def is_likely(self, value: float) -> bool:
        return self.likely[0] <= value <= self.likely[1]

    def flag_unlikely(self, name: str, value: float, log: Log, ids: Iterable[str] | None = None) -> None:
        """Warn of a possible value of the field ``name`` that deserves a second look."""
        if not self.is_likely(value):
            low, high = map(self.show, self.likely)
            log.warn(
                "unlikely_value",
                "The {field} {value} is unlikely (usual: {low} to {high}). It was used as given: check it and its "
                "unit.",
                ids,
                field=name,
                value=self.show(value),
                low=low,
                high=high,
            )

    def _split(self, value: object, decimal: DecimalMark | None) -> tuple[list[float], str]:
        if isinstance(value, Real) and not isinstance(value, bool):
            return [value if isinstance(value, int) else float(value)], ""
        if isinstance(value, str) and (match := _WITH_UNIT.fullmatch(tidy(value))):
            return readings(match[1], decimal), match[2]
        raise InputError(f'{str(value)!r} is not a number. Write it like "{self.example}".')


class Amount(float):
    """A value of an `Either` in SI, with the dimension that it was written in."""

    dimension: str


@dataclass(frozen=True)
class Either(Measure):
    """A value in any one of some dimensions that do not convert, like a rate for a metre or for an item."""

    dimensions: dict[str, Measure] = field(default_factory=dict)

    @classmethod
    def of(cls, **dimensions: Measure) -> Self:
        """The first gives the example."""
        first = next(iter(dimensions.values()))
        units = {
            name: unit._replace(dimension=dimension)
            for dimension, measure in dimensions.items()
            for name, unit in measure.units.items()
        }
        return cls(units, first.example, first.possible, first.likely, dimensions=dimensions)

    def parse(self, value: object, unit: str | None = None, decimal: DecimalMark | None = None) -> Amount:
        dimension = self.unit(self._split(value, decimal)[1] or unit or self.example_unit).dimension
        amount = Amount(self.dimensions[dimension].parse(value, unit, decimal))
        amount.dimension = dimension
        return amount


def dimension_of(value: object) -> str:
    return value.dimension if isinstance(value, Amount) else ""


class TwoReadingsError(InputError):
    """A number like 1,020. It is no bad cell: other cells, or ``decimal``, could settle it."""


class MissingUnitError(InputError):
    """A bare number. Whoever knows where it came from can name a better cure."""


class _Diameter(Measure):
    """Also takes a nominal size (``DN1000``), and outside diameter by wall (``1020x12``) as the bore."""

    def _split(self, value: object, decimal: DecimalMark | None) -> tuple[list[float], str]:
        if not isinstance(value, str):
            return super()._split(value, decimal)
        text = _DIAMETER_SIGN.sub("", tidy(value))
        if match := _NOMINAL.fullmatch(text):
            return readings(match[1]), "mm"
        if match := MIXED_INCHES.fullmatch(text):
            return [int(match[1]) + int(match[2]) / int(match[3])], match[4]
        if match := _BY_WALL.fullmatch(re.sub(r"^(dn|дн|ду)\s*", "", text)):
            outside, wall = readings(match[1], decimal)[-1], readings(match[2], decimal)[0]
            if not 0 < wall < outside / 4 or (outside < 50 and not match[3]):
                raise InputError(f'{value!r} is not an outside diameter by a wall, like "1020x12 mm".')
            return [outside - 2 * wall], match[3] or "mm"
        return super()._split(text if text != tidy(value) else value, decimal)


def is_by_wall(value: object) -> bool:
    return isinstance(value, str) and _BY_WALL.search(tidy(value)) is not None


def wall_ratio(value: object, decimal: DecimalMark | None = None) -> float:
    """The wall over the bore of a size like ``1020x12``; NaN for any other value.

    >>> wall_ratio("520x10 mm")
    0.02
    """
    if isinstance(value, str) and (match := _BY_WALL.search(tidy(value))):
        with suppress(InputError, ZeroDivisionError):
            outside, wall = readings(match[1], decimal)[-1], readings(match[2], decimal)[0]
            return wall / (outside - 2 * wall)
    return math.nan


def length(example: str, low: float, high: float) -> Measure:
    return Measure(_LENGTHS, example, (low, high))


def in_metres(example: str, low: float, high: float) -> Measure:
    """A length that needs no unit."""
    return Measure(_LENGTHS | {"": Unit(1.0), "'": _LENGTHS["ft"]}, example, (low, high))


def plain(example: str, low: float, high: float) -> Measure:
    """A number that has no unit."""
    return Measure({"": Unit(1.0)}, example, (low, high))


DIAMETER = _Diameter(_LENGTHS, "1000 mm", (1e-4, 5.0), (0.02, 1.7), ("mm", "in", "m"))
PRESSURE = Measure(_PRESSURES, "5.5 MPa", (1.0, 100e6), (0.1e6, 25e6), ("MPa", "bar", "psi", "kPa"))
RUPTURE_LENGTH = Measure(_LENGTHS, "70 m", (0.01, 1e5), (0.3, 500.0))
CLOUD_MASS = Measure(_units({"kg кг": 1.0, "t т tonne tonnes": 1e3, "lb": 0.45359237}), "2232 kg", (1e-6, 1e8))
RELEASE_RATE = Measure(
    _units({"kg/s кг/с": 1.0, "kg/h кг/год": 1 / 3600, "t/h т/год": 1 / 3.6, "lb/s": 0.45359237}),
    "1504 kg/s",
    (1e-6, 1e6),
)
SPACING = length("10 m", 0.1, 1e6)
_TIMES = _units(
    {
        "s sec с сек": 1.0,
        "min хв мин": 60.0,
        "h hr hour hours год ч": 3600.0,
        "d day days доба діб": 86_400.0,
        "yr y a year years рік роки років": YEAR,
    }
)
DURATION = Measure(_TIMES, "6 min", (0.0, 1e10))
ACTIVE_TIME = Measure(_TIMES, "6 min", (1e-3, 1e10))
ISOLATION_TIME = Measure(_TIMES, "60 min", (0.0, 1e7), (30.0, 2 * 86_400.0))
ISOLATED_LENGTH = Measure(_LENGTHS, "16 km", (1.0, 1e6), (200.0, 200e3))
TEMPERATURE = Measure(_units({"°C C °С С degC": (1.0, ZERO_CELSIUS), "K К": 1.0}), "15 °C", (213.15, 373.15))
HUMIDITY = Measure(_units({"%": 0.01}), "70 %", (0.01, 1.0))
BY_VOLUME = Measure(_units({"% %vol vol% %mol mol% percent pct %об об%": 0.01}), "20 %", (0.0, 1.0))
WIND_SPEED = Measure(
    _units(
        {
            "m/s mps m/sec ms-1 м/с м/сек": 1.0,
            "0.1m/s 0.1м/с": 0.1,
            "km/h km/hr kph kmph км/год км/г км/ч": 1 / 3.6,
            "kn kt kts knot knots вуз вузол вузли вузла вузлів уз узел узла узлы узлов": 1852 / 3600,
            "mph mi/h миль/год миль/ч": 0.44704,
        }
    ),
    "9 m/s",
    (0.0, 75.0),
    (0.0, 40.0),
)
BEARING = Measure(
    _units({"° deg degree degrees град градуси градусів градусы": 1.0, "10deg 10s_deg": 10.0}) | {"": Unit(1.0)},
    "270 °",
    (0.0, 360.0),
)
SOURCE_DENSITY = Measure(_units({"/ha per_ha 1/ha шт/га /га": 1.0, "/km2 per_km2": 0.01}), "20 /ha", (0.0, 1e6))
_YEARS = ("yr", "y", "a", "year", "рік")
# Failures a year, and failures a metre and year. The year is the unit of time for frequencies throughout.
RATE = Measure(
    _units({**{f"/{year} per_{year} 1/{year}": 1.0 for year in _YEARS}, "/h per_h 1/h /год": YEAR / 3600}),
    "1e-4 /yr",
    (0.0, 1e6),
)
RATE_PER_LENGTH = Measure(
    _units(
        {
            f"/{name}/{year} per_{name}_{year} 1/{name}/{year}": 1 / metres
            for name, metres in {
                "m": 1,
                "м": 1,
                "km": 1e3,
                "км": 1e3,
                "1000km": 1e6,
                "1000км": 1e6,
                "mi": 1609.344,
            }.items()
            for year in _YEARS
        }
    ),
    "2.6e-5 /km/yr",
    (0.0, 1.0),
    (0.0, 1e-5),
)


class _AnyRate(Either):
    def _split(self, value: object, decimal: DecimalMark | None) -> tuple[list[float], str]:
        numbers, unit = super()._split(value, decimal)
        if min(numbers) < 0:
            raise InputError(f"{value!r} is impossible: a rate must not be negative.")
        return numbers, unit


ANY_RATE = _AnyRate.of(per_m=RATE_PER_LENGTH, per_item=replace(RATE, possible=(0.0, 1e3), likely=(0.0, 0.1)))
SHARE = plain("0.5", 0.0, 1.0)
COUNT = plain("3", 0.0, 1e9)
CELL_SIZE = length("10 m", 0.1, 1e4)
CHAINAGE = length("1200 m", 0.0, 1e8)
VOLUME = Measure(_units({"m3 м3 куб.м": 1.0, "l л": 1e-3, "ft3": 0.0283168}), "150 m3", (1e-4, 1e8))
WALL = Measure(_LENGTHS, "12 mm", (5e-4, 0.2), (2e-3, 0.05))
COVER = Measure(_LENGTHS, "1.2 m", (0.0, 100.0), (0.0, 10.0))
SMYS = Measure(
    {name: PRESSURE.unit(name) for name in ("pa", "kpa", "mpa", "мпа", "psi")}
    | {"ksi": Unit(1e3 * _PSI), "nmm2": Unit(1e6)},
    "360 MPa",
    (50e6, 2000e6),
    (170e6, 850e6),
)
