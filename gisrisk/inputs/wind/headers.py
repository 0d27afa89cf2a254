"""Which columns hold the wind, in the exports of stations and in tables that people make."""

from collections.abc import Sequence
from typing import NamedTuple

from gisrisk.errors import InputError, listing
from gisrisk.inputs import columns, units
from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.fields import Field, aliases, any_word
from gisrisk.inputs.weather_spec import WeatherSpec

DIRECTION = Field(
    "direction",
    aliases(
        "wind direction, wind direction 10m, winddirection 10m, winddirection, wind dir, winddir, wind deg, dir, wdir, "
        "wd, dd, drct, hourlywinddirection, sector, from, напрям, напрямок, напрям вітру, напрямок вітру, румб, румби, "
        "направление, направление ветра"
    ),
    units.BEARING,
)
SPEED = Field(
    "speed",
    aliases(
        "wind speed, wind speed 10m, windspeed 10m, windspeed, wind spd, wspd, ws, ff, sknt, hourlywindspeed, "
        "speed class, mean speed, mean wind speed, average speed, швидкість, швидкість вітру, середня швидкість, "
        "середня швидкість вітру, градація, скорость, скорость ветра, средняя скорость, средняя скорость ветра"
    ),
    units.WIND_SPEED,
)
COUNTS = any_word("hours, count, observations, годин, години, випадків, часов, случаев")
_SHARES = any_word(
    "share, frequency, freq, probability, percent*, per cent, fraction, повторюваність, частка, частота, ймовірність, "
    "повторяемость, доля"
)
_PER_CENT = aliases("%, p %, time %, % of time, % of hours, % часу")
_TIMES = any_word("date, datetime, timestamp, valid, year, day, дата, рік, день")


class Export(NamedTuple):
    """A station's format whose headers do not say their unit."""

    name: str
    direction: str
    speeds: str  # the first that is there is read
    unit: str
    marks: str  # one of these columns must be there too: others use the same names with other units
    north_is_360: bool = True  # and 0 is no direction


_EXPORTS = (
    Export("KNMI", "dd", "fh, ff", "0.1 m/s", "yyyymmdd"),
    Export("DWD", "d", "f", "m/s", "mess datum"),
    Export("DWD", "dd", "ff", "m/s", "mess datum"),
    Export("DWD", "dd 10", "ff 10", "m/s", "mess datum"),
    Export("rp5", "dd", "ff", "m/s", "ff10, ff3"),
    Export("Meteostat", "wdir", "wspd", "km/h", "dwpt, rhum, coco", north_is_360=False),
    Export("Iowa ASOS", "drct", "sknt", "knots", "drct"),
    Export("Iowa ASOS", "drct", "sped", "mph", "drct"),
    Export("NOAA LCD", "hourlywinddirection", "hourlywindspeed", "mph", "hourlywindspeed"),
)


class WindColumns(NamedTuple):
    direction: columns.Column
    speed: str
    share: str | None
    export: Export | None


def names_wind(headers: Sequence[str], spec: WeatherSpec) -> bool:
    """Whether a row is the header of a table with a direction and a speed in each row."""
    named = _export(headers)[1] | _mapped(spec)
    return all(any(columns.is_named(field, name, named) for name in headers) for field in (DIRECTION, SPEED))


def wind_columns(headers: Sequence[str], spec: WeatherSpec) -> WindColumns | None:
    export, own = _export(headers)
    direction, speed = (columns.find(field, headers, own | _mapped(spec)) for field in (DIRECTION, SPEED))
    if direction is None or speed is None:
        return None
    if export and plain_name(speed.name) not in aliases(export.speeds):
        export = None
    others = [name for name in headers if name not in (direction.name, speed.name)]
    return WindColumns(direction, speed.name, _share(others, spec, export), export)


def _mapped(spec: WeatherSpec) -> dict[str, str]:
    return {str(field): name for field, name in spec.columns.items()}


def _export(headers: Sequence[str]) -> tuple[Export | None, dict[str, str]]:
    names = {plain_name(header): header for header in headers}
    for export in _EXPORTS:
        speed = next((name for name in aliases(export.speeds) if name in names), None)
        if speed and export.direction in names and names.keys() & set(aliases(export.marks)):
            return export, {"direction": names[export.direction], "speed": names[speed]}
    return None, {}


def _share(headers: Sequence[str], spec: WeatherSpec, export: Export | None) -> str | None:
    if (name := spec.columns.get("share")) is not None:
        return columns.exact(name, headers, "column (for share)") if name else None
    words = {header: plain_name(header) for header in headers}
    if export or any(_TIMES.search(name) or name in ("time", "local time", "час") for name in words.values()):
        return None  # dated rows are records, whatever else they count
    shares = [header for header, name in words.items() if _SHARES.match(name) or name in _PER_CENT]
    shares = shares or [header for header, name in words.items() if COUNTS.search(name)]
    if len(shares) > 1:
        raise InputError(
            f"Several columns could be the share: {listing(map(repr, shares))}. "
            'Choose one with columns = { share = "..." }.'
        )
    return shares[0] if shares else None
