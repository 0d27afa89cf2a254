"""Runs of a study: its maps, what the changes do, and its files."""

import json
from typing import Any, Literal

import numpy as np

from gisrisk.api import Results, compare
from gisrisk.errors import InputError
from gisrisk.outputs.store import FILES
from gisrisk.spatial.frames import GEOD
from gisrisk.workbench.bench import Job
from gisrisk.workbench.editions import digest, edition, named_files
from gisrisk.workbench.messages import OfStudy
from gisrisk.workbench.wording import told_notices, wording_in

_SLOW = {"domino", "supply", "sensitivity"}  # they wait for the whole map, and for the files
_MOST_IDS = 20_000  # of the buildings that enter or leave


class OfOutput(OfStudy):
    output: Literal["report", "word", "workbook", "geopackage"]


class OfStretch(OfStudy):
    source: str
    ends: tuple[tuple[float, float], tuple[float, float]]  # longitude and latitude


def maps(job: Job, asked: OfStudy) -> dict[str, Any]:
    """Zones, risk and planning, as saved and with the changes."""
    bench, wording = job.bench, wording_in(asked.language)
    named = named_files(file := asked.file(bench))
    before, after, left_out = _quick_runs(job, asked)
    bench.inputs[file] = before._outcome.inputs
    return {
        "name": after.summary["name"],
        "description": after.summary["description"],
        "before": _map(job, before),
        "after": _map(job, after),
        "left_out": [wording.word("section", each) for each in left_out],
        "warnings": told_notices(
            (each for each in after._outcome.summary.notices if each.severity == "warning"), wording
        ),
        "edition": edition(bench, file, named),
    }


def comparison(job: Job, asked: OfStudy) -> dict[str, Any]:
    """As ``gisrisk compare --json``, with the notices that the changes bring. The page loads its maps meanwhile."""
    (before, after, _), wording = _quick_runs(job, asked), wording_in(asked.language)
    compared, known = compare(before, after), set(before._outcome.summary.notices)
    found = compared.to_dict()
    found["warnings"] = compared._warnings_in(wording)
    found["notices"] = told_notices((each for each in after._outcome.summary.notices if each not in known), wording)
    for way in ("entered", "left", "worse", "better") if (moves := found["buildings"]) else ():
        moves[way] = {"count": len(moves[way]), "ids": moves[way][:_MOST_IDS]}
    return found


def whole_map(job: Job, asked: OfStudy) -> dict[str, Any]:
    study = asked.changed(job.bench).replace(outputs=["map"])
    return {"map": _map(job, job.bench.session.run(study, **job.watch))}


def output(job: Job, asked: OfOutput) -> dict[str, Any]:
    results = job.bench.session.run(asked.changed(job.bench).replace(outputs=[asked.output]), **job.watch)
    job.report("Writing results", 0, 1)
    return {"download": job.bench.offer(asked.file(job.bench).parent, FILES[asked.output], results.save)}


def stretch(job: Job, asked: OfStretch) -> dict[str, Any]:
    """The chainages that take in the rupture points nearest to two places."""
    ruptures = _quick_run(job, asked)[0].ruptures
    own = ruptures[(ruptures["source_id"] == asked.source) & (ruptures["length_m"] > 0)]
    if own.empty:
        raise InputError(f"{asked.source!r} is not a line, so it has no start and end. Leave them empty.")
    lon, lat = own.geometry.x.to_numpy(), own.geometry.y.to_numpy()
    ends = own.iloc[[GEOD.inv(lon, lat, *np.outer(end, np.ones(len(own))))[2].argmin() for end in asked.ends]]
    start, end = (ends["chainage_m"] - ends["length_m"] / 2).min(), (ends["chainage_m"] + ends["length_m"] / 2).max()
    return {"start": f"{max(0, round(start))} m", "end": f"{int(end + 1e-6)} m"}


def _quick_runs(job: Job, asked: OfStudy) -> tuple[Results, Results, list[str]]:
    after, left_out = _quick_run(job, asked)  # first, since a change is what may be wrong
    return _quick_run(job, asked.model_copy(update={"changes": []}))[0] if asked.changes else after, after, left_out


def _quick_run(job: Job, asked: OfStudy) -> tuple[Results, list[str]]:
    """With the analyses that it leaves out. Escalation stays in where it counts in the risk."""
    session, study = job.bench.session, asked.changed(job.bench)
    slow = _SLOW - {"domino"} if dict(study._settings)["domino"].in_risk else _SLOW
    analyses = session._checked_analyses(study, **job.watch)
    quick = study.replace(analyses=[each for each in analyses if each not in slow], outputs=["map"])
    return session.run(quick, **job.watch), [each for each in analyses if each in slow]


def _map(job: Job, results: Results) -> str:
    job.report("Drawing the map", 0, 1)
    key = digest(json.dumps(results.summary))
    return job.bench.keep_map(key, lambda: results.map().get_root().render())
