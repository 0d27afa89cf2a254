import json
import tomllib
from pathlib import Path

import pytest
import shapely

from gisrisk.inputs.ukraine import is_in_ukraine
from tests.sites import noticed, pipes, run

ABROAD = pipes().set_geometry([shapely.LineString([(28.85, 47.0), (28.86, 47.0)])], crs=4326)
TOWNS = {
    True: [
        (30.52, 50.45),
        (24.03, 49.84),
        (36.23, 49.99),
        (30.73, 46.48),
        (39.31, 48.57),
        (34.1, 44.95),
        (25.94, 48.29),
    ],
    False: [
        (28.86, 47.01),
        (29.63, 46.84),
        (22.77, 49.78),
        (30.98, 52.43),
        (36.59, 50.6),
        (39.7, 47.23),
        (26.26, 47.65),
    ],
}


@pytest.mark.parametrize("inside", TOWNS)
def test_towns_on_either_side_of_the_border(inside):
    assert [is_in_ukraine(shapely.points([town])) for town in TOWNS[inside]] == [inside] * len(TOWNS[inside])


@pytest.mark.parametrize(("route", "keys", "warned"), [(ABROAD, {}, 1), (ABROAD, {"rules": "ua"}, 0), (pipes(), {}, 0)])
def test_ukrainian_rules_abroad_are_a_warning_unless_chosen(route, keys, warned):
    results = run(route, analyses="landuse", landuse=keys, cell_size="100 m")
    assert len(noticed(results, "names no planning rules")) == warned
    assert len(results.planning)


def test_run_takes_rules_for_a_route_and_over_a_study(cli):
    ABROAD.to_file("r.gpkg")
    Path("study.toml").write_text('format = 1\nanalyses = "zones"\noutputs = []\npipelines = "r.gpkg"\n')
    for file in ("r.gpkg", "study.toml"):
        assert cli("run", file, "--rules", "US", "--out", f"of {file}").code == 0
        assert json.loads(Path(f"of {file}", "summary.json").read_text("utf-8"))["landuse"]["rules"] == "us"


@pytest.mark.parametrize(
    ("route", "flags", "rules"), [(pipes(), [], "ua"), (ABROAD, ["--rules", "nl"], "nl"), (ABROAD, [], None)]
)
def test_init_writes_the_choice_or_asks_for_it(cli, route, flags, rules):
    route.to_file("r.gpkg")
    assert ("Which planning rules" in cli("init", "r.gpkg", *flags).out) == (rules is None)
    assert tomllib.loads(Path("study.toml").read_text("utf-8"))["landuse"].get("rules") == rules
    assert "no such rule set" in cli("init", "r.gpkg", "--rules", "xx", "--out", "other.toml").err
