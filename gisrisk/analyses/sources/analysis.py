"""The layers that repeat the sources and their surroundings, and the record of their pipes and models."""

from dataclasses import asdict

import geopandas as gpd
import numpy as np
import pandas as pd

from gisrisk.analyses.sources import citations, inputs, stages
from gisrisk.analyses.sources.settings import SourceSettings
from gisrisk.analyses.sources.worked import WorkedPipe, worked_pipe
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.stages import Context, Stage
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.registry import models_used
from gisrisk.inputs import read_back
from gisrisk.results.summary import PipeCurves, Row
from gisrisk.results.user_columns import labels, with_user_columns
from gisrisk.reuse import kept
from gisrisk.scenarios.curves import curves
from gisrisk.scenarios.factors import damage_factors
from gisrisk.spatial.frames import WGS84

_MOST_CURVES = 2
_PANELS = [  # the hazards and analyses that rest on some curves, and those curves
    ({"destruction", "primary_wave", "exposure", "risk", "domino"}, ("pressure", "impulse", "blast_harm")),
    ({"thermal", "exposure", "risk", "domino"}, ("outflow", "flux", "heat_harm")),
]


def _result(context: Context) -> Result:
    sources, columns, layers = stages.sources(context), _columns(context), {}
    for (name, layer), more in zip(inputs.source_layers(context)._asdict().items(), ([], ["kind"]), strict=True):
        ours = labels(layer, *more)
        ours = ours.join(columns.reindex(ours["id"]).set_axis(ours.index))
        layers[name] = with_user_columns(None if layer is None else context.logged(layer), ours)
    if (stations := inputs.stations(context)) is not None:
        layers["stations"] = with_user_columns(context.logged(stations), labels(stations, "kind"))
    if lines := inputs.context_lines(context):
        tables = (gpd.GeoDataFrame(labels(each, "kind"), geometry=each.geometry, crs=WGS84) for each in lines)
        layers["context"] = pd.concat(tables, ignore_index=True)
    figures = {"pipes": _pipes(context), "curves": _curves(context), "gas": asdict(sources.method.gas)}
    figures |= {"models": models_used(sources.reaches[0], sources.method)} | citations.figures(context)
    if context.settings(SourceSettings).has_report:
        figures[WorkedPipe.KEY] = worked_pipe(sources)
    return Result(layers, figures)


def _columns(context: Context) -> pd.DataFrame:
    """By id: the damage factors of each source, and what the other analyses say of it."""
    sources = stages.sources(context)
    factors = pd.DataFrame(map(damage_factors, sources.footprints)).iloc[sources.pipe].reset_index(drop=True)
    factors.insert(2, "buried", sources.table["buried"].astype("boolean"))
    factors.insert(3, "length_m", sources.lengths)
    if sources.inventory.any():
        factors.insert(4, "inventory_kg", np.where(sources.inventory > 0, sources.inventory, np.nan))
    computed = pd.DataFrame()
    for field, name in read_back.DESIGN_RELEASE.items():
        # One that was given is computed too if it is just that, as in results that are read back without twins.
        design = np.take([each.without(field) for each in sources.footprints], sources.pipe)
        computed[f"computed_{name}"] = factors[name].where(np.isclose(factors[name], design, 1e-9, 0))
    computed["computed_hydrogen_percent"] = factors["hydrogen_percent"].where(sources.table["hydrogen"].isna())
    computed[read_back.WALL] = (sources.table["wall_in_size"] * 1e3).round(6)
    own = [each.set_axis(sources.ids) for each in (factors.assign(reach_m=sources.radii.max(axis=1)), computed)]
    return pd.concat([own[0], *context.gather(stages.SOURCE_COLUMNS), own[1]], axis=1)


@Stage
def _pipes(context: Context) -> list[Row]:
    sources = stages.sources(context)
    members = pd.Series(sources.ids).groupby(sources.pipe).agg(list)
    return [
        {
            **damage_factors(sources.footprints[pipe]),
            "buried": sources.footprints[pipe].pipe.buried,
            **({"inventory_kg": sources.footprints[pipe].inventory or None} if sources.inventory.any() else {}),
            "radii_m": [reach.radius for reach in sources.reaches[pipe]],
            "sources": members[pipe],
        }
        for pipe in sources.widest_first()
    ]


def _curves(context: Context) -> list[PipeCurves]:
    """For the report: the effects that the study computed, of the widest pipe in each of the first few diameters.

    A vessel stands for a diameter only if no pipe has it.
    """
    sources = stages.sources(context)
    panels = [panel for users, names in _PANELS if citations.computed(context) & users for panel in names]
    if not context.settings(SourceSettings).has_report or not panels:
        return []
    by_diameter: dict[float, int] = {}
    for pipe in sorted(sources.widest_first(), key=lambda pipe: sources.footprints[pipe].inventory > 0):
        by_diameter.setdefault(sources.footprints[pipe].pipe.diameter, pipe)
    widest = [pipe for pipe in sources.widest_first() if pipe in by_diameter.values()][:_MOST_CURVES]
    return [PipeCurves(sources.first_with(pipe), _series(sources.footprints[pipe], panels)) for pipe in widest]


@kept
def _series(footprints: Footprints, panels: list[str]) -> dict[str, dict[str, list[float]]]:
    every = curves(footprints)
    return {
        panel: {name: [float(f"{value:.4g}") for value in values[::2]] for name, values in every[panel].items()}
        for panel in panels
    }


ANALYSIS = Analysis(
    _result,
    position=0,
    settings=SourceSettings,
    always=True,
    inputs=inputs.inputs,
    check=stages.check,
    prepare=stages.prepare,
)
