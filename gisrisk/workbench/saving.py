"""Writes the changes and the plot to files, with which the command line repeats them."""

import json
import os
import shlex
import subprocess
from pathlib import Path
from typing import Any

from gisrisk.errors import InputError
from gisrisk.outputs.swap import write_whole
from gisrisk.workbench.bench import Job
from gisrisk.workbench.drafts import draft_of
from gisrisk.workbench.messages import OfStudy, Proposal
from gisrisk.workbench.uploads import checked_name, unused


class ToSave(OfStudy):
    name: str
    replace: bool = False  # the user has agreed to write into the open study
    proposal: Proposal | None = None


def save(job: Job, asked: ToSave) -> dict[str, Any]:
    """Beside the study, so that its paths hold. No other file is ever replaced, since its comments would be lost."""
    own = asked.file(job.bench)
    name = checked_name(asked.name.strip())
    file = own.with_name(name if name.lower().endswith(".toml") else f"{name}.toml")
    content, is_own = draft_of(own, asked.changes).content, file.exists() and file.samefile(own)
    if is_own and asked.changes and not asked.replace:
        return {"needs_consent": True, "file": own.name}
    if not is_own:
        _write_new(file, content)
    elif asked.changes:
        write_whole(own.resolve(), content)
    commands = [["run", str(file)]]
    if proposal := asked.proposal:
        plot = unused(file.with_name(f"{file.stem}-plot.geojson"))
        _write_new(plot, json.dumps(proposal.layer.to_geo_dict(drop_id=True)).encode())
        people = [] if proposal.people is None else ["--people", str(proposal.people).removesuffix(".0")]
        commands.append(["site", str(file), str(plot), "--use", proposal.use, *people, "--remedies"])
    quoted = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return {"file": file.name, "is_own": is_own, "commands": [quoted(["gisrisk", *each]) for each in commands]}


def _write_new(file: Path, content: bytes) -> None:
    try:
        file.touch(exist_ok=False)
    except FileExistsError:
        raise InputError(f"{file.name} already exists, and is kept. Choose another name.") from None
    try:
        write_whole(file, content)
    except OSError:
        file.unlink()
        raise
