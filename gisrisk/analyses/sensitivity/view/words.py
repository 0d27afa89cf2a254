"""Sensitivity in sentences, and as the rows of a table."""

from typing import Any

from gisrisk.analyses.sensitivity.figures import SensitivityFigures, Swing
from gisrisk.outputs.wording import Wording


def value_in_words(shown: str, wording: Wording) -> str:
    try:
        return "×" * shown.startswith("×") + wording.number(float(shown.removeprefix("×")))
    except ValueError:
        return wording.word("model_in_short", shown)


def ends(swing: Swing, result: str) -> tuple[float, float]:
    """``result`` is "deaths_per_year" or "reach_m"."""
    return getattr(swing.low, result), getattr(swing.high, result)


def widest_first(figures: SensitivityFigures, result: str) -> list[Swing]:
    """Empty if the result is nothing at any end."""
    if not any(any(ends(each, result)) for each in figures.inputs):
        return []
    usual = getattr(figures, result)
    return sorted(figures.inputs, key=lambda each: min(usual, *ends(each, result)) - max(usual, *ends(each, result)))


def sentences(figures: SensitivityFigures, wording: Wording) -> list[str]:
    found, level = [], wording.rate(figures.level_per_year)
    for result, shown in (("deaths_per_year", wording.rate), ("reach_m", lambda metres: wording.number(round(metres)))):
        if not (swings := widest_first(figures, result)):
            found.append(wording.say(f"no_swing_{result}", level=level))
            continue
        every = [getattr(figures, result), *(value for each in swings for value in ends(each, result))]
        names = ", ".join(wording.word("uncertain", each.input) for each in swings[:3])
        values = {"usual": shown(every[0]), "least": shown(min(every)), "most": shown(max(every))}
        found.append(wording.say(f"swing_{result}", **values, names=names, level=level))
    return [*found, wording.say("one_at_a_time")]


def rows(figures: SensitivityFigures, wording: Wording) -> list[dict[str, Any]]:
    results = {"deaths_{}_per_year": "deaths_per_year"} if figures.deaths_per_year is not None else {}
    return [
        {
            "uncertain_input": wording.word("uncertain", each.input),
            "low_end": value_in_words(each.low.value, wording),
            "high_end": value_in_words(each.high.value, wording),
            "basis": wording.word("basis", each.basis),
        }
        | {
            column.format(end): getattr(getattr(each, end), result)
            for column, result in (results | {"reach_{}_m": "reach_m"}).items()
            for end in ("low", "high")
        }
        for each in figures.inputs
    ]
