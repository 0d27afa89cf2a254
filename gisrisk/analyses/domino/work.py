"""What escalation adds to individual risk, and in each piece to the harm to buildings and people."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.victims import building_damage, chain_deaths
from gisrisk.analyses.exposure.neighbourhood import Neighbourhood, PieceWork
from gisrisk.analyses.risk.individual import added_at_samples
from gisrisk.analyses.risk.work import receivers
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.spool import stacked
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame


@dataclass(frozen=True)
class EscalatedRisk:
    """Each chain's part is that of the source that starts it."""

    sources: Sources
    chains: Escalations
    scenario: str = "escalation"

    def at(self, frame: Frame, points: FloatArray, harm: Harm) -> FloatArray:
        return self.chains.added(self.sources, frame, points, harm)

    def by_source(self, frame: Frame) -> pd.Series:
        table = self.chains.chains
        for _, (first,), (every,) in self.chains.harms(self.sources, frame, np.zeros((1, 2)), ("death",)):
            return (table["frequency"] * (every - first)[:, 0]).groupby(table["source"]).sum()
        return pd.Series(dtype=float)


@dataclass(frozen=True)
class BuildingDamage(PieceWork[pd.DataFrame, pd.DataFrame]):
    """Gives the layer ``domino_buildings``."""

    escalations: Escalations | None
    risk: EscalatedRisk | None

    def _added(self, place: Neighbourhood) -> tuple[FloatArray, pd.DataFrame]:
        pairs = place.pairs.assign(building=pd.Index(place.listed).get_indexer(pd.Index(place.pairs["shape"])))
        listed = place.outlines[place.listed]
        return place.once(
            type(self), lambda: building_damage(place.scope.sources, self.escalations, place.frame, listed, pairs)
        )

    def columns(self, place: Neighbourhood) -> dict[str, FloatArray]:
        highest = place.samples.highest
        damage = highest(place.direct("damage"))[place.listed]
        found = {"damage_per_year": damage, "damage_with_domino_per_year": damage + self._added(place)[0]}
        if place.scope.with_risk:
            direct, added = place.direct("death"), added_at_samples(self.risk, place, "death") if self.risk else 0
            found["risk_domino_per_year"] = (highest(direct + added) - highest(direct))[place.listed]
        return found

    def on_piece(self, place: Neighbourhood) -> pd.DataFrame:
        table = self._added(place)[1].copy()
        table.insert(1, "building_id", place.table["id"].to_numpy()[place.listed[table.pop("building")]])
        return table

    def joined(self, parts: list[pd.DataFrame]) -> pd.DataFrame:
        return stacked(parts).sort_values(["source_id", "building_id"], ignore_index=True)


@dataclass(frozen=True)
class ChainDeaths(PieceWork[FloatArray, FloatArray]):
    """Gives [first failure and whole chain, day and night, chain]."""

    escalations: Escalations

    def on_piece(self, place: Neighbourhood) -> FloatArray:
        sources, source = place.scope.sources, place.piece.source
        own = receivers(place, sources.grain[source].max(), np.ones(len(source), dtype=bool), only_own=True)
        return chain_deaths(sources, self.escalations, place.frame, own)

    def joined(self, parts: list[FloatArray]) -> FloatArray:
        return np.asarray(np.sum(parts, axis=0))
