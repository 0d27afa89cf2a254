"""What the reader of domino results must know of the site."""

import numpy as np
import pandas as pd

from gisrisk.analyses.domino.feed import FIRST_RUSH
from gisrisk.analyses.domino.layout import DominoLayout
from gisrisk.analyses.domino.places import STEP
from gisrisk.analyses.domino.victims import NEGLIGIBLE_RISK, TOLERANCE
from gisrisk.analyses.exposure.analysis import MOST_NAMED
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.sources import is_source


def of_layout(layout: DominoLayout, equipment: Layer | None, step: float, log: Log) -> None:
    if step > STEP:
        log.warn(
            "domino_step_coarse",
            "So much pipe lies near other pipe that it was judged every {step:.0f} m. Short links may be missed.",
            step=step,
        )
    if equipment is None:
        return
    values, ids = equipment.values, equipment.ids
    unsized, is_building = values["volume"].isna(), values["kind"] == "building"
    log.note("volume_assumed", "It states no volume, so one was assumed.", ids[unsized & (values["kind"] != "pipe")])
    log.note(
        "height_assumed",
        "It states no height, so one was assumed. That of a building or a tank follows from its volume.",
        ids[~(values["height"] > 0) & (is_building | bool(len(layout.walls.height)))],
    )
    log.warn(
        "pool_fire_not_modelled",
        "If this tank fails, what it holds may burn as a pool fire. That fire is not modelled: it has no zones, harms "
        "nobody in these results, and spreads to nothing.",
        ids[(values["kind"] == "tank") & ~is_source(equipment)],
    )


def of_feeds(layout: DominoLayout, log: Log) -> None:
    feeds, (source, station) = layout.feeds, layout.places[["source", "station"]].to_numpy().T
    for names, flow in zip(feeds.names, feeds.flows[:, FIRST_RUSH], strict=True):
        if np.isfinite(flow):
            log.note(
                "feed_shared",
                "The releases of one chain inside this fence share {flow:,.0f} kg/s, which is what the pipelines that "
                "were drawn to it give in the first 20 s. If one is missing from the drawing, that is too little.",
                names,
                flow=float(flow),
            )
    ids, flows = layout.sources.ids[source], layout.flows(np.arange(len(source)), source < 0, FIRST_RUSH)
    if count := len(set(ids[(station < 0) & (layout.sources.table["layer"].to_numpy()[source] == "equipment")])):
        log.note(
            "feed_not_shared",
            "{count:,} sources are in no fence with a known feed, so each release has a feed to itself. "
            "That overstates their chains. Draw the fence under [stations], and the pipelines up to it.",
            count=count,
        )
    log.warn(
        "wider_than_feed",
        "Its rupture alone would take more than the pipelines at its fence give. If one is missing from the drawing, "
        "escalation is far too small: draw it. If not, this source's own zones, risk and links are overstated.",
        dict.fromkeys(ids[flows > 1.01 * np.append(feeds.flows[:, FIRST_RUSH], np.inf)[station]]),
    )


def of_errors(buildings: pd.DataFrame, log: Log) -> None:
    if "risk_domino_error_per_year" not in buildings:
        return
    risk, error = buildings["risk_domino_per_year"], buildings["risk_domino_error_per_year"]
    if (rough := (risk >= NEGLIGIBLE_RISK) & (2 * error > TOLERANCE * risk)).any():
        log.warn(
            "domino_risk_rough",
            "The risk that escalation adds may be over {share:.0%} off at {count:,} buildings, this among "
            "them. Raise runs under [domino].",
            buildings["id"][rough].head(MOST_NAMED),
            share=TOLERANCE,
            count=int(rough.sum()),
        )
