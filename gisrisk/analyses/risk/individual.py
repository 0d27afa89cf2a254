"""Individual risk as a study counts it. Buildings, planning, the grid and the probes all read this, and so agree."""

from dataclasses import dataclass
from typing import Protocol

import pandas as pd

from gisrisk.analyses.exposure.neighbourhood import Neighbourhood
from gisrisk.analyses.frequency.harm_field import HarmField
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame


class AddedRisk(Protocol):
    """Risk beyond that of the sources' own failures, within their reach."""

    @property
    def scenario(self) -> str:
        """Its name in the shares."""

    def at(self, frame: Frame, points: FloatArray, harm: Harm) -> FloatArray: ...

    def by_source(self, frame: Frame) -> pd.Series:
        """Of death at the frame's origin."""


@dataclass(frozen=True)
class IndividualRisk:
    sources: Sources
    fields: dict[Harm, HarmField]
    added: tuple[AddedRisk, ...]

    def at(self, emitters: pd.DataFrame, frame: Frame, points: FloatArray, harm: Harm = "death") -> FloatArray:
        direct = self.fields[harm].at(emitters, points, frame)
        return sum((each.at(frame, points, harm) for each in self.added), direct)

    def at_samples(self, place: Neighbourhood, harm: Harm) -> FloatArray:
        return sum((added_at_samples(each, place, harm) for each in self.added), place.direct(harm))

    def on_buildings(self, place: Neighbourhood, harm: Harm) -> FloatArray:
        """The highest on each."""
        return place.samples.highest(self.at_samples(place, harm))


def added_at_samples(added: AddedRisk, place: Neighbourhood, harm: Harm) -> FloatArray:
    return place.once((added.scenario, harm), lambda: added.at(place.frame, place.samples.points, harm))
