"""Says where a measure cannot act, or does not do what its user may think."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import pandas as pd

from gisrisk.analyses.frequency.causes import EXCAVATION
from gisrisk.analyses.frequency.rates import Rates
from gisrisk.analyses.sources.measures import Measure, Span
from gisrisk.inputs.construction import flag_cover
from gisrisk.inputs.log import Log
from gisrisk.inputs.measures import AGAINST_DIGGING, VALUES
from gisrisk.inputs.overrides import Override
from gisrisk.physics.failure_causes import CAUSES, COVER_RANGE

_LEAST_FACTOR = 0.01  # on all failures: the least that a remedy asks for
_TOUCHING = 1.0  # m by which two drawn stretches that only meet may overlap


def check_measure(measure: Measure, rates: Rates, pressures: pd.Series, log: Log) -> None:
    """``pressures`` are the sources' without any measure, by id."""
    ids, kind, value = [measure.id], measure.kind, measure.value or 0
    pipes = rates.stated.iloc[[span.source for span in measure.spans]].set_axis([s.source_id for s in measure.spans])
    if kind == "wall" and not pipes["has_causes"].all():
        log.problem("A wall acts only on piping. For an item, use a measure of kind 'factor'.", ids)
    elif kind == "wall" and len(unknown := pipes.index[pipes["stress"].isna()]):
        log.problem(
            f"A wall acts through the hoop stress of piping, and that of {unknown[0]!r} is not known. Give that source "
            "its present wall and its grade, or use a measure of kind 'factor'.",
            ids,
        )
    if measure.causes and not pipes["has_causes"].all():
        log.problem("Only the failures of piping are split by cause. Leave causes out.", ids)
    if kind in AGAINST_DIGGING:
        _check_digging(measure, pipes, rates, log)
    if kind in VALUES:
        present = {"pressure": pressures[pipes.index], "factor": pd.Series([1.0])}.get(kind, pipes.get(kind))
        assert present is not None
        is_better = present > value * (1 + 1e-9) if kind in ("pressure", "factor") else present < value * (1 - 1e-9)
        if not is_better.all():
            log.warn(
                "measure_no_better", "Its value is no better than what the pipe has. It was applied as given.", ids
            )
        VALUES[kind].flag_unlikely(kind, value, log, ids)
    if kind == "factor" and value < _LEAST_FACTOR and len(measure.causes or CAUSES) == len(CAUSES):
        log.warn(
            "measure_removes_all",
            "Its factor of {value:g} leaves hardly any failures, whatever their cause. Check it: some formats store an "
            "empty cell as 0.",
            ids,
            value=value,
        )
    if kind == "pressure":
        if pipes["stress"].isna().any():
            log.note(
                "pressure_without_stress",
                "The wall and grade are not known, so the lower pressure makes the fire smaller but no rupture rarer.",
                ids,
            )
        return
    defects = rates.defects
    on_it = (defects["chainage"][defects["source"] == s.source].between(s.start, s.end).any() for s in measure.spans)
    if any(on_it):
        log.warn(
            "measure_leaves_defects",
            "It does not change the corrosion defects on its stretch. Take those that it repairs out of their table.",
            ids,
        )


def check_factors(measures: Iterable[Measure], log: Log) -> None:
    """Factors multiply, so one that is given or drawn twice counts twice."""
    on_sources: dict[int, list[tuple[Span, Measure]]] = defaultdict(list)
    for measure in (each for each in measures if each.kind == "factor" and (each.value or 0) < 1):
        for span in measure.spans:
            on_sources[span.source].append((span, measure))
    ids = []
    for own in on_sources.values():
        open_spans: list[tuple[Span, Measure]] = []
        for span, measure in sorted(own, key=lambda each: each[0].start):
            open_spans = [each for each in open_spans if each[0].is_whole or each[0].end > span.start + _TOUCHING]
            for _, other in open_spans:
                if {*(measure.causes or CAUSES)} & {*(other.causes or CAUSES)}:
                    ids += [other.id, measure.id]
            open_spans.append((span, measure))
    log.warn(
        "measure_factors_overlap",
        "It overlaps another factor on the same causes, and there the two were multiplied. If they are one measure, "
        "give each stretch once.",
        dict.fromkeys(ids),
    )


def check_overrides(measures: Iterable[Measure], overrides: Sequence[Override], log: Log) -> None:
    """A measure sets a pressure, wall or cover after the overrides have."""
    hiding = [
        measure.id
        for measure in measures
        for each in overrides
        if measure.kind in each.values
        and any(each.sources is None or span.source_id in each.sources for span in measure.spans)
    ]
    log.warn(
        "measure_hides_override",
        "A measure and an override set the same value of one pipe. Where the measure lies, its value holds and the "
        "override's does not.",
        dict.fromkeys(hiding),
    )


def _check_digging(measure: Measure, pipes: pd.DataFrame, rates: Rates, log: Log) -> None:
    ids = [measure.id]
    if not pipes["can_be_dug"].all():
        log.warn(
            "measure_not_buried", "It guards against digging, so it has no effect on what is not buried pipe.", ids
        )
    log.note(
        "excavation_share",
        "It guards only against digging, which causes {share:.0%} of ruptures here. It cannot remove more. In Europe "
        "that share is larger than in the US reports: set your own under [causes].",
        ids,
        share=rates.shares[0, EXCAVATION],
    )
    depths = pd.Series([measure.value, *pipes["rated_cover"]], dtype=float)
    flag_cover(log, ids * (measure.kind == "cover" and not depths.between(*COVER_RANGE).all()))
