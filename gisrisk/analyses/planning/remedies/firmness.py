"""Whether a verdict holds across the ranges of the uncertain inputs."""

from gisrisk.analyses.planning.remedies.offers import is_fixed
from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.planning.site_verdict import Firmness, Turn
from gisrisk.analyses.planning.siting import Siting
from gisrisk.analyses.sensitivity.ranges import OCCUPANCY, ranges


def firmness(siting: Siting) -> Firmness:
    context, rules, severity = siting.context, siting.plot.plan.rules.rules, siting.severity
    modelled = [rule for rule in rules.values() if not is_fixed(rule)]
    worst = max((rule.severity(use) for rule in modelled for use in siting.plot.uses), default=0)
    least = max((VERDICTS.index(each.verdict) for each in siting.findings if is_fixed(rules[each.rule])), default=0)
    if worst <= least:
        return Firmness(holds=True, inputs=[], turned_by=[])
    every, turns = ranges(context), []
    # People bear only on the F-N criterion.
    people_count = siting.changes.fn_severity > 0 and siting.plot.is_within(siting.changes.fn_severity - 1)
    for done, each in enumerate(every):
        context.progress("Sensitivity", done, len(every))
        for end, may_turn in ((each.low, severity > least), (each.high, severity < worst)):
            is_tried = end.changes and (may_turn or not each.only_rises) and (people_count or each.input != "occupancy")
            if is_tried and (other := siting.trial(end.applied(context)).severity) != severity:
                turns.append(Turn(each.input, end.shown, VERDICTS[other]))
    context.progress("Sensitivity", len(every), len(every))
    inputs = [each.input for each in every]
    if siting.is_estimated and people_count:
        inputs.append("proposal_people")
        others = {times: siting.crowded(times).severity for times in OCCUPANCY}
        turns += [
            Turn(inputs[-1], f"×{times}", VERDICTS[other]) for times, other in others.items() if other != severity
        ]
    return Firmness(holds=not turns, inputs=inputs, turned_by=turns)
