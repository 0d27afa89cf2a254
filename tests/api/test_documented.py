"""The examples of docs/python.md."""

import re
from pathlib import Path

import gisrisk
from gisrisk.outputs.demo import copy_demo

PAGE = (Path(__file__).parents[2] / "docs/python.md").read_text("utf-8")


def test_the_examples_run_in_order(tmp_path, monkeypatch, capsys):
    study = copy_demo(tmp_path)
    quick = 'spacing = "50 m"\nanalyses = ["zones", "exposure", "risk", "supply"]'
    text = re.sub("(?m)^outputs = .*", 'outputs = ["report"]', study.read_text("utf-8"))
    study.write_text(text.replace('spacing = "10 m"', quick), "utf-8")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), {})
    assert "Cancelled." in capsys.readouterr().out


def test_every_public_name_is_on_the_page():
    assert [name for name in gisrisk.__all__ if name not in PAGE] == ["__version__"]
