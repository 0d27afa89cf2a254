"""One reader for each file format. Each returns a `RawLayer`; checks and repairs come after."""

import re
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from gisrisk.errors import InputError, listing
from gisrisk.inputs import files
from gisrisk.inputs.formats import drawings, gdal, geojson, osm, parquet, shapefile, spreadsheets
from gisrisk.inputs.formats.raw import RawLayer, Reader, Request, SeveralLayersError, choose_layers, joined

_MOST_UNZIPPED = 20e9  # bytes
_INSTEAD = {
    ".xls": "Save it as .xlsx.",
    ".dwg": "Save it as DXF.",
    **dict.fromkeys([".dbf", ".shx", ".prj", ".cpg"], "It is one part of a shapefile: name the .shp."),
    **dict.fromkeys([".dat", ".map", ".id", ".mid"], "It is one part of a MapInfo table: name the .tab or .mif."),
    **dict.fromkeys([".tif", ".tiff"], "It is a raster, and this input takes features."),
}
# GDAL goes by content, not by name, and some formats that it knows fetch from the network.
_SIGNATURES = {
    ".gpkg": rb"SQLite format 3",
    ".fgb": rb"fgb",
    ".shp": rb"\0\0\x27\x0a",
    ".tab": rb"(?i)\W*!table",
    ".mif": rb"(?i)\W*version",
    ".dxf": rb"(\xef\xbb\xbf)?\s*(0|999|AutoCAD Binary)",
    ".pbf": rb"(?s).{4,8}OSMHeader",
    **dict.fromkeys([".zip", ".kmz", ".xlsx", ".xlsm"], rb"PK"),
}


def read_file(request: Request) -> RawLayer:
    path, suffix = request.path, request.path.suffix.lower()
    if path.is_dir():
        raise InputError(f"This is a folder. Name a file in it: {listing(_datasets(path))}.")
    if suffix not in READERS:
        cure = _INSTEAD.get(suffix, f"Save it as one of {', '.join(READERS)}.")
        raise InputError(f"Files ending in {suffix!r} are not read. {cure}")
    if not (head := files.read_bytes(path, 64)):
        raise InputError("The file is empty. Export it again.")
    if not re.match(_SIGNATURES.get(suffix, b""), head):
        raise InputError(
            f"This is not a {suffix} file, whatever its name, or it is locked by a password. Export it again."
        )
    with files.plainly_named(path) as plain:
        return READERS[suffix](replace(request, path=plain))


def _datasets(folder: Path) -> dict[str, Path]:
    """The files under a folder that can be read, by their name without its ending if that tells them apart."""
    found = [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in READERS.keys() - {".zip", ".txt"} and not path.name.startswith(".") and path.is_file()
    ]
    short = {path.stem: path for path in found}
    return short if len(short) == len(found) else {path.relative_to(folder).as_posix(): path for path in found}


def _read_archive(request: Request) -> RawLayer:
    """The files in a zip are its layers."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            with zipfile.ZipFile(request.path, metadata_encoding="cp866") as archive:  # as Windows zips Cyrillic
                if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNZIPPED:
                    raise InputError("The archive is too large to unpack here. Unpack it and name the file.")
                archive.extractall(scratch)
        except (zipfile.BadZipFile, RuntimeError, OSError, EOFError) as error:
            raise InputError(f"The archive cannot be unpacked: {error}. Unpack it and name the file.") from error
        datasets = _datasets(Path(scratch))
        if len(datasets) == 1:
            name, path = datasets.popitem()
            inner = () if request.spec.layer == (name,) else request.spec.layer
            return read_file(replace(request, path=path, spec=request.spec.model_copy(update={"layer": inner})))
        shapes = {name: shapefile.declared_shapes(path) for name, path in datasets.items()}
        whole = request.spec.model_copy(update={"layer": ()})
        chosen = choose_layers(shapes, request)
        try:
            return joined([read_file(replace(request, path=datasets[name], spec=whole)) for name in chosen])
        except SeveralLayersError as error:
            raise InputError(
                f"A file in the archive has layers of its own: {listing(error.names)}. Unpack it and name the file."
            ) from error


READERS: dict[str, Reader] = {
    ".gpkg": gdal.read_dataset,
    ".shp": shapefile.read_shapefile,
    ".zip": _read_archive,
    **dict.fromkeys([".geojson", ".json", ".geojsonl"], geojson.read_geojson),
    **dict.fromkeys([".kml", ".kmz"], drawings.read_kml),
    ".gpx": drawings.read_gpx,
    ".dxf": drawings.read_dxf,
    **dict.fromkeys([".tab", ".mif"], shapefile.read_mapinfo),
    ".fgb": gdal.read_dataset,
    **dict.fromkeys([".parquet", ".geoparquet"], parquet.read_parquet),
    ".pbf": osm.read_osm,
    **dict.fromkeys([".csv", ".tsv", ".txt"], spreadsheets.read_csv),
    **dict.fromkeys([".xlsx", ".xlsm"], spreadsheets.read_xlsx),
}
