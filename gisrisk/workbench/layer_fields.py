"""The fields of the form for one layer of a new study: its file, and what that leaves open."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gisrisk.api.survey import Question, Survey, survey
from gisrisk.engine.watched_files import stamps
from gisrisk.errors import InputError
from gisrisk.inputs import where
from gisrisk.inputs.fields import ANY_SHAPE, DIAMETER, PRESSURE, ROLES
from gisrisk.workbench.form import NONE, Form
from gisrisk.workbench.wording import wording_in

NAMED_BY = {
    "pipelines": ("pipe", "route", "газопров", "трас"),
    "buildings": ("building", "house", "будів", "будин"),
    "equipment": ("equipment", "обладнан"),
    "stations": ("station", "fence", "станці", "огорож"),
}
_SIZES = {each.name: each for each in (DIAMETER, PRESSURE)}
_OPTIONAL = [f"defaults.{name}" for name in ("wall", "grade", "cover")]
_KEYS = (
    *("where", "crs"),
    *(f"columns.{name}" for name in ("id", "northing", "easting", "line")),
    *(f"{table}.{name}" for name in _SIZES for table in ("columns", "units", "defaults")),
    *_OPTIONAL,
)
_ALWAYS_OF_PIPELINES = {
    "where",
    *(f"{table}.{name}" for name in _SIZES for table in ("columns", "defaults")),
    *_OPTIONAL,
}


@dataclass(frozen=True)
class LayerFields:
    form: Form
    role: str
    folder: Path

    def add(self, datasets: list[str]) -> Survey | None:
        """None if it has no file, or one that cannot be read."""
        options = [("", ""), (NONE, self.form.say("no_file")), *((name, name) for name in datasets)]
        file = self.form.add(f"{self.role}.path", options=options)
        file.value = file.value or self._likely_file(datasets)
        if file.value in datasets:
            return self._add_keys(file.value)
        if file.value != NONE or self.role == "pipelines":
            file.problems.append(self.form.say("ask_route" if self.role == "pipelines" else "ask_path"))
        return None

    def _likely_file(self, datasets: list[str]) -> str:
        """The only one that fits and is named for it; of a route, the only one that fits. In doubt, none is chosen."""
        looks = {name: self._first_look(name) for name in datasets}
        fitting = [name for name, found in looks.items() if found and self._fits(found)]
        named = [
            name
            for name, found in looks.items()
            if (found is None or name in fitting)
            and any(map(self._is_named, [Path(name).stem, *(found.layers if found else ())]))
        ]
        for some in (named, fitting or datasets) if self.role == "pipelines" else (named,):
            if len(some) == 1:
                return some[0]
        return "" if named or (fitting and self.role == "buildings") else NONE

    def _is_named(self, name: str) -> bool:
        return any(word in name.casefold() for word in NAMED_BY[self.role])

    def _fits(self, found: Survey) -> bool:
        if found.drawn is None:  # a layer or some columns must be chosen first
            return bool(found.layers) or self.role == "pipelines"
        dimensions = np.unique(shapely.get_dimensions(found.drawn))
        return any(ANY_SHAPE[each] in ROLES[self.role].shapes for each in dimensions if each >= 0)

    def _first_look(self, name: str) -> Survey | None:
        try:
            return _kept_survey(self.role, self.folder / name, (), self._edition(name))
        except InputError:
            return None

    def _edition(self, name: str) -> str:
        return repr(stamps(Path(name), self.folder))

    def _add_keys(self, name: str) -> Survey | None:
        form, role = self.form, self.role
        layer = self._add_layer(name)
        of_layer = f"{self._edition(name)} {layer}"
        about = {key: name if key.startswith("defaults") else of_layer for key in _KEYS}
        about |= {f"units.{each}": f"{of_layer} {form.answer(f'{role}.columns.{each}', of_layer)}" for each in _SIZES}
        given = {key: text for key in _KEYS if (text := form.answer(f"{role}.{key}", about[key]))}
        found, problems = None, list[str]()
        try:
            found = _kept_survey(role, self.folder / name, (("layer", layer), *given.items()), self._edition(name))
        except InputError as error:
            problems += error.problems
        known = found or Survey(role, {})
        asks = {key: question for question in known.questions for key in _keys_of(question)}
        shown = {*given, *asks, *(_ALWAYS_OF_PIPELINES if role == "pipelines" else ())}
        for key in (each for each in _KEYS if each in shown):
            each = form.add(f"{role}.{key}", about=about[key], **self._look(key, known))
            each.problems += [self._asking(key, asks[key], known)] if key in asks else []
        if known.inert:
            each, names = form.fields[f"{role}.where"], [name for names in known.inert.values() for name in names]
            each.problems.append(form.say("ask_inert", names=", ".join(names)))
            conditions = [f"({each.value})"] * bool(each.value) + [where.without(known.inert)]
            each.cure = " AND ".join(conditions), form.say("leave_out")
        for problem in problems:
            form.blame(role, problem)
        return found

    def _add_layer(self, name: str) -> str:
        """The chosen layers, if the file has several that fit. It takes only one that alone is named for the role."""
        if not (layers := (found := self._first_look(name)) and found.layers):
            return ""
        named, options = [*filter(self._is_named, layers)], [(each, each) for each in layers]
        likely = named[0] if len(named) == 1 else ""
        chosen = self.form.add(f"{self.role}.layer", likely, self._edition(name), options=options, several=True)
        if chosen.value in ("", NONE):
            chosen.problems.append(self.form.say("ask_layer"))
            return ""
        return chosen.value

    def _look(self, key: str, found: Survey) -> dict[str, Any]:
        table, _, name = key.partition(".")
        if table == "columns" and found.columns:
            recognised = self.form.say("recognised", column=found.read_from[name]) if name in found.read_from else ""
            others = [(each, each) for each in found.columns]
            return {"options": [("", recognised), (NONE, self.form.say("no_column")), *others]}
        if table == "units" and (measure := _SIZES[name].measure):
            return {"options": [(each, each) for each in ("", *measure.usual)]}
        return {"example": wording_in(self.form.asked.language).text["workbench_example"].get(name or key, "")}

    def _asking(self, key: str, question: Question, found: Survey) -> str:
        if question.key == "defaults":
            return self.form.say("ask_rest" if key.partition(".")[2] in found.read_from else "ask_all")
        if question.key == "units":
            return self.form.say("ask_units", sample=question.sample)
        return f"{self.form.say(f'ask_{question.key}')} {question.text}"


def _keys_of(question: Question) -> list[str]:
    is_table = isinstance(question.example, dict)
    return [f"{question.key}.{name}" for name in question.example] if is_table else [question.key]


@lru_cache(maxsize=32)
def _kept_survey(role: str, path: Path, given: tuple[tuple[str, str], ...], _edition: str) -> Survey:
    keys: dict[str, Any] = {"path": path}
    for key, text in given:
        table, _, name = key.partition(".")
        if name:
            keys.setdefault(table, {})[name] = "" if text == NONE else text
        else:
            keys[key] = text.split("\n") if key == "layer" and "\n" in text else text
    return survey(role, keys, path)
