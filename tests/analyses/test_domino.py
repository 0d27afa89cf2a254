from itertools import product

import numpy as np
import pytest
import rasterio
import shapely
from scipy.stats import norm

from gisrisk import physics
from gisrisk.physics import escalation
from tests.sites import house, layer, pipes, refusal, run

# A tree that leaves one way of escalation, so that the chances can be written out: half of the ruptures explode.
BLAST = """format = 1
[events]
rupture = { given = true }
explodes = 0.5
[[sequences]]
name = "blast"
path = { rupture = true, explodes = true }
effects = ["explosion"]
[[sequences]]
name = "nothing"
path = { rupture = true, explodes = false }
[[sequences]]
name = "nothing"
path = { rupture = false }
"""
MASS = 2232


@pytest.fixture
def blasts(tmp_path):
    (tmp_path / "blast.toml").write_text(BLAST)
    return {"event_trees": {"above_ground": tmp_path / "blast.toml"}}


def domino(items, **settings):
    analyses = ["domino", "exposure"] if "buildings" in settings else ["domino"]
    return run(settings.pop("pipelines", None), equipment=items, **{"analyses": analyses} | settings)


def vessels(places):
    return pipes([shapely.Point(place) for place in places], kind="vessel", cloud_mass_kg=MASS)


def beside(target, **columns):
    """A DN1000 source above ground at the origin, and one target."""
    sizes = {"diameter_mm": [1000, None], "pressure_mpa": [5.5, None]}
    return layer([shapely.Point(0, 0), target], **sizes | columns)


def links(results, source="f1", target="f2"):
    rows = results.domino_links.query("source_id == @source and target_id == @target")
    return dict(zip(rows["vector"], rows["probability"], strict=True))


def enumerate_chains(places):
    """Each item's chance of failing after the first, over every way that the blasts and the hits can go."""
    count = len(places)
    distance = np.hypot(*(np.array(places)[:, None] - places).T)
    hit = norm.cdf(-42.44 + 4.33 * np.log(physics.overpressure(MASS, distance)) - 5)
    edges = [(a, b) for a in range(count) for b in range(1, count) if a != b]
    chances = np.zeros(count)
    for explodes, hits in product(product([0, 1], repeat=count), product([0, 1], repeat=len(edges))):
        failed = {0}
        for _ in range(count):
            failed |= {b for (a, b), on in zip(edges, hits, strict=True) if on and explodes[a] and a in failed}
        weight = np.prod([hit[edge] if on else 1 - hit[edge] for edge, on in zip(edges, hits, strict=True)])
        chances[list(failed)] += 0.5**count * weight
    return chances[1:]


@pytest.mark.parametrize(
    "places",
    [
        [(0, 0), (45, 0), (90, 0), (135, 0)],
        [(0, 0), (38, 30), (38, -30), (76, 0)],
        [(0, 0), (45, 0), (45, 45), (0, 45)],
    ],
    ids=["chain", "diamond", "loop"],
)
def test_small_layouts_match_enumeration(blasts, places):
    results = domino(vessels(places), domino={"runs": 20_000}, **blasts)
    found = results.domino_chains.query("source_id == 'f1'").sort_values("target_id")
    expected = enumerate_chains(places)
    assert (np.abs(found["probability"] - expected) <= 4 * found["standard_error"] + 1e-5).all()
    assert found["standard_error"].max() < 0.003
    first = results.equipment.iloc[0]
    assert first.items_lost == pytest.approx(expected.sum(), abs=4 * first.items_lost_error)


def test_the_likeliest_chain_in_words(blasts):
    results = domino(vessels([(0, 0), (40, 0), (80, 0)]), **blasts)
    last = results.domino_chains.query("source_id == 'f1' and target_id == 'f3'").iloc[0]
    assert last.chain == "f1, blast -> f2, blast -> f3"
    assert last.chain_probability == pytest.approx(links(results)["overpressure"] ** 2, rel=1e-4)


def test_frequency_with_and_without_domino(blasts):
    results = domino(vessels([(0, 0), (40, 0)]), **blasts)
    chance = 0.5 * norm.cdf(-42.44 + 4.33 * np.log(physics.overpressure(MASS, 40)) - 5)
    assert links(results) == pytest.approx({"overpressure": chance}, rel=1e-3)
    assert results.equipment["with_domino_per_year"].to_numpy() == pytest.approx(1e-4 * (1 + chance), rel=1e-3)


@pytest.mark.parametrize("kind", ["tank", "vessel", "cooler", "compressor", "building"])
def test_moving_a_target_away_never_raises_its_chance(kind):
    distances = np.geomspace(3, 3000, 25)
    targets = [shapely.Point(0.6 * distance, 0.8 * distance) for distance in distances]
    items = layer([shapely.Point(0, 0), *targets], kind=["vessel", *[kind] * 25], diameter_mm=[1000, *[None] * 25])
    found = domino(items.assign(pressure_mpa=items["diameter_mm"] / 200)).domino_links
    table = found.pivot(index="target_id", columns="vector", values="probability").reindex(items["id"][1:]).fillna(0)
    assert (table.diff().iloc[1:] <= 1e-9).all(axis=None)
    assert table.iloc[0].max() > 0.4
    assert not table.iloc[-3:].any(axis=None)


def test_a_jet_that_may_point_anywhere_finds_a_point_in_one_of_six():
    results = domino(beside(shapely.Point(0, 200), kind=["vessel", "cooler"]))
    level = results.equipment["p_prompt_ignition"][0] * 0.67
    assert links(results)["flame"] == pytest.approx(level * 2 * 30 / 360, rel=1e-3)


def test_heat_needs_time():
    assert escalation.time_to_failure([14e3, 50e3], 1000, atmospheric=True) == pytest.approx(
        [np.inf, np.exp(-1.128 * np.log(50) - 0.02667 + 9.877)]
    )
    assert escalation.heat_failure(np.array([600.0, 601]), 600) == pytest.approx(
        [norm.cdf(4.25 - 1.847 * np.log(10)), 0]
    )
    tank = beside(shapely.Point(0, 230), kind=["vessel", "tank"])
    slow, quick = (domino(tank.assign(isolation_time_min=[minutes, None])) for minutes in (60, 0.5))
    assert links(slow)["heat"] > 1.5 * links(quick)["heat"]


def test_a_buried_pipe_is_reached_only_by_a_crater_and_not_through_a_joint():
    lines = [
        shapely.LineString(ends)
        for ends in ([(0, 0), (500, 0)], [(0, 8), (500, 8)], [(0, -30), (500, -30)], [(500, 0), (900, -300)])
    ]
    results = run(pipes(lines), analyses="domino", spacing="400 m")
    assert links(results) == pytest.approx({"crater": 1})
    assert links(results, target="f3") == links(results, target="f4") == {}


def test_a_building_takes_with_it_what_stands_near_the_blast(blasts):
    hall = layer(
        [shapely.Point(0, 0), shapely.box(35, -10, 120, 10), shapely.Point(45, 0)], kind=["vessel", "hall", "other"]
    )
    results = domino(
        hall.assign(diameter_mm=[1000, None, None], pressure_mpa=[5.5, None, None], cloud_mass_kg=[MASS, None, None]),
        domino={"protected": {"f3": {"overpressure": 0}}},
        **blasts,
    )
    collapse = physics.collapse(physics.overpressure(MASS, 35), physics.impulse(MASS, 35))
    assert links(results) == pytest.approx({"overpressure": 0.5 * collapse}, rel=1e-3)
    inside = results.domino_chains.query("target_id == 'f3'").iloc[0]
    assert inside.chain == "f1, blast -> f2 -> f3"
    apart = results.domino_links.set_index("vector")["separation_m"]
    assert apart["collapse"] == pytest.approx(apart["overpressure"], rel=0.03)
    roof = physics.collapse(physics.overpressure(MASS, 45), physics.impulse(MASS, 45))
    assert inside.probability == pytest.approx(0.5 * roof, rel=1e-3)


def test_a_leak_can_explode_in_a_room():
    results = domino(beside(shapely.box(-20, -20, 20, 20), kind=["compressor", "building"], volume_m3=[None, 1e5]))
    pressure = 605e3 * 0.5 * 120 * physics.hole_flow(0.05, 5.5e6) / (0.8e5 * 0.6798) * 100 / 9.36 / 3
    room = results.domino_links.query("vector == 'room_explosion'").iloc[0]
    assert room.probability_of_leak == pytest.approx(0.047 * physics.collapse(pressure, 1e9), rel=0.01)


def test_protection_and_separation(blasts):
    pair = vessels([(0, 0), (40, 0)])
    plain = domino(pair, **blasts)
    walled = domino(pair, domino={"protected": {"f2": {"overpressure": 0.1}}}, **blasts)
    assert links(walled)["overpressure"] == pytest.approx(0.1 * links(plain)["overpressure"])
    apart = plain.domino_links["separation_m"][0]
    near, far = (links(domino(vessels([(0, 0), (share * apart, 0)]), **blasts))["overpressure"] for share in (0.96, 1))
    assert near > 0.01 >= far
    assert "Did you mean 'f2'" in refusal(equipment=pair, domino={"protected": {"f22": {"heat": 0}}})


def test_a_building_that_only_escalation_reaches(blasts, tmp_path):
    items = vessels([(0, 0), (10, 0)]).assign(cloud_mass_kg=[200, 20_000])
    settings = {
        "buildings": layer(shapely.Point(160, 0), people=20),
        "analyses": ["exposure", "risk", "domino"],
        "outputs": [],
    }
    results, mapped = (domino(items, domino={"in_risk": on}, **settings, **blasts) for on in (False, True))
    second_blast = links(results)["overpressure"] * 0.5
    pressure = physics.overpressure(20_000, 150)
    damage = second_blast * physics.heavy_damage(pressure, physics.impulse(20_000, 150))
    row, building = results.domino_buildings.iloc[0], results.buildings.iloc[0]
    assert (row.source_id, row.only_by_domino, row.p_added) == ("f1", True, pytest.approx(damage, rel=0.06))
    assert building.damage_with_domino_per_year - building.damage_per_year == pytest.approx(1e-4 * damage, rel=0.06)
    assert building.risk_domino_per_year == pytest.approx(1e-4 * second_blast * physics.blast_death(pressure), rel=0.1)
    assert mapped.buildings["risk_per_year"][0] == pytest.approx(building.risk_per_year + building.risk_domino_per_year)
    peaks = []
    for each in (results, mapped):
        each.save(tmp_path)
        with rasterio.open(tmp_path / "risk.tif") as file:
            peaks.append(file.read(1).max())
    assert peaks[0] < peaks[1] <= 1e-4 * (1 + 1e-6)  # nobody dies twice in one accident
    curve, figures = results.fn_curve_domino, results.summary
    expected = figures["risk"]["societal"]["deaths_per_year"] + figures["domino"]["added_deaths_per_year"]
    assert (np.diff(curve["n"], prepend=0) * curve["frequency_per_year"]).sum() == pytest.approx(expected, rel=0.02)


def test_a_lone_source_sets_nothing_off():
    results = domino(vessels([(0, 0)]), buildings=layer(house(0, 50)))
    assert results.domino_links.empty
    assert results.equipment["items_lost"][0] == 0


def test_the_papers_finding(demo):
    """A blast at the tie-in can destroy the hall and escalate; one at any DN500 source does far less."""
    to_hall = demo.domino_links.query("target_id == 'compressor hall' and vector in ('overpressure', 'room_explosion')")
    by_blast, dn500 = (
        to_hall.groupby("source_id")["probability"].sum(),
        demo.equipment.query("diameter_mm == 500")["id"],
    )
    assert len(dn500) == 13
    assert demo.domino_links.query("source_id == target_id").empty
    assert by_blast["tie-in"] > 10 * by_blast.reindex(dn500).max()
    failing = demo.domino_chains.set_index(["source_id", "target_id"])["probability"]
    assert failing["tie-in"][["compressor hall", "unit 1", "unit 2", "unit 3"]].min() > 0.5
    # With fires and chains counted it no longer holds, as docs/validation.md says.
    assert failing[:, "compressor hall"][dn500].min() > 0.7 * failing["tie-in", "compressor hall"]
    assert demo.summary["constants"]["vessel_blast_a"]["status"] == "provisional"
