"""Result layers that repeat an input: our columns first, then the user's own."""

import geopandas as gpd
import pandas as pd

from gisrisk.inputs.layers import Layer
from gisrisk.inputs.values import as_text
from gisrisk.spatial.frames import WGS84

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
                "column_renamed",
                "Column {column!r} is called {name!r} in the results, because its name is taken.",
                column=name.strip(),
                name=free,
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
