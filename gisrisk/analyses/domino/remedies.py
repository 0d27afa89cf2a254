"""What the removal of each of the strongest links would save. The source's chains are run with it and without."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.cascade import Starts
from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.gathering import Gatherer
from gisrisk.analyses.domino.layout import RUPTURE
from gisrisk.analyses.domino.links import WAYS
from gisrisk.analyses.domino.loads import Loads
from gisrisk.analyses.domino.scene import Cut, Scenes
from gisrisk.analyses.domino.study import blocks_of, runs_for, shares_at
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import CRATER, ROOM
from gisrisk.spatial.frames import Indices

_LINKS, _TOUCHING = 10, 0.5  # m
_RUNS, _LEAST_RUNS, _WORK = 1000, 64, 1e5  # for each link; work is runs times items
_FEWER = 8  # times as few of the runs that the link does not change are kept for their deaths
_SAME, _WITH, _WITHOUT = range(3)


@dataclass(frozen=True)
class Trials:
    links: pd.DataFrame  # with the share of its source's losses that each one's removal saves, as `items_saved`
    chains: Escalations | None
    label: Indices  # of each group: three times its link, and whether its runs are the same, or with it, or without

    def deaths_saved(self, added: FloatArray) -> FloatArray:
        """For each link, as a share of those that its source's chains add. ``added`` is by chain."""
        assert self.chains is not None
        table = self.chains.chains
        sums = np.bincount(self.label[table["group"]], added * table["frequency"], 3 * len(self.links)).reshape(-1, 3)
        return np.asarray((sums[:, _WITH] - sums[:, _WITHOUT]) / np.maximum(sums[:, _SAME] + sums[:, _WITH], 1e-300))


def strongest(failures: pd.DataFrame, links: pd.DataFrame, totals: FloatArray, threshold: float) -> pd.DataFrame:
    """The pairs of a source and a target that start the most chains a year. ``totals`` are [source, failure]."""
    own = failures[failures["feature"] >= 0]
    rate, keys = totals[own["source"], own["failure"]], ["source", "feature"]
    sums = {"blame": own["blame"] * rate, "frequency_per_year": own["first"] * rate}
    pairs = own[keys].assign(**sums, probability=own["first"] * (own["failure"] == RUPTURE)).groupby(keys).sum()
    # An item cannot be parted from the pipe that it is connected to. Lines that cross can, and a hall can be vented.
    parted = links[(links["distance_m"] > _TOUCHING) | links["vector"].isin([CRATER, ROOM])]
    chosen = pairs[(pairs["blame"] > 0) & pairs.index.isin(parted.set_index(keys).index)].nlargest(_LINKS, "blame")
    ways = links.join(chosen[[]], on=keys, how="inner").sort_values("probability", ascending=False, kind="stable")
    ways = ways[(ways["highest"] >= threshold) | ~ways.duplicated(keys)]
    about = ways.groupby(keys).agg(
        target=("target", "min"),
        vectors=("vector", lambda own: ", ".join(WAYS[each] for each in own)),
        distance_m=("distance_m", "min"),
        separation_m=("separation_m", "max"),
        protection=("protection", "min"),
    )
    return chosen.drop(columns="blame").join(about, how="inner").reset_index()


def tried(loads: Loads, links: pd.DataFrame, totals: FloatArray, seed: int) -> Trials:
    layout, scenes, labels, saved = loads.layout, Scenes(loads), list[int](), list[float]()
    gatherer, blocks = Gatherer(layout), blocks_of(layout)
    for number, (source, target) in enumerate(zip(links["source"], links["target"], strict=True)):
        cut = Cut(
            layout.shares["place"][layout.shares["source"] == source].to_numpy(), int(layout.targets.item[target])
        )
        own = [origins for origins in blocks if layout.item_of[origins[0]] in layout.item_of[cut.places]]
        own, lost = [origins for origins in own if np.isin(origins, cut.places).any()], np.zeros(2)
        for origins in own:
            scene, breaks = scenes.around(origins)
            count = int(max(min(_RUNS, _WORK / len(scene.items)) / len(own), _LEAST_RUNS))
            for failure in np.flatnonzero(totals[source]).tolist() if len(scene.items) > 1 else ():
                starts, (sources, shares) = Starts(scene, origins, breaks, failure), shares_at(layout, origins, failure)
                rate = (totals[source, failure] * shares[sources == source].sum(axis=0))[starts.origin]
                before, after = (
                    starts.sample(
                        rate,
                        runs_for(failure, count),
                        np.random.default_rng([seed, origins[0]]),
                        each,
                    )
                    for each in (None, cut)
                )
                if before and after:
                    before, after = (each.times(rate[each.start]) for each in (before, after))
                    lost += [each.chance @ each.lost.sum(axis=1) for each in (before, after)]
                    differs, every = (before.lost != after.lost).any(axis=1), len(before.start)
                    gatherer.add_runs(starts, before, ~differs, every // _FEWER)
                    gatherer.add_runs(starts, before, differs, every)
                    gatherer.add_runs(starts, after, differs, every)
                    labels += [3 * number + each for each in (_SAME, _WITH, _WITHOUT)]
        saved.append(1 - lost[1] / lost[0] if lost[0] else 0)
    found = gatherer.gathered()
    chains = Escalations.of(layout.sources, found, found.chains["chance"].to_numpy()) if found else None
    return Trials(links.assign(items_saved=saved), chains, np.array(labels, dtype=np.intp))
