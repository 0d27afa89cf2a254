"""KML and KMZ. GDAL reads the geometry; the values are read here, because it loses those that fit no one schema."""

import re
from dataclasses import replace
from typing import Any
from xml.dom import expatbuilder
from xml.parsers.expat import ExpatError

import pandas as pd

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.columns import exact
from gisrisk.inputs.formats import archives, gdal, xml_text
from gisrisk.inputs.formats.kml_values import Values, children, descendants, numeric_fields, text_of, values_of
from gisrisk.inputs.formats.raw import RawLayer, Request, as_drawing, merged_spellings

_STYLING = ["altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"]
_LINK = re.compile(rb"(?s)<NetworkLink[\s>].*?<href>(.*?)</href>")
_KEY = "placemark:{}"  # stands in for a placemark's name while GDAL has the document


def read_kml(request: Request) -> RawLayer:
    """All folders, or those that the study names. Column ``folder`` says where a feature came from."""
    documents = {name: xml_text.as_utf8(data, "kml", request) for name, data in _documents(request).items()}
    links = [link.decode() for source in documents.values() for link in _LINK.findall(source)]
    if any(not any(name.endswith(link.strip()) for name in documents) for link in links):
        request.log.warn(
            "kml_links_unread", "It links to other files, which were not read. Save their features into this one."
        )
    first_notice = len(request.log.notices)
    try:
        trees = [expatbuilder.parseString(source, namespaces=False) for source in documents.values()]
        if request.spec.layer:
            _keep_folders(trees, request.spec.layer)
        keyed = [(_take_values(tree, request), tree.toxml("utf-8")) for tree in trees]
    except (ExpatError, RecursionError) as error:
        raise InputError(f"The file cannot be read: {error}. It may be damaged: export it again.") from error
    request.log.notices[first_notice:] = dict.fromkeys(request.log.notices[first_notice:])  # many say the same
    layers = []
    for values, source in keyed:
        for position, name in enumerate(gdal.layer_names(source)):
            raw = gdal.read_one(source, request.log, layer=position)
            table = _with_values(raw.table.drop(columns=_STYLING, errors="ignore"), values)
            layers.append(replace(raw, table=table.assign(folder=table.get("folder", name))))
    return as_drawing(layers)


def _documents(request: Request) -> dict[str, bytes]:
    if request.path.suffix.lower() == ".kml":
        return {"": files.read_bytes(request.path)}
    return archives.read_members(request.path, r"(?i)(^|/)[^./][^/]*\.kml$")


def _keep_folders(trees: list[Any], wanted: tuple[str, ...]) -> None:
    """Remove the placemarks outside the named folders. To GDAL, a subfolder is an unrelated layer."""
    marks = [(mark, _folders_around(mark)) for tree in trees for mark in descendants(tree, "Placemark")]
    known = dict.fromkeys(name for _, folders in marks for name in folders)
    chosen = {exact(name, known, "folder") for name in wanted}
    for mark, folders in marks:
        if chosen.isdisjoint(folders) and mark.parentNode:
            mark.parentNode.removeChild(mark)


def _folders_around(node: Any) -> list[str]:
    names: list[str] = []
    while node := node.parentNode:
        names += [text_of(title) for title in children(node, "name")[:1]]
    return names


def _take_values(tree: Any, request: Request) -> dict[str, Values]:
    """Move each placemark's values out of the document, and leave their key as its name."""
    taken, numeric = {}, numeric_fields(tree)
    for number, mark in enumerate(descendants(tree, "Placemark")):
        taken[key := _KEY.format(number)] = values_of(mark, numeric, request)
        for child in children(mark, "name", "description", "ExtendedData", "Metadata"):
            mark.removeChild(child)
        name = tree.createElement(mark.tagName.replace("Placemark", "name"))
        name.appendChild(tree.createTextNode(key))
        mark.insertBefore(name, mark.firstChild)
    return taken


def _with_values(table: pd.DataFrame, values: dict[str, Values]) -> pd.DataFrame:
    rows = []
    for row in table.dropna(axis=1, how="all").to_dict("records"):
        stated = {name: cell for name, cell in row.items() if not pd.isna(cell)}
        rows.append(stated | (values.get(row["Name"], {}) if "Name" in row else {}))
    merged = pd.DataFrame(rows, index=table.index, dtype=object).dropna(axis=1, how="all")
    return merged_spellings(merged).infer_objects()
