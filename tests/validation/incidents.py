"""Gas lost, the impact radius and ignition beside PHMSA's incident reports."""

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from gisrisk import physics
from gisrisk.physics.failure_causes import rupture_share
from tests.validation.pipes import DEFAULT, FOOT, INCH, PSI, WITH_BELL, rupture

MSCF = 28.3168 * 0.6785  # kg of methane in a thousand standard cubic feet
VALVES = ("UPSTREAM_VALVE_CLOSE_DATETIME", "DOWNSTREAM_VLV_CLOSE_DATETIME")


def onshore_transmission(data):
    table = pd.read_csv(data / "phmsa/incidents_2010_2022.csv")
    on_line = table["SYSTEM_PART_INVOLVED"].str.startswith("ONSHORE PIPELINE")
    return table[table["SYSTEM_TYPE"].str.startswith("GT") & (table["ON_OFF_SHORE"] == "ONSHORE") & on_line]


def ruptures(data):
    return onshore_transmission(data).query("RELEASE_TYPE == 'RUPTURE' and PIPE_DIAMETER > 0 and ACCIDENT_PSIG > 0")


def gas_losses(data, chosen=DEFAULT):
    """Ours over the reported loss, for each way of choosing the section and the time. NaN where a report lacks it."""
    table = ruptures(data).query("LENGTH_SEGMENT_ISOLATED > 0 and UNINTENTIONAL_RELEASE > 0")
    start = pd.to_datetime(table["LOCAL_DATETIME"])
    shutdown, *valves = (
        (pd.to_datetime(table[name]) - start).dt.total_seconds() for name in ("SHUTDOWN_DATETIME", *VALVES)
    )

    def ratios(*times):
        """Each end flows until its own valve shuts. A time of None leaves the section to the defaults."""

        def lost(row, time):
            length = row.LENGTH_SEGMENT_ISOLATED * FOOT
            section = {} if time is None else {"isolated_length": length, "isolation_time": time[row.Index]}
            return rupture(row.PIPE_DIAMETER * INCH, row.ACCIDENT_PSIG * PSI, chosen, **section).fire.outflow.gas_lost

        known = table[np.all([time >= 0 for time in (shutdown, *times) if time is not None], axis=0)]
        ours = [np.mean([lost(row, time) for time in times]) for row in known.itertuples()]
        return ours / (known["UNINTENTIONAL_RELEASE"] * MSCF)

    return pd.DataFrame({"reported": ratios(shutdown), "defaults": ratios(None), "valve times": ratios(*valves)})


def spread(ratios):
    table = ratios.quantile([0.1, 0.5, 0.9]).T.set_axis(["10 %", "median", "90 %"], axis=1)
    return table.assign(within_2=(abs(np.log2(ratios)) <= 1).sum() / ratios.count(), reports=ratios.count())


def impact_radii(data):
    """Ours over the operator's."""
    table = onshore_transmission(data).query("PIR_RADIUS > 0 and PIPE_DIAMETER > 0 and MOP_PSIG > 0")
    ours = physics.potential_impact_radius(table["PIPE_DIAMETER"] * INCH, table["MOP_PSIG"] * PSI)
    return ours / FOOT / table["PIR_RADIUS"]


def damage_beyond_the_radius(data):
    beyond = ruptures(data).query("IGNITE_IND == 'YES'")[["HEAT_DAMAGE_IND", "NON_HEAT_DAMAGE_IND"]].eq("YES")
    return pd.Series({"ignited": len(beyond), "heat": beyond["HEAT_DAMAGE_IND"].sum(), "any": beyond.any(axis=1).sum()})


def brier_scores(data):
    table = ruptures(data)
    pipes, ignited = (table["PIPE_DIAMETER"] * INCH, table["ACCIDENT_PSIG"] * PSI), table["IGNITE_IND"] == "YES"
    chances = {model: physics.prompt_ignition(*pipes, model=model) for model in ("phmsa", "table")}
    return pd.Series(
        {name: ((p - ignited) ** 2).mean() for name, p in (chances | {"constant": ignited.mean()}).items()}
    )


def failures(data):
    """Ruptures, leaks and punctures of 2010-2021."""
    return onshore_transmission(data).query("RELEASE_TYPE != 'OTHER' and IYEAR <= 2021")


def stress_fit(data):
    """A logistic fit of rupture on hoop stress. Left out are two lines that were all but empty, and the slips
    that give a stress above yield, as of ksi for psi.
    """
    table = failures(data)
    strength = 2 * table["PIPE_WALL_THICKNESS"] * pd.to_numeric(table["PIPE_SMYS"], errors="coerce")
    stress = table["ACCIDENT_PSIG"] * table["PIPE_DIAMETER"] / strength
    known = stress.between(0.01, 1)
    stress, ruptured = stress[known].to_numpy(), (table["RELEASE_TYPE"] == "RUPTURE")[known].to_numpy()
    a, b = minimize(lambda c: np.sum(np.logaddexp(0, odds := c[1] * stress - c[0]) - ruptured * odds), [0, 0]).x
    scores = {"brier": rupture_share(stress), "brier of a constant": ruptured.mean()}
    found = {"reports": len(stress), "mean": ruptured.mean(), "a": a, "b": b}
    return pd.Series(found | {name: ((p - ruptured) ** 2).mean() for name, p in scores.items()})


def report(data):
    for name, chosen in (("friction", DEFAULT), ("bell", WITH_BELL)):
        title = f"Gas lost by `{name}` over the reported loss (blind, but for the defaults)"
        yield title, spread(gas_losses(data, chosen))
    ratio = impact_radii(data)
    within = {f"within {share:.0%}": (abs(ratio - 1) <= share).sum() for share in (0.01, 0.1)}
    yield f"Impact radius over that of {len(ratio)} filings (blind)", pd.Series({"median": ratio.median(), **within})
    yield "Ruptures that did damage outside it", damage_beyond_the_radius(data)
    yield f"Brier score of the ignition of {len(ruptures(data))} ruptures (not blind)", brier_scores(data)
    yield "The share of ruptures by hoop stress, fitted again (not blind)", stress_fit(data)
