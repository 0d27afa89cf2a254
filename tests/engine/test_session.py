"""A session gives what a fresh run gives, whatever it has seen before, and computes only what has changed."""

import os
import pickle
import shutil
import threading

import numpy as np
import pytest
import rasterio
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import gisrisk
from tests.laws.random_sites import quick, seeds
from tests.sites import LOCAL, house, layer, pipes

LINES = [shapely.LineString([(-200, y), (200, y)]) for y in (0, 3)]
HOUSES = [house(x, y) for x, y in ((-60, 25), (0, 40), (70, -50), (10, 300))]
TREE = 'format = 1\n[events]\nhit = {{ probability = {} }}\n[gates]\nloss = {{ or = ["hit"] }}\n'


def write(folder, name, rng):
    """An input, with other content each time."""
    if name == "people.tif":
        place = {"crs": LOCAL, "transform": rasterio.Affine(100, 0, -1000, 0, -100, 1000)}
        with rasterio.open(folder / name, "w", "GTiff", 20, 20, 1, dtype="float32", **place) as file:
            file.write(rng.uniform(0, 9, (1, 20, 20)).astype("float32"))
    elif name == "tree.toml":
        (folder / name).write_text(TREE.format(rng.uniform(1e-4, 1e-3)))
    elif name == "repairs.csv":
        (folder / name).write_text(f"id,element,cost,rate\nr,f1,{rng.integers(1, 9)},1e-6 /km/yr\n")
    else:
        layers = {
            "pipes.shp": pipes(LINES, diameter_mm=[150, int(rng.choice([100, 200]))]).rename(
                columns={"diameter_mm": "dn", "pressure_mpa": "maop"}
            ),
            "houses.gpkg": layer(HOUSES, use=["house", "school", None, "shop"], people=rng.integers(1, 60, 4)),
            "flame.gpkg": layer(shapely.Point(rng.uniform(-100, 100), 8)),
        }
        (folder / name).unlink(missing_ok=True)
        layers[name].to_file(folder / name)


FILES = ["pipes.shp", "houses.gpkg", "flame.gpkg", "people.tif", "tree.toml", "repairs.csv"]
KEYS = {
    "name": ["Another"],
    "language": ["uk", None],
    "spacing": ["25 m", "50 m"],
    "cell_size": ["30 m", "50 m"],
    "hazards": [["lel"], ["thermal", "pir"], None],
    "outputs": [["map"], None],
    "analyses": [["zones"], ["landuse"], ["exposure", "domino"], None, None],
    "rupture_zones": ["all", None],
    "measures": [
        [{"kind": "slab", "source": "f1", "end": "100 m", "cost": 1}],
        [{"kind": "pressure", "source": "f1", "value": "2 MPa"}],
    ],
    "causes": [{"ruptures": {"excavation": 0.5}}],
    "landuse": [{"rules": name} for name in ("ua", "us", "nl", "uk")],
    "domino": [{"in_risk": True}, {"seed": 1}, {"threshold": 0.2}, {"protected": {"f2": {"crater": 0.5}}}],
    "constants": [{"day_share": 0.6}, {"housing_m2_per_person": 10}, {"crater_failure": 0.3}, None],
    "models": [{"thermal_probit": "eisenberg"}, {"jet_fire": "multipoint"}, None],
    "air": [{"humidity": "30 %"}, None],
    "gas": [{"composition": {"methane": 0.9, "ethane": 0.1}}, None],
    "factors": [{"road": 5}, None],
    "context": [layer(shapely.LineString([(50, -99), (50, 99)]), kind="road"), None],
    "equipment": [layer(shapely.Point(0, 12), kind="vessel", diameter_mm=100, pressure_mpa=4), None],
    "stations": [layer(shapely.box(-30, -20, 30, 20), kind="compressor"), None],
    "parcels": [layer(shapely.box(0, 0, 300, 300)), None],
    "ignition": ["flame.gpkg", None],
    "population": ["people.tif", None],
    "repairs": [{"path": "repairs.csv", "budget": 5}, None],
    "transects": [{"source": "f2", "chainage": "30 m"}, None],
}
FIELDS = [
    *({"pressure": f"{each} MPa"} for each in (2, 7)),
    *({"rupture_rate": f"{each} /km/yr"} for each in (0, 1e-3)),
    {"diameter": "DN200"},
    {"buried": False},
    {"fault_tree": "tree.toml"},
]


def study_in(folder):
    for name in FILES:
        write(folder, name, np.random.default_rng(0))
    (folder / "study.toml").write_text(
        'format = 1\nspacing = "50 m"\ncell_size = "50 m"\nbuildings = "houses.gpkg"\ndomino = { runs = 100 }\n'
        'pipelines = { path = "pipes.shp", units = { pressure = "MPa" } }\n'
    )
    return gisrisk.Study.from_file(folder / "study.toml")


@pytest.fixture
def study(tmp_path):
    return study_in(tmp_path)


def assert_identical(results, expected):
    assert results.summary == expected.summary
    for name in expected.layers:
        assert_frame_equal(getattr(results, name), getattr(expected, name), check_exact=True)
    assert results._outcome.surface == expected._outcome.surface


def tasks_of(session, study):
    seen = set()
    session.run(study, progress=lambda task, *_: seen.add(task))
    return seen - {"Reading inputs"}


@settings(quick, max_examples=quick.max_examples - 2)
@given(seed=seeds, memory=st.sampled_from([2e9, 3e5]))
def test_after_any_changes_a_session_gives_what_a_fresh_run_gives(tmp_path_factory, seed, memory):
    folder, rng = tmp_path_factory.mktemp("changes"), np.random.default_rng(seed)
    session, seen = gisrisk.Session(memory=memory), [study_in(folder)]

    def one_of(choices):
        return choices[rng.integers(len(choices))]

    session.run(seen[0])
    for _ in range(9):
        study = one_of([seen[-1]] * 3 * len(seen) + seen)
        for kind in rng.choice(["key", "key", "key", "field", "file"], rng.integers(1, 4)):
            if kind == "key":
                study = study.replace(**{(key := one_of(list(KEYS))): one_of(KEYS[key])})
            elif kind == "field":
                study = study.with_sources(one_of(["f1", "f2"]), **one_of(FIELDS))
            else:
                write(folder, one_of(FILES), rng)
        seen.append(study)
        assert_identical(session.run(study), gisrisk.run(study))
        if rng.random() < 0.25:
            plot = layer(house(*rng.uniform(-80, 80, 2)))
            assert session.site(study, plot, use="school") == gisrisk.site(study, plot, use="school")


def test_only_what_a_change_touches_is_computed_again(study):
    session = gisrisk.Session()
    assert {"Zones", "Rupture points", "Domino effects", "Individual risk"} <= tasks_of(session, study)
    assert tasks_of(session, study.replace(name="Another")) == set()
    assert tasks_of(session, study.replace(language="uk")) == {"Planning"}
    rated = tasks_of(session, study.with_sources(rupture_rate="1e-3 /km/yr"))
    assert "Individual risk" in rated
    assert not {"Zones", "Rupture points", "Domino effects"} & rated
    assert tasks_of(session, study) == set()


def test_twice_the_rates_give_twice_the_risk_and_a_lower_pressure_less(study):
    session = gisrisk.Session()
    once, twice = (study.with_sources(failure_rate=f"{n}e-3 /km/yr") for n in (1, 2))
    risk = [session.run(each).buildings.set_index("id")["risk_per_year"] for each in (once, twice)]
    assert risk[1].to_numpy() == pytest.approx(2 * risk[0].to_numpy(), rel=1e-6, abs=0)
    assert session.run(once.with_sources(pressure="2 MPa")).buildings["risk_per_year"].max() < 0.9 * risk[0].max()


def test_a_companion_file_that_keeps_its_size_and_time_is_seen_to_change(study, tmp_path):
    session, table = gisrisk.Session(), tmp_path / "pipes.dbf"
    assert session.run(study).pipelines["diameter_mm"][0] == 150
    stat = table.stat()
    table.write_bytes(table.read_bytes().replace(b" 150", b" 300"))
    os.utime(table, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert session.run(study).pipelines["diameter_mm"][0] == 300
    table.unlink()
    with pytest.raises(gisrisk.InputError, match=r"pipes\.dbf is missing"):
        session.run(study)


def test_a_raster_that_is_swapped_during_a_run_leaves_nothing_behind(study, tmp_path):
    session, study = gisrisk.Session(), study.replace(population="people.tif", analyses="exposure")
    shutil.copy(tmp_path / "people.tif", tmp_path / "first")

    def swap(task, done, _):
        if (task, done) == ("Buildings and people", 0):
            write(tmp_path, "people.tif", np.random.default_rng(1))

    session.run(study, progress=swap)
    shutil.copy(tmp_path / "first", tmp_path / "people.tif")
    assert_identical(session.run(study), gisrisk.run(study))


def test_edits_to_a_frame_are_seen_and_edits_to_results_are_not_kept():
    session, frame = gisrisk.Session(), pipes(diameter_mm=300)
    study = gisrisk.Study(pipelines=frame, analyses="zones")
    first = session.run(study)
    first.zones.loc[:, "radius_m"] = 0.0
    first.summary["levels"].clear()
    assert_identical(session.run(study), gisrisk.run(study))
    frame.loc[0, "diameter_mm"] = 500
    assert session.run(study).pipelines["diameter_mm"][0] == 500


@pytest.mark.parametrize("during", ["Zones", "Domino effects", "Individual risk"])
def test_a_cancelled_run_stops_and_its_session_goes_on(study, during):
    session, cancel, steps = gisrisk.Session(), threading.Event(), []

    def progress(task, *_):
        steps.append(task)
        if task == during:
            cancel.set()

    with pytest.raises(gisrisk.CancelledError):
        session.run(study, progress=progress, cancel=cancel)
    assert steps.index(during) == len(steps) - 1
    assert_identical(session.run(study), gisrisk.run(study))


def test_a_problem_is_reported_each_time_and_spoils_nothing(study):
    session = gisrisk.Session()
    for _ in range(2):
        with pytest.raises(gisrisk.InputError, match="f9"):
            session.run(study.with_sources("f9", pressure="2 MPa"))
    assert_identical(session.run(study), gisrisk.run(study))


def test_a_session_stays_within_its_memory(study):
    session = gisrisk.Session(memory=1e5)
    session.run(study)
    assert 0 < sum(each.size for each in session._memories) <= 1e5


def test_tables_merge_and_the_study_itself_stays_as_it_was():
    frame = pipes().drop(columns=["diameter_mm", "pressure_mpa"])
    size = {"Diameter": "DN500", "pressure": "5 MPa"}
    study = gisrisk.Study(
        pipelines={"data": frame, "defaults": size}, analyses="zones", gas={"composition": {"methane": 1}}
    )
    size["pressure"] = "9 MPa"

    def sizes(study):
        return gisrisk.run(study).pipelines[["diameter_mm", "pressure_mpa", "length_m"]].round().iloc[0].tolist()

    assert sizes(study.replace(pipelines={"defaults": {"diameter": "DN300"}})) == [300, 5, 1000]
    assert sizes(study.replace(pipelines=layer(LINES[0]))) == [500, 5, 400]
    assert sizes(pickle.loads(pickle.dumps(study))) == sizes(study) == [500, 5, 1000]
    mixed = study.replace(gas={"composition": {"methane": 0.9, "ethane": 0.1}})
    assert (
        gisrisk.run(mixed.replace(gas={"composition": {"methane": 1}})).summary["gas"]
        == gisrisk.run(study).summary["gas"]
    )
    with pytest.raises(gisrisk.InputError, match="Did you mean 'spacing'"):
        study.replace(spaceing="5 m")


def test_a_change_of_the_active_geometry_is_seen():
    session, frame = gisrisk.Session(), pipes().assign(other=pipes(LINES[0]).geometry)
    studies = (gisrisk.Study(pipelines=frame.set_geometry(name), analyses="zones") for name in ("geometry", "other"))
    assert [session.run(each).pipelines["length_m"][0] for each in studies] == pytest.approx([1000, 400], rel=1e-4)


@pytest.mark.parametrize(
    "change", [{"override": None}, {"pipelines": {"wher": None}}, {"constants": {"day_shar": None}}]
)
def test_a_misspelt_key_is_not_taken_as_removed(change):
    with pytest.raises(gisrisk.InputError, match=r"to remove\. Did you mean"):
        gisrisk.Study(pipelines=pipes(), constants={"day_share": 0.5}).replace(**change)


def test_a_copy_of_a_study_keeps_what_a_program_put_on_it():
    study = gisrisk.Study(pipelines=pipes())
    study.client = "the council"
    assert pickle.loads(pickle.dumps(study)).client == "the council"
