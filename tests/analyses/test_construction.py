"""Failure rates that follow a pipe's wall, steel and cover."""

from math import exp

import pytest

import gisrisk
from tests.sites import noticed, pipes, refusal, run

X60 = 60e3 * 6894.757
GENERIC, TOTAL = 2.6e-5, 1e-4  # a year, of the kilometre
STEEL = {"wall": "12 mm", "grade": "X60"}

pytestmark = pytest.mark.usefixtures("warm")


def share(wall=0.012, smys=X60, pressure=5.5e6, diameter=1.0):
    return 1 / (1 + exp(2.215 - 3.707 * pressure * diameter / (2 * wall * smys)))


def rates(results):
    return results.pipelines[["rupture_per_year", "leak_per_year"]].iloc[0].tolist()


def what_if(columns, **values):
    return gisrisk.run(gisrisk.Study(pipelines=pipes(**columns), analyses=["zones"]).with_sources(**values))


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (STEEL, share()),
        ({"Wall thickness, mm": 20, "smys_mpa": 360}, share(0.02, 360e6)),
        ({"wall": "0.5 in", "smys": "52 ksi"}, share(0.0127, 52e3 * 6894.757)),
        ({"diameter_mm": "1020x12", "grade": "К52"}, share(smys=353e6, diameter=1.02)),
        (STEEL | {"grade": "API 5L X-60 PSL2"}, share()),
        (STEEL | {"grade": "L485MB"}, share(smys=485e6)),
        (STEEL | {"grade": "L415/X60"}, share()),
        (STEEL | {"grade": "Gr. B"}, share(smys=245e6)),
    ],
)
def test_the_generic_rate_follows_the_hoop_stress_and_keeps_its_total(columns, expected):
    results, ruptures = run(pipes(**columns)), GENERIC * expected / 0.330
    assert rates(results) == pytest.approx([ruptures, TOTAL - ruptures], rel=1e-4)
    assert noticed(results, "its generic rupture rate was multiplied") == ["f1"]


@pytest.mark.parametrize("columns", [{}, {"wall": "12 mm"}, {"grade": "X60"}, {"cover": "2 m"}])
def test_a_pipe_whose_stress_is_not_known_keeps_the_generic_rate(columns):
    assert rates(run(pipes(**columns))) == pytest.approx([GENERIC, TOTAL - GENERIC], rel=1e-4)


def test_the_constant_model_keeps_it_too():
    assert rates(run(pipes(**STEEL), models={"rupture_share": "constant"}))[0] == pytest.approx(GENERIC, rel=1e-4)


def test_columns_of_those_names_that_mean_something_else_only_warn():
    results = run(pipes(wall=12, grade="good", cover="asphalt"))
    assert rates(results)[0] == pytest.approx(GENERIC, rel=1e-4)
    assert len(noticed(results, "cannot be read")) == 3


def test_a_default_that_is_no_grade_is_refused():
    assert "'17G1S' is not a known grade" in refusal({"data": pipes(), "defaults": {"grade": "17G1S"}})


def test_of_two_walls_or_steels_the_weaker_counts_but_a_default_yields():
    results = run(pipes(diameter_mm="1020x12", wall="16 mm", grade="X60", smys="500 MPa"))
    assert rates(results)[0] == pytest.approx(GENERIC * share(diameter=1.02) / 0.330, rel=1e-4)
    assert len(noticed(results, "The lower was used")) == 2
    defaults = {"wall": "8 mm", "smys": "250 MPa"}
    assert rates(run({"data": pipes(diameter_mm="1020x12", grade="X60"), "defaults": defaults})) == rates(results)


@pytest.mark.parametrize("sizes", ["530x16;1020x12", "1020x16;1020x12", "1020x14-12", "1020x12/14"])
def test_of_several_sizes_in_a_cell_the_wall_is_that_of_the_widest_bore(sizes):
    expected = GENERIC * share(diameter=1.02) / 0.330
    assert rates(run(pipes(diameter_mm=sizes, grade="X60")))[0] == pytest.approx(expected, rel=1e-4)


def test_a_wall_moves_no_zone():
    plain, walled = (run(pipes(**columns), hazards=["pir", "thermal"]) for columns in ({}, STEEL))
    assert walled.zones["radius_m"].tolist() == plain.zones["radius_m"].tolist()


@pytest.mark.parametrize(
    ("change", "ratio"),
    [
        ({"pressure": "4 MPa"}, share(pressure=4e6) / share()),
        ({"wall": "19 mm"}, share(0.019) / share()),
        ({"grade": "L290"}, share(smys=290e6) / share()),
        ({"diameter": "1020x16"}, share(0.016, diameter=1.02) / share()),
        ({"cover": "1.5 m"}, 1 - 17 / 151 * (1 - exp(-1.2))),
        ({"pressure": "4 MPa", "rupture_rate": "1e-5 /km/yr"}, 1),
    ],
)
def test_only_a_what_if_scales_a_rate_that_is_the_pipes_own(change, ratio):
    own = STEEL | {"rupture_rate": "1e-5 /km/yr"}
    assert rates(run(pipes(**own)))[0] == pytest.approx(1e-5, rel=1e-4)
    assert rates(what_if(own, **change))[0] == pytest.approx(1e-5 * ratio, rel=1e-4)


def test_a_what_if_keeps_the_wall_of_a_size_and_scales_from_what_was_known():
    wider = what_if({"diameter_mm": "1020x12", "grade": "X60"}, diameter="DN1200")
    assert rates(wider)[0] == pytest.approx(GENERIC * share(diameter=1.2) / 0.330, rel=1e-4)
    thinner = what_if({"rupture_rate": "1e-5 /km/yr", "wall": "12 mm"}, wall="9 mm", grade="X60")
    assert rates(thinner)[0] == pytest.approx(1e-5 * share(0.009) / share(), rel=1e-4)


def test_of_two_columns_for_one_field_the_weaker_counts():
    results = run(pipes(wall_mm=16, wt_mm=12, grade="X80", steel_grade="X60"))
    assert rates(results)[0] == pytest.approx(GENERIC * share() / 0.330, rel=1e-4)
    assert len(noticed(results, "which has less than")) == 2


def test_a_shallow_pipe_and_an_overstressed_one_get_warnings():
    results = run(pipes(wall="5 mm", grade="X60", cover="0.6 m"))
    assert noticed(results, "dug into more often") == noticed(results, "over 85% of yield") == ["f1"]


def test_a_slip_in_the_wall_of_a_size_gets_a_warning():
    assert noticed(run(pipes(diameter_mm="1020x120", grade="X60")), "wall 120 mm is unlikely") == ["f1"]
    assert noticed(what_if({}, diameter="1020x120"), "wall 120 mm is unlikely") == ["f1"]
    assert noticed(run(pipes(diameter_mm="1020x12", grade="X60")), "is unlikely") == []


def test_rates_are_split_by_cause_and_a_study_may_set_the_shares():
    usual = run().causes.set_index("cause")
    assert usual["rupture_per_year"].tolist() == pytest.approx(
        [GENERIC * n / 151 for n in (53, 49, 17, 16, 16)], rel=1e-4
    )
    own = run(causes={"ruptures": {"excavation": 0.5}}).causes.set_index("cause")
    assert own["rupture_per_year"][["excavation", "corrosion"]].tolist() == pytest.approx(
        [GENERIC / 2, GENERIC / 2 * 49 / 134], rel=1e-4
    )
    assert own["leak_per_year"].tolist() == pytest.approx(usual["leak_per_year"].tolist())
    assert "add up to 1.2" in refusal(causes={"leaks": {"corrosion": 0.6, "other": 0.6}})
    assert "Did you mean 'excavation'" in refusal(causes={"leaks": {"excavaton": 0.6}})
