"""Listens on the loopback address, until Ctrl-C."""

import secrets
import socket
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread

import uvicorn

from gisrisk.api import Study
from gisrisk.errors import OutputError
from gisrisk.workbench.bench import Bench
from gisrisk.workbench.guard import HOST, Guard
from gisrisk.workbench.routes import application


class _Server(uvicorn.Server):
    """It ends the work under way, and does not wait for it."""

    def __init__(self, config: uvicorn.Config, bench: Bench) -> None:
        super().__init__(config)
        self._bench = bench

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._bench.is_closing = True
        await super().shutdown(sockets)


def serve(study: Path | None, port: int, *, opens_browser: bool) -> None:
    if study is not None:
        Study.from_file(study)  # a mistyped name is told in the terminal that it was typed in
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise OutputError(
            f"Port {port} cannot be used: {error.strerror}. Choose another, or leave --port out."
        ) from error
    port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
    address = f"http://{HOST}:{port}/?token={token}"
    with listener, Bench(Path.cwd(), study) as bench, suppress(KeyboardInterrupt):
        print(address, flush=True)
        print("The workbench is at that address, which only this machine can open. Ctrl-C stops it.", file=sys.stderr)
        if opens_browser:  # a text browser would not return
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(
            Guard(application(bench), port, token),
            log_level="warning",
            access_log=False,  # it would hold the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=5,
        )
        _Server(config, bench).run([listener])
