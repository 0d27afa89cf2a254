"""A proposal's ground: the rules, zones and risk that it meets there, and the nearest place where it meets none."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.lethality import lethality
from gisrisk.analyses.exposure.loads import exposed_buildings
from gisrisk.analyses.exposure.vicinity import Vicinity
from gisrisk.analyses.planning.nearest import Shift, moved, nearest_allowed, onward
from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.planning.site_verdict import AllowedPlace, ZoneEntered
from gisrisk.analyses.planning.siting_changes import Changes
from gisrisk.analyses.planning.verdicts import Plan, RuleCheck
from gisrisk.analyses.risk import probes
from gisrisk.analyses.risk.individual import IndividualRisk
from gisrisk.hazards.registry import LETHAL
from gisrisk.inputs.longitudes import turned
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.summary import Row, records
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import GEOD, Frame, Geometries, grown_boxes


@dataclass(frozen=True)
class Plot:
    individual: IndividualRisk
    plan: Plan
    all_emitters: pd.DataFrame
    geometry: Geometries
    uses: Geometries
    roam: float  # how far around it is looked at [m]

    @cached_property
    def frame(self) -> Frame:
        return Frame(*shapely.get_coordinates(shapely.GeometryCollection(list(self.geometry)).centroid)[0])

    @cached_property
    def shapes(self) -> Geometries:
        return np.asarray(self.frame.to_metres(self.geometry))

    @cached_property
    def extent(self) -> float:
        """How far from the frame's centre the proposal may come to lie."""
        return float(np.abs(shapely.total_bounds(self.shapes)).max() * 2**0.5 + self.roam)

    @cached_property
    def emitters(self) -> pd.DataFrame:
        return probes.emitters_near(
            self.individual.reach, self.all_emitters, self.frame.lon, self.frame.lat, self.extent
        )

    @cached_property
    def check(self) -> RuleCheck:
        sources, frame = self.individual.sources, self.frame
        box = grown_boxes(np.array([shapely.Point(frame.lon, frame.lat)]), self.extent)[0]
        source, stretches = sources.stretches
        reach = np.max([sources.full_reach, sources.jet_reach, self.individual.reach, self.plan.reach], axis=0)
        near = shapely.intersects(grown_boxes(stretches, reach[source]), box)
        vicinity = Vicinity(
            sources, frame, source[near], frame.to_metres(stretches[near]), self.emitters, self.individual.reach
        )
        return RuleCheck(self.plan, vicinity, box)

    def _risk(self, shapes: Geometries, harm: Harm | None = None) -> tuple[FloatArray, pd.DataFrame]:
        """By default, of the rule set's harm."""
        return self.check.highest(
            shapes, partial(self.individual.at, self.emitters, self.frame, harm=harm or self.plan.rules.harm)
        )

    @cached_property
    def _risk_in_place(self) -> tuple[FloatArray, pd.DataFrame]:
        return self._risk(self.shapes)

    @property
    def highest(self) -> FloatArray:
        """The risk on each feature, of the rule set's harm."""
        return self._risk_in_place[0]

    def reasons(self, ids: Geometries) -> list[Row]:
        """Each rule once, at the feature that meets it worst."""
        risk = self.check.with_nearest(*self._risk_in_place)
        found = self.check.findings(self.shapes, self.uses, risk)
        found["risk_per_year"] = risk["risk_per_year"].to_numpy()[found["shape"].to_numpy()]
        found["risk_above"] = [self.plan.rules.rules[key].risk_above or np.nan for key in found["rule"]]
        depth = (found["radius_m"] - found["distance_m"]).fillna(found["risk_per_year"]).to_numpy(float)
        order = self.plan.severities.index.get_indexer(pd.Index(found["rule"]))
        found = found.iloc[np.lexsort([-depth, order, -found["severity"].to_numpy()])].drop_duplicates("rule")
        # A band says nothing more when a higher one is as strict.
        level, severity = found["risk_above"].to_numpy(float), found["severity"].to_numpy()
        higher = (level > level[:, None]) & (severity >= severity[:, None])
        found = found[~(higher | ((level == level[:, None]) & (severity > severity[:, None]))).any(axis=1)]
        found = found.assign(verdict=np.take(VERDICTS, found["severity"].to_numpy()), feature_id=ids[found["shape"]])
        return records(found.drop(columns=["shape", "severity"]))

    def zones(self) -> list[ZoneEntered]:
        """The worst level of each hazard that any part lies in, then the protection zones."""
        sources = self.individual.sources
        pairs = self.check.vicinity.near(self.shapes, sources.radii.max(axis=1))
        pairs = pairs.assign(shape=0, standoff=pairs["distance"])
        rows = []
        for row in records(exposed_buildings(sources, pairs, pairs["shape"].unique())):
            for hazard in (hazard for hazard in sources.levels if row[hazard]):
                source = pd.Index(sources.ids).get_loc(name := row[f"{hazard}_source_id"])
                distance = pairs["distance"][pairs["source"] == source].min()
                rows.append(
                    (hazard, row[hazard], name, distance, sources.radii[source, sources.levels[hazard][row[hazard]]])
                )
        for row in records(self.check.by_distance(self.shapes).drop_duplicates("rule")):
            if (area := self.plan.rules.rules[row["rule"]].inside) in ("pipeline_zone", "station_zone"):
                rows.append(
                    ("protection", area.removesuffix("_zone"), row["source_id"], row["distance_m"], row["radius_m"])
                )
        return [ZoneEntered(*row[:3], float(row[3]), float(row[4])) for row in dict.fromkeys(rows)]

    def risks(self) -> dict[str, float]:
        """The highest on its outline: of death, and of the rule set's harm if that is another."""
        harm, judged = self.plan.rules.harm, self.highest
        death = judged if harm == "death" else self._risk(self.shapes, "death")[0]
        return {"death_per_year": float(death.max()), f"{harm}_per_year": float(judged.max())}

    def _lethal_pairs(self, shapes: Geometries) -> pd.DataFrame:
        """Each ``shape`` with each lethal zone that it lies in, drawn or not, from the deepest."""
        every = self.individual.sources.with_every_hazard
        levels = [(at, each) for at, each in enumerate(every.reaches[0]) if (each.hazard, each.level) in LETHAL]
        columns = np.array([at for at, _ in levels])
        pairs = self.check.vicinity.near(shapes, every.radii[:, columns].max(axis=1))
        row, level = np.nonzero(every.holds(pairs)[:, columns])
        found = pairs.iloc[row].assign(
            column=columns[level], radius=every.radii[pairs["source"].iloc[row], columns[level]]
        )
        return found.iloc[np.argsort((found["distance"] - found["radius"]).to_numpy(), kind="stable")]

    def lethal_zones(self) -> list[ZoneEntered]:
        """The worst level of each hazard."""
        every, found = self.individual.sources.with_every_hazard, dict[str, ZoneEntered]()
        pairs = self._lethal_pairs(self.shapes).sort_values("column", kind="stable")
        for source, column, distance, radius in pairs[["source", "column", "distance", "radius"]].itertuples(
            index=False
        ):
            zone = every.reaches[0][column]
            found.setdefault(zone.hazard, ZoneEntered(zone.hazard, zone.level, every.ids[source], distance, radius))
        return list(found.values())

    def lethality(self) -> float:
        vicinity = self.check.vicinity
        return float(lethality(vicinity, self.shapes, vicinity.samples(self.shapes, self._risk_in_place[1])).max())

    def is_within(self, severity: int) -> bool:
        """Whether no rule of place gives it a worse verdict where it is."""
        return not len(self.check.restricted(self.shapes, self.uses, None, severity)) and not (
            self.plan.rules.risk_levels and len(self.check.restricted(self.shapes, self.uses, self.highest, severity))
        )

    def _within(self, shifts: FloatArray, severity: int, *, clear: bool) -> np.ndarray:
        """The same after each shift. Risk costs more, so it is tried last."""
        count, left = len(self.shapes), np.arange(len(shifts))
        if clear:
            left = np.delete(left, self._lethal_pairs(moved(self.shapes, shifts))["shape"].to_numpy() // count)
        for with_risk in (False, True)[: 1 + bool(self.plan.rules.risk_levels)]:
            if len(left):
                shapes, uses = moved(self.shapes, shifts[left]), np.tile(self.uses, len(left))
                risk = self._risk(shapes)[0] if with_risk else None
                left = np.delete(left, self.check.restricted(shapes, uses, risk, severity) // count)
        return np.isin(np.arange(len(shifts)), left)

    def nearest(self, changes: Changes, severity: int = 0, *, clear: bool = False) -> Shift | None:
        """The shortest move to a verdict of that severity; if ``clear``, outside every lethal zone too."""
        within = partial(self._within, severity=severity, clear=clear)

        def fits(shift: Shift) -> bool:
            shifts = np.array([shift])
            return (
                bool(within(shifts)[0]) and changes.severity(changes.criterion(moved(self.shapes, shifts))) <= severity
            )

        shift = nearest_allowed(within)
        if shift is not None and self.plan.rules.fn_rule:
            shift = onward(shift if any(shift) else self._away(), fits)
        return shift

    def place_at(self, shift: Shift) -> AllowedPlace:
        (lon,), (lat,) = self.frame.lonlat(np.array([shift]))
        azimuth, _, distance = GEOD.inv(self.frame.lon, self.frame.lat, lon, lat)
        return AllowedPlace(float(turned(lon)), float(lat), distance, azimuth % 360)

    def _away(self) -> Shift:
        """A metre farther from the nearest source."""
        lines = shapely.shortest_line(self.check.vicinity.stretches, shapely.Point(0, 0))
        east, north = -shapely.get_coordinates(lines[shapely.length(lines).argmin()])[0]
        length = np.hypot(east, north)
        return (east / length, north / length) if length else (0.0, 1.0)
