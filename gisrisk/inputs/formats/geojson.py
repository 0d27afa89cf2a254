"""GeoJSON and Esri JSON. GDAL would give a column one type and drop what it cannot parse; here all is kept."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import InputError, listing
from gisrisk.inputs import files
from gisrisk.inputs.coordinates import parse_crs
from gisrisk.inputs.formats import esri_json
from gisrisk.inputs.formats.raw import RawLayer, Request, distinct_names, merged_spellings
from gisrisk.inputs.geometry import MULTI
from gisrisk.inputs.text import decode

_BETWEEN = re.compile(r"[\s\x1e]*")
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def read_geojson(request: Request) -> RawLayer:
    text = decode(files.read_bytes(request.path), request.spec.encoding, request.log)
    documents = list(_documents(text))
    features = [feature for document in documents for feature in _features(document)]
    index = pd.RangeIndex(1, len(features) + 1)
    geometry = np.full(len(features), None)
    unclosed, rows = [], []
    for position, feature in enumerate(features):
        open_rings: list[bool] = []
        try:
            geometry[position] = _geometry(_member(feature, "geometry"), open_rings)
        except InputError:
            raise
        except (TypeError, ValueError, LookupError, OverflowError, shapely.errors.GEOSException):
            open_rings.clear()  # it stays None, which is reported with the feature's id
        unclosed += [position + 1] * any(open_rings)
        rows.append(_properties(feature, position + 1))
    if _SURROGATE.search(text):
        _require_whole_characters(rows)
    table = merged_spellings(pd.DataFrame(rows, index=index, dtype=object)).infer_objects()
    table.columns = distinct_names(table.columns)
    esri_json.warn_of_gaps(documents, request.log)
    crs = _only_crs(documents)
    return RawLayer(table, pd.Series(geometry, index=index, dtype=object), crs, unclosed=unclosed)


def _properties(feature: Any, number: int) -> dict[str, Any]:
    properties = _member(feature, "properties") or _member(feature, "attributes") or {}
    if not isinstance(properties, dict):
        raise InputError(f"The properties of feature {number} are not a JSON object. Export it again.")
    own_id = _member(feature, "id")
    return properties if own_id is None or _member(properties, "id") is not None else {**properties, "id": own_id}


def _require_whole_characters(rows: list[dict[str, Any]]) -> None:
    for number, row in enumerate(rows, 1):
        for name, value in row.items():
            try:
                json.dumps([name, value], ensure_ascii=False).encode()
            except UnicodeEncodeError as error:
                raise InputError(
                    f"In feature {number}, {name!r} holds half a character, {error.object[error.start]!a}, as is left "
                    "when a text is cut within an emoji. Delete it."
                ) from error


def _documents(text: str) -> Iterator[Any]:
    """One JSON value, or several in a row."""
    decoder = json.JSONDecoder(parse_constant=str, object_pairs_hook=_object, strict=False)
    end = 0
    try:
        while (gap := _BETWEEN.match(text, end)) and gap.end() < len(text):
            document, end = decoder.raw_decode(text, gap.end())
            yield document
    except json.JSONDecodeError as error:
        near = text[max(0, error.pos - 30) : error.pos + 30]
        raise InputError(
            f"This is not valid JSON: {error}, near {near!r}. Mend it there, or export it again."
        ) from error
    except InputError:
        raise
    except ValueError as error:
        raise InputError("It holds a number of thousands of digits. Mend it, or export the file again.") from error
    except RecursionError as error:
        raise InputError("This is not GeoJSON: it is nested too deeply. Export it again.") from error


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        for key, value in pairs:
            if members[key] != value:
                raise InputError(f"{key!r} is given twice in one object, with different values. Keep one.")
    return members


def _member(node: Any, name: str) -> Any:
    if not isinstance(node, dict):
        return None
    if name in node:
        return node[name]
    return next((value for key, value in node.items() if key.strip().lower() == name), None)


def _features(document: Any) -> list[Any]:
    kind = str(_member(document, "type")).strip().lower()
    if isinstance(document, list):
        return [feature for item in document for feature in _features(item)]
    if kind == "feature" or (_member(document, "attributes") is not None and _member(document, "geometry")):
        return [document]
    if isinstance(features := _member(document, "features"), list):
        return features
    if _member(document, "coordinates") is not None or kind == "geometrycollection":
        return [{"geometry": document}]
    raise InputError("This is JSON but not GeoJSON: it has no features. Export it as GeoJSON.")


def _geometry(node: Any, open_rings: list[bool]) -> shapely.Geometry:
    if esri_json.is_geometry(node):
        node = esri_json.as_geojson(node)
    kind, coordinates = str(_member(node, "type")).strip().lower(), _member(node, "coordinates")
    if kind == "geometrycollection":
        return shapely.GeometryCollection([_geometry(part, open_rings) for part in _member(node, "geometries")])
    if kind.startswith("multi"):
        parts = [_geometry({"type": kind[5:], "coordinates": part}, open_rings) for part in coordinates if part]
        return {"point": MULTI["point"], "linestring": MULTI["line"], "polygon": MULTI["area"]}[kind[5:]](parts)
    if kind == "polygon":
        rings = [_vertices(ring) for ring in coordinates]
        open_rings += [bool((ring[0] != ring[-1]).any()) for ring in rings]
        return shapely.Polygon(rings[0], rings[1:])
    if kind == "point":
        return shapely.Point(_vertices([coordinates])[0])
    return {"linestring": shapely.LineString}[kind](_vertices(coordinates))


def _vertices(positions: Any) -> Any:
    width = 3 if all(len(position) > 2 and position[2] is not None for position in positions) else 2
    vertices = np.array([position[:width] for position in positions], dtype=float)
    if not np.isfinite(vertices[:, :2]).all():
        raise ValueError("a coordinate is not a number")
    return vertices


def _only_crs(documents: list[Any]) -> Any:
    systems: dict[str, Any] = {}
    for document in documents:
        shapes = [shape for each in _features(document) if esri_json.is_geometry(shape := _member(each, "geometry"))]
        if shapes or _member(document, "geometrytype"):
            found = esri_json.systems(document, shapes)
        else:  # a feature on a line of its own is in the system of the first
            found = [] if systems and _member(document, "crs") is None else [_crs(document)]
        systems |= {str(system): system for system in found if system is not None}
    first, *others = list(systems.values()) or [None]
    if any(not parse_crs(other).equals(parse_crs(first), ignore_axis_order=True) for other in others):
        raise InputError(f"Its features are in different coordinate systems: {listing(systems)}. Export them in one.")
    return first


def _crs(document: Any) -> Any:
    """WGS 84, unless the ``crs`` member of older GeoJSON names another. A link to one is not followed."""
    if (crs := _member(document, "crs")) is None:
        return "EPSG:4326"
    properties = _member(crs, "properties")
    return crs if isinstance(crs, str) else _member(properties, "name") or _member(properties, "code")
