"""Progress on standard error: bars, or with ``GISRISK_PROGRESS=json`` a line for each step."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TaskID, TextColumn, TimeElapsedColumn

from gisrisk.outputs.wording import Wording


@contextmanager
def progress_bars(language: str) -> Iterator[Callable[[str, int, int], None]]:
    console, wording = Console(stderr=True), Wording(language)
    if os.environ.get("GISRISK_PROGRESS") == "json":
        yield lambda stage, done, total: _print_step(wording.word("task", stage), done, total)
        return
    columns = (
        SpinnerColumn(),
        TextColumn("{task.description}"),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    tasks: dict[str, TaskID] = {}
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bars:

        def report(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(wording.word("task", stage))
            bars.update(tasks[stage], completed=done, total=total)

        yield report


def _print_step(task: str, done: int, total: int) -> None:
    print(json.dumps({"task": task, "done": int(done), "total": int(total)}), file=sys.stderr, flush=True)
