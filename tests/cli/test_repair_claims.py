"""Rings with too many plans to try them all, and a requirement that is out of reach."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import shapely

from tests.sites import layer, pipes

SIDES = 17


def ring(folder, seed):
    """Writes the study. Returns its budget, and the least supply risk of all the plans within that."""
    rng, angles = np.random.default_rng(seed), np.arange(SIDES + 1) % SIDES * 2 * np.pi / SIDES
    corners = (3000 * np.column_stack([np.cos(angles), np.sin(angles)])).round()
    before, costs = rng.uniform(0.2, 6, SIDES).round(2), rng.integers(3, 20, SIDES)
    after = (before * rng.uniform(0.01, 0.5, SIDES)).round(3)
    towns, demand = np.sort(rng.choice(np.arange(1, SIDES), 3, replace=False)), rng.integers(1, 10, 3)
    sides = pipes([shapely.LineString(corners[at : at + 2]) for at in range(SIDES)], failure_rate_per_yr=before)
    sides.to_file(folder / "ring.gpkg")
    needs = {"demand": [np.nan, *demand], "required_availability": [np.nan, 1 - 1e-7, np.nan, np.nan]}
    ends = layer(
        list(shapely.points(corners[[0, *towns]])), id=list("sabc"), kind=["supply", *["consumer"] * 3], **needs
    )
    ends.to_file(folder / "ends.gpkg")
    pd.DataFrame({"element": sides["id"], "cost": costs, "rate_per_yr": after}).to_csv(
        folder / "repairs.csv", index=False
    )
    (folder / "study.toml").write_text(
        'format = 1\nspacing = "500 m"\npipelines = "ring.gpkg"\nsupply = "ends.gpkg"\nrepairs = "repairs.csv"\n'
    )
    plans, budget = np.arange(2**SIDES)[:, None] >> np.arange(SIDES) & 1, int(0.35 * costs.sum())
    works = 8760 / (8760 + 72 * np.where(plans[plans @ costs <= budget], after, before))
    cut_off = [(1 - works[:, :town].prod(axis=1)) * (1 - works[:, town:].prod(axis=1)) for town in towns]
    return budget, (demand @ cut_off).min()


@pytest.mark.parametrize("seed", [177, 1, 2])
def test_no_plan_beats_the_bound_or_one_that_is_called_proven(cli, tmp_path, seed):
    budget, best = ring(tmp_path, seed)
    plan = json.loads(cli("repair", "study.toml", "--budget", budget, "--json").out)
    assert plan["least_possible_risk"] <= best * (1 + 1e-6)
    assert not plan["proven_optimal"] or plan["risk_after"] == pytest.approx(best)


def test_the_solver_prints_nothing_into_the_json(tmp_path):
    budget, _ = ring(tmp_path, 12)
    command = [sys.executable, "-m", "gisrisk", "repair", tmp_path / "study.toml", "--budget", str(budget), "--json"]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["budget"] == budget
