"""What a study's weather does to its zones, risk and chains."""

from functools import partial
from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely import affinity

import gisrisk
from gisrisk.analyses.domino.winds import ChainWinds
from gisrisk.physics.weather import Weather, Wind
from tests.analyses.point_sum import lethality, point_sum
from tests.analyses.test_individual_risk import BENT, cells, risk
from tests.sites import house, layer, noticed, pipes, radius, run, run_all

pytestmark = pytest.mark.usefixtures("warm")

NORTHWARD = shapely.LineString([(0, -300), (0, 300)])
EVERYWHERE = layer(shapely.box(-2000, -2000, 2000, 2000), density_per_ha=1)
MIXED = [(9, 270, 0.5), (4, 35, 0.3), (0, 0, 0.2)]


def weather(*cases):
    return {"cases": [{"speed": f"{speed} m/s", "direction": origin, "share": share} for speed, origin, share in cases]}


def ring(distance, count=8):
    angles = np.arange(count) * 2 * np.pi / count
    return [shapely.Point(distance * np.sin(angle), distance * np.cos(angle)) for angle in angles]


def test_risk_in_wind_is_within_2_per_cent_of_brute_force(tmp_path):
    results = risk([BENT], [0.5], weather=weather(*MIXED), ignition=EVERYWHERE)
    (places, values), expected = cells(results, tmp_path, 300), 0
    for speed, origin, share in MIXED:
        chance = lethality(0.5, results.ruptures["p_delayed_ignition"][0], speed)
        for start, end in pairwise(shapely.get_coordinates(BENT)):
            towards = np.radians(270 - origin) - np.arctan2(*(end - start)[::-1])
            expected += share * point_sum(shapely.LineString([start, end]), places, partial(chance, towards=towards), 2)
    assert values == pytest.approx(1e-6 * expected, rel=0.02)


def test_wind_from_the_west_raises_risk_and_deaths_to_the_east():
    def sides(**settings):
        homes = layer([shapely.Point(-150, 0), shapely.Point(150, 0)], people=[0, 100])
        results = risk([NORTHWARD], [0.4], buildings=homes, **settings)
        return *results.buildings["risk_per_year"], results.ruptures["deaths_per_year"].sum()

    (west, east, deaths), still = sides(weather=weather((9, 270, 1))), sides()
    assert west < 0.9 * still[0]
    assert east > 1.1 * still[1]
    assert deaths > 1.1 * still[2]


def test_calm_is_still_air_which_says_so():
    homes = layer(ring(200), people=5)
    calm, still = risk(buildings=homes, weather=weather((0, 0, 1))), risk(buildings=homes)
    for name in ("zones", "buildings", "ruptures", "fn_curve"):
        assert getattr(calm, name).equals(getattr(still, name))
    assert noticed(still, "The air is still") == [None]
    assert not noticed(risk(weather=weather(*MIXED)), "The air is still")


def test_a_breath_of_wind_is_nearly_still_air():
    homes = layer([*ring(120), *ring(200)], people=5)
    faint, still = (risk([BENT], [0.5], buildings=homes, **each) for each in ({"weather": weather((0.01, 10, 1))}, {}))
    assert list(faint.buildings["risk_per_year"]) == pytest.approx(list(still.buildings["risk_per_year"]), rel=0.01)
    assert faint.ruptures["deaths_per_year"].sum() == pytest.approx(still.ruptures["deaths_per_year"].sum(), rel=0.01)


@pytest.mark.parametrize("turn", [37, 90, 211.5])
def test_turning_the_site_and_the_wind_together_changes_nothing(turn):
    def figures(turn):
        def turned(shapes):
            return [affinity.rotate(each, -turn, origin=(0, 0)) for each in shapes]

        winds = weather(*((speed, (origin + turn) % 360, share) for speed, origin, share in MIXED))
        homes = layer(turned([*ring(150), *ring(260)]), people=np.arange(16))
        results = risk(turned([BENT]), [0.5], buildings=homes, weather=winds, ignition=EVERYWHERE)
        buildings = results.buildings.set_index("id").sort_index()
        return [*buildings["risk_per_year"], *buildings["lethality"], results.ruptures["deaths_per_year"].sum()]

    assert figures(turn) == pytest.approx(figures(0), rel=2e-3, abs=1e-12)


def test_societal_risk_is_the_sum_of_that_in_each_wind():
    def events(*cases):
        results = risk(
            [NORTHWARD], [0.4], buildings=layer(ring(130), people=np.arange(8) ** 2), weather=weather(*cases)
        )
        return results.rupture_scenarios.eval("deaths = frequency_per_year * deaths_night")

    mixed = events(*MIXED)
    for speed, origin, share in MIXED[:2]:
        own = mixed[(mixed["wind_m_s"] == speed) & (mixed["wind_from_deg"] == origin)]
        alone = events((speed, origin, 1)).dropna(subset="wind_m_s")
        assert own["deaths"].sum() == pytest.approx(share * alone["deaths"].sum(), rel=0.01)


def test_a_proposal_adds_the_deaths_that_it_would_have_as_a_building():
    homes, school = layer(ring(130), people=20), layer([house(140, 20)], id=["school"], people=[200])
    study = gisrisk.Study(pipelines=pipes(NORTHWARD, diameter_mm=400), buildings=homes, weather=weather(*MIXED))
    judged = gisrisk.site(study, school, use="housing").fn.after
    built = gisrisk.run(study.replace(buildings=layer([*ring(130), house(140, 20)], people=[20] * 8 + [200])))
    assert judged.deaths_per_year == pytest.approx(built.ruptures["deaths_per_year"].sum(), rel=0.02)
    assert judged.curve[-1]["n"] == pytest.approx(built.fn_curve["n"].max(), rel=0.02)


def test_zones_cover_the_strongest_wind_however_rare():
    rare = run(hazards="thermal", weather=weather((9, 270, 0.01), (2, 0, 0.99)))
    always, still = run(hazards="thermal", weather=weather((9, 90, 1))), run(hazards="thermal")
    assert radius(rare, "scorch") == radius(always, "scorch") > 1.1 * radius(still, "scorch")
    assert radius(rare, "35_kw") == radius(still, "35_kw")  # the jets reach farther


def test_the_results_hold_the_winds_and_the_reference_fire():
    results = run(weather=weather(*MIXED))
    assert results.winds.fillna(-1).to_numpy().tolist() == [[0, -1, 0.2], [4, 35, 0.3], [9, 270, 0.5]]
    fire = results.summary["weather"]["crater_fires"][0][-1]
    heat = fire["radii_m"]
    assert [fire["tilt_deg"], heat["35_kw"][0], heat["10_kw"][0], heat["10_kw"][-1]] == pytest.approx(
        [25.5, 268, 513, 395], abs=1
    )


def test_escalation_risk_is_the_sum_of_that_in_each_wind():
    def added(*cases):
        items = pipes([shapely.Point(0, 0), shapely.Point(0, 25), shapely.Point(20, 0)], kind="valve", diameter_mm=300)
        homes = layer([shapely.Point(-135, 0), shapely.Point(140, 10)], people=3)
        results = run_all(equipment=items, buildings=homes, weather=weather(*cases), outputs=[])
        return results.buildings["risk_domino_per_year"].to_numpy()

    west, east = added((9, 270, 1)), added((9, 90, 1))
    assert np.sign(west - east).tolist() == [-1, 1]
    assert (added((9, 270, 0.7), (9, 90, 0.3)) - east) / (west - east) == pytest.approx(0.7, abs=0.1)


@pytest.mark.parametrize("count", [1, 30, 5000])
def test_chains_keep_their_chance_and_share_the_winds_as_they_blow(count):
    rng = np.random.default_rng(count)
    shares = rng.dirichlet(np.ones(24))
    winds = ChainWinds(Weather(tuple(Wind(3 + at % 2, 15 * at, share) for at, share in enumerate(shares))))
    chance = rng.lognormal(size=count)
    row, wind, part = winds.spread(chance, np.ones(count, dtype=bool))
    assert np.bincount(row, part) == pytest.approx(1)
    found = np.bincount(wind, part * chance[row], 24) / chance.sum()
    assert found.cumsum() == pytest.approx(np.cumsum([each.share for each in winds.cases]), abs=0.02)  # of any sector
