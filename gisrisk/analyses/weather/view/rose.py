"""The wind rose, for the map and the report alike."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.report.charts import new_chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = ("#c6dbef", "#9ecae1", "#6baed6", "#4292c6", "#2171b5", "#08519c", "#08306b", "#000000")  # slowest first
_WIDEST = 40.0  # degrees, of a petal


class Petal(NamedTuple):
    """One case. Those of one direction are stacked, with the slowest inside."""

    speed: float
    direction: float
    share: float
    inner: float
    colour: str


class Rose(NamedTuple):
    petals: list[Petal]
    width: float  # of a petal [degrees]
    calm: float


def rose_of(display: Display) -> Rose:
    winds: pd.DataFrame = select(display.outcome, "winds").rows.sort_values("wind_m_s")
    speed, direction, share = winds[winds["wind_m_s"] > 0][["wind_m_s", "wind_from_deg", "share"]].to_numpy(float).T
    speeds, rank = np.unique(speed, return_inverse=True)
    colours = np.take(_COLOURS, np.rint(np.linspace(1, len(_COLOURS) - 1 - (len(speeds) < 7), len(speeds))).astype(int))
    inner = pd.Series(share).groupby(direction).cumsum().to_numpy() - share
    points = np.unique(direction)
    width = min(_WIDEST, 0.9 * np.diff(points, append=points[:1] + 360).min(initial=360))
    petals = zip(*(each.tolist() for each in (speed, direction, share, inner, colours[rank])), strict=True)
    return Rose([Petal(*each) for each in petals], max(float(width), 3.0), float(winds["share"].sum() - share.sum()))


def rose_chart(display: Display) -> Figure | None:
    from matplotlib.ticker import MaxNLocator

    if not display.outcome.layers.count("winds"):
        return None
    rose, wording, figure = rose_of(display), display.wording, new_chart(2.9)
    axes = figure.add_axes((0.1, 0.09, 0.55, 0.82), projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    axes.set_axisbelow(True)
    axes.set_xticks(np.arange(8) * np.pi / 4, wording.word("map", "compass").split())
    bars = {
        wording.say("wind_speed", speed=each.speed): axes.bar(
            np.radians(each.direction), each.share, np.radians(rose.width), each.inner, color=each.colour
        )[0]
        for each in rose.petals
    }
    axes.set_yticks(
        MaxNLocator(4).tick_values(0, max((each.inner + each.share for each in rose.petals), default=1))[1:]
    )
    axes.yaxis.set_major_formatter(lambda value, _: f"{wording.number(100 * value, 3)} %")
    title = wording.say("calm_share", share=100 * rose.calm)
    figure.legend(bars.values(), bars.keys(), loc="center left", bbox_to_anchor=(0.64, 0.5), title=title)
    return figure
