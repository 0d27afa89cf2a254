"""The names of pipe steels, read as their specified minimum yield strength."""

import re

from gisrisk.errors import InputError
from gisrisk.inputs import units
from gisrisk.inputs.numbers import DecimalMark, tidy

# Yield strengths in MPa, from memory: the lettered grades of API 5L, and the strength classes of GOST 20295.
_NAMED = {"a25": 175, "a": 210, "b": 245} | {
    f"k{name}": smys for name, smys in {34: 206, 38: 235, 42: 245, 50: 343, 52: 353, 55: 372, 60: 412}.items()
}
_AROUND = re.compile(r"api[\s-]*5\s*l|iso\s*3183|psl\s*-?[12]|grade|gr\b\.?|[\s_,-]")
_NUMBERED = re.compile(r"([xl])(\d{2,3})[mnqr]?[beso]?")  # X is in ksi and L in MPa. Then comes the treatment.
_LOOKALIKES = str.maketrans("хкавм", "xkabm")


class _Grade(units.Measure):
    def _split(self, value: object, decimal: DecimalMark | None) -> tuple[list[float], str]:
        """Of two names for one steel, like L415/X60, the weaker counts."""
        return [min(map(_strength, str(value).split("/")))], "MPa"


def _strength(written: str) -> float:
    name = _AROUND.sub("", tidy(written).translate(_LOOKALIKES))
    if match := _NUMBERED.fullmatch(name):
        return int(match[2]) * (units.SMYS.unit("ksi").scale / 1e6 if match[1] == "x" else 1)
    if name not in _NAMED:
        raise InputError(f'{written!r} is not a known grade. Write it like "X60", "L415" or "K52", or give the smys.')
    return _NAMED[name]


GRADE = _Grade(units.SMYS.units, units.SMYS.example, (150e6, 900e6))
