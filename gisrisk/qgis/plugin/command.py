"""Finds the ``gisrisk`` command, and runs it apart from QGIS's own libraries."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig

from .log import Log, failure
from .words import FACTS, say

SETTING = "GISRISK_COMMAND"
_OF_QGIS = ("PYTHON", "__PYVENV", "PROJ_", "GDAL_", "OGR_", "CPL_", "GEOTIFF_", "DYLD_", "QT_")
_OF_TERMINALS = ("FORCE_COLOR", "TTY_COMPATIBLE")
_USUAL_FOLDERS = ("~/.local/bin", "/opt/homebrew/bin", "/usr/local/bin")
_GRACE = 2  # seconds in which a cancelled command may clear its temporary files


def find() -> str:
    """The one in the settings, or else the one that wrote this plug-in, or else any."""
    chosen = (ProcessingConfig.getSetting(SETTING) or "").strip(' "')
    if chosen:
        places = [shutil.which(str(Path(chosen).expanduser()))]
    else:
        folders = [*os.get_exec_path(), *map(os.path.expanduser, _USUAL_FOLDERS)]
        places = [shutil.which(FACTS["command"] or "gisrisk"), shutil.which("gisrisk", path=os.pathsep.join(folders))]
    for place in filter(None, places):
        return place
    raise failure(f"{say('wrong_setting', path=chosen) if chosen else say('not_found')} {say('install')}")


def call(command: list[str], log: Log) -> str:
    """Returns what it printed. Its progress goes to the log, and its errors are raised."""
    log.stop_if_cancelled()
    log.console(subprocess.list2cmdline(command))
    # Files, unlike pipes, are read without waiting on every system, and never fill up.
    with tempfile.TemporaryDirectory() as scratch:
        out, err = Path(scratch, "out"), Path(scratch, "err")
        process = _start(command, out, err)
        try:
            said = _follow(process, err, log)
        finally:
            if process.poll() is None:
                _end(process)
        if process.returncode:
            raise failure("\n".join([say("failed", code=process.returncode), *said]))
        for line in said:
            log.console(line)
        return out.read_text("utf-8", "replace")


def _start(command: list[str], out: Path, err: Path) -> subprocess.Popen[bytes]:
    kept = {name: value for name, value in os.environ.items() if not name.upper().startswith(_OF_QGIS + _OF_TERMINALS)}
    try:
        with out.open("wb") as stdout, err.open("wb") as stderr:
            return subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                env={**kept, "GISRISK_PROGRESS": "json", "COLUMNS": "80"},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    except OSError as error:
        raise failure(f"{say('not_started', path=command[0], reason=error.strerror)} {say('install')}") from error


def _follow(process: subprocess.Popen[bytes], err: Path, log: Log) -> list[str]:
    """Until it ends. Returns the lines that were no progress."""
    said, rest = [], b""
    with err.open("rb") as growing:
        while True:
            has_ended = process.poll() is not None
            *lines, rest = (rest + growing.read() + b"\n" * has_ended).split(b"\n")
            for line in (each.decode("utf-8", "replace").rstrip() for each in lines if each.strip()):
                try:
                    step = json.loads(line)
                    log.step(step["task"], step["done"], step["total"])
                except (ValueError, KeyError, TypeError):
                    said.append(line)
            if has_ended:
                return said
            log.stop_if_cancelled()
            time.sleep(0.1)


def _end(process: subprocess.Popen[bytes]) -> None:
    """With all that it started: on Windows, gisrisk.exe only launches the Python that does the work."""
    if sys.platform == "win32":
        taskkill = Path(os.environ["SYSTEMROOT"], "System32", "taskkill.exe")
        subprocess.run([str(taskkill), "/T", "/F", "/PID", str(process.pid)], creationflags=subprocess.CREATE_NO_WINDOW)
    else:
        for how in (signal.SIGINT, signal.SIGKILL):
            with suppress(ProcessLookupError, PermissionError, subprocess.TimeoutExpired):
                os.killpg(process.pid, how)
                process.wait(_GRACE)
    process.kill()
    process.wait()
