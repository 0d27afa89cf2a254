"""A study: what to compute, and from which layers."""

from collections.abc import Iterable, Mapping
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel

from gisrisk.analyses import installed
from gisrisk.analyses.planning.rules import BUILT_IN
from gisrisk.engine.run import StudyFile
from gisrisk.engine.settings import Settings, study_schema
from gisrisk.errors import InputError, suggest
from gisrisk.inputs.files import fingerprint
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.toml_file import read_toml, validated
from gisrisk.inputs.weather_spec import WeatherSpec
from gisrisk.results.summary import FORMAT

_NEVER_MERGED = ("composition",)  # its shares add up to 1
_ORIGINS = ("path", "data", "cases")  # a table has one of them, so a new one replaces the old


class Study:
    """The inputs and settings of one assessment. It never changes; layers are read when it is run.

    The keywords are the keys of a study file. A layer is a GeoDataFrame, a path, or a dict with the
    keys of its table, in which ``data`` may stand for ``path``::

        Study(pipelines={"data": routes, "defaults": {"pressure": "5.5 MPa"}}, buildings="houses.shp")
    """

    def __init__(self, **settings: Any) -> None:
        self._file = StudyFile()
        self._take(settings)

    @classmethod
    def from_file(cls, path: str | PathLike[str], **changes: Any) -> Self:
        """Read a study file. Keywords replace its top-level keys."""
        file, log = Path(path), Log(file=str(path))
        with log.catching():
            study = cls._from_table(read_toml(file, log), file, changes)
        log.raise_problems()
        return study._standing_for(file, fingerprint(file), log)

    @classmethod
    def _from_table(cls, table: Mapping[str, Any], file: Path, changes: Mapping[str, Any]) -> Self:
        _check_format(table)
        kept = {key: value for key, value in table.items() if key.casefold() not in changes}
        named = "name" in changes or any(key.casefold() == "name" for key in table)
        return cls(**kept, **changes, **({} if named else {"name": file.stem}))

    def _standing_for(self, file: Path, sha256: str, log: Log) -> Self:
        self._file = StudyFile(file.absolute().parent, file.absolute(), sha256, tuple(log.notices))
        return self

    def replace(self, **changes: Any) -> Self:
        """A study with other keys. Tables merge, so a layer keeps its defaults, and None removes a key.

        Lists and a gas's composition are replaced whole. Paths start where the study's own do.
        """
        keys, changes = dict(self._keys), _folded(changes)
        _check_removals(self._settings, changes)
        for key in keys.keys() & changes.keys():
            if isinstance(getattr(self._settings, key), LayerSpec | WeatherSpec) and changes[key] is not None:
                keys[key], own = _as_table(keys[key]), _as_table(changes[key])
                is_new = any(own.get(origin) is not None for origin in _ORIGINS)
                changes[key] = dict.fromkeys(_ORIGINS) | own if is_new else own
        changed = object.__new__(type(self))
        vars(changed).update(vars(self))
        changed._take(_merged(keys, changes))
        return changed

    def with_sources(self, ids: str | Iterable[str] | None = None, **values: Any) -> Self:
        """A study in which some sources, or with None all, have other fields, like ``pressure="4 MPa"``."""
        named = None if ids is None else list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
        earlier = self._keys.get("overrides") or []
        earlier = earlier if isinstance(earlier, list) else [earlier]
        return self.replace(overrides=[*earlier, {"sources": named, "values": values}])

    def _with_rules(self, rules: str | PathLike[str] | None) -> Self:
        """``rules`` replace the study's, and turn planning on. A file of them is found from the current folder."""
        if rules is None:
            return self
        is_name = str(rules).strip().casefold() in BUILT_IN or not (Path(rules).suffix or Path(rules).is_file())
        analyses = self._settings.analyses
        return self.replace(
            landuse={"rules": rules if is_name else Path(rules).absolute()},
            analyses=analyses if self._settings.wants("landuse") else (*(analyses or ()), "landuse"),
        )

    def _take(self, keys: Mapping[str, Any]) -> None:
        self._settings = validated(_schema(), keys)
        self._keys = _copied(_folded(keys))

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_settings": None}  # their class is made on the spot

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._take(self._keys)

    def __repr__(self) -> str:
        return f"<Study {self._settings.name!r}>"


@cache
def _schema() -> type[Settings]:
    analyses = installed().values()
    return study_schema([each.settings for each in analyses], [each.name for each in analyses if each.name])


def _check_format(table: Mapping[str, Any]) -> None:
    version = next((value for key, value in table.items() if key.casefold() == "format"), None)
    if version is None:
        raise InputError(f"The file has no format. Add the line format = {FORMAT} at the top.")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"This study has format {version}, and this gisrisk reads format {FORMAT}. Upgrade gisrisk.")
    if str(version) != str(FORMAT):
        raise InputError(f"format must be the number {FORMAT}, not {version!r}.")


def _folded(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key.strip().casefold(): value for key, value in table.items()}


def _as_table(layer: Any) -> dict[str, Any]:
    if isinstance(layer, Mapping):
        return _folded(layer)
    return {"data" if hasattr(layer, "iloc") else "path": layer}


def _copied(value: Any) -> Any:
    """Tables and lists, but not the data frames in them."""
    if isinstance(value, Mapping):
        return {key: _copied(inner) for key, inner in value.items()}
    return [_copied(inner) for inner in value] if isinstance(value, list | tuple) else value


def _check_removals(table: Any, changes: Mapping[str, Any], within: str = "") -> None:
    """A misspelt key would leave in force what was to be removed."""
    known = dict(table) if isinstance(table, BaseModel | Mapping) else {}
    for written, value in changes.items():
        key = written if written in known else written.strip().casefold()
        if value is None and table is not None and key not in known:
            raise InputError(f"There is no {within}{written} to remove. {suggest(key, known)}".strip())
        if isinstance(value, Mapping):
            _check_removals(known.get(key), value, f"{within}{key}.")


def _merged(table: Mapping[str, Any], changes: Mapping[str, Any], *, of_ids: bool = False) -> dict[str, Any]:
    """Keys match in any letter case, unless they are ids."""
    merged = dict(table if of_ids else _folded(table))
    for key, value in (changes if of_ids else _folded(changes)).items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, Mapping) and key not in _NEVER_MERGED:
            own = merged.get(key)
            merged[key] = _merged(own if isinstance(own, Mapping) else {}, value, of_ids=key == "protected")
        else:
            merged[key] = value
    return merged
