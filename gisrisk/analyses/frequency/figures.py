"""What a report says of the fault trees and the failure records behind a study's rates."""

from dataclasses import dataclass
from typing import Any, ClassVar

from gisrisk.analyses.frequency.failure_flow import calendar_trend, flow_by_year
from gisrisk.analyses.frequency.service_lives import fitted_laws, lifetime_figures, lives_in
from gisrisk.analyses.frequency.tree_analysis import analyse
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.settings import SourceSettings
from gisrisk.engine.stages import Context, Stage
from gisrisk.inputs.log import Log
from gisrisk.inputs.records import read_records
from gisrisk.notices import Notice
from gisrisk.reliability.node_tables import TooBigError
from gisrisk.reliability.trees import TreeModel
from gisrisk.results.summary import Figures, Row

MOST_FAULT_TREES, _MOST_ROWS = 3, 10
CONFIDENCE = 0.95


@dataclass(frozen=True)
class TreeCauses:
    name: str
    probability: float
    cut_set_count: int | None  # None where the tree is too large to find them
    cut_sets: list[Row]
    event_count: int
    importance: list[Row]
    negates: bool  # under such gates a cut set leaves out the events that must not occur


@dataclass(frozen=True)
class FaultTreeFigures(Figures):
    KEY: ClassVar[str] = "fault_trees"

    trees: list[TreeCauses]


@dataclass(frozen=True)
class RecordFigures(Figures):
    """The tables are those of ``gisrisk failures --json``."""

    KEY: ClassVar[str] = "failure_records"

    failures: dict[str, int]
    period: list[int] | None
    flow: dict[str, Any] | None
    trend: dict[str, Any] | None
    lifetimes: dict[str, Any] | None
    ages_refused: bool  # some are impossible. The rates do not rest on them, so the study runs.
    notices: list[Notice]  # on these statistics alone


def fault_tree_figures(context: Context) -> FaultTreeFigures | None:
    trees = inputs.fault_trees(context)[:MOST_FAULT_TREES]
    return FaultTreeFigures([_causes(tree) for tree in trees]) if trees else None


def _causes(tree: TreeModel) -> TreeCauses:
    try:
        found = analyse(tree)
    except TooBigError:
        found = {"cut_set_count": None, "cut_sets": [], "importance": []}
    cut_sets = [each | {"events": list(map(tree.label, each["events"]))} for each in found["cut_sets"][:_MOST_ROWS]]
    importance = found["importance"]
    negates = any(gate.kind in ("not", "xor") for gate in tree.gates.values())
    counted = found["cut_set_count"], cut_sets, len(importance), importance[:_MOST_ROWS]
    return TreeCauses(tree.name, tree.top_probability(), *counted, negates)


@Stage
def record_figures(context: Context) -> RecordFigures | None:
    if (spec := context.settings(SourceSettings).failure_records) is None:
        return None
    log = Log()  # the study's own log has heard of the reading already
    if (records := read_records(spec, context.folder(*spec.paths), log)) is None:
        return None
    log.notices.clear()
    lives = lives_in(records, period_is_given=spec.period is not None)
    lifetimes = None
    if len(lives) and not log.problems:
        fits = fitted_laws(lives, records, CONFIDENCE)
        lifetimes = lifetime_figures(lives, fits, records.has_status, CONFIDENCE, None)
    period = [records.years[0], records.years[-1]] if records.years else None
    flow, trend = flow_by_year(records, CONFIDENCE, None), calendar_trend(records, CONFIDENCE)
    return RecordFigures(records.counts(), period, flow, trend, lifetimes, bool(log.problems), log.notices)
