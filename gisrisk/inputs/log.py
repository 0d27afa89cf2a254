"""Collects what reading finds, so that one pass reports every problem."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from gisrisk.errors import InputError, listing
from gisrisk.notices import Notice, Severity

Argument = str | float


@dataclass(frozen=True)
class Log:
    """Problems stop a run; notices go into its results. Logs made by `about` share both lists."""

    layer: str = "study"
    file: str = ""
    notices: list[Notice] = field(default_factory=list, compare=False)
    problems: list[str] = field(default_factory=list, compare=False)
    _closed: list[bool] = field(default_factory=list, compare=False)

    def about(self, layer: str, file: str) -> "Log":
        return replace(self, layer=layer, file=file)

    def close(self) -> tuple[Notice, ...]:
        """Its notices. Whatever came later would be lost, so that is an error."""
        self._closed.append(True)
        return tuple(self.notices)

    def note(self, code: str, text: str, ids: Iterable[str] | None = None, /, **arguments: Argument) -> None:
        """One notice for each of ``ids``, or one about the whole layer. ``text`` has a {field} for each argument."""
        self._add("note", code, text, ids, arguments)

    def warn(self, code: str, text: str, ids: Iterable[str] | None = None, /, **arguments: Argument) -> None:
        self._add("warning", code, text, ids, arguments)

    def problem(self, message: str, ids: Iterable[str] | None = None) -> None:
        """One problem that names all of ``ids``; none if there are no ids in it."""
        self._require_open()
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

    def _require_open(self) -> None:
        if self._closed:
            raise RuntimeError(f"the stage that read {self.layer} has ended: log through Context.logged")

    def _add(
        self, severity: Severity, code: str, text: str, ids: Iterable[str] | None, arguments: Mapping[str, Argument]
    ) -> None:
        self._require_open()
        message = text.format(**arguments) if arguments else text
        stored = json.dumps(arguments, ensure_ascii=False, default=lambda number: number.item())
        features = [None] if ids is None else ids
        self.notices.extend(Notice(self.layer, feature, message, severity, code, stored) for feature in features)
