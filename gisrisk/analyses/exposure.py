"""Which buildings lie in which zones. It rests on distance to the source, never on rupture points."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.factors import building_loads
from gisrisk.spatial.frames import Geometries, Indices

LOADS = ["overpressure_kpa", "impulse_pa_s", "p_heavy_damage", "p_collapse", "heat_flux_kw_m2"]
NO_PAIRS = pd.DataFrame({"building": [], "source": [], "distance": []}).astype({"building": int, "source": int})


def surroundings(reach: FloatArray) -> FloatArray:
    """How far out buildings are kept, so that the map shows those just outside the zones too [m]."""
    return 1.25 * reach + 100


def distances(sources: Sources, source: Indices, stretches: Geometries, buildings: shapely.STRtree) -> pd.DataFrame:
    """Each pair of a stretch's ``source`` and a ``building`` in its surroundings, with their ``distance``."""
    stretch, building = buildings.query(stretches, "dwithin", distance=surroundings(sources.reach[source]))
    distance = shapely.distance(stretches[stretch], buildings.geometries[building])
    return pd.DataFrame({"building": building, "stretch": stretch, "source": source[stretch], "distance": distance})


def exposed_buildings(sources: Sources, pairs: pd.DataFrame) -> pd.DataFrame:
    """A row for each building in any zone, indexed by building.

    Each hazard gets its worst level and the source that causes it. ``source_id`` is the source of the
    first hazard that reaches the building. Loads are the highest of all sources that reach it.
    """
    pairs = pairs[pairs["distance"] <= sources.reach[pairs["source"]]]
    building, source, distance = (pairs[name].to_numpy() for name in ("building", "source", "distance"))
    table = pd.DataFrame({"source_id": None, "distance_m": np.nan}, index=np.unique(building))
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
        table.insert(2, hazard, _text(np.array(list(levels), dtype=object)[level[worst]], rows, table.index))
        causes[f"{hazard}_source_id"] = _text(cause, rows, table.index)
        table.loc[rows, "source_id"], table.loc[rows, "distance_m"] = cause, distance[hit][worst]

    loads = np.zeros((len(pairs), len(LOADS)))
    for footprints, positions in sources.by_pipe(source):
        found = building_loads(footprints, distance[positions])
        loads[positions] = np.column_stack([found[name] for name in LOADS])
    table[LOADS] = pd.DataFrame(loads).groupby(building).max()
    return table.assign(**dict(reversed(causes.items())))


def _text(values: Geometries, rows: Indices, index: pd.Index) -> pd.Series:
    column = np.full(len(index), None)
    column[index.get_indexer(rows)] = values
    return pd.Series(column, index=index, dtype=object)
