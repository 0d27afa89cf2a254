"""Collects what reading finds, so that one pass reports every problem."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from gisrisk.errors import InputError, listing
from gisrisk.notices import Notice, Severity


@dataclass(frozen=True)
class Log:
    """Problems stop a run; notices go into its results. Logs made by `about` share both lists."""

    layer: str = "study"
    file: str = ""
    notices: list[Notice] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def about(self, layer: str, file: str) -> "Log":
        return replace(self, layer=layer, file=file)

    def note(self, message: str, ids: Iterable[str] | None = None) -> None:
        """One notice for each of ``ids``, or one about the whole layer."""
        self._add(message, ids, "note")

    def warn(self, message: str, ids: Iterable[str] | None = None) -> None:
        self._add(message, ids, "warning")

    def problem(self, message: str, ids: Iterable[str] | None = None) -> None:
        """One problem that names all of ``ids``; none if there are no ids in it."""
        place = f"{self.file} [{self.layer}]" if self.file else ""
        if ids is not None:
            if not (names := [repr(str(name)) for name in ids]):
                return
            place += f", feature{'s' * (len(names) > 1)} {listing(names, most=5)}"
        self.problems.append(f"{place}: {message}" if place else message)

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Record an `InputError` from the block and carry on after it."""
        try:
            yield
        except InputError as error:
            for message in error.problems:
                self.problem(message)

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*self.problems)

    def _add(self, message: str, ids: Iterable[str] | None, severity: Severity) -> None:
        features = [None] if ids is None else ids
        self.notices.extend(Notice(self.layer, feature, message, severity) for feature in features)
