"""The sources of a study as the analyses see them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.measures import Span
from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.registry import ALWAYS_COUNTED, HAZARDS, Reach, reaches
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.rates import RATE_COLUMNS
from gisrisk.inputs.sources import is_source
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.reliability.trees import TreeModel
from gisrisk.reuse import kept
from gisrisk.scenarios.effects import LETHAL_FLUX
from gisrisk.scenarios.event_trees import tree_of
from gisrisk.scenarios.outcomes import Scenarios
from gisrisk.spatial.chainage import Track
from gisrisk.spatial.frames import Geometries, Indices, hectares
from gisrisk.spatial.network import Network
from gisrisk.spatial.routes import Walk, walks
from gisrisk.spatial.tiling import stretches_of

_GRAINS_IN_LETHAL_RADIUS = 24
_MOST_PARTS = 10_000  # of an area that is a source
_BATCH_LENGTH, _BATCH_SOURCES = 500e3, 200  # m; sources


def source_values(layers: list[Layer]) -> pd.DataFrame:
    return pd.concat([each.values[is_source(each)].assign(layer=each.log.layer) for each in layers], ignore_index=True)


@kept
def _scenarios(pipe: Pipe, method: Method, tree: TreeModel, connection: Scenarios | None) -> Scenarios:
    """A session then has one object for a pipe, and so keeps its tables."""
    return Scenarios(Footprints(pipe, method), tree, connection)


@dataclass(frozen=True)
class Sources:
    """Pipelines, then the equipment that holds gas. Elsewhere a source is its position here."""

    table: pd.DataFrame  # the input's fields other than rates, and `layer`
    geometry: Geometries
    pipe: Indices  # each source's position in the lists below
    footprints: list[Footprints]
    reaches: list[list[Reach]]
    scenarios: list[Scenarios]
    _walks: dict[float, tuple[list[Walk], list[int]]] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, layers: list[Layer], method: Method, trees: Mapping[str, TreeModel]) -> "Sources":
        table = source_values(layers).drop(columns=list(RATE_COLUMNS))
        geometry = np.concatenate([layer.geometry[is_source(layer)] for layer in layers])
        # The volume of a building is its room, and that of piping follows from its length.
        can_burst = ~table["is_piping"] & (table["kind"] != "building") & (method.constants["vessel_bursts"] > 0)
        rows = table.reindex(columns=[each.name for each in fields(Pipe)])
        rows = rows.assign(volume=rows["volume"].where(can_burst)).astype(object)
        distinct: dict[Pipe, int] = {}
        pipes = (Pipe(*row) for row in rows.where(rows.notna(), None).itertuples(index=False))
        positions = np.array([distinct.setdefault(pipe, len(distinct)) for pipe in pipes], dtype=np.intp)
        bores = dict.fromkeys(replace(pipe, volume=None) for pipe in distinct)
        plain = {pipe: _scenarios(pipe, method, tree_of(pipe, trees), None) for pipe in bores}
        scenarios = [
            plain.get(pipe) or _scenarios(pipe, method, trees["vessel"], plain[replace(pipe, volume=None)])
            for pipe in distinct
        ]
        footprints = [each.footprints for each in scenarios]
        return cls(table, geometry, positions, footprints, [reaches(each) for each in footprints], scenarios)

    def __len__(self) -> int:
        return len(self.table)

    @property
    def method(self) -> Method:
        return self.footprints[0].method

    @cached_property
    def lengths(self) -> FloatArray:
        """[m]; 0 for a point or an area."""
        return np.array([track.edges[-1] for track in self.tracks])

    @cached_property
    def tracks(self) -> list[Track]:
        return [Track.of(geometry) for geometry in self.geometry]

    @cached_property
    def stretches(self) -> tuple[Indices, Geometries]:
        """The sources cut at the tiles: the source of each stretch, and its shape."""
        return stretches_of(self.geometry)[:2]

    @cached_property
    def is_piping(self) -> np.ndarray:
        """Whether each fails by the metre and aims its jets. Any other is one item, however it is drawn."""
        return np.asarray(self.table["is_piping"], dtype=bool)

    @cached_property
    def inventory(self) -> FloatArray:
        """The gas in each that can burst [kg]; 0 for any other."""
        return np.array([each.inventory for each in self.footprints])[self.pipe]

    @cached_property
    def network(self) -> Network:
        """Of the pipelines. Its lines are positions here."""
        lines = np.flatnonzero((self.table["layer"] == "pipelines") & (self.lengths > 0)).tolist()
        return Network.of({line: self.tracks[line] for line in lines}, self.method.constants["route_gap_m"])

    def walks(self, window: float) -> tuple[list[Walk], list[int]]:
        if window not in self._walks:
            self._walks[window] = walks(self.network, window)
        return self._walks[window]

    @cached_property
    def grain(self) -> FloatArray:
        """The size of what is small against each source's fire, and so may be taken as a point [m].

        It is a power of two, so that many pipes share one.
        """
        lethal = np.array([each.fire.worst.reach(LETHAL_FLUX) for each in self.footprints])[self.pipe]
        return np.asarray(2 ** np.log2(lethal / _GRAINS_IN_LETHAL_RADIUS).round().clip(0))

    def is_coarse(self, spacing: float) -> np.ndarray:
        """Whether rupture points so far apart give each source's deaths only roughly."""
        is_spread = (self.lengths > 0) | (self.least_part > 0)
        return np.asarray(is_spread & (np.maximum(spacing, self.least_part) > 4 * self.grain))

    @cached_property
    def least_part(self) -> FloatArray:
        """The side of the smallest parts that each source's areas are cut into; 0 if it has none [m]."""
        return np.sqrt(hectares(self.geometry) * 1e4 / _MOST_PARTS)

    @cached_property
    def with_every_hazard(self) -> "Sources":
        """With the zones that the study does not draw as well. What is not display must not depend on that choice."""
        every = tuple(name for name in HAZARDS if name in ALWAYS_COUNTED or name in self.method.hazards)
        if every == self.method.hazards:
            return self
        return replace(self, reaches=[reaches(each, every) for each in self.footprints])

    @cached_property
    def full_reach(self) -> FloatArray:
        """How far each source has a round zone of any hazard, drawn or not, or can kill [m]."""
        return np.maximum(self.with_every_hazard.reach, self.harm_reach)

    @cached_property
    def harm_reach(self) -> FloatArray:
        """How far any scenario of each source can kill [m]."""
        return np.array([max(each.reaches.values()) for each in self.scenarios])[self.pipe]

    @cached_property
    def ids(self) -> Geometries:
        return np.asarray(self.table["id"], dtype=object)

    @cached_property
    def radii(self) -> FloatArray:
        """Zone radii [m], a row for each source and a column for each of `levels`."""
        return np.array([[reach.radius for reach in each] for each in self.reaches])[self.pipe]

    @cached_property
    def reach(self) -> FloatArray:
        """The radius of each source's widest zone, but for any that `is_jet` [m]."""
        return np.asarray((self.radii * ~self.is_jet).max(axis=1))

    @cached_property
    def is_jet(self) -> np.ndarray:
        """As `radii`: the zones that lie along the pipe, so that distance alone does not say what is in them."""
        return np.asarray(
            np.array([[reach.is_jet for reach in each] for each in self.reaches])[self.pipe] & self.is_piping[:, None]
        )

    @cached_property
    def jet_reach(self) -> FloatArray:
        """The length of each source's longest zone that `is_jet`, or 0 [m]."""
        return np.asarray((self.radii * self.is_jet).max(axis=1))

    def holds(self, pairs: pd.DataFrame) -> np.ndarray:
        """[pair, level], for pairs with a ``source``, a ``distance`` and whether they lie ``in_jet``."""
        source, distance, in_jet = (pairs[name].to_numpy() for name in ("source", "distance", "in_jet"))
        return np.asarray((distance[:, None] <= self.radii[source]) & (in_jet[:, None] | ~self.is_jet[source]))

    @cached_property
    def levels(self) -> dict[str, dict[str, int]]:
        """For each hazard, its levels from the worst, with their columns in `radii`."""
        hazards: dict[str, dict[str, int]] = {}
        for column, reach in enumerate(self.reaches[0]):
            hazards.setdefault(reach.hazard, {})[reach.level] = column
        return hazards

    def batches(self) -> list[Indices]:
        """Whole sources, as jobs for workers."""
        weight = np.cumsum(self.lengths / _BATCH_LENGTH + 1 / _BATCH_SOURCES)
        return np.split(np.arange(len(weight)), np.flatnonzero(np.diff(weight // 1)) + 1)

    def widest_first(self) -> list[int]:
        """The distinct pipes."""
        return sorted(range(len(self.reaches)), key=lambda pipe: -max(each.radius for each in self.reaches[pipe]))

    def first_with(self, pipe: int) -> str:
        return str(self.ids[np.argmax(self.pipe == pipe)])

    def shape_of(self, spans: Iterable[Span]) -> shapely.Geometry:
        """Of some stretches and whole sources."""
        parts = [
            self.geometry[span.source] if span.is_whole else self.tracks[span.source].between(span.start, span.end)
            for span in spans
        ]
        return parts[0] if len(parts) == 1 else shapely.MultiLineString(list(shapely.get_parts(parts)))

    def hazard_reach(self, hazard: str) -> FloatArray:
        """As `reach`, of one hazard."""
        return np.asarray((self.radii * ~self.is_jet)[:, list(self.levels[hazard].values())].max(axis=1))

    def by_pipe(self, source: Indices) -> list[tuple[Footprints, Indices]]:
        """The positions in ``source`` that share footprints, for evaluating each pipe once."""
        groups = positions_by(self.pipe[source])
        return [(self.footprints[pipe], positions) for pipe, positions in groups.items()]
