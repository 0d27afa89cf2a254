"""The page's words, and problems and notices as the page shows them."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from gisrisk import analyses
from gisrisk.analyses.planning.view import site
from gisrisk.notices import Notice
from gisrisk.outputs.wording import Wording

_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"|^.*?\[\w+\](?=[:,])")  # users' own text, and the file's name


@cache
def wording_in(language: str) -> Wording:
    return Wording(language, [*analyses.views(), site.__name__, __package__])


def key_named(problem: str, keys: Iterable[str]) -> str | None:
    """The first of some keys that a problem names, since a problem names what has to be mended.

    >>> key_named("end.toml [measures]: The start of 'end' has no unit.", ["end", "start"])
    'start'
    """
    found = re.search(rf"\b({'|'.join(map(re.escape, keys))})\b", _QUOTED.sub("", problem))
    return (found and found[1]) or None


def told_notices(notices: Iterable[Notice], wording: Wording) -> list[dict[str, Any]]:
    told = []
    for group in wording.notices(notices):
        about = wording.word("role", group.layer)
        if ids := list(group.feature_ids):
            about += f" ({wording.listing(ids, len(ids))})"
        told.append({"severity": group.severity, "text": f"{about}: {group.message}"})
    return told
