"""``gisrisk site`` and ``gisrisk compare``."""

import json

import geopandas as gpd
import pandas as pd
import pytest
from shapely import LineString, Point, box

import gisrisk
from tests.planning.plans import plan, propose, study
from tests.sites import LOCAL, house, layer, pipes, run, run_all

pytestmark = pytest.mark.usefixtures("warm")

HOMES = layer([house(0, 100), house(200, -150)], people=[30, 4])


def in_metres(place):
    return gpd.GeoSeries([Point(place["lon"], place["lat"])], crs=4326).to_crs(LOCAL)[0]


@pytest.fixture
def files(tmp_path):
    pipes().to_file(tmp_path / "route.gpkg")
    (tmp_path / "study.toml").write_text('format = 1\n[pipelines]\npath = "route.gpkg"\n')
    for y in (249, 251):
        layer(house(0, y)).to_crs(3857).to_file(tmp_path / f"{y}.gpkg")


@pytest.mark.usefixtures("files")
def test_housing_at_249_m_is_refused_and_at_251_m_is_outside_the_zone(cli, tmp_path):
    before = set(tmp_path.rglob("*"))
    near, far = (
        json.loads(cli("site", "study.toml", f"{y}.gpkg", "--use", "housing", "--json").out) for y in (249, 251)
    )
    assert near["verdict"] == "refused"
    assert "protection zone" in near["reasons"][0]
    assert near["nearest_allowed"] is not None
    assert ["protection" in [zone["hazard"] for zone in each["zones"]] for each in (near, far)] == [True, False]
    assert far["verdict"] != "refused"
    assert set(tmp_path.rglob("*")) == before


@pytest.mark.usefixtures("files")
def test_the_verdict_says_that_it_is_no_legal_ruling(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(cli("rules", "nl").out, "utf-8")
    done = cli("site", "study.toml", "249.gpkg", "--use", "школа", "--people", 900, "--rules", "mine.toml")
    assert done.code == 0
    assert "not a legal ruling" in done.out
    assert "school (900 people by day" in done.out


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["249.gpkg", "--use", "housng"], "Did you mean 'housing'?"),
        (["249.gpkg", "--use", "school", "--people", "-1"], "--people must be"),
        (["249.gpkg", "--use", "school", "--people", "nan"], "--people must be"),
        (["249.gpkg", "--use", "school", "--rules", "de"], "ua, us, nl, uk"),
        (["250.gpkg", "--use", "school"], "There is no '250.gpkg'"),
        (["far.gpkg", "--use", "school"], "coordinate system"),
        (["holed.gpkg", "--use", "school"], "'f2'"),
    ],
)
def test_a_bad_proposal_exits_with_two(cli, arguments, message):
    layer(house(0, 900e3)).to_file("far.gpkg")
    layer([house(0, 900), None]).to_file("holed.gpkg")
    done = cli("site", "study.toml", *arguments, "--json")
    assert (done.code, done.out) == (2, "")
    assert message in done.err


def test_the_nearest_allowed_place_clears_the_zone_with_the_whole_footprint(tmp_path):
    place = propose(tmp_path, study(), [box(0, 100, 40, 140)])["nearest_allowed"]
    assert place["distance_m"] == pytest.approx(150, abs=0.6)
    assert 270 < in_metres(place).y < 270.6


def test_the_nearest_allowed_place_is_allowed_and_a_step_short_of_it_is_not(tmp_path):
    case = study(rate=1e-2)
    place = in_metres(propose(tmp_path, case, [Point(0, 100)])["nearest_allowed"])
    assert propose(tmp_path, case, [place])["verdict"] == "allowed"
    assert propose(tmp_path, case, [Point(place.x, place.y - 1)])["verdict"] == "conditional"


@pytest.mark.parametrize("rules", ["ua", "us", "nl", "uk"])
def test_a_place_far_from_everything_is_allowed(tmp_path, rules):
    found = propose(tmp_path, study(rules=rules, rate=1e-4, buildings=HOMES), [house(0, 30e3)])
    assert (found["verdict"], found["zones"], found["nearest_allowed"]) == ("allowed", [], None)
    assert found["fn"]["before"] == found["fn"]["after"]


@pytest.mark.parametrize(
    ("rules", "verdict"), [("ua", "refused"), ("us", "conditional"), ("nl", "refused"), ("uk", "refused")]
)
def test_a_study_of_equipment_alone_can_be_planned(tmp_path, rules, verdict):
    unit = layer(box(0, 0, 10, 10), kind="compressor", diameter_mm=500, pressure_mpa=5.5)
    none = HOMES.iloc[:0]
    case = gisrisk.Study(equipment=unit, buildings=none, parcels=none, landuse={"rules": rules})
    gisrisk.run(case).save(tmp_path / "results")
    assert propose(tmp_path, case, [house(0, 30)])["verdict"] == verdict


def test_the_worst_feature_decides_and_the_people_are_shared(tmp_path):
    found = propose(tmp_path, study(), [house(0, 900), house(0, 200)], people=50)
    assert (found["verdict"], found["findings"][0]["feature_id"], found["people_night"]) == ("refused", "f2", 50)


@pytest.mark.parametrize("buried", [True, False])
def test_fn_before_and_after_match_runs_without_and_with_the_building(tmp_path, buried):
    route, new = pipes(buried=buried), house(50, 120)
    found = propose(tmp_path, study(route, rate=1e-4, buildings=HOMES), [new], people=40)
    for when, homes in (("before", HOMES), ("after", pd.concat([HOMES, layer(new, id=["new"], people=40)]))):
        results = plan(route, rate=1e-4, buildings=homes, cell_size="50 m")
        curve = pd.DataFrame(found["fn"][when]["curve"])
        assert found["fn"][when]["deaths_per_year"] == pytest.approx(
            results.summary["risk"]["societal"]["deaths_per_year"], rel=1e-4
        )
        assert curve["n"].max() == pytest.approx(results.fn_curve["n"].max(), rel=1e-4)
    assert found["risk"]["death_per_year"] == pytest.approx(results.planning_breaches["risk_per_year"][2], rel=1e-3)


def test_a_crowd_that_crosses_the_dutch_line_is_conditional(tmp_path):
    case = study(rules="nl_2023", rate=1e-6, buildings=HOMES)
    small, large = (propose(tmp_path, case, [house(0, 60)], people=people) for people in (5, 1000))
    assert (small["verdict"], large["verdict"]) == ("allowed", "conditional")
    assert large["fn"]["criterion"]["before"] < 1e-2 < large["fn"]["criterion"]["after"]
    place = in_metres(large["nearest_allowed"])
    assert propose(tmp_path, case, [house(place.x - 5, place.y - 5)], people=1000)["verdict"] == "allowed"


def test_a_worse_kilometre_elsewhere_neither_hides_nor_condemns_a_proposal(tmp_path):
    route, town = pipes(LineString([(0, 0), (9000, 0)])), layer([Point(8000, 50)], people=5000)
    case = study(route, "nl_2023", 1e-6, buildings=town)
    verdicts = [propose(tmp_path, case, [house(1000, 60)], people=people)["verdict"] for people in (5, 1000)]
    assert verdicts == ["allowed", "conditional"]


def test_an_eleventh_house_raises_the_class_location(tmp_path):
    homes = layer([house(x, 100) for x in range(0, 500, 50)])
    found = propose(tmp_path, study(rules="us", buildings=homes), [house(0, -100)])
    lengths = [found["class_locations"][when]["class_lengths_m"] for when in ("before", "after")]
    assert (found["verdict"], lengths) == ("conditional", [{"1": 1000}, {"2": 1000}])


def test_escalation_counts_in_a_verdict_when_the_study_counts_it(tmp_path, demo_study):
    cases = [gisrisk.Study.from_file(demo_study, domino={"in_risk": each, "runs": 100}) for each in (False, True)]
    alone, chained = (propose(tmp_path, case, [Point(144, 700)])["risk"]["death_per_year"] for case in cases)
    assert chained > alone


def compared(cli, tmp_path, before, after):
    for name, results in (("before", before), ("after", after)):
        results.save(tmp_path / name)
    assert cli("compare", "before", "after").code == 0
    return json.loads(cli("compare", "before", "after", "--json").out)


def test_a_moved_route_shows_the_land_and_buildings_that_changed(cli, tmp_path):
    homes, lines = layer([house(0, 200), house(0, -300)]), (LineString([(-500, y), (500, y)]) for y in (0, -100))
    settings = {"buildings": homes, "outputs": "geopackage", "analyses": None, "hazards": ["destruction"]}
    found = compared(cli, tmp_path, *(plan(pipes(line), **settings) for line in lines))
    zone = next(row for row in found["zones"] if row["hazard"] == "protection")
    assert zone["area_ha"]["before"] == pytest.approx(50 + 3.1416 * 6.25, rel=2e-3)
    assert zone["gained_ha"] == zone["lost_ha"] == pytest.approx(10 + 4.966, rel=2e-3)  # a strip, and a crescent
    assert (found["buildings"]["worse"], found["buildings"]["better"]) == (["f2"], ["f1"])
    assert (found["planning"]["breaches"]["entered"], found["planning"]["breaches"]["left"]) == (["f2"], ["f1"])
    assert found["inputs_changed"] == ["pipelines"]


def test_lower_pressure_shrinks_zones_and_risk(cli, tmp_path):
    runs = (run_all(pipes(pressure_mpa=each), buildings=HOMES, outputs="geopackage") for each in (5.5, 2))
    found = compared(cli, tmp_path, *runs)
    assert all(row["gained_ha"] == 0 for row in found["zones"])
    assert found["zones"][-1]["most_radius_m"] == {"before": 250, "after": 125}
    assert found["risk"]["deaths_per_year"]["after"] < found["risk"]["deaths_per_year"]["before"]


def test_what_only_one_run_computed_is_not_compared_as_zero(cli, tmp_path):
    found = compared(cli, tmp_path, run_all(buildings=HOMES), run())
    assert (found["buildings"], found["risk"], found["planning"]) == (None, None, None)
    assert len(found["warnings"]) == 4


def test_results_do_not_differ_from_themselves(cli, demo_folder):
    found = json.loads(cli("compare", demo_folder, demo_folder, "--json").out)
    assert not any(row["gained_ha"] or row["lost_ha"] for row in found["zones"])
    assert not any(found["buildings"][key] for key in ("entered", "left", "worse", "better"))


def test_compare_refuses_what_holds_no_results(cli, tmp_path, demo_folder):
    for path in (tmp_path, demo_folder / "summary.json"):
        assert cli("compare", demo_folder, path).code == 2
