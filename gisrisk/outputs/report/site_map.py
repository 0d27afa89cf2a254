"""Static maps: the whole site, or the worst place of a study that is too wide for one page."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyproj
import shapely
from matplotlib.colors import to_hex, to_rgb

from gisrisk.analyses.frequency.ruptures import worst_first
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.canvas import Canvas
from gisrisk.outputs.theme import COLOURS, ZONE_OPACITY
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome
from gisrisk.spatial.frames import Geometries

_WHOLE_UP_TO = 5_000.0  # m across the sources; beyond it, zones and buildings are too small to see
_MOST_BUILDINGS, _MOST_NAMES = 10_000, 8


class Key(NamedTuple):
    """An entry of a legend; with no colours, a heading."""

    label: str
    fill: str = "none"
    line: str = "none"
    dash: str = ""
    shape: str = "area"  # or "line" or "spot"


class Picture(NamedTuple):
    image: str
    legend: list[Key]
    notes: list[str]


def pale(colour: str) -> str:
    """As it looks on the interactive map. Opaque, so that nested zones do not mix."""
    return to_hex(tuple(1 - ZONE_OPACITY * (1 - np.array(to_rgb(colour)))))


@dataclass(frozen=True)
class Ground:
    """What all the maps of a report share."""

    outcome: Outcome
    wording: Wording

    @cached_property
    def _sources(self) -> Geometries:
        return np.concatenate([self.outcome.layers[name].geometry.to_numpy() for name in ("pipelines", "equipment")])

    @cached_property
    def _whole(self) -> tuple[pyproj.Proj, np.ndarray]:
        """A projection about the middle of the sources, and their bounds in it."""
        lon, lat = shapely.get_coordinates(self._sources).T
        middle = np.degrees(np.angle(np.exp(1j * np.radians(lon)).mean()))  # also across the 180th meridian
        projection = _projection(middle, (lat.min() + lat.max()) / 2)
        x, y = projection(lon, lat)
        return projection, np.array([x.min(), y.min(), x.max(), y.max()])

    @cached_property
    def worst_place(self) -> dict[str, Any] | None:
        """The rupture around which the maps are drawn; None if they show the whole study."""
        bounds = self._whole[1]
        if max(bounds[2:] - bounds[:2]) <= _WHOLE_UP_TO:
            return None
        worst = select(self.outcome, "ruptures", 1, order=lambda rows: [worst_first(rows)]).rows.iloc[0]
        return {"lon": worst.geometry.x, "lat": worst.geometry.y, "source": worst.source_id, "at": worst.chainage_m}

    def sheet(self, reach: float, height: float = 4.0) -> "Sheet":
        """A map with room for ``reach`` metres around the sources."""
        reach = max(reach, 50.0)
        if (place := self.worst_place) is None:
            projection, bounds = self._whole
            return Sheet(self, Canvas(projection, bounds + 1.08 * reach * np.array([-1, -1, 1, 1]), height))
        canvas = Canvas(_projection(place["lon"], place["lat"]), 1.6 * reach * np.array([-1, -1, 1, 1]), height)
        worst = self.outcome.record["worst_ruptures"][0]
        key = "map_one_place" if worst["buildings"] or worst["fatalities"] else "map_any_place"
        return Sheet(self, canvas, notes=[self.wording.say(key, source=place["source"], chainage=place["at"])])

    def overview(self) -> Picture | None:
        """The whole network, if the other maps show only a part."""
        if (place := self.worst_place) is None:
            return None
        projection, bounds = self._whole
        canvas = Canvas(projection, bounds + 0.06 * max(bounds[2:] - bounds[:2]) * np.array([-1, -1, 1, 1]), 2.9)
        canvas.draw(self._sources, COLOURS["pipeline"], COLOURS["pipeline"], 0.7, clip=False)
        canvas.spot(place["lon"], place["lat"], "", "#b2182b")
        legend = [
            Key(self.wording.word("layer", "pipelines"), line=COLOURS["pipeline"], shape="line"),
            Key(self.wording.say("map_place"), "#b2182b", shape="spot"),
        ]
        return Picture(canvas.finished(self.wording), legend, [self.wording.say("map_thinned")])


def _projection(lon: float, lat: float) -> pyproj.Proj:
    return pyproj.Proj(f"+proj=aeqd +lon_0={lon} +lat_0={lat} +ellps=WGS84")


@dataclass
class Sheet:
    """One map. A section draws its areas, then calls `site` and `picture`."""

    ground: Ground
    canvas: Canvas
    legend: list[Key] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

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
        return rows

    def add(self, key: Key, rows: pd.DataFrame, width: float = 1.0, *, merged: bool = False) -> None:
        """Draws features in the look of their legend entry. With none, there is no entry either."""
        if len(rows):
            self.canvas.draw(rows["geometry"].to_numpy(), key.fill, key.line, width, key.dash, merged=merged)
            self.legend += [key] * (key not in self.legend)

    def buildings(self) -> pd.DataFrame:
        return self.rows("buildings", _MOST_BUILDINGS)

    def site(self, buildings: pd.DataFrame, colours: np.ndarray | None = None, *, keyed: bool = False) -> None:
        """Roads, buildings, fences and sources. ``keyed`` says that the legend has the buildings' ``colours``."""
        wording, pipe, outline = self.ground.wording, COLOURS["pipeline"], COLOURS["outline"]
        names = wording.text["layer"]
        self.legend.append(Key(wording.say("map_site")))
        context = self.rows("context", _MOST_BUILDINGS)
        for kind in ("water", "road", "rail") if len(context) else ():
            key = Key(wording.word("kind", kind).capitalize(), line=COLOURS[kind], shape="line")
            self.add(key, context[context["kind"] == kind], 1.3)
        outside = self.rows("buildings_nearby", _MOST_BUILDINGS)
        self.add(Key(names["buildings_nearby"], COLOURS["building"], COLOURS["road"]), outside, 0.3)
        colours = np.full(len(buildings), "#ffffff") if colours is None else colours
        for colour in np.unique(colours):
            self.canvas.draw(buildings["geometry"].to_numpy()[colours == colour], str(colour), outline, 0.3)
        self.legend += [Key(names["buildings"], "#ffffff", outline)] * bool(len(buildings) and not keyed)
        self.add(Key(names["stations"], line=COLOURS["fence"], dash="5 2"), self.rows("stations"), 0.8)
        self.add(Key(names["equipment"], COLOURS["equipment"], pipe), self.rows("equipment"), 0.5)
        pipelines = self.rows("pipelines")
        self.add(Key(names["pipelines"], line=pipe, shape="line"), pipelines, 1.5)
        if 0 < len(pipelines) <= _MOST_NAMES:
            for name, line in zip(pipelines["id"], pipelines["geometry"], strict=True):
                self.canvas.name(line, name)

    def spots(self, label: str, spots: list[tuple[float, float, int]], colour: str) -> None:
        """Numbered places, as longitude, latitude and number."""
        seen = [spot for spot in spots if self.canvas.sees(shapely.points([spot[:2]]))[0]]
        for lon, lat, number in reversed(seen):
            self.canvas.spot(lon, lat, str(number), colour)
        self.legend += [Key(label, colour, shape="spot")] * bool(seen)

    def picture(self) -> Picture:
        return Picture(self.canvas.finished(self.ground.wording), self.legend, self.notes)
