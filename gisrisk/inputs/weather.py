"""Reads the weather of a study: typed cases, a wind rose, or a station's records."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from gisrisk.inputs import files
from gisrisk.inputs.log import Log
from gisrisk.inputs.weather_spec import WeatherSpec
from gisrisk.inputs.wind import records, roses, tables
from gisrisk.inputs.wind.cases import as_weather
from gisrisk.inputs.wind.headers import wind_columns
from gisrisk.physics.weather import Weather

__all__ = ["ReadWeather", "WeatherSpec", "read_weather"]

Kind = Literal["cases", "rose", "records"]


@dataclass(frozen=True)
class ReadWeather:
    weather: Weather
    kind: Kind
    records: int  # the observations that were used, or the cases or cells of a rose that have a share
    origins: list[dict[str, Any]]  # for the record: file and hash; none for typed cases
    paths: list[Path]


def read_weather(spec: WeatherSpec | None, folder: Path, log: Log) -> ReadWeather | None:
    """None for a study with no weather. Problems go to the log, and give None too."""
    if spec is None:
        return None
    log = log.about("weather", "cases" if spec.cases else str(spec.path or "data frame"))
    with log.catching():
        if spec.cases:
            winds = roses.read_cases(spec.cases, log)
            return ReadWeather(as_weather(winds, log), "cases", len(winds), [], [])
        path = files.locate(spec.path, folder) if spec.path else None
        kind, winds = _read(
            tables.from_file(path, spec, log) if path else tables.from_frame(spec.data, spec), spec, log
        )
        digest = files.fingerprint(path) if path else hashlib.sha256(spec.data.to_csv().encode()).hexdigest()
        origin = {"role": "weather", "path": spec.path and spec.path.as_posix(), "sha256": digest}
        return ReadWeather(as_weather(winds, log), kind, len(winds), [origin], [path] if path else [])
    return None


def _read(table: tables.WindTable, spec: WeatherSpec, log: Log) -> tuple[Kind, pd.DataFrame]:
    if table.is_wide:
        return "rose", roses.read_wide(table, spec, log)
    headers = list(table.cells.columns)
    if (found := wind_columns(headers, spec)) is None:
        raise tables.no_winds(headers)
    if found.share is None:
        return "records", records.read_records(table, found, spec, log)
    return "rose", roses.read_long(table.cells, found, spec, log)
