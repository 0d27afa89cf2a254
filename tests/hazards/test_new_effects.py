"""A new effect is refused unless it counts, and it leaves the figures of the others alone."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from gisrisk.analyses.building_loads import ranges
from gisrisk.analyses.domino import escalations, gathering, links
from gisrisk.hazards.registry import EFFECTS
from gisrisk.scenarios import attack, effects, event_trees, factors, outcomes
from tests.hazards.toy import FIRE, WAVE
from tests.sites import layer, pipes, run


@pytest.fixture
def register(monkeypatch):
    def register(effect):
        for module in (attack, effects, event_trees, factors, outcomes, escalations, gathering, links, ranges):
            monkeypatch.setattr(module, "EFFECTS", {**EFFECTS, effect.name: effect})

    return register


def test_an_effect_that_no_tree_reaches_raises(register):
    register(replace(WAVE, accompanies=()))
    with pytest.raises(TypeError, match="'toy_wave' would add no risk"):
        run()


def test_a_faint_and_wide_blast_leaves_the_fires_figures_as_they_were(register):
    def figures():
        found = run(
            pipes(shapely.LineString([(-50, 0), (50, 0)]), diameter_mm=150, pressure_mpa=2.5),
            equipment=layer(shapely.Point(0, -10), id=["tank"], kind="tank", volume_m3=100),
            buildings=layer([shapely.Point(0, y) for y in (10, 20)]),
            analyses=["exposure", "domino"],
            domino={"runs": 100},
        )
        heat = found.domino_links.query("vector == 'heat'").iloc[0]
        return [*found.buildings["lethality"], heat["probability"], heat["heat_flux_kw_m2"]]

    before = figures()
    register(replace(WAVE, overpressure=lambda _, x, y: 3.2e3 * (np.hypot(x, y) < 4000)))
    assert figures() == pytest.approx(before, rel=1e-3)


def test_a_long_flame_touches_the_far_end_of_a_line(register):
    register(replace(FIRE, level=True, length=lambda _: 600.0))
    found = run(
        pipes(shapely.LineString([(-1, 0), (1, 0)]), diameter_mm=100, pressure_mpa=1),
        equipment=layer(shapely.LineString([(50, 200), (500, 0)]), id=["tank"], kind="tank", volume_m3=10),
        analyses=["domino"],
        domino={"runs": 100},
    )
    assert found.domino_links.query("vector == 'flame'")["probability"].tolist() == pytest.approx([1])
