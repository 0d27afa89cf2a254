"""Numbers and plurals, against each language's grammar."""

import math
import subprocess
import sys

import pytest

from gisrisk.outputs.wording import Wording


def said(language, template, **values):
    wording = Wording(language)
    wording.text["own"] = {"sentence": template}
    return wording.say_in("own", "sentence", **values).replace("\u00a0", "_")


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        (0, "0_років"),
        (1, "1_рік"),
        (2, "2_роки"),
        (5, "5_років"),
        (11, "11_років"),
        (12, "12_років"),
        (21, "21_рік"),
        (22, "22_роки"),
        (111, "111_років"),
        (1001, "1_001_рік"),
        (1.5, "1,5_року"),
        (2e-5, "2·10⁻⁵_року"),
        (math.inf, "∞_років"),
    ],
)
def test_ukrainian_nouns_agree_with_their_numbers(count, expected):
    assert said("uk", "{count:рік|роки|років|року}", count=count) == expected


def test_a_ukrainian_fraction_takes_the_second_form_unless_it_has_its_own():
    assert said("uk", "{count:будівля|будівлі|будівель}", count=1.5) == "1,5_будівлі"


@pytest.mark.parametrize(
    ("count", "expected"),
    [(0, "0_homes are"), (1, "1_home is"), (2, "2_homes are"), (21, "21_homes are"), (1.5, "1.5_homes are")],
)
def test_english_nouns_and_verbs_agree_with_their_numbers(count, expected):
    assert said("en", "{count:home|homes} {count:~is|are}", count=count) == expected


def test_the_form_follows_the_number_as_it_is_written():
    assert said("en", "{count:metre|metres}", count=1.0004) == "1_metre"
    assert said("uk", "{count:метр|метри|метрів|метра}", count=120.7) == "121_метр"
    assert said("uk", "{count:метр|метри|метрів|метра}", count=Wording("uk").fixed(1, 1)) == "1,0_метра"


def test_people_are_whole_and_can_be_counted_in_a_sentence():
    people = [Wording("uk").people(value) for value in (0, 1e-9, 0.49, 0.5, 21.4, 1022.2)]
    assert [said("uk", "{count:особа|особи|осіб}", count=each) for each in people] == [
        *("0_осіб", "<1_особа", "<1_особа", "1_особа", "21_особа", "1_022_особи")
    ]


def test_a_field_may_give_its_own_format():
    template = "{rate:.1e}; {share:.1%}; {length:,.0f}; {name}"
    values = {"rate": 2.54e-5, "share": 0.125, "length": 1234.0, "name": "a.b, {c}"}
    assert said("en", template, **values) == "2.5e-05; 12.5%; 1,234; a.b, {c}"
    assert said("uk", template, **values) == "2,5e-05; 12,5_%; 1_234; a.b, {c}"


def test_calc_does_not_load_babel():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "gisrisk",
        "calc",
        "--diameter",
        "DN500",
        "--pressure",
        "5 MPa",
    ]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "gisrisk.outputs.terminal" in imported
    assert "babel" not in imported
