"""Failure statistics as tables for the terminal, and as plots."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from rich.console import Console

from gisrisk.errors import InputError
from gisrisk.notices import Notice
from gisrisk.outputs.terminal import figure, print_notices, say, table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Result = Mapping[str, Any]

_NAMES = {
    "all": "All failures",
    "rupture": "Ruptures",
    "leak": "Leaks and punctures",
    "other": "Other",
    "exponential": "Exponential",
    "weibull": "Weibull",
    "truncated_normal": "Truncated normal",
}
_PHASES = {"running in": "running in", "steady": "steady (no trend shows)", "wearing out": "wearing out"}
_FAILURES_ONLY = "Ages of the failed only: not the life of the line"


def print_failures(console: Console, result: Result) -> None:
    level, counts = f"{100 * result['confidence']:g} % interval", result["failures"]
    period = " in {}-{}".format(*result["period"]) if result["period"] else ""
    exposure = f", over {figure(result['exposure_km_years'])} km-years" if result["exposure_km_years"] else ""
    say(console, f"Failures{period}{exposure}: {counts['all']:,}", "bold")
    if rates := result["rates_per_1000_km_years"]:
        rows = [[_NAMES[kind], counts[kind], *_cells(rate)] for kind, rate in rates.items()]
        console.print("", table(["", "Count", "Per 1,000 km-years", level], rows))
    if between := result["mean_years_between_failures"]:
        say(console, f"\nMean years between failures anywhere in the records: {_phrase(between)}")
    if flow := result["flow"]:
        _print_flow(console, flow, "Years", level)
    if trend := result["trend"]:
        say(
            console, f"\nOver the calendar: {_PHASES[trend['phase']]}. Laplace's test gives p = {trend['p_value']:.2g}."
        )
    if lives := result["lifetimes"]:
        _print_lifetimes(console, lives, level)
    if line := result["first_failure"]["of_length"]:
        say(console, f"\nYears to the first failure of {figure(line['length_km'])} km, at a steady rate", "bold")
        console.print(table(["", "Mean", level], [[_NAMES[k], *_cells(v)] for k, v in line["mean_years"].items()]))
    if line := result["first_failure"]["of_elements"]:
        doubt = ". Too short: the table has no survivors" if lives["failures_only"] else ""
        say(console, f"\nYears to the first failure of {line['elements']:,} new elements{doubt}", "bold")
        rows = [[_NAMES[law], *years.values()] for law, years in line["years"].items()]
        console.print(table(["Law", "Mean", "Median", "5 % fail by", "95 % fail by"], rows))
    print_notices(console, [Notice(**notice) for notice in result["notices"]])


def _cells(estimate: Result) -> list[str]:
    low, high = figure(estimate["low"]), figure(estimate["high"])
    return [figure(estimate["value"]) or "unknown", f"{low} to {high}" if high else f"over {low}"]


def _phrase(estimate: Result) -> str:
    return "{} ({})".format(*_cells(estimate))


def _print_flow(console: Console, flow: Result, axis: str, level: str) -> None:
    rows = []
    for row in flow["intervals"]:
        ends = row["start"], row["end"] - (axis == "Years")  # a span of years is named by its last year
        rows.append(["-".join(dict.fromkeys(f"{end:g}" for end in ends)), row["failures"], *_cells(row)])
    say(console, "\nFailure flow", "bold")
    console.print(table([axis, "Failures", f"Per {flow['per']}", level], rows))


def _print_lifetimes(console: Console, lives: Result, level: str) -> None:
    if lives["flow"]:
        _print_flow(console, lives["flow"], "Age, years", level)
    if lives["failures_only"]:
        say(console, f"\n{_FAILURES_ONLY} ({lives['failed']:,} ages)", "bold yellow")
    else:
        say(console, f"\nTime to failure, from {lives['failed']:,} failed and {lives['running']:,} running", "bold")
    rows = [
        [
            _NAMES[fit["law"]],
            ", ".join(f"{name} {figure(value)}" for name, value in fit["parameters"].items()),
            *_cells(fit["mean_years"]),
            f"{fit['aic'] - lives['fits'][0]['aic']:+.1f}",
        ]
        for fit in lives["fits"]
    ]
    if rows:
        console.print(table(["Law, best first", "Parameters", "Mean, years", level, "AIC"], rows, text_columns=2))
    if rate := lives["rate_per_element_year"]:
        say(console, f"\nFailures per element-year: {_phrase(rate)}")
    if lives["phase"]:
        shape = next(fit["shape"] for fit in lives["fits"] if fit["shape"])
        say(console, f"With age: {_PHASES[lives['phase']]}. The Weibull shape is {_phrase(shape)}; 1 is steady.")


def failure_plots(result: Result) -> "Figure":
    """The flow by year, the flow by age and the fitted laws: those that the records give."""
    from gisrisk.analyses.frequency import view
    from gisrisk.analyses.frequency.view.record_charts import draw_flow, draw_survival
    from gisrisk.outputs.plots import dress, new_figure
    from gisrisk.outputs.wording import Wording

    wording = Wording("en", [view.__name__])
    lives = result["lifetimes"] or {}
    flows = [
        (flow, axis, phase)
        for flow, axis, phase in [
            (result["flow"], "Year", (result["trend"] or {}).get("phase")),
            (lives.get("flow"), "Age, years", lives.get("phase")),
        ]
        if flow
    ]
    if not (panels := len(flows) + bool(lives)):
        raise InputError("There is nothing to plot: the records have no dates and no ages. Leave out --plot.")
    drawing = new_figure(8, 3.3 * panels)
    for position, (flow, axis, phase) in enumerate(flows, 1):
        axes = drawing.add_subplot(panels, 1, position)
        draw_flow(axes, flow["intervals"], result["confidence"], wording)
        axes.set_title(f"Failure flow: {_PHASES[phase]}" if phase else "Failure flow", fontsize=10, loc="left")
        dress(axes, axis, f"Failures per {flow['per']}")
    if lives:
        axes = drawing.add_subplot(panels, 1, panels)
        draw_survival(axes, lives["survival"], wording)
        axes.set_title(_FAILURES_ONLY if lives["failures_only"] else "Time to failure", fontsize=10, loc="left")
        dress(axes, "Age, years", "Share that failed later" if lives["failures_only"] else "Share still running")
    return drawing
