"""What escalation adds in each piece to the harm to buildings and people."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.victims import EscalatedRisk, chain_deaths
from gisrisk.analyses.exposure.neighbourhood import Neighbourhood, PieceWork
from gisrisk.analyses.risk.contours import LEVELS
from gisrisk.analyses.risk.individual import added_at_samples
from gisrisk.analyses.risk.work import own_receivers
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.spool import stacked
from gisrisk.spatial.frames import Indices


@dataclass(frozen=True)
class BuildingDamage(PieceWork[pd.DataFrame | None, pd.DataFrame | None]):
    """Gives the layer ``domino_buildings``."""

    risk: EscalatedRisk | None

    def also_listed(self, place: Neighbourhood) -> Indices:
        if not (self.risk and place.scope.with_risk):
            return super().also_listed(place)
        return np.flatnonzero(place.samples.highest(added_at_samples(self.risk, place, "death")) >= min(LEVELS))

    def _damage(self, place: Neighbourhood, risk: EscalatedRisk) -> tuple[FloatArray, pd.DataFrame]:
        pairs = place.pairs.assign(building=pd.Index(place.listed).get_indexer(pd.Index(place.pairs["shape"])))
        return place.once(type(self), lambda: risk.building_damage(place.frame, place.outlines[place.listed], pairs))

    def columns(self, place: Neighbourhood) -> dict[str, FloatArray]:
        samples, risk = place.samples, self.risk
        damage, (added, error) = samples.highest(place.direct("damage"))[place.listed], np.zeros((2, samples.count))
        found = {
            "damage_per_year": damage,
            "damage_with_domino_per_year": damage + (self._damage(place, risk)[0] if risk else 0),
        }
        if risk and place.scope.with_risk:
            both = place.direct("death") + added_at_samples(risk, place, "death")
            added = samples.highest(both) - samples.highest(place.direct("death"))
            worst = samples.worst(both)
            error[samples.shape[worst]] = risk.with_error(place.frame, samples.points[worst], "death")[1]
        if place.scope.with_risk:
            found |= {"risk_domino_per_year": added[place.listed], "risk_domino_error_per_year": error[place.listed]}
        return found

    def on_piece(self, place: Neighbourhood) -> pd.DataFrame | None:
        if self.risk is None:
            return None
        table = self._damage(place, self.risk)[1].copy()
        table.insert(1, "building_id", place.table["id"].to_numpy()[place.listed[table.pop("building")]])
        return table

    def joined(self, parts: list[pd.DataFrame | None]) -> pd.DataFrame | None:
        found = [part for part in parts if part is not None and len(part)]
        return stacked(found).sort_values(["source_id", "building_id"], ignore_index=True) if found else None


@dataclass(frozen=True)
class TrialDeaths(PieceWork[FloatArray, FloatArray]):
    """Gives `chain_deaths` for the chains that try the remedies."""

    chains: Escalations

    def on_piece(self, place: Neighbourhood) -> FloatArray:
        return chain_deaths(self.chains, place.frame, own_receivers(place))

    def joined(self, parts: list[FloatArray]) -> FloatArray:
        return np.asarray(np.sum(parts, axis=0))
