"""The ``[[measures]]`` of a study: each is one stretch by its chainage, or a layer on which several are drawn."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, get_args

import pandas as pd
import shapely
from pydantic import BeforeValidator, Field, model_validator

from gisrisk.errors import InputError, listing, suggest
from gisrisk.inputs import fields, units
from gisrisk.inputs.columns import is_named, plain_name
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.schema import LayerSpec, quantity
from gisrisk.inputs.values import as_text, parse_value
from gisrisk.physics.failure_causes import CAUSES

Kind = Literal["slab", "slab_and_tape", "cover", "wall", "pressure", "factor"]
KINDS: tuple[Kind, ...] = get_args(Kind)
AGAINST_DIGGING = ("slab", "slab_and_tape", "cover")
VALUES = {
    "cover": units.COVER,
    "wall": units.WALL,
    "pressure": units.PRESSURE,
    "factor": units.plain("0.5", 0, 1e3),
}
_OTHER_NAMES = {"material_or_weld": "material", "weld": "material", "natural_forces": "natural_force"}
_YEARS = units.Measure(dict.fromkeys(["", "yr", "year", "years"], units.Unit(1.0)), "50 yr", (0.01, 1000))
_SEEMS_TO_MATTER = re.compile(
    r"^(start|end|from|to)\b|chainage|caus|price|cost(?! per death)|причин|варт|пікет|почат|кінец"
)
_OWN_KEYS = ("id", "name", "kind", "source", "value", "causes", "cost", "years")
MEASURES = fields.Role(
    "measures",
    ("line", "area"),
    (
        fields.ID,
        fields.NAME,
        fields.Field("kind", fields.aliases("measure, вид, тип, захід")),
        fields.Field("source", fields.aliases("source id, pipeline, газопровід")),
        fields.Field("value", fields.aliases("значення")),
        fields.Field("causes", fields.aliases("cause, причини, причина")),
        fields.Field("cost", fields.aliases("price, вартість, ціна"), units.plain("120", 0, 1e15)),
        fields.Field("years", measure=_YEARS),
    ),
    essential=True,
)


def _code(written: object) -> str:
    return plain_name(written).replace(" ", "_")


def cause_named(written: object) -> str:
    if (cause := _OTHER_NAMES.get(code := _code(written), code)) not in CAUSES:
        raise InputError(f"{written!r} is not a cause of failure. {suggest(code, CAUSES)}")
    return cause


def _text(value: object) -> object:
    return as_text(pd.Series([value]))[0] if isinstance(value, int | float) else value


def _listed(value: object) -> object:
    return ", ".join(map(str, value)) or "none" if isinstance(value, list | tuple) else value


Chainage = Annotated[float, *quantity(units.CHAINAGE)]


class MeasureSpec(LayerSpec):
    """With a layer, its own keys are the defaults of the features."""

    id: Annotated[str | None, BeforeValidator(_text)] = None
    name: str | None = None
    kind: str | None = None
    source: Annotated[str | None, BeforeValidator(_text)] = None
    start: Chainage | None = None
    end: Chainage | None = None
    value: str | float | None = None
    causes: Annotated[str | None, BeforeValidator(_listed)] = None
    cost: Annotated[float, Field(ge=0, strict=True)] | None = None
    years: Annotated[float, *quantity(_YEARS)] | None = None

    @property
    def is_drawn(self) -> bool:
        return self.path is not None or self.data is not None

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if self.is_drawn:
            if self.model_fields_set & {"id", "start", "end"} or (self.path is not None and self.data is not None):
                raise ValueError("A layer of measures says where each lies. Give it one path, and no id, start or end.")
            return self
        if stray := [key for key in LayerSpec.model_fields if getattr(self, key)]:
            raise ValueError(f"{stray[0]} is for a layer of measures. Give its path, or leave {stray[0]} out.")
        if self.source is None:
            raise ValueError('Name the source by its id, like source = "trunk east", or give the path of a layer.')
        if self.end is not None and self.end <= (self.start or 0):
            raise ValueError("The end must lie beyond the start.")
        Wanted.of(self.model_dump(include={*_OWN_KEYS}), "")
        return self

    def as_layer(self) -> LayerSpec:
        own = self.model_dump(include={*_OWN_KEYS}, exclude_none=True)
        return self.model_copy(update={"defaults": own | self.defaults})


@dataclass(frozen=True)
class Terms:
    """What a measure is, wherever it lies."""

    id: str
    name: str | None
    kind: Kind
    value: float | None  # in SI
    causes: tuple[str, ...]  # of a factor; none stands for all
    cost: float | None
    years: float | None


@dataclass(frozen=True)
class Wanted(Terms):
    """A measure as the study gives it, before it is placed on the sources."""

    source: str | None
    start: float | None = None
    end: float | None = None
    shape: shapely.Geometry | None = None

    @classmethod
    def of(cls, row: dict[str, Any], usual_id: str, **place: Any) -> Self:
        row = {key: None if pd.isna(row[key]) else row[key] for key in _OWN_KEYS}
        kind, value, causes = _code(row["kind"] or ""), row["value"], row["causes"]
        if kind not in KINDS:
            raise InputError(f"The kind of a measure cannot be {row['kind'] or ''!r}. {suggest(kind, KINDS)}")
        if (measure := VALUES.get(kind)) is None and value is not None:
            raise InputError(f"A measure of kind {kind!r} takes no value. Leave it out, or use the kind 'factor'.")
        if measure and value is None:
            raise InputError(f'A measure of kind {kind!r} needs a value, like "{measure.example}".')
        if causes is not None and kind != "factor":
            raise InputError("Only a measure of kind 'factor' takes causes. Leave them out.")
        named = {cause_named(each) for each in re.split("[,;]", causes)} if causes is not None else set()
        read: dict[str, Any] = {
            "id": row["id"] or usual_id,
            "kind": kind,
            "value": measure and parse_value(fields.Field("value", measure=measure), value, None),
            "causes": tuple(cause for cause in CAUSES if cause in named),
            "years": row["years"] and _YEARS.parse(row["years"]),
        }
        return cls(**row | read | place)

    @classmethod
    def written(cls, spec: MeasureSpec, number: int) -> Self:
        return cls.of(spec.model_dump(include={*_OWN_KEYS}), f"M{number}", start=spec.start, end=spec.end)

    @classmethod
    def drawn(cls, layer: Layer) -> list[Self]:
        """Problems go to the layer's log."""
        found, unread = [], []
        for header in layer.columns.columns:
            is_read = any(is_named(field, header, layer.mapped) for field in MEASURES.fields)
            unread += [header] * bool(not is_read and _SEEMS_TO_MATTER.search(plain_name(header)))
        if unread:
            layer.log.warn(
                "measure_columns_unread",
                "The columns {columns} were not read. A drawn measure takes all the pipe that it is drawn on. If one "
                'holds its causes or its cost, name it, like columns = {{ cost = "{column}" }}.',
                columns=listing(map(repr, unread)),
                column=unread[0],
            )
        for row, shape in zip(layer.values.to_dict("records"), layer.geometry, strict=True):
            try:
                found.append(cls.of({str(key): cell for key, cell in row.items()}, "", shape=shape))
            except InputError as error:
                layer.log.problem(str(error), [row["id"]])
        return found
