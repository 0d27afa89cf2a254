"""Risk across a line, and the F-N curves."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gisrisk.analyses.risk.view.offers import AddedRisk, FnLimit, criteria_of
from gisrisk.errors import InputError, listing, suggest
from gisrisk.inputs.units import length
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.plots import LINES
from gisrisk.outputs.report.charts import CRITERION, WIDTH, captioned, new_axes, new_chart
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEAST_RISK = 1e-9
_CHAINAGE = length("200 m", 0, 1e8)


def transects(display: Display) -> list[pd.DataFrame]:
    rows = select(display.outcome, "transects").rows
    return [cut for _, cut in rows.groupby(["source_id", "chainage_m"], sort=False)] if len(rows) else []


def chosen_transect_chart(
    display: Display, source: str | None = None, chainage: str | float | None = None
) -> Figure | None:
    """The first that fits. A chainage fits to the metre, and a bare number is in metres."""
    if not (cuts := {(cut["source_id"].iloc[0], cut["chainage_m"].iloc[0]): cut for cut in transects(display)}):
        return None
    if not (places := [place for place in cuts if source in (None, place[0])]):
        raise InputError(f"There is no transect of {source!r}. {suggest(str(source), [name for name, _ in cuts])}")
    for name, at in places:
        if chainage is None or abs(at - _CHAINAGE.parse(chainage, "m")) <= 1:
            caption = display.wording.say("transect", source=name, chainage=at)
            return captioned(transect_chart(cuts[name, at], display), caption)
    known = listing(f"{name!r} at {at:.0f} m" for name, at in places)
    raise InputError(f"There is no transect at {chainage!r}. Choose from: {known}.")


def transect_chart(transect: pd.DataFrame, display: Display) -> Figure:
    wording, criteria = display.wording, criteria_of(display).levels
    figure, risk = new_chart(2.2), transect["risk_per_year"]
    labels = wording.heading("offset_m"), wording.heading("risk_per_year")
    axes = new_axes(figure, (0.65, 0.42, WIDTH - 0.8, 1.7), wording, labels, "y")
    axes.set_ylim(min([_LEAST_RISK, *criteria]), 3 * max([risk.max(), 100 * _LEAST_RISK, *criteria]))
    axes.plot(transect["offset_m"], risk.clip(lower=_LEAST_RISK / 1e3), color=LINES[0][0])
    axes.margins(x=0)
    for level in criteria:
        axes.axhline(level, color=CRITERION, linestyle="--", linewidth=0.9)
        label = wording.say("risk_criterion", level=wording.rate(level))
        axes.text(0.005, level / 1.2, label, color=CRITERION, va="top", transform=axes.get_yaxis_transform())
    return figure


def fn_curves(display: Display) -> dict[str, pd.DataFrame]:
    """By their labels."""
    names = ["fn_curve", "fn_curve_worst_km", *(added.curve for added in display.offered(AddedRisk))]
    return {display.wording.title(name): rows for name in names if len(rows := select(display.outcome, name).rows)}


def from_one_death(curve: pd.DataFrame) -> pd.DataFrame:
    """The layers also hold the accidents that are expected to kill less than one, which add to the expected deaths."""
    return curve[curve["n"] >= 1 - 1e-6]


def fn_chart(display: Display) -> Figure | None:
    curves = fn_curves(display)
    return fn_steps(curves, criteria_of(display).fn, display.wording) if curves else None


def fn_steps(
    curves: Mapping[str, pd.DataFrame], criterion: FnLimit | None, wording: Wording, height: float = 2.9
) -> Figure:
    """F-N curves, by their labels. Each step's frequency holds up to its n."""
    figure = new_chart(height)
    labels = wording.heading("n"), wording.say("fn_frequency")
    axes = new_axes(figure, (0.65, 0.42, WIDTH - 0.8, height - 0.5), wording, labels, "xy")
    shown = {label: from_one_death(curve) for label, curve in curves.items()}
    most = 10 ** np.ceil(np.log10(max(10, *(curve["n"].max() * 1.05 for curve in curves.values()))))
    highest = max(
        (curve["frequency_per_year"].max() for curve in shown.values() if len(curve)), default=100 * _LEAST_RISK
    )
    floor = min(_LEAST_RISK, highest / 100)
    for (label, curve), (colour, dashes) in zip(shown.items(), LINES, strict=False):
        n, frequency = curve["n"].to_numpy(), curve["frequency_per_year"].to_numpy()
        steps = ([1, *n, n[-1]], [frequency[0], *frequency, floor / 10]) if len(n) else ([], [])
        axes.step(*steps, dashes, where="pre", color=colour, label=label)
    if criterion:
        n = np.array([criterion.from_n, max(most, 10 * criterion.from_n)], dtype=float)
        limit = criterion.constant / n**criterion.exponent
        axes.plot(n, limit, color=CRITERION, linewidth=2, label=wording.say("fn_criterion"))
        most, highest = n[1], max(highest, limit[0])
    axes.set(xlim=(1, most), ylim=(floor, highest * 5))
    axes.legend(loc="lower left", fontsize=7.5)
    return figure
