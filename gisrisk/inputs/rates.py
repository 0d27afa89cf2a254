"""How often each source ruptures and leaks, before local factors and defects."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from gisrisk.inputs.layers import Layer
from gisrisk.inputs.records import FittedRates
from gisrisk.inputs.sources import is_source
from gisrisk.inputs.trees_of_study import TreeShelf
from gisrisk.inputs.units import ANY_RATE
from gisrisk.physics.constants import YEAR

SHARES = {"rupture": 0.1, "leak": 0.9}  # of all failures (paper)


def with_rates(layer: Layer, records: FittedRates | None, trees: TreeShelf, constants: Mapping[str, float]) -> Layer:
    """Add each release's ``_per_m`` and ``_per_item`` (a year), and ``rate_origin``, from the first that gives one."""
    values, log, sources = layer.values.copy(), layer.log, is_source(layer)
    is_line = pd.Series(shapely.get_dimensions(layer.geometry) == 1) | (values["kind"] == "pipeline")
    from_tree = _tree_rates(layer, trees, is_line)
    origins = []
    for release, share in SHARES.items():
        fitted = np.nan
        if records is not None and log.layer == "pipelines":
            fitted = getattr(records, release) or records.total * share
        choices = {
            "given": values[f"{release}_rate"],
            "share of failure_rate": values["failure_rate"] * share,
            "fault tree": from_tree * share,
            "failure records": pd.Series(fitted, index=values.index),
            "default": _defaults(values, is_line, release, constants),
        }
        rates = pd.DataFrame(choices).astype(float)
        misfit = rates.gt(0).mul(sources & ~is_line, axis=0).astype(bool)
        log.warn(
            f'Its {release} rate is for a length, and it has none, so it was not used. Give one like "1e-4 /yr".',
            layer.ids[misfit.any(axis=1)],
        )
        rates = rates.mask(misfit)
        values[f"{release}_per_m"], values[f"{release}_per_item"] = ANY_RATE.split(rates.bfill(axis=1).iloc[:, 0])
        origins.append(rates.notna().idxmax(axis=1))
        if count := int((sources & (origins[-1] == "default")).sum()):
            log.note(f"{count:,} sources have no {release} rate, so the generic one for their kind was used.")
    rupture, leak = origins
    values["rate_origin"] = rupture.where(rupture == leak, rupture + "; leaks: " + leak)
    return replace(layer, values=values)


def _defaults(values: pd.DataFrame, is_line: pd.Series, release: str, constants: Mapping[str, float]) -> pd.Series:
    buried_line = (values["kind"] == "pipeline") & values["buried"]
    per_metre = (
        np.where(buried_line, constants[f"line_{release}s_per_km"], constants[f"piping_{release}s_per_km"]) / 1e3
    )
    return pd.Series(np.where(is_line, per_metre, ANY_RATE.per_item(constants[f"unit_{release}s"])))


def _tree_rates(layer: Layer, trees: TreeShelf, is_line: pd.Series) -> pd.Series:
    """A tree's top event is a failure of one kilometre of a line, or of one item, within its mission time."""
    rates = {}
    for name in layer.values["fault_tree"].dropna().unique():
        with trees.log.about("fault_tree", name).catching():
            if model := trees.get(name, "fault_tree"):
                chance = min(model.top_probability(), 1 - 1e-12)
                rates[name] = -np.log1p(-chance) * YEAR / model.mission_time
    yearly = layer.values["fault_tree"].map(rates).astype(float)
    return (yearly / 1e3).where(is_line, ANY_RATE.per_item(yearly))
