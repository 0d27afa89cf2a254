"""Decision diagrams as plain arrays, and what is read off them: probabilities, importance and cut sets."""

import heapq
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from gisrisk.errors import InputError


class TooBigError(InputError):
    """A diagram outgrew a limit."""

    @classmethod
    def beyond(cls, memory: float) -> "TooBigError":
        return cls(
            f"The tree is too big to solve exactly in {memory / 1e6:,.6g} MB. "
            "Allow more with --memory, or split it into smaller trees."
        )


@dataclass(frozen=True)
class NodeTable:
    """Row 0 is false (or no sets) and row 1 true (or the empty set). A node comes after its two children.

    Row ``2 + i`` asks about ``events[level[i]]``, and leads to row ``high[i]`` if it occurs, else to ``low[i]``.
    """

    events: list[str]
    level: "array[int]"
    high: "array[int]"
    low: "array[int]"
    roots: list[int]

    def __iter__(self) -> Iterator[tuple[int, int, int]]:
        return zip(self.level, self.high, self.low, strict=True)


def probabilities(diagram: NodeTable, chances: Mapping[str, float]) -> list[float]:
    """The probability of each root."""
    below = _below(diagram, [chances[name] for name in diagram.events])
    return [below[root] for root in diagram.roots]


def birnbaum(diagram: NodeTable, chances: Mapping[str, float]) -> dict[str, float]:
    """The derivative of the first root's probability by that of each event, all in one pass down the diagram."""
    chance = [chances[name] for name in diagram.events]
    below = _below(diagram, chance)
    reached, slopes = [0.0] * len(below), [0.0] * len(chance)
    reached[diagram.roots[0]] = 1.0
    for row in range(len(below) - 1, 1, -1):
        level, high, low = diagram.level[row - 2], diagram.high[row - 2], diagram.low[row - 2]
        reached[high] += reached[row] * chance[level]
        reached[low] += reached[row] * (1 - chance[level])
        slopes[level] += reached[row] * (below[high] - below[low])
    return dict(zip(diagram.events, slopes, strict=True))


def _below(diagram: NodeTable, chance: list[float]) -> list[float]:
    below = [0.0, 1.0]
    for level, high, low in diagram:
        below.append(chance[level] * below[high] + (1 - chance[level]) * below[low])
    return below


def count_sets(family: NodeTable) -> int:
    counts = [0, 1]
    for _, high, low in family:
        counts.append(counts[high] + counts[low])
    return counts[family.roots[0]]


def likeliest_sets(family: NodeTable, chances: Mapping[str, float]) -> Iterator[tuple[str, ...]]:
    """The sets of a zero-suppressed diagram, likeliest first. Each costs one walk down, however many there are."""
    chance = [chances[name] for name in family.events]
    best = [-1.0, 1.0]
    for level, high, low in family:
        best.append(max(chance[level] * best[high], best[low]))
    waiting: list[tuple[float, float, tuple[str, ...], int]] = []
    if root := family.roots[0]:
        waiting.append((-best[root], 1.0, (), root))
    while waiting:
        _, product, names, row = heapq.heappop(waiting)
        while row > 1:
            level, high, low = family.level[row - 2], family.high[row - 2], family.low[row - 2]
            taken = product * chance[level], (*names, family.events[level]), high
            if chance[level] * best[high] < best[low]:
                heapq.heappush(waiting, (-taken[0] * best[high], *taken))
                row = low
            else:
                if low:
                    heapq.heappush(waiting, (-product * best[low], product, names, low))
                product, names, row = taken
        yield tuple(sorted(names))
