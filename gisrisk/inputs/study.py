"""A study: what to compute, and from which layers."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Self

from gisrisk.errors import InputError
from gisrisk.inputs.log import Log
from gisrisk.inputs.settings import Settings
from gisrisk.inputs.toml_file import read_toml, validated
from gisrisk.notices import Notice
from gisrisk.results.summary import FORMAT


class Study:
    """The inputs and settings of one assessment. Layers are read when it is run.

    The keywords are the keys of a study file. A layer is a GeoDataFrame, a path, or a dict with the
    keys of its table, in which ``data`` may stand for ``path``::

        Study(pipelines={"data": routes, "defaults": {"pressure": "5.5 MPa"}}, buildings="houses.shp")
    """

    def __init__(self, **settings: Any) -> None:
        self._settings = validated(Settings, settings)
        self._folder = Path.cwd()
        self._file: Path | None = None
        self._notices: list[Notice] = []

    @classmethod
    def from_file(cls, path: str | PathLike[str], **changes: Any) -> Self:
        """Read a study file. Keywords replace its top-level keys."""
        file, log = Path(path), Log(file=str(path))
        with log.catching():
            table = read_toml(file, log)
            _check_format(table)
            kept = {key: value for key, value in table.items() if key.casefold() not in changes}
            named = "name" in changes or any(key.casefold() == "name" for key in table)
            study = cls(**kept, **changes, **({} if named else {"name": file.stem}))
        log.raise_problems()
        study._folder, study._file, study._notices = file.absolute().parent, file.absolute(), log.notices
        return study

    def __repr__(self) -> str:
        return f"<Study {self._settings.name!r}>"


def _check_format(table: Mapping[str, Any]) -> None:
    version = next((value for key, value in table.items() if key.casefold() == "format"), None)
    if version is None:
        raise InputError(f"The file has no format. Add the line format = {FORMAT} at the top.")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"This study has format {version}, and this gisrisk reads format {FORMAT}. Upgrade gisrisk.")
    if str(version) != str(FORMAT):
        raise InputError(f"format must be the number {FORMAT}, not {version!r}.")
