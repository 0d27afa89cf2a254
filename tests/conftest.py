import gc
import os
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

import gisrisk
from gisrisk.cli import main
from gisrisk.outputs.demo import copy_demo
from tests.outputs.documents import document_of

settings.register_profile("seeded", max_examples=100, derandomize=True, database=None)
settings.register_profile("search", max_examples=600, derandomize=False, database=None)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


def pytest_configure(config):
    if config.getoption("numprocesses", None):  # the workers, which inherit these, already fill the cores
        for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
            os.environ.setdefault(name, "1")
    gc.set_threshold(100_000)  # as the command does: the libraries make many objects and little garbage


@pytest.fixture(scope="session")
def shared_session():
    return gisrisk.Session(memory=5e8)


@pytest.fixture
def warm(shared_session, monkeypatch):
    """`gisrisk.run` reuses earlier work. Not for a test that patches the package, which a session cannot see."""
    monkeypatch.setattr(gisrisk, "run", shared_session.run)


@pytest.fixture(scope="session")
def reference_data():
    if not (folder := os.environ.get("GISRISK_REFERENCE_DATA")):
        pytest.skip("GISRISK_REFERENCE_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def demo_study(tmp_path_factory):
    return copy_demo(tmp_path_factory.mktemp("demo"))


@pytest.fixture(scope="session")
def demo(demo_study):
    return gisrisk.run(gisrisk.Study.from_file(demo_study))


@pytest.fixture(scope="session")
def demo_folder(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    demo.save(folder)
    return folder


@pytest.fixture(scope="session")
def uk_demo_folder(tmp_path_factory):
    """As `gisrisk demo --language uk` leaves it: the study, and its `results`."""
    folder = tmp_path_factory.mktemp("uk_demo")
    gisrisk.run(gisrisk.Study.from_file(copy_demo(folder, language="uk"))).save(folder / "results")
    return folder


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["gisrisk", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code, out=out, err=err)

    return call


@pytest.fixture(scope="session")
def browser():
    executable = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if executable is None:
        give_up = pytest.fail if os.environ.get("GISRISK_REQUIRE_BROWSER") else pytest.skip
        give_up("there is no Chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Opens a file with the network cut off. The page gathers its `requests`; a script error fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1400, "height": 1000})
    errors = []

    def call(file):
        page = context.new_page()
        page.requests = []
        page.route(lambda url: url.startswith("http"), lambda route: route.abort())
        page.on("request", lambda request: request.url.startswith("data:") or page.requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("dialog", lambda dialog: (errors.append(dialog.message), dialog.dismiss()))
        page.goto(file.as_uri())
        page.requests.remove(file.as_uri())
        return page

    yield call
    context.close()
    assert not errors


@pytest.fixture(scope="session")
def demo_document(demo):
    return document_of(demo)
