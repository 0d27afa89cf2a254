"""A Dask cluster gives the right result or a clear message. Its processes are started here, on 127.0.0.1."""

import json
import logging
import operator
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from distributed import Client

import gisrisk
from gisrisk.engine import cluster
from gisrisk.engine.workers import start_workers

PACKAGE = Path(gisrisk.__file__).parent
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
WITHOUT_GISRISK = {"__init__.py": lambda _: "raise ModuleNotFoundError('gisrisk')"}
STRANGERS = {
    "another version": {"_version.py": lambda _: '__version__ = "0.0.1"'},
    "other code": {"physics/blast.py": lambda text: text + "\nEDITED = True\n"},
    "an earlier release": {"engine/workers.py": lambda _: ""},
    "no gisrisk": WITHOUT_GISRISK,
}


class Machines:
    """A scheduler, which has no gisrisk, and workers that each have a folder with a copy of it."""

    def __init__(self, folder):
        self.folder, self.processes, file = folder, [], folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", WITHOUT_GISRISK, "--port", "0", "--scheduler-file", file)
        while not (file.exists() and file.read_text().endswith("}")):
            assert self.scheduler.poll() is None
            time.sleep(0.05)
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, edits=None):
        with Client(self.address, set_as_default=False) as client:
            before = set(client.nthreads())
            worker = self._start("dask_worker", edits or {}, self.address, "--nthreads", "1", "--no-nanny")
            while not set(client.nthreads()) - before:
                assert worker.poll() is None
                time.sleep(0.05)
        return worker

    def _start(self, command, edits, *arguments):
        home = self.folder / str(len(self.processes))
        shutil.copytree(PACKAGE, home / "gisrisk")
        for name, edit in edits.items():
            file = home / "gisrisk" / name
            file.write_bytes(edit(file.read_text("utf-8")).encode())
        process = subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.{command}", *arguments, *LOCAL],
            cwd=home,
            env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(home)},
        )
        process.home = home
        self.processes.append(process)
        return process


@pytest.fixture
def machines(tmp_path):
    yield (started := Machines(tmp_path))
    for process in started.processes:
        process.kill()
        process.wait()


def test_every_kind_of_stranger_is_refused_at_the_start_and_when_it_joins_later(machines):
    for edits in STRANGERS.values():
        worker = machines.add_worker()
        with start_workers(None, machines.address) as workers:
            stranger = machines.add_worker(edits)
            worker.kill()
            with pytest.raises(gisrisk.InputError, match="Install the same gisrisk"):
                list(workers.map(max, 1, [2]))
        with (
            pytest.raises(gisrisk.InputError, match=r"tcp://127\.0\.0\.1.*Install the same gisrisk"),
            start_workers(None, machines.address),
        ):
            pass
        stranger.kill()


def test_windows_line_ends_are_the_same_code_but_an_upgrade_under_a_worker_is_not(machines):
    worker = machines.add_worker({"physics/blast.py": lambda text: text.replace("\n", "\r\n")})
    with start_workers(None, machines.address) as workers:
        assert list(workers.map(max, 1, [0, 2])) == [1, 2]
        (worker.home / "gisrisk/physics/blast.py").write_text("")
        with pytest.raises(gisrisk.InputError, match="restart the workers"):
            list(workers.map(max, 3, [0]))


def test_a_raster_that_differs_or_is_missing_on_a_worker_is_refused(machines, demo_study, tmp_path):
    machines.add_worker()
    raster = Path(shutil.copy(demo_study.with_name("traffic.tif"), tmp_path))
    content = raster.read_bytes()
    study = gisrisk.Study(
        pipelines={"path": demo_study.with_name("pipelines.geojson"), "defaults": {"pressure": "5.5 MPa"}},
        ignition=[{"path": raster, "potential": 0.2, "active": "6 min", "idle": "24 min"}],
        analyses=["zones"],
        spacing="500 m",
    )

    def run(change):
        raster.write_bytes(content)
        return gisrisk.run(study, scheduler=machines.address, progress=lambda *step: step == read and change())

    read = ("Reading inputs", 1, 1)
    with pytest.raises(gisrisk.InputError, match=r"has another .*traffic\.tif"):
        run(lambda: raster.write_bytes(content + b"0"))
    with pytest.raises(gisrisk.InputError, match=r"has another .*traffic\.tif"):
        run(lambda: (tmp_path / "traffic.tif.aux.xml").write_text("<PAMDataset/>"))
    with pytest.raises(gisrisk.InputError, match=r"has no .*traffic\.tif.*same path"):
        run(raster.unlink)
    assert run(lambda: None).summary == gisrisk.run(study).summary


@pytest.mark.parametrize("fate", ["kill", "terminate", "suspend"])
def test_a_lost_scheduler_is_an_error_with_no_traceback(machines, fate, monkeypatch, caplog):
    monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [caplog.handler])
    machines.add_worker()
    with start_workers(None, machines.address) as workers:
        monkeypatch.setattr(cluster, "SILENCE_SECONDS", 2)
        monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)

        def jobs():
            yield 3600
            getattr(psutil.Process(machines.scheduler.pid), fate)()

        with pytest.raises(gisrisk.OutputError, match=f"scheduler at {machines.address}.*[Rr]un again"):
            list(workers.map(operator.call, time.sleep, jobs()))
        with pytest.raises(gisrisk.OutputError, match=f"scheduler at {machines.address}"):
            list(workers.map(max, 1, [2]))
    assert "Traceback" not in caplog.text


def test_losing_the_last_worker_is_told_and_ends_the_run_unless_another_comes(machines, monkeypatch, caplog):
    worker = machines.add_worker()
    with start_workers(None, machines.address) as workers, ThreadPoolExecutor(1) as aside:
        worker.kill()
        results = aside.submit(list, workers.map(max, 1, [0, 2]))
        while "has no workers left" not in caplog.text and not results.done():
            time.sleep(0.05)
        worker = machines.add_worker()
        assert results.result() == [1, 2]
        monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 3)
        worker.kill()
        with pytest.raises(gisrisk.OutputError, match=f"lost its last worker.*dask worker {machines.address}"):
            list(workers.map(max, 1, [2]))
