"""No figure moves unnoticed. These values are the code's own: other tests show that they are right."""

import json
import re

import pytest
import shapely

import gisrisk
from tests.pinned.figures import HERE, figures_of, liechtenstein
from tests.sites import FIRST_MODELS, layer, radius, run_all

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


def test_bells_outflow_with_no_fireball_gives_the_released_figures():
    """Those of release 0.1.0, for a school beside a DN1000 line."""
    results = run_all(buildings=layer(shapely.Point(0, 180), people=100), models=FIRST_MODELS, outputs=[])
    found = [*(radius(results, level) for level in ("35_kw", "10_kw", "scorch")), results.pipelines["gas_lost_t"][0]]
    found += [results.buildings["risk_per_year"][0], results.ruptures["deaths_per_year"].sum()]
    assert found == pytest.approx([398.0, 602.3, 280.8, 9752.0, 1.241e-05, 0.0007031], rel=0.01)
