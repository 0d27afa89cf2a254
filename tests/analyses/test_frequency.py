import numpy as np
import pandas as pd
import pytest
import shapely

from tests.sites import STRAIGHT, layer, noticed, pipes, refusal, run

LONG = shapely.LineString([(0, 0), (8000, 0)])
TREE = """format = 1
[events]
a = 1e-3
b = 0.1
c = 2e-4
[gates]
top = { or = ["both", "c"] }
both = { and = ["a", "b"] }
"""
ONE_FIRE = """format = 1
[events]
rupture = { given = true }
ignites = 0.25
[[sequences]]
name = "fire"
path = { rupture = true, ignites = true }
effects = ["flash_fire"]
[[sequences]]
name = "nothing"
path = { rupture = true, ignites = false }
[[sequences]]
name = "nothing"
path = { rupture = false }
"""


def totals(results, layer="pipelines"):
    return getattr(results, layer)[["rupture_per_year", "leak_per_year"]].to_numpy()


def test_generic_rates():
    items = pipes([shapely.LineString([(0, 50), (20, 50)]), shapely.Point(0, 90)], kind=["pipe", "compressor"])
    results = run(pipes(), equipment=items.assign(id=["p", "c"]))
    assert totals(results)[0] == pytest.approx([2.6e-5, 7.4e-5])
    assert totals(results, "equipment") == pytest.approx(np.array([[2e-6, 1e-5], [1e-4, 5e-4]]))
    assert noticed(results, "generic")


def test_a_column_comes_before_a_default_and_a_total_is_split():
    lines = [shapely.LineString([(0, y), (2000, y)]) for y in (0, 500)]
    route = pipes(lines, rupture_rate_per_km_yr=[1e-4, None])
    results = run({"data": route, "defaults": {"failure_rate": "0.3 /1000 km/yr"}})
    assert totals(results) == pytest.approx(np.array([[2e-4, 5.4e-4], [6e-5, 5.4e-4]]))


def test_an_item_takes_a_yearly_rate_and_not_one_for_a_length():
    item = {"data": pipes(shapely.Point(0, 0), kind="vessel")}
    assert totals(run(equipment=item | {"defaults": {"rupture_rate": "3e-6 /yr"}}), "equipment")[0, 0] == 3e-6
    assert noticed(run(equipment=item | {"defaults": {"rupture_rate": "3e-6 /km/yr"}}), "is for a length") == ["f1"]
    assert "negative" in refusal(equipment=item | {"defaults": {"rupture_rate": "-3e-6 /yr"}})


def test_a_rate_from_a_fault_tree(tmp_path):
    (tmp_path / "tree.toml").write_text(TREE)
    results = run({"data": pipes(), "defaults": {"fault_tree": str(tmp_path / "tree.toml")}})
    rate = -np.log((1 - 1e-4) * (1 - 2e-4))
    assert totals(results)[0] == pytest.approx([0.1 * rate, 0.9 * rate])
    assert results.pipelines["rate_origin"][0] == "fault tree"


def test_a_rate_from_records():
    records = pd.DataFrame({"year": [2011, 2012, 2015, 2018], "kind": ["rupture", "leak", "leak", "leak"]})
    results = run(failure_records={"data": records, "exposure": "20000 km*yr"})
    assert totals(results)[0] == pytest.approx([1 / 20000, 3 / 20000])


@pytest.mark.parametrize("spacing", ["7 m", "130 m", "20 km"])
def test_factors_apply_to_their_stretches_whatever_the_spacing(spacing):
    crossings = layer(
        [shapely.LineString([(x, -99), (x, 99)]) for x in (1000, 7000, 7020)], kind=["road", "river", "river"]
    )
    fence = layer(shapely.box(-100, -50, 0, 50), kind="compressor")
    factors = {"road": 5, "water": 3, "near_compressor": 2}
    results = run(pipes(LONG), context=crossings, stations=fence, factors=factors, spacing=spacing)
    metres = 2 * (5000 + 4 * 50) + 3000 + 2 * 70
    assert totals(results)[0, 0] == pytest.approx(2.6e-8 * metres, rel=2e-4)
    assert results.ruptures["rupture_per_year"].sum() == pytest.approx(totals(results)[0, 0])


def test_ruptures_are_flagged():
    road = layer(shapely.LineString([(7050, -99), (7050, 99)]), kind="rail")
    flags = run(pipes(LONG), context=road, stations=layer(shapely.box(-100, -50, -10, 50)), spacing="1 km").ruptures[
        "flags"
    ]
    assert list(flags[[4, 5, 7]]) == ["near_compressor, stress_corrosion", "stress_corrosion", "rail, stress_corrosion"]


@pytest.mark.parametrize("spacing", ["10 m", "300 m"])
def test_a_defect_adds_to_its_stretch(spacing):
    found = pd.DataFrame({"chainage_m": [455], "depth_mm": [7.0], "length_mm": [300]})
    defects = {"data": found, "defaults": {"growth_rate": "0.3 mm/yr", "wall": "12 mm", "smys": "360 MPa"}}
    results = run(defects=defects, spacing=spacing)
    added = results.defects["rupture_per_year"][0]
    assert added > 1e-4
    assert totals(results)[0, 0] == pytest.approx(2.6e-5 + added)
    worst = results.ruptures.loc[results.ruptures["rupture_per_year"].idxmax()]
    assert (abs(worst.chainage_m - 455) <= worst.length_m / 2, worst["flags"]) == (True, "defect")
    assert "beyond the end" in refusal(defects=defects | {"data": found.assign(chainage_m=4550)})


def test_scenarios_add_up_for_every_source(demo):
    by_source = demo.scenarios.groupby("source_id")[["probability", "frequency_per_year"]].sum()
    sources = pd.concat([demo.pipelines, demo.equipment]).set_index("id").dropna(subset="diameter_mm")
    assert set(by_source.index) == set(sources.index)
    assert by_source["probability"].to_numpy() == pytest.approx(1)
    failures = sources["rupture_per_year"] + sources["leak_per_year"] + sources["burst_per_year"]
    assert by_source["frequency_per_year"].to_numpy() == pytest.approx(failures[by_source.index])


def test_a_scenario_is_the_product_along_its_path():
    cloud = layer(shapely.box(-900, -900, 900, 900), density_per_ha=0.1)
    results = run(pipes(STRAIGHT), ignition=cloud)
    prompt, late = results.pipelines["p_prompt_ignition"][0], results.ruptures["p_delayed_ignition"][0]
    frequency = results.scenarios.set_index("scenario")["frequency_per_year"]
    assert frequency["crater fire"] == pytest.approx(2.6e-5 * prompt * 0.4 * 0.9)
    assert frequency["explosion, jet fire, not isolated"] == pytest.approx(
        2.6e-5 * (1 - prompt) * late * 0.4 * 0.6 * 0.1
    )
    assert frequency["leak fire"] == pytest.approx(7.4e-5 * 0.047)


def test_the_event_tree_can_be_replaced(tmp_path):
    (file := tmp_path / "mine.toml").write_text(ONE_FIRE)
    scenarios = run(event_trees={"buried": file}).scenarios.set_index("scenario")
    assert dict(scenarios["probability"]) == pytest.approx({"fire": 0.26 * 0.25, "nothing": 1 - 0.26 * 0.25})
    file.write_text(ONE_FIRE.replace("flash_fire", "flashfire"))
    assert "Did you mean 'flash_fire'" in refusal(event_trees={"buried": file})


def test_a_total_rate_that_gives_fewer_ruptures_than_the_generic_one_is_a_warning():
    assert noticed(run(pipes(failure_rate="1e-4 /km/yr")), "ruptures 2.6 times less often") == ["f1"]
    assert not noticed(run(pipes(failure_rate="1e-4 /km/yr", rupture_rate="2.6e-5 /km/yr")), "times less often")


def test_a_crossing_is_flagged_on_both_sides_of_a_joint():
    lines = pipes([shapely.LineString([(-500, 0), (10, 0)]), shapely.LineString([(500, 0), (10, 0)])])
    results = run(lines, context=layer(shapely.LineString([(0, -99), (0, 99)]), kind="road"), factors={"road": 11})
    assert totals(results)[:, 0].sum() == pytest.approx(2.6e-8 * (1000 + 10 * 50), rel=1e-4)


@pytest.mark.parametrize(("depth", "origin"), [("9.3 mm", "defect deep; leaks: default"), ("1 mm", "default")])
def test_a_defect_that_dominates_a_rate_is_named_as_its_origin(depth, origin):
    sizes = {"length": "900 mm", "growth_rate": "0.2 mm/yr", "wall": "12 mm", "smys": "360 MPa", "chainage": "300 m"}
    results = run(defects=pd.DataFrame({"id": ["slight", "deep"], "depth": ["1 mm", depth], **sizes}))
    assert results.pipelines["rate_origin"][0] == origin
    assert noticed(results, "above all 'deep'") == ["f1"] * (origin != "default")
