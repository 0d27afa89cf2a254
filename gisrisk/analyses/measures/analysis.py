"""The layers and headline figures of the measures. The rest of the results are those with all of them in force."""

from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.causes import EXCAVATION
from gisrisk.analyses.frequency.stages import failure_rates
from gisrisk.analyses.measures.appraisal import Appraisal, with_measures
from gisrisk.analyses.measures.figures import MeasureFigures
from gisrisk.analyses.measures.profile import profile
from gisrisk.analyses.risk import fn_curves
from gisrisk.analyses.risk.given_failure import accidents, deaths_by_point
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.measures import Measure
from gisrisk.analyses.sources.stages import SOURCE_COLUMNS, sources
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.stages import Context
from gisrisk.inputs.measures import AGAINST_DIGGING
from gisrisk.inputs.read_back import BEFORE_MEASURES
from gisrisk.spatial.chainage import joined_spans
from gisrisk.spatial.frames import WGS84

_NEGLIGIBLE = 1e-9  # of the deaths: less is rounding


def _ruptures(appraisal: Appraisal, measures: Sequence[Measure]) -> tuple[float, float]:
    """A year on the stretches of some measures, without them and with them."""
    spans = pd.DataFrame([span for each in measures for span in each.spans])
    rows = [
        (source, (start + end) / 2, end - start, 0.0)
        for source, own in spans.groupby("source")
        for start, end in joined_spans(own[["start", "end"]].to_numpy())
    ]
    rows += [(source, 0.0, 0.0, 1.0) for source in spans["source"][spans["is_whole"]].unique()]
    table = pd.DataFrame(rows, columns=["source", "chainage_m", "length_m", "share"])
    before, after = (float(appraisal.failures(each, table)["rupture_per_year"].sum()) for each in ((), measures))
    return before, after


def _row(appraisal: Appraisal, measure: Measure) -> dict[str, Any]:
    found, (first, *others), (before, after) = sources(appraisal.before), measure.spans, _ruptures(appraisal, [measure])
    is_one_stretch, value = not others and first.end > 0, measure.tables()[0].get("value")
    return {
        "id": measure.id,
        "name": measure.name,
        "kind": measure.kind,
        "value": f"{value:g}" if isinstance(value, float) else value,
        "causes": ", ".join(measure.causes) or None,
        "source_id": ", ".join(dict.fromkeys(span.source_id for span in measure.spans)),
        "from_m": first.start if is_one_stretch else np.nan,
        "to_m": first.end if is_one_stretch else np.nan,
        "length_m": sum(span.end - span.start for span in measure.spans),
        "cost": np.nan if measure.cost is None else measure.cost,
        "years": measure.years or found.method.constants["measure_years"],
        "ruptures_removed": 1 - after / before if before else np.nan,
        "deaths_averted_per_year": appraisal.deaths_averted([measure]) if appraisal.has_deaths else np.nan,
        "geometry": found.shape_of(measure.spans),
    }


def _result(context: Context) -> Result:
    if not (measures := inputs.measures(context)):
        return Result()
    with context.task("Measures"):
        appraisal = Appraisal(before := with_measures(context, []))
        table = gpd.GeoDataFrame([_row(appraisal, each) for each in measures], crs=WGS84)
        layers: dict[str, pd.DataFrame] = {}
        risks, deaths, cost_per_death = [None, None], list[float | None]([None, None]), None
        if context.is_on("risk"):
            along = profile(before, context, measures)
            covered = along[along["is_covered"]] if along["is_covered"].any() else along
            risks = covered[["risk_before_per_year", "risk_per_year"]].max().tolist()
            layers["measure_profile"] = along.drop(columns="is_covered")
        yearly, least = table["cost"] / table["years"], 0.0
        if appraisal.has_deaths:
            was, now = (float(deaths_by_point(each).sum()) for each in (before, context))
            deaths, least, day = [was, now], _NEGLIGIBLE * was, sources(context).method.constants["day_share"]
            layers["fn_curve_before"] = fn_curves.of_events(accidents(before, None), day)
            if yearly.notna().all() and was - now > least:
                cost_per_death = float(yearly.sum() / (was - now))
        averted = table["deaths_averted_per_year"]
        table.insert(len(table.columns) - 1, "cost_per_death_averted", yearly / averted.where(averted > least))
    ruptures, digs = _ruptures(appraisal, measures), table["kind"].isin(AGAINST_DIGGING).any()
    figures = MeasureFigures(
        count=len(measures),
        cost=float(table["cost"].sum()) if table["cost"].notna().all() else None,
        ruptures_per_year_before=ruptures[0],
        ruptures_per_year_after=ruptures[1],
        risk_per_year_before=risks[0],
        risk_per_year_after=risks[1],
        deaths_per_year_before=deaths[0],
        deaths_per_year_after=deaths[1],
        cost_per_death_averted=cost_per_death,
        excavation_share=float(failure_rates(context).shares[0, EXCAVATION]) if digs else None,
    )
    return Result({"measures": table} | layers, {figures.KEY: figures})


def _source_columns(context: Context) -> pd.DataFrame | None:
    if not (
        ids := [span.source_id for each in inputs.measures(context) if each.kind == "pressure" for span in each.spans]
    ):
        return None
    present = inputs.pressures_without_measures(context) / 1e6
    return present.where(present.index.isin(ids)).to_frame(BEFORE_MEASURES)


ANALYSIS = Analysis(_result, position=55, always=True, offers=(SOURCE_COLUMNS.offer(_source_columns),))
