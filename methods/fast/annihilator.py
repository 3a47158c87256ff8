"""The least polynomial r with g·r(A) = 0 modulo p, over QQ[z], from its images modulo primes.

The remainders of g·A^k have coefficients hundreds of times longer than those of r, so linear algebra on them is slow.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mod_poly_ctx

from bezout.methods.fast.linear import Poly, Scalar
from bezout.modules.annihilators import annihilator
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.standard.flint_polynomials import RationalPolynomials
from bezout.rings.standard.numbers import QQ
from bezout.rings.words import valuation

Row = Sequence[Poly]

_PRIME_BITS, _SMALL_PRIME_BITS = 256, 60


def _primes(bits: int, data: Iterable[fmpq_poly]) -> Iterator[int]:
    """Those that divide no denominator."""
    denominators = {x.denom() for x in data}
    candidates = (q for q in itertools.count(2**bits + 1, 2) if fmpz(q).is_probable_prime())
    return (q for q in candidates if all(d % q for d in denominators))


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
    residues: list[int] = []
    modulus = 1
    for prime in _primes(_PRIME_BITS, itertools.chain(g, [p], *columns)):
        image = _image(g, columns, p, prime)
        if residues and len(image) != len(residues):
            break
        inverse = pow(modulus, -1, prime)
        residues = [x + (y - x) * inverse % prime * modulus for x, y in zip(residues or image, image)]
        modulus *= prime
        if (r := _fractions(residues, modulus)) is not None:
            return r if _annihilates(r, g, columns, p) else None
    return None


def _at_zero(g: Row, columns: Sequence[Row], power: fmpq_poly) -> fmpq_poly | None:
    """The same modulo a power of z. The roots are eigenvalues of A(0), so one prime need only give their orders."""
    prime = next(_primes(_SMALL_PRIME_BITS, itertools.chain(g, *columns)))
    ring, r = fmpz_mod_poly_ctx(prime), fmpq_poly(1)
    image = ring(_image(g, columns, power, prime))
    degree = image.degree()
    for f, _ in fmpq_mat([[x[0] for x in column] for column in columns]).charpoly().factor()[1]:
        residues = ring(f.numer())
        while residues.degree() == f.degree() and (image % residues).is_zero():
            image, r = image // residues, r * f / f.leading_coefficient()
    return r if r.degree() == degree and _annihilates(r, g, columns, power) else None


@annihilator.method(lambda ring: isinstance(ring, RationalPolynomials))
def _annihilator(g: Matrix, p: Element, A: Matrix) -> list[Element] | None:
    """The least common multiple of those modulo the power of z in p, and modulo the rest."""
    row, columns = [x._raw for x in g.rows()[0]], [[x._raw for x in column] for column in A.columns()]
    power = fmpq_poly(1).left_shift(valuation(p))
    parts = (_at_zero, power), (_by_primes, p._raw // power)
    a, b = (method([x % f for x in row], columns, f) if f.degree() else fmpq_poly(1) for method, f in parts)
    return None if a is None or b is None else [QQ.element(c) for c in (a * b // a.gcd(b)).coeffs()]
