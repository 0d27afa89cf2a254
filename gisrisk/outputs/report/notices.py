"""Whatever was repaired, defaulted, capped or left out, with each message once."""

from collections import Counter, defaultdict
from typing import Any

from gisrisk.outputs.report.blocks import Text
from gisrisk.outputs.report.context import Report, Section

_MOST_MESSAGES, _MOST_IDS = 40, 5
_SAME = ["severity", "layer", "message"]


def section(report: Report) -> Section | None:
    rows: Counter[Any] = Counter()
    features: Counter[Any] = Counter()
    ids: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for stored in report.outcome.layers.parts("notices"):
        chunk = report.tables.with_worded_notices(stored)
        groups = chunk.groupby(_SAME, sort=False)["feature_id"]
        rows.update(groups.size().to_dict())
        features.update(groups.count().to_dict())
        first = chunk[chunk["feature_id"].notna()].groupby(_SAME, sort=False).head(_MOST_IDS)
        for *key, feature in first[[*_SAME, "feature_id"]].itertuples(index=False):
            ids[tuple(key)].append(feature)
    if not rows:
        return None
    shown = sorted(rows, key=lambda key: key[0] != "warning")[:_MOST_MESSAGES]
    listed = [
        dict(zip(_SAME, key, strict=True)) | {"feature_ids": report.wording.listing(ids[key], features[key], _MOST_IDS)}
        for key in shown
    ]
    warnings = sum(key[0] == "warning" for key in rows)
    cut = report.cut_note(sum(rows[key] for key in shown), rows.total())
    blocks = [
        Text(report.say("notices_help", count=rows.total())),
        report.listing(report.tables.of("notices", listed), cut),
    ]
    if not warnings:
        return Section(blocks)
    return Section(
        blocks, {"firmness": report.say("found_warnings", count=warnings)}, doubt=report.say("verdict_doubted")
    )
