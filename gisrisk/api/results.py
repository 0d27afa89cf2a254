"""What a run found."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from gisrisk import analyses
from gisrisk.errors import suggest
from gisrisk.outputs import store
from gisrisk.results.outcome import Outcome

if TYPE_CHECKING:
    import folium


class Results:
    """What a run found. Each layer is an attribute: ``results.zones``, ``results.buildings``, ...

    Layers with geometry are GeoDataFrames in WGS 84, and the others are DataFrames.
    """

    def __init__(self, outcome: Outcome, workers: int | None = None) -> None:
        self._outcome, self._workers = outcome, workers

    @classmethod
    def load(cls, folder: str | PathLike[str]) -> Self:
        """Open results that were saved with their GeoPackage."""
        return cls(store.load(Path(folder), analyses.views()))

    @property
    def layers(self) -> list[str]:
        """The names of the layers that this run produced."""
        return list(self._outcome.layers)

    @property
    def summary(self) -> dict[str, Any]:
        """Headline figures, inputs, settings, models and notices, as in ``summary.json``."""
        return self._outcome.record

    def map(self) -> "folium.Map":
        """The interactive map. It needs no network."""
        from gisrisk.outputs.webmap import build_map

        return build_map(self._outcome)

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the study's outputs into a folder, replacing earlier results as a whole. Returns the files."""
        return store.save(self._outcome, Path(folder), self._workers)

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._outcome.layers:
            raise AttributeError(f"These results have no layer {name!r}. {suggest(name, self.layers)}")
        return self._outcome.layers[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.layers]

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {self._outcome.layers.count(name):,}" for name in self.layers)
        return f"<Results of {self.summary['name']!r}: {sizes}>"
