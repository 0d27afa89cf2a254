"""Probits: the chance of harm from a load, ``P = Phi(Pr - 5)``. Overpressure in Pa, impulse in Pa s."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from gisrisk.physics.arrays import FloatArray, non_negative

EXPOSURE_TIME = 20.0  # s before a person has fled or found shelter

# Pr = a + b ln(dose). The choice of death probit moves results severalfold.
BURN_PROBITS = {1: (-39.83, 3.0186), 2: (-43.14, 3.0186)}
DEATH_PROBITS = {"tsao_perry": (-36.38, 2.56), "eisenberg": (-38.48, 2.56)}


def thermal_dose(flux: ArrayLike, time: ArrayLike = EXPOSURE_TIME) -> FloatArray:
    """The dose ``t q**(4/3)`` [(W/m²)**(4/3) s] of a flux [W/m²] over a time [s].

    Valid for a steady flux.
    Source: `burns`.
    """
    q = non_negative(flux, "flux")
    return np.asarray(non_negative(time, "time") * q * np.cbrt(q))


def equal_dose_flux(dose: ArrayLike) -> FloatArray:
    """The steady flux [W/m²] that gives a dose [(W/m²)**(4/3) s] in the time of exposure.

    Valid for an exposure of 20 s.
    Source: `burns`.
    """
    return np.asarray((non_negative(dose, "dose") / EXPOSURE_TIME) ** 0.75)


def burns(dose: ArrayLike, degree: int, *, model: str = "tsao_perry") -> FloatArray:
    """The chance [0 to 1] of burns of at least a degree, from a `thermal_dose` [(W/m²)**(4/3) s].

    The third degree is taken as death by ``model``.

    Valid for a person outdoors and unprotected; no range is recorded.
    Source: `burns`, `tsao_perry`, `eisenberg`.

    >>> round(float(burns(thermal_dose(9840), 3)), 3)
    0.01
    """
    if degree not in (1, 2, 3) or model not in DEATH_PROBITS:
        raise ValueError(f"degree must be 1, 2 or 3, and model one of {', '.join(DEATH_PROBITS)}")
    a, b = BURN_PROBITS.get(degree, DEATH_PROBITS[model])
    return _chance(a + b * _ln(dose, "dose"))


def lethal_dose(chance: float, *, model: str) -> float:
    """The dose [(W/m²)**(4/3) s] at which `burns` of the third degree have a given chance.

    Valid for a chance between 0 and 1.
    Source: `tsao_perry`, `eisenberg`.
    """
    a, b = DEATH_PROBITS[model]
    return float(np.exp((5 + ndtri(chance) - a) / b))


def blast_death(overpressure: ArrayLike) -> FloatArray:
    """The chance [0 to 1] of death by an overpressure [Pa]: ``Pr = 5.13 + 1.37 ln(dP / 1e5)``.

    Valid for a person outdoors; no range is recorded.
    Source: `blast_death`.
    """
    return _chance(5.13 + 1.37 * (_ln(overpressure, "overpressure") - np.log(1e5)))


def probit_chance(a: float, b: float, load: ArrayLike) -> FloatArray:
    """The chance [0 to 1] for ``Pr = a + b ln(load)``, with the load in the unit that a and b are for.

    Valid where those coefficients are.
    Source: `blast_escalation`, `heat_escalation`.
    """
    return _chance(a + b * _ln(load, "load"))


def eardrum_rupture(overpressure: ArrayLike) -> FloatArray:
    """The chance [0 to 1] that an overpressure [Pa] ruptures eardrums: ``Pr = -12.6 + 1.524 ln dP``.

    The paper says kPa where it needs Pa.

    Valid for one pressure wave; no range is recorded.
    Source: `eardrum`.

    >>> round(float(eardrum_rupture(340.4e3)), 3)
    0.965
    """
    return _chance(-12.6 + 1.524 * _ln(overpressure, "overpressure"))


def heavy_damage(overpressure: ArrayLike, impulse: ArrayLike) -> FloatArray:
    """The chance [0 to 1] that an overpressure [Pa] and an impulse [Pa s] damage a building heavily.

    ``Pr = 5 - 0.26 ln((17500/dP)**8.4 + (290/i)**9.3)``.

    Valid for an ordinary building; no range is recorded.
    Source: `building_damage`.
    """
    return _building(overpressure, impulse, 0.26, (17_500, 8.4), (290, 9.3))


def collapse(overpressure: ArrayLike, impulse: ArrayLike) -> FloatArray:
    """The chance [0 to 1] that an overpressure [Pa] and an impulse [Pa s] bring a building down.

    ``Pr = 5 - 0.22 ln((40000/dP)**7.4 + (460/i)**11.3)``.

    Valid for an ordinary building; no range is recorded.
    Source: `building_damage`.
    """
    return _building(overpressure, impulse, 0.22, (40_000, 7.4), (460, 11.3))


def _building(
    overpressure: ArrayLike,
    impulse: ArrayLike,
    slope: float,
    pressure_term: tuple[float, float],
    impulse_term: tuple[float, float],
) -> FloatArray:
    by_pressure = pressure_term[1] * (np.log(pressure_term[0]) - _ln(overpressure, "overpressure"))
    by_impulse = impulse_term[1] * (np.log(impulse_term[0]) - _ln(impulse, "impulse"))
    return _chance(5 - slope * np.logaddexp(by_pressure, by_impulse))


def _ln(load: ArrayLike, name: str) -> FloatArray:
    with np.errstate(divide="ignore"):  # no load is a probit of minus infinity: no harm
        return np.log(non_negative(load, name))


def _chance(probit: FloatArray) -> FloatArray:
    return np.asarray(ndtr(probit - 5))
