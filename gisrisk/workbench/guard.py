"""Lets in only the user who started the server."""

import secrets
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
_HEADERS = {
    # Pictures may come from elsewhere, since the user can switch a base map on.
    "content-security-policy": "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "img-src data: http: https:; connect-src 'self'; frame-src 'self'; frame-ancestors 'self'; form-action 'none'; "
    "base-uri 'none'",
    "referrer-policy": "same-origin",  # the token is in every address
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
}


@dataclass(frozen=True)
class Guard:
    """The token is no cookie, because a browser sends a host's cookies to all its ports."""

    app: ASGIApp
    port: int
    token: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(HTTPConnection(scope))
        await (PlainTextResponse(refusal, 403) if refusal else self.app)(scope, receive, with_headers)

    def _refusal(self, request: HTTPConnection) -> str | None:
        names = (HOST, "localhost")
        ours = [f"{name}:{self.port}" for name in names] + [*names] * (self.port == 80)
        host = request.headers.get("host")
        if host not in ours:  # as when another site's name is made to point at this machine
            return f"The workbench answers only at {ours[0]}."
        if request.headers.get("origin") not in (None, f"http://{host}"):
            return "The workbench answers only its own page."
        if not secrets.compare_digest(request.query_params.get("token", "").encode(), self.token.encode()):
            return "The token is missing or old. Open the whole address that gisrisk serve printed."
        return None
