"""The stretches of pipeline that the papers say fail most."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.sources.sources import Sources
from gisrisk.spatial.chainage import joined_spans
from gisrisk.spatial.envelope import envelope
from gisrisk.spatial.frames import Frame, Geometries

_AFTER_STATION = {"near_compressor": 5e3, "stress_corrosion": 20e3}  # m. Source: failure_rates


def find_marks(sources: Sources, compressors: Geometries, crossed: Mapping[str, Geometries]) -> dict[int, pd.DataFrame]:
    """The stretches of pipelines that fail most. The flow may go either way, so both sides of a station count."""
    half = sources.method.constants["crossing_length_m"] / 2
    shapes = {flag: (lines, half) for flag, lines in crossed.items()}
    frames = [Frame(*shapely.get_coordinates(station)[0].round(3)) for station in compressors]
    for flag, distance in _AFTER_STATION.items():
        areas = [
            frame.to_degrees(shapely.segmentize(envelope(frame.to_metres(station), distance), 1000))
            for frame, station in zip(frames, compressors, strict=True)
        ]
        shapes[flag] = np.array(areas, dtype=object), 0.0
    trees = {flag: (shapely.STRtree(geometry), margin) for flag, (geometry, margin) in shapes.items() if len(geometry)}
    found: dict[int, dict[str, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
    for source in np.flatnonzero(
        (sources.table["layer"] == "pipelines") & (sources.lengths > 0) & bool(trees)
    ).tolist():
        for flag, (tree, margin) in trees.items():
            for start, end in zip(*sources.tracks[source].spans_in(tree)[1:], strict=True):
                for line, *span in _widened(sources, source, start, end, margin) if margin else [(source, start, end)]:
                    found[line][flag].append((span[0], span[1]))
    return {
        source: pd.DataFrame(
            [(flag, *span) for flag, spans in flags.items() for span in joined_spans(spans)],
            columns=["flag", "start", "end"],
        )
        for source, flags in found.items()
    }


def _widened(sources: Sources, source: int, start: float, end: float, margin: float) -> list[tuple[int, float, float]]:
    """Along the network, since a feature may end beside the road that it crosses."""
    network = sources.network
    on_edges = network.on_edges(source, start, end)
    return [span for edge, low, high in on_edges for span in network.spread(edge, low - margin, high + margin)]
