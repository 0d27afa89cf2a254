"""How one pipe's failure attacks other equipment: the chance of each way of escalation, for each blow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gisrisk.physics import escalation, harm, sector_jet
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.outcomes import CASES, DIRECTIONS, Scenarios
from gisrisk.scenarios.tables import Floats, Quadrant, Radial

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

# A blow is one thing that a scenario does. Scenarios share blows, so a matrix of blows by targets holds them all.
BURST, EXPLOSION, ROOM_CLOUD, ROOM_LEAK = range(4)
_FIRES = ("usual", "unisolated", "cooled", "leak")
_SHAPES = 1 + len(DIRECTIONS)  # upright, then level in each direction
BLOWS = 4 + len(_FIRES) * _SHAPES
_SUSTAINED_FROM = 60.0  # s: equipment takes minutes to fail, and by then the first rush is over
_NODES = 97


def _fire_blow(kind: str, direction: int | None) -> int:
    return 4 + _FIRES.index(kind) * _SHAPES + (0 if direction is None else 1 + direction)


@dataclass(frozen=True)
class Exposed:
    """Targets of one build, as seen from failures. The first of each one's spots is its nearest."""

    build: str  # one of the values of BUILDS, or "buried"
    along: Floats  # [pair, spot], from the failure; along the pipe if that aims the jets, and otherwise north
    across: Floats
    volume: FloatArray
    area: FloatArray  # that a fragment may land on
    houses_source: FloatArray  # 1 for the building around the failure


@dataclass(frozen=True)
class States:
    """The ways in which a failure can go: each sequence, in each direction of its jets."""

    group: list[str]  # the name of the scenario that does the same harm
    chances: FloatArray  # [case, state]
    blows: np.ndarray  # [state, blow], padded with -1
    effects: list[tuple[str, ...]]
    direction: FloatArray  # degrees from the pipe or from north
    burns: np.ndarray  # whether it leaves a fire


@dataclass(frozen=True)
class Attack:
    scenarios: Scenarios
    aimed: bool  # the jets follow the pipe

    @cached_property
    def duration(self) -> float:
        """Of the fire, if the valves shut [s]."""
        footprints = self.scenarios.footprints
        return footprints.isolation_time + float(footprints.fire.outflow.section.time_constant)

    @cached_property
    def crater(self) -> tuple[float, float]:
        """Its half length and half width [m] (ours)."""
        footprints = self.scenarios.footprints
        width = footprints.method.constants["crater_half_width"] * footprints.pipe.diameter
        return (max(footprints.rupture_length / 2, width) if self.aimed else width, width)

    @cached_property
    def states(self) -> States:
        names = {each.effects: each.name for each in self.scenarios.harmful}
        rows = []
        for sequence in self.scenarios.sequences:
            effects = next(
                (harms for harms in names if set(harms) == set(sequence.effects) - {"unisolated", "cooled"}), None
            )
            if effects is None:
                continue
            level = not self.aimed and bool({"jets", "leak_jet"} & set(effects))
            directions = range(len(DIRECTIONS) if level else 1)
            for direction in directions:
                blows = _blows_of(sequence.effects, direction)
                chances = [sequence.chances[case] / len(directions) for case in CASES]
                burns = set(effects) != {"burst"}
                rows.append(
                    (
                        names[effects],
                        chances,
                        blows + [-1] * (BLOWS - len(blows)),
                        effects,
                        DIRECTIONS[direction],
                        burns,
                    )
                )
        group, chances_of, blows_of, effects_of, direction_of, burning = zip(*rows, strict=True)
        table = np.array(blows_of)
        return States(
            list(group),
            np.array(chances_of).T,
            table[:, (table >= 0).any(axis=0)],
            list(effects_of),
            np.array(direction_of),
            np.array(burning),
        )

    def chances(self, targets: Exposed) -> dict[tuple[int, int], FloatArray]:
        """By blow and vector, the chance for each pair. What cannot happen is left out."""
        footprints, along, across = self.scenarios.footprints, targets.along, targets.across
        constants = footprints.method.constants
        found: dict[tuple[int, int], FloatArray] = {}
        if footprints.pipe.buried and targets.build != "building":
            length, width = self.crater
            inside = np.hypot(np.maximum(np.abs(along) - (length - width), 0), across) <= width
            found[BURST, CRATER] = np.where(inside.any(axis=1), constants["crater_failure"], 0.0)
        if targets.build == "buried":
            return found
        distance = np.hypot(along[:, 0], across[:, 0]).astype(float)
        waves = {
            BURST: (footprints.burst_overpressure, footprints.burst_impulse),
            EXPLOSION: (footprints.overpressure, footprints.impulse),
        }
        for blow, (pressure, impulse) in waves.items():
            if targets.build == "building":
                found[blow, OVERPRESSURE] = harm.collapse(pressure(distance, 0), impulse(distance, 0))
            else:
                found[blow, OVERPRESSURE] = escalation.blast_failure(
                    pressure(distance, 0), targets.build, constants=constants
                )
        if targets.build == "building":
            found |= self._in_a_room(targets)
        else:
            found[BURST, FRAGMENTS] = escalation.fragment_hit(distance, targets.area, constants=constants)
        for direction in (None, *range(1 if self.aimed else len(DIRECTIONS))):
            found |= self._by_fire(targets, direction, leak=False) | self._by_fire(targets, direction, leak=True)
        return found

    def heat(self, along: Floats, across: Floats) -> FloatArray:
        """The highest sustained flux on each pair's target [W/m²]."""
        spot = (along, across) if self.aimed else (np.hypot(along, across), np.zeros_like(along))
        return np.asarray(
            np.exp(np.maximum(*(self._sustained[level](*spot)[0] for level in (True, False)))).max(axis=1)
        )

    def _in_a_room(self, targets: Exposed) -> dict[tuple[int, int], FloatArray]:
        footprints = self.scenarios.footprints
        constants, density = footprints.method.constants, float(footprints.method.gas.density(0))
        masses = {ROOM_CLOUD: footprints.cloud_mass, ROOM_LEAK: footprints.leak_flow * constants["room_leak_time_s"]}
        free = constants["room_free_share"] * targets.volume
        # The pressure in a room lasts, so the impulse sets no limit.
        return {
            (blow, ROOM): targets.houses_source
            * harm.collapse(escalation.room_overpressure(mass, free, density, constants=constants), 1e9)
            for blow, mass in masses.items()
        }

    def _by_fire(self, targets: Exposed, direction: int | None, *, leak: bool) -> dict[tuple[int, int], FloatArray]:
        """Of an upright fire, or of level jets in one direction."""
        level, constants = direction is not None, self.scenarios.footprints.method.constants
        name = (("crater_fire", "jets"), ("leak_fire", "leak_jet"))[leak][level]
        if name not in self.scenarios.reaches:
            return {}
        angle = np.radians(DIRECTIONS[direction or 0])
        cos, sin = np.float32(np.cos(angle)), np.float32(np.sin(angle))
        spots = targets.along * cos + targets.across * sin, targets.across * cos - targets.along * sin
        lasting = {"leak": np.inf} if leak else {"usual": self.duration, "unisolated": np.inf, "cooled": 0.0}
        if targets.build == "building":
            heat = dict.fromkeys(lasting, self.scenarios.effect(name)(*spots, "damage")[0].max(axis=1).astype(float))
        else:
            log_flux = self.scenarios.effect(name).table(*spots)[1] if leak else self._sustained[level](*spots)[0]
            flux, is_tank = np.exp(log_flux.max(axis=1)), targets.build == "tank"
            seconds = escalation.time_to_failure(flux, targets.volume, atmospheric=is_tank, constants=constants)
            heat = {kind: escalation.heat_failure(seconds, span, constants=constants) for kind, span in lasting.items()}
        touched = self._touched(*spots, level=level, leak=leak)
        return {
            (_fire_blow(kind, direction), vector): chance
            for kind in lasting
            for vector, chance in ((HEAT, heat[kind]), (FLAME, touched))
        }

    def _touched(self, along: Floats, across: Floats, *, level: bool, leak: bool) -> FloatArray:
        """A jet destroys what lies in its 30° sector (paper), and an upright flame what stands in its foot."""
        footprints, distance = self.scenarios.footprints, np.hypot(along, across)
        if not level:
            length = footprints.leak_flame if leak else footprints.fire.length("crater")
            return np.asarray((distance <= sector_jet.WIDTH_RATIO / 2 * length).any(axis=1), dtype=float)
        # Turned a hair, so that a spot on the edge between two sectors is in exactly one of them.
        in_sector = (np.arctan2(across, along) + sector_jet.SECTOR_ANGLE / 2 + 1e-4) % np.pi < sector_jet.SECTOR_ANGLE
        length = footprints.leak_flame if leak else footprints.jet_length
        return np.asarray(((in_sector | (distance < 1e-3)) & (distance <= length)).any(axis=1), dtype=float)

    @cached_property
    def _sustained(self) -> dict[bool, Quadrant | Radial]:
        """The logarithm of the flux of the level and of the upright fire, once the first rush is over."""
        footprints = self.scenarios.footprints
        fire, reach = footprints.fire, max(self.scenarios.reaches.values())
        rate = max(footprints.feed_rate, float(fire.outflow.rate(_SUSTAINED_FROM)))
        nodes, radii = np.linspace(0, reach, _NODES), np.linspace(0, reach, 4 * _NODES)
        jets, crater = fire.flux("jets", nodes[:, None], nodes, rate), fire.flux("crater", radii, 0, rate)
        level, upright = (np.log(np.maximum(flux[None], 1e-30)).astype(np.float32) for flux in (jets, crater))
        return {True: Quadrant(reach, level), False: Radial(reach, upright)}


def _blows_of(effects: tuple[str, ...], direction: int) -> list[int]:
    kind = next((word for word in ("unisolated", "cooled") if word in effects), "usual")
    by_effect = {
        "burst": [BURST],
        "explosion": [EXPLOSION, ROOM_CLOUD],
        "flash_fire": [ROOM_CLOUD],
        "crater_fire": [_fire_blow(kind, None)],
        "jets": [_fire_blow(kind, direction)],
        "leak_fire": [_fire_blow("leak", None), ROOM_LEAK],
        "leak_jet": [_fire_blow("leak", direction), ROOM_LEAK],
    }
    return sorted({blow for effect in effects for blow in by_effect.get(effect, [])})
