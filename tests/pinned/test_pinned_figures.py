"""No figure moves unnoticed. These values are the code's own: other tests show that they are right."""

import json
import re

import pytest

import gisrisk
from tests.pinned.figures import HERE, figures_of, liechtenstein

# One last bit that differs between processors gives a source other random draws.
SAMPLED = re.compile(
    r"domino_(chains|buildings|remedies|per_year|error|deaths)|_domino|victim_|items_lost|summary\.domino"
)


def moved(results, name):
    pinned, found = json.loads((HERE / f"{name}.json").read_text("utf-8")), figures_of(results)
    return {
        key: (values, found.get(key))
        for key, values in pinned.items()
        if found.get(key) != pytest.approx(values, rel=0.1 if SAMPLED.search(key) else 1e-3, abs=0)
    }


def test_the_demo_gives_the_pinned_figures(demo):
    assert moved(demo, "demo") == {}


def test_liechtenstein_gives_the_pinned_figures(reference_data):
    assert moved(gisrisk.run(liechtenstein(reference_data)), "liechtenstein") == {}
