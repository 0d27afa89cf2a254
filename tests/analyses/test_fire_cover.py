"""No fire that risk counts is left out of the zones, and no fireball out of risk."""

import numpy as np
import pytest
import shapely

from tests.sites import house, layer, noticed, pipes, radius, run, run_all

_TREE = """
format = 1
name = "fires"
[events]
rupture = { given = true, probability = 0.26 }
prompt_ignition = { given = true, probability = 0.65 }
delayed_ignition = { given = true, probability = 0.3 }
"""


def valve(diameter_mm):
    return pipes(shapely.Point(0, 0), kind="valve", diameter_mm=diameter_mm)


@pytest.mark.parametrize("diameter_mm", [25, 50, 100])
def test_thermal_zones_cover_the_leak_of_a_narrow_pipe(diameter_mm):
    distance = np.arange(15, 50, 0.25)
    homes = layer(list(shapely.points(distance, 0)))
    results = run_all(equipment=valve(diameter_mm), buildings=homes, analyses=["zones", "exposure", "risk"])
    loads, buildings = results.building_loads, results.buildings.set_index("id")
    lethal = loads.query("load == 'heat' and level == 35 and frequency_per_year > 0")["id"]
    assert buildings["distance_m"][lethal].max() == pytest.approx(radius(results, "35_kw"), abs=1)
    assert list(buildings["heat_flux_kw_m2"] >= 35) == list(buildings["distance_m"] <= radius(results, "35_kw"))
    assert noticed(results, "A leak's steady flame") == ["f1"]


def test_the_leak_of_a_wide_pipe_is_within_its_rupture():
    assert not noticed(run(equipment=valve(300), hazards=["thermal"]), "A leak's steady flame")


def test_splitting_a_prompt_sequence_keeps_its_fireball(tmp_path):
    def risk(*prompt_paths):
        fires = [f"rupture = true, prompt_ignition = true{rest}" for rest in prompt_paths]
        paths = dict.fromkeys(fires, '"crater_fire"') | {"rupture = true, prompt_ignition = false": ""}
        sequences = (
            f'[[sequences]]\nname = "s{at}"\npath = {{ {path} }}\neffects = [{effects}]\n'
            for at, (path, effects) in enumerate((paths | {"rupture = false": ""}).items())
        )
        (tree := tmp_path / f"{len(fires)}.toml").write_text(_TREE + "".join(sequences))
        results = run_all(
            buildings=layer(house(0, 250)), analyses=["zones", "exposure", "risk"], event_trees={"buried": tree}
        )
        return results.buildings["risk_per_year"][0]

    assert risk(", delayed_ignition = true", ", delayed_ignition = false") == pytest.approx(risk(""), rel=1e-6)
