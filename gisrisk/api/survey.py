"""A first look at a layer: what it says of itself, and what its user must still be asked."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import shapely

from gisrisk.errors import InputError
from gisrisk.inputs import columns
from gisrisk.inputs.bare_numbers import unit_advice, unit_column
from gisrisk.inputs.coordinates import MissingCrsError, Placement, choose_crs, is_on_earth, likely_systems
from gisrisk.inputs.field_reader import FieldReader
from gisrisk.inputs.fields import DIAMETER, ID, PRESSURE, ROLES, SUBSTANCE, Field
from gisrisk.inputs.formats.raw import RawLayer, SeveralLayersError
from gisrisk.inputs.formats.table_geometry import UndeclaredAxesError
from gisrisk.inputs.formats.vertex_lists import UndeclaredLinesError
from gisrisk.inputs.geometry import Geometries
from gisrisk.inputs.layers import read_raw
from gisrisk.inputs.log import Log
from gisrisk.inputs.providers import as_provided
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.substances import substance_of
from gisrisk.inputs.toml_file import toml_value, validated
from gisrisk.inputs.ukraine import is_in_ukraine
from gisrisk.inputs.units import MissingUnitError
from gisrisk.inputs.values import as_text, is_blank, parse_value


@dataclass(frozen=True)
class Question:
    """A key of the layer's table that only its user can fill in, with an ``example`` of its value."""

    text: str
    key: str
    example: Any
    sample: str = ""  # a cell that shows why it is asked


@dataclass
class Survey:
    """``keys`` are those that were given, and those that the file settles."""

    role: str
    keys: dict[str, Any]
    questions: list[Question] = field(default_factory=list)
    layers: list[str] = field(default_factory=list)  # of the file, if several fit and none was named
    columns: list[str] = field(default_factory=list)
    read_from: dict[str, str] = field(default_factory=dict)  # the column of each field that has one with values
    inert: dict[str, list[str]] = field(default_factory=dict)  # what its lines carry that cannot burn, by column
    drawn: Geometries | None = None  # as the file has them
    shapes: Geometries | None = None  # in WGS 84, once their system is known

    def ask(self, text: str, key: str, example: Any, sample: str = "") -> None:
        self.questions.append(Question(text, key, example, sample))

    @property
    def in_ukraine(self) -> bool | None:
        """None while its place is not known."""
        return None if self.shapes is None else is_in_ukraine(self.shapes)


def survey(role: str, keys: dict[str, Any], path: Path) -> Survey:
    found = Survey(
        role, {key: dict(value) if isinstance(value, dict) else value for key, value in keys.items() if value}
    )
    if (raw := _read(found, path)) is None:
        return found
    found.columns = list(raw.table.columns)
    if raw.geometry is not None:
        drawn = shapely.from_wkb(raw.geometry.to_numpy(), on_invalid="fix") if raw.wkb else raw.geometry.to_numpy()
        if not shapely.is_missing(drawn).all():
            if "assume_crs" in found.keys and not is_on_earth(raw.crs):
                found.keys["crs"] = found.keys.pop("assume_crs")
            _place(found, raw.crs, drawn)
    for each in (ID, DIAMETER, PRESSURE) if role == "pipelines" else (ID,):
        _describe(found, raw, each)
    for name in (each for each in found.columns if role == "pipelines" and columns.is_named(SUBSTANCE, each, {})):
        if inert := [cell for cell in as_text(raw.table[name]).dropna().unique() if substance_of(cell) == "inert"]:
            found.inert[name] = inert
    return found


def _place(found: Survey, own: Any, drawn: Geometries) -> None:
    """The example names no system: a wrong one, left as it stood, could move a route unnoticed."""
    found.drawn = drawn
    try:
        crs = choose_crs(own, validated(LayerSpec, found.keys), drawn, Log())
        found.shapes = Placement.of(crs).to_wgs84(drawn)
    except MissingCrsError:
        found.ask(f"It has no coordinate system. {likely_systems(drawn)}", "crs", "EPSG:code")
    except InputError as error:
        found.ask(str(error), "crs", "EPSG:code")


def _read(found: Survey, path: Path) -> RawLayer | None:
    """None if a choice has to be made first."""
    try:
        role, spec = ROLES[found.role], validated(LayerSpec, found.keys)
        raw = read_raw(role, spec, path, Log())
        return as_provided(raw, role, spec, raw.table.index.to_series(), Log())
    except SeveralLayersError as error:
        found.layers = error.names
        named = [name for name in error.names if name.casefold() == found.role]
        if not named or "layer" in found.keys:
            found.ask(f"Which layer? It has {', '.join(map(toml_value, error.names))}.", "layer", error.names[0])
            return None
        found.keys["layer"] = named[0]
        return _read(found, path)
    except UndeclaredAxesError as error:
        found.ask(str(error), "columns", error.as_surveyed)
        return None
    except UndeclaredLinesError as error:
        found.ask(str(error), "columns", {"line": ""})
        return None


def _describe(found: Survey, raw: RawLayer, wanted: Field) -> None:
    """Write down the column that was recognised, and ask for what is still missing."""
    try:
        column = FieldReader(raw, raw.table.index.to_series(), validated(LayerSpec, found.keys), Log()).column(wanted)
    except InputError as error:
        found.ask(str(error), "columns", {wanted.name: "name of the column"})
        return
    cells = raw.table[column.name].drop_duplicates().tolist() if column else []
    filled = [cell for cell in cells if not is_blank(cell)]
    if column and filled:
        found.read_from[wanted.name] = column.name
        # Naming the column would silence the warning that another one holds larger values.
        has_rival = wanted.measure and len(columns.resembling(wanted, raw.table.columns)) > 1
        if not column.loose and column.name != wanted.name and not has_rival:
            found.keys.setdefault("columns", {})[wanted.name] = column.name
    if wanted.measure is None:
        return
    example = wanted.measure.example
    if (not filled or len(filled) < len(cells)) and wanted.name not in found.keys.get("defaults", {}):
        found.ask(f"{'Some' if filled else 'All'} features lack a {wanted.name}.", "defaults", {wanted.name: example})
    if column is None or unit_column(wanted, column.name, raw.table, only_its_own=False) is not None:
        return
    for cell in filled:
        try:
            parse_value(wanted, cell, column.unit)
        except MissingUnitError:
            unit, others = unit_advice(wanted, filled)
            text = f"What unit is the {wanted.name} in? One value is {cell}.{others}"
            found.ask(text, "units", {wanted.name: unit}, str(cell))
            return
        except InputError:
            continue  # `gisrisk check` reports it with the feature
