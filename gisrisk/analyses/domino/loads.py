"""The loads of each failure on each target, as matrices with a row for each blow or fire of each place."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from gisrisk.analyses.domino.feed import LEVELS
from gisrisk.analyses.domino.layout import DominoLayout
from gisrisk.analyses.domino.sightlines import Sight
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.reuse import kept
from gisrisk.scenarios.attack import Attack
from gisrisk.scenarios.exposed import Exposed
from gisrisk.spatial.frames import Indices

CERTAIN = 30.0  # the hazard of what is sure to fail
NEGLIGIBLE = 1e-7
_FARTHER = 3.0  # times a place's reach, over which its heat adds to that of other fires
_FAINT = 100.0  # W/m²


def hazard(chance: Any) -> Any:
    """``-ln(1 - chance)``. Those of independent causes add up."""
    return -np.log1p(-np.minimum(np.asarray(chance, dtype=float), -np.expm1(-CERTAIN)))


@dataclass(frozen=True)
class Hits:
    """What one attack does to the pairs of a `Sight`, at its full flow."""

    blows: dict[tuple[int, int], FloatArray]  # chances by blow and vector, before any protection
    flux: Floats  # [fire, pair]
    overreach: Floats


@kept
def hits_of(attack: Attack, exposed: Exposed) -> Hits:
    return Hits(attack.blow_chances(exposed), attack.flux(exposed), attack.overreach(exposed))


@dataclass(frozen=True)
class Loads:
    layout: DominoLayout
    sights: list[Sight]
    hits: list[Hits]
    _fluxes: dict[int, Any] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, layout: DominoLayout) -> "Loads":
        sights = list(layout.sightlines.sights(_FARTHER * layout.places["reach"].to_numpy(), layout.walls))
        return cls(layout, sights, [hits_of(each.attack, each.exposed) for each in sights])

    @cached_property
    def blow_rows(self) -> Indices:
        """Each place's first row, and then the number of rows."""
        return self._rows([len(each.blows) for each in self.layout.attacks])

    @cached_property
    def fire_rows(self) -> Indices:
        return self._rows([len(each.fires) for each in self.layout.attacks])

    @cached_property
    def blows(self) -> Any:
        """Their hazards."""
        tables = [np.zeros((len(each.attack.blows), len(each.place))) for each in self.sights]
        for table, sight, hits in zip(tables, self.sights, self.hits, strict=True):
            for (blow, vector), chance in hits.blows.items():
                table[blow] += hazard(chance * self.layout.targets.factors[sight.target, vector])
        return self._matrix(self.blow_rows, tables, NEGLIGIBLE)

    @cached_property
    def overreach(self) -> Any:
        return self._matrix(self.fire_rows, (each.overreach for each in self.hits), 0)

    def flux(self, level: int) -> Any:
        """Of the fires at one of the `LEVELS` of flow. Only those inside a fence have any but the first."""
        if level not in self._fluxes:
            is_fenced = self.layout.places["station"].to_numpy() >= 0
            tables = (
                _flux(sight.attack, sight.exposed, LEVELS[level])
                if level and is_fenced[sight.place].any()
                else hits.flux
                for sight, hits in zip(self.sights, self.hits, strict=True)
            )
            self._fluxes[level] = self._matrix(self.fire_rows, tables, _FAINT)
        return self._fluxes[level]

    @cached_property
    def reached(self) -> Any:
        """[place, target], where there is any load."""
        from scipy import sparse

        found = sparse.csr_array((len(self.layout.places), len(self.layout.targets)))
        for rows, matrix in ((self.blow_rows, self.blows), (self.fire_rows, self.flux(0) + self.overreach)):
            found += (
                sparse.csr_array((np.ones(rows[-1]), np.arange(rows[-1]), rows), shape=(len(rows) - 1, rows[-1]))
                @ matrix
            )
        return found

    def _rows(self, counts: list[int]) -> Indices:
        return np.append(0, np.cumsum(np.array(counts)[self.layout.attack_of]))

    def _matrix(self, rows: Indices, tables: Iterable[Any], least: float) -> Any:
        from scipy import sparse

        entries = [(np.zeros(0, dtype=np.float32), *np.zeros((2, 0), dtype=np.int32))]
        for sight, table in zip(self.sights, tables, strict=True):
            load, pair = np.nonzero(table > least)
            at = (rows[sight.place[pair]] + load).astype(np.int32), sight.target[pair].astype(np.int32)
            entries.append((table[load, pair].astype(np.float32), *at))
        values, row, column = map(np.concatenate, zip(*entries, strict=True))
        return sparse.csr_array((values, (row, column)), shape=(rows[-1], len(self.layout.targets)))


@kept
def _flux(attack: Attack, exposed: Exposed, share: float) -> Floats:
    return attack.flux(exposed, share)
