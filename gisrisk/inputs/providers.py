"""The conventions of public data, in whatever format it was saved: OpenStreetMap's tags, and Global Energy Monitor."""

import math
from dataclasses import replace

import pandas as pd
import shapely

from gisrisk.errors import InputError
from gisrisk.inputs import columns, units
from gisrisk.inputs.fields import PRESSURE, Role
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.substances import hydrogen_in, substance_of
from gisrisk.inputs.values import as_text, is_blank

_PRESSURE_TAGS = ["pressure", "pressure:maop"]
_PRESSURE_CLASSES = ["low", "medium", "intermediate", "high"]
_FOR_WATER = ["penstock", "headrace", "tailrace", "irrigation", "sewer", "drain"]  # values of `usage`


def with_provider_names(raw: RawLayer, role: Role, spec: LayerSpec) -> LayerSpec:
    if role.name != "pipelines" or not _is_gem(raw):
        return spec
    names = {"id": "ProjectID", "name": "PipelineName"}
    return spec.model_copy(update={"columns": names | spec.columns})


def as_provided(raw: RawLayer, role: Role, spec: LayerSpec, ids: pd.Series, log: Log) -> RawLayer:
    """Without the features that are no gas pipelines, and with the units that the provider leaves unsaid."""
    if role.name == "buildings" and "height" in raw.table:  # Microsoft writes -1 for none
        heights = raw.table["height"]
        return replace(raw, table=raw.table.assign(height=heights.mask(pd.to_numeric(heights, errors="coerce") < 0)))
    if role.name != "pipelines":
        return raw
    if _is_gem(raw) and raw.geometry is not None:
        unrouted = shapely.is_missing(raw.geometry) | shapely.is_empty(raw.geometry)
        if not unrouted.all():
            log.warn("no_route", "Left out: the tracker has no route for it.", ids[unrouted])
            raw, ids = raw.rows(~unrouted), ids[~unrouted]
        return replace(raw, decimal=spec.decimal or ".")
    is_osm = "man_made" in raw.table or {"waterway", "osm_id"} <= set(raw.table.columns)
    return _as_tagged(raw, spec, ids, log) if is_osm else raw


def _is_gem(raw: RawLayer) -> bool:
    return {"ProjectID", "PipelineName"} <= set(raw.table.columns)


def _as_tagged(raw: RawLayer, spec: LayerSpec, ids: pd.Series, log: Log) -> RawLayer:
    """A line with no substance may well carry gas, so only those known not to are left out."""
    tags = raw.table.reindex(columns=["substance", "waterway", "usage", *_PRESSURE_TAGS])
    tags = pd.DataFrame({name: as_text(cells.mask(cells.astype(str).map(is_blank))) for name, cells in tags.items()})
    carries = tags["substance"].map(substance_of).where(tags["substance"].notna(), "untagged")
    other = (tags["waterway"].notna() | tags["usage"].isin(_FOR_WATER)) & (carries == "untagged")
    if spec.where is None and "man_made" in raw.table:
        log.warn(
            "hazardous_substance_left_out",
            "Left out: it carries a hazardous substance that the models do not cover.",
            ids[(carries == "hazardous") & ~(is_hydrogen := tags["substance"].map(hydrogen_in).notna())],
        )
        log.warn(
            "hydrogen_left_out",
            "Left out: it carries hydrogen. To study it, choose the lines with where.",
            ids[is_hydrogen],
        )
        log.warn(
            "untagged_taken_as_gas",
            "It is not tagged as carrying gas, and was taken to.",
            ids[~other & (carries == "untagged")],
        )
        other |= carries.isin(["inert", "hazardous"])
    log.note("not_gas_left_out", "Left out: it does not carry gas.", ids[other & (carries != "hazardous")])
    if "man_made" in raw.table:
        raw = _with_tagged_pressure(raw, tags, spec, ids[~other], log)
    return raw.rows(~other)


def _with_tagged_pressure(raw: RawLayer, tags: pd.DataFrame, spec: LayerSpec, kept: pd.Series, log: Log) -> RawLayer:
    """The larger of the two tags. A column that the user added or named is left to speak for itself."""
    headers = raw.table.columns.drop(_PRESSURE_TAGS, errors="ignore")
    if any(columns.is_named(PRESSURE, header, {}) for header in headers) and "pressure" not in spec.columns:
        return replace(raw, units={"diameter": "mm"})
    is_class, table = tags[_PRESSURE_TAGS].isin(_PRESSURE_CLASSES), raw.table
    working, most = (tags[name].mask(is_class[name]) for name in _PRESSURE_TAGS)
    if spec.columns.get("pressure") == "pressure":
        most = working
    pressure = most.where(most.notna() & ~(working.map(_pascals) > most.map(_pascals)), working)
    only_class = is_class.any(axis=1) & pressure.isna()
    log.warn(
        "pressure_class_only", "Its pressure is tagged as a class, which gives no value.", kept[only_class[kept.index]]
    )
    if tags[_PRESSURE_TAGS].notna().any(axis=None):
        table = table.assign(pressure=pressure)
    if "pressure" not in spec.units:
        log.note(
            "osm_units_assumed", "Bare diameters were read as mm and bare pressures as bar, as OpenStreetMap has them."
        )
    return replace(raw, table=table, units={"diameter": "mm", "pressure": "bar"})


def _pascals(tag: object) -> float:
    try:
        return units.PRESSURE.parse(tag, "bar")
    except InputError:
        return math.nan
