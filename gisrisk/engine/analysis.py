"""What an analysis gives the engine."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import pandas as pd

from gisrisk.engine.settings import Settings
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.rasters import Raster
from gisrisk.results.background import Tile
from gisrisk.results.spool import Spool
from gisrisk.results.surface import Surface

if TYPE_CHECKING:
    from gisrisk.engine.stages import Context

Value = TypeVar("Value")


class OtherFiles(NamedTuple):
    """Inputs that are no layer."""

    origins: list[dict[str, Any]]
    paths: list[Path]


Input = Layer | Raster | OtherFiles | None


@dataclass(frozen=True)
class Result:
    layers: Mapping[str, pd.DataFrame | Spool] = field(default_factory=dict)
    figures: Mapping[str, object] = field(default_factory=dict)  # dataclasses, by their key in the summary
    surface: Surface | None = None
    background: tuple[Tile, ...] = ()


class Hook(Generic[Value]):
    """A place where later analyses add to the work of an earlier one, which then need not know them."""

    def offer(self, function: Callable[["Context"], Value | None]) -> "Offer":
        return Offer(self, function)


class Offer(NamedTuple):
    hook: Hook[Any]
    function: Callable[["Context"], Any]


def _nothing(context: "Context") -> tuple[()]:
    return ()


@dataclass(frozen=True, eq=False)
class Analysis:
    """The engine calls ``inputs``, then ``check``, then ``prepare``, each for every analysis, on or not."""

    result: Callable[["Context"], Result]
    name: str | None = None  # in a study's `analyses`
    position: int = 100  # in the results, and among the offers to a hook
    settings: type[Settings] = Settings
    is_on: Callable[["Context"], bool] | None = None  # by default, unless the study's `analyses` leave it out
    always: bool = False  # its result and its offers count even when it is not on
    inputs: Callable[["Context"], Iterable[Input]] = _nothing
    check: Callable[["Context"], object] = _nothing  # finds the problems between inputs
    prepare: Callable[["Context"], object] = _nothing  # quick work, whose notices `gisrisk check` shows too
    offers: tuple[Offer, ...] = ()
