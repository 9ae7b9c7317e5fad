"""What every request must pass: the server's own Host and Origin, the token, and a cap on its size."""

from __future__ import annotations

import secrets

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_BYTES = 1_000_000

_TOO_LARGE = f"The request is larger than the limit of {MOST_BYTES:,} bytes."
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    """The token stands in the query of the page's own address, and first in every other path.

    A cookie would not do: browsers send those to every port of a host.
    """

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token.encode()
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        async def receive_read() -> Message:
            return unread.pop() if unread else await receive()

        if reason := self._refusal(scope):
            await PlainTextResponse(reason, 403)(scope, receive, send_with_headers)
        elif (body := await _body(scope, receive)) is None:
            await PlainTextResponse(_TOO_LARGE, 413)(scope, receive, send_with_headers)
        else:
            unread: list[Message] = [{"type": "http.request", "body": body}]
            await self._app(scope, receive_read, send_with_headers)

    def _refusal(self, scope: Scope) -> str | None:
        headers, path = Headers(scope=scope), scope["path"]
        host = ",".join(headers.getlist("host")).lower()
        if host not in self._hosts:
            return "Refused: this server answers only to its own loopback address."
        if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return "Refused: this request comes from another site."
        given = QueryParams(scope["query_string"]).get("token", "") if path == "/" else path[1:].partition("/")[0]
        if not secrets.compare_digest(given.encode("utf-8", "replace"), self._token):
            return "Refused: the token is missing or wrong. Open the whole address that rfcascade explore printed."
        return None


async def _body(scope: Scope, receive: Receive) -> bytes | None:
    """A request's body; None if it is, or says that it will be, too large."""
    if int(Headers(scope=scope).get("content-length", 0)) > MOST_BYTES:
        return None
    body = bytearray()
    while len(body) <= MOST_BYTES:
        message = await receive()
        body += message.get("body", b"")
        if not message.get("more_body") and len(body) <= MOST_BYTES:
            return bytes(body)
    return None
