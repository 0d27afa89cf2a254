"""Probits: the chance of harm from a load, ``P = Phi(Pr - 5)``. Overpressure in Pa, impulse in Pa s."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from gisrisk.physics.arrays import FloatArray, non_negative

EXPOSURE_TIME = 20.0  # s before a person has fled or found shelter

# Pr = a + b ln(dose), all checked. The choice of death probit moves results severalfold.
BURN_PROBITS = {1: (-39.83, 3.0186), 2: (-43.14, 3.0186)}
DEATH_PROBITS = {"tsao_perry": (-36.38, 2.56), "eisenberg": (-38.48, 2.56)}


def thermal_dose(flux: ArrayLike, time: ArrayLike = EXPOSURE_TIME) -> FloatArray:
    """``t q**(4/3)``, with the flux in W/m² and the time in s."""
    q = non_negative(flux, "flux")
    return np.asarray(non_negative(time, "time") * q * np.cbrt(q))


def equal_dose_flux(dose: ArrayLike) -> FloatArray:
    """The steady flux that gives a dose in the time of exposure [W/m²]."""
    return np.asarray((non_negative(dose, "dose") / EXPOSURE_TIME) ** 0.75)


def burns(dose: ArrayLike, degree: int, *, model: str = "tsao_perry") -> FloatArray:
    """Burns of at least the first, second or third degree. The third is taken as death by ``model``.

    >>> round(float(burns(thermal_dose(9840), 3)), 3)
    0.01
    """
    if degree not in (1, 2, 3) or model not in DEATH_PROBITS:
        raise ValueError(f"degree must be 1, 2 or 3, and model one of {', '.join(DEATH_PROBITS)}")
    a, b = BURN_PROBITS.get(degree, DEATH_PROBITS[model])
    return _chance(a + b * _ln(dose, "dose"))


def lethal_dose(chance: float, *, model: str) -> float:
    """The dose at which `burns` of the third degree have a given chance."""
    a, b = DEATH_PROBITS[model]
    return float(np.exp((5 + ndtri(chance) - a) / b))


def blast_death(overpressure: ArrayLike) -> FloatArray:
    """Death outdoors: ``Pr = 5.13 + 1.37 ln(dP / 1e5)`` (checked)."""
    return _chance(5.13 + 1.37 * (_ln(overpressure, "overpressure") - np.log(1e5)))


def probit_chance(a: float, b: float, load: ArrayLike) -> FloatArray:
    """For ``Pr = a + b ln(load)``."""
    return _chance(a + b * _ln(load, "load"))


def eardrum_rupture(overpressure: ArrayLike) -> FloatArray:
    """``Pr = -12.6 + 1.524 ln dP`` (paper, which says kPa where it needs Pa).

    >>> round(float(eardrum_rupture(340.4e3)), 3)
    0.965
    """
    return _chance(-12.6 + 1.524 * _ln(overpressure, "overpressure"))


def heavy_damage(overpressure: ArrayLike, impulse: ArrayLike) -> FloatArray:
    """A building is heavily damaged: ``Pr = 5 - 0.26 ln((17500/dP)**8.4 + (290/i)**9.3)`` (checked)."""
    return _building(overpressure, impulse, 0.26, (17_500, 8.4), (290, 9.3))


def collapse(overpressure: ArrayLike, impulse: ArrayLike) -> FloatArray:
    """A building collapses: ``Pr = 5 - 0.22 ln((40000/dP)**7.4 + (460/i)**11.3)`` (checked)."""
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
