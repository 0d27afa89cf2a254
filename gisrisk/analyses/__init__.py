"""One folder for each analysis. Its ``analysis.py`` has the `ANALYSIS` that the engine runs, and ``view`` shows it."""

import pkgutil
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gisrisk.engine.analysis import Analysis


@cache
def installed() -> dict[str, "Analysis"]:
    """By package, in order."""
    packages = [each.name for each in pkgutil.iter_modules(__path__, f"{__name__}.") if each.ispkg]
    found = {package: import_module(f"{package}.analysis").ANALYSIS for package in packages}
    return dict(sorted(found.items(), key=lambda item: item[1].position))


def views() -> tuple[str, ...]:
    return tuple(view for package in installed() if find_spec(view := f"{package}.view"))
