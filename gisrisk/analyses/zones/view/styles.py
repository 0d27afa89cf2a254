"""The zones in QGIS."""

from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import Rule, Style
from gisrisk.outputs.theme import LEVELS, SHOWN_AT_FIRST, ZONE_OPACITY


def level_labels(display: Display) -> dict[tuple[str, str], str]:
    """The legend entry of each level in these results, worst first."""
    text = display.wording.text
    found = {
        (row.hazard, row.level): f"{text['hazard'][row.hazard]}: {text['level'][row.level]}"
        + (f" ({row.threshold:g} {text['unit'][row.unit]})" if row.threshold else "")
        for row in display.summary.levels
    }
    return {key: found[key] for key in LEVELS if key in found}


def zone_style(display: Display) -> Style:
    levels, rules = level_labels(display), []
    opening = {hazard for hazard, _ in levels if hazard in SHOWN_AT_FIRST}
    for (hazard, level), label in levels.items():
        colour, dash, weight = LEVELS[hazard, level]
        condition = f"hazard = '{hazard}' AND level = '{level}'"
        fill, width = (colour, 0.1) if dash is None else (None, 0.6 * weight)
        rules.append(Rule(label, condition, fill, colour, width, dash or "", shown=hazard in opening or not opening))
    return Style(sorted(rules, key=lambda rule: rule.fill is not None), ZONE_OPACITY)
