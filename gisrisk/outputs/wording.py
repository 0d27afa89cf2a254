"""Sentences, headings, coded values and numbers in the language of a study."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from numbers import Real
from string import Formatter
from typing import Any

from gisrisk.notices import Notice, NoticeGroup, grouped
from gisrisk.outputs.text import words
from gisrisk.outputs.text.grammar import counted, with_marks
from gisrisk.outputs.text.notices import Translator, templates
from gisrisk.results.schema import Column
from gisrisk.results.summary import LevelFigures

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Wording:
    """A code with no words, such as the name of a user's own scenario, stands for itself."""

    def __init__(self, language: str, views: Iterable[str] = (), *, plain: bool = False, currency: str = "") -> None:
        """``plain`` writes small numbers as 1e-06, which every terminal can show."""
        self.language, self.text, self._plain = language, words(language, views), plain
        self.currency = currency

    def word(self, table: str, code: str) -> str:
        return self.text.get(table, {}).get(code, code)

    def say(self, key: str, /, **values: Any) -> str:
        """A sentence of the ``[report]`` table, with its numbers written out."""
        return self.say_in("report", key, **values)

    def say_in(self, table: str, key: str, /, **values: Any) -> str:
        """A sentence of any table.

        A field may give plural forms, as ``{count:building|buildings}`` does, or ``{count:~is|are}`` for the form
        alone. Its value is a number, or one that this class has written. A field may also give a format, like ``.1e``
        or ``money``.
        """
        said = _Sentence(self).vformat(template := self.text[table][key], (), values)
        return said[:-1] if template.endswith(":money}.") and said.endswith("..") else said

    def people(self, value: float) -> str:
        """Never a fraction of a person.

        >>> [Wording("en").people(value) for value in (0, 0.2, 0.5, 2.6, 1234.4)]
        ['0', '<1', '1', '3', '1,234']
        """
        if not math.isfinite(value):
            return self.number(value)
        if 0 < value <= 0.5:
            return "<1" if value < 0.5 else "1"
        return self.fixed(round(value), 0)

    def number(self, value: float, digits: int = 3, plain_from: float = 1e-3) -> str:
        """To so many significant digits, but a whole number keeps all of its own.

        >>> [Wording("en").number(value) for value in (12345.6, 27.53, 0.00026, 1e-6, 0)]
        ['12,346', '27.5', '2.6·10⁻⁴', '10⁻⁶', '0']
        """
        if not math.isfinite(value):
            return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
        if value == 0:
            return "0"
        if abs(value) < plain_from:
            mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
            if self._plain:
                return self._marked(f"{float(mantissa):g}") + f"e{exponent}"
            factor = self._marked(f"{float(mantissa):.{digits}g}·")
            return f"{'' if factor == '1·' else factor}10{str(int(exponent)).translate(_RAISED)}"
        whole = abs(value) >= 10 ** (digits - 1)
        return self._marked(f"{value:,.0f}" if whole else f"{value:,.{digits}g}")

    def fixed(self, value: float, decimals: int) -> str:
        return self._marked(f"{value:,.{decimals}f}")

    def _marked(self, written: str) -> str:
        return with_marks(written, self.language).replace("-", "−")

    def rate(self, per_year: float) -> str:
        """Frequencies are compared by their powers of ten."""
        return self.number(per_year, 2, plain_from=0.1)

    @property
    def translates_notices(self) -> bool:
        return bool(templates(self.language))

    def notice(self, code: str, arguments: str, english: str) -> str:
        return Translator(self.language, self.text).message(code, arguments, english)

    def notices(self, notices: Iterable[Notice]) -> list[NoticeGroup]:
        """Each message once, warnings first."""
        if not self.translates_notices:
            return grouped(notices)
        worded = cache(self.notice)
        return grouped(replace(each, message=worded(each.code, each.arguments, each.message)) for each in notices)

    def heading(self, column: str) -> str:
        for table in ("heading", "column", "hazard"):
            if column in self.text[table]:
                return self.text[table][column].replace("{currency}", self.currency and f", {self.currency}")
        for hazard, name in self.text["hazard"].items():
            if pattern := self.text["heading"].get(column.replace(hazard, "{hazard}")):
                return pattern.format(hazard=name)
        return column

    def title(self, table: str) -> str:
        return self.text["table"].get(table) or self.word("layer", table)

    def value(self, column: Column, code: str) -> str:
        return ", ".join(self.word(column.words, part) for part in (code.split(", ") if column.listed else [code]))

    def level(self, level: LevelFigures) -> str:
        """With its threshold, if it has one."""
        name = self.word("level", level.level)
        if not level.threshold:
            return name
        return f"{name}, {self.number(level.threshold)}\u00a0{self.word('unit', level.unit)}"

    def listing(self, names: list[str], total: int, most: int = 5) -> str:
        shown = ", ".join(names[:most])
        return self.say("and_more", names=shown, count=total - most) if total > most else shown


class _Sentence(Formatter):
    def __init__(self, wording: Wording) -> None:
        self._wording = wording

    def format_field(self, value: Any, format_spec: str) -> str:
        wording, is_number = self._wording, isinstance(value, Real)
        if format_spec == "money":
            return f"{wording.number(float(value))} {wording.currency or wording.word('unit', 'money')}"
        if "|" in format_spec:
            return counted(wording.number(float(value)) if is_number else value, format_spec, wording.language)
        if not is_number:
            return format(value, format_spec)
        return with_marks(format(value, format_spec), wording.language) if format_spec else wording.number(float(value))
