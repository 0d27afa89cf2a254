"""What escalation adds for buildings and people."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.risk.societal import INDOORS, Receivers
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.outcomes import Scenarios
from gisrisk.spatial.frames import Frame, Geometries

_LISTED_FROM, _AT_RISK_FROM = 1e-3, 0.01  # chances of damage


def building_damage(
    sources: Sources, escalations: Escalations | None, frame: Frame, shapes: Geometries, pairs: pd.DataFrame
) -> tuple[FloatArray, pd.DataFrame]:
    """The damage a year that escalation adds to buildings in metres, and its chance for each source's rupture.

    ``pairs`` give the ``distance`` from each ``source`` to each ``building`` near it.
    """
    from scipy import sparse

    added = np.zeros(len(shapes))
    rows = [pd.DataFrame({"source": np.zeros(0, dtype=int), "building": np.zeros(0, dtype=int), "p_added": []})]
    if escalations is not None:
        chains = escalations.chains
        by_source = sparse.csr_array((chains["given_rupture"], (chains["source"], np.arange(len(chains)))))
        centres, size = shapely.get_coordinates(shapely.centroid(shapes)), shapely.minimum_bounding_radius(shapes)
        for batch, (first,), (every,) in escalations.harms(sources, frame, centres, ("damage",), size):
            more = np.maximum(every - first, 0)
            added[batch], chance = chains["frequency"].to_numpy() @ more, by_source @ more
            source, building = np.nonzero(chance >= _LISTED_FROM)
            rows.append(
                pd.DataFrame({"source": source, "building": batch[building], "p_added": chance[source, building]})
            )
    distance = pairs.groupby(["source", "building"])["distance"].min()
    table = pd.concat(rows, ignore_index=True).join(distance, on=["source", "building"])
    pipes = sources.pipe[table["source"].to_numpy()]
    reach = pd.Series(pipes).map({pipe: _damage_reach(sources.scenarios[pipe]) for pipe in np.unique(pipes)})
    table["only_by_domino"] = ~(table.pop("distance") <= reach.astype(float))
    table.insert(0, "source_id", sources.ids[table.pop("source")])
    return added, table


def _damage_reach(scenarios: Scenarios) -> float:
    """Beyond this, no scenario of the pipe itself has a real chance of damaging a building."""
    distance = np.linspace(0, max(scenarios.reaches.values()), 2000)
    damage = np.max([scenarios.effect(name)(distance, 0, "damage")[0] for name in scenarios.reaches], axis=0)
    return float(distance[damage >= _AT_RISK_FROM].max(initial=0))


def chain_deaths(sources: Sources, escalations: Escalations, frame: Frame, receivers: Receivers) -> FloatArray:
    """[first failure and whole chain, day and night, chain]."""
    losses = np.zeros((2, len(INDOORS), len(escalations.chains)))
    for batch, *stages in escalations.harms(sources, frame, receivers.points, ("indoors", "outdoors")):
        for loss, (indoors, outdoors) in zip(losses, stages, strict=True):
            for time, inside in enumerate(INDOORS):
                loss[time] += (inside * indoors + (1 - inside) * outdoors) @ receivers.amounts[batch, time]
    return losses
