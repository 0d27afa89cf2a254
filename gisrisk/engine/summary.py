"""The record of a run: what went in, how it was computed, and the headline figures."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from gisrisk._version import __version__
from gisrisk.analyses.frequency.ruptures import UNPUBLISHED
from gisrisk.analyses.sources.sources import Sources
from gisrisk.engine.model import Model
from gisrisk.hazards.registry import models_used
from gisrisk.inputs.longitudes import turned
from gisrisk.inputs.settings import Settings
from gisrisk.inputs.site import Site
from gisrisk.physics.constants import CONSTANTS
from gisrisk.reliability.trees import TreeModel
from gisrisk.results.spool import Layers
from gisrisk.results.summary import FORMAT, records
from gisrisk.scenarios.factors import curves, damage_factors

_MOST_CURVES, _MOST_TREE_PARTS = 2, 60
_PANELS = [  # the hazards and analyses that rest on some curves, and those curves
    ({"destruction", "primary_wave", "exposure", "risk", "domino"}, ("pressure", "impulse", "blast_harm")),
    ({"thermal", "exposure", "risk", "domino"}, ("outflow", "flux", "heat_harm")),
]


def summarise(
    site: Site, model: Model, layers: Layers, ruptures: pd.DataFrame, figures: dict[str, Any]
) -> dict[str, Any]:
    """``figures`` are the headline figures of the analyses."""
    settings, sources, analyses = site.settings, model.sources, model.analyses
    counted = "buildings_nearby" in layers
    worst = ruptures[ruptures["hot_spot"].notna()].sort_values("hot_spot")
    worst = worst[[*worst.columns.drop(UNPUBLISHED), "lon", "lat"]].assign(lon=turned(worst["lon"]))
    summary = {
        "format": FORMAT,
        "gisrisk": __version__,
        "name": settings.name,
        "description": settings.description,
        "analyses": analyses,
        "layers": list(layers),
        "counts": {
            "sources": len(sources),
            "length_m": float(ruptures["length_m"].sum()),
            "ruptures": len(ruptures),
            "buildings_read": len(site.buildings) if counted and site.buildings is not None else None,
            "buildings": layers.count("buildings") if counted else None,
        },
        **figures,
        "trees": _trees(site, sources, ruptures),
        "pipes": _pipes(sources),
        "curves": _curves(site, sources, analyses),
        "worst_ruptures": records(worst),
        "inputs": site.origins,
        "settings": settings.model_dump(mode="json", exclude_none=True, fallback=str),
        "changed_settings": _changed_settings(settings),
        "models": models_used(sources.reaches[0], sources.method),
        "gas": asdict(sources.method.gas),
        "constants": constants_used(site, model),
        "notices": records(layers["notices"]),
    }
    return dict(json.loads(json.dumps(summary, allow_nan=False)))


def _trees(site: Site, sources: Sources, ruptures: pd.DataFrame) -> list[dict[str, Any]]:
    """The trees that the study uses. An event tree has the probabilities of the widest source that uses it.

    Where there is to be a report, those that fit on a page have their ``model``, as one line of JSON.
    """
    event_trees = {sources.scenarios[pipe].tree.name: pipe for pipe in _widest_first(sources)[::-1]}
    trees = [
        (tree, {"kind": "fault", "name": tree.name, "probability": tree.top_probability()}) for tree in site.fault_trees
    ]
    for name, pipe in event_trees.items():
        source, scenarios = sources.ids[np.argmax(sources.pipe == pipe)], sources.scenarios[pipe]
        given = scenarios.branches | _branches_of(ruptures[ruptures["source_id"] == source])
        trees.append((scenarios.tree, {"kind": "event", "name": name, "source_id": source, "given": given}))
    if "report" in site.settings.outputs:
        adapter = TypeAdapter(TreeModel)
        for tree, record in trees:
            paths = sum(len(sequence.paths) for sequence in tree.sequences.values())
            if len(tree.events) + len(tree.gates) + paths <= _MOST_TREE_PARTS:
                record["model"] = adapter.dump_json(tree, exclude_defaults=True, exclude={"files"}).decode()
    return [record for _, record in trees]


def _branches_of(ruptures: pd.DataFrame) -> dict[str, float]:
    """The probabilities that depend on the place, over one source. One that never fails has none."""
    rate, leaks = ruptures["rupture_per_year"].to_numpy(), ruptures["leak_per_year"].sum()
    if not rate.sum() + leaks:
        return {}
    delayed = np.average(ruptures["p_delayed"], weights=rate if rate.any() else None)
    return {"rupture": float(rate.sum() / (rate.sum() + leaks)), "delayed_ignition": min(float(delayed), 1.0)}


def _widest_first(sources: Sources) -> list[int]:
    return sorted(range(len(sources.reaches)), key=lambda pipe: -max(reach.radius for reach in sources.reaches[pipe]))


def _curves(site: Site, sources: Sources, analyses: list[str]) -> list[dict[str, Any]]:
    """For the report: the effects that the study computed, of the widest pipe in each of the first few diameters."""
    computed = {*site.settings.hazards, *analyses}
    panels = [panel for users, names in _PANELS if computed & users for panel in names]
    if "report" not in site.settings.outputs or not panels:
        return []
    by_diameter: dict[float, int] = {}
    for pipe in _widest_first(sources):
        by_diameter.setdefault(sources.footprints[pipe].pipe.diameter, pipe)
    found = []
    for pipe in list(by_diameter.values())[:_MOST_CURVES]:
        every = curves(sources.footprints[pipe])
        series = {
            panel: {name: [float(f"{value:.4g}") for value in values[::2]] for name, values in every[panel].items()}
            for panel in panels
        }
        found.append({"source_id": sources.ids[np.argmax(sources.pipe == pipe)], "panels": series})
    return found


def _changed_settings(settings: Settings) -> dict[str, Any]:
    """What differs from the defaults, by its dotted key. Repeated tables are numbered from 1."""

    def flat(key: str, value: Any) -> dict[str, Any]:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            value = dict(enumerate(value, 1))
        if not isinstance(value, dict):
            return {key.removeprefix("."): value}
        return {name: leaf for part, inner in value.items() for name, leaf in flat(f"{key}.{part}", inner).items()}

    return flat(
        "", settings.model_dump(mode="json", exclude_defaults=True, exclude={"name", "description"}, fallback=str)
    )


def _pipes(sources: Sources) -> list[dict[str, Any]]:
    """Each distinct pipe with its sources, and its radii in the order of ``levels``. The widest comes first."""
    members = pd.Series(sources.ids).groupby(sources.pipe).agg(list)
    pipes = [
        {
            **damage_factors(footprints),
            "buried": footprints.pipe.buried,
            "radii_m": [reach.radius for reach in reaches],
            "sources": ids,
        }
        for footprints, reaches, ids in zip(sources.footprints, sources.reaches, members, strict=True)
    ]
    return sorted(pipes, key=lambda pipe: -max(pipe["radii_m"]))


def constants_used(site: Site, model: Model) -> dict[str, dict[str, Any]]:
    """The provisional constants and assumptions that these results rest on."""
    settings, overrides = site.settings, site.settings.constants
    computed = {
        *settings.hazards,
        *model.analyses,
        *["uk"] * (model.plan is not None and model.plan.rules.harm == "dose"),
        *settings.models.model_dump().values(),
        *["ignition"] * bool(site.ignition),
    }
    return {
        name: {
            "value": overrides.get(name, constant.value),
            "status": "set in the study" if name in overrides else constant.status,
            "meaning": constant.meaning,
        }
        for name, constant in CONSTANTS.items()
        if not constant.used_by or computed.intersection(constant.used_by)
    }
