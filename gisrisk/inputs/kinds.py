"""The kinds of equipment, stations and things that a line crosses, and the words for them."""

import pandas as pd

from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.fields import EQUIPMENT, HYDROGEN, SOURCE_FIELDS, Field, Role, words
from gisrisk.inputs.substances import hydrogen_in

EQUIPMENT_KINDS = words(
    {
        "pipe": "pipe, piping, pipeline, труба, трубопровід, газопровід, обв'язка",
        "vessel": "vessel, separator, scrubber, filter, посудина, сепаратор, пиловловлювач, фільтр",
        "compressor": "compressor, compressor unit, компресор, гпа, нагнітач",
        "cooler": "cooler, аво, апо, охолоджувач",
        "column": "column, колона",
        "valve": "valve, кран, засувка",
        "tank": "tank, oil tank, резервуар, бак",
        "building": "building, hall, будівля, цех",
        "other": "other, інше",
    }
)
_CONTEXT_KINDS = words(
    {
        "road": "road, street, highway, дорога, автодорога, вулиця",
        "rail": "rail, railway, railroad, залізниця",
        "water": "water, waterway, river, stream, canal, річка, струмок, канал",
    }
)
_STATION_KINDS = words(
    {
        "compressor": "compressor, compressor station, кс, компресорна, компресорна станція",
        "distribution": "distribution, distribution station, грс, газорозподільна станція",
    }
)
HOLDS_GAS = frozenset({"pipe", "vessel", "compressor", "cooler", "column", "valve"})


def equipment_kind(written: pd.Series) -> pd.Series:
    """The kind that each word stands for; missing where it is not known."""
    return written.map(lambda word: EQUIPMENT_KINDS.get(plain_name(word)))


def may_take_default(role: Role, field: Field, values: pd.DataFrame, stated: pd.DataFrame) -> pd.Series | bool:
    """A default diameter must not turn an oil tank or a building into a source, nor a default share dilute hydrogen."""
    may: pd.Series | bool = True
    if role is EQUIPMENT and field in SOURCE_FIELDS:
        dry = equipment_kind(values["kind"]).isin(["tank", "building"])
        may = ~dry | stated["diameter"] | stated["pressure"]
    if field in SOURCE_FIELDS and field.name in ("grade", "smys"):
        may = may & ~stated[["grade", "smys"]].any(axis=1)
    if field is HYDROGEN:
        pure = [name for name in values["substance"].unique() if hydrogen_in(name) == "pure"]
        may = may & ~values["substance"].isin(pure)
    return may


def context_kind(written: pd.Series) -> pd.Series:
    return written.map(lambda word: _CONTEXT_KINDS.get(plain_name(word)))


def station_kind(written: pd.Series) -> pd.Series:
    return written.map(lambda word: _STATION_KINDS.get(plain_name(word)))
