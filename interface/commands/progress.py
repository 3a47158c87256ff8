"""The progress line of the command: the elapsed time and the operation that is running.

The computation reports over a socket, so that another process can keep the line alive while FLINT holds the
interpreter. A report is one line with the operation's name; an empty line asks for the terminal, and awaits a reply.
"""

from __future__ import annotations

import contextlib
import contextvars
import os
import select
import socket
import sys
import threading
import time
from typing import Any, TextIO

from bezout.proofs import history

_QUIET_SECONDS = 1.5
_TICK_SECONDS = 0.1


class _TakingTurns:
    """A stream that has the progress line erased before it writes."""

    def __init__(self, stream: TextIO, channel: socket.socket) -> None:
        self._stream, self._channel = stream, channel

    def write(self, text: str) -> int:
        with contextlib.suppress(OSError):
            self._channel.sendall(b"\n")
            self._channel.recv(1)
        count = self._stream.write(text)
        self._stream.flush()
        return count

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


class Progress:
    """Both ends of the channel. The computing side calls `report`, and the watching side `tick` until it is over."""

    def __init__(self) -> None:
        self._watching, self._computing = socket.socketpair()
        self._start = self._last_output = time.monotonic()
        self._operation, self._shown = "working", ""

    def report(self, context: contextvars.Context) -> None:
        """From now on, tell which recorded operation is running in the context."""

        def sample() -> None:
            with contextlib.suppress(OSError):
                while True:
                    step = context.get(history._running)
                    self._computing.sendall(
                        f"{step.operation if step else 'working'}\n".encode("ascii", "bezout-spelling")
                    )
                    time.sleep(_TICK_SECONDS / 2)

        sys.stdout, sys.stderr = (_TakingTurns(stream, self._computing) for stream in (sys.stdout, sys.stderr))
        threading.Thread(target=sample, daemon=True).start()

    def tick(self) -> None:
        """Wait a moment for reports, and bring the line up to date."""
        if select.select([self._watching], [], [], _TICK_SECONDS)[0]:
            for line in self._watching.recv(2**16).decode().splitlines():
                if line:
                    self._operation = line
                else:
                    self.erase()
                    self._last_output = time.monotonic()
                    self._watching.sendall(b".")
        now = time.monotonic()
        if now - self._last_output > _QUIET_SECONDS:
            minutes, seconds = divmod(int(now - self._start), 60)
            self._show(f"bezout: {minutes}:{seconds:02} {self._operation} (Ctrl-C stops)")

    def erase(self) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        with contextlib.suppress(OSError):
            room = (os.get_terminal_size(2).columns or 80) - 1
            line, used = line[:room], min(room, len(self._shown) + len("^C"))
            if line != self._shown and _is_in_foreground():
                os.write(2, f"\r{line:{used}}\r{line}".encode())
                self._shown = line


def _is_in_foreground() -> bool:
    try:
        return os.tcgetpgrp(2) == os.getpgrp()
    except (AttributeError, OSError):  # no job control
        return True
