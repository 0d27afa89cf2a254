"""Which rules a building meets, by its true distances and the risk computed at it. No drawn zone is used."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.vicinity import Vicinity
from gisrisk.analyses.planning.rules import RuleFile, RuleSet
from gisrisk.analyses.planning.setbacks import FENCE_SLACK, Setbacks, impact_radii
from gisrisk.analyses.sources.sources import Sources
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.uses import USE_CLASSES
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import Geometries, Indices
from gisrisk.spatial.jets import jet_envelope


@dataclass(frozen=True)
class Plan:
    """A rule set applied to the sources and stations of a study."""

    name: str
    rules: RuleSet
    setbacks: Setbacks
    fences: Geometries
    reach: FloatArray  # how far from each source a rule that goes by distance can matter [m]

    @classmethod
    def of(cls, file: RuleFile, sources: Sources, stations: Layer | None, equipment: Layer | None, log: Log) -> "Plan":
        rules = file.content
        setbacks = Setbacks.of(rules, sources, stations, equipment, log)
        reach = setbacks.reach_from(sources)
        if counting := rules.class_locations:
            reach = np.maximum(reach, impact_radii(sources)).clip(max(counting.corridor, counting.crowd_distance))
        fences = np.array([], dtype=object) if stations is None else stations.geometry
        return cls(file.name, rules, setbacks, fences, reach)

    @cached_property
    def severities(self) -> pd.DataFrame:
        """A row for each rule and a column for each use."""
        rows = {key: [rule.severity(use) for use in USE_CLASSES] for key, rule in self.rules.rules.items()}
        return pd.DataFrame.from_dict(rows, orient="index", columns=list(USE_CLASSES))

    def by_use(self, uses: Geometries) -> tuple[Indices, Indices]:
        """`severities` as an array, and the column of each of some uses."""
        return self.severities.to_numpy(), np.array([USE_CLASSES.index(use) for use in uses], dtype=np.intp)

    def turning_on_use(self, findings: pd.DataFrame) -> Indices:
        """The shapes among `RuleCheck.findings` whose verdict is not the same for every use that holds people."""
        by_rule = self.severities.drop(columns="unoccupied").loc[findings["rule"]]
        verdicts = by_rule.groupby(findings["shape"].to_numpy()).max()
        return np.asarray(verdicts.index[verdicts.max(axis=1) > verdicts.min(axis=1)], dtype=np.intp)


def judged_uses(people: pd.DataFrame) -> Geometries:
    """A building's class, but a shed that holds people is a workplace."""
    held = (people["use_class"] == "unoccupied") & (people[["people_day", "people_night"]].max(axis=1) > 0)
    return np.asarray(people["use_class"].mask(held, "workplace"), dtype=object)


@dataclass(frozen=True)
class RuleCheck:
    """The plan within one ``box`` in degrees. All shapes are in the metres of the vicinity's frame."""

    plan: Plan
    vicinity: Vicinity
    box: shapely.Geometry

    @cached_property
    def _setbacks(self) -> tuple[pd.DataFrame, Geometries]:
        table, stretches = self.plan.setbacks.reaching(self.box)
        return table, self.vicinity.frame.to_metres(stretches)

    def areas(self, rules: Collection[str]) -> dict[str, shapely.Geometry]:
        """Where each of some rules that go by distance applies. The edges lie on or just outside the true ones."""
        (table, stretches), parts = self._setbacks, defaultdict(list)
        for (rule, radius, is_jet), stretch in zip(
            table[["rule", "radius", "is_jet"]].to_numpy(), stretches, strict=True
        ):
            if rule in rules:
                parts[rule].append((jet_envelope if is_jet else envelope)(stretch, radius))
        return {rule: shapely.union_all(own) for rule, own in parts.items()}

    def fenced(self, shapes: Geometries) -> np.ndarray:
        """Which shapes lie wholly inside a station's fence."""
        fences = self.vicinity.frame.to_metres(self.plan.fences[shapely.intersects(self.plan.fences, self.box)])
        inside = shapely.STRtree(shapes).query(shapely.buffer(fences, FENCE_SLACK), "covers")[1]
        return np.isin(np.arange(len(shapes)), inside)

    def _within(self, shapes: Geometries) -> Indices:
        """[setback and shape, pair]"""
        table, stretches = self._setbacks
        radius = table["radius"].to_numpy()
        row, shape = pairs = shapely.STRtree(shapes).query(stretches, "dwithin", distance=radius)
        inside = np.ones(len(row), dtype=bool)
        for at in np.unique(row[table["is_jet"].to_numpy()[row]]).tolist():
            inside[row == at] = shapely.intersects(jet_envelope(stretches[at], radius[at]), shapes[shape[row == at]])
        return np.asarray(pairs[:, inside])

    def restricted(self, shapes: Geometries, uses: Geometries, risk: FloatArray | None, beyond: int) -> Indices:
        """The shapes with `findings` ``beyond`` a severity: by distance, or if it is given, by their ``risk``."""
        rules, (severity, column) = self.plan.rules.rules, self.plan.by_use(uses)
        if risk is None:
            row, shape = self._within(shapes)
            rule = [list(rules).index(key) for key in self._setbacks[0]["rule"].to_numpy()[row]]
            return np.asarray(shape[severity[np.array(rule, dtype=int), column[shape]] > beyond])
        levels = np.array([rule.risk_above or np.inf for rule in rules.values()])
        return np.flatnonzero(((risk > levels[:, None]) & (severity[:, column] > beyond)).any(axis=0))

    def by_distance(self, shapes: Geometries) -> pd.DataFrame:
        """For each ``shape`` and ``rule`` that it meets, the source whose zone holds it deepest."""
        (table, stretches), (row, shape) = self._setbacks, self._within(shapes)
        radius = table["radius"].to_numpy()
        distance = shapely.distance(stretches[row], shapes[shape])
        found = table.iloc[row][["rule", "source_id"]].assign(shape=shape, distance_m=distance, radius_m=radius[row])
        deepest: pd.DataFrame = found.iloc[np.argsort(distance - radius[row], kind="stable")]
        return deepest.drop_duplicates(["shape", "rule"])

    def highest(
        self, shapes: Geometries, risk_at: Callable[[FloatArray], FloatArray]
    ) -> tuple[FloatArray, pd.DataFrame]:
        """The highest risk on each shape, and its pairs with the sources that can harm it."""
        pairs = self.vicinity.near(shapes, self.vicinity.risk_reach)
        samples = self.vicinity.samples(shapes, pairs)
        return samples.highest(risk_at(samples.points)), pairs

    def with_nearest(self, risk: FloatArray, pairs: pd.DataFrame) -> pd.DataFrame:
        """Each shape's ``risk_per_year``, and the nearest source that can harm it."""
        sources = self.vicinity.sources
        harming = pairs[pairs["distance"] <= self.vicinity.risk_reach[pairs["source"]]]
        first = harming.sort_values("distance", kind="stable").drop_duplicates("shape").set_index("shape")
        nearest = pd.DataFrame({"source_id": sources.ids[first["source"]], "distance_m": first["distance"]})
        return nearest.reindex(range(len(risk))).assign(risk_per_year=risk)

    def findings(self, shapes: Geometries, uses: Geometries, risk: pd.DataFrame) -> pd.DataFrame:
        """Every rule that each shape meets, with its ``severity``. The one that decides comes first.

        ``risk`` is as `with_nearest` gives it.
        """
        parts, rules, severities = [self.by_distance(shapes)], self.plan.rules.rules, self.plan.severities
        for key, rule in rules.items():
            if rule.risk_above:
                over = risk[risk["risk_per_year"] > rule.risk_above]
                parts.append(over[["source_id", "distance_m"]].assign(shape=over.index, rule=key))
        found = pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
        found = found.reindex(columns=parts[0].columns)
        shape, order = found["shape"].to_numpy(), severities.index.get_indexer(pd.Index(found["rule"]))
        severity = severities.to_numpy()[order, severities.columns.get_indexer(pd.Index(uses[shape]))]
        return found.assign(severity=severity).iloc[np.lexsort([order, -severity, shape])]
