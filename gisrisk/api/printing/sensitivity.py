"""What ``gisrisk sensitivity`` prints."""

from typing import TYPE_CHECKING

from rich.console import Console

from gisrisk import analyses
from gisrisk.analyses.sensitivity.view.words import ends, sentences, value_in_words, widest_first
from gisrisk.outputs.terminal import print_notices, say, table
from gisrisk.outputs.wording import Wording

if TYPE_CHECKING:
    from gisrisk.api.answers import Sensitivity

_WIDTH = 16  # of the longest bar, in characters


def print_sensitivity(console: Console, found: "Sensitivity") -> None:
    wording = Wording(found.language, analyses.views(), plain=True)
    say(console, "\n".join(sentences(found, wording)))
    for result in ("deaths_per_year", "reach_m"):
        if not (swings := widest_first(found, result)):
            continue
        usual, rows = getattr(found, result), []
        every = [usual, *(value for each in swings for value in ends(each, result))]
        scale = _WIDTH / ((max(every) - min(every)) or 1)
        for each in swings:
            below, above = (round(scale * abs(pick(usual, *ends(each, result)) - usual)) for pick in (min, max))
            bar = " " * (round(scale * (usual - min(every))) - below) + "=" * below + "|" + "=" * above
            values = " … ".join(value_in_words(end.value, wording) for end in (each.low, each.high))
            figures = (wording.number(value, 3, 0.1) for value in ends(each, result))
            rows.append([wording.word("uncertain", each.input), values, bar, *figures])
        say(console, "\n" + wording.say(f"axis_{result}", level=wording.rate(found.level_per_year)), "bold")
        headings = [wording.heading(name) for name in ("uncertain_input", "range", "", "low_end", "high_end")]
        console.print(table(headings, rows, text_columns=3))
    print_notices(console, found.notices, wording=wording)
