"""The verdict on a plot, its remedies and its advice."""

from typing import Any

import numpy as np
from shapely.geometry import mapping

from gisrisk.analyses.planning.site_verdict import Remedy
from gisrisk.analyses.planning.view.site import sentences
from gisrisk.api import SiteVerdict
from gisrisk.spatial.frames import Frame
from gisrisk.workbench.bench import Job
from gisrisk.workbench.messages import OfProposal, Proposal
from gisrisk.workbench.runs import edition
from gisrisk.workbench.wording import told_notices, wording_in

_ADVICE = "advice.html"


def verdict(job: Job, asked: OfProposal) -> dict[str, Any]:
    site, wording = _judged(job, asked, remedies=False), wording_in(asked.language)
    findings = [
        [each.text, wording.word("site_status", each.status), sentences.measured(each, wording)]
        for each in site.findings
    ]
    return {
        "verdict": site.verdict,
        "proposal": sentences.proposal_text(site, wording),
        "rules": wording.say("site_rules", title=site.title),
        "reasons": [" ".join(filter(None, parts)) for parts in findings] or site.reasons,
        "cautions": [
            each for each in (sentences.measures_text(site, wording), sentences.lethal_text(site, wording)) if each
        ],
        "risk": [*sentences.risk_lines(site, wording), *sentences.class_lines(site, wording)],
        "group_risk": sentences.fn_rows(site.fn, wording),
        "notices": told_notices(sentences.notices_shown(site), wording),
        "disclaimer": site.disclaimer,
        "edition": edition(job.bench, asked),
    }


def remedies(job: Job, asked: OfProposal) -> dict[str, Any]:
    site, wording = _with_remedies(job, asked), wording_in(asked.language)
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
    }


def advice(job: Job, asked: OfProposal) -> dict[str, Any]:
    site = _with_remedies(job, asked)
    job.report("Writing results", 0, 1)
    return {"download": job.bench.offer(asked.file(job.bench).parent, _ADVICE, lambda into: site.save(into / _ADVICE))}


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


def _with_remedies(job: Job, asked: OfProposal) -> SiteVerdict:
    bench, question = job.bench, (asked, edition(job.bench, asked))
    if not (bench.advice and question[1] and bench.advice[0] == question):
        bench.advice = question, _judged(job, asked, remedies=True)
    return bench.advice[1]


def _remedied(proposal: Proposal, remedy: Remedy) -> dict[str, Any]:
    plot = remedy.area or proposal.plot
    if remedy.move_to:  # it keeps its size in metres
        drawn = proposal.layer.geometry.to_numpy()
        here = Frame(drawn[0].centroid.x, drawn[0].centroid.y)
        plot = mapping(np.asarray(Frame(*remedy.move_to).to_degrees(here.to_metres(drawn)))[0])
    return {"plot": plot, "use": proposal.use, "people": proposal.people if remedy.people is None else remedy.people}
