"""The verdict on a plot, its remedies and its advice."""

from typing import Any

import numpy as np
from shapely.geometry import mapping

from gisrisk.analyses.planning.site_verdict import Remedy
from gisrisk.analyses.planning.view.site import sentences
from gisrisk.api import SiteVerdict
from gisrisk.spatial.frames import Frame
from gisrisk.workbench.bench import Job
from gisrisk.workbench.editions import edition
from gisrisk.workbench.messages import OfProposal, Proposal
from gisrisk.workbench.wording import told_notices, wording_in

_ADVICE = "advice.html"
_CAUTIONS = ("measure_hides_override", "proposal_point")  # notices that stand beside the verdict


def verdict(job: Job, asked: OfProposal) -> dict[str, Any]:
    job.bench.advice = None
    site, wording = _judged(job, asked, remedies=False), wording_in(asked.language)
    cautions = [sentences.measures_text(site, wording), sentences.lethal_text(site, wording)]
    cautions += [each.message for each in wording.notices(each for each in site.notices if each.code in _CAUTIONS)]
    # The note on estimated people names a flag. The page has its own words for that.
    told = (
        each for each in sentences.notices_shown(site) if each.code not in (*_CAUTIONS, "proposal_people_estimated")
    )
    return {
        "verdict": site.verdict,
        "proposal": sentences.proposal_text(site, wording),
        "is_estimated": asked.proposal.people is None,
        "rules": wording.say("site_rules", title=site.title),
        "reasons": [sentences.finding_text(each, wording) for each in site.findings] or site.reasons,
        "cautions": [each for each in cautions if each],
        "risk": [*sentences.risk_lines(site, wording), *sentences.class_lines(site, wording)],
        "group_risk": sentences.fn_rows(site.fn, wording),
        "notices": told_notices(told, wording),
        "disclaimer": site.disclaimer,
        "edition": _edition(job, asked),
    }


def remedies(job: Job, asked: OfProposal) -> dict[str, Any]:
    question = asked, _edition(job, asked)
    site, wording = _judged(job, asked, remedies=True), wording_in(asked.language)
    job.bench.advice = question, site
    assert site.firmness
    return {
        "remedies": [
            {"kind": each.kind, "verdict": each.verdict, "text": sentences.remedy_text(each, wording)}
            | {"measures": each.measures, "proposal": _remedied(asked.proposal, each)}
            for each in site.remedies or []
        ],
        "obstacles": [sentences.obstacle_text(each, wording) for each in site.obstacles or []],
        "firmness": sentences.firmness_text(site.firmness, wording),
        "holds": site.firmness.holds,
        "edition": _edition(job, asked),
    }


def advice(job: Job, asked: OfProposal) -> dict[str, Any]:
    """Of the remedies that were just found, if they were."""
    bench, kept = job.bench, job.bench.advice
    site = kept[1] if kept and kept[0] == (asked, _edition(job, asked)) else _judged(job, asked, remedies=True)
    job.report("Writing results", 0, 1)
    key = bench.offer(asked.file(bench).parent, _ADVICE, lambda into: site.save(into / _ADVICE))
    return {"download": key, "edition": _edition(job, asked)}


def _edition(job: Job, asked: OfProposal) -> str:
    return edition(job.bench, asked.file(job.bench))


def _judged(job: Job, asked: OfProposal, *, remedies: bool) -> SiteVerdict:
    """Where the remedies follow, they say where it may stand."""
    study, proposal = asked.changed(job.bench), asked.proposal
    return job.bench.session.site(
        study,
        proposal.layer,
        use=proposal.use,
        people=proposal.people,
        remedies=remedies,
        nearest=remedies,
        **job.watch,
    )


def _remedied(proposal: Proposal, remedy: Remedy) -> dict[str, Any]:
    plot = remedy.area or proposal.plot
    if remedy.move_to:  # it keeps its size in metres
        drawn = proposal.layer.geometry.to_numpy()
        here = Frame(drawn[0].centroid.x, drawn[0].centroid.y)
        plot = mapping(np.asarray(Frame(*remedy.move_to).to_degrees(here.to_metres(drawn)))[0])
    return {"plot": plot, "use": proposal.use, "people": proposal.people if remedy.people is None else remedy.people}
