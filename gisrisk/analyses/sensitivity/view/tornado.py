"""The tornado chart: a bar for each input, from the study's result to that at each end of its range."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gisrisk.analyses.sensitivity.figures import SensitivityFigures
from gisrisk.analyses.sensitivity.view.words import ends, value_in_words, widest_first
from gisrisk.outputs.plots import LINES
from gisrisk.outputs.report.charts import WIDTH, new_axes, new_chart
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROW, _BETWEEN, _NAMES = 0.19, 0.6, 2.5  # inches


def tornado_chart(figures: SensitivityFigures, wording: Wording) -> Figure:
    panels = {result: swings for result in ("reach_m", "deaths_per_year") if (swings := widest_first(figures, result))}
    height = _ROW * len(figures.inputs)
    figure = new_chart(max(len(panels), 1) * (height + _BETWEEN))
    if not panels:
        figure.text(0.5, 0.5, wording.say("no_swing_reach_m", level=wording.rate(figures.level_per_year)), ha="center")
    for number, (result, swings) in enumerate(panels.items()):
        label, usual = (
            wording.say(f"axis_{result}", level=wording.rate(figures.level_per_year)),
            getattr(figures, result),
        )
        box = _NAMES, 0.45 + number * (height + _BETWEEN), WIDTH - _NAMES - 0.2, height
        axes = new_axes(figure, box, wording, (label, ""))
        every = [usual, *(value for each in swings for value in ends(each, result))]
        span = (max(every) - min(every)) or usual
        for row, swing in enumerate(swings):
            pairs = list(zip(ends(swing, result), (swing.low, swing.high), LINES, strict=False))
            pairs.sort(key=lambda pair: -abs(pair[0] - usual))
            named = set()  # where both ends lie on one side, only the farther has room for its value
            for value, trial, (colour, _) in pairs:
                axes.barh(row, value - usual, 0.7, left=usual, color=colour, zorder=2)
                if abs(value - usual) > 0.002 * span and (side := 1 if value > usual else -1) not in named:
                    named.add(side)
                    text, align = value_in_words(trial.value, wording), "left" if side > 0 else "right"
                    axes.text(value + side * 0.01 * span, row, text, ha=align, va="center", fontsize=6.5)
        axes.axvline(usual, color="black", linewidth=0.8, zorder=3)
        axes.set(xlim=(min(every) - 0.16 * span, max(every) + 0.16 * span), ylim=(len(swings) - 0.5, -0.5))
        axes.set_xticks(
            [tick for tick in axes.get_xticks() if max(axes.get_xlim()[0], 0) <= tick <= axes.get_xlim()[1]]
        )
        axes.set_yticks(range(len(swings)), [wording.word("uncertain", each.input) for each in swings])
        axes.grid(axis="y", visible=False)
    return figure
