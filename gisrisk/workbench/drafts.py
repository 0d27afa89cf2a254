"""A study file with changes. They are made in its text, so what is computed is exactly what would be saved.

No line is ever removed: tables are added at the end, and what they replace becomes a comment where it stood.
"""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gisrisk.api import Study
from gisrisk.errors import InputError
from gisrisk.inputs.files import read_bytes
from gisrisk.inputs.log import Log
from gisrisk.inputs.text import decode
from gisrisk.inputs.toml_file import lines_of, parse_toml, toml_value
from gisrisk.workbench.changes import Change


@dataclass(frozen=True)
class Draft:
    study: Study
    content: bytes


def draft_of(file: Path, changes: Sequence[Change]) -> Draft:
    """Of the file as it is now, so nothing that was meanwhile typed into it is lost."""
    study, content = Study.from_file(file), read_bytes(file)
    if not changes:
        return Draft(study, content)
    text = decode(content, None, log := Log(file=str(file)))
    lines = lines_of(text.rstrip("\r\n"))
    for change in changes:
        lines = _with_tables(lines, change.key, change.tables())
    changed = ("\r\n" if "\r\n" in text else "\n").join([*lines, ""])
    study = Study._from_table(parse_toml(changed), file, {})
    return Draft(study._standing_for(file, hashlib.sha256(changed.encode()).hexdigest(), log), changed.encode())


def _with_tables(lines: list[str], key: str, tables: list[dict[str, Any]]) -> list[str]:
    """``[weather]`` is replaced, and the repeated tables are added to."""
    written = {each.strip().casefold(): (each, value) for each, value in parse_toml("\n".join(lines)).items()}
    name, earlier = written.get(key, (key, []))
    if key == "measures" and isinstance(earlier, list) and any(table in earlier for table in tables):
        raise InputError("The study already has this very measure, which would count twice. Remove the change.")
    statements, header = list(_statements(lines)), f"[{key}]" if key == "weather" else f"[[{key}]]"
    first = next((statement[0].strip() for owner, statement in statements if owner == name), header)
    if key == "weather" or name != key or not (isinstance(earlier, list) and first.startswith("[[")):
        lines = [f"# {line}" if owner == name else line for owner, statement in statements for line in statement]
        if key != "weather":  # they stood in a form that cannot be added to
            earlier = earlier if isinstance(earlier, list) else [earlier]
            tables = [*(each if isinstance(each, dict) else {"path": each} for each in earlier), *tables]
    for table in tables:
        lines = [*lines, "", header, *(f"{each} = {toml_value(value)}" for each, value in table.items())]
    return lines


def _statements(lines: list[str]) -> Iterator[tuple[str | None, list[str]]]:
    """The lines of each header or value, with the top-level key that it belongs to. A comment belongs to none."""
    table, pending = None, []
    for line in lines:
        pending.append(line)
        try:
            key = next(iter(parse_toml("\n".join(pending))), None)
        except InputError:
            continue  # the value goes on in the next line
        if pending[0].strip().startswith("["):
            table = key
        yield key and (table or key), pending
        pending = []
