"""The keys that every study has. Each analysis adds its own."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, create_model

from gisrisk.inputs.schema import Folded, Names, Table

Output = Literal["geopackage", "map", "report", "workbook", "word"]
_People = Annotated[tuple[str, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)]


class Document(Table):
    """What the report says of itself."""

    organisation: str = ""
    number: Annotated[str, BeforeValidator(lambda given: str(given) if type(given) is int else given)] = ""
    authors: _People = ()
    checked_by: _People = ()
    approved_by: _People = ()
    past_emergencies: str = ""


class Settings(Table):
    format: Annotated[Literal[1], BeforeValidator(lambda number: 1 if number == "1" else number)] = 1
    name: str = "Untitled study"
    description: str = ""
    language: Annotated[Literal["en", "uk"], Folded] = "en"
    analyses: tuple[str, ...] | None = None
    outputs: Annotated[tuple[Output, ...], Names] = ("geopackage", "map", "report", "workbook")
    currency: str = ""  # the unit of costs, budgets and the values of buildings
    document: Document | None = None

    @property
    def has_report(self) -> bool:
        return "report" in self.outputs or "word" in self.outputs

    def names(self, analysis: str) -> bool:
        return analysis in (self.analyses or ())

    def wants(self, analysis: str) -> bool:
        """Whether to run an analysis that the inputs allow."""
        return self.analyses is None or self.names(analysis)

    def changed(self) -> dict[str, Any]:
        """What differs from the defaults, by its dotted key. Repeated tables are numbered from 1."""
        told = {"name", "description", "document"}
        return _flat("", self.model_dump(mode="json", exclude_defaults=True, exclude=told, fallback=str))


def _flat(key: str, value: Any) -> dict[str, Any]:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value, 1))
    if not isinstance(value, dict):
        return {key.removeprefix("."): value}
    return {name: leaf for part, inner in value.items() for name, leaf in _flat(f"{key}.{part}", inner).items()}


def study_schema(parts: Sequence[type[Settings]], names: Sequence[str]) -> type[Settings]:
    """One schema with the keys of all the parts, of which a later one may derive from an earlier one."""
    choice: Any = Literal[tuple(names)]
    analyses: Any = Annotated[tuple[choice, ...] | None, Names], None
    bases: tuple[type[Settings], ...] = *reversed([part for part in parts if part is not Settings]), Settings
    return create_model("Settings", __base__=bases, analyses=analyses)
