"""The ground around a proposal: where the rules restrict it, and what its map shows."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from gisrisk.analyses.exposure.stages import buildings
from gisrisk.analyses.planning.figures import RuleText
from gisrisk.analyses.planning.nearest import moved
from gisrisk.analyses.planning.plot import Plot
from gisrisk.analyses.planning.site_verdict import Remedy
from gisrisk.analyses.planning.siting import Siting
from gisrisk.analyses.planning.stages import rule_record
from gisrisk.analyses.risk.contours import areas_above
from gisrisk.analyses.risk.given_failure import Bounds
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.measures import Placing
from gisrisk.engine.run import input_records
from gisrisk.hazards.registry import LETHAL
from gisrisk.inputs.background import ROLE as BACKGROUND
from gisrisk.inputs.credits import credits_of
from gisrisk.inputs.log import Log
from gisrisk.inputs.measures import MeasureSpec, Wanted
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import Geometries

_NODES = 120  # across the ground on which risk is traced
_LEAST_HALF = 200.0  # m, of a map's height
ASPECT = 2.2  # of a map


def restricted_ground(plot: Plot, bounds: Bounds, severity: int) -> shapely.Geometry:
    """Where a rule of place gives its use a worse verdict than that. It is right within ``bounds``; all in metres."""
    rules = {key: rule for key, rule in plot.plan.rules.rules.items() if max(map(rule.severity, plot.uses)) > severity}
    parts = list(plot.check.areas(rules).values())
    if levels := [rule.risk_above for rule in rules.values() if rule.risk_above]:
        step = max(bounds[2] - bounds[0], bounds[3] - bounds[1]) / _NODES
        x, y = (np.arange(bounds[axis] - step, bounds[axis + 2] + 2 * step, step) for axis in (0, 1))
        nodes = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        risk = plot.individual.at(plot.emitters, plot.frame, nodes, plot.plan.rules.harm).reshape(len(y), len(x))
        parts += areas_above(x, y, risk, [min(levels)]).get(min(levels), [])
    return shapely.union_all(parts)


@dataclass(frozen=True, kw_only=True)
class Grounds:
    """What the advice shows beyond the verdict. Shapes are in degrees."""

    study: str  # its name
    description: str
    rules: dict[str, RuleText]
    pipes: dict[tuple[float, float], list[str]]  # the sources that can harm it, by diameter and pressure
    middle: tuple[float, float]
    half_height: float  # of the map [m]
    plot: Geometries
    restricted: dict[str, Geometries]  # by verdict, from the milder
    lethal: Geometries
    sources: Geometries
    buildings: Geometries
    context: Geometries
    remedies: list[Geometries]  # where each lies; nothing for one that has no place
    credits: list[str]

    @classmethod
    def of(cls, siting: Siting, remedies: list[Remedy]) -> "Grounds":
        plot, context, frame = siting.plot, siting.context, siting.plot.frame
        places = [_place_of(each, siting) for each in remedies]
        moves = [frame.to_metres(place) for each, place in zip(remedies, places, strict=True) if each.move_to]
        vicinity = plot.check.vicinity
        lines = shapely.shortest_line(vicinity.stretches, shapely.Point(0, 0))
        shown = np.concatenate([plot.shapes, *moves, lines[np.argsort(shapely.length(lines))[:1]]])
        half = max(1.2 * np.abs(shapely.total_bounds(shown).reshape(2, 2) / (ASPECT, 1)).max(), _LEAST_HALF)
        bounds = -half * ASPECT, -half, half * ASPECT, half
        view = shapely.box(*(1.2 * np.array(bounds)))

        def drawn(*shapes: shapely.Geometry) -> Geometries:
            inside = shapely.segmentize(shapely.intersection(np.array(shapes, dtype=object), view), half / 4)
            return np.asarray(frame.to_degrees(inside[~shapely.is_empty(inside)]))

        every, box = plot.individual.sources.with_every_hazard, np.array([frame.to_degrees(view)])
        radii = every.radii[:, [(each.hazard, each.level) in LETHAL for each in every.reaches[0]]].max(axis=1)
        near = shapely.dwithin(vicinity.stretches, view, radii[vicinity.source])
        lethal = [envelope(*each) for each in zip(vicinity.stretches[near], radii[vicinity.source[near]], strict=True)]
        around, others = buildings(context), [layer.geometry for layer in inputs.context_lines(context)]
        roads = np.concatenate([np.zeros(0, dtype=object), *others])
        restricted, refused = (restricted_ground(plot, bounds, milder) for milder in (0, 1))
        origins = [each for each in input_records(context) if each["role"] != BACKGROUND]  # which this map lacks
        return cls(
            study=context.setting("name"),
            description=context.setting("description"),
            rules=rule_record(context)["rule_texts"],
            middle=(frame.lon, frame.lat),
            half_height=half,
            plot=plot.geometry,
            restricted={"conditional": drawn(shapely.difference(restricted, refused)), "refused": drawn(refused)},
            pipes=_pipes(plot),
            lethal=drawn(shapely.union_all(lethal)),
            sources=drawn(*vicinity.stretches),
            buildings=around.near(box).geometry if around else np.zeros(0, dtype=object),
            context=roads[shapely.intersects(roads, box[0])],
            remedies=places,
            credits=credits_of([*origins, siting.layer.origin]),
        )


def _pipes(plot: Plot) -> dict[tuple[float, float], list[str]]:
    pairs = plot.check.vicinity.near(plot.shapes, plot.individual.reach).sort_values("distance", kind="stable")
    found = defaultdict(list)
    for name, *size in plot.individual.sources.table.iloc[pairs["source"].unique()][
        ["id", "diameter", "pressure"]
    ].to_numpy():
        found[size[0], size[1]].append(name)
    return dict(found)


def _place_of(remedy: Remedy, siting: Siting) -> Geometries:
    plot = siting.plot
    if remedy.move_to:
        return np.asarray(plot.frame.to_degrees(moved(plot.shapes, plot.frame.xy(*np.array([remedy.move_to]).T))))
    if remedy.area:
        return np.array([shapely.geometry.shape(remedy.area)])
    if not remedy.measures or remedy.kind == "pressure":
        return np.zeros(0, dtype=object)
    placing = Placing(inputs.source_layers(siting.context).present, Log())
    placed = (placing.placed(Wanted.written(MeasureSpec(**table), 0), "") for table in remedy.measures)
    return np.array([plot.individual.sources.shape_of(each.spans) for each in placed if each])
