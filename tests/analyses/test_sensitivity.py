"""Each uncertain input at the ends of its range."""

import json

import numpy as np
import pandas as pd
import pytest

import gisrisk
from tests.sites import house, layer, pipes

HOUSES = layer([house(0, 60), house(200, -120)], people=[30, 80])


@pytest.fixture(scope="module")
def study():
    return gisrisk.Study(pipelines=pipes(diameter_mm=500, leak_rate="0 /km/yr"), buildings=HOUSES, cell_size="10 m")


@pytest.fixture(scope="module")
def found(study, shared_session):
    return shared_session.sensitivity(study)


def test_deaths_are_linear_in_the_rate_the_ignition_and_the_people(found):
    swings = {each.input: each for each in found.inputs}
    expected = {"rupture_rate": [0.5, 1.6], "prompt_ignition": [0.5, 1.3], "occupancy": [0.7, 1.5], "leak_hole": [1, 1]}
    for name, factors in expected.items():
        ends = swings[name].low, swings[name].high
        assert [end.deaths_per_year / found.deaths_per_year for end in ends] == pytest.approx(factors, rel=0.01)
    assert swings["occupancy"].high.reach_m == found.reach_m
    assert found.inputs[0].input == "rupture_rate"
    assert "equipment_rate" not in swings


def test_each_end_is_the_run_with_its_changes_and_the_reach_is_where_risk_falls_to_the_level(
    study, found, shared_session
):
    swings = {each.input: each for each in found.inputs}
    for end in (
        swings["radiant_fraction"].high,
        swings["thermal_probit"].low,
        swings["outflow"].low,
        swings["outflow"].high,
    ):
        results = shared_session.run(study.replace(**end.changes, transects=[{"source": "f1", "chainage": "500 m"}]))
        assert end.deaths_per_year == pytest.approx(results.summary["risk"]["societal"]["deaths_per_year"])
        side = results.transects.query("offset_m > 0 and risk_per_year > 0")[::-1]
        assert end.reach_m == pytest.approx(
            np.interp(np.log(1e-6), np.log(side["risk_per_year"]), side["offset_m"]), abs=2
        )


def test_a_range_holds_the_studys_own_value_and_a_study_may_have_no_people(shared_session):
    own = {"rupture_radiant_fraction": 0.35}
    found = shared_session.sensitivity(gisrisk.Study(pipelines=pipes(diameter_mm=300), constants=own, cell_size="20 m"))
    swing = next(each for each in found.inputs if each.input == "radiant_fraction")
    assert (swing.high.value, swing.high.reach_m, found.deaths_per_year) == ("0.35", found.reach_m, None)
    assert "no expected deaths" in found._repr_html_()


def test_the_tornado_has_a_bar_for_each_end(found):
    reach, deaths = found.plot().axes
    assert len(deaths.patches) == len(reach.patches) == 2 * len(found.inputs)
    assert max(bar.get_x() + bar.get_width() for bar in deaths.patches) == pytest.approx(
        max(each.high.deaths_per_year for each in found.inputs), rel=0.01
    )


def test_the_command_and_a_run_that_names_it_agree(cli, tmp_path):
    pipes(diameter_mm=300).to_file(tmp_path / "line.gpkg")
    HOUSES.to_file(tmp_path / "houses.gpkg")
    keys = 'language = "uk"\ncell_size = "20 m"\npipelines = "line.gpkg"\nbuildings = "houses.gpkg"'
    (tmp_path / "study.toml").write_text(f'format = 1\nanalyses = ["sensitivity"]\n{keys}', "utf-8")
    printed = json.loads(cli("sensitivity", "study.toml", "--json", "--out", "tornado.svg").out)
    assert (tmp_path / "tornado.svg").stat().st_size
    assert cli("run", "study.toml", "--out", "results").code == 0
    assert gisrisk.Results.load(tmp_path / "results").summary["sensitivity"]["inputs"] == printed["inputs"]
    assert "частота розривів газопроводів" in (tmp_path / "results/report.html").read_text("utf-8")


def test_a_defect_that_gives_most_of_the_deaths_is_varied_too(study, shared_session):
    defects = pd.DataFrame({"chainage_m": [500], "depth_mm": 3.5, "length_mm": 200, "wall_mm": 7, "smys_mpa": 415})
    case = study.replace(defects=defects.assign(growth_rate="0.2 mm/yr"), cell_size="50 m")
    found = shared_session.sensitivity(case)
    swings = {each.input: each for each in found.inputs}
    assert swings["rupture_rate"].high.deaths_per_year == pytest.approx(1.6 * found.deaths_per_year, rel=0.02)
    wider = shared_session.run(case.replace(**swings["defect_depth"].high.changes)).summary["risk"]["societal"]
    assert swings["defect_depth"].high.deaths_per_year == pytest.approx(wider["deaths_per_year"])
    assert wider["deaths_per_year"] > 1.5 * found.deaths_per_year
