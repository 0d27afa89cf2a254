"""The ``[failure_records]`` table of a study."""

import re
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, model_validator

from gisrisk.inputs import units
from gisrisk.inputs.dates import YEARS
from gisrisk.inputs.schema import LayerSpec, quantity
from gisrisk.inputs.units import Measure

LENGTH = units.length("120 km", 1.0, 1e11)
_EXPOSURE = Measure(
    {
        name + times + year: size
        for name, size in LENGTH.units.items()
        for times in ("", "x", "×")
        for year in ("yr", "yrs", "y", "a", "year", "years", "рік", "років")
    },
    "5000 km*yr",
    (1.0, 1e13),
)


def _period(written: object) -> tuple[int, int]:
    if match := re.fullmatch(r"\s*(\d{4})\s*(?:(?:-|–|—|\.\.|to)\s*(\d{4})\s*)?", str(written)):
        first, last = int(match[1]), int(match[2] or match[1])
        if first <= last and first in YEARS and last in YEARS:
            return first, last
    raise ValueError(f'{written!r} is not a period. Give its first and last year, like "2010-2021".')


_Period = Annotated[tuple[int, int], BeforeValidator(_period), PlainSerializer(lambda years: "{}-{}".format(*years))]


class RecordsSpec(LayerSpec):
    """The ``[failure_records]`` table. The exposure is given whole, as a length and a period, or year by year."""

    exposure: Annotated[float, *quantity(_EXPOSURE)] | None = None  # metre-years
    length: Annotated[float, *quantity(LENGTH)] | None = None
    exposure_table: LayerSpec | None = None
    period: _Period | None = None  # the first and the last year, both whole

    @property
    def paths(self) -> tuple[Path | None, Path | None]:
        return self.path, self.exposure_table.path if self.exposure_table else None

    @model_validator(mode="after")
    def _has_one_exposure(self) -> "RecordsSpec":
        if sum(given is not None for given in (self.exposure, self.length, self.exposure_table)) > 1:
            raise ValueError("The exposure is given twice. Keep one of exposure, length and the exposure table.")
        if self.length and not self.period:
            raise ValueError('A length needs the period in which it was watched, like "2010-2021".')
        return self
