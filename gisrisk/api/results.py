"""What a run found."""

from dataclasses import replace
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from gisrisk import analyses
from gisrisk.api.printing.notebook import as_html
from gisrisk.api.printing.results import print_results
from gisrisk.errors import InputError, suggest
from gisrisk.outputs import store
from gisrisk.outputs.display import ViewPackage
from gisrisk.results.outcome import Outcome

if TYPE_CHECKING:
    import folium
    from matplotlib.figure import Figure


class Results:
    """What a run found. Each layer is an attribute: ``results.zones``, ``results.buildings``, ...

    Layers with geometry are GeoDataFrames in WGS 84, and the others are DataFrames.
    """

    def __init__(self, outcome: Outcome, workers: int | None = None) -> None:
        self._found, self._workers = outcome, workers

    @property
    def _outcome(self) -> Outcome:
        """Without its caches, since the user may have edited the summary."""
        return replace(self._found)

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

    def plot(self, name: str, **choice: Any) -> "Figure":
        """A plot of the report: "effects", "transect", "fn" or "budget".

        Where there are several, ``source`` chooses the effects, and ``source`` and ``chainage`` the transect.
        """
        plots = {key: plot for view in self._outcome.views for key, plot in ViewPackage(view).view.plots.items()}
        if name not in plots:
            raise InputError(f"There is no plot {name!r}. {suggest(str(name), plots)}")
        keywords = list(signature(plots[name].chart).parameters)[1:]
        if unknown := [key for key in choice if key not in keywords]:
            raise TypeError(f"The plot {name!r} takes {' and '.join(keywords) or 'no keywords'}, not {unknown[0]}.")
        if (figure := plots[name](self._outcome, **choice)) is None:
            raise InputError(f"These results have no plot {name!r}. The study needs {plots[name].needs}.")
        return figure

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

    def _repr_html_(self) -> str:
        return as_html(print_results, self._outcome)

    def __repr__(self) -> str:
        return f"<Results of {self._outcome.summary.name!r}: {len(self.layers)} layers>"
