"""The failure rates, and the fault trees and event trees behind the frequencies."""

from dataclasses import replace
from typing import Any

import pandas as pd

from gisrisk.analyses.frequency.figures import MOST_FAULT_TREES, FaultTreeFigures, TreeCauses
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.blocks import Block, Picture, Text
from gisrisk.outputs.report.context import MOST_ROWS, Report, Section, joined, note
from gisrisk.outputs.tables import Table, Tables
from gisrisk.outputs.tree_drawings import event_tree, fault_tree
from gisrisk.outputs.wording import Wording
from gisrisk.reliability.trees import TreeModel
from gisrisk.results.summary import TreeRecord, plain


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
    drawn = faults[:MOST_FAULT_TREES] + events
    left_out = [tree.name for tree in summary.trees if tree not in drawn]
    blocks: list[Block | None] = [report.listing(_rates(report, name)) for name in ("pipelines", "equipment")]
    causes = (
        {each.name: each for each in figures.trees} if (figures := report.outcome.figures(FaultTreeFigures)) else {}
    )
    for tree in faults[:MOST_FAULT_TREES]:
        blocks += [*_causes(report, causes.pop(tree.name, None)), *_drawings(tree, report.wording)]
    blocks += [block for each in causes.values() for block in _causes(report, each)]
    blocks += [each for tree in events for each in _drawings(tree, report.wording)]
    names = report.wording.listing(left_out, len(left_out))
    return Section([*blocks, note(report.say("trees_left_out", names=names) if names else "")])


def _rates(report: Report, layer: str) -> Table:
    """The sources that rupture most often."""
    rows, total = select(
        report.outcome,
        layer,
        MOST_ROWS,
        where=lambda rows: rows["rupture_per_year"].notna(),
        order=lambda rows: [-rows["rupture_per_year"].to_numpy(float)],
    )
    return report.tables.of(layer, rows, ["id", "length_m", "rupture_per_year", "leak_per_year", "rate_origin"], total)


def _causes(report: Report, tree: TreeCauses | None) -> list[Block | None]:
    if tree is None:
        return []
    say, top = report.say, tree.probability or float("nan")
    cut_sets = [
        {
            "cut_set": "; ".join(row["events"]),
            "probability": row["probability"],
            "share": row["probability"] / top,
        }
        for row in tree.cut_sets
    ]
    importance = [
        {"basic_event": row["label"]} | {key: row[key] for key in ("probability", "fussell_vesely", "birnbaum")}
        for row in tree.importance
    ]
    if tree.cut_set_count is None:
        counted = say("cut_sets_too_many", name=tree.name)
    else:
        counted = say("cut_sets_of", name=tree.name, count=tree.cut_set_count, shown=len(cut_sets))
    return [
        Text(joined(counted, say("cut_sets_negated") if tree.negates else "")),
        report.listing(report.tables.of("cut_sets", cut_sets, ["cut_set"] if tree.negates else None)),
        report.listing(
            report.tables.of("importance", importance),
            say("importance_help", shown=len(importance), total=tree.event_count),
        ),
    ]


def _drawings(tree: TreeRecord, wording: Wording) -> list[Picture]:
    from gisrisk.outputs.report.tree_figure import tree_figures  # which loads matplotlib

    model = tree.tree()
    assert model is not None
    if tree.kind == "fault":
        drawing, caption = fault_tree(model), wording.say("fault_tree", name=model.name, probability=tree.probability)
    else:
        drawing = event_tree(_translated(model, wording), tree.given or {})
        caption = wording.say("event_tree", name=wording.word("tree", model.name), source=tree.source_id)
    first, *more = tree_figures(drawing, wording)
    continued = wording.say("tree_continued", name=model.name)
    return [Picture("tree", first, caption, model.description), *(Picture("tree", each, continued) for each in more)]


def _translated(model: TreeModel, wording: Wording) -> TreeModel:
    """The words of the built-in trees have translations; a user's own stay as they are."""
    events = {name: replace(event, label=wording.word("tree", event.label)) for name, event in model.events.items()}
    sequences = {
        name: replace(sequence, label=sequence.label or wording.word("scenario", name))
        for name, sequence in model.sequences.items()
    }
    return replace(model, events=events, sequences=sequences)
