"""What a change costs in a warm session, against the first run of a process and against a later one with no session."""

import subprocess
import sys
from statistics import median

import gisrisk
from gisrisk.outputs.demo import copy_demo
from tests.benchmarks.measure import call, target
from tests.pinned.figures import liechtenstein

FIRST_RUN = """
import sys, time, gisrisk
study, start = gisrisk.Study.from_file(sys.argv[1]), time.perf_counter()
gisrisk.run(study)
print(time.perf_counter() - start)
"""
TRIES = range(1, 6)
CHANGES = [  # each is one that the session has not seen
    ("a new name", 0.05, lambda study, n: study.replace(name=f"Variant {n}")),
    ("a new language", 0.05, lambda study, n: study.replace(language="uk", description=str(n))),
    ("a changed rate", 0.5, lambda study, n: study.with_sources("trunk east", rupture_rate=f"{n}e-4 /km/yr")),
    ("one changed pressure", 0.5, lambda study, n: study.with_sources("trunk east", pressure=f"{4 + n / 5} MPa")),
]


def main(data, scratch):
    study, session = gisrisk.Study.from_file(file := copy_demo(scratch)), gisrisk.Session()
    session.run(study)
    cold = median(float(subprocess.check_output([sys.executable, "-c", FIRST_RUN, file])) for _ in TRIES)
    again = call(gisrisk.run, study, repeats=5)[0]
    print(f"a cold run of the demo: {cold:.2f} s; a later one: {again:.2f} s")
    for name, share, change in CHANGES:
        warm = median(call(session.run, change(study, n), repeats=1)[0] for n in TRIES)
        shares = f"{warm / cold:.1%}, and {warm / again:.1%} of a later one"
        target(f"{name} in {share:.0%} of a cold run: {warm:.3f} s, {shares}", warm <= share * cold)

    for rules in ("ua", "nl"):
        study = liechtenstein(data).replace(landuse={"rules": rules}, spacing=None, cell_size=None)
        worst = session.run(study).summary["worst_ruptures"][0]
        first = call(session.site, study, (worst["lon"], worst["lat"]), use="school", people=300, repeats=1)[0]
        places = [(worst["lon"] + 2e-4 * n**2, worst["lat"]) for n in TRIES]
        found = [call(session.site, study, place, use="school", people=300, repeats=1) for place in places]
        times, verdicts = [seconds for seconds, _ in found], [each.verdict for _, each in found]
        print(f"{rules}: the first verdict {first:.2f} s; then", *map("{} {:.2f} s".format, verdicts, times))
        target(
            f"a school in Liechtenstein, by the {rules} rules, in 0.3 s: {median(times):.2f} s", median(times) <= 0.3
        )
