"""The results folder: saving a run into it, and opening it again."""

import hashlib
import json
import sqlite3
import zipfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from gisrisk.engine.workers import start_workers
from gisrisk.errors import InputError, OutputError, listing
from gisrisk.outputs import swap
from gisrisk.outputs.display import ViewPackage
from gisrisk.outputs.geopackage import foreign_layers, read_geopackage, write_geopackage
from gisrisk.outputs.geotiff import read_geotiff, write_geotiff
from gisrisk.outputs.report import write_reports
from gisrisk.results.outcome import Outcome
from gisrisk.results.summary import FORMAT

SUMMARY, GEOPACKAGE, GEOTIFF, WORD = "summary.json", "results.gpkg", "risk.tif", "report.docx"
_ELSEWHERE = "or write the results to another folder (--out)."


def _write_map(outcome: Outcome, path: Path) -> None:
    from gisrisk.outputs.webmap import build_map

    path.write_text(build_map(outcome).get_root().render(), encoding="utf-8")


def _write_workbook(outcome: Outcome, path: Path) -> None:
    from gisrisk.outputs.workbook import write_workbook

    write_workbook(outcome, path)


FILES = {"geopackage": GEOPACKAGE, "map": "map.html", "report": "report.html", "workbook": "tables.xlsx", "word": WORD}
_REPORTS = (FILES["report"], WORD)  # written together, from one content
_WRITERS: dict[str, Callable[[Outcome, Path], None]] = {
    GEOPACKAGE: write_geopackage,
    FILES["map"]: _write_map,
    FILES["workbook"]: _write_workbook,
    GEOTIFF: write_geotiff,
}


def _write(outcome: Outcome, paths: list[Path]) -> None:
    if paths[0].name in _REPORTS:
        write_reports(outcome, paths)
    else:
        _WRITERS[paths[0].name](outcome, paths[0])


def save(outcome: Outcome, folder: Path, workers: int | None = None) -> list[Path]:
    names = list(dict.fromkeys(FILES[output] for output in outcome.summary.settings["outputs"]))
    names += [GEOTIFF] * bool(outcome.surface)
    groups = [[name for name in names if name in _REPORTS], *([name] for name in names if name not in _REPORTS)]
    names.append(SUMMARY)
    try:
        with swap.work_area(folder) as aside:
            _replaceable(folder, names, outcome.inputs)
            jobs = [[aside / name for name in group] for group in groups if group]
            with start_workers(workers and max(1, min(workers, len(jobs))), None) as started:
                list(started.map(_write, outcome, jobs))
            written = {"files": names} | ({"word_sha256": _word_digest(aside / WORD)} if WORD in names else {})
            record = json.dumps(outcome.record | written, indent=1, ensure_ascii=False)
            (aside / SUMMARY).write_text(record + "\n", encoding="utf-8")
            # Checked again, since writing can take long enough for somebody to open the old files.
            swap.swap_in(folder, _replaceable(folder, names, outcome.inputs))
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(
            f"The results could not be written to {folder}: {error.strerror or error}. Earlier results are unchanged. "
            f"Close programs that have them open (QGIS, Excel, Word), check the free space and permissions, "
            f"{_ELSEWHERE}"
        ) from error
    return [folder / name for name in names]


def load(folder: Path, views: tuple[str, ...]) -> Outcome:
    if swap.is_interrupted(folder):
        with swap.work_area(folder):
            pass
    record = _record(folder)
    if not record:
        raise InputError(f"{folder} holds no gisrisk results: its {SUMMARY} is missing or not ours.")
    if record["format"] > FORMAT:
        raise InputError(f"{folder} has results of format {record['format']}. Upgrade gisrisk to open them.")
    if not (folder / GEOPACKAGE).is_file():
        raise InputError(f'{folder} has no {GEOPACKAGE}. Run its study again with "geopackage" in outputs.')
    outcome = replace(read_geopackage(folder / GEOPACKAGE), views=views)
    grids = [grid for package in views if (grid := ViewPackage(package).view.grid(outcome))]
    if grids and (folder / GEOTIFF).is_file():
        return replace(outcome, surface=read_geotiff(folder / GEOTIFF, grids[0]))
    return outcome


def _record(folder: Path) -> dict[str, Any]:
    """The summary of the results in a folder; empty if it holds none."""
    try:
        record = json.loads((folder / SUMMARY).read_bytes())
    except (FileNotFoundError, IsADirectoryError, ValueError):
        return {}
    return record if isinstance(record, dict) and {"gisrisk", "format", "files", "layers"} <= set(record) else {}


def _replaceable(folder: Path, names: list[str], inputs: list[Path]) -> list[str]:
    """The files of the earlier results, once it is certain that nothing else would be lost with them."""
    record = _record(folder)
    ours = [SUMMARY, GEOTIFF, *FILES.values()]
    old = [name for name in ours if name in record.get("files", ()) and (folder / name).is_file()]
    for name in dict.fromkeys([*names, *old]):
        file = folder / name
        if file.exists() and any(path.exists() and file.samefile(path) for path in inputs):
            raise OutputError(f"{file} is an input of this study and would be replaced. Move it, {_ELSEWHERE}")
        if file.exists() and name not in old:
            raise OutputError(f"{file} is not part of earlier results and would be replaced. Move it, {_ELSEWHERE}")
    if WORD in old and _word_digest(folder / WORD) != record.get("word_sha256"):
        raise OutputError(f"{folder / WORD} has been edited, and would be replaced. Rename it, {_ELSEWHERE}")
    if GEOPACKAGE in old:
        _require_closed(folder / GEOPACKAGE)
        if added := foreign_layers(folder / GEOPACKAGE, record["layers"]):
            raise OutputError(
                f"{folder / GEOPACKAGE} holds layers that gisrisk did not write: {listing(added)}. "
                f"Move them to another file, {_ELSEWHERE}"
            )
    # A journal or raster statistics left beside an old file would be applied to the new one.
    companions = [name + ending for name in ours for ending in ("-wal", "-shm", "-journal", ".aux.xml")]
    return old + [name for name in companions if name.startswith((*names, *old)) and (folder / name).is_file()]


def _word_digest(file: Path) -> str:
    """Of what it holds, since the archive's own bytes have the time of writing. Empty if it is no archive any more."""
    try:
        with zipfile.ZipFile(file) as archive:
            parts = sorted((part.filename, part.CRC, part.file_size) for part in archive.infolist())
    except zipfile.BadZipFile:
        return ""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _require_closed(geopackage: Path) -> None:
    try:
        with closing(sqlite3.connect(geopackage, timeout=0)) as database:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            database.execute("BEGIN EXCLUSIVE")
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
            raise OutputError(
                f"{geopackage} is open in another program, such as QGIS. Earlier results are unchanged. "
                f"Close it and run again, {_ELSEWHERE}"
            ) from error
