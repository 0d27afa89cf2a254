"""How long the elements in failure records lasted, and the lifetime laws that fit them."""

from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.failure_flow import as_figures, flow_by_age
from gisrisk.inputs.records import Records
from gisrisk.reliability.failure_rates import poisson_rate
from gisrisk.reliability.lifetimes import FEWEST_AGES, LAWS, Lifetime, fit_lifetime, observed_survival

_FEWEST_FOR_PROFILE = 20  # failures
_SAME_YEAR_AGE = 1 / 3  # the mean time between two moments of one year
_CURVE_POINTS = 200


def lives_in(records: Records, *, period_is_given: bool) -> pd.DataFrame:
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


def fitted_laws(lives: pd.DataFrame, records: Records, confidence: float) -> list[Lifetime]:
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


def lifetime_figures(
    lives: pd.DataFrame, fits: list[Lifetime], has_survivors: bool, confidence: float, interval: int | None
) -> dict[str, Any]:
    entry, age, failed = lives["entry"].to_numpy(), lives["age"].to_numpy(), lives["failed"].to_numpy()
    ages = np.linspace(0, age.max(), _CURVE_POINTS)
    steps, shares = observed_survival(age, failed, entry=entry)
    weibull = next((fit for fit in fits if fit.shape), None)
    steady = poisson_rate(int(failed.sum()), float((age - entry).sum()), confidence=confidence)
    return {
        "failed": int(failed.sum()),
        "running": int((~failed).sum()),
        "failures_only": not has_survivors,
        "rate_per_element_year": as_figures(steady) if has_survivors else None,
        "phase": weibull.phase if weibull and has_survivors else None,
        "flow": flow_by_age(lives, confidence, interval) if has_survivors else None,
        "fits": [
            {
                "law": fit.law,
                "parameters": fit.parameters,
                "mean_years": as_figures(fit.mean),
                "shape": as_figures(fit.shape) if fit.shape else None,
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
