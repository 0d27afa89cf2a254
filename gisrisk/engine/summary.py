"""The record of a run: what went in, how it was computed, and the headline figures."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from gisrisk._version import __version__
from gisrisk.analyses.sources import Sources
from gisrisk.engine.model import Model
from gisrisk.inputs.settings import FORMAT
from gisrisk.inputs.site import Site
from gisrisk.physics.constants import CONSTANTS
from gisrisk.scenarios.factors import damage_factors
from gisrisk.scenarios.hazards import models_used


def summarise(site: Site, model: Model, layers: dict[str, pd.DataFrame], figures: dict[str, Any]) -> dict[str, Any]:
    """``figures`` are the headline figures of the analyses."""
    settings, sources, analyses, ruptures = site.settings, model.sources, model.analyses, layers["ruptures"]
    counted = "buildings_nearby" in layers
    worst = ruptures[ruptures["hot_spot"].notna()].sort_values("hot_spot")
    worst = pd.DataFrame(worst.assign(lon=worst.geometry.x, lat=worst.geometry.y).drop(columns="geometry"))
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
            "buildings": len(layers["buildings"]) if counted else None,
        },
        **figures,
        "trees": _trees(site, sources),
        "pipes": _pipes(sources),
        "worst_ruptures": records(worst),
        "inputs": site.origins,
        "settings": settings.model_dump(mode="json", exclude_none=True, fallback=str),
        "models": models_used(sources.reaches[0], sources.method),
        "gas": asdict(sources.method.gas),
        "constants": _constants(site, analyses),
        "notices": records(layers["notices"]),
    }
    return dict(json.loads(json.dumps(summary, allow_nan=False)))


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as plain Python values, with None for what is missing."""
    return list(table.astype(object).where(table.notna(), None).to_dict("records"))


def _trees(site: Site, sources: Sources) -> list[dict[str, Any]]:
    """The trees that the study uses, each with the probabilities of the widest pipe that uses it."""
    widest_last = np.argsort([max(reach.radius for reach in each) for each in sources.reaches], kind="stable")
    event_trees = {sources.scenarios[pipe].tree.name: pipe for pipe in widest_last}
    return [
        *({"kind": "fault", "name": tree.name, "probability": tree.top_probability()} for tree in site.fault_trees),
        *(
            {"kind": "event", "name": name, "given": sources.scenarios[pipe].branches}
            for name, pipe in event_trees.items()
        ),
    ]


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


def _constants(site: Site, analyses: list[str]) -> dict[str, dict[str, Any]]:
    """The provisional constants and assumptions that these results rest on."""
    settings, overrides = site.settings, site.settings.constants
    computed = {
        *settings.hazards,
        *analyses,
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
