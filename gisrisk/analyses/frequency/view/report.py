"""The failure rates, and the fault trees and event trees behind the frequencies."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from gisrisk.outputs.report.charts import embedded
from gisrisk.outputs.report.context import MOST_ROWS, Report, Section
from gisrisk.outputs.tables import Table, Tables
from gisrisk.outputs.tree_svg import event_tree_svg, fault_tree_svg
from gisrisk.outputs.wording import Wording
from gisrisk.reliability.trees import TreeModel
from gisrisk.results.summary import TreeRecord, plain

_MOST_FAULT_TREES = 3
_PROBABILITY = re.compile(r'(<text [^>]* fill="[^"]*"><tspan[^>]*>)([\d.e-]+)(?=<)')  # only figures are coloured


def _with_codes(origins: pd.Series) -> pd.DataFrame:
    """For the results of 0.1.0, which stored the codes joined."""
    parts, codes = origins.astype("string").str.split("; leaks: "), {}
    for release, part in (("rupture", parts.str[0].astype("string")), ("leak", parts.str[-1].astype("string"))):
        defect = codes[f"{release}_defect"] = part.str.extract("^defect (.*)", expand=False)
        codes[f"{release}_origin"] = part.mask(defect.notna(), "defect")
    return pd.DataFrame(codes)


def origins_in_words(sources: pd.DataFrame, wording: Wording) -> list[Any]:
    if "rupture_origin" not in sources:
        sources = _with_codes(sources["rate_origin"])

    def origins(release: str) -> list[str | None]:
        pairs = zip(sources[f"{release}_origin"], sources[f"{release}_defect"], strict=True)
        return [
            None if pd.isna(code) else wording.word("rate_origin", code) + ("" if pd.isna(defect) else f" {defect}")
            for code, defect in pairs
        ]

    leaks = wording.word("rate_origin", "leaks")
    pairs = zip(origins("rupture"), origins("leak"), strict=True)
    return [rupture if rupture == leak else f"{rupture}; {leaks}: {leak}" for rupture, leak in pairs]


def trees_sheet(tables: Tables) -> Table:
    rows = [plain(tree) | {"name": tables.wording.word("tree", tree.name)} for tree in tables.summary.trees]
    return tables.of("trees", rows, ["kind", "name", "probability", "source_id"])


def trees_section(report: Report) -> Section | None:
    summary = report.summary
    if not {"risk", "domino"} & set(summary.analyses):
        return None
    drawable = [tree for tree in summary.trees if tree.model]
    faults, events = ([tree for tree in drawable if tree.kind == kind] for kind in ("fault", "event"))
    drawn = faults[:_MOST_FAULT_TREES] + events
    left_out = [tree.name for tree in summary.trees if tree not in drawn]
    columns = ["id", "length_m", "rupture_per_year", "leak_per_year", "rate_origin"]
    rates = [
        report.tables.layer(name, MOST_ROWS, columns, lambda rows: rows["rupture_per_year"].notna())
        for name in ("pipelines", "equipment")
    ]
    content = {
        "rates": rates,
        "drawings": [_drawing(tree, report.wording) for tree in drawn],
        "left_out": report.wording.listing(left_out, len(left_out)),
    }
    return Section(content)


def _drawing(tree: TreeRecord, wording: Wording) -> tuple[str, str]:
    model = tree.tree()
    assert model is not None
    if tree.kind == "fault":
        svg = fault_tree_svg(model)
        caption = wording.say("fault_tree", name=model.name, probability=tree.probability)
    else:
        yes, no = (wording.word("map", answer) for answer in ("yes", "no"))
        svg = event_tree_svg(_translated(model, wording), tree.given or {}, yes=yes, no=no)
        caption = wording.say("event_tree", name=wording.word("tree", model.name), source=tree.source_id)
    svg = _PROBABILITY.sub(lambda found: found[1] + wording.number(float(found[2]), 6), svg)
    return embedded(svg), f"{caption} {model.description}".strip()


def _translated(model: TreeModel, wording: Wording) -> TreeModel:
    """The words of the built-in trees have translations; a user's own stay as they are."""
    events = {name: replace(event, label=wording.word("tree", event.label)) for name, event in model.events.items()}
    sequences = {
        name: replace(sequence, label=sequence.label or wording.word("scenario", name))
        for name, sequence in model.sequences.items()
    }
    return replace(model, events=events, sequences=sequences)
