import numpy as np
import pytest

from gisrisk.errors import InputError
from gisrisk.inputs.defects import DefectsSpec, assess_defects, read_defects
from gisrisk.inputs.log import Log
from gisrisk.inputs.toml_file import validated

PIPE = {"wall": "12 mm", "smys": "360 MPa", "growth_rate": "0.2 mm/yr"}


@pytest.fixture
def read(tmp_path):
    def call(text, **keys):
        (tmp_path / "ili.csv").write_text(text, encoding="utf-8")
        spec, log = validated(DefectsSpec, {"path": "ili.csv", "defaults": PIPE} | keys), Log()
        return read_defects(spec, tmp_path, log), spec, log

    return call


def assess(layer, spec):
    return assess_defects(layer, spec, np.full(len(layer), 1.0), np.full(len(layer), 5.5e6))


def test_the_reference_defect_read_in_inches_has_its_burst_pressure(read):
    text = "chainage_ft,depth_in,length_in,wall_in,smys_ksi,growth_mpy\n1000,0.1,7.5,0.438,52,0\n"
    layer, spec, _ = read(text, defaults={})
    found = assess_defects(layer, spec, np.array([(30 - 2 * 0.438) * 0.0254]), np.array([5e6]))
    assert found["burst_pressure_mpa"][0] == pytest.approx(1498.9 * 0.00689476, abs=5e-4)
    assert layer.values["chainage"][0] == pytest.approx(304.8)
    assert layer.values["source"].tolist() == [None]


@pytest.mark.parametrize(
    ("header", "cell", "keys"),
    [
        ("depth_mm", "3", {}),
        ("Depth (%WT)", "25", {}),
        ("depth", "25 %", {}),
        ("depth_pct", "3 mm", {}),
        ("D", "25", {"columns": {"depth": "D"}, "units": {"depth": "%"}}),
        ("note", "", {"defaults": PIPE | {"depth": "25 %"}}),
    ],
)
def test_depth_is_a_length_or_a_share_of_the_wall(read, header, cell, keys):
    layer, spec, _ = read(f"id,pipeline,chainage_km,length_mm,{header}\nA,7,1.5,100,{cell}\n", years=6, **keys)
    assert layer.values[["id", "source", "chainage"]].values.tolist() == [["A", "7", 1500]]
    assert assess(layer, spec)["depth_share"][0] == pytest.approx((3 + 6 * 0.2) / 12)


@pytest.mark.parametrize(
    ("cell", "complaint"),
    [("3", "no unit"), ("-3 mm", "impossible"), ("120 %", "impossible"), ("13 mm", "deeper"), ("", "no depth")],
)
def test_a_bad_depth_names_its_file_and_defect(read, cell, complaint):
    layer, _, log = read(f"id,chainage_m,length_mm,depth\nA,5,100,2 mm\nB,9,100,{cell}\n")
    (problem,) = log.problems
    assert layer is None
    assert "ili.csv [defects], feature 'B'" in problem
    assert complaint in problem


def test_defects_past_their_limit_are_warned_of_and_likely_to_fail(read):
    text = "id,chainage_m,length_mm,depth_%\nmild,1,50,15\nlong,2,2000,70\ndeep,3,10,88\nhole,4,10,99\n"
    layer, spec, log = read(text, years="3 yr")
    found = assess(layer, spec).set_index(layer.ids)
    assert {notice.feature_id for notice in log.notices if notice.severity == "warning"} == {"long", "deep", "hole"}
    assert found["rupture_per_year"]["long"] > 0.9
    assert found["leak_per_year"][["deep", "hole"]].min() > 0.9
    assert found.loc["hole", ["depth_share", "burst_pressure_mpa"]].tolist() == [1, 0]
    assert found.loc["mild", ["rupture_per_year", "leak_per_year"]].sum() < 1e-6


def test_wider_scatter_makes_a_mild_defect_likelier_to_fail(read):
    text = "chainage_m,length_mm,depth_%\n1,300,30\n"
    usual, wide = (assess(*read(text, **keys)[:2])["rupture_per_year"][0] for keys in ({}, {"depth_scatter": "15 %"}))
    assert wide > 100 * usual


def test_fractions_under_a_percent_heading_are_warned_of(read):
    *_, log = read("chainage_m,length_mm,depth_%\n1,300,0.35\n")
    assert any("multiply" in notice.message for notice in log.notices)


def test_an_inspection_that_found_nothing_gives_an_empty_table(read):
    assert assess(*read("chainage_m,length_mm,depth_%\n")[:2]).shape == (0, 4)


@pytest.mark.parametrize("keys", [{"years": 0}, {"depth_scatter": 0.1}, {"strength_scatter": "0 %"}])
def test_bad_settings_are_refused_by_name(read, keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        read("", **keys)
