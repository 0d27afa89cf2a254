"""What is known of the pipes' past and present state: failure records and corrosion defects."""

from collections.abc import Iterator, Mapping
from typing import Any

from gisrisk.analyses.frequency.figures import CONFIDENCE, RecordFigures
from gisrisk.analyses.frequency.view.record_charts import draw_flow, draw_survival
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.blocks import Block, Picture, Text
from gisrisk.outputs.report.charts import WIDTH, new_axes, new_chart
from gisrisk.outputs.report.context import MOST_ROWS, Question, Report, Section, joined, note

_NOTABLE = 0.1
_BOX = (0.75, 0.42, WIDTH - 0.9, 1.7)


def failures_section(report: Report) -> Section | None:
    records = report.outcome.figures(RecordFigures)
    defects = report.listing(report.tables.layer("defects", MOST_ROWS), report.say("defects_help"))
    blocks = [*(_records(report, records) if records else ()), defects]
    return Section(blocks, _of_defects(report)) if any(blocks) else None


def _of_defects(report: Report) -> dict[Question, str]:
    """Nothing, unless they give a fair part of the ruptures."""
    defects = select(report.outcome, "defects", order=report.order("defects")).rows
    if defects.empty:
        return {}
    added, layers = defects["rupture_per_year"].sum(), report.outcome.layers
    total = sum(layers[name]["rupture_per_year"].sum() for name in ("pipelines", "equipment") if layers.count(name))
    if added <= _NOTABLE * total:
        return {}
    worst = {"id": defects["id"][0], "place": report.place(dict(defects.iloc[0]))}
    found = report.say("found_defects", share=report.percent(min(added / total, 1)), rate=report.wording.rate(added))
    return {"drivers": found, "actions": report.say("do_defects", **worst)}


def _records(report: Report, records: RecordFigures) -> Iterator[Block | None]:
    say, word = report.say, report.wording.word
    period = say("records_period", first=str(records.period[0]), last=str(records.period[1])) if records.period else ""
    trend = say("records_trend", phase=word("phase", records.trend["phase"])) if records.trend else ""
    yield Text(joined(say("records_hold", count=records.failures["all"]), period, trend))
    if records.flow:
        yield _flow(report, records.flow, "year")
    if lives := records.lifetimes:
        if lives["flow"]:
            yield _flow(report, lives["flow"], "age")
        figure, key = new_chart(2.2), "failed_later" if lives["failures_only"] else "still_running"
        axes = new_axes(figure, _BOX, report.wording, (say("axis_age"), say(f"axis_{key}")))
        draw_survival(axes, lives["survival"], report.wording)
        axes.legend()
        yield Picture("lifetimes", figure, say(f"lifetimes_{key}"))
        rows = [
            {"law": word("law", fit["law"]), **{f"life_{end}": years for end, years in fit["mean_years"].items()}}
            for fit in lives["fits"]
        ]
        yield report.listing(report.tables.of("lifetime_laws", rows), say("laws_help", level=100 * CONFIDENCE))
    warnings = [each.message for each in report.wording.notices(records.notices) if each.severity == "warning"]
    yield from (Text(message, "callout") for message in warnings)
    notes = [each.message for each in report.wording.notices(records.notices) if each.severity != "warning"]
    yield note(say("ages_refused") if records.ages_refused else "", *notes)


def _flow(report: Report, flow: Mapping[str, Any], against: str) -> Picture:
    figure, labels = new_chart(2.2), (report.say(f"axis_{against}"), report.wording.word("flow_per", flow["per"]))
    axes = new_axes(figure, _BOX, report.wording, labels)
    draw_flow(axes, flow["intervals"], CONFIDENCE, report.wording)
    axes.legend(ncols=2, loc="upper right")
    return Picture(f"flow_by_{against}", figure, report.say(f"flow_by_{against}"))
