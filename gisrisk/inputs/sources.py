"""Decides which pipelines and equipment are sources, and that each has what a source needs."""

from dataclasses import replace

import pandas as pd

from gisrisk.errors import listing
from gisrisk.inputs import columns
from gisrisk.inputs.construction import with_construction
from gisrisk.inputs.fields import DIAMETER, PRESSURE
from gisrisk.inputs.geometry import closed_as_areas
from gisrisk.inputs.kinds import EQUIPMENT_KINDS, HOLDS_GAS, equipment_kind
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.substances import hydrogen_in, may_name_gas, may_name_substance, substance_of
from gisrisk.inputs.values import as_text


def completed(pipelines: Layer | None, equipment: Layer | None) -> tuple[Layer | None, Layer | None]:
    return (
        None if pipelines is None else with_construction(_complete_pipelines(pipelines)),
        None if equipment is None else with_construction(_complete_equipment(equipment, pipelines)),
    )


def _complete_pipelines(layer: Layer) -> Layer:
    every = pd.Series(True, index=layer.values.index)
    layer = _with_hydrogen(layer, every)
    _check_sources(layer, every)
    return _with_burial(replace(layer, values=layer.values.assign(kind="pipeline")), every, buried=True)


def _complete_equipment(layer: Layer, pipelines: Layer | None) -> Layer:
    values, log = layer.values.copy(), layer.log
    if pipelines is not None:
        while (taken := values["id"].isin(pipelines.ids) | values["id"].duplicated()).any():
            values["id"] = values["id"].mask(taken, "equipment " + values["id"])
            log.note(
                "id_shared_with_pipeline",
                "A pipeline has the same id, so 'equipment' was put before it.",
                values["id"][taken],
            )
    kind = equipment_kind(values["kind"])
    known = listing(dict.fromkeys(EQUIPMENT_KINDS.values()), most=20)
    log.note(
        "unknown_equipment_kind",
        "Its kind is not one of {kinds}; it was taken as 'other'.",
        values["id"][kind.isna()],
        kinds=known,
    )
    values["kind"] = kind.fillna("other")
    outlined = (kind.notna() & (kind != "pipe")).to_numpy()
    layer = replace(layer, values=values, shapes=closed_as_areas(layer.geometry, outlined, log))

    sizes = ["diameter", "pressure", "rupture_length", "cloud_mass", "release_rate"]
    is_source = layer.stated[sizes].any(axis=1) | (values["kind"] == "pipe")
    layer = _with_hydrogen(layer, is_source)
    _check_sources(layer, is_source)
    log.warn(
        "not_a_source",
        "It has no diameter and pressure, so it is not a source and has no zones.",
        layer.ids[~is_source & (values["kind"].isin(HOLDS_GAS) | kind.isna())],
    )
    return _with_burial(layer, is_source, buried=False)


def is_source(layer: Layer) -> pd.Series:
    return layer.values["diameter"].notna()


def is_complete(layer: Layer) -> bool:
    """Whether what was read of a layer can be computed, whatever problems other features have."""
    return layer.is_placed and bool(is_source(layer).equals(layer.values["pressure"].notna()))


def _with_hydrogen(layer: Layer, sources: pd.Series) -> Layer:
    """A stated share outranks the name of the substance."""
    share = layer.values["hydrogen"].copy()
    written = layer.values["substances"][sources].explode().dropna()
    for name, rows in written.groupby(written).groups.items():
        if not (kind := hydrogen_in(name)):
            continue
        unsaid = rows[layer.values["hydrogen"][rows].isna()]
        layer.log.warn(
            "hydrogen_below_substance",
            "Its substance is {substance!r}, but it was computed with its share of hydrogen, which is less. Mend one.",
            layer.ids[rows[share[rows] < 1 if kind == "pure" else share[rows] == 0]],
            substance=str(name),
        )
        if kind == "pure":
            layer.log.note("taken_as_hydrogen", "By its substance it carries 100 % hydrogen.", layer.ids[unsaid])
            share[unsaid] = 1.0
        else:
            cure = 'Give it in a column hydrogen, or as defaults = { hydrogen = "20 %" }.'
            layer.log.problem(f"It carries {name!r}, but has no share of hydrogen. {cure}", layer.ids[unsaid])
    layer.log.warn(
        "hydrogen_below_one_percent",
        "Its hydrogen was read as 1 % or less. If the number is a fraction, write it in per cent.",
        layer.ids[sources & (share > 0) & (share <= 0.01)],
    )
    return replace(layer, values=layer.values.assign(hydrogen=share))


def _check_sources(layer: Layer, sources: pd.Series) -> None:
    written = layer.values["substances"][sources].explode().dropna()
    for name, rows in written.groupby(written).groups.items():
        if hydrogen_in(name):
            continue
        if (substance := substance_of(name)) in ("hazardous", "inert"):
            cure = 'Leave it out with where. If it is natural gas after all, set columns = { substance = "" }.'
            layer.log.problem(f"The models cover natural gas and hydrogen, not {name!r}. {cure}", layer.ids[rows])
        elif substance == "unknown":
            layer.log.warn(
                "unknown_substance",
                "Its substance, {substance!r}, is not natural gas, but it was computed as if it were.",
                layer.ids[rows],
                substance=str(name),
            )
    for header in filter(may_name_gas, layer.columns.columns):
        cells = as_text(layer.columns[header])[sources & (layer.values["substances"].str.len() == 0)].dropna()
        for name, rows in cells.groupby(cells).groups.items():
            if hydrogen_in(name):
                is_ignored = not (layer.values["hydrogen"][rows] > 0).all()
            else:
                is_ignored = may_name_substance(header) and substance_of(name) == "hazardous"
            if is_ignored:
                layer.log.warn(
                    "hazardous_substance_named",
                    "Column {column!r} says {substance!r}, but it was computed as natural gas.",
                    layer.ids[rows],
                    column=header,
                    substance=str(name),
                )
    for field in (DIAMETER, PRESSURE):
        assert field.measure
        lacking = sources & ~layer.stated[field.name]
        similar = columns.resembling(field, layer.columns.columns) if lacking.all() else []
        named = similar[0] if len(similar) == 1 else "..."
        mapping = f' If it is in {listing(map(repr, similar))}, set columns = {{ {field.name} = "{named}" }}.' * bool(
            similar
        )
        flag = f" or --{field.name}" if layer.log.layer == "pipelines" else ""
        layer.log.problem(
            f"There is no {field.name}. Fill it in, or give a default: "
            f'defaults = {{ {field.name} = "... {field.measure.example_unit}" }}{flag}.{mapping}',
            layer.ids[lacking],
        )


def _with_burial(layer: Layer, sources: pd.Series, *, buried: bool) -> Layer:
    unsaid, log = layer.values["buried"].isna(), layer.log
    none_says, ids = (unsaid | ~sources).all() and sources.any(), layer.ids[unsaid & sources]
    if none_says and buried:
        log.note("all_taken_as_buried", "There is no 'buried' column, so all sources were taken as buried.")
    elif none_says:
        log.note("all_taken_as_above_ground", "There is no 'buried' column, so all sources were taken as above ground.")
    elif buried:
        log.note("taken_as_buried", "It does not say whether it is buried and was taken as buried.", ids)
    else:
        log.note("taken_as_above_ground", "It does not say whether it is buried and was taken as above ground.", ids)
    return replace(layer, values=layer.values.assign(buried=layer.values["buried"].mask(unsaid, buried).astype(bool)))
