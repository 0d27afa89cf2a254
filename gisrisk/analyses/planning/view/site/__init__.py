"""How the verdict on a proposal is told: in the terminal, and as a sheet of advice."""

from gisrisk import analyses
from gisrisk.outputs.wording import Wording


def site_wording(language: str, *, plain: bool = False) -> Wording:
    return Wording(language, [*analyses.views(), __name__], plain=plain)
