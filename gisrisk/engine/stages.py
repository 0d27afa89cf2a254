"""Stages: the steps of a run, each computed once, and again only when something that it read has changed.

A stage is a function of a `Context`. All that it may read comes through that: settings, files and other stages.
So what it depends on is recorded as it runs, and no list of keys can fall behind the code. It must not write into
what it is given.
"""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar, cast

from pydantic import BaseModel

from gisrisk.engine import watched_files
from gisrisk.engine.analysis import Analysis, Hook
from gisrisk.engine.memory import Entry, Memory
from gisrisk.engine.settings import Settings
from gisrisk.engine.values import digest_of
from gisrisk.engine.workers import Jobs, Workers
from gisrisk.errors import CancelledError
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.notices import Notice

Progress = Callable[[str, int, int], None]  # what is being done, the steps done, and all its steps
Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")
Keys = TypeVar("Keys", bound=BaseModel)
Shared = TypeVar("Shared")
Job = TypeVar("Job")


@dataclass(frozen=True, eq=False)
class Stage(Generic[Arguments, Value]):
    """Decorates a function. Its further arguments are small hashable values, given by position."""

    function: Callable[Concatenate["Context", Arguments], Value]

    def __call__(self, context: "Context", *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        assert not keywords
        entry = context._run.entry(call := (self, arguments))
        context._reads[call] = entry.digest
        return cast(Value, entry.value)


class ValueStage(Stage[Arguments, Value]):
    """One that often gives the same from other inputs. The stages that read it then stand."""


class _Probe(ValueStage[Arguments, Value]):
    """Looks outside the stages, so every run calls it."""


Call = tuple[Stage[..., Any], tuple[Any, ...]]


@dataclass
class Run:
    """One study's stages. With no ``memory`` nothing is kept, and no digest is taken."""

    settings: Settings
    folder: Path
    file: str  # of the study, for messages
    analyses: Sequence[Analysis]
    memory: Memory | None = None
    workers: Workers = field(default_factory=Workers)
    progress: Progress | None = None
    cancel: Event | None = None
    problems: list[str] = field(default_factory=list)
    stamps: dict[Path, object] = field(default_factory=dict)  # of the files, when they were first looked at
    _done: dict[Call, Entry] = field(default_factory=dict)

    def context(self) -> "Context":
        return Context(self, Log(file=self.file, problems=self.problems))

    def notices(self) -> list[Notice]:
        """Of the stages so far. They end in the same order whether they are computed or kept."""
        return [notice for entry in self._done.values() for notice in entry.notices]

    def entry(self, call: Call) -> Entry:
        if call not in self._done:
            self.stop_if_cancelled()
            self._done[call] = self._kept(call) or self._computed(call)
        return self._done[call]

    def stop_if_cancelled(self) -> None:
        if self.cancel is not None and self.cancel.is_set():
            raise CancelledError("The run was cancelled.")

    def _kept(self, call: Call) -> Entry | None:
        # Up to the first read that differs, computing it anew would make the very same ones.
        for entry in self.memory.versions(call) if self.memory else ():
            if self.memory and all(self.entry(read).digest == digest for read, digest in entry.reads):
                return self.memory.use(entry)
        return None

    def _computed(self, call: Call) -> Entry:
        (stage, arguments), context = call, self.context()
        value, notices = stage.function(context, *arguments), context.log.close()
        if self.memory is None:
            return Entry(value, notices=notices)
        if context._variants:  # what they read is not on record. Their own stages are kept.
            return Entry(value, secrets.token_bytes(32), notices)
        reads = tuple(context._reads.items())
        digest = digest_of(value if isinstance(stage, ValueStage) else [digest for _, digest in reads])
        if isinstance(stage, ValueStage):  # the earlier object has its caches filled
            value = next((each.value for each in self.memory.versions(call) if each.digest == digest), value)
        entry = Entry(value, digest, notices, reads)
        if not (isinstance(stage, _Probe) or self.problems):
            self.memory.add(call, entry)
        return entry


@dataclass(frozen=True)
class Context:
    """What one stage may read, and its log."""

    _run: Run
    log: Log
    _reads: dict[Call, bytes] = field(default_factory=dict)
    _variants: list[bool] = field(default_factory=list)

    @property
    def analyses(self) -> Sequence[Analysis]:
        return self._run.analyses

    def settings(self, keys: type[Keys]) -> Keys:
        """The stage depends only on those of the keys that it reads."""
        return cast(Keys, _Settings(self, keys))

    def setting(self, key: str) -> Any:
        return _setting(self, key)

    def variant(self, **settings: Any) -> "Context":
        """The same study with other values, which must be valid, for some keys. Its notices stay its own.

        It shares the run's memory, and with none it computes everything again.
        """
        self._variants.append(True)
        run = self._run
        return replace(run, settings=run.settings.model_copy(update=settings), progress=None, _done={}).context()

    def folder(self, *paths: Path | None) -> Path:
        """Where the study's paths start. Name the ``paths`` that the stage will read, so that changes are seen."""
        for path in filter(None, paths if self._run.memory else ()):
            _content(self, path)
        return _folder(self)

    def logged(self, layer: Layer) -> Layer:
        """A layer that another stage read, with this stage's log."""
        return replace(layer, log=self.log.about(layer.log.layer, layer.log.file))

    def is_on(self, name: str | None) -> bool:
        return name is not None and _is_on(self, name)

    def gather(self, hook: Hook[Value]) -> list[Value]:
        """What the analyses that are on offer to a hook."""
        offered = (
            offer.function(self)
            for analysis in self.analyses
            for offer in analysis.offers
            if offer.hook is hook and (analysis.always or self.is_on(analysis.name))
        )
        return [each for each in offered if each is not None]

    def progress(self, task: str, done: int, total: int) -> None:
        """A run is also cancelled here."""
        if self._run.progress:
            self._run.progress(task, done, total)
        self._run.stop_if_cancelled()

    @contextmanager
    def task(self, name: str) -> Iterator[None]:
        self.progress(name, 0, 1)
        yield
        self.progress(name, 1, 1)

    def map(self, task: str, work: Callable[[Shared, Job], Value], shared: Shared, jobs: Jobs[Job]) -> Iterator[Value]:
        """On the workers. ``shared`` is sent to each once."""
        self.progress(task, 0, len(jobs))
        for count, result in enumerate(self._run.workers.map(work, shared, jobs), 1):
            yield result
            self.progress(task, count, len(jobs))


@dataclass(frozen=True)
class _Settings:
    _context: Context
    _keys: type[BaseModel]

    def __getattr__(self, name: str) -> Any:
        is_key = name in self._keys.model_fields
        return self._context.setting(name) if is_key else getattr(self._keys, name).__get__(self)


@_Probe
def _setting(context: Context, key: str) -> Any:
    return getattr(context._run.settings, key)


@_Probe
def _folder(context: Context) -> Path:
    return context._run.folder


@_Probe
def _content(context: Context, path: Path) -> object:
    context._run.stamps[path] = watched_files.stamps(path, context._run.folder)
    return watched_files.content(path, context._run.folder)


@ValueStage
def _is_on(context: Context, name: str) -> bool:
    test = next((each.is_on for each in context.analyses if each.name == name), lambda _: False)
    return test(context) if test else context.settings(Settings).wants(name)
