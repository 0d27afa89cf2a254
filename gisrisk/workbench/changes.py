"""The changes that the page may try, as the tables of a study file. None of their keys can name a file."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from gisrisk.inputs.measures import Kind


class Sent(BaseModel):
    """Something that the page sends."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class SourceChange(Sent):
    key: Literal["overrides"]
    sources: list[str] | None = None
    values: dict[Literal["pressure", "wall", "grade", "cover", "hydrogen"], str]

    def tables(self) -> list[dict[str, Any]]:
        return [self.model_dump(exclude={"key"}, exclude_none=True)]


class Measure(Sent):
    kind: Kind
    source: str
    start: str | None = None
    end: str | None = None
    value: str | float | None = None


class MeasuresChange(Sent):
    key: Literal["measures"]
    measures: Annotated[list[Measure], Field(min_length=1)]

    def tables(self) -> list[dict[str, Any]]:
        return [each.model_dump(exclude_none=True) for each in self.measures]


class WindChange(Sent):
    key: Literal["weather"]
    speed: str
    direction: str | None = None

    def tables(self) -> list[dict[str, Any]]:
        return [{"cases": [self.model_dump(exclude={"key"}, exclude_none=True)]}]


Change = Annotated[SourceChange | MeasuresChange | WindChange, Field(discriminator="key")]
