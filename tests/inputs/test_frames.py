from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from tests.inputs.routes import SIZE, assert_is_route, assert_placed, route
from tests.sites import house, pipes, run

FORMS = {
    "values in the index": route().set_index(["id", "diameter_mm"]),
    "a plain DataFrame": pd.DataFrame(route()),
    "another geometry column": route().rename_geometry("geom"),
    "decimals from a database": route().assign(pressure_mpa=[Decimal("5.5"), Decimal("7.4")]),
}


@pytest.mark.parametrize("form", FORMS)
def test_frames_as_notebooks_leave_them(form):
    assert_is_route(run(FORMS[form]))


def test_a_geoseries_with_a_numpy_default():
    keys = {"defaults": SIZE | {"diameter": np.int64(500)}, "units": {"diameter": "mm"}}
    assert_placed(run({"data": route().geometry, **keys}).pipelines)


def test_a_ring_main_has_its_length(tmp_path):
    results = run(pipes(house(0, 0, 100).exterior))
    assert results.pipelines["length_m"][0] == pytest.approx(400, abs=0.1)
    results.save(tmp_path)
