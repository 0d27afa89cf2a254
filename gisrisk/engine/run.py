"""From a study to its result layers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from gisrisk.analyses import contours, fn_curves, frequency, ignition, ruptures, zones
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
from gisrisk.engine.buildings import Buildings
from gisrisk.engine.grid_work import Surface
from gisrisk.engine.limits import cell_size
from gisrisk.engine.model import Model, prepare
from gisrisk.engine.piece_work import PieceResult, compute_piece
from gisrisk.engine.pieces import cut
from gisrisk.engine.summary import summarise
from gisrisk.inputs.site import Site
from gisrisk.inputs.study import Study
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.grids import Grid

Progress = Callable[[str, int, int], None]  # the stage, the steps done, and all its steps
Job = TypeVar("Job")
Done = TypeVar("Done")


@dataclass(frozen=True)
class Outcome:
    """All that a run found. Every output is made from this alone."""

    layers: dict[str, pd.DataFrame]
    summary: dict[str, Any]
    risk: Surface | None = None
    inputs: list[Path] = field(default_factory=list)  # which results must never replace


def run_study(study: Study, progress: Progress) -> Outcome:
    progress("Reading inputs", 0, 1)
    site, model = prepare(study)
    site.log.raise_problems()
    assert model is not None
    progress("Reading inputs", 1, 1)
    return _Run(site, model, progress).outcome()


@dataclass
class _Run:
    """The stages in their order. Each adds to the layers and the figures."""

    site: Site
    model: Model
    progress: Progress
    layers: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)
    bands: pd.DataFrame | None = None  # the contours of risk that the planning rules name

    def outcome(self) -> Outcome:
        site, model, layers = self.site, self.model, self.layers
        points, emitters = self._sources()
        items = self._domino(points) if "domino" in model.analyses else None
        setbacks = None
        if model.plan is not None:
            setbacks = model.plan.setbacks.drawn()
            layers["zones"] = planning_results.with_protection(layers["zones"], model.plan, setbacks)
        done = self._pieces(points, emitters)
        points = ruptures.ranked(model.sources, exposure_results.with_reach(points, done))
        layers |= exposure_results.building_layers(site, model, done)
        self.figures["levels"] = exposure_results.levels(model, layers["buildings"], done, site.log)
        surface = self._risk(points, emitters, done) if emitters is not None and "risk" in model.analyses else None
        if setbacks is not None:
            self.progress("Planning", 0, 1)
            layers |= planning_results.planning_layers(site, model, setbacks, self.bands, done)
            self.figures["landuse"] = planning_results.figures(site, model, layers, points)
            self.progress("Planning", 1, 1)
        if "supply" in model.analyses:
            self.progress("Supply", 0, 1)
            found, figures = supply_results.run_supply(site, model, points)
            layers |= found
            self.figures |= figures
            self.progress("Supply", 1, 1)

        drawn = points if model.settings.rupture_zones == "all" else points[points["hot_spot"].notna()]
        layers["rupture_zones"] = zones.rupture_zones(model.sources, drawn)
        layers = tables.input_layers(site, model, points, items) | {"ruptures": tables.rupture_layer(points)} | layers
        layers["notices"] = tables.notice_table(site.log.notices)
        return Outcome(layers, summarise(site, model, layers, self.figures), surface, site.paths)

    def _each(self, stage: str, work: Callable[[Model, Job], Done], jobs: Sequence[Job]) -> list[Done]:
        done: list[Done] = []
        for job in jobs:
            self.progress(stage, len(done), len(jobs))
            done.append(work(self.model, job))
        self.progress(stage, len(jobs), len(jobs))
        return done

    def _sources(self) -> tuple[pd.DataFrame, pd.DataFrame | None]:
        model, sources = self.model, self.model.sources
        done = self._each("Zones", source_work.compute_sources, source_work.batches(model))
        points = pd.concat([result.ruptures for result in done], ignore_index=True)
        points.insert(0, "rupture_id", np.arange(1, len(points) + 1))
        self.layers["zones"] = pd.concat([result.zones for result in done], ignore_index=True)
        self.layers["scenarios"] = frequency.scenario_table(sources, points, ignition.for_risk(points))
        if model.ignition:
            self.layers["ignition_grid"] = ignition.ignition_grid(sources, model.ignition)
            self.site.log.about("ignition", "").warn(
                "Clouds from this source reach outside the ignition data. That part is not taken as safe: "
                "p_delayed_ignition counts only the known sources, and p_delayed_cautious fills the gap.",
                points["source_id"][points["ignition_coverage"] < 1].unique(),
            )
        else:
            self.site.log.note("No ignition sources were given, so the scenarios have no delayed ignition.")
        emitters = [result.emitters for result in done if result.emitters is not None]
        return points, pd.concat(emitters, ignore_index=True) if emitters else None

    def _domino(self, points: pd.DataFrame) -> pd.DataFrame:
        self.progress("Domino effects", 0, 1)
        found = domino_results.run_domino(self.site, self.model, points)
        self.layers |= found.layers
        self.figures["domino"], self.model = found.figures, replace(self.model, escalations=found.escalations)
        self.progress("Domino effects", 1, 1)
        return found.items

    def _pieces(self, points: pd.DataFrame, emitters: pd.DataFrame | None) -> list[PieceResult]:
        layer, model = self.site.buildings, self.model
        if model.analyses == ["zones"] or (layer is None and model.population is None):
            return []
        buildings = None if layer is None else Buildings.of(layer, model.settings.all_constants)
        if layer is not None and buildings is not None:
            exposure_results.notice_extent(self.layers["zones"], buildings.outline(), layer.log)
        return self._each("Buildings and people", compute_piece, cut(model, points, emitters, buildings))

    def _grid(
        self, emitters: pd.DataFrame, grid: Grid, harm: Harm, levels: set[float]
    ) -> tuple[list[grid_work.BlockResult], pd.DataFrame]:
        jobs = grid_work.grid_jobs(self.model, emitters, grid, harm, tuple(sorted(levels, reverse=True)))
        stage = "Individual risk" if harm == "death" else "Risk of a dangerous dose"
        blocks = [block for batch in self._each(stage, grid_work.compute_blocks, jobs) for block in batch]
        return blocks, contours.joined_contours([block.contours for block in blocks], grid)

    def _risk(self, points: pd.DataFrame, emitters: pd.DataFrame, done: list[PieceResult]) -> Surface:
        model, layers = self.model, self.layers
        grid = Grid.around(model.sources.geometry, cell_size(model.sources, model.settings))
        if model.settings.cell_size is None:
            self.site.log.note(f"Risk is mapped on cells of {grid.cell:g} m. Set cell_size to choose another size.")
        harm, named = (model.plan.rules.harm, model.plan.rules.risk_levels) if model.plan else ("death", ())
        blocks, traced = self._grid(emitters, grid, "death", {*contours.LEVELS, *(named if harm == "death" else ())})
        layers["risk_contours"] = traced[traced["level_per_year"].isin(contours.LEVELS)].reset_index(drop=True)
        planning_results.notice_cells(model, grid.cell, self.site.log)
        self.bands = self._grid(emitters, grid, harm, set(named))[1] if named and harm != "death" else traced
        figures = self.figures["risk"] = {
            "cell_size_m": grid.cell,
            "crs": grid.crs,
            "highest_per_year": max((block.highest for block in blocks), default=0.0),
            "levels": risk_results.buildings_by_level(layers["buildings"]) if "buildings_nearby" in layers else [],
            "societal": None,
        }
        if done:
            events = pd.concat([result.tables["events"] for result in done], ignore_index=True)
            events = events.sort_values("rupture_id", kind="stable", ignore_index=True)
            valued = self.site.buildings is not None and bool(self.site.buildings.values["value"].notna().any())
            found, figures["societal"] = risk_results.societal_risk(
                model, points, events, self.site.log, has_value=valued
            )
            layers |= found
            if model.escalations is not None:
                day, tolls = model.sources.method.constants["day_share"], [r.tolls for r in done if r.tolls is not None]
                direct = fn_curves.histogram(*fn_curves.day_and_night(events, day))
                found_curve, added = domino_results.escalated_deaths(
                    model.escalations, np.sum(tolls, axis=0), direct, day
                )
                layers["fn_curve_domino"], self.figures["domino"]["added_deaths_per_year"] = found_curve, added
        if model.escalations is not None and not model.settings.domino.in_risk:
            self.site.log.note(
                "Individual risk does not include escalation. Set in_risk = true under [domino] to add it."
            )
        layers |= risk_results.probe_layers(model, emitters, points, layers["buildings"])
        return Surface(grid, {block.key: block.packed for block in blocks})
