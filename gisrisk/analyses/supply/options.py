"""What a plan can buy. Repairs and measures that bear on each other are offered in every combination, as one group."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.rates import RELEASES
from gisrisk.analyses.measures.appraisal import Appraisal
from gisrisk.analyses.sources.measures import Measure, Span
from gisrisk.analyses.supply.availability import Supply, share_down

_MOST_TOGETHER = 8  # that are tried in every combination


class Option(NamedTuple):
    """A plan takes at most one of a ``group``."""

    ids: tuple[str, ...]
    cost: float
    group: str
    after: Mapping[int, float]  # the unavailability of the elements that it changes
    saved: float  # deaths a year


Candidate = Option | Measure  # a repair, whose group is its element, or a measure


@dataclass(frozen=True)
class Options:
    repairs: Sequence[Option]
    measures: Sequence[Measure]
    appraisal: Appraisal
    supply: Supply | None

    def all(self) -> tuple[list[Option], list[str]]:
        """And the measures of which only the likelier combinations are there."""
        found, thinned = [], list[str]()
        for group in self._groups():
            if not (measures := [each for each in group if isinstance(each, Measure)]):
                found += [each for each in group if isinstance(each, Option)]
                continue
            thinned += [each.id for each in measures if len(group) > _MOST_TOGETHER]
            name = f"measure {measures[0].id}"
            options = (self._together(chosen, name) for chosen in self._choices(group) if _can_go_together(chosen))
            found += [each for each in options if each.saved >= 0 and (each.saved > 0 or each.after)]
        return found, thinned

    def _places(self, candidate: Candidate) -> Iterator[tuple[str, float, float]]:
        """Where it changes something. An element of the network has one unavailability, so it counts whole."""
        if isinstance(candidate, Option):
            yield candidate.group, -np.inf, np.inf
            return
        for span in candidate.spans:
            bounds = [span.start, span.end]
            if self.supply is not None:
                bounds += self._elements([span])[["from_m", "to_m"]].to_numpy().ravel().tolist()
            yield (span.source_id, -np.inf, np.inf) if span.is_whole else (span.source_id, min(bounds), max(bounds))

    def _elements(self, spans: Sequence[Span]) -> pd.DataFrame:
        assert self.supply is not None
        every = self.supply.elements
        meets = [
            (every["source"] == span.source) & (every["from_m"] < span.end) & (every["to_m"] > span.start)
            for span in spans
        ]
        return every[np.any(meets, axis=0)]

    def _groups(self) -> list[list[Candidate]]:
        from scipy.cluster.hierarchy import DisjointSet

        candidates: list[Candidate] = [*self.repairs, *self.measures]
        places = sorted((*place, at) for at, each in enumerate(candidates) for place in self._places(each))
        sets, last = DisjointSet(range(len(candidates))), ("", -np.inf, 0)
        for name, start, end, at in places:
            overlaps = name == last[0] and start < last[1]
            if overlaps:
                sets.merge(at, last[2])
            last = name, max(end, last[1]) if overlaps else end, at
        return [[candidates[at] for at in members] for members in sorted(map(sorted, sets.subsets()))]

    def _choices(self, group: list[Candidate]) -> list[Sequence[Candidate]]:
        """Of a large group: each alone, and more and more of them from the best for its cost."""
        if len(group) <= _MOST_TOGETHER:
            return [each for size in range(len(group)) for each in combinations(group, size + 1)]
        alone = [self._together([each], "") for each in group]
        worth = [(each.saved / max(each.cost, 1e-300), -each.cost) for each in alone]
        found: list[Sequence[Candidate]] = [[each] for each in group]
        order = [group[at] for at in sorted(range(len(group)), key=worth.__getitem__, reverse=True)]
        stretches = [each for each in order if isinstance(each, Measure) and not all(s.is_whole for s in each.spans)]
        for candidates in (order, stretches):  # what takes a whole source may be too dear to start with
            chosen: list[Candidate] = []
            for each in candidates:
                if _can_go_together([*chosen, each]):
                    found += [chosen := [*chosen, each]][: len(chosen) > 1]
        return found

    def _together(self, chosen: Sequence[Candidate], group: str) -> Option:
        parts = [each for each in chosen if isinstance(each, Option)]
        if measures := [each for each in chosen if isinstance(each, Measure)]:
            ids, cost = tuple(each.id for each in measures), sum(each.cost or 0 for each in measures)
            parts.append(Option(ids, cost, group, self._after(measures), self.appraisal.deaths_averted(measures)))
        return Option(
            tuple(name for each in parts for name in each.ids),
            sum(each.cost for each in parts),
            group,
            {element: down for each in parts for element, down in each.after.items()},
            sum(each.saved for each in parts),
        )

    def _after(self, measures: list[Measure]) -> dict[int, float]:
        if self.supply is None:
            return {}
        own = self._elements([span for each in measures for span in each.spans]).astype({"source": np.intp})
        length = own["to_m"] - own["from_m"]
        failures = self.appraisal.failures(measures, own.assign(chainage_m=own["from_m"] + length / 2, length_m=length))
        down = share_down(failures[RELEASES].sum(axis=1).to_numpy(), own["repair_time"].to_numpy(float))
        is_better = down < own["unavailability"] * (1 - 1e-9)
        return dict(zip(own.index[is_better].tolist(), down[is_better], strict=True))


def _can_go_together(chosen: Sequence[Candidate]) -> bool:
    """A repair gives its element's whole rate afterwards, so nothing else is done there."""
    repaired = [each.group for each in chosen if isinstance(each, Option)]
    measured = {span.source_id for each in chosen if isinstance(each, Measure) for span in each.spans}
    return len(set(repaired)) == len(repaired) and measured.isdisjoint(repaired)
