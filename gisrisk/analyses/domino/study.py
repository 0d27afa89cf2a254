"""Runs every source as the start of a chain, and gathers what was found."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.cascade import Runs, Starts
from gisrisk.analyses.domino.chains import ChainFinder, Tree
from gisrisk.analyses.domino.gathering import Gathered, Gatherer
from gisrisk.analyses.domino.layout import RUPTURE, DominoLayout
from gisrisk.analyses.domino.loads import Loads
from gisrisk.analyses.domino.scene import Scenes
from gisrisk.analyses.domino.settings import Domino
from gisrisk.analyses.frequency.rates import FAILURES
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Indices

LEAST_CHANCE = 1e-4  # that is worth a row
_BLOCK = 64  # places of one item that are sampled together
_RUNS = ((4000, 2e7), (16_000, 1e6))  # the most runs, if their work is within this: runs times blocks times items
_LEAST_RUNS = 100
_RELEASES_KEPT, _CHAINS_IN_WORDS = 2_000_000, 20
_SUMS = ["first", "blame", "chance", "variance"]


@dataclass(frozen=True)
class Findings:
    """Given a failure, so they hold at any rates.

    ``failures`` has a row for each ``source``, kind of ``failure`` and target ``feature``: the ``chance`` with its
    ``variance``, that of the ``first`` step alone, and the feature's share of the ``blame`` for starting a chain. The
    feature -1 stands for all together.
    """

    failures: pd.DataFrame
    chains: pd.DataFrame  # for each source and feature that its rupture can bring down
    gathered: Gathered | None
    fewest_runs: int


def _usual_runs(size: int) -> int:
    return max(_LEAST_RUNS, *(min(most, int(work / size)) for most, work in _RUNS))


def runs_for(failure: int, count: int) -> int:
    """Leaks seldom escalate and bursts are rare, so they get fewer than the ``count`` of a rupture."""
    return count if failure == RUPTURE else max(count // 8, 24)


def blocks_of(layout: DominoLayout) -> list[Indices]:
    """Of the places at which chains start."""
    can_start = np.bincount(layout.shares["place"], minlength=len(layout.places)) > 0
    origins = (own[can_start[own]] for own in layout.places_of.values())
    return [block for own in origins if len(own) for block in np.array_split(own, -(-len(own) // _BLOCK))]


def shares_at(layout: DominoLayout, origins: Indices, failure: int) -> tuple[Indices, FloatArray]:
    """The sources at some places, and [source, place]: the share of each one's failures there."""
    own = layout.spread[failure][:, origins]
    sources = np.unique(own.indices)
    return sources, own[sources].toarray()


def follow_chains(loads: Loads, settings: Domino, progress: Callable[[int, int], None]) -> Findings:
    """``progress`` is told after each block of places how many are done, and of how many. It may raise to stop."""
    layout, scenes, finder = loads.layout, Scenes(loads), None
    blocks, gatherer, fewest = blocks_of(layout), Gatherer(layout), settings.runs or _usual_runs(1)
    failures, trees = list[pd.DataFrame](), list[tuple[int, Indices, Tree]]()
    for number, origins in enumerate(blocks):
        scene, breaks = scenes.around(origins)
        finder = finder if finder and finder.scene is scene else ChainFinder(scene)
        count = settings.runs or _usual_runs(len(scene.items) * len(blocks))
        for failure in range(len(FAILURES)) if len(scene.items) > 1 else ():
            starts, (sources, shares) = Starts(scene, origins, breaks, failure), shares_at(layout, origins, failure)
            if not (starts.escalates.any() and shares.any()):
                continue
            weight = np.maximum(layout.sources.lengths[sources], 1) @ shares
            rng, own = np.random.default_rng([settings.seed, number, failure]), runs_for(failure, count)
            runs = starts.sample(weight[starts.origin] * starts.goes_deeper, own, rng)
            failures.append(_failures(starts, runs, sources, shares))
            gatherer.add_pairs(starts)
            if runs:
                most = max(8, _RELEASES_KEPT // len(blocks) * own * own // count // len(runs.releases.run))
                gatherer.add_runs(starts, runs, ~starts.is_paired(runs), min(own, most))
                fewest = min(fewest, count)
            for source, share in zip(sources, shares, strict=True) if failure == RUPTURE else ():
                trees.append((source, scene.items, finder.tree(starts, share, layout.feature_of_source[source])))
        progress(number + 1, len(blocks))
    keys = ["source", "failure", "feature"]
    table = pd.concat(failures) if failures else pd.DataFrame(np.zeros((0, 7), dtype=int), columns=keys + _SUMS)
    table = table.groupby(keys, as_index=False).sum()
    return Findings(table, _chains(layout, table, trees), gatherer.gathered(), fewest)


def _failures(starts: Starts, runs: Runs | None, sources: Indices, shares: FloatArray) -> pd.DataFrame:
    features, column = np.unique(starts.layout.feature_at(starts.scene.items, starts.breaks), return_inverse=True)

    def by_feature(origin: Indices, by_item: np.ndarray) -> FloatArray:
        cells = np.arange(len(origin))[:, None] * len(features) + column.reshape(starts.breaks.shape)[origin]
        found = np.bincount(cells.ravel(), by_item.ravel(), len(origin) * len(features)).reshape(-1, len(features))
        return np.column_stack([found, found.sum(axis=1)])

    weights, at_once = shares[:, starts.origin] * starts.chance, by_feature(starts.origin, starts.first_step)
    first = weights @ at_once
    blame = weights @ (at_once * (starts.escalates / at_once[:, -1].clip(1e-300))[:, None])
    later, variance = np.zeros((2, *first.shape))
    if runs:
        weights, deeper = (
            shares[:, starts.origin[runs.start]] * runs.chance,
            by_feature(starts.origin[runs.start], runs.deeper),
        )
        later = weights @ deeper
        variance = np.maximum(weights**2 @ deeper**2 - later**2 / len(deeper), 0)
    source, at = np.nonzero(first + later)
    sums = {name: each[source, at] for name, each in zip(_SUMS, (first, blame, first + later, variance), strict=True)}
    return pd.DataFrame(
        {"source": sources[source], "failure": starts.failure, "feature": np.append(features, -1)[at]} | sums
    )


def _chains(layout: DominoLayout, failures: pd.DataFrame, trees: list[tuple[int, Indices, Tree]]) -> pd.DataFrame:
    listed = failures[
        (failures["failure"] == RUPTURE) & (failures["feature"] >= 0) & (failures["chance"] >= LEAST_CHANCE)
    ]
    if listed.empty:
        return pd.DataFrame()
    ways = pd.concat(_ways(trees), ignore_index=True)
    # A long line has a tree for each block of its places, and the same chain in several is one chain.
    ways["chain_probability"] = ways.groupby(["source", "item", "parent", "scenario"])["chain_probability"].transform(
        "sum"
    )
    ways = ways.sort_values("chain_probability", ascending=False, kind="stable").drop_duplicates(["source", "item"])
    table = listed.merge(_items_of(layout)).merge(ways, how="left")
    table = table.sort_values("chain_probability", ascending=False, kind="stable").drop_duplicates(
        ["source", "feature"]
    )
    table = table.sort_values(["source", "chance"], ascending=[True, False], kind="stable", ignore_index=True)
    part = table["chance"] / table.groupby(["source", "item"])["chance"].transform("sum")
    is_told, names = (table.groupby("source").cumcount() < _CHAINS_IN_WORDS) & table["tree"].notna(), layout.targets.ids
    steps = [
        [*trees[int(tree)][2].steps(int(column), names), (str(names[feature]), None)]
        for tree, column, feature in table.loc[is_told, ["tree", "column", "feature"]].itertuples(index=False)
    ]
    start = pd.Series(layout.feature_of_source[table["source"]])
    return pd.DataFrame(
        {
            "source": start,
            "target": table["feature"],
            "probability": table["chance"].clip(upper=1),
            "standard_error": np.sqrt(table["variance"]),
            "chain": pd.Series(map(_in_words, steps), table.index[is_told], dtype=object),
            "chain_steps": pd.Series(
                [json.dumps(each, ensure_ascii=False) for each in steps], table.index[is_told], object
            ),
            "chain_probability": (table["chain_probability"] * part).fillna(0),
            "via": table["via"].fillna(start).astype(int),
            **{name: table[name].fillna(-1).astype(int) for name in ("from_place", "to_place")},
        }
    )


def _ways(trees: list[tuple[int, Indices, Tree]]) -> Iterator[pd.DataFrame]:
    for number, (source, items, tree) in enumerate(trees):
        column = np.flatnonzero(tree.parent >= 0)
        parent = tree.parent[column]
        via = np.where(tree.hall[column] >= 0, tree.hall[column], parent)
        found = {"item": items[column], "parent": items[parent], "scenario": tree.scenario[column], "column": column}
        found |= {"via": tree.feature[via], "from_place": tree.place[via], "to_place": tree.place[column]}
        yield pd.DataFrame(found).assign(source=source, tree=number, chain_probability=tree.chance[column])


def _items_of(layout: DominoLayout) -> pd.DataFrame:
    """Each feature with each item that it is part of."""
    items = np.arange(len(layout.targets.strokes))
    item, place = np.append(items, layout.item_of), np.append(np.full(len(items), -1), np.arange(len(layout.places)))
    return pd.DataFrame({"feature": layout.feature_at(item, place), "item": item}).drop_duplicates()


def _in_words(steps: list[tuple[str, str | None]]) -> str:
    return " -> ".join(f"{item}, {scenario}" if scenario else item for item, scenario in steps)
