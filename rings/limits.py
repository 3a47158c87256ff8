"""Limits on what is read, and on memory. Each lies well above real use, and is checked before the work it bounds."""

import contextlib
import math
import os
from collections.abc import Sequence
from pathlib import Path

from bezout.proofs.errors import InputError

MAX_FILE_BYTES = 100_000_000
MAX_ENTRIES = 1_000_000
MAX_TEXT_LENGTH = 1_000_000
MAX_NESTING = 100
# Functions and fractional powers inside one another.
MAX_FUNCTION_NESTING = 6
MAX_DEGREE = 100_000
# Of a denominator whose roots may have to be found, as they must for membership in ℰ.
MAX_DENOMINATOR_DEGREE = 300
# Of a fraction whose denominator is a sum, so that cancelling may fill in every term.
MAX_FRACTION_DEGREE = 10_000
# Of a sum in a parameter or a transcendental constant.
MAX_SYMBOL_DEGREE = 1_000
MAX_DIGITS = 100_000
# Of a number under a logarithm or a root, which gets factored.
MAX_FACTORED_DIGITS = 2_000
# Bounds on an expression once it is multiplied out.
MAX_TERMS = 20_000
MAX_EXPANDED_BITS = 2**24
# Bound on the products of terms in one multiplication, in rings whose arithmetic runs in Python.
MAX_SLOW_PRODUCTS = 100_000
# Bound on the order of a root, as in 2^(1/n), and on the order of a root of unity that is treated as algebraic.
MAX_ROOT_ORDER = 360

_SURELY_FITS = 2**24
# Where the system does not tell.
_USUAL_MEMORY = 2**34
# GMP ends the interpreter at an integer of 2^34 bytes, and callers ask for four times the room of a result.
_MOST_FOR_ONE_VALUE = 2**36


def check_shape(shape: Sequence[int]) -> None:
    if max((math.prod(shape), *shape)) > MAX_ENTRIES:
        raise InputError(f"a {'×'.join(map(str, shape))} matrix is above the limit of {MAX_ENTRIES} entries")


def _memory() -> int:
    """The bytes that this process may have: the machine's, or less under a limit of the system or a container."""
    limits = []
    with contextlib.suppress(ImportError, AttributeError, ValueError, OSError):
        import resource

        limits += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(ValueError, OSError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_bytes()))
    return min((limit for limit in limits if limit > 0), default=_USUAL_MEMORY)


def fits_in_memory(size: float) -> bool:
    return size < _SURELY_FITS or size < min(_memory(), _MOST_FOR_ONE_VALUE)


def check_memory(size: float, what: str) -> None:
    """Refuse work that takes about ``size`` bytes, if there are not so many."""
    if not fits_in_memory(size):
        amount = f"about {size / 1e9:,.1f}" if size < 1e15 else "over a million"
        raise InputError(f"{what} is too large for memory: it would take {amount} GB")
