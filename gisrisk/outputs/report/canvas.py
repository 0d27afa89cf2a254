"""Draws shapes in degrees on a page in metres, with a scale bar and a north arrow."""

import numpy as np
import pyproj
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from gisrisk.inputs.longitudes import turned, wrapped
from gisrisk.outputs.report.charts import WIDTH, embedded
from gisrisk.outputs.wording import Wording
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Geometries

_DOTS_ACROSS = 3000  # finer detail is dropped
_METRES_A_DEGREE = 111_000.0
_LABEL = {"boxstyle": "square,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
_MOST_LETTERS = 30


class Canvas:
    """As wide as the page, and at most ``height`` inches high. It shows at least ``bounds``, which are in metres."""

    def __init__(self, projection: pyproj.Proj, bounds: FloatArray, height: float) -> None:
        middle, size = (bounds[:2] + bounds[2:]) / 2, bounds[2:] - bounds[:2]
        height = float(np.clip(WIDTH * size[1] / size[0], 2.5, height))
        half = max(size[0] / WIDTH, size[1] / height) * np.array([WIDTH, height]) / 2
        self._projection, self._low, self._high = projection, middle - half, middle + half
        self._across, self._middle = 2 * float(half[0]), middle
        self._figure = Figure(figsize=(WIDTH, height))
        self._axes = self._figure.add_axes((0, 0, 1, 1))
        self._axes.set(xlim=(self._low[0], self._high[0]), ylim=(self._low[1], self._high[1]))
        self._axes.set_axis_off()
        self._lon = float(projection(middle[0], middle[1], inverse=True)[0])
        self._view = self._box_in_degrees(half)
        self._clip = self._box_in_degrees(1.1 * half)  # cut edges fall off the page

    def _box_in_degrees(self, half: FloatArray) -> tuple[float, float, float, float]:
        corners = self._middle + half * np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])
        lon, lat = self._projection(corners[:, 0], corners[:, 1], inverse=True)
        lon = turned(lon, self._lon)
        west, east = (self._lon - 180, self._lon + 180) if np.ptp(lon) > 180 else (lon.min(), lon.max())
        return west, lat.min(), east, lat.max()

    @property
    def view(self) -> shapely.Geometry:
        """As results are stored: in two parts, if it lies across the 180th meridian."""
        area: shapely.Geometry = wrapped(np.array([shapely.box(*self._view)]))[0]
        return area

    def sees(self, shapes: Geometries) -> np.ndarray:
        shapes = wrapped(shapes, self._lon)
        west, south, east, north = shapely.bounds(shapes).T
        view = self._view
        seen = (west <= view[2]) & (east >= view[0]) & (south <= view[3]) & (north >= view[1])
        seen[seen] = shapely.intersects(shapely.box(*view), shapes[seen])
        return np.asarray(seen)

    def off_centre(self, shapes: Geometries) -> FloatArray:
        x, y = self._projection(*shapely.bounds(shapes)[:, :2].T)
        return np.asarray(np.hypot(x - self._middle[0], y - self._middle[1]))

    def _in_metres(self, shapes: Geometries, *, clip: bool = True) -> Geometries:
        shapes = shapely.simplify(wrapped(shapes, self._lon), self._across / _DOTS_ACROSS / _METRES_A_DEGREE)
        if clip:
            shapes = shapely.intersection(shapely.make_valid(shapes), shapely.box(*self._clip))
        return np.asarray(shapely.transform(shapes, lambda lon_lat: np.column_stack(self._projection(*lon_lat.T))))

    def draw(
        self,
        shapes: Geometries,
        fill: str,
        line: str,
        width: float,
        dash: str = "",
        *,
        merged: bool = False,
        clip: bool = True,
    ) -> None:
        """``merged`` areas get one outline. Whatever is drawn later lies on top."""
        shapes = self._in_metres(shapes, clip=clip)
        if merged:
            shapes = np.array([shapely.union_all(shapely.make_valid(shapes))])
        parts = shapely.get_parts(shapely.get_parts(shapes))
        parts = parts[~shapely.is_empty(parts)]
        points, lines, areas = (parts[shapely.get_dimensions(parts) == dimension] for dimension in range(3))
        dots = shapely.buffer(points, self._across / 350, quad_segs=3)
        rings = shapely.get_rings(shapely.orient_polygons(np.concatenate([areas, dots])))
        dashes = (0, [float(length) / 1.5 for length in dash.split()]) if dash else "solid"
        for strokes, colour in ((rings, fill), (lines, "none")):
            if len(strokes):
                xy, stroke = shapely.get_coordinates(strokes, return_index=True)
                codes = np.where(np.diff(stroke, prepend=-1), Path.MOVETO, Path.LINETO)
                patch = PathPatch(Path(xy, codes), facecolor=colour, edgecolor=line, linewidth=width, linestyle=dashes)
                self._axes.add_artist(patch)

    def spot(self, lon: float, lat: float, text: str, colour: str) -> None:
        x, y = self._projection(lon, lat)
        self._axes.plot(x, y, "o", color=colour, markersize=10, markeredgecolor="white", zorder=4)
        self._axes.text(x, y, text, color="white", fontsize=6, ha="center", va="center_baseline", zorder=4)

    def name(self, line: shapely.Geometry, text: str) -> None:
        """Beside the middle of a line, if enough of it is in view to tell which is meant."""
        seen = shapely.clip_by_rect(self._in_metres(np.array([line]))[0], *self._low, *self._high)
        if shapely.get_dimensions(seen) == 1 and seen.length > self._across / 7:
            text = "".join(letter if letter.isprintable() else " " for letter in text)
            text = text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…"
            middle = seen.interpolate(0.5, normalized=True)
            self._axes.text(
                middle.x, middle.y - self._across / 90, text, fontsize=6.5, ha="center", va="top", bbox=_LABEL
            )

    def finished(self, wording: Wording) -> str:
        axes, step = self._axes, self._across / 100
        power = 10 ** np.floor(np.log10(self._across / 5))
        length = max(factor * power for factor in (1, 2, 5) if factor * power <= self._across / 5)
        x, y = self._low + 2.5 * step
        for half, colour in enumerate(("black", "white")):
            bar = Rectangle((x + half * length / 2, y), length / 2, 0.7 * step, fc=colour, ec="black", lw=0.6, zorder=5)
            axes.add_artist(bar)
        size, unit = (length / 1000, "km") if length >= 1000 else (length, "m")
        for at, label in ((x, "0"), (x + length, f"{wording.number(size)} {wording.word('unit', unit)}")):
            axes.text(at, y + 1.4 * step, label, ha="center", bbox=_LABEL, zorder=5)
        x, y = self._high - 3.5 * step
        arrow = np.array([(0, -1), (1, -5), (0, -4), (-1, -5)]) * step + (x, y)
        axes.fill(*arrow.T, facecolor="black", edgecolor="white", linewidth=0.5, zorder=5)
        axes.text(x, y, wording.word("map", "north"), ha="center", fontweight="bold", bbox=_LABEL, zorder=5)
        return embedded(self._figure)
