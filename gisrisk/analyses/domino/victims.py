"""What escalation adds for people and buildings."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.escalations import Escalations, Seen
from gisrisk.analyses.domino.layout import RUPTURE
from gisrisk.analyses.risk.societal import INDOORS, Receivers
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.scenarios.effects import Harm
from gisrisk.scenarios.outcomes import Scenarios
from gisrisk.spatial.frames import Frame, Geometries, Indices
from gisrisk.spatial.subdivision import subdivided

TOLERANCE, NEGLIGIBLE_RISK = 0.05, 1e-9  # of a figure at three standard errors, unless it is below this a year
_ROUGHLY, _ROUGHLY_FROM = 0.3, 1e-8  # the same for a map's cells
_LISTED_FROM, _AT_RISK_FROM = 1e-3, 0.01  # chances of damage
_PART = 25.0  # m across, of the parts of a building


@dataclass(frozen=True)
class EscalatedRisk:
    """Each chain's part is that of the source that starts it."""

    chains: Escalations
    reach: FloatArray
    spread: list[Any]  # as in `DominoLayout`
    rates: list[Any]  # the same, as failures a year
    rupture_id: Indices  # by place
    scenario: str = "escalation"

    @cached_property
    def usual(self) -> Escalations:
        """The sample for whatever is summed over many places."""
        return self.chains.sample(1)

    def at(self, frame: Frame, points: FloatArray, harm: Harm, *, rough: bool = False) -> FloatArray:
        return np.asarray(self.with_error(frame, points, harm, rough=rough)[0])

    def with_error(self, frame: Frame, points: FloatArray, harm: Harm, *, rough: bool = False) -> FloatArray:
        """[risk and its standard error, point]. Each point takes more of the sampled chains until it is settled."""
        tolerance, least = (_ROUGHLY, _ROUGHLY_FROM) if rough else (TOLERANCE, NEGLIGIBLE_RISK)
        exact, found, left = (
            _added(self.chains.exact, frame, points, harm)[0],
            np.zeros((2, len(points))),
            np.arange(len(points)),
        )
        for size, sample in enumerate(self.chains.samples):
            found[:, left] = risk, error = _added(sample, frame, points[left], harm)
            # The smallest sample may miss all that reaches a place, so there it cannot be found negligible.
            figure = np.maximum(exact[left] + risk, least * bool(size or rough))
            left = left[(3 * error >= tolerance * figure) | ((risk == 0) & (not (size or rough)))]
        return np.array([exact + found[0], found[1]])

    def by_source(self, frame: Frame) -> pd.Series:
        added = np.zeros(len(self.chains.chains))
        for _, seen in self.chains.seen_from(frame, np.zeros((1, 1, 2))):
            first, every = seen.harm("death")
            added[seen.rows] = (every - first)[:, 0]
        parts = self.of_sources(self.chains, self.rates) @ added
        # The whole is that of `at`, which may have taken fewer chains.
        return pd.Series(parts * self.at(frame, np.zeros((1, 2)), "death") / (parts.sum() or 1))

    @staticmethod
    def of_sources(chains: Escalations, by_place: list[Any]) -> Any:
        """Sparse [source, chain]: each chain's chance, times the source's part in the failure that starts it."""
        from scipy import sparse

        table, places = chains.chains, by_place[0].shape[1]
        at_start = sparse.hstack(by_place, format="csc")[:, table["failure"] * places + table["place"]]
        return sparse.csc_array(at_start * table["chance"].to_numpy())

    @cached_property
    def accidents(self) -> pd.DataFrame:
        """Each chain, and then each chain's first failure, taken back."""
        table = self.usual.chains
        frequency, ids = table["frequency"].to_numpy(), self.rupture_id[table["place"]]
        return pd.DataFrame({"rupture_id": np.tile(ids, 2), "frequency_per_year": np.append(frequency, -frequency)})

    def deaths(self, frame: Frame, receivers: Receivers) -> FloatArray:
        return chain_deaths(self.usual, frame, receivers)[::-1].reshape(-1, len(INDOORS))

    def building_damage(self, frame: Frame, shapes: Geometries, pairs: pd.DataFrame) -> tuple[FloatArray, pd.DataFrame]:
        """The damage a year that it adds to buildings in metres, and its chance for each source's rupture.

        ``pairs`` give the ``distance`` from each ``source`` to each ``building`` near it.
        """
        chains, sources, added = self.usual.chains, self.chains.sources, np.zeros(len(shapes))
        rows = [pd.DataFrame({"source": np.zeros(0, dtype=int), "building": np.zeros(0, dtype=int), "p_added": []})]
        for batch, seen in seen_from_buildings(self.usual, frame, shapes):
            first, every = seen.harm("damage")
            added[batch] = chains["frequency"].to_numpy()[seen.rows] @ (every - first)
            chance = self._given_rupture[:, seen.rows] @ (every - first)
            source, building = np.nonzero(chance >= _LISTED_FROM)
            rows.append(
                pd.DataFrame({"source": source, "building": batch[building], "p_added": chance[source, building]})
            )
        distance = pairs.groupby(["source", "building"])["distance"].min()
        table = pd.concat(rows, ignore_index=True).join(distance, on=["source", "building"])
        pipes = sources.pipe[table["source"].to_numpy()]
        reach = pd.Series(pipes).map({pipe: _damage_reach(sources.scenarios[pipe]) for pipe in np.unique(pipes)})
        table["only_by_domino"] = ~(table.pop("distance") <= reach.astype(float))
        table.insert(0, "source_id", sources.ids[table.pop("source")])
        return added, table

    @cached_property
    def _given_rupture(self) -> Any:
        return self.of_sources(self.usual, [each * (at == RUPTURE) for at, each in enumerate(self.spread)])


def _added(chains: Escalations, frame: Frame, points: FloatArray, harm: Harm) -> FloatArray:
    """[yearly chance and its standard error, point], of a harm that the first failure alone would not have done."""
    found, frequency = np.zeros((2, len(points))), chains.chains["frequency"].to_numpy(np.float32)
    for batch, seen in chains.seen_from(frame, points[:, None]):
        first, every = seen.harm(harm)
        more = (every - first) * frequency[seen.rows, None]
        found[:, batch] = more.sum(axis=0, dtype=float), np.sqrt(chains.variance(seen.rows, more))
    return found


def seen_from_buildings(
    chains: Escalations, frame: Frame, shapes: Geometries, farther: float = 1
) -> Iterator[tuple[Indices, Seen]]:
    """Each takes an effect at its nearest part."""
    if not len(shapes):
        return
    parts = subdivided(shapes, _PART)
    counts, centres = np.bincount(parts.owner, minlength=len(shapes)), parts.centres
    size, first = np.zeros(len(shapes)), np.cumsum(counts) - counts
    np.maximum.at(size, parts.owner, shapely.minimum_bounding_radius(parts.shapes))
    for power, own in positions_by(np.ceil(np.log2(counts)).astype(np.intp)).items():
        spots = centres[first[own, None] + np.arange(2**power) % counts[own, None]]
        for batch, seen in chains.seen_from(frame, spots, size[own], farther):
            yield own[batch], seen


def _damage_reach(scenarios: Scenarios) -> float:
    """Beyond this, no scenario of the pipe itself has a real chance of damaging a building."""
    distance = np.linspace(0, max(scenarios.reaches.values()), 2000)
    damage = np.max([scenarios.effect(name)(distance, 0, "damage")[0] for name in scenarios.reaches], axis=0)
    return float(distance[damage >= _AT_RISK_FROM].max(initial=0))


def chain_deaths(chains: Escalations, frame: Frame, receivers: Receivers) -> FloatArray:
    """[first failure and whole chain, chain, day and night]."""
    losses, occupied = np.zeros((2, len(chains.chains), len(INDOORS))), receivers.amounts[:, :2].any(axis=1)
    people = receivers.amounts[occupied, :2]
    for batch, seen in chains.seen_from(frame, receivers.points[occupied, None]):
        inside, outside = ((people[batch] * share).astype(np.float32) for share in (INDOORS, 1 - np.array(INDOORS)))
        for loss, indoors, outdoors in zip(losses, seen.harm("indoors"), seen.harm("outdoors"), strict=True):
            loss[seen.rows] += indoors @ inside + outdoors @ outside
    return losses
