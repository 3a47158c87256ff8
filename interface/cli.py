"""The ``bezout`` command."""

from __future__ import annotations

import argparse
import atexit
import contextlib
import importlib
import json
import os
import re
import signal
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

import bezout
from bezout.commands.streams import silence, tolerate_any_encoding
from bezout.commands.supervision import FAILED, INTERRUPTED, supervised
from bezout.proofs.errors import BezoutError, InputError, NotAssignable, NotControllable, Undecided

_COMMANDS = {
    "design": "find a controller that measures the output, with its margins and responses",
    "assign": "find a feedback law with the given poles or invariant factors",
    "analyze": "report controllability and what can be done with a plant",
    "simulate": "simulate the open and closed loop, in floating point",
    "verify": "check a certificate",
}
_STATUSES = 'exit status: 0 done, 1 a mathematical "no", 2 bad input, 3 undecided, 4 failed, 130 interrupted'
_CLOSED_PIPE = 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise InputError(message)


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    """Only the command that is named gets loaded."""
    parser = _Parser(prog="bezout", description="Exact algebra for linear systems with time delays.", epilog=_STATUSES)
    parser.add_argument("--version", action="version", version=f"bezout {bezout.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, job in _COMMANDS.items():
        command = commands.add_parser(
            name, help=job, description=job.capitalize() + ".", epilog=_STATUSES, allow_abbrev=False
        )
        command.add_argument("--json", action="store_true", help="print JSON")
        if name in argv[:1]:
            module = importlib.import_module(f"bezout.commands.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def _with_values_attached(argv: Sequence[str]) -> list[str]:
    """``--poles -1,-2`` as ``--poles=-1,-2``, since argparse takes any value with a leading minus for an option."""
    words: list[str] = []
    for word in argv:
        last = words[-1] if words and "--" not in words else ""
        is_negative = re.match("[-−][^-]", word) and word != "-h"
        if is_negative and re.fullmatch("--[a-z-]+", last) and last != "--json":
            words[-1] += f"={word}"
        elif last.startswith(("--poles=", "--observer-poles=")) and re.match("[-−][0-9.]", word):
            words[-1] = f"{last.rstrip(',')}, {word}"
        else:
            words.append(word)
    return words


def _status(error: Exception) -> int:
    if isinstance(error, Undecided) or isinstance(error, NotAssignable) and not error.proved:
        return 3
    if isinstance(error, NotControllable | NotAssignable):
        return 1
    return 2 if isinstance(error, BezoutError) else FAILED


def _message(error: Exception) -> str:
    if isinstance(error, BezoutError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"internal error, {error!r}; run `python -X dev -m bezout ...` for the details, and please report it"


def _report(error: Exception, as_json: bool) -> None:
    print(f"bezout: {_message(error)}", file=sys.stderr)
    if as_json:
        report: dict[str, object] = {"error": type(error).__name__, "message": _message(error)}
        if isinstance(error, NotControllable):
            report["modes"] = [str(mode) for mode in error.modes]
        print(json.dumps(report), flush=True)


def _run(argv: Sequence[str]) -> int:
    """A fault of ours must not exit with Python's status 1, which here means a proved "no"."""
    try:
        try:
            arguments = _parser(argv).parse_args(_with_values_attached(argv))
            return int(arguments.run(arguments))
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        silence(1)
        return _CLOSED_PIPE
    except Exception as error:
        if sys.flags.dev_mode and not isinstance(error, BezoutError):
            sys.excepthook(type(error), error, error.__traceback__)
        try:
            _report(error, "--json" in argv)
            sys.stdout.flush()
        except OSError:
            silence(1)
            silence(2)
        return _status(error)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Given ``argv``, or in a thread, it stays in this process."""
    if (
        argv is not None
        or sys.stdout is not sys.__stdout__
        or threading.current_thread() is not threading.main_thread()
    ):
        return _run(sys.argv[1:] if argv is None else argv)
    sys.stdout, sys.stderr = (stream or open(os.devnull, "w") for stream in (sys.stdout, sys.stderr))  # noqa: SIM115
    tolerate_any_encoding()
    try:
        status = supervised(lambda: _run(sys.argv[1:]))
    except KeyboardInterrupt:
        status = INTERRUPTED
    if status == INTERRUPTED:
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C would print a traceback
        with contextlib.suppress(OSError):
            print("bezout: interrupted", file=sys.stderr)
    return status
