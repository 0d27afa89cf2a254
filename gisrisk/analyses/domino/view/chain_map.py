"""A plan of what the worst source's rupture draws in, and by which ways."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.outputs.big_layers import select
from gisrisk.outputs.report.blocks import Key, Picture
from gisrisk.outputs.report.context import Report

COLOUR = "#00443d"
_SOURCE = "#b2182b"
_MOST_TARGETS = 20
_CLASSES = {0.5: "#f08a4b", 0.1: "#fbc88b", 0: "#fdf0cf"}  # from a chance on


def chain_map(report: Report, source: str) -> Picture | None:
    outcome, say = report.outcome, report.say
    order = report.order("domino_chains")
    chains, total = select(
        outcome, "domino_chains", _MOST_TARGETS, where=lambda rows: rows["source_id"] == source, order=order
    )
    if chains.empty:
        return None
    steps = _last_steps(report, chains, source)
    equipment = outcome.layers["equipment"].set_index("id")["geometry"]
    drawn = equipment[equipment.index.isin([source, *chains["target_id"]])]
    sheet = report.ground.close_up(np.concatenate([steps, drawn.to_numpy()]), 4.0)
    sheet.names_sources = False
    sheet.site()
    sheet.legend.append(Key(say("map_last_step"), line=COLOUR, shape="line"))
    sheet.legend += [Key(say("map_drawn_in"))] * bool(len(drawn))
    chance = chains.set_index("target_id")["probability"]
    for (low, colour), high in zip(_CLASSES.items(), [2, *_CLASSES], strict=False):
        own = drawn[drawn.index.isin(chance.index[(chance >= low) & (chance < high)])]
        label = f"≥ {report.percent(low)}" if low else f"< {report.percent(high)}"
        sheet.add(Key(label, colour, "#c8641e"), _largest_first(own), 1.2, each_apart=True)
    sheet.add(Key(source, _SOURCE, _SOURCE), drawn[drawn.index == source].to_frame(), 1.5)
    sheet.canvas.name(drawn.get(source, shapely.get_point(steps[0], 0)), source)
    for target, probability, step in zip(chains["target_id"], chains["probability"], steps, strict=True):
        sheet.canvas.arrow(step, COLOUR, 0.5 + probability)
        sheet.canvas.name(
            drawn.get(target, shapely.get_point(step, -1)), target, suffix=f": {report.percent(probability)}"
        )
    sheet.notes.append(report.cut_note(len(chains), total, "domino_chains"))
    return sheet.picture("domino", say("map_domino", source=source))


def _largest_first(shapes: pd.Series) -> pd.DataFrame:
    """So that a hall does not hide what stands in it."""
    return shapes.iloc[np.argsort(-shapely.area(shapes.to_numpy()), kind="stable")].to_frame()


def _last_steps(report: Report, chains: pd.DataFrame, source: str) -> np.ndarray:
    """The line of the link by which each target is most often reached."""
    pairs = list(zip(chains["via"].fillna(source), chains["target_id"], strict=True))
    links = select(
        report.outcome,
        "domino_links",
        where=lambda rows: pd.MultiIndex.from_frame(rows[["source_id", "target_id"]]).isin(pairs),
        order=report.order("domino_links"),
    ).rows
    lines = {(row["source_id"], row["target_id"]): row["geometry"] for _, row in links[::-1].iterrows()}
    found = [lines.get(pair, whole) for pair, whole in zip(pairs, chains["geometry"], strict=True)]
    return np.array([shapely.LineString(shapely.get_coordinates(line)[[0, -1]]) for line in found])
