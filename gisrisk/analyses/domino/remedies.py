"""What the removal of each of the strongest links would save. The source's chains are run with it and without."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.cascade import Starts
from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.gathering import Gatherer
from gisrisk.analyses.domino.layout import RUPTURE, DominoLayout
from gisrisk.analyses.domino.links import WAYS, separations
from gisrisk.analyses.domino.loads import Loads
from gisrisk.analyses.domino.scene import Cut, Scenes
from gisrisk.analyses.domino.study import blocks_of, runs_for, shares_at
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import CRATER, ROOM
from gisrisk.spatial.frames import Indices

_LINKS, _TOUCHING = 10, 0.5  # m
_RUNS, _LEAST_RUNS, _WORK = 1000, 64, 1e5  # for each link; work is runs times items
_FEWER = 8  # times as few of the runs that the link does not change are kept for their deaths
_WITHOUT = 2


@dataclass(frozen=True)
class Trials:
    """Savings are shares of what the chains of the link's source do, each with its standard error."""

    links: pd.DataFrame  # with `items_saved` and `items_saved_error`
    chains: (
        Escalations | None
    )  # its groups come in threes: the runs that stay the same, and the others with and without
    link: Indices  # of each three

    def deaths_saved(self, added: FloatArray) -> FloatArray:
        """[saving and its error, link], from the deaths that each chain adds."""
        assert self.chains is not None
        table, count = self.chains.chains, len(self.links)
        (three, kind), yearly = np.divmod(table["group"].to_numpy(), 3), added * table["frequency"].to_numpy()
        by_run = pd.Series(yearly * np.array([0, 1, -1])[kind]).groupby([three, table["number"].to_numpy()]).sum()
        link = self.link[by_run.index.get_level_values(0)]
        sums = [np.bincount(link, by_run, count), np.sqrt(np.bincount(link, by_run**2, count))]
        return _as_shares(
            np.array(sums), np.bincount(self.link[three], yearly * (kind != _WITHOUT), count).astype(float)
        )


def _as_shares(savings: FloatArray, whole: FloatArray) -> FloatArray:
    """What is saved is part of the whole, so its share has no error where it is all."""
    share, error = savings / np.maximum(whole, 1e-300)
    return np.array([share, error * np.sqrt(np.clip(1 - share, 0, 1))])


def strongest(
    layout: DominoLayout, failures: pd.DataFrame, links: pd.DataFrame, totals: FloatArray, threshold: float
) -> pd.DataFrame:
    """The pairs of a source and a target that start the most chains a year. ``totals`` are [source, failure].

    Their ways of escalation and their separation leave less than ``threshold`` of the chance that each has now.
    """
    own = failures[failures["feature"] >= 0]
    rate, keys = totals[own["source"], own["failure"]], ["source", "feature"]
    sums = {"blame": own["blame"] * rate, "frequency_per_year": own["first"] * rate}
    pairs = own[keys].assign(**sums, probability=own["first"] * (own["failure"] == RUPTURE)).groupby(keys).sum()
    # An item cannot be parted from the pipe that it is connected to. Lines that cross can, and a hall can be vented.
    parted = links[(links["distance_m"] > _TOUCHING) | links["vector"].isin([CRATER, ROOM])]
    chosen = pairs[(pairs["blame"] > 0) & pairs.index.isin(parted.set_index(keys).index)].nlargest(_LINKS, "blame")
    ways = links.join(chosen[[]], on=keys, how="inner").sort_values("probability", ascending=False, kind="stable")
    limit = threshold * ways.groupby(keys)["highest"].transform("max").to_numpy()
    ways = ways.assign(separation_m=separations(layout, ways, limit, of_any_failure=True))[ways["highest"] >= limit]
    about = ways.groupby(keys).agg(
        target=("target", "min"),
        vectors=("vector", lambda own: ", ".join(WAYS[each] for each in own)),
        distance_m=("distance_m", "min"),
        separation_m=("separation_m", "max"),
    )
    return chosen.drop(columns="blame").join(about, how="inner").reset_index()


def tried(loads: Loads, links: pd.DataFrame, totals: FloatArray, seed: int) -> Trials:
    layout, scenes, gatherer, link = loads.layout, Scenes(loads), Gatherer(loads.layout), list[int]()
    blocks, (lost, saved, variance) = blocks_of(layout), np.zeros((3, len(links)))
    for number, (source, target) in enumerate(zip(links["source"], links["target"], strict=True)):
        places = layout.shares["place"][layout.shares["source"] == source].to_numpy()
        cut = Cut(places, int(layout.targets.item[target]))
        for starts, rate, count in _starts(scenes, blocks, source, places, totals[source]):
            before, after = (
                starts.sample(rate, count, np.random.default_rng([seed, starts.origins[0]]), each)
                for each in (None, cut)
            )
            if before and after:
                before, after = (each.times(rate[each.start]) for each in (before, after))
                losses, rest = (each.chance * each.lost.sum(axis=1) for each in (before, after))
                lost[number] += losses.sum()
                saved[number] += (losses - rest).sum()
                variance[number] += np.square(losses - rest).sum()
                differs = (before.lost != after.lost).any(axis=1)
                gatherer.add_runs(starts, before, ~differs, count // _FEWER)
                gatherer.add_runs(starts, before, differs, count)
                gatherer.add_runs(starts, after, differs, count)
                link.append(number)
    found, (share, error) = gatherer.gathered(), _as_shares(np.array([saved, np.sqrt(variance)]), lost)
    chains = Escalations.of(layout.sources, found, found.chains["chance"].to_numpy()) if found else None
    return Trials(links.assign(items_saved=share, items_saved_error=error), chains, np.array(link, dtype=np.intp))


def _starts(
    scenes: Scenes, blocks: list[Indices], source: int, places: Indices, yearly: FloatArray
) -> Iterator[tuple[Starts, FloatArray, int]]:
    """Those of one source, with its failures a year at each one's origin, and how many runs they get."""
    layout = scenes.loads.layout
    own = [origins for origins in blocks if origins[0] <= places.max() and origins[-1] >= places.min()]
    for origins in own:
        scene, breaks = scenes.around(origins)
        count = int(max(min(_RUNS, _WORK / len(scene.items)) / len(own), _LEAST_RUNS))
        for failure in np.flatnonzero(yearly).tolist() if len(scene.items) > 1 else ():
            starts, (sources, shares) = Starts(scene, origins, breaks, failure), shares_at(layout, origins, failure)
            yield (
                starts,
                (yearly[failure] * shares[sources == source].sum(axis=0))[starts.origin],
                runs_for(failure, count),
            )
