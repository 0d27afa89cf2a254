"""How often each stretch of each source fails. It is a function of chainage, so no total depends on the spacing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency.causes import CORROSION, by_cause
from gisrisk.analyses.sources.measures import Measure, Span
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.physics.failure_causes import CAUSES
from gisrisk.spatial.chainage import joined_spans
from gisrisk.spatial.subdivision import simple_shares

RELEASES = ["rupture_per_year", "leak_per_year"]  # of a pipe, or of an item's connection
FAILURES = [*RELEASES, "burst_per_year"]


@dataclass(frozen=True)
class Rates:
    """Columns are the `FAILURES`."""

    stated: pd.DataFrame  # the columns of the sources that concern their rates
    per_metre: FloatArray  # of each source's lines, before factors and measures
    per_item: FloatArray  # of its points and areas together, before measures
    marks: Mapping[int, pd.DataFrame]  # by source: `flag`, `start`, `end`, with no overlap within a flag
    factors: Mapping[str, float]
    defects: pd.DataFrame  # `source`, `chainage`, and the releases
    shares: FloatArray  # [release, cause]
    constants: Mapping[str, float]
    measures: tuple[Measure, ...]

    @classmethod
    def of(
        cls,
        sources: Sources,
        stated: pd.DataFrame,
        marks: Mapping[int, pd.DataFrame],
        factors: Mapping[str, float],
        defects: pd.DataFrame,
        shares: FloatArray,
        measures: Sequence[Measure],
    ) -> "Rates":
        constants, is_pipeline = sources.method.constants, (sources.table["layer"] == "pipelines").to_numpy()[:, None]
        bursts = constants["vessel_bursts"] * (sources.inventory > 0)
        scale = np.where(is_pipeline, [constants["pipeline_rupture_scale"], 1, 1], constants["equipment_failure_scale"])
        per_metre = scale * np.column_stack([stated[["rupture_per_m", "leak_per_m"]].to_numpy(float), 0 * bursts])
        per_item = scale * np.column_stack([stated[["rupture_per_item", "leak_per_item"]].to_numpy(float), bursts])
        defects = defects.copy()
        defects[RELEASES] *= scale[defects["source"].to_numpy(np.intp), : len(RELEASES)]
        lengths = sources.lengths[:, None]
        parts = simple_shares(sources.geometry, mixed=True)
        lines = np.bincount(parts.owner, parts.share * (shapely.get_dimensions(parts.shapes) == 1))[:, None]
        on_lines = per_item * np.where(sources.is_piping[:, None], lengths > 0, lines.round(12))
        spread = np.divide(on_lines, lengths, out=np.zeros_like(per_item), where=lengths > 0)
        return cls(
            stated, per_metre + spread, per_item - on_lines, marks, factors, defects, shares, constants, tuple(measures)
        )

    @cached_property
    def _measures_on(self) -> dict[int, list[tuple[Measure, Span]]]:
        """By source. One whose cover a what-if changed is there too. A pressure has acted on the sources themselves."""
        found: dict[int, list[tuple[Measure, Span]]] = {
            source: [] for source in np.flatnonzero(self.stated["cover"] != self.stated["rated_cover"]).tolist()
        }
        for measure in self.measures:
            for span in measure.spans:
                found.setdefault(span.source, []).append((measure, span))
        return found

    @cached_property
    def uneven(self) -> set[int]:
        """The sources whose rate is not just `per_metre`."""
        return {*self.marks, *self._measures_on}

    def _by_cause(self, source: int, failures: FloatArray, measures: list[Measure]) -> FloatArray:
        return by_cause(failures, self.shares, self.stated.iloc[source], measures, self.constants)

    @cached_property
    def of_items(self) -> FloatArray:
        """`per_item` with the measures on whole sources."""
        found = self.per_item.copy()
        for source, own in self._measures_on.items():
            found[source] = self._by_cause(source, found[source], [each for each, span in own if span.is_whole]).sum(1)
        return found

    def steps(self, source: int, length: float) -> tuple[FloatArray, FloatArray]:
        """The chainages at which a line's rate changes, and its failures a metre between them."""
        if source in self._measures_on:
            edges, causes = self.steps_by_cause(source, length)
            return edges, causes.sum(axis=2)
        edges, factor = self._flag_factors(source, [0, length])
        return edges, np.outer(factor, self.per_metre[source])

    def steps_by_cause(self, source: int, length: float) -> tuple[FloatArray, FloatArray]:
        """The same, as [step, failure, cause]."""
        own = self._measures_on.get(source, [])
        edges, factor = self._flag_factors(source, [0, length, *(at for _, s in own for at in (s.start, s.end))])
        middles = (edges[:-1] + edges[1:]) / 2
        in_force = [tuple(each for each, span in own if span.start <= at <= span.end) for at in middles]
        rates = {each: self._by_cause(source, self.per_metre[source], list(each)) for each in set(in_force)}
        return edges, np.reshape([rates[each] for each in in_force], (-1, len(FAILURES), len(CAUSES))) * factor[
            :, None, None
        ]

    def _flag_factors(self, source: int, bounds: list[float]) -> tuple[FloatArray, FloatArray]:
        rows = self.marks[source].to_numpy() if source in self.marks else ()
        marks = [row for row in rows if self.factors[row[0]] != 1]
        edges = np.unique([*bounds, *(at for _, *span in marks for at in span)]).astype(float)
        factor = np.ones(len(edges) - 1)
        for flag, start, end in marks:
            factor[np.searchsorted(edges, start) : np.searchsorted(edges, end)] *= self.factors[flag]
        return edges, factor

    def flagged(self, source: int) -> dict[str, FloatArray]:
        """By flag, the [stretch, start and end] of a source that have it, in order."""
        marks = self.marks[source].groupby("flag") if source in self.marks else ()
        found = {str(flag): spans[["start", "end"]].to_numpy() for flag, spans in marks}
        measured = joined_spans((span.start, span.end) for _, span in self._measures_on.get(source, []))
        return found | ({"measure": np.array(measured)} if measured else {})


def totals(sources: Sources, rates: Rates) -> pd.DataFrame:
    """Each source's `FAILURES`, with its factors, measures and defects."""
    of_lines = rates.per_metre * sources.lengths[:, None]
    for source in rates.uneven:
        edges, per_metre = rates.steps(source, sources.lengths[source])
        of_lines[source] = np.diff(edges) @ per_metre
    return (_of_defects(sources, rates).reindex(columns=FAILURES, fill_value=0) + of_lines + rates.of_items).astype(
        float
    )


def _of_defects(sources: Sources, rates: Rates) -> pd.DataFrame:
    return rates.defects.groupby("source")[RELEASES].sum().reindex(range(len(sources)), fill_value=0)


def cause_table(sources: Sources, rates: Rates) -> pd.DataFrame:
    """The ruptures and leaks of each pipeline by cause. Its defects are corrosion."""
    found = (rates.per_metre * sources.lengths[:, None])[:, : len(RELEASES), None] * rates.shares
    for source in rates.uneven:
        edges, per_metre = rates.steps_by_cause(source, sources.lengths[source])
        found[source] = np.tensordot(np.diff(edges), per_metre[:, : len(RELEASES)], 1)
    found[:, :, CORROSION] += _of_defects(sources, rates).to_numpy(float)
    lines = (sources.table["layer"] == "pipelines").to_numpy()
    names = {"source_id": np.repeat(sources.ids[lines], len(CAUSES)), "cause": list(CAUSES) * int(lines.sum())}
    return pd.DataFrame(names | {name: found[lines, at].ravel() for at, name in enumerate(RELEASES)})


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


def of_ruptures(sources: Sources, rates: Rates, ruptures: pd.DataFrame, *, in_part: bool = False) -> pd.DataFrame:
    """The failures a year of the stretch that each rupture point stands for, and its flags.

    Each defect of their sources goes to one of them, unless they cover those only ``in_part``.
    """
    source, middle, length = (ruptures[name].to_numpy() for name in ("source", "chainage_m", "length_m"))
    share = np.asarray(ruptures.get("share", np.zeros(len(source))))
    found = rates.per_metre[source] * length[:, None] + rates.of_items[source] * share[:, None]
    flags = np.full(len(source), "", dtype=object)
    defects = {at: rates.defects.iloc[rows] for at, rows in positions_by(rates.defects["source"]).items()}
    for at, rows in positions_by(source).items():
        rows = rows[length[rows] > 0]
        start, end = middle[rows] - length[rows] / 2, middle[rows] + length[rows] / 2
        if at in rates.uneven:
            edges, per_metre = rates.steps(at, sources.lengths[at])
            for column, each in enumerate(per_metre.T):
                running = np.concatenate([[0], np.cumsum(np.diff(edges) * each)])
                found[rows, column] = np.interp(end, edges, running) - np.interp(start, edges, running)
            for flag, spans in rates.flagged(at).items():
                touched = np.searchsorted(spans[:, 0], end) > np.searchsorted(spans[:, 1], start, side="right")
                flags[rows[touched]] += f", {flag}"
        if at in defects and len(rows):
            chainage = defects[at]["chainage"].to_numpy(float)
            nearest = np.minimum(np.searchsorted(end, chainage), len(rows) - 1)
            counts = (np.abs(chainage - chainage.clip(start[nearest], end[nearest])) < 1e-6) | (not in_part)
            holder = rows[nearest[counts]]
            np.add.at(found[:, : len(RELEASES)], holder, defects[at][RELEASES].to_numpy(float)[counts])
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
