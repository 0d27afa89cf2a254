"""From the sources to their links and chains, and what those add to the other results."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from pydantic import Field

from gisrisk.analyses.domino import links, tables
from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.figures import DominoFigures
from gisrisk.analyses.domino.layout import STEP, DominoLayout, Targets, places_of
from gisrisk.analyses.domino.settings import Domino
from gisrisk.analyses.domino.study import LEAST_CHANCE, Findings, follow_chains
from gisrisk.analyses.domino.work import BuildingDamage, ChainDeaths, EscalatedRisk
from gisrisk.analyses.exposure.stages import PIECE_WORK, building_layer, found_by
from gisrisk.analyses.frequency.rates import RELEASES
from gisrisk.analyses.frequency.stages import delayed_ignition, failure_rates, rupture_points
from gisrisk.analyses.risk import fn_curves
from gisrisk.analyses.risk.stages import ADDED_RISK
from gisrisk.analyses.risk.work import Accidents
from gisrisk.analyses.sources.inputs import source_layers
from gisrisk.analyses.sources.stages import SOURCE_COLUMNS, sources
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.settings import Settings
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.errors import suggest
from gisrisk.results.summary import Row, records

_RANKED = 5
_UNASKED_UP_TO = 1e6  # m of pipeline, in a study with no station that does not ask for it


class DominoSettings(Settings):
    domino: Domino = Field(default_factory=Domino)


@dataclass(frozen=True)
class Followed:
    layers: Mapping[str, pd.DataFrame]
    items: pd.DataFrame  # columns for pipelines and equipment, indexed by id
    figures: DominoFigures
    escalations: Escalations | None


def _is_on(context: Context) -> bool:
    settings, layers = context.settings(DominoSettings), source_layers(context)
    if settings.analyses is not None or sum(map(len, layers.present)) < 2:
        return settings.names("domino")
    if layers.equipment is None and sources(context).lengths.sum() > _UNASKED_UP_TO:
        context.log.note(
            "domino_not_followed",
            'Craters between the pipelines of so long a network were not followed. Add "domino" to analyses.',
        )
        return False
    return True


def _check(context: Context) -> None:
    context.is_on("domino")
    ids = [name for layer in source_layers(context).present for name in layer.ids]
    for name in context.settings(DominoSettings).domino.protected.keys() - set(ids):
        context.log.problem(f"domino.protected: nothing has the id {name!r}. {suggest(name, ids)}")


@ValueStage
def _layout(context: Context) -> DominoLayout:
    found, layers, log = sources(context), source_layers(context), context.log.about("domino", "")
    targets = Targets.of(layers.present, found, context.settings(DominoSettings).domino.protected)
    places, step = places_of(found, failure_rates(context), targets, delayed_ignition(context))
    if step > STEP:
        log.warn(
            "domino_step_coarse",
            "So much pipe lies near other pipe that it was judged every {step:.0f} m. Short links may be missed.",
            step=step,
        )
    if (items := layers.equipment) is not None:
        unsized = items.values["volume"].isna() & (items.values["kind"] != "pipe")
        log.note("volume_assumed", "It states no volume, so one was assumed.", items.ids[unsized])
    return DominoLayout(found, targets, places)


@Stage
def _given_failure(context: Context) -> tuple[Mapping[str, pd.DataFrame], Findings | None]:
    """The layers and the chains. A changed rate leaves them, and only their weights change."""
    settings, progress = context.settings(DominoSettings).domino, partial(context.progress, "Domino effects")
    progress(0, 1)
    layout, layers, findings = _layout(context), {"domino_links": tables.no_links()}, None
    if len(layout.places) and not (found := links.find_links(layout)).table.empty:
        findings = follow_chains(layout, found, settings, progress)
        layers["domino_links"] = tables.link_layer(layout, found.table, settings.threshold)
        context.log.about("domino", "").note(
            "domino_not_listed",
            "Links and chains with a chance below {chance:g} are counted, but not listed.",
            chance=LEAST_CHANCE,
        )
        if len(findings.chains):
            layers["domino_chains"] = tables.chain_layer(layout, findings.chains)
    progress(1, 1)
    return layers, findings


@Stage
def followed(context: Context) -> Followed:
    settings, layout = context.settings(DominoSettings).domino, _layout(context)
    layers, findings = _given_failure(context)
    totals = rupture_points(context).groupby("source")[RELEASES].sum().to_numpy()
    source, ids = layout.targets.table["source"], layout.targets.table["id"]
    items = pd.DataFrame({"items_lost": np.where(source >= 0, 0, np.nan), "items_lost_error": np.nan}, index=ids)
    added, escalations, runs = np.zeros(len(ids)), None, None
    if findings:
        items.update(findings.sources.set_axis(layout.sources.ids[findings.sources.index.to_numpy(int)]))
        added, runs = findings.frequency(totals, len(ids)), findings.fewest_runs
        escalations = findings.escalations and findings.escalations.at_rates(totals)
    chains = _likeliest(layers["domino_chains"]) if "domino_chains" in layers else []
    items = items.assign(
        domino_per_year=added, with_domino_per_year=np.where(source >= 0, totals[source, 0], 0) + added
    )
    ranked = []
    for rank, column in (("spread_rank", "items_lost"), ("exposure_rank", "domino_per_year")):
        items[rank] = items[column].where(items[column] > 0).rank(method="first", ascending=False).astype("Int64")
        ranked.append(records(items.nsmallest(_RANKED, rank).dropna(subset=rank).reset_index()))
    figures = DominoFigures(runs, settings.threshold, settings.in_risk, chains, ranked[0], ranked[1])
    return Followed(layers, items, figures, escalations)


def _likeliest(chains: pd.DataFrame) -> list[Row]:
    """Those with more than one link first."""
    told = chains[chains["chain"].notna()]
    best = [each.nlargest(_RANKED, "chain_probability") for each in (told[told["via"] != told["source_id"]], told)]
    columns = ["source_id", "chain", "chain_steps", "chain_probability"]
    return records(pd.concat(best).drop_duplicates("chain")[columns].head(_RANKED))


@Stage
def _escalated_risk(context: Context) -> EscalatedRisk | None:
    found = followed(context).escalations
    return EscalatedRisk(sources(context), found.thinned()) if found and found.chains["frequency"].any() else None


def _added_risk(context: Context) -> EscalatedRisk | None:
    return _escalated_risk(context) if context.settings(DominoSettings).domino.in_risk else None


def _building_work(context: Context) -> BuildingDamage | None:
    is_listed = context.is_on("exposure") and building_layer(context) is not None
    return BuildingDamage(followed(context).escalations, _escalated_risk(context)) if is_listed else None


def _people_work(context: Context) -> ChainDeaths | None:
    found = followed(context).escalations
    return ChainDeaths(found) if found and context.is_on("risk") else None


def _result(context: Context) -> Result:
    found = followed(context)
    layers, figures = dict(found.layers), found.figures
    if (damaged := found_by(context, BuildingDamage)) is not None and len(damaged):
        layers["domino_buildings"] = damaged
    deaths, events = found_by(context, ChainDeaths), found_by(context, Accidents)
    if found.escalations and deaths is not None and events is not None:
        day = sources(context).method.constants["day_share"]
        frequency = np.outer([day, 1 - day], found.escalations.chains["frequency"]).ravel()
        before, after = (fn_curves.histogram(each.ravel(), frequency) for each in deaths)
        direct = fn_curves.histogram(*fn_curves.day_and_night(events, day))
        layers["fn_curve_domino"] = fn_curves.curve_with(direct, before, after)
        figures = replace(figures, added_deaths_per_year=float(after[1].sum() - before[1].sum()))
    if found.escalations and context.is_on("risk") and not figures.in_risk:
        context.log.note(
            "escalation_not_in_risk",
            "Individual risk does not include escalation. Set in_risk = true under [domino] to add it.",
        )
    return Result(layers, {figures.KEY: figures})


ANALYSIS = Analysis(
    _result,
    "domino",
    50,
    DominoSettings,
    is_on=_is_on,
    check=_check,
    offers=(
        ADDED_RISK.offer(_added_risk),
        PIECE_WORK.offer(_building_work),
        PIECE_WORK.offer(_people_work),
        SOURCE_COLUMNS.offer(lambda context: followed(context).items),
    ),
)
