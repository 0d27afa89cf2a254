"""How one pipe's failure attacks other equipment: the chance of each way of escalation, for each load case."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gisrisk.hazards.base.loads import AXIS, Blast, Flame
from gisrisk.hazards.base.tables import Floats, Quadrant, Radial
from gisrisk.hazards.registry import EFFECTS, FIRE_CONDITIONS
from gisrisk.physics import escalation, harm, sector_jet
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.factors import other_flames, worst_flux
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

Chances = dict[tuple[int, int], FloatArray]  # by load case and vector, for each pair of a failure and a target


class LoadCase(NamedTuple):
    """One load that a scenario puts on its surroundings. Scenarios share them, so one matrix by targets holds all."""

    effect: str
    kind: str  # "blast", "room", "fire", or the fire in one of FIRE_CONDITIONS
    direction: int = 0  # of a level flame, in DIRECTIONS


def _room_case(name: str) -> LoadCase:
    """Effects that fill a room with the same gas are one explosion in it."""
    return LoadCase(next(other for other in EFFECTS if EFFECTS[other].room_gas is EFFECTS[name].room_gas), "room")


def _every_load_case() -> Iterator[LoadCase]:
    """In the order in which they strike."""
    by_ignition = sorted(EFFECTS.values(), key=lambda effect: effect.ignited)
    yield from (LoadCase(effect.name, "blast") for effect in by_ignition if isinstance(effect, Blast))
    yield from dict.fromkeys(_room_case(name) for name, effect in EFFECTS.items() if effect.room_gas)
    for name, effect in EFFECTS.items():
        if isinstance(effect, Flame):
            for kind in ("fire", *FIRE_CONDITIONS) if effect.isolable else ("fire",):
                yield from (LoadCase(name, kind, turn) for turn in range(len(DIRECTIONS) if effect.level else 1))


_NUMBERS = {case: number for number, case in enumerate(_every_load_case())}
LOAD_CASES = len(_NUMBERS)


def is_directed(name: str) -> bool:
    effect = EFFECTS[name]
    return isinstance(effect, Flame) and effect.level


def _load_cases_of(effects: tuple[str, ...], direction: int) -> list[int]:
    condition, cases = next((word for word in FIRE_CONDITIONS if word in effects), "fire"), set()
    for effect in (EFFECTS[name] for name in effects if name not in FIRE_CONDITIONS):
        if effect.room_gas:
            cases.add(_room_case(effect.name))
        if isinstance(effect, Blast):
            cases.add(LoadCase(effect.name, "blast"))
        elif isinstance(effect, Flame):
            cases.add(LoadCase(effect.name, condition if effect.isolable else "fire", direction * effect.level))
    return sorted(_NUMBERS[case] for case in cases)


@dataclass(frozen=True)
class Exposed:
    """Targets of one build, as seen from failures. The first of each one's spots is its nearest."""

    build: str  # one of the values of BUILDS, or "buried"
    along: Floats  # [pair, spot], from the failure; along the pipe if that aims the jets, and otherwise north
    across: Floats
    volume: FloatArray
    area: FloatArray  # that a fragment may land on
    houses_source: FloatArray  # 1 for the building around the failure

    @property
    def distance(self) -> FloatArray:
        return np.hypot(self.along[:, 0], self.across[:, 0]).astype(float)


@dataclass(frozen=True)
class States:
    """The ways in which a failure can go: each sequence, in each direction of its jets."""

    group: list[str]  # the name of the scenario that does the same harm
    chances: FloatArray  # [case, state]
    load_cases: np.ndarray  # [state, its load cases], padded with -1
    effects: list[tuple[str, ...]]
    direction: FloatArray  # degrees from the pipe or from north
    burns: np.ndarray  # whether it leaves a fire


@dataclass(frozen=True)
class Attack:
    scenarios: Scenarios
    aimed: bool  # the jets follow the pipe

    @property
    def duration(self) -> float:
        """Of the rupture's fire, if the valves shut [s]."""
        return self.scenarios.footprints.fire_duration

    @cached_property
    def crater(self) -> tuple[float, float]:
        """Its half length and half width [m] (ours)."""
        footprints = self.scenarios.footprints
        width = footprints.method.constants["crater_half_width"] * footprints.pipe.diameter
        return (max(footprints.rupture_length / 2, width) if self.aimed else width, width)

    def spans(self, build: str) -> list[float]:
        """The lengths of a target's outline over which to look for contact [m]: one for each longer flame too."""
        footprints = self.scenarios.footprints
        if build == "buried":
            return [2 * self.crater[0]]
        lengths = {(each.contact or each.length)(footprints) for each in other_flames(footprints) if each.level}
        return [2 * each for each in sorted({footprints.jet_length, *lengths})]

    @cached_property
    def states(self) -> States:
        names = {each.effects: each.name for each in self.scenarios.harmful}
        rows = []
        for sequence in self.scenarios.sequences:
            if not (effects := sequence.harmful_effects):
                continue
            directions = len(DIRECTIONS) if not self.aimed and any(map(is_directed, effects)) else 1
            chances = [sequence.chances[case] / directions for case in CASES]
            for direction in range(directions):
                cases = _load_cases_of(sequence.effects, direction)
                rows.append((effects, chances, cases + [-1] * (LOAD_CASES - len(cases)), DIRECTIONS[direction]))
        effects_of, chances_of, cases_of, direction_of = zip(*rows, strict=True)
        table = np.array(cases_of)
        return States(
            [names[effects] for effects in effects_of],
            np.array(chances_of).T,
            table[:, (table >= 0).any(axis=0)],
            list(effects_of),
            np.array(direction_of),
            np.array([any(EFFECTS[name].ignited for name in effects) for effects in effects_of]),
        )

    def chances(self, targets: Exposed) -> Chances:
        """That each target fails. What cannot happen is left out."""
        found: Chances = {}
        for effect in (EFFECTS[name] for name in self.scenarios.applicable):
            if isinstance(effect, Blast):
                case = _NUMBERS[LoadCase(effect.name, "blast")]
                found |= {(case, vector): chance for vector, chance in self._by_blast(effect, targets)}
            if isinstance(effect, Flame) and effect.name in self.scenarios.reaches and targets.build != "buried":
                for direction in range(len(DIRECTIONS) if effect.level and not self.aimed else 1):
                    found |= self._by_fire(effect, targets, direction)
            if effect.room_gas and targets.build == "building":
                mass = effect.room_gas(self.scenarios.footprints)
                found[_NUMBERS[_room_case(effect.name)], ROOM] = self._in_a_room(mass, targets)
        return found

    def overpressure(self, targets: Exposed) -> FloatArray:
        """The highest on each pair's target, without delayed ignition and with it [Pa]."""
        most = np.zeros((2, len(targets.along)))
        for effect in (EFFECTS[name] for name in self.scenarios.applicable):
            if isinstance(effect, Blast):
                cases = most[int(effect.delayed) :]
                np.maximum(cases, effect.overpressure(self.scenarios.footprints, targets.distance, AXIS), out=cases)
        return most

    def heat(self, targets: Exposed) -> FloatArray:
        """The highest flux of a rupture on each pair's target [W/m²]: on equipment, the highest that is sustained."""
        footprints, along, across = self.scenarios.footprints, targets.along, targets.across
        if targets.build == "building":
            return worst_flux(footprints, targets.distance)
        effects = (EFFECTS[name] for name in self.scenarios.applicable)
        flames = [each for each in effects if isinstance(each, Flame) and not each.from_leak]
        steady = [each.flux(footprints, targets.distance, AXIS) for each in flames if not each.sustained_flux]
        spots = (along, across) if self.aimed else (np.hypot(along, across), np.zeros_like(along))
        logs = np.max([self._sustained[each.name](*spots)[0] for each in flames if each.sustained_flux], axis=0)
        return np.asarray(np.max([np.exp(logs).max(axis=1), *steady], axis=0))

    def _by_blast(self, blast: Blast, targets: Exposed) -> Iterator[tuple[int, FloatArray]]:
        footprints, distance = self.scenarios.footprints, targets.distance
        constants = footprints.method.constants
        if blast.digs_crater and footprints.pipe.buried and targets.build != "building":
            length, width = self.crater
            inside = np.hypot(np.maximum(np.abs(targets.along) - (length - width), 0), targets.across) <= width
            yield CRATER, np.where(inside.any(axis=1), constants["crater_failure"], 0.0)
        if targets.build == "buried":
            return
        pressure = blast.overpressure(footprints, distance, AXIS)
        if targets.build == "building":
            yield OVERPRESSURE, harm.collapse(pressure, blast.impulse(footprints, distance, AXIS))
            return
        yield OVERPRESSURE, escalation.blast_failure(pressure, targets.build, constants=constants)
        if blast.throws_fragments:
            yield FRAGMENTS, escalation.fragment_hit(distance, targets.area, constants=constants)

    def _in_a_room(self, mass: float, targets: Exposed) -> FloatArray:
        method = self.scenarios.footprints.method
        free, density = method.constants["room_free_share"] * targets.volume, float(method.gas.density(0))
        pressure = escalation.room_overpressure(mass, free, density, constants=method.constants)
        return targets.houses_source * harm.collapse(pressure, 1e9)  # it lasts, so the impulse sets no limit

    def _by_fire(self, flame: Flame, targets: Exposed, direction: int) -> Chances:
        footprints, name = self.scenarios.footprints, flame.name
        constants, angle = footprints.method.constants, np.radians(DIRECTIONS[direction])
        cos, sin = np.float32(np.cos(angle)), np.float32(np.sin(angle))
        spots = targets.along * cos + targets.across * sin, targets.across * cos - targets.along * sin
        lasting = {"fire": flame.duration(footprints)} | (
            {"unisolated": np.inf, "cooled": 0.0} if flame.isolable else {}
        )
        if targets.build == "building":
            heat = dict.fromkeys(lasting, self.scenarios.effect(name)(*spots, "damage")[0].max(axis=1).astype(float))
        else:
            logs = (
                self._sustained[name](*spots)[0]
                if flame.sustained_flux
                else self.scenarios.effect(name).table(*spots)[1]
            )
            flux, is_tank = np.exp(logs.max(axis=1)), targets.build == "tank"
            seconds = escalation.time_to_failure(flux, targets.volume, atmospheric=is_tank, constants=constants)
            heat = {kind: escalation.heat_failure(seconds, span, constants=constants) for kind, span in lasting.items()}
        touched = self._touched(flame, *spots)
        return {
            (_NUMBERS[LoadCase(name, kind, direction)], vector): chance
            for kind in lasting
            for vector, chance in ((HEAT, heat[kind]), (FLAME, touched))
        }

    def _touched(self, flame: Flame, along: Floats, across: Floats) -> FloatArray:
        """A jet destroys what lies in its 30° sector (paper), and an upright flame what stands in its foot."""
        footprints, distance = self.scenarios.footprints, np.hypot(along, across)
        if not flame.level:
            return np.asarray((distance <= flame.half_width(footprints)).any(axis=1), dtype=float)
        # Turned a hair, so that a spot on the edge between two sectors is in exactly one of them.
        in_sector = (np.arctan2(across, along) + sector_jet.SECTOR_ANGLE / 2 + 1e-4) % np.pi < sector_jet.SECTOR_ANGLE
        length = (flame.contact or flame.length)(footprints)
        return np.asarray(((in_sector | (distance < 1e-3)) & (distance <= length)).any(axis=1), dtype=float)

    @cached_property
    def _sustained(self) -> dict[str, Quadrant | Radial]:
        """The logarithm of the flux, for each flame that is weaker once the first rush is over."""
        footprints = self.scenarios.footprints
        tables: dict[str, Quadrant | Radial] = {}
        for name in self.scenarios.applicable:
            if isinstance(flame := EFFECTS[name], Flame) and flame.sustained_flux:
                reach = self.scenarios.reaches.get(name) or flame.reach(footprints)
                nodes = np.linspace(0, reach, _NODES if flame.level else 4 * _NODES)
                along, across = (nodes[:, None], nodes) if flame.level else (nodes, AXIS)
                logs = np.log(np.maximum(flame.sustained_flux(footprints, along, across)[None], 1e-30))
                tables[name] = (Quadrant if flame.level else Radial)(reach, logs.astype(np.float32))
        return tables
