"""The one lock of the rings. It guards the working precision, and the tables that make equal definitions one object."""

import functools
import os
import sys
import threading
from collections.abc import Iterator
from typing import Any

LOCK = threading.RLock()


def _locks() -> Iterator[Any]:
    """Ours, and those that Python 3.11 gives each cached property."""
    yield LOCK
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("bezout.") and module]
    classes = {value for module in modules for value in vars(module).values() if isinstance(value, type)}
    for member in (member for cls in classes for member in vars(cls).values()):
        if isinstance(member, functools.cached_property) and hasattr(member, "lock"):
            yield member.lock


def _release_orphans() -> None:
    """Only the thread that forked lives on in a child, so nobody would release what another one held."""
    for lock in _locks():
        if lock.acquire(blocking=False):
            lock.release()
        else:
            lock._at_fork_reinit()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_release_orphans)
