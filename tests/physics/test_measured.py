from tests import validation


def test_radiometers_within_20_per_cent(reference_data):
    assert validation.radiometers(reference_data)["error"].abs().mean() <= 0.20


def test_the_impact_radius_is_what_most_operators_file(reference_data):
    assert (abs(validation.impact_radii(reference_data) - 1) <= 0.01).mean() > 0.5
