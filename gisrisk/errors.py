"""The errors a user can mend. Anything else that is raised is a bug."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. ``problems`` holds one message for each thing to mend."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class OutputError(OSError):
    """Results could not be computed to the end, or written. Earlier results in the folder are as they were."""


class CancelledError(Exception):
    """A run was cancelled. Its session can still be used, and keeps what was finished."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """The end of an error message about a name that is not among ``choices``.

    >>> suggest("presure", ["diameter", "pressure"])
    "Did you mean 'pressure'?"
    """
    by_folded = {choice.casefold(): choice for choice in choices}
    if close := get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean {by_folded[close[0]]!r}?"
    return f"Choose from: {listing(by_folded.values(), most=40)}."


def listing(names: Iterable[object], *, most: int = 8) -> str:
    """Names for a message, cut short when there are many.

    >>> listing(range(5), most=3)
    '0, 1, 2 and 2 more'
    """
    words = [str(name) for name in names]
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return (", ".join(words[:most]) or "(none)") + rest
