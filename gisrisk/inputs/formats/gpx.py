"""GPX tracks, routes and waypoints."""

from dataclasses import replace

from gisrisk.inputs import files
from gisrisk.inputs.columns import exact
from gisrisk.inputs.formats import gdal, xml_text
from gisrisk.inputs.formats.raw import RawLayer, Request, as_drawing

_LAYERS = ["tracks", "routes", "waypoints"]


def read_gpx(request: Request) -> RawLayer:
    """Tracks and routes for a layer of lines, and waypoints for any other."""
    source = xml_text.as_utf8(files.read_bytes(request.path), "gpx", request)
    layers = {name: gdal.read_one(source, request.log, layer=name) for name in _LAYERS}
    names = [exact(name, layers, "layer") for name in request.spec.layer]
    if not names:
        names = _LAYERS[:2] if request.role.shapes == ("line",) else _LAYERS
        if unread := sum(len(raw.table) for name, raw in layers.items() if name not in names):
            request.log.note("waypoints_unread", "{count:,} waypoints were not read: they are not lines.", count=unread)
    raw = as_drawing([layers[name] for name in names])
    # GDAL writes other columns into a GPX under this prefix.
    return replace(
        raw, table=raw.table.dropna(axis=1, how="all").rename(columns=lambda name: name.removeprefix("ogr_"))
    )
