"""How often each stretch of each source fails. It is a function of chainage, so no total depends on the spacing."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import Frame, Geometries
from gisrisk.spatial.subdivision import simple_shares

RELEASES = ["rupture_per_year", "leak_per_year"]  # of a pipe, or of an item's connection
FAILURES = [*RELEASES, "burst_per_year"]
_AFTER_STATION = {"near_compressor": 5e3, "stress_corrosion": 20e3}  # m. Source: failure_rates


@dataclass(frozen=True)
class Rates:
    """Columns are the `FAILURES`."""

    stated: pd.DataFrame  # the columns of the sources that concern their rates
    per_metre: FloatArray  # of each source's lines, before factors
    per_item: FloatArray  # of its points and areas together
    marks: Mapping[int, pd.DataFrame]  # by source: `flag`, `start`, `end`, with no overlap within a flag
    factors: Mapping[str, float]
    defects: pd.DataFrame  # `source`, `chainage`, and the releases

    @classmethod
    def of(
        cls,
        sources: Sources,
        stated: pd.DataFrame,
        marks: Mapping[int, pd.DataFrame],
        factors: Mapping[str, float],
        defects: pd.DataFrame,
    ) -> "Rates":
        bursts = sources.method.constants["vessel_bursts"] * (sources.inventory > 0)
        per_metre = np.column_stack([stated[["rupture_per_m", "leak_per_m"]].to_numpy(float), 0 * bursts])
        per_item = np.column_stack([stated[["rupture_per_item", "leak_per_item"]].to_numpy(float), bursts])
        lengths = sources.lengths[:, None]
        parts = simple_shares(sources.geometry, mixed=True)
        lines = np.bincount(parts.owner, parts.share * (shapely.get_dimensions(parts.shapes) == 1))[:, None]
        on_lines = per_item * np.where(sources.is_piping[:, None], lengths > 0, lines.round(12))
        spread = np.divide(on_lines, lengths, out=np.zeros_like(per_item), where=lengths > 0)
        return cls(stated, per_metre + spread, per_item - on_lines, marks, factors, defects)

    def steps(self, source: int, length: float) -> tuple[FloatArray, FloatArray]:
        """The chainages at which a line's rate changes, and its factor between them."""
        rows = self.marks[source].to_numpy() if source in self.marks else ()
        if not (marks := [row for row in rows if self.factors[row[0]] != 1]):
            return np.array([0, length]), np.ones(1)
        edges = np.unique([0, length, *(at for _, *span in marks for at in span)])
        factor = np.ones(len(edges) - 1)
        for flag, start, end in marks:
            factor[np.searchsorted(edges, start) : np.searchsorted(edges, end)] *= self.factors[flag]
        return edges, factor


def totals(sources: Sources, rates: Rates) -> pd.DataFrame:
    """Each source's `FAILURES`, with its factors and defects."""
    weighted = sources.lengths.copy()
    for source in rates.marks:
        edges, factor = rates.steps(source, sources.lengths[source])
        weighted[source] = np.diff(edges) @ factor
    of_defects = rates.defects.groupby("source")[RELEASES].sum().reindex(range(len(sources)), fill_value=0)
    of_defects = of_defects.reindex(columns=FAILURES, fill_value=0)
    return (of_defects + rates.per_metre * weighted[:, None] + rates.per_item).astype(float)


def dominant_defects(sources: Sources, rates: Rates) -> pd.DataFrame:
    """Where defects are most of a ``source``'s rate: the ``release``, and the ``id`` of the worst. Ruptures first."""
    whole = totals(sources, rates)
    rows = [
        (source, release, own["id"].iloc[int(own[release].argmax())])
        for source, own in rates.defects.groupby("source")
        for release in RELEASES
        if own[release].sum() > whole[release][own["source"].iloc[0]] / 2
    ]
    return pd.DataFrame(rows, columns=["source", "release", "id"])


def rate_origins(sources: Sources, rates: Rates) -> pd.DataFrame:
    """Where most of each source's ruptures and leaks come from: as codes, and in words as ``rate_origin``."""
    table = rates.stated[["rupture_origin", "leak_origin"]].astype(object).assign(rupture_defect=None, leak_defect=None)
    for source, column, defect in dominant_defects(sources, rates).itertuples(index=False):
        release = column.removesuffix("_per_year")
        table.loc[source, [f"{release}_origin", f"{release}_defect"]] = "defect", defect
    rupture, leak = (
        table[f"{release}_origin"] + (" " + table[f"{release}_defect"]).fillna("") for release in ("rupture", "leak")
    )
    table.insert(0, "rate_origin", rupture.where(rupture == leak, rupture + "; leaks: " + leak))
    return table


def find_marks(sources: Sources, compressors: Geometries, crossed: Mapping[str, Geometries]) -> dict[int, pd.DataFrame]:
    """The stretches of pipelines that fail most. The flow may go either way, so both sides of a station count."""
    half = sources.method.constants["crossing_length_m"] / 2
    shapes = {flag: (lines, half) for flag, lines in crossed.items()}
    frames = [Frame(*shapely.get_coordinates(station)[0].round(3)) for station in compressors]
    for flag, distance in _AFTER_STATION.items():
        areas = [
            frame.to_degrees(shapely.segmentize(envelope(frame.to_metres(station), distance), 1000))
            for frame, station in zip(frames, compressors, strict=True)
        ]
        shapes[flag] = np.array(areas, dtype=object), 0.0
    trees = {flag: (shapely.STRtree(geometry), margin) for flag, (geometry, margin) in shapes.items() if len(geometry)}
    found: dict[int, dict[str, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
    for source in np.flatnonzero(
        (sources.table["layer"] == "pipelines") & (sources.lengths > 0) & bool(trees)
    ).tolist():
        for flag, (tree, margin) in trees.items():
            for start, end in zip(*sources.tracks[source].spans_in(tree)[1:], strict=True):
                for line, *span in _widened(sources, source, start, end, margin) if margin else [(source, start, end)]:
                    found[line][flag].append((span[0], span[1]))
    return {
        source: pd.DataFrame(
            [(flag, *span) for flag, spans in flags.items() for span in _joined(spans)],
            columns=["flag", "start", "end"],
        )
        for source, flags in found.items()
    }


def _widened(sources: Sources, source: int, start: float, end: float, margin: float) -> list[tuple[int, float, float]]:
    """Along the network, since a feature may end beside the road that it crosses."""
    network = sources.network
    on_edges = network.on_edges(source, start, end)
    return [span for edge, low, high in on_edges for span in network.spread(edge, low - margin, high + margin)]


def _joined(spans: list[tuple[float, float]]) -> list[list[float]]:
    joined: list[list[float]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + 1e-6:
            joined[-1][1] = max(joined[-1][1], end)
        else:
            joined.append([start, end])
    return joined


def of_ruptures(sources: Sources, rates: Rates, ruptures: pd.DataFrame) -> pd.DataFrame:
    """The failures a year of the stretch that each rupture point stands for, and its flags."""
    source, middle, length = (ruptures[name].to_numpy() for name in ("source", "chainage_m", "length_m"))
    share = np.asarray(ruptures.get("share", np.zeros(len(source))))
    found = rates.per_metre[source] * length[:, None] + rates.per_item[source] * share[:, None]
    flags = np.full(len(source), "", dtype=object)
    defects = {at: rates.defects.iloc[rows] for at, rows in positions_by(rates.defects["source"]).items()}
    for at, rows in positions_by(source).items():
        rows = rows[length[rows] > 0]
        start, end = middle[rows] - length[rows] / 2, middle[rows] + length[rows] / 2
        if at in rates.marks:
            edges, factor = rates.steps(at, sources.lengths[at])
            running = np.concatenate([[0], np.cumsum(np.diff(edges) * factor)])
            found[rows] = np.outer(
                np.interp(end, edges, running) - np.interp(start, edges, running), rates.per_metre[at]
            )
            for flag, spans in rates.marks[at].groupby("flag"):
                touched = np.searchsorted(spans["start"], end) > np.searchsorted(spans["end"], start, side="right")
                flags[rows[touched]] += f", {flag}"
        if at in defects:
            holder = rows[np.minimum(np.searchsorted(end, defects[at]["chainage"]), len(rows) - 1)]
            np.add.at(found[:, : len(RELEASES)], holder, defects[at][RELEASES].to_numpy(float))
            flags[np.unique(holder)] += ", defect"
    names = {text: text.removeprefix(", ") or None for text in set(flags)}
    return pd.DataFrame(found, columns=FAILURES, index=ruptures.index).assign(
        flags=pd.Series(flags, ruptures.index).map(names)
    )


def scenario_table(sources: Sources, ruptures: pd.DataFrame) -> pd.DataFrame:
    """Each source's scenarios. ``probability`` is given a failure of the source, and adds up to 1."""
    source, p_delayed = ruptures["source"].to_numpy(), ruptures["p_delayed"].to_numpy()
    failures = ruptures[FAILURES].to_numpy().T
    sums = [np.bincount(source, weights) for weights in (*failures, failures[0] * p_delayed, p_delayed, None)]
    rows = []
    for name, pipe, *rates, ignited, plain_sum, count in zip(sources.ids, sources.pipe, *sums, strict=True):
        delayed, total = ignited / rates[0] if rates[0] else plain_sum / count, sum(rates)
        shares = np.divide(rates, total) if total else np.array([1.0, 0, 0])
        for scenario in sources.scenarios[pipe].sequences:
            chance = float(scenario.frequency(shares[0], shares[1], shares[2], delayed))
            rows.append((name, scenario.name, ", ".join(scenario.effects), chance, chance * total))
    return pd.DataFrame(rows, columns=["source_id", "scenario", "effects", "probability", "frequency_per_year"])
