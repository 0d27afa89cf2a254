"""The scenarios of one pipe: the leaves of its event tree, with their chances and what they do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from math import hypot, prod
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Flame
from gisrisk.hazards.registry import EFFECTS, FIRE_CONDITIONS, HAZARDS, REPLACED
from gisrisk.inputs.log import Log
from gisrisk.physics import ignition
from gisrisk.physics.arrays import FloatArray
from gisrisk.reliability.trees import TreeModel
from gisrisk.scenarios.effects import Effect, Harm, effect_table, joint_fire, leaning_table
from gisrisk.scenarios.event_trees import check_effects
from gisrisk.scenarios.leaning import LeaningFire

# A chance is linear in each branch's probability, so a rupture anywhere is a mix of the first two cases.
Case = Literal["unlit", "delayed", "leak", "lit", "burst", "lit_burst"]
_OF_PIPE: dict[Case, dict[str, float]] = {
    "unlit": {"rupture": 1, "delayed_ignition": 0},  # a rupture with no source of ignition around
    "delayed": {"rupture": 1, "delayed_ignition": 1},  # one whose cloud is sure to find one
    "leak": {"rupture": 0, "delayed_ignition": 0},
    "lit": {"rupture": 1, "delayed_ignition": 1, "prompt_ignition": 1},  # one beside a fire
}
_OF_VESSEL: dict[Case, dict[str, float]] = {"burst": {"rupture": 1}, "lit_burst": {"rupture": 1, "prompt_ignition": 1}}
CASES = (*_OF_PIPE, *_OF_VESSEL)
DIRECTIONS = np.arange(12) * 15.0  # degrees, of jets that may point anywhere; each has a twin opposite
_AND = " + "  # between the flames in the name of a joint fire
_EXPLODES = 0.4  # of delayed ignitions; the rest are flash fires. Source: outcomes
_HORIZONTAL = 0.67  # of jets above ground. Source: outcomes


@dataclass(frozen=True)
class Scenario:
    name: str
    effects: tuple[str, ...]
    chances: Mapping[Case, float]

    @property
    def harmful_effects(self) -> tuple[str, ...]:
        return tuple(name for name in EFFECTS if name in self.effects)

    @cached_property
    def joined(self) -> tuple[str, ...]:
        """Its harmful effects. With a brief flame among them, all flames are one joint fire."""
        flames = {name: each for name in self.harmful_effects if isinstance(each := EFFECTS[name], Flame)}
        if not any(each.brief for each in flames.values()):
            return self.harmful_effects
        return (*(name for name in self.harmful_effects if name not in flames), _AND.join(flames))

    def given_rupture(self, p_delayed: ArrayLike) -> FloatArray:
        unlit, delayed = self.chances["unlit"], self.chances["delayed"]
        return np.asarray(unlit + np.asarray(p_delayed) * (delayed - unlit))

    def frequency(self, ruptures: ArrayLike, leaks: ArrayLike, bursts: ArrayLike, p_delayed: ArrayLike) -> FloatArray:
        others = np.multiply(leaks, self.chances["leak"]) + np.multiply(bursts, self.chances["burst"])
        return np.asarray(np.multiply(ruptures, self.given_rupture(p_delayed)) + others)


@dataclass(frozen=True, eq=False)
class Scenarios:
    """For an item that holds a volume, the ``tree`` is that of its burst, and its ``connection`` adds its own."""

    footprints: Footprints
    tree: TreeModel
    connection: "Scenarios | None" = None
    _fed: dict[float, "Scenarios"] = field(default_factory=dict, repr=False, compare=False)

    def fed(self, share: float) -> "Scenarios":
        """With only a share of a rupture's flow."""
        if share != 1 and share not in self._fed:
            footprints = replace(self.footprints, flow_share=share)
            self._fed[share] = Scenarios(footprints, self.tree, self.connection and self.connection.fed(share))
        return self._fed.get(share, self)

    def owner(self, name: str) -> "Scenarios":
        """Whose tables serve an effect. Vessels share those of their connection."""
        return self.connection if self.connection and name in self.connection.reaches else self

    @cached_property
    def branches(self) -> dict[str, float]:
        """The probabilities that depend on the pipe alone."""
        constants = self.footprints.method.constants
        return {
            "prompt_ignition": self.footprints.prompt_ignition,
            "crater": float(ignition.crater_share(self.footprints.pipe.diameter, constants=constants)),
            "explosion": _EXPLODES,
            "horizontal": _HORIZONTAL,
            **{name: constants[name] for name in ("isolation_fails", "suppression_fails")},
            "leak_ignition": self.footprints.leak_ignition,
            **({"delayed_ignition": constants["burst_delayed_ignition"]} if self.connection else {}),
        }

    @cached_property
    def applicable(self) -> list[str]:
        """The effects that this pipe can have."""
        return [name for name, effect in EFFECTS.items() if effect.applies(self.footprints)]

    def _completed(self, named: tuple[str, ...], *, is_prompt: bool) -> tuple[str, ...]:
        """Of the effects that a sequence names and of those that accompany or replace them, the ones that apply."""
        plain = [*named, *(REPLACED[name] for name in named if name in REPLACED)]
        own = [name for name in dict.fromkeys(plain) if name in self.applicable or name in FIRE_CONDITIONS]
        joining = [name for name in self.applicable if name not in own and set(EFFECTS[name].accompanies) & set(own)]
        better = {old: new for new, old in REPLACED.items() if new in self.applicable and (is_prompt or new in own)}
        return tuple(dict.fromkeys(better.get(name, name) for name in (*own, *joining)))

    @cached_property
    def sequences(self) -> list[Scenario]:
        check_effects(self.tree)
        cases, never = _OF_VESSEL if self.connection else _OF_PIPE, dict.fromkeys(CASES, 0.0)
        if self.footprints.ignites_as_hydrogen and not self.connection:  # it needs no source of ignition
            cases = cases | {"unlit": cases["delayed"]}
        by_case = {case: self.tree.sequence_probabilities(self.branches | given) for case, given in cases.items()}
        # A sequence can follow prompt ignition whichever way it takes at delayed ignition.
        prompt = self.tree.sequence_probabilities(self.branches | _OF_PIPE["lit"] | {"delayed_ignition": 0.5})
        return [*(self.connection.sequences if self.connection else ())] + [
            Scenario(
                name,
                self._completed(sequence.effects, is_prompt=prompt[name] > 0),
                never | {case: by_case[case][name] for case in cases},
            )
            for name, sequence in self.tree.sequences.items()
        ]

    @cached_property
    def harmful(self) -> list[Scenario]:
        """Sequences that do the same harm as one, under the name of the first."""
        groups: dict[tuple[str, ...], list[Scenario]] = {}
        for sequence in self.sequences:
            if effects := sequence.harmful_effects:
                groups.setdefault(effects, []).append(sequence)
        return [
            Scenario(group[0].name, effects, {case: sum(each.chances[case] for each in group) for case in CASES})
            for effects, group in groups.items()
        ]

    @cached_property
    def reaches(self) -> dict[str, float]:
        """Of each effect that the trees have, and of each of their joint fires [m]."""
        known = self.connection.reaches if self.connection else {}
        names = {name for scenario in self.harmful for name in scenario.effects} - known.keys()
        found = {rule: rule(self.footprints) for rule in {EFFECTS[name].reach for name in names}}
        own = known | {name: found[EFFECTS[name].reach] for name in sorted(names)}
        joint = (name for scenario in self.harmful for name in scenario.joined if _AND in name)
        return own | {name: hypot(*(own[part] for part in name.split(_AND))) for name in joint}

    def effect(self, name: str) -> Effect:
        """A flame that leans is taken in the worst wind for each place."""
        if _AND in name:
            return _joint_fire(self, name)
        return effect_table(name, self.owner(name).footprints, self.reaches[name])

    def in_wind(self, name: str, speed: float) -> Effect:
        """One effect in a wind that blows along its first axis."""
        flame, footprints = EFFECTS[name], self.owner(name).footprints
        if not (isinstance(flame, Flame) and self.leans(name)):
            return self.effect(name)
        in_wind = footprints.in_each_wind[footprints.method.weather.speeds.index(speed)]
        return leaning_table(flame, in_wind, self.reaches[name])

    def leans(self, name: str) -> bool:
        """Whether its harm differs with the wind. A joint fire that has jets in it keeps to the worst wind."""
        flames = [each for part in name.split(_AND) if isinstance(each := EFFECTS[part], Flame)]
        is_upright = any(each.leans for each in flames) and not any(each.level for each in flames)
        return is_upright and not self.footprints.method.weather.is_still

    def leaning(self, name: str) -> LeaningFire:
        return _leaning_fire(self.owner(name), name)

    def widest_first(self, scenario: Scenario) -> list[str]:
        return sorted(scenario.joined, key=lambda name: -self.reaches[name])

    def lethalities(self, along: ArrayLike, across: ArrayLike, *, on_line: bool = True) -> list[FloatArray]:
        """The chance of death given a rupture, over all scenarios: without delayed ignition, and with it.

        Where a vessel's burst is worse, it is that of the burst. The wind is the worst for each place.
        """
        cases: tuple[Case, ...] = ("unlit", "delayed", "burst")
        ruptures = [each for each in self.harmful if any(each.chances[case] for case in cases)]
        names = {name for each in ruptures for name in each.joined}
        alive = {name: 1 - self.harm_of(name, along, across, "death", on_line=on_line).astype(float) for name in names}
        deaths = [(each, 1 - prod(alive[name] for name in each.joined)) for each in ruptures]
        nobody = np.zeros(np.broadcast(np.atleast_1d(along), across).shape)
        *own, burst = (nobody + sum(each.chances[case] * death for each, death in deaths) for case in cases)
        return [np.maximum(each, burst) for each in own]

    def harm_of(
        self, name: str, along: ArrayLike, across: ArrayLike, harm: Harm, *, on_line: bool = True, cut: bool = True
    ) -> FloatArray:
        """One effect's harm. A jet that nothing aims is averaged over all directions."""
        effect = self.effect(name)
        if not effect.is_directed or (on_line and self.footprints.pipe.buried):
            return np.asarray(effect(along, across, harm, cut=cut)[0])
        distance, mean = effect.around(harm)
        return np.asarray(np.interp(np.hypot(np.atleast_1d(along), across), distance, mean, right=0 if cut else None))


@lru_cache(maxsize=12)
def _joint_fire(scenarios: Scenarios, name: str) -> Effect:
    fires = [scenarios.effect(part) for part in name.split(_AND)]
    return joint_fire(fires, scenarios.reaches[name], scenarios.footprints.method)


@lru_cache(maxsize=6)
def _leaning_fire(scenarios: Scenarios, name: str) -> LeaningFire:
    method = scenarios.footprints.method
    speeds = {wind.speed for wind in method.weather.cases}
    fires = {speed: [scenarios.in_wind(part, speed) for part in name.split(_AND)] for speed in speeds}
    return LeaningFire(fires, scenarios.reaches[name], method)


def warn_of_zones_without_risk(pipes: Sequence[Scenarios], log: Log) -> None:
    """For each hazard that is drawn and has effects, though no event tree of these pipes has any of them."""
    trees = {id(each.tree): each.tree for each in (pipe.connection or pipe for pipe in pipes)}.values()
    named = {name for tree in trees for sequence in tree.sequences.values() for name in sequence.effects}
    for hazard in pipes[0].footprints.method.hazards:
        effects = HAZARDS[hazard].effect_models
        if effects and not any(named & {effect.name, *effect.accompanies} for effect in effects):
            log.warn(
                "zone_without_risk",
                "The {hazard} zones are drawn, but no event tree of this study has their effects ({effects}), so they "
                "add no risk and no escalation. Add an effect to a sequence, or take the hazard out of hazards.",
                hazard=hazard,
                effects=", ".join(effect.name for effect in effects),
            )
    buried = {id(pipe.tree): pipe.tree for each in pipes if (pipe := each.connection or each).footprints.pipe.buried}
    if any("leak_jet" in sequence.effects for tree in buried.values() for sequence in tree.sequences.values()):
        log.warn(
            "level_leak_not_in_zones",
            "The event tree of buried pipe has a level leak jet. It counts in risk, but the heat zones take a buried "
            "leak as upright, so on a narrow pipe it can reach beyond them.",
        )
