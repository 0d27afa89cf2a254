"""The form that makes a study of dropped files. A field is named by its key in the study, like ``pipelines.crs``."""

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gisrisk.analyses.planning.rules import BUILT_IN, read_rules
from gisrisk.api import Study
from gisrisk.api.survey import Question, Survey, survey
from gisrisk.api.template import write_study
from gisrisk.engine.watched_files import stamps
from gisrisk.errors import InputError
from gisrisk.inputs import where
from gisrisk.inputs.fields import DIAMETER, PRESSURE
from gisrisk.inputs.log import Log
from gisrisk.outputs.demo import copy_demo
from gisrisk.outputs.webmap.packing import pack_shapes
from gisrisk.workbench.bench import Job
from gisrisk.workbench.messages import Spoken
from gisrisk.workbench.uploads import unused
from gisrisk.workbench.wording import key_named, wording_in

_ROLES = ("pipelines", "buildings", "equipment", "stations")
_NONE = "-"  # the answer "no file" or "no column"
_SIZES = (DIAMETER, PRESSURE)
_OPTIONAL = ("wall", "grade", "cover")
_KEYS = (
    *("layer", "where", "crs"),
    *(f"columns.{name}" for name in ("id", "northing", "easting", "line")),
    *(f"{table}.{each.name}" for each in _SIZES for table in ("columns", "units", "defaults")),
    *(f"defaults.{name}" for name in _OPTIONAL),
)
_MOST_SHOWN = 20_000  # features of a layer on the map


class Answers(Spoken):
    answers: dict[str, str] = {}


@dataclass
class FormField:
    name: str
    value: str = ""
    options: list[tuple[str, str]] | None = None  # each value with its label
    example: str = ""
    problems: list[str] = field(default_factory=list)
    cure: tuple[str, str] | None = None  # a value that would mend them, with the label of its button


@dataclass
class Form:
    """The fields that the answers so far call for."""

    asked: Answers
    folder: Path
    datasets: list[str]
    fields: dict[str, FormField] = field(default_factory=dict)
    surveys: dict[str, Survey] = field(default_factory=dict)

    def add(self, name: str, value: str = "", **more: Any) -> FormField:
        return self.fields.setdefault(name, FormField(name, self.asked.answers.get(name) or value, **more))

    def say(self, key: str, **values: Any) -> str:
        return wording_in(self.asked.language).say_in("workbench_form", key, **values)

    def blame(self, role: str, problem: str) -> None:
        """Beside the field that it names, or else beside the file."""
        own = {name.removeprefix(f"{role}."): each for name, each in self.fields.items() if name.startswith(f"{role}.")}
        typed = {key.removeprefix("defaults."): each for key, each in own.items() if each.value and key != "path"}
        named = key_named(problem, [key.replace(".", r"\.") for key in (*own, *typed) if key != "path"] or ["path"])
        (own.get(named or "") or typed.get(named or "") or own["path"]).problems.append(problem)

    @property
    def is_complete(self) -> bool:
        return not any(each.problems for each in self.fields.values())

    def sent(self) -> dict[str, Any]:
        used = {each.value for name, each in self.fields.items() if name.endswith(".path")}
        return {
            "fields": [vars(each) for each in self.fields.values()] if self.datasets else [],
            "unused": [name for name in self.datasets if name not in used],
            "folder": str(self.folder),
            "layers": {role: _preview(each.shapes) for role, each in self.surveys.items() if each.shapes is not None},
        }


def demo(job: Job, asked: Spoken) -> dict[str, Any]:
    folder = job.bench.home / ("krasyliv-demo" if asked.language == "en" else f"krasyliv-demo-{asked.language}")
    return {"study": job.bench.admit(copy_demo(folder, language=asked.language))}


def questions(job: Job, asked: Answers) -> dict[str, Any]:
    return _form(job, asked).sent()


def create(job: Job, asked: Answers) -> dict[str, Any]:
    """Writes the study once it has no problems. Until then it gives the form, with those."""
    form = _form(job, asked)
    paths = {role: form.fields[f"{role}.path"].value for role in form.surveys}
    layers = {role: each.keys | {"path": form.folder / paths[role]} for role, each in form.surveys.items()}
    settings, rules = (
        layers | {"name": form.fields["name"].value, "language": asked.language},
        form.fields["rules"].value,
    )
    if form.is_complete:
        try:
            job.bench.session._checked_analyses(Study(**settings, landuse={"rules": rules}), **job.watch)
        except InputError as error:
            for problem in error.problems:
                role = next(
                    (each for each in layers if f"[{each}]" in problem or problem.startswith(each)), "pipelines"
                )
                form.blame(role, problem.replace(f"{form.folder}/", ""))
    if not form.is_complete:
        return form.sent()
    write_study(settings, rules, file := unused(form.folder / "study.toml"))
    job.bench.uploads.protect(list(paths.values()))
    return {"study": job.bench.admit(file)}


def _form(job: Job, asked: Answers) -> Form:
    job.report("Reading inputs", 0, 1)
    form = Form(asked, job.bench.uploads.folder, job.bench.uploads.datasets)
    for role in _ROLES:
        options = [(_NONE, form.say("no_file")), *((name, name) for name in form.datasets)]
        chosen = form.add(f"{role}.path", options=options)
        chosen.value = chosen.value or _likely_file(form, role)
        if chosen.value in form.datasets:
            _add_layer(form, role, chosen.value)
        elif chosen.value != _NONE or role == "pipelines":
            chosen.problems.append(form.say("ask_path"))
    route, titles = form.surveys.get("pipelines"), _rule_titles(asked.language)
    rules = form.add("rules", "ua" if route and route.in_ukraine else "", options=[("", ""), *titles.items()])
    rules.problems += [form.say("ask_rules")] * (rules.value not in titles)
    form.add("name", Path(form.fields["pipelines.path"].value).stem)
    return form


def _likely_file(form: Form, role: str) -> str:
    """One that is named for the role, or has a layer that is. Lines may be a route, and areas may be buildings."""
    fitting = []
    for name in form.datasets:
        stem = Path(name).stem.casefold()
        if role.removesuffix("s") in stem:
            return name
        try:
            found = _surveyed(form, role, name, {})
        except InputError:
            continue
        if str(found.keys.get("layer")).casefold() == role:
            return name
        if role == "pipelines":
            fitting += [name] * (found.drawn is None or 1 in shapely.get_dimensions(found.drawn))
        elif role == "buildings" and found.drawn is not None and not any(each[:-1] in stem for each in _ROLES[2:]):
            fitting += [name] * bool(np.median(shapely.get_dimensions(found.drawn)) == 2)
    return next(iter(fitting or form.datasets * (role == "pipelines")), _NONE)


def _add_layer(form: Form, role: str, name: str) -> None:
    given = {key: text for key in _KEYS if (text := form.asked.answers.get(f"{role}.{key}", "").strip())}
    found = Survey(role, {})
    problems: tuple[str, ...] = ()
    try:
        found = form.surveys[role] = _surveyed(form, role, name, given)
    except InputError as error:
        problems = error.problems
    if layers := _layers(form, role, name):
        form.add(f"{role}.layer", found.keys.get("layer", ""), options=[("", ""), *((each, each) for each in layers)])
    asks = {key: question for question in found.questions for key in _keys_of(question)}
    shown = {*given, *asks}
    if role == "pipelines":
        shown |= {"where", *(f"{table}.{each.name}" for each in _SIZES for table in ("columns", "defaults"))}
        shown |= {f"defaults.{each}" for each in _OPTIONAL}
    for key in (each for each in _KEYS if each in shown):
        each = form.add(f"{role}.{key}", **_look(form, key, found))
        if question := asks.get(key):
            each.problems.append(_asking(form, key, question, found))
    if found.inert:
        each, names = form.fields[f"{role}.where"], [name for names in found.inert.values() for name in names]
        each.problems.append(form.say("ask_inert", names=", ".join(names)))
        each.cure = (
            " AND ".join([*[f"({each.value})"] * bool(each.value), where.without(found.inert)]),
            form.say("leave_out"),
        )
    for problem in problems:
        form.blame(role, problem)


def _keys_of(question: Question) -> list[str]:
    is_table = isinstance(question.example, dict)
    return [f"{question.key}.{name}" for name in question.example] if is_table else [question.key]


def _look(form: Form, key: str, found: Survey) -> dict[str, Any]:
    table, _, name = key.partition(".")
    size = next((each.measure for each in _SIZES if each.name == name), None)
    if table == "columns" and found.columns:
        recognised = form.say("recognised", column=found.read_from[name]) if name in found.read_from else ""
        return {
            "options": [("", recognised), (_NONE, form.say("no_column")), *((each, each) for each in found.columns)]
        }
    if table == "units" and size:
        return {"options": [(each, each) for each in ("", *size.usual)]}
    return {"example": wording_in(form.asked.language).text["workbench_example"].get(name or key, "")}


def _asking(form: Form, key: str, question: Question, found: Survey) -> str:
    if question.key == "defaults":
        return form.say("ask_rest" if key.partition(".")[2] in found.read_from else "ask_all")
    if question.key in ("layer", "units"):
        return form.say(f"ask_{question.key}", sample=question.sample)
    return f"{form.say(f'ask_{question.key}')} {question.text}"


def _layers(form: Form, role: str, name: str) -> list[str]:
    try:
        return _surveyed(form, role, name, {}).layers
    except InputError:
        return []


def _surveyed(form: Form, role: str, name: str, given: dict[str, str]) -> Survey:
    path = form.folder / name
    return _kept_survey(role, path, tuple(given.items()), repr(stamps(path, form.folder)))


@lru_cache(maxsize=24)
def _kept_survey(role: str, path: Path, given: tuple[tuple[str, str], ...], _stamps: str) -> Survey:
    keys: dict[str, Any] = {"path": path}
    for key, text in given:
        table, _, name = key.partition(".")
        keys[table] = keys.get(table, {}) | {name: "" if text == _NONE else text} if name else text
    return survey(role, keys, path)


@lru_cache
def _rule_titles(language: str) -> dict[str, str]:
    found = {name: read_rules(Path(name), Path(), Log()) for name in BUILT_IN}
    return {name: each.content.title.said_in(language) for name, each in found.items() if each}


def _preview(shapes: np.ndarray) -> dict[str, Any]:
    shapes = shapes[np.isfinite(shapely.bounds(shapes)).all(axis=1)]
    shown = shapes[:: len(shapes) // _MOST_SHOWN + 1]
    return {"shapes": pack_shapes(shown, simplify=True).shapes, "count": len(shapes)}
