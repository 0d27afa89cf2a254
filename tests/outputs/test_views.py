"""What the frames make of a view."""

import io
import sys
from dataclasses import replace

import pandas as pd
import pyogrio
import pytest
import shapely
from rich.console import Console

import gisrisk
from gisrisk.outputs.display import Display
from gisrisk.outputs.tables import Tables
from gisrisk.outputs.terminal import print_summary
from tests.outputs.documents import changed, records, sheets, table
from tests.outputs.test_map import HOSTILE, click_at
from tests.sites import layer, run

TOY = """
from dataclasses import dataclass

from gisrisk.outputs.view import View
from gisrisk.results.schema import ResultLayer, real, text
from gisrisk.results.summary import Figures


@dataclass(frozen=True)
class NoiseFigures(Figures):
    KEY = "noise"
    loudest_db: float


VIEW = View([ResultLayer("ears", "listener", [text("name"), real("sound_db", "dB")], "Point")], NoiseFigures)
"""
WORDS = """
section.noise = "Noise"
layer.ears = "Listeners"
column = { sound_db = "Sound, dB", loudest_db = "Loudest, dB" }
"""


@pytest.fixture
def with_toy(tmp_path, monkeypatch):
    (folder := tmp_path / "noise" / "view").mkdir(parents=True)
    (folder / "__init__.py").write_text(TOY)
    (folder / "en.toml").write_text(WORDS)
    monkeypatch.syspath_prepend(tmp_path)
    yield lambda results: replace(results._outcome, views=(*results._outcome.views, "noise.view"))
    for name in ("noise", "noise.view"):
        sys.modules.pop(name, None)


def printed(outcome):
    print_summary(Console(file=(text := io.StringIO())), outcome, [])
    return text.getvalue()


def test_a_layer_a_figure_and_a_few_words_show_in_every_output(with_toy, open_page, tmp_path):
    ears = layer(shapely.Point(0, 200), name=HOSTILE, sound_db=131.0).drop(columns="id").to_crs(4326)
    outcome = with_toy(changed(run(), {"ears": ears}, {"noise": {"loudest_db": 140.0}}))
    gisrisk.Results(outcome).save(out := tmp_path / "out")
    assert "Noise\n  Loudest, dB: 140\n  Listeners: 1\n" in printed(outcome)
    assert "ears" in set(pyogrio.read_dataframe(out / "results.gpkg", layer="layer_styles")["f_table_name"])
    book = sheets(out)
    assert records(book["Listeners"]) == [{"Name": HOSTILE, "Sound, dB": 131}]
    assert ("Loudest, dB", 140) in [row[:2] for row in book["Contents"]]
    report = open_page(out / "report.html")
    assert table(report, "noise_figures") + table(report, "ears") == [["Loudest, dB", "140"], [HOSTILE, "131"]]
    page = open_page(out / "map.html")
    page.click("[data-view=other]")
    assert "Loudest, dB: 140" in page.inner_text("#panel")
    click_at(page, ears.geometry[0])
    assert page.locator("#page h2, .engineering").all_inner_texts() == [HOSTILE, "Sound, dB\t131"]


def test_a_view_with_nothing_to_show_shows_nothing(with_toy, tmp_path):
    outcome = with_toy(run())
    gisrisk.Results(outcome).save(out := tmp_path / "out")
    assert "Noise" not in printed(outcome) + "".join(file.read_text("utf-8") for file in out.glob("*.html"))


def test_the_plots_are_figures_where_there_is_something_to_plot(demo):
    plots = {name: plot for view in Display(demo._outcome).views for name, plot in view.plots.items()}
    assert set(plots) == {"effects", "fn", "transect", "budget", "building_loads", "wind_rose", "measures", "tornado"}
    assert [plots.pop(name)(demo._outcome) for name in ("wind_rose", "measures", "tornado")] == [None] * 3  # not asked
    assert all(plot(demo._outcome).axes for plot in plots.values())
    bare = run(outputs=[])._outcome
    assert [plot(bare) for plot in plots.values()] == [None] * 5


def test_origins_and_chains_are_worded_from_their_codes_and_not_from_their_english(demo):
    tables = Tables(Display(demo._outcome))
    codes = {"rupture_origin": "defect", "rupture_defect": "; leaks: 7", "leak_origin": "default", "leak_defect": None}
    rows = tables.of("pipelines", [{"rate_origin": "", **codes}]).rows
    assert rows.to_dict("list") == {"rate_origin": ["corrosion defect ; leaks: 7; leaks: generic rate"]}
    chain = {"chain": "as stored", "chain_steps": '[["a -> b", "jet fire"], ["c, leak", null]]'}
    assert tables.of("domino_chains", [chain]).rows.to_dict("list") == {"chain": ["a -> b (jet fire) → c, leak"]}
    assert tables.of("domino_chains", pd.DataFrame([chain])[["chain"]]).rows["chain"][0] == "as stored"
