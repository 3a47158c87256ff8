"""Ackermann's formula for a controllable pair over QQ with long entries, on integers: nothing cancels until the end.

Let K hold the vectors A^l·b_j for l < k_j, and let q_j be the row of its inverse for the last vector of chain j. The
outputs q_j·x obey M(d/dt)·y = 0 under the feedback with Γ·F = -Σ q_j·M_ij(A), where Γ has the rows q_j·A^(k_j - 1)·B.
"""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Callable, Sequence

from flint import arb_mat, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod, nmod_mat

from bezout.methods.fast.constant import to_flint, wrapped
from bezout.methods.fast.linear import PRIME
from bezout.methods.fast.long_solutions import height, long_solution
from bezout.modules.matrix import Matrix
from bezout.rings.element import Element
from bezout.rings.formulas.decide import dyadic, precisions
from bezout.rings.formulas.precision import working_precision
from bezout.rings.standard.numbers import QQ

_MIN_DIGIT = 2000  # bits


def integer_bits(A: Matrix) -> int:
    """The length of the longest entry of a rational matrix, once all have one denominator."""
    return height(to_flint(A).numer_denom()[0])


def _content(M: fmpz_mat) -> fmpz:
    common = fmpz(0)
    for x in M.entries():
        common = common.gcd(x)
    return common or fmpz(1)


def _stacked(rows: Sequence[fmpz_mat]) -> fmpz_mat:
    return fmpz_mat([row.entries() for row in rows])


def _evaluation(A: fmpz_mat, polynomials: Sequence[fmpz_poly]) -> Callable[[fmpz_poly], fmpz_mat]:
    """f ↦ f(A), from powers of A that these polynomials share (Paterson and Stockmeyer)."""
    length = max(f.length() for f in polynomials)
    stride = math.ceil(length / max(1, round(math.sqrt(length / (3 * len(polynomials))))))
    powers = list(itertools.accumulate([A] * stride, fmpz_mat.__mul__, initial=A**0))

    def value(f: fmpz_poly) -> fmpz_mat:
        total = 0 * A
        for start in reversed(range(0, f.length(), stride)):
            part = fmpz_poly(f.coeffs()[start : start + stride])
            common = part.content() or 1
            terms = (X * (c // common) for X, c in zip(powers, part.coeffs()) if c)
            total = total * powers[-1] + sum(terms, 0 * A) * common
        return total

    return value


def _long_product(q: fmpz_mat, M: fmpz_mat) -> fmpz_mat:
    """q·M for a row with far longer entries. Cut into digits, it is a matrix, and FLINT multiplies modulo primes."""
    rows, bits, widths, most = [q.entries()], height(q), list[int](), max(height(M), _MIN_DIGIT)
    while bits > most:
        widths.append(bits := bits // 2)
        mask = (fmpz(1) << bits) - 1
        rows = [half for row in rows for half in ([x & mask for x in row], [x >> bits for x in row])]
    rows = (fmpz_mat(rows) * M).tolist()
    for bits in reversed(widths):
        rows = [[x + (y << bits) for x, y in zip(*pair)] for pair in zip(rows[::2], rows[1::2])]
    return fmpz_mat(rows)


class Ackermann:
    """B has one column for each chain, and the chains have these lengths."""

    def __init__(self, A: Matrix, B: Matrix, lengths: Sequence[int]) -> None:
        (self._A, self._scale), (inputs, self._input_scale) = (to_flint(M).numer_denom() for M in (A, B))
        n = A.nrows()
        blocks = list(itertools.accumulate(range(1, max(lengths)), lambda X, _: self._A * X, initial=inputs))
        columns = [block.transpose().tolist() for block in blocks]
        vectors = [fmpz_mat([columns[l][j]]) for j, k in enumerate(lengths) for l in range(k)]
        ends = (fmpz_mat(n, 1, [int(i + 1 == end) for i in range(n)]) for end in itertools.accumulate(lengths))
        rows = [x.transpose() for x in long_solution(_stacked([v / _content(v) for v in vectors]), list(ends))[0]]
        # For the integer pair, and with one denominator d left out, which cancels in F.
        factors = [_content(vectors[end - 1]) for end in itertools.accumulate(lengths)]
        rows = [q * (math.lcm(*map(int, factors)) // c) for q, c in zip(rows, factors)]
        self._Gamma = _stacked([q * blocks[k - 1] for q, k in zip(rows, lengths)])
        self._rows, self._lengths = rows, lengths

    def gain(self, M: Matrix) -> Matrix:
        """The feedback under which the chains have this denominator, whose leading column matrix is I."""
        slowed, lines = fmpq_poly([0, fmpq(1, self._scale)]), []
        for row in M.rows():
            scaled = [f._raw(slowed) * self._scale**k for f, k in zip(row, self._lengths)]
            below = math.lcm(*(int(f.denom()) for f in scaled))
            lines.append(([(f * below).numer() for f in scaled], below))
        value = _evaluation(self._A, [f for line, _ in lines for f in line if f.degree() > 0])
        zero = 0 * self._rows[0]
        rows = [
            sum((_long_product(q, value(f)) if f.degree() > 0 else q * f[0] for q, f in zip(self._rows, line)), zero)
            for line, _ in lines
        ]
        gains = []
        for weights in (self._Gamma.inv() * fmpq(-self._input_scale, self._scale)).tolist():
            numerators, below = fmpq_mat([[w / line[1] for w, line in zip(weights, lines)]]).numer_denom()
            total = sum((x * c for x, c in zip(rows, numerators.entries()) if c), zero)
            gains.append([fmpq(x, below) for x in total.entries()])
        return Matrix(QQ, wrapped(QQ, gains), zero.ncols())


def _residues(numbers: Sequence[fmpq]) -> list[nmod]:
    return [nmod(x.p, PRIME) / x.q for x in numbers]


def is_seen_to_miss(A: Matrix, B: Matrix, F: Matrix, target: Element) -> bool:
    """Whether a prime shows that A + B·F has another characteristic polynomial. It guards against mistakes only."""
    with contextlib.suppress(ZeroDivisionError):
        a, b, f = (nmod_mat(*M.shape, _residues(to_flint(M).entries()), PRIME) for M in (A, B, F))
        return bool((a + b * f).charpoly().coeffs() != _residues(target._raw.coeffs()))
    return False


def rounded_solution(M: Matrix, right: Matrix, bits: int) -> Matrix:
    """The solution of a nonsingular system over QQ, with each column right to about so many bits."""
    for precision in precisions(2**30, 2 * bits):
        with working_precision(precision):
            X = arb_mat(to_flint(M)).solve(arb_mat(to_flint(right)), nonstop=True)
            columns = X.transpose().tolist()
            if all(max(x.rad() for x in c) * 2**bits <= max(abs(x).lower() for x in c) for c in columns):
                break
    with working_precision(bits):
        rows = [[fmpq(0) if x.contains(0) else dyadic(+x) for x in row] for row in X.tolist()]
    return Matrix(QQ, wrapped(QQ, rows), right.ncols())
