"""The winds that a rupture may meet."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Wind(NamedTuple):
    speed: float  # m/s at 10 m; 0 is a calm
    direction: float  # that it blows from, in degrees clockwise from true north; 0 for a calm
    share: float  # of the time

    @property
    def towards(self) -> float:
        """The bearing to which it leans a flame [degrees]."""
        return (self.direction + 180) % 360


@dataclass(frozen=True)
class Weather:
    """Distinct cases whose shares are above 0 and add up to 1. The default is still air."""

    cases: tuple[Wind, ...] = (Wind(0.0, 0.0, 1.0),)
    strongest: float = 0.0  # m/s: the highest of the speeds that were grouped into cases. Zones cover it too.

    @cached_property
    def speeds(self) -> tuple[float, ...]:
        """Those that zones cover, from 0."""
        return tuple(sorted({0.0, self.strongest, *(case.speed for case in self.cases)}))

    @property
    def is_still(self) -> bool:
        return not any(self.speeds)

    @cached_property
    def bearing(self) -> float:
        """That of its commonest wind. Tables count angles from it, so they turn with the weather [degrees]."""
        return max(self.cases, key=lambda case: (case.speed > 0, case.share, case.speed)).towards


STILL_AIR = Weather()
