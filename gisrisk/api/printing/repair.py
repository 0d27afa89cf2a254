"""What ``gisrisk repair`` prints."""

from typing import TYPE_CHECKING

from rich.console import Console

from gisrisk import analyses
from gisrisk.analyses.supply.view.sentences import plan_sentences
from gisrisk.outputs.terminal import print_notices, say, table
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from gisrisk.api.answers import RepairPlan


def print_plan(console: Console, plan: "RepairPlan") -> None:
    wording = Wording(plan._language, analyses.views(), plain=True, currency=plan._currency)
    for sentence in plan_sentences(plan, wording):
        say(console, sentence)
    say(console, "\n" + wording.word("table", "repair_curve"), "bold")
    headings = [wording.heading(column) for column in plan.curve[0]]
    console.print(table(headings, [list(row.values()) for row in plan.curve], text_columns=0, wording=wording))
    print_notices(console, plan.notices, wording=wording)
