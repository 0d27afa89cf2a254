"""`calc`, `compare`, `site` and `repair`, against their commands."""

import json
import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
import shapely

import gisrisk
from tests.sites import house, layer, run

PIPE = {"diameter": "DN1000", "pressure": "5.5 MPa"}


def test_calc_gives_the_published_krasyliv_figures():
    pipe = gisrisk.calc(**PIPE, cloud_mass="2232 kg", release_rate="1504 kg/s")
    assert next(zone.radius_m for zone in pipe.zones if zone.level == "flame") == pytest.approx(233, abs=0.5)


def test_a_spot_is_a_number_a_pair_or_text():
    spots = [100, np.int64(100), (0, 100), [0, 100.0], np.array([0, 100]), "100", "0,100", "0.1 km", ("0 m", "100 m")]
    assert len({*gisrisk.calc(**PIPE, at=spots).at, *gisrisk.calc(**PIPE, at=100).at}) == 1


@pytest.mark.parametrize(
    ("wrong", "told"),
    [
        ({"diameter": 1000}, "^diameter: 1000 has no unit"),
        ({"pressure": None}, "^pressure: it is missing"),
        ({"cloud_mass": "heavy"}, "^cloud_mass: "),
        ({"at": (0, 100)}, "one spot or two"),
        ({"at": [(1, 2, 3)]}, "not a spot"),
        ({"at": [None]}, "not a spot"),
        ({"at": [float("nan")]}, "^at nan"),
        ({"at": [True]}, "^at True"),
        ({"models": {"thermal_probit": "eisenburg"}}, "Did you mean 'eisenberg'"),
    ],
)
def test_calc_names_the_keyword_that_is_wrong(wrong, told):
    with pytest.raises(gisrisk.InputError, match=told):
        gisrisk.calc(**PIPE | wrong)


@pytest.mark.parametrize("wrong", [{"buried": "no"}, {"models": ["thermal_probit=eisenberg"]}])
def test_calc_refuses_the_wrong_kind_of_argument(wrong):
    with pytest.raises(TypeError, match=next(iter(wrong))):
        gisrisk.calc(**PIPE | wrong)


def test_a_calculation_is_its_commands_json(cli):
    flags = "--above-ground", "--model", "thermal_probit=eisenberg", "--isolation-time", "5 min", "--at", "5", "20,100"
    printed = cli("calc", "--diameter", "DN1000", "--pressure", "5.5 MPa", *flags, "--json").out
    models = {"thermal_probit": "eisenberg"}
    pipe = gisrisk.calc(**PIPE, buried=False, models=models, isolation_time="5 min", at=[5, (20, 100)])
    assert pipe.to_dict() == json.loads(printed)


def test_a_lower_pressure_only_gives_land_back(small, lower):
    change = gisrisk.compare(small, lower)
    flame = next(zone for zone in change.zones if zone.level == "flame")
    assert flame.most_radius_m.after < flame.most_radius_m.before
    assert flame.gained_ha == 0 < flame.lost_ha
    assert change.risk.deaths_per_year.after < change.risk.deaths_per_year.before
    assert change.buildings.better
    assert not change.buildings.worse


def test_a_comparison_of_results_or_folders_is_its_commands_json(cli, small, lower, tmp_path):
    small.save("before")
    lower.save("after")
    printed = json.loads(cli("compare", "before", "after", "--json").out)
    assert gisrisk.compare(small, lower).to_dict() == printed
    assert gisrisk.compare("before", tmp_path / "after").to_dict() == printed


def test_what_only_one_side_computed_is_none_with_a_warning(small):
    change = gisrisk.compare(run(), small)
    assert change.buildings is change.risk is change.planning is None
    assert "Only the second results hold risk" in change._repr_html_()


def test_compare_says_what_it_takes(small, small_study):
    with pytest.raises(TypeError, match="Run it first"):
        gisrisk.compare(small, gisrisk.Study.from_file(small_study))
    with pytest.raises(gisrisk.InputError, match="not a folder"):
        gisrisk.compare(small_study, small)


def test_a_verdict_is_its_commands_json(cli, small_study, verdict):
    proposal = small_study.with_name("proposal.gpkg")
    printed = cli("site", small_study, proposal, "--use", "school", "--people", 300, "--json").out
    assert verdict.to_dict() == json.loads(printed)


def test_a_proposal_is_a_path_a_frame_or_a_point(session, small_study, verdict):
    study, point = gisrisk.Study.from_file(small_study), layer(shapely.Point(-195, 100)).to_crs(4326).geometry[0]
    for proposal in (layer(house(-200, 100)), (point.x, point.y)):
        other = session.site(study, proposal, use="school", people=300)
        assert other.verdict == verdict.verdict == "refused"
        assert other.zones[0].distance_m == pytest.approx(100, abs=0.1)


def test_a_plan_keeps_its_budget_and_is_its_commands_json(cli, demo_study, plan):
    assert 0 < plan.cost <= 100
    assert plan.risk_after < plan.risk_before
    assert plan.to_dict() == json.loads(cli("repair", demo_study, "--budget", 100, "--json").out)


def test_answers_are_frozen_and_can_be_pickled(pipe, verdict, plan, small, lower):
    for answer in (pipe, verdict, plan, gisrisk.compare(small, lower)):
        assert pickle.loads(pickle.dumps(answer)) == answer
        with pytest.raises(FrozenInstanceError):
            answer.notices = []


def test_calc_takes_the_outside_diameter_for_the_impact_radius():
    pipe = gisrisk.calc(diameter="30x0.375 in", pressure="1000 psig")
    feet = 0.69 * 30 * 1000**0.5
    assert next(zone.radius_m for zone in pipe.zones if zone.level == "pir") == pytest.approx(feet * 0.3048, rel=1e-3)


def test_a_repair_plan_has_the_warnings_about_what_it_rests_on(demo_study):
    study = gisrisk.Study.from_file(demo_study).with_sources("trunk east", cloud_mass="1 kg")
    assert "cloud_mass_far_from_design" in [each.code for each in gisrisk.repair(study, budget=10).notices]


@pytest.mark.parametrize("wrong", [{"people": "300"}, {"people": True}, {"cancel": True}])
def test_site_names_an_argument_of_the_wrong_kind(small_study, wrong):
    with pytest.raises(TypeError, match=f"^{next(iter(wrong))} must be"):
        gisrisk.site(gisrisk.Study.from_file(small_study), (26.97, 49.65), use="school", **wrong)
