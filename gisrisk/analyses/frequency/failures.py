"""The statistics of a table of failure records: what `gisrisk failures` prints."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from gisrisk.analyses.frequency.failure_flow import as_figures, calendar_trend, flow_by_year
from gisrisk.analyses.frequency.service_lives import fitted_laws, lifetime_figures, lives_in
from gisrisk.errors import InputError
from gisrisk.inputs.fitted_rates import THOUSAND_KM
from gisrisk.inputs.log import Log
from gisrisk.inputs.records import Records, read_records
from gisrisk.inputs.records_spec import LENGTH, RecordsSpec
from gisrisk.inputs.toml_file import validated
from gisrisk.reliability.failure_rates import poisson_rate
from gisrisk.reliability.lifetimes import Lifetime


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
    lives = lives_in(records, period_is_given=spec.period is not None)
    if not (records.exposure or records.years or len(lives)):
        records.log.problem(
            "It has no dates and no ages, and there is no exposure. Name a column, like --column date=NAME or "
            "--column age=NAME, or give --exposure."
        )
    log.raise_problems()
    if not records.exposure:
        records.log.note("no_exposure", "Rates per km need --exposure, --length with --period, or --exposure-table.")
    confidence, interval = questions.confidence, questions.interval
    fits = fitted_laws(lives, records, confidence)
    result = {
        "confidence": confidence,
        "period": [records.years[0], records.years[-1]] if records.years else None,
        "exposure_km_years": records.exposure and records.exposure / 1e3,
        "failures": records.counts(),
        "rates_per_1000_km_years": records.exposure
        and {
            kind: as_figures(poisson_rate(count, records.exposure / THOUSAND_KM, confidence=confidence))
            for kind, count in records.counts().items()
        },
        "mean_years_between_failures": as_figures(
            poisson_rate(records.counts()["all"], len(records.years), confidence=confidence).inverse()
        )
        if records.years
        else None,
        "flow": flow_by_year(records, confidence, interval),
        "trend": calendar_trend(records, confidence),
        "lifetimes": lifetime_figures(lives, fits, records.has_status, confidence, interval) if len(lives) else None,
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
            kind: as_figures(poisson_rate(count, records.exposure / length, confidence=questions.confidence).inverse())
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
