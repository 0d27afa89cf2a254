"""The inputs of the supply analysis: supplies, consumers, stations and valves, and candidate repairs."""

from dataclasses import replace
from pathlib import Path

from gisrisk.analyses.supply.settings import RepairsSpec, SupplySpec
from gisrisk.inputs import units
from gisrisk.inputs.fields import ID, NAME, REPAIR_TIME, Field, Role, aliases, words
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.log import Log

_KINDS = {
    "supply": "supply, source, inlet, джерело, вхід",
    "consumer": "consumer, customer, outlet, споживач, грс",
    "station": "station, compressor, compressor station, станція, кс",
    "valve": "valve, кран, засувка",
}
_AMOUNT = units.plain("120", 0, 1e15)
_AVAILABILITY = units.Measure({"": units.Unit(1.0), "%": units.Unit(0.01)}, "99.9 %", (0.0, 1.0), (0.5, 1.0))
SUPPLY = Role(
    "supply",
    ("point", "area"),
    (
        ID,
        NAME,
        Field("kind", aliases("вид, тип, type"), words=words(dict(_KINDS.items()))),
        Field("demand", aliases("споживання, витрата"), _AMOUNT),
        Field("required_availability", aliases("required, required a, коефіцієнт готовності"), _AVAILABILITY),
        Field("failure_rate", aliases("інтенсивність відмов"), units.RATE),
        REPAIR_TIME,
    ),
    essential=True,
)
REPAIRS = Role(
    "repairs",
    (),
    (
        ID,
        NAME,
        Field("element", aliases("source, source id, pipeline, елемент, ділянка")),
        Field("cost", aliases("вартість"), _AMOUNT),
        Field("rate", aliases("rate after, rate afterwards, failure rate"), units.ANY_RATE),
    ),
    essential=True,
)


def read_supply(spec: SupplySpec, folder: Path, log: Log) -> Layer | None:
    layer = read_layer(SUPPLY, spec, folder, log)
    if layer is None:
        return None
    kind, stated = layer.values["kind"], layer.stated
    layer.log.problem(f"It has no kind. Give one of: {', '.join(_KINDS)}.", layer.ids[~stated["kind"]])
    layer.log.problem(
        "A consumer needs a demand, in any unit that is the same for all.",
        layer.ids[(kind == "consumer") & ~stated["demand"]],
    )
    for needed in ("supply", "consumer"):
        if stated["kind"].all() and kind.notna().all() and not (kind == needed).any():
            layer.log.problem(f"The network needs a feature of kind {needed!r}. Add one.")
    perfect = kind.isin(["station", "valve"]) & ~stated["failure_rate"]
    layer.log.warn("never_fails", "It has no failure_rate, so it was taken never to fail.", layer.ids[perfect])
    return replace(layer, values=layer.values.fillna({"failure_rate": 0.0, "required_availability": 0.0}))


def read_repairs(spec: RepairsSpec, folder: Path, log: Log) -> Layer | None:
    layer = read_layer(REPAIRS, spec, folder, log)
    if layer is not None:
        for name in ("element", "cost", "rate"):
            layer.log.problem(f"It has no {name}. Fill it in.", layer.ids[~layer.stated[name]])
    return layer
