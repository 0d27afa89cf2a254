"""A workbench in a process of its own, as a user starts it, and the hands that work its page."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

from playwright.sync_api import expect

PATIENCE = 180_000  # ms: a busy machine is no failure


class Server:
    def __init__(self, address, folder):
        self.address, self.folder, parts = address, Path(folder), urlsplit(address)
        self.port, self.token = parts.port, parse_qs(parts.query)["token"][0]

    def open(self, method, path, body=None, headers=None, **query):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE / 1000)
        query = {key: value for key, value in ({"token": self.token} | query).items() if value is not None}
        connection.request(method, f"{path}?{urlencode(query)}", body, headers or {})
        return connection

    def request(self, *arguments, **keywords):
        connection = self.open(*arguments, **keywords)
        response = connection.getresponse()
        response.content = response.read()
        connection.close()
        return response

    def outcome(self, task, **asked):
        return json.loads(self.request("POST", f"/tasks/{task}", json.dumps(asked)).content.splitlines()[-1])

    def ask(self, task, **asked):
        outcome = self.outcome(task, **asked)
        assert "answer" in outcome, outcome
        return outcome["answer"]

    def upload(self, name, content, drop=None):
        return json.loads(self.request("PUT", "/uploads", content, name=name, drop=drop).content)


@contextmanager
def serving(folder, *arguments):
    command = [sys.executable, "-m", "gisrisk", "serve", *map(str, arguments), "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(process.stdout.readline().strip(), folder)
        finally:
            process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
            process.wait(PATIENCE / 1000)


class Visitor:
    """It notes every script error, and every request that leaves the server."""

    def __init__(self, browser, server, **options):
        self.context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        self.context.set_default_timeout(PATIENCE)
        self.page, self.faults = self.context.new_page(), []
        ours = (f"http://127.0.0.1:{server.port}/", "data:")
        self.context.route(lambda url: not url.startswith(ours), lambda route: route.abort())
        self.context.on("request", lambda request: request.url.startswith(ours) or self.faults.append(request.url))
        self.page.on("pageerror", lambda error: self.faults.append(error))
        self.page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        self.page.on("console", lambda line: "Content Security" in line.text and self.faults.append(line.text))
        self.page.goto(server.address)

    def drop(self, *files):
        """As from a file manager. Only a file input can give a page a file from the disk."""
        desk = {"id": "desk", "type": "file", "multiple": True, "hidden": True}
        self.page.evaluate("(desk) => document.body.append(Object.assign(document.createElement('input'), desk))", desk)
        self.page.set_input_files("#desk", files)
        carried = self.page.evaluate_handle(
            "() => { const carried = new DataTransfer(), desk = document.getElementById('desk');"
            "for (const file of desk.files) carried.items.add(file); desk.remove(); return carried; }"
        )
        self.page.dispatch_event("#drop", "drop", {"dataTransfer": carried})

    def field(self, name, within="body"):
        return self.page.locator(f'{within} [name="{name}"]')

    def problem(self, name, within="body"):
        return self.page.locator(f'{within} [data-field="{name}"] .problem')

    def type(self, name, text, within="body"):
        self.field(name, within).fill(text)
        self.field(name, within).blur()

    def settled(self):
        self.page.wait_for_selector('body[data-busy="false"]', state="attached")

    def tab(self, name):
        self.page.click(f'button[data-tab="{name}"]')
        self.page.wait_for_selector(f'body[data-tab="{name}"]', state="attached")

    def on_map(self, script, argument=None, slot="after"):
        frame = self.page.locator(f"#{slot} iframe:not(.loading)")
        return frame.evaluate(
            f"(frame, it) => {{ const {{ map, scripts }} = frame.contentDocument.gisrisk; {script} }}", argument
        )

    def look_at(self, lon, lat, zoom=17):
        self.on_map("map.setView([it[1], it[0]], it[2], { animate: false })", [lon, lat, zoom])

    def pixel(self, lon, lat):
        return self.on_map(
            "const at = map.latLngToContainerPoint([it[1], it[0]]), outer = frame.getBoundingClientRect(),"
            "inner = map.getContainer().getBoundingClientRect();"
            "return [at.x + outer.x + inner.x, at.y + outer.y + inner.y]",
            [lon, lat],
        )

    def click(self, lon, lat):
        self.page.mouse.click(*self.pixel(lon, lat))

    def draw(self, corners):
        self.page.click("#draw-plot")
        for corner in [*corners, corners[0]]:
            self.click(*corner)

    def reads(self, verdict):
        expect(self.page.locator("#verdict .verdict b")).to_have_text(verdict, timeout=PATIENCE)

    def download(self, button):
        with self.page.expect_download() as started:
            self.page.click(button)
        return started.value
