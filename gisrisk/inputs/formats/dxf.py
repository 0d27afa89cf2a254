"""DXF drawings."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd
import shapely

from gisrisk.errors import listing
from gisrisk.inputs import files
from gisrisk.inputs.coordinates import is_on_earth, parse_crs
from gisrisk.inputs.fields import Shape
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.dxf_geodata import georeferenced
from gisrisk.inputs.formats.dxf_outlines import with_lines_joined, without_fills
from gisrisk.inputs.formats.raw import RawLayer, Request, choose_layers, shapes_in
from gisrisk.inputs.log import Log
from gisrisk.inputs.text import infer_encoding, overruled

_CODE_PAGE = re.compile(rb"(?i)\$DWGCODEPAGE\s+3\s+(?!\s|ansi_1252)(?:ansi_|dos)?(\S*)")
_OWN_OBJECT = re.compile(rb"\n *0\r?\n(?:ACAD_PROXY_ENTITY|AECC_(?:PIPE|PRESSURE_PIPE|ALIGNMENT|FEATURE_LINE))\r?\n")
_GAP = 0.02  # m; ends of lines that are closer than this meet
_DEGREE = 111_320.0  # m


def read_dxf(request: Request) -> RawLayer:
    """The entities of one or more CAD layers. Text and the paper space are not features."""
    data, log = files.read_bytes(request.path), request.log
    if _OWN_OBJECT.search(data):
        log.warn(
            "dxf_proxy_objects", "It has Civil 3D or proxy objects, which were not read. Explode them to polylines."
        )
    encoding = request.spec.encoding or _encoding(data, request)
    # A block taken whole is on the layer of its insert, which would hide a pipe drawn within it on another layer.
    with gdal.configured(DXF_MERGE_BLOCK_GEOMETRIES="NO" if request.role.shapes == ("line",) else "YES"):
        raw = gdal.read_one(request.path, log, **({"ENCODING": encoding.upper()} if encoding else {}))
    assert raw.geometry is not None
    is_label = raw.table["Text"].notna() & (shapely.get_dimensions(raw.geometry) == 0)
    is_label |= raw.table["SubClasses"].fillna("").str.contains("Dimension|Leader")
    annotation = is_label | (raw.table["PaperSpace"] == 1)
    if annotation.any():
        log.note(
            "dxf_annotations_unread",
            "{count:,} texts, dimensions and paper-space entities were not read.",
            count=annotation.sum(),
        )
    raw = georeferenced(raw.rows(~annotation), data, request)
    raw = raw.rows(_in_chosen_layers(raw, request))
    if _wants_outlines(request):
        raw = with_lines_joined(raw, _gap(raw, request), log)
    if "area" in request.role.shapes:
        raw = without_fills(raw, log)
    return replace(raw, table=raw.table[["Layer", "EntityHandle"]], drawing=True)


def _encoding(data: bytes, request: Request) -> str | None:
    """None to follow the code page in the header. Drawings since 2007 are UTF-8 whatever it says."""
    if data.isascii() or data.startswith(b"AutoCAD Binary"):
        return None
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    if declared := _CODE_PAGE.search(data):
        return overruled(data, f"cp{declared[1].decode('ascii', 'ignore')}", request.log)
    return infer_encoding(data, request.log)


def _wants_outlines(request: Request) -> bool:
    return "area" in request.role.shapes and "line" not in request.role.shapes


def _gap(raw: RawLayer, request: Request) -> float:
    crs = request.spec.crs or (raw.crs if is_on_earth(raw.crs) else request.spec.assume_crs)
    return _GAP / _DEGREE if crs and parse_crs(crs).is_geographic else _GAP


def _in_chosen_layers(raw: RawLayer, request: Request) -> pd.Series:
    assert raw.geometry is not None
    spelling: dict[str, str] = {}  # CAD layers are the same in any letter case
    layers = raw.table["Layer"].fillna("0").map(lambda name: spelling.setdefault(name.casefold(), name))
    shapes = {name: _shapes(group) for name, group in raw.geometry.groupby(layers)}
    if request.spec.layer or not _wants_outlines(request):
        return layers.isin(choose_layers(shapes, request))
    unfit = [name for name, held in shapes.items() if held.isdisjoint(request.role.shapes)]
    loose = [name for name in unfit if _encloses(raw.rows(layers == name), _gap(raw, request))]
    if len(unfit) == len(shapes):
        shapes |= {name: {"area"} for name in loose}
    elif loose:
        request.log.warn(
            "dxf_loose_lines_unread",
            "Loose lines enclose areas on {layers}, which was not read. If those are {role}, name the layers to read "
            "in layer.",
            layers=listing(map(repr, loose)),
            role=request.role.name,
        )
    return layers.isin(choose_layers(shapes, request))


def _encloses(raw: RawLayer, gap: float) -> bool:
    geometry = with_lines_joined(raw, gap, Log()).geometry
    return geometry is not None and "area" in shapes_in(geometry)


def _shapes(geometry: pd.Series) -> set[Shape]:
    closed: set[Shape] = {"area"} if shapely.is_closed(geometry.to_numpy()).any() else set()
    return shapes_in(geometry) | closed
