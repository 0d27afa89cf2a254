"""KML, GPX and DXF, which keep routes, outlines, markers and labels side by side."""

import html
import re
import zipfile
from contextlib import suppress
from dataclasses import replace
from typing import Any
from xml.dom import expatbuilder
from xml.parsers.expat import ExpatError

import pandas as pd
import shapely

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.columns import exact
from gisrisk.inputs.fields import Shape
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.raw import RawLayer, Request, choose_layers, joined, shapes_in
from gisrisk.inputs.text import decode, infer_encoding

_KML_STYLING = ["altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"]
_KML_LINK = re.compile(rb"(?s)<NetworkLink[\s>].*?<href>(.*?)</href>")
_BALLOON_ROW = re.compile(r"(?i)<tr[^>]*>\s*<t[dh][^>]*>([^<]*)</t[dh]>\s*<td[^>]*>([^<]*)</td>\s*</tr>")
_CAD_CODE_PAGE = re.compile(rb"(?i)\$DWGCODEPAGE\s+3\s+(?!ansi_1252)")
_CAD_OWN_OBJECT = re.compile(
    rb"\n *0\r?\n(?:ACAD_PROXY_ENTITY|AECC_(?:PIPE|PRESSURE_PIPE|ALIGNMENT|FEATURE_LINE))\r?\n"
)
_GPX_LAYERS = ["tracks", "routes", "waypoints"]


def read_kml(request: Request) -> RawLayer:
    """All folders, or those that the study names. Column ``folder`` says where a feature came from."""
    documents = {name: _xml(data, "kml", request) for name, data in _kml_documents(request).items()}
    links = [link.decode() for source in documents.values() for link in _KML_LINK.findall(source)]
    if any(not any(name.endswith(link.strip()) for name in documents) for link in links):
        request.log.warn("It links to other files, which were not read. Save their features into this one.")
    sources = list(documents.values())
    layers = []
    for source in _within_folders(sources, request.spec.layer) if request.spec.layer else sources:
        for position, name in enumerate(gdal.layer_names(source)):
            raw = gdal.read_one(source, request.log, layer=position)
            table = _with_balloon_tables(
                raw.table.drop(columns=_KML_STYLING, errors="ignore").dropna(axis=1, how="all")
            )
            layers.append(replace(raw, table=table.assign(folder=table.get("folder", name))))
    return _drawing(layers)


def _within_folders(sources: list[bytes], wanted: tuple[str, ...]) -> list[bytes]:
    """The documents less the placemarks outside the named folders. To GDAL, a subfolder is an unrelated layer."""
    try:
        trees = [expatbuilder.parseString(source, namespaces=False) for source in sources]
    except ExpatError as error:
        raise InputError(f"The file cannot be read: {error}. It may be damaged: export it again.") from error
    marks = [(mark, _folders_around(mark)) for tree in trees for mark in tree.getElementsByTagName("Placemark")]
    known = dict.fromkeys(name for _, folders in marks for name in folders)
    chosen = {exact(name, known, "folder") for name in wanted}
    for mark, folders in marks:
        if chosen.isdisjoint(folders) and mark.parentNode:
            mark.parentNode.removeChild(mark)
    return [tree.toxml("utf-8") for tree in trees]


def _folders_around(node: Any) -> list[str]:
    names = []
    while node := node.parentNode:
        if title := next((child for child in node.childNodes if child.nodeName == "name"), None):
            names.append("".join(text.nodeValue or "" for text in title.childNodes).strip())
    return names


def _with_balloon_tables(table: pd.DataFrame) -> pd.DataFrame:
    """ArcGIS keeps a feature's values only as an HTML table in its description."""
    if "description" not in table:
        return table
    rows = [
        {html.unescape(name).strip(): html.unescape(value).strip() for name, value in _BALLOON_ROW.findall(text)}
        for text in table["description"].fillna("")
    ]
    values = pd.DataFrame(rows, index=table.index, dtype=object).replace("<Null>", None)
    return table.join(values[[name for name in values.columns if name and name not in table]])


def read_gpx(request: Request) -> RawLayer:
    """Tracks and routes for a layer of lines, and waypoints for any other."""
    source = _xml(files.read_bytes(request.path), "gpx", request)
    layers = {name: gdal.read_one(source, request.log, layer=name) for name in _GPX_LAYERS}
    names = [exact(name, layers, "layer") for name in request.spec.layer]
    if not names:
        names = _GPX_LAYERS[:2] if request.role.shapes == ("line",) else _GPX_LAYERS
        if unread := sum(len(raw.table) for name, raw in layers.items() if name not in names):
            request.log.note(f"{unread:,} waypoints were not read: they are not lines.")
    raw = _drawing([layers[name] for name in names])
    # GDAL writes other columns into a GPX under this prefix.
    return replace(
        raw, table=raw.table.dropna(axis=1, how="all").rename(columns=lambda name: name.removeprefix("ogr_"))
    )


def read_dxf(request: Request) -> RawLayer:
    """The entities of one or more CAD layers. Text and the paper space are not features."""
    data = files.read_bytes(request.path)
    if _CAD_OWN_OBJECT.search(data):
        request.log.warn("It has Civil 3D or proxy objects, which were not read. Explode them to polylines.")
    encoding = request.spec.encoding or _cad_encoding(data, request)
    # A block taken whole is on the layer of its insert, which would hide a pipe drawn within it on another layer.
    with gdal.configured(DXF_MERGE_BLOCK_GEOMETRIES="NO" if request.role.shapes == ("line",) else "YES"):
        raw = gdal.read_one(request.path, request.log, **({"ENCODING": encoding.upper()} if encoding else {}))
    assert raw.geometry is not None
    is_label = raw.table["Text"].notna() & (shapely.get_dimensions(raw.geometry) == 0)
    is_label |= raw.table["SubClasses"].fillna("").str.contains("Dimension|Leader")
    annotation = is_label | (raw.table["PaperSpace"] == 1)
    if annotation.any():
        request.log.note(f"{annotation.sum():,} texts, dimensions and paper-space entities were not read.")
    spelling: dict[str, str] = {}  # CAD layers are the same in any letter case
    layers = raw.table["Layer"].fillna("0").map(lambda name: spelling.setdefault(name.casefold(), name))
    layer, geometry = layers[~annotation], raw.geometry[~annotation]
    names = choose_layers({name: _cad_shapes(group) for name, group in geometry.groupby(layer)}, request)
    raw = raw.rows(~annotation & layers.isin(names))
    return replace(raw, table=raw.table[["Layer", "EntityHandle"]], drawing=True)


def _cad_encoding(data: bytes, request: Request) -> str | None:
    """None to follow the code page in the header. Drawings since 2007 are UTF-8 whatever it says."""
    if data.isascii() or data.startswith(b"AutoCAD Binary"):
        return None
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    return None if _CAD_CODE_PAGE.search(data) else infer_encoding(data, request.log)


def _cad_shapes(geometry: pd.Series) -> set[Shape]:
    closed: set[Shape] = {"area"} if shapely.is_closed(geometry.to_numpy()).any() else set()
    return shapes_in(geometry) | closed


def _drawing(layers: list[RawLayer]) -> RawLayer:
    if not (filled := [raw for raw in layers if len(raw.table)]):
        raise InputError("It has no features of the kind needed. Check that this is the right file.")
    return replace(joined(filled), drawing=True)


def _kml_documents(request: Request) -> dict[str, bytes]:
    if request.path.suffix.lower() == ".kml":
        return {"": files.read_bytes(request.path)}
    try:
        with zipfile.ZipFile(request.path) as archive:
            names = [name for name in archive.namelist() if re.search(r"(?i)(^|/)[^./][^/]*\.kml$", name)]
            return {name: archive.read(name) for name in names}
    except (zipfile.BadZipFile, RuntimeError, EOFError) as error:
        raise InputError(f"The KMZ cannot be unpacked: {error}. Export it again.") from error


def _xml(data: bytes, root: str, request: Request) -> bytes:
    """The document in UTF-8, which is all that GDAL's KML reader takes."""
    declared = re.match(rb"<\?xml[^>]*encoding=.(windows-\d+|cp\d+|koi8-.|iso-8859-\d+)", data, re.IGNORECASE)
    text = decode(data, request.spec.encoding or (declared[1].decode() if declared else None), request.log)
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    if not re.match(rf"(?s)\s*(<!--.*?-->\s*|<\?.*?\?>\s*)*<(\w+:)?{root}[\s>]", text):
        raise InputError(f"This is not a {root.upper()} file, whatever its name. Export it again.")
    return f'<?xml version="1.0" encoding="UTF-8"?>{text}'.encode()
