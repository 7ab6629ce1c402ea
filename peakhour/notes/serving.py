"""Serves a folder of notes to this machine alone, as a static host would."""

import contextlib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, ClassVar

from peakhour.notes.errors import NotesError

_USUAL = 8000
"""A browser keeps attempts by port, so the same one is tried first each time."""


class _Quiet(SimpleHTTPRequestHandler):
    # Windows may have another type on record, and a browser would then refuse the modules.
    extensions_map: ClassVar[dict[str, str]] = {".js": "text/javascript"}  # type: ignore[misc]

    def handle(self) -> None:
        with contextlib.suppress(ConnectionError):
            super().handle()

    def log_message(self, format: str, *arguments: Any) -> None:
        pass


def server(folder: Path, port: int | None) -> ThreadingHTTPServer:
    """On the loopback address. Without a port, it takes the usual one, or any that is free."""
    handler = partial(_Quiet, directory=str(folder))
    try:
        return ThreadingHTTPServer(("127.0.0.1", _USUAL if port is None else port), handler)
    except (OSError, OverflowError) as error:
        if port is None:
            return server(folder, 0)
        raise NotesError(f"Cannot serve on port {port}: {getattr(error, 'strerror', error)}.") from None
