"""A rate is for a metre or for an item."""

import numpy as np
import pytest

from gisrisk.errors import InputError
from gisrisk.inputs.rates import RATE_COLUMNS
from tests.inputs.sources import items, lines, rated, told


def test_one_column_may_hold_rates_for_a_length_and_for_an_item():
    values = rated(lines(rupture_rate=["2e-4 /km/yr", "3e-5 /yr"]))
    assert values[["rupture_per_m", "rupture_per_item"]].to_numpy() == pytest.approx(np.array([[2e-7, 0], [0, 3e-5]]))


def test_a_default_keeps_its_own_dimension():
    layer = lines({"defaults": {"leak_rate": "1e-3 /yr"}}, leak_rate=["1 /km/yr", None])
    assert rated(layer)[["leak_per_m", "leak_per_item"]].to_numpy().tolist() == [[1e-3, 0], [0, 1e-3]]
    assert told(layer.log, "default_overruled")


def test_the_highest_of_several_rates_is_used():
    values = rated(lines(rupture_rate=["1e-5; 3e-5 /yr", "3e-5; 1e-5 /km/yr"]))
    assert (values["rupture_per_item"][0], values["rupture_per_m"][1]) == pytest.approx((3e-5, 3e-8))


def test_rates_that_cannot_be_compared_are_refused():
    with pytest.raises(InputError, match="cannot be compared"):
        lines(rupture_rate="1e-3 /km/yr; 1e-5 /yr")


def test_an_unlikely_rate_is_shown_beside_those_of_its_dimension():
    (notice,) = [each for each in items(leak_rate=["2 /yr", None]).log.notices if each.code == "unlikely_value"]
    assert "2 /yr is unlikely (usual: 0 /yr to 0.1 /yr)" in notice.message


def test_rates_change_only_the_rate_columns():
    stated = rated(lines(rupture_rate="1e-4 /km/yr", leak_rate="1e-2 /yr", failure_rate="1e-3 /km/yr"))
    others = stated.columns.difference(RATE_COLUMNS)
    assert stated[others].equals(rated(lines())[others])
