"""Judges a proposal: its verdict, the zones and risk it lies in, and what it changes."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.analyses.exposure.loads import exposed_buildings
from gisrisk.analyses.exposure.vicinity import Vicinity
from gisrisk.analyses.frequency.stages import emitters
from gisrisk.analyses.planning import stages
from gisrisk.analyses.planning.nearest import REACH, Shift, moved, nearest_allowed, onward
from gisrisk.analyses.planning.proposal import Proposal, read_proposal
from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.planning.site_verdict import AllowedPlace, Finding, Verdict, ZoneEntered
from gisrisk.analyses.planning.siting_changes import Changes
from gisrisk.analyses.planning.verdicts import Plan, RuleCheck, judged_uses
from gisrisk.analyses.risk import probes
from gisrisk.analyses.risk.individual import IndividualRisk
from gisrisk.analyses.risk.stages import individual_risk
from gisrisk.analyses.sources.citations import constants_used
from gisrisk.engine.run import Assessment
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.longitudes import turned
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.summary import Row, records
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import GEOD, Frame, Geometries, grown_boxes


def judge_site(study: Assessment, proposal: Proposal) -> Verdict:
    """The study must have risk and planning on. Nothing is drawn, gridded or written."""
    study.read()
    layer = read_proposal(context := study.context, proposal)
    study.check()
    assert layer is not None
    plan, individual, record = stages.plan(context), individual_risk(context), stages.rule_record(context)
    table = _occupants(layer, proposal.people, dict(individual.sources.method.constants))
    place = _Place(individual, plan, emitters(context), layer.geometry, judged_uses(table))
    if place.check.fenced(place.shapes).any():
        layer.log.warn(
            "proposal_fenced", "It lies inside a station's fence. It was judged as if it were not the station's own."
        )
    changes = Changes.of(context, table, place.check)
    societal, reasons = changes.societal(place.shapes), place.reasons(table["id"].to_numpy())
    if (severity := changes.severity(societal.criterion)) and plan.rules.fn_rule:
        reasons.append({"rule": plan.rules.fn_rule[0], "verdict": VERDICTS[severity]})
    reasons.sort(key=lambda reason: -VERDICTS.index(reason["verdict"]))
    texts = record.pop("rule_texts")
    findings = [Finding(**reason, **vars(texts[reason["rule"]])) for reason in reasons]
    verdict = findings[0].verdict if findings else "allowed"
    return Verdict(
        verdict=verdict,
        reasons=[each.text for each in findings] or ["No rule of this set applies at this place."],
        findings=findings,
        use=proposal.use_class,
        features=len(table),
        people_day=round(float(table["people_day"].sum()), 6),
        people_night=round(float(table["people_night"].sum()), 6),
        zones=place.zones(),
        risk=place.risks(),
        fn=societal,
        class_locations=changes.classes(place.shapes),
        nearest_allowed=None if verdict == "allowed" else place.nearest(changes),
        **record,
        constants=constants_used(context),
        notices=study.notices(),
    )


def _occupants(layer: Layer, people: float | None, constants: dict[str, float]) -> pd.DataFrame:
    """``people`` are shared among the features as their own figures or their floor areas are."""
    table = Buildings.of(layer, constants).table
    if people is not None:
        most = table[["people_day", "people_night"]].max(axis=1)
        share = most / most.sum() if most.sum() > 0 else 1 / len(most)
        values = layer.values.assign(people=people * share, people_day=np.nan, people_night=np.nan)
        table = Buildings.of(replace(layer, values=values), constants).table
    elif layer.values[["people", "people_day", "people_night"]].isna().all(axis=1).any():
        layer.log.note(
            "proposal_people_estimated",
            "Its people were estimated from its use and floor area. Give them with --people.",
        )
    if (judged_uses(table) != table["use_class"]).any():
        layer.log.note("proposal_occupied", "It holds people, so it was judged as a workplace.")
    return table.set_axis(-1 - np.arange(len(table)))  # apart from the positions of the study's buildings


@dataclass(frozen=True)
class _Place:
    individual: IndividualRisk
    plan: Plan
    all_emitters: pd.DataFrame
    geometry: Geometries
    uses: Geometries

    @cached_property
    def frame(self) -> Frame:
        return Frame(*shapely.get_coordinates(shapely.GeometryCollection(list(self.geometry)).centroid)[0])

    @cached_property
    def shapes(self) -> Geometries:
        return np.asarray(self.frame.to_metres(self.geometry))

    @cached_property
    def extent(self) -> float:
        """How far from the frame's centre the proposal may come to lie."""
        return float(np.abs(shapely.total_bounds(self.shapes)).max() + REACH)

    @cached_property
    def emitters(self) -> pd.DataFrame:
        return probes.emitters_near(
            self.individual.reach, self.all_emitters, self.frame.lon, self.frame.lat, self.extent
        )

    @cached_property
    def check(self) -> RuleCheck:
        sources, frame = self.individual.sources, self.frame
        box = grown_boxes(np.array([shapely.Point(frame.lon, frame.lat)]), self.extent)[0]
        source, stretches = sources.stretches
        reach = np.max([sources.full_reach, sources.jet_reach, self.individual.reach, self.plan.reach], axis=0)
        near = shapely.intersects(grown_boxes(stretches, reach[source]), box)
        vicinity = Vicinity(
            sources, frame, source[near], frame.to_metres(stretches[near]), self.emitters, self.individual.reach
        )
        return RuleCheck(self.plan, vicinity, box)

    def _risk(self, shapes: Geometries, harm: Harm | None = None) -> tuple[FloatArray, pd.DataFrame]:
        """By default, of the rule set's harm."""
        return self.check.highest(
            shapes, partial(self.individual.at, self.emitters, self.frame, harm=harm or self.plan.rules.harm)
        )

    @cached_property
    def _risk_in_place(self) -> tuple[FloatArray, pd.DataFrame]:
        return self._risk(self.shapes)

    def reasons(self, ids: Geometries) -> list[Row]:
        """Each rule once, at the feature that meets it worst."""
        risk = self.check.with_nearest(*self._risk_in_place)
        found = self.check.findings(self.shapes, self.uses, risk)
        found["risk_per_year"] = risk["risk_per_year"].to_numpy()[found["shape"].to_numpy()]
        found["risk_above"] = [self.plan.rules.rules[key].risk_above or np.nan for key in found["rule"]]
        depth = (found["radius_m"] - found["distance_m"]).fillna(found["risk_per_year"]).to_numpy(float)
        order = self.plan.severities.index.get_indexer(pd.Index(found["rule"]))
        found = found.iloc[np.lexsort([-depth, order, -found["severity"].to_numpy()])].drop_duplicates("rule")
        # A band says nothing more when a higher one is as strict.
        level, severity = found["risk_above"].to_numpy(float), found["severity"].to_numpy()
        higher = (level > level[:, None]) & (severity >= severity[:, None])
        found = found[~(higher | ((level == level[:, None]) & (severity > severity[:, None]))).any(axis=1)]
        found = found.assign(verdict=np.take(VERDICTS, found["severity"].to_numpy()), feature_id=ids[found["shape"]])
        return records(found.drop(columns=["shape", "severity"]))

    def zones(self) -> list[ZoneEntered]:
        """The worst level of each hazard that any part lies in, then the protection zones."""
        sources = self.individual.sources
        pairs = self.check.vicinity.near(self.shapes, sources.radii.max(axis=1))
        pairs = pairs.assign(shape=0, standoff=pairs["distance"])
        rows = []
        for row in records(exposed_buildings(sources, pairs, pairs["shape"].unique())):
            for hazard in (hazard for hazard in sources.levels if row[hazard]):
                source = pd.Index(sources.ids).get_loc(name := row[f"{hazard}_source_id"])
                distance = pairs["distance"][pairs["source"] == source].min()
                rows.append(
                    (hazard, row[hazard], name, distance, sources.radii[source, sources.levels[hazard][row[hazard]]])
                )
        for row in records(self.check.by_distance(self.shapes).drop_duplicates("rule")):
            if (area := self.plan.rules.rules[row["rule"]].inside) in ("pipeline_zone", "station_zone"):
                rows.append(
                    ("protection", area.removesuffix("_zone"), row["source_id"], row["distance_m"], row["radius_m"])
                )
        return [ZoneEntered(*row[:3], float(row[3]), float(row[4])) for row in dict.fromkeys(rows)]

    def risks(self) -> dict[str, float]:
        """The highest on its outline: of death, and of the rule set's harm if that is another."""
        harm, judged = self.plan.rules.harm, self._risk_in_place[0]
        death = judged if harm == "death" else self._risk(self.shapes, "death")[0]
        return {"death_per_year": float(death.max()), f"{harm}_per_year": float(judged.max())}

    def _allowed(self, shifts: FloatArray) -> np.ndarray:
        """Whether no rule of place restricts the proposal after each shift. Risk costs more, so it is tried last."""
        count, left = len(self.shapes), np.arange(len(shifts))
        for with_risk in (False, True)[: 1 + bool(self.plan.rules.risk_levels)]:
            if len(left):
                shapes = moved(self.shapes, shifts[left])
                risk = self._risk(shapes)[0] if with_risk else None
                left = np.delete(left, self.check.restricted(shapes, np.tile(self.uses, len(left)), risk) // count)
        return np.isin(np.arange(len(shifts)), left)

    def nearest(self, changes: Changes) -> AllowedPlace | None:
        def fits(shift: Shift) -> bool:
            shifts = np.array([shift])
            return bool(self._allowed(shifts)[0]) and not changes.severity(
                changes.criterion(moved(self.shapes, shifts))
            )

        shift = nearest_allowed(self._allowed)
        if shift is not None and self.plan.rules.fn_rule:
            shift = onward(shift if any(shift) else self._away(), fits)
        if shift is None:
            return None
        (lon,), (lat,) = self.frame.lonlat(np.array([shift]))
        azimuth, _, distance = GEOD.inv(self.frame.lon, self.frame.lat, lon, lat)
        return AllowedPlace(float(turned(lon)), float(lat), distance, azimuth % 360)

    def _away(self) -> Shift:
        """A metre farther from the nearest source."""
        lines = shapely.shortest_line(self.check.vicinity.stretches, shapely.Point(0, 0))
        east, north = -shapely.get_coordinates(lines[shapely.length(lines).argmin()])[0]
        length = np.hypot(east, north)
        return (east / length, north / length) if length else (0.0, 1.0)
