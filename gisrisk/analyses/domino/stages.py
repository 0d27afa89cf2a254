"""From the sources to their links and chains. Up to `given_failure` nothing depends on how often they fail."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from gisrisk.analyses.domino import links, notices, remedies, walls
from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.feed import Feeds
from gisrisk.analyses.domino.layout import DominoLayout
from gisrisk.analyses.domino.loads import Loads
from gisrisk.analyses.domino.places import places_of
from gisrisk.analyses.domino.settings import DominoSettings
from gisrisk.analyses.domino.study import Findings, follow_chains
from gisrisk.analyses.domino.targets import Targets
from gisrisk.analyses.domino.victims import EscalatedRisk
from gisrisk.analyses.frequency import rates
from gisrisk.analyses.frequency.rates import FAILURES
from gisrisk.analyses.frequency.stages import delayed_ignition, failure_rates, rupture_points
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.stages import Context, Stage, ValueStage
from gisrisk.inputs.layers import Layer
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.spatial.frames import Indices, points_of


class Followed(NamedTuple):
    loads: Loads
    links: pd.DataFrame  # with `separation_m` and `protection`
    findings: Findings


@Stage
def wall_layer(context: Context) -> Layer | None:
    layer = inputs.read(context, walls.WALLS, context.settings(DominoSettings).walls)
    return None if layer is None else walls.completed(layer)


@ValueStage
def layout(context: Context) -> DominoLayout:
    found, layers, settings = sources(context), inputs.source_layers(context), context.settings(DominoSettings).domino
    targets, stations = Targets.of(layers.present, found, settings.protected), inputs.stations(context)
    places, shares, attacks, step = places_of(found, failure_rates(context), targets)
    none = np.zeros(0, dtype=object)
    feeds = Feeds.of(
        found,
        *((none, none) if stations is None or settings.feed == "own" else (stations.geometry, stations.ids.to_numpy())),
    )
    if len(places):
        delayed, points = delayed_ignition(context), points_of(places)
        places = places.assign(p_delayed=delayed(places["source"].to_numpy(), points) if delayed else 0.0)
        places = places.assign(station=feeds.station_at(points))
    whole = DominoLayout(found, targets, places, shares, attacks, feeds, walls.Walls.of(wall_layer(context)))
    notices.of_layout(whole, layers.equipment, step, context.log.about("domino", ""))
    if settings.feed == "shared" and len(places):
        notices.of_feeds(whole, context.log.about("domino", ""))
    return whole


@Stage
def given_failure(context: Context) -> Followed | None:
    """None if nothing can reach anything."""
    settings, progress = context.settings(DominoSettings).domino, partial(context.progress, "Domino effects")
    progress(0, 1)
    found, whole = None, layout(context)
    if len(whole.places) and not (table := links.find_links(loads := Loads.of(whole))).empty:
        table = table.assign(separation_m=links.separations(whole, table, settings.threshold))
        table = table.assign(protection=links.protections(whole, table, settings.threshold))
        found = Followed(loads, table, follow_chains(loads, settings, progress))
    progress(1, 1)
    return found


@ValueStage
def totals(context: Context) -> FloatArray:
    """[source, failure] a year."""
    return rates.totals(sources(context), failure_rates(context))[FAILURES].to_numpy()


@Stage
def escalated_risk(context: Context) -> EscalatedRisk | None:
    """None if no chain releases more gas."""
    if not ((followed := given_failure(context)) and (found := followed.findings.gathered)):
        return None
    whole, chains = followed.loads.layout, found.chains
    yearly = [(spread * rate[:, None]).tocsc() for spread, rate in zip(whole.spread, totals(context).T, strict=True)]
    at_places = np.array([each.sum(axis=0) for each in yearly])
    rated = Escalations.of(
        whole.sources, found, (at_places[chains["failure"], chains["place"]] * chains["chance"]).to_numpy()
    )
    return EscalatedRisk(rated, found.reach, whole.spread, yearly, _rupture_ids(whole, rupture_points(context)))


def _rupture_ids(whole: DominoLayout, ruptures: pd.DataFrame) -> Indices:
    """For each place, the rupture point whose stretch it lies on."""
    parts = whole.shares.sort_values("length_m", kind="stable")
    found, rows_of = np.zeros(len(whole.places), dtype=np.intp), positions_by(ruptures["source"])
    ends, ids = (ruptures["chainage_m"] + ruptures["length_m"] / 2).to_numpy(), ruptures["rupture_id"].to_numpy()
    for source, rows in positions_by(parts["source"]).items():
        own, on = rows_of[source], parts.iloc[rows]
        found[on["place"]] = ids[own[np.searchsorted(np.maximum.accumulate(ends[own])[:-1], on["chainage_m"])]]
    return found


@Stage
def trials(context: Context) -> remedies.Trials | None:
    if not (followed := given_failure(context)):
        return None
    settings, yearly = context.settings(DominoSettings).domino, totals(context)
    chosen = remedies.strongest(
        followed.loads.layout, followed.findings.failures, followed.links, yearly, settings.threshold
    )
    return remedies.tried(followed.loads, chosen, yearly, settings.seed) if len(chosen) else None
