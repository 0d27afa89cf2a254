"""Sources that carry hydrogen, or a blend of it."""

import pytest
import shapely

import gisrisk
from tests.sites import STRAIGHT, house, layer, noticed, pipes, radius, refusal, run, run_all

HAZARDS = ["thermal", "jet_cloud", "lel"]
LINES = [shapely.LineString([(-500, y), (500, y)]) for y in (0, 3000, 6000, 9000)]


def test_each_source_has_the_reference_figures_of_its_own_blend():
    results = run(pipes(LINES, hydrogen=[None, "20 %", "50 %", "100 %"]), hazards=HAZARDS)
    by_level = results.zones.groupby("level")["radius_m"].agg(list)
    assert list(results.pipelines["mean_outflow_kg_s"]) == pytest.approx([2572, 2209, 1682, 632], rel=2e-3)
    assert by_level["35_kw"] == pytest.approx([360, 343, 319, 287], abs=1.5)
    assert by_level["jet_lel"] == pytest.approx([529, 594, 739, 1556], rel=3e-3)
    assert noticed(results, "No rupture of a line") == ["f2", "f3", "f4"]
    assert list(results.pipelines["p_prompt_ignition"] == 1) == [False, False, True, True]


def test_ten_per_cent_carries_no_warning():
    assert not noticed(run(pipes(**{"Водень, %": 10})), "No rupture of a line")
    assert noticed(run(pipes(**{"Водень, %": 11})), "No rupture of a line") == ["f1"]


def test_a_column_an_override_a_substance_and_the_studys_gas_agree():
    study = gisrisk.Study(pipelines=pipes(), buildings=layer(house(0, 250)), outputs=[])
    ways = [
        {"pipelines": pipes(hydrogen_percent=100)},
        {"pipelines": pipes(substance="Hydrogen")},
        {"overrides": [{"values": {"hydrogen": "100 %"}}]},
        {"gas": {"composition": {"hydrogen": 1}}},
    ]
    first, *others = (gisrisk.run(study.replace(**way)).buildings["risk_per_year"][0] for way in ways)
    assert others == pytest.approx([first] * 3)
    assert first != pytest.approx(gisrisk.run(study).buildings["risk_per_year"][0], rel=0.05)


def test_a_blend_must_give_its_share():
    assert 'defaults = { hydrogen = "20 %" }' in refusal(pipes(substance="natural gas;hydrogen"))
    assert run(pipes(substance="natural gas;hydrogen", h2="5 %")).pipelines["hydrogen_percent"][0] == 5
    assert "not 'liquid hydrogen'" in refusal(pipes(substance="liquid hydrogen", hydrogen="100 %"))


@pytest.mark.parametrize("cell", ["ready", 0.2, "120 %"])
def test_a_cell_that_is_no_share_is_warned_of_and_the_study_still_runs(cell):
    results = run(pipes(hydrogen=cell))
    assert results.pipelines["hydrogen_percent"][0] == 0
    assert any("hydrogen" in row["message"] and row["severity"] == "warning" for row in results.summary["notices"])


def test_a_fraction_in_a_column_of_per_cent_is_warned_of():
    assert noticed(run(pipes(hydrogen_percent=0.2)), "If the number is a fraction") == ["f1"]


def test_results_read_back_keep_a_stated_share_and_follow_a_new_gas():
    stored = run(pipes(LINES[:2], hydrogen=["30 %", None])).pipelines
    again = run(stored, gas={"composition": {"methane": 0.95, "hydrogen": 0.05}})
    assert list(again.pipelines["hydrogen_percent"]) == [30, 5]


def test_a_stated_cloud_follows_a_conversion():
    converted = run(pipes(cloud_mass_kg=2000), overrides=[{"values": {"hydrogen": "100 %"}}])
    assert converted.pipelines["cloud_mass_kg"][0] == pytest.approx(2000 * 4.56 / 41.9, rel=0.01)  # the densities


def test_the_jet_of_a_hydrogen_line_explodes_in_the_open():
    hydrogen, gas = (radius(run(pipes(STRAIGHT, **each)), "minor") for each in ({"hydrogen": "100 %"}, {}))
    assert hydrogen > 1.5 * gas


def test_hydrogen_that_is_not_lit_at_once_needs_no_source_of_ignition():
    results = run_all(
        pipes(hydrogen="100 %"), buildings=layer(house(0, 100), people=5), constants={"hydrogen_ignition": 0.5}
    )
    events = results.rupture_scenarios.query("rupture_id == 50")
    late = events["frequency_per_year"][events["scenario"].str.contains("explosion|flash")].sum()
    assert late == pytest.approx(0.5 * results.ruptures.set_index("rupture_id")["rupture_per_year"][50])


def codes(results):
    return set(results.notices["code"])


def test_a_default_share_does_not_dilute_a_line_of_hydrogen():
    lines = pipes(LINES[:3], substance=["natural gas + H2", "hydrogen", "natural gas"])
    results = run({"data": lines, "defaults": {"hydrogen": "20 %"}})
    assert list(results.pipelines["hydrogen_percent"]) == [20, 100, 20]
    assert "hydrogen_below_substance" not in codes(results)


def test_a_share_that_contradicts_the_substance_is_warned_of():
    lines = pipes(LINES, substance=["hydrogen", "hydrogen", "gas + H2", "gas + H2"], h2=["0 %", "100 %", "0 %", "5 %"])
    assert sorted(noticed(run(lines), "which is less")) == ["f1", "f3"]


@pytest.mark.parametrize("header", ["H2_share", "hydrogen_fraction", "pct_h2", "%H2", "Вміст H2, %", "Н2, %"])
def test_a_column_that_looks_like_a_share_is_warned_of(header):
    assert "default_beside_column" in codes(run(pipes(**{header: 20})))


def test_columns_that_only_sound_like_hydrogen_are_not():
    others = {"hydrotest": 9, "H2S": 1, "h2o": 1, "hydrogen sulfide": 1, "сірководень": 1, "gas_owner": "Нафтогаз"}
    assert not codes(run(pipes(**others))) & {"default_beside_column", "hazardous_substance_named"}


@pytest.mark.parametrize("header", ["gas", "gas_type", "service"])
def test_hydrogen_named_in_another_column_is_warned_of(header):
    assert "hazardous_substance_named" in codes(run(pipes(**{header: "H2"})))


def test_a_range_of_shares_gives_the_largest():
    assert run(pipes(hydrogen="10-20 %")).pipelines["hydrogen_percent"][0] == 20


def test_results_read_back_without_their_gas_warn_of_the_lost_hydrogen():
    gas = {"composition": {"methane": 0.5, "hydrogen": 0.5}}
    earlier = run(gas=gas).pipelines
    assert "result_hydrogen_lost" in codes(run(earlier))
    assert not codes(run(earlier, gas=gas)) & {"result_hydrogen_lost", "default_beside_column"}
