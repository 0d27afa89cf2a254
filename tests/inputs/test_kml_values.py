import pytest

from gisrisk.inputs.fields import PIPELINES
from tests.inputs.reading import load, warnings_of
from tests.inputs.routes import SIZE

LINE = "<LineString><coordinates>26.97,49.65 26.975,49.652</coordinates></LineString>"
SCHEMAS = (
    '<Schema id="a" name="a"><SimpleField name="owner" type="string"/></Schema>'
    '<Schema id="b" name="b"><SimpleField name="DN" type="int"/>'
    '<SimpleField name="pressure_mpa" type="double"/></Schema>'
)


def extended(text):
    return f"<ExtendedData>{text}</ExtendedData>"


def simple(schema, pressure="7.5"):
    cells = f'<SimpleData name="DN">1400</SimpleData><SimpleData name="pressure_mpa">{pressure}</SimpleData>'
    return extended(f'<SchemaData schemaUrl="#{schema}">{cells}</SchemaData>')


def balloon(html):
    return f"<description><![CDATA[{html}]]></description>"


DATA = '<Data name="DN"><displayName>Size</displayName><value>1400</value></Data><Data name="MAOP">75 bar</Data>'
WAYS = {
    "its schema": simple("b"),
    "a decimal comma in a number": simple("b", "7,5"),
    "a missing schema": simple("none"),
    "another schema": simple("a"),
    "data beside a schema": extended(DATA),
    "its own namespace": extended('<g:pipe xmlns:g="urn:g"><g:DN>1400</g:DN><g:MAOP>75 bar</g:MAOP></g:pipe>'),
    "bold cells": balloon("<table><tr><td><b>DN</b></td><td>1400</td></tr><tr><th>MAOP:<td><i>75</i>&nbsp;bar</table>"),
    "a table in a table": balloon(
        "<table><tr><td>A</td></tr><tr><td><table><tr><td>DN</td><td>1400</td></tr>"
        "<tr><td>MAOP</td><td>75 bar</td></tr><tr><td>buried</td><td>&lt;Null&gt;</td></tr></table></td></tr></table>"
    ),
    "a header row": balloon("<table><tr><th>DN</th><th>MAOP</th></tr><tr><td>1400</td><td>75 bar</td></tr></table>"),
    "units in cells": balloon("<table><tr><td>Діаметр<td>1400<td>мм<tr><td>Тиск<td>7,5<td>МПа</table>"),
    "markup without CDATA": "<description><b>DN</b>: 1400<br/>MAOP = 75 bar</description>",
    "a list": balloon("<ul><li><strong>DN</strong>: <span>1400</span></li><li>MAOP: 75 bar</li></ul>"),
    "definitions": balloon("<dl><dt>DN</dt> <dd>1400</dd><dt>MAOP</dt><dd>75 bar</dd></dl>"),
    "plain text": "<description>See https://example.org\nДіаметр: 1400 мм; Тиск: 7,5 МПа</description>",
    "one line": balloon("Diameter: 1400 mm, Pressure: 7.5 MPa"),
    "dashes": balloon("Diameter - 1400 mm<br>Pressure – 7.5 MPa<br>Content: see the oil terminal's map"),
    "numbered rows": balloon("<table><tr><td>1<td>Diameter<td>1400 mm<tr><td>2.<td>Pressure<td>MPa<td>7.5</table>"),
    "units first": balloon("<table><tr><td>Diameter<td>mm<td>1400<tr><td>MAOP<td>:<td>75 bar<tr><td>a<td>b</table>"),
    "data told again in words": balloon("Diameter: large<br>Pressure: high") + extended(DATA),
}


@pytest.mark.parametrize("way", WAYS)
def test_values_are_read_however_they_are_written(tmp_path, way):
    owner = extended('<SchemaData schemaUrl="#a"><SimpleData name="owner">x</SimpleData></SchemaData>')
    marks = f"<Placemark><name>A</name>{owner}{LINE}</Placemark><Placemark><name>B</name>{WAYS[way]}{LINE}</Placemark>"
    (tmp_path / "r.kml").write_text(f"<kml><Document>{SCHEMAS}{marks}</Document></kml>", "utf-8")
    values = load(tmp_path / "r.kml", PIPELINES, defaults=SIZE).values
    assert list(values["name"]) == ["A", "B"]
    assert list(values["diameter"]) == pytest.approx([0.5, 1.4])
    assert list(values["pressure"]) == pytest.approx([5.5e6, 7.5e6])


@pytest.mark.parametrize(
    "html",
    ["Pressure: high", "Its pressure is 75 bar.", "<table><tr><td>km<td>MAOP<tr><td>1<td>75<tr><td>2<td>55</table>"],
)
def test_a_value_that_cannot_be_read_is_warned_of(tmp_path, html):
    mark = f"<Placemark><name>B</name>{balloon(html)}{LINE}</Placemark>"
    (tmp_path / "r.kml").write_text(f"<kml><Document>{mark}</Document></kml>", "utf-8")
    assert "'B' speaks of its pressure" in warnings_of(load(tmp_path / "r.kml", PIPELINES, defaults=SIZE))
