"""Draws shapes in degrees on a page in metres, with a scale bar and a north arrow."""

from collections.abc import Callable, Sequence

import numpy as np
import pyproj
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, PathPatch, Rectangle
from matplotlib.path import Path

from gisrisk.inputs.longitudes import turned, wrapped
from gisrisk.outputs.report.charts import WIDTH
from gisrisk.outputs.report.labels import SIZE, Label, placed
from gisrisk.outputs.wording import Wording
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Geometries

_DOTS_ACROSS = 3000  # finer detail is dropped
_METRES_A_DEGREE = 111_000.0
_LABEL = {"boxstyle": "square,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.8}
_MOST_LETTERS = 36
_POINTS_ACROSS = 72 * WIDTH
_PHOTO_DPI = 150

Painter = Callable[[pyproj.CRS, Sequence[float], tuple[int, int]], np.ndarray | None]  # RGBA for some bounds and size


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
        self._labels: list[Label] = []
        self._avoid: list[shapely.Geometry] = []
        self._areas_at = 1
        self.unnamed = 0  # how many labels found no room, once it is finished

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
                patch.set_zorder(2 if colour == "none" else self._areas_at)
                self._axes.add_artist(patch)

    def underlay(self, paint: Painter) -> None:
        """A photograph, which shows through the areas that are drawn so far."""
        size = (self._figure.get_size_inches() * _PHOTO_DPI).round().astype(int).tolist()
        self._areas_at = 2
        if (image := paint(self._projection.crs, (*self._low, *self._high), (size[0], size[1]))) is None:
            return
        veil = 0.4 if any(patch.get_zorder() == 1 for patch in self._axes.patches) else 0.75
        extent = self._low[0], self._high[0], self._low[1], self._high[1]
        self._axes.imshow(image, extent=extent, alpha=veil, aspect="auto", interpolation="bilinear", zorder=1.5)

    def arrow(self, line: shapely.Geometry, colour: str, width: float) -> None:
        """From its first point to its last. It is bent, so that two opposite ones do not hide each other."""
        (x, y), (u, v) = np.column_stack(self._projection(*shapely.get_coordinates(line)[[0, -1]].T))
        if np.hypot(u - x, v - y) > self._across / 100:
            arrow = FancyArrowPatch((x, y), (u, v), arrowstyle="-|>", connectionstyle="arc3,rad=0.12", shrinkB=1)
            arrow.set(color=colour, linewidth=width, mutation_scale=6 + 2 * width, zorder=3)
            self._axes.add_artist(arrow)

    def spot(self, lon: float, lat: float, text: str, colour: str) -> None:
        """A numbered disc. Where it would cover something, it stands aside with a line to its place."""
        self._labels.append(Label(self._in_points(np.array(self._projection(lon, lat))), text, colour))

    def name(self, shape: shapely.Geometry, text: str, least: float = 0.0, suffix: str = "") -> None:
        """Those that are named first get the best places. A line must cross the ``least`` share of the map."""
        seen = self._seen(shape)
        if shapely.is_empty(seen) or (
            shapely.get_dimensions(seen) == 1 and shapely.length(seen) < least * self._across
        ):
            return
        text = "".join(letter if letter.isprintable() else " " for letter in text)
        text = text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…"
        self._labels.append(Label(self._in_points(self._anchor(seen)), text + suffix))

    def keep_clear(self, shapes: Geometries) -> None:
        """No label will cover them."""
        self._avoid += list(shapely.transform(self._in_metres(shapes), self._in_points))

    def _seen(self, shape: shapely.Geometry) -> shapely.Geometry:
        seen: shapely.Geometry = self._in_metres(np.array([shape]))[0] & shapely.box(*self._low, *self._high)
        return seen

    def _anchor(self, seen: shapely.Geometry) -> FloatArray:
        if shapely.get_dimensions(seen) == 1:
            seen = max(shapely.get_parts(seen), key=shapely.length).interpolate(0.3, normalized=True)
        return np.asarray(shapely.get_coordinates(shapely.point_on_surface(seen))[0])

    def _in_points(self, xy: FloatArray) -> FloatArray:
        return np.asarray((xy - self._low) * _POINTS_ACROSS / self._across)

    def _draw_labels(self) -> None:
        page, axes = self._in_points(self._high), self._axes
        furniture = [shapely.box(0, 0, 135, 32), shapely.box(*(page - (30, 46)), *page)]
        labels = sorted(self._labels, key=lambda label: not label.badge)
        for label, middle in zip(labels, placed(labels, page, self._avoid + furniture), strict=True):
            if middle is None and not label.badge:
                self.unnamed += 1
                continue
            ends = (
                self._low + np.array([label.at, label.at if middle is None else middle]) * self._across / _POINTS_ACROSS
            )
            (x, y), line = ends[1], label.badge or "#222222"
            if (ends[0] != ends[1]).any():
                axes.plot(*ends.T, color=line, linewidth=0.5, marker="o", markersize=1.6, markevery=[0], zorder=4)
            if label.badge:
                axes.plot(x, y, "o", color=label.badge, markersize=10, markeredgecolor="white", zorder=5)
            text = axes.text(x, y, label.text, fontsize=SIZE, ha="center", va="center_baseline", zorder=6)
            text.update({"color": "white"} if label.badge else {"bbox": _LABEL | {"alpha": 0.92}})

    def finished(self, wording: Wording) -> Figure:
        self._draw_labels()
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
        axes.add_artist(
            Rectangle(tuple(self._low), *(self._high - self._low), fill=False, ec="#888888", lw=1.6, zorder=7)
        )
        return self._figure
