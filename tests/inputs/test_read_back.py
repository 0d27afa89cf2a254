"""A layer of results as the input of the next study."""

import numpy as np
import pandas as pd
import pytest
import shapely

from tests.sites import STRAIGHT, house, layer, noticed, pipes, radius, run


def assert_same_zones(one, other):
    assert one.zones["radius_m"].to_numpy() == pytest.approx(other.zones["radius_m"].to_numpy())


@pytest.mark.parametrize("change", [{"pressure_mpa": 4.0}, {"pressure_mpa": 7.5}, {"diameter_mm": 1400}])
@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".parquet", ".shp"])
@pytest.mark.filterwarnings("ignore:.*(truncated|laundered)")
def test_an_edited_size_gives_the_zones_of_that_size(tmp_path, change, suffix):
    edited, file = run().pipelines.assign(**change), tmp_path / f"edited{suffix}"
    edited.to_parquet(file) if suffix == ".parquet" else edited.to_file(file)
    assert_same_zones(run(file), run(pipes(**change)))


def test_equipment_and_a_second_round_behave_alike():
    item = pipes(shapely.Point(0, 0), kind="vessel")
    once = run(equipment=run(equipment=item).equipment.assign(pressure_mpa=4.0)).equipment
    twice = run(equipment=once.assign(pressure_mpa=2.0))
    assert_same_zones(twice, run(equipment=item.assign(pressure_mpa=2.0)))
    assert list(twice.equipment.columns) == list(once.columns)


def test_the_users_own_mass_stays_whether_given_at_first_or_typed_into_the_results():
    expected = run(pipes(pressure_mpa=4.0, cloud_mass_kg=3000))
    assert_same_zones(run(run(pipes(cloud_mass_kg=3000)).pipelines.assign(pressure_mpa=4.0)), expected)
    assert_same_zones(run(run().pipelines.assign(pressure_mpa=4.0, cloud_mass_kg=3000)), expected)


def test_an_edited_rupture_length_changes_the_cloud():
    assert_same_zones(run(run().pipelines.assign(rupture_length_m=30)), run(pipes(rupture_length_m=30)))


def test_the_first_columns_beside_ours_are_no_obstacle_and_a_difference_is_a_warning():
    first = run(layer(STRAIGHT, diameter="DN1000", pressure="55 bar")).pipelines
    assert not noticed(run(first), "has another")
    lower = run(first.assign(pressure_mpa=4.0))
    assert_same_zones(lower, run(pipes(pressure_mpa=4.0)))
    assert noticed(lower, "'pressure' has another") == ["f1"]


def test_results_without_twins_are_told_by_their_outflow():
    stored = run(pipes(cloud_mass_kg=3000)).pipelines
    stored = stored.drop(columns=stored.filter(like="computed_").columns)
    assert run(stored).pipelines["cloud_mass_kg"][0] == 3000
    lower = run(stored.assign(pressure_mpa=4.0))
    assert radius(lower, "lel") == radius(run(pipes(pressure_mpa=4.0)), "lel")
    assert noticed(lower, "were computed again") == ["f1"]


def test_a_rate_that_stayed_behind_in_the_first_study_is_a_warning():
    first = run({"data": pipes(), "defaults": {"rupture_rate": "1e-3 /km/yr"}})
    assert noticed(run(first.pipelines), "now fails less often") == ["f1"]
    assert not noticed(run(run(pipes(rupture_rate="1e-3 /km/yr")).pipelines), "now fails less often")


def test_neither_a_lost_column_nor_capitals_nor_a_round_without_twins_bring_stale_masses_back():
    first, expected = run().pipelines, run(pipes(pressure_mpa=7.5))
    without_twins = run(first.drop(columns=first.filter(like="computed_").columns)).pipelines
    for table in (first.drop(columns=["tnt_kg", "rate_origin"]), without_twins):
        edited = table.assign(pressure_mpa=7.5).rename(
            columns=lambda name: name if name == "geometry" else name.upper()
        )
        assert_same_zones(run(edited), expected)


def test_estimated_people_follow_an_edit_and_stated_ones_stay():
    homes = layer([house(0, 50, 20), house(50, 50, 20)], storeys=1, people_day=[np.nan, 3], people_night=[np.nan, 4])
    again, fresh = (run(buildings=each.assign(storeys=9)).buildings for each in (run(buildings=homes).buildings, homes))
    pd.testing.assert_frame_equal(again[["people_day", "people_night"]], fresh[["people_day", "people_night"]])
    assert again["people_night"].to_numpy() == pytest.approx([90, 4], rel=1e-3)
