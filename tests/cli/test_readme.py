"""The README's commands work as typed, each after those above it."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)


@pytest.mark.skipif(os.name == "nt" or not shutil.which("make"), reason="needs make and a POSIX shell")
def test_the_commands_work_in_order_and_the_demo_keeps_an_edit(tmp_path):
    for name in ("Makefile", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    # In the place of an installation, which needs a registry: an empty environment with this one's command.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / ".venv"], check=True)
    (tmp_path / ".venv/bin/gisrisk").symlink_to(Path(sysconfig.get_path("scripts"), "gisrisk"))
    (tmp_path / ".venv/installed").touch()
    tools = os.pathsep.join([str(Path(shutil.which("make")).parent), os.defpath])
    environment = {name: value for name, value in os.environ.items() if name not in ("MAKEFLAGS", "VENV")}

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=environment | {"PATH": tools}, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    endless = ("make test", "gisrisk serve")  # the workbench has tests of its own
    lines = [line for kind, block in BLOCKS if kind == "sh" for line in block.splitlines() if line not in endless]
    run("sh", "-exc", "\n".join(lines))
    run(sys.executable, "-c", "\n".join(block for kind, block in BLOCKS if kind == "python"))
    for name in ("krasyliv-demo/results/map.html", "results/map.html", "study.toml", "calc.png"):
        assert (tmp_path / name).is_file()

    study = tmp_path / "krasyliv-demo/study.toml"
    study.write_text(
        edited := 'format = 1\nname = "Mine"\nanalyses = ["zones"]\n[pipelines]\npath = "pipelines.geojson"\n'
    )
    run("make", "demo")
    assert study.read_text() == edited
    assert '"name": "Mine"' in (study.parent / "results/summary.json").read_text("utf-8")


def test_gisrisk_commands_hold_nothing_that_command_prompt_reads_otherwise():
    lines = [line for _, block in BLOCKS for line in block.splitlines() if line.startswith("gisrisk ")]
    assert lines
    assert not [line for line in lines if re.search(r"[#'$%^\\]", line)]
