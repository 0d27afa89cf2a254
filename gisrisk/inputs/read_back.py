"""A layer of earlier results as an input: what gisrisk computed in it must not pass for what the user stated.

A result column that can also be an input has a twin, ``computed_<column>``, which holds the value where it was
computed. A cell that still equals its twin is computed again, and any other is the user's.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gisrisk.inputs import columns
from gisrisk.inputs.blends import by_blend
from gisrisk.inputs.field_reader import FieldReader
from gisrisk.inputs.fields import Field, Role
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.values import typed
from gisrisk.physics.friction import friction_outflow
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
BEFORE_MEASURES = "before_measures_mpa"
SOURCE_COLUMNS = {
    "diameter": "diameter_mm",
    "pressure": "pressure_mpa",
    "buried": "buried",
    "hydrogen": "hydrogen_percent",
    **DESIGN_RELEASE,
}
_BUILDING_COLUMNS = {"people_day": "people_day", "people_night": "people_night"}
# Columns that only results have.
_SOURCE_MARKS = ["tnt_kg", "first_outflow_kg_s", "jet_width_m", "lel_height_m", "p_prompt_ignition", "rate_origin"]
_BUILDING_MARKS = ["use_class", "p_heavy_damage", "p_collapse", "impulse_pa_s"]
_TOTALS = ["rupture_per_year", "leak_per_year"]
_ROUNDING = 1e-5  # that a spreadsheet may do


def as_result(raw: RawLayer, role: Role) -> RawLayer | None:
    """A layer of results with our columns under their own names, whatever a format did to them; None for any other."""
    if role.name not in ("pipelines", "equipment", "buildings"):
        return None
    if role.name == "buildings":
        marks, inputs, twins = _BUILDING_MARKS, [*_BUILDING_COLUMNS], [f"computed_{name}" for name in _BUILDING_COLUMNS]
    else:
        marks, inputs = _SOURCE_MARKS, [*SOURCE_COLUMNS.values(), *_TOTALS]
        twins = [
            *(f"computed_{name}" for name in DESIGN_RELEASE.values()),
            WALL,
            "computed_hydrogen_percent",
            BEFORE_MEASURES,
        ]
    spelled = {name: name for name in (*marks, *inputs, *twins)}
    for name in list(spelled) if raw.short_names else ():  # GDAL numbers the second of two that are cut alike
        spelled.setdefault(name[:10] if spelled.get(name[:10], name) == name else f"{name[:8]}_1", name)
    headers, names = list(raw.table.columns), dict[str, str]()
    for header in headers:
        if (ours := spelled.get(header.casefold())) and ours not in headers and ours not in names.values():
            names[header] = ours
    found = {*headers, *names.values()}
    is_result = len(found.intersection(marks)) > 1 or found.intersection(twins)
    return replace(raw, table=raw.table.rename(columns=names)) if is_result else None


def as_input(raw: RawLayer, role: Role, spec: LayerSpec, ids: pd.Series, log: Log) -> tuple[RawLayer, LayerSpec]:
    """Without the cells that were computed, and read from the results' own columns unless the study names others."""
    table, of_role = raw.table.copy(), _BUILDING_COLUMNS if role.name == "buildings" else SOURCE_COLUMNS
    ours = {field: name for field, name in of_role.items() if name in table}
    for name in ours.values():
        computed = np.isclose(numbers(raw, name), numbers(raw, f"computed_{name}"), rtol=_ROUNDING, atol=0)
        table[name] = table[name].mask(computed)
    raw = replace(raw, table=table)
    log.warn(
        "result_pressure_lowered",
        "It is from earlier results, and its pressure is the one after a measure. It was taken as stated. If that "
        "measure is not made, put back the pressure in before_measures_mpa.",
        ids[numbers(raw, BEFORE_MEASURES) > numbers(raw, SOURCE_COLUMNS["pressure"])],
    )
    for field in role.fields:
        if field.name in ours:
            _flag_disagreement(FieldReader(raw, ids, spec, log), field, ours[field.name])
        elif field.name == "use":
            ours["use"] = own.name if (own := columns.find(field, table.columns, spec.columns)) else "use_class"
            if own is None and "use_class" in table:  # housing is also what a use that is not known was taken as
                table["use_class"] = table["use_class"].mask(table["use_class"] == "housing")
            if "computed_people_day" in table:
                log.warn(
                    "result_people_estimated_again",
                    "It is a layer of earlier results, which holds only the buildings that were then in reach. Uses "
                    "were read from {column!r}, and the people_day and people_night that had been estimated were "
                    "estimated again.",
                    column=ours["use"],
                )
            else:
                log.warn(
                    "result_people_taken_as_stated",
                    "It is a layer of earlier results, which holds only the buildings that were then in reach. Uses "
                    "were read from {column!r}, and the people_day and people_night that had been estimated were now "
                    "taken as stated.",
                    column=ours["use"],
                )
    ours = {field: name for field, name in ours.items() if name in table}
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
            values, _ = replace(reader, spec=reader.spec.model_copy(update=keys), log=log).read(field)
            return values[field.name].astype(float)
        return pd.Series(np.nan, reader.ids.index)

    used = reader.spec.columns.get(field.name, ours)
    for header in reader.raw.table.columns if used else ():
        if header != used and columns.is_named(field, header, {}):
            other = read(header)
            reader.log.warn(
                "result_columns_disagree",
                "Its {field} was read from {column!r}, and {other!r} has another. To use that, set columns = {{ "
                '{field} = "{other}" }}.',
                reader.ids[other.notna() & ~np.isclose(read(used), other, rtol=_ROUNDING, atol=0)],
                field=field.name,
                column=used,
                other=header,
            )


def without_stale_release(layer: "Layer", gas: Gas) -> "Layer":
    """For results that have no twins. The first outflow is always computed, so it shows whose size was edited."""
    unmarked = [field for field, name in DESIGN_RELEASE.items() if f"computed_{name}" not in layer.columns]
    if not (layer.is_result and layer.values[unmarked].notna().any(axis=None)):
        return layer
    if "first_outflow_kg_s" not in layer.columns:
        layer.log.warn(
            "result_release_kept",
            "It is from earlier results. Its rupture length, cloud mass and release rate were taken as your own, so "
            "they do not follow a new size or pressure. To have them computed, delete those columns.",
        )
        return layer
    values, sized = layer.values.copy(), layer.values[["diameter", "pressure"]].notna().all(axis=1)
    stored = pd.to_numeric(layer.columns["first_outflow_kg_s"], errors="coerce").to_numpy(float, na_value=np.nan)
    now = np.full((2, len(values)), np.nan)  # by either model of the outflow
    for own, rows in by_blend(gas, values["hydrogen"].to_numpy(float)):
        size = values[["diameter", "pressure"]].to_numpy(float)[at := rows & sized.to_numpy()].T
        now[0, at] = INERTIA * choked_flow(size[0], size[1], gas=own)
        now[1, at] = friction_outflow(size[0], size[1], 1e3, gas=own).first_rate
    edited = (np.abs(now - stored) > 1e-3 * stored).all(axis=0) & values[unmarked].notna().any(axis=1)
    values.loc[edited, unmarked] = np.nan
    layer.log.warn(
        "result_release_recomputed",
        "It is from earlier results, and its size, pressure or gas has changed since. So its rupture length, cloud "
        "mass and release rate were computed again. To keep your own, delete the column first_outflow_kg_s.",
        layer.ids[edited],
    )
    return replace(layer, values=values)


def flag_lost_hydrogen(layer: "Layer", gas: Gas) -> None:
    """A share that came from the earlier study's gas is not read."""
    if layer.is_result and "computed_hydrogen_percent" in layer.columns:
        stored = pd.to_numeric(layer.columns["computed_hydrogen_percent"], errors="coerce").astype(float) / 100
        layer.log.warn(
            "result_hydrogen_lost",
            "It now carries less hydrogen than its hydrogen_percent says, which came from the gas of the earlier "
            "study. Give that [gas] again, or delete the column computed_hydrogen_percent.",
            layer.ids[layer.values["hydrogen"].isna() & (stored > gas.hydrogen + _ROUNDING)],
        )


def flag_lost_rates(layer: "Layer", totals: pd.DataFrame) -> None:
    """``totals`` are the ruptures and leaks a year that each source has now, by id."""
    if layer.is_result:
        stored = layer.columns.reindex(columns=_TOTALS).apply(pd.to_numeric, errors="coerce").astype(float)
        layer.log.warn(
            "result_rates_lost",
            "It now fails less often than its rupture_per_year or leak_per_year says. Those are results, and are not "
            "read. Give its rates, tree, records, factors or defects again.",
            layer.ids[(stored.to_numpy() > 1.01 * totals.reindex(layer.ids).to_numpy()).any(axis=1)],
        )
