"""Dates as people write them."""

import math
import re
from contextlib import suppress
from datetime import date

YEARS = range(1800, 2201)


def decimal_year(written: object) -> float:
    """A date as a year with a fraction, or NaN. 7/2/2015 is refused: either number could be the month.

    >>> decimal_year("2015"), decimal_year("2015-07-02 10:30"), decimal_year("02.07.2015"), decimal_year("7/2/2015")
    (2015.5, 2015.5, 2015.5, nan)
    """
    text = str(written)
    if re.fullmatch(r"\d{4}", text) and int(text) in YEARS:
        return int(text) + 0.5
    parts = re.fullmatch(r"(?P<y>\d{4})[-/](?P<m>\d\d?)(?:[-/](?P<d>\d\d?)(?:[ T].*)?)?", text) or re.fullmatch(
        r"(?P<d>\d\d?)\.(?P<m>\d\d?)\.(?P<y>\d{4})(?: .*)?", text
    )
    if parts and (year := int(parts["y"])) in YEARS:
        with suppress(ValueError):
            day, start = date(year, int(parts["m"]), int(parts["d"] or 15)), date(year, 1, 1)
            return year + ((day - start).days + 0.5) / (date(year + 1, 1, 1) - start).days
    return math.nan
