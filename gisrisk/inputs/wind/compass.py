"""Directions of the wind: degrees, or compass points in English, Ukrainian or Russian."""

import math
import re
from collections.abc import Iterable

import pandas as pd

from gisrisk.errors import InputError
from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.numbers import tidy
from gisrisk.inputs.units import BEARING
from gisrisk.inputs.wind.cells import is_calm, is_missing, parsed

CALM, VARIABLE = -1.0, -2.0  # in place of degrees
_MOSTLY = 0.75  # of the directions. The rest may be codes, such as 99 for a variable wind

_NAMES = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
# By their sorted letters, because languages differ in the order of a point's parts.
_POINTS = {"".join(sorted(name)): 22.5 * step for step, name in enumerate(_NAMES)}
_PARTS = {
    "English": re.compile(
        r"(?P<n>north(?:erly|ern)?|n)|(?P<e>east(?:erly|ern)?|e)|(?P<s>south(?:erly|ern)?|s)|(?P<w>west(?:erly|ern)?|w)"
    ),
    "Ukrainian": re.compile(
        r"(?P<n>півн[іо]ч\w*|пн)|(?P<e>сх[іо]д\w*|сх?)|(?P<s>півде?н\w*|пд)|(?P<w>зах[іо]д\w*|зах|зх?)"
    ),
    "Russian": re.compile(r"(?P<n>север\w*|с)|(?P<e>восто[кч]\w*|в)|(?P<s>ю[гж]\w*|ю)|(?P<w>запад\w*|з)"),
}
_PHRASE = re.compile(r"^(wind blowing from( the)?|from( the)?|вітер,? (що|який) дме (зі?|із)|ветер,? дующий со?) ")
_VARIABLE = re.compile(r"vrb|var|990([.,]0)?|(variable|змінн|мінлив|перемінн|переменн).*")
_SECTOR = re.compile(r"(\d+(?:[.,]\d+)?) ?°? ?- ?(\d+(?:[.,]\d+)?) ?°?")


def directions(cells: pd.Series, unit: str | None = None, beside: Iterable[str] = ()) -> tuple[pd.Series, list[str]]:
    """Degrees from 0 to 360, `CALM`, `VARIABLE` or NaN, and a problem for each cell that cannot be read.

    The cells, and those ``beside`` them, tell the language of a point that two languages read differently.
    """
    languages = _languages([*cells.unique(), *beside])
    values, problems = parsed(cells, lambda cell: _direction(cell, unit, languages))
    return values.astype(float), problems


def check_degrees(direction: pd.Series, where: str) -> None:
    """Tens of degrees and the numbers of sectors would all pass for winds from the north."""
    degrees = direction[direction > 0]
    if degrees[degrees <= 36].nunique() >= 4 and (degrees <= 36).mean() > _MOSTLY:
        raise InputError(
            f"Hardly a direction in {where} is above 36. If they are tens of degrees, set units = "
            '{ direction = "10 deg" }; if degrees, "deg". If they number the sectors, write degrees instead.'
        )


def is_point(cell: str) -> bool:
    return bool(_readings(cell))


def _readings(cell: str) -> dict[str, float]:
    """The compass point that a cell names, in each language in which it names one.

    >>> _readings("ПнЗх"), _readings("С")
    ({'Ukrainian': 315.0}, {'Ukrainian': 90.0, 'Russian': 0.0})
    """
    if cell[:1].isdigit():  # years of records may hold as many distinct numbers as rows
        return {}
    text, found = plain_name(_PHRASE.sub("", tidy(cell))), {}
    for language, part in _PARTS.items():
        letters = "".join(sorted(str(match.lastgroup) for match in part.finditer(text)))
        if letters in _POINTS and not part.sub("", text).strip(" ./"):
            found[language] = _POINTS[letters]
    return found


def _languages(cells: Iterable[str]) -> set[str]:
    """Those that some cell is surely in."""
    return {language for cell in cells if len(found := _readings(cell)) == 1 for language in found}


def _direction(cell: str, unit: str | None, languages: set[str]) -> float:
    text = tidy(cell)
    if is_missing(text):
        return math.nan
    if is_calm(text):
        return CALM
    if _VARIABLE.fullmatch(text):
        return VARIABLE
    if found := _readings(cell):
        meant = {found[language] for language in languages & found.keys()} or set(found.values())
        if len(meant) > 1:
            raise InputError(f'{cell!r} is east in Ukrainian and north in Russian. Write "Сх", "Пн" or degrees.')
        return meant.pop()
    if sector := _SECTOR.fullmatch(text):
        start, end = (BEARING.parse(edge, unit) for edge in sector.groups())
        return (start + (end - start) % 360 / 2) % 360
    try:
        return BEARING.parse(text, unit)
    except InputError:
        raise InputError(
            f'{cell!r} is not a direction. Write degrees from 0 to 360, a compass point like "NW" or "ПнЗх", '
            '"calm" or "variable".'
        ) from None
