"""The zone of a level jet that has not ignited."""

import numpy as np
import pytest
import shapely

import gisrisk
from tests.sites import LOCAL, STRAIGHT, house, layer, noticed, pipes, radius, run, run_all

CORNER = shapely.LineString([(-500, 0), (0, 0), (0, 500)])


def drawn(results, name="zones"):
    zones = getattr(results, name).to_crs(LOCAL)
    return shapely.union_all(zones[zones["hazard"] == "jet_cloud"].geometry.to_numpy())


def flammable(line, points, length):
    """By brute force over ruptures a metre apart, from the formula of the jet's width."""
    found, vertices = np.zeros(len(points), dtype=bool), shapely.get_coordinates(line)
    for start, step in zip(vertices, np.diff(vertices, axis=0), strict=False):
        size = np.hypot(*step)
        along, across = ((points - start) @ [[step[0], -step[1]], [step[1], step[0]]]).T / size
        x = np.abs(along[:, None] - np.linspace(0, size, int(size) + 1)).clip(1e-9, length)
        found |= (np.abs(across[:, None]) < x * np.sqrt(np.log(length / x) / 73.6)).any(axis=1)
    return found


def test_it_is_long_and_thin_along_a_buried_pipe():
    results = run(hazards=["lel", "jet_cloud"])
    assert [radius(results, "lel"), radius(results, "jet_lel")] == pytest.approx([128, 529], abs=1)
    assert results.zones["half_width_m"].fillna(0).tolist() == pytest.approx([0, 26.4], abs=0.1)
    assert drawn(results).bounds == pytest.approx((-1029.5, -26.5, 1029.5, 26.5), abs=1.2)
    assert noticed(results, "no bound") == [None]


@pytest.mark.parametrize("seed", range(4))
def test_zone_buildings_and_people_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    line = shapely.LineString(np.cumsum(rng.normal(0, 200, (4, 2)), axis=0))
    points = shapely.get_coordinates(line).mean(axis=0) + rng.uniform(-600, 600, (1500, 2))
    results = run(pipes(line), hazards="jet_cloud", buildings=layer(list(shapely.points(points)), people=1))
    inside, zone = flammable(line, points, radius(results, "jet_lel")), drawn(results)
    held = shapely.contains_xy(zone, *points.T)
    assert inside.any()
    assert held[inside].all()
    assert (held & ~inside).sum() <= 3
    assert set(results.buildings["id"]) == {f"f{at + 1}" for at in np.flatnonzero(held)}
    assert results.summary["levels"][0]["people_night"] == held.sum()


def test_it_runs_on_past_a_bend_however_the_line_is_cut():
    whole = drawn(run(pipes(CORNER), hazards="jet_cloud"))
    assert shapely.contains_xy(whole, [520, 0, 300, 100], [0, -520, 20, -100]).tolist() == [True, True, True, False]
    pieces = [[(0, 0), (-200, 0)], [(-500, 0), (-200, 0)], [(0, 500), (0, 100), (0, 0)]]
    cut = drawn(run(pipes(list(map(shapely.LineString, pieces))), hazards="jet_cloud"))
    assert whole.symmetric_difference(cut).area < 1e-3 * whole.area


@pytest.mark.parametrize(
    "source", [{"pipelines": pipes(buried=False)}, {"equipment": pipes(shapely.Point(0, 0), kind="valve", buried=True)}]
)
def test_it_is_all_round_where_nothing_aims_it(source):
    results = run(**source, hazards="jet_cloud", buildings=layer([house(0, 500), house(0, 540)]))
    assert list(results.buildings["id"]) == ["f1"]
    assert drawn(results).bounds[3] == pytest.approx(529, abs=1.5)
    assert results.zones["half_width_m"].isna().all()


def test_each_rupture_counts_the_buildings_in_its_own_jets():
    homes = layer([house(800, 5), house(0, 60), house(-700, 100)])
    results = run(hazards="jet_cloud", buildings=homes, spacing="100 m", rupture_zones="all")
    shapes = results.rupture_zones.to_crs(LOCAL).set_index("rupture_id").geometry
    expected = [homes.intersects(shapes[each]).sum() for each in results.ruptures["rupture_id"]]
    assert list(results.ruptures["buildings_jet_cloud"]) == list(results.ruptures["buildings"]) == expected
    assert 0 < sum(expected) < len(expected)


def test_a_proposal_in_a_jet_beyond_all_other_zones_is_told_so():
    study = gisrisk.Study(pipelines=pipes(STRAIGHT, hydrogen="100 %"), hazards="jet_cloud", outputs=[])
    entered = [
        [zone.hazard for zone in gisrisk.site(study, layer(house(1900, y)), use="housing").zones] for y in (0, 90)
    ]
    assert entered == [["jet_cloud"], []]


def test_it_adds_no_risk():
    homes = layer([house(800, 5)], people=3)
    with_it, without = (run_all(buildings=homes, hazards=each, outputs=[]) for each in (["lel", "jet_cloud"], "lel"))
    assert with_it.buildings["risk_per_year"][0] == without.buildings["risk_per_year"][0] > 0
