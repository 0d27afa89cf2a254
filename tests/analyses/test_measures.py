"""Measures on a stretch: their rates, their reach, their cost, and the choice among them."""

from itertools import combinations
from math import exp

import numpy as np
import pandas as pd
import pytest
import shapely

import gisrisk
from tests.analyses.test_construction import GENERIC, STEEL, TOTAL, share
from tests.sites import STRAIGHT, house, layer, noticed, pipes, refusal, run

DIGGING = 17 / 151
STRETCH = {"source": "f1", "start": "200 m", "end": "600 m"}
SLAB = {"kind": "slab"} | STRETCH
HOUSES = layer([house(-100, 60), house(300, -90)], people=[40, 25])

pytestmark = pytest.mark.usefixtures("warm")


def study(*measures, line=None, **settings):
    usual = {"buildings": HOUSES, "analyses": ["exposure", "risk"], "cell_size": "50 m", "hazards": ["lel"]}
    line = pipes(diameter_mm=500, wall="7 mm", grade="X60") if line is None else line
    return gisrisk.Study(pipelines=line, measures=list(measures), **usual | settings)


def deaths(*measures, **settings):
    return gisrisk.run(study(*measures, **settings)).summary["risk"]["societal"]["deaths_per_year"]


def left_of_ruptures(*measures, **columns):
    """Of each rupture point, against the same pipe with no measure."""
    with_them, without = (run(pipes(**columns), measures=list(each)).ruptures for each in (measures, ()))
    return (with_them["rupture_per_year"] / without["rupture_per_year"]).to_numpy()


@pytest.mark.parametrize(
    ("measures", "left"),
    [
        ([{"kind": "slab"}], 1 - DIGGING * 4 / 5),
        ([{"kind": "slab_and_tape"}], 1 - DIGGING * 29 / 30),
        ([{"kind": "cover", "value": "1.5 m"}], 1 - DIGGING * (1 - exp(-1.2))),
        ([{"kind": "cover", "value": "3 m"}], 1 - DIGGING * (1 - exp(-2.4))),
        ([{"kind": "wall", "value": "19 mm"}], share(0.019) / share()),
        ([{"kind": "wall", "value": "10 mm"}], share(0.010) / share()),
        ([{"kind": "factor", "value": 0.1}], 0.1),
        ([{"kind": "factor", "value": 0, "causes": ["corrosion", "Material or weld"]}], 49 / 151),
        ([{"kind": "slab"}, {"kind": "slab"}, {"kind": "slab_and_tape"}], 1 - DIGGING * 29 / 30),
        ([{"kind": "wall", "value": "15 mm"}, {"kind": "wall", "value": "19 mm"}], share(0.019) / share()),
        ([{"kind": "slab"}, {"kind": "cover", "value": "1.5 m"}], 1 - DIGGING * (1 - exp(-1.2) / 5)),
    ],
)
def test_a_measure_changes_the_ruptures_of_its_stretch_and_no_others(measures, left):
    found = left_of_ruptures(*(each | STRETCH for each in measures), **STEEL)
    assert found == pytest.approx([1] * 20 + [left] * 40 + [1] * 40, rel=1e-6)


def test_cover_starts_from_the_one_that_is_stated():
    found = left_of_ruptures({"kind": "cover", "value": "2 m", "source": "f1"}, cover="1.5 m")
    assert found == pytest.approx(1 - DIGGING * (1 - exp(-1.2)))


def test_a_wall_turns_ruptures_into_leaks_in_every_table():
    results = run(pipes(**STEEL), measures={"kind": "wall", "value": "19 mm"} | STRETCH)
    ruptures = GENERIC * (0.6 * share() + 0.4 * share(0.019)) / 0.330
    for table in (results.pipelines, results.ruptures, results.causes):
        assert table[["rupture_per_year", "leak_per_year"]].sum().tolist() == pytest.approx(
            [ruptures, TOTAL - ruptures], rel=1e-4
        )
    assert results.ruptures["flags"].fillna("").tolist() == [""] * 20 + ["measure"] * 40 + [""] * 40


def test_a_lower_pressure_is_the_same_pipe_at_that_pressure():
    lowered = run(pipes(**STEEL), measures={"kind": "pressure", "source": "f1", "value": "4 MPa"})
    built_so = run(pipes(**STEEL, pressure_mpa=4))
    assert lowered.zones["radius_m"].tolist() == pytest.approx(built_so.zones["radius_m"].tolist())
    assert lowered.ruptures["rupture_per_year"].tolist() == pytest.approx(
        built_so.ruptures["rupture_per_year"].tolist()
    )


def test_a_factor_acts_on_a_whole_item():
    item = pipes(shapely.Point(0, 0), kind="compressor")
    results = run(equipment=item, measures={"kind": "factor", "source": "f1", "value": 0.25})
    assert results.equipment["rupture_per_year"].tolist() == pytest.approx([0.25e-4])
    assert results.measures["ruptures_removed"].tolist() == pytest.approx([0.75])


@pytest.mark.parametrize("seed", range(4))
def test_a_measure_changes_risk_only_within_reach_of_its_stretch(seed):
    random = np.random.default_rng(seed)
    start, length = random.uniform(0, 2500), random.uniform(30, 400)
    kinds = [{"kind": "slab"}, {"kind": "wall", "value": "14 mm"}, {"kind": "cover", "value": "2 m"}]
    measure = [*kinds, {"kind": "factor", "value": 0.2}][seed] | {"start": f"{start} m", "end": f"{start + length} m"}
    line = pipes(shapely.LineString([(0, 0), (3000, 0)]), diameter_mm=300, wall="5 mm", grade="X52")
    spots = shapely.points(np.arange(0, 3000, 25), random.uniform(-80, 80, 120))
    before, after = (
        gisrisk.run(study(*each, line=line, buildings=layer(list(spots)))).buildings.set_index("id")["risk_per_year"]
        for each in ([], [measure | {"source": "f1"}])
    )
    away = pd.Series(
        shapely.distance(spots, shapely.LineString([(start, 0), (start + length, 0)])), layer(list(spots))["id"]
    )
    # No fire of this pipe gives even 4 kW/m² so far off.
    far = away > run(line, hazards=["thermal"]).zones["radius_m"].max()
    assert far.sum() > 40
    assert after[far].tolist() == pytest.approx(before[far].tolist(), rel=1e-4)
    assert (after <= before * (1 + 1e-4)).all()
    assert (after[away < 80] < 0.995 * before[away < 80]).all()


@pytest.mark.parametrize(
    "shape",
    [
        shapely.LineString([(-300, 0), (100, 0)]),
        shapely.LineString([(100, 3), (-50, -2), (-300, 4)]),
        shapely.box(-300, -4, 100, 4),
    ],
)
def test_a_drawn_measure_is_its_stretch_however_the_line_is_cut_and_spares_its_neighbours(shape):
    lines = [[(-500, 0), (-100, 0)], [(500, 0), (-100, 0)], [(-500, 9), (500, 9)], [(0, -200), (0, -5)]]
    drawn = layer(shape, kind="Factor", value="0,5", cost=7)
    results = run(pipes(list(shapely.linestrings(lines))), measures=drawn)
    lengths = results.pipelines["rupture_per_year"] / GENERIC * 1e3
    assert lengths.tolist() == pytest.approx([300, 500, 1000, 195], abs=0.3)
    assert results.measures[["source_id", "length_m", "cost"]].iloc[0].tolist() == [
        "f1, f2",
        pytest.approx(400, abs=0.6),
        7,
    ]


def test_a_drawn_line_gives_nothing_to_a_pipe_that_it_crosses_and_says_where_it_strays():
    crossing = pipes([shapely.LineString([(-500, 0), (500, 0)]), shapely.LineString([(0, -200), (0, 200)])])
    results = run(crossing, measures={"data": layer(shapely.LineString([(-100, 2), (700, 2)])), "kind": "slab"})
    assert results.measures[["source_id", "from_m", "to_m"]].iloc[0].tolist() == pytest.approx(
        ["f1", 400, 1000], abs=0.1
    )
    assert noticed(results, "runs along no pipeline") == ["f1"]


@pytest.mark.parametrize(
    ("measure", "words"),
    [
        (SLAB | {"kind": "slabs"}, "Did you mean 'slab'"),
        (SLAB | {"source": "f2"}, "'f2' is no source's id"),
        (SLAB | {"end": "1.2 km"}, "which is 1,000 m long"),
        (SLAB | {"end": "100 m"}, "must lie beyond the start"),
        (SLAB | {"start": 200}, "has no unit"),
        (SLAB | {"value": 0.5}, "takes no value"),
        (SLAB | {"causes": ["corrosion"]}, "Only a measure of kind 'factor'"),
        (SLAB | {"cost": -1}, "cost"),
        ({"kind": "slab"}, "Name the source"),
        (SLAB | {"kind": "cover"}, "needs a value"),
        (SLAB | {"kind": "wall", "value": 19}, "has no unit"),
        (SLAB | {"kind": "wall", "value": "19 mm"}, "its present wall and its grade"),
        (SLAB | {"kind": "pressure", "value": "4 MPa"}, "a pressure holds for a whole source"),
        (SLAB | {"kind": "factor", "value": 0.5, "causes": "rust"}, "not a cause of failure"),
        (SLAB | {"kind": "factor", "value": 0.5, "causes": []}, "not a cause of failure"),
        (layer(shapely.box(0, 50, 10, 60), kind="slab"), "lies on no pipeline"),
        (layer(shapely.box(0, -5, 10, 5)), "feature 'f1': The kind of a measure"),
    ],
)
def test_a_measure_that_cannot_be_applied_is_refused(measure, words):
    assert words in refusal(measures=[measure])


def test_a_measure_that_does_little_or_harm_says_so():
    measures = [SLAB, {"kind": "pressure", "source": "f1", "value": "6 MPa"}]
    results = run(pipes(buried=False), measures=measures)
    assert noticed(results, "causes 11% of ruptures") == noticed(results, "not buried pipe") == ["M1"]
    assert noticed(results, "no better than what the pipe has") == ["M2"]
    assert results.measures["ruptures_removed"].tolist() == pytest.approx([0, 0])


CANDIDATES = [
    {"id": "a", "kind": "slab_and_tape", "cost": 2} | STRETCH,
    {"id": "b", "kind": "wall", "value": "14 mm", "cost": 30, "years": 25} | STRETCH,
    {"id": "c", "kind": "factor", "value": 0.3, "cost": 11, "source": "f1", "start": "500 m"},
    {"id": "d", "kind": "pressure", "value": "4 MPa", "cost": 25, "source": "f1"},
]


@pytest.fixture(scope="module")
def every_plan(shared_session):
    """By brute force: the expected deaths of a whole run with each choice."""
    return {
        tuple(each["id"] for each in chosen): shared_session.run(study(*chosen)).summary["risk"]["societal"][
            "deaths_per_year"
        ]
        for size in range(5)
        for chosen in combinations(CANDIDATES, size)
    }


def test_before_and_after_are_those_of_runs_without_and_with_the_measures(every_plan):
    results, plain = gisrisk.run(study(*CANDIDATES)), gisrisk.run(study())
    figures, before, after = results.summary["measures"], every_plan[()], every_plan[tuple("abcd")]
    assert [figures["deaths_per_year_before"], figures["deaths_per_year_after"]] == pytest.approx([before, after])
    assert figures["cost_per_death_averted"] == pytest.approx((38 / 50 + 30 / 25) / (before - after))
    alone = [before - every_plan[(name,)] for name in "abcd"]
    assert results.measures["deaths_averted_per_year"].tolist() == pytest.approx(alone)
    assert results.measures["cost_per_death_averted"][0] == pytest.approx(2 / 50 / alone[0])
    pd.testing.assert_frame_equal(results.fn_curve_before, plain.fn_curve)
    profile = results.measure_profile
    assert profile[["deaths_before_per_km", "deaths_per_km"]].sum().tolist() == pytest.approx(
        [100 * before, 100 * after], rel=1e-4
    )
    assert figures["risk_per_year_before"] == pytest.approx(plain.summary["risk"]["highest_per_year"], rel=0.01)


@pytest.mark.parametrize("budget", [0, 2, 13, 29, 40, 45, 70])
def test_repair_buys_the_best_measures_though_they_overlap(every_plan, budget, shared_session):
    costs = {each["id"]: each["cost"] for each in CANDIDATES}
    best = min((ids for ids in every_plan if sum(map(costs.get, ids)) <= budget), key=every_plan.get)
    plan = shared_session.repair(study(*CANDIDATES), budget=budget)
    assert (tuple(plan.repairs), plan.proven_optimal) == (best, True)
    assert [plan.deaths_per_year_before, plan.deaths_per_year_after] == pytest.approx(
        [every_plan[()], every_plan[best]]
    )


def test_a_measure_with_no_cost_is_taken_as_made_and_a_repair_excludes_measures_on_its_line(every_plan):
    made = {key: value for key, value in CANDIDATES[3].items() if key != "cost"}
    renewal = pd.DataFrame({"id": ["new"], "element": "f1", "cost": 50, "rate": "1e-6 /km/yr"})
    case = study(CANDIDATES[0], made, repairs={"data": renewal})
    assert gisrisk.repair(case, budget=10).deaths_per_year_after == pytest.approx(every_plan["a", "d"])
    assert [each.feature_id for each in gisrisk.repair(case, budget=0).notices if "no cost" in each.message] == ["d"]
    assert gisrisk.repair(case, budget=100).repairs == ["new"]


def test_a_measure_buys_supply_too():
    ends = layer(
        [shapely.Point(-500, 0), shapely.Point(500, 0)], id=["in", "out"], kind=["supply", "consumer"], demand=1
    )
    plan = gisrisk.repair(study(*CANDIDATES[1:3], supply=ends), budget=100)
    assert plan.repairs == ["c"]
    assert plan.supply_risk_after / plan.supply_risk_before == pytest.approx(0.65, rel=1e-3)


def test_many_measures_apart_are_chosen_exactly_and_many_that_overlap_are_not_called_best():
    apart = [SLAB | {"start": f"{at} m", "end": f"{at + 50} m", "cost": 1} for at in range(0, 1000, 50)]
    plan = gisrisk.repair(study(*apart), budget=3)
    averted = gisrisk.run(study(*apart)).measures.nlargest(3, "deaths_averted_per_year")
    assert (set(plan.repairs), plan.proven_optimal) == (set(averted["id"]), True)
    plan = gisrisk.repair(study(*apart, CANDIDATES[3]), budget=3)
    assert (set(plan.repairs), plan.proven_optimal) == (set(averted["id"]), False)
    assert "measures_thinned" in {each.code for each in plan.notices}


def test_measures_show_in_every_output_and_their_names_stay_text(tmp_path):
    results = gisrisk.run(study(CANDIDATES[0] | {"id": "<b>a", "name": "</script>"}, language="uk"))
    results.save(tmp_path)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "&lt;b&gt;a" in report
    assert "щонайбільше 11\u00a0% розривів" in report
    assert gisrisk.Results.load(tmp_path).measures["length_m"].tolist() == [400]
    assert len(results.plot("measures").axes) == 2


def test_a_drawn_line_is_credited_with_no_more_pipe_than_it_covers():
    dashes = shapely.MultiLineString([[(x, 0), (x + 3, 0)] for x in range(-400, 400, 20)])
    assert run(measures=layer(dashes, kind="slab")).measures["length_m"][0] == pytest.approx(120, abs=0.1)
    twins = pipes([shapely.LineString([(-500, y), (500, y)]) for y in (0, 6)])
    wandering = shapely.LineString([(x, 3 + 0.5 * (-1) ** (x // 10)) for x in range(-200, 201, 10)])
    results = run(twins, measures=layer(wandering, kind="slab"))
    assert results.measures["length_m"][0] == pytest.approx(400, abs=2)
    assert noticed(results, "about as near to two pipelines") == ["f1"]


def test_a_line_drawn_inside_a_bend_takes_the_corner():
    bent = pipes(shapely.LineString([(-500, 0), (0, 0), (0, 500)]))
    results = run(bent, measures=layer(shapely.LineString([(-100, 4), (-4, 4), (-4, 100)]), kind="slab"))
    assert results.measures[["from_m", "to_m"]].iloc[0].tolist() == pytest.approx([400, 600], abs=0.1)


def test_columns_that_would_narrow_a_drawn_measure_are_warned_of_and_two_on_one_stretch_are_not():
    drawn = layer([STRAIGHT, STRAIGHT], kind=["slab", "cover"], value=[None, "2 m"], start="200 m", cost_eur=5)
    codes = set(run(measures=drawn).notices.query("severity == 'warning'")["code"])
    assert codes == {"measure_columns_unread", "measure_in_force"}


def test_a_defect_elsewhere_on_the_line_is_not_on_the_measures_stretch():
    defects = pd.DataFrame({"chainage_m": [900], "depth_mm": 8, "length_mm": 300, "wall_mm": 12, "smys_mpa": 415})
    measure = {"kind": "factor", "value": 0.1} | STRETCH
    results = run(measures=measure, defects=defects.assign(growth_rate="0.2 mm/yr"))
    assert results.defects["rupture_per_year"][0] > GENERIC
    assert results.measures["ruptures_removed"].tolist() == pytest.approx([0.9])


def test_results_that_are_read_back_say_that_a_pressure_was_lowered_and_their_measures_apply_again():
    halves = pipes([shapely.LineString([(x, 0), (x + 500, 0)]) for x in (-500, 0)])
    lower = {"kind": "pressure", "source": "f1", "value": "4 MPa"}
    first = run(halves, measures=[layer(shapely.box(-100, -5, 100, 5), kind="slab"), lower])
    again = run(first.pipelines, measures=first.measures)
    assert noticed(again, "the one after a measure") == ["f1"]
    assert again.pipelines["rupture_per_year"].tolist() == pytest.approx(first.pipelines["rupture_per_year"].tolist())


@pytest.mark.parametrize(
    ("second", "causes", "warned"),
    [
        (shapely.box(0, -5, 100, 5), [None, None], ["f1", "f2"]),
        (shapely.box(0, -5, 100, 5), ["corrosion", None], ["f1", "f2"]),
        (shapely.box(0, -5, 100, 5), ["corrosion", "excavation"], []),
        (shapely.LineString([(50, 0), (100, 0)]), [None, None], []),
    ],
)
def test_factors_that_multiply_on_a_stretch_say_so(second, causes, warned):
    drawn = layer([shapely.box(-100, -5, 50, 5), second], kind="factor", value=0.1, causes=causes)
    assert noticed(run(measures=drawn), "the two were multiplied") == warned


def test_a_factor_that_leaves_no_failures_says_so():
    measures = [{"kind": "factor", "source": "f1", "value": 0, "causes": each} for each in (None, "corrosion")]
    assert noticed(run(measures=measures), "leaves hardly any failures") == ["M1"]


def test_a_measure_that_hides_an_override_says_so():
    derated = study({"kind": "pressure", "source": "f1", "value": "2 MPa"}, analyses=["zones"])
    for values, is_hidden in (({"pressure": "8 MPa"}, True), ({"cover": "1.5 m"}, False)):
        results = gisrisk.run(derated.with_sources(**values))
        assert results.pipelines["pressure_mpa"].tolist() == [2]
        assert ("measure_hides_override" in set(results.notices["code"])) == is_hidden
