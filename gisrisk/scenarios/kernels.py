"""Footprints integrated along the pipe once, so that a straight stretch of any length costs two look-ups."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from gisrisk.hazards.base.tables import Floats, Quadrant, Quadrants
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import NODES, Harm
from gisrisk.scenarios.leaning import DISTANCES, TURN, distances
from gisrisk.scenarios.outcomes import Case, Scenario, Scenarios
from gisrisk.spatial.frames import Indices

_STEP = 10  # degrees between the directions of a pipe for which a kernel in wind is integrated
_ALIKE = 0.005  # a difference in the share that survives a fire, below which the wind does not matter to it


@dataclass(frozen=True)
class Kernel:
    """A chance of harm that ends at ``reach``, on the nodes of a quadrant, [along, across], or of `Quadrants`."""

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
        middle, beside = np.zeros(len(abreast), dtype=np.float32), across.ravel()[abreast]
        (ahead,) = self._outward(middle, beside)
        (behind,) = (ahead,) if self.values.ndim == 2 else self._outward(middle - np.float32(1e-9), beside)
        total.ravel()[abreast] = ahead + behind - first.ravel()[abreast] - second.ravel()[abreast]
        return np.asarray(np.maximum(total, 0))

    @cached_property
    def _point(self) -> Quadrant | Quadrants:
        return self._table(self.values)

    @cached_property
    def _outward(self) -> Quadrant | Quadrants:
        """The integral from each node outward. A step that the edge cuts counts by its share, so discs are exact."""
        nodes, step = np.linspace(0, self.reach, self.values.shape[-1], retstep=True)
        chord = np.sqrt(np.maximum(self.reach**2 - nodes**2, 0))
        inside, steps = np.clip(chord - nodes[:-1, None], 0, step), np.zeros(self.values.shape)
        steps[..., :-1, :] = (self.values[..., :-1, :] + self.values[..., 1:, :]) / 2 * inside
        return self._table(np.cumsum(steps[..., ::-1, :], axis=-2)[..., ::-1, :])

    def _table(self, values: FloatArray) -> Quadrant | Quadrants:
        layers = values.reshape(1, -1, values.shape[-1]).astype(np.float32)
        return (Quadrant if values.ndim == 2 else Quadrants)(self.reach, layers)

    def for_directions(self, degrees: FloatArray) -> Iterator[tuple["Kernel", Indices, FloatArray]]:
        """Kernels for pipes that run at some angles from the weather's bearing, with their positions and weights."""
        yield self, np.arange(len(degrees)), np.ones(len(degrees))


@dataclass(frozen=True, eq=False)
class WindKernel:
    """The sum of a part that turns with the pipe, and one that turns with the weather."""

    reach: float
    values: FloatArray  # as those of a `Kernel`
    leaning: Floats  # as `LeaningFire.mean`

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + self.leaning.nbytes

    def for_directions(self, degrees: FloatArray) -> Iterator[tuple[Kernel, Indices, FloatArray]]:
        """Each pipe is a mix of the two nearest directions that have a kernel."""
        below, part = np.divmod(degrees.round(2) / _STEP, 1)
        steps, weights = np.append(below, below + 1).astype(np.intp) % (TURN // _STEP), np.append(1 - part, part)
        for step in np.unique(steps[weights > 0]).tolist():
            own = np.flatnonzero((steps == step) & (weights > 0))
            yield _turned(self, step * _STEP), own % len(degrees), weights[own]


@lru_cache(maxsize=72)
def _turned(kernel: WindKernel, degrees: int) -> Kernel:
    row, angle = _polar_nodes()
    return Kernel(kernel.reach, kernel.values[::2, ::2] + kernel.leaning[row, (angle + degrees) % TURN])


@lru_cache(maxsize=1)
def _polar_nodes() -> tuple[Indices, Indices]:
    """Of every second node of `Quadrants`. Across is to the left, and angles run to the right."""
    nodes = np.linspace(0, 1, NODES)[::2]
    along, across = (
        np.array([1, -1, 1, -1])[:, None, None] * nodes[:, None],
        np.array([1, 1, -1, -1])[:, None, None] * nodes,
    )
    row, angle = np.minimum(np.hypot(along, across), 1) * (DISTANCES - 1), np.degrees(np.arctan2(-across, along))
    return np.rint(row).astype(np.intp), np.rint(angle).astype(np.intp)


def kernels(
    pipe: Scenarios, scenarios: Iterable[Scenario], case: Case, harm: Harm, *, on_line: bool
) -> list[Kernel | WindKernel]:
    """Kernels that add up to the chance of harm in one case.

    Each effect adds only those who survive the wider effects of its scenario. That gives a narrow effect
    a fine table of its own, and puts each sharp edge on the rim of a table.
    """
    sums: dict[float, FloatArray] = {}
    leaning: dict[float, FloatArray] = {}

    @cache
    def on_nodes(name: str, reach: float) -> FloatArray:
        nodes, cut = np.linspace(0, reach, NODES), reach != pipe.effect(name).reach
        return pipe.harm_of(name, nodes[:, None], nodes, harm, on_line=on_line, cut=cut).astype(float)

    @cache
    def around(name: str, reach: float) -> FloatArray:
        if pipe.leans(name):
            rows = np.rint(distances(reach) / pipe.reaches[name] * (DISTANCES - 1)).astype(np.intp)
            return pipe.leaning(name).mean(harm)[rows].astype(float)
        return pipe.effect(name)(distances(reach), 0, harm, cut=False)[0].astype(float)[:, None]

    def follows_wind(name: str, reach: float) -> bool:
        if not pipe.leans(name) or reach == pipe.reaches[name]:
            return pipe.leans(name)
        worst = pipe.effect(name)(distances(reach), 0, harm, cut=False)[0]
        return bool(np.abs(around(name, reach) - worst[:, None]).max() > _ALIKE)

    for scenario in scenarios:
        names = pipe.widest_first(scenario) if scenario.chances[case] else []
        has_jets = any(pipe.effect(name).is_directed for name in names)  # then any other flame is in its worst wind
        for position, name in enumerate(names):
            reach = pipe.effect(name).reach
            leans = not has_jets and any(follows_wind(each, reach) for each in names[: position + 1])
            table, total = (around, leaning) if leans else (on_nodes, sums)
            part = scenario.chances[case] * table(name, reach)
            for wider in names[:position]:
                part = part * (1 - table(wider, reach))
            total[reach] = total.get(reach, 0) + part
    in_wind = [
        WindKernel(reach, sums.pop(reach, np.zeros((NODES, NODES))), values.astype(np.float32))
        for reach, values in leaning.items()
        if values.any()
    ]
    return [*(Kernel(reach, values) for reach, values in sums.items() if values.any()), *in_wind]
