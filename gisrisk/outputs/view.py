"""What an analysis tells the outputs: the ``VIEW`` of its ``view`` package. Only ``layers`` has no default.

Beside it lie its words (``en.toml``, ``uk.toml``, and such as ``map.en.toml``), its map scripts and ``map.css``.
Where the parts of all analyses are mixed, a *place* orders them, lowest first.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike, NDArray
    from rich.console import Console

    from gisrisk.outputs.display import Display
    from gisrisk.outputs.qgis import Style
    from gisrisk.outputs.report.charts import Plot
    from gisrisk.outputs.report.context import Report, Section
    from gisrisk.outputs.report.site_map import Sheet
    from gisrisk.outputs.tables import Table, Tables
    from gisrisk.outputs.wording import Wording
    from gisrisk.results.outcome import Outcome
    from gisrisk.results.schema import Declared
    from gisrisk.results.summary import Figures
    from gisrisk.spatial.grids import Grid

    WorstFirst = Callable[[pd.DataFrame, Display], Sequence[ArrayLike]]  # sort keys, the main one first

LAST = 1000  # the place of what names none


@dataclass(frozen=True)
class MapLayer:
    """How a layer goes to the map. Of more than ``most`` rows the worst are kept, or else an even sample."""

    most: int | None = None
    sample: Callable[[pd.DataFrame, int], NDArray[Any]] | None = None  # which rows to keep, to have about so many
    says_if_thinned: bool = True
    simplified: bool = True  # whether its outlines may be
    prepare: Callable[[pd.DataFrame, Display], pd.DataFrame] = lambda rows, _: rows
    columns: Sequence[str] | None = None  # by default those that the schema shows, then some of the user's
    points_to: tuple[str, str] | None = None  # a layer and a column of both: no sample drops the rows that it names


@dataclass(frozen=True)
class View:
    layers: Declared
    figures: type[Figures] | None = None  # whose plain fields are listed by the defaults below
    orders: Mapping[str, WorstFirst] = field(default_factory=dict)  # by layer: what is kept when rows are cut
    # By column: its text in tables, where that is made from other columns.
    texts: Mapping[str, Callable[[pd.DataFrame, Wording], list[Any]]] = field(default_factory=dict)
    # By layer. One that has none gets a plain one, and the rules of a later analysis go on top of an earlier one's.
    styles: Mapping[str, Callable[[Display], Style]] = field(default_factory=dict)

    # By place: layers, and functions that give other tables. A layer that neither of these two names comes last.
    sheets: Mapping[int, Sequence[str | Callable[[Tables], Table]]] = field(default_factory=dict)
    without_sheet: Sequence[str] = ()
    caveat: Callable[[Display], str | None] = lambda _: None  # for the workbook's first sheet

    # By the key of its title under [section]. By default one lists the figures and the layers.
    sections: Mapping[str, tuple[int, Callable[[Report], Section | None]]] | None = None
    headcounts: Sequence[str] = ()  # columns that count people or buildings: the report gives no fractions of those
    backdrop: Mapping[int, Callable[[Sheet], None]] = field(default_factory=dict)  # by place: on every printed map
    plots: Mapping[str, Plot] = field(default_factory=dict)  # by the name that `Results.plot` takes

    # NAME.js is the body of a function of ``map``, ``data`` and ``scripts``: what earlier ones returned, by name.
    scripts: Sequence[str] = ()
    map_data: Callable[[Display], dict[str, Any]] = lambda _: {}  # their ``data``; any ``bounds`` are the first view
    # Those that the scripts draw, or None to keep one off the map. Any other gets a plain switch.
    map_layers: Mapping[str, MapLayer | None] = field(default_factory=dict)

    terminal: Callable[[Console, Display], None] | None = None  # by default the figures, and the layers' sizes
    grid: Callable[[Outcome], Grid | None] = lambda _: None  # of `Outcome.surface`, to open a stored one
    offers: Callable[[Display], Iterable[object]] = lambda _: ()  # to earlier views, which ask `Display.offered`


def highest(column: str) -> WorstFirst:
    return lambda rows, _: [-rows[column].to_numpy(float, na_value=float("nan"))]
