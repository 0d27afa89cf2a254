"""The rules that go by individual and group risk."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from shapely import LineString, Point, box

from gisrisk.analyses.planning.group_risk import highest_added_excess, highest_product
from gisrisk.analyses.planning.rules import BUILT_IN, FnLine
from gisrisk.analyses.risk.kilometres import Route
from tests.planning.plans import breaches, plan
from tests.sites import LOCAL, layer, noticed, pipes

pytestmark = pytest.mark.usefixtures("warm")

USES = ["housing", "school", "hospital", "workplace", "gathering"]
A, C, R = "allowed", "conditional", "refused"
PLACE = Point(0, 270)  # outside the protection zone


@pytest.fixture(scope="module")
def risk_per_rate():
    """Risk is proportional to the rate of ruptures, so a rate can put a place just over or under a level."""
    homes = layer([PLACE], use="school")
    return {
        rules: plan(rules=rules, rate=0.1, buildings=homes).planning_breaches["risk_per_year"][0] / 0.1
        for rules in ("ua", "nl_2023", "uk")
    }


@pytest.mark.parametrize(
    ("rules", "level", "below", "above"),
    [
        ("ua", 1e-5, [C] * 5, [R] * 5),
        ("ua", 1e-6, [A] * 5, [C] * 5),
        ("nl_2023", 1e-6, [A] * 5, [R, R, R, C, R]),
        ("uk", 1e-5, [A, R, R, A, R], [R, R, R, A, R]),
        ("uk", 1e-6, [A, A, R, A, R], [A, R, R, A, R]),
        ("uk", 3e-7, [A] * 5, [A, A, R, A, R]),
    ],
)
def test_verdicts_change_at_each_level(risk_per_rate, rules, level, below, above):
    homes = layer([PLACE] * 5, id=USES, use=USES)
    for factor, verdicts in ((0.99, below), (1.01, above)):
        results = plan(rules=rules, rate=factor * level / risk_per_rate[rules], buildings=homes)
        assert [breaches(results).get(use, [A])[0] for use in USES] == verdicts
    drawn = results.planning.to_crs(LOCAL)
    for y, verdicts in ((267, above), (273, below)):
        assert [*drawn[drawn.contains(Point(0, y))][USES].to_numpy().tolist(), [A] * 5][0] == verdicts


def test_a_verdict_does_not_depend_on_the_grid(risk_per_rate):
    results = plan(rate=1.01e-5 / risk_per_rate["ua"], buildings=layer([PLACE]), cell_size="500 m")
    assert breaches(results) == {"f1": (R, "risk_unacceptable")}
    assert noticed(results, "risk bands in the planning layer") == ["f1"]


def test_a_long_building_is_judged_at_its_worst_end():
    lines = [LineString([(-500, 0), (500, 0)]), LineString([(-500, 1000), (500, 1000)])]
    route = pipes(lines, diameter_mm=[1000, 100], pressure_mpa=[5.5, 1.5])
    results = plan(route, "nl", 1e-3, buildings=layer([box(0, 150, 10, 900), Point(5, 150)]))
    whole, end = results.planning_breaches["risk_per_year"]
    assert whole == pytest.approx(end, rel=0.01)


def test_risk_is_computed_when_the_rules_need_it():
    assert noticed(plan(), "Risk was computed too") == [None]
    assert "risk" not in plan(rules="us").summary["analyses"]


def test_the_dose_constants_are_listed_only_when_used(risk_per_rate):
    assert risk_per_rate["uk"] != risk_per_rate["nl_2023"]
    assert plan(rules="uk").summary["constants"]["dangerous_dose_tdu"]["status"] == "provisional"
    assert "dangerous_dose_tdu" not in plan().summary["constants"]


def test_a_level_of_ones_own_is_drawn_and_leaves_the_contours_alone(tmp_path):
    (file := tmp_path / "mine.toml").write_text(
        BUILT_IN["nl_2023"].read_text("utf-8").replace("= 1e-6", "= 3e-7"), "utf-8"
    )
    results = plan(rules=file, rate=1e-4)
    areas = results.risk_contours.to_crs(LOCAL).set_index("level_per_year").area
    assert areas[1e-6] < results.planning.to_crs(LOCAL).area.sum() < areas[1e-7]
    assert 3e-7 not in areas


def test_overlapping_rules_give_the_strictest_verdict_of_each_use(tmp_path):
    rule = '[rules.{}]\nwithin = "{} m"\nrefused = {}\nstatus = "ours"\ntext.en = "x"\n'
    text = rule.format("near", 100, '["housing", "hospital"]') + rule.format("far", 200, '["school"]')
    (file := tmp_path / "mine.toml").write_text(f'format = 1\ntitle.en = "x"\nsource = "x"\n{text}')
    drawn = plan(rules=file).planning.to_crs(LOCAL)
    found = [drawn[drawn.contains(Point(0, y))][["housing", "school"]].to_numpy().tolist() for y in (50, 150, 250)]
    assert found == [[[R, R]], [[A, R]], []]


def test_the_highest_product_matches_a_search_of_every_kilometre():
    rng, count = np.random.default_rng(0), 60
    edges = np.cumsum([0, *rng.integers(20, 90, count)]).astype(float)
    route = Route(rng.permutation(count), edges)
    rupture, deaths, frequency = rng.integers(count, size=300), rng.lognormal(2.5, 1, 300), rng.uniform(0, 1e-7, 300)
    events = pd.DataFrame(
        {"rupture_id": rupture + 1, "deaths_day": deaths, "deaths_night": deaths, "frequency_per_year": frequency}
    )
    position, best = np.argsort(route.rows)[rupture], 0
    for start in range(int(edges[-1]) - 999):
        inside = frequency * (np.diff(edges.clip(start, start + 1000)) / np.diff(edges))[position]
        best = max(best, ((deaths >= deaths[:, None]) @ inside * deaths**2)[deaths >= 10].max())
    line = FnLine(constant=1e-2, exponent=2, from_n=10)
    assert highest_product([route], events, 0.44, line).value == pytest.approx(best, rel=1e-9)


def criterion(route, rate, buildings):
    return plan(route, "nl", rate, buildings=buildings, cell_size="50 m").summary["landuse"]["fn_criterion"]


def test_the_criterion_is_met_just_below_its_line_and_not_above():
    hall = layer([Point(0, 50)], people=200)
    highest = criterion(None, 1e-5, hall)["highest"]
    assert [criterion(None, 1e-7 / highest * factor, hall)["met"] for factor in (0.99, 1.01)] == [True, False]
    assert criterion(None, 1e-1, hall.assign(people=9.9))["highest"] == 0


def test_the_criterion_finds_a_kilometre_that_has_not_the_most_deaths():
    route = pipes(LineString([(0, 0), (9000, 0)]))
    hall, homes = Point(7500, 50), [Point(x, 20) for x in range(1000, 2000, 100)]
    both = layer([hall, *homes], people=[60] + [9] * 10)
    results = plan(route, "nl", 1e-4, buildings=both, cell_size="50 m")
    assert results.summary["risk"]["societal"]["worst_km"]["stretches"][0]["to_m"] < 3000
    assert results.summary["landuse"]["fn_criterion"]["around"]["chainage_m"] == pytest.approx(7500, abs=500)


def test_a_kilometre_runs_on_through_a_junction():
    hall = layer([Point(0, 50)], people=200)
    lines = [LineString([(-900, 0), (0, 0)]), LineString([(0, 0), (0, -900)]), LineString([(900, 0), (0, 0)])]
    whole = criterion(pipes(LineString([(-900, 0), (900, 0)])), 1e-5, hall)["highest"]
    assert criterion(pipes(lines), 1e-5, hall)["highest"] == pytest.approx(whole, rel=1e-3)


def test_a_criterion_that_cannot_be_tested_is_not_reported_as_met():
    results = plan(rules="nl")
    assert results.summary["landuse"]["fn_criterion"] is None
    assert noticed(results, "was not tested") == [None]


@pytest.mark.parametrize(
    "lines",
    [
        [[(-3000, 0), (-1, 0)], [(1, 0), (3000, 0)]],
        [[(0, 0), (3000, 0), (3000, 3000), (-3000, 3000), (-3000, 0), (0, 0)]],
        [[(-3000, 0), (0, 0), (0, -8)], [(3000, 0), (0, 0)]],
    ],
    ids=["gap", "ring", "stub"],
)
def test_a_kilometre_runs_through_gaps_and_around_rings(lines):
    hall = layer([Point(0, 50)], people=200)
    whole = criterion(pipes(LineString([(-3000, 0), (3000, 0)])), 1e-5, hall)["highest"]
    assert criterion(pipes([*map(LineString, lines)]), 1e-5, hall)["highest"] == pytest.approx(whole, rel=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_the_excess_that_a_proposal_adds_matches_a_search_of_every_kilometre_and_n(seed):
    rng, count = np.random.default_rng(seed), 40
    route, line = Route(np.arange(count), np.arange(count + 1) * 100.0), FnLine(constant=2e-3, exponent=2, from_n=10)
    rupture, frequency = rng.integers(count, size=200), rng.uniform(0, 1e-7, 200)
    was, through = rng.lognormal(2.5, 1.2, 200), np.arange(3) + rng.integers(count - 3)
    now = was + np.isin(rupture, through) * rng.choice([0, 0, 3, 40], 200)
    before, after = (
        pd.DataFrame({"rupture_id": rupture + 1, "deaths_day": n, "deaths_night": n, "frequency_per_year": frequency})
        for n in (was, now)
    )
    products = [0]
    for start, n in product(range(count - 9), now[now >= 10]):
        inside = frequency * ((rupture >= start) & (rupture < start + 10))
        products += [inside[now >= n].sum() * n**2] * bool(inside[now >= n].sum() > inside[was >= n].sum() + 1e-15)
    peak = highest_added_excess([route], before, after, 0.5, line, through)
    assert (peak and peak.value) == (pytest.approx(max(products)) if max(products) > line.constant else None)
