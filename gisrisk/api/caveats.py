"""The warnings of a comparison, in a form that any language can word."""

from collections.abc import Sequence
from dataclasses import dataclass

from gisrisk.outputs.terminal import named, phrases
from gisrisk.outputs.wording import Wording


@dataclass(frozen=True)
class Caveat:
    """``kind`` and ``part`` are the ends of the keys ``caveat_*`` and ``part_*`` of the terminal's words."""

    kind: str
    part: str = ""
    hazards: Sequence[str] = ()
    count: int = 0

    def said(self, wording: Wording) -> str:
        phrase, hazards = phrases(wording), ", ".join(named(wording, "hazard", each) for each in self.hazards)
        part = self.part and phrase(f"part_{self.part}")
        return phrase(f"caveat_{self.kind}", part=part, hazards=hazards, count=self.count)
