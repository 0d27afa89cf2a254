"""Tells whether a study and its files are still those that an answer was given for."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from gisrisk.api import Study
from gisrisk.engine.watched_files import stamps
from gisrisk.workbench.bench import Bench


def named_files(file: Path) -> str:
    """Of the study and the files that it names. It can be taken before they are read."""
    study = Study.from_file(file)
    return digest([study._file.sha256, *(stamps(path, file.parent) for path in _paths(study._settings))])


def edition(bench: Bench, file: Path, named: str | None = None) -> str:
    """Also of the files that its last run read, since a layer's cells can name some."""
    read = (stamps(path, file.parent) for path in bench.inputs.get(file, ()) if path != file)
    return digest([named or named_files(file), *read])


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:32]


def _paths(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, BaseModel | dict | list | tuple):
        for inner in value if isinstance(value, list | tuple) else dict(value).values():
            yield from _paths(inner)
