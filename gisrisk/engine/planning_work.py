"""What the planning rules find about the buildings of one piece."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning.neighbours import neighbours
from gisrisk.analyses.planning.verdicts import Judge, judged_uses
from gisrisk.engine.model import Model
from gisrisk.engine.pieces import Piece
from gisrisk.inputs.rules import VERDICTS
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame, Geometries


def risk_function(model: Model, emitters: pd.DataFrame, frame: Frame, harm: Harm) -> Callable[[FloatArray], FloatArray]:
    """Individual risk at points in a frame, with escalation if the study counts it."""

    def at(points: FloatArray) -> FloatArray:
        risk = model.risk_field(harm).at(emitters, points, frame)
        if model.settings.domino.in_risk and model.mapped_escalations:
            risk += model.mapped_escalations.added(model.sources, frame, points, harm)
        return risk

    return at


def piece_tables(
    model: Model, piece: Piece, frame: Frame, stretches: Geometries, footprints: Geometries
) -> dict[str, pd.DataFrame]:
    """About the buildings that the piece owns. ``stretches`` and ``footprints`` are the piece's, in metres."""
    plan, buildings = model.plan, piece.buildings
    assert plan is not None
    if buildings is None or not (own := buildings.table["tile"].to_numpy() == piece.tile).any():
        return {}
    table, shapes = buildings.table[own], footprints[own]
    risk_at = None
    if piece.emitters is not None and "risk" in model.analyses:
        risk_at = risk_function(model, piece.emitters, frame, plan.rules.harm)
    box = shapely.box(*shapely.total_bounds(buildings.geometry[own]) + np.array([-1, -1, 1, 1]) * 1e-6)
    judge = Judge(plan, frame, box, model.sources, piece.source, stretches, risk_at)

    fenced, uses, risk = judge.fenced(shapes), judged_uses(table), judge.risk(shapes)
    found = judge.findings(shapes, uses, risk).drop_duplicates("shape")
    found = found[(found["severity"] > 0) & ~fenced[found["shape"].to_numpy()]]
    rows = found["shape"].to_numpy()
    breaches = table.iloc[rows][["id", "name"]].assign(
        use_class=uses[rows],
        verdict=np.take(VERDICTS, found["severity"].to_numpy()).astype(object),
        **{name: found[name].to_numpy() for name in ("rule", "source_id", "distance_m")},
        risk_per_year=risk["risk_per_year"].to_numpy()[rows],
    )
    tables = {"planning_breaches": breaches, "fenced": table[fenced][["id"]]}
    if rules := plan.rules.class_locations:
        tables["neighbours"] = neighbours(model.sources, piece.source, frame, table, shapes, rules)
    return tables
