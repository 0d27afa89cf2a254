import json

import numpy as np
import pytest
import shapely
from shapely import Point

from tests.sites import layer, pipes, run


def by_calc(cli, spots, *flags):
    at = [f"--at={along},{across}" for along, across in spots]
    printed = cli("calc", "--diameter", "DN1000", "--pressure", "5.5 MPa", "--json", *at, *flags).out
    return np.array([spot["lethality"] for spot in json.loads(printed)["at"]])


@pytest.mark.parametrize(("x", "y"), [(0, 100), (0, 330), (480, 420), (850, 0), (800, 200)])
def test_lethality_is_the_highest_of_any_rupture(cli, x, y):
    expected = by_calc(cli, [(x - at, y) for at in range(-500, 501, 5)]).max()
    found = run(buildings=layer(Point(x, y)), hazards="thermal").buildings["lethality"][0]
    assert found == pytest.approx(expected, rel=0.01)


def test_jets_above_ground_count_by_their_chance_of_pointing_at_the_place(cli):
    found = run(pipes(buried=False), buildings=layer(Point(0, 380))).buildings["lethality"][0]
    assert found == pytest.approx(by_calc(cli, [(0, 380)], "--above-ground")[0], rel=0.01)


def test_a_cloud_that_is_sure_to_ignite_kills_for_certain():
    results = run(buildings=layer(shapely.box(0, 100, 20, 120)), ignition=layer(Point(0, 5)))
    assert results.buildings["lethality"][0] == pytest.approx(1)
