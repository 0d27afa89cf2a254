"""Unavailabilities as a straight-line program that can be run on many sets of inputs at once.

Every step is ``x * if_down + (1 - x) * if_up`` over earlier values, which covers series, parallel and a decision
diagram's nodes. No step subtracts one unavailability from another, so tiny ones keep their digits.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gisrisk.physics.arrays import FloatArray

Indices = NDArray[np.intp]

UP, DOWN, UNKNOWN = 0, 1, 2  # values that every program starts with; its inputs follow
_FIXED = 3
_AT_ONCE = 8_000_000  # values


class Program:
    def __init__(self, inputs: int) -> None:
        self.inputs, self.size = inputs, _FIXED + inputs
        self._depth: dict[int, int] = defaultdict(int)
        self._steps: dict[int, list[Indices]] = defaultdict(list)  # by depth: [value, x, if down, if up; step]

    @staticmethod
    def input(number: int) -> int:
        return _FIXED + number

    def series(self, one: int, other: int) -> int:
        return one + other if UP in (one, other) else self._step(one, DOWN, other)

    def parallel(self, one: int, other: int) -> int:
        return UP if UP in (one, other) else self._step(one, other, UP)

    def diagram(self, layers: Sequence[tuple[int, Indices, Indices]]) -> int:
        """A decision diagram from its top: each layer's variable, and for each of its nodes the two children.

        A child is a position in the next layer, or ``~value`` for one of the fixed values.
        """
        depth, below = max(self._depth[variable] for variable, _, _ in layers), np.zeros(1, dtype=np.intp)
        for variable, *children in reversed(layers):
            if_down, if_up = (np.where(child < 0, ~child, below[child.clip(0)]) for child in children)
            pairs, which = np.unique(if_down * self.size + if_up, return_inverse=True)
            if_down, if_up = np.divmod(pairs, self.size)
            real, values = if_down != if_up, if_up.copy()
            values[real] = self.size + np.arange(count := int(real.sum()))
            self.size, depth = self.size + count, depth + 1
            self._steps[depth].append(np.array([values[real], np.full(count, variable), if_down[real], if_up[real]]))
            below = values[which]
        self._depth[int(below[0])] = max(self._depth[int(below[0])], depth if below[0] >= _FIXED + self.inputs else 0)
        return int(below[0])

    def run(self, inputs: FloatArray, outputs: Indices, unknown: float = 1.0) -> FloatArray:
        """[output, case] for inputs given as [input, case]."""
        parts = [self._values(inputs[:, cases], unknown)[outputs] for cases in self._batches(inputs.shape[1])]
        return np.concatenate(parts, axis=1)

    def slopes(self, inputs: FloatArray, outputs: Indices) -> FloatArray:
        """[input, output]: how much each output changes with each input."""
        values, parts = self._values(inputs[:, None], 1.0), []
        for batch in self._batches(len(outputs)):
            slope = np.zeros((self.size, len(batch)))
            slope[outputs[batch], np.arange(len(batch))] = 1
            for value, x, if_down, if_up in reversed(self._levels):
                here = slope[value]
                np.add.at(slope, x, here * (values[if_down] - values[if_up]))
                np.add.at(slope, if_down, here * values[x])
                np.add.at(slope, if_up, here * (1 - values[x]))
            parts.append(slope[_FIXED : _FIXED + self.inputs])
        return np.concatenate(parts, axis=1)

    def _step(self, x: int, if_down: int, if_up: int) -> int:
        value, self.size = self.size, self.size + 1
        self._depth[value] = 1 + max(self._depth[each] for each in (x, if_down, if_up))
        self._steps[self._depth[value]].append(np.array([[value], [x], [if_down], [if_up]]))
        return value

    @cached_property
    def _levels(self) -> list[Indices]:
        return [np.concatenate(steps, axis=1) for _, steps in sorted(self._steps.items())]

    def _batches(self, count: int) -> Iterator[Indices]:
        yield from np.array_split(np.arange(count), min(max(count, 1), 1 + count * self.size // _AT_ONCE))

    def _values(self, inputs: FloatArray, unknown: float) -> FloatArray:
        values = np.empty((self.size, inputs.shape[1]))
        values[:_FIXED], values[_FIXED : _FIXED + self.inputs] = [[0.0], [1.0], [unknown]], inputs
        for value, x, if_down, if_up in self._levels:
            down = values[x]
            values[value] = down * values[if_down] + (1 - down) * values[if_up]
        return values
