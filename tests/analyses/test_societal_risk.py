import numpy as np
import pytest
import shapely
from rasterio import Affine

from gisrisk import physics
from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.scenarios.conditions import Conditions
from tests.analyses.test_ignition import raster
from tests.planning.plans import propose, study
from tests.sites import LOCAL, STRAIGHT, house, layer, noticed, pipes, radius, run

pytestmark = pytest.mark.usefixtures("warm")

RISK = {"analyses": ["zones", "exposure", "risk"], "cell_size": "100 m"}


def area_under(curve):
    return (np.diff(curve["n"], prepend=0) * curve["frequency_per_year"]).sum()


def deaths(results):
    return results.summary["risk"]["societal"]["deaths_per_year"]


def people(results, level, time="night"):
    return next(row[f"people_{time}"] for row in results.summary["levels"] if row["level"] == level)


def test_one_building_by_one_pipe():
    results = run(buildings=layer(shapely.Point(0, 220), people=10, value=2e5), spacing="20 m", **RISK)
    pipe = Footprints(Pipe(1.0, 5.5e6), Method.of(Conditions()))
    along, expected, lost = np.arange(-490, 500, 20), 0, 0
    ball, jets = pipe.fire.ball_dose(along, 220), pipe.fire.dose("jets", along, 220)
    for flux, dose, share in (((ball / 20) ** 0.75, ball, 0.4), (pipe.fire.flux("jets", along, 220), jets, 0.6)):
        frequency = 2.6e-8 * 20 * pipe.prompt_ignition * share
        all_die = flux >= 35e3
        outdoors = 0.14 * physics.burns(dose, 3)
        by_day, by_night = (np.where(all_die, 1, out * outdoors) for out in (0.07, 0.01))
        expected += frequency * (0.44 * 7 * by_day + 0.56 * 10 * by_night).sum()
        lost += frequency * 2e5 * all_die.sum()
    assert deaths(results) == pytest.approx(expected, rel=0.003)
    assert results.ruptures["loss_per_year"].sum() == pytest.approx(lost, rel=0.003)


def test_everybody_in_a_flame_dies_once():
    results = run(
        buildings=layer(house(0, 5), people_day=4, people_night=9),
        ignition=layer(shapely.Point(0, 9), count=99),
        **RISK,
    )
    assert results.rupture_scenarios["deaths_night"].max() == pytest.approx(9)
    assert results.ruptures["fatalities"].max() == pytest.approx(0.44 * 4 + 0.56 * 9)


def test_the_fn_curve_falls_and_its_area_is_the_expected_deaths(demo):
    for curve, total in (
        (demo.fn_curve, deaths(demo)),
        (demo.fn_curve_worst_km, demo.summary["risk"]["societal"]["worst_km"]["deaths_per_year"]),
    ):
        assert (np.diff(curve["n"]) > 0).all()
        assert (np.diff(curve["frequency_per_year"]) <= 0).all()
        assert area_under(curve) == pytest.approx(total, rel=1e-6)


def test_a_jet_above_ground_hits_a_building_in_some_directions_only():
    results = run(
        equipment=pipes(shapely.Point(0, 0), kind="vessel"),
        buildings=layer(shapely.Point(0, 350), people_day=50, people_night=50),
        **RISK,
    )
    jets = results.rupture_scenarios.query("scenario == 'jet fire'").set_index("direction_deg")["deaths_night"]
    assert jets[0] == pytest.approx(50)
    assert jets[90] < 1


def test_the_worst_kilometre_runs_across_features():
    lines = [shapely.LineString([(0, 0), (3000, 0)]), shapely.LineString([(6000, 0), (3000, 0)])]
    results = run(
        pipes(lines, diameter_mm=500), buildings=layer([house(3095, 40), house(500, 40)], people=[100, 30]), **RISK
    )
    worst = results.summary["risk"]["societal"]["worst_km"]
    (_, start, first_end), (_, second_start, end) = (row.values() for row in worst["stretches"])
    assert (first_end, end, (first_end - start) + (end - second_start)) == pytest.approx((3000, 3000, 1000), abs=0.2)
    assert worst["deaths_per_year"] == pytest.approx(deaths(results) * 100 / 130, rel=0.01)
    assert results.ruptures["km_deaths_per_year"].max() == pytest.approx(worst["deaths_per_year"], rel=1e-3)
    spots, ruptures = results.risk_hot_spots.to_crs(LOCAL), results.ruptures.to_crs(LOCAL)
    assert list(spots.geometry.x[:2]) == pytest.approx([3100, 505], abs=150)
    around = [ruptures["deaths_per_year"][ruptures.distance(centre) < 250].sum() for centre in ruptures.geometry]
    assert spots["deaths_per_year"][0] == pytest.approx(max(around), rel=0.01)


def test_people_from_use_and_floor_area():
    buildings = layer(
        [house(30 * at, 100, 20) for at in range(4)], use=["house", "школа", "garage", None], storeys=[2, 1, 1, None]
    )
    results = run(buildings=buildings)
    assert results.buildings[["people_day", "people_night"]].to_numpy() == pytest.approx(
        np.array([[14, 20], [50, 5], [0, 0], [7, 10]]), rel=1e-3
    )
    assert people(results, "minor") == pytest.approx(35, rel=1e-3)
    assert people(results, "total") == 0
    assert noticed(results, "estimated from use")


@pytest.mark.parametrize(("values", "cell"), [("per_cell", 4000), ("per_km2", 1000), ("per_ha", 10)])
def test_a_small_zone_gets_its_share_of_a_large_cell(tmp_path, values, cell):
    grid = raster(tmp_path, np.full((3, 3), cell), Affine(2000, 0, -1000, 0, -2000, 3000)) | {"values": values}
    valve = pipes(shapely.Point(2150, 0), kind="valve")  # its zones cross a tile's edge
    results = run(equipment=valve, population=grid, analyses=["zones", "exposure"])
    assert people(results, "lel") == pytest.approx(np.pi * radius(results, "lel") ** 2 / 1e3, rel=0.005)
    assert not noticed(results, "past the raster")


def test_nobody_is_counted_twice(tmp_path):
    grid = raster(tmp_path, [[60]], Affine(100, 0, 0, 0, -100, 150))
    for housed, expected in ((25, 60), (90, 90)):
        results = run(buildings=layer(house(40, 90), people=housed), population=grid, **RISK)
        assert people(results, "minor") == pytest.approx(expected)
        assert results.fn_curve["n"].max() == pytest.approx(expected, rel=0.01)
    assert noticed(results, "past the raster")


def test_a_raster_and_the_same_people_in_buildings_give_the_same_deaths(tmp_path):
    grid = raster(tmp_path, [[400]], Affine(400, 0, -100, 0, -400, 500))
    homes = [shapely.Point(x, y) for x in np.arange(-95, 300, 10) for y in np.arange(105, 500, 10)]
    from_buildings = deaths(run(pipes(STRAIGHT), buildings=layer(homes, people=0.25), **RISK))
    assert deaths(run(pipes(STRAIGHT), population=grid, **RISK)) == pytest.approx(from_buildings, rel=0.02)


@pytest.mark.parametrize("name", ["gpw_v411_2020_count_2020.tif", "../formats/converted/gpw_count_south_up.tif"])
def test_real_rasters_agree_with_exactextract(reference_data, name):
    from exactextract import exact_extract

    line = pipes().set_geometry([shapely.LineString([(-25.70, 37.76), (-25.56, 37.76)])], crs=4326)
    folder = reference_data / "raster_sao_miguel"
    results = run(line, population=folder / name, analyses=["zones", "exposure"], spacing="1 km")
    expected = exact_extract(folder / "gpw_v411_2020_count_2020.tif", results.zones.query("level == 'minor'"), "sum")
    assert people(results, "minor") == pytest.approx(expected[0]["properties"]["sum"], rel=1e-3)


def test_a_large_estate_has_its_people_where_its_floor_is(tmp_path):
    estate = shapely.box(-300, 60, 300, 660)
    homes = [shapely.Point(x, y) for x in np.arange(-295, 300, 10) for y in np.arange(65, 660, 10)]
    whole, apart = (run(buildings=layer(each, people=n), **RISK) for each, n in ((estate, 3600), (homes, 1)))
    assert deaths(whole) == pytest.approx(deaths(apart), rel=0.02)
    assert people(apart, "moderate") <= people(whole, "moderate") <= people(apart, "moderate") + 3600 * 50 / 600
    advice = propose(tmp_path, study(rules="nl", rate=2.6e-5), estate, people=3600)
    assert advice["fn"]["after"]["deaths_per_year"] == pytest.approx(deaths(apart), rel=0.02)


def test_an_estate_takes_its_residents_from_every_cell_under_it_and_a_night_shift_from_none(tmp_path):
    grid = raster(tmp_path, [[50, 50]], Affine(100, 0, 0, 0, -100, 150))
    for use, expected in (("housing", 100), ("workplace", 200)):
        results = run(buildings=layer(shapely.box(0, 50, 200, 150), use=use, people_night=100), population=grid, **RISK)
        assert people(results, "minor") == pytest.approx(expected, rel=1e-3)


def test_the_worst_ruptures_are_the_deadliest():
    sheds = [house(x, 300) for x in range(-2000, -1500, 20)]
    buildings = layer([house(1500, 30), *sheds], people=[80] + [0] * len(sheds))
    results = run(pipes(shapely.LineString([(-2000, 0), (2000, 0)])), buildings=buildings, spacing="50 m", **RISK)
    ruptures = results.ruptures
    assert ruptures.sort_values("deaths_rank")["fatalities"].is_monotonic_decreasing
    assert ruptures["chainage_m"][ruptures["rank"].idxmin()] < 1000
    assert [row["deaths_rank"] for row in results.summary["worst_ruptures"]] == [1]
    assert set(results.rupture_zones["rupture_id"]) == set(ruptures["rupture_id"][ruptures["deaths_rank"] == 1])
    assert results.transects["chainage_m"][0] == pytest.approx(3500, abs=250)


def test_the_transect_and_the_shares_count_escalation_when_the_study_does():
    twins = pipes([shapely.LineString([(-500, y), (500, y)]) for y in (0, 2)], diameter_mm=300)
    keys = {"buildings": layer(shapely.Point(0, -80)), "transects": {"source": "f1", "chainage": "500 m"}}
    results = run(twins, **keys, **RISK | {"analyses": None}, domino={"in_risk": True})
    home, cut = results.buildings.iloc[0], results.transects
    assert home["risk_domino_per_year"] > 0.2 * home["risk_per_year"]
    assert np.interp(80, cut["offset_m"], cut["risk_per_year"]) == pytest.approx(home["risk_per_year"], rel=0.01)
    assert results.risk_shares["risk_per_year"].sum() == pytest.approx(home["risk_per_year"], rel=1e-3)
