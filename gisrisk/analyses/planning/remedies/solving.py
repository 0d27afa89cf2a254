"""All the remedies for a proposal."""

from dataclasses import replace

from gisrisk.analyses.planning.remedies import on_plot
from gisrisk.analyses.planning.remedies.firmness import firmness
from gisrisk.analyses.planning.remedies.on_pipes import OnPipes
from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.planning.site_verdict import Obstacle, Remedy, Verdict
from gisrisk.analyses.planning.siting import Siting


def with_remedies(verdict: Verdict, siting: Siting) -> Verdict:
    """Their sentences are left for the view."""
    found: list[Remedy | Obstacle] = []
    with siting.context.task("Remedies"):
        if siting.severity:
            found += [*OnPipes(siting).found(), *on_plot.fewer_people(siting), *on_plot.free_parts(siting, verdict.use)]
        found += on_plot.nearest_places(siting)
    remedies = sorted(
        (each for each in found if isinstance(each, Remedy)), key=lambda each: VERDICTS.index(each.verdict)
    )
    obstacles: dict[tuple[object, ...], Obstacle] = {}
    for each in (each for each in found if isinstance(each, Obstacle)):
        key = (
            each.reason,
            each.finding and each.finding.rule,
            each.reason in ("protection_zone", "distance") or tuple(each.kinds),
        )
        obstacles[key] = replace(each, kinds=[*obstacles[key].kinds, *each.kinds]) if key in obstacles else each
    return replace(verdict, remedies=remedies, obstacles=list(obstacles.values()), firmness=firmness(siting))
