import numpy as np
import pytest

from gisrisk.inputs.uses import use_of
from tests.sites import house, layer, noticed, run

WRITTEN = {
    "school": "Primary School; day-care; NURSERY; pre_school; Школа №3; ЗОШ І-ІІІ ст.; дитсадок; ЗДО «Зірка»; ліцей",
    "hospital": "retirement home; Assisted Living; university hospital; ФАП; районна лікарня; в’язниця; школа-інтернат",
    "gathering": "playground; Camp site; place_of_worship; будинок культури; дитячий майданчик; Свято-Покровський храм",
    "housing": "Apartments; semi-detached house; Residential building; block of flats; Житловий будинок №12; хата",
    "workplace": "Offices; industrial building; plant nursery; warehouse; Цех 2; адміністративна будівля",
    "unoccupied": "Garages; ruins; farm_auxiliary; нежитловий; сарай",
    None: "yes; services; The Stables; apartments with cafe; Church Farm; гуртожиток коледжу; hospitality; pump house;"
    " garage with a flat; campus store room; shed or home; 42",
}


@pytest.mark.parametrize(("use", "name"), [(use, name) for use, text in WRITTEN.items() for name in text.split("; ")])
def test_uses_as_people_write_them(use, name):
    assert use_of(name) == use


@pytest.mark.parametrize(
    ("use", "stated", "expected"),
    [
        ("school", (np.nan, 0), (200, 0)),
        ("school", (np.nan, 2), (200, 2)),
        ("school", (120, np.nan), (120, 12)),
        ("housing", (0, np.nan), (0, 40)),
        ("housing", (np.nan, 10), (7, 10)),
        ("hospital", (5, np.nan), (5, 80)),
        ("boarding school", (120, np.nan), (120, 120)),
    ],
)
def test_a_missing_time_comes_from_the_other_data(use, stated, expected):
    results = run(buildings=layer(house(0, 50, 40), use=use, people_day=stated[0], people_night=stated[1]))
    assert tuple(results.buildings.loc[0, ["people_day", "people_night"]]) == pytest.approx(expected, rel=1e-3)
    assert noticed(results, "only one of day and night")
