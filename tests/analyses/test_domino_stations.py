"""Chains in a station: heat that adds up, a feed that is shared, halls, walls and remedies."""

from functools import cache
from itertools import product

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

import gisrisk
from gisrisk import physics
from gisrisk.analyses.domino import stages
from gisrisk.analyses.domino.feed import LASTING
from gisrisk.physics.outflow import feed_rate
from tests.analyses.test_domino import BLAST, MASS, beside, blasts, domino, links, vessels  # noqa: F401
from tests.sites import FIRST_MODELS, layer, noticed, pipes, refusal

FENCE = layer(shapely.box(-3000, -500, 500, 500), id=["yard"])
TIMES = 20 * ((np.arange(200) + 0.5) / 200) ** 2
HOUSE = np.array([60.0, 200.0])


@pytest.fixture
def fires(tmp_path):
    """Half of the ruptures burn upright, and the others do nothing. The flow is Bell's, with no fireball."""
    (tmp_path / "fire.toml").write_text(BLAST.replace('["explosion"]', '["crater_fire", "unisolated"]'))
    return {"event_trees": {"above_ground": tmp_path / "fire.toml"}, "models": FIRST_MODELS}


def feeder(*diameters):
    """Lines that end just inside the fence, far from all equipment."""
    lines = [shapely.LineString([(-3100, 50 * at), (-2999, 50 * at)]) for at in range(len(diameters))]
    return pipes(
        lines, id=[f"line {at}" for at in range(len(lines))], diameter_mm=list(diameters), rupture_rate="0 /km/yr"
    )


@cache
def end_flows(bore):
    """Of one end: the mean of 20 s, and what lasts."""
    outflow = physics.friction_outflow(bore, 5.5e6, 8000, 3600)
    return np.array([outflow.released(20) / 20, outflow.rate(60)])


@cache
def bell_flows(bore):
    outflow = physics.bell_outflow(bore, 5.5e6, 8000)
    return np.array([outflow.released(20) / 20, max(feed_rate(bore, 5.5e6, 8000), outflow.rate(60))])


def enumerate_fires(places, feed):
    """Each item's chance of failing after the first, and the added chance of death at `HOUSE`, over every course."""
    distance, outflow = np.hypot(*(places[:, None] - places).T), physics.bell_outflow(0.5, 5.5e6, 8000)
    lost, added = np.zeros(len(places)), 0.0

    def left(failed):
        return np.minimum(feed / (2 * len(failed) * bell_flows(0.5)), 1) if len(failed) > 1 else np.ones(2)

    def heat(item, share):
        flux = physics.crater_flux(2 * share * outflow.rate(TIMES), np.hypot(*(places[item] - HOUSE)))
        return np.sum(flux ** (4 / 3) * np.gradient(TIMES)) ** 0.75

    def death(total):
        return norm.cdf(-41.38 + 2.56 * 4 / 3 * np.log(total)) if total else 0

    def follow(weight, failed, borne):
        """``failed`` says of each whether it burns, and ``borne`` is the chance that each has withstood so far."""
        nonlocal added
        rate = 2 * left(failed)[1] * bell_flows(0.5)[1]
        flux = sum(physics.crater_flux(rate, distance[item]) for item, burns in failed.items() if burns) / 1e3
        minutes = np.exp(-1.128 * np.log(flux) - 2.667e-4 + 9.877) / 60
        chance = np.maximum(norm.cdf(4.25 - 1.847 * np.log(minutes)) * (flux >= 15), borne)
        intact, now = (
            [item for item in range(len(places)) if item not in failed],
            (chance - borne) / (1 - borne + 1e-15),
        )
        for ways in product([None, False, True], repeat=len(intact)):
            way = weight * np.prod(
                [1 - now[item] if each is None else now[item] / 2 for item, each in zip(intact, ways, strict=True)]
            )
            if new := {item: each for item, each in zip(intact, ways, strict=True) if each is not None}:
                follow(way, failed | new, chance) if way else None
            else:
                lost[list(failed)] += way
                total = sum(heat(item, left(failed)[0]) for item, burns in failed.items() if burns)
                added += way * max(death(total) - death(heat(0, 1)), 0)

    follow(0.5, {0: True}, np.zeros(len(places)))
    return lost[1:], added


@pytest.mark.parametrize("fed", [False, True], ids=["own feeds", "a feed for two"])
def test_a_small_station_equals_full_enumeration(fires, fed):
    """The last item stands where no one fire breaks it."""
    places = np.array([(0, 0), (50, 35), (50, -35), (155, 0)], dtype=float)
    items = pipes(list(shapely.points(places)), kind="tank", diameter_mm=500, rupture_rate=["1e-4 /yr", *["0 /yr"] * 3])
    site = {"stations": FENCE, "pipelines": feeder(500, 500, 500, 500)} if fed else {}
    results = domino(
        items,
        **site | fires,
        buildings=layer(shapely.Point(HOUSE)),
        analyses=["exposure", "risk", "domino"],
        cell_size="200 m",
        domino={"runs": 40_000},
    )
    lost, added = enumerate_fires(places, 4 * bell_flows(0.5) if fed else np.inf)
    found = results.domino_chains.query("source_id == 'f1'").sort_values("target_id")
    assert not links(results, "f2", "f4")
    assert lost[2] > 0.002
    # With a shared feed, fires are read between two levels of flow, which costs a per cent or two.
    assert (np.abs(found["probability"] - lost) <= 4 * found["standard_error"] + 0.02 * fed * lost + 2e-4).all()
    home = results.buildings.iloc[0]
    assert home.risk_domino_per_year == pytest.approx(1e-4 * added, rel=0.05)
    assert 0 < home.risk_domino_error_per_year < 0.025 * home.risk_domino_per_year


@pytest.mark.usefixtures("warm")
@settings(max_examples=6, deadline=None)
@given(seed=st.integers(0, 1000), feeders=st.lists(st.sampled_from([300, 500]), min_size=1, max_size=3))
def test_no_chain_releases_more_gas_than_the_station_holds_and_is_fed(shared_session, seed, feeders):
    rng = np.random.default_rng(seed)
    sizes = {"diameter_mm": rng.choice([300, 500], 7), "volume_m3": rng.choice([np.nan, 20], 7)}
    items = pipes(list(shapely.points(rng.uniform(0, 60, (7, 2)))), kind="cooler", **sizes)
    study = gisrisk.Study(equipment=items, pipelines=feeder(*feeders), stations=FENCE, domino={"runs": 100})
    with shared_session._assessing(study, None, None) as assessment:
        assessment.check()
        loads, _, findings = stages.given_failure(assessment.context)
    effects, every, layout = findings.gathered.effects, findings.gathered.every, loads.layout
    feed = np.maximum(sum(end_flows(each / 1e3) for each in feeders), 2 * end_flows(max(feeders) / 1e3))
    in_lines = sum(physics.gas_content(each / 1e3, 5.5e6, 1) for each in feeders)
    own = [layout.sources.footprints[pipe] for pipe in effects["pipe"]]
    flow = np.array([2 * end_flows(each.pipe.diameter)[0] for each in own]) * effects["share"]
    burnt = 20 * every @ (flow * effects["effect"].isin(["jets", "crater_fire", "fireball"])).to_numpy()
    assert 0.9 * 20 * feed[0] < burnt.max() <= (20 * feed[0] + in_lines) * (1 + 1e-4)
    burst = every @ (np.array([each.inventory for each in own]) * (effects["effect"] == "vessel_wave")).to_numpy()
    assert burst.max() <= np.nansum(sizes["volume_m3"]) * physics.Gas().density(5.5e6) * (1 + 1e-6)

    place = rng.permutation(len(layout.places))[: rng.integers(2, 8)]
    lasting = layout.flow_shares(0 * place, place, place < 0, LASTING) * layout.flows(place, place < 0, LASTING)
    assert lasting.sum() <= feed[1] * (1 + 1e-9)


def test_the_feed_does_not_depend_on_how_a_line_through_the_station_is_drawn():
    def feed(*lines):
        found = pipes([shapely.LineString(each) for each in lines], id=list("abc")[: len(lines)])
        results = domino(
            vessels([(0, 300), (30, 300)]), pipelines=found, stations=layer(shapely.box(-99, -99, 99, 399))
        )
        return results.notices.set_index("code")["message"]["feed_shared"].split()[9]

    through = float(feed([(-200, 0), (200, 0)]).replace(",", ""))
    assert through == pytest.approx(2 * end_flows(1.0)[0] + physics.gas_content(1, 5.5e6, 198) / 20, abs=1)
    assert feed([(-200, 0), (-99, 0)], [(-99, 0), (0, 0)], [(200, 0), (0, 0)]) == f"{through:,.0f}"
    assert feed([(-200, 0), (-105, 0)], [(105, 0), (200, 0)]) == f"{2 * end_flows(1.0)[0]:,.0f}"


def test_a_feed_that_is_not_known_is_not_shared():
    keys = {"buildings": layer(shapely.Point(0, 500)), "analyses": ["exposure", "risk", "domino"], "cell_size": "200 m"}
    items, site = vessels([(0, 0), (20, 0)]), {"stations": FENCE, "pipelines": feeder(1000)}
    unfed, own, shared = (
        domino(items, **keys | more) for more in ({"stations": FENCE}, site | {"domino": {"feed": "own"}}, site)
    )
    risks = [each.buildings["risk_domino_per_year"][0] for each in (unfed, own, shared)]
    assert risks[0] == pytest.approx(risks[1], rel=1e-4)
    assert risks[2] < risks[0] / 3
    assert noticed(unfed, "a feed to itself") == [None]


def test_a_tank_is_said_not_to_burn():
    results = domino(beside(shapely.Point(0, 50), kind=["vessel", "tank"]))
    assert results.notices.query("code == 'pool_fire_not_modelled'")[
        ["feature_id", "severity"]
    ].to_numpy().tolist() == [["f2", "warning"]]


def in_a_hall(half, others=(), **columns):
    shapes = [shapely.Point(0, 0), shapely.box(-half, -half, half, half), *map(shapely.Point, others)]
    gas = {
        name: [value, *[None] * (len(shapes) - 1)]
        for name, value in {"diameter_mm": 500, "pressure_mpa": 5.5, "cloud_mass_kg": 127}.items()
    }
    return layer(shapes, kind=["compressor", "building", *["other"] * len(others)], **gas | columns)


def collapse(distance, mass=127):
    return physics.collapse(physics.overpressure(mass, distance), physics.impulse(mass, distance))


@pytest.mark.parametrize(("half", "height", "distance"), [(150, 9, 9), (7, 10, 7), (1, 12, 6)])
def test_a_hall_is_loaded_at_its_roof_or_its_nearest_wall(blasts, half, height, distance):  # noqa: F811
    items = in_a_hall(half, height_m=[None, height])
    results = domino(items, buildings=layer(items.geometry[1], height=height), **blasts)
    assert links(results)["overpressure"] == pytest.approx(0.5 * collapse(distance), rel=2e-3)
    assert results.buildings["p_collapse"][0] == pytest.approx(collapse(distance), rel=2e-3)
    assert results.ruptures["heavily_damaged"][0] == pytest.approx(results.buildings["p_heavy_damage"][0], rel=2e-3)


def test_a_collapse_takes_what_stands_where_the_load_is_high_and_an_explosion_in_the_room_takes_all(blasts):  # noqa: F811
    def lost(volume):
        results = domino(
            in_a_hall(150, [(6, 0), (140, 0)], height_m=[None, 8, None, None], volume_m3=[None, volume, 1, 1]), **blasts
        )
        return [links(results, target=name).get("collapse", 0) for name in ("f3", "f4")]

    assert lost(1e7) == pytest.approx([0.5 * collapse(10), 0], rel=2e-3)
    assert lost(300) == pytest.approx([0.5, 0.5], rel=2e-3)


@pytest.mark.parametrize(
    "doubled", [{"overpressure_cap_pa": 1.8e6}, {"impulse_nearest_m": 2}, {"flux_cap_w_m2": 400e3}]
)
def test_no_chance_rests_on_a_guard(doubled):
    items = in_a_hall(12, [(11.5, 0), (20, 25)], volume_m3=[12, None, None, 500])
    keys = {"buildings": layer(items.geometry[1]), "ignition": layer(shapely.Point(0, 5), potential=0.5)}
    keys |= {"analyses": ["exposure", "risk", "domino"], "cell_size": "200 m"}
    usual, other = (domino(items, **keys, constants=each) for each in ({}, doubled))
    for name in ("equipment", "buildings", "domino_links", "domino_chains", "building_loads"):
        before, after = (
            getattr(each, name).filter(regex="^p_|prob|per_year|lost|impulse|separation").astype(float)
            for each in (usual, other)
        )
        assert after.to_numpy() == pytest.approx(before.to_numpy(), rel=0.01, abs=1e-12, nan_ok=True), name


def wall(x, **columns):
    return layer(shapely.LineString([(x, -300), (x, 300)]), id=["wall"], **columns)


def test_a_wall_hides_the_part_of_the_flame_that_the_target_cannot_see(fires):
    items = beside(shapely.Point(120, 0), kind=["vessel", "tank"], height_m=[None, 2])

    def flux(**walls):
        found = domino(items, **fires, **walls).domino_links
        return found["heat_flux_kw_m2"].max() if len(found) else 0

    length = physics.flame_length(2 * bell_flows(1.0)[0])
    up = (np.arange(8) + 0.5) / 8 * length
    weight = 1 / (120**2 + (up - 2) ** 2)
    seen = 2 + (up - 2) * 10 / 120 > 8  # the ray's height at the wall
    assert flux(walls=wall(110, height=8)) == pytest.approx(flux() * weight[seen].sum() / weight.sum(), rel=1e-3)
    assert flux(walls=wall(130, height=8)) == flux(walls=wall(110, height=1.5)) == pytest.approx(flux())
    assert flux(walls=wall(118, height=20)) == 0


def test_a_wall_gets_only_the_factor_that_the_user_gives_against_blast(blasts):  # noqa: F811
    def chance(**columns):
        return links(domino(vessels([(0, 0), (30, 0)]), walls=wall(25, **columns), **blasts))["overpressure"]

    unshielded, halved = (
        0.5 * norm.cdf(-47.44 + 4.33 * np.log(each * physics.overpressure(MASS, 30))) for each in (1, 0.5)
    )
    assert chance(height=6, blast_factor=0.5) == pytest.approx(halved, rel=1e-3)
    assert [chance(height=6), chance(height=2, blast_factor=0.5)] == pytest.approx([unshielded] * 2, rel=1e-3)
    assert "'wall': It has no height" in refusal(equipment=vessels([(0, 0), (30, 0)]), walls=wall(25))


def test_ranks_go_by_harm_and_a_remedy_saves_what_it_says(blasts):  # noqa: F811
    """f1 is rare and sets off two small items. f4 sets off only f5, which is large and stands by the school."""
    items = vessels([(0, 0), (30, 0), (0, 30), (3000, 0), (3035, 0)]).assign(
        cloud_mass_kg=[MASS, 100, 100, MASS, 20_000]
    )
    items["rupture_rate"] = ["1e-4 /yr", "0 /yr", "0 /yr", "1e-4 /yr", "0 /yr"]
    keys = {
        "buildings": layer(shapely.Point(3200, 0), people=100),
        "analyses": ["risk", "domino"],
        "cell_size": "200 m",
    }
    results = domino(items, **keys, **blasts)
    ranks = results.equipment.set_index("id")
    assert (ranks["spread_rank"]["f1"], ranks["harm_rank"]["f4"], ranks["victim_rank"]["f5"]) == (1, 1, 1)

    best, added = results.domino_remedies.iloc[0], results.summary["domino"]["added_deaths_per_year"]
    assert (best.source_id, best.target_id, best.vectors) == ("f4", "f5", "overpressure")
    assert [best.deaths_saved_per_year, best.items_saved_per_year] == pytest.approx(
        [added, 1e-4 * best.probability], rel=1e-4
    )
    factor = results.domino_links.query("source_id == 'f4'")["protection"].item()
    guarded = domino(items, domino={"protected": {"f5": {"overpressure": factor}}}, **keys, **blasts)
    assert links(guarded, "f4", "f5")["overpressure"] == pytest.approx(0.01, rel=1e-3)

    # Each of the two small items is lost to f1 alone, so shielding one saves just that.
    shielded = domino(items, domino={"protected": {"f2": {"overpressure": 0}}}, **keys, **blasts).equipment
    saved = results.domino_remedies.set_index("target_id")["items_saved_per_year"]["f2"]
    assert saved == pytest.approx(ranks["items_lost_per_year"]["f1"] - shielded["items_lost_per_year"][0], rel=0.05)


def test_a_small_line_at_the_fence_never_lowers_the_feed():
    def notices(*lines, **columns):
        results = domino(vessels([(0, 0), (30, 0)]), pipelines=feeder(*lines).assign(**columns), stations=FENCE)
        return results.notices.query("layer == 'domino'").drop_duplicates("code").set_index("code")

    assert notices(1000, 25)["message"]["feed_shared"] == notices(1000)["message"]["feed_shared"]
    assert "feed_shared" not in notices(25, pressure_mpa=0.3).index
    assert notices(25)["severity"]["wider_than_feed"] == "warning"


def test_a_hall_that_holds_gas_falls_on_what_it_houses(blasts):  # noqa: F811
    items = in_a_hall(4, [(3, 0)], volume_m3=[None, 300, 1]).iloc[1:]
    results = domino(
        items.assign(diameter_mm=[500, None], pressure_mpa=[5.5, None]),
        domino={"protected": {"f3": {"overpressure": 0}}},
        **blasts,
    )
    assert results.equipment["items_lost"][0] == pytest.approx(0.5, rel=2e-3)


def test_a_vessel_drawn_as_a_point_is_as_large_a_target_as_a_sphere():
    width = 2 * (0.75 * 500 / np.pi) ** (1 / 3)
    point, disc = (
        links(domino(beside(shape, kind=["vessel", "other"], volume_m3=[None, 500])))["fragments"]
        for shape in (shapely.Point(0, 150), shapely.Point(0, 150 + width / 2).buffer(width / 2))
    )
    assert point == pytest.approx(disc, rel=0.01)
