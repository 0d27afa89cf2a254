"""How one pipe's failure attacks other equipment: the ways in which it can go, and the loads of each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import AXIS, Blast, Flame, Load
from gisrisk.hazards.base.tables import Floats, Quadrant, Radial, at_rim
from gisrisk.hazards.registry import EFFECTS
from gisrisk.physics import escalation, harm, sector_jet
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.blast import standoff
from gisrisk.physics.radiation import RECEIVER_HEIGHT
from gisrisk.scenarios.effects import LETHAL_FLUX, Effect
from gisrisk.scenarios.exposed import Exposed
from gisrisk.scenarios.outcomes import CASES, DIRECTIONS, Scenarios

VECTORS = ("overpressure", "heat", "flame", "fragments", "crater", "room_explosion")
OVERPRESSURE, HEAT, FLAME, FRAGMENTS, CRATER, ROOM = range(len(VECTORS))
# How each kind of equipment bears a blast. A buried pipe is reached only by a crater.
BUILDS = {
    "tank": "tank",
    "vessel": "vessel",
    "building": "building",
    **dict.fromkeys(["pipe", "pipeline", "cooler", "column"], "slender"),
    **dict.fromkeys(["compressor", "valve", "other"], "small"),
}

_NODES = 97
_FLAME_POINTS = (np.arange(8) + 0.5) / 8  # along a flame, for what a wall hides


class Blow(NamedTuple):
    """A load that strikes once: a blast, or the explosion of an effect's gas in a room."""

    effect: str
    in_room: bool


class Fire(NamedTuple):
    effect: str
    direction: float  # of a level flame, in degrees from the pipe or from north


@dataclass(frozen=True)
class States:
    """The ways in which a failure can go: each sequence, in each direction of its jets. The last does no harm."""

    name: list[str]  # of the first scenario that does the same harm
    effects: list[tuple[str, ...]]
    direction: FloatArray
    chances: FloatArray  # [case, state]
    blows: np.ndarray  # [state, blow]
    fires: np.ndarray  # [state, fire]
    lasting: np.ndarray  # [state, fire]: those that heat equipment, since they are neither brief nor suppressed
    duration: FloatArray  # of the longest of those [s]
    burns: np.ndarray  # whether it lights the next release


def is_directed(name: str) -> bool:
    effect = EFFECTS[name]
    return isinstance(effect, Flame) and effect.level


def is_fed(name: str) -> bool:
    """Whether it is a flame that shrinks with a shared feed."""
    effect = EFFECTS[name]
    return isinstance(effect, Flame) and effect.isolable


def fire_table(scenarios: Scenarios, name: str, share: float, wind: float) -> Effect:
    """Of a flame in a wind, where the pipelines' feed leaves a share of the flow."""
    return scenarios.owner(name).fed(share if is_fed(name) else 1).in_wind(name, wind)


def heat_chance(
    flux: FloatArray, build: str, volume: FloatArray, duration: FloatArray, constants: Mapping[str, float]
) -> FloatArray:
    """That a target fails under the flux of all fires together. The arrays have one shape."""
    if build == "building":
        return np.asarray(flux >= LETHAL_FLUX, dtype=float)
    seconds = escalation.time_to_failure(flux, volume, atmospheric=build == "tank", constants=constants)
    return escalation.heat_failure(seconds, duration, constants=constants)


def _flame(name: str) -> Flame:
    flame = EFFECTS[name]
    assert isinstance(flame, Flame)
    return flame


def _blows_of(effects: tuple[str, ...]) -> Iterator[Blow]:
    for name in effects:
        if isinstance(EFFECTS[name], Blast):
            yield Blow(name, in_room=False)
        if gas := EFFECTS[name].room_gas:  # effects that fill a room with the same gas are one explosion in it
            yield Blow(next(other for other in EFFECTS if EFFECTS[other].room_gas is gas), in_room=True)


@dataclass(frozen=True)
class Attack:
    scenarios: Scenarios
    aimed: bool  # the jets follow the pipe

    @cached_property
    def crater(self) -> tuple[float, float]:
        """Its half width, and how much longer than that it is at each end [m] (ours). Both are 0 above ground."""
        footprints = self.scenarios.footprints
        width = footprints.method.constants["crater_half_width"] * footprints.pipe.diameter * footprints.pipe.buried
        return width, max(footprints.rupture_length / 2 - width, 0) * self.aimed

    @cached_property
    def blows(self) -> list[Blow]:
        return list(dict.fromkeys(blow for each in self.scenarios.harmful for blow in _blows_of(each.effects)))

    @cached_property
    def fires(self) -> list[Fire]:
        names = dict.fromkeys(name for each in self.scenarios.harmful for name in each.effects)
        flames = [name for name in names if isinstance(EFFECTS[name], Flame)]
        return [Fire(name, turn) for name in flames for turn in self._directions((name,))]

    def _directions(self, effects: tuple[str, ...]) -> list[float]:
        return DIRECTIONS.tolist() if not self.aimed and any(map(is_directed, effects)) else [0.0]

    @cached_property
    def states(self) -> States:
        names, rows = {each.effects: each.name for each in self.scenarios.harmful}, []
        for sequence in (each for each in self.scenarios.sequences if each.harmful_effects):
            turns = self._directions(sequence.harmful_effects)
            rows += [(sequence, turn, [sequence.chances[case] / len(turns) for case in CASES]) for turn in turns]
        chances = np.array([each for *_, each in rows])
        effects = [*(sequence.harmful_effects for sequence, *_ in rows), ()]
        fires, lasting = np.zeros((2, len(effects), len(self.fires)))
        for state, (sequence, turn, _) in enumerate(rows):
            for at, (name, direction) in enumerate(self.fires):
                if name in sequence.effects and direction == turn * is_directed(name):
                    fires[state, at], lasting[state, at] = 1, self._duration(_flame(name), sequence.effects)
        return States(
            [names.get(each, "") for each in effects],
            effects,
            np.array([*(turn for _, turn, _ in rows), 0]),
            np.vstack([chances, np.maximum(1 - chances.sum(axis=0), 0).round(12)]).T,
            np.array([[blow in own for blow in self.blows] for own in map(set, map(_blows_of, effects))], dtype=bool),
            fires > 0,
            lasting > 0,
            lasting.max(axis=1, initial=0),
            np.array([any(EFFECTS[name].ignited for name in each) for each in effects]),
        )

    def _duration(self, flame: Flame, conditions: tuple[str, ...]) -> float:
        """For which a flame heats equipment [s]."""
        if flame.isolable and "unisolated" in conditions:
            return np.inf
        return (
            0
            if flame.brief or (flame.isolable and "cooled" in conditions)
            else flame.duration(self.scenarios.footprints)
        )

    def blow_chances(self, targets: Exposed) -> dict[tuple[int, int], FloatArray]:
        """By blow and vector, that each target fails. What cannot happen is left out."""
        found: dict[tuple[int, int], FloatArray] = {}
        for at, (name, in_room) in enumerate(self.blows):
            effect = EFFECTS[name]
            if isinstance(effect, Blast) and not in_room:
                found |= {(at, vector): chance for vector, chance in self._by_blast(effect, targets)}
            elif effect.room_gas and targets.build == "building":
                found[at, ROOM] = self._in_a_room(effect.room_gas(self.scenarios.footprints), targets)
        return found

    def overpressure(self, name: str, targets: Exposed) -> FloatArray:
        """Of a blast, on each target [Pa]."""
        blast = EFFECTS[name]
        assert isinstance(blast, Blast)
        return self._blast_load(blast.overpressure, targets)

    def _blast_load(self, load: Load, targets: Exposed) -> FloatArray:
        pair = targets.pair if targets.walls else slice(None)
        distance = targets.to_spots if targets.walls else np.minimum.reduceat(targets.to_spots, targets.first)
        if targets.build == "building":
            height, inside, is_roof = targets.height[pair], targets.is_inside[pair], targets.is_roof[pair]
            distance = np.where(inside & is_roof, np.hypot(distance, height), standoff(distance, height, inside=inside))
        found = load(self.scenarios.footprints, distance, AXIS)
        return targets.highest(found * targets.blast_left) if targets.walls else found

    def _by_blast(self, blast: Blast, targets: Exposed) -> Iterator[tuple[int, FloatArray]]:
        constants, width = self.scenarios.footprints.method.constants, self.crater[0]
        if blast.digs_crater and width and targets.build != "building":
            yield CRATER, np.where(targets.to_crater <= width, constants["crater_failure"], 0.0)
        if targets.build == "buried":
            return
        pressure = self._blast_load(blast.overpressure, targets)
        if targets.build == "building":
            yield OVERPRESSURE, harm.collapse(pressure, self._blast_load(blast.impulse, targets))
            return
        yield OVERPRESSURE, escalation.blast_failure(pressure, targets.build, constants=constants)
        if blast.throws_fragments:
            yield FRAGMENTS, escalation.fragment_hit(targets.distance, targets.area, constants=constants)

    def _in_a_room(self, mass: float, targets: Exposed) -> FloatArray:
        if not mass:
            return np.zeros(len(targets.first))
        method, gas = self.scenarios.footprints.method, self.scenarios.footprints.gas
        free, density = method.constants["room_free_share"] * targets.volume, float(gas.density(0))
        pressure = escalation.room_overpressure(mass, free, density, constants=method.constants)
        return np.asarray(targets.is_inside * harm.collapse(pressure, 1e9))  # it lasts, so the impulse sets no limit

    def flux(self, targets: Exposed, share: float = 1.0) -> Floats:
        """[fire, pair] in W/m², with a ``share`` of the flow. Buildings take the first rush, equipment what lasts.

        The wind may turn while a fire burns, so an upright flame leans at each target.
        """
        found = np.zeros((len(self.fires), len(targets.first)), dtype=np.float32)
        for at, (name, direction) in enumerate(self.fires if targets.build != "buried" else ()):
            flame, spots = _flame(name), _turned(targets, direction)
            owner = self.scenarios.owner(name).fed(share if is_fed(name) else 1)
            if targets.build == "building" or not flame.sustained_flux:
                flux = owner.effect(name).loads(*spots)[0]
            else:
                (log_flux,), inward = at_rim(_sustained(flame, owner.footprints, owner.reaches[name]), *spots)
                flux = np.exp(log_flux) * inward * inward
            if targets.walls:
                flux *= targets.share_seen(_points_of(flame, owner.footprints, direction))
            found[at] = targets.highest(flux)
        return found

    def overreach(self, targets: Exposed) -> Floats:
        """[fire, pair]: how many times as far as the target a flame reaches; 0 if it misses.

        A jet destroys what lies in its 30° sector (the Krasyliv paper), and an upright flame what stands in its foot.
        """
        found, footprints = np.zeros((len(self.fires), len(targets.first)), dtype=np.float32), self.scenarios.footprints
        distance = np.maximum(targets.to_spots, 1e-4)
        # Turned a hair, so that a spot on the edge between two sectors is in exactly one of them.
        angle = np.arctan2(targets.across, targets.along) + sector_jet.SECTOR_ANGLE / 2 + 1e-4
        for at, (name, direction) in enumerate(self.fires if targets.build != "buried" else ()):
            if (flame := _flame(name)).level:
                in_sector = ((angle - np.radians(direction)) % np.pi < sector_jet.SECTOR_ANGLE) | (distance < 1e-3)
                found[at] = targets.highest(in_sector * (flame.contact or flame.length)(footprints) / distance)
            elif not flame.brief:
                found[at] = flame.half_width(footprints) / np.maximum(targets.distance, 1e-4)
        return np.asarray(found * (found >= 1))


def _turned(targets: Exposed, direction: float) -> tuple[Floats, Floats]:
    cos, sin = np.float32(np.cos(np.radians(direction))), np.float32(np.sin(np.radians(direction)))
    return targets.along * cos + targets.across * sin, targets.across * cos - targets.along * sin


def _points_of(flame: Flame, footprints: Footprints, direction: float) -> FloatArray:
    """[point; along, across and up]. A level flame is a cone that lies on the ground, each way."""
    far = _FLAME_POINTS * flame.length(footprints)
    if not flame.level:
        return np.column_stack([0 * far, 0 * far, far])
    far, angle = np.append(far, -far), np.radians(direction)
    up = np.maximum(np.abs(far) * flame.width_ratio / 2, RECEIVER_HEIGHT)
    return np.column_stack([far * np.cos(angle), far * np.sin(angle), up])


@lru_cache(maxsize=100)
def _sustained(flame: Flame, footprints: Footprints, reach: float) -> Quadrant | Radial:
    """The logarithm of the flux on equipment."""
    assert flame.sustained_flux
    nodes = np.linspace(0, reach, _NODES if flame.level else 4 * _NODES)
    along, across = (nodes[:, None], nodes) if flame.level else (nodes, AXIS)
    logs = np.log(np.maximum(flame.in_worst_wind(flame.sustained_flux, footprints, along, across)[None], 1e-30))
    return (Quadrant if flame.level else Radial)(reach, logs.astype(np.float32))
