"""Result layers that repeat an input: our columns first, then the user's own."""

from dataclasses import asdict

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency.rates import RELEASES, rate_origins
from gisrisk.analyses.frequency.ruptures import UNPUBLISHED
from gisrisk.engine.model import Model
from gisrisk.inputs import read_back
from gisrisk.inputs.kinds import context_kind
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.site import Site
from gisrisk.inputs.values import as_text
from gisrisk.notices import Notice
from gisrisk.scenarios.factors import damage_factors
from gisrisk.spatial.frames import WGS84, points_of

_RESERVED = {"fid", "geom", "geometry"}  # by GeoPackage and GeoPandas


def with_user_columns(layer: Layer | None, ours: pd.DataFrame, names: dict[str, str] | None = None) -> gpd.GeoDataFrame:
    """The features at the positions in the index of ``ours``, which is kept. ``names`` are from `user_columns`."""
    if layer is None:
        return gpd.GeoDataFrame(ours, geometry=gpd.GeoSeries([], crs=WGS84))
    names = user_columns(layer, ours, list(ours.columns)) if names is None else names
    theirs = layer.columns[list(names)].iloc[ours.index].rename(columns=names)
    return gpd.GeoDataFrame(pd.concat([ours, theirs], axis=1), geometry=layer.shapes[ours.index.to_numpy()], crs=WGS84)


def user_columns(layer: Layer, known: pd.DataFrame, ours: list[str]) -> dict[str, str]:
    """What the user's columns are called beside ours. One that only repeats a ``known`` column is not kept twice."""
    names = {}
    taken = {name.casefold() for name in ours} | _RESERVED
    wanted = {name.casefold() for name in layer.columns.columns}
    for name in layer.columns.columns:
        free, folded = name.strip(), name.casefold()
        same_name = folded in known and folded in ours and folded in (name, "name")
        if layer.is_result and name in ours:  # the earlier figure
            continue
        if same_name and _repeats(layer.columns[name].iloc[known.index], known[folded]):
            continue
        while free.casefold() in (taken if free == name else taken | wanted):
            free += "_input"
        if free != name:
            layer.log.note(
                "todo", f"Column {name.strip()!r} is called {free!r} in the results, because its name is taken."
            )
        taken.add(free.casefold())
        names[name] = free
    return names


def _repeats(theirs: pd.Series, ours: pd.Series) -> bool:
    text, own = (as_text(column).replace({"True": "1", "False": "0"}) for column in (theirs, ours))
    return bool((text.isna() | (text == own)).all())


def labels(layer: Layer | None, *names: str) -> pd.DataFrame:
    """The id, name and other text fields of each feature."""
    columns = ["id", "name", *names]
    return pd.DataFrame(columns=columns, dtype=object) if layer is None else layer.values[columns]


def input_layers(
    site: Site, model: Model, ruptures: pd.DataFrame, items: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    """Pipelines and equipment get their damage factors and frequencies, which are empty for what holds no gas.

    ``items`` has more columns for them, by id.
    """
    sources = model.sources
    factors = pd.DataFrame(map(damage_factors, sources.footprints)).iloc[sources.pipe].reset_index(drop=True)
    factors.insert(2, "buried", pd.array(sources.table["buried"], dtype="boolean"))
    factors.insert(3, "length_m", sources.lengths)
    totals = ruptures.groupby("source")[[name for name in (*RELEASES, "deaths_per_year") if name in ruptures]].sum()
    factors = factors.assign(reach_m=sources.reach, **totals, **rate_origins(sources, model.rates))
    for field, name in read_back.DESIGN_RELEASE.items():
        # One that was given is computed too if it is just that, as in results that are read back without twins.
        design = [each.without(field) for each in sources.footprints]
        factors[f"computed_{name}"] = factors[name].where(
            np.isclose(factors[name], np.take(design, sources.pipe), 1e-9, 0)
        )
    factors = factors.assign(**{read_back.WALL: (sources.table["wall"] * 1e3).round(6)}).set_axis(sources.ids)

    if items is not None:
        factors = factors.join(items, how="outer")
    layers = {}
    for name, layer, more in (("pipelines", site.pipelines, []), ("equipment", site.equipment, ["kind"])):
        ours = labels(layer, *more)
        layers[name] = with_user_columns(layer, ours.join(factors.reindex(ours["id"]).set_axis(ours.index)))
    if site.stations is not None:
        layers["stations"] = with_user_columns(site.stations, labels(site.stations, "kind"))
    if site.context:
        layers["context"] = pd.concat(map(_context, site.context), ignore_index=True)
    if len(defects := model.rates.defects):
        places = [
            sources.tracks[at].point_at(np.array([chainage]))[0]
            for at, chainage in defects[["source", "chainage"]].itertuples(index=False)
        ]
        table = defects.assign(source=sources.ids[defects["source"]]).rename(
            columns={"source": "source_id", "chainage": "chainage_m"}
        )
        layers["defects"] = gpd.GeoDataFrame(table, geometry=shapely.points(places), crs=WGS84)
    return layers


def _context(layer: Layer) -> gpd.GeoDataFrame:
    table = labels(layer).assign(kind=context_kind(layer.values["kind"]).fillna("road"))
    return gpd.GeoDataFrame(table, geometry=layer.geometry, crs=WGS84)


def rupture_layer(ruptures: pd.DataFrame) -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(ruptures.drop(columns=UNPUBLISHED), geometry=points_of(ruptures), crs=WGS84)


def notice_table(notices: list[Notice]) -> pd.DataFrame:
    columns = ["layer", "feature_id", "message", "severity", "code", "arguments"]
    return pd.DataFrame([asdict(notice) for notice in notices], columns=columns, dtype=object)
