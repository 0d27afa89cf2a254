"""Rules that name a hazard's zone, and the sets that use them."""

from math import sqrt

import pytest
import shapely

import gisrisk
from gisrisk import physics
from tests.planning.plans import plan, problem, study
from tests.sites import layer, pipes, radius, run

RULE = 'format = 1\ntitle.en = "t"\nsource = "s"\n[rules.own]\nrefused = ["school"]\nstatus = "ours"\ntext.en = "t"\n'


def rule_file(folder, test):
    (file := folder / "rules.toml").write_text(RULE + test)
    return file


def rules_at(session, case, x, y, use="school"):
    return {
        each.rule: each.verdict for each in session.site(case, layer(shapely.Point(x, y)), use=use, people=1).findings
    }


@pytest.mark.parametrize(
    ("inside", "hazard", "level"),
    [
        ("thermal.35_kw", "thermal", "35_kw"),
        ("10_kW", "thermal", "10_kw"),
        ("Destruction: severe", "destruction", "severe"),
        ("destruction", "destruction", "minor"),
        ("lel", "lel", "lel"),
    ],
)
def test_a_rule_ends_at_the_zone_that_it_names_drawn_or_not(inside, hazard, level, tmp_path, shared_session):
    reach, case = radius(run(hazards=[hazard]), level), study(rules=rule_file(tmp_path, f'inside = "{inside}"'))
    assert rules_at(shared_session, case, 0, reach - 0.1) == {"own": "refused"}
    assert rules_at(shared_session, case, 0, reach + 0.1) == {}


def test_a_zone_of_jets_keeps_its_shape(tmp_path, shared_session):
    case = study(rules=rule_file(tmp_path, 'inside = "jet_cloud"'))
    drawn, ruled = run(hazards=["jet_cloud"]), gisrisk.run(case).planning
    assert ruled.geometry[0].area == pytest.approx(drawn.zones.geometry[0].area, rel=1e-3)
    reach = 0.9 * radius(drawn, "jet_lel")
    assert (rules_at(shared_session, case, 500 + reach, 0), rules_at(shared_session, case, 0, reach)) == (
        {"own": "refused"},
        {},
    )


def test_a_zone_that_does_not_exist_is_refused(tmp_path):
    assert "Did you mean 'thermal.10_kw'" in problem(rules=rule_file(tmp_path, 'inside = "thermal.11_kw"'))


@pytest.mark.parametrize(
    ("columns", "strip"),
    [
        ({"pressure_mpa": 1.5}, 5),
        ({"pressure_mpa": 1.6}, 4),
        ({"pressure_mpa": 4}, 4),
        ({}, 5),
        ({"pressure_mpa": 4, "substance": "hydrogen"}, 5),
    ],
)
def test_the_dutch_strip_is_narrower_for_natural_gas_at_a_middling_pressure(columns, strip, shared_session):
    case = study(pipes(**columns), rules="nl")
    assert rules_at(shared_session, case, 0, strip - 0.05)["pipeline_strip"] == "refused"
    assert "pipeline_strip" not in rules_at(shared_session, case, 0, strip + 0.05)


def test_the_dutch_attention_areas_end_at_10_kw_and_10_kpa_and_the_former_set_has_none(shared_session):
    case = study(pipes(cloud_mass="20 t"), rules="nl")
    found = {each.rule: each for each in shared_session.site(case, layer(shapely.Point(0, 20)), use="school").findings}
    assert {each.verdict for each in found.values()} == {"conditional"}
    assert found["fire_attention_area"].radius_m == radius(run(hazards=["thermal"]), "10_kw")
    assert physics.overpressure(20e3, found["explosion_attention_area"].radius_m) == pytest.approx(10e3, rel=0.01)
    assert rules_at(shared_session, study(rules="nl_2023"), 0, 2) == {}


def test_the_us_evacuation_distance_is_marked_and_restricts_nothing(shared_session):
    line, metres = pipes(diameter_mm="30 in", pressure_mpa="1000 psig"), 2.28 * 30 * sqrt(1000) * 0.3048
    assert rules_at(shared_session, study(line, "us"), 0, metres - 0.1) == {"evacuation": "allowed"}
    assert rules_at(shared_session, study(line, "us"), 0, metres + 0.1) == {}
    assert radius(run(line, hazards=["evacuation"]), "evacuation") == pytest.approx(metres)


def test_the_plain_set_says_that_its_limits_are_the_users_to_choose():
    landuse = plan(rules="risk", rate=1e-5, cell_size="50 m").summary["landuse"]
    assert landuse["risk_criteria"] == [1e-5, 1e-6]
    assert all(
        rule["status"] == "ours" and "yours to choose" in rule["text"] for rule in landuse["rule_texts"].values()
    )
