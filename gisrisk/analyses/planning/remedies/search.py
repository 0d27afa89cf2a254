"""The least step of a ladder that is enough."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import TypeVar

Step = TypeVar("Step")


def least_step(ladder: Sequence[Step], is_enough: Callable[[Step], bool]) -> Step:
    """The last step must be known to be enough. The one that is returned is, and the one before it is not."""
    return ladder[bisect_left(ladder, True, hi=len(ladder) - 1, key=is_enough)]
