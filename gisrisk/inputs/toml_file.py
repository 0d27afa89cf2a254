"""Reads a TOML file into a schema, with errors that a person can act on."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from gisrisk.errors import InputError, suggest
from gisrisk.inputs.files import read_bytes
from gisrisk.inputs.formats import READERS
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import BACKSLASH_CURE
from gisrisk.inputs.text import decode

Schema = TypeVar("Schema", bound=BaseModel)


def read_toml(path: Path, log: Log) -> dict[str, Any]:
    if path.suffix.lower() in READERS.keys() - {".txt"}:
        raise InputError(f"This is a data file, not TOML. For a route, `gisrisk init {path.name}` writes a study.")
    return parse_toml(decode(read_bytes(path), None, log))


def lines_of(text: str) -> list[str]:
    """Whatever system left its line ends."""
    return re.split(r"\r\r?\n|\r|\n", text)


def parse_toml(text: str) -> dict[str, Any]:
    lines = [re.sub("[\xa0\u202f]", " ", line) for line in lines_of(text)]  # as word processors leave spaces
    try:
        return tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"line (\d+)", str(error))
        line = lines[int(at[1]) - 1].strip() if at else ""
        cure = "The key is set twice: keep one line." if "overwrite" in str(error) else _syntax_cure(line)
        raise InputError(f"This is not valid TOML: {error}. {line[:120]!r} {cure}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(
            "It holds a number or a nesting too long to read. Check that this is the right file."
        ) from error


def toml_value(value: Any) -> str:
    """On one line.

    >>> print(toml_value({"sources": ['a "b"'], "values": {"share": 0.5}}))
    { sources = ["a \\"b\\""], values = { share = 0.5 } }
    """
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return re.sub("[\x7f\xa0\u202f]", lambda sign: f"\\u{ord(sign[0]):04x}", json.dumps(value, ensure_ascii=False))


def _syntax_cure(line: str) -> str:
    if "\\" in line:
        return BACKSLASH_CURE
    if re.search("[“”„«»‘’]", line):
        return 'Use straight quotes ("), not typographic ones.'
    if re.search(r"=\s*\d+,\d", line):
        return "A number outside quotes takes a decimal point, not a comma."
    return 'Text and quantities go between quotes, like spacing = "10 m".'


def validated(schema: type[Schema], table: Mapping[str, Any]) -> Schema:
    try:
        return schema.model_validate(table)
    except ValidationError as error:
        raise InputError(*dict.fromkeys(_explain(schema, detail) for detail in error.errors())) from None


def _explain(schema: type[BaseModel], detail: ErrorDetails) -> str:
    keys = [step for step in detail["loc"] if isinstance(step, str) and "[" not in step]
    place, given = ".".join(keys), detail["input"]
    if detail["type"] == "extra_forbidden":
        known = _keys_at(schema, keys[:-1])
        if len(keys) > 1 and keys[-1] in schema.model_fields:
            return f"Unknown key {place!r}. Move {keys[-1]!r} above the first [table]."
        return f"Unknown key {place!r}. {suggest(keys[-1], known)}"
    if detail["type"] == "literal_error":
        choices = re.findall(r"[^\s',]+", detail["ctx"]["expected"].replace(" or ", " "))
        return f"{place}: {given!r} is not available. {suggest(str(given), choices)}"
    if detail["type"] == "value_error":
        return f"{place}: {detail['ctx']['error']}".removeprefix(": ")
    if detail["type"] == "missing":
        return f"{place} is missing. Add it."
    if detail["type"] == "model_type":
        return f"{place} must be one table, headed [{place}]."
    return f"{place}: {detail['msg']}, not {given!r}."


def _keys_at(schema: type[BaseModel], keys: list[str]) -> list[str]:
    for key in keys:
        if key in schema.model_fields:
            schema = _table_in(schema.model_fields[key].annotation) or schema
    return [name for name, field in schema.model_fields.items() if not field.exclude]


def _table_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_table_in, get_args(annotation))), None)
