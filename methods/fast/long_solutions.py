"""Integer linear systems whose solutions have tens of thousands of digits, by Dixon's lifting with a wide modulus.

FLINT lifts a word at a time, and reconstructs and cancels each entry. Here a digit is as long as the matrix's entries,
and costs products modulo primes alone. All entries share one denominator, so only the first right side is lifted to
twice its length.
"""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator

from flint import fmpz, fmpz_mat, nmod_mat

_PRIME_BITS = 60
_SHORT_GAIN = 200  # bits that plain division removes faster than recursion does
_SLACK = 64  # bits by which a fraction must be shorter than chance would have it, before its proof is tried
_SHARES = (1 / 16, 1 / 4, 1 / 2)  # of the precision that is sure to do, after which a fraction is sought


def height(M: fmpz_mat) -> int:
    return max(x.bit_length() for x in M.entries())


class _Moduli:
    """Some primes, and the way back from a column's residues modulo each."""

    def __init__(self, primes: list[int]) -> None:
        self.primes, self.product = primes, fmpz(math.prod(primes))
        others = [self.product // p for p in primes]
        self._weights = fmpz_mat([[c * pow(int(c % p), -1, p) for c, p in zip(others, primes)]])

    def joined(self, residues: Iterable[nmod_mat]) -> fmpz_mat:
        """The column with these residues that is nearest to zero."""
        sums, half = self._weights * fmpz_mat([list(map(int, x.entries())) for x in residues]), self.product // 2
        return fmpz_mat(sums.ncols(), 1, [(x + half) % self.product - half for x in sums.entries()])


class _Lifting:
    """The digits of K⁻¹·r in a base that is a product of primes. Each remainder is found modulo further primes."""

    def __init__(self, K: fmpz_mat, bits: int) -> None:
        """No remainder has so many bits."""
        primes = (p for p in range(2**_PRIME_BITS - 1, 2, -2) if fmpz(p).is_prime())
        count, self._inverses = bits // (_PRIME_BITS - 1) + 1, dict[int, nmod_mat]()
        while len(self._inverses) < count:
            with contextlib.suppress(ZeroDivisionError):
                p = next(primes)
                self._inverses[p] = nmod_mat(K, p).inv()
        self._digit, self._rest = _Moduli(list(self._inverses)), _Moduli(list(itertools.islice(primes, count)))
        self.base = self._digit.product
        self._steps = [(nmod_mat(K, p), pow(int(self.base % p), -1, p)) for p in self._rest.primes]

    def digits(self, rest: fmpz_mat) -> Iterator[fmpz_mat]:
        primes = self._rest.primes
        residues = [nmod_mat(rest, p) for p in primes]
        while True:
            yield (digit := self._digit.joined(C * nmod_mat(rest, p) for p, C in self._inverses.items()))
            residues = [(r - K * nmod_mat(digit, p)) * c for r, p, (K, c) in zip(residues, primes, self._steps)]
            rest = self._rest.joined(residues)


def _joined(digits: list[fmpz_mat], base: fmpz) -> fmpz_mat:
    while len(digits) > 1:
        digits = [a + b * base for a, b in zip(digits[::2], digits[1::2])] + digits[len(digits) // 2 * 2 :]
        base *= base
    return digits[0]


def _shortening(a: fmpz, b: fmpz, bits: int) -> fmpz_mat:
    """A unimodular U for which an entry of U·(a, b) has at most so many bits, and is the second (Euclid).

    The leading digits of two numbers give the first half of their quotients, so this recurs on those.
    """
    U = fmpz_mat([[1, 0], [0, 1]])
    while (gain := min(a.bit_length() - bits, a.bit_length() // 4)) > _SHORT_GAIN and b.bit_length() > bits:
        if a.bit_length() - b.bit_length() in range(gain):
            shift = a.bit_length() - 2 * gain - 16
            step = _shortening(a >> shift, b >> shift, gain + 32)
            U, (a, b) = step * U, (step * fmpz_mat([[a], [b]])).entries()
        if b.bit_length() > bits:
            quotient, rest = divmod(a, b)
            U, a, b = fmpz_mat([[0, 1], [1, -quotient]]) * U, b, rest
    (x, y), (p, q, r, t) = (int(a), int(b)), (1, 0, 0, 1)
    while y.bit_length() > bits:
        k, remainder = divmod(x, y)
        x, y, p, q, r, t = y, remainder, r, t, p - k * r, q - k * t
    return fmpz_mat([[p, q], [r, t]]) * U


def _denominator(x: fmpz, modulus: fmpz, bits: int) -> fmpz | None:
    """The denominator of a fraction that is x modulo the modulus, if one is short and has a numerator within bits."""
    x %= modulus
    first, second = _shortening(modulus, x, bits).tolist()[1]
    is_short = (first * modulus + second * x).bit_length() + second.bit_length() + _SLACK < modulus.bit_length()
    return abs(second) if is_short and second else None


def _precisions(sure: int, known: int) -> Iterator[int]:
    yield from (known + int(share * (sure - known)) for share in ((0,) * (known > 0) + _SHARES))
    while True:
        yield sure
        sure *= 2


def long_solution(K: fmpz_mat, right: list[fmpz_mat]) -> tuple[list[fmpz_mat], fmpz]:
    """Columns x and a number d with K·x = d·r for each right side r. K is nonsingular.

    The equation holds modulo a number that exceeds both its sides, and that proves it.
    """
    margin = max(map(height, (K, *right))) + K.nrows().bit_length() + 2
    lifting = _Lifting(K, margin + 2)
    hadamard = sum(sum(x * x for x in row).bit_length() // 2 + 1 for row in K.tolist())
    found, d = list[fmpz_mat](), fmpz(1)
    for rest in right:
        digits, more, known = (
            list[fmpz_mat](),
            lifting.digits(rest),
            d.bit_length() + margin + 4 * _SLACK if found else 0,
        )
        for precision in _precisions(2 * hadamard + margin + 4 * _SLACK, known):
            digits += itertools.islice(more, precision // (lifting.base.bit_length() - 1) + 1 - len(digits))
            if (solved := _fractions(digits, lifting.base, d, margin)) is not None:
                found, d = [*(x * solved[1] for x in found), solved[0]], d * solved[1]
                break
    return found, d


def _fractions(digits: list[fmpz_mat], base: fmpz, d: fmpz, margin: int) -> tuple[fmpz_mat, fmpz] | None:
    """A short multiple d·e·x of the column with these digits, and e. Both leave a margin below the modulus."""
    n, modulus = digits[0].nrows(), base ** len(digits)
    bits, half = (modulus.bit_length() + d.bit_length()) // 2, modulus // 2
    weights = fmpz_mat(1, n, [pow(3, i + 20, 2**31 - 1) for i in range(n)])
    e = _denominator(_joined([weights * x for x in digits], base)[0, 0] * d, modulus, bits)
    if e is None:
        return None
    numerators = list[fmpz]()
    for x in _joined(digits, base).entries():
        y = (x * (d * e) + half) % modulus - half
        if y.bit_length() > bits:  # a factor of the denominator has cancelled in the weighted sum
            if (more := _denominator(y, modulus, bits)) is None:
                return None
            numerators, e, y = [c * more for c in numerators], e * more, (y * more + half) % modulus - half
        numerators.append(y)
    column = fmpz_mat(n, 1, numerators)
    return (column, e) if max(height(column), (d * e).bit_length()) + margin < modulus.bit_length() else None
