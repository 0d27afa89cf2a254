"""Which buildings lie in which zones. It rests on distance to the source, never on rupture points."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.vicinity import Vicinity
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.factors import highest_loads
from gisrisk.spatial.frames import Geometries, Indices
from gisrisk.spatial.subdivision import subdivided

LOADS = ["overpressure_kpa", "impulse_pa_s", "p_heavy_damage", "p_collapse", "heat_flux_kw_m2"]
NO_PAIRS = pd.DataFrame({"shape": [], "source": [], "distance": [], "standoff": [], "in_jet": []}).astype(
    {"shape": int, "source": int, "in_jet": bool}
)
_WHOLE_UP_TO = 50.0  # m across


def surroundings(reach: FloatArray) -> FloatArray:
    """How far out buildings are kept, so that the map shows those just outside the zones too [m]."""
    return 1.25 * reach + 100


def exposed_buildings(
    sources: Sources, pairs: pd.DataFrame, listed: Indices, *, every_hazard: bool = False
) -> pd.DataFrame:
    """A row for each ``listed`` building, indexed by its ``shape`` in pairs that have the columns of `NO_PAIRS`.

    Each hazard that is drawn gets its worst level and the source that causes it. ``source_id`` is the source of the
    first hazard that reaches the building. Loads are the highest of all sources, whichever zones are drawn.
    """
    shape, source, distance, standoff, in_jet = (pairs[name].to_numpy() for name in NO_PAIRS)
    reached = (distance <= sources.full_reach[source]) | in_jet
    kept = np.isin(shape, listed) & (reached | ~np.isin(shape, shape[reached]))
    row, source, distance, standoff = np.searchsorted(listed, shape[kept]), source[kept], distance[kept], standoff[kept]
    first = _least(row, [source, distance])  # the nearest, for one that no zone holds
    drawn, sources = sources.levels, sources.with_every_hazard if every_hazard else sources
    grades, causes, holds = {}, {}, sources.holds(pairs[kept])
    for hazard, levels in reversed(sources.levels.items()):
        radii = sources.radii[source[:, None], list(levels.values())]
        inside = holds[:, list(levels.values())]
        hit = np.flatnonzero(inside.any(axis=1))
        level = inside[hit].argmax(axis=1)
        # Of two sources that give the same level, the one whose zone holds the building deeper.
        depth = (distance[hit] / radii[hit, level]).round(9)
        worst = _least(row[hit], [source[hit], -radii[hit, level], depth, level])
        first[rows := row[hit[worst]]] = hit[worst]
        if hazard in drawn:
            grades[hazard], causes[f"{hazard}_source_id"] = grade, cause = np.full((2, len(listed)), None)
            grade[rows], cause[rows] = (
                np.array(list(levels), dtype=object)[level[worst]],
                sources.ids[source[hit[worst]]],
            )

    loads = np.zeros((len(listed), len(LOADS)))
    for footprints, positions in sources.by_pipe(source):
        found = highest_loads(footprints, distance[positions], standoff[positions])
        np.maximum.at(loads, row[positions], np.column_stack([found[name] for name in LOADS]))
    columns = {
        "source_id": sources.ids[source[first]],
        "distance_m": distance[first],
        **dict(reversed(grades.items())),
        **dict(zip(LOADS, loads.T, strict=True)),
        **dict(reversed(causes.items())),
    }
    index = pd.Index(listed)
    return pd.DataFrame({name: pd.Series(values, index, values.dtype) for name, values in columns.items()})


def people_in_zones(vicinity: Vicinity, shapes: Geometries, people: FloatArray, pairs: pd.DataFrame) -> FloatArray:
    """[time, level] from [building, time]. A building counts whole if any of it is inside, and a large one by parts."""
    sources, reached = vicinity.sources, np.unique(pairs["shape"])
    west, south, east, north = shapely.bounds(shapes[reached]).T
    large = reached[np.hypot(east - west, north - south) > _WHOLE_UP_TO]
    reach = sources.radii.max(axis=1)
    parts = subdivided(shapes[large], _WHOLE_UP_TO, (vicinity.stretches, reach[vicinity.source]))
    groups = [
        (people, pairs[~pairs["shape"].isin(large)]),
        (people[large][parts.owner] * parts.share[:, None], vicinity.near(parts.shapes, reach)),
    ]
    total = np.zeros((people.shape[1], sources.radii.shape[1]))
    for held, near in groups:
        for level, inside in enumerate(sources.holds(near).T):
            total[:, level] += (np.bincount(near["shape"].to_numpy()[inside], minlength=len(held)) > 0) @ held
    return total


def _least(group: Indices, keys: list[np.ndarray]) -> Indices:
    """The position of the first of each group, by sort keys of which the main one is last."""
    order = np.lexsort([*keys, group])
    return np.asarray(order[np.unique(group[order], return_index=True)[1]])
