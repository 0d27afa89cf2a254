"""Results hold the layers and columns that their analyses declare."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import gisrisk
from gisrisk.outputs.display import Display
from tests.outputs import layer_docs
from tests.sites import house, layer, pipes, run_all

USERS_OWN = {"volume_m3", "use", "storeys", "people", "value", "pressure_mpa_input"}
KINDS = {"text": "string", "real": "floating", "integer": "integer", "boolean": "boolean"}


@pytest.fixture(scope="module")
def outcomes(demo, demo_study):
    """The demo under two sets of rules, and a site with what it lacks: defects, values, walls, wind and a measure."""
    american = gisrisk.run(gisrisk.Study.from_file(demo_study, landuse={"rules": "us"}))
    defects = pd.DataFrame({"source_id": ["f1"], "chainage_m": 300.0, "depth_mm": 6.0, "length_mm": 200.0})
    other = run_all(
        {"data": pipes(), "defaults": {"wall": "12 mm", "grade": "X60"}},
        measures=[
            {"kind": "factor", "source": "f1", "end": "400 m", "value": 0.5, "causes": "other", "cost": 5},
            {"kind": "pressure", "source": "f1", "value": "5 MPa"},
        ],
        analyses=["exposure", "risk", "domino"],
        hazards=["lel", "evacuation"],
        weather={"cases": [{"speed": "5 m/s", "direction": 0}]},
        walls=layer(shapely.LineString([(0, 20), (30, 20)]), height=4),
        buildings=layer(house(0, 50), people=3, value=1e5),
        defects=defects.assign(wall_mm=12.0, smys_mpa=415.0, growth_rate="0.2 mm/yr"),
        cell_size="50 m",
    )
    return [results._outcome for results in (demo, american, other)]


def test_every_column_is_declared_with_its_type(outcomes):
    for outcome in outcomes:
        schema = Display(outcome).schema
        for name, rows in outcome.layers.items():
            assert isinstance(rows, gpd.GeoDataFrame) == bool(schema.layers[name].geometry), name
            for column in rows.columns.drop("geometry", errors="ignore"):
                if schema.is_users(name, column):
                    assert column in USERS_OWN, (name, column)
                elif len(cells := rows[column].dropna()):
                    assert pd.api.types.infer_dtype(cells) == KINDS[schema.columns[name][column].type], (name, column)
                else:
                    assert column in schema.columns[name], name


def test_every_declared_column_is_made(outcomes):
    made = {(name, column) for outcome in outcomes for name, rows in outcome.layers.items() for column in rows}
    declared = {(name, column) for name, columns in Display(outcomes[0]).schema.columns.items() for column in columns}
    assert declared - made == {("consumers", "least_unavailability")}  # only of a network too meshed to solve


def test_the_docs_list_the_declared_layers():
    assert layer_docs.PAGE.read_text("utf-8") == layer_docs.current_page(), "Run python -m tests.outputs.layer_docs"
