"""The rules that go by distance: how far each reaches from every pipeline and fence."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning.rules import PROTECTION_AREAS, PipeClass, Rule, RuleSet, Size
from gisrisk.analyses.sources.sources import Sources
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.registry import reaches
from gisrisk.inputs.kinds import station_kind
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import WGS84, Frame, Geometries, Indices, grown_boxes
from gisrisk.spatial.jets import jet_envelope
from gisrisk.spatial.tiling import stretches_of

SERVES = 100.0  # m: a pipeline that comes this near to a fence serves the station
FENCE_SLACK = 1.0  # m that what is inside a fence may stick out of it
_ROUNDING = 1e-6  # m of diameter


class _Setback(NamedTuple):
    area: str  # a rule's `inside`, or "within"
    source_id: str
    radius: float
    geometry: shapely.Geometry
    is_jet: bool = False  # it has the shape of jets along the pipe


@dataclass(frozen=True)
class Setbacks:
    """A row for each rule and each thing that it is measured from."""

    table: pd.DataFrame  # `rule`, `area`, `source_id`, `radius`, `is_jet`
    geometry: Geometries

    @classmethod
    def of(
        cls, rules: RuleSet, sources: Sources, stations: Layer | None, equipment: Layer | None, log: Log
    ) -> "Setbacks":
        found = _Protection(rules.protection, sources, log).zones(stations, equipment) if rules.protection else []
        rows = []
        for key, rule in rules.rules.items():
            rows += [(key, *each) for each in found if each.area == rule.inside]
            if rule.risk_above or rule.fn or rule.inside in PROTECTION_AREAS:
                continue
            of_pipes = [_reaches(rule, footprints) for footprints in sources.footprints]
            rows += [
                (key, rule.inside or "within", sources.ids[at], radius, shape, is_jet and sources.is_piping[at])
                for at, shape in enumerate(sources.geometry)
                for is_jet, radius in of_pipes[sources.pipe[at]].items()
                if radius > 0
            ]
        table = pd.DataFrame(rows, columns=["rule", *_Setback._fields]).astype({"radius": float, "is_jet": bool})
        geometry = table.pop("geometry").to_numpy()
        return cls(table, geometry)

    @cached_property
    def _stretches(self) -> tuple[Indices, Geometries, Indices]:
        none = np.zeros(0, dtype=np.intp)
        return stretches_of(self.geometry) if len(self.geometry) else (none, self.geometry, none)

    @cached_property
    def _reaches(self) -> shapely.STRtree:
        row, stretches, _ = self._stretches
        return shapely.STRtree(grown_boxes(stretches, self.table["radius"].to_numpy()[row]))

    def reaching(self, box: shapely.Geometry) -> tuple[pd.DataFrame, Geometries]:
        """The stretches that may reach into a box in degrees, each with its row."""
        row, stretches, _ = self._stretches
        near = np.sort(self._reaches.query(box))
        return self.table.iloc[row[near]].reset_index(drop=True), stretches[near]

    def drawn(self) -> gpd.GeoDataFrame:
        """The table with the areas, whose edges lie on or just outside the true distance."""
        parts: list[list[shapely.Geometry]] = [[] for _ in self.geometry]
        radius, frame_of = self.table["radius"].to_numpy(), cache(Frame.of_tile)
        for row, stretch, tile in zip(*self._stretches, strict=True):
            frame = frame_of(int(tile))
            around = jet_envelope if self.table["is_jet"].iloc[row] else envelope
            area = frame.to_degrees(around(frame.to_metres(stretch), radius[row]))
            parts[row].append(area if area.is_valid else shapely.make_valid(area, method="structure"))
        areas = [own[0] if len(own) == 1 else shapely.union_all(own) for own in parts]
        return gpd.GeoDataFrame(self.table, geometry=gpd.GeoSeries(areas, crs=WGS84))

    def reach_from(self, sources: Sources) -> FloatArray:
        """How far from each source a setback can lie [m]. A fence's is carried by the source nearest to it."""
        reach, tree = np.zeros(len(sources)), shapely.STRtree(sources.geometry)
        position = pd.Index(sources.ids).get_indexer(pd.Index(self.table["source_id"]))
        for at, radius, shape in zip(position, self.table["radius"], self.geometry, strict=True):
            if at < 0 or shape is not sources.geometry[at]:
                at, frame = tree.nearest(shape), _frame_at(shape)
                outline = frame.to_metres(shape)
                gap = frame.to_metres(shapely.shortest_line(shape, sources.geometry[at])).length
                radius += gap + 2 * shapely.minimum_bounding_radius(outline)
            reach[at] = max(reach[at], radius)
        return reach


def _reaches(rule: Rule, footprints: Footprints) -> dict[bool, float]:
    """How far a rule reaches from one pipe [m]: all round, and under True as jets along it."""
    if rule.overpressure_above:
        return {False: footprints.blast_reach(rule.overpressure_above)}
    if rule.within:
        other, pressure = rule.except_for, round(footprints.pipe.pressure, 2)
        if other and other.pressure_from <= pressure <= other.pressure_to and not footprints.gas.hydrogen:
            return {False: other.within}
        return {False: rule.within}
    hazard, _, level = str(rule.inside).replace("impact_radius", "pir").partition(".")
    zones = sorted(
        (each for each in reaches(footprints, (hazard,)) if level in ("", each.level)), key=lambda z: z.radius
    )
    return {each.is_jet: each.radius for each in zones}


def impact_radii(sources: Sources) -> FloatArray:
    """The US potential impact radius of each source [m], whether or not the study draws that hazard."""
    return np.array([footprints.impact_radius for footprints in sources.footprints])[sources.pipe]


def _frame_at(shape: shapely.Geometry) -> Frame:
    return Frame(*shapely.get_coordinates(shape)[0])


@dataclass(frozen=True)
class _Protection:
    """Looks pipes up in the table of protection zones, and says so wherever the table does not fit."""

    classes: tuple[PipeClass, ...]
    sources: Sources
    log: Log

    def zones(self, stations: Layer | None, equipment: Layer | None) -> list[_Setback]:
        sources, found = self.sources, []
        if doubtful := [each.name for each in self.classes if each.pressure_status != "checked"]:
            self.log.note(
                "class_pressures_unchecked",
                "The pressures that bound {classes} were not checked against the law.",
                classes=" and ".join(doubtful),
            )
        fenced: set[str] = set()
        if stations is not None:
            kinds = station_kind(stations.values["kind"]).fillna("compressor")
            for name, kind, fence in zip(stations.ids, kinds, stations.geometry, strict=True):
                found.append(self._station(name, kind, fence, stations.log))
                fenced |= _inside(fence, equipment)
        if equipment is not None:
            bare = ~equipment.ids.isin(fenced).to_numpy()
            units = bare & (equipment.values["kind"] == "compressor").to_numpy()
            widest = self._widest("compressor")
            for name, shape in zip(equipment.ids[units], equipment.geometry[units], strict=True):
                found.append(_Setback("station_zone", name, widest, shape))
            equipment.log.warn(
                "compressor_unfenced",
                "It is inside no station fence, so the widest station zone, {widest:g} m, was measured from the "
                "compressor itself. The true zone starts at the fence and is larger. Add the fence under [stations].",
                equipment.ids[units],
                widest=widest,
            )
            equipment.log.warn(
                "item_unfenced",
                "It is inside no station fence, so it got the protection zone of a pipeline of its size. "
                "If it is part of a station, that is too small: add the fence under [stations].",
                equipment.ids[bare & ~units & equipment.ids.isin(sources.ids)],
            )
            fenced |= set(equipment.ids[units])
        for at, name in enumerate(sources.ids):
            classed, size = self._sizes[at]
            if name not in fenced:
                area = "pipeline_zone" if classed else "unclassed_zone"
                found.append(_Setback(area, name, size.pipeline, sources.geometry[at]))
        return found

    @cached_property
    def _sizes(self) -> list[tuple[bool, Size]]:
        """Whether each source is in a class, and its row. One below every class takes the lowest one's."""
        classes, found = sorted(self.classes, key=lambda each: -each.least_pressure), []
        for layer, name, diameter, pressure in self.sources.table[["layer", "id", "diameter", "pressure"]].to_numpy():
            log = self.log.about(layer, "")
            own = next((each for each in classes if pressure >= each.least_pressure), None)
            if own is None:
                log.warn(
                    "pressure_below_classes",
                    "Its pressure is below {name}, so these rules give it no protection zone. "
                    "Other rules, such as those for distribution networks, may set a distance.",
                    [name],
                    name=classes[-1].name,
                )
            sizes = (own or classes[-1]).sizes
            size = next((each for each in sizes if diameter <= each.largest + _ROUNDING), sizes[-1])
            if diameter > size.largest + _ROUNDING:
                log.warn(
                    "diameter_above_table",
                    "It is larger than DN{dn}, where the table of protection zones ends. "
                    "It got the zone of that size, which may be too small.",
                    [name],
                    dn=size.dn or 0,
                )
            elif size.dn and diameter > size.dn / 1e3 + _ROUNDING:
                log.note(
                    "diameter_rounded",
                    "Its diameter was taken as that of a DN{dn} pipe for its protection zone.",
                    [name],
                    dn=size.dn,
                )
            found.append((own is not None, size))
        return found

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.sources.geometry)

    def _widest(self, kind: str) -> float:
        return float(max(getattr(size, kind) for each in self.classes for size in each.sizes))

    def _station(self, name: str, kind: str, fence: shapely.Geometry, log: Log) -> _Setback:
        """A station takes the widest zone of the pipes that serve it."""
        frame, box = _frame_at(fence), grown_boxes(np.array([fence]), 2 * SERVES)[0]
        near = self._tree.query(box, "intersects")
        local = frame.to_metres(shapely.intersection(self.sources.geometry[near], box))
        near = near[shapely.dwithin(local, frame.to_metres(fence), SERVES)]
        if not (self.sources.table["layer"].to_numpy()[near] == "pipelines").any():
            log.warn(
                "station_unserved",
                "No pipeline comes within {near:g} m of its fence, so its size is not known, "
                "and it got the widest zone of its kind, {widest:g} m.",
                [name],
                near=SERVES,
                widest=self._widest(kind),
            )
            return _Setback("station_zone", name, self._widest(kind), fence)
        classed, radius = max((self._sizes[at][0], getattr(self._sizes[at][1], kind)) for at in near)
        return _Setback("station_zone" if classed else "unclassed_zone", name, radius, fence)


def _inside(fence: shapely.Geometry, equipment: Layer | None) -> set[str]:
    if equipment is None:
        return set()
    frame, near = _frame_at(fence), shapely.intersects(equipment.geometry, fence)
    inside = shapely.covers(frame.to_metres(fence).buffer(FENCE_SLACK), frame.to_metres(equipment.geometry[near]))
    return set(equipment.ids[near][inside])
