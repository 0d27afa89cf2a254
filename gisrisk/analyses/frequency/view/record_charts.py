"""The failure flow and the lifetimes of failure records, drawn on any axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gisrisk.outputs.plots import LINES
from gisrisk.outputs.wording import Wording


def draw_flow(axes: Any, intervals: list[Mapping[str, Any]], confidence: float, wording: Wording) -> None:
    start, end, value, low, high, failures, exposure = (
        np.array([row[key] for row in intervals], dtype=float)
        for key in ("start", "end", "value", "low", "high", "failures", "exposure")
    )
    axes.bar(start, value, end - start, align="edge", color="#a9cfe8", edgecolor="white")
    label = wording.say("flow_interval", level=100 * confidence)
    axes.errorbar((start + end) / 2, value, [value - low, high - value], fmt="o", ms=3, color="#0072b2", label=label)
    axes.axhline(failures.sum() / exposure.sum(), color="#d55e00", linestyle="--", label=wording.say("flow_mean"))
    axes.locator_params(axis="x", integer=True)
    axes.xaxis.set_major_formatter(lambda year, _: wording.number(year) if year < 1000 else f"{year:.0f}")
    # An interval with next to no exposure has a huge upper end. It runs off the top and does not flatten the rest.
    top = min(high.max(), max(2 * value.max(), 2 * np.median(high)))
    axes.set(axisbelow=True, ylim=(0, 1.25 * top))


def draw_survival(axes: Any, curves: Mapping[str, Any], wording: Wording) -> None:
    ages = curves["age_years"]
    axes.step(ages, curves["observed"], where="post", color="black", linewidth=1, label=wording.word("law", "observed"))
    for law, (colour, dashes) in zip(("weibull", "exponential", "truncated_normal"), LINES, strict=False):
        if law in curves:
            axes.plot(ages, curves[law], dashes, color=colour, label=wording.word("law", law))
    axes.set_xlim(0, ages[-1])
