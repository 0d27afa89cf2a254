"""The comparisons of docs/validation.md: first the bounds that must hold, then the figures that the page prints."""

import pytest

from tests.validation import fireballs, hydrogen, incidents, jet_fires, outflow, rupture_fires
from tests.validation.pipes import BELL, DEFAULT, WITH_BELL


def printed(values, digits=2):
    return pytest.approx(values, abs=0.5 * 10**-digits)


def test_the_outflow_is_within_7_per_cent_of_the_euler_solver_up_to_300_s(reference_data):
    table = outflow.euler(reference_data)
    assert (len(table), table["time_s"].max()) == (19, 300)
    assert table[["rate_error", "mass_error"]].abs().max(axis=None) <= 0.07
    assert list(table["rate_error"].agg(["min", "max"])) == printed([-0.06, 0])


def test_bells_outflow_is_far_from_the_euler_solver(reference_data):
    assert list(outflow.euler(reference_data, BELL)["rate_error"].agg(["min", "max"])) == printed([-0.84, 0.57])


def test_the_mean_error_at_the_radiometers_is_at_most_15_per_cent(reference_data):
    errors = jet_fires.radiometers(reference_data)["default"].abs()
    assert len(errors) == 27
    assert max(errors.mean(), errors.loc[[1, 3]].mean()) <= 0.15
    assert [errors.loc[[1, 3]].mean(), errors.loc[2].mean()] == printed([0.114, 0.201], 3)


@pytest.mark.parametrize(
    ("flame", "mean", "worst"),
    [
        ("power_law", 0.173, 0.37),
        ("default", 0.143, 0.39),
        ("bent in wind", 0.129, 0.27),
        ("bent in still air", 0.137, 0.36),
    ],
)
def test_each_flame_has_the_reference_error_at_27_radiometers(reference_data, flame, mean, worst):
    errors = jet_fires.radiometers(reference_data)[flame].abs()
    assert errors.mean() == printed(mean, 3)
    assert errors.max() == printed(worst)


def test_flame_lengths_are_within_10_per_cent(reference_data):
    methane = jet_fires.flame_lengths(reference_data)["default_error"]
    errors = [*methane, *hydrogen.flames(reference_data)["length_error"]]
    assert max(map(abs, errors)) <= 0.10
    assert errors == printed([0.05, -0.06, -0.02, 0.06, -0.03])


def test_the_default_hole_passes_less_than_the_test_nozzles(reference_data):
    assert list(jet_fires.hole_flows(reference_data)["flow_error"]) == printed([-0.25, -0.30])


def test_the_fireball_gives_the_measured_dose_and_misses_the_peak(reference_data):
    table = fireballs.traces(reference_data)
    assert len(table) == 5
    assert list(table["ratio"].agg(["min", "max"])) == printed([0.82, 1.26])
    assert list(table["peak_error"].agg(["min", "max"])) == printed([-0.56, -0.22])


def test_the_flux_beyond_the_tip_of_a_hydrogen_flame_is_too_high(reference_data):
    assert list(hydrogen.flames(reference_data)["flux_error"]) == printed([0.54, 1.20])


def test_hydrogen_jets_are_mostly_richer_than_measured(reference_data):
    ratios = hydrogen.concentrations(reference_data)
    assert len(ratios) == 23
    assert list(ratios.quantile([0.1, 0.5, 0.9])) == printed([0.85, 1.18, 1.61])


def test_explosions_of_hydrogen_jets_are_within_half_of_the_measured(reference_data):
    assert list(hydrogen.explosions(reference_data)["ratio"]) == printed([1.14, 0.78, 1.42, 1.29])


def test_the_median_gas_lost_is_from_07_to_14_of_the_reported(reference_data):
    table = incidents.spread(incidents.gas_losses(reference_data))
    assert list(table["reports"]) == [138, 138, 26]
    assert table.loc[["reported", "defaults"], "median"].between(0.7, 1.4).all()
    assert list(table.loc["reported"])[:4] == printed([0.07, 1.02, 3.71, 0.45])
    assert list(table.loc["defaults"])[:4] == printed([0.13, 0.98, 5.14, 0.47])


@pytest.mark.parametrize(
    ("chosen", "case", "figures"),
    [
        (DEFAULT, "valve times", [0.66, 0.35]),
        (WITH_BELL, "valve times", [1.45, 0.38]),
        (WITH_BELL, "reported", [2.46, 0.24]),
    ],
)
def test_gas_lost_is_better_than_bells_except_where_both_valve_times_are_known(reference_data, chosen, case, figures):
    table = incidents.spread(incidents.gas_losses(reference_data, chosen))
    assert list(table.loc[case, ["median", "within_2"]]) == printed(figures)


def test_scorch_beside_burnt_areas(reference_data):
    assert list(rupture_fires.burnt_areas(reference_data)["scorch"]) == printed([143, 230, 261, 222], 0)


def test_the_upright_fire_is_short_of_every_published_distance(reference_data):
    published, ours = rupture_fires.published_distances(reference_data)
    errors = ours.div(published, axis=0) - 1
    assert list(errors["with fireball"]) == printed([-0.30, -0.10, -0.13, -0.32, -0.24, -0.10])
    assert list(errors["crater by bell"].agg(["min", "max"])) == printed([-0.27, -0.03])


def test_the_impact_radius_is_what_most_operators_file(reference_data):
    assert (abs(incidents.impact_radii(reference_data) - 1) <= 0.01).mean() > 0.5
