"""Finds input files on disk and fingerprints them."""

import hashlib
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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


def parts_of(path: Path) -> list[Path]:
    """All the files of one dataset."""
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
        for part in [] if writing else parts_of(path):
            shutil.copyfile(part, copy.with_suffix(part.suffix))
        yield copy
        if writing:
            shutil.move(copy, path)


def fingerprint(path: Path) -> str:
    """SHA-256 of a file, or of the files of a dataset one after another."""
    digest = hashlib.sha256()
    for part in parts_of(path):
        with part.open("rb") as file:
            while block := file.read(1 << 20):
                digest.update(block)
    return digest.hexdigest()
