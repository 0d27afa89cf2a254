"""A natural gas from its composition, and the gases that the models do not cover."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from gisrisk.physics.constants import AMBIENT
from gisrisk.physics.gas import METHANE, Gas


class Component(NamedTuple):
    molar_mass: float  # kg/kmol
    heat: float = 0.0  # of combustion, lower [MJ/kmol]
    lel: float = 1.0  # fraction by volume; it has no weight for what does not burn
    most: float = 1.0  # mole fraction that the models cover


# Handbook values (provisional); the limits are ours. Methane's row is the project's default gas.
COMPONENTS = {
    "methane": Component(METHANE.molar_mass, METHANE.molar_mass * METHANE.heat_of_combustion / 1e6, METHANE.lel),
    "ethane": Component(30.069, 1428.7, 0.030, 0.20),
    "propane": Component(44.096, 2043.1, 0.021, 0.06),
    "isobutane": Component(58.122, 2648.4, 0.018, 0.015),
    "n_butane": Component(58.122, 2657.3, 0.018, 0.015),
    "isopentane": Component(72.149, 3264.9, 0.014, 0.005),
    "n_pentane": Component(72.149, 3271.7, 0.014, 0.005),
    "hexane": Component(86.175, 3886.8, 0.012, 0.002),
    "hydrogen": Component(2.016, 241.8, 0.040),
    "hydrogen_sulfide": Component(34.081, 518.0, 0.040, 1e-4),  # poisoning is not modelled
    "nitrogen": Component(28.013, most=0.20),
    "carbon_dioxide": Component(44.010, most=0.10),
    "helium": Component(4.003, most=0.01),
    "oxygen": Component(31.999, most=0.005),
    "argon": Component(39.948, most=0.005),
    "water": Component(18.015, most=2e-4),
}
_LEAST_METHANE, _IMPURITIES = 0.7, 0.02
RICH_BLEND = 0.10  # of hydrogen by volume, above which no rupture was measured and a jet may explode


def natural_gas(composition: Mapping[str, float], *, temperature: float = AMBIENT) -> Gas:
    """A gas at a temperature [K], from mole fractions or percentages, which are scaled to add up to 1.

    The LEL follows Le Chatelier's rule for the burning part alone, which errs towards a wider cloud. A mixture that is
    not natural gas, hydrogen or a blend of them raises ``ValueError``.

    Valid for hydrogen, gas of at least 70 % methane, and their blends, within the limits of `COMPONENTS`.
    Source: `mixture`, `gas`.

    >>> round(natural_gas({"methane": 95, "ethane": 3, "nitrogen": 2}).molar_mass, 2)
    16.7
    """
    return _mixed(_fractions(composition), temperature)


def _mixed(fractions: Mapping[str, float], temperature: float) -> Gas:
    parts = [(COMPONENTS[name], fraction) for name, fraction in fractions.items()]
    burning = [(part, fraction) for part, fraction in parts if part.heat]
    molar_mass = sum(part.molar_mass * fraction for part, fraction in parts)
    gas = Gas(
        composition=tuple((name, share) for name, share in fractions.items() if share),
        temperature=temperature,
        molar_mass=molar_mass,
        heat_of_combustion=1e6 * sum(part.heat * fraction for part, fraction in parts) / molar_mass,
        lel=sum(fraction for _, fraction in burning) / sum(fraction / part.lel for part, fraction in burning),
    )
    shift = gas.ideal_heat_capacity_ratio() - METHANE.ideal_heat_capacity_ratio()
    return replace(gas, heat_capacity_ratio=METHANE.heat_capacity_ratio + shift)


@lru_cache(maxsize=256)
def blended(gas: Gas, hydrogen: float | None) -> Gas:
    """The gas with that share of hydrogen by volume [0 to 1] in place of its own; None leaves it.

    Mere hydrogen gets methane.

    Valid for any gas that `natural_gas` accepts.
    Source: `mixture`, `hydrogen`.
    """
    if hydrogen is None or hydrogen == gas.hydrogen:
        return gas
    rest = {name: share for name, share in gas.composition if name != "hydrogen"}
    rest = rest if gas.hydrogen < 1 - _IMPURITIES - 1e-9 else {"methane": 1.0}
    scale = (1 - hydrogen) / sum(rest.values())
    return _mixed({name: share * scale for name, share in rest.items()} | {"hydrogen": hydrogen}, gas.temperature)


def _fractions(composition: Mapping[str, float]) -> dict[str, float]:
    if unknown := [name for name in composition if name not in COMPONENTS]:
        raise ValueError(f"{unknown[0]!r} is not a component. Choose from: {', '.join(COMPONENTS)}.")
    total = sum(composition.values())
    if min(composition.values(), default=0) < 0 or not (abs(total - 1) <= 0.02 or abs(total - 100) <= 2):
        raise ValueError(f"The shares must not be negative, and must add up to 1 or 100; they add up to {total:g}.")
    fractions = {name: share / total for name, share in composition.items() if share}
    # Hydrogen is never quite pure, so the last 2 % of a mixture may be any of the components.
    natural = 1 - fractions.get("hydrogen", 0)
    if natural > _IMPURITIES + 1e-9 and fractions.get("methane", 0) < _LEAST_METHANE * natural:
        raise ValueError(
            f"The models cover natural gas, which is at least {_LEAST_METHANE:.0%} methane, "
            "and its blends with hydrogen."
        )
    for name, fraction in fractions.items():
        if fraction > COMPONENTS[name].most * (1 + 1e-9):
            most = 100 * COMPONENTS[name].most
            raise ValueError(
                f"The models cover natural gas with at most {most:g} % {name}, not {100 * fraction:.3g} %."
            )
    return fractions
