"""The server's answers are those of the API and of the command line."""

import io
import json
import shlex
import socket
import time
import zipfile
from threading import Thread

import geopandas as gpd
import pytest
import shapely
import uvicorn
from shapely.geometry import mapping

import gisrisk
from gisrisk.workbench import routes, runs
from gisrisk.workbench.bench import Bench
from gisrisk.workbench.messages import OfStudy
from tests.sites import LOCAL
from tests.workbench.conftest import STUDY
from tests.workbench.served import PATIENCE, Server

LOWER = {"key": "overrides", "sources": ["f1"], "values": {"pressure": "2 MPa"}}
SLAB = {"key": "measures", "measures": [{"kind": "slab", "source": "f1", "start": "100 m", "end": "300 m"}]}


def soon(holds):
    return any(holds() or time.sleep(0.05) for _ in range(PATIENCE // 50))


def in_degrees(shape):
    return mapping(gpd.GeoSeries([shape], crs=LOCAL).to_crs(4326)[0])


SCHOOL = {"plot": in_degrees(shapely.box(200, 150, 300, 260)), "use": "school", "people": 200}


def test_every_remedy_as_it_is_sent_gives_its_verdict(server):
    assert server.ask("verdict", study="1", proposal=SCHOOL)["verdict"] == "refused"
    remedies = server.ask("remedies", study="1", proposal=SCHOOL)["remedies"]
    assert {"pressure", "factor", "move", "part"} <= {each["kind"] for each in remedies}
    for each in remedies:
        changes = [{"key": "measures", "measures": each["measures"]}] * bool(each["measures"])
        assert (
            server.ask("verdict", study="1", changes=changes, proposal=each["proposal"])["verdict"] == each["verdict"]
        )


def test_a_comparison_is_that_of_two_whole_runs(server):
    study = gisrisk.Study.from_file(server.folder / "study.toml")
    expected = gisrisk.compare(gisrisk.run(study), gisrisk.run(study.with_sources("f1", pressure="2 MPa"))).to_dict()
    found = server.ask("comparison", study="1", changes=[LOWER])
    assert (found["zones"], found["risk"]) == (expected["zones"], expected["risk"])
    assert found["buildings"]["left"]["ids"] == expected["buildings"]["left"] != []


def test_the_command_line_repeats_what_was_saved(server, cli):
    asked = {"study": "1", "changes": [LOWER, SLAB], "proposal": SCHOOL}
    told, saved = server.ask("verdict", **asked), server.ask("save", **asked, name="мій варіант")
    site = json.loads(cli(*shlex.split(saved["commands"][1])[1:-1], "--json").out)
    assert (site["verdict"], site["people_day"]) == (told["verdict"], 200)
    assert float(told["risk"][0].split(": ")[1].split("·")[0]) == float(f"{site['risk']['death_per_year']:.2e}"[:4])
    assert (server.folder / "мій варіант.toml").read_text("utf-8").startswith(STUDY)
    assert "already exists" in server.outcome("save", **asked, name="мій варіант", replace=True)["problems"][0]["text"]


def test_the_open_study_is_written_only_with_consent_and_keeps_what_was_typed_meanwhile(server):
    file, asked = server.folder / "study.toml", {"study": "1", "changes": [LOWER], "name": "study.toml"}
    before = server.ask("maps", study="1")["edition"]
    assert server.ask("save", **asked)["needs_consent"]
    assert file.read_text("utf-8") == STUDY
    file.write_text(STUDY + "# typed meanwhile\n", "utf-8")
    assert server.ask("verdict", study="1", proposal=SCHOOL)["edition"] != before
    server.ask("save", **asked, replace=True)
    added = '\n[[overrides]]\nsources = ["f1"]\nvalues = { pressure = "2 MPa" }\n'
    assert file.read_text("utf-8") == STUDY + "# typed meanwhile\n" + added


def test_a_measure_that_another_tab_saved_is_not_made_twice(server):
    server.ask("save", study="1", changes=[SLAB], name="study.toml", replace=True)
    assert "count twice" in server.outcome("maps", study="1", changes=[SLAB])["problems"][0]["text"]


def test_the_advice_follows_rules_that_the_maps_do_not_read(server):
    rules = 'format = 1\ntitle.en = "Own"\nsource = "Own"\n[rules.one]\nrisk_above = {}\nrefused = ["school"]\n'
    rules += 'status = "ours"\ntext.en = "Too near."\n'
    study = STUDY.replace('"risk"', '"own.toml"').replace("format = 1", 'format = 1\nanalyses = ["zones"]')
    (server.folder / "study.toml").write_text(study, "utf-8")
    (server.folder / "own.toml").write_text(rules.format("1e-3"))
    shown = server.ask("maps", study="1")["edition"]
    assert server.ask("remedies", study="1", proposal=SCHOOL)["edition"] == shown
    (server.folder / "own.toml").write_text(rules.format("1.0e-7"))
    advice = server.ask("advice", study="1", proposal=SCHOOL)
    assert advice["edition"] != shown
    assert "Too near." in server.request("GET", f"/downloads/{advice['download']}").content.decode()


@pytest.mark.parametrize(
    ("output", "name"),
    [("report", "report.html"), ("word", "report.docx"), ("workbook", "tables.xlsx"), ("geopackage", "results.gpkg")],
)
def test_a_download_has_the_changes_and_leaves_nothing_behind(server, output, name):
    key = server.ask("output", study="1", changes=[LOWER], output=output)["download"]
    response = server.request("GET", f"/downloads/{key}")
    assert name in response.headers["content-disposition"]
    content = response.content
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    assert b"An override sets pressure = 2 MPa" in content
    assert soon(lambda: not list(server.folder.glob(".*")))


@pytest.mark.parametrize(
    ("change", "field"),
    [
        (LOWER | {"values": {"pressure": "4"}}, "pressure"),
        (LOWER | {"values": {"pressure": "4 MPa", "hydrogen": "200 %"}}, "hydrogen"),
        (SLAB | {"measures": [{"kind": "slab", "source": "f1", "start": "5"}]}, "start"),
        (SLAB | {"measures": [{"kind": "slab", "source": "f1", "start": "5 m", "end": "9 km"}]}, "end"),
        ({"key": "weather", "speed": "9 m/s", "direction": "Q"}, "direction"),
    ],
)
def test_a_problem_names_the_field_that_causes_it(server, change, field):
    assert [each["field"] for each in server.outcome("maps", study="1", changes=[change])["problems"]] == [field]


def test_two_clicks_give_the_chainages_around_them(server):
    ends = [in_degrees(shapely.Point(x, 15))["coordinates"] for x in (107, -253)]
    assert server.ask("stretch", study="1", source="f1", ends=ends) == {"start": "240 m", "end": "620 m"}


def test_work_reports_its_progress_and_is_cancelled_by_hanging_up(server, monkeypatch):
    ended = []

    def held_up(job, asked):
        job.report("Zones", 1, 4)
        job.cancel.wait(PATIENCE / 1000)
        with pytest.raises(gisrisk.CancelledError):
            runs.maps(job, asked)
        ended.append(True)
        return {}

    monkeypatch.setitem(routes._TASKS, "held_up", (held_up, OfStudy))
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        Bench(server.folder, server.folder / "study.toml") as bench,
    ):
        running = uvicorn.Server(uvicorn.Config(routes.application(bench), log_config=None, lifespan="off"))
        (thread := Thread(target=running.run, args=[[listener]], daemon=True)).start()
        own = Server(f"http://127.0.0.1:{listener.getsockname()[1]}/?token=none", server.folder)
        connection = own.open("POST", "/tasks/held_up", json.dumps({"study": "1"}))
        with connection.getresponse() as response:
            assert {"step": ["Zones", 1, 4]} in map(json.loads, response)
            assert own.request("GET", "/").status == 200
        connection.close()
        assert own.ask("maps", study="1")["after"]
        running.should_exit = True
        thread.join()
    assert ended
