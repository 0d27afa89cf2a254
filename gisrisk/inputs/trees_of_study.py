"""The event trees and fault trees that a study uses."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gisrisk.errors import InputError, suggest
from gisrisk.inputs import files
from gisrisk.inputs.log import Log
from gisrisk.inputs.settings import EventTrees
from gisrisk.inputs.tree_files import read_trees
from gisrisk.reliability.trees import TreeModel

# What a sequence may do: first what harms, then what only bears on how long and how hot a fire burns.
HARMS = ("crater_fire", "jets", "explosion", "flash_fire", "burst", "leak_fire", "leak_jet")
EFFECTS = (*HARMS, "unisolated", "cooled")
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
_BUILT_IN = Path(__file__).with_name("event_trees")


@dataclass(frozen=True)
class TreeShelf:
    """Reads each file once, and keeps the record of it."""

    folder: Path
    log: Log
    models: dict[str, TreeModel] = field(default_factory=dict)
    origins: list[dict[str, Any]] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)

    def get(self, name: str, role: str) -> TreeModel | None:
        """None if the file has a problem, which is then in the log."""
        if name not in self.models:
            log = self.log.about(role, name)
            with log.catching():
                path = files.locate(Path(name), self.folder)
                self.models[name] = read_trees([path], log)
                self.origins.append({"role": role, "path": name, "sha256": files.fingerprint(path)})
                self.paths.append(path)
        return self.models.get(name)

    def event_trees(self, chosen: EventTrees) -> dict[bool, TreeModel]:
        """By whether the source is buried."""
        trees = {}
        for buried, kind in ((True, "buried"), (False, "above_ground")):
            path = getattr(chosen, kind)
            model = path and self.get(path.as_posix(), "event_trees")
            if model:
                with self.log.about("event_trees", str(path)).catching():
                    _check_event_tree(model)
            trees[buried] = model or read_trees([_BUILT_IN / f"{kind}.toml"], Log())
        return trees


def _check_event_tree(model: TreeModel) -> None:
    if "rupture" not in model.given or not model.sequences:
        raise InputError("An event tree for a study must branch on rupture = { given = true }, and have sequences.")
    for name in model.given - set(GIVEN):
        raise InputError(f"The study has no probability to give for event {name!r}. {suggest(name, GIVEN)}")
    for name, sequence in model.sequences.items():
        for effect in set(sequence.effects) - set(EFFECTS):
            raise InputError(f"Sequence {name!r} has an unknown effect {effect!r}. {suggest(effect, EFFECTS)}")
    if not any(sequence.effects for sequence in model.sequences.values()):
        raise InputError('No sequence has effects, so there would be no risk. Add them, like effects = ["jets"].')
