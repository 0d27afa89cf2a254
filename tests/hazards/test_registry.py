import pickle
from dataclasses import replace
from importlib.resources import files

import pytest
import shapely

import gisrisk
from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.base.model import ZoneOnly
from gisrisk.hazards.registry import HAZARDS, register, words
from gisrisk.inputs.log import Log
from gisrisk.inputs.tree_files import read_trees
from gisrisk.scenarios.attack import Attack
from gisrisk.scenarios.conditions import Conditions
from gisrisk.scenarios.outcomes import Scenarios
from tests.hazards.toy import TOY, WAVE
from tests.sites import pipes, refusal, run

TREE = """format = 1
[events]
rupture = {{ given = true }}
[[sequences]]
name = "rupture"
path = {{ rupture = true }}
effects = {}
[[sequences]]
name = "leak"
path = {{ rupture = false }}
"""


def tree(folder, *effects):
    (path := folder / "tree.toml").write_text(TREE.format(list(effects)))
    return path


def scenarios(path):
    return Scenarios(Footprints(Pipe(0.5, 5e6), Method.of(Conditions())), read_trees([path], Log()))


def without_risk(results):
    return results.notices.query("code == 'zone_without_risk'")


@pytest.mark.parametrize(
    ("effects", "complaint"),
    [
        ((), "would add no risk"),
        (("toy_wave",), "gives no loads"),
        ((replace(WAVE, accompanies=("bang",)),), "accompanies 'bang'"),
        ((replace(WAVE, name="jets"),), "different meanings"),
    ],
)
def test_a_hazard_that_would_be_silently_harmless_is_not_registered(effects, complaint):
    with pytest.raises(TypeError, match=complaint):
        register([*HAZARDS.values(), replace(TOY, effects=effects)])


def test_a_hazard_may_say_that_it_is_a_zone_only():
    assert "toy" in register([replace(TOY, effects=ZoneOnly("a legal distance"))])[0]


def test_an_effect_that_nothing_handles_raises(tmp_path):
    path = tree(tmp_path, "burst", "explosoin")
    assert "unknown effect 'explosoin'. Did you mean 'explosion'" in refusal(event_trees={"buried": path})
    with pytest.raises(gisrisk.InputError, match="unknown effect"):
        _ = Attack(scenarios(path), aimed=True).states


def test_a_tree_whose_effects_harm_nobody_is_refused(tmp_path):
    assert "no risk" in refusal(event_trees={"buried": tree(tmp_path, "cooled")})
    assert "no risk" in refusal(event_trees={"buried": tree(tmp_path, "cooled")}, analyses=None)


def test_a_zone_whose_effects_are_in_no_tree_in_use_gets_a_warning(tmp_path):
    path = tree(tmp_path, "jets")
    found = without_risk(run(event_trees={"buried": path}, hazards=["lel", "thermal", "pir"]))
    assert found["severity"].tolist() == ["warning"]
    assert "The lel zones" in found["message"].iloc[0]
    assert without_risk(run(event_trees={"above_ground": path}, hazards=list(HAZARDS))).empty


@pytest.mark.parametrize("buried", [True, False])
def test_the_built_in_trees_have_an_effect_of_every_hazard(buried):
    assert without_risk(run(pipes(buried=buried), hazards=list(HAZARDS))).empty


def test_a_tree_that_cannot_escalate_gives_no_links(tmp_path):
    twins = pipes([shapely.LineString([(0, y), (100, y)]) for y in (0, 3)])
    assert run(twins, event_trees={"buried": tree(tmp_path, "flash_fire")}, analyses=["domino"]).domino_links.empty


def test_one_pipes_objects_can_be_pickled_after_use(tmp_path):
    attack = Attack(scenarios(tree(tmp_path, "burst", "jets")), aimed=False)
    states, length = attack.states, attack.scenarios.footprints.jet_length
    copy = pickle.loads(pickle.dumps(attack))
    assert (copy.states.name, copy.scenarios.footprints.jet_length) == (states.name, length)


def test_every_code_has_words_in_both_languages():
    for language in ("en", "uk"):
        assert all(all(table.values()) for table in words(language).values())


def test_a_level_leak_from_a_buried_pipe_is_said_to_be_missing_from_the_zones(tmp_path):
    usual = (files("gisrisk.scenarios") / "trees/buried.toml").read_text("utf-8")
    (own := tmp_path / "buried.toml").write_text(
        usual.replace('effects = ["leak_fire"', 'effects = ["leak_jet"'), "utf-8"
    )
    codes = [set(run(**keys).notices["code"]) for keys in ({}, {"event_trees": {"buried": own}})]
    assert codes[1] - codes[0] == {"level_leak_not_in_zones"}
