"""The one path by which every layer and table is read."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import InputError, listing, suggest
from gisrisk.inputs import columns, files, geometry, line_checks, providers, read_back, where
from gisrisk.inputs.coordinates import Placement, choose_crs
from gisrisk.inputs.credits import credited
from gisrisk.inputs.field_reader import FieldReader
from gisrisk.inputs.fields import DIAMETER, GEOMETRY_FIELDS, ID, NAME, PRESSURE, SUBSTANCE, Field, Role
from gisrisk.inputs.formats import read_file
from gisrisk.inputs.formats.raw import RawLayer, Request, from_frame
from gisrisk.inputs.formats.table_geometry import with_geometry
from gisrisk.inputs.formats.vertex_lists import as_lines
from gisrisk.inputs.geometry import Geometries
from gisrisk.inputs.kinds import may_take_default
from gisrisk.inputs.log import Log
from gisrisk.inputs.packed import PackedShapes, Shapes, extent_of, windows
from gisrisk.inputs.placing import placed
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.uses import told_by_tags
from gisrisk.inputs.values import as_text, is_blank, parse_value, typed


@dataclass(frozen=True)
class Layer:
    """A layer that is ready for use. The three tables and the geometry share their row order."""

    values: pd.DataFrame  # the columns of each field of the role, in SI
    stated: pd.DataFrame  # whether the feature or the study gave that value
    columns: pd.DataFrame  # the user's own, untouched
    shapes: Shapes  # WGS 84
    origin: dict[str, Any]  # for the record: file, hash, system
    path: Path | None
    log: Log
    mirrored: shapely.Geometry | None  # where the layer would be with its axes swapped
    is_result: bool  # it is a layer of earlier results
    mapped: Mapping[str, str]  # the columns that were named for fields

    def __len__(self) -> int:
        return len(self.values)

    @property
    def geometry(self) -> Geometries:
        """All of it. Of buildings, which may be millions, take ``shapes[rows]``."""
        return self.shapes[:]

    @property
    def ids(self) -> pd.Series:
        return self.values["id"]

    @property
    def is_placed(self) -> bool:
        """Whether it has features, and a coordinate system that could be used."""
        return self.mirrored is not None


def read_layer(role: Role, spec: LayerSpec, folder: Path, study_log: Log) -> Layer | None:
    """Read a layer. Problems go to the log; None means that one of them stopped the reading."""
    log = study_log.about(role.name, str(spec.path or "data frame"))
    with log.catching():
        _check_keys(role, spec)
        path = files.locate(spec.path, folder) if spec.path else None
        return _build(read_raw(role, spec, path, log), role, spec, path, log)
    return None


def read_raw(role: Role, spec: LayerSpec, path: Path | None, log: Log) -> RawLayer:
    """The chosen features of a file or frame, before any check of their content."""
    raw = read_file(Request(path, role, spec, log)) if path else from_frame(spec.data)
    raw = replace(raw, decimal=spec.decimal or raw.decimal)
    if raw.table.index.empty and role.essential:
        raise InputError("It has no features. Check that this is the right file and layer.")
    if role.shapes and raw.geometry is None:
        raw = with_geometry(raw, spec, log)
    if spec.where and len(raw.table):
        raw = where.select(raw, spec.where, log)
    if raw.vertices and role.shapes == ("line",):
        raw = as_lines(raw, role, spec, log)
    return raw


def _check_keys(role: Role, spec: LayerSpec) -> None:
    fields = {field.name: field for field in role.fields}
    allowed = {
        "columns": [*fields, *(field.name for field in GEOMETRY_FIELDS)],
        "units": [name for name, field in fields.items() if field.measure],
        "defaults": [name for name in fields if name != "id"],
    }
    log = Log()
    for table, names in allowed.items():
        for name, value in getattr(spec, table).items():
            try:
                if name not in names:
                    raise InputError(f"This is not a field of {role.name}. {suggest(name, names)}")
                if table == "defaults":
                    parse_value(fields[name], value, spec.units.get(name))
                elif table == "units" and (measure := fields[name].measure):
                    measure.unit(value)
            except InputError as error:
                log.problem(f"{table}.{name}: {error}")
    log.raise_problems()


def _build(raw: RawLayer, role: Role, spec: LayerSpec, path: Path | None, log: Log) -> Layer:
    spec = providers.with_provider_names(raw, role, spec)
    ids = _identify(raw, spec, log if role.keeps_ids else Log())
    raw = providers.as_provided(raw, role, spec, ids, log)
    if (ids := ids[raw.table.index]).empty and role.essential:
        raise InputError("None of its lines carries natural gas. Check that this is the right file.")
    log.note("curves_straightened", "Curves were replaced by short straight segments.", ids[ids.index.isin(raw.curved)])
    log.note(
        "ring_closed",
        "A ring was not closed. Its last vertex was joined to its first.",
        ids[ids.index.isin(raw.unclosed)],
    )
    origin = {"role": role.name, "path": spec.path and spec.path.as_posix(), "sha256": _fingerprint(raw, path)}
    credits = credited(spec.credit, raw.table)
    if (result := read_back.as_result(raw, role)) is not None:
        raw, spec = read_back.as_input(result, role, spec, ids, log)
    shapes: Shapes = np.full(len(ids), None)
    if raw.geometry is not None and role.shapes:
        shapes, keep = _kept_shapes(raw, ids, role, spec, log)
        raw, ids = replace(raw, geometry=None).rows(keep), ids[keep]

    values, stated = _read_fields(reader := FieldReader(raw, ids, spec, log, role.estimates), role)
    if DIAMETER in role.fields:
        values["substances"] = _substances(raw.table, spec, values["substance"])
        earlier = read_back.numbers(raw, read_back.WALL) / 1e3
        values["wall_in_size"] = np.fmax(reader.wall_ratios() * values["diameter"], earlier)
    mirrored = None
    if role.shapes and len(shapes):
        try:
            shapes, mirrored, origin["crs"] = _place(shapes, raw.crs, ids, role, spec, log)
        except InputError as error:  # the layer's other problems are still worth finding
            log.problem(str(error))
            shapes = np.full(len(ids), None)
    elif role.shapes:
        log.warn("no_usable_features", "The layer has no usable features.")
    own = typed(raw.table, raw.decimal) if raw.untyped else raw.table
    values, stated, own = (table.reset_index(drop=True) for table in (values, stated, own))
    record = origin | {"features": len(ids)} | credits
    return Layer(values, stated, own, shapes, record, path, log, mirrored, result is not None, spec.columns)


def _kept_shapes(raw: RawLayer, ids: pd.Series, role: Role, spec: LayerSpec, log: Log) -> tuple[Shapes, geometry.Mask]:
    """The usable geometry, and which features have any."""
    assert raw.geometry is not None
    every, kept, first_notice = raw.geometry.to_numpy(dtype=object), [], len(log.notices)

    def usable(window: slice) -> Geometries:
        part, drawn = replace(raw, table=raw.table.iloc[window]), every[window]
        shapes = _shapes(
            part, shapely.from_wkb(drawn, on_invalid="fix") if raw.wkb else drawn, ids.iloc[window], role, spec, log
        )
        kept.append(~shapely.is_missing(shapes))
        return np.asarray(shapes[kept[-1]])

    shapes = PackedShapes.of(map(usable, windows(len(ids)))) if role.packed else usable(slice(None))
    log.notices[first_notice:] = dict.fromkeys(log.notices[first_notice:])  # each window may have said the same
    return shapes, np.concatenate(kept)


def _place(
    shapes: Shapes, own_crs: Any, ids: pd.Series, role: Role, spec: LayerSpec, log: Log
) -> tuple[Shapes, shapely.Geometry, str]:
    """The geometry in WGS 84, its extent had its axes been swapped, and the name of its system."""
    extent = np.array([extent_of(shapes)])
    placement = Placement.of(choose_crs(own_crs, spec, extent, log))
    placement.check(extent, log)
    found = placement.to_wgs84(extent[0], swapped=True), placement.crs.name
    if DIAMETER in role.fields and not isinstance(shapes, PackedShapes):
        line_checks.check(placement, shapes, ids, log)
    return placed(shapes, placement, ids, log, follow_edges=role.essential), *found


def _identify(raw: RawLayer, spec: LayerSpec, log: Log) -> pd.Series:
    """A distinct text id for each feature."""
    numbers = pd.Series(raw.table.index.astype(str), index=raw.table.index, dtype=object)
    column = columns.find(ID, raw.table.columns, spec.columns)
    ids = as_text(raw.table[column.name]) if column else None
    if ids is None or ids.isna().all():
        column = columns.find(NAME, raw.table.columns, spec.columns)
        names = as_text(raw.table[column.name]) if column else None
        if names is not None and names.notna().all() and names.is_unique:
            log.note("names_as_ids", "There is no id column, so the names serve as ids.")
            return names
        log.note("numbers_as_ids", "There is no id column, so features are known by their number in the file.")
        return numbers
    missing = ids.isna()
    ids = ids.mask(missing, "#" + numbers)
    log.note("missing_id", "It has no id and is known by its number in the file.", ids[missing])
    renamed = pd.Series(False, index=ids.index)
    while (repeated := ids.duplicated()).any():
        ids, renamed = ids.mask(repeated, ids + "#" + numbers), renamed | repeated
    log.warn(
        "repeated_id", "Its id repeats that of another feature, so its number in the file was added.", ids[renamed]
    )
    return ids


def _shapes(raw: RawLayer, drawn: Geometries, ids: pd.Series, role: Role, spec: LayerSpec, log: Log) -> Geometries:
    """Each feature's usable geometry, or None for one that is left out."""
    shapes = geometry.usable(drawn, ids, role, log)
    present, dimension = ~shapely.is_missing(shapes), shapely.get_dimensions(shapes)
    if role.shapes == ("line",):
        is_line = geometry.has_line(drawn)
        if role.essential and present.any() and not is_line.any():
            raise InputError("It holds no lines. Points and areas that hold gas belong in [equipment].")
        other = present & ~is_line
        if role.essential:
            refused = other & (_states_size(raw, role, spec) | ((dimension == 2) & (not raw.drawing)))
            cure = "Redraw it, move it to [equipment], or leave it out with where = \"shape = 'line'\"."
            log.problem(f"A pipeline must be a line. {cure}", ids[refused])
        log.warn("not_a_line", "Left out: it is not a line.", ids[other])
        return geometry.lines_only(shapes, drawn, ids, log)
    if role.shapes == ("area",):
        other = present & (dimension < 2)
        log.problem("It must be an area or a closed line. Close it, or leave it out with where.", ids[other])
    elif "line" not in role.shapes:
        log.note("open_line", "It is an open line, not an area, and was used as drawn.", ids[dimension == 1])
    return shapes


def _states_size(raw: RawLayer, role: Role, spec: LayerSpec) -> geometry.Mask:
    """Which features give a diameter, a pressure or the like: those are meant as sources."""
    found = (columns.find(field, raw.table.columns, spec.columns) for field in role.fields if field.measure)
    cells = [as_text(raw.table[column.name]).notna() for column in found if column and not column.loose]
    return np.asarray(np.any(cells, axis=0))


def _read_fields(reader: FieldReader, role: Role) -> tuple[pd.DataFrame, pd.DataFrame]:
    values, stated = pd.DataFrame({"id": reader.ids}), pd.DataFrame(index=reader.ids.index)
    fields: list[Field] = [field for field in role.fields if field is not ID]
    for field in fields:
        values[[*field.columns]], stated[field.name] = np.nan, True  # stays so if the column cannot be chosen
        with reader.log.catching():
            values[[*field.columns]], stated[field.name] = reader.read(field)
    table, spec = reader.raw.table, reader.spec
    known = {header for header in table.columns if any(columns.is_named(f, header, spec.columns) for f in role.fields)}
    if role.name == "buildings" and "use" not in spec.columns:
        use, told = told_by_tags(values["use"], table, has_default="use" in spec.defaults)
        if count := int((use.fillna("") != values["use"].fillna("")).sum()):
            reader.log.note(
                "use_from_tags",
                "The use of {count:,} buildings was read from {columns}.",
                count=count,
                columns=listing(map(repr, sorted(told))),
            )
        values["use"], stated["use"], known = use, use.notna(), known | told
    own_cells = stated.copy()
    if "wall" in spec.defaults and DIAMETER in fields:
        own_cells["wall"] |= stated["diameter"] & reader.wall_ratios().notna()
    for field in fields:
        lacking = ~own_cells[field.name] & may_take_default(role, field, values, own_cells)
        if field.name in spec.defaults:
            own = {header for header in known if columns.is_named(field, header, {})} if lacking.all() else set()
            reader.flag_unused(field, lacking, known - own)
            values[[*field.columns]] = reader.with_default(field, values[[*field.columns]], lacking)
            stated[field.name] |= lacking
        elif field.hints and field not in (DIAMETER, PRESSURE) and not stated.filter(like=field.name).any(axis=None):
            reader.flag_unused(field, lacking, known)
        reader.flag_unlikely(field, values)
    return values, stated


def _substances(table: pd.DataFrame, spec: LayerSpec, first: pd.Series) -> list[tuple[str, ...]]:
    """What each feature is said to carry, in every column that says so."""
    others = [as_text(table[name]) for name in table.columns if columns.is_named(SUBSTANCE, name, spec.columns)]
    return [
        tuple(dict.fromkeys(name for name in row if not is_blank(name))) for row in zip(first, *others, strict=True)
    ]


def _fingerprint(raw: RawLayer, path: Path | None) -> str:
    if path is not None:
        return files.fingerprint(path)
    digest = hashlib.sha256(raw.table.to_csv().encode())
    if raw.geometry is not None:
        digest.update(b"".join(filter(None, shapely.to_wkb(raw.geometry.to_numpy()))))
    return digest.hexdigest()
