"""Writes a commented study file that fits the user's layers."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2
import shapely

from gisrisk.analyses.planning.rules import BUILT_IN, read_rules
from gisrisk.errors import InputError, OutputError, listing
from gisrisk.inputs import columns, files
from gisrisk.inputs.bare_numbers import unit_advice, unit_column
from gisrisk.inputs.coordinates import MissingCrsError, Placement, choose_crs, is_on_earth, likely_systems
from gisrisk.inputs.field_reader import FieldReader
from gisrisk.inputs.fields import DIAMETER, ID, PRESSURE, ROLES, Field
from gisrisk.inputs.formats.raw import RawLayer, SeveralLayersError
from gisrisk.inputs.formats.table_geometry import UndeclaredAxesError
from gisrisk.inputs.formats.vertex_lists import UndeclaredLinesError
from gisrisk.inputs.geometry import Geometries
from gisrisk.inputs.layers import read_raw
from gisrisk.inputs.log import Log
from gisrisk.inputs.providers import as_provided
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.toml_file import validated
from gisrisk.inputs.ukraine import is_in_ukraine
from gisrisk.inputs.units import MissingUnitError
from gisrisk.inputs.values import is_blank, parse_value


@dataclass
class _Table:
    """One layer's table. ``asks`` are lines left commented out, each with the question that the user must answer."""

    role: str
    keys: dict[str, Any]
    columns: list[str] = field(default_factory=list)
    asks: dict[str, list[str]] = field(default_factory=dict)
    examples: dict[str, Any] = field(default_factory=dict)
    in_ukraine: bool | None = None  # None while its place is not known

    def ask(self, question: str, key: str, value: Any) -> None:
        """Tables of one key are joined, since TOML takes a key once."""
        self.asks.setdefault(key, []).append(question)
        self.examples[key] = (
            self.examples.get(key, self.keys.get(key, {})) | value if isinstance(value, dict) else value
        )


def write_study(settings: dict[str, Any], rules: str | None, file: Path) -> list[str]:
    """Write the keys that the flags give, never over an existing file. Returns the questions left open in it."""
    tables = [_table(role, dict(settings[role]), file.parent) for role in ROLES if role in settings]
    tables.append(_landuse(rules, tables[0], file.parent))
    environment = jinja2.Environment(loader=jinja2.PackageLoader("gisrisk.api", "."), trim_blocks=True)
    environment.filters["toml"] = _toml
    text = environment.get_template("study.toml.jinja").render(name=settings["name"], tables=tables)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as opened:
            opened.write(text + "\n")
    except OSError as error:
        raise OutputError(f"{file} was not written: {error.strerror}. Choose another name with --out.") from error
    return [f"[{table.role}] {ask}" for table in tables for asks in table.asks.values() for ask in asks]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "")


def _table(role: str, keys: dict[str, Any], folder: Path) -> _Table:
    table = _Table(role, {key: value for key, value in keys.items() if value})
    path = files.locate(keys["path"], Path())
    raw = _read(table, path)
    table.keys["path"] = _seen_from(folder, path)
    if raw is None:
        return table
    table.columns = list(raw.table.columns)
    if raw.geometry is not None and not shapely.is_missing(raw.geometry).all():
        if "assume_crs" in table.keys and not is_on_earth(raw.crs):
            table.keys["crs"] = table.keys.pop("assume_crs")
        _ask_crs(table, raw.crs, raw.geometry.to_numpy())
    for each in (ID, DIAMETER, PRESSURE) if role == "pipelines" else (ID,):
        _describe(table, raw, each)
    return table


def _seen_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _landuse(rules: str | None, route: _Table, folder: Path) -> _Table:
    """The rules that were named, or Ukraine's for a route in Ukraine. For one elsewhere, the user must choose."""
    table, log = _Table("landuse", {}), Log()
    if rules is not None:
        found = read_rules(Path(rules), Path(), log)
        log.raise_problems()
        assert found is not None
        table.keys["rules"] = found.name if found.origin is None else _seen_from(folder, found.path)
    elif route.in_ukraine:
        table.keys["rules"] = "ua"
    elif route.in_ukraine is not None:
        table.ask(f"Which planning rules apply: {listing(BUILT_IN)} or a file of your own?", "rules", "name")
    return table


def _ask_crs(table: _Table, own: Any, geometry: Geometries) -> None:
    """The line to fill in names no system: a wrong one, left as it stood, could move a route unnoticed."""
    try:
        crs = choose_crs(own, validated(LayerSpec, table.keys), geometry, Log())
        table.in_ukraine = is_in_ukraine(Placement.of(crs).to_wgs84(geometry))
    except MissingCrsError:
        table.ask(f"It has no coordinate system. {likely_systems(geometry)}", "crs", "EPSG:code")
    except InputError as error:
        table.ask(str(error), "crs", "EPSG:code")


def _read(table: _Table, path: Path) -> RawLayer | None:
    """None if a choice has to be made first."""
    try:
        role, spec = ROLES[table.role], validated(LayerSpec, table.keys)
        raw = read_raw(role, spec, path, Log())
        return as_provided(raw, role, spec, raw.table.index.to_series(), Log())
    except SeveralLayersError as error:
        named = [name for name in error.names if name.casefold() == table.role]
        if not named:
            table.ask(f"Which layer? It has {', '.join(map(_toml, error.names))}.", "layer", error.names[0])
            return None
        table.keys["layer"] = named[0]
        return _read(table, path)
    except UndeclaredAxesError as error:
        table.ask(str(error), "columns", error.as_surveyed)
        return None
    except UndeclaredLinesError as error:
        table.ask(str(error), "columns", {"line": ""})
        return None
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _describe(table: _Table, raw: RawLayer, wanted: Field) -> None:
    """Write down the column that was recognised, and ask for what is still missing."""
    try:
        column = FieldReader(raw, raw.table.index.to_series(), validated(LayerSpec, table.keys), Log()).column(wanted)
    except InputError as error:
        table.ask(str(error), "columns", {wanted.name: "name of the column"})
        return
    cells = raw.table[column.name].drop_duplicates().tolist() if column else []
    filled = [cell for cell in cells if not is_blank(cell)]
    # Naming the column would silence the warning that another one holds larger values.
    has_rival = wanted.measure and len(columns.resembling(wanted, raw.table.columns)) > 1
    if column and filled and not column.loose and column.name != wanted.name and not has_rival:
        table.keys.setdefault("columns", {})[wanted.name] = column.name
    if wanted.measure is None:
        return
    example = wanted.measure.example
    if (not filled or len(filled) < len(cells)) and wanted.name not in table.keys.get("defaults", {}):
        table.ask(f"{'Some' if filled else 'All'} features lack a {wanted.name}.", "defaults", {wanted.name: example})
    if column is None or unit_column(wanted, column.name, raw.table, only_its_own=False) is not None:
        return
    for cell in filled:
        try:
            parse_value(wanted, cell, column.unit)
        except MissingUnitError:
            unit, others = unit_advice(wanted, filled)
            table.ask(f"What unit is the {wanted.name} in? One value is {cell}.{others}", "units", {wanted.name: unit})
            return
        except InputError:
            continue  # `gisrisk check` reports it with the feature
