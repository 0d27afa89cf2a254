"""What the people of a proposal change: the F-N curve, and a pipeline's class locations."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.neighbourhood import PieceWork
from gisrisk.analyses.exposure.stages import has_people, pass_over
from gisrisk.analyses.frequency.settings import FrequencySettings
from gisrisk.analyses.frequency.stages import rupture_points
from gisrisk.analyses.planning import stages
from gisrisk.analyses.planning.class_locations import classified
from gisrisk.analyses.planning.group_risk import highest_product
from gisrisk.analyses.planning.neighbours import neighbours
from gisrisk.analyses.planning.site_verdict import ClassChange, ClassLengths, FnChange, FnTest, GroupRisk
from gisrisk.analyses.planning.verdicts import RuleCheck, judged_uses
from gisrisk.analyses.planning.work import BuildingCheck, Checked
from gisrisk.analyses.risk import fn_curves, societal
from gisrisk.analyses.risk.individual import FINEST_GRAIN, IndividualRisk, added_deaths, added_events
from gisrisk.analyses.risk.kilometres import Route
from gisrisk.analyses.risk.stages import individual_risk
from gisrisk.analyses.risk.work import Accidents, AddedAccidents
from gisrisk.analyses.sources.sources import Sources
from gisrisk.engine.stages import Context, Stage
from gisrisk.results.summary import records
from gisrisk.spatial.frames import Frame, Geometries, grown_boxes, points_of, tile_of

_KEYS = ["rupture_id", "scenario", *societal.WAY]


@Stage
def _as_it_is(context: Context) -> tuple[pd.DataFrame | None, pd.DataFrame | None, Checked]:
    """The direct and the added accidents among the people who are there now, and the buildings for class locations."""
    if not has_people(context):
        context.log.about("landuse", "").warn(
            "proposal_alone",
            "The study has no [buildings] and no [population], so F-N counts the proposal's people alone.",
        )
        return None, None, Checked()
    individual = individual_risk(context)
    works: list[PieceWork[Any, Any]] = [Accidents(), *[AddedAccidents(individual.added)] * bool(individual.added)]
    works += [BuildingCheck(stages.plan(context), individual)] * stages.can_classify(context)
    parts = zip(*pass_over(context, works), strict=True)
    found = {type(work): work.joined(list(own)) for work, own in zip(works, parts, strict=True)}
    stages.flag_unknown_uses(context, checked := found.get(BuildingCheck, Checked()))
    return found[Accidents], found.get(AddedAccidents), checked


@dataclass(frozen=True)
class Changes:
    check: RuleCheck
    people: pd.DataFrame  # the proposal's features
    ruptures: pd.DataFrame
    events: pd.DataFrame | None  # without it; None if the study has no people
    individual: IndividualRisk
    added: pd.DataFrame | None  # the same for the accidents that its `added` have
    neighbours: pd.DataFrame | None
    routes: list[Route]  # empty without an F-N criterion
    has_classes: bool

    @classmethod
    def of(cls, context: Context, people: pd.DataFrame, check: RuleCheck) -> "Changes":
        sources, ruptures, (events, added, checked) = (
            check.vicinity.sources,
            rupture_points(context),
            _as_it_is(context),
        )
        if sources.is_coarse(spacing := context.settings(FrequencySettings).spacing)[check.vicinity.source].any():
            context.log.about("landuse", "").warn(
                "proposal_spacing_coarse",
                "Rupture points {spacing:g} m apart are coarse for these fires, so F-N is rough.",
                spacing=spacing,
            )
        routes = stages.fn_routes(context) if check.plan.rules.fn_rule else []
        return cls(
            check,
            people,
            ruptures,
            events,
            individual_risk(context),
            added,
            checked.neighbours,
            routes,
            stages.can_classify(context),
        )

    @property
    def _sources(self) -> Sources:
        return self.check.vicinity.sources

    @property
    def _day(self) -> float:
        return self._sources.method.constants["day_share"]

    @cached_property
    def _uses(self) -> Geometries:
        return judged_uses(self.people)

    def _own_events(self, shapes: Geometries) -> pd.DataFrame:
        """Each rupture is counted in the frame of its tile, as in a run, so that its jets point the same ways."""
        amounts = self.people[["people_day", "people_night"]].assign(value=0.0).to_numpy(float)
        sources, in_degrees = self._sources, self.check.vicinity.frame.to_degrees(shapes)
        box = grown_boxes(np.array([shapely.box(*shapely.total_bounds(in_degrees))]), sources.harm_reach.max())[0]
        near = self.ruptures[shapely.intersects_xy(box, *self.ruptures[["lon", "lat"]].to_numpy().T)]
        tiles, parts = tile_of(near["lon"].to_numpy(), near["lat"].to_numpy()), []
        for tile in np.unique(tiles) if len(tiles) else [0]:
            frame, own = Frame.of_tile(int(tile)), near[tiles == tile]

            def receivers(grain: float, frame: Frame = frame, own: pd.DataFrame = own) -> societal.Receivers:
                alike = own[sources.grain[own["source"]] == grain]
                near = frame.to_metres(points_of(alike)), sources.harm_reach[alike["source"]]
                return societal.Receivers.of(frame.to_metres(in_degrees), amounts, grain, near)

            parts.append(societal.events_in(sources, own, frame, receivers))
        return pd.concat(parts, ignore_index=True)

    def _events(self, shapes: Geometries) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        """Before, those of the proposal alone, and after. Deaths in the same accident add up."""
        direct = self._direct_events(shapes)
        if not (added := self.individual.added):
            return direct
        vicinity, amounts = self.check.vicinity, self.people[["people_day", "people_night"]].assign(value=0.0)
        grain = max(self._sources.grain[vicinity.source].min(initial=np.inf), FINEST_GRAIN)
        near = vicinity.stretches, vicinity.risk_reach[vicinity.source]
        own = added_deaths(added, vicinity.frame, societal.Receivers.of(shapes, amounts.to_numpy(float), grain, near))
        now = 0 * own if self.added is None else self.added[["deaths_day", "deaths_night"]].to_numpy()
        before, alone, after = (
            pd.concat([events, added_events(added, deaths)[deaths.any(axis=1)]], ignore_index=True)
            for events, deaths in zip(direct, (now, own, now + own), strict=True)
        )
        return before, alone, after

    def _direct_events(self, shapes: Geometries) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        own = self._own_events(shapes)
        before = own.iloc[:0] if self.events is None else self.events
        if own.empty or before.empty:
            return before, own, before if own.empty else own
        shared = before["rupture_id"].isin(own["rupture_id"])
        sums = {"frequency_per_year": "first", "deaths_day": "sum", "deaths_night": "sum"}
        merged = pd.concat([before[shared], own]).groupby(_KEYS, dropna=False, as_index=False).agg(sums)
        return before, own, pd.concat([before.loc[~shared, merged.columns], merged], ignore_index=True)

    def societal(self, shapes: Geometries) -> FnChange:
        before, own, after = self._events(shapes)
        return FnChange(self._group_risk(before), self._group_risk(after), self._test(before, own, after))

    def _group_risk(self, events: pd.DataFrame) -> GroupRisk:
        deaths, frequency = fn_curves.day_and_night(events, self._day)
        return GroupRisk(float(deaths @ frequency), records(fn_curves.of_events(events, self._day)))

    def criterion(self, shapes: Geometries) -> FnTest | None:
        return self._test(*self._events(shapes)) if self.routes else None

    def _test(self, before: pd.DataFrame, own: pd.DataFrame, after: pd.DataFrame) -> FnTest | None:
        """On the kilometres that can harm the proposal: a worse one elsewhere neither hides nor condemns it."""
        if (rule := self.check.plan.rules.fn_rule) is None or not self.routes:
            return None
        line, through = rule[1], own["rupture_id"].unique() - 1
        was, now = (highest_product(self.routes, each, self._day, line, through).value for each in (before, after))
        return FnTest(**line.model_dump(), before=was, after=now, met=now <= line.constant)

    def severity(self, test: FnTest | None) -> int:
        """A proposal answers for a line that is crossed only if it adds to the excess."""
        rules = self.check.plan.rules
        if not (test and rules.fn_rule) or test.met or test.after <= test.before:
            return 0
        return max(map(rules.rules[rules.fn_rule[0]].severity, self._uses))

    def classes(self, shapes: Geometries) -> ClassChange | None:
        if (rules := self.check.plan.rules.class_locations) is None or not self.has_classes:
            return None
        own = neighbours(self._sources, self.check.vicinity.frame, self.people, shapes, rules)
        states = (
            classified(self._sources, near, rules) for near in (self.neighbours, pd.concat([self.neighbours, own]))
        )
        return ClassChange(*(ClassLengths(*stages.class_lengths(layers)) for layers in states))
