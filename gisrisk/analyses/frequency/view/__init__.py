"""How ruptures, their frequencies and their trees are shown."""

from gisrisk.analyses.frequency.layers import LAYERS
from gisrisk.analyses.frequency.ruptures import worst_first
from gisrisk.analyses.frequency.view.failures_section import failures_section
from gisrisk.analyses.frequency.view.report import origins_in_words, trees_section, trees_sheet
from gisrisk.analyses.frequency.view.styles import DEFECT, DELAYED, IGNITION, STYLES, with_one_rank, worst_of_neighbours
from gisrisk.outputs.terminal import print_nothing
from gisrisk.outputs.view import MapLayer, View, highest

VIEW = View(
    LAYERS,
    orders={
        "ruptures": lambda rows, _: [worst_first(rows)],
        "scenarios": highest("frequency_per_year"),
        "defects": highest("rupture_per_year"),
    },
    texts={"rate_origin": origins_in_words},
    styles=STYLES,
    sheets={70: ["ruptures", "scenarios", "causes", "defects"], 130: [trees_sheet]},
    without_sheet=["ignition_grid"],
    sections={"failures": (68, failures_section), "trees": (70, trees_section)},
    scripts=["ignition", "ruptures", "rupture_lists"],
    map_data=lambda _: {"ignition": IGNITION._asdict(), "delayed": DELAYED._asdict(), "defect": DEFECT},
    map_layers={
        "ruptures": MapLayer(12_000, sample=worst_of_neighbours, prepare=with_one_rank),
        "defects": MapLayer(),
        "ignition_grid": MapLayer(30_000, simplified=False),
    },
    terminal=print_nothing,
)
