"""The archive that QGIS installs: the plug-in's code, its words, and the place of this command."""

import io
import json
import os
import shutil
import sys
import sysconfig
import zipfile
from importlib.resources import files
from pathlib import Path
from typing import Any

from gisrisk import analyses
from gisrisk._version import __version__
from gisrisk.analyses.planning.rules import built_in_titles
from gisrisk.analyses.planning.view import site
from gisrisk.analyses.planning.view.styles import VERDICT_COLOURS
from gisrisk.errors import OutputError
from gisrisk.outputs.text import words

NAME = "gisrisk_processing"  # as "gisrisk" it would hide the package from QGIS's Python
_TABLES = ("qgis", "layer", "role", "use", "verdict", "lethal_zone")
_SENTENCES = ("site_lethal", "site_lethal_yet", "site_lethality", "site_measures", "site_no_margin")


def write_plugin(file: Path) -> None:
    """It replaces an earlier copy of the plug-in, and no other file."""
    if file.suffix.lower() != ".zip":
        raise OutputError(f"{file} cannot hold the plug-in. End its name in .zip.")
    content = _archive()
    try:
        if file.exists() and not _is_plugin(file):
            raise OutputError(f"{file} already exists, and is kept. Give --out the name of a new file.")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
    except OutputError:
        raise
    except OSError as error:
        raise OutputError(f"{file} cannot be written: {error.strerror}. Choose another with --out.") from error


def _is_plugin(file: Path) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            return {name.partition("/")[0] for name in archive.namelist()} == {NAME}
    except zipfile.BadZipFile:
        return False


def _archive() -> bytes:
    package, content = files("gisrisk.qgis"), io.BytesIO()
    texts = {each.name: each.read_text("utf-8") for each in (package / "plugin").iterdir() if each.name.endswith(".py")}
    texts["metadata.txt"] = (package / "metadata.txt").read_text("utf-8").format(version=__version__)
    facts = {"command": _command(), "colours": VERDICT_COLOURS, "words": {each: _words(each) for each in ("en", "uk")}}
    texts["facts.json"] = json.dumps(facts, indent=1, ensure_ascii=False)
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in sorted(texts.items()):
            archive.writestr(f"{NAME}/{name}", text)
    return content.getvalue()


def _command() -> str | None:
    """Where this command is. QGIS, started from a desktop, has no virtual environment on its PATH."""
    folders = os.pathsep.join([str(Path(sys.argv[0]).parent), sysconfig.get_path("scripts")])
    found = shutil.which("gisrisk", path=folders)
    return found and str(Path(found).absolute())


def _words(language: str) -> dict[str, Any]:
    text = words(language, [*analyses.views(), site.__name__, "gisrisk.qgis"])
    text["qgis"] |= {key: text["report"][key] for key in _SENTENCES}
    text["layer"] = text["table"] | text["layer"]
    return {table: text[table] for table in _TABLES} | {"rules": built_in_titles(language)}
