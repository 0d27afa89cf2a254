"""Where around one failure each level of load is exceeded."""

from collections.abc import Iterator
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from gisrisk.analyses.frequency.harm_field import EMITTER_CASES
from gisrisk.hazards.base.fires import Profile
from gisrisk.hazards.base.loads import AXIS, Blast
from gisrisk.hazards.registry import EFFECTS
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Effect
from gisrisk.scenarios.outcomes import Scenarios

LEVELS = MappingProxyType(
    {"overpressure": (2, 5, 10, 14, 20, 28, 50, 70, 100), "heat": (4, 7, 10, 15, 25, 35, 50, 75)}  # in the `UNITS`
)
UNITS = MappingProxyType({"overpressure": "kPa", "heat": "kW/m²"})
FARTHER = 1.5  # times the reach of harm, within which the lowest levels lie
ANGLES = np.linspace(0, np.pi / 2, 46)  # from a jet's axis
_NODES = np.linspace(0, 1, 240)


class Range(NamedTuple):
    """A disc, unless it is that of a level jet."""

    column: int  # among all the levels
    chances: FloatArray  # in each of the `EMITTER_CASES`
    radius: float
    is_blast: bool = False
    chords: FloatArray | None = None  # of aimed jets: [offset across, and from and to where along it; row]
    radii: FloatArray | None = None  # of a jet that may point anywhere: at each of the `ANGLES`


@lru_cache(maxsize=64)
def ranges_of(scenarios: Scenarios, aimed: bool) -> list[Range]:
    """A scenario counts once at each level, by the effect that takes it farthest."""
    own = {
        name: list(_ranges(scenarios, name, aimed))
        for name in {name for each in scenarios.harmful for name in each.joined}
    }
    found: dict[tuple[str, int], Range] = {}
    for scenario in scenarios.harmful:
        chances = np.array([scenario.chances[case] for case in EMITTER_CASES])
        by_radius = sorted(
            ((name, each) for name in scenario.joined for each in own[name]), key=lambda pair: pair[1].radius
        )
        for name, each in {each.column: (name, each) for name, each in by_radius}.values():
            so_far = found.get((name, each.column), each)
            found[name, each.column] = so_far._replace(chances=so_far.chances + chances)
    return list(found.values())


def _ranges(scenarios: Scenarios, name: str, aimed: bool) -> Iterator[Range]:
    far, never = FARTHER * scenarios.reaches[name], np.zeros(len(EMITTER_CASES))
    distance = np.geomspace(0.1, max(far, 1), 300)
    if isinstance(blast := EFFECTS.get(name), Blast):
        finer = np.geomspace(distance[0], distance[-1], 2000)
        pressure = Profile.of(finer, blast.overpressure(scenarios.footprints, finer, AXIS))
        radii = _radii(pressure, LEVELS["overpressure"])
        yield from (Range(at, never, radius, is_blast=True) for at, radius in enumerate(radii) if radius)
    elif (fire := scenarios.effect(name)).is_fire:
        angles = ANGLES[: None if fire.is_directed else 1, None]
        flux = _flux(fire, distance * np.cos(angles), distance * np.sin(angles))
        by_angle = np.array([_radii(Profile.of(distance, each), LEVELS["heat"]) for each in flux]).T
        across, along = far * _NODES**2, far * _NODES
        grid = _flux(fire, *np.meshgrid(along, across)) if fire.is_directed and aimed else None
        for at, (level, radii) in enumerate(zip(LEVELS["heat"], by_angle, strict=True), len(LEVELS["overpressure"])):
            if radii.any():
                chords = None if grid is None else _chords(np.log(grid / (1e3 * level)), along, across)
                yield Range(
                    at, never, radii.max(), chords=chords, radii=radii if fire.is_directed and not aimed else None
                )


def _flux(fire: Effect, along: FloatArray, across: FloatArray) -> FloatArray:
    return fire.loads(along.astype(np.float32), across.astype(np.float32))[0].astype(float).clip(1e-9)


def _radii(load: Profile, levels: tuple[int, ...]) -> FloatArray:
    """0 for a level that is not reached."""
    logs = np.log(1e3 * np.array(levels)), np.log(load.value[::-1]), np.log(load.distance[::-1])
    return np.asarray(np.exp(np.interp(*logs, right=-np.inf)))


def _chords(excess: FloatArray, along: FloatArray, across: FloatArray) -> FloatArray:
    """``excess`` is [across, along], and above 0 inside. A last row closes the shape."""
    rows = np.flatnonzero((excess >= 0).any(axis=1))
    if not len(rows):
        return np.zeros((3, 1))
    inside, last, ends = excess[rows] >= 0, len(along) - 1, []
    for node, outward in ((inside.argmax(axis=1), -1), (last - inside[:, ::-1].argmax(axis=1), 1)):
        here, beyond = excess[rows, node], excess[rows, (node + outward).clip(0, last)]
        ends.append(along[node] + outward * along[1] * np.divide(here, here - beyond, out=0 * here, where=beyond < 0))
    top, out = excess[rows[-1]].max(), excess[above := min(rows[-1] + 1, len(across) - 1)].max()
    tip = across[rows[-1]] + (across[above] - across[rows[-1]]) * top / max(top - out, 1e-9)
    return np.column_stack([[across[rows], *ends], [tip, *[along[excess[rows[-1]].argmax()]] * 2]])
