"""Prints the comparisons of docs/validation.md. Run with `make validate`."""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from gisrisk import physics
from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.registry import reaches
from gisrisk.scenarios.conditions import Conditions

INCH, FOOT, PSI = 0.0254, 0.3048, 6894.757
MSCF = 28.3168 * 0.6785  # kg of methane in a thousand standard cubic feet
FLAMES = {2.9: 19.8, 9.6: 37.8, 19.5: 49.9}  # kg/s: m, measured in the Loughborough series


def radiometers(data):
    table = pd.read_csv(data / "fires/loughborough_1.csv")
    table["gisrisk"] = physics.jet_flux(*(table[name] for name in table.columns[:4])) / 1e3
    return table.assign(error=table["gisrisk"] / table["measured_kw_m2"] - 1)


def burnt_areas(data):
    table = pd.read_csv(data / "fires/ruptures.csv")
    pipes = [Pipe(row.diameter_in * INCH, row.pressure_psig * PSI) for row in table.itertuples()]
    radii = [{r.level: r.radius for r in reaches(Footprints(pipe, Method.of(Conditions())))} for pipe in pipes]
    table = table[["case", "distance_m"]].join(pd.DataFrame(radii)[["scorch", "35_kw", "pir"]])
    return table.assign(error=table["scorch"] / table["distance_m"] - 1)


def onshore_transmission(data):
    table = pd.read_csv(data / "phmsa/incidents_2010_2022.csv")
    on_line = table["SYSTEM_PART_INVOLVED"].str.startswith("ONSHORE PIPELINE")
    return table[table["SYSTEM_TYPE"].str.startswith("GT") & (table["ON_OFF_SHORE"] == "ONSHORE") & on_line]


def impact_radii(data):
    """Ours over the operator's."""
    table = onshore_transmission(data).query("PIR_RADIUS > 0 and PIPE_DIAMETER > 0 and MOP_PSIG > 0")
    return (
        physics.potential_impact_radius(table["PIPE_DIAMETER"] * INCH, table["MOP_PSIG"] * PSI)
        / FOOT
        / table["PIR_RADIUS"]
    )


def ruptures(data):
    return onshore_transmission(data).query("RELEASE_TYPE == 'RUPTURE' and PIPE_DIAMETER > 0 and ACCIDENT_PSIG > 0")


def gas_losses(data):
    """Ours over the reported loss, for three ways of choosing the section and the time."""
    table = ruptures(data).query("LENGTH_SEGMENT_ISOLATED > 0 and UNINTENTIONAL_RELEASE > 0")
    seconds = (pd.to_datetime(table["SHUTDOWN_DATETIME"]) - pd.to_datetime(table["LOCAL_DATETIME"])).dt.total_seconds()
    table, seconds = table[seconds >= 0], seconds[seconds >= 0]
    pipe, length = (
        (table["PIPE_DIAMETER"] * INCH, table["ACCIDENT_PSIG"] * PSI),
        table["LENGTH_SEGMENT_ISOLATED"] * FOOT,
    )
    cases = {"reported length and time": (length, seconds), "the defaults": (16e3, 3600), "content alone": (length, 0)}
    reported = table["UNINTENTIONAL_RELEASE"] * MSCF
    return pd.DataFrame({name: physics.gas_lost(*pipe, *section) / reported for name, section in cases.items()})


def main(data):
    flux, ratio, losses, broken = radiometers(data), impact_radii(data), gas_losses(data), ruptures(data)
    print(
        f"Radiometers\n{flux.round(2)}\nmean error {flux['error'].abs().mean():.1%}, bias {flux['error'].mean():+.1%}\n"
    )
    print("Flame lengths:", *(f"{physics.flame_length(g):.1f} m for {m} m," for g, m in FLAMES.items()))
    print(f"\nBurnt areas\n{burnt_areas(data).round(2)}\n")
    print(f"PIR: {len(ratio)} filings, median ratio {ratio.median():.3f},", end=" ")
    print(", ".join(f"{(abs(ratio - 1) <= share).sum()} within {share:.0%}" for share in (0.01, 0.1)))
    ignited = broken["IGNITE_IND"] == "YES"
    beyond = broken[["HEAT_DAMAGE_IND", "NON_HEAT_DAMAGE_IND"]].eq("YES")[ignited]
    print(f"Of {ignited.sum()} ignited ruptures, {beyond.any(axis=1).sum()} did damage outside it:\n{beyond.sum()}\n")
    print(f"Gas lost, ours over reported, {len(losses)} ruptures\n{losses.quantile([0.1, 0.5, 0.9]).round(2)}")
    print(f"within a factor of 2:\n{(abs(np.log2(losses)) <= 1).mean().round(2)}\n")
    for model in ("phmsa", "table"):
        chance = physics.prompt_ignition(broken["PIPE_DIAMETER"] * INCH, broken["ACCIDENT_PSIG"] * PSI, model=model)
        print(f"Ignition, {len(broken)} ruptures, Brier score of {model}: {((chance - ignited) ** 2).mean():.3f}")
    print(f"Brier score of a constant: {ignited.var(ddof=0):.3f}")


if __name__ == "__main__":
    main(Path(os.environ.get("GISRISK_REFERENCE_DATA") or sys.exit("Set GISRISK_REFERENCE_DATA.")))
