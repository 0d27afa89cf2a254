"""GML. Its columns are found from its features, so no schema is needed, and none is fetched."""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyproj
import shapely
from pyproj.exceptions import CRSError

from gisrisk.errors import InputError, listing
from gisrisk.inputs import files
from gisrisk.inputs.coordinates import parse_crs
from gisrisk.inputs.formats import gdal, xml_text
from gisrisk.inputs.formats.raw import RawLayer, Request, choose_layers, joined
from gisrisk.inputs.log import Log

_AS_WRITTEN = {"GML_INVERT_AXIS_ORDER_IF_LAT_LONG": "NO", "GML_SWAP_COORDINATES": "NO"}
_SYSTEM = re.compile(rb"""<(?:[\w.-]+:)?(\w+)\s[^<>]*?\bsrsName\s*=\s*["']([^"']+)""")
_LINKED_PART = re.compile(rb"<(?:[\w.-]+:)?(?:(?:point|curve|surface|lineString|polygon)Member|baseCurve)\s[^<>]*href")
_GEOMETRY_HOLDER = re.compile(
    rb"<(?!gml\w*:)(?:[\w.-]+:)?([\w.-]+)[^<>/]*>\s*<gml\w*:(?:Point|LineString|Curve|Polygon|Surface|Multi)"
)
_COUNTS = re.compile(rb"""\bnumber(Matched|Returned)=["'](\d{1,18})""")
_EASTING_FIRST = "http://www.opengis.net/gml/srs/epsg.xml#"


def read_gml(request: Request) -> RawLayer:
    source, log = xml_text.as_utf8(files.read_bytes(request.path), "gml", request, any_root=True), request.log
    if b"opengis.net/gml" not in source:
        raise InputError("This is not a GML file, whatever its name. Export it again.")
    _warn_of_gaps(source, log)
    crs, swapped = _system(source, request)
    # GDAL writes a .gfs beside what it reads, and drops the columns that a stale .gfs or .xsd there does not list.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, gdal.configured(**_AS_WRITTEN):
        (copy := Path(scratch) / "features.gml").write_bytes(source)
        if not (layers := gdal.list_layers(copy)):
            raise InputError("It has no features. Check that this is the right file.")
        if len(held := sorted({name.decode() for name in _GEOMETRY_HOLDER.findall(source)})) > len(layers):
            log.warn(
                "gml_several_geometries",
                "It has geometry in {properties}, and only one of a feature's was read. Check it on the map.",
                properties=listing(held),
            )
        raw = joined(
            [replace(gdal.read_one(copy, log, layer=name), crs=crs) for name in choose_layers(layers, request)]
        )
    if swapped and raw.geometry is not None:
        shapes = shapely.transform(raw.geometry.to_numpy(), lambda points: points[:, ::-1])
        raw = replace(raw, geometry=pd.Series(shapes, index=raw.table.index, dtype=object))
    return raw


def _warn_of_gaps(source: bytes, log: Log) -> None:
    if _LINKED_PART.search(source):
        log.warn(
            "gml_links_unread",
            "Parts of its geometry are links (xlink), which were not followed. Export it with the links resolved.",
        )
    counts = {kind: int(count) for kind, count in reversed(_COUNTS.findall(source[:10_000]))}
    if len(counts) == 2 and (sent := counts[b"Returned"]) < (matched := counts[b"Matched"]):
        log.warn(
            "partial_download",
            "The server sent only {sent:,} of {matched:,} features. Download the rest too.",
            sent=sent,
            matched=matched,
        )


def _system(source: bytes, request: Request) -> tuple[pyproj.CRS | None, bool]:
    """The coordinate system, and whether northing comes first.

    A URN or an opengis.net/def address means the authority's order of axes, and a bare code means easting first.
    """
    stated = {(tag in (b"Envelope", b"Box"), name.decode().strip()) for tag, name in _SYSTEM.findall(source)}
    names = sorted({name for is_extent, name in stated if not is_extent} or {name for _, name in stated})
    readings = [_reading(name) for name in names] or [(None, False)]
    if any(reading != readings[0] for reading in readings):
        raise InputError(f"Its features are in different coordinate systems: {listing(names)}. Export them in one.")
    crs, swapped = readings[0]
    declared = request.spec.crs or request.spec.assume_crs
    used = crs or (parse_crs(declared) if declared else None)
    is_settled = crs is not None and names[0].startswith(_EASTING_FIRST)
    if used is not None and _is_northing_first(used) and not swapped and not is_settled:
        request.log.warn(
            "axis_order_assumed",
            "It does not state its order of axes, and programs differ on it in {crs}. It was read with easting or "
            "longitude first. Check its place on the map.",
            crs=used.name,
        )
    return crs, swapped


def _reading(name: str) -> tuple[pyproj.CRS | None, bool]:
    text = re.sub(r"(?i)^urn:(x-)?ogc:def:crs:EPSG:([\d.]*:)?", "EPSG:", name.replace(_EASTING_FIRST, "EPSG:"))
    try:
        crs = pyproj.CRS(text)
    except CRSError:
        return None, False
    by_authority = name.lower().startswith("urn:") or "opengis.net/def/" in name
    return crs, by_authority and _is_northing_first(crs)


def _is_northing_first(crs: pyproj.CRS) -> bool:
    return [axis.direction for axis in crs.axis_info[:2]] in (["north", "east"], ["north", "west"])
