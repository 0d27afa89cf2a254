"""Judges a proposal: its verdict, the zones and risk it lies in, and what it changes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.analyses.frequency.emitters import emitters_of
from gisrisk.analyses.frequency.settings import FrequencySettings
from gisrisk.analyses.frequency.stages import delayed_ignition, emitters, failure_rates
from gisrisk.analyses.planning import stages
from gisrisk.analyses.planning.nearest import REACH
from gisrisk.analyses.planning.plot import Plot
from gisrisk.analyses.planning.proposal import Proposal, read_proposal
from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.planning.site_verdict import Finding, FnTest, Verdict
from gisrisk.analyses.planning.siting_changes import Changes
from gisrisk.analyses.planning.verdicts import judged_uses
from gisrisk.analyses.risk.kilometres import WINDOW
from gisrisk.analyses.risk.stages import individual_risk
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.citations import constants_used
from gisrisk.engine.run import Assessment
from gisrisk.engine.stages import Context
from gisrisk.inputs.layers import Layer
from gisrisk.spatial.frames import Geometries, grown_boxes

_TIMES = ["people_day", "people_night"]


@dataclass(frozen=True)
class Siting:
    """A proposal in a study, which must have risk and planning on. Nothing is drawn, gridded or written."""

    context: Context
    layer: Layer
    people: float | None
    table: pd.DataFrame  # its features, with their people
    is_trial: bool = False  # only its verdict is wanted, so only what decides that is computed

    @classmethod
    def of(cls, study: Assessment, proposal: Proposal) -> "Siting":
        study.read()
        layer = read_proposal(study.context, proposal)
        study.check()
        assert layer is not None
        return cls(study.context, layer, proposal.people, _occupants(study.context, layer, proposal.people))

    def trial(self, variant: Context) -> "Siting":
        """In a variant of the study, whose notices are dropped."""
        return replace(self, context=variant, layer=variant.logged(self.layer), is_trial=True)

    def changed(self, people: float | None, layer: Layer | None = None) -> "Siting":
        """A trial with other people, or on other ground. No fewer are there by day or by night than it states."""
        tried = replace(self, layer=layer or self.layer, people=people).trial(self.context.variant())
        table = _occupants(tried.context, tried.layer, people)
        if people is not None and self.people is None and self.most_people:
            stated = np.outer(table[_TIMES].max(axis=1), self.table[_TIMES].sum() / self.most_people)
            table[_TIMES] = np.maximum(table[_TIMES], stated)
        return replace(tried, table=table)

    def crowded(self, times: float) -> "Siting":
        """A trial with so many times its people."""
        return replace(self.trial(self.context.variant()), table=self.table.assign(**self.table[_TIMES] * times))

    @property
    def most_people(self) -> float:
        return float(self.table[_TIMES].max(axis=1).sum()) if self.people is None else self.people

    @property
    def is_estimated(self) -> bool:
        """Whether any of its people are."""
        return self.people is None and _lacks_people(self.layer)

    @cached_property
    def _box(self) -> Geometries:
        return np.array([shapely.box(*shapely.total_bounds(self.layer.geometry))])

    @cached_property
    def plot(self) -> Plot:
        context, uses = self.context, judged_uses(self.table)
        individual, plan = individual_risk(context), stages.plan(context)
        if not self.is_trial:
            return Plot(individual, plan, emitters(context), self.layer.geometry, uses, REACH)
        sources = individual.sources
        near = np.flatnonzero(shapely.intersects(grown_boxes(sources.geometry, individual.reach), self._box[0]))
        own = emitters_of(
            sources, failure_rates(context), near if len(near) else np.array([0]), delayed_ignition(context)
        )
        return Plot(individual, plan, own, self.layer.geometry, uses, 1.0)

    @cached_property
    def changes(self) -> Changes:
        within = None
        if self.is_trial:  # the kilometres that can harm it
            spacing = self.context.settings(FrequencySettings).spacing
            margin = self.plot.individual.reach.max() + WINDOW + 2 * spacing
            within = grown_boxes(self._box, margin)[0].bounds
        return Changes(self.context, self.table, self.plot.check, within)

    @cached_property
    def events(self) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
        return self.changes.events_with(self.plot.shapes)

    @cached_property
    def criterion(self) -> FnTest | None:
        return self.changes.test(*self.events) if self.changes.routes else None

    @property
    def criterion_severity(self) -> int:
        return self.changes.severity(self.criterion)

    def is_within(self, severity: int) -> bool:
        """Whether its verdict is no worse than that of the `VERDICTS`."""
        return self.plot.is_within(severity) and (
            self.changes.fn_severity <= severity or self.criterion_severity <= severity
        )

    @cached_property
    def severity(self) -> int:
        return next((each for each in (2, 1) if not self.is_within(each - 1)), 0)

    @cached_property
    def findings(self) -> list[Finding]:
        """From the strictest."""
        rules, reasons = self.plot.plan.rules, self.plot.reasons(self.table["id"].to_numpy())
        if (severity := self.criterion_severity) and rules.fn_rule:
            reasons.append({"rule": rules.fn_rule[0], "verdict": VERDICTS[severity]})
        reasons.sort(key=lambda reason: -VERDICTS.index(reason["verdict"]))
        texts = stages.rule_record(self.context)["rule_texts"]
        return [Finding(**each, text=texts[each["rule"]].text, status=texts[each["rule"]].status) for each in reasons]


def judge_site(study: Assessment, siting: Siting, use: str, *, nearest: bool) -> Verdict:
    context, plot, table, changes = siting.context, siting.plot, siting.table, siting.changes
    if plot.check.fenced(plot.shapes).any():
        siting.layer.log.warn(
            "proposal_fenced", "It lies inside a station's fence. It was judged as if it were not the station's own."
        )
    findings, record = siting.findings, stages.rule_record(context)
    del record["rule_texts"]
    verdict, language = findings[0].verdict if findings else "allowed", context.setting("language")
    shift = plot.nearest(changes) if nearest and verdict != "allowed" else None
    return Verdict(
        verdict=verdict,
        reasons=[each.text for each in findings] or [stages.NO_RULE.said_in(language)],
        findings=findings,
        use=use,
        features=len(table),
        people_day=round(float(table["people_day"].sum()), 6),
        people_night=round(float(table["people_night"].sum()), 6),
        zones=plot.zones(),
        lethal_zones=plot.lethal_zones(),
        lethality=plot.lethality(),
        risk=plot.risks(),
        fn=changes.societal(*siting.events, siting.criterion),
        class_locations=changes.classes(plot.shapes),
        nearest_allowed=shift and plot.place_at(shift),
        **record,
        language=language,
        constants=constants_used(context),
        notices=study.notices(),
    )


def _lacks_people(layer: Layer) -> bool:
    return bool(layer.values[["people", *_TIMES]].isna().all(axis=1).any())


def _occupants(context: Context, layer: Layer, people: float | None) -> pd.DataFrame:
    """``people`` are shared among the features as their own figures or their floor areas are."""
    constants = dict(inputs.method(context).constants)
    table = Buildings.of(layer, constants).table
    if people is not None:
        most = table[_TIMES].max(axis=1)
        share = most / most.sum() if most.sum() > 0 else 1 / len(most)
        values = layer.values.assign(people=people * share, people_day=np.nan, people_night=np.nan)
        table = Buildings.of(replace(layer, values=values), constants).table
    elif _lacks_people(layer):
        layer.log.note(
            "proposal_people_estimated",
            "Its people were estimated from its use and floor area. Give them with --people.",
        )
    if (judged_uses(table) != table["use_class"]).any():
        layer.log.note("proposal_occupied", "It holds people, so it was judged as a workplace.")
    return table.set_axis(-1 - np.arange(len(table)))  # apart from the positions of the study's buildings
