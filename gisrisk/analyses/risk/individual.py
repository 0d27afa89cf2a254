"""Individual risk as a study counts it. Buildings, planning, the grid and the probes all read this, and so agree."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import pandas as pd

from gisrisk.analyses.exposure.neighbourhood import Neighbourhood
from gisrisk.analyses.frequency.harm_field import HarmField
from gisrisk.analyses.risk.societal import Receivers
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame

FINEST_GRAIN = 8.0  # m, of the parts of a building whose people count in added accidents
_ALIKE = 4.0  # m: places on a building that share a square of this size share their rough risk


class AddedRisk(Protocol):
    """Risk beyond that of the sources' own failures."""

    @property
    def scenario(self) -> str:
        """Its name in the shares."""

    @property
    def reach(self) -> FloatArray:
        """From each source [m]."""

    @property
    def accidents(self) -> pd.DataFrame:
        """What it changes in the F-N curve: the ``rupture_id`` and ``frequency_per_year`` of each accident.

        One whose frequency is negative takes back an accident of the sources' own, which has grown into another.
        """

    def deaths(self, frame: Frame, receivers: Receivers) -> FloatArray:
        """[accident, day and night]."""

    def at(self, frame: Frame, points: FloatArray, harm: Harm, *, rough: bool = False) -> FloatArray:
        """``rough`` allows a larger error, for a map's many cells."""

    def by_source(self, frame: Frame) -> pd.Series:
        """Of death at the frame's origin."""


@dataclass(frozen=True)
class IndividualRisk:
    sources: Sources
    fields: dict[Harm, HarmField]
    added: tuple[AddedRisk, ...]

    @cached_property
    def reach(self) -> FloatArray:
        """From each source [m]."""
        return np.asarray(np.max([self.sources.harm_reach, *(each.reach for each in self.added)], axis=0))

    def at(self, emitters: pd.DataFrame, frame: Frame, points: FloatArray, harm: Harm = "death") -> FloatArray:
        direct = self.fields[harm].at(emitters, points, frame)
        return sum((each.at(frame, points, harm) for each in self.added), direct)

    def at_samples(self, place: Neighbourhood, harm: Harm) -> FloatArray:
        return sum((added_at_samples(each, place, harm) for each in self.added), place.direct(harm))

    def on_buildings(self, place: Neighbourhood, harm: Harm) -> FloatArray:
        """The highest on each."""
        return place.samples.highest(self.at_samples(place, harm))


def added_deaths(added: Sequence[AddedRisk], frame: Frame, receivers: Receivers) -> FloatArray:
    return np.vstack([each.deaths(frame, receivers) for each in added])


def added_events(added: Sequence[AddedRisk], deaths: FloatArray) -> pd.DataFrame:
    """Their accidents as rows of `societal.events`."""
    accidents = pd.concat([each.accidents for each in added], ignore_index=True)
    return accidents.assign(deaths_day=deaths[:, 0], deaths_night=deaths[:, 1])


def added_at_samples(added: AddedRisk, place: Neighbourhood, harm: Harm) -> FloatArray:
    """In full at each building's worst place, and in proportion to that at its others."""

    def compute() -> FloatArray:
        samples = place.samples
        cells = np.column_stack([samples.shape, samples.points // _ALIKE])
        _, first, cell = np.unique(cells, axis=0, return_index=True, return_inverse=True)
        rough = added.at(place.frame, samples.points[first], harm, rough=True)[cell.ravel()]
        worst, found = samples.worst(place.direct(harm) + rough), np.zeros((2, samples.count))
        found[:, samples.shape[worst]] = rough[worst], added.at(place.frame, samples.points[worst], harm)
        guess, full = found[:, samples.shape]
        return np.asarray(np.divide(rough * full, guess, out=np.maximum(rough, full), where=guess > 0))

    return place.once((added.scenario, harm), compute)
