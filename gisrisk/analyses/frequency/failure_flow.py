"""The failure-flow parameter of records, by calendar and by age, and its trend. Intervals are in years."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.inputs.fitted_rates import THOUSAND_KM
from gisrisk.inputs.records import Records
from gisrisk.reliability.failure_rates import Estimate, flow_trend, poisson_rate

_MOST_INTERVALS = 20  # unless their width is given
_FEWEST_FOR_TREND = 5  # failures


def as_figures(estimate: Estimate) -> dict[str, float | None]:
    return {name: number if math.isfinite(number) else None for name, number in estimate._asdict().items()}


def flow_by_year(records: Records, confidence: float, interval: int | None) -> dict[str, Any] | None:
    """The failure-flow parameter by calendar interval."""
    if not records.years:
        return None
    if records.exposure and not records.yearly_exposure:
        records.log.note(
            "exposure_spread_evenly", "The flow and its trend take the exposure as spread evenly over the years."
        )
    yearly, width = _by_year(records), interval or math.ceil(len(records.years) / _MOST_INTERVALS)
    intervals = [
        _flow_row(
            int(part["year"].min()),
            int(part["year"].max()) + 1,
            int(part["failures"].sum()),
            float(part["exposure"].sum()),
            confidence,
        )
        for _, part in yearly.groupby(np.arange(len(yearly)) // width)
    ]
    return {"per": "1,000 km-years" if records.exposure else "year", "intervals": intervals}


def flow_by_age(lives: pd.DataFrame, confidence: float, interval: int | None) -> dict[str, Any]:
    """The failure-flow parameter by age: failures over the years that elements spent at that age."""
    oldest = lives["age"].max()
    widths = (step * 10.0**power for power in range(-9, 3) for step in (1, 2, 5))
    width = interval or next(width for width in widths if oldest / width <= _MOST_INTERVALS / 2)
    edges, intervals = width * np.arange(math.ceil(oldest / width) + 2), []
    for start, end in pairwise(edges.tolist()):
        exposure = float((lives["age"].clip(start, end) - lives["entry"].clip(start, end)).sum())
        if exposure > 0:
            failures = int((lives["failed"] & lives["age"].between(start, end, inclusive="right")).sum())
            intervals.append(_flow_row(start, end, failures, exposure, confidence))
    return {"per": "element-year", "intervals": intervals}


def calendar_trend(records: Records, confidence: float) -> dict[str, Any] | None:
    if not records.years:
        return None
    if len(records.years) < 2 or records.counts()["all"] < _FEWEST_FOR_TREND:
        records.log.note(
            "no_trend_sought",
            "No trend was sought: that takes {fewest} failures and two years.",
            fewest=_FEWEST_FOR_TREND,
        )
        return None
    yearly = _by_year(records)
    trend = flow_trend(yearly["year"], yearly["failures"], yearly["exposure"], confidence=confidence)
    if trend.phase != "steady":
        records.log.note(
            "trend_has_other_causes",
            "A trend over the calendar may also come from new pipe, repairs or a change in reporting.",
        )
    return trend._asdict()


def _by_year(records: Records) -> pd.DataFrame:
    """Failures and exposure in each year of the period. With no length known, the exposure is the year itself."""
    years, table = records.years, records.table
    counts = table["date"][table["counted"]].astype(int).value_counts().reindex(years, fill_value=0)
    even = records.exposure / len(years) if records.exposure else THOUSAND_KM
    exposure = pd.Series(records.yearly_exposure or even, index=years) / THOUSAND_KM
    return pd.DataFrame({"year": years, "failures": counts, "exposure": exposure})


def _flow_row(start: float, end: float, failures: int, exposure: float, confidence: float) -> dict[str, Any]:
    rate = poisson_rate(failures, exposure, confidence=confidence)
    return {"start": start, "end": end, "failures": failures, "exposure": exposure} | as_figures(rate)
