"""Maps what a gas pipeline or compressor-station rupture would do.

The public API is what ``__all__`` lists here, in ``gisrisk.physics`` and in ``gisrisk.reliability``.
The rest is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gisrisk._version import __version__
from gisrisk.errors import CancelledError, InputError, OutputError

if TYPE_CHECKING:
    from gisrisk import physics, reliability
    from gisrisk.api import (
        Calculation,
        Comparison,
        RepairPlan,
        Results,
        Sensitivity,
        Session,
        SiteVerdict,
        Study,
        calc,
        compare,
        repair,
        run,
        sensitivity,
        site,
    )

__all__ = [
    "Calculation",
    "CancelledError",
    "Comparison",
    "InputError",
    "OutputError",
    "RepairPlan",
    "Results",
    "Sensitivity",
    "Session",
    "SiteVerdict",
    "Study",
    "__version__",
    "calc",
    "compare",
    "physics",
    "reliability",
    "repair",
    "run",
    "sensitivity",
    "site",
]


def __getattr__(name: str) -> Any:
    # The GIS libraries take a second to import, which `gisrisk --help` should not pay.
    if name in ("physics", "reliability"):
        return import_module(f"gisrisk.{name}")
    if name in __all__:
        return getattr(import_module("gisrisk.api"), name)
    raise AttributeError(f"module 'gisrisk' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
