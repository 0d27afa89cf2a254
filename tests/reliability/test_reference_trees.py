"""Published values for Open-PSA models. The Aralia trees that take seconds are in the benchmark."""

import json

import pytest

from tests.open_psa import agrees, expectations

QUICK = ("baobab", "chinese", "das92", "das96", "edf9201", "edf9205", "edf9206", "elf", "ftr", "isp", "jbd")


@pytest.mark.parametrize("start", ["examples/", *(f"aralia/{name}" for name in QUICK)])
def test_results_match_the_reference_values(start, reference_data, cli):
    models = {files: rows for files, rows in expectations(reference_data).items() if files.startswith(start)}
    assert models
    for files, rows in models.items():
        done = cli("tree", *(reference_data / "open_psa" / file for file in files.split()), "--json")
        assert done.code == 0, done.err
        assert [row for row in rows if not agrees(json.loads(done.out), row)] == []


def test_the_probability_survives_a_search_for_cut_sets_that_is_cut_short(reference_data, cli):
    result = json.loads(cli("tree", reference_data / "open_psa/aralia/das9601.xml", "--steps", 100, "--json").out)
    assert result["probability"] == pytest.approx(4.23440e-3, rel=1e-5)
    assert result["cut_set_count"] is None
    assert "--steps" in result["notices"][0]
