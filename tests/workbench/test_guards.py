"""It serves one user on this machine, and touches only the study's folder."""

import json
import socket

import pytest

from tests.workbench.served import serving

EVERY_ROUTE = [("GET", "/"), ("GET", "/maps/x"), ("GET", "/downloads/x"), ("PUT", "/uploads"), ("POST", "/tasks/demo")]


@pytest.mark.parametrize(("method", "path"), EVERY_ROUTE)
def test_a_request_needs_the_token_our_host_and_our_origin(server, method, path):
    def status(headers=None, **query):
        return server.request(method, path, "{}", headers, name="a.csv", **query).status

    assert {status(token=token) for token in (None, "", "wrong", server.token[:-1], "ї")} == {403}
    hosts = ["example.com", f"example.com:{server.port}", f"127.0.0.1:{server.port + 1}", "127.0.0.1"]
    assert {status({"Host": host}) for host in hosts} == {403}
    origins = ["http://example.com", "null", f"http://127.0.0.1:{server.port + 1}"]
    assert {status({"Origin": origin}) for origin in origins} == {403}
    assert sorted(path.name for path in server.folder.iterdir()) == ["houses.gpkg", "route.gpkg", "study.toml"]


def test_its_own_page_is_let_in_and_may_talk_to_nothing_else(server):
    assert server.address == f"http://127.0.0.1:{server.port}/?token={server.token}"
    assert len(server.token) >= 32
    for host in (f"127.0.0.1:{server.port}", f"localhost:{server.port}"):
        response = server.request("GET", "/", headers={"Host": host, "Origin": f"http://{host}"})
        assert response.status == 200
    assert "connect-src 'self'" in response.headers["content-security-policy"]
    assert response.headers["referrer-policy"] == "same-origin"
    assert "set-cookie" not in response.headers


def test_it_listens_on_loopback_alone(server):
    psutil = pytest.importorskip("psutil")
    ours = [
        each for child in psutil.Process().children() for each in child.net_connections() if each.status == "LISTEN"
    ]
    assert [each.laddr.ip for each in ours if each.laddr.port == server.port] == ["127.0.0.1"]


@pytest.mark.parametrize(
    "asked",
    [
        {"study": "../study.toml"},
        {"changes": [{"key": "overrides", "values": {"fault_tree": "../tree.toml"}}]},
        {"changes": [{"key": "measures", "measures": [{"kind": "slab", "source": "f1", "path": "../slabs.gpkg"}]}]},
        {"changes": [{"key": "weather", "speed": "5 m/s", "path": "../wind.csv"}]},
        {"changes": [{"key": "pipelines", "path": "../route.gpkg"}]},
    ],
)
def test_no_request_can_name_a_file(server, asked):
    assert server.outcome("maps", **{"study": "1"} | asked)["problems"]


def test_a_request_that_is_no_json_or_too_long_is_a_message(server):
    for body, said in (
        ("{", "not JSON"),
        ("[1]", "table"),
        (json.dumps({"study": "x" * 5_000_001}), "5,000,000 bytes"),
    ):
        assert said in server.request("POST", "/tasks/maps", body).content.decode()


@pytest.mark.parametrize("name", ["../other.toml", "in/side.toml", "C:\\a.toml", ".hidden.toml", "nul.toml", ""])
def test_a_study_is_saved_only_beside_the_open_one(server, name):
    assert "cannot be a file's name" in server.outcome("save", study="1", name=name)["problems"][0]["text"]


def test_uploads_stay_in_a_new_folder_and_within_the_stated_limit(tmp_path):
    (home := tmp_path / "home").mkdir()
    (home / "gisrisk-study").mkdir()
    (home / "gisrisk-study/route.csv").write_text("the user's own")
    with serving(home) as server:
        for name in ("../route.csv", "..\\route.csv", str(tmp_path / "route.csv"), "run.py", "study.toml", "a\n.csv"):
            assert server.upload(name, b"x")["problems"]
        too_long = server.request("PUT", "/uploads", None, {"Content-Length": "500000001"}, name="big.gpkg")
        assert "larger than 500 MB" in too_long.content.decode()
        assert server.upload("route.csv", b"x") == {"answer": {"replaced": False}}
    written = {path.relative_to(tmp_path).as_posix(): path.read_text() for path in tmp_path.rglob("*.*")}
    assert written == {"home/gisrisk-study/route.csv": "the user's own", "home/gisrisk-study-2/route.csv": "x"}


def test_a_dataset_that_is_dropped_again_says_so_and_keeps_no_old_companion(tmp_path):
    with serving(tmp_path) as server:
        for name in ("a.prj", "a.dbf", "b.prj", "a.shp"):
            server.upload(name, b"old", "1")
        replaced = [server.upload(name, b"new", "2")["answer"]["replaced"] for name in ("a.dbf", "a.shp")]
        assert server.ask("questions")["unused"] == ["b.prj"]
    assert replaced == [False, True]
    held = {each.name: each.read_text() for each in (tmp_path / "gisrisk-study").iterdir()}
    assert held == {"a.dbf": "new", "a.shp": "new", "b.prj": "old"}


def test_a_missing_study_or_a_taken_port_is_told_in_the_terminal(cli):
    missing = cli("serve", "none.toml", "--no-browser")
    assert (missing.code, missing.out) == (2, "")
    assert "none.toml" in missing.err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = cli("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (busy.code, busy.out) == (2, "")
    assert "Choose another" in busy.err
