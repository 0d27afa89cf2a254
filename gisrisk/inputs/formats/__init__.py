"""One reader for each file format. Each returns a `RawLayer`; checks and repairs come after."""

import re
from dataclasses import replace
from pathlib import Path

from gisrisk.errors import InputError, listing
from gisrisk.inputs import files
from gisrisk.inputs.formats import (
    archives,
    dxf,
    gdal,
    geojson,
    gml,
    gpx,
    kml,
    mapinfo,
    osm,
    parquet,
    shapefile,
    spreadsheets,
)
from gisrisk.inputs.formats.nested import with_primary_names
from gisrisk.inputs.formats.raw import RawLayer, Reader, Request, SeveralLayersError, choose_layers, joined

_JSON_OBJECT = re.compile(rb'(\xef\xbb\xbf)?[\s\x1e]*\{\s*"[^"]+"\s*:')
# A download often holds one layer in several formats. These are read from a zip if they are alone or named.
_SECOND_CHOICE = {".gdb", ".gml", ".gz", ".ndjson", ".jsonl", ".geojsons"}
_INSTEAD = {
    ".xls": "Save it as .xlsx.",
    **dict.fromkeys([".gdb", ".gdbtable", ".gdbtablx"], "A file geodatabase is a folder ending in .gdb: name that."),
    **dict.fromkeys([".xsd", ".gfs"], "It describes a GML file: name the .gml."),
    ".dwg": "Save it as DXF.",
    **dict.fromkeys([".dbf", ".shx", ".prj", ".cpg"], "It is one part of a shapefile: name the .shp."),
    **dict.fromkeys([".dat", ".map", ".id", ".mid"], "It is one part of a MapInfo table: name the .tab or .mif."),
    **dict.fromkeys([".tif", ".tiff"], "It is a raster, and this input takes features."),
}
# GDAL goes by content, not by name, and some formats that it knows fetch from the network.
_SIGNATURES = {
    ".gpkg": rb"SQLite format 3\0",
    ".fgb": rb"(?s)fgb.fgb.{4}\0",
    ".gz": rb"\x1f\x8b",
    ".shp": rb"\0\0\x27\x0a",
    ".tab": rb"(?i)\W*!table",
    ".mif": rb"(?i)\W*version",
    ".dxf": rb"(\xef\xbb\xbf)?\s*(0|999|AutoCAD Binary)",
    ".pbf": rb"(?s).{4,8}OSMHeader",
    **dict.fromkeys([".zip", ".kmz", ".xlsx", ".xlsm"], rb"PK"),
}


def read_file(request: Request) -> RawLayer:
    path, suffix = request.path, request.path.suffix.lower()
    if path.is_dir() and not _is_geodatabase(path):
        raise InputError(f"This is a folder. Name a file in it: {listing(_by_name(_datasets(path), path))}.")
    reader = gdal.read_dataset if path.is_dir() else _reader(path, suffix)
    with files.plainly_named(path) as plain:
        return with_primary_names(reader(replace(request, path=plain)))


def _reader(path: Path, suffix: str) -> Reader:
    if suffix not in READERS:
        cure = _INSTEAD.get(suffix, f"Save it as one of {', '.join(READERS)}.")
        raise InputError(f"Files ending in {suffix!r} are not read. {cure}")
    if not (head := files.read_bytes(path, 64)):
        raise InputError("The file is empty. Export it again.")
    if not re.match(_SIGNATURES.get(suffix, b""), head):
        raise InputError(
            f"This is not a {suffix} file, whatever its name, or it is locked by a password. Export it again."
        )
    if READERS[suffix] is spreadsheets.read_csv and _JSON_OBJECT.match(head):  # as Microsoft's footprints are
        return geojson.read_geojson
    return READERS[suffix]


def _is_geodatabase(path: Path) -> bool:
    return path.suffix.lower() == ".gdb" and (path / "a00000001.gdbtable").is_file()


def _datasets(folder: Path) -> list[Path]:
    """What can be read under a folder."""
    endings = READERS.keys() - {".zip", ".txt"}
    return [
        path
        for path in [folder, *sorted(folder.rglob("*"))]
        if _is_geodatabase(path) or (path.suffix.lower() in endings and path.is_file() and path.name[0] != ".")
    ]


def _by_name(paths: list[Path], folder: Path) -> dict[str, Path]:
    """Files by their name without its ending, if that tells them apart."""
    short = {path.stem: path for path in paths}
    return short if len(short) == len(paths) else {path.relative_to(folder).as_posix(): path for path in paths}


def _read_gzip(request: Request) -> RawLayer:
    if Path(request.path.stem).suffix.lower() not in READERS.keys() - {".zip", ".gz"}:
        raise InputError("Its name does not show a format that is read, as route.geojson.gz does. Unpack or rename it.")
    with archives.gunzipped(request.path) as file:
        return read_file(replace(request, path=file))


def _read_zip(request: Request) -> RawLayer:
    """The files in a zip are its layers."""
    with archives.unzipped(request.path) as folder:
        found = _datasets(folder)
        usual = [path for path in found if path.suffix.lower() not in _SECOND_CHOICE] or found
        datasets, spare = _by_name(usual, folder), {path.name: path for path in found if path not in usual}
        if request.spec.layer and spare.keys() & set(request.spec.layer):
            return _read_members(datasets | spare, request)
        if request.spec.layer or not spare:
            return _read_members(datasets, request)
        request.log.warn(
            "archive_holds_more",
            'The archive also holds {files}. To read that, set layer = "{file}".',
            files=listing(spare),
            file=next(iter(spare)),
        )
        try:
            return _read_members(datasets, request)
        except SeveralLayersError as error:
            raise SeveralLayersError(request.role, [*error.names, *spare]) from error
        except InputError as error:
            hint = f'The archive also holds {listing(spare)}. To read that, set layer = "{next(iter(spare))}".'
            raise InputError(*error.problems, hint) from error


def _read_members(datasets: dict[str, Path], request: Request) -> RawLayer:
    whole = request.spec.model_copy(update={"layer": ()})
    if len(datasets) == 1:
        ((name, path),) = datasets.items()
        names_file = request.spec.layer == (name,) and not (path.is_dir() and name in gdal.list_layers(path))
        return read_file(replace(request, path=path, spec=whole if names_file else request.spec))
    chosen = choose_layers({name: shapefile.declared_shapes(path) for name, path in datasets.items()}, request)
    try:
        return joined([read_file(replace(request, path=datasets[name], spec=whole)) for name in chosen])
    except SeveralLayersError as error:
        raise InputError(
            f"A file in the archive has layers of its own: {listing(error.names)}. Unpack it and name the file."
        ) from error


READERS: dict[str, Reader] = {
    ".gpkg": gdal.read_dataset,
    ".shp": shapefile.read_shapefile,
    ".zip": _read_zip,
    ".gz": _read_gzip,
    **dict.fromkeys([".geojson", ".json", ".geojsonl", ".geojsons", ".ndjson", ".jsonl"], geojson.read_geojson),
    ".gml": gml.read_gml,
    **dict.fromkeys([".kml", ".kmz"], kml.read_kml),
    ".gpx": gpx.read_gpx,
    ".dxf": dxf.read_dxf,
    **dict.fromkeys([".tab", ".mif"], mapinfo.read_mapinfo),
    ".fgb": gdal.read_dataset,
    **dict.fromkeys([".parquet", ".geoparquet"], parquet.read_parquet),
    ".pbf": osm.read_osm,
    **dict.fromkeys([".csv", ".tsv", ".txt"], spreadsheets.read_csv),
    **dict.fromkeys([".xlsx", ".xlsm"], spreadsheets.read_xlsx),
}
