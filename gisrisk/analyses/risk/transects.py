"""Where risk is traced across the sources, if the study does not say."""

from itertools import product

import pandas as pd

from gisrisk.analyses.frequency.ruptures import worst_first
from gisrisk.analyses.risk import probes
from gisrisk.analyses.risk.individual import IndividualRisk

_MOST_TRIED = 6
_PAST_NEIGHBOURS = 2.0  # reaches: a transect is made this long before another place is tried
_CLEAR = 1e-3  # of its highest risk, at both ends of a transect that has left the hazard


def usual_transects(individual: IndividualRisk, emitters: pd.DataFrame, ruptures: pd.DataFrame) -> list[pd.DataFrame]:
    """One across the pipelines and one across a station's piping, each at the worst place where it clears the hazard.

    The perpendicular to a branch may run along the trunk line, and then shows nothing of how far the risk reaches.
    """
    sources, lines, found = individual.sources, ruptures[ruptures["length_m"] > 0], []
    for _, own in lines.groupby(sources.table["layer"].to_numpy()[lines["source"]], sort=False):
        tried = []
        for (source, chainage), least in product(_places(own), (0, _PAST_NEIGHBOURS * individual.reach.max())):
            tried.append(probes.transect(individual, emitters, source, chainage, least))
            if _left_at_ends(tried[-1]) <= _CLEAR:
                break
        found.append(min(tried, key=lambda each: max(_left_at_ends(each), _CLEAR)))
    return found


def _places(ruptures: pd.DataFrame) -> list[tuple[int, float]]:
    """The worst rupture of each source and then its middle one, from the worst source."""
    ranks_differ = ruptures[["buildings", "fatalities"]].fillna(0).any(axis=None)
    worst = ruptures.iloc[worst_first(ruptures).argsort(kind="stable")].drop_duplicates("source").head(_MOST_TRIED)
    places = []
    for source, chainage in zip(worst["source"], worst["chainage_m"], strict=True):
        along = ruptures["chainage_m"][ruptures["source"] == source]
        places += [(source, chainage)] * bool(ranks_differ) + [(source, along.iloc[len(along) // 2])]
    return places[:_MOST_TRIED]


def _left_at_ends(transect: pd.DataFrame) -> float:
    risk = transect["risk_per_year"].to_numpy()
    return float(risk[[0, -1]].max() / risk.max()) if risk.any() else 0.0
