"""What the planning rules find about the buildings of each piece."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.neighbourhood import Neighbourhood, PieceWork, in_order
from gisrisk.analyses.planning.neighbours import neighbours
from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.planning.verdicts import Plan, RuleCheck, judged_uses
from gisrisk.analyses.risk.individual import IndividualRisk
from gisrisk.physics.arrays import FloatArray


class Checked(NamedTuple):
    """Rows of buildings; None where there are none to check."""

    breaches: pd.DataFrame | None = None
    fenced: pd.DataFrame | None = None
    unknown_uses: pd.DataFrame | None = None  # where the rules turn on the use
    neighbours: pd.DataFrame | None = None


@dataclass(frozen=True)
class BuildingCheck(PieceWork[Checked, Checked]):
    plan: Plan
    risk: IndividualRisk | None

    needs_emitters = False  # where there is risk, its own work asks for them

    def reach(self) -> FloatArray:
        return self.plan.reach

    def on_piece(self, place: Neighbourhood) -> Checked:
        if place.piece.buildings is None or not place.own.any():
            return Checked()
        plan, table, shapes, near = self.plan, place.table, place.outlines, None
        bounds = shapely.total_bounds(place.piece.buildings.geometry[place.own]) + np.array([-1, -1, 1, 1]) * 1e-6
        check = RuleCheck(plan, place.vicinity, shapely.box(*bounds))
        highest = self.risk.on_buildings(place, plan.rules.harm) if self.risk else np.full(len(shapes), np.nan)
        fenced, uses = check.fenced(shapes), judged_uses(table)
        every = check.findings(shapes, uses, check.with_nearest(highest, place.pairs))
        found = every.drop_duplicates("shape")
        found = found[(found["severity"] > 0) & ~fenced[found["shape"].to_numpy()]]
        rows = found["shape"].to_numpy()
        breaches = table.iloc[rows][["id", "name"]].assign(
            use_class=uses[rows],
            verdict=np.take(VERDICTS, found["severity"].to_numpy()).astype(object),
            **{name: found[name].to_numpy() for name in ("rule", "source_id", "distance_m")},
            risk_per_year=highest[rows],
        )
        use_matters = np.isin(np.arange(len(shapes)), plan.turning_on_use(every)) & ~fenced
        if rules := plan.rules.class_locations:
            near = neighbours(place.scope.sources, place.frame, table, shapes, rules)
            use_matters |= table.index.isin(near["building"][near["impact_from"].notna() & ~near["identified"]])
        return Checked(breaches, table[fenced][["id"]], table[use_matters & ~table["use_is_known"]][["id"]], near)

    def joined(self, parts: list[Checked]) -> Checked:
        return Checked(*(in_order(list(tables)) for tables in zip(*parts, strict=True)))
