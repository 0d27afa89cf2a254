"""Starts a study: the demo, or one of the files that were dropped."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gisrisk.analyses.planning.rules import built_in_titles
from gisrisk.api import Study
from gisrisk.api.survey import Survey
from gisrisk.api.template import write_study
from gisrisk.errors import InputError
from gisrisk.outputs.demo import copy_demo
from gisrisk.outputs.webmap.packing import pack_shapes
from gisrisk.spatial.frames import Geometries
from gisrisk.workbench.bench import Job
from gisrisk.workbench.form import Answers, Form
from gisrisk.workbench.layer_fields import NAMED_BY, LayerFields
from gisrisk.workbench.messages import Spoken
from gisrisk.workbench.uploads import unused

_MOST_SHOWN = 20_000  # features of a layer on the map


def demo(job: Job, asked: Spoken) -> dict[str, Any]:
    folder = job.bench.home / ("krasyliv-demo" if asked.language == "en" else f"krasyliv-demo-{asked.language}")
    return {"study": job.bench.admit(copy_demo(folder, language=asked.language))}


def questions(job: Job, asked: Answers) -> dict[str, Any]:
    return _sent(job, *_form(job, asked))


def create(job: Job, asked: Answers) -> dict[str, Any]:
    """Writes the study once it has no problems. Until then it gives the form, with those."""
    (form, surveys), uploads = _form(job, asked), job.bench.uploads
    settings = {"name": form.fields["name"].value, "language": asked.language}
    layers, rules = {role: each.keys for role, each in surveys.items()}, form.fields["rules"].value
    if form.is_complete:
        try:
            job.bench.session._checked_analyses(Study(**settings, **layers, landuse={"rules": rules}), **job.watch)
        except InputError as error:
            for problem in error.problems:
                roles = (role for role in layers if f"[{role}]" in problem or problem.startswith(role))
                form.blame(next(roles, "pipelines"), problem.replace(str(uploads.folder / "_")[:-1], ""))
    if not form.is_complete:
        return _sent(job, form, surveys)
    write_study({**settings, **layers}, rules, file := unused(uploads.folder / "study.toml"))
    uploads.protect([keys["path"].name for keys in layers.values()])
    return {"study": job.bench.admit(file)}


def _form(job: Job, asked: Answers) -> tuple[Form, dict[str, Survey]]:
    job.report("Reading inputs", 0, 1)
    form, uploads = Form(asked), job.bench.uploads
    found = {role: LayerFields(form, role, uploads.folder).add(uploads.datasets) for role in NAMED_BY}
    route, titles = found["pipelines"], built_in_titles(asked.language)
    rules = form.add("rules", "ua" if route and route.in_ukraine else "", options=[("", ""), *titles.items()])
    rules.problems += [form.say("ask_rules")] * (rules.value not in titles)
    form.add("name", Path(form.fields["pipelines.path"].value).stem)
    return form, {role: each for role, each in found.items() if each}


def _sent(job: Job, form: Form, surveys: dict[str, Survey]) -> dict[str, Any]:
    uploads = job.bench.uploads
    return {
        "fields": [vars(each) for each in form.fields.values()] if uploads.datasets else [],
        "unused": uploads.all_but([form.fields[f"{role}.path"].value for role in NAMED_BY]),
        "folder": str(uploads.folder),
        "layers": {role: _preview(each.shapes) for role, each in surveys.items() if each.shapes is not None},
    }


def _preview(shapes: Geometries) -> dict[str, Any]:
    shapes = shapes[np.isfinite(shapely.bounds(shapes)).all(axis=1)]
    shown = shapes[:: len(shapes) // _MOST_SHOWN + 1]
    return {"shapes": pack_shapes(shown, simplify=True).shapes, "count": len(shapes)}
