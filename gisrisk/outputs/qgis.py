"""Styles for QGIS, which reads them from the ``layer_styles`` table when a layer is added."""

from dataclasses import dataclass, replace
from itertools import pairwise, product

import jinja2
import numpy as np
import pandas as pd
import shapely

from gisrisk.outputs.text import Words, words
from gisrisk.outputs.theme import CLASS_COLOURS, COLOURS, LEVELS, RAMPS, SHOWN_AT_FIRST, VERDICT_COLOURS, ZONE_OPACITY
from gisrisk.results.outcome import Outcome
from gisrisk.results.spool import Spool

_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("gisrisk.outputs"), autoescape=True, trim_blocks=True)
_DIMENSIONS = {0: 0, 1: 1, 4: 0, 5: 1}  # by shapely's type of geometry; the others are areas

LINE_LAYERS = ("pipelines", "class_locations", "high_consequence_areas")


@dataclass(frozen=True)
class Rule:
    label: str
    condition: str = ""
    fill: str | None = None
    line: str = COLOURS["outline"]
    width: float = 0.15  # mm
    dash: str = ""
    size: float = 2.4  # mm, of a marker
    shown: bool = True


def style_table(outcome: Outcome) -> pd.DataFrame:
    text, rows = words(outcome.record["settings"]["language"]), []
    for name, layer in outcome.layers.held.items():
        if not (rules := _rules(name, outcome, text)):
            continue
        # QGIS opens a mixed layer as one layer for each shape. All get this style, and use the symbols that fit.
        if isinstance(layer, Spool):
            dimensions = sorted({_DIMENSIONS.get(kind, 2) for kind in layer.shape_types})
        else:
            dimensions = np.unique(shapely.get_dimensions(layer.geometry.to_numpy())).tolist()
        qml = _TEMPLATES.get_template("style.qml").render(
            rules=list(product(rules, dimensions or [1 if name in LINE_LAYERS else 2])),
            opacity=ZONE_OPACITY if name.endswith(("zones", "contours", "planning")) else 1,
            merged=name == "zones",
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


def _rules(name: str, outcome: Outcome, text: Words) -> list[Rule]:
    """A layer's rules, from the one drawn on top."""
    if name in ("zones", "rupture_zones"):
        return _protection_rules(outcome.layers.columns(name, ["hazard", "level"]), text) + _zone_rules(outcome, text)
    if name in ("planning", "planning_breaches"):
        return _verdict_rules(name, text)
    if name == "buildings":
        return _building_rules(outcome, text)
    if name == "ignition_grid":
        return _ramp_rules("sources_per_ha")
    if name == "risk_contours":
        return _ramp_rules("level_per_year")[::-1]
    label = text["layer"].get(name, name)
    pipe = COLOURS["pipeline"]
    return {
        "pipelines": [Rule(label, line=pipe, fill=pipe, width=0.8)],
        "equipment": [
            Rule(label, "kind = 'pipe'", line=pipe, fill=pipe, width=0.5),
            Rule(label, "kind = 'building'", width=0.4),
            Rule(label, "kind NOT IN ('pipe', 'building')", fill=COLOURS["equipment"]),
        ],
        "ruptures": [
            Rule(text["map"]["worst"], "hot_spot IS NOT NULL", fill=pipe, line="#ffffff", width=0.4, size=3.5),
            Rule(label, "hot_spot IS NULL", fill="#ffffff", line=pipe, size=0.9),
        ],
        **{
            layer: [
                Rule(
                    f"≥ {low:.0%}",
                    f"probability >= {low} AND probability < {high}",
                    line=COLOURS["domino"],
                    width=width,
                )
                for low, high, width in ((0.5, 2, 0.9), (0.1, 0.5, 0.45), (0.01, 0.1, 0.15))
            ]
            for layer in ("domino_links", "domino_chains")
        },
        "parcels": [Rule(label, line=COLOURS["parcel"], width=0.5)],
        "class_locations": [
            Rule(text["planning"]["class"].format(grade), f"class_location = {grade}", line=colour, width=1.6)
            for grade, colour in CLASS_COLOURS.items()
        ],
        "high_consequence_areas": [Rule(label, line=COLOURS["consequence"], width=3)],
        "network": [Rule(label, line=pipe, fill=pipe, width=0.8)],
        "consumers": [
            Rule(text["map"]["short"], "NOT meets_requirement", COLOURS["short"], size=4),
            Rule(text["map"]["supplied"], "meets_requirement", COLOURS["supplied"], size=4),
        ],
        "repairs": [Rule(label, "chosen", line=COLOURS["repair"], width=2.5, size=5)],
        "defects": [Rule(label, fill="#d55e00")],
        "risk_hot_spots": [Rule(label, fill="#b2182b", line="#ffffff", width=0.4, size=4)],
        "buildings_nearby": [Rule(label, fill=COLOURS["building"], line=COLOURS["road"])],
        "stations": [Rule(label, line=COLOURS["fence"], width=0.4, dash="6 3")],
        "context": [
            *(Rule(kind, f"kind = '{kind}'", line=COLOURS[kind], width=0.6) for kind in ("rail", "water")),
            Rule(label, "ELSE", line=COLOURS["road"], width=0.6),
        ],
    }.get(name, [])


def _protection_rules(zones: pd.DataFrame, text: Words) -> list[Rule]:
    rules = []
    for level in zones["level"][zones["hazard"] == "protection"].unique():
        colour, dash, _ = LEVELS["protection", level]
        label = f"{text['hazard']['protection']}: {text['level'][level]}"
        rules.append(Rule(label, f"hazard = 'protection' AND level = '{level}'", None, colour, 0.6, dash or ""))
    return rules


def _verdict_rules(name: str, text: Words) -> list[Rule]:
    """The planning layer is coloured for housing. Where only other uses are restricted, it says so."""
    if name == "planning_breaches":
        return [
            Rule(text["verdict"][key], f"verdict = '{key}'", VERDICT_COLOURS[key]) for key in ("refused", "conditional")
        ]
    others = " OR ".join(f"{use} <> 'allowed'" for use in text["use"])
    looks = [
        (f"{text['use']['housing']}: {text['verdict'][key]}", f"housing = '{key}'", colour)
        for key, colour in VERDICT_COLOURS.items()
    ]
    looks[-1:] = [
        (text["planning"]["other_uses"], f"housing = 'allowed' AND ({others})", COLOURS["other_uses"]),
        (text["verdict"]["allowed"], f"NOT ({others})", VERDICT_COLOURS["allowed"]),
    ]
    return [Rule(label, condition, colour, colour, 0.05) for label, condition, colour in looks]


def _ramp_rules(column: str) -> list[Rule]:
    edges = pairwise([1e-8 if column == "level_per_year" else 0, *RAMPS[column].bounds, 1e99])
    return [
        Rule(f"≥ {low:g}", f"{column} >= {low:g} AND {column} < {high:g}", fill=colour, line=colour, width=0.05)
        for (low, high), colour in zip(edges, RAMPS[column].colours, strict=True)
    ]


def _levels(outcome: Outcome, text: Words) -> dict[tuple[str, str], str]:
    """The legend entry of each level in these results, worst first."""
    found = {
        (row["hazard"], row["level"]): f"{text['hazard'][row['hazard']]}: {text['level'][row['level']]}"
        + (f" ({row['threshold']:g} {text['unit'][row['unit']]})" if row["threshold"] else "")
        for row in outcome.record["levels"]
    }
    return {key: found[key] for key in LEVELS if key in found}


def _zone_rules(outcome: Outcome, text: Words) -> list[Rule]:
    levels, rules = _levels(outcome, text), []
    opening = {hazard for hazard, _ in levels if hazard in SHOWN_AT_FIRST}
    for (hazard, level), label in levels.items():
        colour, dash, weight = LEVELS[hazard, level]
        condition = f"hazard = '{hazard}' AND level = '{level}'"
        fill, width = (colour, 0.1) if dash is None else (None, 0.6 * weight)
        rules.append(Rule(label, condition, fill, colour, width, dash or "", shown=hazard in opening or not opening))
    return sorted(rules, key=lambda rule: rule.fill is not None)


def _building_rules(outcome: Outcome, text: Words) -> list[Rule]:
    """By harm to people, or for stored results that lack it, by the worst zone."""
    if "lethality" in next(outcome.layers.parts("buildings")):
        return [
            replace(rule, label=f"{text['column']['lethality']} {rule.label}", line=COLOURS["outline"], width=0.15)
            for rule in _ramp_rules("lethality")
        ]
    rules: list[Rule] = []
    worse: list[str] = []
    levels = sorted(_levels(outcome, text).items(), key=lambda item: item[0][0] not in SHOWN_AT_FIRST)
    for (hazard, level), label in levels:
        condition = " AND ".join([f"\"{hazard}\" IS '{level}'", *worse])
        rules.append(Rule(label, condition, fill=LEVELS[hazard, level].colour))
        worse.append(f"\"{hazard}\" IS NOT '{level}'")
    return rules
