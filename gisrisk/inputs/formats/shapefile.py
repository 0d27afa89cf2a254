"""Shapefiles and MapInfo tables: several files for one layer, often with no word on their encoding."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.fields import ANY_SHAPE, Shape
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.raw import RawLayer, Request, distinct_names
from gisrisk.inputs.log import Log
from gisrisk.inputs.text import infer_encoding

_CODE_PAGE_BYTE = 29
_UNDECLARED = (0, 0x03, 0x57, 0x58, 0x59)  # "Windows ANSI", which programs write whatever the code page is


def read_shapefile(request: Request) -> RawLayer:
    shapes = (_require(request.path, ".shx").stat().st_size - 100) // 8
    table = files.read_bytes(_require(request.path, ".dbf"))
    rows = int.from_bytes(table[4:8], "little")
    if rows != shapes:  # GDAL would stop at the shorter of the two
        raise InputError(
            f"It has {shapes:,} shapes, but its .dbf has {rows:,} rows, as happens when a .dbf is edited in a "
            "spreadsheet. Export the layer again."
        )
    text = _dbase_text(table)
    if request.spec.encoding in (None, "utf-8") and _is_cut_utf8(text):
        raw = gdal.read_dataset(request, encoding="ISO-8859-1")
        recoded = raw.table.apply(lambda cells: cells.map(_as_utf8) if cells.dtype.kind == "O" else cells)
        raw = replace(raw, table=recoded.set_axis(distinct_names(recoded.columns.map(_as_utf8)), axis=1))
    else:
        raw = gdal.read_dataset(request, encoding=request.spec.encoding or _encoding(request, table, text))
    return replace(raw, short_names=True)


def read_mapinfo(request: Request) -> RawLayer:
    is_tab = request.path.suffix.lower() == ".tab"
    header = files.read_bytes(request.path, 4096)
    if is_tab and not re.search(rb"(?i)type\s+native", header):
        raise InputError("This MapInfo table only points to other files. Save a copy of it as a native table.")
    table = _require(request.path, *((".map", ".id", ".dat") if is_tab else (".mid",)))
    encoding = request.spec.encoding
    if encoding is None and not re.search(rb'(?i)charset\s+"?(?!neutral)\w', header):
        encoding = infer_encoding(
            b" ".join(re.findall(rb"[^\0-\x1f]{4,}", header + files.read_bytes(table))), request.log
        )
    return gdal.read_dataset(request, encoding=encoding)


def declared_shapes(path: Path) -> tuple[Shape, ...]:
    """What a file says it holds, without reading its features. Only a shapefile says."""
    if path.suffix.lower() != ".shp":
        return ANY_SHAPE
    kind = int.from_bytes(files.read_bytes(path, 36)[32:], "little") % 10
    shapes: dict[int, tuple[Shape, ...]] = {1: ("point",), 3: ("line",), 5: ("area",), 8: ("point",)}
    return shapes.get(kind, ANY_SHAPE)


def _require(path: Path, *suffixes: str) -> Path:
    """The last of a file's companions, all of which must be there."""
    for suffix in suffixes:
        if (found := files.companion(path, suffix)) is None:
            raise InputError(f"{path.with_suffix(suffix).name} is missing. Copy all the files of the layer together.")
    assert found is not None
    return found


def _encoding(request: Request, table: bytes, text: bytes) -> str | None:
    """None where the files declare one, which GDAL then follows."""
    declared = files.companion(request.path, ".cpg")
    if (
        (declared and files.read_bytes(declared).strip().lower() not in (b"", b"system"))
        or len(table) < 32
        or table[_CODE_PAGE_BYTE] not in _UNDECLARED
    ):
        return None
    return infer_encoding(text, request.log)


def _dbase_text(table: bytes) -> bytes:
    """The column names and the records of a .dbf."""
    records = int.from_bytes(table[8:10], "little")
    names = [table[start : start + 11].split(b"\0")[0] for start in range(32, records - 31, 32)]
    return b" ".join([*names, table[records:]])


def _is_cut_utf8(text: bytes) -> bool:
    """Whether this is UTF-8 with a letter cut in two, as where a name ends at ten bytes. GDAL cannot read that."""
    try:
        text.decode()
    except UnicodeDecodeError:
        with suppress(InputError):
            return infer_encoding(text, Log()) == "utf-8"
    return False


def _as_utf8(cell: object) -> object:
    return cell.encode("iso-8859-1").decode(errors="ignore") if isinstance(cell, str) else cell
