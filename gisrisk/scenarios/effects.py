"""What each effect of a failure does to people and buildings around it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.physics import cloud, harm, sector_jet
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.fires import Mode, Profile
from gisrisk.scenarios.footprints import Footprints
from gisrisk.scenarios.tables import Floats, Quadrant, Radial

# `death` is for a person always outdoors, and `dose` is that person's chance of a dangerous dose.
# `indoors` and `outdoors` are the shares that die by the rules of societal risk. `damage` is a building's loss.
Harm = Literal["death", "dose", "indoors", "outdoors", "damage"]

NEGLIGIBLE = 1e-6  # a chance of death at which an effect ends
NODES = 289  # of a quadrant's side
_COARSE = 97  # every third of them
_RADIAL_NODES = 1153
LETHAL_FLUX = 35e3  # W/m²: all die, indoors too, and buildings ignite (checked)
_CLOTHING = 0.14  # of the probit's deaths outdoors (checked)


@dataclass(frozen=True)
class Effect:
    """It is mirrored along and across its axis. Beyond its reach it does nothing."""

    table: Radial | Quadrant
    rules: Callable[[list[Floats], Harm], Floats]  # from the table's layers
    _means: dict[Harm, Floats] = field(default_factory=dict, repr=False)

    @property
    def reach(self) -> float:
        return self.table.reach

    @property
    def is_directed(self) -> bool:
        return isinstance(self.table, Quadrant)

    def around(self, kind: Harm) -> tuple[FloatArray, Floats]:
        """Distances, and the mean harm over all directions at each."""
        distance, angle = np.linspace(0, self.reach, 2 * NODES - 1), (np.arange(90) + 0.5) * np.pi / 180
        if kind not in self._means:
            harms = self(np.outer(distance, np.cos(angle)), np.outer(distance, np.sin(angle)), kind, cut=False)
            self._means[kind] = harms[0].mean(axis=1)
        return distance, self._means[kind]

    def __call__(self, along: ArrayLike, across: ArrayLike, *harms: Harm, cut: bool = True) -> list[Floats]:
        x, y = np.broadcast_arrays(np.atleast_1d(np.asarray(along, np.float32)), np.asarray(across, np.float32))
        inside = x * x + y * y <= np.float32(self.reach**2) if cut else np.True_
        layers = self.table(x, y)
        return [self.rules(layers, kind) * inside for kind in harms]


def _fire_rules(dangerous_dose: float, layers: list[Floats], kind: Harm) -> Floats:
    death, log_flux, log_dose = layers
    lethal = (log_flux >= np.float32(np.log(LETHAL_FLUX))).astype(np.float32)
    if kind == "dose":
        return np.asarray(log_dose >= np.log(dangerous_dose), dtype=np.float32)
    if kind == "outdoors":
        return np.asarray(np.maximum(lethal, np.float32(_CLOTHING) * death))
    return death if kind == "death" else lethal


def _blast_rules(constants: Mapping[str, float], layers: list[Floats], kind: Harm) -> Floats:
    death, log_pressure, damage = layers
    if kind == "indoors":
        some, every = (log_pressure >= np.log(constants[f"indoor_{word}_die_pa"]) for word in ("some", "all"))
        return np.asarray(np.maximum(every, some * np.float32(constants["indoor_share_dying"])))
    if kind == "dose":
        return np.asarray(log_pressure >= np.log(constants["dangerous_overpressure_pa"]), dtype=np.float32)
    return damage if kind == "damage" else death


def _certain(layers: list[Floats], kind: Harm) -> Floats:
    return layers[0]


Field = Callable[[FloatArray, FloatArray], FloatArray]


def _fire(footprints: Footprints, reach: float, dose: Field, flux: Field, flame: tuple[float, float]) -> Effect:
    """``flame`` is its length on the ground and its half width. With no length the fire is round."""
    length, width = flame
    steps = np.linspace(0, reach, _COARSE if length else _RADIAL_NODES)
    x, y = np.meshgrid(steps, steps, indexing="ij") if length else (steps, np.zeros(1))
    logs = np.log(np.maximum([flux(x, y), dose(x, y)], 1e-30)).astype(np.float32)
    if length:  # the logarithms are smooth, and the chance of death is not
        x, y = np.meshgrid(*[np.linspace(0, reach, NODES)] * 2, indexing="ij")
        logs = np.array(Quadrant(reach, logs)(x.astype(np.float32), y.astype(np.float32)))
    in_flame = np.hypot(np.maximum(x - length, 0), y) <= width
    death = np.maximum(harm.burns(np.exp(logs[1]), 3, model=footprints.method.models.thermal_probit), in_flame)
    logs[0][in_flame] = np.maximum(logs[0][in_flame], np.log(sector_jet.FLAME_FLUX))
    layers = np.array([death, *logs], dtype=np.float32)
    rules = partial(_fire_rules, footprints.method.constants["dangerous_dose_tdu"] * 1e4)
    return Effect(Quadrant(reach, layers) if length else Radial(reach, layers), rules)


def _fire_reach(footprints: Footprints, length: float, *doses: Field) -> float:
    distance = np.geomspace(0.3, 40, 48) * max(length, 1)
    most = Profile.of(distance, np.max([dose(distance, np.zeros(1)) for dose in doses], axis=0))
    lethal = harm.lethal_dose(NEGLIGIBLE, model=footprints.method.models.thermal_probit)
    return max(most.reach(min(lethal, footprints.method.constants["dangerous_dose_tdu"] * 1e4)), 1.2 * length)


def _rupture_reach(footprints: Footprints) -> float:
    """Both modes get one reach, so that risk can sum them into one table."""
    fire = footprints.fire
    return _fire_reach(footprints, fire.length("jets"), partial(fire.dose, "crater"), partial(fire.dose, "jets"))


def _rupture_fire(mode: Mode, footprints: Footprints, reach: float) -> Effect:
    fire, length = footprints.fire, footprints.fire.length(mode)
    flame = (length if mode == "jets" else 0, sector_jet.WIDTH_RATIO / 2 * length)
    return _fire(footprints, reach, partial(fire.dose, mode), partial(fire.flux, mode), flame)


def _leak_dose(footprints: Footprints, level: bool, along: FloatArray, across: FloatArray) -> FloatArray:
    return harm.thermal_dose(footprints.leak_flux(level, along, across))


def _leak_reach(footprints: Footprints) -> float:
    doses = (partial(_leak_dose, footprints, level) for level in (True, False))
    return _fire_reach(footprints, footprints.leak_flame, *doses)


def _leak_fire(level: bool, footprints: Footprints, reach: float) -> Effect:
    """A level jet from a hole points one way. The table mirrors it, which overstates its harm by less than twofold."""
    flame = (footprints.leak_flame if level else 0, sector_jet.WIDTH_RATIO / 2 * footprints.leak_flame)
    return _fire(footprints, reach, partial(_leak_dose, footprints, level), partial(footprints.leak_flux, level), flame)


def _blast_reach(overpressure: Field) -> float:
    far = np.geomspace(0.01, 1e5, 200)
    return Profile.of(far, harm.blast_death(overpressure(far, np.zeros(1)))).reach(NEGLIGIBLE)


def _blast(footprints: Footprints, reach: float, overpressure: Field, impulse: Field) -> Effect:
    place = np.linspace(0, reach, _RADIAL_NODES), np.zeros(1)
    pressure = overpressure(*place)
    layers = [harm.blast_death(pressure), np.log(pressure), harm.heavy_damage(pressure, impulse(*place))]
    return Effect(Radial(reach, np.array(layers, dtype=np.float32)), partial(_blast_rules, footprints.method.constants))


class Recipe(NamedTuple):
    """A reach is cheap and every pipe needs its own. A table is not, so it is made only where it is used."""

    reach: Callable[[Footprints], float]
    table: Callable[[Footprints, float], Effect]


EFFECTS = {
    "crater_fire": Recipe(_rupture_reach, partial(_rupture_fire, "crater")),
    "jets": Recipe(_rupture_reach, partial(_rupture_fire, "jets")),
    "explosion": Recipe(lambda f: _blast_reach(f.overpressure), lambda f, r: _blast(f, r, f.overpressure, f.impulse)),
    "flash_fire": Recipe(
        lambda f: cloud.FLASH_FIRE_RATIO * f.lel_radius,
        lambda _, reach: Effect(Radial(reach, np.ones((1, 2), dtype=np.float32)), _certain),
    ),
    "burst": Recipe(
        lambda f: _blast_reach(f.burst_overpressure), lambda f, r: _blast(f, r, f.burst_overpressure, f.burst_impulse)
    ),
    "leak_fire": Recipe(_leak_reach, partial(_leak_fire, False)),
    "leak_jet": Recipe(_leak_reach, partial(_leak_fire, True)),
}


@lru_cache(maxsize=60)
def effect_table(name: str, footprints: Footprints, reach: float) -> Effect:
    """The last few are kept: a network can have a thousand distinct pipes, and a table takes megabytes."""
    return EFFECTS[name].table(footprints, reach)
