"""How a result layer declares its columns. Each analysis has its declarations in its ``layers.py``."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal


@dataclass(frozen=True)
class Column:
    """A name with ``{hazard}`` in it stands for one column for each hazard. Any cell may be empty."""

    type: Literal["text", "real", "integer", "boolean"]
    name: str
    unit: str = ""
    words: str = ""  # the table of words for the codes that it holds
    listed: bool = False  # a cell holds several codes, with commas between
    percent: bool = False  # a chance that the map shows in per cent
    shown: Literal["everywhere", "in tables", "nowhere"] = "everywhere"  # "nowhere" is for programs


text, real = partial(Column, "text"), partial(Column, "real")
integer, boolean = partial(Column, "integer"), partial(Column, "boolean")


@dataclass(frozen=True)
class ResultLayer:
    name: str
    row: str  # what it has a row for
    columns: Sequence[Column]
    geometry: Literal["Point", "LineString", "Polygon"] | None = None  # the usual one, and that of an empty layer
    keeps_users_columns: bool = False


@dataclass(frozen=True)
class AddedColumns:
    """What an analysis adds to the layer of an earlier one."""

    name: str
    columns: Sequence[Column]


Declared = Sequence[ResultLayer | AddedColumns]

NOTICES = ResultLayer(
    "notices",
    "thing repaired, defaulted, capped or left out",
    [
        text("layer", words="role"),
        text("feature_id"),
        text("message"),
        text("severity", words="severity"),
        text("code"),
        text("arguments", shown="nowhere"),
    ],
)


class Schema:
    """The layers of some analyses together, and the notices."""

    def __init__(self, declared: Iterable[ResultLayer | AddedColumns], hazards: Sequence[str]) -> None:
        self.layers: dict[str, ResultLayer] = {}
        self.columns: dict[str, dict[str, Column]] = {}
        for layer in (*declared, NOTICES):
            if isinstance(layer, ResultLayer):
                self.layers[layer.name] = layer
            columns = self.columns.setdefault(layer.name, {})
            for column in layer.columns:
                names = [column.name.format(hazard=each) for each in hazards] if "{" in column.name else [column.name]
                columns |= {name: replace(column, name=name) for name in names}

    def column(self, table: str, name: str) -> Column | None:
        """In a table that is no layer, a column is like the first of its name in any layer."""
        searched = [self.columns[table]] if table in self.columns else self.columns.values()
        return next((columns[name] for columns in searched if name in columns), None)

    def is_users(self, table: str, name: str) -> bool:
        return table in self.layers and self.layers[table].keeps_users_columns and name not in self.columns[table]
