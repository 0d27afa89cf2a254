"""What sets Esri JSON apart from GeoJSON: its geometry, its coordinate system and its word on what is missing."""

from typing import Any

import pyproj
import shapely
from pyproj.exceptions import CRSError

from gisrisk.errors import InputError
from gisrisk.inputs.formats.gdal import warn_of_codes
from gisrisk.inputs.log import Log

_CURVES = {"curvePaths", "curveRings"}
_SHAPES = {"x", "points", "paths", "rings", *_CURVES}


def is_geometry(node: Any) -> bool:
    return isinstance(node, dict) and "coordinates" not in node and not _SHAPES.isdisjoint(node)


def as_geojson(node: dict[str, Any]) -> dict[str, Any]:
    """A geometry in two dimensions: its third number may be a height or a measure."""
    if not _CURVES.isdisjoint(node):
        raise InputError("It has true curves. Export it with returnTrueCurves=false, or as GeoJSON.")
    if "x" in node:
        return {"type": "Point", "coordinates": [node["x"], node["y"]]}
    if "points" in node:
        return {"type": "MultiPoint", "coordinates": [point[:2] for point in node["points"]]}
    parts = [[point[:2] for point in part] for part in node["paths" if "paths" in node else "rings"] if part]
    kind, parts = ("LineString", parts) if "paths" in node else ("Polygon", _polygons(parts))
    if len(parts) == 1:
        return {"type": kind, "coordinates": parts[0]}
    return {"type": f"Multi{kind}", "coordinates": parts}


def _polygons(rings: list[Any]) -> list[Any]:
    """A hole lies in an outline and runs the other way. Not every program draws outlines clockwise, as Esri asks."""
    if len(rings) == 1:
        return [rings]
    areas = [shapely.Polygon(ring) for ring in rings]
    filled = shapely.make_valid(areas)
    polygons: dict[int, list[Any]] = {}
    larger: list[int] = []
    for at in sorted(range(len(rings)), key=lambda at: -areas[at].area):
        around = next((other for other in reversed(larger) if filled[other].covers(filled[at])), -1)
        if around in polygons and areas[around].exterior.is_ccw != areas[at].exterior.is_ccw:
            polygons[around].append(rings[at])
        else:
            polygons[at] = [rings[at]]
        larger.append(at)
    return list(polygons.values())


def systems(document: Any, shapes: list[dict[str, Any]]) -> list[str | None]:
    """The systems of a document's geometries, each of which may state its own."""
    head = document if isinstance(document, dict) else {}
    if head.get("transform"):
        raise InputError("Its coordinates are quantized for drawing. Export it without quantizationParameters.")
    stated = [shape.get("spatialReference") or head.get("spatialReference") for shape in shapes or [head]]
    return [_system(reference) for reference in {str(reference): reference for reference in stated}.values()]


def _system(reference: Any) -> str | None:
    if not isinstance(reference, dict):
        return None
    codes = [
        f"{body}:{reference[key]}" for key in ("latestWkid", "wkid") if key in reference for body in ("EPSG", "ESRI")
    ]
    for text in filter(None, [*codes, reference.get("wkt2"), reference.get("wkt")]):
        try:
            pyproj.CRS(text)
        except CRSError:
            continue
        return str(text)
    return None


def warn_of_gaps(documents: list[Any], log: Log) -> None:
    """A server says so when it cuts its answer short, in its GeoJSON too."""
    heads = [document for document in documents if isinstance(document, dict) and "features" in document]
    if not heads:
        return
    last = heads[-1]  # the pages before it are cut short by design
    if any(isinstance(node, dict) and node.get("exceededTransferLimit") for node in (last, last.get("properties"))):
        log.warn(
            "transfer_limit_exceeded",
            "The server sent only a part of the features (exceededTransferLimit). Download the rest too.",
        )
    fields = (
        [field for field in last["fields"] if isinstance(field, dict)] if isinstance(last.get("fields"), list) else []
    )
    warn_of_codes([str(field.get("name")) for field in fields if "codedValues" in str(field.get("domain"))], log)
