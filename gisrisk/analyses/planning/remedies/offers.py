"""A trial that passed as a remedy, and one that failed as the reason why there is none."""

from typing import Any

from gisrisk.analyses.planning.rules import PROTECTION_AREAS, VERDICTS, Rule
from gisrisk.analyses.planning.site_verdict import Obstacle, Remedy
from gisrisk.analyses.planning.siting import Siting


def offered(kind: str, trial: Siting, **change: Any) -> Remedy:
    plot = trial.plot
    change |= {
        "risk_per_year": float(plot.highest.max()),
        "lethal_zones": plot.lethal_zones(),
        "lethality": plot.lethality(),
    }
    return Remedy(kind=kind, verdict=VERDICTS[trial.severity], **change)


def is_fixed(rule: Rule) -> bool:
    """Whether it goes by a distance that no model of the accident bears on."""
    return rule.within is not None or rule.inside in (*PROTECTION_AREAS, "impact_radius")


def blocked(kind: str, trial: Siting, *, most: object = None, otherwise: str | None = None) -> Obstacle:
    """By the strictest rule that the ``trial`` meets. A distance comes first, and then the reason ``otherwise``."""
    rules = trial.plot.plan.rules.rules
    strictest = [each for each in trial.findings if each.verdict == trial.findings[0].verdict]
    finding = min(strictest, key=lambda each: (each.radius_m is None, not is_fixed(rules[each.rule])))
    if finding.radius_m is not None and kind != "pressure":
        reason = "protection_zone" if rules[finding.rule].inside in PROTECTION_AREAS else "distance"
        return Obstacle(kinds=[kind], reason=reason, finding=finding)
    if otherwise:
        return Obstacle(kinds=[kind], reason=otherwise)
    reason = "zone" if finding.radius_m is not None else "risk" if finding.risk_above else "group_risk"
    return Obstacle(kinds=[kind], reason=reason, finding=finding, most=None if most is None else str(most))
