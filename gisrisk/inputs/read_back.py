"""A layer of earlier results as an input: what gisrisk computed in it must not pass for what the user stated.

A result column that can also be an input has a twin, ``computed_<column>``, which holds the value where it was
computed. A cell that still equals its twin is computed again, and any other is the user's.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gisrisk.inputs import columns
from gisrisk.inputs.fields import Field, Role
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.values import FieldReader, typed
from gisrisk.physics.gas import Gas
from gisrisk.physics.outflow import INERTIA
from gisrisk.physics.release import choked_flow

if TYPE_CHECKING:
    from gisrisk.inputs.layers import Layer

DESIGN_RELEASE = {
    "rupture_length": "rupture_length_m",
    "cloud_mass": "cloud_mass_kg",
    "release_rate": "release_rate_kg_s",
}
WALL = "computed_wall_mm"
_SOURCE_COLUMNS = {"diameter": "diameter_mm", "pressure": "pressure_mpa", "buried": "buried", **DESIGN_RELEASE}
_BUILDING_COLUMNS = {"people_day": "people_day", "people_night": "people_night"}
_SOURCE_MARKS = {"tnt_kg", "first_outflow_kg_s", "rate_origin"}
_MARKS = {"pipelines": _SOURCE_MARKS, "equipment": _SOURCE_MARKS, "buildings": {"use_class", "p_heavy_damage"}}
_ROUNDING = 1e-5  # that a spreadsheet may do


def is_result(role: Role, table: pd.DataFrame) -> bool:
    return role.name in _MARKS and _MARKS[role.name] <= set(table.columns)


def as_input(raw: RawLayer, role: Role, spec: LayerSpec, ids: pd.Series, log: Log) -> tuple[RawLayer, LayerSpec]:
    """Without the cells that were computed, and read from the results' own columns unless the study names others."""
    table, of_role = raw.table.copy(), _BUILDING_COLUMNS if role.name == "buildings" else _SOURCE_COLUMNS
    ours = {field: name for field, name in of_role.items() if name in table}
    for name in ours.values():
        computed = np.isclose(numbers(raw, name), numbers(raw, f"computed_{name}"), rtol=_ROUNDING, atol=0)
        table[name] = table[name].mask(computed)
    raw = replace(raw, table=table)
    for field in role.fields:
        if field.name in ours:
            _flag_disagreement(FieldReader(raw, ids, spec, log), field, ours[field.name])
        elif field.name == "use":
            ours["use"] = own.name if (own := columns.find(field, table.columns, spec.columns)) else "use_class"
            log.warn(
                "It is a layer of earlier results, which holds only the buildings that were then in reach. Uses were "
                f"read from {ours['use']!r}, and people who had been estimated were estimated again."
            )
    units = {field: unit for field, unit in spec.units.items() if field not in ours or field in spec.columns}
    return raw, spec.model_copy(update={"columns": ours | spec.columns, "units": units})


def numbers(raw: RawLayer, name: str) -> np.ndarray:
    """A column of the results; NaN where it is empty, or if there is none."""
    cells = raw.table.reindex(columns=[name])
    cells = typed(cells, raw.decimal) if raw.untyped else cells
    return np.asarray(pd.to_numeric(cells[name], errors="coerce").to_numpy(float, na_value=np.nan))


def _flag_disagreement(reader: FieldReader, field: Field, ours: str) -> None:
    """Results keep the user's first columns beside ours, and either may have been edited."""

    def read(header: str) -> pd.Series:
        keys = {"columns": {field.name: header}, "units": {} if header == ours else reader.spec.units}
        with (log := Log()).catching():
            return replace(reader, spec=reader.spec.model_copy(update=keys), log=log).read(field)[0].astype(float)
        return pd.Series(np.nan, reader.ids.index)

    used = reader.spec.columns.get(field.name, ours)
    for header in reader.raw.table.columns if used else ():
        if header != used and columns.is_named(field, header, {}):
            other = read(header)
            reader.log.warn(
                f"Its {field.name} was read from {used!r}, and {header!r} has another. "
                f'To use that, set columns = {{ {field.name} = "{header}" }}.',
                reader.ids[other.notna() & ~np.isclose(read(used), other, rtol=_ROUNDING, atol=0)],
            )


def without_stale_release(layer: "Layer", gas: Gas) -> "Layer":
    """For results that have no twins. The first outflow is always computed, so it shows whose size was edited."""
    if not layer.is_result or "computed_cloud_mass_kg" in layer.columns:
        return layer
    values, sized = layer.values.copy(), layer.values[["diameter", "pressure"]].notna().all(axis=1)
    stored = pd.to_numeric(layer.columns["first_outflow_kg_s"], errors="coerce").to_numpy(float, na_value=np.nan)
    now = np.full(len(values), np.nan)
    now[sized] = INERTIA * choked_flow(values["diameter"][sized], values["pressure"][sized], gas=gas)
    edited = (np.abs(now - stored) > 1e-3 * stored) & values[list(DESIGN_RELEASE)].notna().any(axis=1)
    values.loc[edited, list(DESIGN_RELEASE)] = np.nan
    layer.log.warn(
        "It is from earlier results, and its size, pressure or gas has changed since. So its rupture length, cloud "
        "mass and release rate were computed again. To keep your own, delete the column first_outflow_kg_s.",
        layer.ids[edited],
    )
    return replace(layer, values=values)
