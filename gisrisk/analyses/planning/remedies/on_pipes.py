"""Remedies on the sources: the highest pressure, and the least measure on the shortest stretch."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency.stages import failure_rates
from gisrisk.analyses.planning.remedies.offers import blocked, offered
from gisrisk.analyses.planning.remedies.search import least_step
from gisrisk.analyses.planning.setbacks import SERVES
from gisrisk.analyses.planning.site_verdict import Obstacle, Remedy
from gisrisk.analyses.planning.siting import Siting
from gisrisk.analyses.risk.kilometres import WINDOW
from gisrisk.analyses.sources.measures import Measure, Span
from gisrisk.analyses.sources.settings import SourceSettings
from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.measures import Kind, MeasureSpec
from gisrisk.physics.failure_causes import COVER_RANGE
from gisrisk.spatial.chainage import joined_spans
from gisrisk.spatial.frames import grown_boxes

STEP = 10.0  # m of a stretch
_FACTORS = (*np.arange(95, 10, -5) / 100, *np.arange(10, 0, -1) / 100)
_PRESSURES = 1e4 * np.concatenate([np.arange(10, 100), np.arange(100, 250, 2), np.arange(250, 10_000, 5)])  # Pa
_THICKEST = 3  # times the present wall
_KEPT_TRIALS = 6  # each holds all its stages, which with escalation is much
Strength = tuple[Kind, float | None]


@dataclass(frozen=True)
class OnPipes:
    siting: Siting
    _tried: dict[Measure, Siting] = field(default_factory=dict)  # the last used comes last
    _passed: dict[tuple[Measure, int, bool], bool] = field(default_factory=dict)

    @property
    def _sources(self) -> Sources:
        return self.siting.plot.individual.sources

    @cached_property
    def _cells(self) -> pd.DataFrame:
        """The steps of the lines that can bear on the verdict, and the other sources whole, from the nearest."""
        plot, sources, rows = self.siting.plot, self._sources, []
        reach = np.maximum(plot.individual.reach, plot.plan.reach) + STEP
        if any(plot.plan.rules.rules[each.rule].inside == "station_zone" for each in self.siting.findings):
            reach = reach.clip(plot.plan.reach.max() + SERVES)  # every pipe that serves the station sets its zone
        far = reach + WINDOW * bool(self.siting.criterion_severity)
        whole, outline = (
            shapely.box(*shapely.total_bounds(plot.geometry)),
            shapely.GeometryCollection(list(plot.shapes)),
        )
        for source in np.unique(plot.check.vicinity.source):
            length, box = sources.lengths[source], grown_boxes(np.array([whole]), far[source])[0]
            if sources.is_piping[source] and length:
                start = np.arange(0, max(length - 1e-3, STEP / 2), STEP)
                end = np.minimum(start + STEP, length)
                middles = sources.tracks[source].point_at((start + end) / 2)
                inside = shapely.intersects_xy(box, *middles.T)
                start, end, shapes = start[inside], end[inside], shapely.points(middles[inside])
            else:
                start, end, shapes = np.zeros(1), np.array([length]), sources.geometry[[source]]
            distance = shapely.distance(plot.frame.to_metres(shapes), outline)
            found = pd.DataFrame({"source": source, "start": start, "end": end, "distance": distance})
            rows.append(found.assign(reaches=distance <= reach[source])[distance <= far[source]])
        cells: pd.DataFrame = pd.concat(rows)
        return cells.sort_values("distance", kind="stable", ignore_index=True)

    @cached_property
    def _pipes(self) -> pd.DataFrame:
        """The sources of the cells."""
        stated = failure_rates(self.siting.context).stated.assign(pressure=self._sources.table["pressure"])
        return stated[stated.index.isin(self._cells["source"])]

    def _gaining(self, strength: Strength) -> pd.DataFrame:
        """The cells that a measure would make better."""
        (kind, value), pipes = strength, self._pipes
        gains = {
            "pressure": pipes["pressure"] > (value or 0) + 1,
            "cover": pipes["can_be_dug"] & (pipes["cover"] < (value or 0) - 1e-6),
            "wall": pipes["stress"].notna() & (pipes["wall"] < (value or 0) - 1e-6),
            "factor": pipes["pressure"] > 0,
        }.get(kind, pipes["can_be_dug"])
        cells = self._cells[self._cells["source"].isin(pipes.index[gains])]
        return cells if kind != "pressure" else cells[cells["reaches"]]

    def _measure(self, strength: Strength, cells: pd.DataFrame) -> Measure:
        spans = [
            self._span(int(str(source)), start, end)
            for source, own in cells.groupby("source")
            for start, end in (
                [(0, np.inf)] if strength[0] == "pressure" else joined_spans(own[["start", "end"]].to_numpy())
            )
        ]
        return Measure("", None, *strength, (), None, None, tuple(spans))

    def _all_along(self, strength: Strength) -> Measure:
        return self._measure(strength, self._gaining(strength))

    def _span(self, source: int, start: float, end: float) -> Span:
        length = float(self._sources.lengths[source])
        return Span(
            source, self._sources.ids[source], float(start), min(float(end), length), start == 0 and end >= length
        )

    def _with(self, measure: Measure) -> Siting:
        """Through the very tables that are offered."""
        if measure not in self._tried:
            context, added = self.siting.context, (MeasureSpec(**table) for table in measure.tables())
            context.progress("Remedies", 0, 1)
            variant = context.variant(measures=(*context.settings(SourceSettings).measures, *added))
            self._tried[measure] = self.siting.trial(variant)
        self._tried[measure] = self._tried.pop(measure)
        if len(self._tried) > _KEPT_TRIALS:
            del self._tried[next(iter(self._tried))]
        return self._tried[measure]

    def _ladders(self) -> dict[str, list[Strength]]:
        """From the least."""
        pipes, rules = self._pipes, self.siting.plot.plan.rules
        # Below the lowest class a pipe leaves the rules, which is no remedy under them.
        lowest = min((each.least_pressure for each in rules.protection), default=0)
        pressures = _PRESSURES[(lowest <= _PRESSURES)][::-1]
        thickest = _THICKEST * pipes["wall"][pipes["stress"].notna()].max() if pipes["stress"].notna().any() else 0
        ladders: dict[str, list[Strength]] = {
            "pressure": [("pressure", value) for value in pressures.tolist()],
            "slab": [("slab", None), ("slab_and_tape", None)],
            "cover": [
                ("cover", tenths / 10)
                for tenths in range(round(10 * COVER_RANGE[0]) + 1, round(10 * COVER_RANGE[1]) + 1)
            ],
            "wall": [("wall", millimetres / 1e3) for millimetres in range(2, min(int(1e3 * thickest), 100) + 1)],
            "factor": [("factor", float(value)) for value in _FACTORS],
        }
        return {name: ladder[bisect_left(ladder, True, key=self._helps) :] for name, ladder in ladders.items()}

    def _helps(self, strength: Strength) -> bool:
        return not self._gaining(strength).empty

    def _defects(self) -> list[str]:
        """Those that can harm the proposal, from the likeliest to burst."""
        every = failure_rates(self.siting.context).defects.astype({"source": np.intp})
        near = every.merge(self._cells[self._cells["reaches"]], on="source").query("start <= chainage <= end")
        return list(near.sort_values("rupture_per_year", ascending=False, kind="stable")["id"].unique())

    def found(self) -> Iterator[Remedy | Obstacle]:
        if (defects := self._defects()) and any(each.radius_m is None for each in self.siting.findings):
            yield Obstacle(kinds=[], reason="defects", defects=defects)
        for name, whole in self._ladders().items():
            if not whole:
                yield blocked(name, self.siting, otherwise=f"no_{name}")
                continue
            ladder = min(self._up_to_each_turn(whole), key=lambda each: self._with(self._all_along(each[-1])).severity)
            most = self._all_along(ladder[-1])
            if (best := self._with(most)).severity >= self.siting.severity:
                yield blocked(name, best, most=most.tables()[0].get("value"))
            for severity in range(best.severity, self.siting.severity):
                measure = self._least(ladder, severity)
                if self._with(measure).severity == severity:
                    length = sum(span.end - span.start for span in measure.spans)
                    yield offered(
                        measure.kind, self._with(measure), measures=measure.tables(), length_m=round(length, 1)
                    )

    def _up_to_each_turn(self, ladder: list[Strength]) -> Iterator[list[Strength]]:
        """The whole of it. And a rule may be milder in a range of pressures than below that."""
        yield ladder
        for rule in self.siting.plot.plan.rules.rules.values() if ladder[0][0] == "pressure" else ():
            if rule.except_for and (
                above := [each for each in ladder if (each[1] or 0) >= rule.except_for.pressure_from]
            ):
                yield above

    def _passes(self, measure: Measure, severity: int, *, of_place: bool = False) -> bool:
        """``of_place`` leaves out the F-N criterion."""
        if not measure.spans:
            return False
        if (key := (measure, severity, of_place)) not in self._passed:
            trial = self._with(measure)
            for each in range(severity, self.siting.severity):  # the next search mostly tries the same
                self._passed[measure, each, of_place] = (trial.plot if of_place else trial).is_within(each)
        return self._passed[key]

    def _least(self, ladder: list[Strength], severity: int) -> Measure:
        """The least strength that passes on all that is in reach, and then the shortest stretch for that."""
        passes = partial(self._passes, severity=severity)
        # The rules of place are quicker to try than the F-N criterion, and mostly decide.
        strength = least_step(ladder, lambda each: passes(self._all_along(each), of_place=True))
        if not passes(self._all_along(strength)):
            strength = least_step(ladder[ladder.index(strength) + 1 :], lambda each: passes(self._all_along(each)))
        cells = self._gaining(strength)
        if strength[0] == "pressure":
            cells = cells.drop_duplicates("source")
        count = least_step(range(1, len(cells) + 1), lambda count: passes(self._measure(strength, cells[:count])))
        measure = self._measure(strength, cells[:count])
        for span in measure.spans:
            others = replace(measure, spans=tuple(each for each in measure.spans if each != span))
            measure = others if passes(others) else measure
        for at in range(len(measure.spans)):
            if strength[0] != "pressure" and self._sources.is_piping[measure.spans[at].source]:
                for end in ("start", "end"):
                    shorter = self._shorter(measure, at, end)
                    if shorter and passes(shorter[-1]):
                        measure = least_step(shorter, passes)
        return measure

    def _shorter(self, measure: Measure, at: int, end: str) -> list[Measure]:
        """With one end of a stretch drawn in, from the shortest."""
        span = measure.spans[at]
        cuts = np.arange(span.start + STEP, span.end - 1e-3, STEP).tolist()
        bounds = [(cut, span.end) for cut in cuts[::-1]] if end == "start" else [(span.start, cut) for cut in cuts]
        return [
            replace(measure, spans=(*measure.spans[:at], self._span(span.source, *each), *measure.spans[at + 1 :]))
            for each in bounds
        ]
