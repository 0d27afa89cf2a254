"""Unpacks zip and gzip files, up to a limit."""

import gzip
import lzma
import re
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gisrisk.errors import InputError

DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, OSError, EOFError, ValueError)
MOST_UNZIPPED = 20e9  # bytes
MOST_IN_MEMORY = 4e9  # bytes; what comes in a gzip or a KMZ is text, which is read whole
_UTF8_FLAG = 0x800
_TOO_LARGE = "The archive is too large to unpack here. Unpack it and name the file."


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            f"The archive cannot be unpacked: {error}. Download it again, or unpack it and name the file."
        ) from error


@contextmanager
def unzipped(path: Path) -> Iterator[Path]:
    """A temporary folder with the files of a zip."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        with _unpacking(), zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNZIPPED:
                raise InputError(_TOO_LARGE)
            if "a00000001.gdbtable" in archive.namelist():  # a geodatabase zipped without its folder
                folder /= f"{path.name.partition('.')[0] or 'layers'}.gdb"
            for entry in archive.infolist():
                entry.filename = unicodedata.normalize("NFC", _name(entry))
                archive.extract(entry, folder)
        yield folder


def read_members(path: Path, pattern: str) -> dict[str, bytes]:
    """The content of the files in a zip whose names match."""
    with _unpacking(), zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if re.search(pattern, entry.filename)]
        if sum(entry.file_size for entry in entries) > MOST_IN_MEMORY:
            raise InputError(_TOO_LARGE)
        return {_name(entry): archive.read(entry) for entry in entries}


def _name(entry: zipfile.ZipInfo) -> str:
    """A name with no mark is UTF-8 from a Mac, or CP866 as Windows zips Cyrillic."""
    if not entry.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeEncodeError):  # then zipfile found it in a Unicode field
            written = entry.filename.encode("cp437")
            with suppress(UnicodeDecodeError):
                return written.decode()
            return written.decode("cp866")
    return entry.filename


@contextmanager
def gunzipped(path: Path) -> Iterator[Path]:
    """A temporary file with the content of a gzip, named like it without the ``.gz``."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        file = Path(scratch) / path.stem
        with _unpacking(), gzip.open(path) as packed, file.open("wb") as plain:
            while block := packed.read(1 << 20):
                if plain.tell() + len(block) > MOST_IN_MEMORY:  # a gzip's own word on its size cannot be trusted
                    raise InputError(_TOO_LARGE)
                plain.write(block)
        yield file
