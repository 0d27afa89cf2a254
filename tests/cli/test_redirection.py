"""Text survives a pipe or a file, whatever the system's code page."""

import io
import sys
from pathlib import Path

import pytest

from gisrisk.analyses.planning.rules import BUILT_IN
from gisrisk.cli import main

CALC = ["calc", "--diameter", "DN1000", "--pressure", "5.5 MPa"]


@pytest.fixture
def piped(monkeypatch):
    """Runs a command with both its streams in a code page, as Windows sets up a pipe. Returns the bytes."""
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)

    def call(code_page, *arguments):
        stream = io.TextIOWrapper(io.BytesIO(), code_page, write_through=True)
        with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
            for name, value in (("stdout", stream), ("stderr", stream), ("argv", ["gisrisk", *arguments])):
                patch.setattr(sys, name, value)
            main()
        return stream.buffer.getvalue()

    return call


@pytest.mark.parametrize("code_page", ["cp1251", "cp1252"])
def test_a_pipe_gets_utf_8(piped, code_page):
    assert "kW/m²" in piped(code_page, *CALC).decode("utf-8")
    assert "'Київ'" in piped(code_page, "rules", "Київ").decode("utf-8")


def test_a_chosen_encoding_is_obeyed_and_what_it_lacks_is_spelled_out(piped, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1251")
    text = piped("cp1251", *CALC).decode("cp1251")
    assert "kW/m^2" in text
    assert "?" not in text


def test_rules_are_written_to_a_new_file_and_never_over_one(cli):
    file = Path("rules/mine.toml")
    assert cli("rules", "ua", "--out", file).code == 0
    assert file.read_bytes() == BUILT_IN["ua"].read_bytes()
    done = cli("rules", "us", "--out", file)
    assert (done.code, file.read_bytes()) == (2, BUILT_IN["ua"].read_bytes())
    assert "already exists" in done.err
    assert "cannot be written" in cli("rules", "us", "--out", file / "below.toml").err
