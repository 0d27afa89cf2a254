"""One feature for each outline in a drawing, where CAD has several entities: loose lines, or a line and its hatch."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.geometry import Geometries, closed_as_areas, simple_parts
from gisrisk.inputs.log import Log

_USED = 0.8  # of a line's length lies on outlines, if it is a wall that overshoots its corner
_SAME = 0.95  # of their areas is shared, if a hatch fills an outline


def with_lines_joined(raw: RawLayer, gap: float, log: Log) -> RawLayer:
    """Each area that open lines enclose, in place of those lines. Houses that share a wall stay apart."""
    assert raw.geometry is not None
    shapes = raw.geometry.to_numpy()
    is_line = (shapely.get_type_id(shapes) == shapely.GeometryType.LINESTRING) & np.isfinite(shapely.length(shapes))
    loose = np.flatnonzero(is_line & ~shapely.is_closed(shapes) & ~shapely.is_empty(shapes))
    if not len(loose):
        return raw
    lines = _with_ends_met(shapes[loose], gap)
    areas = _enclosed(lines, gap)
    rings = shapes[is_line & shapely.is_closed(shapes) & (shapely.get_num_points(shapes) > 3)]
    areas = np.concatenate([areas, _lean_tos(lines, shapely.force_2d(rings), areas, gap)])
    if not len(areas):
        return raw
    rims = shapely.buffer(shapely.boundary(areas), gap, quad_segs=1)
    area_of, line_of = shapely.STRtree(lines).query(rims, predicate="intersects")
    shared = shapely.length(shapely.intersection(lines[line_of], rims[area_of]))
    used = np.bincount(line_of, shared, len(lines)) >= _USED * shapely.length(lines)
    used &= np.bincount(line_of, minlength=len(lines)) > 0
    # An area takes the columns of its longest wall, and that wall's number unless another feature has it.
    walls = pd.Series(shared).groupby(area_of).idxmax().to_numpy()
    rows = np.concatenate([np.setdiff1d(np.arange(len(shapes)), loose[used]), loose[line_of[walls]]])
    numbers = raw.table.index.to_numpy()[rows]
    taken = pd.Index(numbers).duplicated()
    numbers[taken] = raw.table.index.max() + 1 + np.arange(taken.sum())
    geometry = pd.Series([*shapes[rows[: -len(areas)]], *areas], index=numbers, dtype=object)
    log.note(
        "dxf_lines_joined",
        "{lines:,} loose lines were joined into the outlines of {areas:,} areas.",
        lines=used.sum(),
        areas=len(areas),
    )
    return replace(raw, table=raw.table.iloc[rows].set_axis(numbers).sort_index(), geometry=geometry.sort_index())


def _enclosed(lines: Geometries, gap: float) -> Geometries:
    noded = shapely.union_all(lines, grid_size=gap / 20)
    return np.asarray(shapely.get_parts(shapely.polygonize(shapely.get_parts(noded))))


def _lean_tos(lines: Geometries, rings: Geometries, known: Geometries, gap: float) -> Geometries:
    """The areas that loose lines enclose against the outside of closed outlines."""
    rings = rings[np.unique(shapely.STRtree(rings).query(lines, predicate="dwithin", distance=gap)[1])]
    if not len(rings):
        return np.array([], dtype=object)
    faces = _enclosed(np.concatenate([lines, rings]), gap)
    taken = [*known, *(area for ring in rings for area in _enclosed(np.array([ring]), gap))]
    faces = np.delete(faces, shapely.STRtree(taken).query(shapely.point_on_surface(faces), predicate="within")[0])
    touched = shapely.STRtree(lines).query(faces, predicate="dwithin", distance=gap / 2)[0]
    return np.asarray(faces[np.unique(touched)])


def _with_ends_met(lines: Geometries, gap: float) -> Geometries:
    vertices, owner = shapely.get_coordinates(lines, return_index=True)
    ends = np.flatnonzero((np.diff(owner, prepend=-1) != 0) | (np.diff(owner, append=-1) != 0))
    points = np.asarray(shapely.points(vertices[ends]))
    near = shapely.STRtree(points).query(points, predicate="dwithin", distance=gap)
    _, corner = connected_components(coo_array((np.ones(near.shape[1]), tuple(near)), shape=(len(ends), len(ends))))
    vertices[ends] = vertices[ends[np.unique(corner, return_index=True)[1][corner]]]
    return np.asarray(shapely.linestrings(vertices, indices=owner))


def without_fills(raw: RawLayer, log: Log) -> RawLayer:
    """The drawing less the hatches that only fill its outlines. A hatch with no outline of its own is a feature."""
    assert raw.geometry is not None
    is_hatch = raw.table["SubClasses"].fillna("").str.contains("AcDbHatch|AcDbTrace").to_numpy(dtype=bool)
    shapes = raw.geometry.to_numpy().copy()
    is_hatch = is_hatch & (shapely.get_dimensions(shapes) == 2)
    if not is_hatch.any():
        return raw
    outlines = shapely.make_valid(closed_as_areas(shapely.force_2d(shapes), ~is_hatch, Log()), method="structure")
    outlines[is_hatch | (shapely.get_dimensions(outlines) != 2)] = None
    tree, keep = shapely.STRtree(outlines), np.ones(len(shapes), dtype=bool)
    for position in np.flatnonzero(is_hatch):
        parts = simple_parts(shapely.make_valid(shapes[position], method="structure", keep_collapsed=False))
        filled = [_outlines_of(part, tree) for part in parts if isinstance(part, shapely.Polygon)]
        for rows in filled:
            shapes[rows] = outlines[rows]
        if any(filled):
            rest = [part for part, rows in zip(parts, filled, strict=True) if not rows]
            shapes[position], keep[position] = shapely.union_all(rest), bool(rest)
    if not keep.all():
        log.note(
            "dxf_hatches_skipped",
            "{count:,} hatches only fill outlines, and were not counted again.",
            count=(~keep).sum(),
        )
    return replace(raw, geometry=pd.Series(shapes, index=raw.table.index, dtype=object)).rows(keep)


def _outlines_of(hatch: shapely.Polygon, tree: shapely.STRtree) -> list[int]:
    """The outlines that make up a hatch. A site's boundary around it is not one."""
    whole = shapely.Polygon(hatch.exterior)
    near = tree.query(whole, predicate="intersects")
    shared = shapely.area(shapely.intersection(tree.geometries[near], whole))
    within = near[shared >= _SAME * shapely.area(tree.geometries[near])]
    covered = shapely.union_all(tree.geometries[within]).intersection(hatch).area
    return list(within) if covered >= _SAME * hatch.area else []
