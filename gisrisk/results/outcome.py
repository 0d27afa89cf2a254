"""All that a run found. Every output is made from this alone."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from gisrisk.inputs.longitudes import middle_of
from gisrisk.results.background import Tile
from gisrisk.results.spool import Layers
from gisrisk.results.summary import Figures, Summary, typed
from gisrisk.results.surface import Surface

Kind = TypeVar("Kind", bound=Figures)


@dataclass(frozen=True)
class Outcome:
    layers: Layers
    record: dict[str, Any]  # the summary as it is stored, with whatever another release put in it
    surface: Surface | None = None
    inputs: list[Path] = field(default_factory=list)  # which results must never replace
    views: tuple[str, ...] = ()  # the packages that show its parts, in order
    background: tuple[Tile, ...] = field(default=(), repr=False)

    @cached_property
    def summary(self) -> Summary:
        return typed(Summary, self.record)

    def figures(self, kind: type[Kind]) -> Kind | None:
        """Those of one analysis; None if it gave none."""
        stored = self.record.get(kind.KEY)
        return None if stored is None else typed(kind, stored)

    @cached_property
    def middle(self) -> float:
        """The longitude around which a map shows the results in one piece."""
        return middle_of(np.concatenate([self.layers[name].geometry.to_numpy() for name in ("pipelines", "equipment")]))
