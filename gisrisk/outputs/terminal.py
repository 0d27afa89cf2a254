"""The frame of what the commands print. Users' text is never read as markup."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gisrisk.errors import listing
from gisrisk.notices import Notice, grouped
from gisrisk.outputs.display import Display, ViewPackage
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome

_MOST_NOTICES = 8


def figure(value: object) -> str:
    """A value as a person would write it in a table.

    >>> [figure(value) for value in (2304.1, 27.04, 4.071, 0.00012, 3.2e-7, 12, None, True)]
    ['2,304', '27.0', '4.07', '0.00012', '3.2e-07', '12', '', 'yes']
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int) or (isinstance(value, float) and (abs(value) >= 99.95 or value == 0)):
        return f"{value:,.0f}"
    if isinstance(value, float):
        return f"{value:.1f}" if abs(value) >= 9.995 else f"{value:.3g}"
    return "" if value is None else str(value)


def plain(text: str, style: str = "") -> Text:
    """Text without the control characters that a terminal would obey."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text), style=style)


def say(console: Console, text: str, style: str = "") -> None:
    console.print(plain(text, style), soft_wrap=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], *, text_columns: int = 1) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    for position, header in enumerate(headers):
        grid.add_column(plain(header), justify="left" if position < text_columns else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(plain(figure(cell)) for cell in row))
    return grid


def print_summary(console: Console, outcome: Outcome, files: Sequence[Path]) -> None:
    print_findings(console, outcome)
    print_notices(console, outcome.summary.notices, most=_MOST_NOTICES)
    say(console, "\nFiles", "bold")
    for file in files:
        say(console, f"  {file}")


def print_findings(console: Console, outcome: Outcome) -> None:
    display, summary = Display(outcome, Wording("en", outcome.views, plain=True)), outcome.summary
    say(console, summary.name, "bold")
    if summary.description:
        say(console, summary.description, "italic")
    sizes = summary.counts.sources, summary.counts.length_m / 1e3, summary.counts.ruptures
    say(console, display.wording.word("map", "extent").format(*map(figure, sizes)) + "\n")
    for package in display.packages:
        if own := package.view.terminal:
            own(console, display)
        else:
            _print_plainly(console, display, package)


def _print_plainly(console: Console, display: Display, package: ViewPackage) -> None:
    wording, layers = display.wording, display.outcome.layers
    sizes = [(wording.title(name), layers.count(name)) for name in display.filled(package.own_layers)]
    if lines := display.listed_figures(package.view) + sizes:
        say(console, "\n" + wording.word("section", package.name), "bold")
        say(console, "\n".join(f"  {label}: {figure(value)}" for label, value in lines))


def print_nothing(console: Console, display: Display) -> None:
    """For a view that has no lines of its own."""


def print_notices(
    console: Console, notices: Sequence[Notice], *, most: int | None = None, wording: Wording | None = None
) -> None:
    """In English, with the layers' own keys, unless the ``wording`` has another language."""
    other = wording if wording and wording.translates_notices else None
    groups = other.notices(notices) if other else grouped(notices)
    if groups:
        say(console, "\n" + (other.word("section", "notices") if other else "Notices"), "bold")
    for group in groups[:most]:
        ids = group.feature_ids
        features = f" ({other.listing(list(ids), len(ids), 3) if other else listing(ids, most=3)})" if ids else ""
        style = "yellow" if group.severity == "warning" else "dim"
        kind = (other.word("severity", group.severity), other.word("role", group.layer)) if other else None
        say(console, f"  {': '.join(kind or (group.severity, group.layer))}{features}: {group.message}", style)
    if rest := groups[len(groups[:most]) :]:
        warnings = sum(group.severity == "warning" for group in rest)
        say(console, f"  {len(rest):,} more, of which {warnings:,} are warnings, are in summary.json.")
