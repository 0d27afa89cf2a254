"""From a study to its outcome, through the analyses that it is given."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event
from typing import Any

import pandas as pd

from gisrisk._version import __version__
from gisrisk.engine import watched_files
from gisrisk.engine.analysis import Analysis, Input, OtherFiles, Result
from gisrisk.engine.memory import Memories
from gisrisk.engine.settings import Settings
from gisrisk.engine.stages import Context, Progress, Run, Stage
from gisrisk.engine.workers import Workers
from gisrisk.inputs import files
from gisrisk.inputs.credits import credits_of
from gisrisk.inputs.layers import Layer
from gisrisk.notices import Notice
from gisrisk.results.outcome import Outcome
from gisrisk.results.spool import Layers
from gisrisk.results.summary import FORMAT, plain
from gisrisk.reuse import keeper


@dataclass(frozen=True)
class StudyFile:
    """Where a study came from. One that was made in Python has only a folder."""

    folder: Path = field(default_factory=Path.cwd)
    path: Path | None = None
    sha256: str = ""
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Assessment:
    """One study under way: `read`, `check`, and then `outcome` or any stage."""

    run: Run
    file: StudyFile
    context: Context

    def read(self) -> OtherFiles:
        """The record of every input. Problems wait in the log."""
        origins, paths = _input_files(self.context)
        if (path := self.file.path) is None:
            return OtherFiles(origins, paths)
        return OtherFiles([{"role": "study", "path": path.name, "sha256": self.file.sha256}, *origins], [*paths, path])

    def check(self) -> None:
        """Raises every problem at once."""
        with self.context.task("Reading inputs"):
            self.read()
            for step in ("check", "prepare"):
                for analysis in self.run.analyses:
                    _step(self.context, analysis, step)
                self.context.log.raise_problems()

    def notices(self) -> list[Notice]:
        return [*self.file.notices, *self.run.notices(), *self.context.log.notices]

    def outcome(self, views: tuple[str, ...]) -> Outcome:
        self.check()
        context, settings, (origins, paths) = self.context, self.run.settings, self.read()
        results = [_result(context, each) for each in self.run.analyses if each.always or context.is_on(each.name)]
        context.log.raise_problems()
        notices = plain(self.notices())
        layers = Layers({"notices": pd.DataFrame(notices, columns=list(Notice.__annotations__), dtype=object)})
        layers.spill()
        layers.held = _joined(*(result.layers for result in results), layers.held)
        if self.run.memory:  # so that nothing that is done to the results reaches the session
            layers.held |= {name: each.copy() for name, each in layers.held.items() if isinstance(each, pd.DataFrame)}
        head = {"format": FORMAT, "gisrisk": __version__, "name": settings.name, "description": settings.description}
        head |= {"analyses": [each.name for each in context.analyses if context.is_on(each.name)], "layers": [*layers]}
        basis = {"inputs": origins, "settings": settings.model_dump(mode="json", exclude_none=True, fallback=str)}
        basis["credits"] = credits_of(origins)
        record = _joined(head, *(result.figures for result in results), basis, {"changed_settings": settings.changed()})
        surface = next((result.surface for result in results if result.surface), None)
        background = tuple(tile for result in results for tile in result.background)
        return Outcome(layers, plain(record) | {"notices": notices}, surface, list(paths), views, background)


@contextmanager
def assessing(
    settings: Settings,
    file: StudyFile,
    analyses: Sequence[Analysis],
    *,
    memories: Memories | None = None,
    workers: Workers | None = None,
    progress: Progress | None = None,
    cancel: Event | None = None,
) -> Iterator[Assessment]:
    memory = memories and memories.stages
    run = Run(settings, file.folder, str(file.path or ""), analyses, memory, workers or Workers(), progress, cancel)
    token = keeper.set(memories and memories.calls.call)
    try:
        yield Assessment(run, file, run.context())
    finally:
        keeper.reset(token)
        # What was read of a file that changed meanwhile is kept under the digest of what it held before.
        if memories and any(watched_files.stamps(path, file.folder) != was for path, was in run.stamps.items()):
            memories.stages.clear()
            memories.calls.clear()


def inputs(context: Context) -> list[Input]:
    return [each for analysis in context.analyses for each in _inputs(context, analysis)]


def input_records(context: Context) -> list[dict[str, Any]]:
    """The record of each input."""
    return _input_files(context).origins


@Stage
def _inputs(context: Context, analysis: Analysis) -> list[Input]:
    return list(analysis.inputs(context))


@Stage
def _input_files(context: Context) -> OtherFiles:
    found = OtherFiles([], [])
    for each in inputs(context):
        if isinstance(each, OtherFiles):
            found.origins.extend(each.origins)
            found.paths.extend(each.paths)
        elif each is not None:
            found.origins.append(each.origin)
            if each.path:
                found.paths.extend(files.parts_of(each.path) if isinstance(each, Layer) else [each.path])
    return found


@Stage
def _step(context: Context, analysis: Analysis, step: str) -> None:
    getattr(analysis, step)(context)


@Stage
def _result(context: Context, analysis: Analysis) -> Result:
    layers = Layers((result := analysis.result(context)).layers)
    layers.cut_at_180()
    layers.spill()
    return replace(result, layers=layers.held)


def _joined(*parts: Any) -> dict[str, Any]:
    joined: dict[str, Any] = {}
    for part in parts:
        if taken := joined.keys() & part.keys():
            raise ValueError(f"two analyses give {sorted(taken)}")
        joined |= part
    return joined
