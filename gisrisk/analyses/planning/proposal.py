"""What somebody proposes to build."""

from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import geopandas as gpd
import shapely

from gisrisk.analyses.sources import inputs
from gisrisk.engine.stages import Context
from gisrisk.errors import InputError, suggest
from gisrisk.inputs import fields
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.overlap import check_overlap
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.toml_file import validated
from gisrisk.inputs.uses import USE_CLASSES, use_of
from gisrisk.spatial.frames import WGS84

Place = gpd.GeoDataFrame | str | PathLike[str] | tuple[float, float]

_ROLE = replace(fields.BUILDINGS, name="proposal", essential=True, keeps_ids=False)
_WIDEST = 0.3  # degrees: one local projection has to hold it


@dataclass(frozen=True)
class Proposal:
    place: Place
    use: str
    people: float | None = None  # of all its features together
    layer: str | None = None
    crs: str | None = None

    @property
    def use_class(self) -> str:
        if (found := use_of(self.use)) is None:
            raise InputError(f"--use: {self.use!r} is not a known use. {suggest(self.use, USE_CLASSES)}")
        return found


def _origin(place: Place) -> dict[str, object]:
    if isinstance(place, str | PathLike):
        return {"path": Path(place)}
    if hasattr(place, "iloc"):
        return {"data": place}
    try:
        lon, lat = map(float, place)
        is_on_earth = abs(lon) <= 180 and abs(lat) <= 90
    except (TypeError, ValueError):
        is_on_earth = False
    if not is_on_earth:
        raise InputError(f"The proposal must be a GeoDataFrame, a path or (lon, lat) in degrees, not {place!r:.80}.")
    return {"data": gpd.GeoDataFrame(geometry=[shapely.Point(lon, lat)], crs=WGS84)}


def read_proposal(context: Context, proposal: Proposal) -> Layer | None:
    """Every feature gets the proposal's use. Problems go to the log."""
    use = proposal.use_class
    if proposal.people is not None and not 0 <= proposal.people <= 1e7:
        context.log.about("proposal", "").problem(f"--people must be from 0 to 10,000,000, not {proposal.people:g}.")
    keys = {"layer": proposal.layer or (), "assume_crs": proposal.crs, "columns": {"use": ""}}
    spec = validated(LayerSpec, _origin(proposal.place) | keys)
    layer = inputs.placed(context, read_layer(_ROLE, spec, Path.cwd(), context.log))
    if layer is None or not layer.is_placed:
        return None
    west, south, east, north = shapely.total_bounds(layer.geometry)
    if max(east - west, north - south) > _WIDEST:
        layer.log.problem("Its features lie too far apart for one site. Give each site a file of its own.")
    known = len(layer.log.problems)
    for sources in inputs.source_layers(context).present[:1]:
        check_overlap(layer, sources)
    if isinstance(proposal.place, tuple | list) and len(layer.log.problems) > known:
        layer.log.problems[known:] = [
            "The place lies far from the study's sources. Give its longitude first, and then its latitude."
        ]
    if (shapely.get_dimensions(layer.geometry) == 0).any():
        layer.log.note(
            "proposal_point",
            "A point was judged as a place with no extent. The walls of a building around it may get a worse verdict: "
            "judge its outline too.",
        )
    return replace(layer, values=layer.values.assign(use=use))
