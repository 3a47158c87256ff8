"""Limits on what is read. Each lies well above real use, and is checked before the work that it bounds."""

import math
from collections.abc import Sequence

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


def check_shape(shape: Sequence[int]) -> None:
    if max((math.prod(shape), *shape)) > MAX_ENTRIES:
        raise InputError(f"a {'×'.join(map(str, shape))} matrix is above the limit of {MAX_ENTRIES} entries")
