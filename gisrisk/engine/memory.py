"""What a session keeps from one run to the next."""

from collections import Counter, OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from gisrisk.engine.values import digest_of, size_of
from gisrisk.notices import Notice

_OVERHEAD = 150  # bytes, of an entry and of each of its notices and reads
_MOST_VERSIONS = 16  # of one stage's result, each of which a run may have to try


@dataclass(frozen=True, eq=False)
class Entry:
    """A result, with the digests of all that was read to compute it, in that order."""

    value: Any
    digest: bytes = b""
    notices: tuple[Notice, ...] = ()
    reads: tuple[tuple[Any, bytes], ...] = ()


class Memory:
    """Entries by key, within ``limit`` bytes. Those that were used longest ago go first."""

    def __init__(self, limit: float) -> None:
        self.limit, self.size = limit, 0
        self._versions: dict[Hashable, list[Entry]] = defaultdict(list)
        self._held: OrderedDict[Entry, tuple[Hashable, int]] = OrderedDict()
        self._ids: Counter[int] = Counter()  # of their values

    def versions(self, key: Hashable) -> list[Entry]:
        """The newest first."""
        return self._versions.get(key, [])[::-1]

    def use(self, entry: Entry) -> Entry:
        if entry in self._held:
            self._held.move_to_end(entry)
        return entry

    def add(self, key: Hashable, entry: Entry) -> None:
        # What it shares with other entries is counted there.
        if (
            size := size_of(entry.value, set(), self._ids) + _OVERHEAD * (1 + len(entry.notices) + len(entry.reads))
        ) > self.limit:
            return
        self._versions[key].append(entry)
        self._ids[id(entry.value)] += 1
        self._held[entry], self.size = (key, size), self.size + size
        if len(self._versions[key]) > _MOST_VERSIONS:
            self._drop(next(each for each, (of, _) in self._held.items() if of == key))
        while self.size > self.limit:
            self._drop(next(iter(self._held)))

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Of a function that is `gisrisk.reuse.kept`."""
        key = function, digest_of((arguments, keywords))
        if versions := self.versions(key):
            return self.use(versions[0]).value
        self.add(key, entry := Entry(function(*arguments, **keywords)))
        return entry.value

    def clear(self) -> None:
        while self._held:
            self._drop(next(iter(self._held)))

    def _drop(self, entry: Entry) -> None:
        key, size = self._held.pop(entry)
        self.size -= size
        self._ids[id(entry.value)] -= 1
        if not self._ids[id(entry.value)]:
            del self._ids[id(entry.value)]
        self._versions[key].remove(entry)
        if not self._versions[key]:
            del self._versions[key]


class Memories(NamedTuple):
    """Apart, so that the tables of a thousand pipes cannot push the stages out."""

    stages: Memory
    calls: Memory

    @classmethod
    def within(cls, limit: float) -> "Memories":
        return cls(Memory(0.7 * limit), Memory(0.3 * limit))
