"""What-ifs: values that replace those which the sources' layers state."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import AfterValidator, BeforeValidator

from gisrisk.errors import InputError, suggest
from gisrisk.inputs import columns, read_back
from gisrisk.inputs.blends import by_blend
from gisrisk.inputs.construction import after_change
from gisrisk.inputs.fields import EQUIPMENT, ID, KIND, NAME, PIPELINES, SUBSTANCE, Field
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import FoldedKeys, Table
from gisrisk.inputs.sources import is_source
from gisrisk.inputs.units import wall_ratio
from gisrisk.inputs.values import as_text, is_blank, parse_value
from gisrisk.physics import release
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.gas import Gas

_FIELDS = {
    each.name: each for each in (*PIPELINES.fields, *EQUIPMENT.fields) if each not in (ID, NAME, KIND, SUBSTANCE)
}
_OUTRANKED_BY = {
    "failure_rate": ("rupture_rate", "leak_rate"),
    "fault_tree": ("rupture_rate", "leak_rate", "failure_rate"),
}
_ROUNDING = 1e-9  # between two units for one value


def _ids(written: Any) -> tuple[str, ...] | None:
    if written is None:
        return None
    is_many = isinstance(written, Iterable) and not isinstance(written, str)
    ids = as_text(pd.Series(list(written) if is_many else [written], dtype=object))
    if ids.empty or ids.isna().any():
        raise ValueError('Name the sources by their ids, like ["trunk east"], or leave sources out for all of them.')
    return tuple(ids.unique())


def _checked(values: dict[str, Any]) -> dict[str, Any]:
    if not values:
        raise ValueError('There is nothing to change. Give a value, like pressure = "4 MPa".')
    for name, value in values.items():
        if name not in _FIELDS:
            raise ValueError(f"{name!r} is not a field that can be overridden. {suggest(name, _FIELDS)}")
        if not isinstance(value, str | Real | np.generic | Path) or is_blank(value):
            raise ValueError(f"{name}: {value!r} is not a value. Give one, or leave {name} out.")
        try:
            parse_value(_FIELDS[name], value, None)
        except InputError as error:
            raise ValueError(f"{name}: {error}") from None
    if "fault_tree" in values and "failure_rate" in values:
        raise ValueError("The fault_tree would have no effect beside a failure_rate. Keep one.")
    if values.keys() & _OUTRANKED_BY and values.keys() >= {"rupture_rate", "leak_rate"}:
        raise ValueError("A failure_rate or fault_tree has no effect beside rupture_rate and leak_rate. Leave it out.")
    return values


class Override(Table):
    """One ``[[overrides]]`` table."""

    sources: Annotated[tuple[str, ...] | None, BeforeValidator(_ids)] = None  # None means every source
    values: Annotated[dict[str, Any], FoldedKeys, AfterValidator(_checked)]


def overridden(
    pipelines: Layer | None, equipment: Layer | None, overrides: Iterable[Override], gas: Gas, log: Log
) -> tuple[Layer | None, Layer | None]:
    """The completed layers with each override applied in turn, ready for `with_rates`. Problems go to ``log``."""
    layers = [pipelines, equipment]
    for override in overrides:
        _check(override, [layer for layer in layers if layer is not None], log)
        for layer in filter(None, layers):
            if shown := ", ".join(f"{name} = {each}" for name, each in override.values.items() if name in layer.stated):
                ids = layer.ids[_chosen(override, layer)]
                _about(layer, log).note("overridden", "An override sets {values}.", ids, values=shown)
        layers = with_change(layers, override, gas, log)
    return layers[0], layers[1]


def with_change(layers: Iterable[Layer | None], change: Override, gas: Gas, log: Log) -> list[Layer | None]:
    """For one that is known to fit the layers."""
    return [None if layer is None else _applied(change, layer, gas, _about(layer, log)) for layer in layers]


def _about(layer: Layer, log: Log) -> Log:
    return log.about(layer.log.layer, layer.log.file)


def _chosen(override: Override, layer: Layer) -> pd.Series:
    return is_source(layer) & (override.sources is None or layer.ids.isin(override.sources))


def _check(override: Override, layers: list[Layer], log: Log) -> None:
    known, named = {name for layer in layers for name in layer.ids}, override.sources or ()
    for name in (name for name in named if layers and name not in known):
        choices = (each for layer in layers for each in layer.ids[is_source(layer)])
        _about(layers[0], log).problem(f"An override names {name!r}, which is no source's id. {suggest(name, choices)}")
    for layer in layers:
        _about(layer, log).warn(
            "override_leaves_namesake",
            "It seems to share its id with a source that an override names, and was not changed. Name it too.",
            layer.ids[layer.ids.str.replace(r"#\d+$", "", regex=True).isin(named) & ~layer.ids.isin(named)],
        )
    held = {name for layer in layers if _chosen(override, layer).any() for name in layer.stated}
    for layer in layers:
        _about(layer, log).problem(
            "An override names it, but it is not a source. Give it a diameter and a pressure in its layer, or take it "
            "out of the override.",
            layer.ids[layer.ids.isin(named) & ~is_source(layer)],
        )
        for name in override.values:
            # An override of every source may hold a field for the sources of one layer.
            if name not in layer.stated and (override.sources or name not in held):
                _about(layer, log).problem(
                    f"An override sets its {name}, which is not a field of {layer.log.layer}. Take one of them out.",
                    layer.ids[_chosen(override, layer)],
                )


def _applied(override: Override, layer: Layer, gas: Gas, log: Log) -> Layer:
    rows, given = _chosen(override, layer), {name: v for name, v in override.values.items() if name in layer.stated}
    if not (given and rows.any()):
        return layer
    before = layer.values
    layer = replace(layer, values=before.copy(), stated=layer.stated.copy(), columns=layer.columns.copy())
    changed = {name: _set(layer, _FIELDS[name], written, rows, log) for name, written in given.items()}
    if "diameter" in given:
        wall = wall_ratio(given["diameter"]) * layer.values["diameter"]
        is_new = rows & wall.notna() & ~_is_same(before["wall_in_size"], wall)
        layer.values["wall_in_size"] = before["wall_in_size"].mask(changed["diameter"] | is_new, wall)
        layer.values["wall"] = layer.values["wall"].mask(is_new & ("wall" not in given), wall)
    after_change(layer.values, before, rows, given)
    _scale_release(layer, before, rows, given, gas, log)
    for name in (name for name in _OUTRANKED_BY if name in given):
        for rival in (rival for rival in _OUTRANKED_BY[name] if rival not in given):
            _clear(layer, _FIELDS[rival], name, rows, changed[name], log)
    return layer


def _is_same(column: pd.Series, value: Any) -> Any:
    return np.isclose(column, value, rtol=_ROUNDING, atol=0, equal_nan=True)


def _set(layer: Layer, field: Field, written: Any, rows: pd.Series, log: Log) -> pd.Series:
    """Returns the rows for which the value is new. The others keep theirs to the last digit."""
    cells, values = field.cells(parse_value(field, written, None)), layer.values
    same = [_is_same(values[name], cell) if field.measure else values[name] == cell for name, cell in cells.items()]
    changed: pd.Series = rows & ~np.all(same, axis=0)
    for name, measure in field.columns.items():
        values[name] = values[name].mask(changed, cells[name])
        if measure and not np.isnan(cells[name]):
            measure.flag_unlikely(field.name, cells[name], log, layer.ids[rows])
    layer.stated[field.name] |= rows
    _write_cells(layer, field, str(written), changed)
    return changed


def _write_cells(layer: Layer, field: Field, written: str | None, rows: pd.Series) -> None:
    """Results repeat the user's columns, and may be read back. Where they have no column of their own, those decide."""
    if field.name not in read_back.SOURCE_COLUMNS and rows.any():
        with suppress(InputError):  # reading the layer has reported it
            own = columns.find(field, layer.columns.columns, layer.mapped)
            header = own.name if own else field.name
            layer.columns[header] = as_text(layer.columns.reindex(columns=[header])[header]).mask(rows, written)


def _clear(layer: Layer, rival: Field, name: str, rows: pd.Series, changed: pd.Series, log: Log) -> None:
    """Take out a stated rate that would outrank the field ``name``, where that has changed."""
    stated = rows & layer.stated[rival.name]
    log.warn(
        "override_clears_rate",
        "Its {stated} was set aside, because it would outrank the {field} of an override.",
        layer.ids[stated & changed],
        stated=rival.name,
        field=name,
    )
    log.warn(
        "override_outranked",
        "An override gives it the {field} that it had, so its {stated} still outranks that. Override that too.",
        layer.ids[stated & ~changed],
        stated=rival.name,
        field=name,
    )
    layer.values.loc[changed, [*rival.columns]] = np.nan
    layer.stated[rival.name] &= ~changed
    _write_cells(layer, rival, None, stated & changed)


def _scale_release(
    layer: Layer, before: pd.DataFrame, rows: pd.Series, given: Mapping[str, Any], gas: Gas, log: Log
) -> None:
    """A stated release outranks the design one, so it must follow, or a wider pipe would keep its zones."""
    values, rows = layer.values, rows & before["pressure"].notna()  # a lacking one is already a problem
    for name in ("rupture_length", "cloud_mass", "release_rate"):  # the cloud follows the length
        if name not in given and (stated := rows & values[name].notna()).any():
            ratio = _design(name, values[stated], gas) / _design(name, before[stated], gas)
            values.loc[stated, name] *= ratio
            for feature, times in zip(layer.ids[stated][ratio != 1], ratio[ratio != 1], strict=True):
                log.warn(
                    "override_scales_release",
                    "Its stated {field} was multiplied by {ratio:.3g}, as the design value is under an override. "
                    "To choose it, give it in the override.",
                    [feature],
                    field=name,
                    ratio=times,
                )


def _design(name: str, pipes: pd.DataFrame, gas: Gas) -> FloatArray:
    """What a pipe that did not state ``name`` would get, but for constant factors."""
    diameter, pressure, stated = pipes[["diameter", "pressure", "rupture_length"]].to_numpy(float).T
    length = release.rupture_length(diameter)
    found, length = length.copy(), np.where(np.isnan(stated), length, stated)
    for own, rows in by_blend(gas, pipes["hydrogen"].to_numpy(float)) if name != "rupture_length" else ():
        if name == "cloud_mass":
            found[rows] = release.gas_content(diameter[rows], pressure[rows], length[rows], gas=own)
        else:
            found[rows] = release.design_release_rate(diameter[rows], pressure[rows], gas=own)
    return found
