"""The layers and headline figures of individual and societal risk."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure.stages import PIECE_WORK, building_layer, found_by, has_people, surveyed
from gisrisk.analyses.frequency.stages import RUPTURE_COLUMNS, emitters, ranked_ruptures, rupture_points
from gisrisk.analyses.risk import fn_curves, grid, kilometres, probes, societal, stages
from gisrisk.analyses.risk.contours import LEVELS
from gisrisk.analyses.risk.figures import RiskFigures, RiskLevel, SocietalRisk, Stretch, WorstKilometre
from gisrisk.analyses.risk.hot_spots import risk_hot_spots
from gisrisk.analyses.risk.settings import RiskSettings
from gisrisk.analyses.risk.transects import usual_transects
from gisrisk.analyses.risk.work import Accidents, BuildingRisk
from gisrisk.analyses.sources.stages import SOURCE_COLUMNS, WINDOWS, on_line, sources
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.stages import Context, Stage
from gisrisk.inputs.longitudes import turned
from gisrisk.results.spool import Layers
from gisrisk.results.summary import records

_PEAKS = 3  # that are searched for the highest risk


def _is_on(context: Context) -> bool:
    return context.settings(RiskSettings).wants("risk") or any(context.gather(stages.NEEDS_RISK))


def _check(context: Context) -> None:
    found, settings, log = sources(context), context.settings(RiskSettings), context.log
    for each in settings.transects:
        on_line(found, pd.Series([each.source]), np.array([each.chainage]), log.about("transects", log.file))
    if not context.is_on("risk"):
        return
    log.about("equipment", "").warn(
        "area_coarse",
        "Its area is so large against its fire that its releases were spread coarsely, so its risk is rough. "
        "Draw the items that stand there.",
        found.ids[found.least_part > 4 * found.grain],
    )
    area, size = grid.area_at_risk(found), settings.cell_size or grid.usual_cell(found)
    if area / size**2 > grid.MOST_CELLS:
        log.problem(
            f"Cells of {size:g} m make a risk grid of {area / size**2:,.0f} cells; the limit is {grid.MOST_CELLS:,}. "
            f'Set cell_size = "{np.ceil(np.sqrt(area / grid.MOST_CELLS)):g} m" or more, or remove it.'
        )


def _building_work(context: Context) -> BuildingRisk | None:
    is_listed = context.is_on("exposure") and building_layer(context) is not None
    return BuildingRisk(stages.individual_risk(context)) if is_listed else None


@Stage
def routes(context: Context) -> list[kilometres.Route]:
    return kilometres.routes_of(sources(context), rupture_points(context))


@Stage
def _deaths(context: Context) -> pd.DataFrame | None:
    """Of each rupture point, and of the kilometre around it."""
    if (events := found_by(context, Accidents)) is None:
        return None
    points, layer = rupture_points(context), building_layer(context)
    totals = societal.by_rupture(events, sources(context).method.constants["day_share"])
    totals = totals.reindex(points["rupture_id"], fill_value=0.0).set_axis(points.index)
    if layer is None or layer.values["value"].isna().all():
        totals = totals.drop(columns="loss_per_year")
    bursts = totals.pop("burst_fatalities")
    if points["burst_per_year"].any():
        totals["burst_fatalities"] = bursts.where(points["burst_per_year"] > 0)
    return totals.assign(km_deaths_per_year=kilometres.profile(routes(context), totals["deaths_per_year"].to_numpy()))


def _source_deaths(context: Context) -> pd.DataFrame | None:
    if (deaths := _deaths(context)) is None:
        return None
    return deaths[["deaths_per_year"]].groupby(rupture_points(context)["source"]).sum().set_axis(sources(context).ids)


def _result(context: Context) -> Result:
    surface, traced, peaks = stages.mapped(context, "death")
    layers = {"risk_contours": traced[traced["level_per_year"].isin(LEVELS)].reset_index(drop=True)}
    most_at_risk, individual = found_by(context, BuildingRisk), stages.individual_risk(context)
    # Searched from the highest of the grid, so that it does not depend on the size of the cells.
    climbed = [probes.peak(individual, emitters(context), *place) for _, *place in sorted(peaks)[-_PEAKS:]]
    highest = max(
        [0, *(risk for risk, _, _ in peaks), *climbed, *(() if most_at_risk is None else most_at_risk["risk"])]
    )
    levels = []
    if _building_work(context):
        risk = Layers(surveyed(context).layers).columns("buildings", ["risk_per_year"])["risk_per_year"]
        levels = [RiskLevel(level, int((risk >= level).sum())) for level in LEVELS]
    of_groups, societal_risk = _societal(context)
    figures = RiskFigures(surface.grid.cell, surface.grid.crs, float(highest), levels, societal_risk)
    return Result(layers | of_groups | _probes(context, most_at_risk), {figures.KEY: figures}, surface)


def _societal(context: Context) -> tuple[dict[str, pd.DataFrame], SocietalRisk | None]:
    if (events := found_by(context, Accidents)) is None:
        return {}, None
    found, points, spacing = sources(context), ranked_ruptures(context), context.settings(RiskSettings).spacing
    day, deaths = found.method.constants["day_share"], points["deaths_per_year"].to_numpy()
    loss, worst_km = float(points["loss_per_year"].sum()) if "loss_per_year" in points else None, None
    layers = {
        "rupture_scenarios": events.drop(columns=[*societal.GIVEN, *["loss"] * (loss is None)]),
        "fn_curve": fn_curves.of_events(events, day),
        "risk_hot_spots": risk_hot_spots(points),
    }
    if routes(context) and (worst := kilometres.worst_window(routes(context), deaths))[2] > 0:
        route, start, total = worst
        layers["fn_curve_worst_km"] = fn_curves.of_events(fn_curves.weighted(events, route.shares(start)), day)
        spans = route.stretches(found.network, start)
        worst_km = WorstKilometre(total, [Stretch(found.ids[at], round(a, 1), round(b, 1)) for at, a, b in spans])
    if count := found.is_coarse(spacing).sum():
        context.log.warn(
            "spacing_coarse",
            "Rupture points {spacing:g} m apart are coarse for the fires of {count:,} sources, "
            "so deaths and the F-N curve are rough. Individual risk does not depend on the spacing.",
            spacing=spacing,
            count=count,
        )
    hot_spots = records(layers["risk_hot_spots"].drop(columns="geometry"))
    return layers, SocietalRisk(float(deaths.sum()), loss, hot_spots, worst_km)


def _probes(context: Context, most_at_risk: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    """The study's transects and points; by default, across the worst line and where a building is most at risk."""
    individual, settings, points = (
        stages.individual_risk(context),
        context.settings(RiskSettings),
        ranked_ruptures(context),
    )
    places = [(point.name or f"{point.lon:g}, {point.lat:g}", point.lon, point.lat) for point in settings.risk_points]
    if not places and most_at_risk is not None and most_at_risk["risk"].any():
        building = most_at_risk.iloc[int(most_at_risk["risk"].argmax())]
        places = [(building["id"] if pd.isna(building["name"]) else building["name"], building["lon"], building["lat"])]
    ids, middle = list(individual.sources.ids), shapely.total_bounds(individual.sources.geometry)[::2].mean()
    cuts = [
        probes.transect(individual, emitters(context), ids.index(each.source), each.chainage)
        for each in settings.transects
    ]
    tables = {
        "transects": cuts or usual_transects(individual, emitters(context), points),
        "risk_shares": [
            probes.shares(individual, emitters(context), name, turned(lon, middle), lat).assign(lon=turned(lon))
            for name, lon, lat in places
        ],
    }
    return {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items() if parts}


ANALYSIS = Analysis(
    _result,
    "risk",
    40,
    RiskSettings,
    is_on=_is_on,
    check=_check,
    offers=(
        PIECE_WORK.offer(lambda _: Accidents()),
        PIECE_WORK.offer(_building_work),
        RUPTURE_COLUMNS.offer(_deaths),
        SOURCE_COLUMNS.offer(_source_deaths),
        WINDOWS.offer(lambda context: [kilometres.WINDOW] if has_people(context) else None),
    ),
)
