"""The form of a new study. A field is named by its key in the study, like ``pipelines.crs``."""

from dataclasses import dataclass, field
from typing import Any

from gisrisk.workbench.messages import Spoken
from gisrisk.workbench.wording import key_named, wording_in

NONE = "-"  # the answer "no file" or "no column"


class Answers(Spoken):
    answers: dict[str, str] = {}
    about: dict[str, str] = {}  # of each field, as it was when it was answered


@dataclass
class FormField:
    name: str
    value: str = ""
    about: str = ""  # stands for the file, layer or column that it asks about
    options: list[tuple[str, str]] | None = None  # each value with its label
    several: bool = False  # of the options may be chosen, a line for each
    example: str = ""
    problems: list[str] = field(default_factory=list)
    cure: tuple[str, str] | None = None  # a value that would mend them, with the label of its button


@dataclass
class Form:
    """The fields that the answers so far call for."""

    asked: Answers
    fields: dict[str, FormField] = field(default_factory=dict)

    def answer(self, name: str, about: str = "") -> str:
        """One that was given about something else no longer holds: another file may have another unit."""
        return self.asked.answers.get(name, "").strip() if self.asked.about.get(name, about) == about else ""

    def add(self, name: str, otherwise: str = "", about: str = "", **more: Any) -> FormField:
        self.fields[name] = FormField(name, self.answer(name, about) or otherwise, about, **more)
        return self.fields[name]

    def say(self, key: str, **values: Any) -> str:
        return wording_in(self.asked.language).say_in("workbench_form", key, **values)

    def blame(self, role: str, problem: str) -> None:
        """Beside the field that it names, or else beside the file."""
        own = {name.removeprefix(f"{role}."): each for name, each in self.fields.items() if name.startswith(f"{role}.")}
        file = own.pop("path")
        own |= {key.removeprefix("defaults."): each for key, each in own.items() if each.value}
        own.get(key_named(problem, own) or "", file).problems.append(problem)

    @property
    def is_complete(self) -> bool:
        return not any(each.problems for each in self.fields.values())
