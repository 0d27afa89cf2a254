"""Turns result tables into the column types that a GeoPackage has."""

import json
from collections.abc import Mapping

import pandas as pd

_NUMBERS = {"integer", "floating", "mixed-integer-float", "decimal"}


def storable(table: pd.DataFrame, kinds: Mapping[str, set[str]] | None = None) -> pd.DataFrame:
    """Lists, dicts and mixed values go in as text. For a part of a layer, ``kinds`` is what the whole one holds."""
    stored = table.copy(deep=False)
    for name, column in table.items():
        if str(column.dtype).lower() in ("float16", "uint64"):
            stored[name] = column.astype(float) if column.dtype.kind == "f" else _as_text(column)
        if name == "geometry" or column.dtype.kind in "biufM":
            continue
        found = ({pd.api.types.infer_dtype(column)} | (kinds or {}).get(str(name), set())) - {"empty"}
        if found == {"boolean"}:
            stored[name] = column.astype("boolean")
        elif found and found <= _NUMBERS:
            stored[name] = column.astype("Int64" if found == {"integer"} else "Float64")
        elif found - {"string"}:
            stored[name] = _as_text(column)
    return stored


def _as_text(column: pd.Series) -> pd.Series:
    def text(value: object) -> str:
        value = value.tolist() if hasattr(value, "tolist") else value
        return json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, list | dict) else str(value)

    return column.astype(object).map(text, na_action="ignore").astype(object)
