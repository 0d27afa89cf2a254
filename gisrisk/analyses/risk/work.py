"""What risk finds in each piece: who dies in each accident, and the risk on each building."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.exposure.neighbourhood import Neighbourhood, PieceWork, in_order
from gisrisk.analyses.risk import societal
from gisrisk.analyses.risk.individual import IndividualRisk
from gisrisk.analyses.risk.societal import Receivers
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import tile_of

_COARSEST_PART = 25.0  # m, of a raster's cell


class Accidents(PieceWork[pd.DataFrame, pd.DataFrame]):
    """Gives `societal.events`."""

    def on_piece(self, place: Neighbourhood) -> pd.DataFrame:
        sources, grains = place.scope.sources, place.scope.sources.grain[place.piece.source]
        return societal.events_in(
            sources, place.piece.ruptures, place.frame, lambda grain: receivers(place, grain, grains == grain)
        )

    def joined(self, parts: list[pd.DataFrame]) -> pd.DataFrame:
        return pd.concat(parts, ignore_index=True).sort_values("rupture_id", kind="stable", ignore_index=True)


def receivers(place: Neighbourhood, grain: float, stretches: np.ndarray, *, only_own: bool = False) -> Receivers:
    """The buildings and the raster's people, as finely as some of the stretches need them."""
    piece, sources = place.piece, place.scope.sources
    near = place.vicinity.stretches[stretches], sources.harm_reach[piece.source[stretches]]
    amounts = np.zeros((0, 3))
    if piece.buildings is not None:
        held = piece.buildings.table[["people_day", "people_night", "value"]].fillna(0)
        amounts = held.to_numpy(float) * (place.own | (not only_own))[:, None]
    housed = Receivers.of(place.every_outline, amounts, grain, near)
    if place.residents is None:
        return housed
    points, people = place.residents.as_points(place.frame, *near, min(_COARSEST_PART, 2 * grain))
    people = people * ((tile_of(*place.frame.lonlat(points)) == piece.tile) | (not only_own))
    residents = np.outer(people, [sources.method.constants["home_by_day"], 1, 0])
    return Receivers(np.concatenate([housed.points, points]), np.concatenate([housed.amounts, residents]))


@dataclass(frozen=True)
class BuildingRisk(PieceWork[pd.DataFrame | None, pd.DataFrame | None]):
    """Gives the building of each piece that is most at risk, with the place on it."""

    risk: IndividualRisk

    def columns(self, place: Neighbourhood) -> dict[str, FloatArray]:
        return {"risk_per_year": self.risk.on_buildings(place, "death")[place.listed]}

    def on_piece(self, place: Neighbourhood) -> pd.DataFrame | None:
        if not len(risk := self.risk.at_samples(place, "death")):
            return None
        at = int(risk.argmax())
        lon, lat = place.frame.lonlat(place.samples.points[[at]])
        return place.table.iloc[[place.samples.shape[at]]][["id", "name"]].assign(lon=lon, lat=lat, risk=risk[at])

    def joined(self, parts: list[pd.DataFrame | None]) -> pd.DataFrame | None:
        return in_order(parts)
