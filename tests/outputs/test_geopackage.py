import hashlib
import json
from xml.etree import ElementTree

import geopandas as gpd
import pyogrio
import pytest

import gisrisk

PROMISED = {
    "pipelines": "id diameter_mm pressure_mpa",
    "equipment": "id diameter_mm pressure_mpa",
    "ruptures": "rupture_id source_id chainage_m length_m buildings p_delayed_ignition fatalities",
    "zones": "source_id hazard level radius_m model",
    "rupture_zones": "source_id hazard level radius_m model rupture_id",
    "buildings": "id source_id distance_m destruction lel jet_fire overpressure_kpa impulse_pa_s risk_per_year",
    "risk_contours": "level_per_year",
    "domino_links": "source_id target_id vector probability",
    "fn_curve": "n frequency_per_year",
    "notices": "layer feature_id message",
}


@pytest.mark.parametrize("name", PROMISED)
def test_layers_have_their_promised_columns(demo, demo_folder, name):
    stored = pyogrio.read_dataframe(demo_folder / "results.gpkg", layer=name)
    assert set(PROMISED[name].split()) <= set(stored.columns)
    assert len(stored) == len(getattr(demo, name))
    assert "geometry" not in stored or stored.is_valid.all()


def test_every_drawn_layer_has_a_default_style(demo, demo_folder):
    styles = pyogrio.read_dataframe(demo_folder / "results.gpkg", layer="layer_styles").set_index("f_table_name")
    assert set(styles.index) == {name for name in demo.layers if isinstance(getattr(demo, name), gpd.GeoDataFrame)}
    assert styles["useAsDefault"].all()
    rules = ElementTree.fromstring(styles["styleQML"]["zones"].strip()).iter("rule")
    assert len(list(rules)) == len(demo.zones.groupby(["hazard", "level"]))


def test_the_summary_records_the_run(demo, demo_study, demo_folder):
    summary = json.loads((demo_folder / "summary.json").read_text(encoding="utf-8"))
    assert (summary["format"], summary["gisrisk"]) == (1, gisrisk.__version__)
    assert summary["counts"]["buildings"] == len(demo.buildings)
    assert summary["constants"]["class_1_potential"]["status"] == "provisional"
    route = next(entry for entry in summary["inputs"] if entry["role"] == "pipelines")
    assert route["sha256"] == hashlib.sha256((demo_study.parent / route["path"]).read_bytes()).hexdigest()


def test_saved_results_open_again(demo, demo_folder, tmp_path):
    again = gisrisk.Results.load(demo_folder)
    assert again.summary == demo.summary
    assert list(again.buildings["id"]) == list(demo.buildings["id"])
    assert [file.name for file in again.save(tmp_path)] == [file.name for file in demo.save(tmp_path)]
