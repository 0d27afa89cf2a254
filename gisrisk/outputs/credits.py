"""The line that credits a study's data."""

from collections.abc import Sequence

from gisrisk.outputs.wording import Wording


def credit_line(credits: Sequence[str], wording: Wording) -> str:
    """Plain text; empty if there is nobody to credit."""
    worded = "; ".join(wording.word("credit", credit) for credit in credits)
    return worded and wording.say("credits", credits=worded.removesuffix("."))
