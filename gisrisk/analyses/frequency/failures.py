"""The statistics of a table of failure records: what `gisrisk failures` prints."""

import math
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.errors import InputError
from gisrisk.inputs.log import Log
from gisrisk.inputs.records import LENGTH, THOUSAND_KM, Records, RecordsSpec, read_records
from gisrisk.inputs.toml_file import validated
from gisrisk.reliability.failure_rates import Estimate, flow_trend, poisson_rate
from gisrisk.reliability.lifetimes import FEWEST_AGES, LAWS, Lifetime, fit_lifetime, observed_survival

_MOST_INTERVALS = 20  # unless their width is given
_FEWEST_FOR_TREND, _FEWEST_FOR_PROFILE = 5, 20  # failures
_SAME_YEAR_AGE = 1 / 3  # the mean time between two moments of one year
_CURVE_POINTS = 200


@dataclass(frozen=True)
class Questions:
    confidence: float = 0.95
    interval: int | None = None  # years
    elements: int | None = None  # of a line whose first failure is wanted
    line_length: str | None = None  # of such a line, as the user wrote it


def failure_statistics(keys: Mapping[str, Any], questions: Questions) -> dict[str, Any]:
    """``keys`` are those of a study's ``[failure_records]``. An end that the data do not bound is None."""
    spec, log = validated(RecordsSpec, keys), Log()
    records = read_records(spec, Path(), log)
    if records is None:
        raise InputError(*map(_with_flags, log.problems))
    lives = _lives(records, period_is_given=spec.period is not None)
    if not (records.exposure or records.years or len(lives)):
        records.log.problem(
            "It has no dates and no ages, and there is no exposure. Name a column, like --column date=NAME or "
            "--column age=NAME, or give --exposure."
        )
    log.raise_problems()
    if not records.exposure:
        records.log.note("no_exposure", "Rates per km need --exposure, --length with --period, or --exposure-table.")
    fits, confidence = _fits(lives, records, questions.confidence), questions.confidence
    flow = _flow(records, questions)
    result = {
        "confidence": confidence,
        "period": [records.years[0], records.years[-1]] if records.years else None,
        "exposure_km_years": records.exposure and records.exposure / 1e3,
        "failures": records.counts(),
        "rates_per_1000_km_years": records.exposure
        and {
            kind: _interval(poisson_rate(count, records.exposure / THOUSAND_KM, confidence=confidence))
            for kind, count in records.counts().items()
        },
        "mean_years_between_failures": _interval(
            poisson_rate(records.counts()["all"], len(records.years), confidence=confidence).inverse()
        )
        if records.years
        else None,
        "flow": flow,
        "trend": _trend(records, confidence),
        "lifetimes": _lifetimes(lives, fits, records.has_status, questions) if len(lives) else None,
        "first_failure": _first_failures(records, fits, questions),
    }
    return result | {"notices": [asdict(notice) for notice in log.notices]}


def _with_flags(problem: str) -> str:
    """A problem with its cure as a flag of the command, where the readers give it as a key of a study."""
    prefix = "--exposure-" if "[exposure_table]" in problem else "--"
    problem = re.sub(r'columns = { (\w+) = "(.*?)" }', rf'{prefix}column \1="\2"', problem)
    unit = r"--unit \1=\2" if prefix == "--" else r"--exposure-unit \2"
    problem = re.sub(r'in a study file, like units = { (\w+) = "(.*?)" }', f"like {unit}", problem)
    return problem.replace("without a thousands separator", "without a thousands separator, or give --decimal")


def _interval(estimate: Estimate) -> dict[str, float | None]:
    return {name: number if math.isfinite(number) else None for name, number in estimate._asdict().items()}


def _by_year(records: Records) -> pd.DataFrame:
    """Failures and exposure in each year of the period. With no length known, the exposure is the year itself."""
    years, table = records.years, records.table
    counts = table["date"][table["counted"]].astype(int).value_counts().reindex(years, fill_value=0)
    even = records.exposure / len(years) if records.exposure else THOUSAND_KM
    exposure = pd.Series(records.yearly_exposure or even, index=years) / THOUSAND_KM
    return pd.DataFrame({"year": years, "failures": counts, "exposure": exposure})


def _flow(records: Records, questions: Questions) -> dict[str, Any] | None:
    """The failure-flow parameter by calendar interval."""
    if not records.years:
        return None
    if records.exposure and not records.yearly_exposure:
        records.log.note(
            "exposure_spread_evenly", "The flow and its trend take the exposure as spread evenly over the years."
        )
    yearly, width = _by_year(records), questions.interval or math.ceil(len(records.years) / _MOST_INTERVALS)
    intervals = [
        _flow_row(
            int(part["year"].min()),
            int(part["year"].max()) + 1,
            int(part["failures"].sum()),
            float(part["exposure"].sum()),
            questions.confidence,
        )
        for _, part in yearly.groupby(np.arange(len(yearly)) // width)
    ]
    return {"per": "1,000 km-years" if records.exposure else "year", "intervals": intervals}


def _flow_row(start: float, end: float, failures: int, exposure: float, confidence: float) -> dict[str, Any]:
    rate = poisson_rate(failures, exposure, confidence=confidence)
    return {"start": start, "end": end, "failures": failures, "exposure": exposure} | _interval(rate)


def _trend(records: Records, confidence: float) -> dict[str, Any] | None:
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


def _lives(records: Records, *, period_is_given: bool) -> pd.DataFrame:
    """Each element's age when it came under watch and when it failed or was last seen, within the period."""
    table, years, log = records.table, records.years, records.log
    ids, seen = table["id"], table["date"]
    if period_is_given:
        seen = seen.fillna(years.stop)
    age = table["age"].fillna(seen - table["installed"])
    if age.isna().all():
        return pd.DataFrame(columns=["entry", "age", "failed"])
    backwards = (age <= 0) & (np.floor(table["installed"]) > np.floor(seen))
    log.problem("It was installed after its date. Mend the one that is wrong.", ids[backwards & table["date"].notna()])
    same_year = (age <= 0) & table["date"].notna() & ~backwards
    log.note(
        "age_within_one_year",
        "Its dates are in one year and give no age, so a third of a year was taken.",
        ids[same_year],
    )
    age = age.mask(same_year, _SAME_YEAR_AGE)
    log.problem(
        "It is still running and has no age. Give its age, or its installation date with the date when it was last "
        "seen or --period.",
        ids[~table["failed"] & age.isna()],
    )
    log.warn("no_age", "It has no age and is not in the lifetime fits.", ids[table["counted"] & age.isna()])
    lives = pd.DataFrame({"entry": 0.0, "age": age, "failed": table["counted"]})
    if not records.has_status:
        return lives[lives["failed"] & age.notna()]
    if period_is_given:
        lives["entry"] = (age - (seen - years.start)).clip(lower=0)
        lives["age"] = age - (seen - years.stop).clip(lower=0)
        if (lives["entry"] > 0).any():
            log.note(
                "late_entry",
                "Elements older than the period count from the age they had at the start of {year}.",
                year=years[0],
            )
        log.note("not_in_service", "It was not in service during the period.", ids[lives["age"] <= lives["entry"]])
    else:
        lives["failed"] = table["failed"]
    return lives[lives["age"] > lives["entry"]]


def _fits(lives: pd.DataFrame, records: Records, confidence: float) -> list[Lifetime]:
    """The laws that can be fitted, the best first."""
    if not len(lives):
        return []
    log, distinct = records.log, lives["age"][lives["failed"]].nunique()
    if not records.has_status:
        log.warn(
            "no_survivors",
            "The table holds failures and no survivors, so the lifetime figures only describe how old the failed "
            "elements were. They make lives look far too short and can show wear where there is none. Add the elements "
            "still running, with a 'failed' column of yes and no.",
        )
    elif lives["failed"].all():
        log.warn(
            "all_failed",
            "Every element has failed. If others are still running, add them: without them lives look too short.",
        )
    laws = list(LAWS) if distinct >= FEWEST_AGES else ["exponential"][:distinct]
    if distinct < FEWEST_AGES:
        log.note(
            "too_few_ages",
            "The Weibull and truncated normal laws need failures at {fewest} or more distinct ages.",
            fewest=FEWEST_AGES,
        )
    elif lives["failed"].sum() < _FEWEST_FOR_PROFILE:
        log.warn(
            "intervals_too_narrow",
            "Under {fewest} failures, Weibull and truncated normal intervals are too narrow.",
            fewest=_FEWEST_FOR_PROFILE,
        )
    fits = [
        fit_lifetime(law, lives["age"], lives["failed"], entry=lives["entry"], confidence=confidence) for law in laws
    ]
    fits.sort(key=lambda fit: (fit.at_limit, fit.aic))
    for fit in fits:
        if fit.at_limit:
            log.warn(
                "law_does_not_suit",
                "The {law} law does not suit these ages: its fit ran to the limit. Do not use it.",
                law=fit.law,
            )
    if fits and fits[0].mean.value > lives["age"].max():
        log.warn(
            "mean_life_extrapolated",
            "The mean life lies beyond the oldest element, so it rests on the law and not on what was seen.",
        )
    return fits


def _lifetimes(lives: pd.DataFrame, fits: list[Lifetime], has_survivors: bool, questions: Questions) -> dict[str, Any]:
    entry, age, failed = lives["entry"].to_numpy(), lives["age"].to_numpy(), lives["failed"].to_numpy()
    ages = np.linspace(0, age.max(), _CURVE_POINTS)
    steps, shares = observed_survival(age, failed, entry=entry)
    weibull = next((fit for fit in fits if fit.shape), None)
    steady = poisson_rate(int(failed.sum()), float((age - entry).sum()), confidence=questions.confidence)
    return {
        "failed": int(failed.sum()),
        "running": int((~failed).sum()),
        "failures_only": not has_survivors,
        "rate_per_element_year": _interval(steady) if has_survivors else None,
        "phase": weibull.phase if weibull and has_survivors else None,
        "flow": _flow_by_age(lives, questions) if has_survivors else None,
        "fits": [
            {
                "law": fit.law,
                "parameters": fit.parameters,
                "mean_years": _interval(fit.mean),
                "shape": _interval(fit.shape) if fit.shape else None,
                "log_likelihood": fit.log_likelihood,
                "aic": fit.aic,
            }
            for fit in fits
        ],
        "survival": {
            "age_years": ages.tolist(),
            "observed": np.append(1.0, shares)[np.searchsorted(steps, ages, side="right")].tolist(),
            **{fit.law: fit.survival(ages).tolist() for fit in fits},
        },
    }


def _flow_by_age(lives: pd.DataFrame, questions: Questions) -> dict[str, Any]:
    """The failure-flow parameter by age: failures over the years that elements spent at that age."""
    oldest = lives["age"].max()
    widths = (step * 10.0**power for power in range(-9, 3) for step in (1, 2, 5))
    width = questions.interval or next(width for width in widths if oldest / width <= _MOST_INTERVALS / 2)
    edges, intervals = width * np.arange(math.ceil(oldest / width) + 2), []
    for start, end in pairwise(edges.tolist()):
        exposure = float((lives["age"].clip(start, end) - lives["entry"].clip(start, end)).sum())
        if exposure > 0:
            failures = int((lives["failed"] & lives["age"].between(start, end, inclusive="right")).sum())
            intervals.append(_flow_row(start, end, failures, exposure, questions.confidence))
    return {"per": "element-year", "intervals": intervals}


def _first_failures(records: Records, fits: list[Lifetime], questions: Questions) -> dict[str, Any]:
    """Times to the first failure of a line: one of a length, at the steady rate, and one of new elements."""
    found: dict[str, Any] = {"of_length": None, "of_elements": None}
    if questions.line_length is not None:
        try:
            length = LENGTH.parse(questions.line_length)
        except InputError as error:
            raise InputError(f"--line-length: {error}") from error
        if not records.exposure:
            raise InputError(
                "--line-length needs a rate. Give --exposure, --length with --period, or --exposure-table."
            )
        means = {
            kind: _interval(poisson_rate(count, records.exposure / length, confidence=questions.confidence).inverse())
            for kind, count in records.counts().items()
        }
        found["of_length"] = {"length_km": length / 1e3, "mean_years": means}
    if questions.elements:
        if not fits:
            raise InputError(
                "--elements needs ages at failure. Name a column with --column age=NAME or installed=NAME."
            )
        years = {fit.law: fit.first_failure(questions.elements)._asdict() for fit in fits}
        found["of_elements"] = {"elements": questions.elements, "years": years}
        if questions.elements > len(records.table):
            records.log.warn(
                "first_failure_extrapolated",
                "The line has more elements than the records, so its first failure rests on the law's tail.",
            )
    return found
