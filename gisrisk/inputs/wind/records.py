"""A station's records: each row is one observation, and all count alike."""

import math
import re

import pandas as pd

from gisrisk.errors import InputError
from gisrisk.inputs.log import Log
from gisrisk.inputs.units import WIND_SPEED
from gisrisk.inputs.weather_spec import WeatherSpec
from gisrisk.inputs.wind import speeds
from gisrisk.inputs.wind.cells import is_missing, parsed, refuse
from gisrisk.inputs.wind.compass import CALM, VARIABLE, check_degrees, directions
from gisrisk.inputs.wind.headers import WindColumns
from gisrisk.inputs.wind.tables import WindTable

_MOST_UNREADABLE = 0.01  # of the records. More is no slip of an instrument, but a wrong column or unit
_MOST_GAPS = 0.1  # of the records, before a note becomes a warning
_FEWEST = 2500  # nearly a year at one in three hours
_SUSPECT = re.compile(r"(?<=\d)s$")  # NOAA's mark


def read_records(table: WindTable, found: WindColumns, spec: WeatherSpec, log: Log) -> pd.DataFrame:
    """The winds, one for each usable record."""
    cells = table.cells
    speed_cells, direction_cells = (
        cells[name].str.replace(_SUSPECT, "", regex=True) for name in (found.speed, found.direction.name)
    )
    unit = _unit(speed_cells, table.title, found, spec, log)
    speed, bad_speeds = parsed(speed_cells, lambda cell: _speed(cell, unit))
    direction_unit = spec.units.get("direction") or found.direction.unit
    direction, bad_directions = directions(direction_cells, direction_unit)
    if problems := bad_speeds + bad_directions:
        if len(problems) > _MOST_UNREADABLE * len(cells):
            refuse(problems)
        log.warn(
            "wind_cells_unreadable",
            "{count:,} cells cannot be read and were taken as gaps. {first}",
            count=len(problems),
            first=problems[0],
        )
    if "direction" not in spec.units:
        check_degrees(direction, repr(found.direction.name))
    if found.export and found.export.north_is_360:
        direction = direction.mask(direction_cells.str.fullmatch(r"0+(\.0+)?"), CALM)
    speed = speed.astype(float)
    speed = speed.mask(speed.isna() & (direction == CALM), 0.0)
    winds = pd.DataFrame({"speed": speed, "top": speed, "direction": direction.where(direction >= 0, VARIABLE)})
    winds = winds[speed.notna()].assign(share=1.0)
    if winds.empty:
        raise InputError(f"No record has a speed in {found.speed!r}. Check the file, or name another column.")
    _tell_gaps(len(winds), len(cells), log)
    return winds


def _speed(cell: str, unit: str | None) -> float:
    if is_missing(cell):
        return math.nan
    low, high = speeds.edges(cell, unit)
    if low != high:
        raise InputError(f'{cell!r} is a class of speeds. For a rose, name its shares: columns = {{ share = "..." }}.')
    return high


def _unit(cells: pd.Series, title: str, found: WindColumns, spec: WeatherSpec, log: Log) -> str | None:
    unit, export = speeds.agreed_unit(speeds.unit_in(found.speed), spec.units.get("speed")), found.export
    # NOAA's LCD has whole miles an hour in its first version, and tenths of m/s under the same header in its second.
    if export is None or (export.name == "NOAA LCD" and cells.str.contains(r"\.\d*[1-9]").any()):
        return unit
    if unit is None and (above := speeds.unit_in(title)) and WIND_SPEED.unit(above) != WIND_SPEED.unit(export.unit):
        raise InputError(
            f"The columns are those of {export.name}, which gives speeds in {export.unit}, but the title says {above}. "
            f'Say which, like units = {{ speed = "{above}" }}.'
        )
    if unit is None:
        log.note(
            "wind_export_recognised",
            "It was read as an export of {export}, with the speed in {column!r} in {unit}.",
            export=export.name,
            column=found.speed,
            unit=export.unit,
        )
    elif WIND_SPEED.unit(unit) != WIND_SPEED.unit(export.unit):
        log.warn(
            "wind_unit_overruled",
            "The speeds were read in {unit}, as units.speed says, though {export} gives them in {usual}.",
            unit=unit,
            export=export.name,
            usual=export.unit,
        )
    return unit or export.unit


def _tell_gaps(used: int, rows: int, log: Log) -> None:
    if used < rows:
        (log.warn if rows - used > _MOST_GAPS * rows else log.note)(
            "wind_records_left_out",
            "{count:,} of {rows:,} records have no wind speed and were left out.",
            count=rows - used,
            rows=rows,
        )
    if used < _FEWEST:
        log.warn(
            "few_wind_records",
            "The table was read as {count:,} observations, too few to hold a year's strongest winds. Give a year or "
            "more; or, if it is a wind rose, name the column of its shares.",
            count=used,
        )
