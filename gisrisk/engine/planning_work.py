"""What the planning rules find about the buildings of one piece."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.planning.neighbours import neighbours
from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.planning.verdicts import Judge, Plan, judged_uses
from gisrisk.engine.building_work import BuildingWork
from gisrisk.spatial.frames import Geometries


def piece_tables(plan: Plan, buildings: BuildingWork, in_degrees: Geometries) -> dict[str, pd.DataFrame]:
    table, shapes, vicinity = buildings.table, buildings.shapes, buildings.vicinity
    judge = Judge(plan, vicinity, shapely.box(*shapely.total_bounds(in_degrees) + np.array([-1, -1, 1, 1]) * 1e-6))
    highest = buildings.risk(plan.rules.harm) if "risk" in buildings.model.analyses else np.full(len(shapes), np.nan)
    fenced, uses, risk = judge.fenced(shapes), judged_uses(table), judge.with_nearest(highest, buildings.pairs)

    every = judge.findings(shapes, uses, risk)
    found = every.drop_duplicates("shape")
    found = found[(found["severity"] > 0) & ~fenced[found["shape"].to_numpy()]]
    rows = found["shape"].to_numpy()
    breaches = table.iloc[rows][["id", "name"]].assign(
        use_class=uses[rows],
        verdict=np.take(VERDICTS, found["severity"].to_numpy()).astype(object),
        **{name: found[name].to_numpy() for name in ("rule", "source_id", "distance_m")},
        risk_per_year=highest[rows],
    )
    tables = {"planning_breaches": breaches, "fenced": table[fenced][["id"]]}
    use_matters = np.isin(np.arange(len(shapes)), plan.turning_on_use(every)) & ~fenced
    if rules := plan.rules.class_locations:
        near = tables["neighbours"] = neighbours(vicinity.sources, vicinity.frame, table, shapes, rules)
        use_matters |= table.index.isin(near["building"][near["impact_from"].notna() & ~near["identified"]])
    return tables | {"unknown_uses": table[use_matters & ~table["use_is_known"]][["id"]]}
