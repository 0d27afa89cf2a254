"""What risk finds in each piece: who dies in each accident, and the risk on each building."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.exposure.neighbourhood import Neighbourhood, PieceWork, in_order
from gisrisk.analyses.risk import societal
from gisrisk.analyses.risk.individual import FINEST_GRAIN, AddedRisk, IndividualRisk, added_deaths, added_events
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
        return pd.concat(parts or [societal.NO_EVENTS]).sort_values("rupture_id", kind="stable", ignore_index=True)


@dataclass(frozen=True)
class AddedAccidents(PieceWork[FloatArray, pd.DataFrame]):
    """Gives `added_events`."""

    added: tuple[AddedRisk, ...]

    def on_piece(self, place: Neighbourhood) -> FloatArray:
        return added_deaths(self.added, place.frame, own_receivers(place))

    def joined(self, parts: list[FloatArray]) -> pd.DataFrame:
        return added_events(self.added, np.sum(parts, axis=0))


def own_receivers(place: Neighbourhood) -> Receivers:
    """Those that the piece owns, for accidents that are counted where they harm and not where they start."""
    source = place.piece.source
    grain = max(place.scope.sources.grain[source].min(), FINEST_GRAIN)
    return place.once(Receivers, lambda: receivers(place, grain, source >= 0, only_own=True))


def receivers(place: Neighbourhood, grain: float, stretches: np.ndarray, *, only_own: bool = False) -> Receivers:
    """The buildings and the raster's people, as finely as some of the stretches need them."""
    piece, sources = place.piece, place.scope.sources
    reach = place.scope.risk_reach if only_own else sources.harm_reach
    near = place.vicinity.stretches[stretches], reach[piece.source[stretches]]
    amounts = np.zeros((0, 3))
    if piece.buildings is not None:
        held = piece.buildings.table[["people_day", "people_night", "value"]].fillna(0)
        amounts = held.to_numpy(float) * (place.own | (not only_own))[:, None]
    scale = sources.method.constants["occupancy_scale"]
    housed = Receivers.of(place.every_outline, amounts * (scale, scale, 1), grain, near)
    if place.residents is None:
        return housed
    points, people = place.residents.as_points(place.frame, *near, min(_COARSEST_PART, 2 * grain))
    people = people * ((tile_of(*place.frame.lonlat(points)) == piece.tile) | (not only_own))
    residents = np.outer(people * scale, [sources.method.constants["home_by_day"], 1, 0])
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
