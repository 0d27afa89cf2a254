"""Overrides of the sources' values."""

import math

import pandas as pd
import pytest
import shapely

from gisrisk.errors import InputError
from gisrisk.inputs.log import Log
from gisrisk.inputs.overrides import Override, overridden
from gisrisk.inputs.toml_file import validated
from gisrisk.physics.gas import METHANE
from tests.inputs.sources import items, lines, rated, told
from tests.sites import STRAIGHT, noticed, pipes, run

RELEASE = {"rupture_length": "20 m", "cloud_mass": "1000 kg", "release_rate": "400 kg/s"}


def changed(layer, sources=("a",), **values):
    result, _ = overridden(layer, None, [Override(sources=sources, values=values)], METHANE, log := Log())
    log.raise_problems()
    return result, log


def release_of(layer, row=0):
    return layer.values.loc[row, [*RELEASE]].tolist()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"values": {"presure": "4 MPa"}}, "Did you mean 'pressure'"),
        ({"values": {"substance": "gas"}}, "not a field that can be"),
        ({"values": {"pressure": 4}}, "no unit"),
        ({"values": {"pressure": "400 MPa"}}, "impossible"),
        ({"values": {"pressure": ["4 MPa", "5 MPa"]}}, "not a value"),
        ({"values": {"fault_tree": None}}, "not a value"),
        ({"values": {"buried": "perhaps"}}, "not understood"),
        ({"values": {}}, "nothing to change"),
        ({"sources": [], "values": {"pressure": "4 MPa"}}, "Name the sources"),
        ({"values": {"fault_tree": "tree.toml", "failure_rate": "1e-4 /yr"}}, "no effect"),
        ({"values": dict.fromkeys(["failure_rate", "leak_rate", "rupture_rate"], "1e-4 /yr")}, "no effect"),
    ],
)
def test_a_bad_override_is_refused_when_it_is_made(table, words):
    with pytest.raises(InputError, match=words):
        validated(Override, table)


def test_ids_may_be_one_or_numbers_and_keys_in_any_case():
    assert Override(sources="a", values={"Pressure": "4 MPa"}) == Override(sources=["a"], values={"pressure": "4 MPa"})
    assert Override(sources=pd.Series([7, 8.0]), values={"buried": False}).sources == ("7", "8")


def test_only_the_named_source_changes_and_the_arguments_do_not():
    layer = lines(**RELEASE, rupture_rate="1e-4 /km/yr")
    values, stated, notices = layer.values.copy(), layer.stated.copy(), list(layer.log.notices)
    result, log = changed(layer, diameter="720x10", buried=False, soil="clay", failure_rate="1e-3 /yr")
    assert result.values.loc[0, ["diameter", "buried", "soil"]].tolist() == [pytest.approx(0.7), False, "clay"]
    assert result.values["buried"].dtype == bool
    assert result.values.iloc[1].equals(values.iloc[1])
    assert (layer.values.equals(values), layer.stated.equals(stated), layer.log.notices) == (True, True, notices)
    assert told(log, "overridden") == ["a"]
    assert {notice.layer for notice in log.notices} == {"pipelines"}


def test_overrides_apply_in_order_and_to_every_source_that_has_the_field():
    overrides = [
        Override(values={"pressure": "4 MPa", "volume": "9 m3"}),
        Override(sources=["b"], values={"pressure": "3 MPa"}),
    ]
    pipelines, equipment = overridden(lines(), items(), overrides, METHANE, log := Log())
    assert not log.problems
    assert pipelines.values["pressure"].tolist() == [4e6, 3e6]
    assert equipment.values[["pressure", "volume"]].fillna(0).to_numpy().tolist() == [[4e6, 9], [0, 0]]


@pytest.mark.parametrize(
    ("sources", "values", "equipment", "words"),
    [
        (["vesel"], {"pressure": "4 MPa"}, True, "Did you mean 'vessel'"),
        (["tank"], {"pressure": "4 MPa"}, True, "'tank': An override names it, but it is not a source"),
        (["a", "vessel"], {"volume": "9 m3"}, True, "'a': An override sets its volume"),
        (None, {"volume": "9 m3"}, False, "not a field of pipelines"),
    ],
)
def test_an_override_that_cannot_apply_is_a_problem(sources, values, equipment, words):
    override = Override(sources=sources, values=values)
    overridden(lines(), items() if equipment else None, [override], METHANE, log := Log())
    (problem,) = log.problems
    assert words in problem


def test_a_stated_release_follows_the_diameter():
    result, log = changed(lines(**RELEASE), diameter="DN1000")
    assert release_of(result) == pytest.approx([20 * 70 / 16, 1000 * 4 * 70 / 16, 400 * 4])
    assert told(log, "override_scales_release") == ["a"] * 3


def test_a_stated_release_follows_the_absolute_pressure():
    ratio, z = (7e6 + 101_325) / (5e6 + 101_325), METHANE.compressibility
    result, log = changed(lines(**RELEASE), pressure="7 MPa")
    assert release_of(result) == pytest.approx([20, 1000 * ratio * z(5e6) / z(7e6), 400 * ratio])
    assert len(told(log, "override_scales_release")) == 2


def test_what_the_override_gives_is_not_scaled_and_the_cloud_follows_its_length():
    result, _ = changed(lines(**RELEASE), diameter="DN1000", rupture_length="30 m", release_rate="500 kg/s")
    assert release_of(result) == pytest.approx([30, 1000 * 4 * 30 / 20, 500])


def test_a_release_that_is_not_stated_stays_so():
    assert all(map(math.isnan, release_of(changed(lines(), diameter="DN1000")[0])))


@pytest.mark.parametrize(
    ("diameter", "wall"), [("1020x12", 0.012), ("DN1000", math.nan), ("524x12", 0.012), ("DN500", 0.01)]
)
def test_a_new_diameter_brings_its_own_wall_or_none(diameter, wall):
    result, _ = changed(lines(diameter="520x10"), diameter=diameter)
    assert result.values["wall_in_size"].tolist() == pytest.approx([wall, 0.01], nan_ok=True)
    assert result.values["wall"][0] == pytest.approx(0.01 if math.isnan(wall) else wall)


def test_a_new_failure_rate_clears_the_rates_that_would_outrank_it():
    result, log = changed(lines(rupture_rate="1e-5 /km/yr", leak_rate="1e-4 /yr"), failure_rate="2e-3 /km/yr")
    rates = rated(result)[["rupture_per_m", "leak_per_m", "leak_per_item"]].to_numpy().tolist()
    assert rates == [pytest.approx([2e-7, 1.8e-6, 0]), pytest.approx([1e-8, 0, 1e-4])]
    assert told(log, "override_clears_rate") == ["a", "a"]


def test_a_rate_given_beside_it_is_kept_and_replaces_one_of_another_dimension():
    result, _ = changed(lines(rupture_rate="1e-5 /km/yr"), failure_rate="2e-3 /km/yr", rupture_rate="1e-4 /yr")
    assert rated(result).loc[0, ["rupture_per_m", "rupture_per_item", "leak_per_m"]].tolist() == pytest.approx(
        [0, 1e-4, 1.8e-6]
    )


def test_a_new_fault_tree_clears_all_three_rates():
    layer = lines(**dict.fromkeys(["rupture_rate", "leak_rate", "failure_rate"], "1e-4 /km/yr"))
    result, _ = changed(layer, fault_tree="tree.toml")
    assert result.values["fault_tree"][0] == "tree.toml"
    assert result.values.filter(like="_rate_per_").notna().sum(axis=1).tolist() == [0, 3]


def test_an_unlikely_value_is_doubted():
    assert told(changed(lines(), pressure="55 MPa")[1], "unlikely_value") == ["a"]


def test_the_value_already_there_changes_nothing():
    layer = lines(**RELEASE, diameter="720x10", failure_rate="1e-3 /km/yr", rupture_rate="5e-4 /km/yr")
    result, log = changed(layer, None, diameter="0.7 m", pressure="50 bar", buried=True, failure_rate="1e-6 /m/yr")
    pd.testing.assert_frame_equal(result.values, layer.values, check_exact=True)
    assert {notice.code for notice in log.notices} == {"overridden", "override_outranked"}


def test_a_source_that_only_shares_the_named_id_gets_a_warning():
    twins = pipes([STRAIGHT, shapely.LineString([(500, 0), (900, 0)])], id=["trunk", "trunk"])
    found = run(twins, overrides=[{"sources": "trunk", "values": {"pressure": "7.5 MPa"}}])
    assert noticed(found, "share its id") == ["trunk#2"]


@pytest.mark.parametrize(
    ("stated", "values"),
    [
        ({"soil": "medium", "isolated_length_km": 1}, {"soil": "clay", "isolated_length": "30 km"}),
        ({"rupture_rate": "1e-5 /km/yr"}, {"failure_rate": "1e-2 /km/yr", "isolation_time": "30 min"}),
    ],
)
def test_results_that_are_read_back_keep_an_override(stated, values, tmp_path):
    twins = pipes([STRAIGHT, shapely.LineString([(0, 900), (99, 900)])], **stated)
    first = run(twins, overrides=[{"sources": "f1", "values": values}], outputs=["geopackage"])
    first.save(tmp_path)
    again = run({"path": tmp_path / "results.gpkg", "layer": "pipelines"})
    for column in ("gas_lost_t", "burst_tnt_kg", "rupture_per_year"):
        assert again.pipelines[column].tolist() == pytest.approx(first.pipelines[column].tolist())
