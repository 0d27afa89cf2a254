"""The failure rates that a study takes from its records."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gisrisk.inputs.log import Log
from gisrisk.inputs.records import read_records
from gisrisk.inputs.records_spec import RecordsSpec
from gisrisk.reliability.failure_rates import poisson_rate

THOUSAND_KM = 1e6  # m


@dataclass(frozen=True)
class FittedRates:
    """Failures for each metre and year."""

    total: float
    rupture: float | None
    leak: float | None
    origins: list[dict[str, Any]]
    paths: list[Path]


def fitted_rates(spec: RecordsSpec, folder: Path, log: Log) -> FittedRates | None:
    """The rates that a study takes from its records. None if there was a problem."""
    if (records := read_records(spec, folder, log)) is None:
        return None
    if (exposure := records.exposure) is None:
        records.log.problem(
            'A rate needs an exposure. Give exposure = "5000 km*yr", or length = "250 km" with '
            'period = "2001-2020", or an exposure_table.'
        )
        return None
    counts, log = records.counts(), records.log
    fits = {kind: poisson_rate(count, exposure) for kind, count in counts.items() if kind != "other"}
    rates = {kind: fit.value or fit.high for kind, fit in fits.items()}
    shown = {kind: fit.times(THOUSAND_KM) for kind, fit in fits.items()}
    if not counts["all"]:
        log.warn(
            "no_failures_recorded",
            "The records hold no failures, which does not make their rate 0. The top of its 95 % interval was used: "
            "{rate:.3g} per 1,000 km-years.",
            rate=shown["all"].high,
        )
    if counts.get("rupture") == 0:
        log.warn(
            "no_ruptures_recorded",
            "The records hold no ruptures, which does not make their rate 0. The top of its 95 % interval was used: "
            "{rate:.3g} per 1,000 km-years.",
            rate=shown["rupture"].high,
        )
    if counts.get("leak") == 0:
        log.warn(
            "no_leaks_recorded",
            "The records hold no leaks, which does not make their rate 0. The top of its 95 % interval was used: "
            "{rate:.3g} per 1,000 km-years.",
            rate=shown["leak"].high,
        )
    total = shown["all"]
    if records.has_kinds:
        rupture, leak = shown["rupture"], shown["leak"]
        log.note(
            "fitted_rates_by_kind",
            "In {km_years:,.7g} km-years, with rates per 1,000 km-years and 95 % intervals: failures {failures:,}, "
            "rate {rate:.3g} ({low:.3g} to {high:.3g}); ruptures {ruptures:,}, rate {rupture_rate:.3g} "
            "({rupture_low:.3g} to {rupture_high:.3g}); leaks {leaks:,}, rate {leak_rate:.3g} ({leak_low:.3g} to "
            "{leak_high:.3g}).",
            km_years=exposure / 1e3,
            failures=counts["all"],
            rate=total.value,
            low=total.low,
            high=total.high,
            ruptures=counts["rupture"],
            rupture_rate=rupture.value,
            rupture_low=rupture.low,
            rupture_high=rupture.high,
            leaks=counts["leak"],
            leak_rate=leak.value,
            leak_low=leak.low,
            leak_high=leak.high,
        )
    else:
        log.note(
            "fitted_rate",
            "In {km_years:,.7g} km-years, with rates per 1,000 km-years and 95 % intervals: failures {failures:,}, "
            "rate {rate:.3g} ({low:.3g} to {high:.3g}).",
            km_years=exposure / 1e3,
            failures=counts["all"],
            rate=total.value,
            low=total.low,
            high=total.high,
        )
    return FittedRates(
        max(rates["all"], rates.get("rupture", 0) + rates.get("leak", 0)),
        rates.get("rupture"),
        rates.get("leak"),
        [layer.origin for layer in records.layers],
        [layer.path for layer in records.layers if layer.path],
    )
