"""Which buildings lie in which zones. It rests on distance to the source, never on rupture points."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources import Sources
from gisrisk.analyses.vicinity import Vicinity
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.factors import building_loads
from gisrisk.spatial.frames import Geometries, Indices
from gisrisk.spatial.subdivision import subdivided

LOADS = ["overpressure_kpa", "impulse_pa_s", "p_heavy_damage", "p_collapse", "heat_flux_kw_m2"]
NO_PAIRS = pd.DataFrame({"shape": [], "source": [], "distance": []}).astype({"shape": int, "source": int})
_WHOLE_UP_TO = 50.0  # m across


def surroundings(reach: FloatArray) -> FloatArray:
    """How far out buildings are kept, so that the map shows those just outside the zones too [m]."""
    return 1.25 * reach + 100


def listed_reach(sources: Sources, *, every_hazard: bool) -> FloatArray:
    """How far from each source a building is listed [m]. Risk does not stop at the zones that are drawn."""
    return sources.full_reach if every_hazard else sources.reach


def exposed_buildings(sources: Sources, pairs: pd.DataFrame, *, every_hazard: bool = False) -> pd.DataFrame:
    """A row for each building within `listed_reach`, indexed by its ``shape`` in the pairs of a `Vicinity`.

    Each hazard that is drawn gets its worst level and the source that causes it. ``source_id`` is the source of the
    first hazard that reaches the building. Loads are the highest of all sources, whichever zones are drawn.
    """
    within = pairs[pairs["distance"] <= listed_reach(sources, every_hazard=every_hazard)[pairs["source"]]]
    nearest = within.sort_values(["shape", "distance", "source"]).drop_duplicates("shape")
    table = pd.DataFrame({"distance_m": nearest["distance"].to_numpy()}, index=nearest["shape"].to_numpy())
    table.insert(0, "source_id", pd.Series(sources.ids[nearest["source"]], table.index, dtype=object))
    pairs = pairs[pairs["shape"].isin(table.index) & (pairs["distance"] <= sources.full_reach[pairs["source"]])]
    building, source, distance = (pairs[name].to_numpy() for name in ("shape", "source", "distance"))
    drawn, sources = sources.levels, sources.with_every_hazard if every_hazard else sources
    causes = {}
    for hazard, levels in reversed(sources.levels.items()):
        radii = sources.radii[np.ix_(source, list(levels.values()))]
        inside = distance[:, None] <= radii
        hit = np.flatnonzero(inside.any(axis=1))
        level = inside[hit].argmax(axis=1)
        # Of two sources that give the same level, the one whose zone holds the building deeper.
        depth = (distance[hit] / radii[hit, level]).round(9)
        order = np.lexsort([source[hit], -radii[hit, level], depth, level, building[hit]])
        worst = order[np.unique(building[hit][order], return_index=True)[1]]
        rows, cause = building[hit][worst], sources.ids[source[hit][worst]]
        if hazard in drawn:
            table.insert(2, hazard, _text(np.array(list(levels), dtype=object)[level[worst]], rows, table.index))
            causes[f"{hazard}_source_id"] = _text(cause, rows, table.index)
        table.loc[rows, "source_id"], table.loc[rows, "distance_m"] = cause, distance[hit][worst]

    loads = np.zeros((len(pairs), len(LOADS)))
    for footprints, positions in sources.by_pipe(source):
        found = building_loads(footprints, distance[positions])
        loads[positions] = np.column_stack([found[name] for name in LOADS])
    table[LOADS] = pd.DataFrame(loads).groupby(building).max()
    return table.assign(**dict(reversed(causes.items())))


def people_in_zones(vicinity: Vicinity, shapes: Geometries, people: FloatArray, pairs: pd.DataFrame) -> FloatArray:
    """[time, level] from [building, time]. A building counts whole if any of it is inside, and a large one by parts."""
    sources, reached = vicinity.sources, np.unique(pairs["shape"])
    west, south, east, north = shapely.bounds(shapes[reached]).T
    large = reached[np.hypot(east - west, north - south) > _WHOLE_UP_TO]
    parts = subdivided(shapes[large], _WHOLE_UP_TO, (vicinity.stretches, sources.reach[vicinity.source]))
    groups = [
        (people, pairs[~pairs["shape"].isin(large)]),
        (people[large][parts.owner] * parts.share[:, None], vicinity.near(parts.shapes, sources.reach)),
    ]
    total = np.zeros((people.shape[1], sources.radii.shape[1]))
    for held, near in groups:
        shape, source, distance = (near[name].to_numpy() for name in ("shape", "source", "distance"))
        for level, radii in enumerate(sources.radii.T):
            total[:, level] += (np.bincount(shape[distance <= radii[source]], minlength=len(held)) > 0) @ held
    return total


def _text(values: Geometries, rows: Indices, index: pd.Index) -> pd.Series:
    column = np.full(len(index), None)
    column[index.get_indexer(rows)] = values
    return pd.Series(column, index=index, dtype=object)
