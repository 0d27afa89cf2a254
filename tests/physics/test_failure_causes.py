"""Causes and hoop stress, against the US reports that they come from."""

import numpy as np
import pandas as pd
import pytest

from gisrisk.physics.failure_causes import MEAN_RUPTURE_SHARE, REPORTED, cover_factor, rupture_share
from tests.validation import incidents


def test_the_stress_fit_is_reproduced_from_the_reports(reference_data):
    fit, stress = incidents.stress_fit(reference_data), np.linspace(0, 0.8, 17)
    assert (fit["reports"], fit["mean"]) == (443, pytest.approx(MEAN_RUPTURE_SHARE, abs=5e-4))
    assert rupture_share(stress) == pytest.approx(1 / (1 + np.exp(fit["a"] - fit["b"] * stress)), abs=5e-4)
    assert fit[["brier", "brier of a constant"]].tolist() == pytest.approx([0.197, 0.221], abs=5e-4)


def test_the_causes_are_counted_from_the_reports(reference_data):
    table = incidents.failures(reference_data)
    names = {"MATERIAL": "material", "CORROSION": "corrosion", "EXCAVATION": "excavation", "NATURAL": "natural_force"}
    counts = pd.crosstab(
        table["CAUSE"].str.split().str[0].map(names).fillna("other"), table["RELEASE_TYPE"] != "RUPTURE"
    )
    assert {cause: tuple(row) for cause, row in counts.iterrows()} == REPORTED


def test_cover_counts_only_between_half_a_metre_and_two():
    assert cover_factor([1, 0.1, 2.5], [5, 1, 3]) == pytest.approx(np.exp([-2.4, -1.2, 0]))
