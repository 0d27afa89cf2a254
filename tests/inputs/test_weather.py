"""The weather of a study. Expected shares are counted by hand from the tables as written here."""

import gzip
import hashlib
import json
import math

import numpy as np
import pandas as pd
import pytest

from gisrisk import Study
from gisrisk.api import study as study_module
from gisrisk.engine.settings import Settings
from gisrisk.errors import InputError
from gisrisk.inputs.log import Log
from gisrisk.inputs.toml_file import validated
from gisrisk.inputs.units import WIND_SPEED
from gisrisk.inputs.weather import WeatherSpec, read_weather
from gisrisk.inputs.wind.compass import directions
from gisrisk.physics.weather import STILL_AIR

KNOT, MPH = 1852 / 3600, 1609.344 / 3600


@pytest.fixture
def read(tmp_path):
    """Reads a text as a file, or the keys alone. Gives what was read, and the severity of each notice by code."""

    def read(text=None, *, saved_as="utf-8", **keys):
        if text is not None:
            (tmp_path / "wind.csv").write_text(text, encoding=saved_as)
            keys["path"] = "wind.csv"
        found = read_weather(validated(WeatherSpec, keys), tmp_path, log := Log())
        log.raise_problems()
        return found, {notice.code: notice.severity for notice in log.notices}

    return read


def assert_cases(found, *expected):
    assert np.array(sorted(found.weather.cases)) == pytest.approx(np.array(sorted(expected)))


def all_round(speed, share, count=12):
    return [(speed, step * 360 / count, share / count) for step in range(count)]


def records(speeds, bearings):
    return pd.DataFrame({"speed, m/s": speeds, "direction": bearings})


def test_no_table_gives_no_weather(tmp_path):
    assert read_weather(None, tmp_path, Log()) is None


@pytest.mark.parametrize("written", ["10 m/s", "10,0 м/с", "36 km/h", "36 км/год", "19.438 вузлів", "22.369 mph"])
def test_speeds_are_read_in_their_units(written):
    assert WIND_SPEED.parse(written) == pytest.approx(10, abs=1e-3)


@pytest.mark.parametrize("shares", [(0.4, 0.6), (40, 60), ("40 %", "60%"), ("0,4", "60 %")])
@pytest.mark.parametrize("west", [270, "270°", "W", "west", "Зх", "західний"])
def test_typed_cases_are_kept(read, shares, west):
    found, told = read(
        cases=[{"speed": "9 m/s", "direction": west, "share": shares[0]}, {"speed": "0 m/s", "share": shares[1]}]
    )
    assert found.weather.cases == ((0, 0, 0.6), (9, 270, 0.4))
    assert (found.kind, found.records, found.origins, found.paths, told) == ("cases", 2, [], [], {})


def test_equal_cases_are_one_and_rounded_shares_are_scaled(read):
    found, told = read(cases=[{"speed": "5 m/s", "direction": each, "share": 0.33} for each in (0, 360, "S")])
    assert_cases(found, (5, 0, 2 / 3), (5, 180, 1 / 3))
    assert "wind_shares_scaled" in told


def test_a_single_case_needs_no_share(read):
    assert_cases(read(cases=[{"speed": "5 m/s", "direction": "variable"}])[0], *all_round(5, 1))
    assert read(cases=[{"speed": "0 m/s"}])[0].weather is STILL_AIR


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "either a file"),
        ({"cases": []}, "either a file"),
        ({"cases": [{"speed": "0 m/s"}], "path": "a.csv"}, "either a file"),
        ({"cases": [{"speed": 9, "direction": 0}]}, "no unit"),
        ({"cases": [{"speed": "9 m/s"}]}, "case 1, the wind has no direction"),
        ({"cases": [{"speed": "9 m/s", "direction": "calm"}]}, "case 1, the wind has no direction"),
        ({"cases": [{"speed": "9 m/s", "direction": 400}]}, "'400.0' is not a direction"),
        ({"cases": [{"speed": "9 m/s", "direction": "С"}]}, "east in Ukrainian and north in Russian"),
        ({"cases": [{"speed": "9 m/s", "direction": 0, "share": 0.4}]}, "add up to 0.4"),
        ({"cases": [{"speed": "9 m/s", "direction": 0, "share": -1}]}, "not a share"),
        ({"cases": [{"speed": "9 m/s", "direction": 0, "share": 1}, {"speed": "0 m/s"}]}, "Case 2 has no share"),
        ({"path": "a.csv", "units": {"speed": "Bft"}}, "not a known unit"),
        ({"path": "a.csv", "columns": {"sped": "F"}}, "Did you mean 'speed'"),
        ({"path": "a.csv"}, r"a.csv \[weather\]: There is no 'a.csv'"),
    ],
)
def test_a_wrong_table_is_refused(read, keys, message):
    with pytest.raises(InputError, match=message):
        read(**keys)


@pytest.mark.parametrize(
    "points",
    [
        "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW",
        "Пн ПнПнСх ПнСх СхПнСх Сх СхПдСх ПдСх ПдПдСх Пд ПдПдЗх ПдЗх ЗхПдЗх Зх ЗхПнЗх ПнЗх ПнПнЗх",
        "Пн Пн-Сх С Пд.-Сх. Пд ПдЗ З ПнЗ",
        "С ССВ СВ ВСВ В ВЮВ ЮВ ЮЮВ Ю ЮЮЗ ЮЗ ЗЮЗ З ЗСЗ СЗ ССЗ",
        "North north-east Easterly southeast south South-West west northwesterly",
        "північний північно-східний схід південно-східний південь південно-західний захід пiвнiчно-захiдний",
        "северный северо-восточный восток юго-восточный южный юго-западный запад северо-западный",
    ],
)
def test_compass_points_go_clockwise_from_north(points):
    values, problems = directions(pd.Series(points.split()))
    assert (values.tolist(), problems) == (np.linspace(0, 360, len(values), endpoint=False).tolist(), [])


@pytest.mark.parametrize("cell", ["north by east", "NS", "snow", "C", "-5"])
def test_other_words_are_no_directions(cell):
    assert directions(pd.Series([cell]))[1]


def rp5(west, calm, north_north_east):
    rows = [(west, 4), (west, 4), (calm, 0), (north_north_east, 7), ("", "")]
    return (
        '# Метеостанція Київ, WMO_ID=33345, вибірка з 01.01.2023\n# "Розклад погоди", rp5.ua\n#\n'
        '"Місцевий час";"T";"DD";"Ff";"ff10";"N"\n'
        + "".join(f'"01.01.2023 02:00";"1.5";"{point}";"{speed}";"15";"100%.";\n' for point, speed in rows)
    )


@pytest.mark.parametrize("saved_as", ["utf-8-sig", "cp1251", "utf-16"])
@pytest.mark.parametrize(
    "words",
    [
        ("Ветер, дующий с запада", "Штиль, безветрие", "Ветер, дующий с северо-северо-востока"),
        ("Вітер, що дме із заходу", "Штиль, безвітря", "Вітер, що дме з півночі-північного сходу"),
        ("Wind blowing from the west", "Calm, no wind", "Wind blowing from the north-northeast"),
    ],
)
def test_rp5_is_read_in_its_languages(read, words, saved_as):
    found, told = read(rp5(*words), saved_as=saved_as)
    assert_cases(found, (0, 0, 0.25), (4, 270, 0.5), (7, 22.5, 0.25))
    assert (found.kind, found.records) == ("records", 4)
    assert told["wind_records_left_out"] == told["few_wind_records"] == "warning"


# Each has a west wind, a calm, a wind of the same speed with no direction, and a gap.
EXPORTS = {
    "Meteostat": (5, "time,temp,dwpt,wdir,wspd,wpgt\nt,1,0,270,18,40\nt,1,0,0,0,\nt,1,0,,18,\nt,1,0,,,"),
    "ASOS": (10 * KNOT, "#DEBUG: 1\nvalid,drct,sknt,sped\nt,270.00,10.00,11.5\nt,0.00,0.00,0\nt,M,10.00,11.5\nt,M,M,M"),
    "Open-Meteo": (
        5,
        "latitude,longitude,elevation,utc_offset_seconds,timezone\n50.4,30.5,160,0,GMT\n\n"
        "time,wind_speed_10m (km/h),wind_speed_100m (km/h),wind_direction_10m (°)\n"
        "t,18.0,30,270\nt,0.0,3,90\nt,18.0,30,NaN\nt,NaN,NaN,NaN",
    ),
    "LCD": (10 * MPH, "DATE,HourlyWindDirection,HourlyWindSpeed\nt,270,10s\nt,000,0\nt,VRB,10\nt,,"),
    "DWD": (
        5,
        "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n"
        "  3;1;5;   5.0; 270;eor\n  3;2;5;   0.0;   0;eor\n  3;3;5;   5.0; 990;eor\n  3;4;5;-999;-999;eor",
    ),
    "KNMI": (
        5,
        "# DD = Windrichting (360=noord, 90=oost, 0=windstil);\n# STN,YYYYMMDD,   HH,   DD,   FH,   FF,   FX\n# \n"
        " 260,1,1,  270,   50,   60,  90\n 260,1,2,    0,    0,    0,  10\n 260,1,3,    0,   50,    0,  90\n"
        " 260,1,4,     ,     ,     ,",
    ),
    "a row of units": (5, "Дата;Напрям вітру;Швидкість вітру\n;град;м/с\nt;270;5,0\nt;штиль;\nt;змінний;5\nt;-;-"),
    "units in cells": (5, "direction\tspeed\nW\t18 km/h\nN\t0\nvariable\t5 m/s\nN\t999.9"),
}


@pytest.mark.parametrize(("speed", "text"), EXPORTS.values(), ids=EXPORTS)
def test_exports_are_read_in_their_own_units(read, speed, text):
    found, told = read(text)
    spread = [(speed, bearing, share + (bearing == 270) / 3) for _, bearing, share in all_round(speed, 1 / 3)]
    assert_cases(found, (0, 0, 1 / 3), *spread)
    assert found.records == 3
    assert {"wind_direction_spread", "wind_records_left_out"} <= told.keys()


@pytest.mark.parametrize(
    "text",
    [
        "direction,speed\n270,5.1",
        "DD;FF\n270;5.1",
        "YY,WDIR,WSPD,GST\n2020,270,5.1,7",  # a buoy's, in m/s under Meteostat's names
        "DATE,HourlyWindDirection,HourlyWindSpeed\nt,270,5.1",  # the metric version of NOAA's
    ],
)
def test_a_unit_is_never_guessed(read, text):
    with pytest.raises(InputError, match=r"wind.csv \[weather\]: The speed '5.1' has no unit.*units = "):
        read(text)
    assert_cases(read(text, units={"speed": "m/s"})[0], (5.1, 270, 1))


def test_units_overrule_an_export_with_a_warning(read):
    found, told = read("drct,sknt\n90,5", units={"speed": "m/s"})
    assert_cases(found, (5, 90, 1))
    assert told["wind_unit_overruled"] == "warning"


def test_columns_can_be_named(read):
    assert_cases(read("a,b (kt),speed\n90,10,1", columns={"direction": "A", "speed": "b (kt)"})[0], (10 * KNOT, 90, 1))


TENS = "direction,speed m/s\n" + "".join(f"{tens},5\n" for tens in (9, 12, 18, 27, 30, 36))


def test_directions_can_be_in_tens_of_degrees(read):
    found, _ = read(TENS, units={"direction": "10 deg"})
    assert_cases(found, *((5, bearing, 1 / 6) for bearing in (90, 120, 180, 270, 300, 0)))


def test_a_rare_bad_cell_is_a_gap_with_a_warning(read):
    found, told = read(data=records([5] * 199 + [300], [90] * 200))
    assert (found.records, found.weather.speeds, told["wind_cells_unreadable"]) == (199, (0, 5), "warning")


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("", {}, "No direction and speed"),
        ("a,b\n1,2", {}, "No direction and speed.*a, b"),
        ("direction,speed m/s\n", {}, "no rows"),
        ("direction,speed m/s\n90,M", {}, "No record has a speed"),
        ("direction,speed m/s\n90,5\n\n90,fresh", {}, "row 4, 'fresh' is not a wind speed"),
        ("direction,speed m/s\n90,120", {}, "row 2, '120 m/s' is impossible"),
        ("direction,speed m/s\n90,5,5", {}, "more cells than the header has in row 2"),
        ('direction,speed m/s,note\n90,5,"a\n90,25,b\n', {}, "quote in row 2"),
        ("direction,speed m/s\n90,5", {"units": {"speed": "km/h"}}, "in m/s, and units.speed says km/h"),
        ("direction,speed m/s,wind speed m/s,x\n90,3-6,3,1", {}, "class of speeds"),
        ("direction,speed m/s,share January,share July\n90,5,1,1", {}, "Several columns could be the share"),
        ("direction,speed m/s,% of hours\n90,5,80", {}, "add up to 80"),
        (TENS, {}, "tens of degrees"),
        (",N,E,S,W\nshare,25,25,25,25", {}, "A rose needs its speeds"),
        (",0-4,4-8\nN,25,25\nS,25,25", {}, "has no unit"),
        ("m/s,0-4,4-8\nN,20,20\nS,20,20", {}, "add up to 80"),
        ("m/s,0-4,4-8,gale\nN,25,25,1\nS,25,24,0", {}, "'gale' is not a wind speed"),
        ("m/s,0-4,4-8\nN,25,25\nS,25,24\nup,0,1", {}, "row 4, 'up' is not a direction"),
        ("m/s,<1,>1\nN,25,25\nS,25,25", {}, "has no top"),
    ],
)
def test_a_wrong_file_is_refused(read, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(text, **keys)


ROSE = [(0, 0, 0.1), (2, 0, 0.1), (2, 90, 0.2), (2, 180, 0.05), (2, 270, 0.15), (6, 0, 0.1), (6, 270, 0.3)]
ROSES = {
    "long": "direction,speed (m/s),share\nN,0-4,.1\nE,0-4,.2\nS,0-4,.05\nW,0-4,.15\nN,4-8,.1\nW,4-8,.3\ncalm,,.1",
    "hours": "sector,speed m/s,hours\n315-45,0-4,2\n45-135,0-4,4\n180,0-4,1\n270,0-4,3\n0,4-8,2\n270,4-8,6\n,calm,2",
    "down": ",0-4 m/s,4-8 m/s,Total\nN,10,10,20\nE,20,,20\nS,5,0,5\nW,15,30,45\nCalm,,,10\nTotal,50,40,100\nSource: us",
    "calm column": "Direction,Calm,<4 m/s,4 to 8,Mean speed\n0,10,10,10,4\n90,,20,0,2\n180,,5,0,2\n270,,15,30,4.7",
    "two rows": "Напрям;Швидкість, м/с;\n;0–4;4–8\nПн;10;10\nС;20;-\nПд;5,0;-\nЗ;15;30\nШтиль;10;",
    "across": "Скорость, км/ч;С;В;Ю;З;Штиль\n0-14,4;10;20;5;15;10\n14,4-28,8;10;0;0;30;\nВсего;20;20;5;45;10",
    "title": "Calm is below 0.1 m/s\n,0-4,4-8\nN,10,10\nE,20,0\nS,5,0\nW,15,30\nCalm,10",
    "degrees across": "m/s,360,90,180,270\ncalm,10%,,,\n0-4,10%,20%,5%,15%\n4-8,10%,0,0,30%",
}


@pytest.mark.parametrize("text", ROSES.values(), ids=ROSES)
def test_a_rose_is_the_same_in_any_layout(read, text):
    found, told = read(text)
    assert_cases(found, *ROSE)
    assert (found.kind, found.weather.strongest, told) == ("rose", pytest.approx(8), {"wind_classes": "note"})


def test_an_open_class_is_closed_with_a_warning(read):
    found, told = read("m/s,0-10,>10\nN,50,10\nS,40,0")
    assert_cases(found, (5, 0, 0.5), (5, 180, 0.4), (12.5, 0, 0.1))
    assert (found.weather.strongest, told["wind_class_open"]) == (15, "warning")


def test_a_ukrainian_rose_shares_the_time_that_is_not_calm(read):
    found, told = read(
        "Роза вітрів\n;Пн;ПнСх;Сх;ПдСх;Пд;ПдЗх;Зх;ПнЗх;Штиль\n"
        "Повторюваність, %;10;10;5;15;10;10;25;15;20\nСередня швидкість, м/с;3,1;3,2;3,3;3,4;3,5;3,6;4,7;3,8;"
    )
    speeds, shares = (3.1, 3.2, 3.3, 3.4, 3.5, 3.6, 4.7, 3.8), (0.08, 0.08, 0.04, 0.12, 0.08, 0.08, 0.2, 0.12)
    assert_cases(found, (0, 0, 0.2), *zip(speeds, range(0, 360, 45), shares, strict=True))
    assert told == {"wind_calm_apart": "note", "wind_mean_speeds": "warning"}


def test_a_frame_may_have_its_directions_in_its_index(read):
    frame = pd.DataFrame({"0-4": [10, 20, 5, 15, 10], "4-8": [10, 0, 0, 30, None]}, index=[*"NESW", "calm"])
    for data in (frame, frame.T):
        assert_cases(read(data=data, units={"speed": "m/s"})[0], *ROSE)


def test_a_workbook_is_read_from_the_sheet_with_winds(read, tmp_path):
    def save(**sheets):
        with pd.ExcelWriter(tmp_path / "wind.xlsx") as book:
            for name, frame in sheets.items():
                frame.to_excel(book, sheet_name=name, index=False, startrow=2, startcol=1)

    save(notes=pd.DataFrame({"by": ["us"]}), winter=records([5.5], [90]))
    assert_cases(read(path="wind.xlsx")[0], (5.5, 90, 1))
    save(summer=records([2], [0]), winter=records([5.5], [90]))
    assert_cases(read(path="wind.xlsx", sheet="Winter")[0], (5.5, 90, 1))
    with pytest.raises(InputError, match="Several sheets hold winds: summer, winter"):
        read(path="wind.xlsx")


def test_the_file_is_on_record(read, tmp_path):
    (file := tmp_path / "wind.csv.gz").write_bytes(gzip.compress(b"drct,sknt\n90,5"))
    found, _ = read(path=file.name)
    digest = hashlib.sha256(file.read_bytes()).hexdigest()
    assert (found.paths, found.origins) == ([file], [{"role": "weather", "path": file.name, "sha256": digest}])


def test_many_speeds_are_grouped_at_their_root_mean_square(read):
    found, told = read(data=records([0.2, 0.4, 1, 2, 3, 4, 5, 6, 8, 20], [10, 20, 10, 20, 10, 10, 20, 10, 10, 20]))
    light, moderate, fresh = math.sqrt(5 / 2), math.sqrt(50 / 3), math.sqrt(100 / 2)
    winds = (light, 10, 0.1), (light, 20, 0.1), (moderate, 10, 0.2), (moderate, 20, 0.1), (fresh, 10, 0.2)
    assert_cases(found, (0, 0, 0.2), *winds, (20, 20, 0.1))
    assert (found.weather.strongest, told["wind_grouped"]) == (20, "note")


def test_many_directions_are_grouped_into_twelve_sectors(read):
    found, _ = read(data=records([5] * 370, [*range(360), *[344] * 3, *[345] * 7]))
    assert_cases(found, (5, 0, 37 / 370), (5, 330, 33 / 370), *((5, at, 30 / 370) for at in range(30, 330, 30)))


def test_records_of_calms_are_still_air(read):
    assert read(data=records(np.linspace(0, 0.49, 50), 90))[0].weather is STILL_AIR


@pytest.mark.parametrize("seed", range(20))
def test_any_records_keep_their_time_their_energy_and_their_strongest_wind(read, seed):
    rng = np.random.default_rng(seed)
    count, step = rng.choice([3, 30, 1000]), rng.choice([1, 10, 22.5, 45])
    speeds = (rng.uniform(2, 9) * rng.weibull(2, count)).round(rng.integers(2))
    speeds[speeds < 0.5] = 0
    bearings = np.where(rng.random(count) < 0.1, np.nan, rng.integers(360 // step + 1, size=count) * step)
    frame = records(speeds, bearings)
    weather = read(data=frame, units={"direction": "deg"})[0].weather
    speed, direction, share = np.array(weather.cases).T
    assert len(set(zip(speed, direction, strict=True))) == len(share)
    assert (share > 0).all()
    assert ((direction >= 0) & (direction < 360)).all()
    assert [share.sum(), share[speed == 0].sum()] == pytest.approx([1, (speeds == 0).mean()])
    assert (share @ speed**2, max(weather.speeds)) == pytest.approx(((speeds**2).mean(), speeds.max()))
    shuffled = read(data=frame.sample(frac=1, random_state=seed), units={"direction": "deg"})[0]
    assert_cases(shuffled, *weather.cases)


def test_the_table_survives_json():
    cases = [{"speed": "18 km/h", "direction": "NW", "share": "40 %"}, {"speed": "0 m/s", "share": 0.6}]
    for written in ("wind.csv", {"cases": cases}, {"path": "a.xlsx", "sheet": "b", "units": {"Speed": "kt"}}):
        spec = WeatherSpec.model_validate(written)
        assert WeatherSpec.model_validate(json.loads(json.dumps(spec.model_dump(mode="json")))) == spec
    assert WeatherSpec.model_validate(records([1], [0])).model_dump(exclude_defaults=True) == {}


def test_a_new_origin_replaces_the_old_and_other_keys_merge(monkeypatch):
    class WithWeather(Settings):
        weather: WeatherSpec | None = None

    monkeypatch.setattr(study_module, "_schema", lambda: WithWeather)
    study = Study(weather="wind.csv").replace(weather={"units": {"speed": "kt"}})
    assert study._settings.changed() == {"weather.path": "wind.csv", "weather.units.speed": "kt"}
    typed = study.replace(weather={"cases": [{"speed": "0 m/s"}]})
    assert typed._settings.weather.path is None
    assert typed.replace(weather=records([1], [0]))._settings.weather.cases is None
    assert typed.replace(weather=None)._settings.weather is None


def test_ukrainian_compass_points_do_not_hide_the_code_page(tmp_path):
    rows = "Напрямок вітру;Швидкість вітру, м/с\n" + "ПнЗх;4,5\nПдСх;2\nПнЗх;4,5\nПдСх;2\n" * 50
    (tmp_path / "wind.csv").write_bytes(rows.encode("cp1251"))
    cases = read_weather(WeatherSpec(path="wind.csv"), tmp_path, Log()).weather.cases
    assert sorted(cases) == [(2, 135, 0.5), (4.5, 315, 0.5)]


@pytest.mark.parametrize("labels", [range(3, 37, 3), range(1, 13), range(1, 5)])
def test_a_rose_in_tens_of_degrees_or_numbered_sectors_is_refused(read, labels):
    for header, row in (("direction,speed m/s,share", "{},5-9,{}"), ("sector,0-5 m/s,5-10 m/s", "{},0,{}")):
        text = "\n".join([header, *(row.format(label, 1 / len(labels)) for label in labels)])
        with pytest.raises(InputError, match="above 36"):
            read(text)
        found, _ = read(text, units={"direction": "10 deg"})
        assert sorted(case.direction for case in found.weather.cases) == sorted(10 * each % 360 for each in labels)


def test_a_code_among_tens_of_degrees_does_not_hide_them(read):
    with pytest.raises(InputError, match="above 36"):
        read(data=records(5, [*range(1, 37), 99]))


def test_a_title_that_contradicts_an_exports_unit_is_refused(read):
    text = "wind speed in m/s\ndate,rhum,wdir,wspd\nx,1,270,9\n"
    with pytest.raises(InputError, match="the title says m/s"):
        read(text)
    assert_cases(read(text, units={"speed": "m/s"})[0], (9, 270, 1))
