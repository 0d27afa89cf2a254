"""Escalation between pipes does not depend on how they are drawn, and it is an expectation."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm
from shapely.ops import substring

import gisrisk
from gisrisk import physics
from tests.analyses.test_domino import BLAST, links
from tests.sites import LOCAL, layer, pipes, run_all

pytestmark = pytest.mark.usefixtures("warm")

MAIN = [(-1000, 0), (1000, 0)]
SMALL = {"diameter_mm": 300}
WITH_PEOPLE = {"analyses": ["exposure", "risk", "domino"], "cell_size": "200 m"}


def lines(*drawn, **columns):
    return pipes([shapely.LineString(each) for each in drawn], **columns)


def follow(found, **keys):
    return run_all(found, **{"analyses": ["domino"]} | keys)


@pytest.mark.parametrize("buried", [True, False])
@pytest.mark.parametrize(
    "drawn",
    [
        [[(x, 0), (x + 100, 0)] for x in range(0, 500, 100)],
        [[(0, 0), (100, 0)], [(200, 0), (103, 0)]],
        [[(0, 0), (200, 0)], [(200, 0), (200, 8)], [(200, 8), (0, 8)]],
        [[(-300, 0), (0, 0)], [(0, 0), (300, 0)], [(0, 0), (0, 290)]],
        [[(0, 0), (100, 0)], [(20, 0), (20, 30)], [(26, 0), (26, 30)]],
    ],
    ids=["in a row", "with a gap", "a hairpin", "a tee", "a manifold"],
)
def test_a_pipe_never_escalates_to_itself(drawn, buried):
    results = follow(lines(*drawn, buried=buried))
    assert results.domino_links.empty
    assert not results.pipelines["items_lost"].any()


def test_a_pipe_that_comes_out_of_the_ground_or_narrows_is_still_one_pipe():
    row = [[(x, 0), (x + 100, 0)] for x in range(0, 300, 100)]
    assert follow(lines(*row, buried=[True, False, False], diameter_mm=[1000, 1000, 700])).domino_links.empty


def test_a_thin_branch_can_break_the_main_that_it_leaves():
    results = follow(lines([(-50, 0), (50, 0)], [(0, 0), (0, 30)], diameter_mm=[1000, 300], buried=False))
    assert links(results, "f2", "f1")["flame"] > 0.01
    assert not links(results, "f1", "f2")


@pytest.mark.parametrize("half", [800, 1000], ids=["tied in", "tied to its ends"])
def test_a_loop_is_a_neighbour_along_its_length(half):
    results = follow(lines(MAIN, [(-half, 0), (-half, 5), (half, 5), (half, 0)]))
    assert 0.94 < links(results, "f2", "f1")["crater"] <= 1


def test_the_distance_to_a_buried_neighbour_is_to_its_nearest_point_and_within_the_separation():
    found = follow(lines(MAIN, [(-997, 4), (997, 4)])).domino_links
    assert found["distance_m"].tolist() == pytest.approx([4, 4], abs=0.05)  # a 2 km chord bows by some cm
    assert (found["distance_m"] < found["separation_m"]).all()


def test_twin_lines_in_one_feature_are_neighbours():
    twins = pipes(shapely.MultiLineString([MAIN, [(-1000, 5), (1000, 5)]]))
    assert run_all(twins, cell_size="200 m").pipelines["items_lost"][0] == pytest.approx(1)


@pytest.mark.parametrize("angle", [90, 30])
def test_a_crossing_is_reached_from_the_length_that_the_crater_covers(angle):
    """The crater is 70 m long and 20 m wide, with round ends."""
    x, y = 300 * np.cos(np.radians(angle)), 300 * np.sin(np.radians(angle))
    results = follow(lines(MAIN, [(3 - x, -y), (3 + x, y)]))
    assert 2000 * links(results)["crater"] == pytest.approx(50 + 20 / np.sin(np.radians(angle)), abs=0.3)


@pytest.fixture
def explosions(tmp_path):
    """Every rupture digs its crater, and half of them explode."""
    tree = BLAST.replace('["explosion"]', '["burst", "explosion"]').replace(
        "explodes = false }", 'explodes = false }\neffects = ["burst"]'
    )
    tree = tree.replace('"nothing"', '"crater"', 1)
    (tmp_path / "tree.toml").write_text(tree)
    return {"event_trees": {"buried": tmp_path / "tree.toml"}}


def test_houses_beside_twin_lines_all_get_the_integral_along_them(explosions):
    twins = lines([(-3000, 0), (3000, 0)], [(-3000, -4), (3000, -4)], cloud_mass_kg=2232, rupture_rate="1e-4 /km/yr")
    houses = layer([shapely.Point(x, 80) for x in np.linspace(-1503, 1500, 8)])
    found = follow(twins, buildings=houses, **WITH_PEOPLE, **explosions).buildings

    along = np.arange(-1000, 1000.0)
    distance, tnt = np.hypot(along, [[80], [84]]), physics.burst_tnt(2232, 5.5e6)
    wave, blast = (
        norm.cdf(0.13 + 1.37 * np.log(each / 1e5))
        for each in (physics.burst_overpressure(tnt, distance), physics.overpressure(2232, distance))
    )
    alone = 1 - (1 - wave) * (1 - blast / 2)
    # The second ignites only as the tree says, and kills only those whom the first has spared.
    added = 1e-7 * ((1 - alone[0]) * alone[1] + (1 - alone[1]) * alone[0]).sum()
    assert found["risk_domino_per_year"].to_numpy() == pytest.approx(added, rel=0.005)
    assert not found["risk_domino_error_per_year"].any()


def test_two_fires_reach_a_house_that_neither_does():
    twins, home = lines(MAIN, [(-1000, -2), (1000, -2)], **SMALL, rupture_rate="1 /km/yr"), layer(shapely.Point(0, 245))
    alone = run_all(twins, buildings=home, analyses=["exposure", "risk"], cell_size="200 m")
    both = follow(twins, buildings=home, **WITH_PEOPLE, domino={"in_risk": True})
    assert alone.buildings.empty
    assert both.buildings["risk_per_year"][0] > 1e-8


def test_the_dutch_test_counts_escalation_when_the_study_does():
    twins = lines(MAIN, [(-1000, -2), (1000, -2)], **SMALL)
    crowd, place = layer(shapely.Point(0, -1), people=300), layer(shapely.Point(0, -1))
    keys = {"pipelines": twins, "landuse": {"rules": "nl"}, "cell_size": "100 m"}
    found = {}
    for counted in (False, True):
        study = gisrisk.Study(**keys, buildings=crowd, domino={"in_risk": counted})
        results = gisrisk.run(study)
        found[counted] = results.summary["landuse"]["fn_criterion"]["highest"]
        verdict = gisrisk.site(study.replace(buildings=None), place, use="housing", people=300)
        assert verdict.fn.criterion.after == pytest.approx(found[counted], rel=0.02)
        # All that harms the crowd lies within a kilometre, and each line has half of it.
        curve = (results.fn_curve_domino if counted else results.fn_curve).query("n >= 10")
        assert found[counted] == pytest.approx((curve["frequency_per_year"] * curve["n"] ** 2).max() / 2, rel=0.15)
    assert found[True] > 1.3 * found[False]


def cut(found, rng):
    """Each line in pieces, some reversed, and all in another order. An id is that of the whole, and a number."""
    rows = []
    for _, row in found.iterrows():
        edges = [0, *np.sort(rng.uniform(0.02, 0.98, rng.integers(1, 5))), 1] if row.geometry.length else [0, 1]
        for number, span in enumerate(pairwise(edges)):
            shape = (
                substring(row.geometry, *span[:: rng.choice([1, -1])], normalized=True)
                if row.geometry.length
                else row.geometry
            )
            rows.append(row.to_dict() | {"id": f"{row['id']}.{number}", "geometry": shape})
    return type(found)([rows[at] for at in rng.permutation(len(rows))], crs=LOCAL)


def wholes(results):
    """Figures a year with their errors, summed over the pieces of each line."""
    items = [getattr(results, name).drop(columns="geometry") for name in ("pipelines", "equipment")]
    sums = [each.groupby(each["id"].str.split(".").str[0]).sum(numeric_only=True) for each in items]
    homes, figures = results.buildings.sort_values("id"), results.summary["domino"]
    return {
        "hit": np.hstack([each[["domino_per_year", "domino_error_per_year"]].to_numpy(float).T for each in sums]),
        "lost": np.hstack(
            [[each["items_lost_per_year"], each["items_lost_error"] * each["rupture_per_year"]] for each in sums]
        ),
        "risk": homes[["risk_domino_per_year", "risk_domino_error_per_year"]].to_numpy().T,
        "deaths": np.array([figures["added_deaths_per_year"], figures["added_deaths_error_per_year"]]),
    }


@settings(max_examples=5, deadline=None)
@given(seed=st.integers(0, 1000), buried=st.booleans())
def test_cutting_the_pipes_changes_no_figure_by_more_than_its_error(seed, buried):
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(-60, 60), rng.uniform(20, 50)
    loop, across = [(-150, 0), (-150, -2), (170, -2), (170, 0)], [(x, -120), (x + 30, 10), (x + 40, 90)]
    network = lines([(-200, 0), (200, 0)], loop, across, **SMALL, buried=buried)
    shapes = [shapely.LineString([(-40, y), (20, y), (20, y + 25)]), shapely.Point(*rng.uniform(-40, 40, 2))]
    items = pipes(shapes, id=["header", "unit"], kind=["pipe", "compressor"], **SMALL)
    keys = {"buildings": layer(list(shapely.points(rng.uniform(-130, 130, (4, 2)))), people=5), **WITH_PEOPLE}
    whole = wholes(follow(network, equipment=items, domino={"runs": 1000}, **keys))
    pieces = wholes(follow(cut(network, rng), equipment=cut(items, rng), domino={"runs": 1000}, **keys))
    for name, (value, error) in whole.items():
        assert np.all(np.abs(pieces[name][0] - value) <= error + 1e-3 * value), name


def test_the_laterals_of_a_manifold_are_neighbours_however_long_it_is():
    laterals = [[(x, 0), (x, 120)] for x in (40, 55, 70)]
    free, joined = (follow(lines(*laterals, *more, **SMALL, buried=False)) for more in ([], [[(0, 0), (150, 0)]]))
    assert links(joined)["flame"] == pytest.approx(links(free)["flame"], rel=1e-3)


def test_cross_connections_do_not_make_one_pipe_of_twin_lines():
    rungs = [[(x, 0), (x, 4)] for x in range(-950, 1000, 100)]
    results = follow(lines(MAIN, [(-1000, 4), (1000, 4)], *rungs, diameter_mm=[700, 700, *[50] * 20]))
    assert links(results)["crater"] == pytest.approx(1) == links(results, "f2", "f1")["crater"]


def header_and_valve(*pieces, **columns):
    shapes = [shapely.Point(0, 30), *(shapely.LineString([(start, 0), (end, 0)]) for start, end in pieces)]
    return pipes(shapes, kind=["valve", *["pipe"] * len(pieces)], **SMALL | columns)


def test_a_pipe_breaks_at_its_nearest_point_so_a_symmetric_site_has_symmetric_risks():
    items = header_and_valve((-50, 50), rupture_rate=["1e-4 /yr", "0 /km/yr"], leak_rate=["0 /yr", "0 /km/yr"])
    homes = layer([shapely.Point(x, -20) for x in (-130, 130)])
    left, right = follow(None, equipment=items, buildings=homes, **WITH_PEOPLE).buildings["risk_domino_per_year"]
    assert left == pytest.approx(right, rel=0.01)


def test_pieces_that_differ_a_little_are_one_target():
    whole = follow(None, equipment=header_and_valve((-50, 50))).equipment
    pieces = header_and_valve(
        (-50, -5), (-5, 8), (8, 50), pressure_mpa=[5.5, 5.5, 5.51, 5.52], height_m=[1, 1, 1.2, 1.1]
    )
    assert follow(None, equipment=pieces).equipment["items_lost"][0] == pytest.approx(whole["items_lost"][0], rel=1e-3)


def test_twin_lines_in_one_feature_beside_an_item_and_people():
    twins, keys = (
        pipes(shapely.MultiLineString([MAIN, [(-1000, 5), (1000, 5)]])),
        {"buildings": layer(shapely.Point(0, 200), people=5)},
    )
    alone = follow(twins, **keys, **WITH_PEOPLE)
    assert alone.pipelines["domino_deaths_per_year"][0] == pytest.approx(
        alone.summary["domino"]["added_deaths_per_year"]
    )
    far = follow(twins, equipment=pipes(shapely.Point(0, 9000), id=["far"], kind="valve"), **keys, **WITH_PEOPLE)
    assert far.pipelines["domino_deaths_per_year"][0] == pytest.approx(alone.pipelines["domino_deaths_per_year"][0])


@pytest.mark.parametrize("seed", range(3))
def test_a_rare_chain_is_found_beside_a_certain_one(explosions, seed):
    """Every rupture takes the twin. Now and then a piece hits the vessel, and only that reaches the house."""
    twins = lines([(-100, 0), (100, 0)], [(-100, 2), (100, 2)], **SMALL)
    vessel = pipes(shapely.Point(0, 175), id=["vessel"], kind="vessel", volume_m3=500, **SMALL, rupture_rate="0 /yr")
    results = follow(
        twins,
        equipment=vessel,
        buildings=layer(shapely.Point(0, 425)),
        **WITH_PEOPLE,
        **explosions,
        domino={"seed": seed},
    )
    home, hit = results.buildings.iloc[0], results.equipment["domino_per_year"][0]
    assert hit < 0.005 * results.pipelines["rupture_per_year"].sum()
    # It bursts as it would by itself, but for the explosions that light it at once.
    assert 0.4 * home.lethality < home.risk_domino_per_year / hit < 1
    assert 0 < home.risk_domino_error_per_year < 0.06 * home.risk_domino_per_year
