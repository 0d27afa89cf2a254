"""Places a study's measures on its sources."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import suggest
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.measures import VALUES, Terms, Wanted
from gisrisk.inputs.sources import is_source
from gisrisk.spatial.alongside import spans_alongside
from gisrisk.spatial.chainage import Track, joined_spans
from gisrisk.spatial.frames import Geometries, grown_boxes

_BESIDE = 10.0  # m that a drawn measure may lie from its pipe
_SLACK = 1.0  # m that a whole source may be missed by


class Span(NamedTuple):
    source: int  # a position in `Sources`
    source_id: str
    start: float  # chainage [m]; both are 0 on what has no length
    end: float
    is_whole: bool


@dataclass(frozen=True)
class Measure(Terms):
    spans: tuple[Span, ...]

    def tables(self) -> list[dict[str, Any]]:
        """The ``[[measures]]`` that do the same, but for the cost."""
        own: dict[str, Any] = {"causes": list(self.causes)} if self.causes else {}
        if self.value is not None:
            own["value"] = self.value if self.kind == "factor" else VALUES[self.kind].show(self.value)
        return [
            {"kind": self.kind, "source": span.source_id}
            | ({} if span.is_whole else {"start": f"{span.start:.10g} m", "end": f"{span.end:.10g} m"})
            | own
            for span in self.spans
        ]


@dataclass(frozen=True)
class Placing:
    """Problems go to the log."""

    layers: list[Layer]
    log: Log

    @cached_property
    def _table(self) -> pd.DataFrame:
        tables = [each.values[is_source(each)][["id", "kind"]] for each in self.layers]
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def _geometry(self) -> Geometries:
        return np.concatenate([layer.geometry[is_source(layer)] for layer in self.layers])

    def placed(self, wanted: Wanted, file: str) -> Measure | None:
        log, ids = self.log.about("measures", file or "The study"), self._table["id"]
        chosen = np.flatnonzero(self._table["kind"] == "pipeline" if wanted.source is None else ids == wanted.source)
        if not len(chosen) and wanted.shape is not None and {*(names := str(wanted.source).split(", "))} <= {*ids}:
            chosen = np.flatnonzero(ids.isin(names))  # as results list them
        if wanted.source is not None and not len(chosen):
            log.problem(f"{wanted.source!r} is no source's id. {suggest(wanted.source, ids)}", [wanted.id])
            return None
        spans = self._by_chainage(wanted, chosen[0], log) if wanted.shape is None else self._drawn(wanted, chosen, log)
        if wanted.kind == "pressure" and (partly := [span.source_id for span in spans if not span.is_whole]):
            log.problem(
                f"It takes only a part of {partly[0]!r}, and a pressure holds for a whole source. Give it the whole, "
                "or cut the line where its regulators stand.",
                [wanted.id],
            )
            return None
        own = {name: getattr(wanted, name) for name in Terms.__annotations__}
        return Measure(**own, spans=tuple(spans)) if spans else None

    def _span(self, source: int, start: float, end: float, length: float) -> Span:
        is_whole = start <= _SLACK and end >= length - _SLACK
        bounds = (0.0, length) if is_whole else (start, min(end, length))
        return Span(int(source), self._table["id"][source], float(bounds[0]), float(bounds[1]), bool(is_whole))

    def _by_chainage(self, wanted: Wanted, source: int, log: Log) -> list[Span]:
        length, start = Track.of(self._geometry[source]).edges[-1], wanted.start or 0
        end = length if wanted.end is None else wanted.end
        if (wanted.start, wanted.end) != (None, None) and (start >= length or end > length * 1.001 + _SLACK):
            log.problem(
                f"It lies beyond the end of {wanted.source!r}, which is {length:,.0f} m long. Check its start and end, "
                "or leave them out for the whole source.",
                [wanted.id],
            )
            return []
        return [self._span(source, start, end, length)]

    def _drawn(self, wanted: Wanted, chosen: np.ndarray, log: Log) -> list[Span]:
        """An area takes the pipe inside it, and a line the nearest pipe that it runs along."""
        shape = np.array([wanted.shape])
        near = chosen[shapely.intersects(self._geometry[chosen], grown_boxes(shape, 2 * _BESIDE)[0])].tolist()
        tracks = {source: track for source in near if len((track := Track.of(self._geometry[source])).start)}
        if shapely.get_dimensions(shape)[0] == 2:
            inside = {source: track.spans_in(shapely.STRtree(shape))[1:] for source, track in tracks.items()}
            found = {source: joined_spans(zip(*ends, strict=True)) for source, ends in inside.items()}
        else:
            found, astray, in_doubt = spans_alongside(shape[0], tracks, _BESIDE)
            if in_doubt > _BESIDE:
                log.warn(
                    "measure_between_pipes",
                    "For {length:,.0f} m it lies about as near to two pipelines, and each metre went to the nearer. "
                    "Name its source, or draw it on the pipe.",
                    [wanted.id],
                    length=in_doubt,
                )
            if found and astray > _BESIDE:
                log.warn(
                    "measure_astray",
                    "For {length:,.0f} m it runs along no pipeline, and there it has no effect.",
                    [wanted.id],
                    length=astray,
                )
        spans = [
            self._span(source, start, end, tracks[source].edges[-1])
            for source in sorted(found)
            for start, end in found[source]
            if end - start > 1e-3
        ]
        if not spans:
            log.problem(
                f"It lies on no pipeline. Draw it along one, within {_BESIDE:g} m, or as an area over it.", [wanted.id]
            )
        return spans


def with_distinct_ids(measures: list[Measure], log: Log) -> list[Measure]:
    found, taken = [], set[str]()
    for number, measure in enumerate(measures, 1):
        if (name := measure.id) in taken:
            name = f"{name}#{number}"
            log.note("measure_id_repeated", "Another measure has its id, so its number was added.", [name])
        taken.add(name)
        found.append(replace(measure, id=name))
    return found
