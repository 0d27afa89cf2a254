"""The event trees and fault trees that a study uses."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gisrisk.inputs import files
from gisrisk.inputs.log import Log
from gisrisk.inputs.tree_files import read_trees
from gisrisk.reliability.trees import TreeModel


@dataclass(frozen=True)
class TreeFiles:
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
