"""Minimal cut sets under not and xor gates, by Rauzy's removal of supersets. oxidd has no such operation."""

from array import array
from collections.abc import Generator

from gisrisk.reliability.node_tables import NodeTable, TooBigError

_BYTES_A_STEP = 200  # its remembered answer, and its share of the nodes

_Pair = tuple[int, int]


def minimal_sets(diagram: NodeTable, memory: float, most_steps: int) -> NodeTable:
    """The smallest sets of events that make the first root true when no other event occurs, zero-suppressed."""
    family = _Family(len(diagram.events), memory, most_steps)
    sets = [0, 1]
    for level, high, low in diagram:
        sets.append(family.node(level, family.without_supersets(sets[high], sets[low]), sets[low]))
    columns = (array("i", column[2:]) for column in (family.level, family.high, family.low))
    return NodeTable(diagram.events, next(columns), next(columns), next(columns), [sets[diagram.roots[0]]])


class _Family:
    def __init__(self, depth: int, memory: float, most_steps: int) -> None:
        self.level, self.high, self.low = [depth, depth], [0, 0], [0, 0]
        self._memory, self._most_steps = memory, most_steps
        self._rows: dict[tuple[int, int, int], int] = {}
        self._answers: dict[_Pair, int] = {}

    def node(self, level: int, high: int, low: int) -> int:
        if not high:
            return low
        row = self._rows.setdefault((level, high, low), len(self.level))
        if row == len(self.level):
            self.level.append(level)
            self.high.append(high)
            self.low.append(low)
        return row

    def without_supersets(self, sets: int, others: int) -> int:
        """Those of ``sets`` that contain none of ``others``. It recurses on a list, as it can go thousands deep."""
        stack: list[tuple[_Pair, Generator[_Pair, int, int]]] = []
        while True:
            while sets and self.level[others] < self.level[sets]:
                others = self.low[others]
            if others in (1, sets) or not sets:
                answer: int | None = 0
            else:
                answer = self._answers.get((sets, others)) if others else sets
            if answer is None:
                self._check_limits()
                stack.append(((sets, others), self._step(sets, others)))
                sets, others = next(stack[-1][1])
                continue
            while stack:
                try:
                    sets, others = stack[-1][1].send(answer)
                    break
                except StopIteration as finished:
                    answer = self._answers[stack.pop()[0]] = int(finished.value)
            else:
                return answer

    def _step(self, sets: int, others: int) -> Generator[_Pair, int, int]:
        high = self.high[sets]
        if self.level[sets] == self.level[others]:
            high = yield high, self.high[others]
            others = self.low[others]
        high = yield high, others
        low = yield self.low[sets], others
        return self.node(self.level[sets], high, low)

    def _check_limits(self) -> None:
        if len(self._answers) >= self._most_steps:
            raise TooBigError(
                f"Under its not and xor gates the search for cut sets takes over {self._most_steps:,} steps. "
                "Allow more with --steps."
            )
        if len(self._answers) * _BYTES_A_STEP > self._memory:
            raise TooBigError.beyond(self._memory)
