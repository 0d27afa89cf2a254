"""Static maps: the whole site, or the worst place of a study that is too wide for one page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyproj
import shapely

from gisrisk.outputs.background import background_in
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.credits import credit_line
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.blocks import Key, Picture
from gisrisk.outputs.theme import COLOURS, ZONE_OPACITY
from gisrisk.spatial.frames import Geometries

if TYPE_CHECKING:
    from gisrisk.outputs.report.canvas import Canvas

_WHOLE_UP_TO = 5_000.0  # m across the sources; beyond it, zones and buildings are too small to see
MOST_FEATURES = 10_000  # of one layer on one map
_OUTWARD = np.array([-1, -1, 1, 1])


def pale(colour: str) -> str:
    """As it looks on the interactive map. Opaque, so that nested zones do not mix."""
    from matplotlib.colors import to_hex, to_rgb

    return to_hex(tuple(1 - ZONE_OPACITY * (1 - np.array(to_rgb(colour)))))


class Ground:
    """What all the maps of a report share."""

    def __init__(self, display: Display) -> None:
        self.display, self.outcome, self.wording = display, display.outcome, display.wording

    @cached_property
    def _sources(self) -> Geometries:
        return np.concatenate([self.outcome.layers[name]["geometry"].to_numpy() for name in ("pipelines", "equipment")])

    @cached_property
    def _whole(self) -> tuple[pyproj.Proj, np.ndarray]:
        return _about(self._sources)

    @cached_property
    def worst_place(self) -> dict[str, Any] | None:
        """The rupture around which the maps are drawn; None if they show the whole study."""
        bounds = self._whole[1]
        if max(bounds[2:] - bounds[:2]) <= _WHOLE_UP_TO:
            return None
        return self.display.summary.worst_ruptures[0]

    def sheet(self, reach: float, height: float = 4.0) -> Sheet:
        """A map with room for ``reach`` metres around the sources."""
        reach = max(reach, 50.0)
        if (place := self.worst_place) is None:
            projection, bounds = self._whole
            return Sheet(self, _canvas(projection, bounds + 1.08 * reach * _OUTWARD, height))
        sheet = self.around(place["lon"], place["lat"], 1.6 * reach, height)
        key = "map_one_place" if place["buildings"] or place["fatalities"] else "map_any_place"
        sheet.notes.append(self.wording.say(key, source=place["source_id"], chainage=place["chainage_m"]))
        return sheet

    def around(self, lon: float, lat: float, reach: float, height: float) -> Sheet:
        return Sheet(self, _canvas(_projection(lon, lat), reach * _OUTWARD, height))

    def close_up(self, shapes: Geometries, height: float = 4.3) -> Sheet:
        """A plan of some shapes alone, wherever they are."""
        projection, bounds = _about(shapes)
        margin = max(0.07 * (across := max(bounds[2:] - bounds[:2])), 40 - across / 2)
        return Sheet(self, _canvas(projection, bounds + margin * _OUTWARD, height), is_close=True)

    def overview(self) -> Sheet | None:
        """The whole network, if the other maps show only a part."""
        if self.worst_place is None:
            return None
        projection, bounds = self._whole
        canvas = _canvas(projection, bounds + 0.06 * max(bounds[2:] - bounds[:2]) * _OUTWARD, 4.0)
        sheet = Sheet(self, canvas, notes=[self.wording.say("map_thinned")])
        sheet.underlay()
        canvas.draw(self._sources, COLOURS["pipeline"], COLOURS["pipeline"], 0.9, clip=False)
        sheet.legend.append(Key(self.wording.word("layer", "pipelines"), line=COLOURS["pipeline"], shape="line"))
        return sheet


def _about(shapes: Geometries) -> tuple[pyproj.Proj, np.ndarray]:
    """A projection about their middle, and their bounds in it."""
    lon, lat = shapely.get_coordinates(shapes).T
    middle = np.degrees(np.angle(np.exp(1j * np.radians(lon)).mean()))  # also across the 180th meridian
    projection = _projection(middle, (lat.min() + lat.max()) / 2)
    x, y = projection(lon, lat)
    return projection, np.array([x.min(), y.min(), x.max(), y.max()])


def _canvas(projection: pyproj.Proj, bounds: np.ndarray, height: float) -> Canvas:
    from gisrisk.outputs.report.canvas import Canvas  # which loads matplotlib

    return Canvas(projection, bounds, height)


def _projection(lon: float, lat: float) -> pyproj.Proj:
    return pyproj.Proj(f"+proj=aeqd +lon_0={lon} +lat_0={lat} +ellps=WGS84")


@dataclass
class Sheet:
    """One map. A section draws its areas, then calls `site` and `picture`."""

    ground: Ground
    canvas: Canvas
    legend: list[Key] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    hazards: Sequence[str] = ()  # those whose zones it shows
    counts: dict[str, int] = field(default_factory=dict)  # of the features that `rows` gave, by layer
    own_keys: int = 0  # how many entries of the legend come before the site's
    is_close: bool = False  # a plan, on which single items can be told apart
    names_sources: bool = True

    def rows(self, name: str, most: int | None = None) -> pd.DataFrame:
        """The features of a layer that are in view; if there are too many, those nearest the middle."""
        canvas, wording = self.canvas, self.ground.wording
        rows, total = select(
            self.ground.outcome,
            name,
            most,
            within=canvas.view,
            where=lambda rows: canvas.sees(rows["geometry"].to_numpy()),
            order=None if most is None else lambda rows: [canvas.off_centre(rows["geometry"].to_numpy())],
        )
        if len(rows) < total:
            self.notes.append(wording.say("map_cut", layer=wording.word("layer", name), shown=len(rows), total=total))
        self.counts[name] = len(rows)
        return rows

    def add(
        self, key: Key, rows: pd.DataFrame, width: float = 1.0, *, merged: bool = False, each_apart: bool = False
    ) -> None:
        """Draws features in the look of their legend entry. With none, there is no entry either."""
        if len(rows):
            for shapes in np.split(rows["geometry"].to_numpy(), len(rows) if each_apart else 1):
                self.canvas.draw(shapes, key.fill, key.line, width, key.dash, merged=merged)
            self.legend += [key] * (key not in self.legend)

    def underlay(self) -> None:
        self.canvas.underlay(partial(background_in, self.ground.outcome))

    def site(self) -> None:
        """The backdrop of every analysis."""
        self.underlay()
        self.own_keys = len(self.legend)
        self.legend.append(Key(self.ground.wording.say("map_site")))
        placed = [entry for view in self.ground.display.views for entry in view.backdrop.items()]
        for _, draw in sorted(placed, key=lambda entry: entry[0]):
            draw(self)

    def spots(self, label: str, spots: list[tuple[float, float, int]], colour: str) -> None:
        """Numbered places, as longitude, latitude and number."""
        seen = [spot for spot in spots if self.canvas.sees(shapely.points([spot[:2]]))[0]]
        for lon, lat, number in seen:
            self.canvas.spot(lon, lat, str(number), colour)
        self.legend += [Key(label, colour, shape="spot")] * bool(seen)

    def picture(self, name: str, caption: str) -> Picture:
        wording = self.ground.wording
        drawing = self.canvas.finished(wording)
        unnamed = [wording.say("map_unnamed", count=self.canvas.unnamed)] * bool(self.canvas.unnamed)
        notes = [*self.notes, *unnamed, credit_line(self.ground.display.summary.credits, wording)]
        return Picture(name, drawing, caption, " ".join(filter(None, notes)), self.legend)
