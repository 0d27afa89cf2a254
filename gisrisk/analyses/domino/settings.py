"""The study's ``[domino]`` and ``[walls]``."""

from typing import Annotated, Literal

from pydantic import Field

from gisrisk.engine.settings import Settings
from gisrisk.inputs.schema import Folded, LayerSpec, Table

Share = Annotated[float, Field(ge=0, le=1)]


class Protection(Table):
    """What is left of the chance of each way of escalation."""

    overpressure: Share = 1.0
    heat: Share = 1.0
    flame: Share = 1.0
    fragments: Share = 1.0
    crater: Share = 1.0
    room_explosion: Share = 1.0


class Domino(Table):
    in_risk: bool = False
    threshold: Annotated[float, Field(gt=0, lt=1)] = 0.01
    runs: Annotated[int, Field(ge=100, le=1_000_000)] | None = None
    seed: Annotated[int, Field(ge=0)] = 0
    feed: Annotated[Literal["shared", "own"], Folded] = "shared"
    protected: dict[str, Protection] = {}


class DominoSettings(Settings):
    domino: Domino = Field(default_factory=Domino)
    walls: LayerSpec | None = None
