"""The listening socket and the server on it."""

from __future__ import annotations

import errno
import secrets
import socket

import uvicorn

from rfcascade.errors import InputError
from rfcascade.web.app import application
from rfcascade.web.guard import Guard
from rfcascade.web.workspace import Workspace

_LOOPBACK = "127.0.0.1"


class Server:
    """It listens from the moment that it is made, so `address` may be opened before `run` is called."""

    def __init__(self, workspace: Workspace, port: int = 0) -> None:
        self._socket = _listening(port)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{_LOOPBACK}:{port}/?token={token}"
        config = uvicorn.Config(
            Guard(application(workspace, token), token, port),
            log_config=None,
            log_level="error",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "may not be used here"
        raise InputError(f"port {port} {cause}; choose another, or let --port 0 pick a free one") from None
    # An answer's headers and body are two writes, and the second would wait 40 ms for the first to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
