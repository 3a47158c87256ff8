"""Running a command so that Ctrl-C always ends it at once.

Python handles a signal only between calls into FLINT, and one such call can take hours. So the work runs in a child
process, and the parent does nothing but show progress and wait. On a signal the child has a moment to remove any
half-written file, and is then killed. Without ``fork``, as on Windows, Ctrl-C waits for the call to return.
"""

from __future__ import annotations

import contextlib
import contextvars
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, NoReturn

from bezout.commands.streams import silence

if TYPE_CHECKING:
    from bezout.commands.progress import Progress

FAILED = 4
INTERRUPTED = 128 + signal.SIGINT
_GRACE_SECONDS = 0.3
_PR_SET_PDEATHSIG = 1


def _compute(work: Callable[[], int], progress: Progress | None) -> int:
    context = contextvars.copy_context()
    if progress:
        progress.report(context)
    return context.run(work)


def _end_with(parent: int) -> None:
    """Do not outlive a parent that is killed."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            if ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL)) == 0 and os.getppid() == parent:
                return

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(FAILED)

    threading.Thread(target=watch, daemon=True).start()


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, ValueError):
            stream.flush()


def _as_child(parent: int, work: Callable[[], int], progress: Progress | None, stops: list[signal.Signals]) -> NoReturn:
    """The child never returns into the caller's code, whose ``finally`` blocks and exit hooks are the parent's."""

    def unwind(number: int, frame: object) -> None:
        for stop in stops:
            signal.signal(stop, lambda *_: None)
        silence(1)
        silence(2)
        raise SystemExit(128 + number)

    status = FAILED
    try:
        try:
            _end_with(parent)
            for stop in stops:
                signal.signal(stop, unwind)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, stops)
            status = _compute(work, progress)
        except SystemExit as end:
            status = end.code if isinstance(end.code, int) else FAILED * (end.code is not None)
        _flush()
    finally:
        os._exit(status)


def _as_parent(child: int, progress: Progress | None, stops: list[signal.Signals]) -> int:
    received: list[int] = []

    def send(number: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(child, number)

    def pass_on(number: int, frame: object) -> None:
        if not received:
            received.append(number)
            send(number)
            signal.signal(signal.SIGALRM, lambda *_: send(signal.SIGKILL))
            signal.setitimer(signal.ITIMER_REAL, _GRACE_SECONDS)

    for stop in stops:
        signal.signal(stop, pass_on)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, stops)
    while not (ended := os.waitpid(child, os.WNOHANG if progress else 0))[0]:
        assert progress
        progress.tick()
    if received:
        signal.setitimer(signal.ITIMER_REAL, 0)
    for stop in stops:
        signal.signal(stop, signal.SIG_IGN)
    if progress:
        progress.erase()
    status = 128 + received[0] if received else os.waitstatus_to_exitcode(ended[1])
    if status < 0:
        cause = signal.strsignal(-status)
        print(f"bezout: the computation ended abruptly ({cause}); the usual cause is lack of memory", file=sys.stderr)
        return FAILED
    return status


def _without_fork(work: Callable[[], int], progress: Progress | None) -> int:
    if progress is None:
        return work()
    over = threading.Event()

    def watch() -> None:
        while not over.is_set():
            progress.tick()
        progress.erase()

    watcher, streams = threading.Thread(target=watch, daemon=True), (sys.stdout, sys.stderr)
    watcher.start()
    try:
        return _compute(work, progress)
    finally:
        sys.stdout, sys.stderr = streams
        over.set()
        watcher.join()


def supervised(work: Callable[[], int]) -> int:
    """The exit status of the work, with progress on a terminal. For the main thread, whose signals it puts back."""
    progress = None
    if os.isatty(2):
        from bezout.commands.progress import Progress

        progress = Progress()
    if not hasattr(os, "fork"):
        return _without_fork(work, progress)
    stops = [
        stop for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP) if signal.getsignal(stop) != signal.SIG_IGN
    ]
    parent = os.getpid()
    handlers = {number: signal.getsignal(number) for number in (*stops, signal.SIGCHLD, signal.SIGALRM)}
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        _flush()
        try:
            child = os.fork()
        except OSError:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            return _without_fork(work, progress)
        return _as_parent(child, progress, stops) if child else _as_child(parent, work, progress, stops)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
