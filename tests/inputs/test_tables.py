import datetime

import openpyxl
import pytest

from tests.inputs.routes import NAMES, SIZE, VERTICES, WKT, assert_is_route, assert_placed, read
from tests.sites import noticed, refusal, run

CLEAN = f'id,name,diameter_mm,pressure_mpa,wkt\na,{NAMES[0]},1000,5.5,"{WKT[0]}"\nb,{NAMES[1]},500,7.4,"{WKT[1]}"\n'
EXCEL = (
    f"Код;Назва;Діаметр, мм;Тиск, МПа;Геометрія\r\na;{NAMES[0]};1 000;5,5;{WKT[0]}\r\nb;{NAMES[1]};500;7,4;{WKT[1]}\r\n"
)
FORMS = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": EXCEL.replace(";", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "cp1251": EXCEL.encode("cp1251"),
    "title and empty rows": ("Газопроводи, 2024;;;;\n\n" + EXCEL.replace("\r\n", "\r\n;;;;\r\n")).encode(),
    "sep line": ("sep=;\n" + EXCEL).encode(),
    "upper case": CLEAN.replace(
        "id,name,diameter_mm,pressure_mpa,wkt", " ID ,Name,Diameter (mm),PRESSURE [MPa],Route"
    ).encode(),
    "units in cells": EXCEL.replace("Діаметр, мм;Тиск, МПа", "Дiаметр;Тиск")
    .replace("1 000;5,5", "Ду1000;55 бар")
    .replace("500;7,4", "0,5 м;7,4 МПа")
    .encode(),
    "row of units": CLEAN.replace("diameter_mm,pressure_mpa,wkt", "diameter,pressure,wkt\n,,mm,MPa,").encode(),
    "units twice": CLEAN.replace(",wkt", ",wkt\n,,mm,-,").encode(),
    "old mac": CLEAN.replace("\n", "\r").encode(),
}


def written(tmp_path, content, **keys):
    (tmp_path / "r.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return {"path": tmp_path / "r.csv", "crs": "EPSG:4326"} | keys


@pytest.mark.parametrize("form", FORMS)
def test_csv_as_people_save_it(tmp_path, form):
    assert_is_route(run(written(tmp_path, FORMS[form])))


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (CLEAN.replace("5.5", "5,5"), "more cells than the header"),
        (CLEAN.replace("5.5", "high"), "'high' is not a number"),
        (CLEAN.replace(')"\nb', '"\nb'), "feature 'a': The geometry is missing"),
        (CLEAN.replace("name,", "diameter_mm,"), "Several columns could be the diameter"),
        (CLEAN.replace("1000,5.5", '"1,000",5').replace("7.4", "7"), "can mean 1 mm or 1000 mm"),
        (CLEAN.replace("a,Х", 'a,"Х').replace('"L', "L").replace(')"', ")"), "quote"),
        ("id,length\na,5\n", "No geometry was found among its columns: id, length"),
    ],
)
def test_an_ambiguous_csv_is_refused(tmp_path, content, told):
    assert told in refusal(written(tmp_path, content))


def test_a_table_needs_its_crs(tmp_path):
    assert "EPSG:4326" in refusal(written(tmp_path, CLEAN, crs=None))
    assert_is_route(run(written(tmp_path, CLEAN.replace('"LINE', '"SRID=4326;LINE'), crs=None)))


def test_where_compares_numbers_as_numbers(tmp_path):
    results = run(written(tmp_path, EXCEL, where='"Діаметр, мм" > 600 AND "Тиск, МПа" < 6'))
    assert list(results.pipelines["id"]) == ["a"]
    assert "matches none" in refusal(written(tmp_path, CLEAN, where="id = 'z'"))
    assert "no such column: size" in refusal(written(tmp_path, CLEAN, where="size > 1"))


def vertex_rows():
    for line, name, size, vertices in zip("ab", NAMES, [(1000, 5.5), (500, 7.4)], VERTICES, strict=True):
        for number, (x, y) in enumerate(vertices, 1):
            yield [line, name, *size, number, y, x]


def test_a_route_typed_as_vertices_in_any_row_order(tmp_path):
    rows = [";".join(str(cell).replace(".", ",") for cell in row) for row in vertex_rows()]
    text = "\n".join(["Нитка;Назва;DN;Тиск, МПа;№;Широта;Довгота", *reversed(rows)])
    assert_is_route(run(written(tmp_path, text)))


def test_vertices_with_their_own_ids_make_one_line(tmp_path):
    text = "id,lon,lat\n1,26.97,49.65\n2,26°58'30\",49°39'07.2\"N\n"
    pipelines = run(written(tmp_path, text, defaults=SIZE)).pipelines
    assert pipelines.geometry[0].coords[-1] == pytest.approx(VERTICES[0][1])


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ("a,1,500,26.97,49.65\na,2,700,26.98,49.65", "changes along line 'a'"),
        ("a,1,500,26.97,49.65\na,1,500,26.98,49.65", "two vertices numbered 1"),
        ("a,1,500,26.97,49.65\na,2,500,26.98,49.65\nb,1,500,26.99,49.65", "only one vertex"),
        ("a,1,500,26.97,49.65\na,2,500,,49.65", "row 2 has no coordinates"),
    ],
)
def test_a_doubtful_vertex_list_is_refused(tmp_path, rows, told):
    assert told in refusal(written(tmp_path, "id,seq,dn,lon,lat\n" + rows, defaults=SIZE))


@pytest.mark.parametrize(("crs", "easting"), [("EPSG:9860", 297952.3), ("EPSG:5563", 5497952.3)])
def test_surveyors_x_and_y_must_be_declared(tmp_path, crs, easting):
    table = written(tmp_path, f"X,Y\n5502036.2,{easting}\n5502036.2,{easting + 500}\n", crs=crs, defaults=SIZE)
    assert 'columns = { northing = "X", easting = "Y" }' in refusal(table)
    start = run(table | {"columns": {"northing": "X", "easting": "Y"}}).pipelines.geometry[0].coords[0]
    assert start == pytest.approx((26.97, 49.65), abs=2e-6)


def test_curves_in_wkt_follow_the_arc(tmp_path):
    text = 'wkt\n"CIRCULARSTRING (500000 5500000, 501000 5501000, 502000 5500000)"'
    results = run(written(tmp_path, text, crs="EPSG:32635", defaults=SIZE))
    assert results.pipelines["length_m"][0] == pytest.approx(3141.59 / 0.9996, abs=0.1)
    assert noticed(results, "Curves") == ["1"]


def test_buildings_as_points_keep_their_columns(tmp_path):
    text = "id;lon;lat;area;code\nh;26,97;49,651;120,5;007\n"
    building = run(buildings=written(tmp_path, text)).buildings.iloc[0]
    assert (building["area"], building["code"]) == (120.5, "007")
    assert building["distance_m"] == pytest.approx(111.2, abs=0.1)


def workbook(tmp_path, rows, *merged):
    book = openpyxl.Workbook()
    book.active.append(["Пояснення до таблиці"])
    sheet = book.create_sheet("Траса")
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(tmp_path / "r.xlsx")
    return {"path": tmp_path / "r.xlsx", "crs": 4326}


def test_xlsx_with_a_cover_sheet_a_title_and_merged_cells(tmp_path):
    rows = [["Відомість"], [], ["id", "name", "Ду", "pressure_mpa", "seq", "lat", "lon"], *vertex_rows()]
    assert_is_route(run(workbook(tmp_path, rows, "A1:G1", "A4:A5", "C4:C5", "A6:A8")))


@pytest.mark.parametrize("cell", [datetime.datetime(2024, 5, 5), "=5+0.5", "#N/A"])
def test_a_cell_that_excel_mangled_does_not_fall_to_the_default(tmp_path, cell):
    rows = [["wkt", "pressure_mpa"], [WKT[0], cell]]
    assert "is not a number" in refusal(workbook(tmp_path, rows) | {"defaults": SIZE})


def test_xlsx_with_wkt(tmp_path):
    assert_placed(read(**workbook(tmp_path, [["WKT"], *([text] for text in WKT)]), defaults=SIZE).pipelines)


def test_x_and_y_must_be_declared_in_a_gauss_kruger_grid_with_no_code(tmp_path):
    crs = "+proj=tmerc +lon_0=27 +x_0=5500000 +ellps=krass +towgs84=24,-121,-76"
    assert "either way round" in refusal(written(tmp_path, "X,Y\n5502036,5497952\n5502136,5497952", crs=crs))


def test_landmarks_do_not_cut_a_route_into_pieces(tmp_path):
    table = written(tmp_path, "Назва,lon,lat\nКС,26.97,49.65\n,26.98,49.65\nКран,26.99,49.65\n,27,49.65", defaults=SIZE)
    assert "nothing joins 'Кран'" in refusal(table)
    assert len(run(table | {"columns": {"line": ""}}).pipelines) == 1
    assert len(run(table | {"columns": {"line": "Назва"}}).pipelines) == 2


def test_a_gap_between_stretches_is_flagged(tmp_path):
    text = "Ділянка,lon,lat\n1,26.97,49.65\n1,26.98,49.65\n2,{},49.65\n2,27,49.65"
    assert noticed(run(written(tmp_path, text.format(26.99), defaults=SIZE)), "gap has no zones")
    assert not noticed(run(written(tmp_path, text.format(26.98), defaults=SIZE)), "gap has no zones")


@pytest.mark.parametrize("header", ["lon,lat,lon,lat", "X,Y,X,Y", "lon,lat,lon2,lat2"])
def test_rows_that_hold_both_ends_of_a_stretch_are_refused(tmp_path, header):
    text = f"{header}\n26.97,49.65,26.98,49.65\n26.98,49.65,27,49.65"
    assert "second pair" in refusal(written(tmp_path, text, defaults=SIZE))


def test_two_geometries_in_one_cell_are_refused(tmp_path):
    assert "unreadable" in refusal(written(tmp_path, f'wkt\n"{WKT[0]};{WKT[1]}"', defaults=SIZE))


def test_a_header_in_two_rows_with_numbered_columns(tmp_path):
    text = "Пікет;Координати;;Ду\n;Широта;Довгота;\n1;2;3;4\nПК0;49,65;26,97;1000\nПК4;49,652;26,975;1000"
    pipeline = run(written(tmp_path, text, defaults=SIZE)).pipelines.iloc[0]
    assert (pipeline["diameter_mm"], pipeline.geometry.coords[0]) == (1000, VERTICES[0][0])


@pytest.mark.parametrize("start", ["49°39′00″ пн. ш.;26°58′12″ сх.д.", "49 39 00;26 58 12,0", "N49°39';26°58,2'Е"])
def test_angles_as_surveyors_type_them(tmp_path, start):
    results = run(written(tmp_path, f"Широта (N);Довгота (E)\n{start}\n49,652;26,975", defaults=SIZE))
    assert results.pipelines.geometry[0].coords[0] == pytest.approx(VERTICES[0][0])


def test_a_mistyped_vertex_is_flagged(tmp_path):
    text = "lon,lat\n26.97,49.65\n26.98,49.56\n26.99,49.65"
    assert noticed(run(written(tmp_path, text, defaults=SIZE)), "typing error") == ["1"]


@pytest.mark.parametrize(
    ("header", "cell"), [("Dн, мм", "1020"), ("Ø", "1020"), ("Рроб, МПа", "7,4"), ("P, МПа", "до 7,4"), ("PN", "75")]
)
def test_a_default_does_not_hide_an_abbreviated_column(tmp_path, header, cell):
    results = run(written(tmp_path, f"wkt;{header}\n{WKT[0]};{cell}", defaults=SIZE))
    assert noticed(results, f"not the values in {header!r}")


def test_a_column_that_would_give_wider_zones_is_flagged(tmp_path):
    table = written(tmp_path, f"wkt;Ду;Dн, мм;Робочий тиск, МПа;Проектний тиск, МПа\n{WKT[0]};1000;1020;3;7,4")
    results = run(table)
    assert noticed(results, "'Проектний тиск, МПа' has a larger")
    assert not noticed(results, "'Dн, мм' has a larger")
    assert not noticed(run(table | {"columns": {"pressure": "Робочий тиск, МПа"}}), "has a larger")


def test_where_does_not_compare_text_with_a_number(tmp_path):
    assert "text such as 'Ду1000'" in refusal(
        written(tmp_path, CLEAN.replace("1000", "Ду1000"), where="diameter_mm<1200")
    )


def test_where_says_when_an_empty_cell_drops_a_feature(tmp_path):
    assert noticed(run(written(tmp_path, CLEAN.replace(NAMES[1], ""), where="name <> 'old'")), "cell is empty")


def test_one_building_with_swapped_coordinates_is_flagged(tmp_path):
    text = "id,lon,lat\na,26.97,49.651\nb,49.651,26.971\nc,26.972,49.651"
    assert noticed(run(buildings=written(tmp_path, text)), "far from the rest") == ["b"]
