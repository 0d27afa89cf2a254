"""Speeds of the wind, and classes of them."""

import math
import re
from typing import NamedTuple

from gisrisk.errors import InputError
from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.numbers import tidy
from gisrisk.inputs.units import WIND_SPEED, MissingUnitError, unit_key
from gisrisk.inputs.wind.cells import is_calm

_NUMBER = r"\d+(?:[.,]\d+)?(?:e-\d+)?"
_FORMS = [
    re.compile(rf"{form} ?(?P<unit>[^\d%]*?){ending}")
    for form, ending in (
        (rf"(?:>=?|≥|від |от |from |[(\[])? ?(?P<low>{_NUMBER}) ?(?:-|—|\.\.\.?|to|до|, | ) ?<?=? ?"
         rf"(?P<high>{_NUMBER})[)\]]?", ""),
        (rf"(?:<=?|≤|до|менше|менее|below|under|up to) ?(?P<high>{_NUMBER})", ""),
        (rf"(?:>=?|≥|понад|більше|более|свыше|over|above) ?(?P<low>{_NUMBER})", ""),
        (rf"(?P<low>{_NUMBER}) ?(?:\+|[іи] (?:більше|более)|(?:or|and) (?:more|over|above))", ""),
        (rf"(?P<low>{_NUMBER})", r" ?(?:\+|[іи] (?:більше|более)|(?:or|and) (?:more|over|above))"),
        (rf"(?P<low>(?P<high>{_NUMBER}))", ""),
    )
]  # fmt: skip


class Written(NamedTuple):
    """A speed or a class as it is written. A single speed is both edges; an open class has no ``high``."""

    low: str
    high: str | None
    unit: str


def written(cell: str) -> Written | None:
    """
    >>> written("2-5 м/с"), written("> 11")
    (Written(low='2', high='5', unit='м/с'), Written(low='11', high=None, unit=''))
    """
    if is_calm(cell):
        return Written("0", "0", "")
    text = tidy(cell)
    for form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict()
            if not (unit := parts["unit"].strip(" ,()[]")) or unit_key(unit) in WIND_SPEED.units:
                return Written(parts.get("low", "0"), parts.get("high"), unit)
    return None


def edges(cell: str, unit: str | None) -> tuple[float, float]:
    """The lowest and the highest speed that a cell stands for [m/s]. ``unit`` is that of bare numbers."""
    if (found := written(cell)) is None:
        raise InputError(f'{cell!r} is not a wind speed. Write it like "9 m/s", or a class like "3-6 m/s".')
    if not (unit := found.unit or unit) and not re.fullmatch(r"0([.,]0+)?", found.high or ""):
        raise MissingUnitError(
            f'The speed {cell!r} has no unit, and the table names none. Give it, like units = {{ speed = "m/s" }}; '
            'others are "km/h", "knots" and "mph".'
        )
    low, high = (WIND_SPEED.parse(edge, unit or "m/s", ",") if edge else math.inf for edge in found[:2])
    if low > high:
        raise InputError(f'the class {cell!r} runs backwards. Write it like "3-6 m/s".')
    return low, high


def unit_in(heading: str) -> str | None:
    """The unit of speed that a heading names, if it names just one."""
    words, found = plain_name(heading).split(), {}
    while words:
        runs = (" ".join(words[:count]) for count in (3, 2, 1))
        unit = next((run for run in runs if unit_key(run) in WIND_SPEED.units), None)
        if unit:
            found[WIND_SPEED.unit(unit)] = unit
        words = words[len(unit.split()) if unit else 1 :]
    return next(iter(found.values())) if len(found) == 1 else None


def agreed_unit(stated: str | None, given: str | None) -> str | None:
    """The unit that the table states or the study gives."""
    if stated and given and WIND_SPEED.unit(stated) != WIND_SPEED.unit(given):
        raise InputError(f"The table gives its speeds in {stated}, and units.speed says {given}. Mend one.")
    return stated or given
