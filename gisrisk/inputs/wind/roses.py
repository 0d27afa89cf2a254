"""Winds that come with their shares of the time: roses, and typed cases."""

import math
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisrisk.errors import InputError
from gisrisk.inputs import columns
from gisrisk.inputs.log import Log
from gisrisk.inputs.numbers import readings, tidy
from gisrisk.inputs.units import WIND_SPEED
from gisrisk.inputs.values import is_blank
from gisrisk.inputs.weather_spec import COUNT, WeatherSpec, WindCase
from gisrisk.inputs.wind import speeds
from gisrisk.inputs.wind.cases import CALM_BELOW
from gisrisk.inputs.wind.cells import is_calm, is_total, parsed, refuse
from gisrisk.inputs.wind.compass import CALM, check_degrees, directions
from gisrisk.inputs.wind.headers import COUNTS, SPEED, WindColumns
from gisrisk.inputs.wind.tables import WindTable

_ROUNDING = 0.02  # of the whole
_OPEN_CLASS = 1.5  # its top over its lower edge
_LEAST_OPEN = 5.0  # m/s. An open class that starts lower says too little of the strong winds
_MEAN = re.compile(r"mean|average|середн|средн")


def read_cases(cases: tuple[WindCase, ...], log: Log) -> pd.DataFrame:
    if len(cases) > 1:
        refuse([f"Case {at} has no share. Add it." for at, case in enumerate(cases, 1) if case.share is None])
    rows = [
        ("" if case.direction is None else case.direction, f"{case.speed:.9f}", 1 if case.share is None else case.share)
        for case in cases
    ]
    places = [f"case {at}" for at in range(1, len(rows) + 1)]
    cells = pd.DataFrame([list(map(str, row)) for row in rows], places, ["direction", "speed", "share"], dtype=object)
    winds = _winds(cells, "m/s", None, log)
    return winds.assign(share=_fractions(winds["share"], log))


def read_long(cells: pd.DataFrame, found: WindColumns, spec: WeatherSpec, log: Log) -> pd.DataFrame:
    """A rose with a row for each direction and speed."""
    assert found.share is not None
    cells = cells[[found.direction.name, found.speed, found.share]].set_axis(["direction", "speed", "share"], axis=1)
    cells = cells[~(cells["direction"].map(is_total) | cells["speed"].map(is_total))]
    unit = speeds.agreed_unit(speeds.unit_in(found.speed), spec.units.get("speed"))
    counts = "%" not in found.share and COUNTS.search(columns.plain_name(found.share)) is not None
    counted = spec.units["share"] == COUNT if "share" in spec.units else counts
    winds = _rose(cells, unit, spec.units.get("direction") or found.direction.unit, log, counted=counted)
    windy = winds[winds["speed"] > 0]
    is_one_each = len(windy) >= 4 and windy["direction"].is_unique and windy["speed"].equals(windy["top"])
    if is_one_each or (len(windy) and _MEAN.search(tidy(found.speed))):
        log.warn(
            "wind_mean_speeds",
            "The rose has only mean speeds, up to {speed}. Stronger winds blow too, and lean a flame further: zones "
            "may be too small. Give classes of speed or hourly records.",
            speed=WIND_SPEED.show(windy["top"].max()),
        )
    return winds


def read_wide(table: WindTable, spec: WeatherSpec, log: Log) -> pd.DataFrame:
    """A rose with a row for each direction and a column for each class of speed."""
    corner, *names = table.cells.columns
    rows = table.cells[~table.cells[corner].map(lambda label: is_total(label) or bool(_MEAN.match(tidy(label))))]
    totals = [name for name in names if is_total(name)]
    classes = [name for name in names if name not in totals and not _is_mean(name)]
    parts = [pd.DataFrame({"direction": rows[corner], "speed": name, "share": rows[name]}) for name in classes]
    if totals:  # where a calm's share often stands alone
        alone = rows[rows[corner].map(is_calm) & rows[classes].map(is_blank).all(axis=1)]
        parts.append(pd.DataFrame({"direction": alone[corner], "speed": "", "share": alone[totals[0]]}))
    cells = pd.concat(parts)
    cells["speed"] = cells["speed"].mask(cells["direction"].map(is_calm).to_numpy(dtype=bool), "")
    own = {found.unit for name in classes if (found := speeds.written(name))} - {""}
    title = re.sub(r"\d", "", table.title)  # or "calm: below 0.1 m/s" would name a unit of tenths
    stated = own.pop() if len(own) == 1 else speeds.unit_in(corner) or speeds.unit_in(title)
    unit = speeds.agreed_unit(stated, spec.units.get("speed"))
    return _rose(cells, unit, spec.units.get("direction"), log, counted=spec.units.get("share") == COUNT)


def _is_mean(name: str) -> bool:
    return bool(_MEAN.match(tidy(name))) or columns.is_named(SPEED, name, {})


def _rose(cells: pd.DataFrame, unit: str | None, bearings: str | None, log: Log, *, counted: bool) -> pd.DataFrame:
    winds = _winds(cells, unit, bearings, log, counted=counted)
    if bearings is None:
        check_degrees(directions(cells["direction"].drop_duplicates())[0], "the rose")
    share, calm = winds["share"], winds["speed"] == 0
    if counted:
        return winds
    whole, windy = _whole(share[~calm].sum()), share[~calm].sum()
    calms, miss = share[calm].sum() / whole, abs(windy - whole)
    if 0 < calms < 1 and miss <= _ROUNDING * whole and miss < abs(share.sum() - whole):
        log.note(
            "wind_calm_apart",
            "The directions add up to the whole without the calms, so they share the time that is not calm: "
            "{percent:.4g} %.",
            percent=100 * (1 - calms),
        )
        share = share.where(calm, share * (1 - calms))
    return winds.assign(share=_fractions(share, log))


def _winds(
    cells: pd.DataFrame, unit: str | None, bearings: str | None, log: Log, *, counted: bool = False
) -> pd.DataFrame:
    """The winds that have a share, which is still as it was written."""
    labels = cells["direction"].unique()
    share, problems = parsed(cells["share"], lambda cell: _share(cell, counted=counted))
    refuse(problems)
    if not (used := (share > 0).to_numpy()).any():
        raise InputError("No wind has a share above 0. Give each its share of the time.")
    cells, share = cells[used], share[used]
    direction, problems = directions(cells["direction"], bearings, beside=labels)
    written = cells["speed"].mask((direction == CALM).to_numpy() & cells["speed"].map(is_blank).to_numpy(), "0")
    classes, more = parsed(written, lambda cell: speeds.edges(cell, unit))
    refuse(problems + more)
    low, high = np.array(classes.tolist(), dtype=float).T
    high = _closed(low, high, log)
    calm = (high == 0) | ((low == 0) & ((high <= CALM_BELOW) | (direction == CALM).to_numpy()))
    refuse(
        [
            f'In {place}, the wind has no direction. Give where it blows from, or "variable".'
            for place in cells.index[~calm & (direction.isna() | (direction == CALM)).to_numpy()]
        ]
    )
    if (low < high)[~calm].any():
        log.note(
            "wind_classes",
            "Each class of speed was taken at its middle. Zones also cover the top of the highest, {speed}.",
            speed=WIND_SPEED.show(high.max()),
        )
    speed, top = np.where(calm, 0.0, (low + high) / 2), np.where(calm, 0.0, high)
    return pd.DataFrame({"speed": speed, "top": top, "direction": direction.to_numpy(), "share": share.to_numpy(float)})


def _closed(low: NDArray[np.float64], high: NDArray[np.float64], log: Log) -> NDArray[np.float64]:
    """The upper edges, with one for an open class: half as much again as its lower one."""
    closed = np.where(np.isinf(high), _OPEN_CLASS * low, high)
    if np.isinf(high).any():
        if (start := low[np.isinf(high)].max()) < _LEAST_OPEN:
            raise InputError(f'The class from {WIND_SPEED.show(start)} has no top. Give one, like "1-12 m/s".')
        log.warn(
            "wind_class_open",
            "The class from {low} has no top, and was taken to end at {high}. Give its top if winds are stronger.",
            low=WIND_SPEED.show(start),
            high=WIND_SPEED.show(_OPEN_CLASS * start),
        )
    return closed


def _share(cell: str, *, counted: bool) -> float:
    if is_blank(cell):
        return 0.0
    text = tidy(cell)
    try:
        options = readings(text.removesuffix("%").strip())
    except InputError:
        options = [-1.0]
    if not 0 <= (number := options[-1 if counted else 0]) < math.inf:
        raise InputError(f'{cell!r} is not a share of the time. Write it like 0.4 or "40 %".')
    return number / 100 if text.endswith("%") else number


def _whole(total: float) -> float:
    return 100.0 if total > 10 else 1.0


def _fractions(shares: pd.Series, log: Log) -> pd.Series:
    total = math.fsum(shares)
    if (miss := abs(total / _whole(total) - 1)) > _ROUNDING + 1e-9:
        raise InputError(
            f"The shares add up to {total:.6g}, not to 1 or 100 %. Mend them, or add the calms. If a table counts "
            f'hours or observations, set units = {{ share = "{COUNT}" }}.'
        )
    if miss > 1e-6:
        log.note(
            "wind_shares_scaled",
            "The shares add up to {percent:.6g} % and were scaled to 100 %.",
            percent=100 * total / _whole(total),
        )
    return shares / total
