"""How often each source ruptures and leaks, before local factors and defects."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from gisrisk.inputs import construction
from gisrisk.inputs.coordinates import WGS84
from gisrisk.inputs.fields import RATE_FIELDS
from gisrisk.inputs.fitted_rates import FittedRates
from gisrisk.inputs.geometry import has_line
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.sources import is_source
from gisrisk.inputs.trees_of_study import TreeFiles
from gisrisk.physics.constants import YEAR

SHARES = {"rupture": 0.1, "leak": 0.9}  # of all failures. Source: failure_rates
# The columns of a layer's values that concern only failure rates, stated or derived. A rate can decide `is_piping`.
RATE_COLUMNS = (
    *(column for field in RATE_FIELDS for column in field.columns),
    *(f"{release}_{part}" for release in SHARES for part in ("per_m", "per_item", "origin")),
    *construction.COLUMNS,
)
_LONGEST_ITEM = 1e3  # m: a longer line of no known kind is piping, whose generic rate is then the higher


def with_rates(layer: Layer, records: FittedRates | None, trees: TreeFiles, constants: Mapping[str, float]) -> Layer:
    """Add each release's ``_per_m`` and ``_per_item`` (a year), and its ``_origin``, from the first that gives one."""
    values, log, sources = layer.values.copy(), layer.log, is_source(layer)
    values["is_piping"] = is_piping = _is_piping(layer)
    from_tree = _tree_rates(layer, trees, is_piping)
    generic = {release: _defaults(values, is_piping, release, constants) for release in SHARES}
    origins = []
    for release, share in SHARES.items():
        fitted = np.nan
        if records is not None and log.layer == "pipelines":
            fitted = getattr(records, release) or records.total * share
        per_m, per_item = (
            pd.DataFrame(
                {
                    "given": values[f"{release}_rate_{per}"],
                    "share of failure_rate": values[f"failure_rate_{per}"] * share,
                    "fault tree": from_tree.where(applies) * share,
                    "failure records": pd.Series(fitted, index=values.index).where(applies),
                    "default": generic[release].where(applies),
                },
                dtype=float,
            )
            for per, applies in (("per_m", is_piping), ("per_item", ~is_piping))
        )
        misfit = per_m.gt(0).mul(sources & ~is_piping, axis=0).astype(bool)
        usable = (per_m.notna() | per_item.notna()) & ~misfit
        for per, rates in (("per_m", per_m), ("per_item", per_item)):
            values[f"{release}_{per}"] = rates.fillna(0).where(usable).bfill(axis=1).iloc[:, 0]
        origins.append(usable.idxmax(axis=1))
        _flag_fallbacks(log, release, layer.ids[misfit.any(axis=1)], int((sources & (origins[-1] == "default")).sum()))
    values["rupture_origin"], values["leak_origin"] = origins
    totals = [
        "share of failure_rate",
        "fault tree",
        *["failure records"] * (records is not None and not records.rupture),
    ]
    split = sources & origins[0].isin(totals) & (values["rupture_per_m"] + values["rupture_per_item"] > 0)
    _flag_split(layer, (generic["rupture"] / (generic["rupture"] + generic["leak"]))[split])
    return replace(layer, values=values)


def _flag_fallbacks(log: Log, release: str, misfits: pd.Series, generic: int) -> None:
    if release == "rupture":
        log.warn(
            "rupture_rate_misfit",
            "Its rupture rate is for a length of piping, and it is a single item, so it was not used. Give one like "
            '"1e-4 /yr".',
            misfits,
        )
        if generic:
            log.note(
                "generic_rupture_rate",
                "{count:,} sources have no rupture rate, so the generic one for their kind was used.",
                count=generic,
            )
    else:
        log.warn(
            "leak_rate_misfit",
            'Its leak rate is for a length of piping, and it is a single item, so it was not used. Give one like "1e-4 '
            '/yr".',
            misfits,
        )
        if generic:
            log.note(
                "generic_leak_rate",
                "{count:,} sources have no leak rate, so the generic one for their kind was used.",
                count=generic,
            )


def _is_piping(layer: Layer) -> pd.Series:
    """Whether each fails by the metre. Its kind decides, so a compressor is one item however it is drawn."""
    values, log, sources = layer.values, layer.log, is_source(layer)
    kind, is_line = values["kind"], has_line(layer.geometry)
    log.warn(
        "pipe_without_length",
        "It is a pipe that is not drawn as a line, so it has no length, and fails as one item. Draw it as a line.",
        layer.ids[sources & (kind == "pipe") & ~is_line],
    )
    unnamed = sources & (kind == "other") & is_line
    by_length = values[["rupture_rate_per_m", "leak_rate_per_m", "failure_rate_per_m"]].gt(0).any(axis=1)
    lengths = [WGS84.get_geod().geometry_length(line) for line in layer.geometry[unnamed]]  # type: ignore[union-attr]
    is_long = pd.Series(lengths, values.index[unnamed], float).reindex(values.index) > _LONGEST_ITEM
    log.note(
        "line_fails_as_item",
        "It is a line of no known kind, and was taken to fail as one item. If it is piping, set its kind to 'pipe'.",
        layer.ids[unnamed & ~by_length & ~is_long],
    )
    return (kind == "pipeline") | (is_line & (kind == "pipe")) | (unnamed & (by_length | is_long))


def _flag_split(layer: Layer, generic_share: pd.Series) -> None:
    for share in sorted(set(generic_share)):
        if share > SHARES["rupture"]:
            layer.log.warn(
                "low_rupture_share",
                "Only {share:.0%} of its total failure rate was taken as ruptures, where {generic_share:.0%} of the "
                "generic rate are. At the same total it ruptures {times:.1f} times less often. To choose the split, "
                "give rupture_rate and leak_rate in place of a failure_rate.",
                layer.ids[generic_share.index[generic_share == share]],
                share=SHARES["rupture"],
                generic_share=share,
                times=share / SHARES["rupture"],
            )


def _defaults(values: pd.DataFrame, is_piping: pd.Series, release: str, constants: Mapping[str, float]) -> pd.Series:
    """For a metre of piping, or for an item."""
    buried_line = (values["kind"] == "pipeline") & values["buried"]
    per_metre = (
        np.where(buried_line, constants[f"line_{release}s_per_km"], constants[f"piping_{release}s_per_km"]) / 1e3
    )
    return pd.Series(np.where(is_piping, per_metre, constants[f"unit_{release}s"]))


def _tree_rates(layer: Layer, trees: TreeFiles, is_piping: pd.Series) -> pd.Series:
    """A tree's top event is a failure of one kilometre of piping, or of one item, within its mission time."""
    rates = {}
    for name in layer.values["fault_tree"].dropna().unique():
        with trees.log.about("fault_tree", name).catching():
            if model := trees.get(name, "fault_tree"):
                chance = min(model.top_probability(), 1 - 1e-12)
                rates[name] = -np.log1p(-chance) * YEAR / model.mission_time
    yearly = layer.values["fault_tree"].map(rates).astype(float)
    return (yearly / 1e3).where(is_piping, yearly)
