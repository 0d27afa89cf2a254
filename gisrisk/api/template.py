"""Writes a commented study file that fits the user's layers."""

import os
from pathlib import Path
from typing import Any

import jinja2

from gisrisk.analyses.planning.rules import BUILT_IN, read_rules
from gisrisk.api.survey import Survey, survey
from gisrisk.errors import InputError, OutputError, listing
from gisrisk.inputs import files
from gisrisk.inputs.fields import ROLES
from gisrisk.inputs.log import Log
from gisrisk.inputs.toml_file import toml_value


def write_study(settings: dict[str, Any], rules: str | None, file: Path) -> list[str]:
    """Write the keys that are given, never over an existing file. Returns the questions left open in it."""
    tables = [_table(role, settings[role], file.parent) for role in ROLES if role in settings]
    tables.append(_landuse(rules, tables[0], file.parent))
    environment = jinja2.Environment(loader=jinja2.PackageLoader("gisrisk.api", "."), trim_blocks=True)
    environment.filters |= {"toml": toml_value, "lines_to_fill": _lines_to_fill}
    text = environment.get_template("study.toml.jinja").render(
        name=settings["name"], language=settings.get("language"), tables=tables
    )
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as opened:
            opened.write(text + "\n")
    except OSError as error:
        raise OutputError(f"{file} was not written: {error.strerror}. Choose another name with --out.") from error
    return [f"[{table.role}] {ask}" for table in tables for asks, _ in _lines_to_fill(table).values() for ask in asks]


def _lines_to_fill(table: Survey) -> dict[str, tuple[list[str], Any]]:
    """The questions and the example of each key. Tables of one key are joined, since TOML takes a key once."""
    lines: dict[str, tuple[list[str], Any]] = {}
    for each in table.questions:
        asks, example = lines.get(each.key, ([], table.keys.get(each.key, {})))
        lines[each.key] = [*asks, each.text], example | each.example if isinstance(each.example, dict) else each.example
    return lines


def _table(role: str, keys: dict[str, Any], folder: Path) -> Survey:
    path = files.locate(keys["path"], Path())
    try:
        table = survey(role, keys, path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    table.keys["path"] = _seen_from(folder, path)
    return table


def _seen_from(folder: Path, path: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.resolve().as_posix()


def _landuse(rules: str | None, route: Survey, folder: Path) -> Survey:
    """The rules that were named, or Ukraine's for a route in Ukraine. For one elsewhere, the user must choose."""
    table, log = Survey("landuse", {}), Log()
    if rules is not None:
        found = read_rules(Path(rules), Path(), log)
        log.raise_problems()
        assert found is not None
        table.keys["rules"] = found.name if found.origin is None else _seen_from(folder, found.path)
    elif route.in_ukraine:
        table.keys["rules"] = "ua"
    elif route.in_ukraine is not None:
        table.ask(f"Which planning rules apply: {listing(BUILT_IN)} or a file of your own?", "rules", "name")
    return table
