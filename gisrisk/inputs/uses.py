"""What a building is used for, from the words that people write."""

import re
from typing import Literal, get_args

import pandas as pd

from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.fields import aliases, any_word, words
from gisrisk.inputs.values import as_text

Use = Literal["housing", "school", "hospital", "workplace", "gathering", "unoccupied"]
USE_CLASSES: tuple[Use, ...] = get_args(Use)
# The whole of a name, but for numbers and `_FILLER`.
USES = words(
    {
        "housing": "housing, house, home, residential, residence, dwelling, detached, semi detached, semidetached, "
        "terrace, terraced, townhouse, apartment, flat, block flats, bungalow, cottage, villa, farm, farmhouse, cabin, "
        "houseboat, static caravan, dormitory, hotel, motel, hostel, guest house, guesthouse, detached house, "
        "semidetached house, semi detached house, terraced house, dwelling house, mobile home, "
        "житло, житловий, житлова, житлове, житловий будинок, житлові будинки, будинок, будинки, хата, садиба, "
        "котедж, дача, квартира, квартири, багатоквартирний, багатоквартирний будинок, багатоповерхівка, "
        "багатоквартирний житловий будинок, гуртожиток, готель, жилой дом, жилой, дом",
        "school": "school, kindergarten, college, university, childcare, школа, ліцей, садок, дитячий садок",
        "hospital": "hospital, care home, nursing home, clinic, prison, лікарня, амбулаторія",
        "workplace": "workplace, work, office, industrial, commercial, retail, shop, store, kiosk, supermarket, "
        "warehouse, factory, manufacture, workshop, agricultural, plant nursery, public, civic, government, bank, "
        "post office, police, police station, fire station, train station, petrol station, control room, boiler house, "
        "офіс, контора, магазин, крамниця, супермаркет, цех, склад, завод, фабрика, майстерня, виробничий, виробнича, "
        "промисловий, промислова, адміністративний, адміністративна, пошта, сільрада, котельня, операторна, азс",
        "gathering": "gathering, stadium, grandstand, sports hall, sports centre, church, chapel, theatre, hall, park, "
        "стадіон, церква, клуб, парк",
        "unoccupied": "unoccupied, shed, sheds, garage, garages, carport, roof, barn, hut, greenhouse, stable, "
        "cowshed, farm auxiliary, ruins, service, silo, storage tank, transformer tower, parking, "
        "сарай, гараж, гаражі, нежитловий, хлів, навіс, теплиця",
    }
)
_FILLER = frozenset(aliases("building, buildings, of, the, private, no, будівля, приватний, приватна"))

# One word of a name is enough to show vulnerable people or a crowd; the first that fits counts. No other class is told
# by one word, since "pump house" is no home and "garage with a flat" is not empty.
_CARE = any_word(
    "hospital, hospitals, hospice*, infirmary, maternity, nursing home*, care home*, carehome*, residential care, "
    "aged care, adult care, assisted living, sheltered, retirement, elderly, aged, seniors, senior living, "
    "senior citizen*, senior housing, senior apartments, old people*, old age, rest home*, convalescent, sanator*, "
    "orphanage*, children's home*, childrens home*, prison*, jail*, correctional, detention, social facility, "
    "лікарн*, лікарен*, црл, госпітал*, шпитал*, пологов*, хоспіс*, диспансер*, санатор*, пансіонат*, геріатр*, "
    "престаріл*, літніх, похилого, інтернат*, дитячий будинок, будинок дитини, дитбудин*, в'язниц*, тюрма, колонія, "
    "сізо, больниц*"
)
_SCHOOL = any_word(
    "school*, highschool*, preschool*, kindergar*, nursery, nurseries, creche*, crèche*, daycare, day care, childcare, "
    "child care, playgroup*, college*, universit*, academy, lyceum, education*, школ*, шкіл*, дошкіл*, ліцей*, ліцею, "
    "гімназ*, садок, садоч*, дитсад*, дитячий сад, ясла, зош, ззсо, нвк, днз, здо, пту, коледж*, технікум*, училищ*, "
    "університет*, академі*, навчальн*, освіт*, детский сад, детсад*, лицей, гимназ*"
)
_CLINIC = any_word(
    "clinic*, medical, health*, surgery, doctors, nursing, rehab*, амбулатор*, поліклін*, клінік*, фап, фельдшер*, "
    "медичн*, медпункт*, реабіліт*, поликлин*"
)
_CAMPS = "camp, camps, campsite*, campground*, camping, caravan park*, caravan site*, табір, табор*, кемпінг*"
_CROWD = any_word(
    "stadium*, arena*, grandstand*, sport*, gym*, swimming, playground*, play area*, playing field*, recreation*, "
    "beach, church*, chapel*, cathedral*, mosque*, synagogue*, temple*, worship, religious, theatre*, theater*, "
    "cinema*, concert*, entertainment, museum*, library, community, village hall*, town hall*, townhall*, "
    "assembly hall*, club*, mall, shopping, market, marketplace, restaurant*, cafe*, café*, pub, стадіон*, спорт*, "
    "басейн*, дитячий майданчик, ігровий майданчик, пляж*, церк*, храм*, собор*, костел*, каплиц*, мечет*, синагог*, "
    "молитов*, театр*, кінотеатр*, музе*, бібліотек*, клуб*, культури, ринок, базар, торговий центр, "
    f"торговельний центр, торгівельний центр, трц, тц, ресторан*, кафе, їдальн*, {_CAMPS}"
)
_FLATS = "apartment*, flat, flats, housing, квартир*, багатоквартир*"
# Beside one of these, a word for a school or a crowd may be an address, or the ground floor of a home.
_HOME = any_word(
    f"{_FLATS}, house, houses, home, homes, residen*, dwelling*, cottage*, villa, farm, dormitor*, hotel*, hostel*, "
    "житл*, будин*, садиб*, хата, гуртожит*, готел*, вул"
)
_NO_HOME = any_word("house of worship, club house, будинок культури, будинок молитви, молитовний будинок")
_TAGS = ("class", "subtype", "building use", "building u", "amenity", "healthcare", "leisure", "tourism")
_SLEPT_IN = any_word(f"{_FLATS}, {_CAMPS}, boarding")


def use_of(written: object) -> str | None:
    """The class that a name stands for; None where it is not known.

    >>> [use_of(name) for name in ("Primary School", "ЗОШ№3", "Garages", "pump house", "flats over a cafe")]
    ['school', 'school', 'unoccupied', None, None]
    """
    name = _words(written)
    whole = " ".join(word for word in name.split() if word not in _FILLER)
    found = USES.get(whole) or USES.get(whole.removesuffix("s"))
    if found and (found != "unoccupied" or name in USES):  # a building is emptied only by its exact name
        return str(found)
    if _CARE.search(name):
        return "hospital"
    if _HOME.search(_NO_HOME.sub("", name)):
        return None
    told = (("school", _SCHOOL), ("hospital", _CLINIC), ("gathering", _CROWD))
    return next((use for use, pattern in told if pattern.search(name)), None)


def _words(written: object) -> str:
    text = plain_name(re.sub("[ʼ`]", "'", re.sub("[№#]", " ", str(written))))
    return " ".join(re.findall(r"[^\W\d_]+(?:'[^\W\d_]+)?", text))


def told_by_tags(written: pd.Series, table: pd.DataFrame, *, has_default: bool) -> tuple[pd.Series, set[str]]:
    """The use of each building where another column tells more, as ``amenity`` does of ``building=yes``.

    With it come those columns.
    """
    headers = {plain_name(header): header for header in table.columns}
    found, written = [headers[name] for name in _TAGS if name in headers], written.astype(object)
    is_overture = {"class", "subtype"} <= headers.keys()
    for header in found:
        tag = as_text(table[header])
        was, now = use_class(written), use_class(tag)
        is_generic = (written == "yes") | (written.isna() & (not has_default))
        may_be_empty = is_overture and plain_name(header) in ("class", "subtype")  # they stand for the whole building
        fills = is_generic & now.notna() & ((now != "unoccupied") | may_be_empty)
        # A cafe or a surgery in a block of flats leaves it a home.
        is_home = (was == "housing") & ~written.isin(["house", "detached"])
        is_home |= (now == "gathering") & (was.fillna("housing") == "housing")
        overrules = now.isin(["school", "hospital", "gathering"]) & ~was.isin(["school", "hospital"]) & ~is_home
        written = written.mask(fills | overrules, tag)
    return written, set(found)


def is_lived_in(written: pd.Series) -> pd.Series:
    """Whether a name shows that people live there, whatever its class: a camp, a boarding school, sheltered flats."""
    return written.isin([word for word in written.dropna().unique() if _SLEPT_IN.search(_words(word))])


def use_class(written: pd.Series) -> pd.Series:
    """`use_of` for a column."""
    return written.map({word: use_of(word) for word in written.dropna().unique()}).astype(object)
