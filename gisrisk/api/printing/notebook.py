"""What a terminal would show, as HTML for a notebook."""

import io
from collections.abc import Callable
from importlib.resources import files
from typing import TypeVar

from rich.console import Console

Shown = TypeVar("Shown")


def as_html(printer: Callable[[Console, Shown], None], shown: Shown) -> str:
    """One element, with its text escaped and its styles inline, so that it changes nothing around it."""
    console = Console(file=io.StringIO(), record=True, width=100, force_jupyter=False, legacy_windows=False)
    printer(console, shown)
    frame = (files(__package__) / "notebook.html").read_text("utf-8")
    return console.export_html(inline_styles=True, code_format=frame)
