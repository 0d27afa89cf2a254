"""`compare`: two results, in memory or in folders."""

from os import PathLike
from pathlib import Path

from gisrisk.api.answers import Comparison
from gisrisk.api.comparing import changes_between
from gisrisk.api.results import Results
from gisrisk.api.study import Study
from gisrisk.errors import InputError
from gisrisk.results.outcome import Outcome


def compare(before: Results | str | PathLike[str], after: Results | str | PathLike[str]) -> Comparison:
    """What changed in zones, buildings, risk and planning. Each side is `Results`, or the folder they were saved to."""
    earlier, later = _outcome(before), _outcome(after)
    changes, caveats = changes_between(earlier, later)
    return Comparison(**vars(changes))._in_language(later.summary.settings["language"], caveats)


def _outcome(side: object) -> Outcome:
    if isinstance(side, Results):
        return side._outcome
    if not isinstance(side, str | PathLike):
        cure = " Run it first, with gisrisk.run(study)." if isinstance(side, Study) else ""
        raise TypeError(f"compare takes Results or their folder, not {type(side).__name__}.{cure}")
    if not Path(side).is_dir():
        raise InputError(f"{side} is not a folder. Name the folder that gisrisk run wrote its results to.")
    return Results.load(side)._outcome
