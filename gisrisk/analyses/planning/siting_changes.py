"""What the people of a proposal change: the F-N curve, and a pipeline's class locations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.stages import found_alone, has_people
from gisrisk.analyses.frequency.settings import FrequencySettings
from gisrisk.analyses.frequency.stages import rupture_points
from gisrisk.analyses.planning import stages
from gisrisk.analyses.planning.class_locations import classified
from gisrisk.analyses.planning.group_risk import highest_added_excess, highest_product
from gisrisk.analyses.planning.neighbours import neighbours
from gisrisk.analyses.planning.site_verdict import ClassChange, ClassLengths, FnChange, FnTest, GroupRisk
from gisrisk.analyses.planning.verdicts import RuleCheck, judged_uses
from gisrisk.analyses.planning.work import BuildingCheck
from gisrisk.analyses.risk import fn_curves, societal
from gisrisk.analyses.risk.given_failure import Bounds, accidents
from gisrisk.analyses.risk.individual import FINEST_GRAIN, added_deaths, added_events
from gisrisk.analyses.risk.kilometres import Route
from gisrisk.analyses.risk.stages import individual_risk
from gisrisk.analyses.risk.work import AddedAccidents
from gisrisk.analyses.sources.sources import Sources
from gisrisk.engine.stages import Context, Stage
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.summary import records
from gisrisk.spatial.frames import Frame, Geometries, grown_boxes, points_of, tile_of

_KEYS = ["rupture_id", "scenario", *societal.WAY]


@Stage
def _added_accidents(context: Context) -> pd.DataFrame:
    return found_alone(context, AddedAccidents(individual_risk(context).added))


@Stage
def _neighbours(context: Context) -> pd.DataFrame | None:
    """The buildings that count for class locations."""
    checked = found_alone(context, BuildingCheck(stages.plan(context), None))
    stages.flag_unknown_uses(context, checked)
    return checked.neighbours


@dataclass(frozen=True)
class Changes:
    context: Context
    people: pd.DataFrame  # the proposal's features
    check: RuleCheck
    within: Bounds | None  # if only the ruptures there are needed

    @cached_property
    def ruptures(self) -> pd.DataFrame:
        spacing = self.context.settings(FrequencySettings).spacing
        if self._sources.is_coarse(spacing)[self.check.vicinity.source].any():
            self.context.log.about("landuse", "").warn(
                "proposal_spacing_coarse",
                "Rupture points {spacing:g} m apart are coarse for these fires, so F-N is rough.",
                spacing=spacing,
            )
        return rupture_points(self.context)

    @cached_property
    def events(self) -> pd.DataFrame | None:
        """Among the people who are there now; None if the study has none."""
        if has_people(self.context):
            return accidents(self.context, self.within)
        self.context.log.about("landuse", "").warn(
            "proposal_alone",
            "The study has no [buildings] and no [population], so F-N counts the proposal's people alone.",
        )
        return None

    @cached_property
    def routes(self) -> list[Route]:
        """Empty without an F-N criterion."""
        return stages.fn_routes(self.context) if self.check.plan.rules.fn_rule else []

    @cached_property
    def fn_severity(self) -> int:
        """Of the F-N criterion for this proposal, if it is not met."""
        rules = self.check.plan.rules
        return max(map(rules.rules[rules.fn_rule[0]].severity, self._uses)) if rules.fn_rule else 0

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

    def events_with(self, shapes: Geometries) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        """Before, those of the proposal alone, and after. Deaths in the same accident add up."""
        direct = self._direct_events(shapes)
        if not (added := individual_risk(self.context).added):
            return direct
        vicinity, amounts = self.check.vicinity, self.people[["people_day", "people_night"]].assign(value=0.0)
        grain = max(self._sources.grain[vicinity.source].min(initial=np.inf), FINEST_GRAIN)
        near = vicinity.stretches, vicinity.risk_reach[vicinity.source]
        own = added_deaths(added, vicinity.frame, societal.Receivers.of(shapes, amounts.to_numpy(float), grain, near))
        now: FloatArray = 0 * own
        if has_people(self.context):
            now = _added_accidents(self.context)[["deaths_day", "deaths_night"]].to_numpy()
        before, alone, after = (
            pd.concat([events, added_events(added, deaths).take(np.flatnonzero(deaths.any(axis=1)))], ignore_index=True)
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

    def societal(self, before: pd.DataFrame, own: pd.DataFrame, after: pd.DataFrame, test: FnTest | None) -> FnChange:
        share = pd.Series(1.0, own["rupture_id"].unique() - 1)
        if (rule := self.check.plan.rules.fn_rule) and self.routes:
            rest = self._day, rule[1], share.index.to_numpy()
            peak = highest_added_excess(self.routes, before, after, *rest) or highest_product(self.routes, after, *rest)
            window = peak.window
            share = window[0].shares(window[1]) if window else share
        near = (self._group_risk(fn_curves.weighted(each, share)) for each in (before, after))
        return FnChange(self._group_risk(before), self._group_risk(after), test, *near)

    def _group_risk(self, events: pd.DataFrame) -> GroupRisk:
        deaths, frequency = fn_curves.day_and_night(events, self._day)
        return GroupRisk(float(deaths @ frequency), records(fn_curves.of_events(events, self._day)))

    def criterion(self, shapes: Geometries) -> FnTest | None:
        return self.test(*self.events_with(shapes)) if self.routes else None

    def test(self, before: pd.DataFrame, own: pd.DataFrame, after: pd.DataFrame) -> FnTest | None:
        """On the kilometres that can harm the proposal: a worse one elsewhere neither hides nor condemns it."""
        if (rule := self.check.plan.rules.fn_rule) is None or not self.routes:
            return None
        line, through = rule[1], own["rupture_id"].unique() - 1
        was, now = (highest_product(self.routes, each, self._day, line, through).value for each in (before, after))
        met = now <= line.constant
        adds = not met and highest_added_excess(self.routes, before, after, self._day, line, through) is not None
        return FnTest(**line.model_dump(), before=was, after=now, met=met, adds_to_excess=adds)

    def severity(self, test: FnTest | None) -> int:
        """A proposal answers for a line that is crossed only if it adds to the excess."""
        return self.fn_severity if test and test.adds_to_excess else 0

    def classes(self, shapes: Geometries) -> ClassChange | None:
        if (rules := self.check.plan.rules.class_locations) is None or not stages.can_classify(self.context):
            return None
        own = neighbours(self._sources, self.check.vicinity.frame, self.people, shapes, rules)
        now = _neighbours(self.context)
        states = (classified(self._sources, near, rules) for near in (now, pd.concat([now, own])))
        return ClassChange(*(ClassLengths(*stages.class_lengths(layers)) for layers in states))
