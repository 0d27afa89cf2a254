"""From dropped files to an ordinary study."""

import tomllib

import pytest
import shapely

import gisrisk
from gisrisk.inputs import packed
from gisrisk.workbench import new_study
from gisrisk.workbench.bench import Bench, Job
from gisrisk.workbench.form import Answers
from gisrisk.workbench.uploads import Uploads
from tests.sites import STRAIGHT, house, layer, pipes


class Desk:
    """The form, without the server."""

    def __init__(self, folder, monkeypatch):
        monkeypatch.setattr(Uploads, "folder", folder)
        monkeypatch.setattr(Uploads, "datasets", property(lambda _: self.datasets()))
        self.folder, self.bench = folder, Bench(folder, None)

    def datasets(self):
        return sorted(each.name for each in self.folder.iterdir() if each.suffix in (".gpkg", ".shp", ".csv"))

    def send(self, about=(), **answers):
        asked = Answers(answers={key.replace("__", "."): value for key, value in answers.items()}, about=dict(about))
        sent = new_study.create(Job(self.bench), asked)
        self.fields = {each["name"]: each for each in sent.get("fields", [])}
        return {name for name, each in self.fields.items() if each["problems"]}

    def results(self):
        study = gisrisk.Study.from_file(self.folder / "study.toml")
        return gisrisk.run(study.replace(analyses=["zones"], landuse=None))


@pytest.fixture
def desk(tmp_path, monkeypatch):
    return Desk(tmp_path, monkeypatch)


def test_it_asks_for_the_system_the_column_and_the_unit_and_guesses_none(desk, tmp_path):
    layer(STRAIGHT, bore_x=20, pressure=55).to_crs(32635).to_file(tmp_path / "траса.shp")
    (tmp_path / "траса.prj").unlink()
    assert desk.send() == {"pipelines.crs", "pipelines.defaults.diameter", "pipelines.units.pressure", "rules"}
    answers = {"pipelines__crs": "EPSG:32635", "pipelines__columns__diameter": "bore_x"}
    assert desk.send(**answers) == {"pipelines.units.diameter", "pipelines.units.pressure"}
    assert (desk.fields["rules"]["value"], desk.fields["pipelines.units.pressure"]["value"]) == ("ua", "")
    assert not (tmp_path / "study.toml").exists()
    assert desk.send(**answers, pipelines__units__diameter="in", pipelines__units__pressure="bar") == set()
    pipe = desk.results().pipelines.iloc[0]
    assert (pipe.diameter_mm, pipe.pressure_mpa) == pytest.approx((508, 5.5))
    assert pipe.geometry.centroid.coords[0] == pytest.approx((26.97, 49.65), abs=1e-5)
    assert "TO DO:" not in (tmp_path / "study.toml").read_text("utf-8")


def test_it_asks_which_layers_and_where_the_buildings_are(desk, tmp_path):
    for name, bore in {"pipelines": 300, "pipelines planned": 700, "roads": 100}.items():
        pipes(diameter_mm=bore, id=[name]).to_file(tmp_path / "all.gpkg", layer=name)
    layer(house(0, 50)).to_file(tmp_path / "all.gpkg", layer="homes")
    assert desk.send() == {"pipelines.layer", "buildings.path"}
    assert desk.send(pipelines__layer="pipelines\npipelines planned", buildings__path="all.gpkg") == set()
    assert tomllib.loads((tmp_path / "study.toml").read_text("utf-8"))["buildings"]["path"] == "all.gpkg"
    assert desk.results().pipelines["diameter_mm"].tolist() == [300, 700]


def test_a_file_is_taken_by_its_name_only_if_its_shapes_fit(desk, tmp_path):
    pipes().to_file(tmp_path / "station outlet.gpkg")
    layer(house(0, 50)).to_file(tmp_path / "buildings near the pipeline.gpkg")
    layer(house(0, -50, 100)).to_file(tmp_path / "fence.gpkg")
    desk.send(rules="none of them")
    assert [desk.fields[f"{role}.path"]["value"] for role in ("pipelines", "buildings", "equipment", "stations")] == [
        *("station outlet.gpkg", "buildings near the pipeline.gpkg", "-", "fence.gpkg")
    ]


@pytest.mark.parametrize("other", [{"pipelines__path": "new.gpkg"}, {"pipelines__columns__pressure": "x"}])
def test_a_unit_is_asked_for_again_for_another_file_or_column(desk, tmp_path, other):
    for name in ("old.gpkg", "new.gpkg"):
        layer(STRAIGHT, diameter_mm=500, pressure=55, x=7.5).to_file(tmp_path / name)
    assert desk.send() == {"pipelines.path", "rules"}
    desk.send(pipelines__path="old.gpkg")
    about = {"pipelines.units.pressure": desk.fields["pipelines.units.pressure"]["about"]}
    answers = {"pipelines__path": "old.gpkg", "pipelines__units__pressure": "bar"}
    assert desk.send(about, **answers | other) == {"pipelines.units.pressure"}
    assert desk.send(about, **answers) == set()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("defaults.pressure", "55"),
        ("defaults.diameter", "wide"),
        ("defaults.wall", "9 kg"),
        ("defaults.grade", "zz"),
        ("where", "colour = 'red'"),
        ("crs", "EPSG:1"),
    ],
)
def test_a_bad_answer_is_told_beside_its_own_field(desk, tmp_path, key, value):
    layer(STRAIGHT).to_file(tmp_path / "route.gpkg")
    good = {"pipelines.defaults.diameter": "DN500", "pipelines.defaults.pressure": "5 MPa", "rules": "ua"}
    assert desk.send(**good | {f"pipelines.{key}": value}) == {f"pipelines.{key}"}


def test_a_spoilt_file_is_told_beside_its_name(desk, tmp_path):
    pipes().to_file(tmp_path / "route.gpkg")
    (tmp_path / "buildings.gpkg").write_text("not one")
    assert desk.send() == {"buildings.path"}
    assert desk.send(buildings__path="../route.gpkg") == {"buildings.path"}
    assert desk.send(buildings__path="-") == set()


def test_lines_of_water_are_left_out_on_request_and_those_with_no_substance_stay(desk, tmp_path):
    lines = [shapely.affinity.translate(STRAIGHT, 0, y) for y in (0, 100, 200)]
    pipes(lines, substance=["gas", "water", None]).to_file(tmp_path / "route.gpkg")
    assert desk.send() == {"pipelines.where"}
    assert desk.send(pipelines__where=desk.fields["pipelines.where"]["cure"][0]) == set()
    assert desk.results().pipelines["id"].tolist() == ["f1", "f3"]


def test_so_many_buildings_that_they_are_read_as_bytes_are_taken_too(desk, tmp_path, monkeypatch):
    monkeypatch.setattr(packed, "AT_ONCE", 2)
    pipes().to_file(tmp_path / "route.gpkg")
    layer([house(x, 50) for x in (0, 20, 40)]).to_file(tmp_path / "buildings.gpkg")
    assert desk.send() == set()
    assert (tmp_path / "study.toml").exists()


def test_an_earlier_study_is_never_replaced(desk, tmp_path):
    pipes().to_file(tmp_path / "route.gpkg")
    desk.send(name="first")
    desk.send(name="second")
    names = [tomllib.loads((tmp_path / each).read_text("utf-8"))["name"] for each in ("study.toml", "study-2.toml")]
    assert names == ["first", "second"]
