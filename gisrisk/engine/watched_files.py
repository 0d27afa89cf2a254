"""Tells whether an input on disk is still what it was."""

import hashlib
from contextlib import suppress
from pathlib import Path

from gisrisk.errors import InputError
from gisrisk.inputs import files


def dataset(path: Path, folder: Path) -> list[Path]:
    """The file that a study names, and all beside it that share its stem: any may hold its system, mask or schema."""
    with suppress(InputError, OSError):  # its reader will say what is wrong
        found = files.locate(path, folder)
        if found.is_dir():
            return files.parts_of(found)
        stem = found.stem.casefold() + "."
        beside = {each for each in found.parent.iterdir() if each.name.casefold().startswith(stem) and each.is_file()}
        return sorted(beside | {found})
    return []


def content(path: Path, folder: Path) -> object:
    """By its bytes, since a copy can keep a file's time and size. What cannot be read matches nothing."""
    with suppress(OSError):
        if parts := dataset(path, folder):
            return [(part, _digest(part)) for part in parts]
    return lambda: None


def _digest(file: Path) -> bytes:
    with file.open("rb") as opened:
        return hashlib.file_digest(opened, "sha256").digest()


def stamps(path: Path, folder: Path) -> object:
    """Quick to take, and enough to notice a write during a run."""
    with suppress(OSError):
        return [(part, (stat := part.stat()).st_size, stat.st_mtime_ns) for part in dataset(path, folder)]
    return None
