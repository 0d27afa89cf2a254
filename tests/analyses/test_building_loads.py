"""How often each building sees each load, against closed forms and brute force."""

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq
from scipy.stats import norm

import gisrisk
from gisrisk import physics
from gisrisk.physics.radiation import Burning
from tests.analyses.test_domino import BLAST, MASS, beside, vessels
from tests.sites import house, layer, pipes, run_all

LINE = shapely.LineString([(-2000, 0), (2000, 0)])
RATE = {"rupture_rate": "1e-4 /km/yr"}
ONE_END = float(physics.friction_outflow(1.0, 5.5e6, 8000).released(20)) / 20


@pytest.fixture
def only(tmp_path):
    """Settings under which half of all ruptures have one effect, and the others none."""

    def settings(effect):
        (tmp_path / "tree.toml").write_text(BLAST.replace("explosion", effect))
        return {"event_trees": dict.fromkeys(["buried", "above_ground"], tmp_path / "tree.toml"), "cell_size": "500 m"}

    return settings


def curve(results, load, building="f1", column="frequency_per_year"):
    rows = results.building_loads.query("id == @building and load == @load")
    return rows["level"].to_numpy() * 1e3, rows[column].to_numpy()


def blast_radius(pressure):
    return brentq(lambda r: physics.overpressure(MASS, r) - pressure, 1, 1e4)


@pytest.mark.parametrize("width", [0, 60])
def test_overpressure_beside_a_line_comes_from_the_chord_of_each_level(only, width):
    home = layer(house(0, 90, width) if width else shapely.Point(0, 90))
    levels, found = curve(
        run_all(pipes(LINE, cloud_mass_kg=MASS, **RATE), buildings=home, **only("explosion")), "overpressure"
    )
    radii = np.array([blast_radius(each) for each in levels])
    assert found == pytest.approx(0.5e-7 * (2 * np.sqrt((radii**2 - 90**2).clip(0)) + width * (radii > 90)), rel=0.005)
    assert found[-1] == 0 < found[-2]


@pytest.mark.parametrize("offset", [40, 150, 330])
def test_heat_of_jets_along_a_buried_line_equals_brute_force(only, offset):
    levels, found = curve(
        run_all(pipes(LINE, **RATE), buildings=layer(shapely.Point(0, offset)), **only("jets")), "heat"
    )
    flux = Burning().twin_jet_flux(ONE_END, np.arange(-1500, 1500.0), offset)
    assert found == pytest.approx(0.5e-7 * (flux > levels[:, None]).sum(axis=1), rel=0.03)


@pytest.mark.parametrize("is_line", [False, True])
def test_heat_of_jets_that_may_point_anywhere_equals_brute_force(only, is_line):
    site = {"pipelines": pipes(LINE, buried=False, **RATE)} if is_line else {"equipment": vessels([(0, 0)])}
    levels, found = curve(run_all(**site, buildings=layer(shapely.Point(0, 280)), **only("jets")), "heat")
    distance, angle = (
        np.hypot(np.arange(-1500, 1500.0, 5) if is_line else [0], 280)[:, None],
        np.radians(np.arange(0.5, 90)),
    )
    flux = Burning().twin_jet_flux(ONE_END, distance * np.cos(angle), distance * np.sin(angle))
    expected = 0.5 * (5e-7 if is_line else 1e-4) * (flux > levels[:, None, None]).mean(axis=2).sum(axis=1)
    assert found == pytest.approx(expected, rel=0.03, abs=0.02 * expected[0] * (not is_line))


def test_escalation_adds_the_levels_that_only_the_second_blast_reaches(only):
    items = vessels([(0, 0), (40, 0)]).assign(rupture_rate=["1e-4 /yr", "0 /yr"])
    results = run_all(equipment=items, buildings=layer(shapely.Point(140, 0), id=["home"]), **only("explosion"))
    (levels, alone), (_, both) = (
        curve(results, "overpressure", "home", name) for name in ("frequency_per_year", "with_domino_per_year")
    )
    first, second = physics.overpressure(MASS, 140) > levels, physics.overpressure(MASS, 100) > levels
    chain = 0.25 * norm.cdf(-47.44 + 4.33 * np.log(physics.overpressure(MASS, 40)))
    assert (second & ~first).any()
    assert alone == pytest.approx(0.5e-4 * first)
    assert both == pytest.approx(alone + 1e-4 * chain * (second & ~first), rel=1e-3)


def test_the_stations_own_buildings_have_loads_with_no_buildings_layer(only):
    items = beside(
        shapely.box(-200, -200, 200, 200),
        kind=["compressor", "building"],
        height_m=[None, 45],
        cloud_mass_kg=[MASS, None],
    )
    results = run_all(equipment=items, **only("explosion"))
    levels, found = curve(results, "overpressure", "f2")
    assert found == pytest.approx(0.5e-4 * (physics.overpressure(MASS, 45) > levels))
    assert set(results.building_loads["layer"]) == {"equipment"}


def test_the_demo_has_a_curve_for_each_occupied_building_of_the_station(demo, demo_folder):
    names = [each["name"] for each in demo.summary["building_loads"]["on_site"]]
    assert names == ["Compressor hall", "Control room", "Workshop", "Gatehouse"]
    page = (demo_folder / "report.html").read_text("utf-8")
    assert all(f"Loads on “{name} (b" in page for name in names)
    loads = demo.building_loads
    assert set(demo.buildings["id"]) < set(loads["id"])
    assert (loads["with_domino_per_year"] >= loads["frequency_per_year"]).all()
    falling = loads.groupby(["id", "load"])[["frequency_per_year", "with_domino_per_year"]].diff().dropna()
    assert (falling <= 1e-12).all(axis=None)
    assert len(demo.plot("building_loads", building="b5").axes) == 2
    with pytest.raises(gisrisk.InputError, match="no loads on a building 'b0'"):
        demo.plot("building_loads", building="b0")
