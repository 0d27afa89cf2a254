"""What each kind of layer holds: its fields, the names they go by, and the geometry it takes."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from gisrisk.inputs import grades, units
from gisrisk.inputs.units import Measure

Shape = Literal["point", "line", "area"]


@dataclass(frozen=True)
class Field:
    """A number if it has a ``measure``, one of ``words`` if it has those, and otherwise text."""

    name: str
    aliases: tuple[str, ...] = ()
    measure: Measure | None = None
    words: Mapping[str, object] = field(default_factory=dict)
    # Column names that mean this field in some files and something else in others.
    # A cell of such a column that cannot be read is a warning, not an error.
    loose: tuple[str, ...] = ()
    cautious: Callable[..., Any] | None = None  # max or min: which of several values in one cell is the safe one
    hints: str = ""  # a pattern for the names of columns that may hold it, though they are not read

    @property
    def columns(self) -> Mapping[str, Measure | None]:
        """Its columns in a layer's values: its name, or one for each dimension, like ``leak_rate_per_m``."""
        if isinstance(self.measure, units.Either):
            return {f"{self.name}_{dimension}": part for dimension, part in self.measure.dimensions.items()}
        return {self.name: self.measure}

    def cells(self, value: Any) -> dict[str, Any]:
        """A value by column. The columns of other dimensions are empty."""
        own = f"{self.name}_{value.dimension}" if isinstance(value, units.Amount) else self.name
        return {column: value if column == own else math.nan for column in self.columns}


@dataclass(frozen=True)
class Role:
    """A kind of layer. One that takes no shapes is a plain table."""

    name: str
    shapes: tuple[Shape, ...]
    fields: tuple[Field, ...]
    # A feature that cannot be used is an error, where other layers leave it out with a warning.
    essential: bool = False
    packed: bool = False  # it may have millions of features, so its geometry is held as bytes
    estimates: bool = False  # what a feature does not state is estimated
    keeps_ids: bool = True  # its ids are in the results, so making them up is worth a notice


def aliases(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def any_word(text: str) -> re.Pattern[str]:
    """Finds any of some words in a text. A * stands for any ending."""
    return re.compile(r"\b(?:" + "|".join(word.replace("*", r"\w*") for word in aliases(text)) + r")\b")


def words(meanings: Mapping[object, str]) -> dict[str, object]:
    return {word: meaning for meaning, text in meanings.items() for word in aliases(text)}


ID = Field("id", aliases("ід, ид, ідентифікатор, код, osm id, feature id, objectid, номер"))
NAME = Field("name", aliases("назва, найменування, название, наименование"))
KIND = Field("kind", aliases("вид, тип, type"))
DIAMETER = Field(
    "diameter",
    aliases(
        "dn, ду, dy, diam, dia, nominal diameter, pipe diameter, inner diameter, outer diameter, "
        "outside diameter, діаметр, умовний діаметр, діаметр труби, зовнішній діаметр, диаметр, "
        "условный диаметр, діаметр газопроводу"
    ),
    units.DIAMETER,
    loose=("d", "nps"),
    cautious=max,
    hints=r"^([dд] ?(н|у|з|n|y|вн|зовн)|[ø⌀∅])( |$)|diam|size|\b(nps|od|dn|bore|inch(es)?)\b"
    r"|durchm|nennw|calib|średn|розмір",
)
PRESSURE = Field(
    "pressure",
    aliases(
        "maop, mop, max pressure, operating pressure, working pressure, design pressure, тиск, "
        "робочий тиск, тиск газу, максимальний тиск, давление, рабочее давление"
    ),
    units.PRESSURE,
    loose=("p", "р", "pressure:maop"),
    cautious=max,
    hints=r"^[pр](n|y|у|р|p|роб|раб|max)\.?( |$)|\b(mpa|мпа|bar|бар|psig?|атм|кгс/см2)$"
    r"|pres\b|presi|maop|\bmop\b|druck|ciśn",
)
BURIED = Field(
    "buried",
    aliases("підземний, прокладання, спосіб прокладання"),
    words=words(
        {
            True: "true, yes, y, 1, так, да, истина, істина, buried, underground, underwater, "
            "підземний, підземне, підземна",
            False: "false, no, n, 0, ні, нет, ложь, хибність, above ground, aboveground, overground, "
            "overhead, overwater, bridge, outdoor, surface, надземний, надземне, надземна, наземний",
        }
    ),
    loose=("location",),
    cautious=min,
    hints=r"\bburi|above ?gr|under ?gr|placement|прокладан",
)
SUBSTANCE = Field(
    "substance", aliases("речовина, продукт, fuel, fuel type, product, commodity, fluid, medium, середовище")
)
HYDROGEN = Field(
    "hydrogen",
    measure=units.BY_VOLUME,
    loose=aliases("hydrogen, h2, hydrogen share, hydrogen content, водень, частка водню, вміст водню"),
    cautious=max,
    hints=r"hydroge(?!n sul)|(?<![a-zа-я])[hн]2(?![a-zа-я\d])|\bвод(ень|ню|ород)",
)
RATE_FIELDS = (
    Field("rupture_rate", aliases("частота розривів"), units.ANY_RATE, cautious=max),
    Field("leak_rate", aliases("частота витоків"), units.ANY_RATE, cautious=max),
    Field("failure_rate", aliases("інтенсивність відмов, частота відмов"), units.ANY_RATE, cautious=max),
    Field("fault_tree"),
)
# Their names are loose, because such columns were once the user's own.
CONSTRUCTION_FIELDS = (
    Field(
        "wall",
        measure=units.WALL,
        loose=aliases("wall, wall thickness, wall thick, wt, товщина стінки, стінка, толщина стенки"),
        cautious=min,
    ),
    Field(
        "grade", measure=grades.GRADE, loose=aliases("grade, steel grade, pipe grade, клас міцності, класс прочности")
    ),
    Field(
        "smys",
        measure=units.SMYS,
        loose=aliases("smys, yield strength, межа плинності, границя текучості, предел текучести"),
        cautious=min,
    ),
    Field(
        "cover",
        measure=units.COVER,
        loose=aliases("cover, depth of cover, cover depth, глибина залягання, глибина закладання, глубина заложения"),
        cautious=min,
    ),
)
SOURCE_FIELDS = (
    DIAMETER,
    PRESSURE,
    BURIED,
    Field("rupture_length", aliases("довжина розриву"), units.RUPTURE_LENGTH, cautious=max),
    Field("cloud_mass", aliases("маса газу, маса хмари"), units.CLOUD_MASS, cautious=max),
    Field(
        "release_rate", aliases("витрата газу при розриві, масова швидкість витоку"), units.RELEASE_RATE, cautious=max
    ),
    Field("isolated_length", aliases("valve spacing, відстань між кранами"), units.ISOLATED_LENGTH, cautious=max),
    Field("isolation_time", aliases("час перекриття"), units.ISOLATION_TIME, cautious=max),
    Field(
        "soil",
        words=words({"medium": "medium, sand, loam, середній, пісок, супісок", "clay": "clay, глина, суглинок"}),
        loose=("ґрунт", "грунт"),
    ),
    HYDROGEN,
    *RATE_FIELDS,
    *CONSTRUCTION_FIELDS,
    SUBSTANCE,
)

REPAIR_TIME = Field("repair_time", aliases("mttr, час відновлення, час ремонту"), units.DURATION, cautious=max)
_NETWORK_FIELDS = (
    REPAIR_TIME,
    Field("one_way", words=words({True: "true, yes, y, 1, так, да", False: "false, no, n, 0, ні, нет"})),
    Field("switch_failure", measure=units.SHARE, cautious=max),
)
VOLUME = Field("volume", aliases("об'єм, місткість, объем"), units.VOLUME, cautious=max)
_HEIGHT = Field("height", measure=units.in_metres("9 m", 0, 900), loose=("height", "висота"), cautious=max)

ANY_SHAPE: tuple[Shape, ...] = ("point", "line", "area")
PIPELINES = Role("pipelines", ("line",), (ID, NAME, *SOURCE_FIELDS, *_NETWORK_FIELDS), essential=True)
EQUIPMENT = Role("equipment", ANY_SHAPE, (ID, NAME, KIND, VOLUME, _HEIGHT, *SOURCE_FIELDS), essential=True)
BUILDINGS = Role(
    "buildings",
    ("area", "point"),
    (
        ID,
        NAME,
        Field(
            "use",
            aliases("призначення, використання, building, type, kind, тип"),
            hints=r"usage|function|purpose|categor|\b(use|type|class)\b|призначен|nutzung",
        ),
        Field(
            "people",
            aliases("residents, population, occupants, мешканці, людей, осіб"),
            units.COUNT,
            cautious=max,
            hints=r"people|persons|residents|occupan|popul|\bpop\b|inhabit|pupils|students|einwohner|мешкан|жител|учні",
        ),
        Field("people_day", aliases("people by day, людей вдень"), units.COUNT, cautious=max),
        Field("people_night", aliases("people by night, people nig, людей вночі"), units.COUNT, cautious=max),
        Field(
            "storeys",
            aliases("floors, поверхи, поверховість"),
            units.plain("2", 0, 200),
            loose=("building:levels", "building l", "levels", "num floors", "stories"),
            cautious=max,
            hints=r"^(?!.*(roof|area|площа|under|min))(.*(floors?\b|stor(ey|y|ies)|levels|поверх|этаж|geschoss|etage))",
        ),
        _HEIGHT,
        Field(
            "dwellings",
            aliases("квартир, кількість квартир"),
            units.COUNT,
            loose=("building:flats", "building f", "flats"),
            cautious=max,
        ),
        Field("value", aliases("вартість"), units.plain("250000", 0, 1e15), loose=("cost",), cautious=max),
    ),
    packed=True,
    estimates=True,
)
STATIONS = Role("stations", ("area",), (ID, NAME, KIND), essential=True)
PARCELS = Role("parcels", ("area",), (ID, NAME))
CONTEXT = Role("context", ("line",), (ID, NAME, KIND))
IGNITION = Role(
    "ignition",
    ("point", "area"),
    (
        ID,
        NAME,
        Field("use", aliases("landuse, land use, class, угіддя, призначення, kind, type")),
        Field("density", aliases("щільність"), units.SOURCE_DENSITY, loose=("sources",), cautious=max),
        Field("count", aliases("кількість"), units.COUNT, cautious=max),
        Field("potential", aliases("потенціал"), units.SHARE, cautious=max),
        Field("active", measure=units.ACTIVE_TIME, cautious=max),
        Field("idle", measure=units.DURATION, cautious=min),
    ),
    keeps_ids=False,
)

ROLES = {role.name: role for role in (PIPELINES, EQUIPMENT, BUILDINGS, STATIONS, CONTEXT)}

# Where a table keeps its geometry. X and Y stand apart because surveyors write X for northing.
WKT = Field("wkt", aliases("geometry, geom, the geom, wkt geom, geometry wkt, shape, геометрія, геометрия"))
EASTING = Field("easting", aliases("east, схід, восток, longitude, lon, lng, long, довгота, долгота"), loose=("e",))
NORTHING = Field("northing", aliases("north, північ, север, latitude, lat, широта"), loose=("n",))
ORDER = Field(
    "order",
    aliases("seq, sequence, vertex, vertex index, point, no, №, № з/п, № п/п, № точки, точка, номер точки, порядок"),
)
LINE = Field(
    "line",
    aliases("line id, route, route id, pipeline, pipe, segment, нитка, ділянка, газопровід, траса, назва газопроводу"),
)
GEOMETRY_FIELDS = (WKT, EASTING, NORTHING, ORDER, LINE)
