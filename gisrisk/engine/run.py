"""From a study to its result layers."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.analyses.frequency import ignition, ruptures
from gisrisk.analyses.frequency import rates as frequency
from gisrisk.analyses.risk import contours, fn_curves
from gisrisk.analyses.zones import areas as zones
from gisrisk.engine import (
    domino_results,
    exposure_results,
    grid_work,
    planning_results,
    risk_results,
    source_work,
    supply_results,
    tables,
)
from gisrisk.engine.limits import cell_size
from gisrisk.engine.model import Model, prepare
from gisrisk.engine.piece_work import PieceResult, compute_piece
from gisrisk.engine.pieces import Pieces
from gisrisk.engine.summary import summarise
from gisrisk.engine.workers import Jobs, Workers
from gisrisk.inputs.occupants import flag_guesses
from gisrisk.inputs.site import Site
from gisrisk.inputs.study import Study
from gisrisk.results.outcome import Outcome
from gisrisk.results.spool import Layers, Spool, in_parts, spooled
from gisrisk.results.surface import Surface
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.grids import Grid

Progress = Callable[[str, int, int], None]  # the stage, the steps done, and all its steps
Job = TypeVar("Job")
Done = TypeVar("Done")


def run_study(study: Study, progress: Progress, workers: Workers | None = None) -> Outcome:
    progress("Reading inputs", 0, 1)
    site, model = prepare(study)
    site.log.raise_problems()
    assert model is not None
    progress("Reading inputs", 1, 1)
    return _Run(site, model, progress, workers or Workers()).outcome()


@dataclass
class _Run:
    """The stages in their order. Each adds to the layers and the figures."""

    site: Site
    model: Model
    progress: Progress
    workers: Workers
    layers: Layers = field(default_factory=Layers)
    figures: dict[str, Any] = field(default_factory=dict)
    bands: pd.DataFrame | None = None  # the contours of risk that the planning rules name

    def outcome(self) -> Outcome:
        site, model, layers = self.site, self.model, self.layers
        buildings = None
        if site.buildings is not None and model.analyses != ["zones"]:
            buildings = Buildings.of(site.buildings, model.settings.all_constants)
            flag_guesses(site.buildings.values, buildings.table, site.buildings.log)
        setbacks = None if model.plan is None else model.plan.setbacks.drawn()
        points, emitters = self._sources(buildings, setbacks)
        items = self._domino(points) if "domino" in model.analyses else None
        done = self._pieces(points, emitters, buildings)
        del buildings
        points, events = exposure_results.with_reach(points, done), None
        if done and "risk" in model.analyses:
            events = pd.concat([result.tables.pop("events") for result in done], ignore_index=True)
            events = events.sort_values("rupture_id", kind="stable", ignore_index=True)
            valued = site.buildings is not None and bool(site.buildings.values["value"].notna().any())
            points = risk_results.with_deaths(model, points, events, has_value=valued)
        points = ruptures.ranked(model.sources, model.listed, points)
        self.figures["levels"] = exposure_results.levels(model, layers, done, site.log)
        surface = None
        if emitters is not None and "risk" in model.analyses:
            surface = self._risk(points, emitters, events, done)
        if setbacks is not None:
            with self._stage("Planning"):
                layers.held |= planning_results.planning_layers(site, model, setbacks, self.bands, done)
                self.figures["landuse"] = planning_results.figures(site, model, layers, points)
        if "supply" in model.analyses:
            with self._stage("Supply"):
                found, figures = supply_results.run_supply(site, model, points)
            layers.held |= found
            self.figures |= figures

        drawn = points if model.settings.rupture_zones == "all" else points[points["hot_spot"].notna()]
        layers.held = {
            **tables.input_layers(site, model, points, items),
            "ruptures": spooled(map(tables.rupture_layer, in_parts(points))),
            **layers.held,
            "rupture_zones": zones.rupture_zones(model.sources, drawn),
            "notices": tables.notice_table(site.log.notices),
        }
        summary = summarise(site, model, layers, points, self.figures)
        layers.cut_at_180()
        layers.spill()
        return Outcome(layers, summary, surface, site.paths)

    @contextmanager
    def _stage(self, name: str) -> Iterator[None]:
        self.progress(name, 0, 1)
        yield
        self.progress(name, 1, 1)

    def _each(self, stage: str, work: Callable[[Model, Job], Done], jobs: Jobs[Job]) -> Iterator[Done]:
        self.progress(stage, 0, len(jobs))
        for count, result in enumerate(self.workers.map(work, self.model, jobs), 1):
            yield result
            self.progress(stage, count, len(jobs))

    def _sources(
        self, buildings: Buildings | None, setbacks: pd.DataFrame | None
    ) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        model, sources, log = self.model, self.model.sources, self.site.log
        outline = buildings and buildings.outline()
        areas, placed, emitters, uncovered, count = Spool(), [], [], [], 0
        for result in self._each("Zones", source_work.compute_sources, source_work.batches(model)):
            areas.add(result.zones.set_axis(result.zones.index + count))
            uncovered += [] if outline is None else exposure_results.past_extent(result.zones, outline)
            placed.append(result.ruptures)
            emitters += [] if result.emitters is None else [result.emitters]
            count, columns = count + len(result.zones), result.zones.columns
        if model.plan is not None:
            protection = planning_results.protection_zones(model.plan, setbacks)[columns]
            areas.add(protection.set_axis(np.arange(len(protection)) + count))
        log.about("buildings", "").warn(
            "todo",
            "The zones of this source run past the extent of the buildings layer. No data there is not no exposure.",
            uncovered,
        )
        points = pd.concat(placed, ignore_index=True)
        points.insert(0, "rupture_id", np.arange(1, len(points) + 1))
        self.layers.held["zones"] = areas.closed()
        self.layers.held["scenarios"] = frequency.scenario_table(sources, points)
        if model.ignition:
            self.layers.held["ignition_grid"] = ignition.ignition_grid(sources, model.ignition)
            log.about("ignition", "").warn(
                "todo",
                "Clouds from this source reach outside the ignition data. That part is not taken as safe: "
                "p_delayed_ignition counts only the known sources, and p_delayed_cautious fills the gap.",
                points["source_id"][points["ignition_coverage"] < 1].unique(),
            )
        else:
            log.note("todo", "No ignition sources were given, so the scenarios have no delayed ignition.")
        return points, pd.concat(emitters, ignore_index=True) if emitters else None

    def _domino(self, points: pd.DataFrame) -> pd.DataFrame:
        with self._stage("Domino effects"):
            found = domino_results.run_domino(self.site, self.model, points)
        self.layers.held |= found.layers
        self.figures["domino"], self.model = found.figures, replace(self.model, escalations=found.escalations)
        return found.items

    def _pieces(
        self, points: pd.DataFrame, emitters: pd.DataFrame | None, buildings: Buildings | None
    ) -> list[PieceResult]:
        model, done = self.model, []
        found = exposure_results.BuildingLayers(model, self.site.buildings, buildings)
        if model.analyses != ["zones"] and (buildings is not None or model.population is not None):
            pieces = Pieces(model, points, emitters, buildings)
            done = list(map(found.take, self._each("Buildings and people", compute_piece, pieces)))
        self.layers.held |= found.closed(done)
        exposure_results.notice_caps(model, self.layers, self.site.log.about("buildings", ""))
        return done

    def _grid(
        self, emitters: pd.DataFrame, grid: Grid, harm: Harm, levels: set[float]
    ) -> tuple[list[grid_work.BlockResult], pd.DataFrame]:
        jobs = grid_work.grid_jobs(self.model, emitters, grid, harm, tuple(sorted(levels, reverse=True)))
        stage = "Individual risk" if harm == "death" else "Risk of a dangerous dose"
        blocks = [block for batch in self._each(stage, grid_work.compute_blocks, jobs) for block in batch]
        return blocks, contours.joined_contours([block.contours for block in blocks], grid)

    def _risk(
        self, points: pd.DataFrame, emitters: pd.DataFrame, events: pd.DataFrame | None, done: list[PieceResult]
    ) -> Surface:
        model, layers = self.model, self.layers
        grid = Grid.around(model.sources.geometry, cell_size(model.sources, model.settings))
        if model.settings.cell_size is None:
            self.site.log.note(
                "todo", f"Risk is mapped on cells of {grid.cell:g} m. Set cell_size to choose another size."
            )
        harm, named = (model.plan.rules.harm, model.plan.rules.risk_levels) if model.plan else ("death", ())
        blocks, traced = self._grid(emitters, grid, "death", {*contours.LEVELS, *(named if harm == "death" else ())})
        layers.held["risk_contours"] = traced[traced["level_per_year"].isin(contours.LEVELS)].reset_index(drop=True)
        planning_results.notice_cells(model, grid.cell, self.site.log)
        self.bands = self._grid(emitters, grid, harm, set(named))[1] if named and harm != "death" else traced
        most_at_risk = exposure_results.joined(done, "most_at_risk")
        figures = self.figures["risk"] = {
            "cell_size_m": grid.cell,
            "crs": grid.crs,
            "highest_per_year": risk_results.highest_risk(
                model, emitters, [block.highest for block in blocks], most_at_risk
            ),
            "levels": risk_results.buildings_by_level(layers.columns("buildings", ["risk_per_year"]))
            if "buildings_nearby" in layers
            else [],
            "societal": None,
        }
        if events is not None:
            found, figures["societal"] = risk_results.societal_risk(model, points, events, self.site.log)
            layers.held |= found
            if model.escalations is not None:
                day, tolls = model.sources.method.constants["day_share"], [r.tolls for r in done if r.tolls is not None]
                direct = fn_curves.histogram(*fn_curves.day_and_night(events, day))
                found_curve, added = domino_results.escalated_deaths(
                    model.escalations, np.sum(tolls, axis=0), direct, day
                )
                layers.held["fn_curve_domino"], self.figures["domino"]["added_deaths_per_year"] = found_curve, added
        if model.escalations is not None and not model.settings.domino.in_risk:
            self.site.log.note(
                "todo", "Individual risk does not include escalation. Set in_risk = true under [domino] to add it."
            )
        layers.held |= risk_results.probe_layers(model, emitters, points, most_at_risk)
        return Surface(grid, {block.key: block.packed for block in blocks})
