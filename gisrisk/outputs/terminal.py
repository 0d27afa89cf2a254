"""The frame of what the commands print. Users' text is never read as markup."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gisrisk.notices import Notice
from gisrisk.outputs.display import Display, ViewPackage
from gisrisk.outputs.text.grammar import with_marks
from gisrisk.outputs.wording import Wording
from gisrisk.results.outcome import Outcome

_MOST_NOTICES = 8


def figure(value: object, wording: Wording | None = None) -> str:
    """A value as a person would write it in a table; in English, unless a ``wording`` is given.

    >>> [figure(value) for value in (2304.1, 27.04, 4.071, 0.00012, 3.2e-7, 12, None, True)]
    ['2,304', '27.0', '4.07', '0.00012', '3.2e-07', '12', '', 'yes']
    """
    if isinstance(value, bool):
        answer = "yes" if value else "no"
        return wording.word("terminal", answer) if wording else answer
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    is_whole = isinstance(value, int) or abs(value) >= 99.95 or value == 0
    written = format(value, ",.0f" if is_whole else ".1f" if abs(value) >= 9.995 else ".3g")
    return with_marks(written, wording.language) if wording else written


def phrases(wording: Wording) -> Callable[..., str]:
    """Gives the sentences of the ``[terminal]`` table, by key and values."""
    return partial(wording.say_in, "terminal")


def named(wording: Wording, table: str, code: str) -> str:
    """English shows the code itself, since programs read it."""
    return code if wording.language == "en" else wording.word(table, code)


def listed(wording: Wording, names: Iterable[str], most: int = 8) -> str:
    """Cut short when there are many."""
    every, phrase = list(names), phrases(wording)
    shown = ", ".join(every[:most]) or phrase("none")
    return phrase("and_more", names=shown, count=len(every) - most) if len(every) > most else shown


def plain(text: str, style: str = "") -> Text:
    """Text without the control characters that a terminal would obey."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text), style=style)


def say(console: Console, text: str, style: str = "") -> None:
    console.print(plain(text, style), soft_wrap=True)


def table(
    headers: Sequence[str], rows: Iterable[Sequence[object]], *, text_columns: int = 1, wording: Wording | None = None
) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    for position, header in enumerate(headers):
        grid.add_column(plain(header), justify="left" if position < text_columns else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(plain(figure(cell, wording)) for cell in row))
    return grid


def print_section(console: Console, title: str, lines: Sequence[str]) -> None:
    """Nothing, if there are no lines."""
    if lines:
        say(console, f"\n{title}", "bold")
        say(console, "\n".join(f"  {line}" for line in lines))


def terminal_display(outcome: Outcome) -> Display:
    """In the study's language, with numbers that every terminal can show."""
    return Display(outcome, plain=True)


def print_summary(console: Console, outcome: Outcome, files: Sequence[Path]) -> None:
    display = terminal_display(outcome)
    print_findings(console, display)
    print_notices(console, outcome.summary.notices, most=_MOST_NOTICES, wording=display.wording)
    print_section(console, phrases(display.wording)("files"), [str(file) for file in files])


def print_findings(console: Console, display: Display) -> None:
    summary, counts, wording = display.summary, display.summary.counts, display.wording
    say(console, summary.name, "bold")
    if summary.description:
        say(console, summary.description, "italic")
    length = figure(counts.length_m / 1e3, wording)
    say(console, phrases(wording)("extent", sources=counts.sources, length=length, ruptures=counts.ruptures) + "\n")
    for package in display.packages:
        if own := package.view.terminal:
            own(console, display)
        else:
            _print_plainly(console, display, package)


def _print_plainly(console: Console, display: Display, package: ViewPackage) -> None:
    wording, layers = display.wording, display.outcome.layers
    sizes = [(wording.title(name), layers.count(name)) for name in display.filled(package.own_layers)]
    lines = [f"{label}: {figure(value, wording)}" for label, value in display.listed_figures(package.view) + sizes]
    print_section(console, wording.word("section", package.name), lines)


def print_nothing(console: Console, display: Display) -> None:
    """For a view that has no lines of its own."""


def print_notices(
    console: Console, notices: Sequence[Notice], *, most: int | None = None, wording: Wording | None = None
) -> None:
    """In English, unless a ``wording`` is given."""
    wording = wording or Wording("en", plain=True)
    groups, phrase = wording.notices(notices), phrases(wording)
    if groups:
        say(console, "\n" + phrase("notices"), "bold")
    for group in groups[:most]:
        features = f" ({listed(wording, group.feature_ids, 3)})" if group.feature_ids else ""
        about = f"{named(wording, 'severity', group.severity)}: {named(wording, 'role', group.layer)}{features}"
        say(console, f"  {about}: {group.message}", "yellow" if group.severity == "warning" else "dim")
    if rest := groups[len(groups[:most]) :]:
        warnings = sum(group.severity == "warning" for group in rest)
        say(console, "  " + phrase("more_notices", count=len(rest), warnings=warnings))
