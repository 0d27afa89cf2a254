"""Reads failure records, and the exposure in which they were gathered."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from gisrisk.errors import listing
from gisrisk.inputs import units
from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.dates import YEARS, decimal_year
from gisrisk.inputs.fields import ID, Field, Role, aliases, words
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.records_spec import RecordsSpec
from gisrisk.inputs.units import Measure, Unit
from gisrisk.physics.constants import YEAR

_LINE_LENGTH = units.length("120 km", 0.0, 1e11)
_AGE = Measure({name: Unit(size.scale / YEAR) for name, size in units.DURATION.units.items()}, "25 yr", (1e-9, 300.0))
_KINDS = words(
    {
        "rupture": "rupture, ruptures, full bore, full bore rupture, guillotine, burst, розрив, разрыв",
        "leak": "leak, leaks, leakage, puncture, mechanical puncture, hole, pinhole, витік, свищ, прокол, утечка",
    }
)
_YES, _NO = "true, yes, y, 1, так, да", "false, no, n, 0, ні, нет"
_ENDED, _RUNNING = "failed, failure, f, відмова, отказ", "running, in service, censored, suspended, s, працює, работает"
RECORDS = Role(
    "failure_records",
    (),
    (
        ID,
        Field(
            "date", aliases("failure date, incident date, дата, дата відмови, local datetime, year, iyear, рік, год")
        ),
        Field("kind", aliases("release type, failure type, вид відмови, вид, type, тип")),
        Field("age", aliases("time to failure, lifetime, вік, напрацювання, наработка"), _AGE),
        Field("installed", aliases("installation year, installation date, year installed, built, рік введення")),
        Field("failed", aliases("status, стан"), words=words({True: f"{_YES}, {_ENDED}", False: f"{_NO}, {_RUNNING}"})),
        Field("censored", ("running",), words=words({True: f"{_YES}, {_RUNNING}", False: f"{_NO}, {_ENDED}"})),
    ),
    keeps_ids=False,
)
EXPOSURE = Role(
    "exposure_table",
    (),
    (ID, Field("year", aliases("рік, год")), Field("length", aliases("mileage, довжина, протяжність"), _LINE_LENGTH)),
    essential=True,
    keeps_ids=False,
)


@dataclass(frozen=True)
class Records:
    """Failures and elements still running, with the time and the length of line that they come from."""

    # id; failed; counted (a failure within the period); kind (rupture, leak or other); age; date and installed in
    # years with a fraction, where a bare year is its middle
    table: pd.DataFrame
    has_kinds: bool
    has_status: bool  # the table says which elements failed, so it can hold survivors
    years: range  # of the period; empty if nothing tells it
    exposure: float | None  # metre-years
    yearly_exposure: dict[int, float] | None  # None where only the total is known
    layers: list[Layer]

    @property
    def log(self) -> Log:
        return self.layers[0].log

    def counts(self) -> dict[str, int]:
        """The failures within the period: all, and by kind if the records have kinds."""
        kinds = self.table["kind"][self.table["counted"]]
        names = ("rupture", "leak", "other") if self.has_kinds else ()
        return {"all": len(kinds)} | {name: int((kinds == name).sum()) for name in names}


def read_records(spec: RecordsSpec, folder: Path, log: Log) -> Records | None:
    """Problems go to the log, and give None."""
    known = len(log.problems)
    layer = read_layer(RECORDS, spec, folder, log)
    by_year = read_layer(EXPOSURE, spec.exposure_table, folder, log) if spec.exposure_table else None
    if layer is None or (spec.exposure_table and by_year is None):
        return None
    table, lengths = _table(layer), None if by_year is None else _lengths(by_year)
    if spec.period or by_year is not None or table["date"].notna().any():
        layer.log.problem(
            'The failure has no date. Fill it in, or name its column with columns = { date = "..." }.',
            layer.ids[table["failed"] & ~layer.stated["date"]],
        )
    if len(log.problems) > known:
        return None

    years = _years(spec, table["date"][table["failed"]], lengths, layer.log)
    if by_year is not None and lengths is not None:
        if lacking := [year for year in years if not lengths.get(year)]:
            by_year.log.problem(f"There is no length for {listing(lacking)}. Add it, or choose another period.")
        elif not years:
            by_year.log.problem("None of its years has a failure. Check both tables, or give the period.")
        if lacking or not years:
            return None
        lengths = {year: lengths[year] for year in years}
    elif spec.length:
        lengths = dict.fromkeys(years, spec.length)
    outside = table["failed"] & ((table["date"] < years.start) | (table["date"] >= years.stop))
    if outside.any():
        layer.log.warn(
            "failures_outside_period",
            "{count:,} of the failures fall outside {first}-{last} and were not counted.",
            count=outside.sum(),
            first=years[0],
            last=years[-1],
        )
    table["counted"] = table["failed"] & ~outside
    return Records(
        table,
        _has_kinds(table, layer),
        bool(layer.stated[["failed", "censored"]].any(axis=None)),
        years,
        sum(lengths.values()) if lengths else spec.exposure,
        lengths,
        [layer] if by_year is None else [layer, by_year],
    )


def _table(layer: Layer) -> pd.DataFrame:
    values, stated, log = layer.values, layer.stated, layer.log
    says = stated["failed"] | stated["censored"]
    if says.any():
        log.problem("It does not say whether it failed or is still running. Fill that in.", layer.ids[~says])
        clash = values["failed"].notna() & (values["failed"] == values["censored"])
        log.problem("Its 'failed' and 'censored' disagree. Mend one.", layer.ids[clash])
    dates, installed = (values[name].map(decimal_year).astype(float) for name in ("date", "installed"))
    unread = stated["date"] & dates.isna()
    if unread.any():
        log.problem(
            f"{values['date'][unread].iloc[0]!r} is not a date. Write it like 2015, 2015-03-24 or 24.03.2015.",
            layer.ids[unread],
        )
    log.note(
        "installation_date_unreadable",
        "Its installation date cannot be read and was not used.",
        layer.ids[stated["installed"] & installed.isna()],
    )
    return values[["id", "age"]].assign(
        failed=~(values["failed"].isin([False]) | values["censored"].isin([True])),
        kind=values["kind"].map(lambda word: _KINDS.get(plain_name(word), "other")),
        date=dates,
        installed=installed,
    )


def _lengths(layer: Layer) -> dict[int, float]:
    """The length of line in service, by year."""
    written, log = layer.values["year"], layer.log
    is_year = written.isin([str(year) for year in YEARS])
    cure = 'Fill it in, name its column with columns = {{ {} = "..." }}, or leave the row out with where.'
    log.problem(f"There is no year, like 2015. {cure.format('year')}", layer.ids[~is_year])
    log.problem(f"There is no length. {cure.format('length')}", layer.ids[~layer.stated["length"]])
    log.problem("Its year is in an earlier row too. Keep one row a year.", layer.ids[is_year & written.duplicated()])
    return dict(zip(map(int, written[is_year]), layer.values["length"][is_year], strict=True))


def _years(spec: RecordsSpec, dates: pd.Series, lengths: dict[int, float] | None, log: Log) -> range:
    if spec.period:
        return range(spec.period[0], spec.period[1] + 1)
    if dates.isna().all():
        return range(0)
    years = range(int(dates.min()), int(dates.max()) + 1)
    if lengths:
        years = range(max(years.start, min(lengths)), min(years.stop, max(lengths) + 1))
    if years and lengths:
        log.warn(
            "period_from_both_tables",
            "No period is given, so {first}-{last} was taken from the failures and the exposure table. Give it if "
            "watching began earlier or ended later.",
            first=years[0],
            last=years[-1],
        )
    elif years:
        log.note(
            "period_from_failures",
            "No period is given, so {first}-{last} was taken from the failures. Give it if watching began earlier or "
            "ended later.",
            first=years[0],
            last=years[-1],
        )
    return years


def _has_kinds(table: pd.DataFrame, layer: Layer) -> bool:
    """Whether the records tell ruptures from leaks."""
    other = table["counted"] & (table["kind"] == "other")
    written = listing(layer.values["kind"][other].fillna("(blank)").unique(), most=5)
    if (table["kind"] == "other").all():
        if layer.stated["kind"].any():
            layer.log.warn(
                "failure_kinds_unused",
                "No kind is 'rupture' or 'leak', so the kinds were not used: {kinds}.",
                kinds=written,
            )
        return False
    if other.any():
        layer.log.warn(
            "other_failure_kinds",
            "{count:,} of the failures are neither a rupture nor a leak: {kinds}. They are in the total only, so the "
            "rates of ruptures and leaks may be too low. Change their kind if you know it.",
            count=other.sum(),
            kinds=written,
        )
    return True
