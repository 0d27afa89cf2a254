"""The building blocks of files that people type: tables, paths, quantities and layers."""

import codecs
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    model_validator,
)

from gisrisk.inputs import units
from gisrisk.inputs.numbers import DecimalMark


def _folded(value: Any) -> Any:
    return value.strip().casefold() if isinstance(value, str) else value


def _folded_keys(table: Any) -> Any:
    if not isinstance(table, Mapping):
        return table
    folded = {_folded(key): value for key, value in table.items()}
    if len(folded) < len(table):
        raise ValueError("Two keys differ only in letter case. Keep one.")
    return folded


def _one_or_many(value: Any) -> Any:
    return value if value is None or isinstance(value, list | tuple) else [value]


def _names(value: Any) -> Any:
    return None if value is None else [_folded(name) for name in _one_or_many(value)]


def _path(path: Path) -> Path:
    if any(letter < " " for letter in str(path)):
        raise ValueError(f"{str(path)!r} holds a control character. {BACKSLASH_CURE}")
    if ":/" in path.as_posix()[2:] or path.as_posix().startswith("/vsi"):
        raise ValueError("Only files on disk are read. Download the file and give its path.")
    return path


def _encoding(name: str) -> str:
    try:
        b"a".decode(name, errors="ignore")
    except LookupError:
        raise ValueError(f'{name!r} is not an encoding. Write it like "cp1251" or "utf-8".') from None
    return codecs.lookup(name).name


def _credit(text: str) -> str:
    if not (line := " ".join(text.split())):
        raise ValueError('It is empty. Write it like "© State Land Cadastre", or leave it out.')
    return line


def quantity(measure: units.Measure) -> tuple[BeforeValidator, PlainSerializer]:
    """Annotations for a float that is written with its unit and held in SI."""
    return BeforeValidator(lambda value: measure.parse(value)), PlainSerializer(measure.show)


BACKSLASH_CURE = (
    "Between double quotes a backslash starts an escape. Write a Windows path with forward slashes, "
    "\"data/route.shp\", or between single quotes, 'data\\route.shp'."
)
FilePath = Annotated[Path, AfterValidator(_path), PlainSerializer(Path.as_posix)]
Crs = Annotated[str | None, BeforeValidator(lambda crs: None if crs is None else str(crs))]
Encoding = Annotated[str, AfterValidator(_encoding)]
Credit = Annotated[str, AfterValidator(_credit)]
Folded = BeforeValidator(_folded)
FoldedKeys = BeforeValidator(_folded_keys)
Names = BeforeValidator(_names)
Many = BeforeValidator(_one_or_many)


class Table(BaseModel):
    """A table of the study file. Its keys may be in any letter case; an unknown one is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _any_case(cls, table: Any) -> Any:
        return _folded_keys(table)


class DataSpec(Table):
    """A table with the keys ``path`` and ``data``, for which a path or a frame alone may stand."""

    @model_validator(mode="before")
    @classmethod
    def _shorthand(cls, value: Any) -> Any:
        if isinstance(value, str | Path):
            return {"path": value}
        return {"data": value} if hasattr(value, "iloc") else value


class LayerSpec(DataSpec):
    """Where a layer or table comes from and how to read it."""

    path: FilePath | None = None
    data: Any = Field(default=None, exclude=True, repr=False)  # a (Geo)DataFrame, from Python only
    layer: Annotated[tuple[str, ...], Many] = ()
    where: str | None = None
    crs: Crs = None
    assume_crs: Crs = None  # like crs, but the file's own system wins
    encoding: Encoding | None = None
    decimal: DecimalMark | None = None
    columns: Annotated[dict[str, str], FoldedKeys] = {}
    units: Annotated[dict[str, str], FoldedKeys] = {}
    defaults: Annotated[dict[str, Any], FoldedKeys] = {}
    credit: Credit | None = None  # shown with the maps

    @model_validator(mode="after")
    def _has_one_origin(self) -> "LayerSpec":
        if (self.path is None) == (self.data is None):
            raise ValueError('Name the file to read, like path = "route.gpkg".')
        if self.data is not None and not hasattr(self.data, "iloc"):
            raise ValueError("data must be a GeoDataFrame. In a study file, use path.")
        return self
