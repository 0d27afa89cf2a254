"""What ``gisrisk repair`` prints."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from gisrisk.analyses.supply.figures import RepairFigures
from gisrisk.analyses.supply.view.sentences import plan_sentences
from gisrisk.notices import Notice
from gisrisk.outputs.terminal import print_notices, say, table
from gisrisk.outputs.wording import Wording
from gisrisk.results.summary import typed


def print_plan(console: Console, plan: Mapping[str, Any]) -> None:
    wording = Wording("en", ["gisrisk.analyses.risk.view", "gisrisk.analyses.supply.view"], plain=True)
    for sentence in plan_sentences(typed(RepairFigures, plan), wording):
        say(console, sentence)
    say(console, "\n" + wording.word("table", "repair_curve"), "bold")
    headings = [wording.heading(column) for column in plan["curve"][0]]
    console.print(table(headings, [list(row.values()) for row in plan["curve"]], text_columns=0))
    print_notices(console, [Notice(**row) for row in plan["notices"]])
