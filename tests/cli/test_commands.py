import json
import subprocess
import sys
from pathlib import Path

import pytest
from scipy.stats import norm

import gisrisk
from gisrisk.outputs.demo import copy_demo
from tests.sites import house, layer, pipes

PIPE = ["--diameter", "DN1000", "--pressure", "5,5 МПа"]


def test_demo_copies_the_study_and_runs_it(cli):
    done = cli("demo", "--out", "here")
    assert done.code == 0
    assert all(words in done.out for words in ("invented", "destruction minor", "Worst ruptures", "map.html"))
    assert Path("here/study.toml").is_file()
    assert Path("here/results/results.gpkg").is_file()


def test_demo_runs_an_edited_copy_as_it_stands_and_says_so(cli):
    study = copy_demo(Path("here"))
    study.write_text(
        edited := 'format = 1\nname = "Mine"\nanalyses = ["zones"]\n[pipelines]\npath = "pipelines.geojson"\n'
    )
    Path("here/repairs.csv").unlink()
    done = cli("demo", "--out", "here")
    assert (done.code, study.read_text(), done.out.split()[0]) == (0, edited, "Mine")
    assert "your own study.toml" in done.err
    assert "the demo's repairs.csv" in done.err


def test_demo_leaves_the_folder_of_another_study_alone(cli):
    Path("study.toml").write_text("mine")
    done = cli("demo", "--out", ".")
    assert (done.code, Path("study.toml").read_text()) == (2, "mine")
    assert "study.toml" in done.err


def test_the_demo_layers_are_what_their_script_writes(demo_study, tmp_path):
    script = Path(__file__).parents[2] / "data/krasyliv/make_layout.py"
    subprocess.run([sys.executable, script, tmp_path], check=True)
    written = list(tmp_path.glob("*.geojson"))
    assert len(written) >= 5
    assert all(file.read_bytes() == (demo_study.parent / file.name).read_bytes() for file in written)


def test_the_tie_in_and_yard_carry_the_papers_masses(demo):
    tie_in = demo.pipelines.set_index("id").loc["tie-in"]
    assert (tie_in.cloud_mass_kg, tie_in.release_rate_kg_s) == (2232, 1504)
    assert set(demo.equipment.query("kind == 'pipe'")["cloud_mass_kg"]) == {127}


def test_run_takes_a_route_and_flags(cli):
    pipes().drop(columns=["diameter_mm", "pressure_mpa"]).to_file("route.gpkg")
    layer(house(0, 50), name="[bold]x").to_file("houses.gpkg")
    done = cli("run", "route.gpkg", *PIPE, "--buildings", "houses.gpkg", "--spacing", "100 m")
    assert done.code == 0
    results = gisrisk.Results.load("results")
    assert (len(results.ruptures), results.buildings["destruction"][0]) == (10, "medium")


def test_calc_prints_only_json(cli):
    done = cli(
        "calc", *PIPE, "--cloud-mass", "2232 kg", "--release-rate", "1504 kg/s", "--at", "20", "-24,32", "--json"
    )
    result = json.loads(done.out)
    radii = {zone["level"]: zone["radius_m"] for zone in result["zones"]}
    assert [result["tnt_kg"], radii["minor"], radii["flame"]] == pytest.approx([1097.3, 397.6, 233.2], abs=0.05)
    assert [(spot["along_m"], spot["across_m"]) for spot in result["at"]] == [(0, 20), (-24, 32)]
    assert [spot["eardrum"] for spot in result["at"]] == pytest.approx([0.965, 0.339], abs=5e-4)


def test_calc_prints_a_table(cli):
    assert "2,304" in cli("calc", *PIPE, "--at", "0").out


def test_calc_takes_models_by_name_and_plots(cli):
    default, other = (
        json.loads(cli("calc", *PIPE, "--at", "343", "--plot", "--json", *more).out)
        for more in ([], ["--model", "thermal_probit=eisenberg"])
    )
    probits = norm.ppf([result["at"][0]["thermal_death"] for result in (default, other)])
    assert probits[0] - probits[1] == pytest.approx(38.48 - 36.38)
    assert other["models"]["thermal_probit"] == "eisenberg"
    assert Path("calc.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["calc", "--diameter", "1000", "--pressure", "5.5 MPa"], "--diameter: '1000' has no unit"),
        (["calc", *PIPE, "--at", "near"], "--at 'near'"),
        (["run", "absent.toml"], "absent.toml"),
        (["run", "absent.gpkg", *PIPE], "absent.gpkg"),
        (["run", "study.toml", *PIPE], "only for a route file"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(cli, arguments, told):
    done = cli(*arguments)
    assert (done.code, done.out) == (2, "")
    assert told in done.err


def test_help_loads_no_heavy_library():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "gisrisk", "--help"], capture_output=True, text=True
    )
    assert "calc" in done.stdout
    assert not any(name in done.stderr for name in ("numpy", "pandas", "pydantic"))


def test_a_missing_argument_is_named_and_help_explains_it(cli):
    """Both fail where typer is older than the click beside it."""
    for arguments, told in ((["run"], "Missing argument"), (["calc", "--pressure", "5 MPa"], "Missing option")):
        done = cli(*arguments)
        assert done.code == 2
        assert told in done.err
    text = cli("run", "--help").out
    assert "or a file of pipelines" in text
    assert "\\[" not in text
