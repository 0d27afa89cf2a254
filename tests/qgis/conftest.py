import json
import os
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from gisrisk.qgis.archive import write_plugin

ROOT = Path(__file__).parents[2]
collect_ignore = ["desktop.py", "scenes.py"]  # they run inside QGIS


class Qgis:
    """A QGIS profile with the plug-in, and a command that runs this checkout."""

    def __init__(self, program, home):
        self.program, self.home = program, home
        self.profile = home / "profiles/default"
        write_plugin(home / "gisrisk.zip")
        with zipfile.ZipFile(home / "gisrisk.zip") as archive:
            archive.extractall(self.profile / "python/plugins")
        root, python = shlex.quote(str(ROOT)), shlex.quote(sys.executable)
        self.command = self.script("my gisrisk", f'PYTHONPATH={root} exec {python} -m gisrisk "$@"')

    def script(self, name, text):
        (file := self.home / name).write_text(f"#!/bin/sh\n{text}\n")
        file.chmod(0o755)
        return file

    def play(self, scene, **arguments):
        """Calls a function of scenes.py on QGIS's own Python."""
        python, scenes = self.program.with_name("python3"), Path(__file__).with_name("scenes.py")
        command = [python, "-B", scenes, self.command, scene, json.dumps(arguments, default=str)]
        kept = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        own = {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(self.home), "HOME": str(self.home)}
        own["PATH"] = os.defpath  # as from a desktop
        done = subprocess.run(command, env=kept | own, cwd=self.home, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout.splitlines()[-1])


@pytest.fixture(scope="session")
def qgis(tmp_path_factory):
    if os.name == "nt" or not (program := shutil.which("qgis")):
        give_up = pytest.fail if os.environ.get("GISRISK_REQUIRE_QGIS") else pytest.skip
        give_up("there is no qgis on PATH, or no POSIX shell")
    return Qgis(Path(program), tmp_path_factory.mktemp("qgis"))
