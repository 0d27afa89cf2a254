"""What a pipeline carries, by the whole of its name: "gasoline" is no gas."""

import re
from typing import Literal

from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.fields import aliases, any_word

Substance = Literal["natural gas", "hazardous", "inert", "unknown"]

_NATURAL_GAS = frozenset(
    aliases(
        "gas, natural gas, naturalgas, nat gas, ng, cng, methane, ch4, biomethane, fuel gas, fuel gas natural, "
        "regasified lng, rlng, erdgas, aardgas, gaz, "
        "gaz naturel, gas natural, gas naturale, gaz ziemny, газ, природний газ, газ природний, метан, біометан, "
        "паливний газ, природный газ, газ природный"
    )
)
_QUALITIES = any_word(
    "dry, sweet, sales, processed, compressed, odorised, odorized, transmission, pipeline, h, l, сухий"
)
_TRACES = re.compile(r"\b(no|without|без) \w+|\b\d(\.\d+)? ?% ?(co2|n2|nitrogen)")
_NAMES_SUBSTANCE = re.compile("substan|product|commod|cmdty|fuel|fluid|medium|content|речовин|продукт")
_NAMES_GAS = any_word("gas, service, type, газ, газу, тип")
_HAZARDOUS = any_word(
    "hydrogen, h2, h2s, sour, acid, ammonia, ethane, ethylene, propane, propylene, butane, lpg, lng, ngl*, hvl, "
    "liquid*, liquefied, liquified, condensate*, gasoline, gasoil, petrol*, diesel, kerosene, naphtha, fuel, fuels, "
    "oil, oils, crude, crd, prd, refined, bitumen, methanol, ethanol, chlorine, oxygen, co2, carbon dioxide, водень, "
    "водню, сірководень, аміак*, етан, етилен, пропан*, бутан*, скраплен*, зріджен*, сжижен*, свг, шфлв, конденсат*, "
    "газоконденсат*, бензин*, дизел*, нафт*, нефт*, мазут, кисень, вуглекисл*, водород, аммиак"
)
_HYDROGEN = any_word("hydrogen, h2, водень, водню, воднем, водород")
_BLEND = re.compile(r"[\d.]+ ?%|\b(blend\w*|mix\w*|with|and|суміш|з|із|і|та)\b")
_INERT = any_word(
    "water, rainwater, wastewater, seawater, sewage, sewer, drain*, steam, heat, brine, slurry, cement, air, nitrogen, "
    "beer, milk, вода, води, водогін, пара, каналізаці*, стоки, азот, повітря"
)


def substance_of(written: object) -> Substance:
    """Other names than these are ``unknown``, such as biogas or town gas.

    >>> [substance_of(name) for name in ("natural_gas", "Natural Gas Liquids", "hot water", "town gas")]
    ['natural gas', 'hazardous', 'inert', 'unknown']
    """
    parts = re.split("[;/]", _TRACES.sub("", str(written).casefold()))
    names = [" ".join(_QUALITIES.sub("", plain_name(part)).split()) for part in parts]
    if all(name in _NATURAL_GAS for name in names):
        return "natural gas"
    if any(_HAZARDOUS.search(name) for name in names if name not in _NATURAL_GAS):
        return "hazardous"
    return "inert" if all(_INERT.search(name) for name in names) else "unknown"


def hydrogen_in(written: object) -> Literal["pure", "blend"] | None:
    """Whether a name is that of hydrogen gas, or of its blend with natural gas.

    >>> [hydrogen_in(name) for name in ("Hydrogen", "natural gas + 20 % H2", "liquid hydrogen", "hydrogen sulfide")]
    ['pure', 'blend', None, None]
    """
    text = plain_name(re.sub(r"[/+&]", " ", str(written)))
    rest = _QUALITIES.sub("", _HYDROGEN.sub("", text))
    if not _HYDROGEN.search(text) or " ".join(_BLEND.sub("", rest).split()) not in {"", *_NATURAL_GAS}:
        return None
    return "pure" if rest.split() in ([], ["gas"]) and not re.search("[;/+&,]", str(written)) else "blend"


def may_name_substance(header: str) -> bool:
    return _NAMES_SUBSTANCE.search(plain_name(header)) is not None


def may_name_gas(header: str) -> bool:
    """More names than `may_name_substance` takes, but too common to tell of anything but hydrogen."""
    return may_name_substance(header) or _NAMES_GAS.search(plain_name(header)) is not None
