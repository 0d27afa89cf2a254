"""The hazards in this folder. Zones, harm, escalation and the outputs know them only from here."""

import pkgutil
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from math import inf
from types import MappingProxyType
from typing import TypeVar

import gisrisk.hazards
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import EffectModel, Flame
from gisrisk.hazards.base.method import MODEL_WORDS, Method, Words
from gisrisk.hazards.base.model import HazardModel, Level, Look, ZoneOnly
from gisrisk.inputs.log import Log

T = TypeVar("T")

# What a study draws if it names none. It is closed: a newer hazard is drawn only where it is named.
DEFAULT_HAZARDS = ("destruction", "lel", "jet_fire", "thermal", "pir", "primary_wave", "fragments")
# An event tree lists these among a sequence's effects, but they only bear on how long and how hot a fire burns.
FIRE_CONDITIONS = MappingProxyType(
    {"unisolated": Words("not isolated", "без відсікання"), "cooled": Words("suppressed", "з пожежогасінням")}
)


def _discover() -> Iterator[HazardModel]:
    for module in pkgutil.iter_modules(gisrisk.hazards.__path__):
        if module.name not in ("base", "registry"):
            declared = vars(import_module(f"gisrisk.hazards.{module.name}")).values()
            if not (found := [each for each in declared if isinstance(each, HazardModel)]):
                raise TypeError(f"gisrisk/hazards/{module.name}.py declares no HazardModel. Add one, or move the file.")
            yield from found


def _by_name(kind: str, pairs: Iterable[tuple[str, T]]) -> dict[str, T]:
    found: dict[str, T] = {}
    for name, each in pairs:
        if found.setdefault(name, each) != each:
            raise TypeError(f"Two hazards give the {kind} {name!r} different meanings. Rename one.")
    return found


def register(hazards: Iterable[HazardModel]) -> tuple[Mapping[str, HazardModel], Mapping[str, EffectModel]]:
    """Hazards and their effects, by name and in order. Refuses whatever would add no risk without saying so."""
    named = _by_name("name", ((each.name, each) for each in hazards))
    for name, hazard in named.items():
        if not (hazard.effect_models or isinstance(hazard.effects, ZoneOnly)):
            raise TypeError(f"Hazard {name!r} would add no risk. Give it effects, or effects=ZoneOnly(reason).")
        if not all(isinstance(each, EffectModel) for each in hazard.effect_models):
            raise TypeError(f"An effect of hazard {name!r} gives no loads. Make it a Blast, a Flame or an Engulfment.")
    every = sorted((e for each in named.values() for e in each.effect_models), key=lambda e: (e.order, e.name))
    effects = _by_name("effect", ((each.name, each) for each in every))
    for effect in every:
        for other in effect.accompanies:
            if other not in effects or effects[other].accompanies:
                raise TypeError(f"Effect {effect.name!r} accompanies {other!r}, which is no effect in its own right.")
    order = [name for name in dict.fromkeys([*DEFAULT_HAZARDS, *sorted(named)]) if name in named]
    return MappingProxyType({name: named[name] for name in order}), MappingProxyType(effects)


_MODELS, EFFECTS = register(_discover())
HAZARDS = MappingProxyType({name: each for name, each in _MODELS.items() if each.levels})  # that a study may draw
REPLACED = MappingProxyType(
    {name: each.replaces for name, each in EFFECTS.items() if isinstance(each, Flame) and each.replaces}
)
LETHAL = frozenset((name, level.name) for name, each in HAZARDS.items() for level in each.levels if level.lethal)
# Those that list a building though they are not drawn. A newer one that adds no risk counts only where it is named.
ALWAYS_COUNTED = tuple(name for name, each in HAZARDS.items() if name in DEFAULT_HAZARDS or each.effect_models)


@dataclass(frozen=True)
class Reach:
    """A `Zone`, with the hazard and level that it belongs to."""

    hazard: str
    level: str
    radius: float
    model: str
    threshold: float = 0.0
    unit: str = ""
    sector: float | None = None
    is_jet: bool = False
    graded: bool = True


def reaches(footprints: Footprints, hazards: tuple[str, ...] = ()) -> list[Reach]:
    """Every level of some hazards; by default, of those that the study draws."""
    found = []
    for name in hazards or footprints.method.hazards:
        zones, levels = HAZARDS[name].zones(footprints), HAZARDS[name].levels
        if zones.keys() != {level.name for level in levels} or not all(0 <= z.radius < inf for z in zones.values()):
            raise ValueError(f"Hazard {name!r} must give a finite radius for each of its levels, not {zones}.")
        found += [Reach(name, level.name, *zones[level.name], level.graded) for level in levels]
    return found


def note_caveats(method: Method, log: Log) -> None:
    """What the reader of the zones that are drawn must know, whatever the pipe."""
    for name in method.hazards:
        if caveat := HAZARDS[name].caveat:
            caveat(log)


def models_used(levels: list[Reach], method: Method) -> dict[str, str]:
    return {reach.hazard: reach.model for reach in levels} | method.models.model_dump()


def _levels() -> list[tuple[str, Level]]:
    return [(name, level) for name, hazard in HAZARDS.items() for level in hazard.levels]


def looks() -> dict[tuple[str, str], Look]:
    """By hazard and level, worst first: coloured by zone, a building takes the first level that it lies in."""
    return {(name, level.name): level.look for name, level in sorted(_levels(), key=lambda pair: pair[1].rank)}


def shown_at_first() -> tuple[str, ...]:
    """The hazards that the map opens with."""
    return tuple(name for name, hazard in HAZARDS.items() if hazard.shown_at_first)


def faint() -> tuple[str, ...]:
    """The levels that a printed map leaves out, and that the first view need not hold."""
    return tuple(level.name for _, level in _levels() if level.faint)


def words(language: str) -> dict[str, dict[str, str]]:
    """By table and code."""
    tables = {
        "hazard": [(name, hazard.words) for name, hazard in HAZARDS.items()],
        "level": [(level.name, level.words) for _, level in _levels()],
        "effect": [*((name, effect.words) for name, effect in EFFECTS.items()), *FIRE_CONDITIONS.items()],
        "model": [*(pair for hazard in _MODELS.values() for pair in hazard.models.items()), *MODEL_WORDS.items()],
    }
    return {
        table: {code: getattr(each, language) for code, each in _by_name(table, pairs).items()}
        for table, pairs in tables.items()
    }
