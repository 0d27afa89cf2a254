"""Runs every source as the start of a chain, and gathers what was found."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.cascade import Cluster, Runs
from gisrisk.analyses.domino.chains import ChainFinder
from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.layout import DominoLayout
from gisrisk.analyses.domino.links import Links
from gisrisk.analyses.domino.settings import Domino
from gisrisk.analyses.frequency.rates import RELEASES
from gisrisk.hazards.base.tables import Floats
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.attack import LOAD_CASES, is_directed
from gisrisk.spatial.frames import Indices

LEAST_CHANCE = 1e-4  # that is worth a row
_RUNS, _LEAST_RUNS, _WORK = 4000, 200, 5e7  # work is runs times sources times items
_CHAINS_KEPT, _CHAINS_IN_WORDS = 10_000, 20


@dataclass(frozen=True)
class Findings:
    """Given a failure, so they hold at any rates."""

    chains: pd.DataFrame  # for each source and item that it can make fail
    sources: pd.DataFrame  # indexed by source: the items lost
    failures: list[tuple[int, int, Indices, FloatArray]]  # a source, its release, some targets, and their chances
    escalations: Escalations | None
    fewest_runs: int

    def frequency(self, totals: FloatArray, targets: int) -> FloatArray:
        """Of each target's failure by escalation, a year. ``totals`` are each source's ruptures and leaks a year."""
        found = np.zeros(targets)
        for source, release, items, chances in self.failures:
            found[items] += totals[source, release] * chances
        return found


def follow_chains(
    layout: DominoLayout, links: Links, settings: Domino, progress: Callable[[int, int], None]
) -> Findings:
    """``progress`` is told after each source how many are done, and of how many. It may raise to stop the work."""
    failures, chains, lost, fewest = [], [], {}, settings.runs or _RUNS
    source_of, groups, sample = layout.places["source"].to_numpy(), _linked_groups(layout, links), _ChainSample(layout)
    initiators = np.unique(source_of[np.flatnonzero(np.diff(links.log_survival.indptr)) // LOAD_CASES])
    with_places = set(layout.target_of[source_of].tolist())
    done, followed = 0, sum(item in with_places for items in groups for item in items.tolist())
    for items in groups:
        cluster = Cluster.of(layout, links, items)
        count = settings.runs or int(
            np.clip(_WORK / len(cluster.items) / len(cluster.places_by_item), _LEAST_RUNS, _RUNS)
        )
        finder, fewest = ChainFinder(cluster), min(fewest, count)
        for item in cluster.places_by_item:
            source = int(layout.targets.table["source"].iloc[cluster.items[item]])
            rng = np.random.default_rng([settings.seed, source])
            for release, runs_of in enumerate((count, count // 4)):
                runs = cluster.run(item, RELEASES[release], runs_of, rng)
                if not runs.share:
                    continue
                failures.append((source, release, items, runs.share * runs.p_failure.mean(axis=0, dtype=float)))
                most = max(10, _CHAINS_KEPT // len(initiators) * runs_of // count)
                sample.add(cluster, runs, source, release, most)
                if release == 0:
                    lost[source] = _mean_and_error(runs.p_failure.sum(axis=1), runs.share)
                    chains.append(_chain_rows(cluster, finder, item, runs))
            progress(done := done + 1, followed)
    table = pd.DataFrame.from_dict(lost, orient="index", columns=["items_lost", "items_lost_error"], dtype=float)
    every = pd.concat(chains, ignore_index=True) if chains else pd.DataFrame()
    return Findings(every, table, failures, sample.escalations(), fewest)


def _mean_and_error(values: Floats, share: float) -> tuple[Any, Any]:
    return share * values.mean(axis=0, dtype=float), share * values.std(axis=0, ddof=1, dtype=float) / np.sqrt(
        len(values)
    )


def _linked_groups(layout: DominoLayout, links: Links) -> list[Indices]:
    """The items of each cluster."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    if links.table.empty:
        return []
    house = layout.targets.table["house"].to_numpy()
    one = np.concatenate([layout.target_of[links.table["source"].to_numpy()], np.flatnonzero(house >= 0)])
    other = np.concatenate([links.table["target"], house[house >= 0]])
    graph = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(len(house), len(house)))
    label = connected_components(graph, directed=False)[1]
    return [np.flatnonzero(label == group) for group in np.unique(label[one[: len(links.table)]])]


def _chain_rows(cluster: Cluster, finder: ChainFinder, start: int, runs: Runs) -> pd.DataFrame:
    chance, error = _mean_and_error(runs.p_failure, runs.share)
    items = np.argsort(-chance, kind="stable")[: (chance >= LEAST_CHANCE).sum()]
    tree, names = finder.tree(start), cluster.layout.targets.table["id"].to_numpy()[cluster.items]
    steps = [tree.steps(item, names) if tree.parent[item] >= 0 else None for item in items[:_CHAINS_IN_WORDS]]
    steps += [None] * (len(items) - len(steps))
    parent = np.where(tree.parent[items] >= 0, tree.parent[items], start)
    places = np.where(tree.place >= 0, cluster.places[tree.place], -1)
    return pd.DataFrame(
        {
            "source": cluster.items[start],
            "target": cluster.items[items],
            "probability": np.minimum(chance[items], 1),
            "standard_error": error[items],
            "chain": pd.Series([each and _in_words(each) for each in steps], dtype=object),
            "chain_steps": pd.Series([each and json.dumps(each, ensure_ascii=False) for each in steps], dtype=object),
            "chain_probability": tree.chance[items],
            "via": cluster.items[parent],
            "from_place": places[parent],
            "to_place": places[items],
        }
    )


def _in_words(steps: list[tuple[str, str | None]]) -> str:
    return " -> ".join(f"{item}, {scenario}" if scenario else item for item, scenario in steps)


class _ChainSample:
    """Some of each source's escalated runs, as the effects that they set off."""

    def __init__(self, layout: DominoLayout) -> None:
        self.layout = layout
        self.chains: list[tuple[int, int, float]] = []
        self.failures: list[Indices] = []

    def add(self, cluster: Cluster, runs: Runs, source: int, release: int, most: int) -> None:
        chosen = np.flatnonzero(runs.escalated)[:most]
        run, place, state, generation = runs.failures[:, np.isin(runs.failures[0], chosen)]
        chain = len(self.chains) + np.searchsorted(chosen, run)
        self.failures.append(np.array([chain, cluster.places[place], state, generation], dtype=np.int32))
        each = runs.share * runs.escalated.mean() / max(len(chosen), 1)
        self.chains += [(source, release, each)] * len(chosen)

    def escalations(self) -> Escalations | None:
        from scipy import sparse

        if not self.chains:
            return None
        chain, place, state, generation = np.concatenate(self.failures, axis=1)
        distinct, which = np.unique(place.astype(np.int64) << 16 | state, return_inverse=True)
        places, entries = self.layout.places, []
        effects: dict[tuple[int, str, float], int] = {}
        azimuth = np.nan_to_num(places["azimuth_deg"].to_numpy())
        for row, (at, way) in enumerate(zip((distinct >> 16).tolist(), (distinct & 0xFFFF).tolist(), strict=True)):
            attack = self.layout.attacks[self.layout.attack_of[at]]
            for name in attack.states.effects[way] if way < len(attack.states.effects) else ():
                turn = (azimuth[at] if attack.aimed else attack.states.direction[way]) * is_directed(name)
                entries.append((row, effects.setdefault((at, name, turn), len(effects))))
        sets_off = sparse.csr_array(
            (np.ones(len(entries), dtype=np.float32), np.array(entries).T), shape=(len(distinct), len(effects))
        )
        first, every = (
            sparse.csr_array(
                (np.ones(rows.sum(), dtype=np.float32), (chain[rows], which[rows])),
                shape=(len(self.chains), len(distinct)),
            )
            @ sets_off
            for rows in (generation == 0, generation >= 0)
        )
        at, name, turn = map(np.array, zip(*effects, strict=True))
        table = places.iloc[at][["source", "lon", "lat"]].assign(effect=name, azimuth=turn)
        chains = pd.DataFrame(self.chains, columns=["source", "release", "chance"])
        return Escalations(chains, table.reset_index(drop=True), first, every)
