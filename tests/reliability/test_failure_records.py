import json
import math
import subprocess
import sys
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from gisrisk.inputs.fitted_rates import fitted_rates
from gisrisk.inputs.log import Log
from gisrisk.inputs.records_spec import RecordsSpec
from gisrisk.inputs.toml_file import validated

SIMPLE = "date,kind\n2011-03-04,leak\n05.06.2012,Rupture\n2012,puncture\n2015-01,leak\n2019,fire\n2022,leak\n"
ONSHORE = "SYSTEM_TYPE LIKE 'GT%' AND SYSTEM_PART_INVOLVED LIKE 'ONSHORE PIPELINE%'"


@pytest.fixture
def run(cli, tmp_path):
    def call(text, *flags):
        (tmp_path / "records.csv").write_text(text, encoding="utf-8")
        return cli("failures", "records.csv", *flags)

    return call


@pytest.fixture
def report(run):
    """The JSON of a table, which must also print and plot."""

    def call(text, *flags):
        for more in (["--plot"], ["--json"]):
            done = run(text, *flags, *more)
            assert done.code == 0, done.err
        return json.loads(done.out, parse_constant=pytest.fail)

    return call


@pytest.fixture
def rates(tmp_path):
    def call(text, **keys):
        (tmp_path / "records.csv").write_text(text, encoding="utf-8")
        return fitted_rates(validated(RecordsSpec, {"path": "records.csv"} | keys), tmp_path, log := Log()), log

    return call


def warnings(result):
    return " ".join(notice["message"] for notice in result["notices"] if notice["severity"] == "warning")


def test_phmsa_gives_the_published_counts_and_rupture_rate(cli, reference_data):
    folder = reference_data / "phmsa"
    done = cli(
        *("failures", folder / "incidents_2010_2022.csv", "--where", ONSHORE, "--period", "2010-2021", "--json"),
        *("--exposure-table", folder / "mileage.csv", "--exposure-column", "length=ON-SHORE TRANS MISSION"),
        *("--exposure-unit", "mi", "--decimal", "."),
    )
    result = json.loads(done.out)
    rupture = result["rates_per_1000_km_years"]["rupture"]
    assert (result["failures"]["rupture"], result["failures"]["leak"]) == (151, 129 + 298)
    assert result["exposure_km_years"] == pytest.approx(5.763e6, abs=500)
    assert round(rupture["value"], 3) == 0.026
    exact = stats.chi2.ppf([0.025, 0.975], [302, 304]) / 2 / 5763
    assert [rupture["low"], rupture["high"]] == pytest.approx(exact, rel=1e-4)
    assert "no survivors" in warnings(result)
    assert result["lifetimes"]["phase"] is None


@pytest.mark.parametrize(
    "flags", [["--length", "200 km"], ["--exposure", "2e3 km*yr"], ["--exposure", "2,000,000 m-years"]]
)
def test_a_simple_table_gives_counts_over_exposure(report, tmp_path, flags):
    result = report(SIMPLE, *flags, "--period", "2011-2020", "--interval", 4, "--line-length", "50 km")
    assert result["failures"] == {"all": 5, "rupture": 1, "leak": 3, "other": 1}
    assert result["rates_per_1000_km_years"]["leak"]["value"] == pytest.approx(1.5)
    flow = [row[key] for row in result["flow"]["intervals"] for key in ("start", "end", "value")]
    assert flow == pytest.approx([2011, 2015, 3 / 0.8, 2015, 2019, 1 / 0.8, 2019, 2021, 1 / 0.4])
    assert result["mean_years_between_failures"]["value"] == pytest.approx(2)
    assert result["first_failure"]["of_length"]["mean_years"]["all"]["value"] == pytest.approx(8)
    assert "outside 2011-2020" in warnings(result)
    assert "fire" in warnings(result)
    assert (tmp_path / "failures.png").stat().st_size > 5000


def test_failures_that_grow_with_the_network_are_not_wear(report, tmp_path):
    text = "year\n" + "".join(f"{2000 + at}\n" * 3 * at for at in range(1, 9))
    (tmp_path / "km.csv").write_text("year,length_km\n" + "".join(f"{2000 + at},{100 * at}\n" for at in range(1, 12)))
    assert report(text)["trend"]["phase"] == "wearing out"
    result = report(text, "--exposure-table", "km.csv")
    assert (result["trend"]["phase"], result["period"]) == ("steady", [2001, 2008])
    assert [row["value"] for row in result["flow"]["intervals"]] == pytest.approx([30] * 8)


@pytest.mark.parametrize(("header", "ended", "running"), [("failed", 1, 0), ("censored", 0, 1), ("status", "F", "S")])
def test_survivors_lengthen_the_mean_life(report, header, ended, running):
    result = report(f"age_yr,{header}\n10,{ended}\n20,{ended}\n30,{running}\n40,{running}\n", "--elements", 4)
    lives = result["lifetimes"]
    assert lives["fits"][0]["mean_years"]["value"] == pytest.approx(100 / 2)
    assert result["first_failure"]["of_elements"]["years"]["exponential"]["mean"] == pytest.approx(50 / 4)
    assert sum(row["exposure"] for row in lives["flow"]["intervals"]) == pytest.approx(100)
    assert sum(row["failures"] for row in lives["flow"]["intervals"]) == 2


def test_only_the_years_of_the_period_count_towards_a_life(report):
    rows = ["1980,2005,yes", "1980,,no", "2004,,no", "1980,2015,yes", "1980,1990,yes", "2012,,no"]
    lives = report("installed,date,failed\n" + "\n".join(rows), "--period", "2000-2009")["lifetimes"]
    assert (lives["failed"], lives["running"]) == (1, 3)
    assert lives["fits"][0]["mean_years"]["value"] == pytest.approx(5.5 + 10 + 5.5 + 10)


def test_worn_elements_are_called_so(report):
    lives = 40 * np.random.default_rng(1).weibull(3, 200)
    text = "age_yr,failed\n" + "".join(f"{min(life, 35):.2f},{life < 35}\n" for life in lives)
    found = report(text, "--elements", 50)["lifetimes"]
    assert found["phase"] == "wearing out"
    assert [fit["law"] for fit in found["fits"]][-1] == "exponential"


def test_no_failures_give_bounds_and_no_estimate_of_a_life(report):
    result = report("date,age_yr,failed\n,10,no\n,8,no\n", "--length", "1 km", "--period", "2001-2010")
    assert result["mean_years_between_failures"] == {"value": None, "low": pytest.approx(2.7109, 1e-4), "high": None}
    assert result["lifetimes"]["fits"] == []


def test_dates_in_a_workbook_are_read(cli, tmp_path):
    pd.DataFrame({"Дата": [datetime(2011, 12, 31), datetime(2013, 1, 1)]}).to_excel(tmp_path / "a.xlsx", index=False)
    result = json.loads(cli("failures", "a.xlsx", "--json").out)
    assert [row["failures"] for row in result["flow"]["intervals"]] == [1, 0, 1]


@pytest.mark.parametrize(
    ("text", "flags", "complaint"),
    [
        ("date\n2011\n3/4/2012\n", [], "records.csv [failure_records], feature '2': '3/4/2012' is not a date"),
        ("date\n2011-02-30\n", [], "is not a date"),
        ("date,kind\n2011,leak\n,leak\n", [], "--column date="),
        ("age\n5\n", [], "--unit age=yr"),
        ("when\n2011\n", [], "no dates and no ages"),
        ("date,installed\n2011,2014\n", [], "installed after"),
        ("age_yr,failed\n5,yes\n6,\n", [], "whether it failed"),
        ("age_yr,failed\n5,maybe\n", [], "not understood"),
        ("age_yr,failed,censored\n5,1,1\n", [], "disagree"),
        ("date,installed,failed\n2011,1990,yes\n,1990,no\n", [], "still running and has no age"),
        (SIMPLE, ["--length", "5 km"], "needs the period"),
        (SIMPLE, ["--exposure", "5000"], "no unit"),
        (SIMPLE, ["--exposure", "5 km*yr", "--length", "1 km"], "given twice"),
        (SIMPLE, ["--period", "2020-2010"], "not a period"),
        (SIMPLE, ["--column", "dat=date"], "Did you mean 'date'"),
        (SIMPLE, ["--column", "date"], "needs a field"),
        (SIMPLE, ["--confidence", "95"], "like 0.95"),
        (SIMPLE, ["--elements", "5"], "needs ages"),
        (SIMPLE, ["--line-length", "5 km"], "needs a rate"),
        (SIMPLE, ["--exposure-table", "km.csv"], "no length for 2012"),
        (SIMPLE, ["--exposure-table", "km.csv", "--exposure-column", "length=miles"], "--exposure-unit"),
    ],
)
def test_bad_input_exits_2_with_its_cure(run, tmp_path, text, flags, complaint):
    (tmp_path / "km.csv").write_text("year,length_km,miles\n2011,5,3\n2013,5,3\n")
    done = run(text, *flags)
    assert (done.code, done.out) == (2, "")
    assert complaint in done.err


def test_a_study_gets_rates_per_metre_and_year(rates, tmp_path):
    (tmp_path / "km.csv").write_text("year,length_km\n" + "".join(f"{year},200\n" for year in range(2000, 2030)))
    found, log = rates(SIMPLE, exposure_table="km.csv", period="2011-2020")
    assert (found.total, found.rupture, found.leak) == pytest.approx([5 / 2e6, 1 / 2e6, 3 / 2e6])
    assert [path.name for path in found.paths] == [origin["path"] for origin in found.origins]
    assert len(found.paths) == 2
    assert "2,000 km-years" in log.notices[-1].message


def test_a_kind_that_was_never_seen_gets_a_cautious_rate(rates):
    found, log = rates("year,kind\n2011,leak\n", exposure="1000 km*yr")
    assert found.rupture == pytest.approx(-math.log(0.025) / 1e6)
    assert found.total == pytest.approx(found.rupture + found.leak)
    assert any("no ruptures" in notice.message for notice in log.notices if notice.severity == "warning")


@pytest.mark.parametrize(("text", "count"), [("year\n2011\n", 1), ("year,type\n2011,steel\n", 1), ("year\n", 3.6889)])
def test_records_without_kinds_give_only_a_total(rates, text, count):
    found, _ = rates(text, length="100 km", period="2011-2020")
    assert (found.total, found.rupture, found.leak) == (pytest.approx(count / 1e6, rel=1e-4), None, None)


def test_a_study_must_give_an_exposure(rates):
    found, log = rates(SIMPLE)
    assert found is None
    assert "needs an exposure" in log.problems[0]


def test_the_specs_load_without_heavy_libraries():
    code = "import sys, gisrisk.inputs.records_spec, gisrisk.inputs.defects; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pandas", "scipy.stats"} & set(loaded)
