"""Replaces a set of files in a folder as a whole, and touches nothing else in it.

New files are written to a hidden folder. The old ones are then moved aside and the new ones moved in,
which takes microseconds. If a kill falls within them, the next run puts the old files back.
"""

import json
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from gisrisk.errors import OutputError

_WORK = ".gisrisk"


@contextmanager
def work_area(folder: Path) -> Iterator[Path]:
    """Sole use of ``folder``, with any interrupted swap undone. Yields an empty folder to write into."""
    work = folder / _WORK
    work.mkdir(parents=True, exist_ok=True)
    with _locked(work / "lock", folder):
        try:
            _reset(folder)
            (work / "new").mkdir()
            yield work / "new"
        finally:
            _reset(folder)
    shutil.rmtree(work, ignore_errors=True)


def swap_in(folder: Path, old: list[str]) -> None:
    """Put the files of the work area in the place of ``old``."""
    work = folder / _WORK
    new = sorted(file.name for file in (work / "new").iterdir())
    for name in new:
        _flush(work / "new" / name)
    (work / "old").mkdir()
    (work / "plan").write_text(json.dumps(new), encoding="utf-8")
    _flush(work / "plan")
    (work / "plan").replace(work / "journal")
    for name in old:
        (folder / name).replace(work / "old" / name)
    for name in new:
        (work / "new" / name).replace(folder / name)
    (work / "journal").unlink()


def is_interrupted(folder: Path) -> bool:
    return (folder / _WORK / "journal").exists()


def _reset(folder: Path) -> None:
    """Undo a swap that did not finish, and clear the work area. It may itself be interrupted at any point."""
    work = folder / _WORK
    if is_interrupted(folder):
        for name in json.loads((work / "journal").read_text(encoding="utf-8")):
            moved_in = not (work / "new" / name).exists() and (folder / name).exists()
            if moved_in and Path(name).name == name:
                (folder / name).replace(work / "new" / name)
        for file in (work / "old").iterdir():
            file.replace(folder / file.name)
        (work / "journal").unlink()
    for name in ("new", "old"):
        shutil.rmtree(work / name, ignore_errors=True)


@contextmanager
def _locked(file: Path, folder: Path) -> Iterator[None]:
    """SQLite gives a lock that works on every system and ends with its process."""
    with closing(sqlite3.connect(file, timeout=0)) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise OSError(str(error)) from error
            raise OutputError(f"Another run is writing to {folder}. Wait for it, or use another folder.") from error
        try:
            yield
        except BaseException:
            lock.close()
            if not is_interrupted(folder):
                shutil.rmtree(file.parent, ignore_errors=True)
            raise


def _flush(file: Path) -> None:
    with file.open("rb+") as opened:
        os.fsync(opened.fileno())


def check_page_file(file: Path) -> None:
    if file.suffix.lower() not in (".html", ".htm"):
        raise OutputError(f"{file} cannot hold a page. End its name in .html.")


def write_page(file: Path, html: str) -> None:
    check_page_file(file)
    write_whole(file, html.encode())


def write_whole(file: Path, content: bytes) -> None:
    """An earlier file is replaced whole, or stays as it was."""
    draft = file.with_name(f".{file.name}.{os.getpid()}.part")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        if file.is_file():
            shutil.copymode(file, draft)
        draft.replace(file)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise OutputError(f"{file} was not written: {error.strerror}. Choose another place.") from error
