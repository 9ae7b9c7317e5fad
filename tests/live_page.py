"""A server in this process, and a browser to look at it, for the live page's tests and its benchmark."""

import threading
from contextlib import contextmanager

from rfcascade.web.documents import Document
from rfcascade.web.server import Server
from rfcascade.web.workspace import Workspace

#: The browser is to reach nothing but the server under test.
BROWSER_ARGUMENTS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
]


@contextmanager
def serving(path=None, **options):
    """The address of a server on a free loopback port."""
    server = Server(Workspace(path and Document(path, writable=True), **options))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        yield server.address
    finally:
        server.stop()
        thread.join()
