import re
from pathlib import Path

import pytest

import gisrisk
from tests.inputs.routes import assert_is_route, route
from tests.sites import house, layer, pipes, refusal

STUDY = 'format = 1\nname = "Хмельницька"\nanalyses = ["zones"]\n[pipelines]\npath = "дані/route.gpkg"\n'


@pytest.fixture
def study(tmp_path):
    (tmp_path / "дані").mkdir()
    route().to_file(tmp_path / "дані/route.gpkg")

    def write(text, encoding="utf-8"):
        (tmp_path / "study.toml").write_bytes(text.encode(encoding))
        return tmp_path / "study.toml"

    return write


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_study_as_notepad_saves_it(study, encoding):
    results = gisrisk.run(gisrisk.Study.from_file(study(STUDY.replace("\n", "\r\n"), encoding)))
    assert_is_route(results)
    assert results.summary["name"] == "Хмельницька"


def test_a_study_typed_on_windows(study):
    text = STUDY.replace('[pipelines]\npath = "дані/route.gpkg"', "[Pipelines]\nPath = 'Дані\\Route.gpkg'")
    assert_is_route(gisrisk.run(gisrisk.Study.from_file(study(text))))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (STUDY.replace("дані/route", "дані\\route"), "forward slashes"),
        (STUDY.replace("дані/route", "C:\\Users\\route"), "forward slashes"),
        (STUDY.replace('"Хмельницька"', "“Хмельницька”"), "straight quotes"),
        (STUDY.replace("name", "nmae"), "Did you mean 'name'"),
        (STUDY + "lyer = 'x'", "Did you mean 'layer'"),
        (STUDY + "spacing = '10 m'", "above the first [table]"),
        (STUDY + "defaults = { presure = '5 MPa' }", "Did you mean 'pressure'"),
        (STUDY + "[constants]\nflow_decay = 1", "Did you mean 'flow_decay_factor'"),
        ("spacing = 10\n" + STUDY, "no unit"),
        ('spacing = "1 mm"\n' + STUDY, "must be from 0.1 m"),
        ('hazards = ["jetfire"]\n' + STUDY, "Did you mean 'jet_fire'"),
        (STUDY.replace("format = 1", ""), "format = 1"),
        (STUDY.replace("format = 1", "format = 2"), "Upgrade"),
        (STUDY.replace("route.gpkg", "rote.gpkg"), "Did you mean 'route.gpkg'"),
        ("format = 1", "needs [pipelines] or [equipment]"),
    ],
)
def test_a_mistake_is_named_with_its_cure(cli, study, text, told):
    done = cli("check", study(text))
    assert done.code == 2
    assert told in done.err


def test_too_many_rupture_points_are_refused_at_once():
    far = route().iloc[:1].set_geometry([route().geometry[0].__class__([(20, 50), (40, 50)])], crs=4326)
    assert 'Set spacing = "1 m"' in refusal(far, spacing="0.1 m")


def test_a_constant_can_be_overridden():
    results = gisrisk.run(gisrisk.Study(pipelines=pipes(), constants={"flow_decay_factor": 0.66}, analyses="zones"))
    assert results.pipelines["release_rate_kg_s"][0] == pytest.approx(2 * 1558, abs=1)
    assert results.summary["constants"]["flow_decay_factor"]["status"] == "set in the study"


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_check_lists_all_problems_and_writes_nothing(cli):
    route().assign(diameter_mm=[-1, 500], pressure_mpa=[5.5, None]).set_crs(None, allow_override=True).to_file("r.gpkg")
    Path("study.toml").write_text('format = 1\n[pipelines]\npath = "r.gpkg"\n[buildings]\npath = "absent.shp"')
    done = cli("check", "study.toml")
    assert (done.code, done.err.count("error:")) == (2, 4)
    assert sorted(file.name for file in Path().iterdir()) == ["r.gpkg", "study.toml"]


def test_init_writes_a_study_that_runs(cli):
    route().rename(columns={"diameter_mm": "Ду"}).to_file("all.gpkg", layer="pipelines")
    route().to_file("all.gpkg", layer="roads")
    layer(house(0, 50)).to_file("all.gpkg", layer="houses")
    assert cli("init", "all.gpkg", "--buildings", "all.gpkg", "--out", "work/s.toml").code == 0
    assert 'columns = { diameter = "Ду"' in Path("work/s.toml").read_text(encoding="utf-8")
    assert cli("check", "work/s.toml").code == 0
    assert cli("init", "all.gpkg", "--out", "work/s.toml").code == 2


def test_init_asks_for_what_it_cannot_know(cli):
    Path("r.csv").write_text("x,y,diameter\n297952,5502036,700\n298952,5502036,700\n")
    assert cli("init", "r.csv").out.count("TO DO") == 3
    assert cli("check", "study.toml").code == 2
    answered = re.sub(r"(?m)^# (crs|units|defaults) =", r"\1 =", Path("study.toml").read_text(encoding="utf-8"))
    Path("study.toml").write_text(answered, encoding="utf-8")
    assert "is not a coordinate system" in cli("check", "study.toml").err
    Path("study.toml").write_text(answered.replace("EPSG:code", "EPSG:9860"), encoding="utf-8")
    assert "puts northing first" in cli("check", "study.toml").err


def test_init_keeps_a_unit_that_is_joined_to_its_name(cli):
    route().rename(columns={"diameter_mm": "diameterMM"}).to_file("r.gpkg")
    assert "gisrisk init r.gpkg" in cli("check", "r.gpkg").err
    cli("init", "r.gpkg")
    assert cli("check", "study.toml").code == 0
    Path("study.toml").write_text("format = 1\nformat = 1\n")
    assert "set twice" in cli("check", "study.toml").err


def test_init_asks_whether_names_part_a_route(cli):
    Path("r.csv").write_text("name,lon,lat\nstart,26.97,49.65\n,26.98,49.65\nvalve,26.99,49.65\n,27,49.65")
    assert "TO DO: [pipelines] Column 'name' cuts" in cli("init", "r.csv").out
