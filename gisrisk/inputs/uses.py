"""What a building is used for, from the words that people write."""

import re

import pandas as pd

from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.fields import aliases, words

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
        "unoccupied": "unoccupied, shed, garage, carport, roof, barn, hut, greenhouse, stable, cowshed, "
        "farm auxiliary, ruins, service, silo, storage tank, transformer tower, parking, "
        "сарай, гараж, гаражі, нежитловий, хлів, навіс, теплиця",
    }
)
_FILLER = frozenset(aliases("building, buildings, of, the, private, no, будівля, приватний, приватна"))

# Any word of a name that shows vulnerable people or a crowd, the strictest class first. A * stands for any ending.
# No other class is told by one word, since "pump house" is no home and "garage with a flat" is not empty.
_TELLING = {
    "hospital": "hospital*, hospice*, clinic*, infirmary, medical, health*, surgery, maternity, nursing, care home*, "
    "residential care, aged care, adult care, assisted living, sheltered, retirement, elderly, senior*, old people*, "
    "old age, rest home*, convalescent, rehab*, sanator*, orphanage*, children's home*, prison*, jail*, correctional, "
    "detention, social facility, лікарн*, лікарен*, амбулатор*, поліклін*, клінік*, госпітал*, шпитал*, фап, "
    "фельдшер*, медичн*, медпункт*, пологов*, хоспіс*, диспансер*, санатор*, пансіонат*, реабіліт*, геріатр*, "
    "престаріл*, літніх, похилого, інтернат*, дитячий будинок, дитбудин*, в'язниц*, колонія, сізо, больниц*, поликлин*",
    "school": "school*, preschool*, kindergar*, nursery, nurseries, creche*, crèche*, daycare, day care, childcare, "
    "child care, playgroup*, college*, universit*, academy, lyceum, education*, школ*, шкіл*, дошкіл*, ліце*, "
    "гімназ*, садок, садоч*, дитсад*, дитячий сад, ясла, зош, ззсо, нвк, днз, здо, коледж*, технікум*, училищ*, "
    "університет*, академі*, навчальн*, освіт*, детский сад, детсад*, лице*, гимназ*",
    "gathering": "stadium*, arena*, grandstand*, sport*, gym*, swimming, playground*, play area*, playing field*, "
    "recreation*, camp, camps, campsite*, campground*, camping, caravan park*, caravan site*, beach, church*, chapel*, "
    "cathedral*, mosque*, synagogue*, temple*, worship, religious, theatre*, theater*, cinema*, concert*, museum*, "
    "library, community, village hall*, town hall*, assembly hall*, club*, mall, shopping, market, marketplace, "
    "restaurant*, cafe*, café*, pub, стадіон*, спорт*, басейн*, дитячий майданчик, ігровий майданчик, табір, табор*, "
    "кемпінг*, пляж*, церк*, храм*, собор*, костел*, каплиц*, мечет*, синагог*, молитов*, театр*, кінотеатр*, музе*, "
    "бібліотек*, клуб*, культури, ринок, базар, торговий центр, торговельний центр, трц, ресторан*, кафе, їдальн*",
}
_PATTERNS = {
    use: re.compile(r"\b(?:" + "|".join(word.replace("*", r"\w*") for word in aliases(text)) + r")\b")
    for use, text in _TELLING.items()
}


def use_of(written: object) -> str | None:
    """The class that a name stands for; None where it is not known.

    >>> [use_of(name) for name in ("Primary School", "ЗОШ №3", "Garages", "pump house")]
    ['school', 'school', 'unoccupied', None]
    """
    name = " ".join(re.findall(r"[^\W\d_]+(?:'[^\W\d_]+)?", re.sub("[ʼ`]", "'", plain_name(written))))
    whole = " ".join(word for word in name.split() if word not in _FILLER)
    if found := USES.get(whole) or USES.get(whole.removesuffix("s")):
        return str(found)
    return next((use for use, pattern in _PATTERNS.items() if pattern.search(name)), None)


def use_class(written: pd.Series) -> pd.Series:
    """`use_of` for a column."""
    return written.map({word: use_of(word) for word in written.dropna().unique()}).astype(object)
