"""The ``[weather]`` table of a study."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from gisrisk.inputs import units
from gisrisk.inputs.schema import DataSpec, Encoding, FilePath, FoldedKeys, Many, Table, quantity

COUNT = "count"  # the unit of shares that are hours or numbers of observations

_Cell = Annotated[float | str, BeforeValidator(lambda value: str(value) if isinstance(value, bool) else value)]
_ByField = Annotated[dict[Literal["speed", "direction", "share"], str], FoldedKeys]


class WindCase(Table):
    speed: Annotated[float, *quantity(units.WIND_SPEED)]
    direction: _Cell | None = None  # that it blows from: degrees from true north, a compass point, or "variable"
    share: _Cell | None = None  # a fraction or per cent; a single case needs none


class WeatherSpec(DataSpec):
    """Typed cases, or a table that holds a wind rose or a station's records."""

    cases: Annotated[tuple[WindCase, ...] | None, Many] = None
    path: FilePath | None = None
    data: Any = Field(default=None, exclude=True, repr=False)  # a DataFrame, from Python only
    sheet: str | None = None
    encoding: Encoding | None = None
    columns: _ByField = {}
    units: _ByField = {}

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if sum(given is not None for given in (self.cases, self.path, self.data)) != 1 or self.cases == ():
            raise ValueError(
                'Give either a file, like path = "wind.csv", or cases, like '
                'cases = [{ speed = "9 m/s", direction = 270, share = 1 }].'
            )
        if self.data is not None and not hasattr(self.data, "columns"):
            raise ValueError("data must be a DataFrame. In a study file, use path.")
        return self

    @model_validator(mode="after")
    def _has_known_units(self) -> Self:
        units.WIND_SPEED.unit(self.units.get("speed", "m/s"))
        units.BEARING.unit(self.units.get("direction", "deg"))
        if (share := self.units.get("share", "%")) not in ("%", COUNT):
            raise ValueError(f'{share!r} is not a unit of shares. For hours or observations write "{COUNT}".')
        return self
