"""Footprints integrated along the pipe once, so that a straight stretch of any length costs two look-ups."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gisrisk.hazards.base.tables import Floats, Quadrant
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import NODES, Harm
from gisrisk.scenarios.outcomes import Case, Scenario, Scenarios


@dataclass(frozen=True)
class Kernel:
    """A chance of harm that ends at ``reach``, on the nodes of a quadrant: [along, across]."""

    reach: float
    values: FloatArray

    @property
    def nbytes(self) -> int:
        """With the tables that it makes when it is used."""
        return 4 * self.values.nbytes

    def at_point(self, along: Floats, across: Floats) -> Floats:
        return np.asarray(self._point(along, across)[0] * (along * along + across * across <= self.reach**2))

    def along_line(self, along: Floats, across: Floats, length: float | Floats) -> Floats:
        """The integral [m] over ruptures from the origin to ``length`` along the first axis."""
        beyond = along - np.asarray(length, dtype=np.float32)
        (first,), (second,) = self._outward(along, across), self._outward(beyond, across)
        # Integrals outward, not running totals, so that a small risk is never the difference of two large numbers.
        total = np.abs(first - second)
        abreast = np.flatnonzero((along >= 0) & (beyond < 0))
        (half,) = self._outward(np.zeros(len(abreast), dtype=np.float32), across.ravel()[abreast])
        total.ravel()[abreast] = 2 * half - first.ravel()[abreast] - second.ravel()[abreast]
        return np.asarray(np.maximum(total, 0))

    @cached_property
    def _point(self) -> Quadrant:
        return Quadrant(self.reach, self.values[None].astype(np.float32))

    @cached_property
    def _outward(self) -> Quadrant:
        """The integral from each node outward. A step that the edge cuts counts by its share, so discs are exact."""
        nodes, step = np.linspace(0, self.reach, len(self.values), retstep=True)
        chord = np.sqrt(np.maximum(self.reach**2 - nodes**2, 0))
        inside = np.clip(chord - nodes[:-1, None], 0, step)
        steps = np.vstack([(self.values[:-1] + self.values[1:]) / 2 * inside, np.zeros(len(nodes))])
        return Quadrant(self.reach, np.cumsum(steps[::-1], axis=0)[None, ::-1].astype(np.float32))


def kernels(pipe: Scenarios, scenarios: Iterable[Scenario], case: Case, harm: Harm, *, on_line: bool) -> list[Kernel]:
    """Kernels that add up to the chance of harm in one case.

    Each effect adds only those who survive the wider effects of its scenario. That gives a narrow effect
    a fine table of its own, and puts each sharp edge on the rim of a table.
    """
    sums: dict[float, FloatArray] = {}
    seen: dict[tuple[str, float], FloatArray] = {}

    def on_nodes(name: str, reach: float) -> FloatArray:
        if (name, reach) not in seen:
            nodes = np.linspace(0, reach, NODES)
            cut = reach != pipe.effect(name).reach
            seen[name, reach] = pipe.harm_of(name, nodes[:, None], nodes, harm, on_line=on_line, cut=cut).astype(float)
        return seen[name, reach]

    for scenario in scenarios:
        names = pipe.widest_first(scenario) if scenario.chances[case] else []
        for position, name in enumerate(names):
            reach = pipe.effect(name).reach
            part = scenario.chances[case] * on_nodes(name, reach)
            for wider in names[:position]:
                part = part * (1 - on_nodes(wider, reach))
            sums[reach] = sums.get(reach, 0) + part
    return [Kernel(reach, values) for reach, values in sums.items() if values.any()]
