"""Columns whose cells are records or lists of records, as Overture's are."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.inputs.formats.raw import RawLayer


def with_primary_names(raw: RawLayer) -> RawLayer:
    """``names.primary`` as the name, in a layer that has no other."""
    table = raw.table
    source = next((name for name in ("names", "names.primary") if name in table), None)
    if source is None or any(name.casefold() == "name" for name in table.columns):
        return raw
    names = table[source].astype(object).map(_primary) if source == "names" else table[source]
    return replace(raw, table=table.assign(name=names)) if names.notna().any() else raw


def _primary(cell: object) -> str | None:
    if isinstance(cell, str):
        with suppress(ValueError, RecursionError):
            cell = json.loads(cell)
    return name if isinstance(cell, dict) and isinstance(name := cell.get("primary"), str) else None


def records_as_json(table: pd.DataFrame) -> pd.DataFrame:
    """Arrow's records hold arrays, which would be saved as Python prints them."""

    def plain(value: Any) -> Any:
        return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)

    def text(cell: object) -> str:
        return json.dumps(cell, ensure_ascii=False, default=plain)

    nested = [name for name, cells in table.items() if cells.dtype == object and any(map(_holds_record, cells))]
    return table.assign(**{str(name): table[name].map(text, na_action="ignore") for name in nested})


def _holds_record(cell: object) -> bool:
    return isinstance(cell, dict) or (isinstance(cell, np.ndarray) and cell.size > 0 and isinstance(cell[0], dict))
