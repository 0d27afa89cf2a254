"""Makes a sparse TIFF an ordinary one. GDAL reads a tile that is not stored as zeros, but libtiff refuses the file."""

import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

_BITS, _WIDTH, _LENGTH, _OFFSETS, _SIZES = 258, 322, 323, 324, 325  # tags
_UNSIGNED = {3: "<u2", 4: "<u4", 16: "<u8"}  # by field type


class _Field(NamedTuple):
    position: int  # of its values in the file
    values: np.ndarray


def fill_missing_tiles(path: Path) -> None:
    """Points them all at one tile of zeros, so the file hardly grows. It must be little-endian and deflated."""
    with path.open("r+b") as file:
        for fields in list(_directories(file)):
            if not (missing := fields[_SIZES].values == 0).any():
                continue
            bits, width, length = (int(fields[tag].values[0]) for tag in (_BITS, _WIDTH, _LENGTH))
            zeros, end = zlib.compress(bytes(width * length * bits // 8)), file.seek(0, 2)
            file.write(zeros)
            for (position, values), value in ((fields[_OFFSETS], end), (fields[_SIZES], len(zeros))):
                values[missing] = value
                file.seek(position)
                file.write(values.tobytes())


def _directories(file: BinaryIO) -> Iterator[dict[int, _Field]]:
    """The whole-number fields of the image and of each overview, by tag."""

    def read(position: int, layout: str) -> tuple[int, ...]:
        file.seek(position)
        return struct.unpack(f"<{layout}", file.read(struct.calcsize(f"<{layout}")))

    word, size, counter, counter_size = ("Q", 8, "Q", 8) if read(2, "H") == (43,) else ("I", 4, "H", 2)  # 43: BigTIFF
    (start,) = read(size, word)
    while start:
        fields, first, step = {}, start + counter_size, 4 + 2 * size
        entries = range(first, first + read(start, counter)[0] * step, step)
        for entry in entries:
            tag, kind, count, pointer = read(entry, f"HH{word}{word}")
            if kind in _UNSIGNED:
                length = count * np.dtype(_UNSIGNED[kind]).itemsize
                position = file.seek(pointer if length > size else entry + 4 + size)
                fields[tag] = _Field(position, np.frombuffer(file.read(length), _UNSIGNED[kind]).copy())
        yield fields
        (start,) = read(entries.stop, word)
