"""A pipe's wall, steel and cover, and the failure rates that follow from them.

Every rate holds for some stress and some cover: the ``rated_`` ones. It is scaled when the pipe has others.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from gisrisk.inputs.fields import RATE_FIELDS
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.units import WALL
from gisrisk.physics.failure_causes import COVER_RANGE, MEAN_RUPTURE_SHARE, hoop_stress, rupture_share

COLUMNS = ("wall", "grade", "smys", "cover", "stress", "rated_stress", "rated_cover", "has_causes", "can_be_dug")
_ALIKE = 1.05  # two statements of one wall, or of one steel
_HIGHEST_STRESS = 0.85


def with_construction(layer: Layer) -> Layer:
    """With one ``wall`` and one ``smys`` for each feature. Where two are stated, the weaker counts."""
    values = layer.values.copy()
    for name, other, called in (("wall", "wall_in_size", "size"), ("smys", "grade", "grade")):
        both = values[[name, other]]
        layer.log.warn(
            "construction_disagrees",
            "Its {field} is not that of its {other}. The lower was used. Mend one.",
            layer.ids[both.max(axis=1) > _ALIKE * both.min(axis=1)],
            field=name,
            other=called,
        )
        values[name] = both.min(axis=1)
    stress = _stress(values)
    return replace(layer, values=values.assign(stress=stress, rated_stress=stress, rated_cover=values["cover"]))


def after_change(values: pd.DataFrame, before: pd.DataFrame, rows: pd.Series, given: Collection[str]) -> None:
    """Brings the derived columns up to date with a what-if. A rate that it gives is that of the changed pipe."""
    if "grade" in given:
        values["smys"] = values["smys"].mask(rows, values[["grade", *{"smys"} & {*given}]].min(axis=1))
    values["stress"] = _stress(values)
    is_rated = rows & any(field.name in given for field in RATE_FIELDS if field.name != "leak_rate")
    # What it states for the first time was true before as well.
    earlier = _stress(before.assign(**{name: before[name].fillna(values[name]) for name in ("wall", "smys")}))
    values["rated_stress"] = values["rated_stress"].fillna(earlier).mask(is_rated, values["stress"])
    values["rated_cover"] = values["rated_cover"].mask(is_rated, values["cover"])


def _stress(values: pd.DataFrame) -> pd.Series:
    pipes = values[["diameter", "pressure", "wall", "smys"]].astype(float)
    pipes["diameter"] += 2 * values["wall_in_size"].fillna(0)
    known = pipes.dropna()
    return pd.Series(hoop_stress(*known.to_numpy().T), known.index).reindex(values.index)


def with_stress(layer: Layer, model: str) -> Layer:
    """Piping's ruptures follow its stress, and its leaks take the rest of the same total."""
    values, log = layer.values.copy(), layer.log
    is_piping = values["is_piping"] & values["diameter"].notna()
    known, is_generic = (
        is_piping & values["stress"].notna(),
        (values["rupture_origin"] == "default") & (model == "stress"),
    )
    rated = np.where(is_generic, MEAN_RUPTURE_SHARE, rupture_share(values["rated_stress"]))
    times = pd.Series(rupture_share(values["stress"]) / rated, values.index).where(known, 1.0)
    for per in ("per_m", "per_item"):
        moved = values[f"rupture_{per}"] * (1 - times)
        values[f"rupture_{per}"] *= times
        values[f"leak_{per}"] = (values[f"leak_{per}"] + moved).clip(lower=0)
    values["stress"] = values["stress"].where(known)
    for name, stress, factor, generic in zip(
        *(each[known] for each in (layer.ids, values["stress"], times, is_generic)), strict=True
    ):
        if generic:
            log.note(
                "rate_follows_stress",
                "Its hoop stress is {stress:.0%} of yield, so its generic rupture rate was multiplied by {times:g}. It "
                "fails as often in all. The fit is ours, to US reports, and its skill is modest.",
                [name],
                stress=round(stress, 2),
                times=round(factor, 2),
            )
        elif factor != 1:
            log.note(
                "rate_scaled_by_stress",
                "A what-if changes its hoop stress, so its own rupture rate was multiplied by {times:g}.",
                [name],
                times=round(factor, 2),
            )
    # A slip such as 1020x120 narrows the bore and lowers the stress.
    for wall, ids in layer.ids.groupby(values["wall_in_size"].where(values["wall_in_size"] > WALL.likely[1]).round(6)):
        WALL.flag_unlikely("wall", float(str(wall)), log, ids)
    log.warn(
        "stress_too_high",
        "Its hoop stress is over {most:.0%} of yield. Check its wall, grade and pressure.",
        layer.ids[values["stress"] > _HIGHEST_STRESS],
        most=_HIGHEST_STRESS,
    )
    log.note(
        "stress_unknown",
        "It states only one of wall and grade, so its hoop stress is not known, and its rate does not follow it.",
        layer.ids[is_piping & ~known & layer.stated[["wall", "grade", "smys"]].any(axis=1)],
    )
    return replace(layer, values=values)


def with_cover(layer: Layer, constants: Mapping[str, float]) -> Layer:
    """With a ``cover`` and a ``rated_cover`` for each feature."""
    values, usual, buried = layer.values, constants["usual_cover_m"], layer.values["buried"]
    rated = values["rated_cover"].fillna(usual)
    layer.log.warn(
        "cover_shallow",
        "Its cover is less than {usual:g} m, so it is dug into more often than its generic rate says. The rate does "
        "not follow a stated cover: give it a rupture_rate of its own.",
        layer.ids[buried & (rated < usual) & (values["rupture_origin"] == "default")],
        usual=usual,
    )
    cover = values["cover"].fillna(rated).where(buried, rated)
    in_range = cover.between(*COVER_RANGE) & rated.between(*COVER_RANGE)
    flag_cover(layer.log, layer.ids[(cover != rated) & ~in_range])
    is_piping = values["is_piping"]
    found = {"cover": cover, "rated_cover": rated, "has_causes": is_piping, "can_be_dug": is_piping & buried}
    return replace(layer, values=values.assign(**found))


def flag_cover(log: Log, ids: Iterable[str]) -> None:
    log.warn(
        "cover_out_of_range",
        "A change of cover counts only between {least:g} and {most:g} m.",
        ids,
        least=COVER_RANGE[0],
        most=COVER_RANGE[1],
    )
