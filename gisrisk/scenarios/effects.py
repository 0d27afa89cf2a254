"""What the loads of an effect do to people and buildings around it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Literal, assert_never

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import AXIS, NEGLIGIBLE, Blast, Engulfment, Flame
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.base.tables import Floats, Polar, Quadrant, Radial, Table, at_rim
from gisrisk.hazards.registry import EFFECTS
from gisrisk.physics import harm, sector_jet
from gisrisk.physics.arrays import FloatArray

# `death` is for a person always outdoors, and `dose` is that person's chance of a dangerous dose.
# Whoever dies has had one, though the probit of death goes on below the dose's threshold.
# `indoors` and `outdoors` are the shares that die by the rules of societal risk. `damage` is a building's loss.
Harm = Literal["death", "dose", "indoors", "outdoors", "damage"]

NODES = 289  # of a quadrant's side
_COARSE = 97  # every third of them
_RADIAL_NODES = 1153
_POLAR_NODES = (193, 19)  # distances and angles
LETHAL_FLUX = 35e3  # W/m²: all die, indoors too, and buildings ignite. Source: shelter
_CLOTHING = 0.14  # of the probit's deaths outdoors. Source: shelter
# The normal distribution as a table, which is several times as quick. It starts where an effect ends.
_LEAST_PROBIT, _PROBIT_STEP = float(ndtri(NEGLIGIBLE)), 5e-4
_NORMAL = np.append(0, ndtr(np.arange(_LEAST_PROBIT, 6, _PROBIT_STEP)[1:])).astype(np.float32)


@dataclass(frozen=True)
class Effect:
    """It is mirrored along and across its axis, unless it leans along it. Beyond its reach it does nothing."""

    table: Table
    rules: Callable[[list[Floats], Harm], Floats]  # from the table's layers
    is_fire: bool = False
    _means: dict[Harm, Floats] = field(default_factory=dict, repr=False, compare=False)

    @property
    def reach(self) -> float:
        return self.table.reach

    @property
    def is_directed(self) -> bool:
        return isinstance(self.table, Quadrant)

    @property
    def is_round(self) -> bool:
        return isinstance(self.table, Radial)

    def around(self, kind: Harm) -> tuple[FloatArray, Floats]:
        """Distances, and the mean harm over all directions at each."""
        distance, angle = np.linspace(0, self.reach, 2 * NODES - 1), (np.arange(90) + 0.5) * np.pi / 180
        if kind not in self._means:
            harms = self(np.outer(distance, np.cos(angle)), np.outer(distance, np.sin(angle)), kind, cut=False)
            self._means[kind] = harms[0].mean(axis=1)
        return distance, self._means[kind]

    def loads(self, along: Floats, across: Floats) -> list[Floats]:
        """Of a fire, its flux and its thermal dose to the power 3/4, which both add up; of a blast, its overpressure.

        They go on past its reach, heat with the square of the distance and overpressure with the distance.
        """
        (_, log_load, log_dose), inward = at_rim(self.table, along, across)
        if not self.is_fire:
            return [np.exp(log_load) * inward]
        return [np.exp(log_load) * inward * inward, np.exp(np.float32(0.75) * log_dose) * inward * inward]

    def __call__(self, along: ArrayLike, across: ArrayLike, *harms: Harm, cut: bool = True) -> list[Floats]:
        x, y = np.broadcast_arrays(np.atleast_1d(np.asarray(along, np.float32)), np.asarray(across, np.float32))
        inside = x * x + y * y <= np.float32(self.reach**2) if cut else np.True_
        layers = self.table(x, y)
        return [self.rules(layers, kind) * inside for kind in harms]


def _fire_rules(dangerous_dose: float, layers: list[Floats], kind: Harm) -> Floats:
    death, log_flux, log_dose = layers
    lethal = (log_flux >= np.float32(np.log(LETHAL_FLUX))).astype(np.float32)
    if kind == "dose":
        return np.asarray(np.maximum(log_dose >= np.log(dangerous_dose), death), dtype=np.float32)
    if kind == "outdoors":
        return np.asarray(np.maximum(lethal, np.float32(_CLOTHING) * death))
    return death if kind == "death" else lethal


def fire_harm(method: Method, heat: Callable[[int], Floats], kind: Harm) -> Floats:
    """Of fires that burn together. ``heat`` gives the sum of either of their `Effect.loads`."""
    if kind in ("indoors", "damage"):
        return np.asarray(heat(0) >= LETHAL_FLUX, dtype=np.float32)
    a, b = harm.DEATH_PROBITS[method.models.thermal_probit]
    step = np.log(np.maximum(heat(1), np.float32(1e-20)))
    step *= np.float32(b * 4 / 3 / _PROBIT_STEP)
    step += np.float32((a - 5 - _LEAST_PROBIT) / _PROBIT_STEP + 0.5)
    death = _NORMAL.take(step.astype(np.int32), mode="clip")
    if kind == "dose":
        return np.asarray(np.maximum(heat(1) >= (method.constants["dangerous_dose_tdu"] * 1e4) ** 0.75, death))
    return death if kind == "death" else np.maximum(heat(0) >= LETHAL_FLUX, np.float32(_CLOTHING) * death)


def _blast_rules(constants: Mapping[str, float], layers: list[Floats], kind: Harm) -> Floats:
    death, log_pressure, damage = layers
    if kind == "indoors":
        some, every = (log_pressure >= np.log(constants[f"indoor_{word}_die_pa"]) for word in ("some", "all"))
        return np.asarray(np.maximum(every, some * np.float32(constants["indoor_share_dying"])))
    if kind == "dose":
        return np.asarray(np.maximum(log_pressure >= np.log(constants["dangerous_overpressure_pa"]), death))
    return damage if kind == "damage" else death


def _certain(layers: list[Floats], kind: Harm) -> Floats:
    return layers[0]


def _fire(flame: Flame, footprints: Footprints, reach: float) -> Effect:
    length, width = flame.length(footprints) if flame.level else 0, flame.half_width(footprints)  # on the ground
    steps = np.linspace(0, reach, _COARSE if length else _RADIAL_NODES)
    x, y = np.meshgrid(steps, steps, indexing="ij") if length else (steps, AXIS)
    loads = [flame.in_worst_wind(load, footprints, x, y) for load in (flame.flux, flame.thermal_dose)]
    logs = np.log(np.maximum(loads, 1e-30)).astype(np.float32)
    if length:  # the logarithms are smooth, and the chance of death is not
        x, y = np.meshgrid(*[np.linspace(0, reach, NODES)] * 2, indexing="ij")
        logs = np.array(Quadrant(reach, logs)(x.astype(np.float32), y.astype(np.float32)))
    in_flame = np.hypot(np.maximum(x - length, 0), y) <= width
    return _fire_effect(_fire_layers(logs, in_flame, footprints.method), reach, footprints.method)


@lru_cache(maxsize=600)
def leaning_table(flame: Flame, footprints: Footprints, reach: float) -> Effect:
    """Of an upright flame in the footprints' own wind, which blows along the first axis."""
    x, y = (each.astype(float) for each in Polar.nodes(reach, *_POLAR_NODES))
    logs = np.log(np.maximum([flame.flux(footprints, x, y), flame.thermal_dose(footprints, x, y)], 1e-30))
    layers = _fire_layers(logs.astype(np.float32), np.hypot(x, y) <= flame.half_width(footprints), footprints.method)
    return replace(_fire_effect(layers, reach, footprints.method), table=Polar(reach, layers))


def _fire_layers(logs: Floats, in_flame: np.ndarray, method: Method) -> Floats:
    """From the logarithms of the flux and the dose, into which it writes."""
    death = np.maximum(harm.burns(np.exp(logs[1]), 3, model=method.models.thermal_probit), in_flame)
    for layer, least in zip(
        logs, (sector_jet.FLAME_FLUX, float(harm.thermal_dose(sector_jet.FLAME_FLUX))), strict=True
    ):
        layer[in_flame] = np.maximum(layer[in_flame], np.log(least))
    return np.array([death, *logs], dtype=np.float32)


def _fire_effect(layers: Floats, reach: float, method: Method) -> Effect:
    rules = partial(_fire_rules, method.constants["dangerous_dose_tdu"] * 1e4)
    return Effect(Quadrant(reach, layers) if layers.ndim == 3 else Radial(reach, layers), rules, is_fire=True)


def joint_fire(fires: Sequence[Effect], reach: float, method: Method) -> Effect:
    """Fires at one place, whose heat adds up."""
    if any(each.is_directed for each in fires):
        x, y = np.meshgrid(*[np.linspace(0, reach, NODES, dtype=np.float32)] * 2, indexing="ij")
    else:
        x, y = np.linspace(0, reach, _RADIAL_NODES, dtype=np.float32), np.zeros(_RADIAL_NODES, dtype=np.float32)
    heat = np.maximum(np.sum([each.loads(x, y) for each in fires], axis=0), np.float32(1e-20))
    layers = [fire_harm(method, heat.__getitem__, "death"), np.log(heat[0]), np.log(heat[1]) * 4 / 3]
    return _fire_effect(np.array(layers, dtype=np.float32), reach, method)


def _blast(blast: Blast, footprints: Footprints, reach: float) -> Effect:
    distance = np.linspace(0, reach, _RADIAL_NODES)
    pressure = blast.overpressure(footprints, distance, AXIS)
    to_wall = np.maximum(distance, footprints.method.constants["least_height_m"] / 2)  # see `blast.standoff`
    damage = harm.heavy_damage(*(load(footprints, to_wall, AXIS) for load in (blast.overpressure, blast.impulse)))
    layers = [harm.blast_death(pressure), np.log(np.maximum(pressure, 1e-30)), damage]
    return Effect(Radial(reach, np.array(layers, dtype=np.float32)), partial(_blast_rules, footprints.method.constants))


@lru_cache(maxsize=100)
def effect_table(name: str, footprints: Footprints, reach: float) -> Effect:
    """The last few are kept: a network can have a thousand distinct pipes, and a table takes megabytes."""
    match model := EFFECTS[name]:
        case Flame():
            return _fire(model, footprints, reach)
        case Blast():
            return _blast(model, footprints, reach)
        case Engulfment():
            return Effect(Radial(reach, np.ones((1, 2), dtype=np.float32)), _certain)
    assert_never(model)
