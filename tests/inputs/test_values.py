import numpy as np
import pytest
import shapely

from gisrisk import InputError
from gisrisk.inputs import units
from tests.sites import STRAIGHT, layer, noticed, pipes, refusal, run

TWO = [STRAIGHT, shapely.LineString([(0, 100), (100, 100)])]


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("1000 mm", 1),
        ("DN1000", 1),
        ("Ду 1000", 1),
        ("40 in", 1.016),
        ('40"', 1.016),
        ("1,02 м", 1.02),
        ("1 020мм", 1.02),
        ("1020x12", 0.996),
        ("Ø530х7,5 мм", 0.515),
    ],
)
def test_diameters(text, metres):
    assert units.DIAMETER.parse(text) == pytest.approx(metres)


@pytest.mark.parametrize(
    ("text", "pascals"),
    [
        ("5,5 МПа", 5.5e6),
        ("55 bar", 5.5e6),
        ("56 kgf/cm2", 5_491_724),
        ("56 кгс/см²", 5_491_724),
        ("800 psig", 5_515_806),
        ("70 bara", 6_898_675),
        ("5,500 MPa", 5.5e6),
    ],
)
def test_pressures_are_gauge(text, pascals):
    assert units.PRESSURE.parse(text) == pytest.approx(pascals, abs=1)


@pytest.mark.parametrize(
    "text", ["1000", "1000 m", "-5 mm", "0 mm", "nan mm", "1,000 mm", "500-700 mm", "5 kg", "2x1000", "", "1.2.3 mm"]
)
def test_what_is_no_diameter(text):
    with pytest.raises(InputError):
        units.DIAMETER.parse(text)


def test_a_bare_number_is_never_guessed():
    route = layer(STRAIGHT, diameter=1000, pressure=5.5)
    assert 'units = { diameter = "mm" }' in refusal(route)
    assert run({"data": route, "units": {"diameter": "mm", "pressure": "bar"}}).pipelines["pressure_mpa"][0] == 0.55


def test_a_mapped_column_brings_its_unit():
    route = layer(STRAIGHT, size_in=40, peak_bar=60)
    pipe = run({"data": route, "columns": {"diameter": "SIZE_IN", "pressure": "peak_bar"}}).pipelines.iloc[0]
    assert (pipe.diameter_mm, pipe.pressure_mpa) == (1016, 6)


def test_two_units_for_one_column_are_refused():
    assert "names its unit" in refusal({"data": pipes(), "units": {"pressure": "bar"}})


@pytest.mark.parametrize("value", [-500, 0, np.inf, 1e6, "NaN", True, [500]])
def test_the_impossible_is_refused_even_with_a_default(value):
    message = refusal({"data": pipes(TWO, diameter_mm=[1000, value]), "defaults": {"diameter": "DN500"}})
    assert "feature 'f2': Column 'diameter_mm'" in message


def test_a_gap_needs_a_default_and_is_noticed():
    route = pipes(TWO, diameter_mm=[1000, np.nan])
    assert "feature 'f2': There is no diameter" in refusal(route)
    results = run({"data": route, "defaults": {"diameter": "DN500"}})
    assert list(results.pipelines["diameter_mm"]) == [1000, 500]
    assert noticed(results, "the default, DN500, was used") == ["f2"]


def test_a_default_that_hides_a_column_is_noticed():
    route = layer(STRAIGHT, diameter_mm=500, pressure_hpa=74000)
    assert noticed(run({"data": route, "defaults": {"pressure": "1 MPa"}}), "not the values in 'pressure_hpa'")


def test_the_unlikely_is_flagged():
    results = run(pipes(TWO, diameter_mm=[0.5, 500], pressure_mpa=[5.5, 55]))
    assert noticed(results, "is unlikely") == ["f1", "f2"]


def test_repeated_and_missing_ids():
    results = run(pipes([*TWO, shapely.LineString([(0, 200), (9, 200)])], id=["a", "a", None]))
    assert list(results.pipelines["id"]) == ["a", "a#2", "#3"]
    assert noticed(results, "repeats") == ["a#2"]


def test_equipment_that_shares_an_id_with_a_pipeline_keeps_its_own_zones():
    results = run(pipes(), equipment=pipes(shapely.Point(0, 50), kind="vessel"))
    assert set(results.zones["source_id"]) == {"f1", "equipment f1"}


def test_equipment_with_half_a_size_is_refused():
    assert "There is no pressure" in refusal(equipment=layer(shapely.Point(0, 0), kind="vessel", diameter_mm=500))
