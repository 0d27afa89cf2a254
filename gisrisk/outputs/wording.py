"""Sentences, headings, coded values and numbers in the language of a study."""

import math
from numbers import Real
from typing import Any

from gisrisk.outputs.text import words

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
USES = ["housing", "school", "hospital", "workplace", "gathering"]
# The table of words for each column that holds codes.
_CODED = {
    **{name: name for name in ("hazard", "level", "unit", "scenario", "vector", "verdict", "status", "severity")},
    **{name: name for name in ("kind", "role", "model", "reason")},
    **dict.fromkeys(USES, "verdict"),
    "use_class": "use",
    "layer": "role",
}
_LISTS = {"flags": "flag", "effects": "effect"}


class Wording:
    """A code with no words, such as the name of a user's own scenario, stands for itself."""

    def __init__(self, language: str, *, plain: bool = False) -> None:
        """``plain`` writes small numbers as 1e-06, which every terminal can show."""
        self.language, self.text, self._plain = language, words(language), plain
        marks = self.text["number"]
        self._marks = str.maketrans({",": marks["thousands"], ".": marks["decimal"], "-": "−"})

    def word(self, table: str, code: str) -> str:
        return self.text.get(table, {}).get(code, code)

    def say(self, key: str, /, **values: Any) -> str:
        """A sentence of the ``[report]`` table, with its numbers written out."""
        written = {name: self.number(float(each)) if isinstance(each, Real) else each for name, each in values.items()}
        return self.text["report"][key].format(**written)

    def number(self, value: float, digits: int = 3, plain_from: float = 1e-3) -> str:
        """To so many significant digits, but a whole number keeps all of its own.

        >>> [Wording("en").number(value) for value in (12345.6, 27.53, 0.00026, 1e-6, 0)]
        ['12,346', '27.5', '2.6·10⁻⁴', '10⁻⁶', '0']
        """
        if not math.isfinite(value):
            return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
        if value == 0:
            return "0"
        if abs(value) < plain_from and self._plain:
            return f"{value:.{digits}g}"
        if abs(value) < plain_from:
            mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
            factor = f"{float(mantissa):.{digits}g}·".translate(self._marks)
            return f"{'' if factor == '1·' else factor}10{str(int(exponent)).translate(_RAISED)}"
        whole = abs(value) >= 10 ** (digits - 1)
        return (f"{value:,.0f}" if whole else f"{value:,.{digits}g}").translate(self._marks)

    def rate(self, per_year: float) -> str:
        """Frequencies are compared by their powers of ten."""
        return self.number(per_year, 2, plain_from=0.1)

    def heading(self, column: str) -> str:
        hazards = self.text["hazard"]
        for table in ("heading", "column", "hazard", "use"):
            if column in self.text.get(table, {}):
                return self.text[table][column]
        for key, hazard in (
            ("buildings_in", column.removeprefix("buildings_")),
            ("source_of", column.removesuffix("_source_id")),
        ):
            if hazard in hazards and column in (f"buildings_{hazard}", f"{hazard}_source_id"):
                return self.say(key, hazard=hazards[hazard])
        return column

    def is_ours(self, column: str) -> bool:
        """Whether a column of a layer that also keeps the user's columns is one of ours."""
        return column in self.text["column"] or column.removesuffix("_source_id") in self.text["hazard"]

    def value(self, column: str, code: str) -> str:
        if column == "chain":
            return " → ".join(map(self._step, code.split(" -> ")))
        if column == "rate_origin":
            parts = (self._origin(part) for part in code.split("; leaks: "))
            return f"; {self.word(column, 'leaks')}: ".join(parts)
        if column in _LISTS:
            return ", ".join(self.word(_LISTS[column], part) for part in code.split(", "))
        return self.word("level" if column in self.text["hazard"] else _CODED.get(column, ""), code)

    def level(self, level: dict[str, Any]) -> str:
        """An entry of the summary's ``levels``, with its threshold if it has one."""
        name = self.word("level", level["level"])
        if not level["threshold"]:
            return name
        return f"{name}, {self.number(level['threshold'])}\u00a0{self.word('unit', level['unit'])}"

    def listing(self, names: list[str], total: int, most: int = 5) -> str:
        shown = ", ".join(names[:most])
        return self.say("and_more", names=shown, count=total - most) if total > most else shown

    def _origin(self, origin: str) -> str:
        kind, _, name = origin.partition(" ")
        return f"{self.word('rate_origin', kind)} {name}" if kind == "defect" else self.word("rate_origin", origin)

    def _step(self, step: str) -> str:
        scenario = max((name for name in self.text["scenario"] if step.endswith(f", {name}")), key=len, default=None)
        return f"{step[: -len(scenario) - 2]} ({self.text['scenario'][scenario]})" if scenario else step
