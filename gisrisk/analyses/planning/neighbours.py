"""Where along each pipeline a building counts for class locations and high-consequence areas."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning.rules import ClassLocations
from gisrisk.analyses.planning.setbacks import impact_radii
from gisrisk.analyses.planning.verdicts import judged_uses
from gisrisk.analyses.sources.sources import Sources
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Frame, Geometries, Indices, grown_boxes

_STEP = 5.0  # m between the points that stand for a wall


def dwellings_of(buildings: pd.DataFrame, rules: ClassLocations) -> FloatArray:
    """As stated; or one for each occupied building, and more for a home too large for one family."""
    use, people = judged_uses(buildings), buildings[["people_day", "people_night"]].max(axis=1).to_numpy()
    flats = buildings["is_home"].to_numpy(bool) & (people > rules.one_dwelling_up_to)
    guess = np.where(flats, np.ceil(people / rules.people_per_dwelling), use != "unoccupied")
    stated = buildings["dwellings"].to_numpy(float)
    # An office with no flats in it is still a building for people.
    return np.asarray(np.where(np.isnan(stated), guess, np.maximum(stated, use != "unoccupied")))


def neighbours(
    sources: Sources, frame: Frame, buildings: pd.DataFrame, shapes: Geometries, rules: ClassLocations
) -> pd.DataFrame:
    """A row for each building and each straight ``segment`` of the network near it. ``shapes`` are in metres.

    Three spans of the segment's edge, each ``_from`` and ``_to``, are empty where the building is too far: ``abreast``
    of it, within the ``crowd`` distance of it, and within the ``impact`` radius of it. ``side`` is -1 or 1 for a
    building that lies before the segment's start or past its end.
    """
    people = buildings[["people_day", "people_night"]].max(axis=1).to_numpy()
    facts = pd.DataFrame(
        {
            "building": buildings.index,
            "dwellings": dwellings_of(buildings, rules),
            "tall": buildings["storeys"].to_numpy(float) >= rules.tall_storeys,
            "crowded": people >= rules.crowd,
            "identified": np.isin(judged_uses(buildings), rules.identified_uses) | (people >= rules.crowd),
        }
    )
    segments, segment = sources.network.segments, _segments_near(sources, frame, shapes, rules)
    ends, position = frame.xy(*segments.ends[segment].reshape(-1, 2).T).reshape(-1, 2, 2), segments.position[segment]
    impact, lines = impact_radii(sources)[segments.line[segment]], np.asarray(shapely.linestrings(ends))
    reach = np.maximum(impact, max(rules.corridor, rules.crowd_distance))
    line, shape = shapely.STRtree(shapes).query(lines, "dwithin", distance=reach)
    counts = ((facts["dwellings"] > 0) | facts["identified"]).to_numpy()[shape]
    line, shape = line[counts], shape[counts]
    distance = shapely.distance(lines[line], shapes[shape])

    points, pair = shapely.get_coordinates(shapely.segmentize(shapes, _STEP)[shape], return_index=True)
    direction = ends[line, 1] - ends[line, 0]
    length = np.maximum(np.hypot(*direction.T), 1e-9)
    (dx, dy), (cos, sin) = (points - ends[line, 0][pair]).T, (direction / length[:, None])[pair].T
    along, across = dx * cos + dy * sin, dy * cos - dx * sin
    table: pd.DataFrame = facts.iloc[shape].assign(segment=segment[line])
    for name, radius in (("abreast", rules.corridor), ("crowd", rules.crowd_distance), ("impact", impact[line])):
        radii = np.broadcast_to(radius, len(line))
        # Half a step more, so that a wall between two of its points is never missed.
        square = radii[pair] ** 2 + (_STEP / 2) ** 2 - across**2
        half = np.where(square >= 0, np.sqrt(np.abs(square)) * (name != "abreast"), np.nan)
        low, high = np.full((2, len(line)), np.nan)
        np.fmin.at(low, pair, along - half)
        np.fmax.at(high, pair, along + half)
        if name == "abreast":
            table["side"] = (low > length).astype(int) - (high < 0)
        for end, offset in (("from", low), ("to", high)):
            at = position[line, 0] + np.clip(offset / length, 0, 1) * (position[line, 1] - position[line, 0])
            table[f"{name}_{end}"] = np.where(distance <= radii, at, np.nan)
    return table


def _segments_near(sources: Sources, frame: Frame, shapes: Geometries, rules: ClassLocations) -> Indices:
    outline = shapely.segmentize(shapely.box(*shapely.total_bounds(shapes) + np.array([-1, -1, 1, 1])), 2000)
    reach = 2 * max(rules.corridor, rules.crowd_distance, impact_radii(sources).max())
    box = shapely.bounds(grown_boxes(np.array([frame.to_degrees(outline)]), reach))[0]
    ends = sources.network.segments.ends
    return np.flatnonzero(((ends.max(axis=1) >= box[:2]) & (ends.min(axis=1) <= box[2:])).all(axis=1))
