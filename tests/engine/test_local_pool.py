"""Whatever befalls a local worker, the run ends, and says why."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path, PurePosixPath, PureWindowsPath

import psutil
import pytest

import gisrisk
from gisrisk.engine import identity, messages
from gisrisk.engine.workers import start_workers
from tests.engine import jobs

ROOT = Path(__file__).parents[2]
posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and pipes")


def test_results_come_in_order_and_a_bug_keeps_its_traceback():
    with start_workers(2, None) as workers:
        for shared in (1000, 2000):
            assert list(workers.map(jobs.add, shared, range(200))) == list(range(shared, shared + 200))
        with pytest.raises(ZeroDivisionError) as caught:
            list(workers.map(jobs.divide, 1, [0]))
    assert "in divide" in caught.value.__notes__[0]


@pytest.mark.parametrize("work", [jobs.die, pytest.param(jobs.die_while_sending, marks=posix)])
def test_a_worker_that_dies_is_an_error(work):
    with pytest.raises(gisrisk.OutputError, match="Use fewer workers"), start_workers(2, None) as workers:
        list(workers.map(work, 0, [bytes(3_000_000)] * 5))
    assert not multiprocessing.active_children()


def test_a_script_with_no_main_guard_is_told_of_it(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "from gisrisk.engine.workers import start_workers\n"
        "with start_workers(2, None) as workers:\n"
        "    list(workers.map(max, 1, [2]))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert "must call run() under" in done.stderr.splitlines()[-1]


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_workers_that_are_half_way_through_a_result_end_with_the_run(name, tmp_path):
    code = (
        "import pathlib, signal, sys\n"
        "from gisrisk.engine.workers import start_workers\n"
        "from tests.engine import jobs\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "with start_workers(2, None) as workers:\n"
        "    list(workers.map(jobs.stall_while_sending, pathlib.Path(sys.argv[1]), range(9)))\n"
    )
    with subprocess.Popen([sys.executable, "-c", code, tmp_path], cwd=ROOT) as process:
        while process.poll() is None and len(list(tmp_path.iterdir())) < 2:
            time.sleep(0.05)
        family = [psutil.Process(int(file.name)) for file in tmp_path.iterdir()]
        process.send_signal(signal.Signals[name])
        assert process.wait() == -signal.Signals[name]
    assert not [each for each in psutil.wait_procs(family, timeout=5)[1] if each.status() != psutil.STATUS_ZOMBIE]


def test_workers_started_after_an_upgrade_refuse_the_program_that_runs_on(monkeypatch):
    monkeypatch.setattr(identity, "LOADED", "0.0.1 (code 0)")
    with pytest.raises(gisrisk.InputError, match=r"this run has 0\.0\.1.*restart"), start_workers(2, None) as workers:
        list(workers.map(jobs.add, 1, [1]))


@pytest.mark.parametrize(
    "path", [PureWindowsPath(r"data\people.tif"), PurePosixPath("data/people.tif"), Path("data/people.tif")]
)
def test_a_path_of_any_system_arrives_as_one_of_the_workers_own(path):
    request, shared = messages.pack_request(jobs.both, path), messages.pack_shared(path, check_rasters=True)
    reply = messages.answer(request, shared)
    assert messages.result_of(reply) == (Path("data", "people.tif"),) * 2
    assert b"pathlib" not in request + shared + reply
