"""Whether what stands there now is acceptable under the study's rules."""

from gisrisk.analyses.planning.figures import PlanningFigures
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.context import Report, Verdict, joined

_MOST_LEVELS = 2


def verdict(report: Report, landuse: PlanningFigures) -> Verdict:
    line, say = landuse.fn_criterion, report.say
    of_groups = None if line is None or line.met else _fn_verdict(landuse) or "refused"
    for level in ("refused", "conditional"):
        reasons = [say(f"because_{level}", count=count)] if (count := landuse.breaches[level]) else []
        if reasons := reasons + [say("because_fn")] * (of_groups == level):
            unchecked = "" if landuse.buildings_assessed or level == "refused" else say("found_breaches_unknown")
            return Verdict(level, joined(say(f"verdict_{level}", reasons="; ".join(reasons)), unchecked))
    if not landuse.buildings_assessed:
        return Verdict("none", say("verdict_no_buildings"))
    if any(each.code == "zones_past_buildings" for each in report.summary.notices):
        return Verdict("none", say("verdict_past_buildings"))
    return Verdict("allowed", say("verdict_allowed"))


def _fn_verdict(landuse: PlanningFigures) -> str | None:
    """None if the rules have no F-N line, or the results were stored without its verdict."""
    return next((rule.fn_verdict for rule in landuse.rule_texts.values() if rule.fn_verdict), None)


def grounds(report: Report, landuse: PlanningFigures) -> str:
    say, rate, breaches = report.say, report.wording.rate, landuse.breaches
    said = [say("found_rules", title=landuse.title)]
    if not landuse.buildings_assessed:
        said.append(say("found_breaches_unknown"))
    elif any(breaches.values()):
        said += [say("found_breaches", **breaches), _over_the_levels(report, landuse)]
    else:
        said.append(say("found_no_breaches"))
    if any(each.code == "building_fenced" for each in report.summary.notices):
        said.append(say("found_fenced"))
    if line := landuse.fn_criterion:
        figures = {"exponent": _raised(report, line.exponent), "from_n": line.from_n}
        key = "found_fn_met" if line.met else "found_fn_not_met"
        said.append(say(key, highest=rate(line.highest), constant=rate(line.constant), **figures))
    return joined(*said, fn_gap(report, landuse))


def fn_gap(display: Display, landuse: PlanningFigures) -> str:
    """What the rules' F-N line was not tried on."""
    if landuse.fn_criterion is None:
        return display.wording.say("found_fn_untested") if _fn_verdict(landuse) else ""
    is_partial = any(each.code == "fn_without_equipment" for each in display.summary.notices)
    return display.wording.say("found_fn_without_equipment") if is_partial else ""


def _raised(report: Report, exponent: float) -> str:
    return {1.0: "", 2.0: "²", 3.0: "³"}.get(exponent, f"^{report.wording.number(exponent)}")


def _over_the_levels(report: Report, landuse: PlanningFigures) -> str:
    found = [(level, _over(report, level)) for level in sorted(landuse.risk_criteria, reverse=True)[:_MOST_LEVELS]]
    counts = [
        report.say(key, count=count, level=report.wording.rate(level))
        for key, (level, count) in zip(
            ("over_level", "over_lower_level"), [each for each in found if each[1]], strict=False
        )
    ]
    return report.say(f"over_levels_of_{landuse.harm}", counts=", ".join(counts)) if counts else ""


def _over(report: Report, level: float) -> int:
    return select(report.outcome, "planning_breaches", 0, where=lambda rows: rows["risk_per_year"] > level).total
