"""Styles for QGIS, which reads them from the ``layer_styles`` table when a layer is added."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise, product

import jinja2
import numpy as np
import pandas as pd
import shapely

from gisrisk.outputs.display import Display
from gisrisk.outputs.theme import COLOURS, Ramp
from gisrisk.results.spool import Spool

_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("gisrisk.outputs"), autoescape=True, trim_blocks=True)
_DIMENSIONS = {0: 0, 1: 1, 4: 0, 5: 1}  # by shapely's type of geometry; the others are areas
_WHEN_EMPTY = {"Point": 0, "LineString": 1, "Polygon": 2}


@dataclass(frozen=True)
class Rule:
    label: str = ""
    condition: str = ""
    fill: str | None = None
    line: str = COLOURS["outline"]
    width: float = 0.15  # mm
    dash: str = ""
    size: float = 2.4  # mm, of a marker
    shown: bool = True


@dataclass(frozen=True)
class Style:
    rules: list[Rule]  # from the one drawn on top
    opacity: float = 1
    merged: bool = False  # features of one rule get one outline


def one_look(layer: str, look: Rule) -> dict[str, Callable[[Display], Style]]:
    """The style of a layer whose features all look alike, labelled with its name."""
    return {layer: lambda display: Style([replace(look, label=display.wording.word("layer", layer))])}


def ramp_rules(column: str, ramp: Ramp, least: float = 0) -> list[Rule]:
    return [
        Rule(f"≥ {low:g}", f"{column} >= {low:g} AND {column} < {high:g}", fill=colour, line=colour, width=0.05)
        for (low, high), colour in zip(pairwise([least, *ramp.bounds, 1e99]), ramp.colours, strict=True)
    ]


def _style(display: Display, name: str) -> Style:
    plain = one_look(name, Rule(fill=COLOURS["plain"], line=COLOURS["plain"], width=0.4))[name]
    styles = [view.styles[name](display) for view in display.views if name in view.styles] or [plain(display)]
    return replace(styles[0], rules=[rule for style in reversed(styles) for rule in style.rules])


def style_table(display: Display) -> pd.DataFrame:
    rows = []
    for name, layer in display.outcome.layers.held.items():
        declared = display.schema.layers.get(name)
        if not (declared and declared.geometry and (style := _style(display, name)).rules):
            continue
        # QGIS opens a mixed layer as one layer for each shape. All get this style, and use the symbols that fit.
        if isinstance(layer, Spool):
            dimensions = sorted({_DIMENSIONS.get(kind, 2) for kind in layer.shape_types})
        else:
            dimensions = np.unique(shapely.get_dimensions(layer["geometry"].to_numpy())).tolist()
        qml = _TEMPLATES.get_template("style.qml").render(
            rules=list(product(style.rules, dimensions or [_WHEN_EMPTY[declared.geometry]])),
            opacity=style.opacity,
            merged=style.merged,
        )
        rows.append(
            {
                "f_table_catalog": "",
                "f_table_schema": "",
                "f_table_name": name,
                "f_geometry_column": "geom",
                "styleName": name,
                "styleQML": qml,
                "styleSLD": "",
                "useAsDefault": True,
                "description": "gisrisk",
                "owner": "",
                "ui": "",
                "update_time": "",
            }
        )
    return pd.DataFrame(rows)
