"""What a user of the workbench waits for, from the click in Chromium until the answer is on the page."""

import shutil
from statistics import median

from playwright.sync_api import sync_playwright

from gisrisk.outputs.demo import copy_demo
from tests.benchmarks.measure import target
from tests.workbench.served import Visitor, serving

LIECHTENSTEIN = """format = 1
pipelines = {{ path = '{0}', layer = "pipelines", where = "substance = 'gas'", defaults = {{ {1} }} }}
buildings = {{ path = '{0}', layer = "buildings" }}
landuse.rules = "{2}"
"""
# The page keeps the time itself, since Playwright looks only now and then.
STOPWATCH = """([selector, inFrame]) => {
  const clicked = inFrame ? document.querySelector("#after iframe").contentDocument : document;
  const earlier = document.querySelector(selector);
  window.waited = new Promise((done) => clicked.addEventListener("pointerup", () => {
    const start = performance.now();
    const watcher = new MutationObserver(() => {
      if ([null, earlier].includes(document.querySelector(selector))) return;
      watcher.disconnect();
      requestAnimationFrame(() => done((performance.now() - start) / 1000));
    });
    watcher.observe(document.body, { childList: true, subtree: true });
  }, { capture: true, once: true }));
}"""


def waited(user, selector, click, *, on_map):
    user.page.evaluate(STOPWATCH, [selector, on_map])
    click()
    return user.page.evaluate("window.waited")


def verdicts(user, name, lon, lat):
    """Each click comes while the remedies of the one before are being sought."""
    user.type("people", "300")
    user.look_at(lon, lat, 16)
    times = []
    for step in range(7):
        user.page.wait_for_timeout(2000)
        times.append(waited(user, "#verdict b", lambda step=step: user.click(lon + 4e-4 * step, lat), on_map=True))
    target(f"a verdict on {name} in 0.5 s: {median(times):.2f} s, at most {max(times):.2f} s", median(times) <= 0.5)


def pressures(user):
    user.tab("what_if")
    user.field("source").select_option("trunk east")
    times = []
    for step in range(5):
        user.type("pressure", f"{4 + step / 5} MPa")
        user.page.wait_for_timeout(2000)
        times.append(waited(user, "#comparison h2", lambda: user.page.click("#try-pipe .main"), on_map=False))
        user.page.click("#undo")
        user.page.wait_for_selector("#comparison h2", state="detached")
    target(f"a pressure on the demo in 3 s: {median(times):.2f} s, at most {max(times):.2f} s", median(times) <= 3)


def main(data, scratch):
    layers, size = data / "osm_liechtenstein/liechtenstein.gpkg", 'diameter = "DN500", pressure = "6.4 MPa"'
    studies = {"the demo": (copy_demo(scratch / "demo"), 26.968, 49.659)}
    for rules in ("ua", "nl"):
        (file := scratch / f"{rules}.toml").write_text(LIECHTENSTEIN.format(layers, size, rules), "utf-8")
        studies[f"Liechtenstein, by the {rules} rules"] = file, 9.5145, 47.234
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, (file, lon, lat) in studies.items():
            with serving(scratch, file) as server:
                user = Visitor(browser, server)
                user.settled()
                verdicts(user, name, lon, lat)
                if name == "the demo":
                    pressures(user)
                user.context.close()
