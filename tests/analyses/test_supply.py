"""Networks as users draw them. Every line fails so that it is down for a tenth of the time."""

import json
from itertools import combinations

import pandas as pd
import pytest
from shapely import LineString, Point, box

import gisrisk
from gisrisk.physics.constants import YEAR
from tests.sites import house, layer, noticed, pipes, refusal, run

DOWN, UP = 0.1, 0.9
REPAIR = f"{YEAR / 9} s"  # at one failure a year


def network(lines, features, repairs=None, line_columns=None, tolerance="5 m", **feature_columns):
    """``features`` are pairs of a kind and a place."""
    shapes = [place if hasattr(place, "wkt") else Point(place) for _, place in features]
    columns = {"id": [f"n{at}" for at in range(len(features))], "kind": [kind for kind, _ in features], "demand": 10}
    stated = {"failure_rate": "1 /yr", "repair_time": REPAIR} | (line_columns or {})
    return {
        "pipelines": pipes([LineString(line) for line in lines], **stated),
        "supply": {"data": layer(shapes, **columns | feature_columns), "tolerance": tolerance},
        "repairs": repairs,
        "analyses": ["supply"],
        "spacing": "200 m",
    }


def availability(*arguments, **columns):
    return run(**network(*arguments, **columns)).consumers["availability"].tolist()


ENDS = [("supply", (0, 0)), ("consumer", (1000, 0))]
FIRST, SECOND = [(0, 0), (500, 0)], [(500, 0), (1000, 0)]
DIRECT, AROUND = [(0, 0), (1000, 0)], [(0, 0), (500, 400), (1000, 0)]


def test_lines_in_series_and_in_parallel():
    assert availability([FIRST, SECOND], ENDS) == pytest.approx([UP**2])
    assert availability([DIRECT, AROUND], ENDS) == pytest.approx([1 - DOWN**2])


def test_a_bridge():
    north, south = (500, 300), (500, -300)
    lines = [[(0, 0), north], [(0, 0), south], [north, south], [north, (1000, 0)], [south, (1000, 0)]]
    assert availability(lines, ENDS) == pytest.approx([2 * UP**2 + 2 * UP**3 - 5 * UP**4 + 2 * UP**5])


def test_a_standby_line_needs_its_switch():
    found = availability([DIRECT, AROUND], ENDS, line_columns={"switch_failure": [None, 0.2]})
    assert found == pytest.approx([UP + DOWN * 0.8 * UP])


def test_an_end_on_a_line_joins_it_and_splits_its_failures_by_length():
    features = [("supply", (0, 0)), ("consumer", (250, 400))]
    quarter = 0.25 / 9 / (1 + 0.25 / 9)
    assert availability([DIRECT, [(250, 3), (250, 400)]], features) == pytest.approx([(1 - quarter) * UP], rel=1e-6)


def test_a_crossing_is_no_joint_and_is_reported_as_cut_off_with_its_loose_ends():
    results = run(**network([DIRECT, [(250, -400), (250, 400)]], [("supply", (0, 0)), ("consumer", (250, 400))]))
    assert results.consumers["availability"].tolist() == [0]
    assert noticed(results, "No supply reaches") == ["n1"]
    assert noticed(results, "is loose") == ["f1", "f2"]


def test_the_tolerance_decides_whether_ends_meet():
    lines = [FIRST, [(508, 0), (1000, 0)]]
    assert availability(lines, ENDS) == [0]
    assert availability(lines, ENDS, tolerance="10 m") == pytest.approx([UP**2])


def test_a_one_way_line_carries_gas_only_as_it_is_drawn():
    assert availability([DIRECT, AROUND[::-1]], ENDS, line_columns={"one_way": True}) == pytest.approx([UP])


def test_a_station_joins_the_lines_that_end_in_it_and_can_fail():
    features = [*ENDS, ("station", box(400, -50, 600, 50))]
    lines = [[(0, 0), (420, 0)], [(580, 0), (1000, 0)]]
    found = availability(lines, features, failure_rate=[None, None, "1 /yr"], repair_time=REPAIR)
    assert found == pytest.approx([UP**3])


def test_supply_risk_importance_and_total_risk():
    results = run(**network([FIRST, SECOND], ENDS))
    assert results.summary["supply"]["supply_risk"] == pytest.approx(10 * (1 - UP**2))
    assert results.network.set_index("id")["importance"]["f1"] == pytest.approx(10 * UP)
    assert results.summary["supply"]["total_risk"] == pytest.approx(2 * 1 * UP * 10 * YEAR / 9 / 3600)


CANDIDATES = pd.DataFrame(
    {"id": list("abc"), "element": ["f1", "f2", "f2"], "cost": [3, 2, 5], "rate": ["0.1 /yr", "0.5 /yr", "0 /yr"]}
)


@pytest.mark.parametrize("budget", [0, 2, 4, 5, 8])
def test_the_plan_is_the_best_of_all_plans(budget):
    def risk(plan):
        rates = {"f1": 1, "f2": 1} | {row.element: float(row.rate.split()[0]) for row in plan}
        return 10 * (1 - 1 / (1 + rates["f1"] / 9) / (1 + rates["f2"] / 9))

    plans = [plan for size in range(3) for plan in combinations(CANDIDATES.itertuples(), size)]
    best = min(risk(plan) for plan in plans if sum(row.cost for row in plan) <= budget)
    plan = run(**network([FIRST, SECOND], ENDS, {"data": CANDIDATES, "budget": budget})).summary["repair"]
    assert plan["risk_after"] == pytest.approx(best)
    assert plan["proven_optimal"]


def test_a_requirement_out_of_reach_names_the_consumer_and_the_budget():
    study = network([FIRST, SECOND], ENDS, {"data": CANDIDATES, "budget": 4}, required_availability=0.95)
    results = run(**study)
    assert [(row["consumer"], row["budget_needed"]) for row in results.summary["repair"]["unmet"]] == [("n1", 8)]
    assert noticed(results, "No plan was found") == ["n1"]
    assert results.repair_curve["risk"].is_monotonic_decreasing


def test_the_deaths_after_a_repair_are_those_of_a_run_with_its_rate():
    def study(rate, **more):
        lines = pipes([LineString(FIRST), LineString(SECOND)], failure_rate=[rate, "1e-3 /km/yr"])
        people = layer([house(200, 40), house(800, 300)], people=4)
        return run(lines, buildings=people, spacing="50 m", cell_size="50 m", **more)

    repairs = pd.DataFrame({"id": ["a", "b"], "element": ["f1", "f2"], "cost": 1, "rate": "1e-4 /km/yr"})
    plan = study("1e-3 /km/yr", repairs={"data": repairs, "budget": 1}, analyses=["risk", "supply"]).summary["repair"]
    assert plan["repairs"] == ["a"]
    after = study("1e-4 /km/yr", analyses=["risk"]).summary["risk"]["societal"]["deaths_per_year"]
    assert plan["risk_after"] == pytest.approx(after)


@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"data": CANDIDATES.assign(element="f9")}, "not the id of a source"),
        ({"data": CANDIDATES.assign(element="n0", rate="1e-4 /km/yr")}, "no length"),
        ({"data": CANDIDATES.drop(columns="cost")}, "no cost"),
        ({"data": CANDIDATES, "deaths_weight": 1}, "need the risk analysis"),
        ({"data": CANDIDATES, "supply_weight": 0, "deaths_weight": 0}, "nothing to minimise"),
    ],
)
def test_bad_repairs_are_refused(change, cure):
    assert cure in refusal(**network([FIRST, SECOND], ENDS, change))


def test_bad_supply_layers_are_refused():
    assert "kind 'consumer'" in refusal(**network([DIRECT], ENDS[:1]))
    assert "needs a demand" in refusal(**network([DIRECT], ENDS, demand=None))
    assert "has this id too" in refusal(**network([DIRECT], ENDS, id=["f1", "c"]))


def test_the_command_agrees_with_the_run_and_takes_another_objective(cli, demo, demo_study):
    plan = json.loads(cli("repair", demo_study, "--json").out)
    assert plan["repairs"] == demo.summary["repair"]["repairs"]
    text = cli("repair", demo_study, "--budget", 100, "--objective", "deaths").out
    assert "Expected deaths go from" in text
    assert "proven optimal" in text
    assert cli("repair", demo_study, "--budget", -1).code == 2


def test_the_results_reach_the_map_the_report_and_the_geopackage(open_page, demo, demo_folder):
    assert len(gisrisk.Results.load(demo_folder).consumers) == 2
    assert demo.summary["repair"]["repairs"][0] in open_page(demo_folder / "report.html").inner_text("#supply")
    page = open_page(demo_folder / "map.html")
    page.click("[data-view=supply]")
    assert "Supply risk is" in page.inner_text("#panel")


def test_a_ring_drawn_as_one_line_is_closed():
    ring = [(0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0)]
    half = 0.5 / 9 / (1 + 0.5 / 9)
    found = availability([ring], [("supply", (0, 0)), ("consumer", (1000, 1000))])
    assert found == pytest.approx([1 - half**2], rel=1e-6)


def test_a_standby_line_that_overshoots_its_joint_keeps_its_switch():
    lines = [DIRECT, [(-20, -16), *AROUND]]
    assert availability(lines, ENDS, line_columns={"switch_failure": [None, 1]}) == pytest.approx([UP])
