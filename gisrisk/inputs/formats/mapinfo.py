"""MapInfo tables, native (``.tab``) or as text (``.mif``)."""

import re
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import pyproj
import shapely

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.coordinates import parse_crs
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.raw import RawLayer, Request
from gisrisk.inputs.text import infer_encoding, overruled

_CHARSET = re.compile(rb'(?i)charset[ \t]+"?(?!neutral)([\w-]+)"?')
_CHARSETS = {"windowscyrillic": "cp1251", "windowslatin1": "cp1252", "windowslatin2": "cp1250"}
_UCS_2000 = "EPSG:5561"
_SAMPLE = 1000  # features


def read_mapinfo(request: Request) -> RawLayer:
    is_tab = request.path.suffix.lower() == ".tab"
    header = files.read_bytes(request.path, 4096)
    if is_tab and not re.search(rb"(?i)type\s+native", header):
        raise InputError("This MapInfo table only points to other files. Save a copy of it as a native table.")
    table = files.require(request.path, *((".map", ".id", ".dat") if is_tab else (".mid",)))
    encoding, declared = request.spec.encoding, _CHARSET.search(header)
    if encoding is None:
        text = b" ".join(re.findall(rb"[^\0-\x1f]{4,}", header + files.read_bytes(table)))
        if declared:
            name = declared[1].decode().lower()
            encoding = overruled(text, _CHARSETS.get(name, name.replace("codepage", "cp")), request.log)
        else:
            encoding = infer_encoding(text, request.log)
    read = _read_without_charset if declared and encoding else gdal.read_dataset
    return _with_datum_checked(read(request, encoding), request)


def _read_without_charset(request: Request, encoding: str | None) -> RawLayer:
    """From a copy, because GDAL follows a declared code page whatever it is told."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for part in files.parts_of(request.path)[1:]:
            shutil.copyfile(part, Path(scratch) / part.name)
        copy = Path(scratch) / request.path.name
        copy.write_bytes(_CHARSET.sub(b'Charset "Neutral"', files.read_bytes(request.path)))
        return gdal.read_dataset(replace(request, path=copy), encoding)


def _with_datum_checked(raw: RawLayer, request: Request) -> RawLayer:
    """GDAL writes the same bytes for UCS-2000 in degrees as for WGS 84. Only a place outside Ukraine rules one out."""
    if request.spec.crs or raw.geometry is None or raw.crs is None:
        return raw
    if not parse_crs(raw.crs).equals("EPSG:4326", ignore_axis_order=True):
        return raw
    assumed = request.spec.assume_crs and parse_crs(request.spec.assume_crs).to_string()
    if assumed in (_UCS_2000, "EPSG:4326"):
        return replace(raw, crs=assumed)
    sample = raw.geometry.to_numpy()[:: 1 + len(raw.geometry) // _SAMPLE]
    shapes = shapely.from_wkb(sample, on_invalid="ignore") if raw.wkb else sample
    area = pyproj.CRS(_UCS_2000).area_of_use
    if area and shapely.intersects(shapely.box(*area.bounds), shapely.envelope(shapes)).any():
        request.log.warn(
            "mapinfo_datum_unsure",
            "It says it is in WGS 84 and was read so, but QGIS and GDAL write that to MapInfo for UCS-2000 too, which "
            'is 121 m away. Say which it is: crs = "EPSG:4326" for WGS 84, or crs = "{crs}" for UCS-2000.',
            crs=_UCS_2000,
        )
    return raw
