"""Our own parsers end in a result or an InputError, whatever they are given. Any other exception fails a test."""

import math
import os
import random
import re
import time
from contextlib import suppress
from importlib.resources import files

import pytest

import gisrisk
from gisrisk.inputs import fields, numbers, units, where
from gisrisk.inputs.formats.raw import from_frame
from gisrisk.inputs.layers import read_layer
from gisrisk.inputs.lists import several
from gisrisk.inputs.log import Log
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.tree_files import read_trees
from tests.sites import STRAIGHT, pipes

SECONDS = 20 if os.environ.get("HYPOTHESIS_PROFILE") == "search" else 3
ODD = [
    *"0123456789.,;:-+ex×*/%'\"()[]{}<>=&#\\ \t\n\r\0",
    *("", "e999", "e-999", "9" * 400, "9" * 5000, "nan", "inf", "−", "²", "٣", "½", "\u00a0", "\u200b", "\ufeff", "İ"),
    *("mm", "МПа", "DN", "per", "true", "null", "[[", "]]", "''", "--", "/*", "\ud800"),
]
CSV = """Route 7;;;
id;name;Діаметр, мм;pressure;buried;wkt
a;"North; old";1020x12;5,5 МПа;так;LINESTRING (26.97 49.65, 26.98 49.65)
b;South;700;55 bar;no;"MULTILINESTRING ((26.97 49.66, 26.98 49.66))"
Total;;;;;
"""
VERTICES = "line,no,lat,lon,dn,p\n,,,,mm,MPa\na,1,49°39'00\"N,26.97,500,5.5\na,2,49.66,26 58 30 E,,\n"
TREE = """format = 1
top = "rupture"
mission_time = "8760 h"
[events]
a = 0.1
b = "1e-4 /yr"
c = { probability = 0.5, label = "c" }
d = true
[gates]
rupture = { or = ["g", "a"] }
g = { at_least = 2, of = ["b", "c", "h"] }
h = { not = "d" }
"""
OPEN_PSA = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><gate name="g"/><basic-event name="a"/></or></define-gate>
<define-gate name="g"><atleast min="2"><event name="a"/><event name="b"/><house-event name="h"/></atleast></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><exponential><parameter name="p"/><system-mission-time/></exponential></define-basic-event>
<define-parameter name="p"><div><int value="1"/><pow><float value="10"/><int value="6"/></pow></div></define-parameter>
<define-house-event name="h"><constant value="true"/></define-house-event>
</define-fault-tree></opsa-mef>"""
EVENT_TREE = (files("gisrisk.scenarios") / "trees/buried.toml").read_text("utf-8")


def mutants(*samples):
    """The samples, then copies with pieces replaced, repeated or cut, for as long as the time box lasts."""
    yield from samples
    chance, end = random.Random(samples[0]), time.monotonic() + SECONDS
    while time.monotonic() < end:
        pieces = re.findall(r"\w+|\W", chance.choice(samples))
        for _ in range(chance.randint(1, 3)):
            at, other = chance.randrange(len(pieces) + 1), chance.randrange(len(pieces) + 1)
            new = chance.choice([[chance.choice(ODD)], pieces[other : other + chance.choice([1, 1, 9])], []])
            pieces[at : at + chance.choice([0, 1, 1, 5])] = new
        yield "".join(pieces)


def results_of(parse, *samples):
    found = []
    for text in mutants(*samples):
        try:
            with suppress(gisrisk.InputError):
                found.append(parse(text))
        except Exception as error:
            error.add_note(f"The input was {text!r}")
            raise
    assert len(found) >= len(samples)
    return found


def saved(file, text):
    file.write_bytes(text.encode("utf-8", "surrogatepass"))
    return file


def test_numbers():
    found = results_of(lambda text: numbers.readings(numbers.tidy(text)), "1 020,5", "-1,020.5e-3", "1.234.567", ".5")
    assert not any(math.isnan(value) for values in found for value in values)


@pytest.mark.parametrize(
    ("measure", "samples"),
    [
        (units.DIAMETER, ["Ø1020x12 mm", "DN 500", '42"', "36, 42 in"]),
        (units.PRESSURE, ["5,5 МПа", "55-75 bar", "1 440 psig", "75 кгс/см²"]),
        (units.ANY_RATE, ["1e-4 /km/yr", "0.3 per 1000 km yr", "2e-5 /yr"]),
    ],
)
def test_units(measure, samples):
    found = results_of(lambda text: several(measure, text, None, None) or [measure.parse(text)], *samples)
    assert all(math.isfinite(value) for values in found for value in values)


@pytest.mark.parametrize("sample", [CSV, VERTICES], ids=["wkt", "vertices"])
def test_tables(tmp_path, sample):
    def parse(text):
        spec = LayerSpec(path=saved(tmp_path / "route.csv", text), crs="EPSG:4326")
        layer = read_layer(fields.PIPELINES, spec, tmp_path, log := Log())
        log.raise_problems()
        return layer

    assert all(len(layer.values) == len(layer.geometry) for layer in results_of(parse, sample))


@pytest.mark.parametrize(("suffix", "sample"), [("toml", TREE), ("toml", EVENT_TREE), ("xml", OPEN_PSA)], ids=range(3))
def test_trees(tmp_path, suffix, sample):
    def parse(text):
        model = read_trees([saved(tmp_path / f"tree.{suffix}", text)], Log())
        return list(model.sequence_probabilities().values()) if model.sequences else [model.top_probability()]

    assert all(0 <= value <= 1 for values in results_of(parse, sample) for value in values)


def test_where():
    raw = from_frame(pipes([STRAIGHT] * 3, dn=[500, 700, None], **{"kind of": ["a", "b'", "1,5"]}))
    samples = ["dn > 600 OR dn IS NULL", "\"kind of\" IN ('a', 'b''') AND NOT shape = 'area'", "dn BETWEEN 1 AND 600"]
    assert all(1 <= len(kept.table) <= 3 for kept in results_of(lambda text: where.select(raw, text, Log()), *samples))
