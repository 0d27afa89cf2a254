"""What the people of a proposal change: the F-N curve, and a pipeline's class locations."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.analyses.planning.class_locations import classified
from gisrisk.analyses.planning.group_risk import highest_product
from gisrisk.analyses.planning.neighbours import neighbours
from gisrisk.analyses.planning.verdicts import Judge, judged_uses
from gisrisk.analyses.risk import fn_curves, societal
from gisrisk.analyses.risk.kilometres import Route
from gisrisk.engine.exposure_results import joined
from gisrisk.engine.model import Model
from gisrisk.engine.piece_work import compute_piece
from gisrisk.engine.pieces import Pieces
from gisrisk.engine.planning_results import can_classify, class_lengths, fn_routes, notice_uses
from gisrisk.engine.run import Progress
from gisrisk.inputs.occupants import flag_guesses
from gisrisk.inputs.site import Site
from gisrisk.results.summary import records
from gisrisk.spatial.frames import Frame, Geometries, grown_boxes, points_of, tile_of

_KEYS = ["rupture_id", "scenario", "direction_deg"]


@dataclass(frozen=True)
class Changes:
    model: Model
    judge: Judge
    people: pd.DataFrame  # the proposal's features
    ruptures: pd.DataFrame  # those that may reach it, wherever it is moved
    events: pd.DataFrame | None  # without it; None if the study has no people
    neighbours: pd.DataFrame | None
    routes: list[Route]  # empty without an F-N criterion
    has_classes: bool

    @classmethod
    def of(
        cls,
        site: Site,
        model: Model,
        ruptures: pd.DataFrame,
        emitters: pd.DataFrame,
        people: pd.DataFrame,
        judge: Judge,
        progress: Progress,
    ) -> "Changes":
        rules, log = judge.plan.rules, site.log.about("landuse", "")
        has_classes = rules.class_locations is not None and can_classify(site, log)
        plain = replace(model, analyses=["zones", "risk"], escalations=None, plan=model.plan if has_classes else None)
        buildings = None if site.buildings is None else Buildings.of(site.buildings, model.settings.all_constants)
        pieces, done = Pieces(plain, ruptures, emitters, buildings), []
        for piece in pieces if buildings or site.population else ():
            done.append(compute_piece(plain, piece))
            progress("Buildings and people", len(done), len(pieces))
        if site.buildings is not None and buildings is not None:
            notice_uses(site.buildings, done)
            flag_guesses(site.buildings.values, buildings.table, site.buildings.log)
        if not done:
            log.warn(
                "todo", "The study has no [buildings] and no [population], so F-N counts the proposal's people alone."
            )
        if model.sources.is_coarse(model.settings.spacing)[judge.vicinity.source].any():
            log.warn(
                "todo",
                f"Rupture points {model.settings.spacing:g} m apart are coarse for these fires, so F-N is rough.",
            )
        events = pd.concat([result.tables["events"] for result in done], ignore_index=True) if done else None
        box = grown_boxes(np.array([judge.box]), model.sources.harm_reach.max())[0]
        near = ruptures[shapely.intersects_xy(box, ruptures["lon"].to_numpy(), ruptures["lat"].to_numpy())]
        routes = fn_routes(site, model, ruptures) if rules.fn_rule else []
        return cls(model, judge, people, near, events, joined(done, "neighbours"), routes, has_classes)

    @property
    def _day(self) -> float:
        return self.model.sources.method.constants["day_share"]

    def _own_events(self, shapes: Geometries) -> pd.DataFrame:
        """Each rupture is counted in the frame of its tile, as in a run, so that its jets point the same ways."""
        amounts = self.people[["people_day", "people_night"]].assign(value=0.0).to_numpy(float)
        sources, in_degrees = self.model.sources, self.judge.vicinity.frame.to_degrees(shapes)
        tiles, parts = tile_of(self.ruptures["lon"].to_numpy(), self.ruptures["lat"].to_numpy()), []
        for tile in np.unique(tiles) if len(tiles) else [0]:
            frame, own = Frame.of_tile(int(tile)), self.ruptures[tiles == tile]

            def receivers(grain: float, frame: Frame = frame, own: pd.DataFrame = own) -> societal.Receivers:
                alike = own[sources.grain[own["source"]] == grain]
                near = frame.to_metres(points_of(alike)), sources.harm_reach[alike["source"]]
                return societal.Receivers.of(frame.to_metres(in_degrees), amounts, grain, near)

            parts.append(societal.events_in(sources, own, frame, receivers))
        return pd.concat(parts, ignore_index=True)

    def _events(self, shapes: Geometries) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        """Before, those of the proposal alone, and after. Deaths in the same accident add up."""
        own = self._own_events(shapes)
        before = own.iloc[:0] if self.events is None else self.events
        if own.empty or before.empty:
            return before, own, before if own.empty else own
        shared = before["rupture_id"].isin(own["rupture_id"])
        sums = {"frequency_per_year": "first", "deaths_day": "sum", "deaths_night": "sum"}
        merged = pd.concat([before[shared], own]).groupby(_KEYS, dropna=False, as_index=False).agg(sums)
        return before, own, pd.concat([before.loc[~shared, merged.columns], merged], ignore_index=True)

    def societal(self, shapes: Geometries) -> dict[str, Any]:
        before, _, after = self._events(shapes)
        return {"before": self._curve(before), "after": self._curve(after), "criterion": self.criterion(shapes)}

    def _curve(self, events: pd.DataFrame) -> dict[str, Any]:
        deaths, frequency = fn_curves.day_and_night(events, self._day)
        curve = fn_curves.curve(fn_curves.histogram(deaths, frequency))
        return {"deaths_per_year": float(deaths @ frequency), "curve": records(curve)}

    def criterion(self, shapes: Geometries) -> dict[str, Any] | None:
        """On the kilometres that can harm the proposal: a worse one elsewhere neither hides nor condemns it."""
        if (rule := self.judge.plan.rules.fn_rule) is None or not self.routes:
            return None
        line, (before, own, after) = rule[1], self._events(shapes)
        through = own["rupture_id"].unique() - 1
        was, now = (highest_product(self.routes, each, self._day, line, through).value for each in (before, after))
        return {**line.model_dump(), "before": was, "after": now, "met": now <= line.constant}

    def severity(self, criterion: dict[str, Any] | None) -> int:
        """A proposal answers for a line that is crossed only if it adds to the excess."""
        rules = self.judge.plan.rules
        if not (criterion and rules.fn_rule) or criterion["met"] or criterion["after"] <= criterion["before"]:
            return 0
        return max(map(rules.rules[rules.fn_rule[0]].severity, judged_uses(self.people)))

    def classes(self, shapes: Geometries) -> dict[str, Any] | None:
        """The length of pipeline in each class location and in high-consequence areas, before and after."""
        if (rules := self.judge.plan.rules.class_locations) is None or not self.has_classes:
            return None
        sources = self.model.sources
        own = neighbours(sources, self.judge.vicinity.frame, self.people, shapes, rules)
        states = {"before": self.neighbours, "after": pd.concat([self.neighbours, own])}
        return {when: class_lengths(classified(sources, near, rules)) for when, near in states.items()}
