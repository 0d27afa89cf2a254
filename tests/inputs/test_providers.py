"""Public data as it is downloaded, with no mapping."""

import pytest
import shapely

from tests.inputs.osm import osm_extract
from tests.inputs.routes import SIZE, VERTICES, assert_placed, read
from tests.sites import STRAIGHT, house, layer, noticed, pipes, refusal, run

GAS = ({"man_made": "pipeline", "substance": "gas", "diameter": "1000", "pressure": "70"}, VERTICES[0])
INCH, PSI = 25.4, 0.006894757  # in mm and MPa


def outline(number, size=0.0002):
    west = 26.9705 + 0.0005 * number
    return list(shapely.box(west, 49.6508, west + size, 49.6508 + size).exterior.coords)


def mapped(tmp_path, ways, nodes=()):
    (file := tmp_path / "here.osm.pbf").write_bytes(osm_extract(ways, nodes))
    return run(file, buildings=file, spacing="100 m")


def people(results, time="people_day"):
    return results.buildings.set_index("id")[time].to_dict()


def test_an_osm_extract_gives_gas_lines_and_buildings(tmp_path):
    square = [(26.971, 49.651), (26.9712, 49.651), (26.9712, 49.6512), (26.971, 49.651)]
    ways = [
        ({"man_made": "pipeline", "substance": "gas", "diameter": "700", "pressure": "64"}, VERTICES[0]),
        ({"man_made": "pipeline", "pressure": "high"}, VERTICES[1]),
        ({"man_made": "pipeline", "substance": "water"}, square[:2]),
        ({"highway": "track"}, square[1:3]),
        ({"building": "house"}, square),
    ]
    (file := tmp_path / "here.osm.pbf").write_bytes(osm_extract(ways))
    results = run({"path": file, "defaults": SIZE}, buildings=file, context=file)
    assert results.pipelines[["id", "diameter_mm", "pressure_mpa"]].to_numpy().tolist() == [
        ["w1", 700, 6.4],
        ["w2", 500, 5.5],
    ]
    assert_placed(results.pipelines)
    assert noticed(results, "as a class") == ["w2"]
    assert noticed(results, "does not carry gas") == ["w3"]
    assert (list(results.buildings["id"]), list(results.context["kind"])) == (["w5"], ["road"])
    assert len(read(file, defaults=SIZE, where="substance = 'gas'").pipelines) == 1


def test_one_odd_level_count_costs_no_other_building_its_storeys(tmp_path):
    levels = ["9", "1", "2;3", "a few"]
    blocks = [({"building": "apartments", "building:levels": text}, outline(at)) for at, text in enumerate(levels)]
    results = mapped(tmp_path, [GAS, *blocks])
    at_night = people(results, "people_night")
    assert [at_night[f"w{way}"] / at_night["w3"] for way in (2, 4, 5)] == pytest.approx([9, 3, 1], rel=1e-3)
    assert noticed(results, "several values") == ["w4"]
    assert noticed(results, "'a few'") == ["w5"]


def test_tags_are_read_as_mappers_use_them(tmp_path):
    ways = [
        ({"man_made": "pipeline", "substance": "gas", "diameter": '42"', "pressure:maop": "1440 psi"}, VERTICES[0]),
        ({"building": "yes", "amenity": "school"}, outline(0)),
        ({"building": "apartments", "building:flats": "80"}, outline(1)),
        ({"building": "apartments", "amenity": "cafe"}, outline(2)),
        ({"building": "yes"}, outline(3)),
        ({"amenity": "kindergarten"}, list(shapely.Polygon(outline(3)).buffer(1e-4, 1).exterior.coords)),
    ]
    results = mapped(tmp_path, ways, [({"building": "house"}, (26.973, 49.6508))])
    assert results.pipelines[["diameter_mm", "pressure_mpa"]].iloc[0].tolist() == pytest.approx([42 * INCH, 1440 * PSI])
    uses = results.buildings.set_index("id")["use_class"].to_dict()
    assert uses == {"w2": "school", "w3": "housing", "w4": "housing", "w5": "school", "n1": "housing"}
    assert people(results, "people_night")["w3"] >= 2 * 80


@pytest.mark.parametrize("tags", [{"waterway": "drain"}, {"waterway": "pressurised"}, {"usage": "penstock"}])
def test_a_piped_waterway_is_no_gas_line(tmp_path, tags):
    results = mapped(
        tmp_path, [GAS, ({"man_made": "pipeline"} | tags, VERTICES[1]), ({"building": "house"}, outline(0))]
    )
    assert list(results.pipelines["id"]) == ["w1"]
    assert noticed(results, "does not carry gas") == ["w2"]


def test_the_share_of_people_who_are_a_guess_is_told(tmp_path):
    kinds = ["yes", "yes", "yes", "house"]
    results = mapped(tmp_path, [GAS, *(({"building": kind}, outline(at)) for at, kind in enumerate(kinds))])
    assert noticed(results, "(75%) rest on a guessed use: 3 buildings") == [None]


@pytest.mark.parametrize("suffix", ["geojson", "parquet", "gpkg"])
def test_overture_needs_no_mapping(tmp_path, suffix):
    kinds = {"subtype": ["education", "residential", "medical"], "class": ["school", "apartments", None]}
    buildings = layer([house(x, 40, 30) for x in (0, 50, 100)], **kinds, num_floors=[3, 9, 2]).to_crs(4326)
    (buildings.to_parquet if suffix == "parquet" else buildings.to_file)(file := tmp_path / f"b.{suffix}")
    by_hand = layer(list(buildings.geometry), use=["school", "housing", "hospital"], storeys=[3, 9, 2])
    results, expected = run(buildings=file), run(buildings=by_hand.set_crs(4326, allow_override=True))
    for time in ("people_day", "people_night"):
        assert people(results, time) == pytest.approx(people(expected, time), rel=1e-6)


def test_a_height_gives_the_storeys_and_microsofts_minus_one_gives_none():
    results = run(buildings=layer([house(x, 40) for x in (0, 50, 100)], height=[-1, 15.5, 3.2], confidence=0.9))
    at_night = people(results, "people_night")
    assert [at_night["f2"] / at_night["f1"], at_night["f3"] / at_night["f1"]] == pytest.approx([5, 1], rel=1e-4)
    assert not noticed(results, "cannot be read")


def test_global_energy_monitors_routes(tmp_path):
    tracker = {
        "ProjectID": ["P0001", "P0002", "P0003", "P0004"],
        "PipelineName": ["North", "South", "Planned", "Old"],
        "Fuel": "Gas",
        "Diameter": ["36, 42", "1420", "48", "--"],
        "DiameterUnits": ["in", "mm", "in", "--"],
    }
    lines = [shapely.LineString([(0, y), (300, y)]) for y in (0, 500, 1000, 1500)]
    frame = layer([*lines[:2], None, lines[3]], **tracker).drop(columns="id").to_crs(4326)
    frame.to_file(tmp_path / "gem.geojson")
    results = read(tmp_path / "gem.geojson", defaults=SIZE)
    read_as = results.pipelines.set_index("id")["diameter_mm"].to_dict()
    assert read_as == pytest.approx({"P0001": 42 * INCH, "P0002": 1420, "P0004": 500})
    assert list(results.pipelines["name"]) == ["North", "South", "Old"]
    assert noticed(results, "no route") == ["P0003"]


@pytest.mark.parametrize("header", ["substance", "Fuel", "Product", "COMMODITY", "Речовина"])
@pytest.mark.parametrize(
    "name",
    ["gasoline", "LPG", "Natural Gas Liquids", "gas condensate", "sour gas", "liquefied gas", "gas;oil", "water"],
)
def test_another_substance_is_refused_by_name(header, name):
    assert f"not {name!r}" in refusal(pipes(STRAIGHT, **{header: name}))


@pytest.mark.parametrize(
    "name",
    [
        "gas",
        "natural_gas",
        "Natural Gas (dry)",
        "Methane",
        "природний газ",
        "Erdgas",
        "Fuel gas (natural)",
        "Regasified LNG",
        "Gas (no liquids)",
        "Natural gas, 2% CO2",
    ],
)
def test_natural_gas_goes_by_many_names(name):
    assert not noticed(run(pipes(substance=name), spacing="1 km"), "natural gas")


def test_a_gas_that_is_not_known_is_computed_with_a_warning():
    assert noticed(run(pipes(substance="town gas"), spacing="1 km"), "'town gas'") == ["f1"]


def test_heights_and_dwellings_can_be_left_out_of_the_estimate():
    tall = {"data": layer(house(0, 40), height=30, dwellings=50), "columns": {"height": ""}}
    assert people(run(buildings=tall, constants={"people_per_dwelling": 0.001})) == people(
        run(buildings=layer(house(0, 40)))
    )


@pytest.mark.parametrize("header", ["product_type", "CMDTY_DESC", "Транспортований продукт"])
def test_another_substance_under_a_likely_name_is_warned_of(header):
    assert noticed(run(pipes(**{header: "LPG"}), spacing="1 km"), "says 'LPG'") == ["f1"]


def test_a_pipe_that_crosses_a_river_is_no_waterway():
    assert len(run(pipes(waterway="river"), spacing="1 km").pipelines) == 1


@pytest.mark.parametrize(
    ("tags", "study"),
    [
        ({"pressure": "70", "pressure:maop": "16"}, {}),
        ({"pressure": "high", "pressure:maop": "70"}, {}),
        ({"pressure": "70", "pressure:maop": "80"}, {"columns": {"pressure": "pressure"}}),
        ({"MAOP": "7 MPa", "pressure:maop": None}, {}),
        ({"pressure_mpa": 7, "pressure:maop": "70"}, {}),
    ],
)
def test_which_of_the_pressures_counts(tags, study):
    route = layer(STRAIGHT, man_made="pipeline", diameter="700", **tags)
    assert run({"data": route, **study}, spacing="1 km").pipelines["pressure_mpa"][0] == pytest.approx(7)
