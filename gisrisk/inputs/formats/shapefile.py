"""Shapefiles: several files for one layer, often with no word on their encoding."""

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
from gisrisk.inputs.text import infer_encoding, overruled

_CODE_PAGE_BYTE = 29
_UNDECLARED = (0, 0x03, 0x57, 0x58, 0x59)  # "Windows ANSI", which programs write whatever the code page is
_CODE_PAGES = {
    0x01: "cp437",
    0x02: "cp850",
    0x26: "cp866",
    0x64: "cp852",
    0x65: "cp866",
    0x96: "mac-cyrillic",
    0xC8: "cp1250",
    0xC9: "cp1251",
}


def read_shapefile(request: Request) -> RawLayer:
    shapes = (files.require(request.path, ".shx").stat().st_size - 100) // 8
    table = files.read_bytes(files.require(request.path, ".dbf"))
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


def declared_shapes(path: Path) -> tuple[Shape, ...]:
    """What a file says it holds, without reading its features. Only a shapefile says."""
    if path.suffix.lower() != ".shp":
        return ANY_SHAPE
    kind = int.from_bytes(files.read_bytes(path, 36)[32:], "little") % 10
    shapes: dict[int, tuple[Shape, ...]] = {1: ("point",), 3: ("line",), 5: ("area",), 8: ("point",)}
    return shapes.get(kind, ANY_SHAPE)


def _encoding(request: Request, table: bytes, text: bytes) -> str | None:
    """None where the files declare one that fits their text, which GDAL then follows."""
    companion = files.companion(request.path, ".cpg")
    declared = files.read_bytes(companion).decode("ascii", "ignore").strip().lower() if companion else ""
    if declared not in ("", "system"):
        page = re.sub(r"^8859[-_]?", "iso8859-", re.sub(r"^(ansi|oem)\W*", "", declared))
        return overruled(text, f"cp{page}" if page.isdecimal() else page, request.log)
    if len(table) < 32:
        return None
    if table[_CODE_PAGE_BYTE] in _UNDECLARED:
        return infer_encoding(text, request.log)
    return overruled(text, _CODE_PAGES.get(table[_CODE_PAGE_BYTE], ""), request.log)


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
