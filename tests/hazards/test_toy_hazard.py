"""One file dropped into a copy of the package is a whole hazard."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.stats import norm

import gisrisk
from tests.sites import layer

# Both lie far beyond all that a DN100 rupture really does, so what reaches them is the toy's.
TO_VESSEL, TO_HOUSE = 500, 1000
RUN = """
import sys, pandas, gisrisk
site, settings = pandas.read_pickle("site.pkl"), {"analyses": ["exposure", "risk", "domino"], "domino": {"runs": 100}}
for name, more in {"drawn": {"hazards": ["lel", "toy"]}, "unnamed": {}}.items():
    results = gisrisk.run(gisrisk.Study(**site, **settings, **more, cell_size="100 m", outputs=["map", "report"]))
    pandas.to_pickle({each: getattr(results, each) for each in results.layers}, f"{name}.pkl")
    if "save" in sys.argv:
        results.save(name)
        break
"""


def run_in(folder, *arguments):
    command, paths = [sys.executable, "-c", RUN, *arguments], {"PYTHONPATH": str(folder)}
    done = subprocess.run(command, cwd=folder, env=os.environ | paths, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("toy")
    shutil.copytree(Path(gisrisk.__file__).parent, folder / "gisrisk")
    shutil.copy(Path(__file__).with_name("toy.py"), folder / "gisrisk" / "hazards")
    sizes = {"diameter_mm": [100, None], "pressure_mpa": [1, None], "volume_m3": 10}
    site = {
        "equipment": layer([shapely.Point(0, 0), shapely.Point(TO_VESSEL, 0)], kind="vessel", **sizes),
        "buildings": layer(shapely.Point(0, TO_HOUSE)),
    }
    pd.to_pickle(site, folder / "site.pkl")
    return folder


@pytest.fixture(scope="module")
def layers(folder):
    run_in(folder)
    return {name: pd.read_pickle(folder / f"{name}.pkl") for name in ("drawn", "unnamed")}


def test_the_toy_has_a_zone_that_holds_the_house(layers):
    zones, buildings = layers["drawn"]["zones"], layers["drawn"]["buildings"]
    assert zones.query("hazard == 'toy'")["radius_m"].tolist() == pytest.approx([1200])
    assert buildings["toy"].tolist() == ["toy_reach"]


def test_the_toys_blast_and_heat_put_the_house_at_risk(layers):
    by_blast = norm.cdf(5.13 + 1.37 * np.log(15e3 / 1e5) - 5)
    by_heat = norm.cdf(-36.38 + 2.56 * np.log(20 * 12.5e3 ** (4 / 3)) - 5)
    death = 1 - (1 - by_blast) * (1 - by_heat)
    house, rate = layers["drawn"]["buildings"].iloc[0], layers["drawn"]["equipment"]["rupture_per_year"].iloc[0]
    assert house["risk_per_year"] == pytest.approx(rate * death, rel=0.03)
    assert house["lethality"] == pytest.approx(death, rel=0.03)


def test_the_toys_blast_and_heat_fail_the_vessel(layers):
    links = layers["drawn"]["domino_links"].set_index("vector")
    minutes = np.exp(-0.947 * np.log(50) + 8.835 * 10**0.032) / 60
    probits = {"overpressure": -42.44 + 4.33 * np.log(60e3), "heat": 9.25 - 1.847 * np.log(minutes)}
    assert links["probability"].to_dict() == pytest.approx({k: norm.cdf(v - 5) for k, v in probits.items()}, rel=2e-3)
    assert links.loc["overpressure", "overpressure_kpa"] == pytest.approx(60, rel=2e-3)
    assert links.loc["heat", "heat_flux_kw_m2"] == pytest.approx(50, rel=2e-3)


def test_a_study_that_does_not_name_the_toy_draws_the_usual_seven_and_has_the_same_figures(layers):
    drawn, unnamed = layers["drawn"], layers["unnamed"]
    usual = ["destruction", "lel", "jet_fire", "thermal", "pir", "primary_wave", "fragments"]
    assert unnamed["zones"]["hazard"].unique().tolist() == usual
    assert unnamed["buildings"]["risk_per_year"].equals(drawn["buildings"]["risk_per_year"])
    assert unnamed["domino_links"].equals(drawn["domino_links"])


def test_the_toy_is_on_the_map_and_in_the_report(folder):
    run_in(folder, "save")
    for page in ("map.html", "report.html"):
        text = (folder / "drawn" / page).read_text(encoding="utf-8")
        assert all(part in text for part in ("Toy hazard", "Toy reach", "#123456")), page


def test_the_toys_blast_and_heat_load_the_house(layers):
    house = layers["drawn"]["buildings"].iloc[0]
    assert house[["overpressure_kpa", "heat_flux_kw_m2"]].tolist() == pytest.approx([15, 12.5], rel=1e-3)
    damage = norm.cdf(-0.26 * np.log((17_500 / 15e3) ** 8.4 + (290 / 250) ** 9.3))
    assert layers["drawn"]["ruptures"]["heavily_damaged"].tolist() == pytest.approx([damage], rel=1e-2)
