"""One reader for each file format. Each returns a `RawLayer`; checks and repairs come after."""

from gisrisk.errors import InputError
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.raw import RawLayer, Reader, Request

READERS: dict[str, Reader] = dict.fromkeys([".gpkg", ".shp", ".geojson", ".json", ".fgb"], gdal.read_dataset)


def read_file(request: Request) -> RawLayer:
    suffix = request.path.suffix.lower()
    if suffix not in READERS:
        raise InputError(f"Files ending in {suffix!r} are not read. Save it as one of: {', '.join(READERS)}.")
    return READERS[suffix](request)
