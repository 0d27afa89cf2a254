"""An OpenStreetMap extract. Each role takes the features that OpenStreetMap tags as its kind."""

import re
from dataclasses import replace

import pandas as pd

from gisrisk.inputs.columns import exact
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.raw import RawLayer, Request, joined

_LAYERS = {"points": "n", "lines": "w", "multilinestrings": "r", "multipolygons": "r"}  # with the letter of an id
_SELECTIONS = {
    "pipelines": ("lines", "man_made = 'pipeline'"),
    "buildings": ("multipolygons", "building IS NOT NULL AND building <> 'no'"),
    "context": ("lines", "highway IS NOT NULL OR railway IS NOT NULL OR waterway IS NOT NULL"),
    "ignition": ("multipolygons", "landuse IS NOT NULL"),
}
_KEPT_TAGS = {"substance", "location", "diameter", "pressure", "usage", "operator", "building:levels", "height"}
_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')
_NOT_GAS = r"water|sewage|oil|heat|steam|fuel|brine|drain|slurry|cement|beer|milk"


def read_osm(request: Request) -> RawLayer:
    role, spec = request.role.name, request.spec
    usual, condition = _SELECTIONS.get(role, ("multipolygons", None))
    layers = [exact(name, _LAYERS, "layer") for name in spec.layer] or [usual]
    raw = joined([_read(request, layer, condition if layer == usual else None) for layer in layers])
    if condition and usual in layers:
        request.log.note(f"Of the extract's {usual}, those with {condition} were read.")
    table = raw.table
    if role == "pipelines" and spec.where is None:
        # A line with no substance may well carry gas, so only those known not to are left out.
        substance = table["substance"].fillna("").astype(str)
        other = substance.str.contains(_NOT_GAS) & ~substance.str.contains("gas")
        request.log.note("Left out: it does not carry gas.", table["osm_id"][other])
        request.log.warn(
            "It is not tagged as carrying gas, and was taken to.", table["osm_id"][~other & (substance != "gas")]
        )
        raw = raw.rows(~other)
    if role == "pipelines" and "pressure" in raw.table:
        is_class = raw.table["pressure"].isin(["low", "medium", "intermediate", "high"])
        request.log.warn("Its pressure is tagged as a class, which gives no value.", raw.table["osm_id"][is_class])
        raw = replace(raw, table=raw.table.assign(pressure=raw.table["pressure"].mask(is_class)))
    if role == "context":
        kind = pd.Series("road", index=table.index).mask(table["highway"].isna(), "water")
        raw = replace(raw, table=table.assign(kind=kind.mask(table["railway"].notna(), "rail")))
    return replace(raw, units={"diameter": "mm", "pressure": "bar"})  # OpenStreetMap's units for bare numbers


def _read(request: Request, layer: str, condition: str | None) -> RawLayer:
    raw = gdal.read_one(
        request.path, request.log, sql=f"SELECT * FROM {layer}" + (f" WHERE {condition}" if condition else "")
    )
    table = raw.table
    ids = _LAYERS[layer] + table["osm_id"].astype(object)
    if "osm_way_id" in table:
        ids = ids.fillna("w" + table.pop("osm_way_id").astype(object))
    tags = [dict(_TAG.findall(text)) for text in table["other_tags"].fillna("")]
    wanted = _KEPT_TAGS | {*re.findall(r"[\w:]+", request.spec.where or ""), *request.spec.columns.values()}
    present = {key for row in tags for key in row} | {"substance"}
    extra = {key: [row.get(key) for row in tags] for key in sorted(wanted & present - set(table.columns))}
    return replace(raw, table=table.assign(osm_id=ids, **extra))
