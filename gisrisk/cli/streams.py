"""Standard output and error, set up so that no character is lost and JSON stands alone."""

import codecs
import io
import os
import re
import sys
import unicodedata

_SPELL_OUT = "gisrisk.spell_out"
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "±": "+/-", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "→": "->", "…": "..."}
    | {"\u00a0": " ", "’": "'", "«": '"', "»": '"', "“": '"', "”": '"'}
    | {"і": "i", "І": "I", "ґ": "g", "Ґ": "G"}  # the Ukrainian letters that cp866 lacks
)


def keep_every_character() -> None:
    """Files and pipes get UTF-8, where Windows would give them a code page. ``PYTHONIOENCODING`` is obeyed."""
    codecs.register_error(_SPELL_OUT, _spell_out)
    is_chosen = bool(os.environ.get("PYTHONIOENCODING", "").partition(":")[0])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if is_chosen or stream.isatty() else "utf-8", errors=_SPELL_OUT)


def in_ascii(text: str) -> str:
    r"""For an encoding that lacks these characters. One with no plain spelling is given by its code.

    >>> print(in_ascii("≥ 5 kW/m², 10⁻⁶, Ї"))
    >= 5 kW/m^2, 10^-6, \u0407
    """
    text = re.sub("[⁺⁻⁰¹²³⁴-⁹]+", lambda power: "^" + unicodedata.normalize("NFKC", power[0]), text)
    return text.translate(_SIGNS).encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return in_ascii(error.object[error.start : error.end]), error.end


def reserve_standard_output() -> None:
    """Compiled libraries, such as the solver of repair plans, print past Python. Send that to standard error.

    It is never undone, because C holds their text back until the process ends.
    """
    if sys.stdout is sys.__stdout__ and sys.stdout is not None and sys.stderr is not None:
        sys.stdout.flush()
        sys.stdout = os.fdopen(os.dup(1), "w", buffering=1, encoding=sys.stdout.encoding, errors=sys.stdout.errors)
        os.dup2(2, 1)
