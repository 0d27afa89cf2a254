"""The conventions of public data, in whatever format it was saved: OpenStreetMap's tags, and Global Energy Monitor."""

from dataclasses import replace

import pandas as pd
import shapely

from gisrisk.inputs.fields import Role
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.substances import substance_of
from gisrisk.inputs.values import as_text, is_blank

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
            log.warn("Left out: the tracker has no route for it.", ids[unrouted])
            raw, ids = raw.rows(~unrouted), ids[~unrouted]
        return replace(raw, decimal=spec.decimal or ".")
    return _as_tagged(raw, spec, ids, log) if {"man_made", "waterway"} & set(raw.table.columns) else raw


def _is_gem(raw: RawLayer) -> bool:
    return {"ProjectID", "PipelineName"} <= set(raw.table.columns)


def _as_tagged(raw: RawLayer, spec: LayerSpec, ids: pd.Series, log: Log) -> RawLayer:
    """A line with no substance may well carry gas, so only those known not to are left out."""
    tags = raw.table.reindex(columns=["substance", "waterway", "usage", "pressure", "pressure:maop"])
    tags = pd.DataFrame({name: as_text(cells.mask(cells.astype(str).map(is_blank))) for name, cells in tags.items()})
    carries = tags["substance"].map(substance_of).where(tags["substance"].notna(), "untagged")
    other = (tags["waterway"].notna() | tags["usage"].isin(_FOR_WATER)) & (carries == "untagged")
    if "man_made" not in raw.table:  # somebody's own column may name the river that a pipe crosses
        other &= tags["waterway"].isin(["drain", "ditch", "stream", "canal", "river", "pressurised"])
    if spec.where is None and "man_made" in raw.table:
        log.warn(
            "Left out: it carries a hazardous substance that the models do not cover.", ids[carries == "hazardous"]
        )
        log.warn("It is not tagged as carrying gas, and was taken to.", ids[~other & (carries == "untagged")])
        other |= carries.isin(["inert", "hazardous"])
    log.note("Left out: it does not carry gas.", ids[other & (carries != "hazardous")])
    if "man_made" in raw.table:
        pressure = tags["pressure:maop"].where(tags["pressure:maop"].notna(), tags["pressure"])
        is_class = pressure.isin(_PRESSURE_CLASSES)
        log.warn("Its pressure is tagged as a class, which gives no value.", ids[is_class & ~other])
        table = raw.table.assign(pressure=pressure.mask(is_class)) if pressure.notna().any() else raw.table
        if "pressure" not in spec.units:
            log.note("Bare diameters were read as mm and bare pressures as bar, as OpenStreetMap has them.")
        raw = replace(raw, table=table, units={"diameter": "mm", "pressure": "bar"})
    return raw.rows(~other)
