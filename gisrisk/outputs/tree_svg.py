"""Fault trees and event trees as SVG that can stand alone or go inside a page."""

from collections.abc import Mapping
from pathlib import Path

import jinja2

from gisrisk.errors import OutputError
from gisrisk.outputs.tree_drawings import event_tree, fault_tree
from gisrisk.outputs.tree_layout import LINE, PAGE, SYMBOLS, Drawing, wrapped
from gisrisk.reliability.trees import TreeModel

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("gisrisk.outputs"),
    autoescape=True,
    trim_blocks=True,
    finalize=lambda value: f"{value:.1f}".removesuffix(".0") if isinstance(value, float) else value,
)


def fault_tree_svg(model: TreeModel) -> str:
    return _render(fault_tree(model), model)


def event_tree_svg(model: TreeModel, given: Mapping[str, float] = {}, *, yes: str = "✓", no: str = "✗") -> str:
    return _render(event_tree(model, given, yes, no), model)


def save_drawings(model: TreeModel, folder: Path) -> list[Path]:
    """Writes whichever of the two drawings the model has."""
    drawings = {folder / "fault_tree.svg": fault_tree_svg(model)} if model.tops else {}
    if model.sequences:
        drawings[folder / "event_tree.svg"] = event_tree_svg(model, yes="yes", no="no")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file, text in drawings.items():
            file.write_text(text, encoding="utf-8")
    except OSError as error:
        raise OutputError(f"The drawings were not written to {folder}: {error.strerror}. Choose another.") from error
    return list(drawings)


def _render(drawing: Drawing, model: TreeModel) -> str:
    title = " ".join(wrapped(model.name, PAGE))
    return _TEMPLATES.get_template("tree.svg").render(drawing=drawing, title=title, line_height=LINE, shapes=SYMBOLS)
