"""The least polynomial r with g·r(A) = 0 modulo p, over QQ[z], from its images modulo primes.

The remainders of g·A^k have coefficients hundreds of times longer than those of r, so linear algebra on them is slow.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from random import Random

from flint import fmpq, fmpq_poly, fmpz, fmpz_mod_poly_ctx

from bezout.methods.fast.linear import Poly, Scalar
from bezout.modules.annihilators import annihilator
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.standard.flint_polynomials import RationalPolynomials
from bezout.rings.standard.numbers import QQ

Row = Sequence[Poly]

_PRIME_BITS = 256


def _primes() -> Iterator[int]:
    return (q for q in itertools.count(2**_PRIME_BITS + 1, 2) if fmpz(q).is_probable_prime())


def _times(row: Row, columns: Sequence[Row], p: Poly) -> Row:
    return [sum((x * a for x, a in zip(row, column) if a), p * 0) % p for column in columns]


def _image(g: Row, columns: Sequence[Row], p: fmpq_poly, prime: int) -> list[int]:
    """r modulo a prime, by Berlekamp and Massey on a random projection. Bad luck can only lower its degree.

    Every coefficient gets a weight of its own. Values at a point would obey a shorter recurrence until the degrees
    reach that of p, and the search would stop there.
    """
    ring, rng = fmpz_mod_poly_ctx(prime), Random(prime)
    (modulus,), g, *columns = ([ring(x.numer()) / x.denom() for x in line] for line in ([p], g, *columns))
    top = max(p.degree() - 1, 0)
    weights = [ring([rng.randrange(prime) for _ in range(top + 1)]) for _ in g]
    row: Row = [x % modulus for x in g]
    sequence: list[Scalar] = []
    while True:
        for _ in range(8 + len(sequence) // 4):
            sequence.append(sum((x * weight)[top] for x, weight in zip(row, weights)))
            row = _times(row, columns, modulus)
        r = ring.minpoly(sequence)
        if 2 * r.degree() + 2 <= len(sequence):
            return [int(c) for c in r.coeffs()]


def _fractions(residues: Sequence[int], modulus: int) -> fmpq_poly | None:
    """The polynomial with these residues, if its numerators and common denominator are small enough to be credible."""
    bound, denominator, coefficients = math.isqrt(modulus >> 64), 1, []
    for residue in residues:
        a, b, u, v = modulus, residue * denominator % modulus, 0, 1
        while b > bound:
            a, b, u, v = b, a % b, v, u - a // b * v
        denominator *= v
        if abs(denominator) > bound:
            return None
        coefficients.append(fmpq(b, denominator))
    return fmpq_poly(coefficients)


def _annihilates(r: fmpq_poly, g: Row, columns: Sequence[Row], p: fmpq_poly) -> bool:
    row: Row = [p * 0] * len(g)
    for c in reversed(r.numer().coeffs()):
        row = [x + y * c for x, y in zip(_times(row, columns, p), g)]
    return not any(x % p for x in row)


def _by_primes(g: Row, columns: Sequence[Row], p: fmpq_poly) -> fmpq_poly | None:
    """The monic r, where A has these columns; None after bad luck.

    The answer is checked exactly. It is the least, since no image has a higher degree than the least has.
    """
    p = p / p.leading_coefficient()
    denominators = {x.denom() for x in itertools.chain(g, [p], *columns)}
    residues: list[int] = []
    modulus = 1
    for prime in (q for q in _primes() if all(d % q for d in denominators)):
        image = _image(g, columns, p, prime)
        if residues and len(image) != len(residues):
            break
        inverse = pow(modulus, -1, prime)
        residues = [x + (y - x) * inverse % prime * modulus for x, y in zip(residues or image, image)]
        modulus *= prime
        if (r := _fractions(residues, modulus)) is not None:
            return r if _annihilates(r, g, columns, p) else None
    return None


@annihilator.method(lambda ring: isinstance(ring, RationalPolynomials))
def _annihilator(g: Matrix, p: Element, A: Matrix) -> list[Element] | None:
    r = _by_primes([x._raw for x in g.rows()[0]], [[x._raw for x in column] for column in A.columns()], p._raw)
    return None if r is None else [QQ.element(c) for c in r.coeffs()]
