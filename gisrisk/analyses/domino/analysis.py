"""The layers and headline figures of escalation, and what it adds to the other results."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from gisrisk.analyses.domino import notices, stages, tables
from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.analyses.domino.settings import DominoSettings
from gisrisk.analyses.domino.study import LEAST_CHANCE
from gisrisk.analyses.domino.victims import EscalatedRisk
from gisrisk.analyses.domino.work import BuildingDamage, TrialDeaths
from gisrisk.analyses.exposure.stages import PIECE_WORK, building_layer, found_by, surveyed
from gisrisk.analyses.frequency.stages import FARTHER_REACH
from gisrisk.analyses.risk import fn_curves
from gisrisk.analyses.risk.stages import ADDED_RISK
from gisrisk.analyses.risk.work import Accidents, AddedAccidents
from gisrisk.analyses.sources.inputs import source_layers
from gisrisk.analyses.sources.stages import SOURCE_COLUMNS, sources
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.stages import Context, Stage
from gisrisk.errors import suggest
from gisrisk.physics.arrays import FloatArray
from gisrisk.results.spool import Layers
from gisrisk.results.summary import Row, records
from gisrisk.results.user_columns import labels
from gisrisk.scenarios.factors import caps, note_cap
from gisrisk.spatial.frames import WGS84
from gisrisk.spatial.strokes import pipes_of

_RANKED = 5
_UNASKED_UP_TO = 1e6  # m of pipeline, in a study with no station that does not ask for it


class _Deaths(NamedTuple):
    """That escalation adds, a year."""

    total: float
    error: float
    by_source: FloatArray  # that starts the chain
    by_target: FloatArray  # each chain's, shared among the sources that it draws in


def _is_on(context: Context) -> bool:
    settings, layers = context.settings(DominoSettings), source_layers(context)
    if settings.analyses is not None:
        return settings.names("domino")
    if sum(map(len, layers.present)) < 2 and (layers.pipelines is None or len(pipes_of(sources(context).network)) < 2):
        return False
    if layers.equipment is None and sources(context).lengths.sum() > _UNASKED_UP_TO:
        context.log.note(
            "domino_not_followed",
            'Craters between the pipelines of so long a network were not followed. Add "domino" to analyses.',
        )
        return False
    return True


def _check(context: Context) -> None:
    if not context.is_on("domino") and stages.wall_layer(context) is not None:
        context.log.about("walls", "").warn(
            "walls_not_used", "Walls count only in domino effects, which were not followed."
        )
    ids = [name for layer in source_layers(context).present for name in layer.ids]
    for name in context.settings(DominoSettings).domino.protected.keys() - set(ids):
        context.log.problem(f"domino.protected: nothing has the id {name!r}. {suggest(name, ids)}")


@Stage
def _deaths(context: Context) -> _Deaths | None:
    followed, risk, events = (
        stages.given_failure(context),
        stages.escalated_risk(context),
        found_by(context, AddedAccidents),
    )
    if not (followed and followed.findings.gathered and risk) or events is None:
        return None
    day, chains = sources(context).method.constants["day_share"], risk.usual.chains
    after, before = (events[["deaths_day", "deaths_night"]].to_numpy() @ (day, 1 - day)).reshape(2, -1)
    yearly = (after - before) * chains["frequency"].to_numpy()
    error = np.sqrt(risk.usual.variance(np.arange(len(yearly)), yearly))
    by_source = risk.of_sources(risk.usual, risk.rates) @ (after - before)
    return _Deaths(
        float(yearly.sum()), float(error), by_source, yearly @ followed.findings.gathered.drawn_in[chains.index]
    )


@Stage
def _items(context: Context) -> pd.DataFrame:
    """Columns for pipelines and equipment, indexed by id."""
    layout, followed, deaths = stages.layout(context), stages.given_failure(context), _deaths(context)
    items = tables.item_columns(layout, followed and followed.findings.failures, stages.totals(context))
    harms = "items_lost_per_year", "domino_per_year"
    if deaths:
        harms = "domino_deaths_per_year", "victim_deaths_per_year"
        items = items.join(pd.DataFrame(dict(zip(harms, deaths[2:], strict=True)), layout.sources.ids))
    ranks = {
        "spread_rank": "items_lost",
        "exposure_rank": "domino_per_year",
        "harm_rank": harms[0],
        "victim_rank": harms[1],
    }
    for rank, column in ranks.items():
        items[rank] = items[column].where(items[column] > 0).rank(method="first", ascending=False).astype("Int64")
    return items


@Stage
def _link_layers(context: Context) -> dict[str, pd.DataFrame]:
    if not (followed := stages.given_failure(context)):
        return {"domino_links": tables.no_links()}
    context.log.about("domino", "").note(
        "domino_not_listed",
        "Links and chains with a chance below {chance:g} are counted, but not listed.",
        chance=LEAST_CHANCE,
    )
    layout, chains = followed.loads.layout, followed.findings.chains
    layers: dict[str, pd.DataFrame] = {"domino_links": (links := tables.link_layer(layout, followed.links))}
    for load, cap in caps(layout.sources.method).items():
        note_cap(
            layout.sources.method,
            load,
            context.log.about("domino", ""),
            links["target_id"][links[load] >= cap].unique().tolist(),
        )
    return layers | ({"domino_chains": tables.chain_layer(layout, chains)} if len(chains) else {})


def _remedies(context: Context) -> pd.DataFrame | None:
    if not (trials := stages.trials(context)):
        return None
    layout, links, deaths = stages.layout(context), trials.links, _deaths(context)
    lost = _items(context)["items_lost_per_year"].to_numpy()[layout.feature_of_source[links["source"]]]
    links = links.assign(
        items_saved_per_year=links["items_saved"] * lost, items_saved_error_per_year=links["items_saved_error"] * lost
    )
    if deaths:
        found, day = found_by(context, TrialDeaths), layout.sources.method.constants["day_share"]
        shares = np.zeros((2, 1)) if found is None else trials.deaths_saved((found[1] - found[0]) @ (day, 1 - day))
        saved, error = shares * deaths.by_source[links["source"]]
        links = links.assign(deaths_saved_per_year=saved, deaths_saved_error_per_year=error)
    return tables.remedy_layer(layout, links)


def _likeliest(chains: pd.DataFrame) -> list[Row]:
    """Those with more than one link first."""
    told = chains[chains["chain"].notna()]
    best = [each.nlargest(_RANKED, "chain_probability") for each in (told[told["via"] != told["source_id"]], told)]
    columns = ["source_id", "chain", "chain_steps", "chain_probability"]
    return records(pd.concat(best).drop_duplicates("chain")[columns].head(_RANKED))


def _result(context: Context) -> Result:
    settings, layers, items = context.settings(DominoSettings).domino, dict(_link_layers(context)), _items(context)
    followed, deaths, log = stages.given_failure(context), _deaths(context), context.log
    more = {"domino_buildings": found_by(context, BuildingDamage), "domino_remedies": _remedies(context)}
    layers |= {name: layer for name, layer in more.items() if layer is not None}
    if (walls := stages.wall_layer(context)) is not None:
        own = labels(walls).assign(height_m=walls.values["height"], blast_factor=walls.values["blast_factor"])
        layers["walls"] = gpd.GeoDataFrame(own, geometry=walls.geometry, crs=WGS84)
    if deaths and (events := found_by(context, Accidents)) is not None:
        day = sources(context).method.constants["day_share"]
        layers["fn_curve_domino"] = fn_curves.of_events(pd.concat([events, found_by(context, AddedAccidents)]), day)
    if _building_work(context):
        columns = ["id", "risk_domino_per_year", "risk_domino_error_per_year"]
        notices.of_errors(Layers(surveyed(context).layers).columns("buildings", columns), log.about("buildings", ""))
    if stages.escalated_risk(context) and context.is_on("risk") and not settings.in_risk:
        log.note(
            "escalation_not_in_risk",
            "Individual risk does not include escalation. Set in_risk = true under [domino] to add it.",
        )

    def first(rank: str) -> list[Row]:
        return records(items.nsmallest(_RANKED, rank).dropna(subset=rank).reset_index())

    figures = DominoFigures(
        runs=followed.findings.fewest_runs if followed else None,
        threshold=settings.threshold,
        in_risk=settings.in_risk,
        chains=_likeliest(layers["domino_chains"]) if "domino_chains" in layers else [],
        by_spread=first("spread_rank"),
        by_exposure=first("exposure_rank"),
        by_harm=first("harm_rank"),
        by_victim=first("victim_rank"),
        added_deaths_per_year=deaths and deaths.total,
        added_deaths_error_per_year=deaths and deaths.error,
    )
    return Result(layers, {figures.KEY: figures})


def _added_risk(context: Context) -> EscalatedRisk | None:
    return stages.escalated_risk(context) if context.settings(DominoSettings).domino.in_risk else None


def _reach(context: Context) -> FloatArray | None:
    followed = stages.given_failure(context)
    return followed.findings.gathered.reach if followed and followed.findings.gathered else None


def _building_work(context: Context) -> BuildingDamage | None:
    is_listed = context.is_on("exposure") and building_layer(context) is not None
    return BuildingDamage(stages.escalated_risk(context)) if is_listed else None


def _people_work(context: Context) -> AddedAccidents | None:
    risk = stages.escalated_risk(context)
    return AddedAccidents((risk,)) if risk and context.is_on("risk") else None


def _trial_work(context: Context) -> TrialDeaths | None:
    trials = stages.trials(context) if context.is_on("risk") else None
    return TrialDeaths(trials.chains) if trials and trials.chains else None


ANALYSIS = Analysis(
    _result,
    "domino",
    50,
    DominoSettings,
    is_on=_is_on,
    inputs=lambda context: [stages.wall_layer(context)],
    check=_check,
    offers=(
        ADDED_RISK.offer(_added_risk),
        FARTHER_REACH.offer(_reach),
        PIECE_WORK.offer(_building_work),
        PIECE_WORK.offer(_people_work),
        PIECE_WORK.offer(_trial_work),
        SOURCE_COLUMNS.offer(_items),
    ),
)
