"""The kinds of effect, by the loads that they give. Harm and escalation both follow from those loads."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

from gisrisk.hazards.base.fires import Profile
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.method import Words
from gisrisk.physics import harm, sector_jet
from gisrisk.physics.arrays import FloatArray

Quantity = Callable[[Footprints], float]
Load = Callable[[Footprints, FloatArray, FloatArray], FloatArray]  # at offsets along and across its axis [m]

NEGLIGIBLE = 1e-6  # a chance of death at which an effect ends
AXIS = np.zeros(1)  # no offset across


@dataclass(frozen=True, kw_only=True, eq=False)
class _Effect:
    name: str  # in event trees
    words: Words
    accompanies: tuple[str, ...] = ()  # it joins each sequence of any event tree that has one of these effects
    applies: Callable[[Footprints], bool] = lambda _: True  # otherwise the pipe's sequences go without it
    room_gas: Quantity | None = None  # kg that explode if the failure is inside a building
    ignited: bool = True  # so that it lights the next release of a chain at once
    order: float = inf  # among the effects of a scenario, which fixes the order of sums; then by name


@dataclass(frozen=True, kw_only=True, eq=False)
class Blast(_Effect):
    """A pressure wave, alike in all directions."""

    overpressure: Load  # Pa
    impulse: Load  # Pa s
    ignited: bool = False
    delayed: bool = False  # it needs a source of ignition nearby
    digs_crater: bool = False
    throws_fragments: bool = False

    def reach(self, footprints: Footprints) -> float:
        far = np.geomspace(0.01, 1e5, 200)
        return Profile.of(far, harm.blast_death(self.overpressure(footprints, far, AXIS))).reach(NEGLIGIBLE)


@dataclass(frozen=True, kw_only=True, eq=False)
class Flame(_Effect):
    """A fire that radiates heat, and destroys what it touches. A level one is mirrored along and across its axis."""

    length: Quantity  # m
    flux: Load  # W/m²
    level: bool = False
    leans: bool = False  # its loads follow `Footprints.wind`, which blows along their first axis
    replaces: str | None = None  # in each sequence that can follow prompt ignition
    width_ratio: float = sector_jet.WIDTH_RATIO  # to its length
    duration: Quantity = lambda _: inf  # s
    isolable: bool = False  # it burns on if the valves fail to shut, and suppression keeps its heat from equipment
    from_leak: bool = False
    brief: bool = False  # its heat adds to that of its scenario's other flame, and it is too short to fail equipment
    dose: Load | None = None  # on a person, if the flux is not steady
    sustained_flux: Load | None = None  # on equipment, likewise
    contact: Quantity | None = None  # m to which a level flame destroys equipment, if not its length
    common_reach: Quantity | None = None  # m; risk sums fires of one reach into one table

    @property
    def reach(self) -> Quantity:
        return self.common_reach or self._own_reach

    def half_width(self, footprints: Footprints) -> float:
        return self.width_ratio / 2 * self.length(footprints)

    def thermal_dose(self, footprints: Footprints, along: FloatArray, across: FloatArray) -> FloatArray:
        if self.dose:
            return self.dose(footprints, along, across)
        exposure = min(self.duration(footprints), harm.EXPOSURE_TIME)
        return harm.thermal_dose(self.flux(footprints, along, across), exposure)

    def in_worst_wind(self, load: Load, footprints: Footprints, along: FloatArray, across: FloatArray) -> FloatArray:
        """One of its loads, with each wind that leans it blowing straight at the place."""
        if not self.leans or footprints.method.weather.is_still:
            return load(footprints, along, across)
        return np.asarray(
            np.max([load(each, np.hypot(along, across), AXIS) for each in footprints.in_each_wind], axis=0)
        )

    def _own_reach(self, footprints: Footprints) -> float:
        return fire_reach(footprints, self)


@dataclass(frozen=True, kw_only=True, eq=False)
class Engulfment(_Effect):
    """Within its reach all die and buildings are lost. It passes too quickly to fail equipment in the open."""

    reach: Quantity  # m


EffectModel = Blast | Flame | Engulfment


def fire_reach(footprints: Footprints, *flames: Flame) -> float:
    """How far any of some flames kills or gives a dangerous dose [m]. The first one's length sets the scale."""
    length, method = flames[0].length(footprints), footprints.method
    distance = np.geomspace(0.3, 40, 48) * max(length, 1)
    doses = [flame.in_worst_wind(flame.thermal_dose, footprints, distance, AXIS) for flame in flames]
    most = Profile.of(distance, np.max(doses, axis=0))
    lethal = harm.lethal_dose(NEGLIGIBLE, model=method.models.thermal_probit)
    return max(most.reach(min(lethal, method.constants["dangerous_dose_tdu"] * 1e4)), 1.2 * length)
