"""Finds input files on disk and fingerprints them."""

import hashlib
import os
import re
import shutil
import sqlite3
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from gisrisk.errors import InputError, suggest

_COMPANIONS = {
    ".shp": {".shx", ".dbf", ".prj", ".cpg"},
    ".tab": {".dat", ".map", ".id"},
    ".mif": {".mid"},
    ".gpkg": {".gpkg-wal"},
}


def locate(path: Path, folder: Path) -> Path:
    """The file that a study names. A study written on Windows finds it elsewhere too."""
    found = folder / path.expanduser()
    if found.exists():
        return found
    found = folder
    for part in Path(str(path).strip().replace("\\", "/")).parts:
        if not (found / part).exists():
            names = [entry.name for entry in found.iterdir()] if found.is_dir() else []
            alike = [name for name in names if _folded(name) == _folded(part)]
            if len(alike) != 1:
                hint = suggest(part, names)
                raise InputError(
                    f"There is no {part!r} in {found.resolve()}. "
                    + (hint if hint.startswith("Did") else "Paths in a study are relative to the study file.")
                )
            part = alike[0]
        found /= part
    return found


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def read_bytes(path: Path, most: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"The file cannot be opened: {error.strerror}. Check the path.") from error


def companion(path: Path, suffix: str) -> Path | None:
    """The file beside ``path`` with another ending, in either letter case."""
    return next((other for s in (suffix, suffix.upper()) if (other := path.with_suffix(s)).is_file()), None)


def require(path: Path, *suffixes: str) -> Path:
    """The last of a file's companions, all of which must be there."""
    for suffix in suffixes:
        if (found := companion(path, suffix)) is None:
            raise InputError(f"{path.with_suffix(suffix).name} is missing. Copy all the files of the layer together.")
    assert found is not None
    return found


def parts_of(path: Path) -> list[Path]:
    """All the files of one dataset."""
    if path.is_dir():  # a file geodatabase, in which ArcGIS keeps locks while it is open
        return sorted(part for part in path.iterdir() if part.is_file() and part.suffix != ".lock")
    others = (companion(path, suffix) for suffix in sorted(_COMPANIONS.get(path.suffix.lower(), ())))
    return [path, *filter(None, others)]


@contextmanager
def plainly_named(path: Path, *, writing: bool = False) -> Iterator[Path]:
    """A path that pyogrio takes as it is. It reads "!", ";" and "?" as parts of a URL, so those get a copy."""
    if not re.search("[!;?]", str(path)):
        yield path
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch) / re.sub("[!;?]", "_", path.name)
        if path.is_dir():
            copy.mkdir()
        for part in [] if writing else parts_of(path):
            shutil.copyfile(part, copy / part.name if path.is_dir() else copy.with_suffix(part.suffix))
        yield copy
        if writing:
            shutil.move(copy, path)


def sqlite_uri(path: PurePath) -> str:
    """The URI of an absolute path. SQLite takes no host, so the server of a Windows share goes in the path."""
    name = path.as_posix()
    return "file://" + quote(os.fsencode(name if name.startswith("/") else f"/{name}"), safe="/:")


def read_only_database(path: Path) -> closing[sqlite3.Connection]:
    """An SQLite file, opened without locking it or writing beside it."""
    return closing(sqlite3.connect(f"{sqlite_uri(path.resolve())}?mode=ro&immutable=1", uri=True))


def fingerprint(path: Path) -> str:
    """SHA-256 of a file, or of the files of a dataset one after another."""
    digest = hashlib.sha256()
    for part in parts_of(path):
        with part.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()
