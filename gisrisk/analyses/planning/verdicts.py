"""Which rules a building meets, by its true distances and the risk computed at it. No drawn zone is used."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning.setbacks import FENCE_SLACK, Setbacks, impact_radii
from gisrisk.analyses.sources import Sources
from gisrisk.inputs.rules import USE_CLASSES, RuleSet
from gisrisk.inputs.site import Site
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Frame, Geometries, Indices

_STEP = 10.0  # m between the places on a footprint where risk is taken
_MOST_STEPS = 40  # across a large one


@dataclass(frozen=True)
class Plan:
    """A rule set applied to the sources and stations of a study."""

    name: str
    rules: RuleSet
    setbacks: Setbacks
    fences: Geometries
    reach: FloatArray  # how far from each source a rule that goes by distance can matter [m]

    @classmethod
    def of(cls, site: Site, sources: Sources) -> "Plan | None":
        if site.rules is None:
            return None
        rules = site.rules.content
        setbacks = Setbacks.of(rules, sources, site.stations, site.equipment, site.log.about("landuse", ""))
        reach = setbacks.reach_from(sources)
        if counting := rules.class_locations:
            reach = np.maximum(reach, impact_radii(sources)).clip(max(counting.corridor, counting.crowd_distance))
        fences = np.array([], dtype=object) if site.stations is None else site.stations.geometry
        return cls(site.rules.name, rules, setbacks, fences, reach)

    @cached_property
    def severities(self) -> pd.DataFrame:
        """A row for each rule and a column for each use."""
        rows = {key: [rule.severity(use) for use in USE_CLASSES] for key, rule in self.rules.rules.items()}
        return pd.DataFrame.from_dict(rows, orient="index", columns=list(USE_CLASSES))


def judged_uses(people: pd.DataFrame) -> Geometries:
    """A building's class, but a shed that holds people is a workplace."""
    held = (people["use_class"] == "unoccupied") & (people[["people_day", "people_night"]].max(axis=1) > 0)
    return np.asarray(people["use_class"].mask(held, "workplace"), dtype=object)


@dataclass(frozen=True)
class Judge:
    """The plan within one ``box`` in degrees. All shapes are in the metres of ``frame``."""

    plan: Plan
    frame: Frame
    box: shapely.Geometry
    sources: Sources
    source: Indices  # of each stretch
    stretches: Geometries
    risk_at: Callable[[FloatArray], FloatArray] | None  # of the rule set's harm; None in a study without risk

    @cached_property
    def _setbacks(self) -> tuple[pd.DataFrame, Geometries]:
        table, stretches = self.plan.setbacks.reaching(self.box)
        return table, self.frame.to_metres(stretches)

    def fenced(self, shapes: Geometries) -> np.ndarray:
        """Which shapes lie wholly inside a station's fence."""
        fences = self.frame.to_metres(self.plan.fences[shapely.intersects(self.plan.fences, self.box)])
        inside = shapely.STRtree(shapes).query(shapely.buffer(fences, FENCE_SLACK), "covers")[1]
        return np.isin(np.arange(len(shapes)), inside)

    def by_distance(self, shapes: Geometries) -> pd.DataFrame:
        """For each ``shape`` and ``rule`` that it meets, the source whose zone holds it deepest."""
        table, stretches = self._setbacks
        radius = table["radius"].to_numpy()
        row, shape = shapely.STRtree(shapes).query(stretches, "dwithin", distance=radius)
        distance = shapely.distance(stretches[row], shapes[shape])
        found = table.iloc[row][["rule", "source_id"]].assign(shape=shape, distance_m=distance, radius_m=radius[row])
        return found.iloc[np.argsort(distance - radius[row], kind="stable")].drop_duplicates(["shape", "rule"])

    def near_sources(self, shapes: Geometries, reach: FloatArray) -> pd.DataFrame:
        """Pairs of a ``shape`` and a ``stretch`` within its source's reach, the nearest first."""
        stretch, shape = shapely.STRtree(shapes).query(self.stretches, "dwithin", distance=reach[self.source])
        distance = shapely.distance(self.stretches[stretch], shapes[shape])
        pairs = pd.DataFrame({"shape": shape, "stretch": stretch, "source": self.source[stretch], "distance": distance})
        return pairs.sort_values("distance", kind="stable", ignore_index=True)

    def risk(self, shapes: Geometries, risk_at: Callable[[FloatArray], FloatArray] | None = None) -> pd.DataFrame:
        """For each shape the highest ``risk_per_year`` on it, and its nearest source that can harm it."""
        risk_at = risk_at or self.risk_at
        if risk_at is None:
            return pd.DataFrame({"risk_per_year": np.nan, "source_id": None, "distance_m": np.nan}, range(len(shapes)))
        pairs, highest = self.near_sources(shapes, self.sources.harm_reach), np.zeros(len(shapes))
        if len(pairs):
            shape = pairs["shape"].to_numpy()
            lines = shapely.shortest_line(shapes[shape], self.stretches[pairs["stretch"].to_numpy()])
            points, owner = _samples(shapes[reached := np.unique(shape)])
            risk = risk_at(np.concatenate([shapely.get_coordinates(lines)[::2], points]))
            np.maximum.at(highest, np.concatenate([shape, reached[owner]]), risk)
        first = pairs.drop_duplicates("shape").set_index("shape")
        nearest = pd.DataFrame({"source_id": self.sources.ids[first["source"]], "distance_m": first["distance"]})
        return nearest.reindex(range(len(shapes))).assign(risk_per_year=highest)

    def findings(self, shapes: Geometries, uses: Geometries, risk: pd.DataFrame | None) -> pd.DataFrame:
        """Every rule that each shape meets, with its ``severity``. The one that decides comes first.

        ``risk`` is as `risk` gives it; with None, only the rules that go by distance are tried.
        """
        parts, rules, severities = [self.by_distance(shapes)], self.plan.rules.rules, self.plan.severities
        for key, rule in rules.items():
            if risk is not None and rule.risk_above:
                over = risk[risk["risk_per_year"] > rule.risk_above]
                parts.append(over[["source_id", "distance_m"]].assign(shape=over.index, rule=key))
        found = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
        found = found.reindex(columns=parts[0].columns)
        shape, order = found["shape"].to_numpy(), severities.index.get_indexer(found["rule"])
        severity = severities.to_numpy()[order, severities.columns.get_indexer(uses[shape])]
        return found.assign(severity=severity).iloc[np.lexsort([order, -severity, shape])]


def _samples(shapes: Geometries) -> tuple[FloatArray, Indices]:
    """Places along the outline of each shape and inside it, and whose they are."""
    outline, owner = shapely.get_coordinates(shapely.segmentize(shapes, _STEP), return_index=True)
    points = [outline, shapely.get_coordinates(shapely.point_on_surface(shapes))]
    owners = [owner, np.arange(len(shapes))]
    for at in np.flatnonzero(shapely.area(shapes) > (4 * _STEP) ** 2):
        west, south, east, north = shapes[at].bounds
        step = max(_STEP, max(east - west, north - south) / _MOST_STEPS)
        x, y = (axis.ravel() for axis in np.meshgrid(np.arange(west, east, step), np.arange(south, north, step)))
        inside = shapely.contains_xy(shapes[at], x, y)
        points.append(np.column_stack([x[inside], y[inside]]))
        owners.append(np.full(inside.sum(), at))
    return np.concatenate(points), np.concatenate(owners)
