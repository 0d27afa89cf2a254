"""The event trees of a study: its own, or those that are built in."""

from collections.abc import Mapping
from pathlib import Path

from gisrisk.errors import InputError, suggest
from gisrisk.hazards.base.footprints import Pipe
from gisrisk.hazards.registry import EFFECTS, FIRE_CONDITIONS, REPLACED
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import FilePath, Table
from gisrisk.inputs.tree_files import read_trees
from gisrisk.inputs.trees_of_study import TreeFiles
from gisrisk.reliability.trees import TreeModel

GIVEN = (
    "rupture",
    "prompt_ignition",
    "delayed_ignition",
    "explosion",
    "crater",
    "horizontal",
    "isolation_fails",
    "suppression_fails",
    "leak_ignition",
)
_BUILT_IN = Path(__file__).with_name("trees")


class EventTrees(Table):
    buried: FilePath | None = None
    above_ground: FilePath | None = None
    vessel: FilePath | None = None


def event_trees(chosen: EventTrees, files: TreeFiles) -> dict[str, TreeModel]:
    """By their keys in `EventTrees`."""
    trees = {kind: read_trees([_BUILT_IN / f"{kind}.toml"], Log()) for kind in EventTrees.model_fields}
    named = {name for tree in trees.values() for sequence in tree.sequences.values() for name in sequence.effects}
    for name in (
        name for name, effect in EFFECTS.items() if not named & {name, REPLACED.get(name), *effect.accompanies}
    ):
        raise TypeError(f"Effect {name!r} would add no risk. Say what it accompanies, or put it in a built-in tree.")
    for kind in trees:
        path = getattr(chosen, kind)
        if model := path and files.get(path.as_posix(), "event_trees"):
            with files.log.about("event_trees", str(path)).catching():
                _check_event_tree(model, of_vessel=kind == "vessel")
                trees[kind] = model
    return trees


def tree_of(pipe: Pipe, trees: Mapping[str, TreeModel]) -> TreeModel:
    return trees["buried" if pipe.buried else "above_ground"]


def _check_event_tree(model: TreeModel, *, of_vessel: bool) -> None:
    if not (of_vessel or "rupture" in model.given) or not model.sequences:
        raise InputError("An event tree for a study must branch on rupture = { given = true }, and have sequences.")
    for name in model.given - set(GIVEN):
        raise InputError(f"The study has no probability to give for event {name!r}. {suggest(name, GIVEN)}")
    check_effects(model)
    if not any(name in EFFECTS for sequence in model.sequences.values() for name in sequence.effects):
        raise InputError('No sequence has effects, so there would be no risk. Add them, like effects = ["jets"].')


def check_effects(model: TreeModel) -> None:
    """Refuse an effect that no hazard has, since it would add no risk."""
    known = [*EFFECTS, *FIRE_CONDITIONS]
    for name, sequence in model.sequences.items():
        for effect in set(sequence.effects) - set(known):
            raise InputError(f"Sequence {name!r} has an unknown effect {effect!r}. {suggest(effect, known)}")
