"""An OpenStreetMap extract. Each role takes the features that OpenStreetMap tags as its kind."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd
import shapely

from gisrisk.inputs.columns import exact
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.raw import RawLayer, Request, joined
from gisrisk.inputs.uses import use_class

_LAYERS = {"points": "n", "lines": "w", "multilinestrings": "r", "multipolygons": "r"}  # with the letter of an id
_SELECTIONS = {
    "pipelines": ("lines", "man_made = 'pipeline'"),
    "buildings": ("multipolygons", "building IS NOT NULL AND building <> 'no'"),
    "context": ("lines", "highway IS NOT NULL OR railway IS NOT NULL OR waterway IS NOT NULL"),
    "ignition": ("multipolygons", "landuse IS NOT NULL"),
}
_KEPT_TAGS = {
    *("substance", "location", "diameter", "pressure", "pressure:maop", "usage", "operator"),
    *("building", "building:levels", "building:flats", "building:use", "height", "amenity", "healthcare"),
}
_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


def read_osm(request: Request) -> RawLayer:
    role, spec = request.role.name, request.spec
    usual, condition = _SELECTIONS.get(role, ("multipolygons", None))
    layers = [exact(name, _LAYERS, "layer") for name in spec.layer] or [usual]
    raw = joined([_read(request, layer, condition if layer == usual else None) for layer in layers])
    if condition and usual in layers:
        request.log.note(
            "osm_selection",
            "Of the extract's {layer}, those with {condition} were read.",
            layer=usual,
            condition=condition,
        )
    if role == "buildings" and layers == [usual]:
        raw = _with_nodes_and_grounds(raw, request)
    if role == "context":
        table = raw.table
        kind = pd.Series("road", index=table.index).mask(table["highway"].isna(), "water")
        raw = replace(raw, table=table.assign(kind=kind.mask(table["railway"].notna(), "rail")))
    return raw


def _with_nodes_and_grounds(areas: RawLayer, request: Request) -> RawLayer:
    """A building may be a node, and a school is mostly tagged on its grounds or on a node in it."""
    nodes = _read(request, "points", """other_tags LIKE '%"building"=>%' OR other_tags LIKE '%"amenity"=>%'""")
    tagged = nodes.table.reindex(columns=["building"])["building"]
    raw = areas
    if (is_building := tagged.notna() & (tagged != "no")).any():
        request.log.note(
            "building_is_node",
            "It is mapped as a node, so its footprint is not known.",
            nodes.table["osm_id"][is_building],
        )
        own = nodes.rows(is_building)
        raw = joined([areas, replace(own, table=own.table.dropna(axis=1, how="all"))])
    grounds = _read(request, "multipolygons", "amenity IS NOT NULL AND building IS NULL")
    amenity, outlines = raw.table["amenity"].astype(object), raw.geometry
    assert outlines is not None
    for marks, shapes in ((nodes, outlines.to_numpy()), (grounds, shapely.centroid(outlines.to_numpy()))):
        kinds = marks.table.reindex(columns=["amenity"])["amenity"]
        telling = use_class(kinds).isin(["school", "hospital"])
        assert marks.geometry is not None
        mark, building = shapely.STRtree(shapes).query(marks.geometry[telling].to_numpy(), predicate="intersects")
        empty = amenity.iloc[building].isna().to_numpy()
        amenity.iloc[building[empty]] = kinds[telling].to_numpy()[mark[empty]]
    taken = amenity.notna() & raw.table["amenity"].isna()
    request.log.note(
        "amenity_inherited",
        "Its amenity is that of a node in it, or of the grounds around it.",
        raw.table["osm_id"][taken],
    )
    return replace(raw, table=raw.table.assign(amenity=amenity))


def _read(request: Request, layer: str, condition: str | None) -> RawLayer:
    raw = gdal.read_one(
        request.path, request.log, sql=f"SELECT * FROM {layer}" + (f" WHERE {condition}" if condition else "")
    )
    table = raw.table
    ids = _LAYERS[layer] + table["osm_id"].astype(object)
    if "osm_way_id" in table:
        ids = ids.fillna("w" + table.pop("osm_way_id").astype(object))
    tags = [_tags(text) for text in table["other_tags"].fillna("")]
    wanted = _KEPT_TAGS | {*re.findall(r"[\w:]+", request.spec.where or ""), *request.spec.columns.values()}
    present = {key for row in tags for key in row} | {"substance"}
    extra: dict[str, Any] = {
        key: [row.get(key) for row in tags] for key in sorted(wanted & present - set(table.columns))
    }
    return replace(raw, table=table.assign(osm_id=ids, **extra))


def _tags(text: str) -> dict[str, str]:
    return {key: re.sub(r"\\(.)", r"\1", value) if "\\" in value else value for key, value in _TAG.findall(text)}
