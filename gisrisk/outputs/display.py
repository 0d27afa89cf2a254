"""Results together with what it takes to show them: their views, schema and words."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from importlib.resources import files
from typing import Any, TypeVar

from gisrisk.outputs.big_layers import Order
from gisrisk.outputs.text import words
from gisrisk.outputs.view import View
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome
from gisrisk.results.schema import ResultLayer, Schema
from gisrisk.results.summary import plain

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class ViewPackage:
    package: str

    @property
    def name(self) -> str:
        """That of the analysis's folder."""
        return self.package.removesuffix(".view").rpartition(".")[2]

    @property
    def view(self) -> View:
        view: View = import_module(self.package).VIEW
        return view

    @property
    def own_layers(self) -> list[ResultLayer]:
        return [layer for layer in self.view.layers if isinstance(layer, ResultLayer)]

    def read(self, file: str) -> str:
        return (files(self.package) / file).read_text("utf-8")

    def has(self, file: str) -> bool:
        return (files(self.package) / file).is_file()


class Display:
    def __init__(self, outcome: Outcome, *, plain: bool = False) -> None:
        """``plain`` is for a terminal."""
        self.outcome, self.summary = outcome, outcome.summary
        language, currency = self.summary.settings["language"], self.summary.settings.get("currency", "")
        self.wording = Wording(language, outcome.views, plain=plain, currency=currency)
        self.packages = [ViewPackage(package) for package in outcome.views]
        self.views = [package.view for package in self.packages]
        self.hazards = list(dict.fromkeys(level.hazard for level in self.summary.levels))  # those that are drawn
        declared = [layer for view in self.views for layer in view.layers]
        self.schema = Schema(declared, [*words("en")["hazard"], *self.hazards])

    def order(self, layer: str) -> Order | None:
        """Worst first; None for a layer that keeps its own order."""
        if layer == "notices":
            return lambda rows: [(rows["severity"] != "warning").to_numpy()]
        found = next((view.orders[layer] for view in self.views if layer in view.orders), None)
        return None if found is None else lambda rows: found(rows, self)

    def offered(self, kind: type[Kind]) -> list[Kind]:
        return [each for view in self.views for each in view.offers(self) if isinstance(each, kind)]

    def listed_figures(self, view: View) -> list[tuple[str, Any]]:
        """The heading and value of each figure that is a number or a text."""
        figures = plain(view.figures and self.outcome.figures(view.figures)) or {}
        return [
            (self.wording.heading(key), each) for key, each in figures.items() if isinstance(each, int | float | str)
        ]

    def filled(self, layers: Iterable[ResultLayer]) -> list[str]:
        return [layer.name for layer in layers if self.outcome.layers.count(layer.name)]
