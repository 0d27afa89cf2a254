"""What a hazard declares: its zones, its effects, and how they look and read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import EffectModel
from gisrisk.hazards.base.method import Words
from gisrisk.inputs.log import Log


class Look(NamedTuple):
    """Levels of one hazard differ in lightness and hazards differ in line pattern, so nothing rests on hue alone."""

    colour: str
    dash: str | None = None  # dash and gap lengths of an outline, "" for a solid one; None fills the zone
    weight: float = 1.0  # of an outline, against the usual one


class Level(NamedTuple):
    name: str
    words: Words
    look: Look
    rank: float  # by severity among the levels of all hazards, from 1 for the worst
    faint: bool = False  # a printed map leaves it out, and the first view need not hold it
    graded: bool = True  # one of its hazard's nested grades, and not a zone apart from them
    lethal: bool = False  # one accident can kill most of those who are in it


class Zone(NamedTuple):
    """One level around one rupture."""

    radius: float  # m, in the farthest direction
    model: str
    threshold: float = 0.0  # 0 where the level has none
    unit: str = ""
    sector: float | None = None  # radians, of each of two sectors along the pipe; None for a circle
    is_jet: bool = False  # it has the shape of two jets along the pipe, and so has the zone of the whole pipe


@dataclass(frozen=True)
class ZoneOnly:
    """In place of effects: the hazard adds no risk, and that is meant."""

    reason: str


@dataclass(frozen=True, kw_only=True, eq=False)
class HazardModel:
    """Its zones are drawn where a study names it. Its effects count wherever an event tree has them, drawn or not."""

    name: str
    words: Words
    references: tuple[str, ...]
    effects: tuple[EffectModel, ...] | ZoneOnly
    levels: tuple[Level, ...] = ()  # worst first
    zones: Callable[[Footprints], Mapping[str, Zone]] = lambda _: {}  # by level
    models: Mapping[str, Words] = field(default_factory=dict)  # that its zones name, if no other hazard has them
    caveat: Callable[[Log], None] | None = None  # notes what the reader of its zones must know, whatever the pipe
    shown_at_first: bool = False  # the map opens with it

    @property
    def effect_models(self) -> tuple[EffectModel, ...]:
        return () if isinstance(self.effects, ZoneOnly) else self.effects
