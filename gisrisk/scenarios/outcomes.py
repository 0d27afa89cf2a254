"""The scenarios of one pipe: the leaves of its event tree, with their chances and what they do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.registry import EFFECTS, FIRE_CONDITIONS, HAZARDS
from gisrisk.inputs.log import Log
from gisrisk.physics import ignition
from gisrisk.physics.arrays import FloatArray
from gisrisk.reliability.trees import TreeModel
from gisrisk.scenarios.effects import Effect, Harm, effect_table
from gisrisk.scenarios.event_trees import check_effects

# A chance is linear in each branch's probability, so a rupture anywhere is a mix of the first two cases.
Case = Literal["unlit", "delayed", "leak", "lit"]
CASES: dict[Case, dict[str, float]] = {
    "unlit": {"rupture": 1, "delayed_ignition": 0},  # a rupture with no source of ignition around
    "delayed": {"rupture": 1, "delayed_ignition": 1},  # one whose cloud is sure to find one
    "leak": {"rupture": 0, "delayed_ignition": 0},
    "lit": {"rupture": 1, "delayed_ignition": 1, "prompt_ignition": 1},  # one beside a fire
}
DIRECTIONS = np.arange(12) * 15.0  # degrees, of jets that may point anywhere; each has a twin opposite
_EXPLODES = 0.4  # of delayed ignitions; the rest are flash fires (checked)
_HORIZONTAL = 0.67  # of jets above ground (paper)


@dataclass(frozen=True)
class Scenario:
    name: str
    effects: tuple[str, ...]
    chances: Mapping[Case, float]

    @property
    def harmful_effects(self) -> tuple[str, ...]:
        return tuple(name for name in EFFECTS if name in self.effects)

    def given_rupture(self, p_delayed: ArrayLike) -> FloatArray:
        unlit, delayed = self.chances["unlit"], self.chances["delayed"]
        return np.asarray(unlit + np.asarray(p_delayed) * (delayed - unlit))


@dataclass(frozen=True, eq=False)
class Scenarios:
    footprints: Footprints
    tree: TreeModel

    @cached_property
    def branches(self) -> dict[str, float]:
        """The probabilities that depend on the pipe alone."""
        constants = self.footprints.method.constants
        return {
            "prompt_ignition": self.footprints.prompt_ignition,
            "crater": float(ignition.crater_share(self.footprints.pipe.diameter, constants=constants)),
            "explosion": _EXPLODES,
            "horizontal": _HORIZONTAL,
            **{name: constants[name] for name in ("isolation_fails", "suppression_fails", "leak_ignition")},
        }

    @cached_property
    def applicable(self) -> list[str]:
        """The effects that this pipe can have."""
        return [name for name, effect in EFFECTS.items() if effect.applies(self.footprints)]

    def _completed(self, named: tuple[str, ...]) -> tuple[str, ...]:
        """Of the effects that a sequence names and of those that accompany them, the ones that apply."""
        own = [name for name in named if name in self.applicable or name in FIRE_CONDITIONS]
        joining = [name for name in self.applicable if name not in own and set(EFFECTS[name].accompanies) & set(own)]
        return (*own, *joining)

    @cached_property
    def sequences(self) -> list[Scenario]:
        check_effects(self.tree)
        by_case = {case: self.tree.sequence_probabilities(self.branches | given) for case, given in CASES.items()}
        return [
            Scenario(
                name, self._completed(sequence.effects), {case: chances[name] for case, chances in by_case.items()}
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
        """Of each effect that the tree has [m]."""
        names = {name for scenario in self.harmful for name in scenario.effects}
        found = {rule: rule(self.footprints) for rule in {EFFECTS[name].reach for name in names}}
        return {name: found[EFFECTS[name].reach] for name in names}

    def effect(self, name: str) -> Effect:
        return effect_table(name, self.footprints, self.reaches[name])

    def widest_first(self, scenario: Scenario) -> list[str]:
        return sorted(scenario.effects, key=lambda name: -self.reaches[name])

    def lethalities(self, along: ArrayLike, across: ArrayLike, *, on_line: bool = True) -> list[FloatArray]:
        """The chance of death given a rupture, over all scenarios: without delayed ignition, and with it."""
        cases: tuple[Case, ...] = ("unlit", "delayed")
        ruptures = [each for each in self.harmful if any(each.chances[case] for case in cases)]
        names = {name for each in ruptures for name in each.effects}
        alive = {name: 1 - self.harm_of(name, along, across, "death", on_line=on_line).astype(float) for name in names}
        deaths = [(each, 1 - prod(alive[name] for name in each.effects)) for each in ruptures]
        nobody = np.zeros(np.broadcast(np.atleast_1d(along), across).shape)
        return [nobody + sum(each.chances[case] * death for each, death in deaths) for case in cases]

    def harm_of(
        self, name: str, along: ArrayLike, across: ArrayLike, harm: Harm, *, on_line: bool = True, cut: bool = True
    ) -> FloatArray:
        """One effect's harm. A jet that nothing aims is averaged over all directions."""
        effect = self.effect(name)
        if not effect.is_directed or (on_line and self.footprints.pipe.buried):
            return np.asarray(effect(along, across, harm, cut=cut)[0])
        distance, mean = effect.around(harm)
        return np.asarray(np.interp(np.hypot(np.atleast_1d(along), across), distance, mean, right=0 if cut else None))


def warn_of_zones_without_risk(pipes: Sequence[Scenarios], log: Log) -> None:
    """For each hazard that is drawn and has effects, though no event tree of these pipes has any of them."""
    trees = {id(each.tree): each.tree for each in pipes}.values()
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
