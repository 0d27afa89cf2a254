"""How buildings are ranked and coloured: by harm to people, or for stored results that lack it, by the worst zone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gisrisk.analyses.exposure.view.vulnerable import is_vulnerable, names_of
from gisrisk.analyses.zones.view.styles import level_labels
from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import Rule, Style, one_look, ramp_rules
from gisrisk.outputs.report.blocks import Key
from gisrisk.outputs.report.site_map import MOST_FEATURES, Sheet
from gisrisk.outputs.theme import COLOURS, LEVELS, SHOWN_AT_FIRST, Ramp

LETHALITY = Ramp((0.001, 0.01, 0.1, 0.3), ("#ffffff", "#f9cfe5", "#ec7fbd", "#b0137f", "#33002b"))


def _worst_level(buildings: pd.DataFrame, hazards: Sequence[str]) -> np.ndarray:
    """Each building's worst level of these hazards, as a position in `LEVELS`; past the end if it has none."""
    worst = np.full(len(buildings), len(LEVELS))
    for position, (hazard, level) in reversed(list(enumerate(LEVELS))):
        if hazard in hazards and hazard in buildings:
            worst[(buildings[hazard] == level).to_numpy(bool, na_value=False)] = position
    return worst


def most_harmed_first(buildings: pd.DataFrame, display: Display) -> list[np.ndarray]:
    lethality = [-buildings["lethality"].to_numpy(float).round(3)] if "lethality" in buildings else []
    return [*lethality, _worst_level(buildings, display.hazards), buildings["distance_m"].to_numpy(float)]


def _buildings(display: Display) -> Style:
    if "lethality" in next(display.outcome.layers.parts("buildings")):
        name, classes = display.wording.word("column", "lethality"), ramp_rules("lethality", LETHALITY)
        return Style([Rule(f"{name} {each.label}", each.condition, each.fill) for each in classes])
    rules: list[Rule] = []
    worse: list[str] = []
    levels = sorted(level_labels(display).items(), key=lambda item: item[0][0] not in SHOWN_AT_FIRST)
    for (hazard, level), label in levels:
        condition = " AND ".join([f"\"{hazard}\" IS '{level}'", *worse])
        rules.append(Rule(label, condition, fill=LEVELS[hazard, level].colour))
        worse.append(f"\"{hazard}\" IS NOT '{level}'")
    return Style(rules)


STYLES = one_look("buildings_nearby", Rule(fill=COLOURS["building"], line=COLOURS["road"])) | {"buildings": _buildings}


def draw_buildings(sheet: Sheet) -> None:
    """White, except on a map of zones."""
    wording, outline = sheet.ground.wording, COLOURS["outline"]
    buildings, nearby = (sheet.rows(name, MOST_FEATURES) for name in ("buildings", "buildings_nearby"))
    sheet.add(Key(wording.word("layer", "buildings_nearby"), COLOURS["building"], COLOURS["road"]), nearby, 0.3)
    if buildings.empty:
        return
    if sheet.hazards and "lethality" in buildings:
        bounds, classes = LETHALITY
        labels = [f"< {wording.number(100 * bounds[0])} %", *(f"≥ {wording.number(100 * each)} %" for each in bounds)]
        keys = [Key(label, colour, outline) for label, colour in zip(labels, classes, strict=True)]
        sheet.legend[sheet.own_keys : sheet.own_keys] = [Key(wording.word("column", "lethality")), *keys]
        sheet.notes.append(wording.say("map_lethality"))
        colours = np.array(classes)[np.searchsorted(bounds, buildings["lethality"], side="right")]
    else:
        sheet.legend.append(Key(wording.word("layer", "buildings"), "#ffffff", outline))
        sheet.notes += [wording.say("map_colours")] * bool(sheet.hazards)
        looks = np.array([*(look.colour for look in LEVELS.values()), "#ffffff"])
        colours = looks[_worst_level(buildings, sheet.hazards)]
    for colour in np.unique(colours):
        sheet.canvas.draw(buildings["geometry"].to_numpy()[colours == colour], str(colour), outline, 0.3)
    if sheet.names_sources:
        _name(sheet, buildings)


def _name(sheet: Sheet, buildings: pd.DataFrame) -> None:
    """Schools and hospitals, and on a plan any that has a name and is not named as equipment."""
    chosen = is_vulnerable(buildings)
    if sheet.is_close:
        items = sheet.ground.outcome.layers["equipment"]["id"].astype(str).str.casefold()
        chosen |= buildings["name"].notna() & ~buildings["name"].astype(str).str.casefold().isin(items)
    named = buildings[chosen]
    for name, shape in zip(names_of(named, sheet.ground.display), named["geometry"], strict=True):
        sheet.canvas.name(shape, name)


def draw_worst_ruptures(sheet: Sheet) -> None:
    worst = sheet.ground.display.summary.worst_ruptures
    if sheet.hazards and (sheet.counts["buildings"] or any(each.get("fatalities") for each in worst)):
        spots = [(each["lon"], each["lat"], each["hot_spot"]) for each in worst]
        sheet.spots(sheet.ground.wording.word("map", "worst"), spots, COLOURS["pipeline"])
