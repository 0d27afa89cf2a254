"""`calc`: one pipe, with no study and no map."""

from collections.abc import Iterable, Mapping

from gisrisk.analyses.sources.calc import Spot, calculate, read_pipe, read_spots
from gisrisk.api.answers import Calculation
from gisrisk.inputs.log import Log


def calc(
    *,
    diameter: str,
    pressure: str,
    cloud_mass: str | None = None,
    release_rate: str | None = None,
    rupture_length: str | None = None,
    isolated_length: str | None = None,
    isolation_time: str | None = None,
    hydrogen: str | None = None,
    wind: str | None = None,
    buried: bool = True,
    models: Mapping[str, str] | None = None,
    at: Iterable[Spot] | float | str | None = None,
) -> Calculation:
    """Zone radii and loads for one pipe. Quantities are text with a unit, and ``models`` is a study's ``[models]``.

    A spot of ``at`` is the metres across the pipe from the rupture, a pair (along, across), or text like "50,100".
    A ``wind`` speed leans the upright fire straight at each spot.

    >>> calc(diameter="DN1000", pressure="5.5 MPa", at=[(0, 100)])
    <Calculation: 1000 mm at 5.5 MPa, zones up to 780 m>
    """
    if not isinstance(buried, bool):
        raise TypeError(f"buried must be True or False, not {buried!r}.")
    if not isinstance(models, Mapping | None):
        raise TypeError(f"models must be a dict like {{'thermal_probit': 'eisenberg'}}, not {models!r}.")
    quantities = {
        "diameter": diameter,
        "pressure": pressure,
        "cloud_mass": cloud_mass,
        "release_rate": release_rate,
        "rupture_length": rupture_length,
        "isolated_length": isolated_length,
        "isolation_time": isolation_time,
        "hydrogen": hydrogen,
        "wind": wind,
    }
    footprints = read_pipe(quantities, models or {}, buried=buried, log=(log := Log()))
    return Calculation._of(calculate(footprints, read_spots(at), log), footprints)
